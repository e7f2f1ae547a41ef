//! Samples beyond the exact tables: a guide draws the shape, and the wiring is uniform.

use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;

use super::wiring::wire;
use crate::class::Levels;
use crate::diagram::Diagram;
use crate::guide::{ADVICE, Guide, Tolerances};
use crate::support::error::Result;
use crate::support::limits::Limits;
use crate::support::memory::Grow;
use crate::support::stream::Stream;
use crate::support::threads::lock;
use crate::support::work::Work;

type Sizes = RangeInclusive<usize>;

/// The guides that a context has built, and their bytes.
#[derive(Default)]
pub struct GuideCache(Mutex<(FxHashMap<Sizes, Arc<Guide>>, f64)>);

impl GuideCache {
    /// Empties it unless it fits in `room`, and says how many bytes are kept.
    pub fn keep_within(&self, room: f64) -> f64 {
        let mut cache = lock(&self.0);
        if cache.1 > room {
            *cache = Default::default();
        }
        cache.1
    }
}

/// Its sizes all have diagrams.
pub struct Guided<'a> {
    pub levels: &'a Levels,
    pub tolerances: Tolerances,
    /// For building one guide.
    pub limits: Limits,
    pub cache: &'a GuideCache,
    /// The bytes of older guides that may stay when one is added.
    pub room: f64,
}

impl Guided<'_> {
    pub fn cached(&self, sizes: &Sizes) -> Option<Arc<Guide>> {
        lock(&self.cache.0).0.get(sizes).cloned()
    }

    pub fn guide(&self, sizes: &Sizes, work: &Work) -> Result<Arc<Guide>> {
        if let Some(guide) = self.cached(sizes) {
            return Ok(guide);
        }
        self.cache.keep_within(self.room);
        let guide = Arc::new(Guide::new(self.levels, sizes, self.tolerances, self.limits, work)?);
        let (guides, bytes) = &mut *lock(&self.cache.0);
        guides.grow(1)?;
        if guides.insert(sizes.clone(), guide.clone()).is_none() {
            *bytes += guide.bytes();
        }
        Ok(guide)
    }

    /// Refuses a guide that could give a biased diagram.
    pub fn trusted(&self, sizes: &Sizes, work: &Work) -> Result<Arc<Guide>> {
        let guide = self.guide(sizes, work)?;
        let advice = if self.tolerances.allows_few_proposals() { "allow more proposals" } else { ADVICE };
        guide.diagnosis.check(*sizes.end(), advice).map(|()| guide)
    }

    pub fn draw(&self, sizes: &Sizes, stream: &mut Stream, work: &Work) -> Result<Diagram> {
        let shape = self.trusted(sizes, &work.within_job())?.draw(stream, work)?;
        wire(self.levels.ends, &shape, stream, work)
    }
}
