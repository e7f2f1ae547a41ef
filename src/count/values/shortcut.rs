//! A narrow level below a wide one, straight from the values of the rows, so that no differences are needed
//! between the two. With `u` marking nodes, a level without rules gives
//!
//! ```text
//! P'(X) = sum over i of  C(N(X), i) * u^i * (1 - u)^(N(X) - i) * P(X + i)
//! ```

use bytemuck::Zeroable;

use super::words::Words;
use crate::count::plan::{Goal, Plan};

/// With fewer pairs of children there is little to save.
const LEAST_PAIRS: usize = 50;

/// Whether a level can be made so from the values at 0 to the widest frontier above it.
pub fn suits(plan: &Plan, goal: Goal, level: usize) -> bool {
    let Some(allowed) = plan.level_nodes.get(level) else { return false };
    let widest = plan.boundaries[level + 1].widest();
    let pairs = plan.kind.pairs(widest) as usize;
    // The level above must give values, so it cannot be made in this way too.
    goal == Goal::Counts
        && plan.kind.skips_levels()
        && level > 0
        && *allowed.start() == 0
        && (LEAST_PAIRS..=*allowed.end()).contains(&pairs)
        && widest + pairs <= plan.boundaries[level].widest()
        && !suits(plan, goal, level - 1)
}

/// Horner's scheme in `1 - u`. `values` has those of all the rows at `X`, then at `X + 1` and so on, and there
/// is a binomial for each of these. `out` gets the value of each row, and is longer by `N(X)`.
#[inline(always)]
pub fn level_at<W: Words>(words: W, values: &[W::Word], binomials: &[W::Factor], out: &mut [W::Word]) {
    let rows = out.len() + 1 - binomials.len();
    out.fill(W::Word::zeroed());
    for (nodes, (values, &binomial)) in values.chunks(rows).zip(binomials).enumerate() {
        let (mut before, (first, rest)) = (W::Word::zeroed(), out.split_at_mut(nodes));
        for sum in first {
            (before, *sum) = (*sum, words.subtract(*sum, before));
        }
        for (sum, &value) in rest.iter_mut().zip(values) {
            (before, *sum) = (*sum, words.add(words.subtract(*sum, before), words.multiply(value, binomial)));
        }
    }
}
