//! A cache, bounded in bytes, of the per-level tables that ranking and unranking read.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use rustc_hash::FxHashMap;

use super::candidates::Candidates;
use super::digits::State;
use super::tables::Tables;
use super::wirings::WiringTable;
use crate::count::Plan;
use crate::count::lanes::Cell;
use crate::support::error::Result;
use crate::support::memory::Grow;
use crate::support::work::Work;

pub struct LevelCache {
    room: AtomicUsize,
    items: RwLock<Items>,
}

#[derive(Default)]
struct Items {
    candidates: FxHashMap<State, Arc<Candidates>>,
    /// By the entries that pass, and the cap on the frontier.
    wiring_tables: FxHashMap<(usize, usize), Arc<WiringTable>>,
    bytes: usize,
}

impl LevelCache {
    pub fn new(room: usize) -> Self {
        Self { room: room.into(), items: RwLock::default() }
    }

    pub fn bytes(&self) -> usize {
        self.read().bytes
    }

    pub fn set_room(&self, room: usize) {
        if self.room.swap(room, Relaxed) > room {
            self.make_room(0.0);
        }
    }

    /// The largest candidate list and wiring table that one diagram can need on a level.
    pub fn bytes_for_level(plan: &Plan, level: usize, entry: f64) -> f64 {
        let (upper, cap) = (&plan.boundaries[level], plan.boundaries[level + 1].widest());
        let nodes = upper.widest().min(*plan.level_nodes[level].end());
        let widths = if plan.kind.skips_levels() { cap.min(2 * nodes) + 1 } else { 1 };
        let candidates = upper.nodes.len().min(nodes + 1) as f64 * widths as f64;
        Candidates::bytes(candidates.min(upper.entries() as f64 / 2.0), entry)
            + WiringTable::bytes(plan.kind, nodes, cap, cap)
    }

    fn read(&self) -> RwLockReadGuard<'_, Items> {
        self.items.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn write(&self) -> RwLockWriteGuard<'_, Items> {
        self.items.write().unwrap_or_else(PoisonError::into_inner)
    }

    /// A full cache is emptied. The entries in frequent use are soon made again.
    fn make_room(&self, bytes: f64) {
        let mut items = self.write();
        if items.bytes + bytes as usize > self.room.load(Relaxed) {
            *items = Items::default();
        }
        items.bytes += bytes as usize;
    }

    /// The candidates of a state, at least up to levels of `nodes` nodes.
    pub fn candidates(
        &self,
        tables: &Tables,
        state: State,
        nodes: usize,
        work: &Work,
    ) -> Result<Arc<Candidates>> {
        // A first rank needs no more than it asks for. Whoever searches or asks again is likely to go on.
        let growth = match self.read().candidates.get(&state) {
            Some(candidates) if candidates.most_nodes >= nodes => return Ok(candidates.clone()),
            None if nodes > 0 => 1,
            _ => 3,
        };
        let (least, most) = tables.level_nodes(state).into_inner();
        let most_nodes = (growth * nodes.max(least).max(1)).min(most);
        let candidates = Candidates::list(tables, state, most_nodes)?;
        self.make_room(Candidates::bytes(
            candidates.len() as f64,
            (tables.groups.len() * size_of::<Cell>()) as f64,
        ));
        let candidates = Arc::new(Candidates::new(tables, state, most_nodes, candidates, work)?);
        let cached = &mut self.write().candidates;
        cached.grow(1)?;
        cached.insert(state, candidates.clone());
        Ok(candidates)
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
