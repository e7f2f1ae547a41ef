//! DDDMP, the dumps of CUDD and OxiDD. A node names its variable by its position among the support
//! variables in level order, and a minus negates an edge.

mod binary;
mod header;
mod names;
mod terminals;

use std::io::Write;

use super::Contents;
use super::loader::{Loader, Reference};
use super::number::Number;
use crate::diagram::{Diagram, Edge, Kind};
use crate::support::error::{Result, quoted, refuse};
use crate::support::memory::{Grow, check_room, collected, push};
use crate::support::text::{Line, Lines};
use header::Header;

/// Writes a bcdd in the dialect that every loader accepts, an add as CUDD does, or a zdd as OxiDD does.
pub fn write(diagram: &Diagram, out: &mut impl Write) -> Result<()> {
    names::check(diagram)?;
    check_room(32 * diagram.vars() as usize)?;
    let profile = diagram.profile();
    let support: Vec<_> = (0..diagram.vars()).filter(|&var| profile[var as usize] > 0).collect();
    let id = |edge: Edge| (edge.index() as i64 + 1) * if edge.is_negated() { -1 } else { 1 };

    let (is_zdd, size) = (diagram.kind() == Kind::Zdd, diagram.size());
    writeln!(out, ".ver DDDMP-2.0{}", if diagram.kind() == Kind::Add { "\n.add" } else { "" })?;
    writeln!(out, ".mode A\n.varinfo {}", if is_zdd { 4 } else { 0 })?;
    writeln!(out, ".nnodes {size}\n.nvars {}\n.nsuppvars {}", diagram.vars(), support.len())?;
    names::write_variables(diagram, &support, out)?;
    writeln!(out, ".nroots {}", diagram.roots().len())?;
    names::write_list(".rootids", diagram.roots().iter().copied().map(id), out)?;
    if !diagram.root_names().is_empty() {
        names::write_list(".rootnames", diagram.root_names(), out)?;
    }
    writeln!(out, ".nodes")?;
    for terminal in (0..diagram.terminals() as u32).map(Edge::to) {
        match is_zdd {
            true => writeln!(out, "{} {} 0 0", id(terminal), ["E", "B"][terminal.index()])?,
            false => writeln!(out, "{} T {} 0 0", id(terminal), Number(diagram.worth(terminal)))?,
        }
    }
    for (index, node) in diagram.decisions() {
        let position = support.partition_point(|&var| var < node.var);
        write!(out, "{} ", index + 1)?;
        if !is_zdd {
            write!(out, "{} ", diagram.id_of(node.var))?;
        }
        writeln!(out, "{position} {} {}", id(node.high), id(node.low))?;
    }
    Ok(writeln!(out, ".end")?)
}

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
pub fn read(text: &[u8], is_zdd: bool) -> Result<Contents> {
    let (mut lines, mut contents) = (Lines::new(text), Contents::default());
    while let Some(header) = Header::read(&mut lines)? {
        let kind = match (is_zdd, header.is_binary) {
            (true, _) => Kind::Zdd,
            (_, true) => Kind::Bcdd,
            _ => kind_by_terminals(lines.clone())?,
        };
        // Edges may be negated although there is a terminal false.
        let mut loader = Loader::new(if kind == Kind::Bdd { Kind::Bcdd } else { kind }, header.vars.into())?;
        if header.is_binary && is_zdd {
            refuse!(Format, "line {}: a dump in binary mode holds no ZDD", lines.number);
        } else if header.is_binary {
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

/// From the lines up to `.end`. Reading the nodes will find what is wrong with any of them.
fn kind_by_terminals(mut lines: Lines) -> Result<Kind> {
    let mut kind = Kind::Bcdd;
    while let Some(line) = next_line(&mut lines)?.filter(|line| line.text != ".end") {
        if line.words().rev().take(2).eq(["0", "0"]) {
            let words = collected(line.words())?;
            match terminals::value(&line, words.get(1..words.len() - 2).unwrap_or(&[]), false) {
                Ok(0.0) => kind = Kind::Bdd,
                Ok(1.0) | Err(_) => {}
                Ok(_) => return Ok(Kind::Add),
            }
        }
    }
    Ok(kind)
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
