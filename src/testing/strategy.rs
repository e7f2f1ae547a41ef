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

/// Draws a size evenly, then a uniform diagram of it. It shrinks to fewer nodes, then a lower rank.
/// Sizes past the context's limits are refused here.
pub fn diagrams(
    context: impl Into<Arc<Context>>,
    sizes: RangeInclusive<usize>,
) -> Result<impl Strategy<Value = Diagram> + Clone> {
    let context = context.into();
    Ok(Diagrams { sizes: context.prepare(sizes)?, context })
}

#[derive(Clone, Debug)]
struct Diagrams {
    context: Arc<Context>,
    sizes: RangeInclusive<usize>,
}

impl Strategy for Diagrams {
    type Tree = Shrinker;
    type Value = Diagram;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let mut stream = Stream::new(any::<u64>().new_tree(runner)?.current(), 0);
        let size = self.sizes.start() + stream.below(self.sizes.clone().count() as u64) as usize;
        let draw = |stream: &mut Stream| {
            Case::new(&self.context, size, stream.rank_below(&self.context.count(size)?))
        };
        let failing = draw(&mut stream).map_err(|error| error.to_string())?;
        let search = Search::Sizes { size: *self.sizes.start(), tried: 0 };
        Ok(Shrinker { context: self.context.clone(), failing, trial: None, search })
    }
}

struct Case {
    rank: BigUint,
    diagram: Diagram,
}

impl Case {
    fn new(context: &Context, size: usize, rank: BigUint) -> Result<Self> {
        Ok(Self { diagram: context.unrank(size, &rank)?, rank })
    }
}

struct Shrinker {
    context: Arc<Context>,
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
                let count = self.context.count(*size).ok()?;
                let tries = u32::try_from(&count).map_or(TRIES_PER_SIZE, |count| count.min(TRIES_PER_SIZE));
                let case = Case::new(&self.context, *size, count * *tried / tries).ok();
                (*size, *tried) = if *tried + 1 < tries { (*size, *tried + 1) } else { (*size + 1, 0) };
                case
            }
            Search::Ranks { from } if *from < self.failing.rank => {
                let rank = if *from < TRIES_PER_SIZE.into() {
                    from.clone()
                } else {
                    (&*from + &self.failing.rank) / 2u8
                };
                Case::new(&self.context, self.failing.diagram.size(), rank).ok()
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
