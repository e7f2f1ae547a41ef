//! Tests a BDD package through a driver: it sends cases, compares each answer with that of plain reference
//! operations, and shrinks what fails.
//!
//! A [`Source`] makes a case, the solver adds its right results, a [`Driver`] is asked, and the verdict compares. A
//! [`Run`] does that for all cases, and turns each fault into a [`Finding`]. [`bench`] times packages through the same drivers.

mod abilities;
mod array;
mod avoid;
pub mod bench;
mod case;
mod driver;
mod error;
mod exhaustive;
mod expected;
mod finding;
mod formula;
pub mod junit;
mod op;
#[allow(unsafe_code)]
mod process;
mod reference;
mod report;
mod retry;
mod run;
mod seeded;
mod shrink;
mod smaller;
mod solver;
mod source;
mod step;
mod tally;
mod verdict;

pub use abilities::{Abilities, LEAST_SIZE, Limit};
pub use case::Case;
pub use driver::Driver;
pub use error::Error;
pub use exhaustive::Exhaustive;
pub use finding::Finding;
pub use op::{Op, listed};
pub use process::end_children;
pub use reference::with_deep_stack;
pub use run::{Plan, Run};
pub use seeded::{Mix, Seeded};
pub use source::Source;
