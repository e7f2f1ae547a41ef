//! Mathematics that knows no diagrams.

pub mod chain;
pub mod curve;
pub mod falling;
pub mod interpolation;
pub mod logs;
pub mod moments;
pub mod peaks;
pub mod poisson;
mod span;
pub mod sums;

pub use span::Span;
