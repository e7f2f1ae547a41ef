//! One call of an operation.

use bddsmith::unstable::{plural, quoted};
use serde::{Deserialize, Serialize};

use super::op::{Need, Op};
use crate::harness::error::{Result, refuse};

/// It has just the keys of its op. Its `args` number the operands, and then the steps.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Step {
    pub op: Op,
    #[serde(default)]
    pub args: Vec<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vars: Option<Vec<u32>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub values: Option<Vec<bool>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub var: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub to: Option<Vec<u32>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub order: Option<Vec<u32>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cubes: Option<Vec<String>>,
}

/// The items of a key that a step may lack.
pub fn list<T>(key: &Option<Vec<T>>) -> &[T] {
    key.as_deref().unwrap_or(&[])
}

pub fn is_cube(text: &str, vars: u32) -> bool {
    text.len() == vars as usize && text.bytes().all(|sign| b"01-".contains(&sign))
}

impl Step {
    pub fn new(op: Op, args: Vec<usize>) -> Self {
        Self { op, args, vars: None, values: None, var: None, to: None, order: None, cubes: None }
    }

    /// What each of its arguments must be.
    pub fn needs(&self) -> impl Iterator<Item = Need> + use<> {
        let images = if self.op == Op::VectorCompose { list(&self.vars).len() } else { 0 };
        self.op.args().iter().copied().chain(std::iter::repeat_n(Need::Boolean, images))
    }

    /// For a step from a file. `is_function` says which of the earlier values are.
    pub fn check(&self, vars: u32, is_function: &[bool]) -> Result<()> {
        self.check_keys(vars)?;
        let Self { op, args, .. } = self;
        let arity = self.needs().count();
        if args.len() != arity || !args.iter().all(|&arg| is_function.get(arg) == Some(&true)) {
            refuse!("{op} takes {} from before it, not {args:?}", plural(arity, "function"));
        }
        if let Some(cube) = list(&self.cubes).iter().find(|cube| !is_cube(cube, vars)) {
            refuse!("{} is not one of 0, 1 and - for each of {}", quoted(cube), plural(vars, "variable"));
        }
        for (numbers, may_repeat) in [
            (list(&self.vars), false),
            (list(&self.order), false),
            (list(&self.to), true),
            (self.var.as_slice(), true),
        ] {
            let mut is_taken = vec![false; vars as usize];
            let mut is_bad = |var: u32| {
                is_taken.get_mut(var as usize).is_none_or(|taken| std::mem::replace(taken, !may_repeat))
            };
            if let Some(var) = numbers.iter().find(|&&var| is_bad(var)) {
                refuse!("variable {var} comes twice, or is not under {vars}");
            }
        }
        Ok(())
    }

    fn check_keys(&self, vars: u32) -> Result<()> {
        let (op, listed) = (self.op, list(&self.vars).len());
        let lengths = [
            ("vars", self.vars.as_ref().map(Vec::len), listed),
            ("values", self.values.as_ref().map(Vec::len), listed),
            ("var", self.var.map(|_| 1), 1),
            ("to", self.to.as_ref().map(Vec::len), listed),
            ("order", self.order.as_ref().map(Vec::len), vars as usize),
            ("cubes", self.cubes.as_ref().map(Vec::len), list(&self.cubes).len()),
        ];
        for (key, found, wanted) in lengths {
            match (found, op.keys().contains(&key)) {
                (None, true) => refuse!("{op} needs the key {key}"),
                (Some(_), false) => refuse!("{op} has no key {key}"),
                (Some(found), _) if found != wanted => refuse!("{key} has {found} items, not {wanted}"),
                _ => {}
            }
        }
        Ok(())
    }
}
