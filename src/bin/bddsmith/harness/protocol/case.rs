//! A case: some operands, and steps that work on them and on each other's results.

use bddsmith::{Diagram, Kind};

use super::step::Step;

/// Its operands are plain, a `bdd` or an `add`, whatever kind a driver gets.
#[derive(Clone, Debug)]
pub struct Case {
    pub vars: u32,
    pub operands: Vec<Diagram>,
    pub steps: Vec<Step>,
}

impl Case {
    pub const EMPTY: Self = Self { vars: 1, operands: Vec::new(), steps: Vec::new() };

    pub fn is_empty(&self) -> bool {
        self.operands.is_empty() && self.steps.is_empty()
    }

    /// Whether it has a meaning for a driver of that kind.
    pub fn suits(&self, kind: Kind) -> bool {
        self.steps.iter().all(|step| step.op.has_meaning_for(kind))
            && (kind == Kind::Add || self.operands.iter().all(|operand| operand.kind() == Kind::Bdd))
    }
}
