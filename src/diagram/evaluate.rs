//! The value of a function, by following one path.

use super::{Diagram, Edge, Kind};
use crate::support::error::{Result, plural, refuse};

impl Diagram {
    /// The function's value, given a value for each variable. It refuses several roots, and an add.
    pub fn evaluate(&self, values: &[bool]) -> Result<bool> {
        self.ends().check_one_function("a truth value")?;
        Ok(self.evaluate_root(0, values)? == 1.0)
    }

    /// The value of one of the roots: the number of an add's terminal, and else 0 or 1.
    pub fn evaluate_root(&self, root: usize, values: &[bool]) -> Result<f64> {
        self.follow(root, values, |&value| value)
    }

    /// It reads only the values on its path, and in a zdd those that the path skips.
    pub(crate) fn follow<T>(&self, root: usize, values: &[T], is_true: impl Fn(&T) -> bool) -> Result<f64> {
        if values.len() != self.vars as usize {
            let (given, vars) = (plural(values.len(), "value"), plural(self.vars, "variable"));
            refuse!(InvalidArgument, "{given} given for {vars}");
        }
        let Some(&(mut edge)) = self.roots.get(root) else {
            refuse!(InvalidArgument, "there is no root {root} among {}", plural(self.roots.len(), "root"));
        };
        let mut first_unread = 0;
        loop {
            let node = self.nodes[edge.index()];
            let var = node.var as usize;
            if self.kind == Kind::Zdd && values[first_unread..var].iter().any(&is_true) {
                return Ok(0.0);
            }
            if node.var == self.vars {
                return Ok(self.worth(edge));
            }
            let child = if is_true(&values[var]) { node.high } else { node.low };
            (edge, first_unread) = (edge.redirected(child), var + 1);
        }
    }

    /// The number at the end of an edge to a terminal.
    pub(crate) fn worth(&self, edge: Edge) -> f64 {
        match self.kind {
            Kind::Add => self.values().get(edge.index()).copied().unwrap_or(edge.index() as f64),
            kind => f64::from(edge == kind.constant(true)),
        }
    }
}
