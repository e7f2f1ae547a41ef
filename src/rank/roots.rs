//! Which entry of the first frontier each root is, ranked lexicographically.
//!
//! A root takes an entry that an earlier root has, or the next new one. With `v` entries in use, `n`
//! more roots can end at the full width in `T(n, v) = v T(n - 1, v) + T(n - 1, v + 1)` ways.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::diagram::Edge;
use crate::support::error::Result;
use crate::support::memory::check_room;
use crate::support::work::Work;

/// `T(n, v)` for one `n`, and each `v` from 1 to one past the width.
struct Completions(Vec<BigUint>);

impl Completions {
    /// For no more roots.
    fn new(width: usize, roots: usize) -> Result<Self> {
        check_room(width.saturating_mul(4 * roots + 64))?;
        Ok(Self((1..=width + 1).map(|used| u8::from(used == width).into()).collect()))
    }

    fn with(&self, used: usize) -> &BigUint {
        &self.0[used - 1]
    }

    fn add_root(&mut self, work: &Work) -> Result<()> {
        (1..self.0.len()).for_each(|used| self.0[used - 1] = self.with(used) * used + self.with(used + 1));
        work.advance(0)
    }

    /// Going back keeps one row in memory, where a table would have one for each root.
    fn remove_root(&mut self, work: &Work) -> Result<()> {
        (1..self.0.len())
            .rev()
            .for_each(|used| self.0[used - 1] = (self.with(used) - self.with(used + 1)) / used);
        work.advance(0)
    }
}

/// The entries in use before each root.
fn in_use(roots: &[Edge]) -> impl Iterator<Item = usize> {
    roots.iter().scan(0, |used, root| Some(std::mem::replace(used, (root.index() + 1).max(*used))))
}

pub fn rank(roots: &[Edge], width: usize, work: &Work) -> Result<BigUint> {
    let (mut completions, mut rank) = (Completions::new(width, roots.len())?, BigUint::ZERO);
    let used: Vec<_> = in_use(roots).collect();
    for (root, &used) in roots.iter().zip(&used).skip(1).rev() {
        rank += completions.with(used) * root.index();
        completions.add_root(work)?;
    }
    Ok(rank)
}

/// The roots keep their signs.
pub fn unrank(mut rank: BigUint, width: usize, roots: &mut [Edge], work: &Work) -> Result<()> {
    if width == 1 {
        return Ok(());
    }
    let (mut completions, mut used) = (Completions::new(width, roots.len())?, 1);
    (1..roots.len()).try_for_each(|_| completions.add_root(work))?;
    for root in &mut roots[1..] {
        completions.remove_root(work)?;
        let each = completions.with(used);
        let entry = if rank < each * used { (&rank / each).to_usize().unwrap_or_default() } else { used };
        rank -= each * entry;
        (*root, used) = (root.redirected(Edge::to(entry as u32)), used.max(entry + 1));
    }
    Ok(())
}

/// The roots of rank 0, after `used` entries.
pub fn reset(roots: &mut [Edge], used: usize, width: usize) {
    let shared = roots.len() - (width - used);
    for (place, root) in roots.iter_mut().enumerate() {
        *root = Edge::to(if place < shared { 0 } else { (used + place - shared) as u32 });
    }
}

/// Moves roots without signs to the next rank, unless they have the last.
pub fn advance(roots: &mut [Edge], width: usize) -> bool {
    // A root that takes an old entry can take the next one instead, if there is one.
    let can_rise = |&(place, used): &(usize, usize)| roots[place].index() < used.min(width - 1);
    let Some((place, used)) = in_use(roots).enumerate().filter(can_rise).last() else { return false };
    let entry = roots[place].index() + 1;
    roots[place] = Edge::to(entry as u32);
    reset(&mut roots[place + 1..], used.max(entry + 1), width);
    true
}
