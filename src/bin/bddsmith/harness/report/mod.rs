//! What a run of the tester tells: a fault in words and as a drawing, the tally, and JUnit.

mod formula;
pub mod junit;
pub mod tally;
mod words;
