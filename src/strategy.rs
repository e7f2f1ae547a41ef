//! A `proptest` strategy for diagrams (feature `proptest`).
//!
//! ```
//! use bddsmith::{Class, Context, strategy::diagrams};
//! use proptest::prelude::*;
//!
//! proptest!(|(diagram in diagrams(Context::new(Class::new(6))?, 2..=20)?)| {
//!     prop_assert_eq!(diagram.truth_table()?.compact(diagram.kind())?, diagram);
//! });
//! # Ok::<(), bddsmith::Error>(())
//! ```

use std::ops::RangeInclusive;
use std::sync::Arc;

use num_bigint::BigUint;
use proptest::arbitrary::any;
use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;

use crate::support::stream::Stream;
use crate::{Context, Diagram, Result};

/// Shrinking tries so many diagrams of each smaller size: all of them, or an even spread.
const TRIES_PER_SIZE: u32 = 64;

/// Past the ranked sizes, shrinking tries so many diagrams of a size, and then one that is larger by this part.
const TRIES_PER_SAMPLED_SIZE: u32 = 2;
const SAMPLED_SIZES_APART: usize = 4;

/// Draws a size evenly, then a uniform diagram of it. It shrinks to fewer nodes, then a lower rank.
/// Sizes past the context's limits are refused here. Unless its method is exact, sizes past the quick tables are
/// sampled, and shrink only by their size.
pub fn diagrams(
    context: impl Into<Arc<Context>>,
    sizes: RangeInclusive<usize>,
) -> Result<impl Strategy<Value = Diagram> + Clone> {
    let context = context.into();
    let sizes = context.sizes_within(sizes)?;
    let ranked = context.ranked_sizes(sizes.clone())?;
    if !ranked.is_empty() {
        context.prepare(ranked.clone())?;
    }
    Ok(Diagrams { context, sizes, ranked })
}

#[derive(Clone, Debug)]
struct Diagrams {
    context: Arc<Context>,
    sizes: RangeInclusive<usize>,
    ranked: RangeInclusive<usize>,
}

impl Diagrams {
    /// Of its ranks, or of its seeds.
    fn count(&self, size: usize) -> Result<BigUint> {
        if self.ranked.contains(&size) { self.context.count(size) } else { Ok(u64::MAX.into()) }
    }

    fn case(&self, size: usize, rank: BigUint) -> Result<Case> {
        let diagram = match self.ranked.contains(&size) {
            true => self.context.unrank(size, &rank)?,
            false => self.context.sample(size, u64::try_from(&rank).unwrap_or_default(), 0)?,
        };
        Ok(Case { diagram, rank })
    }
}

impl Strategy for Diagrams {
    type Tree = Shrinker;
    type Value = Diagram;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let mut stream = Stream::new(any::<u64>().new_tree(runner)?.current(), 0);
        let size = self.sizes.start() + stream.below(self.sizes.clone().count() as u64) as usize;
        let failing = self.count(size).and_then(|count| self.case(size, stream.rank_below(&count)));
        let search = Search::Sizes { size: *self.sizes.start(), tried: 0 };
        Ok(Shrinker {
            all: self.clone(),
            failing: failing.map_err(|error| error.to_string())?,
            trial: None,
            search,
        })
    }
}

struct Case {
    rank: BigUint,
    diagram: Diagram,
}

struct Shrinker {
    all: Diagrams,
    /// The smallest case known to fail.
    failing: Case,
    trial: Option<Case>,
    search: Search,
}

enum Search {
    /// From the least size up, so that the first failure is a smallest.
    Sizes { size: usize, tried: u32 },
    /// The lowest ranks one by one, and then by halving. Those under `from` count as passing.
    Ranks { from: BigUint },
}

impl Shrinker {
    fn next_trial(&mut self) -> Option<Case> {
        match &mut self.search {
            Search::Sizes { size, .. } if *size >= self.failing.diagram.size() => {
                self.search = Search::Ranks { from: BigUint::ZERO };
                self.next_trial()
            }
            Search::Sizes { size, tried } => {
                let (most, step) = match self.all.ranked.contains(size) {
                    true => (TRIES_PER_SIZE, 1),
                    false => (TRIES_PER_SAMPLED_SIZE, size.div_ceil(SAMPLED_SIZES_APART)),
                };
                let count = self.all.count(*size).ok()?;
                let tries = u32::try_from(&count).map_or(most, |count| count.min(most));
                let case = self.all.case(*size, count * *tried / tries).ok();
                (*size, *tried) = if *tried + 1 < tries { (*size, *tried + 1) } else { (*size + step, 0) };
                case
            }
            Search::Ranks { from }
                if *from < self.failing.rank && self.all.ranked.contains(&self.failing.diagram.size()) =>
            {
                let rank = if *from < TRIES_PER_SIZE.into() {
                    from.clone()
                } else {
                    (&*from + &self.failing.rank) / 2u8
                };
                self.all.case(self.failing.diagram.size(), rank).ok()
            }
            Search::Ranks { .. } => None,
        }
    }
}

impl ValueTree for Shrinker {
    type Value = Diagram;

    fn current(&self) -> Diagram {
        self.trial.as_ref().unwrap_or(&self.failing).diagram.clone()
    }

    /// The current case failed.
    fn simplify(&mut self) -> bool {
        if let Some(trial) = self.trial.take() {
            self.failing = trial;
        }
        self.trial = self.next_trial();
        self.trial.is_some()
    }

    /// The current case passed. After the last trial it goes back to the failing case.
    fn complicate(&mut self) -> bool {
        let Some(passed) = self.trial.take() else { return false };
        if let Search::Ranks { from } = &mut self.search {
            *from = passed.rank + 1u8;
        }
        self.trial = self.next_trial();
        true
    }
}
