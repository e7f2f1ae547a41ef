//! The most that one job may use.

use std::fmt::Display;

use super::error::{Remedies, Result, error};
use super::memory::in_words;
use super::work::Surroundings;

/// Enough for all sizes of 16 variables.
pub(crate) const DEFAULT_WORK_LIMIT: f64 = 2e13;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// In bytes.
    pub memory: f64,
    /// What other parts of the job take of that.
    pub reserved: f64,
    /// In steps of the recurrence on one 64-bit word.
    pub work: f64,
    pub threads: usize,
}

impl Limits {
    pub const NONE: Self = Self { memory: f64::INFINITY, reserved: 0.0, work: f64::INFINITY, threads: 2 };

    /// For a call without a context.
    pub fn current() -> Self {
        let work = Surroundings::current().map_or(DEFAULT_WORK_LIMIT, |current| current.work_limit);
        Self { memory: f64::INFINITY, reserved: 0.0, work, threads: 1 }
    }

    /// For the rest of a job of which one part takes `bytes`.
    pub fn beside(self, bytes: f64) -> Self {
        Self { reserved: self.reserved + bytes, ..self }
    }

    /// For one of some threads that share what is left.
    pub fn for_one_of(self, threads: usize) -> Self {
        self.beside(self.free().max(0.0) * (1.0 - 1.0 / threads as f64))
    }

    /// The bytes that are left, or less than 0.
    pub fn free(self) -> f64 {
        self.memory - self.reserved
    }

    /// Refuses `task` unless `bytes` are left.
    pub fn check(self, task: impl Display, bytes: f64) -> Result<()> {
        self.check_both(bytes, 0.0, || format!("{task} needs about {}", in_words(self.reserved + bytes)))
    }

    /// Refuses `task` if its `steps` are past the limit.
    pub fn check_work(self, task: impl Display, steps: f64) -> Result<()> {
        self.check_both(f64::NEG_INFINITY, steps, || format!("{task} needs about {steps:.1e} steps of work"))
    }

    /// A refusal starts with what the job `needs`.
    pub fn check_both(self, bytes: f64, steps: f64, needs: impl FnOnce() -> String) -> Result<()> {
        let (more_memory, more_work) = (bytes > self.free(), steps > self.work);
        let memory = || format!("memory limit of {}", in_words(self.memory));
        let work = || format!("work limit of {:.1e}", self.work);
        let limits = match (more_memory, more_work) {
            (false, false) => return Ok(()),
            (true, false) => memory(),
            (false, true) => work(),
            (true, true) => format!("{} and the {}", memory(), work()),
        };
        let error = error!(Limit, "{}, past the {limits}, which you can raise", needs());
        Err(error.remedied_by(|remedies| *remedies = Remedies { more_memory, more_work, guide: false }))
    }

    /// How many threads, from 1, can each take `bytes`.
    pub fn threads_with(self, bytes: f64) -> usize {
        ((self.free() / bytes.max(1.0)) as usize).clamp(1, self.threads)
    }
}
