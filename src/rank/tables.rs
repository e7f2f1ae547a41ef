//! The table of every boundary, kept as residues.
//!
//! Large tables of one size on many variables keep only every other boundary. A sample reads few of the
//! rows, so those of the other boundaries are made again when they are first read.

use std::ops::{Range, RangeInclusive};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use num_bigint::BigUint;

use super::digits::{Candidate, State};
use super::gauge::Moduli;
use super::packed::Packed;
use crate::count::lanes::{Cell, Path};
use crate::count::{Engine, Field, Plan, Scratch, endings, enough_groups, groups_for, kernel};
use crate::support::error::Result;
use crate::support::memory::{collected, filled, get_or_make, reserved, try_collected};
use crate::support::work::Work;

/// Under these, making rows again would cost more time than its memory is worth.
const SPARSE_FROM_BYTES: f64 = (100 << 20) as f64;
const SPARSE_FROM_VARS: usize = 24;

pub struct Tables {
    pub(super) plan: Plan,
    /// That of the plan.
    pub(super) widest: usize,
    pub(super) moduli: Moduli,
    /// For each group.
    kept: Vec<Packed>,
    /// For each level, how many in a row may be empty, from it upwards.
    pub(super) optional_levels: Vec<usize>,
    /// For each boundary, where its table starts among all entries, and among those that are kept.
    starts: Vec<(usize, usize)>,
    /// For each boundary that is not kept, each of its rows, for one group after the other.
    remade: Vec<Vec<OnceLock<Packed>>>,
    /// A bit for each entry that is not zero.
    is_reached: Vec<AtomicU64>,
    /// For each size, what [`totals`](Self::totals) gives.
    totals: Vec<OnceLock<[BigUint; 2]>>,
}

