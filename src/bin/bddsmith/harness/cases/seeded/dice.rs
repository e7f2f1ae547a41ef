//! The random choices that make a case.

use rand::{Rng, RngExt, SeedableRng};
use rand_chacha::ChaCha20Rng;

pub struct Dice(ChaCha20Rng);

impl Dice {
    /// Those of different indices are independent.
    pub fn new(seed: u64, index: u64) -> Self {
        let mut numbers = ChaCha20Rng::seed_from_u64(seed);
        numbers.set_stream(index);
        Self(numbers)
    }

    pub fn word(&mut self) -> u64 {
        self.0.next_u64()
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0.random_range(0..bound)
    }

    /// Both ends are included.
    pub fn between(&mut self, least: usize, most: usize) -> usize {
        least + self.below(most - least + 1)
    }

    pub fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    pub fn one_of<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|last| items.swap(last, self.below(last + 1)));
    }

    /// So many of the items, or all of them, in their order.
    pub fn some_of<T: Copy>(&mut self, items: &[T], mut wanted: usize) -> Vec<T> {
        let is_taken = |&(place, _): &(usize, &T)| {
            let is_taken = self.below(items.len() - place) < wanted;
            wanted -= usize::from(is_taken);
            is_taken
        };
        items.iter().enumerate().filter(is_taken).map(|(_, &item)| item).collect()
    }
}
