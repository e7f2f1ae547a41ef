//! A cache of one value that was computed for a range of sizes.

use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex, TryLockError};
use std::time::Duration;

use crate::count::Cost;
use crate::support::error::Result;
use crate::support::threads::lock;
use crate::support::work::Work;

/// About a second.
const SMALL_WORK: f64 = 2e9;

type Sizes = RangeInclusive<usize>;

pub struct RangeCache<T> {
    ready: Mutex<Option<(Sizes, Arc<T>)>>,
    building: Mutex<()>,
}

impl<T> Default for RangeCache<T> {
    fn default() -> Self {
        Self { ready: Mutex::new(None), building: Mutex::new(()) }
    }
}

impl<T> RangeCache<T> {
    pub fn get(&self, sizes: &Sizes) -> Option<Arc<T>> {
        let covers = |kept: &Sizes| kept.start() <= sizes.start() && sizes.end() <= kept.end();
        lock(&self.ready).as_ref().filter(|(kept, _)| covers(kept)).map(|(_, value)| value.clone())
    }

    /// The value for `sizes`, out of `all`. `prepare` checks the limits, and `build` does the job.
    ///
    /// The first request pays only for itself. Whoever asks again is likely to sweep the sizes, so
    /// a later one reaches down to the least size and a quarter further up, if that costs little more.
    pub fn get_or_build<P>(
        &self,
        (sizes, all): (Sizes, Sizes),
        work: &Work,
        prepare: impl Fn(Sizes) -> Result<(Cost, P)>,
        build: impl FnOnce(P) -> Result<T>,
    ) -> Result<Arc<T>> {
        if let Some(value) = self.get(&sizes) {
            return Ok(value);
        }
        let (exact_cost, exact) = prepare(sizes.clone())?;
        // Waiting for another thread's build must not keep this call from being cancelled.
        let _building = loop {
            match self.building.try_lock() {
                Ok(guard) => break guard,
                Err(TryLockError::Poisoned(guard)) => break guard.into_inner(),
                Err(TryLockError::WouldBlock) => work.advance(0)?,
            }
            std::thread::sleep(Duration::from_millis(1));
        };
        if let Some(value) = self.get(&sizes) {
            return Ok(value);
        }
        let wider = lock(&self.ready).take().map(|(old, _)| {
            let end = if sizes.end() > old.end() {
                (old.end() + old.end() / 4).max(*sizes.end())
            } else {
                *old.end()
            };
            *all.start()..=end.min(*all.end())
        });
        let is_cheap = |(cost, _): &(Cost, P)| cost.work <= SMALL_WORK.max(8.0 * exact_cost.work);
        let wider = wider.and_then(|wider| Some((wider.clone(), prepare(wider).ok().filter(is_cheap)?.1)));
        let (sizes, prepared) = wider.unwrap_or((sizes, exact));
        let value = Arc::new(build(prepared)?);
        *lock(&self.ready) = Some((sizes, value.clone()));
        Ok(value)
    }
}
