//! What a plan costs, known before it starts, and the limits on that.

use super::lanes::Cell;
use super::plan::Plan;
use crate::support::error::{Result, plural, refuse};
use crate::support::limits::Limits;
use crate::support::memory::in_words;

/// Past these the primes run out, whatever the caller allows.
const MAX_FRONTIER: usize = 1 << 15;
const MAX_BITS: f64 = (1 << 20) as f64;

/// The first table is made lane by lane, and a step there takes as long as so many cells.
const CELLS_PER_START: f64 = 20.0;

/// For the program itself, its stacks and its small allocations.
pub(crate) const BASE_BYTES: f64 = (8 << 20) as f64;

/// What a request needs.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cost {
    /// The peak memory, in bytes.
    pub memory: f64,
    /// The work, in steps of the recurrence on one 64-bit word.
    pub work: f64,
}

impl Cost {
    /// `cells` for each group of primes, with `bytes` in tables.
    pub(crate) fn new(plan: &Plan, cells: f64, bytes: f64) -> Self {
        let plan_bytes = plan.boundaries.len() as f64 * 128.0;
        Self { memory: BASE_BYTES + plan_bytes + bytes, work: cells * (plan.bits / 64.0).ceil() }
    }

    /// Refuses `task` if it is past a limit.
    pub(crate) fn check(self, task: &str, plan: &Plan, limits: Limits) -> Result<()> {
        let sizes = match plan.sizes.clone().into_inner() {
            (from, usize::MAX) => format!("all sizes from {from}"),
            (from, to) if from == to => format!("size {from}"),
            (from, to) => format!("sizes {from} to {to}"),
        };
        let needs = format!(
            "{task} {sizes} on {} needs {} {} of memory and {:.1e} steps of work",
            plural(plan.vars(), "variable"),
            if *plan.sizes.end() == usize::MAX { "more than" } else { "about" },
            in_words(self.memory + limits.reserved),
            self.work,
        );
        if !plan.is_countable() {
            refuse!(
                Limit,
                "{needs}; exact counts end at frontiers of {MAX_FRONTIER} entries and numbers of {MAX_BITS} bits"
            );
        }
        limits.check_both(self.memory, self.work, || needs)
    }
}

impl Plan {
    /// Whether there are enough primes for it.
    pub fn is_countable(&self) -> bool {
        self.widest() <= MAX_FRONTIER && self.bits <= MAX_BITS
    }

    /// The bytes of a [`Field`](super::Field).
    pub fn field_bytes(&self) -> f64 {
        (self.widest() + 1) as f64 * (3 * size_of::<Cell>() + 16) as f64
    }

    /// The cells that the kernel updates for one group, from a sample of rows and steps.
    pub fn cells(&self) -> f64 {
        let samples = ((1 << 20) / (self.vars() + 1)).isqrt().clamp(4, 48);
        let level = |level: usize| {
            let rows = &self.boundaries[level + 1].nodes;
            spread(rows.len(), samples)
                .map(|(offset, share)| share * self.row_cells(level, rows.start + offset, samples))
                .sum::<f64>()
        };
        let start = (self.ends.roots - 1) as f64 * self.boundaries[0].widest() as f64 * CELLS_PER_START;
        (0..self.vars()).map(level).sum::<f64>() + start
    }

    fn row_cells(&self, level: usize, target: usize, samples: usize) -> f64 {
        let (upper, lower) = (&self.boundaries[level], &self.boundaries[level + 1]);
        let most = (target.saturating_sub(upper.nodes.start).min((target + self.ends.roots) / 2))
            .min(upper.widest().min(*self.level_nodes[level].end()));
        // At step `r`, the row is live up to `reach - 2r`.
        let (mut reach, mut cells) = (0, 0.0);
        for (offset, share) in spread(most + 1, samples) {
            let r = most - offset;
            let source = (target - r).min(upper.nodes.end - 1);
            let terms = upper.row_len(source).saturating_sub(r);
            if source == target - r || reach == 0 {
                reach = reach.max(2 * r + if self.kind.skips_levels() { terms } else { 1 });
            }
            cells += share * reach.saturating_sub(2 * r).min(lower.row_len(target)) as f64;
        }
        cells
    }
}

/// Evenly spread numbers under `len`, each with how many it stands for.
fn spread(len: usize, samples: usize) -> impl Iterator<Item = (usize, f64)> {
    let samples = samples.min(len);
    let share = len as f64 / samples as f64;
    (0..samples).map(move |sample| ((((sample as f64 + 0.5) * share) as usize).min(len - 1), share))
}
