//! Sampling. Sample `i` of a seed is made from stream `i` alone.

pub(crate) mod mcmc;
mod stream;

use std::ops::{RangeFull, RangeInclusive};
use std::sync::Arc;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

pub(crate) use stream::Stream;
pub use stream::random_seed;

use crate::class::Levels;
use crate::diagram::{Diagram, Kind, Node, TruthTable};
use crate::error::{Result, plural, refuse};
use crate::memory::{filled, in_words};
use crate::options::Options;
use crate::rank::Tables;
use crate::work::Work;

/// Which sizes a sample may have. A number, a range `a..=b` and `..` convert into it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sizes {
    /// Uniform among all diagrams of these sizes, so that the commonest sizes prevail.
    Within(RangeInclusive<usize>),
    /// First a size, evenly from those that have diagrams; then uniform within it.
    Evenly(RangeInclusive<usize>),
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
    TruthTable(Kind, u32),
    Within(Arc<Tables>, RangeInclusive<usize>),
    Evenly(Arc<Tables>, RangeInclusive<usize>),
    Mcmc(mcmc::Sampler<'a>, RangeInclusive<usize>),
}

impl Sampler<'_> {
    pub fn draw(&self, seed: u64, index: u64, work: &Work) -> Result<Diagram> {
        let stream = &mut Stream::new(seed, index);
        match self {
            &Self::TruthTable(kind, vars) => {
                let mut bytes = filled(0, TruthTable::bytes_for(vars)?)?;
                stream.fill(&mut bytes);
                TruthTable::new(vars, bytes)?.compact_within(kind, work)
            }
            Self::Within(tables, sizes) => {
                let mut rank = stream.rank_below(&sizes.clone().map(|size| tables.count(size)).sum());
                let mut size = *sizes.start();
                while rank >= *tables.count(size) {
                    rank -= tables.count(size);
                    size += 1;
                }
                tables.unrank(size, rank, work)
            }
            Self::Evenly(tables, sizes) => {
                let size = draw_size(sizes, stream);
                tables.unrank(size, stream.rank_below(tables.count(size)), work)
            }
            Self::Mcmc(sampler, sizes) => sampler.draw(draw_size(sizes, stream), stream, work),
        }
    }

    /// Refuses a batch that does not fit in memory. Otherwise says how many threads can make it.
    pub fn check_batch(&self, number: usize, levels: &Levels, options: &Options) -> Result<usize> {
        let (greatest, most_threads) = match self {
            Self::TruthTable(..) => (*levels.sizes().end(), usize::MAX),
            Self::Within(tables, sizes) | Self::Evenly(tables, sizes) => (*sizes.end(), tables.threads()),
            Self::Mcmc(_, sizes) => (*sizes.end(), usize::MAX),
        };
        let results = number as f64 * (greatest * size_of::<Node>() + 2 * size_of::<Diagram>()) as f64;
        let (each_thread, limit) = (greatest as f64 * mcmc::BYTES_PER_NODE, options.memory_limit as f64);
        if results + each_thread > limit {
            let (samples, needs, limit) =
                (plural(number, "sample"), in_words(results + each_thread), in_words(limit));
            refuse!(
                Limit,
                "a batch of {samples} needs about {needs}, past the memory limit of {limit}, which you can raise"
            );
        }
        Ok(options.thread_count().min(most_threads).min(((limit - results) / each_thread) as usize))
    }
}

fn draw_size(sizes: &RangeInclusive<usize>, stream: &mut Stream) -> usize {
    let offset = stream.rank_below(&(BigUint::from(sizes.end() - sizes.start()) + 1u8));
    sizes.start() + offset.to_usize().unwrap_or_default()
}
