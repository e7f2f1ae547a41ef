//! DDDMP, the dumps of CUDD and OxiDD. A node names its variable by its position among the support
//! variables in level order, and a minus negates an edge.

mod binary;
mod header;
mod names;
mod terminals;
mod writer;

pub use writer::write;

use super::Contents;
use super::loader::{Loader, LooksLikeZdd, Reference};
use crate::diagram::{Kind, Origin};
use crate::support::error::{Result, quoted, refuse};
use crate::support::memory::{Grow, collected, push};
use crate::support::text::{Line, Lines};
use header::Header;

/// Whether the first terminal is one of a ZBDD in OxiDD.
pub fn holds_zdd(text: &[u8]) -> Result<bool> {
    let (mut lines, mut has_begun) = (Lines::new(text), false);
    while let Some(line) = next_line(&mut lines)? {
        if has_begun {
            return Ok(matches!(line.words().take(5).collect::<Vec<_>>()[..], [_, "E" | "B", "0", "0"]));
        }
        has_begun = line.words().any(|word| word == ".nodes");
    }
    Ok(false)
}

/// One dump after another, each a diagram with all its roots. They are of zdds, or else of BDDs or ADDs.
pub fn read(text: &[u8], is_zdd: bool, looks_like_zdd: &LooksLikeZdd) -> Result<Contents> {
    let (mut lines, mut contents) = (Lines::new(text), Contents::default());
    while let Some(mut header) = Header::read(&mut lines)? {
        let (kind, has_numbers) = match (is_zdd, header.dialect.is_binary) {
            (true, _) => (Kind::Zdd, false),
            (_, true) => (Kind::Bcdd, false),
            _ => kind_by_terminals(lines.clone())?,
        };
        header.dialect.is_add |= has_numbers;
        header.labels.origin = Some(Origin { format: "dddmp", kind, dialect: header.dialect });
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
                let line = next_line(&mut lines)?.filter(|line| line.text != ".end");
                let line = line
                    .ok_or_else(|| lines.truncated(format_args!("node {} of {}", read + 1, header.nodes)))?;
                read_node(&line, &header, is_zdd, &mut loader)?;
            }
        }
        let end = next_line(&mut lines)?.ok_or_else(|| lines.truncated(".end"))?;
        if end.text != ".end" {
            return Err(end.error(format_args!(
                "expected .end after {} nodes, found {}",
                header.nodes,
                quoted(&end.text)
            )));
        }
        let diagram = loader.finish(&header.roots).map_err(|error| end.locate(error))?;
        let mut diagram = diagram.with_variables_of(&header.labels);
        diagram.set_root_names(header.root_names)?;
        if !header.roots.is_empty() {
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

/// From the lines up to `.end`. Reading the nodes will find what is wrong with any of them. It also says
/// whether a terminal is a number that no dump of a BDD has.
fn kind_by_terminals(mut lines: Lines) -> Result<(Kind, bool)> {
    let mut found = (Kind::Bcdd, false);
    while let Some(line) = next_line(&mut lines)?.filter(|line| line.text != ".end") {
        if line.words().rev().take(2).eq(["0", "0"]) {
            let words = collected(line.words())?;
            match terminals::value(&line, words.get(1..words.len() - 2).unwrap_or(&[]), false) {
                Ok(0.0) => found = (Kind::Bdd, words[1] != "F"),
                Ok(1.0) | Err(_) => {}
                Ok(_) => return Ok((Kind::Add, true)),
            }
        }
    }
    Ok(found)
}

fn next_line<'a>(lines: &mut Lines<'a>) -> Result<Option<Line<'a>>> {
    loop {
        match lines.next_line()? {
            Some(line) if line.text.starts_with('#') => {}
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
    let columns = if header.has_extra_column { 5 } else { 4 };
    if words.len() != columns {
        return Err(line.error(format_args!("a node has {columns} columns here, not {}", words.len())));
    }
    let position = line.parse(words[columns - 3], "a variable")?;
    header
        .level(position)
        .and_then(|level| loader.node(id, level, low, high))
        .map_err(|error| line.locate(error))
}
