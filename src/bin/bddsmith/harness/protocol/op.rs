//! The operations of a package, and what each takes and gives.

use std::fmt;
use std::str::FromStr;

use bddsmith::Kind;
use bddsmith::unstable::quoted;
use clap::ValueEnum;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::harness::error::{Error, Result, error};

/// `docs/drivers.md` says what each one means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, ValueEnum)]
pub enum Op {
    Not,
    And,
    Or,
    Xor,
    Diff,
    Ite,
    Exists,
    Forall,
    AndExists,
    Restrict,
    Compose,
    VectorCompose,
    Rename,
    Simplify,
    Relnext,
    Relprev,
    Onset,
    Offset,
    Change,
    Join,
    Divide,
    Project,
    Plus,
    Times,
    Min,
    Max,
    Sum,
    Count,
    Support,
    Equal,
    Pick,
    Cubes,
    FromCubes,
    Reload,
    Reorder,
    Sift,
    Collect,
}

/// What an argument must be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    Any,
    /// It has no values but 0 and 1.
    Boolean,
    /// It is Boolean, and not false.
    Nonempty,
    /// It is Boolean, and has only the even variables of an even number.
    States,
}

/// The kinds of diagram for which an operation has a meaning.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Domain {
    Logic,
    /// The same kinds as for logic, but people think of the diagrams as families of sets.
    Families,
    Numbers,
    All,
}

struct Signature {
    name: &'static str,
    domain: Domain,
    args: &'static [Need],
    keys: &'static [&'static str],
}

impl Op {
    pub fn all() -> impl Iterator<Item = Self> {
        Self::value_variants().iter().copied()
    }

    const fn signature(self) -> Signature {
        use Domain::{All, Families, Logic, Numbers};
        use Need::{Any, Boolean, Nonempty, States};
        let (name, domain, args, keys): (_, _, &[_], &[_]) = match self {
            Self::Not => ("not", Logic, &[Boolean], &[]),
            Self::And => ("and", Logic, &[Boolean, Boolean], &[]),
            Self::Or => ("or", Logic, &[Boolean, Boolean], &[]),
            Self::Xor => ("xor", Logic, &[Boolean, Boolean], &[]),
            Self::Diff => ("diff", Logic, &[Boolean, Boolean], &[]),
            Self::Ite => ("ite", All, &[Boolean, Any, Any], &[]),
            Self::Exists => ("exists", Logic, &[Boolean], &["vars"]),
            Self::Forall => ("forall", Logic, &[Boolean], &["vars"]),
            Self::AndExists => ("and_exists", Logic, &[Boolean, Boolean], &["vars"]),
            Self::Restrict => ("restrict", All, &[Any], &["vars", "values"]),
            Self::Compose => ("compose", All, &[Any, Boolean], &["var"]),
            Self::VectorCompose => ("vector_compose", All, &[Any], &["vars"]),
            Self::Rename => ("rename", All, &[Any], &["vars", "to"]),
            Self::Simplify => ("simplify", All, &[Any, Nonempty], &[]),
            Self::Relnext => ("relnext", Logic, &[States, Boolean], &[]),
            Self::Relprev => ("relprev", Logic, &[States, Boolean], &[]),
            Self::Onset => ("onset", Families, &[Boolean], &["var"]),
            Self::Offset => ("offset", Families, &[Boolean], &["var"]),
            Self::Change => ("change", Families, &[Boolean], &["var"]),
            Self::Join => ("join", Families, &[Boolean, Boolean], &[]),
            Self::Divide => ("divide", Families, &[Boolean, Nonempty], &[]),
            Self::Project => ("project", Families, &[Boolean], &["vars"]),
            Self::Plus => ("plus", Numbers, &[Any, Any], &[]),
            Self::Times => ("times", Numbers, &[Any, Any], &[]),
            Self::Min => ("min", Numbers, &[Any, Any], &[]),
            Self::Max => ("max", Numbers, &[Any, Any], &[]),
            Self::Sum => ("sum", Numbers, &[Any], &["vars"]),
            Self::Count => ("count", Logic, &[Boolean], &[]),
            Self::Support => ("support", All, &[Any], &[]),
            Self::Equal => ("equal", All, &[Any, Any], &[]),
            Self::Pick => ("pick", Logic, &[Boolean], &[]),
            Self::Cubes => ("cubes", Logic, &[Boolean], &[]),
            Self::FromCubes => ("from_cubes", Logic, &[], &["cubes"]),
            Self::Reload => ("reload", All, &[Any], &[]),
            Self::Reorder => ("reorder", All, &[Any], &["order"]),
            Self::Sift => ("sift", All, &[Any], &[]),
            Self::Collect => ("collect", All, &[Any], &[]),
        };
        Signature { name, domain, args, keys }
    }

    pub fn name(self) -> &'static str {
        self.signature().name
    }

    /// Those of `vector_compose` go on with one for each of its variables.
    pub fn args(self) -> &'static [Need] {
        self.signature().args
    }

    /// Those of a step, besides `op` and `args`.
    pub fn keys(self) -> &'static [&'static str] {
        self.signature().keys
    }

    pub fn has_meaning_for(self, kind: Kind) -> bool {
        match self.signature().domain {
            Domain::Logic | Domain::Families => kind != Kind::Add,
            Domain::Numbers => kind == Kind::Add,
            Domain::All => true,
        }
    }

    pub fn is_about_families(self) -> bool {
        self.signature().domain == Domain::Families
    }

    pub fn pairs_variables(self) -> bool {
        self.args().contains(&Need::States)
    }

    /// Whether a later step can use its result. That of `simplify` is not known beforehand.
    pub fn gives_function(self) -> bool {
        !matches!(self, Self::Count | Self::Support | Self::Equal | Self::Pick | Self::Cubes | Self::Simplify)
    }

    /// Whether it changes the manager, and so can spoil what a later step uses.
    pub fn changes_manager(self) -> bool {
        matches!(self, Self::Reorder | Self::Sift | Self::Collect)
    }
}

/// "and, or, xor".
pub fn listed(ops: impl IntoIterator<Item = Op>) -> String {
    ops.into_iter().map(Op::name).collect::<Vec<_>>().join(", ")
}

impl fmt::Display for Op {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Op {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let named = Self::all().find(|op| op.name().eq_ignore_ascii_case(name));
        named.ok_or_else(|| error!("unknown op {}; choose from {}", quoted(name), listed(Self::all())))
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
