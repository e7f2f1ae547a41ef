//! A fault, with the cases that show it.

use std::time::Duration;

use crate::harness::protocol::op::Op;
use crate::harness::reference::expected::Solved;
use crate::harness::reference::verdict::Fault;

#[derive(Clone)]
pub struct Finding {
    /// A driver that has just started gets them in turn, and fails on the last.
    pub cases: Vec<Solved>,
    pub fault: Fault,
    pub place: Location,
    pub state: State,
    /// The end of the driver's stderr.
    pub stderr: String,
    /// For a late answer, the variables and the time of a smaller case that was slow but did get its answer.
    pub smaller: Option<(u32, Duration)>,
}

/// Where in its case a fault lies.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Location {
    Operands,
    Step(usize),
    Unknown,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum State {
    /// It came once, and not again in a new driver.
    SeenOnce,
    Confirmed,
    /// Ctrl-C came before shrinking had ended.
    Interrupted,
}

impl Finding {
    pub fn new(cases: Vec<Solved>, fault: Fault, stderr: String) -> Self {
        let place = fault.step().map_or(Location::Unknown, Location::Step);
        Self { cases, fault, place, state: State::Confirmed, stderr, smaller: None }
    }

    /// Whether the last case is an empty one, which only makes the driver free the manager of the one before.
    pub fn is_in_freeing(&self) -> bool {
        self.cases.len() > 1 && self.cases[self.cases.len() - 1].case.is_empty()
    }

    /// The place of the case that is at fault.
    pub fn blamed_place(&self) -> usize {
        self.cases.len() - 1 - usize::from(self.is_in_freeing())
    }

    pub fn blamed(&self) -> &Solved {
        &self.cases[self.blamed_place()]
    }

    /// The operation of the step that fails.
    pub fn op(&self) -> Option<Op> {
        let Location::Step(step) = self.place else { return None };
        Some(self.blamed().case.steps[step].op)
    }

    /// In a shrunk case, a step that changed the manager is what spoilt the later one.
    pub fn cause(&self) -> Option<Op> {
        let ops = self.blamed().case.steps.iter().map(|step| step.op);
        self.op().map(|failing| ops.rev().find(|op| op.changes_manager()).unwrap_or(failing))
    }

    /// What `--replay` reads.
    pub fn lines(&self) -> Vec<u8> {
        self.cases.iter().flat_map(Solved::line).collect()
    }
}
