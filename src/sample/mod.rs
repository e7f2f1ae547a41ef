//! Sampling. Sample `i` of a seed is made from stream `i` alone.

mod ends;
mod guided;
mod rewiring;
mod wiring;

use std::ops::{RangeFull, RangeInclusive};
use std::sync::Arc;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

pub(crate) use guided::{GuideCache, Guided};

use crate::count::BASE_BYTES;
use crate::diagram::{Diagram, Ends, Node, TruthTable};
use crate::rank::Ranker;
use crate::support::error::{Result, plural};
use crate::support::limits::Limits;
use crate::support::memory::{filled, try_collected};
use crate::support::stream::Stream;
use crate::support::work::Work;

/// The most that making a diagram takes, besides the diagram.
const SCRATCH_PER_NODE: f64 = 40.0;

/// Which sizes a sample may have. A number, a range `a..=b` and `..` convert into it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sizes {
    /// Uniform among all diagrams of these sizes, so that the commonest sizes prevail.
    Within(RangeInclusive<usize>),
    /// First a size, evenly from those that have diagrams; then uniform within it.
    Evenly(RangeInclusive<usize>),
}

impl Sizes {
    /// The range, and whether a size is first drawn evenly.
    pub(crate) fn into_parts(self) -> (RangeInclusive<usize>, bool) {
        match self {
            Self::Within(sizes) => (sizes, false),
            Self::Evenly(sizes) => (sizes, true),
        }
    }
}

impl From<usize> for Sizes {
    fn from(size: usize) -> Self {
        Self::Within(size..=size)
    }
}

impl From<RangeInclusive<usize>> for Sizes {
    fn from(sizes: RangeInclusive<usize>) -> Self {
        Self::Within(sizes)
    }
}

impl From<RangeFull> for Sizes {
    fn from(_: RangeFull) -> Self {
        Self::Within(0..=usize::MAX)
    }
}

/// All that a request needs before its first sample. Its sizes all have diagrams.
pub(crate) enum Sampler<'a> {
    /// Every function is equally likely, so no counts are needed.
    TruthTable(Ends, u32),
    Within(Arc<Ranker>, RangeInclusive<usize>),
    Evenly(Arc<Ranker>, RangeInclusive<usize>),
    GuidedWithin(Guided<'a>, RangeInclusive<usize>),
    GuidedEvenly(Guided<'a>, RangeInclusive<usize>),
}

impl Sampler<'_> {
    pub fn draw(&self, seed: u64, index: u64, work: &Work) -> Result<Diagram> {
        work.around(|| self.draw_from(&mut Stream::new(seed, index), work))
    }

    fn draw_from(&self, stream: &mut Stream, work: &Work) -> Result<Diagram> {
        match self {
            &Self::TruthTable(ends, vars) => {
                let mut function = || {
                    work.advance(0)?;
                    let mut bytes = filled(0, TruthTable::bytes_for(vars)?)?;
                    stream.fill(&mut bytes);
                    TruthTable::new(vars, bytes)?.compact_within(ends.kind, work)
                };
                match ends.roots {
                    1 => function(),
                    roots => Diagram::join(&try_collected((0..roots).map(|_| function()))?),
                }
            }
            Self::Within(ranker, sizes) => {
                let total = sizes.clone().map(|size| ranker.count(size)).sum::<Result<_>>()?;
                let mut rank = stream.rank_below(&total);
                let mut size = *sizes.start();
                while rank >= *ranker.count(size)? {
                    rank -= ranker.count(size)?;
                    size += 1;
                }
                ranker.unrank(size, rank, work)
            }
            Self::Evenly(ranker, sizes) => {
                let size = draw_size(sizes, stream);
                ranker.unrank(size, stream.rank_below(ranker.count(size)?), work)
            }
            Self::GuidedWithin(guided, sizes) => guided.draw(sizes, stream, work),
            Self::GuidedEvenly(guided, sizes) => {
                let size = draw_size(sizes, stream);
                guided.draw(&(size..=size), stream, work)
            }
        }
    }
}

fn draw_size(sizes: &RangeInclusive<usize>, stream: &mut Stream) -> usize {
    let offset = stream.rank_below(&(BigUint::from(sizes.end() - sizes.start()) + 1u8));
    sizes.start() + offset.to_usize().unwrap_or_default()
}

/// What a batch of samples holds in memory, besides any tables.
pub(crate) struct Batch {
    pub number: usize,
    pub greatest_size: usize,
    pub roots: usize,
    /// What each thread takes besides its bytes for each node.
    pub fixed: f64,
}

impl Batch {
    pub fn results(&self) -> f64 {
        let fixed = 4 * (size_of::<Diagram>() + self.roots);
        let each = self.greatest_size as f64 * size_of::<Node>() as f64 + fixed as f64;
        self.number.max(1) as f64 * each
    }

    /// For each thread.
    pub fn scratch(&self) -> f64 {
        self.greatest_size as f64 * SCRATCH_PER_NODE + self.fixed
    }

    /// For a sampler without tables, which takes `shared` bytes. Refuses the batch unless it fits,
    /// and gives the threads that can make it, and the bytes of the whole job.
    pub fn threads(&self, shared: f64, limits: Limits) -> Result<(usize, f64)> {
        let left = limits.beside(BASE_BYTES + shared + self.results());
        match (self.number.max(1), self.greatest_size) {
            (_, 0) => left.check("the guide", self.scratch())?,
            (number, size) => left.check(
                format_args!("drawing {} of up to {size} nodes", plural(number, "sample")),
                self.scratch(),
            )?,
        }
        let threads = left.threads_with(self.scratch()).min(self.number.max(1));
        Ok((threads, left.reserved - limits.reserved + threads as f64 * self.scratch()))
    }
}
