//! A shape, its weight, and changes to it that can be taken back.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::class::Levels;
use crate::guide::falling::log_falling;
use crate::guide::wirings::Growth;
use crate::support::error::Result;
use crate::support::search::first_where;

/// Levels under this width come up again and again, so their weights are remembered.
const REMEMBERED_WIDTH: usize = 400;
const REMEMBERED_LEVELS: usize = 14_000;

#[derive(Clone, Debug, PartialEq)]
pub struct Shape {
    /// For each level.
    pub nodes: Vec<usize>,
    /// For each boundary.
    pub widths: Vec<usize>,
}

impl Shape {
    /// A shape whose profile follows `weights`, and whose frontiers lie the fraction `fullness` of
    /// the way from the narrowest that can be to the widest.
    pub fn like(levels: &Levels, size: usize, weights: &[u64], fullness: f64) -> Result<Self> {
        let (kind, vars, nodes) = (levels.kind, levels.vars(), levels.profile_like(size, weights)?);
        let fewest_children =
            |level: usize| first_where(1..nodes[level] + 2, |x| kind.pairs(x) >= nodes[level] as u64);
        // The widths from which the levels below can be finished.
        let mut open = vec![(1, kind.terminals()); vars + 1];
        for level in (0..vars).rev() {
            open[level + 1].0 = open[level + 1].0.max(fewest_children(level));
            let (least, most) = open[level + 1];
            open[level] = (
                least.saturating_sub(nodes[level]).max(nodes[level]).max(1),
                levels.children_after(most, nodes[level]),
            );
        }
        let mut widths = vec![1usize];
        for (level, &here) in nodes.iter().enumerate() {
            let (least, most) =
                (open[level + 1].0.max(widths[level] - here), open[level + 1].1.min(widths[level] + here));
            widths.push(least + ((most - least) as f64 * fullness) as usize);
        }
        Ok(Self { nodes, widths })
    }
}

/// A shape that knows the log weight of each level.
#[derive(Clone)]
pub struct Weighed<'a> {
    pub levels: &'a Levels,
    pub shape: Shape,
    /// Equal to `shape`, but for a change that is being tried. It may be nonsense, wrapped below 0.
    pub trial: Shape,
    weights: Vec<f64>,
    trial_weights: Vec<f64>,
    remembered: FxHashMap<u32, f64>,
}

impl<'a> Weighed<'a> {
    pub fn new(levels: &'a Levels, shape: Shape) -> Self {
        let weights = vec![0.0; levels.vars()];
        let remembered = FxHashMap::default();
        let mut weighed =
            Self { levels, trial: shape.clone(), shape, trial_weights: weights.clone(), weights, remembered };
        weighed.weights = (0..levels.vars()).map(|level| weighed.trial_weight(level)).collect();
        weighed
    }

    pub fn log_weight(&self) -> f64 {
        self.weights.iter().sum()
    }

    /// Keeps the trial, which differs only within `changed`, if it is a shape of the class and
    /// `accept` takes its gain in log weight. Otherwise undoes it.
    pub fn settle(&mut self, changed: Range<usize>, accept: impl FnOnce(f64) -> bool) -> bool {
        let kept =
            changed.clone().all(|level| self.trial_allows(level)) && accept(self.trial_gain(changed.clone()));
        let (from, to) = if kept { (&self.trial, &mut self.shape) } else { (&self.shape, &mut self.trial) };
        to.nodes[changed.clone()].copy_from_slice(&from.nodes[changed.clone()]);
        to.widths[changed.start..=changed.end].copy_from_slice(&from.widths[changed.start..=changed.end]);
        if kept {
            self.weights[changed.clone()].copy_from_slice(&self.trial_weights[changed]);
        }
        kept
    }

    fn trial_allows(&self, level: usize) -> bool {
        let (levels, nodes) = (self.levels, self.trial.nodes[level]);
        let (above, below) = (self.trial.widths[level], self.trial.widths[level + 1]);
        (levels.least[level]..=levels.most[level].min(above)).contains(&nodes)
            && (1..=crate::MAX_SIZE).contains(&above)
            && (levels.kind.skips_levels() || nodes == above)
            && levels.kind.can_wire(above - nodes, nodes, below)
    }

    fn trial_gain(&mut self, changed: Range<usize>) -> f64 {
        let of =
            |shape: &Shape, level: usize| (shape.nodes[level], shape.widths[level], shape.widths[level + 1]);
        let gain = |level| {
            let is_same = of(&self.shape, level) == of(&self.trial, level);
            self.trial_weights[level] = if is_same { self.weights[level] } else { self.trial_weight(level) };
            self.trial_weights[level] - self.weights[level]
        };
        changed.map(gain).sum()
    }

    /// `log C(w, r) + log A(w - r, r, w')`.
    fn trial_weight(&mut self, level: usize) -> f64 {
        let (nodes, above, to) =
            (self.trial.nodes[level], self.trial.widths[level], self.trial.widths[level + 1]);
        let kind = self.levels.kind;
        let weight = || {
            let fewer = nodes.min(above - nodes) as f64;
            let subsets = log_falling(above as f64, fewer) - log_falling(fewer, fewer);
            subsets + Growth { kind, from: above - nodes, to, wired: 0, nodes }.quick_log_wirings()
        };
        if nodes == 0 {
            return 0.0;
        }
        if above >= REMEMBERED_WIDTH {
            return weight();
        }
        if self.remembered.len() == REMEMBERED_LEVELS {
            self.remembered.clear();
        }
        *self.remembered.entry((nodes << 20 | above << 10 | to) as u32).or_insert_with(weight)
    }
}
