//! The cases of a benchmark in a file: a line with the version, and then a line for each case.

use std::collections::BTreeMap;

use bddsmith::unstable::{decoded, read_json};
use serde::Deserialize;
use serde_json::json;

use super::ladder::{Family, GREATEST_SIZE, Operands, Rung};
use super::task::timed_ops;
use crate::harness::cases::stored::StoredCase;
use crate::harness::error::{Error, Result, error, refuse};
use crate::harness::protocol::case::Case;
use crate::harness::protocol::op::Op;
use crate::harness::reference::array::Written;

const FORMAT: &str = "bddsmith bench cases";
const VERSION: u64 = 1;

/// A run walks all pairs of a size up to the greatest.
const MOST_PAIRS: u64 = 1_000_000;

#[derive(Deserialize)]
struct FirstLine {
    format: String,
    version: u64,
}

#[derive(Deserialize)]
#[serde(expecting = "a case")]
struct Line {
    family: Family,
    size: usize,
    pair: u64,
    case: StoredCase,
}

pub fn first_line() -> String {
    format!("{}\n", json!({"format": FORMAT, "version": VERSION}))
}

/// Its operands are plain, so it suits drivers of every kind.
pub fn line(rung: &Rung, pair: u64, case: &Case) -> Result<String> {
    let operands: Vec<_> = case.operands.iter().map(Written::operand).collect();
    let parts = [
        serde_json::to_string(&rung.family),
        serde_json::to_string(&operands),
        serde_json::to_string(&case.steps),
    ];
    let [family, operands, steps] = parts.map(|part| part.map_err(Error::new));
    let case = format!(r#"{{"vars":{},"operands":{},"steps":{}}}"#, case.vars, operands?, steps?);
    Ok(format!(r#"{{"family":{},"size":{},"pair":{pair},"case":{case}}}"#, family?, rung.size) + "\n")
}

/// In the order in which their first cases come.
pub fn read_rungs(bytes: &[u8]) -> Result<Vec<Rung>> {
    read_json(&decoded(bytes)?, |text| Ok(rungs_of(text)))?
}

fn rungs_of(text: &str) -> Result<Vec<Rung>> {
    let mut first_lines = serde_json::Deserializer::from_str(text).into_iter::<FirstLine>();
    match first_lines.next() {
        Some(Ok(FirstLine { format, version: VERSION })) if format == FORMAT => {}
        Some(Ok(FirstLine { format, version })) if format == FORMAT => {
            refuse!("these cases have version {version}, and this release reads only {VERSION}")
        }
        _ => refuse!("it does not start as a file of `bench --save-cases` does"),
    }
    let mut rungs = Vec::new();
    for (number, line) in
        (1..).zip(serde_json::Deserializer::from_str(&text[first_lines.byte_offset()..]).into_iter())
    {
        let added =
            line.map_err(|cause| error!("not a case: {cause}")).and_then(|line| add(line, &mut rungs));
        added.map_err(|error| error.at(format_args!("case {number}")))?;
    }
    if rungs.is_empty() {
        refuse!("the file holds no case");
    }
    Ok(rungs)
}

fn add(Line { family, size, pair, case }: Line, rungs: &mut Vec<Rung>) -> Result<()> {
    let case = case.case()?;
    let op = match &case.steps[..] {
        [step] if timed_ops().contains(&step.op) && (step.op == Op::Sift) == (family == Family::ReadOnce) => {
            step.op
        }
        _ => refuse!("a timed case has one step, of an op that can be timed in its family"),
    };
    if !(1..=GREATEST_SIZE).contains(&size) || pair >= MOST_PAIRS {
        refuse!("its size is not from 1 to {GREATEST_SIZE}, or its pair is not under {MOST_PAIRS}");
    }
    let place =
        rungs.iter().position(|rung| (rung.family, rung.size) == (family, size)).unwrap_or_else(|| {
            rungs.push(Rung {
                family,
                vars: case.vars,
                size,
                pairs: 0,
                operands: Operands::Stored(BTreeMap::new()),
            });
            rungs.len() - 1
        });
    let rung = &mut rungs[place];
    (rung.vars, rung.pairs) = (rung.vars.min(case.vars), rung.pairs.max(pair + 1));
    if let Operands::Stored(cases) = &mut rung.operands
        && cases.insert((op, pair), case).is_some()
    {
        refuse!("an earlier case has the same op, size and pair");
    }
    Ok(())
}
