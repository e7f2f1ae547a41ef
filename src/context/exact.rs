//! The counts and the tables that a context keeps. Together with a job they stay within its limits.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::range_cache::{RangeCache, Recipe};
use crate::class::Levels;
use crate::count::{Cost, Counter, Counts, Plan};
use crate::rank::{Budget, Ranker};
use crate::sample::GuideCache;
use crate::support::error::Result;
use crate::support::limits::Limits;
use crate::support::shard::Shard;
use crate::support::work::Work;

/// Tables of so many 64-bit words, and so many steps on them, take a fraction of a second.
const QUICK_WORDS: f64 = 8e6;
const QUICK_WORK: f64 = 4e8;

/// Under so many steps for each level, the tables took at most half of the guide's time, on 1,000 to 20,000
/// variables. They may then take so many words, which is some 700 MB.
const GUIDE_WORK_PER_LEVEL: f64 = 1e5;
const MOST_AUTO_WORDS: f64 = 6e7;

type Sizes = RangeInclusive<usize>;

#[derive(Default)]
pub struct Caches {
    pub counts: RangeCache<Counts>,
    pub rankers: RangeCache<Ranker>,
    pub guides: GuideCache,
}

/// One call's view of the caches. Its sizes all have diagrams.
pub struct Exact<'a> {
    pub levels: &'a Levels,
    pub limits: Limits,
    pub caches: &'a Caches,
}

impl Exact<'_> {
    pub fn counter(&self, sizes: Sizes, shard: Shard) -> Result<Counter> {
        Counter::new(self.levels, Plan::new(self.levels, sizes)?, shard, self.limits)
    }

    pub fn counts(&self, sizes: Sizes, work: &Work) -> Result<Arc<Counts>> {
        self.caches.counts.get_or_build(sizes, self, work)
    }

    /// With the number of threads that can use it at once, if each takes `scratch` bytes more. The
    /// limits have set that aside for one.
    pub fn ranker(&self, sizes: Sizes, scratch: f64, work: &Work) -> Result<(Arc<Ranker>, usize)> {
        let ranker = self.caches.rankers.get_or_build(sizes, self, work)?;
        let left = self.limits.beside(ranker.least_bytes());
        let left = left.beside(self.caches.counts.keep_within(left.free(), Counts::bytes));
        let left = left.beside(self.caches.guides.keep_within(left.free()));
        let threads = ranker.share_out(left, scratch);
        Ok((ranker, threads))
    }

    /// The work of building the tables, if they are within the limits.
    pub fn ranker_work(&self, sizes: Sizes) -> Result<f64> {
        Recipe::<Ranker>::prepare(self, sizes).map(|(cost, _)| cost.work)
    }

    /// Drops what would not fit beside a job of `bytes`, and says what is left for guides.
    pub fn make_room(&self, bytes: f64) -> f64 {
        let left = self.limits.beside(bytes).free();
        let left = left - self.caches.rankers.keep_within(left, Ranker::bytes);
        left - self.caches.counts.keep_within(left, Counts::bytes)
    }

    /// The same for a job that needs no guides.
    pub fn clear_for(&self, bytes: f64) {
        self.caches.guides.keep_within(self.make_room(bytes));
    }

    /// The rule of [`Method::Auto`](crate::Method::Auto). Quick tables are chosen whatever the limits and the
    /// processor are. Tables that beat the guide only because it takes long for each level must be within the limits.
    pub fn is_quick(&self, sizes: Sizes) -> Result<bool> {
        let plan = Plan::new(self.levels, sizes.clone())?;
        let entries: f64 = plan.boundaries.iter().map(|boundary| boundary.entries() as f64).sum();
        let words = entries * (plan.bits / 64.0).ceil();
        if words > MOST_AUTO_WORDS {
            return Ok(false);
        }
        let work = plan.cells() * (plan.bits / 64.0).ceil();
        let beats_guide = work <= GUIDE_WORK_PER_LEVEL * self.levels.vars() as f64;
        Ok(words <= QUICK_WORDS && work <= QUICK_WORK || beats_guide && self.ranker_work(sizes).is_ok())
    }
}

impl Recipe<Counts> for Exact<'_> {
    type Prepared = Counter;

    fn all(&self) -> Sizes {
        self.levels.sizes()
    }

    fn can_keep(&self, _: &Counts) -> bool {
        true
    }

    fn prepare(&self, sizes: Sizes) -> Result<(Cost, Counter)> {
        let counter = self.counter(sizes, Shard::WHOLE)?;
        counter.check(self.limits).map(|()| (counter.cost(), counter))
    }

    fn build(&self, counter: Counter, work: &Work) -> Result<Counts> {
        self.clear_for(counter.cost().memory);
        counter.counts(self.levels, work)
    }
}

impl Recipe<Ranker> for Exact<'_> {
    type Prepared = (Plan, Budget);

    fn all(&self) -> Sizes {
        self.levels.sizes()
    }

    fn can_keep(&self, ranker: &Ranker) -> bool {
        ranker.least_bytes() <= self.limits.free()
    }

    fn prepare(&self, sizes: Sizes) -> Result<(Cost, Self::Prepared)> {
        let plan = Plan::new(self.levels, sizes)?;
        let budget = Budget::new(&plan);
        budget.cost.check("preparing", &plan, self.limits).map(|()| (budget.cost, (plan, budget)))
    }

    fn build(&self, (plan, budget): Self::Prepared, work: &Work) -> Result<Ranker> {
        self.clear_for(budget.cost.memory);
        Ranker::new(plan, budget, self.limits, work)
    }
}
