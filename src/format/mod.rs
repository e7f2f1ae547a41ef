//! Files of diagrams. `docs/formats.md` describes each format.

mod buddy;
mod by_id;
mod dddmp;
mod dot;
mod hex;
mod json;
mod libbdd;
mod loader;
mod number;
mod truth;

use std::io::Write;
use std::path::Path;

#[cfg(feature = "cli")]
pub(crate) use json::{edge_number, numbered_edge};
pub use number::Number;

use crate::diagram::{Diagram, Kind, TruthTable, check_roots};
use crate::support::enum_names::names;
use crate::support::error::{Result, refuse};
use crate::support::memory::push;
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
    /// The same in binary digits, as in the IWLS contests.
    Truth,
    /// The text format of lib-bdd.
    LibbddText,
    /// A ZDD in lib-bdd's binary records, as bdd-benchmark has it.
    LibbddZdd,
    /// OxiDD's dump of a ZBDD.
    DddmpZdd,
}

names!(Format, "format", Json => "json", Dot => "dot", DotSpine => "dot-spine", Dddmp => "dddmp", Buddy => "buddy", Libbdd => "libbdd", Hex => "hex",
    Truth => "truth", LibbddText => "libbdd-text", LibbddZdd => "libbdd-zdd", DddmpZdd => "dddmp-zdd");

/// What a file holds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Contents {
    /// One for each root, line or JSON value. There is at least one.
    pub diagrams: Vec<Diagram>,
    /// A diagram's variables go by level. In a reordered file some have other numbers, and each of
    /// those is listed here with the variable that it became.
    pub renumbered: Vec<(u32, u32)>,
    /// What a person should be told: that the file may be in another format, or what was left out.
    pub notes: Vec<String>,
    /// Why another format is likely, and which. The last note says so too.
    resembled: Option<(&'static str, Format)>,
}

