//! What building one guide may use, and what it has used.
//!
//! How many rounds a guide takes is not known before, so it counts its steps as it goes. They depend on the class
//! alone, and so does a refusal.

use std::cell::Cell;

use super::tuning::WORK_PER_REPORT;
use crate::support::error::{Result, refuse};
use crate::support::limits::Limits;
use crate::support::work::Work;

pub struct Budget<'a> {
    pub work: &'a Work,
    limits: Limits,
    /// Past so many steps, another guide is the better way.
    patience: f64,
    spent: Cell<f64>,
    next_report: Cell<f64>,
}

impl<'a> Budget<'a> {
    pub fn new(limits: Limits, work: &'a Work) -> Self {
        Self { work, limits, patience: f64::INFINITY, spent: Cell::new(0.0), next_report: Cell::new(0.0) }
    }

    /// Past these steps, the guide counts as one that cannot be trusted.
    pub fn giving_up_after(self, patience: f64) -> Self {
        Self { patience, ..self }
    }

    /// In the steps of [`Cost::work`](crate::Cost::work). Fails past the work limit, or if the work is to stop.
    #[inline]
    pub fn spend(&self, steps: f64) -> Result<()> {
        let spent = self.spent.get() + steps;
        self.spent.set(spent);
        if spent < self.next_report.get() { Ok(()) } else { self.report(spent) }
    }

    pub fn spent(&self) -> f64 {
        self.spent.get()
    }

    #[cold]
    fn report(&self, spent: f64) -> Result<()> {
        if spent >= self.patience {
            refuse!(NotUniform, "the guide did not settle in {spent:.1e} steps");
        }
        self.next_report.set(self.limits.work.min(self.patience).min(spent + WORK_PER_REPORT));
        let needs = || format!("the guide needs at least {spent:.1e} steps of work");
        self.limits.check_both(f64::NEG_INFINITY, spent, needs)?;
        self.work.advance(0)
    }

    /// Refuses a guide that would hold so many bytes.
    pub fn check_bytes(&self, bytes: f64) -> Result<()> {
        self.limits.check("the guide", bytes)
    }
}
