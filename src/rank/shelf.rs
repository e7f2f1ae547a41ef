//! Menus and triangles, made at first need and kept while they fit.

use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use rustc_hash::FxHashMap;

use super::menu::{Menu, State};
use super::tables::Tables;
use super::triangle::Triangle;
use crate::count::Plan;
use crate::count::lanes::Cell;
use crate::support::error::Result;
use crate::support::work::Work;

pub struct Shelf {
    room: usize,
    items: RwLock<Items>,
}

#[derive(Default)]
struct Items {
    menus: FxHashMap<State, Arc<Menu>>,
    /// By the entries that pass, and the cap on the frontier.
    triangles: FxHashMap<(usize, usize), Arc<Triangle>>,
    bytes: usize,
}

impl Shelf {
    pub fn new(room: usize) -> Self {
        Self { room, items: RwLock::default() }
    }

    /// The largest menu and triangle that one diagram can need on a level.
    pub fn bytes_for_level(plan: &Plan, level: usize, entry: f64) -> f64 {
        let (upper, cap) = (&plan.boundaries[level], plan.boundaries[level + 1].widest());
        let nodes = upper.widest().min(*plan.level_nodes[level].end());
        let widths = if plan.kind.skips_levels() { cap.min(2 * nodes) + 1 } else { 1 };
        let candidates = upper.nodes.len().min(nodes + 1) as f64 * widths as f64;
        Menu::bytes(candidates.min(upper.entries() as f64 / 2.0), entry)
            + Triangle::bytes(plan.kind, nodes, cap, cap)
    }

    fn read(&self) -> RwLockReadGuard<'_, Items> {
        self.items.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn write(&self) -> RwLockWriteGuard<'_, Items> {
        self.items.write().unwrap_or_else(PoisonError::into_inner)
    }

    /// When it is full, all goes. What is popular comes back soon.
    fn make_room(&self, bytes: f64) {
        let mut items = self.write();
        if items.bytes + bytes as usize > self.room {
            *items = Items::default();
        }
        items.bytes += bytes as usize;
    }
}

impl Tables {
    /// A menu that reaches at least to levels of `nodes` nodes.
    pub(super) fn menu(&self, state: State, nodes: usize, work: &Work) -> Result<Arc<Menu>> {
        if let Some(menu) = self.shelf.read().menus.get(&state).filter(|menu| menu.most_nodes >= nodes) {
            return Ok(menu.clone());
        }
        let (least, most) = self.level_nodes(state).into_inner();
        let most_nodes = (3 * nodes.max(least).max(1)).min(most);
        let candidates = Menu::candidates(self, state, most_nodes);
        self.shelf
            .make_room(Menu::bytes(candidates.len() as f64, (self.groups.len() * size_of::<Cell>()) as f64));
        let menu = Arc::new(Menu::new(self, state, most_nodes, candidates, work)?);
        self.shelf.write().menus.insert(state, menu.clone());
        Ok(menu)
    }

    /// The triangle for a level with `nodes` nodes, which `passing` entries pass.
    pub(super) fn triangle(
        &self,
        level: usize,
        passing: usize,
        nodes: usize,
        work: &Work,
    ) -> Result<Arc<Triangle>> {
        let (kind, cap) = (self.plan.kind, self.plan.boundaries[level + 1].widest());
        let mut triangle = match self.shelf.read().triangles.get(&(passing, cap)) {
            Some(triangle) if triangle.nodes() >= nodes => return Ok(triangle.clone()),
            Some(shorter) => Triangle::clone(shorter),
            None => Triangle::new(kind, passing, cap),
        };
        let bytes = |nodes| Triangle::bytes(kind, nodes, cap - passing, cap);
        self.shelf.make_room(bytes(nodes) - bytes(triangle.nodes()));
        triangle.grow(nodes, work)?;
        let triangle = Arc::new(triangle);
        self.shelf.write().triangles.insert((passing, cap), triangle.clone());
        Ok(triangle)
    }
}
