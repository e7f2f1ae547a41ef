//! A driver's answer, against the right results.

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::value::RawValue;

use super::error::{Result, error, refuse};
use super::expected::{Expected, Solved};
use bddsmith::unstable::{plural, quoted};
use bddsmith::{Diagram, Edge, Node};

/// How far a count in floating point may be off, relative to the true one.
const TOLERANCE: f64 = 1e-9;

pub enum Verdict {
    Passed,
    Skipped(String),
    Failed(Fault),
}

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
    Hang,
}

impl Fault {
    pub fn step(&self) -> Option<usize> {
        match *self {
            Self::Wrong { step, .. } | Self::Invalid { step, .. } => Some(step),
            _ => None,
        }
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
}

#[derive(Deserialize)]
#[serde(expecting = "an object with root and nodes")]
struct Array {
    root: i64,
    nodes: Vec<(i64, i64, i64)>,
}

/// An error says how the line breaks the protocol.
pub fn judge(solved: &Solved, line: &[u8]) -> Result<Verdict> {
    let answer: Answer = serde_json::from_slice(line).map_err(|cause| {
        error!("its line {} is no answer: {cause}", quoted(String::from_utf8_lossy(line).trim()))
    })?;
    let results = match answer {
        Answer { error: Some(message), .. } => return Ok(Verdict::Failed(Fault::Error(message))),
        Answer { skip: Some(reason), .. } => return Ok(Verdict::Skipped(reason)),
        Answer { results: Some(results), .. } => results,
        _ => refuse!("its answer has none of the keys results, error and skip"),
    };
    if results.len() != solved.expected.len() {
        refuse!("it gave {} for {}", plural(results.len(), "result"), plural(solved.expected.len(), "step"));
    }
    for (step, (expected, result)) in solved.expected.iter().zip(results).enumerate() {
        let place = || format!("its result for step {} ({})", step + 1, solved.case.steps[step].op);
        if let Some(fault) = fault(step, expected, result.get()).map_err(|error| error.at(place()))? {
            return Ok(Verdict::Failed(fault));
        }
    }
    Ok(Verdict::Passed)
}

fn parsed<T: DeserializeOwned>(json: &str, wanted: &str) -> Result<T> {
    serde_json::from_str(json).map_err(|cause| error!("{} is not {wanted}: {cause}", quoted(json)))
}

fn fault(step: usize, expected: &Expected, came: &str) -> Result<Option<Fault>> {
    let wrong = |function| Fault::Wrong { step, came: came.into(), function };
    let is_right = match expected {
        Expected::Function(right) => {
            return Ok(match diagram(parsed(came, "a diagram")?, right) {
                Ok(found) if found == *right => None,
                Ok(mut found) => {
                    found.set_ids(right.ids().to_vec())?;
                    Some(wrong(Some(found)))
                }
                Err(cause) => Some(Fault::Invalid { step, came: came.into(), cause: cause.to_string() }),
            });
        }
        Expected::Count(right) => is_count(came, right)?,
        Expected::Support(right) => parsed::<Vec<i64>>(came, "a list of variables")?
            .into_iter()
            .eq(right.iter().map(|&var| i64::from(var))),
        Expected::Equal(right) => parsed::<bool>(came, "true or false")? == *right,
        Expected::Pick(function) => match parsed::<Option<Vec<bool>>>(came, "a list of booleans, or null")? {
            Some(values) => function.evaluate(&values) == Ok(true),
            None => function.root() == Edge::to(0),
        },
    };
    Ok((!is_right).then(|| wrong(None)))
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

/// With levels in the place of variables, checked by the rules of the kind of `right`.
fn diagram(array: Array, right: &Diagram) -> Result<Diagram> {
    let mut levels: Vec<u32> = (0..=right.vars()).collect();
    (0..).zip(right.ids()).for_each(|(level, &var)| levels[var as usize] = level);
    let edge = |number: i64| match i32::try_from(number) {
        Ok(number @ 0..) => Ok(Edge::to(number as u32)),
        Ok(number) => Ok(!Edge::to(!number as u32)),
        Err(_) => refuse!("an edge goes to node {number}"),
    };
    let node = |(place, (var, low, high)): (usize, (i64, i64, i64))| match levels.get(var as usize) {
        Some(&var) => Ok(Node { var, low: edge(low)?, high: edge(high)? }),
        None => {
            refuse!("node {place} tests variable {var}, but the case has {}", right.vars())
        }
    };
    let nodes = array.nodes.into_iter().enumerate().map(node).collect::<Result<Vec<_>>>()?;
    let root = edge(array.root)?;
    if (nodes.as_slice(), root) == (right.nodes(), right.root()) {
        return Ok(right.clone());
    }
    let by_level = if right.ids().is_empty() { "" } else { " (with variables numbered by their levels)" };
    Diagram::new(right.kind(), right.vars(), &nodes, root).map_err(|cause| error!("{cause}{by_level}"))
}
