//! The guide: a table in floating point that draws whole shapes and knows their probability.
//!
//! At a boundary with `t` nodes to come and a frontier of `w`, let `V(t, w)` be the logarithm of the
//! ways to finish a diagram. A level that takes `r` nodes and ends with `w'` entries gives
//!
//! ```text
//! V(t, w) = log of the sum over r and w' of  C(w, r) A(w - r, r, w') exp V'(t - r, w')
//! ```
//!
//! and the terms of that sum are the law of the next step. The stages, which `docs/guide.md` explains:
//!
//! 1. Find where the weight lies: `peak` for the kinds that skip levels, and the search in `qdd`.
//! 2. Fill a table there: `banded`, or the table in `qdd`. A small class gets a `whole_table` and needs no more.
//! 3. Judge the table by trial draws, in `fit`. Rejection corrects what it gets wrong.

mod banded;
mod budget;
mod diagnosis;
mod fit;
mod log_counts;
pub(crate) mod log_wirings;
pub(crate) mod numeric;
mod peak;
mod qdd;
mod shape;
mod sharing;
mod space;
mod tables;
#[cfg(test)]
mod tests;
mod tuning;
mod whole_table;

pub(crate) use diagnosis::ADVICE;
pub use diagnosis::Diagnosis;
pub(crate) use fit::distance::Tolerances;
pub(crate) use log_counts::LogCounts;
pub use log_wirings::memo::memo_bytes_in_use;
pub(crate) use shape::{Start, State};
pub(crate) use sharing::sizes_that_share;
pub(crate) use tables::Guide;
pub use tables::LogCount;
