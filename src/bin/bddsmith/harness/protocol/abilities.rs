//! What a driver takes, as its first line says and as the flags narrow it.

use std::collections::BTreeMap;

use bddsmith::Kind;
use bddsmith::unstable::quoted;
use serde::Deserialize;
use serde_json::{Map, Value};

use super::op::{Op, listed};
use super::step::Step;
use crate::harness::error::{Result, error, refuse};

/// A single variable, with its terminals.
pub const LEAST_SIZE: usize = 3;

#[derive(Clone, Copy, Debug)]
pub struct Limit {
    pub vars: usize,
    /// Of an operand, or of an argument of one operation.
    pub size: usize,
}

impl Limit {
    pub const NONE: Self = Self { vars: usize::MAX, size: usize::MAX };

    pub fn new(vars: Option<usize>, size: Option<usize>) -> Self {
        Self { vars: vars.unwrap_or(usize::MAX), size: size.unwrap_or(usize::MAX) }
    }

    pub fn and(self, other: Self) -> Self {
        Self { vars: self.vars.min(other.vars), size: self.size.min(other.size) }
    }

    pub fn allows(self, vars: u32, size: usize) -> bool {
        vars as usize <= self.vars && size <= self.size
    }
}

#[derive(Clone, Debug)]
pub struct Abilities {
    pub kind: Kind,
    /// For every case.
    pub limit: Limit,
    /// Each operation that it takes, with its own limit.
    pub ops: BTreeMap<Op, Limit>,
}

impl Abilities {
    pub fn allow(&self, op: Op, vars: u32, size: usize) -> bool {
        self.limit.allows(vars, 0) && self.ops.get(&op).is_some_and(|limit| limit.allows(vars, size))
    }

    /// `sizes` are those of the earlier values.
    pub fn allow_step(&self, step: &Step, vars: u32, sizes: &[usize]) -> bool {
        self.allow(step.op, vars, step.args.iter().map(|&arg| sizes[arg]).max().unwrap_or(0))
    }
}

/// A driver's first line.
#[derive(Clone)]
pub struct Greeting {
    /// It has no character that a terminal or XML would not show.
    pub name: String,
    /// That of its package.
    pub version: Option<String>,
    pub abilities: Abilities,
    /// Whether it can time itself.
    pub is_timed: bool,
    /// What is odd about the line, but does not stop a run.
    pub remarks: Vec<String>,
}

#[derive(Deserialize)]
#[serde(expecting = "an object with name, kind and ops")]
struct FirstLine {
    name: String,
    version: Option<Value>,
    kind: String,
    ops: Vec<Op>,
    timed: Option<bool>,
    limits: Option<BTreeMap<Op, Limits>>,
    #[serde(flatten)]
    rest: Limits,
}

#[derive(Deserialize)]
#[serde(expecting = "an object with max_vars or max_size")]
struct Limits {
    max_vars: Option<usize>,
    max_size: Option<usize>,
    #[serde(flatten)]
    unknown: Map<String, Value>,
}

impl Limits {
    fn limit(&self) -> Limit {
        Limit::new(self.max_vars, self.max_size)
    }
}

impl Greeting {
    pub fn read(line: &[u8]) -> Result<Self> {
        let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
        let FirstLine { name, version, kind, ops, timed, limits, rest } = serde_json::from_slice(line)
            .map_err(|cause| {
                error!(
                    "its first line, {}, does not say what it takes: {cause}{}",
                    shown(line),
                    hint_for(line)
                )
            })?;
        let (kind, limit, limits) = (kind.parse::<Kind>()?, rest.limit(), limits.unwrap_or_default());
        let (ops, meaningless): (Vec<_>, Vec<_>) = ops.into_iter().partition(|op| op.has_meaning_for(kind));
        if ops.is_empty() || limit.vars < 1 || limit.size < LEAST_SIZE {
            refuse!("it must take at least one op of its kind, 1 variable and operands of size {LEAST_SIZE}");
        }
        let unknown = limits.values().chain([&rest]).flat_map(|limits| limits.unknown.keys());
        let mut remarks: Vec<_> = unknown
            .map(|key| {
                format!("The driver's first line has the unknown key {}. The keys are {KEYS}.", quoted(key))
            })
            .collect();
        if !meaningless.is_empty() {
            remarks.push(format!(
                "These have no meaning for the kind {kind}, and are left out: {}.",
                listed(meaningless)
            ));
        }
        let ops =
            ops.into_iter().map(|op| (op, limits.get(&op).map_or(Limit::NONE, Limits::limit))).collect();
        Ok(Self {
            name: printable(&name),
            version: version
                .map(|version| version.as_str().map_or_else(|| version.to_string(), String::from)),
            abilities: Abilities { kind, limit, ops },
            is_timed: timed == Some(true),
            remarks,
        })
    }
}

const KEYS: &str = "name, version, kind, ops, max_vars, max_size, limits and timed";

/// The start of a line of a driver, for a message.
pub fn shown(line: &[u8]) -> String {
    quoted(String::from_utf8_lossy(line).trim())
}

/// What to add to a message about a line that cannot be read.
pub fn hint_for(line: &[u8]) -> &'static str {
    let is_json = serde_json::from_slice::<Map<String, Value>>(line).is_ok() || line.starts_with(b"{\"");
    if is_json {
        ""
    } else {
        "\nIf that is a banner or a log line, print it on stderr. Stdout is for the protocol alone."
    }
}

/// With an escape in the place of each control character, and of those that XML forbids.
pub fn printable(text: &str) -> String {
    let shown = |sign: char| match sign.is_control() || matches!(sign, '\u{fffe}' | '\u{ffff}') {
        true => sign.escape_default().collect(),
        false => String::from(sign),
    };
    text.chars().map(shown).collect()
}
