//! The places where a qdd can have its bulge.
//!
//! A typical qdd is a thread of very few nodes on each level, which at some level starts to double,
//! swells into a bulge and shrinks again. The bulge weighs nearly as much a level higher, or a part
//! of a level lower, where one missing node near its top puts it. One band cannot hold all that. So
//! the class is split by the first level that is wider than a thread, and then by the width of the
//! level from which missing nodes are common.

use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};

use libm::exp;

use super::bulge::{Bulge, climb};
use super::first_bands::Mean;
use super::supplies::mean_shape;
use crate::class::Levels;
use crate::guide::space::Space;
use crate::guide::whole_table::log_sum;
use crate::support::error::{ErrorKind, Result, plural, refuse};
use crate::support::memory::{collected, push};
use crate::support::search::first_where;
use crate::support::work::Work;

/// A thread is no wider than this, unless the rules ask for more.
const THREAD: usize = 8;

/// A subclass whose climb ends this far under the best, in the logarithm, is not looked into.
const FAR_UNDER: f64 = 18.0;

/// More levels than a bulge needs to rise and fall, besides those on which a rule holds it down.
const BULGE_LEVELS: usize = 40;

/// What a table takes for a usual level.
pub(crate) const LEVEL_BYTES: usize = 1400;

/// A subclass with one peak.
pub struct Place {
    pub space: Space,
    pub means: Vec<Mean>,
    /// A guess at the logarithm of its count, to compare with the others.
    pub log_weight: f64,
}

/// Subclasses that share no diagram, the heaviest first, and the logarithm of the weight of the rest.
pub fn places(
    levels: &Levels,
    sizes: &RangeInclusive<usize>,
    room: f64,
    work: &Work,
) -> Result<(Vec<Place>, f64)> {
    let mut search =
        Search { sizes, room, work, found: Vec::new(), best: f64::NEG_INFINITY, rest: f64::NEG_INFINITY };
    if levels.kind.skips_levels() {
        let (space, weights) = (Space::new(levels, sizes)?, collected((0..levels.vars()).map(|_| 1 << 16))?);
        let means = mean_shape(&space, &levels.profile_like(*sizes.end(), &weights)?, work)?;
        search.found.push(Place { space, means, log_weight: 0.0 });
    } else {
        let is_thin = levels.most.iter().all(|&most| most <= THREAD);
        let thread = levels.smallest.iter().copied().fold(if is_thin { 1 } else { THREAD }, usize::max);
        // Roots that differ keep a thread of two nodes on every level, which is a peak of its own.
        for different_roots in [2..=usize::MAX, 1..=1] {
            let subclass = search.subclass(levels, only(0, different_roots))?;
            subclass.map(|levels| search.split(&levels, 0, thread)).transpose()?;
        }
    }
    search.found.sort_by(|one, other| other.log_weight.total_cmp(&one.log_weight));
    Ok((search.found, search.rest))
}

struct Search<'a> {
    sizes: &'a RangeInclusive<usize>,
    /// The bytes left for the tables of more places.
    room: f64,
    work: &'a Work,
    /// The places that are not far under the best.
    found: Vec<Place>,
    best: f64,
    rest: f64,
}

/// Where a bulge starts: the first level that is wider than the thread.
#[derive(Clone, Copy)]
struct Start {
    level: usize,
    thread: usize,
}

