//! Mathematics that knows no diagrams.

pub mod curve;
pub mod falling;
pub mod moments;
pub mod peak_sum;
pub mod surface;

/// The least and the greatest. It is empty if they cross.
pub type Span = (i64, i64);
