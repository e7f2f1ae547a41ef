//! A case: some operands, and steps that work on them and on each other's results.

use std::io::Write;

use super::error::{Error, Result, error, refuse};
use bddsmith::unstable::{decoded, plural, quoted, read_json};
use bddsmith::{Diagram, Format, Kind, MAX_VARS};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// An operation of a package.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
#[allow(missing_docs)]
pub enum Op {
    Not,
    And,
    Or,
    Xor,
    Ite,
    Exists,
    Forall,
    AndExists,
    Restrict,
    Compose,
    Rename,
    Count,
    Support,
    Equal,
    Pick,
    Reload,
    Reorder,
}

impl Op {
    /// In the order of the docs.
    pub fn all() -> impl Iterator<Item = Self> {
        <Self as clap::ValueEnum>::value_variants().iter().copied()
    }

    /// As in the protocol.
    pub fn name(self) -> &'static str {
        match self {
            Self::Not => "not",
            Self::And => "and",
            Self::Or => "or",
            Self::Xor => "xor",
            Self::Ite => "ite",
            Self::Exists => "exists",
            Self::Forall => "forall",
            Self::AndExists => "and_exists",
            Self::Restrict => "restrict",
            Self::Compose => "compose",
            Self::Rename => "rename",
            Self::Count => "count",
            Self::Support => "support",
            Self::Equal => "equal",
            Self::Pick => "pick",
            Self::Reload => "reload",
            Self::Reorder => "reorder",
        }
    }

    pub fn arity(self) -> usize {
        match self {
            Self::Ite => 3,
            Self::And | Self::Or | Self::Xor | Self::AndExists | Self::Compose | Self::Equal => 2,
            _ => 1,
        }
    }

    pub fn gives_function(self) -> bool {
        !matches!(self, Self::Count | Self::Support | Self::Equal | Self::Pick)
    }

    /// Those of a step, besides `op` and `args`.
    pub fn keys(self) -> &'static [&'static str] {
        match self {
            Self::Exists | Self::Forall | Self::AndExists => &["vars"],
            Self::Restrict => &["vars", "values"],
            Self::Compose => &["var"],
            Self::Rename => &["vars", "to"],
            Self::Reorder => &["order"],
            _ => &[],
        }
    }
}

impl std::fmt::Display for Op {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name())
    }
}

impl std::str::FromStr for Op {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::all().find(|op| op.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            let all: Vec<_> = Self::all().map(Self::name).collect();
            error!("unknown op {}; choose from {}", quoted(name), all.join(", "))
        })
    }
}

impl Serialize for Op {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl<'de> Deserialize<'de> for Op {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}

/// It has just the keys of its op. Its `args` number the operands, and then the steps.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Step {
    pub op: Op,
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
}

/// The items of a key that a step may lack.
pub fn list<T>(key: &Option<Vec<T>>) -> &[T] {
    key.as_deref().unwrap_or(&[])
}

impl Step {
    pub fn new(op: Op, args: Vec<usize>) -> Self {
        Self { op, args, vars: None, values: None, var: None, to: None, order: None }
    }

    /// `is_function` says which of the earlier values are.
    fn check(&self, vars: u32, is_function: &[bool]) -> Result<()> {
        let Self { op, args, .. } = self;
        let lengths = [
            ("vars", self.vars.as_ref().map(Vec::len), list(&self.vars).len()),
            ("values", self.values.as_ref().map(Vec::len), list(&self.vars).len()),
            ("var", self.var.map(|_| 1), 1),
            ("to", self.to.as_ref().map(Vec::len), list(&self.vars).len()),
            ("order", self.order.as_ref().map(Vec::len), vars as usize),
        ];
        for (key, found, wanted) in lengths {
            match (found, op.keys().contains(&key)) {
                (None, true) => refuse!("{op} needs the key {key}"),
                (Some(_), false) => refuse!("{op} has no key {key}"),
                (Some(found), _) if found != wanted => {
                    refuse!("{key} has {found} items, not {wanted}")
                }
                _ => {}
            }
        }
        if args.len() != op.arity() || !args.iter().all(|&arg| is_function.get(arg) == Some(&true)) {
            refuse!("{op} takes {} from before it, not {args:?}", plural(op.arity(), "function"));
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
}

/// Its operands are plain BDDs, whatever kind a driver gets.
#[derive(Clone, Debug)]
pub struct Case {
    pub vars: u32,
    pub operands: Vec<Diagram>,
    pub steps: Vec<Step>,
}

impl Case {
    /// As a line of the protocol, without the closing brace. The operands are in the driver's kind.
    pub fn open_line(&self, operands: &[Diagram]) -> Result<Vec<u8>> {
        let mut line = format!("{{\"vars\":{},\"operands\":[", self.vars).into_bytes();
        for (place, operand) in operands.iter().enumerate() {
            line.extend((place > 0).then_some(b','));
            Format::Json.write(operand, &mut line)?;
            line.pop();
        }
        write!(line, "],\"steps\":")?;
        serde_json::to_writer(&mut line, &self.steps).map_err(std::io::Error::from)?;
        Ok(line)
    }

    /// The cases of a file that `test` or `cases` printed.
    pub fn read_all(bytes: &[u8]) -> Result<Vec<Self>> {
        let cases = read_json(&decoded(bytes)?, |text| {
            let found = serde_json::Deserializer::from_str(text).into_iter::<Found>();
            let case = |(number, found): (usize, serde_json::Result<Found>)| {
                let found = found.map_err(|cause| error!("not a case: {cause}"));
                found.and_then(Found::case).map_err(|error| error.at(format_args!("case {number}")))
            };
            Ok((1..).zip(found).map(case).collect::<Result<Vec<_>>>())
        })??;
        if cases.is_empty() {
            refuse!("the input holds no case");
        }
        Ok(cases)
    }
}

#[derive(Deserialize)]
#[serde(expecting = "a case")]
struct Found {
    vars: u64,
    operands: Vec<serde_json::Value>,
    steps: Vec<Step>,
}

impl Found {
    fn case(self) -> Result<Case> {
        let Some(vars) = u32::try_from(self.vars).ok().filter(|&vars| vars <= MAX_VARS) else {
            refuse!("{} variables are past the limit of {MAX_VARS}", self.vars);
        };
        let operand = |json: &serde_json::Value| match &Format::Json
            .read(json.to_string().as_bytes(), None)?
            .diagrams[..]
        {
            [found] if found.roots().len() == 1 && found.kind() != Kind::Add && found.vars() == vars => {
                let plain = found.convert(Kind::Bdd)?;
                Ok(Diagram::new(Kind::Bdd, vars, plain.nodes(), plain.root())?)
            }
            _ => refuse!("it is not one Boolean function of {}", plural(vars, "variable")),
        };
        let numbered = self.operands.iter().enumerate();
        let operands = numbered
            .map(|(place, json)| operand(json).map_err(|error| error.at(format_args!("operand {place}"))));
        let (operands, mut is_function) = (operands.collect::<Result<_>>()?, vec![true; self.operands.len()]);
        for (number, step) in (1..).zip(&self.steps) {
            step.check(vars, &is_function).map_err(|error| error.at(format_args!("step {number}")))?;
            is_function.push(step.op.gives_function());
        }
        Ok(Case { vars, operands, steps: self.steps })
    }
}
