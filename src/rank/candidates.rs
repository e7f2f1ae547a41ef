//! Finds the way in which a diagram reaches one state from the level above, and the rank at which that way starts.
//!
//! The candidate with `r` nodes and `a` entries passing weighs `G[s-r][a+r] * B(a) / r!`. Weights are added up as
//! residues, first for whole rows of one `r` and then for halves of one row. A [`Gauge`] compares each sum with the
//! rank, and only the last sum becomes an integer.

use std::ops::Range;
use std::sync::Arc;

use num_bigint::BigUint;

use super::digits::{Candidate, State};
use super::gauge::{Gauge, LOG_ROUNDING};
use super::level_cache::{Found, LevelCache, RowEnds};
use super::packed::Packed;
use super::tables::{Row, Tables};
use super::wiring_residues::WiringResidues;
use crate::count::Field;
use crate::count::lanes::{Cell, Job, Lanes};
use crate::support::error::{Result, refuse};
use crate::support::limbs::{leading, log2};
use crate::support::memory::Grow;
use crate::support::search::try_first_where;
use crate::support::work::Work;

/// Sums that were kept under a looser bound than this, in bits, are made again with fewer primes.
const LOOSEST_BOUND: f64 = 8.0;

/// Under so many candidates, adding them up again is about as quick as a look-up.
const CANDIDATES_TO_KEEP: usize = 32;

/// A candidate is kept if it has at least a 32nd of its state's weight. Lighter ones seldom come again.
const LOG_SHARE_TO_KEEP: f64 = -5.0;

/// Rows of a boundary that is not kept are made at least so many at a time, since each time reads the table above.
const ROWS_AT_ONCE: usize = 8;

#[derive(Clone, Copy)]
pub enum Wanted<'a> {
    Rank(&'a BigUint),
    Candidate(Candidate),
}

/// It goes up the levels of one diagram.
pub struct Finder<'a> {
    tables: &'a Tables,
    cache: &'a LevelCache,
    work: &'a Work,
    gauge: Gauge<'a>,
    /// The logarithm of a number that the weight of the next state is not over.
    log_bound: f64,
}

/// The ranks at which some candidates start and end. The wanted one is among them.
struct Bracket {
    start: Vec<Cell>,
    end: Vec<Cell>,
}

impl<'a> Finder<'a> {
    pub fn new(tables: &'a Tables, cache: &'a LevelCache, count: &BigUint, work: &'a Work) -> Result<Self> {
        Ok(Self { tables, cache, work, gauge: Gauge::new(&tables.moduli)?, log_bound: count.bits() as f64 })
    }

    /// Notes that each top part has so many ways to take the last candidate.
    pub fn divide_by(&mut self, ways: &BigUint) {
        self.log_bound -= log2(leading(ways)) - LOG_ROUNDING;
    }

    /// How many levels above a state are empty. An empty level comes first and leaves the rank as it is, so those
    /// are the levels above which the state's weight is still over the rank.
    pub fn empty_levels(&mut self, state: State, rank: &BigUint) -> Result<usize> {
        let most = self.tables.optional_levels[state.level];
        self.gauge.set_bound(self.log_bound)?;
        let mut weight = self.gauge.zero()?;
        let mut has_nodes = |levels_up: usize| {
            let level = state.level - levels_up;
            self.tables.make_rows(level, state.nodes..state.nodes + 1, self.work)?;
            let (tops, fields) = (self.tables.row(level, state.nodes), &self.tables.moduli.fields);
            if state.width >= tops.len() {
                return Ok(true);
            }
            fields[0].path.run(TopParts { tops, fields, width: state.width, weight: &mut weight });
            self.gauge.exceeds(&weight, rank).map(|exceeds| !exceeds)
        };
        let (mut empty, mut stride) = (0, state.level.div_ceil(state.nodes + 1).max(1));
        while empty + stride < most && !has_nodes(empty + stride - 1)? {
            (empty, stride) = (empty + stride, 2 * stride);
        }
        try_first_where(empty..most.min(empty + stride), has_nodes)
    }

