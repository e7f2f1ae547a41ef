//! An upper bound on the length of a count, which says how many primes it needs.

use std::f64::consts::LOG2_E;
use std::ops::RangeInclusive;

use libm::{exp2, lgamma, log2};

use crate::diagram::{Ends, Kind};

/// For diagrams of at most `nodes` decision nodes.
pub fn count_bits(ends: Ends, level_nodes: &[RangeInclusive<usize>], nodes: usize) -> f64 {
    let (vars, nodes) = (level_nodes.len() as f64, nodes as f64);
    let (roots, terminals) = (ends.roots as f64, ends.terminals.max(2) as f64);
    let of_qdd = if ends.kind.skips_levels() { f64::INFINITY } else { by_extra_nodes(vars, nodes) };
    let of_nodes =
        by_nodes(ends.kind, vars, nodes, terminals).min(by_levels(ends, level_nodes, nodes)).min(of_qdd);
    // A single root is the top node.
    let of_roots =
        if ends.roots > 1 { roots * log2(ends.kind.signs() as f64 * (nodes + terminals)) } else { 0.0 };
    (of_nodes + of_roots).min(roots * exp2(vars) * log2(terminals)) + 1.0
}

/// Number the `n` nodes of a diagram in any of `n!` ways. Each has one of `k` variables, and the
/// `j`-th from the bottom one of at most `signs * (j + terminals - 1)^2` pairs of children.
fn by_nodes(kind: Kind, vars: f64, nodes: f64, terminals: f64) -> f64 {
    let children = 2.0 * (lgamma(nodes + terminals) - lgamma(terminals)) - lgamma(nodes + 1.0);
    nodes * log2(kind.signs() as f64 * vars.max(1.0)) + children * LOG2_E + 1.0
}

/// Each level is a set of the nodes that the levels below it make possible.
fn by_levels(Ends { kind, terminals, .. }: Ends, level_nodes: &[RangeInclusive<usize>], nodes: f64) -> f64 {
    let (mut below, mut bits) = (terminals as f64, 1.0);
    for level in level_nodes.iter().rev() {
        let (least, most) = (*level.start() as f64, *level.end() as f64);
        let pairs = (kind.pairs(below as usize) as f64).max(most);
        bits += log2(most - least + 1.0) + log_binomial(pairs, (pairs / 2.0).floor().clamp(least, most));
        below = if kind.skips_levels() { (below + most).min(nodes + terminals.max(2) as f64) } else { most };
    }
    bits
}

/// A qdd has one node on each level, and `m` more. A level over a single node has no choice, so at
/// most `2m` nodes and the last level choose their children.
fn by_extra_nodes(vars: f64, nodes: f64) -> f64 {
    let extra = nodes - vars;
    log_binomial(nodes, extra) + 4.0 * extra * log2(extra + 1.0) + 4.0
}

/// At least `log2 C(n, k)`. A difference of `lgamma`s would lose all its digits for a large `n`.
fn log_binomial(n: f64, k: f64) -> f64 {
    let k = k.min(n - k);
    if k <= 0.0 { 0.0 } else { (k * log2(n - (k - 1.0) / 2.0) - lgamma(k + 1.0) * LOG2_E).min(n) }
}
