//! A driver's answer, against the right results.

use std::time::Duration;

use bddsmith::unstable::{plural, quoted};
use bddsmith::{BigUint, Diagram, Kind};
use num_traits::ToPrimitive;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::value::RawValue;

use super::array::Array;
use super::expected::{Expected, Solved};
use super::solver::Budget;
use super::{FALSE, Reference, plain};
use crate::harness::error::{Result, error, refuse};
use crate::harness::protocol::abilities::{hint_for, printable, shown};
use crate::harness::protocol::step::is_cube;

/// How far a count in floating point may be off, relative to the true one.
const TOLERANCE: f64 = 1e-9;

/// Of the reference, to judge one result that may be right in many ways.
const MOST_STEPS: usize = Budget::LARGE.steps / 10;

pub enum Verdict {
    Passed,
    Skipped(String),
    Failed(Fault),
}

#[derive(Clone)]
pub enum Fault {
    /// With the place of the step, the JSON that came, and the function if it is one.
    Wrong {
        step: usize,
        came: String,
        function: Option<Diagram>,
    },
    /// A diagram that breaks a rule of its kind.
    Invalid {
        step: usize,
        came: String,
        cause: String,
    },
    Error(String),
    /// With how the driver ended.
    Crash(String),
    /// Nothing came within the timeout. With how long the right answer took, or how long none came.
    Late {
        took: Duration,
        is_answered: bool,
    },
}

impl Verdict {
    pub fn leaves_driver_ready(&self) -> bool {
        !matches!(self, Self::Failed(fault) if !fault.leaves_driver_ready())
    }
}

impl Fault {
    pub fn step(&self) -> Option<usize> {
        match *self {
            Self::Wrong { step, .. } | Self::Invalid { step, .. } => Some(step),
            _ => None,
        }
    }

    /// Whether the driver can take another case.
    pub fn leaves_driver_ready(&self) -> bool {
        !matches!(self, Self::Crash(_) | Self::Late { is_answered: false, .. })
    }

    pub fn is_like(&self, other: &Self) -> bool {
        std::mem::discriminant(self) == std::mem::discriminant(other)
    }
}

#[derive(Deserialize)]
#[serde(expecting = "an object with results, error or skip")]
struct Answer<'a> {
    #[serde(borrow)]
    results: Option<Vec<&'a RawValue>>,
    error: Option<String>,
    skip: Option<String>,
    unfit: Option<String>,
}

/// An error says how the line breaks the protocol.
pub fn judge(solved: &Solved, line: &[u8]) -> Result<Verdict> {
    let answer: Answer = serde_json::from_slice(line)
        .map_err(|cause| error!("its line {} is no answer: {cause}{}", shown(line), hint_for(line)))?;
    let results = match answer {
        Answer { unfit: Some(hint), .. } => refuse!("{}", printable(&hint)),
        Answer { error: Some(message), .. } => return Ok(Verdict::Failed(Fault::Error(message))),
        Answer { skip: Some(reason), .. } => return Ok(Verdict::Skipped(reason)),
        Answer { results: Some(results), .. } => results,
        _ => refuse!("its answer has none of the keys results, error and skip"),
    };
    let steps = &solved.case.steps;
    if results.len() != steps.len() {
        refuse!("it gave {} for {}", plural(results.len(), "result"), plural(steps.len(), "step"));
    }
    // The order that was last asked for or stated holds until the next.
    let mut order = Vec::new();
    for (place, (step, result)) in steps.iter().zip(results).enumerate() {
        step.order.iter().for_each(|asked| order.clone_from(asked));
        match fault(place, &solved.expected[place], result.get(), &mut order) {
            Ok(None) => {}
            Ok(Some(fault)) => return Ok(Verdict::Failed(fault)),
            Err(error) if error.is_past_budget => {
                return Ok(Verdict::Skipped(format!("a result of {} is too large to judge", step.op)));
            }
            Err(error) => {
                return Err(error.at(format_args!("its result for step {} ({})", place + 1, step.op)));
            }
        }
    }
    Ok(Verdict::Passed)
}

