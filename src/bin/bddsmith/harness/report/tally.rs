//! What became of the cases of a run, by operation.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::time::Duration;

use bddsmith::unstable::plural;

use crate::harness::protocol::abilities::printable;
use crate::harness::protocol::case::Case;
use crate::harness::protocol::op::{Op, listed};

/// A run in which fewer than one case in so many passed has shown too little to be a pass.
const MOST_CASES_FOR_A_PASS: u64 = 10;

#[derive(Clone, Copy, Default)]
pub struct Cases {
    pub passed: u64,
    /// Those that the driver skipped, or cannot take.
    pub skipped: u64,
}

#[derive(Default)]
pub struct Tally {
    pub all: Cases,
    /// The cases with each op that was to be tested.
    pub by_op: BTreeMap<Op, Cases>,
    /// The report of each fault, with the op that it is blamed on.
    pub faults: Vec<(Option<Op>, String)>,
    /// The ops that showed one of those faults again.
    pub repeating: BTreeSet<Op>,
    pub first_reason: Option<String>,
    /// The time of the slowest case that did not fail, and that of all.
    pub slowest: Duration,
    pub waited: Duration,
}

impl Tally {
    pub fn of(ops: impl IntoIterator<Item = Op>) -> Self {
        Self { by_op: ops.into_iter().map(|op| (op, Cases::default())).collect(), ..Self::default() }
    }

    pub fn add(&mut self, case: &Case, skip: Option<String>, took: Duration) {
        let ops: BTreeSet<_> = case.steps.iter().map(|step| step.op).collect();
        let of_ops = self.by_op.iter_mut().filter(|(op, _)| ops.contains(op)).map(|(_, cases)| cases);
        for cases in of_ops.chain([&mut self.all]) {
            *(if skip.is_some() { &mut cases.skipped } else { &mut cases.passed }) += 1;
        }
        self.first_reason = self.first_reason.take().or(skip);
        (self.slowest, self.waited) = (self.slowest.max(took), self.waited + took);
    }

    pub fn has_fault(&self, op: Op) -> bool {
        self.faults.iter().any(|fault| fault.0 == Some(op)) || self.repeating.contains(&op)
    }

    /// Why a run without a fault is no pass.
    pub fn shortfall(&self) -> Option<String> {
        let only_skipped = self.by_op.iter().filter(|(_, cases)| cases.passed == 0 && cases.skipped > 0);
        let (Cases { passed, skipped }, only_skipped) = (self.all, listed(only_skipped.map(|(&op, _)| op)));
        match passed {
            0 if skipped == 0 => Some("no case was run".into()),
            0 => Some("every case was skipped".into()),
            _ if !only_skipped.is_empty() => Some(format!("every case was skipped that has {only_skipped}")),
            _ if passed * MOST_CASES_FOR_A_PASS < passed + skipped => {
                Some("nearly every case was skipped".into())
            }
            _ => None,
        }
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Cases { passed, skipped }, seconds) = (self.all, self.waited.as_secs_f64());
        write!(
            f,
            "{} passed and {skipped} skipped, with {seconds:.1} s in the driver",
            plural(passed, "case")
        )?;
        write!(f, "\n  {:<15}{:>8}{:>9}", "cases with", "passed", "skipped")?;
        for (&op, &Cases { passed, skipped }) in &self.by_op {
            let remark = match passed + skipped {
                _ if self.has_fault(op) => "  fault",
                0 => "  not tested",
                _ => "",
            };
            write!(f, "\n  {op:<15}{passed:>8}{skipped:>9}{remark}")?;
        }
        self.first_reason
            .iter()
            .try_for_each(|reason| write!(f, "\nThe first reason to skip: {}", printable(reason)))
    }
}
