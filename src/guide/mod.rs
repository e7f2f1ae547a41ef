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

mod band;
mod bulge;
mod check;
mod counts;
mod curve;
mod diagnosis;
pub(crate) mod falling;
mod layouts;
mod line;
mod memo;
mod mixture;
mod moments;
mod pilot;
mod places;
mod rounds;
pub(crate) mod row;
mod seed;
mod space;
mod step;
mod supplies;
mod surface;
mod table;
mod terms;
#[cfg(test)]
mod tests;
mod thin;
mod whole;
pub(crate) mod wirings;

pub(crate) use counts::log_counts;
pub use diagnosis::Diagnosis;
pub use memo::memo_bytes_in_use;
pub use mixture::LogCount;
pub(crate) use mixture::{Guide, Settings};
pub(crate) use space::State;
