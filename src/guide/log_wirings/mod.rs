//! `log A`, the logarithm of the number of ways to wire a level.

pub mod memo;
pub mod recurrence;
pub mod saddle;
