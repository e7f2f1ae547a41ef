//! A context's work on read-once functions.

use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::Options;
use crate::class::Levels;
use crate::count::{BASE_BYTES, Counts};
use crate::diagram::{Diagram, Node, check_size};
use crate::read_once::{self, BYTES_PER_NODE, Forest, Formula, Index, Rejection};
use crate::sample::Sizes;
use crate::support::error::{Result, error, refuse};
use crate::support::memory::{collected, get_or_make};
use crate::support::stream::Stream;
use crate::support::work::Work;

/// Up to here a sample comes from the index, which is then quick to build and knows the sizes without a diagram.
/// Samples depend on this number.
const MOST_VARS_FOR_INDEXED_SAMPLES: usize = 8;

#[derive(Default)]
pub struct Tables {
    counts: OnceLock<Counts>,
    index: OnceLock<Arc<Index>>,
    forest: OnceLock<Forest>,
}

#[derive(Clone, Copy)]
pub struct ReadOnce<'a> {
    pub levels: &'a Levels,
    pub options: &'a Options,
    pub tables: &'a Tables,
}

impl<'a> ReadOnce<'a> {
    /// Of all sizes of the levels.
    pub fn counts(self) -> Result<&'a Counts> {
        get_or_make(&self.tables.counts, || match self.tables.index.get() {
            Some(index) => index.counts(self.levels.sizes()),
            None => read_once::counts(self.levels, self.options.limits(), &self.options.work()),
        })
    }

    fn index(self) -> Result<&'a Arc<Index>> {
        get_or_make(&self.tables.index, || {
            Index::new(self.levels, self.options.limits(), &self.options.work()).map(Arc::new)
        })
    }

    /// The sizes that have diagrams, unless there are none.
    fn filled_sizes(self, asked: RangeInclusive<usize>) -> Result<Vec<usize>> {
        let (sizes, index) = (self.levels.sizes_within(asked)?, self.index()?);
        let filled = collected(sizes.clone().filter(|&size| index.count(size) > 0))?;
        if filled.is_empty() {
            let ((from, to), class) = (sizes.into_inner(), &self.levels.class);
            let sizes = if from == to { from.to_string() } else { format!("{from} to {to}") };
            refuse!(EmptyClass, "no diagram of size {sizes} is in the class {class}");
        }
        Ok(filled)
    }

    pub fn formula_of(self, diagram: &Diagram) -> Result<Formula> {
        read_once::formula_of(diagram, &self.options.work())?.ok_or_else(|| {
            error!(NotInClass, "the diagram is outside the class: its function is not read-once")
        })
    }

    pub fn rank(self, diagram: &Diagram) -> Result<BigUint> {
        let rank = self.index()?.rank(diagram.size(), &self.formula_of(diagram)?);
        rank.map(BigUint::from)
            .ok_or_else(|| error!(Internal, "a read-once function of the class has no rank"))
    }

    /// From a rank on, which must be less than the count unless the listing `may_be_empty`.
    pub fn listing(self, size: usize, rank: &BigUint, may_be_empty: bool) -> Result<Listing> {
        self.filled_sizes(size..=size)?;
        let (index, count) = (self.index()?.clone(), self.index()?.count(size));
        let Some(next) = rank.to_u64().filter(|&rank| rank < count + u64::from(may_be_empty)) else {
            refuse!(RankTooLarge, "rank {rank} is too large: size {size} has {count} diagrams")
        };
        let diagram = self.diagram(&index.unrank(size, next % count)?, size, &Work::new(1, None))?;
        Ok(Listing { index, next, diagram })
    }

    fn diagram(self, formula: &Formula, size: usize, work: &Work) -> Result<Diagram> {
        Ok(formula
            .diagram(self.levels.kind, self.levels.vars(), size, work)?
            .labelled(&self.levels.class.labels))
    }

    pub fn samples(self, sizes: Sizes, seed: u64, first: u64, number: usize) -> Result<Vec<Diagram>> {
        let (asked, evenly) = sizes.into_parts();
        let (limits, work) = (self.options.limits(), self.options.work());
        if self.levels.vars() <= MOST_VARS_FOR_INDEXED_SAMPLES {
            let (sizes, index) = (self.filled_sizes(asked)?, self.index()?);
            return self.batch(seed, first, number, &work, |stream| {
                let (size, rank) = draw_rank(index, &sizes, evenly, stream);
                work.advance(Rejection::PROGRESS)?;
                Ok((index.unrank(size, rank)?, size))
            });
        }
        let sizes = self.levels.sizes_within(asked)?;
        check_size(*if evenly { sizes.end() } else { sizes.start() })?;
        let forest = get_or_make(&self.tables.forest, || Forest::new(self.levels.vars()))?;
        if evenly {
            return self.batch(seed, first, number, &work, |stream| {
                let size = sizes.start() + stream.below((sizes.end() - sizes.start()) as u64 + 1) as usize;
                Rejection::new(self.levels, forest, size..=size)?.draw(stream, limits, &work)
            });
        }
        let rejection = Rejection::new(self.levels, forest, sizes)?;
        self.batch(seed, first, number, &work, |stream| rejection.draw(stream, limits, &work))
    }

    /// The sizes are not known beforehand, so each diagram is held to the memory limit just before it is built.
    fn batch(
        self,
        seed: u64,
        first: u64,
        number: usize,
        work: &Work,
        draw: impl Fn(&mut Stream) -> Result<(Formula, usize)> + Sync,
    ) -> Result<Vec<Diagram>> {
        let limits =
            self.options.limits().beside(BASE_BYTES + number as f64 * 4.0 * size_of::<Diagram>() as f64);
        limits.check(format_args!("drawing {number} samples"), 0.0)?;
        work.begin(Rejection::PROGRESS.saturating_mul(number as u64));
        let held = AtomicUsize::new(0);
        work.map_with(
            work.threads(),
            number,
            || Ok(()),
            |(), offset| {
                let (formula, size) = draw(&mut Stream::new(seed, first + offset as u64))?;
                let (kept, passing) = (size * size_of::<Node>(), (size as f64 * BYTES_PER_NODE) as usize);
                let bytes = held.fetch_add(kept + passing, Relaxed) + kept + passing;
                limits.check(
                    format_args!("a sample of {size} nodes, beside the others of its batch,"),
                    bytes as f64,
                )?;
                self.diagram(&formula, size, work).inspect(|_| _ = held.fetch_sub(passing, Relaxed))
            },
        )
    }
}

fn draw_rank(index: &Index, sizes: &[usize], evenly: bool, stream: &mut Stream) -> (usize, u64) {
    let sizes = if evenly { &sizes[stream.below(sizes.len() as u64) as usize..][..1] } else { sizes };
    let (mut place, mut rank) = (0, stream.below(sizes.iter().map(|&size| index.count(size)).sum()));
    while let Some(rest) = rank.checked_sub(index.count(sizes[place])) {
        (place, rank) = (place + 1, rest);
    }
    (sizes[place], rank)
}

pub struct Listing {
    index: Arc<Index>,
    pub next: u64,
    /// The last diagram, or at first the next.
    pub diagram: Diagram,
}

impl Listing {
    pub fn advance(&mut self) -> Result<Option<&Diagram>> {
        let Diagram { kind, vars, labels, .. } = &self.diagram;
        let size = self.diagram.size();
        if self.next == self.index.count(size) {
            return Ok(None);
        }
        let found =
            self.index.unrank(size, self.next)?.diagram(*kind, *vars as usize, size, &Work::current())?;
        (self.diagram, self.next) = (found.labelled(labels), self.next + 1);
        Ok(Some(&self.diagram))
    }
}
