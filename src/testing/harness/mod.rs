//! Tests a BDD package through a driver: it sends seeded cases, compares each answer with that of plain
//! reference operations, and shrinks what fails.

mod case;
mod dice;
mod driver;
mod expected;
mod operands;
mod reference;
mod report;
mod run;
mod shrink;
mod smaller;
mod steps;
mod stream;
mod verdict;

pub use case::{Case, Op};
pub use operands::Mix;
pub use run::{Outcome, Source, Trial, with_deep_stack};
pub use stream::{Abilities, Cases};

pub use crate::support::process::end_children;
