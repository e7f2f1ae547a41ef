//! Approximate counts of a range of sizes. Some sizes get a guide, and the logarithm of the count is
//! interpolated between these knots.
//!
//! Each knot is held against what its neighbours foresee without it. The two gaps on each side of one that they miss
//! are halved, round after round.

use std::iter::successors;
use std::ops::RangeInclusive;

use super::diagnosis::ADVICE;
use super::fit::distance::Tolerances;
use super::numeric::interpolation::{ORDER, Weights};
use super::tables::{Guide, LogCount};
use super::tuning::{
    BETWEEN_SIZES_ERROR, FIRST_SIZE_GAP, GUIDES_PER_FIRST_KNOT, KNOTS_PER_RIPPLE, LEAST_ROOM_TO_INTERPOLATE,
};
use crate::class::Levels;
use crate::support::error::{Result, plural};
use crate::support::limits::Limits;
use crate::support::memory::{Grow, collected};
use crate::support::work::Work;

/// The units of the whole job's progress.
const PROGRESS: u64 = 1 << 40;

/// Its sizes all have diagrams.
pub struct LogCounts<'a> {
    pub levels: &'a Levels,
    pub sizes: RangeInclusive<usize>,
}

impl LogCounts<'_> {
    /// In the steps of [`Cost::work`](crate::Cost::work).
    pub fn work(&self) -> f64 {
        self.expected_guides() * Guide::work_to_count(self.levels, *self.sizes.end())
    }

    fn expected_guides(&self) -> f64 {
        (GUIDES_PER_FIRST_KNOT * self.first_knots().count() as f64).min(self.sizes.clone().count() as f64)
    }

    /// Near the least size and the greatest, the logarithm bends as that of a factorial does near 0. That of a
    /// qdd also has ripples, whose period is a level at its greatest width.
    fn first_knots(&self) -> impl Iterator<Item = usize> {
        let ((first, last), all) = (self.sizes.clone().into_inner(), self.levels.sizes());
        let period = self.levels.most.iter().max().filter(|_| !self.levels.kind.skips_levels());
        let longest =
            ((last - first) / ORDER).min(period.map_or(usize::MAX, |period| period / KNOTS_PER_RIPPLE));
        successors(Some(first), move |&size| {
            let room = (size - all.start()).min(all.end() - size) as f64;
            let gap = (FIRST_SIZE_GAP * libm::pow(room, 5.0 / 6.0)) as usize;
            let gap = if room < LEAST_ROOM_TO_INTERPOLATE { 1 } else { gap.min(longest).max(1) };
            (size < last).then(|| size + (last - size) / (last - size).div_ceil(gap))
        })
    }

    /// `limits` are those of one thread.
    pub fn run(&self, limits: Limits, threads: usize, work: &Work) -> Result<Vec<LogCount>> {
        let (first, last) = self.sizes.clone().into_inner();
        let task = format!("counting {} approximately", plural(last - first + 1, "size"));
        limits.check_work(&task, self.work())?;
        if first == last {
            return Ok(vec![self.count(first, limits, work)?]);
        }
        let (mut known, mut wanted, mut progress_left) =
            (Vec::new(), collected(self.first_knots())?, PROGRESS);
        work.begin(PROGRESS);
        while !wanted.is_empty() {
            let guides = (known.len() + wanted.len()) as f64;
            limits.check_work(&task, guides * Guide::work_to_count(self.levels, last))?;
            // Later rounds are taken to be as large together as this one, unless more is expected of them.
            let later = (self.expected_guides() - guides)
                .max(wanted.len().min(last - first + 1 - guides as usize) as f64);
            let each = progress_left / (wanted.len() + later as usize) as u64;
            progress_left -= each * wanted.len() as u64;
            let count = |_: &mut (), place: usize| {
                let count = self.count(wanted[place], limits, &work.within_job())?;
                work.advance(each).map(|()| (wanted[place], count))
            };
            let counts = work.map_with(threads, wanted.len(), || Ok(()), count)?;
            known.grow(counts.len())?;
            known.extend(counts);
            known.sort_unstable_by_key(|&(size, _)| size);
            wanted = middles_to_count(&known)?;
        }
        collected((first..=last).map(|size| match known.binary_search_by_key(&size, |&(size, _)| size) {
            Ok(place) => known[place].1,
            Err(place) => foreseen(&known[..place], size, &known[place..]),
        }))
    }

    fn count(&self, size: usize, limits: Limits, work: &Work) -> Result<LogCount> {
        let tolerances = Tolerances::for_counts(self.levels.vars());
        let Guide { diagnosis, count, .. } =
            Guide::new(self.levels, &(size..=size), tolerances, limits, work)?;
        diagnosis.check(size, ADVICE).map(|()| count)
    }
}

type Knot = (usize, LogCount);

/// The count of a size from the knots before it and after it.
fn foreseen(before: &[Knot], size: usize, after: &[Knot]) -> LogCount {
    let (mut sizes, mut logs, mut len) = ([0.0; 2 * ORDER], [0.0; 2 * ORDER], 0);
    for (size, count) in before[before.len().saturating_sub(ORDER)..].iter().chain(after.iter().take(ORDER)) {
        (sizes[len], logs[len], len) = (*size as f64, count.log, len + 1);
    }
    let error = before[before.len() - 1].1.error.max(after[0].1.error) + BETWEEN_SIZES_ERROR;
    // A limit on the bend would spoil the gaps around a point of inflection, where no knot's miss shows it.
    LogCount { log: Weights::at(&sizes[..len], size as f64).apply_freely(|knot| logs[knot]), error }
}

/// Without a knot the gap is twice as long, which at least doubles the error of interpolation.
fn middles_to_count(known: &[Knot]) -> Result<Vec<usize>> {
    let is_missed = |place: usize| {
        (1..known.len() - 1).contains(&place) && {
            let (size, count) = known[place];
            let miss = foreseen(&known[..place], size, &known[place + 1..]).log - count.log;
            miss.abs() > 2.0 * BETWEEN_SIZES_ERROR + count.error / 2.0
        }
    };
    let gaps = (1..known.len()).filter(|&place| (place.saturating_sub(2)..=place + 1).any(is_missed));
    let gaps = gaps.map(|place| (known[place - 1].0, known[place].0));
    collected(gaps.filter(|(after, before)| before - after > 1).map(|(after, before)| after.midpoint(before)))
}
