//! Finds the items of a long array that have equal hashes. One table for all would miss the cache at every
//! step, so the items are first dealt into groups that fit in it.

use crate::support::error::Result;
use crate::support::memory::filled;
use crate::support::work::poll;

const GROUP: usize = 1 << 13;

/// Mixes 96 bits well enough for [`each_alike`].
#[inline]
pub fn hash(first: u32, second: u32, third: u32) -> u64 {
    let product = u128::from((u64::from(second) << 32 | u64::from(third)) ^ 0x243f_6a88_85a3_08d3)
        * u128::from(0x9e37_79b9_7f4a_7c15 ^ u64::from(first) << 20);
    (product as u64 ^ (product >> 64) as u64).wrapping_mul(0xd6e8_feb8_6659_fd93)
}

/// Calls `meet` with the places of an earlier and a later item that have equal hashes, and of a few others.
/// Once it returns true, the later one is met no more.
pub fn each_alike(
    len: usize,
    hash_of: impl Fn(usize) -> u64,
    mut meet: impl FnMut(usize, usize) -> bool,
) -> Result<()> {
    let groups = len.div_ceil(GROUP).max(1);
    let group_of = |hash: u64| (((hash >> 32) * groups as u64) >> 32) as usize;
    let mut ends = filled(0, groups + 1)?;
    (0..len).for_each(|place| ends[group_of(hash_of(place)) + 1] += 1);
    let largest = ends.iter().copied().max().unwrap_or(0);
    (1..=groups).for_each(|group| ends[group] += ends[group - 1]);
    let mut dealt = filled((0u32, 0u32), len)?;
    for place in 0..len {
        poll(place)?;
        let hash = hash_of(place);
        let end = &mut ends[group_of(hash)];
        (dealt[*end], *end) = (((hash >> 8) as u32, place as u32), *end + 1);
    }
    // A slot holds a place in `dealt`, plus 1. Those of earlier groups count as free.
    let (mut slots, mut start) = (filled(0u32, (4 * largest + 1).next_power_of_two())?, 0);
    let mask = slots.len() - 1;
    for &end in &ends[..groups] {
        for (at, &(hash, place)) in (start..).zip(&dealt[start..end]) {
            poll(at)?;
            let mut slot = hash as usize & mask;
            while let Some(&(other, earlier)) =
                (slots[slot] as usize > start).then(|| &dealt[slots[slot] as usize - 1])
            {
                if other == hash && meet(earlier as usize, place as usize) {
                    break;
                }
                slot = (slot + 1) & mask;
            }
            if slots[slot] as usize <= start {
                slots[slot] = at as u32 + 1;
            }
        }
        start = end;
    }
    Ok(())
}
