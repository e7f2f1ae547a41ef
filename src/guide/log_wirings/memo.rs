//! A memo of rough values of `log A`. Tables, their draws and the guides of other sizes ask for the same
//! ones again and again.
//!
//! All threads share it. A value is rounded whether it is found or computed, so no sample depends on what
//! the memo holds.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use crate::diagram::Kind;

const SLOTS: usize = 1 << 18;
pub(crate) const MEMO_BYTES: f64 = (SLOTS * size_of::<AtomicU64>()) as f64;

/// A slot holds the level in its high bits, and the value in units of `1 / SCALE` in these.
const VALUE_BITS: u32 = 36;
const SCALE: f64 = (1 << 19) as f64;
const PASSING_BITS: u32 = 14;
const NODE_BITS: u32 = 12;

static MEMO: [AtomicU64; SLOTS] = [const { AtomicU64::new(0) }; _];
static IS_USED: AtomicBool = AtomicBool::new(false);

/// What the memo takes of the process's memory. No allocator sees it.
#[inline]
pub fn memo_bytes_in_use() -> usize {
    if IS_USED.load(Relaxed) { size_of_val(&MEMO) } else { 0 }
}

/// Where one level's values are, by the entries that its nodes find.
#[derive(Clone, Copy)]
pub struct Memo {
    level: u64,
    first_slot: usize,
}

impl Memo {
    /// Larger levels seldom come twice.
    #[inline]
    pub fn of(kind: Kind, passing: usize, nodes: usize) -> Option<Self> {
        // It is never 0, as an empty slot is.
        let pairs = (kind.signs() + kind.equal_child_pairs()) as usize;
        (passing >> PASSING_BITS == 0 && nodes >> NODE_BITS == 0).then(|| Self {
            level: (((pairs << PASSING_BITS | passing) << NODE_BITS | nodes) as u64) << VALUE_BITS,
            // Nothing passes a level of a qdd, so those of up to 511 nodes share no slot.
            first_slot: nodes * nodes + passing * 162_013,
        })
    }

    #[inline]
    pub fn get_or(self, found: usize, compute: impl FnOnce() -> f64) -> f64 {
        let slot = &MEMO[(self.first_slot + found) % SLOTS];
        let mut units = slot.load(Relaxed) ^ self.level;
        if units >> VALUE_BITS != 0 {
            let value = compute();
            if !(0.0..((1u64 << VALUE_BITS) - 1) as f64).contains(&(value * SCALE)) {
                return value;
            }
            units = (value * SCALE + 0.5) as i64 as u64;
            slot.store(self.level | units, Relaxed);
            if !IS_USED.load(Relaxed) {
                IS_USED.store(true, Relaxed);
            }
        }
        units as i64 as f64 / SCALE
    }
}