/// The other notes, and why the file may be in another format.
pub fn resemblance(contents: &Contents) -> (&[String], Option<(&'static str, Format)>) {
    (&contents.notes[..contents.notes.len() - usize::from(contents.resembled.is_some())], contents.resembled)
}

impl From<Vec<Diagram>> for Contents {
    fn from(diagrams: Vec<Diagram>) -> Self {
        Self { diagrams, ..Self::default() }
    }
}

impl Format {
    /// The format of a file whose name is known. The endings `.truth` and `.zdd`, in any letter case,
    /// decide where the bytes alone could be in two formats.
    pub fn detect_named(bytes: &[u8], name: &Path) -> Result<Self> {
        let ends_in = |ending: &str| name.extension().is_some_and(|found| found.eq_ignore_ascii_case(ending));
        Ok(match Self::detect(bytes)? {
            Self::Hex if ends_in("truth") && truth::is_binary(&text::decoded(bytes)?)? => Self::Truth,
            Self::Libbdd if ends_in("zdd") && libbdd::is_foreign(bytes) => Self::LibbddZdd,
            format => format,
        })
    }

    /// The format of a file, from how it starts.
    pub fn detect(bytes: &[u8]) -> Result<Self> {
        if libbdd::starts(bytes) {
            return Ok(Self::Libbdd);
        }
        let text = text::decoded(bytes)?;
        // JSON can be one very long line.
        if text.starts_with(b"{") {
            return Ok(Self::Json);
        }
        let Some(line) = text::Lines::new(&text).next_line()? else { refuse!(Format, "the input is empty") };
        Ok(match line.text.as_bytes() {
            [b'{' | b'[', ..] => Self::Json,
            [b'.' | b'#', ..] if dddmp::holds_zdd(&text)? => Self::DddmpZdd,
            [b'.' | b'#', ..] => Self::Dddmp,
            [b'|', ..] => Self::LibbddText,
            start if start.starts_with(b"digraph") => Self::Dot,
            start if start.iter().all(|&byte| byte.is_ascii_hexdigit() || b"xX".contains(&byte)) => Self::Hex,
            _ if line.words().all(|word| word.parse::<u64>().is_ok()) => Self::Buddy,
            _ => {
                return Err(line.error(format_args!(
                    "{} starts none of json, dddmp, buddy, libbdd, hex and truth",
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
        let mut contents = self.read_as_stored(bytes, vars)?;
        if matches!(self, Self::Dddmp | Self::DddmpZdd) {
            for dump in std::mem::take(&mut contents.diagrams) {
                let parts = if dump.roots().len() > 1 { dump.split()? } else { vec![dump] };
                parts.into_iter().try_for_each(|part| push(&mut contents.diagrams, part))?;
            }
        }
        Ok(contents)
    }

    /// The same, with all the roots and lines of the file in one shared diagram.
    pub fn read_together(self, bytes: &[u8], vars: Option<u32>) -> Result<Contents> {
        let mut contents = self.read_as_stored(bytes, vars)?;
        if contents.diagrams.len() > 1 {
            contents.diagrams = vec![Diagram::join(&contents.diagrams)?];
        }
        check_roots(contents.diagrams[0].roots().len()).map(|()| contents)
    }

    fn read_as_stored(self, bytes: &[u8], vars: Option<u32>) -> Result<Contents> {
        let text = || text::decoded(bytes);
        let mut contents: Contents = match self {
            Self::Json => json::read(&text()?)?.into(),
            Self::Dddmp | Self::DddmpZdd => dddmp::read(&text()?, self == Self::DddmpZdd)?,
            Self::Buddy => buddy::read(&text()?, vars)?,
            Self::Libbdd => vec![libbdd::read(bytes, Kind::Bdd, vars)?].into(),
            Self::LibbddZdd => vec![libbdd::read(bytes, Kind::Zdd, vars)?].into(),
            Self::LibbddText => libbdd::read_text(&text()?, vars)?.into(),
            Self::Truth => truth::read(&text()?)?.into(),
            Self::Hex => hex::read(&text()?, vars)?.into(),
            Self::Dot | Self::DotSpine => refuse!(Format, "dot is for drawing, and cannot be read"),
        };
        if contents.diagrams.is_empty() {
            refuse!(Format, "the input holds no diagram");
        }
        contents.resembled = match self {
            Self::Hex if truth::is_binary(&text()?)? => {
                Some(("it was read as hex, but has only 0 and 1: for a binary table", Self::Truth))
            }
            Self::Libbdd if libbdd::has_equal_children(bytes) => {
                Some(("it was read as a BDD, but a node has two equal children: for a ZDD", Self::LibbddZdd))
            }
            _ => None,
        };
        contents
            .notes
            .extend(contents.resembled.map(|(reason, other)| format!("{reason}, give the format {other}")));
        Ok(contents)
    }

    /// Writes one diagram, as the kind that the format stores. It makes many small writes. A truth
    /// table has a line for each root, and the formats of BuDDy and lib-bdd refuse several.
    pub fn write(self, diagram: &Diagram, mut out: impl Write) -> Result<()> {
        let alone = |kind: Kind| match diagram.roots().len() {
            1 => diagram.as_kind(kind),
            roots => refuse!(InvalidArgument, "a {self} file holds one root, and this diagram has {roots}"),
        };
        match self {
            Self::Json => json::write(diagram, &mut out),
            Self::Dot => dot::write(diagram, false, &mut out),
            Self::DotSpine => dot::write(diagram, true, &mut out),
            Self::Dddmp if diagram.kind() == Kind::Add => dddmp::write(diagram, &mut out),
            Self::Dddmp => dddmp::write(&*diagram.as_kind(Kind::Bcdd)?, &mut out),
            Self::Buddy => buddy::write(&*alone(Kind::Bdd)?, &mut out),
            Self::Libbdd => libbdd::write(&*alone(Kind::Bdd)?, &mut out),
            Self::DddmpZdd => dddmp::write(&*diagram.as_kind(Kind::Zdd)?, &mut out),
            Self::LibbddZdd => libbdd::write(&*alone(Kind::Zdd)?, &mut out),
            Self::LibbddText => libbdd::write_text(&*alone(Kind::Bdd)?, &mut out),
            Self::Truth => each_table(diagram, |table| truth::write(table, &mut out)),
            Self::Hex => each_table(diagram, |table| hex::write(table, &mut out)),
        }
    }

    /// Whether diagrams that are written one after another make a valid file.
    pub fn holds_many(self) -> bool {
        matches!(self, Self::Json | Self::Dot | Self::DotSpine | Self::Hex | Self::Truth)
    }
}

fn each_table(diagram: &Diagram, mut write: impl FnMut(&TruthTable) -> Result<()>) -> Result<()> {
    let diagram = diagram.as_kind(if diagram.kind() == Kind::Add { Kind::Bdd } else { diagram.kind() })?;
    diagram.roots().iter().try_for_each(|&root| write(&diagram.table_of(root)?))
}

/// What a diagram has and a format has no place for, in words.
pub fn dropped(format: Format, diagram: &Diagram) -> Vec<&'static str> {
    let keeps_names =
        matches!(format, Format::Json | Format::Dot | Format::DotSpine | Format::Dddmp | Format::DddmpZdd);
    // BuDDy writes a constant without its variables.
    let keeps_ids = keeps_names || format == Format::Buddy && diagram.decisions().next().is_some();
    [
        (!keeps_names && !diagram.names().is_empty(), "the variables' names"),
        (!keeps_ids && !diagram.ids().is_empty(), "the variables' ids, so they are renumbered by level"),
        (!keeps_names && !diagram.root_names().is_empty(), "the roots' names"),
    ]
    .into_iter()
    .filter_map(|(is_dropped, what)| is_dropped.then_some(what))
    .collect()
}
