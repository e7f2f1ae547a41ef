//! Read-once functions: those with a formula of AND, OR and NOT in which no variable stands twice.
//!
//! Each is one [`Formula`](formula::Formula): a set of variables, a tree on them, a gate for the root and a sign for each
//! variable. The profile of its diagram depends on the set and the tree alone. So a count walks all trees, and a sampler
//! rejects trees without building a diagram. `docs/read-once.md` has the method.

mod census;
mod formula;
mod recognition;
mod rejection;
mod tree;

pub use census::{Index, counts, counts_cost};
pub(crate) use formula::{BYTES_PER_NODE, Formula};
pub use recognition::formula_of;
pub use rejection::{Forest, Rejection};

use crate::class::Levels;
use crate::diagram::{Ends, Kind};
use crate::support::error::{Result, refuse};

/// A set of variables is one number. On so many, nearly every diagram is past the limit on sizes.
const MOST_VARS: usize = u128::BITS as usize;

/// Refuses what read-once functions cannot be, and bounds their levels.
///
/// A cofactor that is not constant is known from the variables that are left in it. So a level has at most one node for
/// each set of the variables below it.
pub fn narrowed(levels: &Levels) -> Result<Levels> {
    let vars = levels.vars();
    if ![Ends::of(Kind::Bdd), Ends::of(Kind::Bcdd)].contains(&levels.ends) {
        refuse!(
            InvalidArgument,
            "read-once functions come as a bdd or a bcdd with one root, since only there does the size follow from the \
             formula's tree; this is {}",
            levels.ends.with_article()
        );
    }
    if vars > MOST_VARS {
        refuse!(
            Limit,
            "read-once functions have at most {MOST_VARS} variables, not {vars}: their diagrams grow too large"
        );
    }
    let most = |var: usize| 1usize.checked_shl((vars - 1 - var) as u32).unwrap_or(usize::MAX);
    if let Some(var) = (0..vars).find(|&var| levels.least[var] > most(var)) {
        let (most, least) = (most(var), levels.least[var]);
        refuse!(
            EmptyClass,
            "no such diagram: a read-once function has at most {most} nodes on level {var}, not {least}"
        );
    }
    levels.narrowed(|var| 0..=most(var))
}

/// The variables of a set, ascending.
fn members(mut set: u128) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let least = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(least)
    })
}

/// The variables whose levels must have a node, and those whose levels may.
fn needed_and_allowed(levels: &Levels) -> (u128, u128) {
    let with_nodes =
        |bounds: &[usize]| (0..).zip(bounds).map(|(var, &nodes)| u128::from(nodes > 0) << var).sum();
    (with_nodes(&levels.least), with_nodes(&levels.most))
}

/// Whether the levels of the variables in `support` may have these numbers of nodes.
fn obeys(levels: &Levels, support: u128, profile: &[usize]) -> bool {
    members(support).zip(profile).all(|(var, nodes)| (levels.least[var]..=levels.most[var]).contains(nodes))
}
