//! The table of every boundary, kept as residues.

use std::ops::{Range, RangeInclusive};
use std::sync::OnceLock;

use num_bigint::BigUint;

use super::digits::{Candidate, State};
use crate::count::lanes::{Cell, LANES, Path};
use crate::count::{Crt, Field, Plan, enough_groups, kernel};
use crate::support::error::Result;
use crate::support::memory::{filled, reserved};
use crate::support::work::Work;

pub struct Tables {
    pub(super) plan: Plan,
    pub(super) groups: Vec<GroupTables>,
    pub(super) crt: Crt,
    /// Where each boundary's table starts among a group's cells, and where the last one ends.
    starts: Vec<usize>,
    /// For each size, what [`totals`](Self::totals) gives.
    totals: Vec<OnceLock<[BigUint; 2]>>,
}

pub(super) struct GroupTables {
    pub field: Field,
    pub cells: Vec<Cell>,
}

impl Tables {
    /// `cells` is the work for each group of primes.
    pub fn new(plan: Plan, path: Path, cells: f64, work: &Work) -> Result<Self> {
        let mut starts = reserved(plan.vars() + 2)?;
        starts.push(0);
        for boundary in &plan.boundaries {
            starts.push(starts[starts.len() - 1] + boundary.entries() as usize);
        }
        let primes = enough_groups(plan.prime_groups(path.form()), plan.bits)?;
        work.begin((cells * primes.len() as f64) as u64);
        let groups = work.map(primes.len(), |group| {
            let (plan, field) = (&plan, Field::new(&plan, path, primes[group])?);
            let mut cells = filled(Cell::ZERO, starts[plan.vars() + 1])?;
            kernel::start(plan, &field, &mut cells, work)?;
            for level in 0..plan.vars() {
                let (above, below) = cells[starts[level]..].split_at_mut(starts[level + 1] - starts[level]);
                path.run(kernel::Step { plan, field: &field, level, above, below, work })?;
            }
            Ok(GroupTables { field, cells })
        })?;
        Ok(Self {
            groups,
            crt: Crt::new(&primes)?,
            starts,
            totals: filled(OnceLock::new(), plan.sizes.clone().count())?,
            plan,
        })
    }

    /// The diagrams of the size that reach the fewest terminals, and all of them.
    pub(super) fn totals(&self, size: usize) -> Result<&[BigUint; 2]> {
        get_or_make(&self.totals[size - self.plan.sizes.start()], || {
            let ends = self.plan.ends;
            let row = self.row(self.plan.vars(), size - ends.terminals);
            let up_to = |widest: usize| {
                let unsigned = self.crt.combine(|group| {
                    let GroupTables { field, cells } = &self.groups[group];
                    field.endings(ends, &cells[row.clone()], widest)
                });
                unsigned.map(|unsigned| unsigned << ends.signs())
            };
            Ok([up_to(*ends.last_widths().start())?, up_to(ends.terminals)?])
        })
    }

    /// The place of a row among a group's cells.
    pub(super) fn row(&self, boundary: usize, nodes: usize) -> Range<usize> {
        let (row, start) = (self.plan.boundaries[boundary].row(nodes), self.starts[boundary]);
        start + row.start..start + row.end
    }

    /// The numbers of nodes that the level above `state` may have.
    pub(super) fn level_nodes(&self, state: State) -> RangeInclusive<usize> {
        let (upper, allowed) = (&self.plan.boundaries[state.level], &self.plan.level_nodes[state.level]);
        let least = state.nodes.saturating_sub(upper.nodes.end - 1).max(*allowed.start());
        let most = (state.nodes - upper.nodes.start)
            .min((state.nodes + self.plan.ends.roots) / 2)
            .min(*allowed.end());
        least..=most.min(upper.widest()).min(self.plan.kind.pairs(state.width) as usize)
    }

    /// The widths that the frontier above the level may have, when the level has `nodes`.
    pub(super) fn widths(&self, state: State, nodes: usize) -> Range<usize> {
        let most_passing = if self.plan.kind.skips_levels() { state.width } else { 0 };
        let row_len = self.plan.boundaries[state.level].row_len(state.nodes - nodes);
        nodes + state.width.saturating_sub(2 * nodes)..row_len.min(nodes + most_passing + 1)
    }

    /// The first way to reach `state` that some diagram takes, or the first after `after`.
    pub(super) fn next_candidate(&self, state: State, after: Option<Candidate>) -> Option<Candidate> {
        let (least, most) = self.level_nodes(state).into_inner();
        (after.map_or(least, |after| after.nodes)..=most)
            .flat_map(|nodes| self.widths(state, nodes).map(move |width| Candidate { nodes, width }))
            .filter(|&candidate| Some(candidate) > after)
            .find(|candidate| {
                let at = self.row(state.level, state.nodes - candidate.nodes).start + candidate.width;
                self.groups.iter().any(|group| group.field.residues(&group.cells[at]) != [0; LANES])
            })
    }
}

/// `OnceLock::get_or_init` for a value that may fail.
pub(super) fn get_or_make<T>(place: &OnceLock<T>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    place.get().map_or_else(|| make().map(|value| place.get_or_init(|| value)), Ok)
}
