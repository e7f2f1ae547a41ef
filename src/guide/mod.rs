//! Weights of shapes in floating point.

mod band;
mod curve;
pub(crate) mod falling;
mod line;
mod moments;
mod row;
mod space;
mod step;
mod surface;
mod thin;
mod whole;
pub(crate) mod wirings;
