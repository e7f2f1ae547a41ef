//! Files of diagrams. `docs/formats.md` describes each format.

mod buddy;
mod by_id;
mod dd_json;
mod dddmp;
mod dot;
mod dropped;
mod foreign;
mod graphillion;
mod hex;
mod json;
mod libbdd;
mod loader;
mod names;
mod number;
mod stoppable;
mod truth;

use std::collections::HashMap;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

pub use dropped::dropped;
pub use number::Number;

use crate::diagram::{Diagram, Dialect, Kind, Origin, TruthTable, check_roots};
use crate::support::enum_names::names;
use crate::support::error::{Result, error, quoted, refuse};
use crate::support::memory::push;
use crate::support::text;
use loader::LooksLikeZdd;
use stoppable::stoppable;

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
    /// What the Python package `dd` dumps as JSON.
    DdJson,
    /// What Graphillion's `dumps` writes.
    Graphillion,
    /// For writing: the format and the dialect of the file that the diagram, or its model, was read from.
    Same,
}

names!(Format, "format", Json => "json", Dot => "dot", DotSpine => "dot-spine", Dddmp => "dddmp", Buddy => "buddy", Libbdd => "libbdd", Hex => "hex",
    Truth => "truth", LibbddText => "libbdd-text", LibbddZdd => "libbdd-zdd", DddmpZdd => "dddmp-zdd",
    DdJson => "dd-json", Graphillion => "graphillion"; Same => "same");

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
    resembled: Option<(String, Format)>,
}

impl Contents {
    fn resembles(&mut self, reason: String, other: Format) {
        self.notes.push(format!("{reason}, give the format {other}"));
        self.resembled = Some((reason, other));
    }
}

