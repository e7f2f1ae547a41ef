//! Mathematics that knows no diagrams.

pub mod chain;
pub mod falling;
pub mod interpolation;
pub mod logs;
pub mod moments;
pub mod peaks;
pub mod poisson;
pub mod sums;

/// The least and the greatest. It is empty if they cross.
pub type Span = (i64, i64);

pub fn overlap(one: Span, other: Span) -> Span {
    (one.0.max(other.0), one.1.min(other.1))
}
