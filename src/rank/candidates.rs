//! The ways to reach one state from the level above, with the ranks at which each ends.
//!
//! The candidate with `r` nodes and `a` entries passing weighs `G[s-r][a+r] * B(a) / r!`, where
//! `B(a) = A(a, r, w') / a!`. The kernel's recurrence, transposed, gives `B` for all `a` at once.

use std::sync::OnceLock;

use num_bigint::BigUint;

use super::digits::{Candidate, State};
use super::tables::{Tables, get_or_make};
use crate::count::lanes::{Cell, Job, Lanes};
use crate::support::error::Result;
use crate::support::memory::{check_room, collected, filled};
use crate::support::search::try_first_where;
use crate::support::work::Work;

/// The candidates of one state. Most diagrams take an early one, so the list stops at levels of
/// `most_nodes` nodes until more are asked for.
pub struct Candidates {
    pub most_nodes: usize,
    pub list: Vec<Candidate>,
    /// For each group, the running sums of the weights.
    sums: Vec<Cell>,
    /// The same as integers, for those that a search has looked at.
    ends: Vec<OnceLock<BigUint>>,
}

impl Candidates {
    pub fn list(tables: &Tables, state: State, most_nodes: usize) -> Result<Vec<Candidate>> {
        let with = |nodes| tables.widths(state, nodes).map(move |width| Candidate { nodes, width });
        collected((*tables.level_nodes(state).start()..=most_nodes).flat_map(with))
    }

    /// With `entry` bytes of residues to a number.
    pub fn bytes(candidates: f64, entry: f64) -> f64 {
        256.0 + candidates * (1.75 * entry + 64.0)
    }

    pub fn new(
        tables: &Tables,
        state: State,
        most_nodes: usize,
        candidates: Vec<Candidate>,
        work: &Work,
    ) -> Result<Self> {
        tables.make_rows(
            state.level,
            state.nodes - most_nodes..state.nodes - tables.level_nodes(state).start() + 1,
            work,
        )?;
        let mut sums = filled(Cell::ZERO, candidates.len() * tables.groups.len())?;
        let mut wirings = filled(Cell::ZERO, state.width + 3)?;
        for (group, sums) in sums.chunks_mut(candidates.len().max(1)).enumerate() {
            work.advance(0)?;
            check_room(size_of::<[u64; 3]>() * state.width)?;
            tables.groups[group].field.path.run(Sums {
                tables,
                group,
                state,
                candidates: &candidates,
                wirings: &mut wirings,
                sums,
            });
        }
        Ok(Self { most_nodes, ends: filled(OnceLock::new(), candidates.len())?, list: candidates, sums })
    }

    /// The rank after the last one of a candidate.
    pub fn end(&self, tables: &Tables, index: usize) -> Result<&BigUint> {
        let residues =
            |group: usize| tables.groups[group].field.residues(&self.sums[group * self.ends.len() + index]);
        get_or_make(&self.ends[index], || tables.crt.combine(residues))
    }

    /// The candidate that holds `rank`, if the list reaches that far.
    pub fn find(&self, tables: &Tables, rank: &BigUint) -> Result<Option<usize>> {
        let index =
            try_first_where(0..self.ends.len(), |index| self.end(tables, index).map(|end| end > rank))?;
        Ok((index < self.ends.len()).then_some(index))
    }
}

struct Sums<'a> {
    tables: &'a Tables,
    group: usize,
    state: State,
    candidates: &'a [Candidate],
    /// `B`, with two zeros after it.
    wirings: &'a mut [Cell],
    sums: &'a mut [Cell],
}

impl Job for Sums<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let Self { tables, group, state, candidates, wirings, sums } = self;
        let field = &tables.groups[group].field;
        let (kind, form) = (tables.plan.kind, field.path.form());
        let moduli = [lanes.load(field.moduli[0]), lanes.load(field.moduli[1])];
        let small_factors = |a: usize| {
            let (a, next) = (a as u64, a as u64 + 1);
            [kind.pairs(a as usize), kind.ways(1, a as usize, 0) * next, kind.signs() * next * (a + 2)]
        };
        let factors: Vec<_> =
            (0..=state.width).map(|a| small_factors(a).map(|small| form.small(small))).collect();
        wirings.fill(Cell::ZERO);
        wirings[state.width] = field.inverse_factorials[state.width];

        let (mut wired, mut sum, mut row) =
            (0, lanes.load(Cell::ZERO), tables.row(group, state.level, state.nodes));
        for (candidate, out) in candidates.iter().zip(sums) {
            while wired < candidate.nodes {
                let minus_wired = lanes.load(field.negatives[wired]);
                wired += 1;
                for a in state.width.saturating_sub(2 * wired)..=state.width {
                    let [none, one, two] = factors[a];
                    let here = lanes.load(wirings[a]);
                    let products = [
                        [minus_wired, here],
                        [lanes.splat(none), here],
                        [lanes.splat(one), lanes.load(wirings[a + 1])],
                        [lanes.splat(two), lanes.load(wirings[a + 2])],
                    ];
                    wirings[a] = lanes.store(lanes.dot(moduli, products));
                }
                row = tables.row(group, state.level, state.nodes - wired);
            }
            let wirings = lanes.load(wirings[candidate.width - wired]);
            let factor = lanes.dot(moduli, [[wirings, lanes.load(field.term_factors[wired])]]);
            let top = lanes.load(row.0.get(row.1.start + candidate.width));
            sum = lanes.dot(moduli, [[top, factor], [sum, lanes.load(field.inverse_factorials[0])]]);
            *out = lanes.store(sum);
        }
    }
}
