//! Weights of shapes in floating point.

mod band;
mod bulge;
mod check;
mod counts;
mod curve;
mod diagnosis;
pub(crate) mod falling;
mod layouts;
mod line;
mod mixture;
mod moments;
mod pilot;
mod places;
mod rounds;
mod row;
mod seed;
mod space;
mod step;
mod supplies;
mod surface;
mod table;
mod thin;
mod whole;
pub(crate) mod wirings;
