//! What the Python package `dd` writes: `level_of_var`, `roots`, and `[level, low, high]` under each node's id.
//! An edge is `"T"`, `"F"` or an id, which a minus negates.

use std::cmp::Reverse;
use std::fmt;
use std::io::{self, Write};

use serde::de::{self, Deserialize, Deserializer, IgnoredAny, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::loader::{Loader, LooksLikeZdd, Reference};
use super::{Contents, names};
use crate::diagram::{Diagram, Edge, Kind, check_vars};
use crate::support::error::{Result, quoted, refuse};
use crate::support::json::{self, Entries, List, Text, carried};
use crate::support::memory::{collected, filled, push};
use crate::support::work::poll;

const LEVELS: &str = "level_of_var";

/// The id that `dd` reads as the terminal true.
const TRUE: u64 = 1;

/// Our own JSON starts with none of its keys but `roots`.
pub fn starts(text: &[u8]) -> bool {
    let Some(key) = text.split(|&byte| byte == b'"').nth(1) else { return false };
    let has_levels = || text.windows(LEVELS.len()).any(|word| word == LEVELS.as_bytes());
    key == LEVELS.as_bytes() || (key == b"roots" || key.iter().all(u8::is_ascii_digit)) && has_levels()
}

/// For a bcdd. `dd` reads a line at a time, and declares the variables as they come.
pub fn write(diagram: &Diagram, out: &mut impl Write) -> Result<()> {
    let (names, root_names) = (names::of_variables(diagram)?, diagram.root_names());
    names::distinct(root_names.iter().map(String::as_str), "roots")?;
    let id = |edge: Edge| (edge.index() as i64 + TRUE as i64) * if edge.is_negated() { -1 } else { 1 };
    write!(out, "{{\n\"{LEVELS}\": ")?;
    write_object(names.iter().map(|name| &**name).zip(0..), out)?;
    write!(out, ",\n\"roots\": ")?;
    let roots = diagram.roots().iter().copied().map(id);
    match root_names {
        [] => serde_json::to_writer(&mut *out, &collected(roots)?).map_err(io::Error::from)?,
        _ => write_object(root_names.iter().map(String::as_str).zip(roots), out)?,
    }
    for (index, node) in diagram.decisions() {
        write!(out, ",\n\"{}\": [{}", id(Edge::to(index as u32)), node.var)?;
        for child in [node.low, node.high] {
            match child.index() {
                0 => write!(out, ", \"{}\"", if child.is_negated() { 'F' } else { 'T' })?,
                _ => write!(out, ", {}", id(child))?,
            }
        }
        write!(out, "]")?;
    }
    Ok(writeln!(out, "\n}}")?)
}

fn write_object<'a>(entries: impl Iterator<Item = (&'a str, i64)>, out: &mut impl Write) -> io::Result<()> {
    Ok(serde::Serializer::collect_map(&mut serde_json::Serializer::new(out), entries)?)
}

#[derive(Clone, Copy)]
struct Child(Reference);

impl<'de> Deserialize<'de> for Child {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        match <&RawValue>::deserialize(deserializer)?.get().trim_matches('"') {
            "T" => Ok(Self((TRUE, false))),
            "F" => Ok(Self((TRUE, true))),
            edge => match edge.strip_prefix('-').unwrap_or(edge).parse() {
                Ok(id) => Ok(Self((id, edge.starts_with('-')))),
                Err(_) => Err(de::Error::custom(format_args!(
                    "the edge {} is neither T, F nor an id",
                    quoted(edge)
                ))),
            },
        }
    }
}

#[derive(Default)]
struct Found<'a> {
    levels: Option<Entries<u32>>,
    /// A list, or an object of named roots.
    roots: Option<&'a RawValue>,
    nodes: Vec<(u64, (u32, Child, Child))>,
}

impl<'de> Visitor<'de> for Found<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut object: A) -> std::result::Result<Self, A::Error> {
        while let Some(Text(key)) = object.next_key()? {
            match (key.as_str(), key.parse()) {
                (LEVELS, _) => self.levels = Some(object.next_value()?),
                ("roots", _) => self.roots = Some(object.next_value()?),
                (_, Ok(id)) => push(&mut self.nodes, (id, object.next_value()?))
                    .and(poll(self.nodes.len()))
                    .map_err(carried)?,
                _ => _ = object.next_value::<IgnoredAny>()?,
            }
        }
        Ok(self)
    }
}

/// One diagram with all the roots.
pub fn read(text: &[u8], looks_like_zdd: &LooksLikeZdd) -> Result<Contents> {
    let failure = |cause| json::failure(&cause, "a dump of dd");
    json::read(text, |text| {
        let mut reader = serde_json::Deserializer::from_str(text);
        let found = reader.deserialize_map(Found::default()).and_then(|found| reader.end().map(|()| found));
        let Found { levels: Some(Entries(levels)), roots: Some(roots), nodes } = found.map_err(failure)?
        else {
            refuse!(Format, "a dump of dd has the keys `{LEVELS}` and `roots`");
        };
        let (mut root_names, mut children) = (Vec::new(), Vec::new());
        if roots.get().starts_with('{') {
            for (name, child) in serde_json::from_str::<Entries<Child>>(roots.get()).map_err(failure)?.0 {
                push(&mut root_names, name).and(push(&mut children, child))?;
            }
        } else {
            children = serde_json::from_str::<List<Child>>(roots.get()).map_err(failure)?.0;
        }
        let mut contents = load(levels.len(), nodes, &children, looks_like_zdd)?;
        contents.diagrams[0].set_names(names_by_level(levels)?)?;
        contents.diagrams[0].set_root_names(root_names).map(|()| contents)
    })
}

fn load(
    vars: usize,
    mut nodes: Vec<(u64, (u32, Child, Child))>,
    roots: &[Child],
    looks_like_zdd: &LooksLikeZdd,
) -> Result<Contents> {
    if roots.is_empty() {
        refuse!(Format, "the dump has no root");
    }
    let (mut loader, mut notes) = (Loader::new(Kind::Bcdd, vars as u64, looks_like_zdd)?, Vec::new());
    loader.terminal(TRUE, 1.0)?;
    // Programs that format JSON may sort its keys.
    nodes.sort_unstable_by_key(|&(id, (level, ..))| (Reverse(level), id));
    nodes.iter().try_for_each(|&(id, (level, low, high))| loader.node(id, level, low.0, high.0))?;
    // `dd.cudd` writes a constant root as the address of its terminal.
    if let Some(id) = roots.iter().map(|root| root.0.0).find(|&id| !loader.knows(id)) {
        notes.push(format!("the root {id} is not defined, which is how dd writes a constant"));
        loader.terminal(id, 1.0)?;
    }
    Ok(Contents { notes, ..vec![loader.finish(&collected(roots.iter().map(|root| root.0))?)?].into() })
}

fn names_by_level(levels: Vec<(String, u32)>) -> Result<Vec<Option<String>>> {
    let mut names = filled(None, check_vars(levels.len() as u64)? as usize)?;
    names::distinct(levels.iter().map(|(name, _)| name.as_str()), "variables")?;
    for (name, level) in levels {
        match names.get_mut(level as usize) {
            Some(place @ None) => *place = Some(name),
            _ => refuse!(
                Format,
                "the variable {} has level {level}, which is taken or too deep",
                quoted(&name)
            ),
        }
    }
    let is_made_up = (0..).zip(&names).all(|(level, name)| *name == Some(names::made_up(level)));
    Ok(if is_made_up { Vec::new() } else { names })
}
