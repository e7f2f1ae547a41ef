//! The operations of ADDs, on whole numbers.

use bddsmith::{Edge, Node};

use super::{GREATEST_VALUE, Reference};
use crate::harness::error::{Error, Result};
use crate::harness::protocol::op::Op;

impl Reference {
    pub fn constant(&mut self, value: i64) -> Result<Edge> {
        if !(-GREATEST_VALUE..=GREATEST_VALUE).contains(&value) {
            return Err(Error::past_budget(format_args!("a value is past {GREATEST_VALUE}")));
        }
        Ok(*self.constants.entry(value).or_insert_with(|| {
            let edge = Edge::to(self.nodes.len() as u32);
            self.nodes.push(Node { var: self.vars, low: edge, high: edge });
            self.values.insert(edge, value);
            edge
        }))
    }

    /// Whether it has met any constant but 0 and 1.
    pub fn has_numbers(&self) -> bool {
        self.constants.len() > 2
    }

    /// `op` is the name under which the results of `rule` are remembered.
    pub(super) fn pointwise(&mut self, op: Op, rule: fn(i64, i64) -> i64, f: Edge, g: Edge) -> Result<Edge> {
        let var = self.top(f).min(self.top(g));
        if var == self.vars {
            return self.constant(rule(self.values[&f], self.values[&g]));
        }
        self.remembered((op, 0, [f, g]), |this| {
            let ([f0, f1], [g0, g1]) = (this.sides(f, var), this.sides(g, var));
            let (low, high) = (this.pointwise(op, rule, f0, g0)?, this.pointwise(op, rule, f1, g1)?);
            Ok(this.node(var, low, high))
        })
    }

    /// True where two functions differ.
    pub fn unequal(&mut self, f: Edge, g: Edge) -> Result<Edge> {
        self.pointwise(Op::Equal, |a, b| i64::from(a != b), f, g)
    }

    pub(super) fn sum(&mut self, f: Edge, vars: &[u32]) -> Result<Edge> {
        vars.iter().try_fold(f, |f, &var| {
            let [low, high] = self.cofactors(f, var)?;
            self.pointwise(Op::Plus, |a, b| a + b, low, high)
        })
    }
}
