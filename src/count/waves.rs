//! The counts of all sizes of a class without rules, in which later primes leave out the small sizes.
//!
//! Small sizes have far shorter counts, and a plan without them has fewer cells. No proved bound on a count's
//! length is tight enough, so a count is taken as known once it is well under the product of the primes so far.
//! That can only make it too small. So all counts are right if they add up to the number of functions.

use std::sync::Mutex;

use super::lanes::LANES;
use super::{Counter, Counts, Crt, Group, Plan, Scratch};
use crate::class::Levels;
use crate::support::error::Result;
use crate::support::memory::{Grow, push};
use crate::support::threads::lock;
use crate::support::work::Work;

/// A longer count passes for a known one once in 2^32 times, and then the whole count is done again.
pub(crate) const SPARE_BITS: u64 = 32;

/// The residues of one group, for the sizes from some size on.
struct Share {
    first_size: usize,
    residues: Vec<[u64; LANES]>,
}

impl Counter {
    /// `None` if the counts do not add up. Each wave has a group for each thread.
    pub(super) fn count_in_waves(
        &self,
        levels: &Levels,
        groups: &[Group],
        spare_bits: u64,
        work: &Work,
    ) -> Result<Option<Counts>> {
        let (first_size, last_size) = self.plan.sizes.clone().into_inner();
        let (mut counts, mut shares, idle) = (Vec::new(), Vec::<Share>::new(), Mutex::new(Vec::new()));
        let all_cells = self.engine.cells(&self.plan);
        work.begin((all_cells * groups.len() as f64) as u64);
        for wave in groups.chunks(self.threads) {
            let plan = Plan::new(levels, first_size + counts.len()..=last_size)?;
            let share = |_: &mut (), place: usize| {
                let mut scratch: Scratch = lock(&idle).pop().unwrap_or_default();
                let residues = self.engine.residues(&plan, wave[place], &mut scratch, work)?;
                push(&mut lock(&idle), scratch)?;
                work.advance((all_cells - self.engine.cells(&plan)) as u64)?;
                Ok(Share { first_size: *plan.sizes.start(), residues })
            };
            shares.grow(wave.len())?;
            shares.extend(work.map_with(self.threads, wave.len(), || Ok(()), share)?);

            let (crt, is_last) = (Crt::new(&groups[..shares.len()])?, shares.len() == groups.len());
            // The greatest size waits for the last wave, so that every wave has a plan.
            for size in *plan.sizes.start()..last_size + usize::from(is_last) {
                work.advance(0)?;
                let count = crt.combine(|group| shares[group].residues[size - shares[group].first_size])?;
                if !is_last && count.bits() + spare_bits > crt.modulus().bits() {
                    break;
                }
                push(&mut counts, count)?;
            }
        }
        let counts =
            Counts { first_size, counts, of_everything: Some((self.plan.ends, self.plan.vars() as u32)) };
        Ok(counts.add_up().then_some(counts))
    }
}
