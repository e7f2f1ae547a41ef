//! A cache of one value that was computed for a range of sizes.

use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex, MutexGuard, TryLockError};
use std::time::Duration;

use crate::count::Cost;
use crate::support::error::Result;
use crate::support::search::first_where;
use crate::support::threads::lock;
use crate::support::work::Work;

/// About a second.
const SMALL_WORK: f64 = 2e9;

type Sizes = RangeInclusive<usize>;

/// How to compute a value for a range of sizes.
pub(super) trait Recipe<T> {
    type Prepared;

    /// The sizes that have diagrams.
    fn all(&self) -> Sizes;

    /// Whether the job has room for a value that exists.
    fn can_keep(&self, value: &T) -> bool;

    /// Refuses sizes that are past the limits.
    fn prepare(&self, sizes: Sizes) -> Result<(Cost, Self::Prepared)>;

    fn build(&self, prepared: Self::Prepared, work: &Work) -> Result<T>;
}

pub struct RangeCache<T> {
    ready: Mutex<Option<(Sizes, Arc<T>)>>,
    /// The work of all builds so far. A thread holds this lock while it builds.
    spent: Mutex<f64>,
}

impl<T> Default for RangeCache<T> {
    fn default() -> Self {
        Self { ready: Mutex::new(None), spent: Mutex::new(0.0) }
    }
}

impl<T> RangeCache<T> {
    pub fn get(&self, sizes: &Sizes) -> Option<Arc<T>> {
        let covers = |kept: &Sizes| kept.start() <= sizes.start() && sizes.end() <= kept.end();
        lock(&self.ready).as_ref().filter(|(kept, _)| covers(kept)).map(|(_, value)| value.clone())
    }

    /// Drops the value unless it fits in `room`, and says how many bytes are kept.
    pub fn keep_within(&self, room: f64, bytes: impl Fn(&T) -> f64) -> f64 {
        let mut ready = lock(&self.ready);
        ready.take_if(|(_, value)| bytes(value) > room);
        ready.as_ref().map_or(0.0, |(_, value)| bytes(value))
    }

    /// The first request pays only for itself. Whoever asks again is likely to go on asking, so a
    /// later one builds for more sizes.
    pub(super) fn get_or_build(&self, sizes: Sizes, recipe: &impl Recipe<T>, work: &Work) -> Result<Arc<T>> {
        let cached = || self.get(&sizes).filter(|value| recipe.can_keep(value));
        if let Some(value) = cached() {
            return Ok(value);
        }
        let (cost, prepared) = recipe.prepare(sizes.clone())?;
        let mut spent = self.wait_for_other_builds(work)?;
        if let Some(value) = cached() {
            return Ok(value);
        }
        let old = lock(&self.ready).take().map(|(old, _)| old);
        let wider = old.and_then(|old| wider(&sizes, &old, *spent + cost.work, recipe));
        let (sizes, (cost, prepared)) = match wider {
            Some(wider) => (wider.clone(), recipe.prepare(wider)?),
            None => (sizes, (cost, prepared)),
        };
        let value = Arc::new(recipe.build(prepared, work)?);
        *spent += cost.work;
        *lock(&self.ready) = Some((sizes, value.clone()));
        Ok(value)
    }

    /// Waiting must not keep this call from being cancelled.
    fn wait_for_other_builds(&self, work: &Work) -> Result<MutexGuard<'_, f64>> {
        loop {
            match self.spent.try_lock() {
                Ok(guard) => return Ok(guard),
                Err(TryLockError::Poisoned(guard)) => return Ok(guard.into_inner()),
                Err(TryLockError::WouldBlock) => work.advance(0)?,
            }
            std::thread::sleep(Duration::from_millis(1));
        }
    }
}

/// All sizes up to the old and the new ones, unless that costs far more than has been `asked` in
/// all. Where the sizes rise it goes further, so that the work of the builds grows geometrically.
fn wider<T>(sizes: &Sizes, old: &Sizes, asked: f64, recipe: &impl Recipe<T>) -> Option<Sizes> {
    let ((least, greatest), needed) = (recipe.all().into_inner(), *sizes.end().max(old.end()));
    let work_up_to = |end| recipe.prepare(least..=end).map_or(f64::INFINITY, |(cost, _)| cost.work);
    let work = Some(work_up_to(needed)).filter(|&work| work <= SMALL_WORK.max(16.0 * asked))?;
    if work_up_to(greatest) <= if needed > *old.end() { 8.0 } else { 2.0 } * work {
        return Some(least..=greatest);
    }
    let furthest = if needed > *old.end() { greatest.min(2 * needed) } else { needed };
    Some(least..=first_where(needed + 1..furthest + 1, |end| work_up_to(end) > 4.0 * work) - 1)
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    /// The work is the cube of the greatest size, and a quarter of that for one size.
    struct Cubic(Cell<f64>);

    impl Recipe<()> for Cubic {
        type Prepared = f64;

        fn all(&self) -> Sizes {
            2..=1279
        }

        fn can_keep(&self, (): &()) -> bool {
            true
        }

        fn prepare(&self, sizes: Sizes) -> Result<(Cost, f64)> {
            let work =
                1e3 * (*sizes.end() as f64).powi(3) / if sizes.start() == sizes.end() { 4.0 } else { 1.0 };
            Ok((Cost { memory: 0.0, work }, work))
        }

        fn build(&self, work: f64, _: &Work) -> Result<()> {
            self.0.set(self.0.get() + work);
            Ok(())
        }
    }

    #[test]
    fn any_order_of_sizes_costs_little_more_than_one_build_for_all() {
        let orders: [fn(usize) -> usize; 4] =
            [|i| i, |i| 59 - i, |i| i * 37 % 60, |i| [i / 2, 59 - i / 2][i % 2]];
        for order in orders {
            let (cache, recipe, work) = (RangeCache::default(), Cubic(Cell::new(0.0)), Work::new(1, None));
            for size in (0..60).map(|step| 3 + 20 * order(step)) {
                cache.get_or_build(size..=size, &recipe, &work).unwrap();
            }
            assert!(recipe.0.get() <= 1.7 * recipe.prepare(recipe.all()).unwrap().1);
        }
    }
}
