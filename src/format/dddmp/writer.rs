//! Writes a dump: of a bcdd or an add as CUDD does, or of a zdd as OxiDD does.

use std::fmt::Display;
use std::io::Write;

use super::binary;
use crate::diagram::{Diagram, Dialect, Edge, Kind};
use crate::format::names;
use crate::format::number::Number;
use crate::support::error::{Result, quoted, refuse};
use crate::support::memory::{check_room, collected};

/// CUDD reads a name into a buffer of 500 bytes.
const LONGEST_NAME: usize = 499;

/// CUDD reads the header by words and needs `.add`. OxiDD refuses that key, and reads this line as a name.
const ADD_FOR_BOTH: &str = ".dd add .add";

fn id(edge: Edge) -> i64 {
    (edge.index() as i64 + 1) * if edge.is_negated() { -1 } else { 1 }
}

/// Binary mode is for a bcdd.
pub fn write(diagram: &Diagram, dialect: Dialect, out: &mut impl Write) -> Result<()> {
    check_room(32 * diagram.vars() as usize)?;
    let profile = diagram.profile();
    let support: Vec<_> = (0..diagram.vars()).filter(|&var| profile[var as usize] > 0).collect();
    write_header(diagram, dialect, &support, out)?;
    let position = |var: u32| support.partition_point(|&tested| tested < var);
    if dialect.is_binary {
        binary::write(diagram, position, out)?;
        return Ok(writeln!(out, ".end")?);
    }
    let is_zdd = diagram.kind() == Kind::Zdd;
    for terminal in (0..diagram.terminals() as u32).map(Edge::to) {
        match is_zdd {
            true => writeln!(out, "{} {} 0 0", id(terminal), ["E", "B"][terminal.index()])?,
            false => writeln!(out, "{} T {} 0 0", id(terminal), Number(diagram.worth(terminal)))?,
        }
    }
    for (index, node) in diagram.decisions() {
        write!(out, "{} ", index + 1)?;
        if !is_zdd {
            write!(out, "{} ", diagram.id_of(node.var))?;
        }
        writeln!(out, "{} {} {}", position(node.var), id(node.high), id(node.low))?;
    }
    Ok(writeln!(out, ".end")?)
}

/// It refuses a name before it writes anything. `support` has the levels with nodes.
fn write_header(diagram: &Diagram, dialect: Dialect, support: &[u32], out: &mut impl Write) -> Result<()> {
    let (names, root_names) =
        (names::of_variables(diagram)?, diagram.root_names().iter().map(String::as_str));
    names.iter().map(|name| &**name).chain(root_names.clone()).try_for_each(check_name)?;
    names::distinct(root_names, "roots")?;
    let by_id = |mut levels: Vec<u32>| {
        levels.sort_unstable_by_key(|&var| diagram.id_of(var));
        levels
    };
    let (all, support) = (by_id(collected(0..diagram.vars())?), by_id(collected(support.iter().copied())?));
    let name = |&var: &u32| &names[var as usize];

    writeln!(out, ".ver {}", dialect.version)?;
    if dialect.has_add_key {
        writeln!(out, "{ADD_FOR_BOTH}")?;
    }
    match dialect.is_binary {
        true => writeln!(out, ".mode B")?,
        false => writeln!(out, ".mode A\n.varinfo {}", if diagram.kind() == Kind::Zdd { 4 } else { 0 })?,
    }
    writeln!(out, ".nnodes {}\n.nvars {}\n.nsuppvars {}", diagram.size(), diagram.vars(), support.len())?;
    if dialect.version == "DDDMP-1.0" {
        write_list(".varnames", support.iter().map(name), out)?;
    } else {
        if dialect.has_varnames {
            write_list(".varnames", all.iter().map(name), out)?;
        }
        write_list(".suppvarnames", support.iter().map(name), out)?;
        write_list(".orderedvarnames", &names, out)?;
    }
    write_list(".ids", support.iter().map(|&var| diagram.id_of(var)), out)?;
    write_list(".permids", &support, out)?;
    writeln!(out, ".nroots {}", diagram.roots().len())?;
    write_list(".rootids", diagram.roots().iter().copied().map(id), out)?;
    if !diagram.root_names().is_empty() {
        write_list(".rootnames", diagram.root_names(), out)?;
    }
    Ok(writeln!(out, ".nodes")?)
}

fn write_list(key: &str, items: impl IntoIterator<Item: Display>, out: &mut impl Write) -> Result<()> {
    write!(out, "{key}")?;
    items.into_iter().try_for_each(|item| write!(out, " {item}"))?;
    Ok(writeln!(out)?)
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
