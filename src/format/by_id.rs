//! A map from the numbers that a file gives its nodes. Most files number them in turn, and then it hashes nothing.

use rustc_hash::FxHashMap;

use crate::support::error::Result;
use crate::support::memory::{Grow, push};

pub struct ById<T> {
    first_id: u64,
    /// The items of `first_id` and of the ids that followed it in turn.
    in_turn: Vec<T>,
    others: FxHashMap<u64, T>,
}

impl<T> ById<T> {
    pub fn new() -> Self {
        Self { first_id: 0, in_turn: Vec::new(), others: FxHashMap::default() }
    }

    pub fn get_mut(&mut self, id: u64) -> Option<&mut T> {
        let place = self.place(id);
        self.in_turn.get_mut(place).or_else(|| self.others.get_mut(&id))
    }

    /// The id must be new.
    pub fn insert(&mut self, id: u64, item: T) -> Result<()> {
        if self.in_turn.is_empty() {
            self.first_id = id;
        }
        if self.place(id) == self.in_turn.len() {
            return push(&mut self.in_turn, item);
        }
        self.others.grow(1)?;
        self.others.insert(id, item);
        Ok(())
    }

    pub fn iter(&self) -> impl Iterator<Item = (u64, &T)> {
        let in_turn = (0..).map(|place| self.first_id.wrapping_add(place)).zip(&self.in_turn);
        in_turn.chain(self.others.iter().map(|(&id, item)| (id, item)))
    }

    fn place(&self, id: u64) -> usize {
        usize::try_from(id.wrapping_sub(self.first_id)).unwrap_or(usize::MAX)
    }
}
