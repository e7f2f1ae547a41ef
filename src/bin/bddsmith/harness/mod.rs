//! Tests a BDD package through a driver: it sends seeded cases, compares each answer with that of plain
//! reference operations, and shrinks what fails.

mod array;
mod case;
mod driver;
mod error;
mod expected;
mod formula;
mod op;
#[allow(unsafe_code)]
mod process;
mod reference;
mod report;
mod run;
mod seeded;
mod shrink;
mod smaller;
mod solver;
mod step;
mod verdict;

pub use case::Case;
pub use error::Error;
pub use op::Op;
pub use process::end_children;
pub use run::{Outcome, Source, Trial, with_deep_stack};
pub use seeded::{Abilities, Cases, Mix};