/// The other notes, and why the file may be in another format.
pub fn resemblance(contents: &Contents) -> (&[String], Option<&(String, Format)>) {
    (
        &contents.notes[..contents.notes.len() - usize::from(contents.resembled.is_some())],
        contents.resembled.as_ref(),
    )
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
        Self::by_start(bytes).map_err(|error| foreign::explain(bytes, error))
    }

    fn by_start(bytes: &[u8]) -> Result<Self> {
        if libbdd::starts(bytes) {
            return Ok(Self::Libbdd);
        }
        let text = text::decoded(bytes)?;
        let of_object = || if dd_json::starts(&text) { Self::DdJson } else { Self::Json };
        // JSON can be one very long line.
        if text.starts_with(b"{") {
            return Ok(of_object());
        }
        let mut lines = text::Lines::new(&text);
        let Some(mut line) = lines.next_line()? else { refuse!(Format, "the input is empty") };
        // Many formats have comments like those of DDDMP.
        let is_commented = line.text.starts_with('#');
        while line.text.starts_with('#') {
            let Some(next) = lines.next_line()? else { refuse!(Format, "the input holds only comments") };
            line = next;
        }
        let unknown = || {
            const FORMATS: &str = "json, dddmp, buddy, libbdd, dd-json, graphillion, hex and truth";
            match line.text.contains(|found: char| found.is_control() && found != '\t') {
                true => error!(Format, "the input is binary, and in none of the formats {FORMATS}"),
                false => line.error(format_args!("{} starts none of {FORMATS}", quoted(&line.text))),
            }
        };
        Ok(match line.text.as_bytes() {
            [b'.', ..] if dddmp::holds_zdd(&text)? => Self::DddmpZdd,
            [b'.', ..] => Self::Dddmp,
            _ if is_commented => return Err(unknown()),
            [b'{', ..] => of_object(),
            [b'[', rest @ ..] if !rest.first().is_some_and(u8::is_ascii_alphabetic) => Self::Json,
            _ if graphillion::starts(&line, &mut lines)? => Self::Graphillion,
            [b'|', ..] => Self::LibbddText,
            start if start.starts_with(b"digraph") => Self::Dot,
            start if start.iter().all(|&byte| byte.is_ascii_hexdigit() || b"xX".contains(&byte)) => Self::Hex,
            _ if line.words().all(|word| word.parse::<u64>().is_ok()) => Self::Buddy,
            _ => return Err(unknown()),
        })
    }

    /// Reads a whole file. An error gives its line or offset.
    ///
    /// `vars` is the number of variables where the file leaves that open: a single hex digit, a
    /// BuDDy constant, or a lib-bdd or Graphillion file that does not state it. Elsewhere it is ignored.
    pub fn read(self, bytes: &[u8], vars: Option<u32>) -> Result<Contents> {
        let mut contents = self.read_as_stored(bytes, vars)?;
        if matches!(self, Self::Dddmp | Self::DddmpZdd | Self::DdJson) {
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
        const AS_IN_A_ZDD: &str = "it was read as a BDD, but a node has two equal children";
        let looks_like_zdd = &LooksLikeZdd::default();
        let mut contents =
            self.parse(bytes, vars, looks_like_zdd).map_err(|error| foreign::explain(bytes, error))?;
        if contents.diagrams.is_empty() {
            return Err(foreign::explain(bytes, error!(Format, "the input holds no diagram")));
        }
        let mut origins = HashMap::new();
        for diagram in contents.diagrams.iter_mut().filter(|diagram| diagram.labels.origin.is_none()) {
            let (format, kind) = (self.name(), diagram.kind().name());
            let origin =
                || Arc::new(Origin { format: format.into(), kind: kind.into(), ..Origin::default() });
            diagram.labels.origin = Some(origins.entry(kind).or_insert_with(origin).clone());
        }
        match self {
            Self::Hex if truth::is_binary(&text::decoded(bytes)?)? => contents.resembles(
                "it was read as hex, but has only 0 and 1: for a binary table".into(),
                Self::Truth,
            ),
            Self::Libbdd if looks_like_zdd.get() => {
                contents.resembles(format!("{AS_IN_A_ZDD}: for a ZDD"), Self::LibbddZdd)
            }
            _ if looks_like_zdd.get() => {
                contents.notes.push(format!("{AS_IN_A_ZDD}: if it is a ZDD, this is another function"))
            }
            _ => {}
        }
        Ok(contents)
    }

    fn parse(self, bytes: &[u8], vars: Option<u32>, looks_like_zdd: &LooksLikeZdd) -> Result<Contents> {
        let text = || text::decoded(bytes);
        Ok(match self {
            Self::Json => json::read(&text()?)?.into(),
            Self::Dddmp | Self::DddmpZdd => dddmp::read(&text()?, self == Self::DddmpZdd, looks_like_zdd)?,
            Self::Buddy => buddy::read(&text()?, vars, looks_like_zdd)?,
            Self::Libbdd => vec![libbdd::read(bytes, Kind::Bdd, vars, looks_like_zdd)?].into(),
            Self::LibbddZdd => vec![libbdd::read(bytes, Kind::Zdd, vars, looks_like_zdd)?].into(),
            Self::LibbddText => libbdd::read_text(&text()?, vars, looks_like_zdd)?.into(),
            Self::DdJson => dd_json::read(&text()?, looks_like_zdd)?,
            Self::Graphillion => graphillion::read(&text()?, vars)?.into(),
            Self::Truth => truth::read(&text()?)?.into(),
            Self::Hex => hex::read(&text()?, vars)?.into(),
            Self::Dot | Self::DotSpine => refuse!(Format, "dot is for drawing, and cannot be read"),
            Self::Same => refuse!(InvalidArgument, "the format `same` is for writing"),
        })
    }

    /// What [`Same`](Self::Same) stands for.
    fn for_diagram(self, diagram: &Diagram) -> Result<Self> {
        match (self, &diagram.labels.origin) {
            (Self::Same, Some(origin)) => origin.format.parse(),
            (Self::Same, None) => {
                refuse!(
                    InvalidArgument,
                    "the format `same` needs a diagram that was read from a file, or a twin of one"
                )
            }
            _ => Ok(self),
        }
    }

    /// Writes one diagram, as the kind that the format stores. It makes many small writes. A truth
    /// table has a line for each root, and the formats of BuDDy, lib-bdd and Graphillion refuse several.
    pub fn write(self, diagram: &Diagram, out: impl Write) -> Result<()> {
        stoppable(out, |out| self.write_to(diagram, out))
    }

    fn write_to(self, diagram: &Diagram, mut out: impl Write) -> Result<()> {
        let format = self.for_diagram(diagram)?;
        let alone = |kind: Kind| match diagram.roots().len() {
            1 => diagram.as_kind(kind),
            roots => refuse!(InvalidArgument, "a {format} file holds one root, and this diagram has {roots}"),
        };
        match format {
            Self::Json | Self::Same => json::write(diagram, &mut out),
            Self::Dot => dot::write(diagram, false, &mut out),
            Self::DotSpine => dot::write(diagram, true, &mut out),
            Self::Dddmp | Self::DddmpZdd => self.write_dump(diagram, &mut out),
            Self::Buddy => buddy::write(&*alone(Kind::Bdd)?, &mut out),
            Self::Libbdd => libbdd::write(&*alone(Kind::Bdd)?, &mut out),
            Self::LibbddZdd => libbdd::write(&*alone(Kind::Zdd)?, &mut out),
            Self::LibbddText => libbdd::write_text(&*alone(Kind::Bdd)?, &mut out),
            Self::DdJson => dd_json::write(&*diagram.as_kind(Kind::Bcdd)?, &mut out),
            Self::Graphillion => graphillion::write(&*alone(Kind::Zdd)?, &mut out),
            Self::Truth => each_table(diagram, |table| truth::write(table, &mut out)),
            Self::Hex => each_table(diagram, |table| hex::write(table, &mut out)),
        }
    }

    fn write_dump(self, diagram: &Diagram, out: &mut impl Write) -> Result<()> {
        let mut write = |kind: Kind, dialect: &Dialect| dddmp::write(&*diagram.as_kind(kind)?, dialect, out);
        match (self, &diagram.labels.origin) {
            (Self::Same, Some(origin))
                if origin.dialect.is_add && !origin.dialect.is_binary && origin.kind != Kind::Zdd.name() =>
            {
                write(Kind::Add, &origin.dialect)
            }
            (Self::Same, Some(origin)) => write(origin.kind.parse()?, &origin.dialect),
            (Self::DddmpZdd, _) => write(Kind::Zdd, &Dialect::of_zdd()),
            _ if diagram.kind() == Kind::Add || diagram.is_read_add() => write(Kind::Add, &Dialect::of_add()),
            _ => write(Kind::Bcdd, &Dialect::default()),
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
