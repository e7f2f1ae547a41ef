//! The qdds of one size, summed over every profile. It shares no formula and no bound with the guide.

use std::ops::RangeInclusive;

use crate::guide::State;

const NONE: f64 = f64::NEG_INFINITY;

fn add(sum: &mut f64, term: f64) {
    let (greater, lesser) = (sum.max(term), sum.min(term));
    *sum = if lesser > greater - 40.0 { greater + (lesser - greater).exp().ln_1p() } else { greater };
}

/// Row `n` has the logarithms of the ways in which `n` different nodes reach each number of children.
fn wirings(most_nodes: usize) -> Vec<Vec<f64>> {
    let mut rows = vec![vec![0.0]];
    for wired in 0..most_nodes {
        let mut next = vec![NONE; 2 * wired + 3];
        for (found, ways) in rows[wired].iter().enumerate() {
            let choices = [(found * found).saturating_sub(wired), 2 * found + 1, 1];
            (0..3).for_each(|new| add(&mut next[found + new], ways + (choices[new] as f64).ln()));
        }
        rows.push(next);
    }
    rows
}

/// The logarithms of the ways in which the roots reach each number of nodes, up to `most`.
fn partitions(roots: usize, most: usize) -> Vec<f64> {
    let mut ways = vec![NONE; most + 1];
    ways[0] = 0.0;
    for _ in 0..roots {
        for width in (1..=most).rev() {
            let fewer = ways[width - 1];
            ways[width] += (width as f64).ln();
            add(&mut ways[width], fewer);
        }
        ways[0] = NONE;
    }
    ways
}

/// A logarithm for each width, and each number of nodes to come.
type Layer = Vec<Vec<f64>>;

pub struct PlainSum {
    pub log_count: f64,
    /// For each level, the ways to get to its states, and to finish from them.
    above: Vec<Layer>,
    below: Vec<Layer>,
}

impl PlainSum {
    /// With a rule for each level.
    pub fn new(rules: &[RangeInclusive<usize>], roots: usize, size: usize) -> Self {
        let (total, vars) = (size - 2, rules.len());
        let wirings = wirings(total);
        let mut above = vec![vec![vec![NONE; total + 1]; total + 3]; vars + 1];
        let mut below = above.clone();
        (0..).zip(partitions(roots, total)).for_each(|(width, ways)| above[0][width][total] = ways);
        (1..=2).for_each(|terminals| below[vars][terminals][0] = 2f64.ln());
        let states = |level: usize| {
            let widest = roots.saturating_mul(1 << level.min(20)).min(total);
            let widths = (1..=widest).filter(move |width| rules[level].contains(width));
            widths.flat_map(|width| (width..=total).map(move |nodes| (width, nodes)))
        };
        let next_widths = |width: usize, left: usize| wirings[width].iter().enumerate().take(left + 3);
        for level in (0..vars).rev() {
            for (width, nodes) in states(level) {
                let terms = next_widths(width, nodes - width)
                    .map(|(next, wired)| wired + below[level + 1][next][nodes - width]);
                let peak = terms.clone().fold(NONE, f64::max);
                let shares = terms.filter(|&term| term > peak - 40.0).map(|term| (term - peak).exp());
                below[level][width][nodes] = peak + shares.sum::<f64>().ln();
            }
        }
        let mut log_count = NONE;
        (1..=total).for_each(|width| add(&mut log_count, above[0][width][total] + below[0][width][total]));
        for level in 0..vars {
            for (width, nodes) in states(level) {
                let ways = above[level][width][nodes];
                // Such states together weigh far less than any tolerance.
                if ways + below[level][width][nodes] < log_count - 60.0 {
                    continue;
                }
                for (next, wired) in next_widths(width, nodes - width) {
                    add(&mut above[level + 1][next][nodes - width], ways + wired);
                }
            }
        }
        Self { log_count, above, below }
    }

    /// The share of the diagrams that pass a boundary at a state of some sort.
    pub fn share(&self, boundary: usize, is_of_sort: impl Fn(State) -> bool) -> f64 {
        let mut sum = 0.0;
        for (width, (above, below)) in (0..).zip(self.above[boundary].iter().zip(&self.below[boundary])) {
            for (nodes, (above, below)) in (0..).zip(above.iter().zip(below)) {
                if above + below > NONE && is_of_sort(State { nodes, width }) {
                    sum += (above + below - self.log_count).exp();
                }
            }
        }
        sum
    }
}
