//! A cache, bounded in bytes, of the per-level tables that ranking and unranking read.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::digits::{Candidate, State};
use super::packed::Packed;
use super::tables::Tables;
use super::wiring_residues::{KEPT_ON_THE_WAY, WiringResidues};
use super::wirings::WiringTable;
use crate::count::Plan;
use crate::support::error::Result;
use crate::support::memory::Grow;
use crate::support::work::Work;

/// What an entry takes besides its numbers: its place in a map that has just doubled, and its blocks' headers.
const ENTRY_BYTES: f64 = 320.0;

/// While a row's end is made and kept, it takes the room of so many packed numbers.
const ROW_END_COPIES: f64 = 6.0;

/// A candidate that a diagram took.
pub struct Found {
    pub candidate: Candidate,
    pub start: BigUint,
    /// Bounds on the logarithms of the rank after its last one, and of its weight.
    pub least_log_end: f64,
    pub most_log_weight: f64,
}

/// The ranks at which a state's first numbers of nodes end.
pub struct RowEnds {
    /// That of the gauge which says how many groups each has.
    pub log_bound: f64,
    pub ends: Packed,
}

#[derive(Default)]
struct Known {
    /// In the order of ranks.
    found: Vec<Arc<Found>>,
    row_ends: Option<Arc<RowEnds>>,
}

pub struct LevelCache {
    room: AtomicUsize,
    bytes: AtomicUsize,
    items: RwLock<Items>,
}

#[derive(Default)]
struct Items {
    states: FxHashMap<State, Known>,
    /// By the width below the level.
    wiring_residues: FxHashMap<usize, Arc<WiringResidues>>,
    /// By the entries that pass, and the cap on the frontier.
    wiring_tables: FxHashMap<(usize, usize), Arc<WiringTable>>,
}

impl LevelCache {
    pub fn new(room: usize) -> Self {
        Self { room: room.into(), bytes: 0.into(), items: RwLock::default() }
    }

    pub fn bytes(&self) -> usize {
        self.bytes.load(Relaxed)
    }

    pub fn set_room(&self, room: usize) {
        if self.room.swap(room, Relaxed) > room {
            self.make_room(0.0);
        }
    }

    /// The most that one diagram can need on a level. A number takes `entry` bytes in all `groups`.
    pub fn bytes_for_level(plan: &Plan, level: usize, widest: usize, groups: f64, entry: f64) -> f64 {
        let (upper, cap) = (&plan.boundaries[level], plan.boundaries[level + 1].widest());
        let nodes = upper.widest().min(*plan.level_nodes[level].end());
        let (rows, row) = ((upper.nodes.len() + KEPT_ON_THE_WAY).min(nodes + 1), cap.min(2 * nodes) + 1);
        let (rows, row) = (rows as f64, row as f64);
        let cells = (rows * row).min(upper.entries() as f64 + KEPT_ON_THE_WAY as f64 * row);
        WiringResidues::bytes(cap, widest, groups)
            + rows * WiringResidues::row_bytes(cells / rows + ROW_END_COPIES, groups, entry)
            + WiringTable::bytes(plan.kind, nodes, cap, cap)
    }

    fn read(&self) -> RwLockReadGuard<'_, Items> {
        self.items.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn write(&self) -> RwLockWriteGuard<'_, Items> {
        self.items.write().unwrap_or_else(PoisonError::into_inner)
    }

    /// A full cache is emptied. The entries in frequent use are soon made again.
    pub fn make_room(&self, bytes: f64) {
        if self.bytes.fetch_add(bytes as usize, Relaxed) + bytes as usize > self.room.load(Relaxed) {
            *self.write() = Items::default();
            self.bytes.store(bytes as usize, Relaxed);
        }
    }

    /// What is known of a state. `choose` picks among the candidates that were found.
    pub fn look_up(
        &self,
        state: State,
        choose: impl FnOnce(&[Arc<Found>]) -> Option<usize>,
    ) -> (Option<Arc<Found>>, Option<Arc<RowEnds>>) {
        self.read().states.get(&state).map_or((None, None), |known| {
            (choose(&known.found).map(|place| known.found[place].clone()), known.row_ends.clone())
        })
    }

    fn update(&self, state: State, bytes: f64, change: impl FnOnce(&mut Known) -> Result<()>) -> Result<()> {
        self.make_room(ENTRY_BYTES + bytes);
        let states = &mut self.write().states;
        states.grow(1)?;
        change(states.entry(state).or_default())
    }

    pub fn keep_found(&self, state: State, new: Arc<Found>) -> Result<()> {
        self.update(state, new.start.bits() as f64 / 4.0, |Known { found, .. }| {
            if let Err(place) = found.binary_search_by_key(&new.candidate, |found| found.candidate) {
                found.grow(1)?;
                found.insert(place, new);
            }
            Ok(())
        })
    }

    pub fn keep_row_ends(&self, state: State, new: RowEnds) -> Result<()> {
        self.update(state, new.ends.bytes() as f64, |known| {
            let freed = known.row_ends.replace(Arc::new(new)).map_or(0, |old| old.ends.bytes());
            _ = self.bytes.fetch_update(Relaxed, Relaxed, |bytes| bytes.checked_sub(freed));
            Ok(())
        })
    }

    /// For the levels that end with this width.
    pub fn wiring_residues(
        &self,
        Tables { plan, moduli, widest, .. }: &Tables,
        width: usize,
    ) -> Result<Arc<WiringResidues>> {
        if let Some(known) = self.read().wiring_residues.get(&width) {
            return Ok(known.clone());
        }
        let nodes = (*widest).min(plan.kind.pairs(width) as usize);
        self.make_room(WiringResidues::bytes(width, nodes, moduli.fields.len() as f64));
        let new = Arc::new(WiringResidues::new(plan.kind, &moduli.fields, width, nodes)?);
        let cached = &mut self.write().wiring_residues;
        cached.grow(1)?;
        Ok(cached.entry(width).or_insert(new).clone())
    }

    /// The wiring table for a level with `nodes` nodes, which `passing` entries pass.
    pub fn wiring_table(
        &self,
        plan: &Plan,
        level: usize,
        passing: usize,
        nodes: usize,
        work: &Work,
    ) -> Result<Arc<WiringTable>> {
        let (kind, cap) = (plan.kind, plan.boundaries[level + 1].widest());
        let mut wiring_table = match self.read().wiring_tables.get(&(passing, cap)) {
            Some(wiring_table) if wiring_table.nodes() >= nodes => return Ok(wiring_table.clone()),
            Some(shorter) => WiringTable::clone(shorter),
            None => WiringTable::new(kind, passing, cap),
        };
        let bytes = |nodes| WiringTable::bytes(kind, nodes, cap - passing, cap);
        self.make_room(bytes(nodes) - bytes(wiring_table.nodes()));
        wiring_table.extend_to(nodes, work)?;
        let wiring_table = Arc::new(wiring_table);
        let cached = &mut self.write().wiring_tables;
        cached.grow(1)?;
        cached.insert((passing, cap), wiring_table.clone());
        Ok(wiring_table)
    }
}
