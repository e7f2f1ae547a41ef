//! Weights of shapes in floating point.

pub(crate) mod falling;
mod row;
mod space;
mod whole;
pub(crate) mod wirings;
