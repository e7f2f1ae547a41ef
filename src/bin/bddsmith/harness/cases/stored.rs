//! Cases from a file.

use bddsmith::unstable::{decoded, plural, read_json};
use bddsmith::{Diagram, Format, MAX_VARS};
use serde::Deserialize;

use crate::harness::error::{Result, error, refuse};
use crate::harness::protocol::case::Case;
use crate::harness::protocol::step::Step;
use crate::harness::reference::{GREATEST_VALUE, plain};

/// The cases of a file that `test` or `cases` printed.
pub fn read_cases(bytes: &[u8]) -> Result<Vec<Case>> {
    let cases = read_json(&decoded(bytes)?, |text| {
        let found = serde_json::Deserializer::from_str(text).into_iter::<StoredCase>();
        let case = |(number, found): (usize, serde_json::Result<StoredCase>)| {
            let found = found.map_err(|cause| error!("not a case: {cause}"));
            found.and_then(StoredCase::case).map_err(|error| error.at(format_args!("case {number}")))
        };
        Ok((1..).zip(found).map(case).collect::<Result<Vec<_>>>())
    })??;
    if cases.is_empty() {
        refuse!("the input holds no case");
    }
    Ok(cases)
}

#[derive(Deserialize)]
#[serde(expecting = "a case")]
pub struct StoredCase {
    vars: u64,
    operands: Vec<serde_json::Value>,
    steps: Vec<Step>,
}

impl StoredCase {
    pub fn case(self) -> Result<Case> {
        let Some(vars) = u32::try_from(self.vars).ok().filter(|&vars| vars <= MAX_VARS) else {
            refuse!("{} variables are past the limit of {MAX_VARS}", self.vars);
        };
        let numbered = self.operands.iter().enumerate();
        let operands = numbered.map(|(place, json)| {
            operand(json, vars).map_err(|error| error.at(format_args!("operand {place}")))
        });
        let (operands, mut is_function) = (operands.collect::<Result<_>>()?, vec![true; self.operands.len()]);
        for (number, step) in (1..).zip(&self.steps) {
            step.check(vars, &is_function).map_err(|error| error.at(format_args!("step {number}")))?;
            is_function.push(step.op.gives_function());
        }
        Ok(Case { vars, operands, steps: self.steps })
    }
}

fn operand(json: &serde_json::Value, vars: u32) -> Result<Diagram> {
    let is_exact = |value: &f64| value.fract() == 0.0 && value.abs() <= GREATEST_VALUE as f64;
    match &Format::Json.read(json.to_string().as_bytes(), None)?.diagrams[..] {
        [found] if !found.values().iter().all(is_exact) => {
            refuse!("its values are not whole numbers of at most {GREATEST_VALUE}")
        }
        [found] if found.roots().len() == 1 && found.vars() == vars => {
            let mut by_level = found.clone();
            by_level.set_ids(Vec::new())?;
            plain::of(&by_level)
        }
        _ => refuse!("it is not one function of {}", plural(vars, "variable")),
    }
}
