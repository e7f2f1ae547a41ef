//! Weights of shapes in floating point.

pub(crate) mod falling;
mod row;
mod space;
pub(crate) mod wirings;
