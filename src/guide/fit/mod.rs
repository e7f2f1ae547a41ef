//! Judging a table by its own draws: the ceiling, the distance from uniform, and the error of the count.

pub mod distance;
pub mod trial_draws;
