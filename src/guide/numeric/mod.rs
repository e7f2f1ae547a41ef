//! Mathematics that knows no diagrams.

pub mod curve;
pub mod falling;
pub mod interpolation;
pub mod logs;
pub mod moments;
pub mod peak_sum;
pub mod peaks;
pub mod sums;
pub mod surface;

/// The least and the greatest. It is empty if they cross.
pub type Span = (i64, i64);
