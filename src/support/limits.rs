//! The most that one job may use.

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// In bytes.
    pub memory: f64,
    /// In steps of the recurrence on one 64-bit word.
    pub work: f64,
    pub threads: usize,
}

#[cfg(test)]
impl Limits {
    pub const NONE: Self = Self { memory: f64::INFINITY, work: f64::INFINITY, threads: 2 };
}
