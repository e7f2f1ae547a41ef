//! Tests a BDD package through a driver: it sends seeded cases, compares each answer with that of plain
//! reference operations, and shrinks what fails.

mod case;
mod driver;
mod error;
mod expected;
#[allow(unsafe_code)]
mod process;
mod reference;
mod report;
mod run;
mod seeded;
mod shrink;
mod smaller;
mod verdict;

pub use case::{Case, Op};
pub use error::Error;
pub use process::end_children;
pub use run::{Outcome, Source, Trial, with_deep_stack};
pub use seeded::{Abilities, Cases, Mix};
