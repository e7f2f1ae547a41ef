//! Weights of shapes in floating point.

mod curve;
pub(crate) mod falling;
mod line;
mod moments;
mod row;
mod space;
mod whole;
pub(crate) mod wirings;
