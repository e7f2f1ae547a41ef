//! Writes a dump in a dialect. A zdd is written as OxiDD does.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::Write;

use super::binary;
use super::header::KEYS;
use crate::diagram::{Diagram, Dialect, Edge, Kind, VarInfo};
use crate::format::names;
use crate::format::number::Number;
use crate::support::error::{Result, quoted, refuse};
use crate::support::memory::{check_room, collected};

/// CUDD reads a name into a buffer of 500 bytes.
const LONGEST_NAME: usize = 499;

fn id(edge: Edge) -> i64 {
    (edge.index() as i64 + 1) * if edge.is_negated() { -1 } else { 1 }
}

struct Dump<'a> {
    diagram: &'a Diagram,
    dialect: &'a Dialect,
    /// By level.
    names: Vec<Cow<'a, str>>,
    /// The levels with nodes.
    support: Vec<u32>,
}

/// Binary mode is for a bcdd. It refuses a name before it writes anything.
pub fn write(diagram: &Diagram, dialect: &Dialect, out: &mut impl Write) -> Result<()> {
    check_room(32 * diagram.vars() as usize)?;
    let (names, profile) = (names::of_variables(diagram)?, diagram.profile());
    let root_names = diagram.root_names().iter().map(String::as_str);
    names.iter().map(|name| &**name).chain(root_names.clone()).try_for_each(check_name)?;
    names::distinct(root_names, "roots")?;
    let support = (0..diagram.vars()).filter(|&var| profile[var as usize] > 0).collect();
    let dump = Dump { diagram, dialect, names, support };

    out.write_all(dialect.comments.as_bytes())?;
    for line in dump.header_lines() {
        for (place, key) in line.into_iter().enumerate() {
            write!(out, "{}{key}", if place > 0 { " " } else { "" })?;
            dump.write_values(key, out)?;
        }
        writeln!(out)?;
    }
    writeln!(out, ".nodes")?;
    match dialect.is_binary {
        true => binary::write(diagram, |var| dump.position(var), out)?,
        false => dump.write_nodes(out)?,
    }
    Ok(writeln!(out, ".end")?)
}

impl Dump<'_> {
    fn position(&self, var: u32) -> usize {
        self.support.partition_point(|&tested| tested < var)
    }

    fn auxiliary_id(&self, var: u32) -> i64 {
        self.dialect.auxiliary_ids.get(&var).copied().unwrap_or(self.diagram.id_of(var).into())
    }

    /// Whether this diagram would lose something without the key.
    fn needs(&self, key: &str) -> bool {
        let Self { diagram, dialect, .. } = self;
        match key {
            ".varnames" | ".suppvarnames" | ".orderedvarnames" => {
                let suits_version = (key == ".varnames") == dialect.is_first_version();
                suits_version && !diagram.names().is_empty() && !dialect.lists_names()
            }
            ".ids" => !self.support.is_empty(),
            ".permids" => !diagram.ids().is_empty(),
            ".rootnames" => !diagram.root_names().is_empty(),
            _ => false,
        }
    }

    /// The dialect's keys, and after those that CUDD writes before them, the others that are needed.
    fn header_lines(&self) -> Vec<Vec<&str>> {
        let has_values = |key: &&str| *key != ".rootnames" || self.needs(key);
        let lines = self.dialect.keys.iter().map(|line| line.iter().map(String::as_str).filter(has_values));
        let mut lines: Vec<Vec<_>> = lines.map(Iterator::collect).collect();
        lines.retain(|line| !line.is_empty());
        for (place, key) in
            KEYS.into_iter().enumerate().filter(|(_, key)| self.needs(key) && !self.dialect.has(key))
        {
            let before = lines.iter().rposition(|line| line.iter().any(|key| KEYS[..place].contains(key)));
            lines.insert(before.map_or(0, |before| before + 1), vec![key]);
        }
        lines
    }

    fn write_values(&self, key: &str, out: &mut impl Write) -> Result<()> {
        let Self { diagram, dialect, names, .. } = self;
        let by_id = |levels: &mut dyn Iterator<Item = u32>| {
            let mut levels = collected(levels)?;
            levels.sort_unstable_by_key(|&var| diagram.id_of(var));
            Result::Ok(levels.into_iter())
        };
        let (support, name) = (|| by_id(&mut self.support.iter().copied()), |var: u32| &names[var as usize]);
        match key {
            ".ver" => write_list([&dialect.version], out),
            ".mode" => write_list([if dialect.is_binary { "B" } else { "A" }], out),
            ".varinfo" => write_list([dialect.varinfo as u8], out),
            ".dd" => write_list(dialect.name.split_whitespace(), out),
            ".nnodes" => write_list([diagram.size()], out),
            ".nvars" => write_list([diagram.vars()], out),
            ".nsuppvars" => write_list([self.support.len()], out),
            ".varnames" if !dialect.is_first_version() => {
                write_list(by_id(&mut (0..diagram.vars()))?.map(name), out)
            }
            ".varnames" | ".suppvarnames" => write_list(support()?.map(name), out),
            ".orderedvarnames" => write_list(names, out),
            ".ids" => write_list(support()?.map(|var| diagram.id_of(var)), out),
            ".permids" => write_list(support()?, out),
            ".auxids" => write_list(support()?.map(|var| self.auxiliary_id(var)), out),
            ".nroots" => write_list([diagram.roots().len()], out),
            ".rootids" => write_list(diagram.roots().iter().copied().map(id), out),
            ".rootnames" => write_list(diagram.root_names(), out),
            _ => Ok(()),
        }
    }

    fn write_nodes(&self, out: &mut impl Write) -> Result<()> {
        let Self { diagram, dialect, .. } = self;
        for terminal in (0..diagram.terminals() as u32).map(Edge::to) {
            let letter = match diagram.kind() {
                Kind::Zdd => ["E", "B"][terminal.index()],
                Kind::Bdd => ["F", "T"][terminal.index()],
                _ => "T",
            };
            write!(out, "{}", id(terminal))?;
            if dialect.has_terminal_letter {
                write!(out, " {letter}")?;
            }
            if dialect.has_terminal_number && diagram.kind() != Kind::Zdd {
                write!(out, " {}", Number(diagram.worth(terminal)))?;
            }
            writeln!(out, " 0 0")?;
        }
        for (index, node) in diagram.decisions() {
            write!(out, "{} ", index + 1)?;
            match dialect.varinfo {
                VarInfo::Id => write!(out, "{} ", diagram.id_of(node.var))?,
                VarInfo::Level => write!(out, "{} ", node.var)?,
                VarInfo::AuxiliaryId => write!(out, "{} ", self.auxiliary_id(node.var))?,
                VarInfo::Name => write!(out, "{} ", self.names[node.var as usize])?,
                VarInfo::Nothing => {}
            }
            writeln!(out, "{} {} {}", self.position(node.var), id(node.high), id(node.low))?;
        }
        Ok(())
    }
}

fn write_list(items: impl IntoIterator<Item: Display>, out: &mut impl Write) -> Result<()> {
    Ok(items.into_iter().try_for_each(|item| write!(out, " {item}"))?)
}

fn check_name(name: &str) -> Result<()> {
    let is_blank = |found: char| found.is_whitespace() || found.is_control() || found == '\u{feff}';
    if name.is_empty() || name.contains(is_blank) || name.len() > LONGEST_NAME {
        refuse!(
            InvalidArgument,
            "DDDMP cannot hold the name {}: it must be one word of at most {LONGEST_NAME} bytes",
            quoted(name)
        );
    }
    Ok(())
}
