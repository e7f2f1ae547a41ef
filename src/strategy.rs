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

use proptest::arbitrary::any;
use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;

use crate::shrink::Shrinker;
use crate::support::work::Work;
use crate::{Context, Diagram, Result, Sizes};

/// Draws a size evenly, then a uniform diagram of it. It shrinks as [`Context::shrink`] does, within the sizes.
/// Sizes past the context's limits are refused here.
pub fn diagrams(
    context: impl Into<Arc<Context>>,
    sizes: RangeInclusive<usize>,
) -> Result<impl Strategy<Value = Diagram> + Clone> {
    let context = context.into();
    let sizes = context.sizes_within(sizes)?;
    context.sample_batch(Sizes::Evenly(sizes.clone()), 0, 0..0)?;
    Ok(Diagrams { context, sizes })
}

#[derive(Clone, Debug)]
struct Diagrams {
    context: Arc<Context>,
    sizes: RangeInclusive<usize>,
}

impl Strategy for Diagrams {
    type Tree = Tree;
    type Value = Diagram;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let seed = any::<u64>().new_tree(runner)?.current();
        let shrinker =
            self.context.sample(Sizes::Evenly(self.sizes.clone()), seed, 0).and_then(Shrinker::new);
        Ok(Tree {
            all: self.clone(),
            shrinker: shrinker.map_err(|error| error.to_string())?,
            candidate: None,
        })
    }
}

struct Tree {
    all: Diagrams,
    shrinker: Shrinker,
    candidate: Option<Diagram>,
}

impl Tree {
    /// `proptest` has no place for an error here, so a lack of memory ends the shrinking.
    fn offer(&mut self) {
        let Diagrams { context, sizes } = &self.all;
        let admits = |found: &Diagram| Ok(sizes.contains(&found.size()) && context.has(found)?);
        self.candidate = self.shrinker.next(&admits, &Work::new(1, None)).ok().flatten();
    }
}

impl ValueTree for Tree {
    type Value = Diagram;

    fn current(&self) -> Diagram {
        self.candidate.as_ref().unwrap_or(self.shrinker.best()).clone()
    }

    /// The current diagram failed.
    fn simplify(&mut self) -> bool {
        if self.candidate.take().is_none_or(|failing| self.shrinker.accept(failing).is_ok()) {
            self.offer();
        }
        self.candidate.is_some()
    }

    /// The current diagram passed. After the last candidate it goes back to the one that failed.
    fn complicate(&mut self) -> bool {
        self.candidate.is_some() && {
            self.offer();
            true
        }
    }
}
