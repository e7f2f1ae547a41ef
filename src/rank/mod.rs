//! Ranks: the place of each diagram among those of its class and size.
//!
//! From the last level up, a rank picks the level's nodes and the frontier above them. What is left
//! splits into the rank of the top part, of the subset and of the wiring, in that order. Above
//! the first level it is the rank of the roots.

mod assembler;
mod candidates;
mod decimal;
mod digits;
mod ending;
mod gauge;
mod level_cache;
mod listing;
mod packed;
mod pairs;
mod ranker;
mod roots;
mod subset;
mod tables;
mod wiring_residues;
mod wirings;

pub use decimal::parse_rank;
pub use listing::Listing;
pub(crate) use pairs::Pair;
pub(crate) use ranker::{Budget, Ranker};
