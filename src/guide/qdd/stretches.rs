//! Spares the search most of a long stretch of levels with one rule.
//!
//! Far from other rules, wide levels lie between runs of narrow ones. Under a run of levels with one node they sink to the
//! stretch's lower end, and along a run with two they [slide](super::slides) with no loss of weight. So the middle of a
//! stretch is narrowed. The search measures what that leaves out, and the margins grow until it is negligible.

use std::ops::{Range, RangeInclusive};

use libm::exp;

use super::bounds::spare_nodes;
use super::search::Round;
use super::slides::{LEVELS_TO_RISE, NODES_OF_A_RUN, Slide};
use crate::class::Levels;
use crate::guide::tuning::{
    EXTRA_MARGIN_STEP, FALLING_LEVELS, FIRST_EXTRA_MARGIN, FULL_LEVELS_PER_SHORTFALL, LEAST_PLACES_TO_SLIDE,
    LEAST_WIDTH_TO_SLIDE, LEVELS_TO_SETTLE, NARROW, RISING_LEVELS_PER_FALL,
};
use crate::support::error::Result;
use crate::support::memory::{collected, push};

/// Where the wide levels of a stretch tend to be.
#[derive(Clone, Copy, PartialEq)]
enum Drift {
    Sinks,
    /// Roots or a rule above may hold them at the upper end, and they may be too narrow to be one block.
    Unknown,
    Slides,
}

struct Stretch {
    levels: Range<usize>,
    /// Those of them that can be in a run.
    free: Range<usize>,
    drift: Drift,
    /// The levels that the spare nodes can fill, and those that a margin has beyond them.
    filled: usize,
    extra_margin: usize,
    earlier_left_out: f64,
}

pub struct Stretches(Vec<Stretch>);

impl Stretches {
    pub fn new(levels: &Levels, sizes: &RangeInclusive<usize>) -> Result<Self> {
        let (vars, spare) = (levels.vars(), spare_nodes(levels, sizes));
        let least_spare = spare - (sizes.end() - sizes.start());
        let is_free = |level: &usize| levels.smallest[*level] <= NODES_OF_A_RUN as usize;
        let rule = |level: usize| levels.least[level].max(1)..=levels.allowed[level].min(*sizes.end());
        let (mut stretches, mut start) = (Vec::new(), 0);
        while start < vars {
            let end = (start..vars).find(|&level| rule(level) != rule(start)).unwrap_or(vars);
            let widest = spare.min(*rule(start).end());
            if let Some((first, last)) = (start..end).find(is_free).zip((start..end).rfind(is_free))
                && widest > NARROW
            {
                let drift = match levels.smallest[first] {
                    1 if levels.ends.roots == 1 => Drift::Sinks,
                    // Without a rule, the widest level has a quarter of the spare nodes.
                    2 if widest.min(least_spare / 4) >= LEAST_WIDTH_TO_SLIDE => Drift::Slides,
                    _ => Drift::Unknown,
                };
                let stretch = Stretch {
                    levels: start..end,
                    free: first..last + 1,
                    drift,
                    filled: levels_to_hold(spare, widest),
                    extra_margin: FIRST_EXTRA_MARGIN,
                    earlier_left_out: f64::INFINITY,
                };
                push(&mut stretches, stretch)?;
            }
            start = end;
        }
        Ok(Self(stretches))
    }

    pub fn narrow(&self, levels: &Levels) -> Result<Levels> {
        let middles = collected(self.0.iter().map(Stretch::middle).filter(|middle| !middle.is_empty()))?;
        let is_narrowed = |level: usize| middles.iter().any(|middle| middle.contains(&level));
        levels.narrowed(|level| 0..=if is_narrowed(level) { NARROW } else { usize::MAX })
    }

    pub fn slides(&self) -> Result<Vec<Slide>> {
        collected(self.0.iter().filter_map(Stretch::slide))
    }

    /// For each stretch, a bound on the weight that it leaves out.
    pub fn weights_left_out(&self, found: &Round) -> Result<Vec<f64>> {
        let near_bound = |level: usize| -> f64 {
            let wide = found.kept[level].iter().filter(|kept| kept.strip.width as usize > NARROW / 2);
            wide.map(|kept| exp(kept.strip.log_share)).sum()
        };
        let mut doubts = found.doubts_of_slides.iter();
        collected(self.0.iter().map(|stretch| match (stretch.slide(), stretch.middle()) {
            // The gate has the weight of all places already. The end of the middle is on the way up to the next one.
            (Some(Slide { places, .. }), middle) => {
                middle.take(1).map(near_bound).sum::<f64>()
                    + places.len() as f64 * doubts.next().unwrap_or(&1.0)
            }
            // Wide levels in the middle weigh at most as much as those next to it, for each of its levels.
            (None, middle) => middle.len() as f64 * middle.map(near_bound).sum::<f64>(),
        }))
    }

    pub fn widen_all(&mut self) {
        self.0.iter_mut().for_each(|stretch| stretch.extra_margin *= EXTRA_MARGIN_STEP);
    }

    /// Widens the margins of the stretches that leave out more than their part of what is `allowed`.
    pub fn widen(&mut self, left_out: &[f64], allowed: f64) {
        let part = allowed / left_out.iter().filter(|&&weight| weight > 0.0).count() as f64;
        for (stretch, &weight) in self.0.iter_mut().zip(left_out).filter(|(_, weight)| **weight >= part) {
            // If wide levels slide without a gate, no margin holds them.
            let is_hopeless = stretch.drift == Drift::Unknown
                && (weight > 1.0 || weight > stretch.earlier_left_out / EXTRA_MARGIN_STEP as f64);
            stretch.extra_margin =
                if is_hopeless { stretch.levels.len() } else { stretch.extra_margin * EXTRA_MARGIN_STEP };
            stretch.earlier_left_out = weight;
        }
    }
}

impl Stretch {
    fn margin(&self) -> usize {
        self.filled + self.extra_margin
    }

    fn slide(&self) -> Option<Slide> {
        let gate = self.free.start + self.extra_margin + LEVELS_TO_SETTLE + LEVELS_TO_RISE;
        let places = gate..self.free.end.saturating_sub(self.margin());
        // Every block starts with two nodes, so one may start on the level above.
        let run = self.levels.start.saturating_sub(1)..=self.levels.end;
        (self.drift == Drift::Slides && places.len() >= LEAST_PLACES_TO_SLIDE)
            .then_some(Slide { run, places })
    }

    /// The levels to narrow.
    fn middle(&self) -> Range<usize> {
        let end = self.free.end.saturating_sub(self.margin());
        match (self.drift, self.slide()) {
            (Drift::Sinks, _) => self.levels.start..end,
            (Drift::Unknown, _) => self.free.start + self.margin()..end,
            // Its first level must not be on the way up to the level after its last.
            (_, Some(Slide { places, .. })) if places.len() > self.margin() + 2 * LEVELS_TO_RISE => {
                places.start + self.margin()..end
            }
            (Drift::Slides, _) => end..end,
        }
    }
}

/// The levels that a wide part of so many nodes takes: those at the greatest width, those that double up to it, and a
/// few for what the first lack and for the way down.
fn levels_to_hold(nodes: usize, widest: usize) -> usize {
    let (full, rising) = (nodes / widest, widest.ilog2() as usize);
    full + rising + full / FULL_LEVELS_PER_SHORTFALL + rising / RISING_LEVELS_PER_FALL + FALLING_LEVELS
}
