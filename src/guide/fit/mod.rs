//! Placing and refining the bands, and the distance from uniform.

pub mod check;
pub mod distance;
pub mod layouts;
pub mod rounds;
pub mod trial_draws;
pub mod trials;
