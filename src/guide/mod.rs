//! The guide: a table in floating point that draws whole shapes and knows their probability.
//!
//! At a boundary with `t` nodes to come and a frontier of `w`, let `V(t, w)` be the logarithm of the
//! ways to finish a diagram. A level that takes `r` nodes and ends with `w'` entries gives
//!
//! ```text
//! V(t, w) = log of the sum over r and w' of  C(w, r) A(w - r, r, w') exp V'(t - r, w')
//! ```
//!
//! and the terms of that sum are the law of the next step. A small table holds every state. A large
//! one holds a band of each boundary at a few knots, and rejection corrects what it gets wrong.

mod banded;
mod diagnosis;
mod fit;
mod log_counts;
pub(crate) mod log_wirings;
pub(crate) mod numeric;
mod peaks;
mod qdd;
mod shape;
mod space;
mod tables;
#[cfg(test)]
mod tests;
mod tuning;
mod whole_table;

pub use diagnosis::Diagnosis;
pub(crate) use log_counts::log_counts;
pub use log_wirings::memo::memo_bytes_in_use;
pub(crate) use space::State;
pub use tables::LogCount;
pub(crate) use tables::{Guide, Settings};