fn parsed<T: DeserializeOwned>(json: &str, wanted: &str) -> Result<T> {
    serde_json::from_str(json).map_err(|cause| error!("{} is not {wanted}: {cause}", quoted(json)))
}

fn fault(step: usize, expected: &Expected, came: &str, order: &mut Vec<u32>) -> Result<Option<Fault>> {
    let mut function = None;
    let is_right = match expected {
        Expected::Function(right) | Expected::Simplified(right, _) => {
            let mut array: Array = parsed(came, "a diagram")?;
            if array.values.is_some() != (right.kind() == Kind::Add) {
                array.values = match right.kind() {
                    Kind::Add => refuse!("the diagram of an add needs the key values"),
                    _ => None,
                };
            }
            array.order.take().into_iter().for_each(|stated| *order = stated);
            match array.differing(right, order) {
                Err(cause) => {
                    return Ok(Some(Fault::Invalid { step, came: came.into(), cause: cause.message }));
                }
                Ok(None) => true,
                Ok(Some(found)) => is_function(function.insert(found), right, expected)?,
            }
        }
        Expected::Count(right) => is_count(came, right)?,
        Expected::Support(right) => parsed::<Vec<i64>>(came, "a list of variables")?
            .into_iter()
            .eq(right.iter().map(|&var| i64::from(var))),
        Expected::Equal(right) => parsed::<bool>(came, "true or false")? == *right,
        Expected::Pick(function) => match parsed::<Option<Vec<bool>>>(came, "a list of booleans, or null")? {
            Some(values) => function.evaluate(&values) == Ok(true),
            None => function.root() == FALSE,
        },
        Expected::Cubes(function) => are_cubes(&parsed::<Vec<String>>(came, "a list of strings")?, function)?,
    };
    Ok((!is_right).then(|| Fault::Wrong { step, came: came.into(), function }))
}

/// A valid diagram is the only one of its function in its order, so just the function is left to check.
fn is_function(found: &Diagram, right: &Diagram, expected: &Expected) -> Result<bool> {
    let (found, right) = (plain::of(found)?, plain::of(right)?);
    let Expected::Simplified(_, care) = expected else {
        return Ok(plain::fingerprint(&found) == plain::fingerprint(&right));
    };
    let mut reference = Reference::new(care.vars(), MOST_STEPS);
    let (care, found_is_whole) =
        (reference.load(care)?, plain::numbers(&found).all(|number| number.fract() == 0.0));
    let [found, right] =
        [found, right].map(|diagram| reference.load(&diagram).and_then(|f| reference.ite(care, f, FALSE)));
    Ok(found_is_whole && found? == right?)
}

fn is_count(came: &str, right: &BigUint) -> Result<bool> {
    let near = right.to_f64().unwrap_or(f64::INFINITY);
    Ok(match (came, came.parse::<f64>()) {
        ("null", _) => near * (1.0 + TOLERANCE) == f64::INFINITY,
        (_, Ok(found)) => {
            near.is_finite() && (found - near).abs() <= TOLERANCE * near || came == right.to_string()
        }
        _ => parsed::<String>(came, "a number, a decimal string or null")? == right.to_string(),
    })
}

/// Cubes that cover a function are disjoint just if they have no more rows than it has.
fn are_cubes(cubes: &[String], function: &Diagram) -> Result<bool> {
    let rows = |cube: &String| BigUint::from(1u8) << cube.matches('-').count();
    let mut reference = Reference::new(function.vars(), MOST_STEPS);
    Ok(cubes.iter().all(|cube| is_cube(cube, function.vars()))
        && cubes.iter().map(rows).sum::<BigUint>() == plain::count(function)
        && reference.any_of(cubes)? == reference.load(function)?)
}
