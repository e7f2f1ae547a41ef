//! DDDMP, the dumps of CUDD and OxiDD. A node names its variable by its position among the support
//! variables in level order, and a minus negates an edge.

mod binary;
mod header;
mod names;
mod terminals;
mod writer;

pub use writer::write;

use std::sync::Arc;

use super::loader::{Loader, LooksLikeZdd, Reference};
use super::{Contents, Format};
use crate::diagram::{Dialect, Kind, Origin, VarInfo};
use crate::support::error::{ErrorKind, Result, quoted, refuse};
use crate::support::memory::{Grow, collected, push};
use crate::support::text::{Line, Lines};
use header::Header;

/// Whether the first terminal is one of a ZBDD in OxiDD. Reading will find what is wrong with a header.
pub fn holds_zdd(text: &[u8]) -> Result<bool> {
    let mut lines = Lines::new(text);
    match Header::read(&mut lines) {
        Err(error) if error.kind() == ErrorKind::Format => return Ok(false),
        header => drop(header?),
    }
    let is_of_zdd =
        |line: Line| matches!(line.words().take(5).collect::<Vec<_>>()[..], [_, "E" | "B", "0", "0"]);
    Ok(next_line(&mut lines, &mut false)?.is_some_and(is_of_zdd))
}

/// The line on which a dump starts, if it is among the first `most`.
pub fn first_line(text: &[u8], most: usize) -> Option<usize> {
    let mut lines = Lines::new(text);
    let starts =
        |line: &Line| line.text.strip_prefix(".ver").is_some_and(|rest| rest.trim().starts_with("DDDMP-"));
    std::iter::from_fn(|| lines.next_line().ok()?).take(most).find(starts).map(|line| line.number)
}

/// One dump after another, each a diagram with all its roots. They are of zdds, or else of BDDs or ADDs.
pub fn read(text: &[u8], is_zdd: bool, looks_like_zdd: &LooksLikeZdd) -> Result<Contents> {
    let (mut lines, mut contents) = (Lines::new(text), Contents::default());
    while let Some(mut header) = Header::read(&mut lines)? {
        let kind = match (is_zdd, header.dialect.is_binary) {
            (true, _) => Kind::Zdd,
            (_, true) => Kind::Bcdd,
            _ => kind_by_terminals(lines.clone(), &mut header.dialect)?,
        };
        let has_comments = &mut false;
        // Edges may be negated although there is a terminal false.
        let mut loader = Loader::new(
            if kind == Kind::Bdd { Kind::Bcdd } else { kind },
            header.vars.into(),
            looks_like_zdd,
        )?;
        if header.dialect.is_binary && is_zdd {
            refuse!(Format, "line {}: a dump in binary mode holds no ZDD", lines.number);
        } else if header.dialect.is_binary {
            lines.rest = &text[binary::read(text, text.len() - lines.rest.len(), &header, &mut loader)?..];
        } else {
            for read in 0..header.nodes {
                let line = next_line(&mut lines, has_comments)?.filter(|line| line.text != ".end");
                let line = line
                    .ok_or_else(|| lines.truncated(format_args!("node {} of {}", read + 1, header.nodes)))?;
                read_node(&line, &header, is_zdd, &mut loader)?;
            }
        }
        let end = next_line(&mut lines, has_comments)?.ok_or_else(|| lines.truncated(".end"))?;
        if end.text != ".end" {
            return Err(end.error(format_args!(
                "expected .end after {} nodes, found {}",
                header.nodes,
                quoted(&end.text)
            )));
        }
        // Comments before another dump are that one's.
        let has_last_comments = &mut false;
        let is_last = next_line(&mut lines.clone(), has_last_comments)?.is_none();
        header.dialect.has_lost_comments |= *has_comments || is_last && *has_last_comments;
        let format = if is_zdd { Format::DddmpZdd } else { Format::Dddmp };
        let origin =
            Origin { format: format.name().into(), kind: kind.name().into(), dialect: header.dialect };
        header.labels.origin = Some(Arc::new(origin));
        let diagram = loader.finish(&header.roots).map_err(|error| end.locate(error))?;
        let mut diagram = diagram.with_variables_of(&header.labels);
        diagram.set_root_names(header.root_names)?;
        if header.roots.is_empty() {
            push(
                &mut contents.notes,
                format!("line {}: this dump has no root, and is left out", end.number),
            )?;
        } else {
            push(
                &mut contents.diagrams,
                if kind == diagram.kind() { diagram } else { diagram.convert(kind)? },
            )?;
        }
        contents.renumbered.grow(header.renumbered.len())?;
        contents.renumbered.extend(header.renumbered);
        header.notes.into_iter().try_for_each(|note| push(&mut contents.notes, note))?;
    }
    Ok(contents)
}

/// From the lines up to `.end`. Reading the nodes will find what is wrong with any of them. The dialect learns how the
/// terminals are written.
fn kind_by_terminals(mut lines: Lines, dialect: &mut Dialect) -> Result<Kind> {
    let mut kind = Kind::Bcdd;
    while let Some(line) = next_line(&mut lines, &mut false)?.filter(|line| line.text != ".end") {
        if !line.words().rev().take(2).eq(["0", "0"]) {
            continue;
        }
        let words = collected(line.words())?;
        let terminal = words.get(1..words.len() - 2).unwrap_or(&[]);
        let Ok(value) = terminals::value(&line, terminal, false) else { continue };
        dialect.has_terminal_letter = matches!(terminal[0], "T" | "F");
        dialect.has_terminal_number = terminal.len() > usize::from(dialect.has_terminal_letter);
        dialect.is_add |= value != 1.0 && terminal[0] != "F";
        if value == 0.0 {
            kind = Kind::Bdd;
        } else if value != 1.0 {
            return Ok(Kind::Add);
        }
    }
    dialect.has_terminal_number |= dialect.is_add;
    Ok(kind)
}

/// The next line that is no comment.
fn next_line<'a>(lines: &mut Lines<'a>, has_comments: &mut bool) -> Result<Option<Line<'a>>> {
    loop {
        match lines.next_line()? {
            Some(line) if line.text.starts_with('#') => *has_comments = true,
            line => return Ok(line),
        }
    }
}

fn reference(line: &Line, word: &str) -> Result<Reference> {
    line.parse(word, "a node's number").map(|id: i64| (id.unsigned_abs(), id < 0))
}

/// `id [extra] variable THEN ELSE`.
fn read_node(line: &Line, header: &Header, is_zdd: bool, loader: &mut Loader) -> Result<()> {
    let words = collected(line.words())?;
    let [id, ref middle @ .., high, low] = words[..] else {
        return Err(line.error(format_args!("expected a node, found {}", quoted(&line.text))));
    };
    let (id, high, low) = (line.parse(id, "a node's number")?, reference(line, high)?, reference(line, low)?);
    if (high.0, low.0) == (0, 0) {
        let value = terminals::value(line, middle, is_zdd)?;
        return loader.terminal(id, value).map_err(|error| line.locate(error));
    }
    let columns = if header.dialect.varinfo == VarInfo::Nothing { 4 } else { 5 };
    if words.len() != columns {
        return Err(line.error(format_args!("a node has {columns} columns here, not {}", words.len())));
    }
    let position = line.parse(words[columns - 3], "a variable")?;
    header
        .level(position)
        .and_then(|level| loader.node(id, level, low, high))
        .map_err(|error| line.locate(error))
}
