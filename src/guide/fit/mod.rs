//! Placing and refining the bands, and the distance from uniform.

pub mod check;
pub mod layouts;
pub mod rounds;
pub mod trials;
