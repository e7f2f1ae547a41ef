//! Weights of shapes in floating point.

pub(crate) mod falling;
pub(crate) mod wirings;