impl Search<'_> {
    /// Tries each start from level `from` on, from the bottom up. Where they only get lighter, it skips
    /// to the next level that has a rule of its own. Then it looks into those that are heavy.
    fn split(&mut self, levels: &Levels, from: usize, thread: usize) -> Result<()> {
        let thin =
            |until: usize, level: usize| 0..=if (from..until).contains(&level) { thread } else { usize::MAX };
        let starting = |first: usize| {
            move |level| if level == first { thread + 1..=usize::MAX } else { thin(first, level) }
        };
        let is_too_late =
            |first| self.subclass(levels, |level| thin(first, level)).is_ok_and(|class| class.is_none());
        let mut first = first_where(from..levels.vars() + 1, is_too_late);
        let (mut heavy, mut last_log, mut falls) = (Vec::<(usize, Bulge)>::new(), f64::NEG_INFINITY, 0);
        while first > from {
            first -= 1;
            let Some(subclass) = self.subclass(levels, starting(first))? else { continue };
            let [short, long] = self.climbs(&subclass, first)?;
            let bulge =
                long.into_iter().chain(short).max_by(|one, other| one.log_count.total_cmp(&other.log_count));
            let log = bulge.as_ref().map_or(f64::NEG_INFINITY, |bulge| bulge.log_count);
            self.best = self.best.max(log);
            (falls, last_log) = (if self.is_light(log) && log < last_log + 1.0 { falls + 1 } else { 0 }, log);
            bulge.map(|bulge| push(&mut heavy, (first, bulge))).transpose()?;
            heavy.retain(|(_, bulge)| !self.leaves_out(bulge.log_count));
            if falls >= 2 {
                let ruled = levels.class.ruled_levels().filter(|&level| level < first).max();
                first = first.min(ruled.map_or(0, |level| level + BULGE_LEVELS));
            }
        }
        for (level, _) in heavy {
            self.subclass(levels, starting(level))?
                .map(|class| self.explore(&class, Start { level, thread }))
                .transpose()?;
        }
        Ok(())
    }

    /// From the shortest bulge and, if a rule below or many roots could make two bulges, from the longest.
    fn climbs(&self, levels: &Levels, first: usize) -> Result<[Option<Bulge>; 2]> {
        let shortest = self.shortest_bulge(levels, first)?;
        let is_ruled = levels.class.ruled_levels().any(|level| level > first) || levels.most[0] > THREAD;
        let longest = (is_ruled && shortest.end < levels.vars()).then_some(shortest.start..levels.vars());
        Ok([
            Some(self.climb_within(levels, shortest)?),
            longest.map(|free| self.climb_within(levels, free)).transpose()?,
        ])
    }

    /// If the climbs end on two heavy peaks, the subclass is first split between those.
    fn explore(&mut self, levels: &Levels, start: Start) -> Result<()> {
        let mut peaks: Vec<Bulge> = self.climbs(levels, start.level)?.into_iter().flatten().collect();
        peaks.retain(|peak| !self.is_light(peak.log_count));
        peaks.sort_by(|one, other| one.log_count.total_cmp(&other.log_count));
        if let Some((level, middle)) =
            peaks.first().zip(peaks.last()).and_then(|(one, other)| divide(one, other))
        {
            for half in [0..=middle, middle + 1..=usize::MAX] {
                self.subclass(levels, only(level, half))?
                    .map(|half| self.explore(&half, start))
                    .transpose()?;
            }
            return Ok(());
        }
        let Some(bulge) = peaks.pop() else { return Ok(()) };
        // Far above the bulge, a second node would be one on every level, each less likely than the last.
        let thread = |level: usize| {
            0..=if bulge.means[level].taken == 1.0 && level + 12 < start.level { 1 } else { usize::MAX }
        };
        let Some(levels) = &self.subclass(levels, thread)? else { return Ok(()) };
        let mut rise =
            (start.level..levels.vars()).take_while(|&level| bulge.means[level].taken > start.thread as f64);
        // A level of w nodes misses one with a chance of about 2 w w / exp(price).
        let Some(last) = rise.find(|&level| 25.0 * bulge.means[level].taken.powi(2) >= exp(bulge.price))
        else {
            return self.finish(levels, start, bulge);
        };
        let mut by_width = BTreeMap::new();
        self.try_widths(levels, &bulge, start.level..=last, true, &mut by_width)?;
        for (width, bulge) in by_width {
            self.subclass(levels, only(last, width..=width))?
                .map(|class| self.finish(&class, start, bulge))
                .transpose()?;
        }
        Ok(())
    }

    /// Fixes the widths of some levels in turn, and notes each heavy bulge under that of the last.
    /// Away from a bulge's own width the weights only fall, if the level above is fixed.
    fn try_widths(
        &mut self,
        levels: &Levels,
        near: &Bulge,
        open: RangeInclusive<usize>,
        is_first: bool,
        by_width: &mut BTreeMap<usize, Bulge>,
    ) -> Result<()> {
        let (level, last) = open.into_inner();
        let (least, most) = (levels.smallest[level], levels.most[level]);
        let middle = (near.means[level].taken.round() as usize).clamp(least, most);
        let sides: [&mut dyn Iterator<Item = usize>; 2] =
            [&mut (least..=middle).rev(), &mut (middle + 1..=most)];
        for side in sides {
            for width in side {
                let Some(subclass) = self.subclass(levels, only(level, width..=width))? else { continue };
                let mut bulge = climb(&self.space(&subclass)?, |level| near.means[level].taken, self.work)?;
                self.best = self.best.max(bulge.log_count);
                if self.leaves_out(bulge.log_count) {
                    if is_first { continue } else { break }
                } else if level < last {
                    self.try_widths(&subclass, &bulge, level + 1..=last, false, by_width)?;
                } else {
                    let known = by_width.get(&width).map_or(f64::NEG_INFINITY, |known| known.log_count);
                    bulge.log_count = log_sum(&[known, bulge.log_count]);
                    by_width.insert(width, bulge);
                }
            }
        }
        Ok(())
    }

    /// A second bulge has places of its own.
    fn finish(&mut self, levels: &Levels, start: Start, bulge: Bulge) -> Result<()> {
        let is_wide = |level: usize| bulge.means[level].taken > start.thread as f64;
        let valley = (start.level..levels.vars()).find(|&level| !is_wide(level));
        match valley.filter(|&valley| (valley..levels.vars()).any(is_wide)) {
            Some(valley) => self.split(levels, valley + 1, start.thread),
            None => self.keep(levels, bulge),
        }
    }

    fn keep(&mut self, levels: &Levels, bulge: Bulge) -> Result<()> {
        let level = |mean: &Mean| if mean.width == 1.0 { LEVEL_BYTES / 2 } else { LEVEL_BYTES * 2 };
        self.room -= bulge.means.iter().map(level).sum::<usize>() as f64;
        if self.room < 0.0 {
            refuse!(
                Limit,
                "the guide needs tables for more than {} of the bulge, past the memory limit, which you can raise",
                plural(self.found.len(), "place")
            );
        }
        let place = Place { space: self.space(levels)?, means: bulge.means, log_weight: bulge.log_count };
        push(&mut self.found, place)
    }

    fn is_light(&self, log_count: f64) -> bool {
        log_count < self.best - FAR_UNDER
    }

    /// The same, and it counts what is light towards the rest.
    fn leaves_out(&mut self, log_count: f64) -> bool {
        if self.is_light(log_count) {
            self.rest = log_sum(&[self.rest, log_count]);
        }
        self.is_light(log_count)
    }

    /// `None` if it has no diagram of the sizes.
    fn subclass(
        &self,
        levels: &Levels,
        rule: impl Fn(usize) -> RangeInclusive<usize>,
    ) -> Result<Option<Levels>> {
        match levels.narrowed(rule).and_then(|levels| levels.sizes_within(self.sizes.clone()).and(Ok(levels)))
        {
            Err(error) if error.kind() == ErrorKind::EmptyClass => Ok(None),
            other => other.map(Some),
        }
    }

    fn space(&self, levels: &Levels) -> Result<Space> {
        Space::new(levels, &levels.sizes_within(self.sizes.clone())?)
    }

    /// The fewest levels that can hold the size, from the rise to `first` on, or else at the bottom.
    fn shortest_bulge(&self, levels: &Levels, first: usize) -> Result<Range<usize>> {
        let (size, vars) = (*levels.sizes_within(self.sizes.clone())?.end(), levels.vars());
        let rise = levels.smallest.get(first).map_or(0, |nodes| nodes.ilog2() as usize + 1);
        let around = |length: usize| first.min(vars - length).saturating_sub(rise)..vars.min(first + length);
        Ok(around(first_where(0..vars, |length| levels.holds_within(size, around(length)))))
    }

    /// From a profile that is as flat as it can be on the `free` levels.
    fn climb_within(&self, levels: &Levels, free: Range<usize>) -> Result<Bulge> {
        let weights = collected((0..levels.vars()).map(|level| u64::from(free.contains(&level)) << 16))?;
        let profile = levels.profile_like(*levels.sizes_within(self.sizes.clone())?.end(), &weights)?;
        climb(&self.space(levels)?, |level| profile[level] as f64, self.work)
    }
}

/// A rule for one level.
fn only(level: usize, nodes: RangeInclusive<usize>) -> impl Fn(usize) -> RangeInclusive<usize> {
    move |other| if other == level { nodes.clone() } else { 0..=usize::MAX }
}

/// A level on which two peaks lie too far apart for one band, and a width between them.
fn divide(one: &Bulge, other: &Bulge) -> Option<(usize, usize)> {
    let pair = |level: usize| (one.means[level].taken, other.means[level].taken);
    let apart = |level: usize| {
        (pair(level).0 - pair(level).1).abs() / (pair(level).0.max(pair(level).1).sqrt() + 2.0)
    };
    let level = (0..one.means.len()).max_by(|&one, &other| apart(one).total_cmp(&apart(other)))?;
    (apart(level) > 2.0).then(|| (level, pair(level).0.midpoint(pair(level).1) as usize))
}