    /// With the rank at which it starts.
    pub fn find(&mut self, state: State, wanted: Wanted) -> Result<Arc<Found>> {
        let (found, known) = self.cache.look_up(state, |found| match wanted {
            Wanted::Rank(rank) => found.partition_point(|found| found.start <= *rank).checked_sub(1),
            Wanted::Candidate(wanted) => found.binary_search_by_key(&wanted, |found| found.candidate).ok(),
        });
        let is_sure = |found: &Arc<Found>| match wanted {
            Wanted::Rank(rank) => log2(leading(rank)) < found.least_log_end,
            Wanted::Candidate(_) => true,
        };
        let found = match found.filter(is_sure) {
            Some(found) => found,
            None => self.search(state, wanted, known)?,
        };
        self.log_bound = self.log_bound.min(found.most_log_weight);
        Ok(found)
    }

    fn search(&mut self, state: State, wanted: Wanted, known: Option<Arc<RowEnds>>) -> Result<Arc<Found>> {
        let known = known.filter(|known| known.log_bound <= self.log_bound + LOOSEST_BOUND);
        let log_bound = known.as_ref().map_or(self.log_bound, |known| known.log_bound);
        self.gauge.set_bound(log_bound)?;
        let wirings = &self.cache.wiring_residues(self.tables, state.width)?;
        let mut bracket = Bracket { start: self.gauge.zero()?, end: self.gauge.zero()? };
        let nodes = self.find_nodes(state, wanted, (known.as_deref(), log_bound), wirings, &mut bracket)?;

        let (mut widths, mut middle) = (self.tables.widths(state, nodes), self.gauge.zero()?);
        while widths.len() > 1 {
            let width = widths.start + widths.len() / 2;
            middle.copy_from_slice(&bracket.start);
            self.add_weights(state, nodes, widths.start..width, wirings, &mut middle)?;
            if self.is_before(wanted, Candidate { nodes, width }, &middle)? {
                widths.end = width;
                std::mem::swap(&mut bracket.end, &mut middle);
            } else {
                widths.start = width;
                std::mem::swap(&mut bracket.start, &mut middle);
            }
        }
        let [least_log_end, most_log_weight] = self.gauge.log_end_and_gap(&bracket.start, &bracket.end);
        let found = Arc::new(Found {
            candidate: Candidate { nodes, width: widths.start },
            start: self.gauge.exact(&bracket.start)?,
            least_log_end,
            most_log_weight,
        });
        if most_log_weight >= log_bound + LOG_SHARE_TO_KEEP {
            self.cache.keep_found(state, found.clone())?;
        }
        Ok(found)
    }

    /// Whether the wanted candidate comes before `next`, which starts at this rank.
    fn is_before(&self, wanted: Wanted, next: Candidate, start: &[Cell]) -> Result<bool> {
        match wanted {
            Wanted::Rank(rank) => self.gauge.exceeds(start, rank),
            Wanted::Candidate(candidate) => Ok(candidate < next),
        }
    }

