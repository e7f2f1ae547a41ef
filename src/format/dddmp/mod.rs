//! DDDMP, the dumps of CUDD and OxiDD. A node names its variable by its position among the support
//! variables in level order, and a minus negates an edge.

mod binary;
mod header;

use std::io::Write;

use super::Contents;
use super::loader::{Loader, Reference};
use crate::diagram::{Diagram, Edge, Kind};
use crate::support::error::{Result, quoted};
use crate::support::memory::{Grow, check_room, collected, push};
use crate::support::text::{Line, Lines};
use header::Header;

/// Writes a bcdd in the dialect that every loader accepts.
pub fn write(diagram: &Diagram, out: &mut impl Write) -> Result<()> {
    check_room(32 * diagram.vars() as usize)?;
    let profile = diagram.profile();
    let support: Vec<_> = (0..diagram.vars()).filter(|&var| profile[var as usize] > 0).collect();
    let all: Vec<_> = (0..diagram.vars()).collect();
    let id = |edge: Edge| (edge.index() as i64 + 1) * if edge.is_negated() { -1 } else { 1 };

    writeln!(out, ".ver DDDMP-2.0\n.mode A\n.varinfo 0")?;
    writeln!(out, ".nnodes {}\n.nvars {}\n.nsuppvars {}", diagram.size(), diagram.vars(), support.len())?;
    let lists = [
        (".suppvarnames", "x", &support),
        (".orderedvarnames", "x", &all),
        (".ids", "", &support),
        (".permids", "", &support),
    ];
    for (key, prefix, vars) in lists {
        write!(out, "{key}")?;
        vars.iter().try_for_each(|var| write!(out, " {prefix}{var}"))?;
        writeln!(out)?;
    }
    writeln!(out, ".nroots 1\n.rootids {}\n.nodes\n1 T 1 0 0", id(diagram.root()))?;
    for (index, node) in diagram.decisions() {
        let position = support.partition_point(|&var| var < node.var);
        writeln!(out, "{} {} {position} {} {}", index + 1, node.var, id(node.high), id(node.low))?;
    }
    Ok(writeln!(out, ".end")?)
}

/// One dump after another, each root a diagram.
pub fn read(text: &[u8]) -> Result<Contents> {
    let (mut lines, mut contents) = (Lines::new(text), Contents::default());
    while let Some(header) = Header::read(&mut lines)? {
        let mut loader = Loader::new(Kind::Bcdd, header.vars.into())?;
        let mut kind = Kind::Bcdd;
        if header.is_binary {
            lines.rest = &text[binary::read(text, text.len() - lines.rest.len(), &header, &mut loader)?..];
        } else {
            for read in 0..header.nodes {
                let line = next_line(&mut lines)?.filter(|line| line.text != ".end");
                let line = line
                    .ok_or_else(|| lines.truncated(format_args!("node {} of {}", read + 1, header.nodes)))?;
                if read_node(&line, &header, &mut loader)? == Some(false) {
                    kind = Kind::Bdd;
                }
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
        for diagram in loader.finish(&header.roots).map_err(|error| end.locate(error))? {
            push(&mut contents.diagrams, if kind == Kind::Bcdd { diagram } else { diagram.convert(kind)? })?;
        }
        contents.renumbered.grow(header.renumbered.len())?;
        contents.renumbered.extend(header.renumbered);
    }
    Ok(contents)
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

/// `id [extra] variable THEN ELSE`. Gives the value, if the node is a terminal.
fn read_node(line: &Line, header: &Header, loader: &mut Loader) -> Result<Option<bool>> {
    let words = collected(line.words())?;
    let [id, ref middle @ .., high, low] = words[..] else {
        return Err(line.error(format_args!("expected a node, found {}", quoted(&line.text))));
    };
    let (id, high, low) = (line.parse(id, "a node's number")?, reference(line, high)?, reference(line, low)?);
    if (high.0, low.0) == (0, 0) {
        let value = match middle {
            ["T" | "1"] | ["T", "1"] => true,
            ["F" | "0"] | ["F" | "T", "0"] => false,
            _ => {
                return Err(line.error(format_args!(
                    "the terminal {} is neither true nor false",
                    quoted(
                        &middle
                            .iter()
                            .take(3)
                            .map(|word| word.chars().take(40).collect())
                            .collect::<Vec<String>>()
                            .join(" ")
                    )
                )));
            }
        };
        return loader.terminal(id, value).map(|()| Some(value)).map_err(|error| line.locate(error));
    }
    let columns = if header.has_extra_column { 5 } else { 4 };
    if words.len() != columns {
        return Err(line.error(format_args!("a node has {columns} columns here, not {}", words.len())));
    }
    let position = line.parse(words[columns - 3], "a variable")?;
    header
        .level(position)
        .and_then(|level| loader.node(id, level, low, high))
        .map_err(|error| line.locate(error))?;
    Ok(None)
}