/// Where each group has one row.
#[derive(Clone, Copy)]
pub(super) enum Row<'a> {
    Kept { groups: &'a [Packed], start: usize, len: usize },
    Remade { cells: &'a Packed, len: usize },
}

impl<'a> Row<'a> {
    pub fn len(self) -> usize {
        let (Self::Kept { len, .. } | Self::Remade { len, .. }) = self;
        len
    }

    /// With the place of its first cell.
    #[inline(always)]
    pub fn of_group(self, group: usize) -> (&'a Packed, usize) {
        match self {
            Self::Kept { groups, start, .. } => (&groups[group], start),
            Self::Remade { cells, len } => (cells, group * len),
        }
    }
}

impl Tables {
    /// With every row made.
    pub fn bytes(plan: &Plan, path: Path) -> f64 {
        let groups = groups_for(plan.bits, plan.prime_ceiling(path.form()));
        let entries: f64 = plan.boundaries.iter().map(|boundary| boundary.entries() as f64).sum();
        entries * (groups * Packed::cell_bytes(path.form()) as f64 + 0.125)
            + groups * plan.field_bytes()
            + Moduli::bytes(groups)
    }

    /// What each thread takes while it makes rows.
    pub fn scratch_bytes(plan: &Plan, engine: Engine) -> f64 {
        let largest = plan.boundaries.iter().map(|boundary| boundary.entries()).max().unwrap_or(0);
        engine.scratch_bytes(plan).max(2.0 * largest as f64 * size_of::<Cell>() as f64)
    }

    pub fn should_be_sparse(plan: &Plan, path: Path) -> bool {
        plan.sizes.start() == plan.sizes.end()
            && plan.vars() >= SPARSE_FROM_VARS
            && Self::bytes(plan, path) >= SPARSE_FROM_BYTES
    }

    pub fn new(plan: Plan, engine: Engine, is_sparse: bool, threads: usize, work: &Work) -> Result<Self> {
        let path = engine.path();
        let is_kept = |boundary: usize| !is_sparse || boundary.is_multiple_of(2) || boundary == plan.vars();
        let (mut starts, mut remade, mut ends) =
            (reserved(plan.vars() + 1)?, reserved(plan.vars() + 1)?, (0, 0));
        for (boundary, table) in plan.boundaries.iter().enumerate() {
            starts.push(ends);
            remade.push(filled(OnceLock::new(), if is_kept(boundary) { 0 } else { table.nodes.len() })?);
            ends = (
                ends.0 + table.entries() as usize,
                ends.1 + usize::from(is_kept(boundary)) * table.entries() as usize,
            );
        }
        let is_reached = collected((0..ends.0.div_ceil(64)).map(|_| AtomicU64::new(0)))?;
        let primes = enough_groups(plan.prime_groups(engine.prime_ceiling(&plan)), plan.bits)?;
        work.begin((engine.cells(&plan) * primes.len() as f64) as u64);
        let groups = work.map_with(
            threads,
            primes.len(),
            || Ok(Scratch::default()),
            |scratch, group| {
                let (field, mut kept, mut made) =
                    (Field::new(&plan, path, primes[group])?, Packed::with_room(path.form(), ends.1)?, 0);
                engine.tables(&plan, &field, scratch, work, |boundary, cells| {
                    note_reached(&is_reached, made, cells, &field);
                    kept.extend(if is_kept(boundary) { cells } else { &[] });
                    made += cells.len();
                })?;
                Ok((field, kept))
            },
        )?;
        let (mut fields, mut kept) = (reserved(groups.len())?, reserved(groups.len())?);
        for (field, cells) in groups {
            fields.push(field);
            kept.push(cells);
        }
        let optional_levels = collected(plan.level_nodes.iter().scan(0, |run, nodes| {
            *run = if nodes.contains(&0) { *run + 1 } else { 0 };
            Some(*run)
        }))?;
        let (moduli, totals) = (Moduli::new(fields)?, filled(OnceLock::new(), plan.sizes.clone().count())?);
        Ok(Self {
            widest: plan.widest(),
            plan,
            moduli,
            kept,
            optional_levels,
            starts,
            remade,
            is_reached,
            totals,
        })
    }

    /// The diagrams of the size that reach the fewest terminals, and all of them.
    pub(super) fn totals(&self, size: usize) -> Result<&[BigUint; 2]> {
        get_or_make(&self.totals[size - self.plan.sizes.start()], || {
            let (ends, last) = (self.plan.ends, self.plan.vars());
            let up_to = |widest: usize| {
                let row = self.row(last, size - ends.terminals);
                let unsigned = self.moduli.crt()?.combine(|group| {
                    let ((cells, start), field) = (row.of_group(group), &self.moduli.fields[group]);
                    let places = start..start + row.len().min(widest + 1);
                    endings(ends, field.primes, places.map(|place| field.residues(&cells.get(place))))
                });
                unsigned.map(|unsigned| unsigned << ends.signs())
            };
            Ok([up_to(*ends.last_widths().start())?, up_to(ends.terminals)?])
        })
    }

    /// It has no entries unless it is kept, or [`make_rows`](Self::make_rows) made it.
    #[inline]
    pub(super) fn row(&self, boundary: usize, nodes: usize) -> Row<'_> {
        let table = &self.plan.boundaries[boundary];
        let (row, groups) = (table.row(nodes), &self.kept[..]);
        match self.remade[boundary].get(nodes.wrapping_sub(table.nodes.start)).map(OnceLock::get) {
            Some(Some(cells)) => Row::Remade { cells, len: row.len() },
            Some(None) => Row::Kept { groups, start: 0, len: 0 },
            None => Row::Kept { groups, start: self.starts[boundary].1 + row.start, len: row.len() },
        }
    }

    /// Sees to it that these rows of a boundary can be read.
    pub(super) fn make_rows(&self, boundary: usize, wanted: Range<usize>, work: &Work) -> Result<()> {
        let (plan, table) = (&self.plan, &self.plan.boundaries[boundary]);
        let place = |nodes: usize| self.remade[boundary].get(nodes.wrapping_sub(table.nodes.start));
        let mut missing = wanted.filter(|&nodes| place(nodes).is_some_and(|row| row.get().is_none()));
        let Some(first) = missing.next() else { return Ok(()) };
        let (rows, level, work) =
            (first..missing.next_back().unwrap_or(first) + 1, boundary - 1, &work.within_job());
        let (upper, skipped) = (&plan.boundaries[level], table.row(first).start);
        let read = upper.row((rows.end - 1).min(upper.nodes.end - 1)).end;
        let [mut above, mut below] =
            [filled(Cell::ZERO, read)?, filled(Cell::ZERO, table.row(rows.end - 1).end - skipped)?];
        let form = self.moduli.fields[0].path.form();
        let mut made = try_collected(
            rows.clone().map(|nodes| Packed::with_room(form, self.kept.len() * table.row_len(nodes))),
        )?;
        for (field, kept) in self.moduli.fields.iter().zip(&self.kept) {
            above.iter_mut().zip(self.starts[level].1..).for_each(|(cell, place)| *cell = kept.get(place));
            field.path.run(kernel::Step {
                plan,
                field,
                level,
                rows: rows.clone(),
                above: &above,
                below: &mut below,
                work,
            })?;
            for (row, nodes) in made.iter_mut().zip(rows.clone()) {
                row.extend(&below[table.row(nodes).start - skipped..][..table.row_len(nodes)]);
            }
        }
        // Another thread may have made the same row meanwhile.
        rows.filter_map(place).zip(made).for_each(|(place, row)| _ = place.set(row));
        Ok(())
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
                let row = self.plan.boundaries[state.level].row(state.nodes - candidate.nodes);
                let at = self.starts[state.level].0 + row.start + candidate.width;
                self.is_reached[at / 64].load(Relaxed) >> (at % 64) & 1 == 1
            })
    }
}

/// A number that is not zero has a residue in some group that is not. Nearly always the first shows it.
fn note_reached(bits: &[AtomicU64], start: usize, cells: &[Cell], field: &Field) {
    for (at, cell) in (start..).zip(cells) {
        let (word, bit) = (&bits[at / 64], 1 << (at % 64));
        if word.load(Relaxed) & bit == 0 && cell.0 != Cell::ZERO.0 && field.residues(cell) != Cell::ZERO.0 {
            word.fetch_or(bit, Relaxed);
        }
    }
}
