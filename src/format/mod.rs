//! Files of diagrams. `docs/formats.md` describes each format.

mod buddy;
mod dddmp;
mod dot;
mod hex;
mod json;
mod libbdd;
mod loader;

use std::io::Write;

use crate::diagram::{Diagram, Kind};
use crate::support::enum_names::names;
use crate::support::error::{Result, refuse};
use crate::support::text;

/// A file format.
///
/// ```
/// use bddsmith::Format;
///
/// let and = &Format::Hex.read(b"8", None)?.diagrams[0];
/// let mut json = Vec::new();
/// Format::Json.write(and, &mut json)?;
/// assert_eq!(json, b"{\"kind\":\"bdd\",\"vars\":2,\"root\":3,\"nodes\":[[2,0,0],[2,1,1],[1,0,1],[0,0,2]]}\n");
/// # Ok::<(), bddsmith::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// The node array itself, one diagram a line. The only format that keeps the kind.
    #[default]
    Json,
    /// A drawing for Graphviz. It cannot be read.
    Dot,
    /// The same with the spine: tree edges black, the others red.
    DotSpine,
    /// The dumps of CUDD and OxiDD.
    Dddmp,
    /// What BuDDy's `bdd_save` writes.
    Buddy,
    /// The binary format of lib-bdd.
    Libbdd,
    /// A truth table as ABC and kitty write it, one diagram a line.
    Hex,
}

names!(Format, "format", Json => "json", Dot => "dot", DotSpine => "dot-spine", Dddmp => "dddmp", Buddy => "buddy", Libbdd => "libbdd", Hex => "hex");

/// What a file holds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Contents {
    /// One for each root, line or JSON value. There is at least one.
    pub diagrams: Vec<Diagram>,
    /// A diagram's variables go by level. In a reordered file some have other numbers, and each of
    /// those is listed here with the variable that it became.
    pub renumbered: Vec<(u32, u32)>,
}

impl From<Vec<Diagram>> for Contents {
    fn from(diagrams: Vec<Diagram>) -> Self {
        Self { diagrams, renumbered: Vec::new() }
    }
}

impl Format {
    /// The format of a file, from how it starts.
    pub fn detect(bytes: &[u8]) -> Result<Self> {
        if libbdd::starts(bytes) {
            return Ok(Self::Libbdd);
        }
        let text = text::decoded(bytes)?;
        let Some(line) = text::Lines::new(&text).next_line()? else { refuse!(Format, "the input is empty") };
        Ok(match line.text.as_bytes() {
            [b'{' | b'[', ..] => Self::Json,
            [b'.' | b'#', ..] => Self::Dddmp,
            start if start.starts_with(b"digraph") => Self::Dot,
            start if start.iter().all(|&byte| byte.is_ascii_hexdigit() || b"xX".contains(&byte)) => Self::Hex,
            _ if line.words().all(|word| word.parse::<u64>().is_ok()) => Self::Buddy,
            _ => {
                return Err(line.error(format_args!(
                    "{} starts none of json, dddmp, buddy, libbdd and hex",
                    crate::support::error::quoted(&line.text)
                )));
            }
        })
    }

    /// Reads a whole file. An error gives its line or offset.
    ///
    /// `vars` is the number of variables where the file leaves that open: a single hex digit, a
    /// BuDDy constant, or a lib-bdd file that does not state it. Elsewhere it is ignored.
    pub fn read(self, bytes: &[u8], vars: Option<u32>) -> Result<Contents> {
        let text = || text::decoded(bytes);
        let contents: Contents = match self {
            Self::Json => json::read(&text()?)?.into(),
            Self::Dddmp => dddmp::read(&text()?)?,
            Self::Buddy => buddy::read(&text()?, vars)?,
            Self::Libbdd => libbdd::read(bytes, vars)?.into(),
            Self::Hex => hex::read(&text()?, vars)?.into(),
            Self::Dot | Self::DotSpine => refuse!(Format, "dot is for drawing, and cannot be read"),
        };
        if contents.diagrams.is_empty() {
            refuse!(Format, "the input holds no diagram");
        }
        Ok(contents)
    }

    /// Writes one diagram, as the kind that the format stores. It makes many small writes.
    pub fn write(self, diagram: &Diagram, mut out: impl Write) -> Result<()> {
        match self {
            Self::Json => json::write(diagram, &mut out),
            Self::Dot => dot::write(diagram, false, &mut out),
            Self::DotSpine => dot::write(diagram, true, &mut out),
            Self::Dddmp => dddmp::write(&*diagram.as_kind(Kind::Bcdd)?, &mut out),
            Self::Buddy => buddy::write(&*diagram.as_kind(Kind::Bdd)?, &mut out),
            Self::Libbdd => libbdd::write(&*diagram.as_kind(Kind::Bdd)?, &mut out),
            Self::Hex => hex::write(&diagram.truth_table()?, &mut out),
        }
    }

    /// Whether diagrams that are written one after another make a valid file.
    pub fn holds_many(self) -> bool {
        matches!(self, Self::Json | Self::Dot | Self::DotSpine | Self::Hex)
    }
}
