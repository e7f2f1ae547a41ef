//! The table of every boundary, kept as residues.

use std::ops::{Range, RangeInclusive};
use std::sync::OnceLock;

use num_bigint::BigUint;

use super::candidates::{Candidate, State};
use super::level_cache::LevelCache;
use crate::context::Options;
use crate::count::lanes::{Cell, LANES, Path};
use crate::count::{Cost, Crt, Field, Plan, enough_groups, kernel};
use crate::support::error::Result;
use crate::support::memory::filled;
use crate::support::work::Work;

/// What the memory limit leaves over goes to the cache, up to this.
const SPARE_CACHE_BYTES: f64 = (256 << 20) as f64;

pub struct Tables {
    pub(super) plan: Plan,
    pub(super) groups: Vec<GroupTables>,
    pub(super) crt: Crt,
    pub(super) cache: LevelCache,
    /// Where each boundary's table starts among a group's cells, and where the last one ends.
    starts: Vec<usize>,
    /// For each size, the top parts that end in one terminal, and the count.
    totals: Vec<OnceLock<[BigUint; 2]>>,
    threads: usize,
}

pub(super) struct GroupTables {
    pub field: Field,
    pub cells: Vec<Cell>,
}

/// The memory that tables need, with their cache.
pub struct Budget {
    pub cost: Cost,
    cells: f64,
    cache: f64,
    largest_item: f64,
}

impl Budget {
    pub fn new(plan: &Plan, path: Path) -> Self {
        let groups = plan.groups_for(plan.bits, path.form());
        let entry = groups * size_of::<Cell>() as f64;
        let entries: f64 = plan.boundaries.iter().map(|boundary| boundary.entries() as f64).sum();
        let sizes = (plan.sizes.end() - plan.sizes.start()) as f64 + 1.0;
        let tables = entries * entry + groups * plan.field_bytes() + sizes * (plan.bits / 4.0 + 64.0);

        let items: Vec<_> =
            (0..plan.vars()).map(|level| LevelCache::bytes_for_level(plan, level, entry)).collect();
        let largest_item = items.iter().copied().fold(0.0, f64::max);
        let cache = items.iter().sum::<f64>().min((1.5 * largest_item).max(tables / 4.0));
        let cells = plan.cells();
        Self { cost: Cost::new(plan, cells, tables + cache), cells, cache, largest_item }
    }
}

impl Tables {
    /// For a budget that has been checked.
    pub fn new(plan: Plan, path: Path, budget: &Budget, options: &Options, work: &Work) -> Result<Self> {
        let mut starts = vec![0];
        for boundary in &plan.boundaries {
            starts.push(starts[starts.len() - 1] + boundary.entries() as usize);
        }
        let primes = enough_groups(plan.prime_groups(path.form()), plan.bits)?;
        work.begin((budget.cells * primes.len() as f64) as u64);
        let groups = work.map(primes.len(), |group| {
            let (plan, field) = (&plan, Field::new(&plan, path, primes[group])?);
            let mut cells = filled(Cell::ZERO, starts[plan.vars() + 1])?;
            kernel::start(&field, &mut cells);
            for level in 0..plan.vars() {
                let (above, below) = cells[starts[level]..].split_at_mut(starts[level + 1] - starts[level]);
                path.run(kernel::Step { plan, field: &field, level, above, below, work })?;
            }
            Ok(GroupTables { field, cells })
        })?;
        // Half of what is spare is for items that other threads hold after the cache has dropped them.
        let spare = (options.memory_limit as f64 - budget.cost.memory).max(0.0) / 2.0;
        Ok(Self {
            groups,
            crt: Crt::new(&primes),
            cache: LevelCache::new((budget.cache + spare.min(SPARE_CACHE_BYTES)) as usize),
            starts,
            totals: filled(OnceLock::new(), plan.sizes.clone().count())?,
            threads: (1.0 + spare / budget.largest_item.max(1.0)) as usize,
            plan,
        })
    }

    /// How many threads can unrank at once within the memory limit.
    pub fn threads(&self) -> usize {
        self.threads
    }

    pub fn count(&self, size: usize) -> &BigUint {
        &self.totals(size)[1]
    }

    /// The diagrams of the size that reach only one terminal, and all of them.
    pub(super) fn totals(&self, size: usize) -> &[BigUint; 2] {
        self.totals[size - self.plan.sizes.start()].get_or_init(|| {
            let row = self.row(self.plan.vars(), size - self.plan.kind.terminals());
            let entry = |width: usize| {
                self.crt.combine(|group| {
                    let GroupTables { field, cells } = &self.groups[group];
                    cells[row.clone()].get(width).map_or([0; LANES], |cell| field.residues(cell))
                })
            };
            let one = entry(1) * 2u8;
            [one.clone(), one + entry(2)]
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
        let most = (state.nodes - upper.nodes.start).min(state.nodes.div_ceil(2)).min(*allowed.end());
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
