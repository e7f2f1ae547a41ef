//! Approximate counts of a range of sizes. Between some sizes that get a guide, the logarithm of the
//! count is so smooth that it is interpolated.

use std::ops::RangeInclusive;

use super::numeric::curve::Curve;
use super::tables::{Guide, LogCount, Settings};
use crate::class::Levels;
use crate::support::error::{Result, refuse};
use crate::support::memory::{Grow, collected, push};
use crate::support::work::Work;

/// A gap is filled in once its middle, and then the middle of its half, are foreseen this well.
const TOLERANCE: f64 = 5e-4;

/// Sizes that have no count yet, between two that have.
#[derive(Clone, Copy)]
struct Gap {
    after: usize,
    before: usize,
    passes: u8,
}

impl Gap {
    fn middle(&self) -> usize {
        self.after.midpoint(self.before)
    }
}

/// For sizes that all have diagrams.
pub fn log_counts(
    levels: &Levels,
    sizes: RangeInclusive<usize>,
    settings: Settings,
    threads: usize,
    work: &Work,
) -> Result<Vec<LogCount>> {
    let count = |size: usize, work: &Work| {
        let Guide { diagnosis, count, .. } = Guide::new(levels, &(size..=size), settings, work)?;
        if !diagnosis.agree() {
            refuse!(NotUniform, "at size {size}, {}", diagnosis.verdict());
        }
        Ok((size, count))
    };
    let (first, last) = sizes.clone().into_inner();
    let mut known = vec![count(first, work)?];
    known.extend((first < last).then(|| count(last, work)).transpose()?);
    let mut gaps = vec![Gap { after: first, before: last, passes: 0 }];
    loop {
        let (knots, logs) = (
            collected(known.iter().map(|(size, _)| *size as f64))?,
            collected(known.iter().map(|(_, count)| count.log))?,
        );
        let mut curve = Curve::new(&knots, &logs);
        gaps.retain(|gap| gap.before - gap.after > 1 && gap.passes < 2);
        if gaps.is_empty() {
            return collected(sizes.map(|size| match known.binary_search_by_key(&size, |&(size, _)| size) {
                Ok(place) => known[place].1,
                Err(place) => LogCount {
                    log: curve.at(size as f64),
                    error: known[place - 1].1.error.max(known[place].1.error) + TOLERANCE,
                },
            }));
        }
        work.begin(gaps.len() as u64);
        let middle = |_: &mut (), gap: usize| {
            count(gaps[gap].middle(), &work.within_job()).and_then(|count| work.advance(1).map(|()| count))
        };
        let (middles, mut halves) = (work.map_with(threads, gaps.len(), || Ok(()), middle)?, Vec::new());
        for (gap, &(size, count)) in gaps.iter().zip(&middles) {
            let is_foreseen = (curve.at(size as f64) - count.log).abs() <= TOLERANCE + count.error / 2.0;
            let passes = if is_foreseen { gap.passes + 1 } else { 0 };
            push(&mut halves, Gap { before: size, passes, ..*gap })?;
            push(&mut halves, Gap { after: size, passes, ..*gap })?;
        }
        known.grow(middles.len())?;
        known.extend(middles);
        known.sort_unstable_by_key(|&(size, _)| size);
        gaps = halves;
    }
}