    /// Brackets the candidates with the wanted number of nodes, by the `known` rows or by adding more.
    fn find_nodes(
        &self,
        state: State,
        wanted: Wanted,
        (known, log_bound): (Option<&RowEnds>, f64),
        wirings: &WiringResidues,
        Bracket { start, end }: &mut Bracket,
    ) -> Result<usize> {
        let (least, most) = self.tables.level_nodes(state).into_inner();
        let after = |nodes: usize| Candidate { nodes: nodes + 1, width: 0 };
        let mut ends = Vec::new();
        if let Some(known) = known {
            let (groups, rows) = (end.len(), known.ends.len() / end.len());
            let read = |row: usize, cells: &mut [Cell]| {
                cells.iter_mut().zip(row * groups..).for_each(|(cell, place)| *cell = known.ends.get(place));
            };
            let row = try_first_where(0..rows, |row| {
                read(row, end);
                self.is_before(wanted, after(least + row), end)
            })?;
            if row > 0 {
                read(row - 1, start);
            }
            if row < rows {
                read(row, end);
                return Ok(least + row);
            }
            ends.grow(2 * known.ends.len())?;
            ends.extend((0..known.ends.len()).map(|place| known.ends.get(place)));
        }
        let (first, mut candidates) = (least + ends.len() / end.len(), 0);
        let mut rows_made = first;
        for nodes in first..=most {
            if nodes == rows_made {
                rows_made = (nodes + ROWS_AT_ONCE.max((nodes - least) / 2)).min(most + 1);
                self.tables.make_rows(
                    state.level,
                    state.nodes + 1 - rows_made..state.nodes + 1 - nodes,
                    self.work,
                )?;
            }
            let widths = self.tables.widths(state, nodes);
            candidates += widths.len();
            end.copy_from_slice(start);
            self.add_weights(state, nodes, widths, wirings, end)?;
            ends.grow(end.len())?;
            ends.extend_from_slice(end);
            if self.is_before(wanted, after(nodes), end)? {
                if candidates >= CANDIDATES_TO_KEEP {
                    let mut packed = Packed::with_room(self.tables.moduli.fields[0].path.form(), ends.len())?;
                    packed.extend(&ends);
                    self.cache.keep_row_ends(state, RowEnds { log_bound, ends: packed })?;
                }
                return Ok(nodes);
            }
            std::mem::swap(start, end);
        }
        refuse!(Internal, "the tables of level {} do not add up", state.level)
    }

    fn add_weights(
        &self,
        state: State,
        nodes: usize,
        widths: Range<usize>,
        wirings: &WiringResidues,
        sum: &mut [Cell],
    ) -> Result<()> {
        if widths.is_empty() {
            return Ok(());
        }
        let fields = &self.tables.moduli.fields[..sum.len()];
        wirings.make_row(nodes, fields, |bytes| self.cache.make_room(bytes), self.work)?;
        let tops = self.tables.row(state.level, state.nodes - nodes);
        fields[0].path.run(AddWeights { tops, fields, wirings, nodes, widths, sum });
        Ok(())
    }
}

struct AddWeights<'a> {
    tops: Row<'a>,
    fields: &'a [Field],
    wirings: &'a WiringResidues,
    nodes: usize,
    widths: Range<usize>,
    sum: &'a mut [Cell],
}

impl Job for AddWeights<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let Self { tops, fields, wirings, nodes, widths, sum } = self;
        let skipped = widths.start - nodes - wirings.passing(nodes).start;
        for (group, (field, sum)) in fields.iter().zip(sum).enumerate() {
            let Some(wirings) = wirings.row(nodes, group) else { unreachable!("the row was made") };
            let (tops, start) = tops.of_group(group);
            let weights =
                tops.dot(lanes, field, start + widths.start..start + widths.end, (wirings, skipped));
            let products =
                [[weights, lanes.load(field.term_factors[nodes])], [lanes.load(*sum), field.one_in(lanes)]];
            *sum = lanes.store(lanes.dot(field.moduli_in(lanes), products));
        }
    }
}

/// An entry of a table without its factorial.
struct TopParts<'a> {
    tops: Row<'a>,
    fields: &'a [Field],
    width: usize,
    weight: &'a mut [Cell],
}

impl Job for TopParts<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        for (group, (field, weight)) in self.fields.iter().zip(self.weight).enumerate() {
            let (tops, start) = self.tops.of_group(group);
            let product =
                [lanes.load(tops.get(start + self.width)), lanes.load(field.inverse_factorials[self.width])];
            *weight = lanes.store(lanes.dot(field.moduli_in(lanes), [product]));
        }
    }
}
