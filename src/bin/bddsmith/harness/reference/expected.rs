//! A case with its right results.

use std::sync::Arc;

use bddsmith::{BigUint, Diagram, Kind};
use serde_json::{Value, json};

use super::array::Written;
use super::plain;
use crate::harness::protocol::abilities::Abilities;
use crate::harness::protocol::case::Case;

#[derive(Clone)]
pub enum Expected {
    /// In the driver's kind, by level. Its ids are its order.
    Function(Arc<Diagram>),
    /// Any function will do that equals this one where the second, which is plain, holds.
    Simplified(Arc<Diagram>, Arc<Diagram>),
    Count(BigUint),
    Support(Vec<u32>),
    Equal(bool),
    /// Any assignment will do that satisfies this plain diagram.
    Pick(Arc<Diagram>),
    /// Any disjoint cubes will do that together are this plain diagram.
    Cubes(Arc<Diagram>),
}

impl Expected {
    /// As a driver would answer.
    pub fn json(&self) -> Value {
        match self {
            Self::Function(diagram) | Self::Simplified(diagram, _) => json!(Written::result(diagram)),
            Self::Count(count) => count.to_string().into(),
            Self::Support(vars) => json!(vars),
            Self::Equal(is_equal) => json!(is_equal),
            Self::Pick(function) => json!(plain::pick(function)),
            Self::Cubes(function) => plain::cubes(function).collect(),
        }
    }

    /// A right result, if that is a diagram.
    pub fn diagram(&self) -> Option<&Diagram> {
        match self {
            Self::Function(diagram) | Self::Simplified(diagram, _) => Some(diagram),
            _ => None,
        }
    }
}

/// A case that is ready to be sent to a driver of one kind.
#[derive(Clone)]
pub struct Solved {
    pub case: Case,
    pub kind: Kind,
    pub expected: Vec<Expected>,
    /// The size of each operand and then of each result, in that kind. It is 0 for what is no function.
    pub sizes: Vec<usize>,
    /// The line of the protocol, without its closing brace.
    pub open_line: Vec<u8>,
}

impl Solved {
    /// What a driver reads.
    pub fn line(&self) -> Vec<u8> {
        [&self.open_line[..], b"}\n"].concat()
    }

    /// The same with the key `expected`.
    pub fn line_with_results(&self) -> Vec<u8> {
        let results: Value = self.expected.iter().map(Expected::json).collect();
        [&self.open_line[..], format!(",\"expected\":{results}}}\n").as_bytes()].concat()
    }

    pub fn is_within(&self, abilities: &Abilities) -> bool {
        let Self { case, sizes, .. } = self;
        abilities.limit.allows(case.vars, self.largest_operand())
            && case.steps.iter().all(|step| abilities.allow_step(step, case.vars, sizes))
    }

    pub fn largest_operand(&self) -> usize {
        self.sizes[..self.case.operands.len()].iter().copied().max().unwrap_or(0)
    }
}
