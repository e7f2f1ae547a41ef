//! Weights of shapes in floating point.

mod band;
mod check;
mod curve;
pub(crate) mod falling;
mod line;
mod moments;
mod pilot;
mod row;
mod space;
mod step;
mod surface;
mod table;
mod thin;
mod whole;
pub(crate) mod wirings;
