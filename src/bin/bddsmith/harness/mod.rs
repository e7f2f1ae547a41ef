//! Tests a BDD package through a driver: it sends cases, compares each answer with that of plain reference
//! operations, and shrinks what fails.
//!
//! The folders are its stages, and each imports only those before it: `protocol`, `reference`, `cases`, `shrink` and
//! `report`. A [`Run`] takes all cases through them. [`bench`] times packages through the same drivers.

pub mod bench;
mod cases;
mod error;
mod host;
mod protocol;
mod reference;
mod report;
mod shrink;
#[cfg(test)]
mod stand_in;
mod test;

pub use cases::Source;
pub use cases::exhaustive::Exhaustive;
pub use cases::seeded::{Mix, Seeded};
pub use cases::stored::read_cases;
pub use error::Error;
pub use host::{Clock, Host, Observer};
pub use protocol::abilities::{Abilities, LEAST_SIZE, Limit};
pub use protocol::driver::Driver;
pub use protocol::op::{Op, listed};
pub use protocol::process::{Program, end_children};
pub use reference::with_deep_stack;
pub use report::junit;
pub use report::tally::Tally;
pub use shrink::finding::Finding;
pub use test::{Plan, Run};
