//! Samples beyond the exact tables: a guide draws the shape, and the wiring is uniform.

use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;

use super::wiring::wire;
use crate::class::Levels;
use crate::diagram::Diagram;
use crate::guide::{ADVICE, Diagnosis, Guide, Start, Tolerances, sizes_that_share};
use crate::support::error::Result;
use crate::support::limits::Limits;
use crate::support::memory::Grow;
use crate::support::stream::Stream;
use crate::support::threads::lock;
use crate::support::work::Work;

type Sizes = RangeInclusive<usize>;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Purpose {
    /// Samples from all these sizes together.
    Together(Sizes),
    /// Samples of any one of them.
    Each(Sizes),
}

#[derive(Default)]
struct Built {
    /// `None` where sizes cannot share a guide.
    guides: FxHashMap<Purpose, Option<Arc<Guide>>>,
    bytes: f64,
}

/// The guides that a context has built.
#[derive(Default)]
pub struct GuideCache(Mutex<Built>);

impl GuideCache {
    /// Empties it unless it fits in `room`, and says how many bytes are kept.
    pub fn keep_within(&self, room: f64) -> f64 {
        let mut cache = lock(&self.0);
        if cache.bytes > room {
            *cache = Default::default();
        }
        cache.bytes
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
    /// The bytes of the guide for these sizes, if it has been built.
    pub fn cached_bytes(&self, sizes: &Sizes) -> Option<f64> {
        let built = lock(&self.cache.0);
        let cached =
            |purpose| built.guides.get(&purpose).map(|guide| guide.as_ref().map(|guide| guide.bytes()));
        let shared = self.sharing(sizes).map_or(Some(None), |span| cached(Purpose::Each(span)))?;
        shared.or_else(|| cached(Purpose::Together(sizes.clone()))?)
    }

    /// A limit on the proposals is for the guide of that very size.
    fn sharing(&self, sizes: &Sizes) -> Option<Sizes> {
        let may_share = sizes.start() == sizes.end() && self.tolerances.max_proposals.is_none();
        sizes_that_share(self.levels, *sizes.start()).filter(|_| may_share)
    }

    /// With the start that gives these sizes.
    fn guide(&self, sizes: &Sizes, work: &Work) -> Result<(Arc<Guide>, Start)> {
        let &Self { levels, tolerances, limits, .. } = self;
        if let Some(span) = self.sharing(sizes) {
            let build = || Guide::shared(levels, &span, tolerances, limits, work);
            if let Some(guide) = self.get_or_build(Purpose::Each(span.clone()), build)? {
                return Ok((guide, Start::With((sizes.start() - levels.ends.terminals) as i64)));
            }
        }
        let build = || Guide::new(levels, sizes, tolerances, limits, work).map(Some);
        let guide = self.get_or_build(Purpose::Together(sizes.clone()), build)?;
        Ok((guide.expect("a guide was built"), Start::ByWeight))
    }

    fn get_or_build(
        &self,
        purpose: Purpose,
        build: impl FnOnce() -> Result<Option<Guide>>,
    ) -> Result<Option<Arc<Guide>>> {
        if let Some(guide) = lock(&self.cache.0).guides.get(&purpose) {
            return Ok(guide.clone());
        }
        self.cache.keep_within(self.room);
        let guide = build()?.map(Arc::new);
        let Built { guides, bytes } = &mut *lock(&self.cache.0);
        guides.grow(1)?;
        if guides.insert(purpose, guide.clone()).is_none() {
            *bytes += guide.as_ref().map_or(0.0, |guide| guide.bytes());
        }
        Ok(guide)
    }

    pub fn diagnosis(&self, sizes: &Sizes, work: &Work) -> Result<Diagnosis> {
        let (guide, start) = self.guide(sizes, work)?;
        guide.diagnosis_from(start, work)
    }

    /// Refuses a guide that could give a biased diagram.
    pub fn trusted(&self, sizes: &Sizes, work: &Work) -> Result<(Arc<Guide>, Start)> {
        let (guide, start) = self.guide(sizes, work)?;
        let advice = if self.tolerances.allows_few_proposals() { "allow more proposals" } else { ADVICE };
        guide.diagnosis.check(*sizes.end(), advice).map(|()| (guide, start))
    }

    pub fn draw(&self, sizes: &Sizes, stream: &mut Stream, work: &Work) -> Result<Diagram> {
        let (guide, start) = self.trusted(sizes, &work.within_job())?;
        wire(self.levels.ends, &guide.draw(start, stream, work)?, stream, work)
    }
}
