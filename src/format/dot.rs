//! Drawings for Graphviz. Low edges are dotted, and a negated edge ends in a circle.

use std::fmt;
use std::io::Write;

use super::number::Number;
use crate::diagram::{Diagram, Edge};
use crate::spine::tree_edges;
use crate::support::error::{Result, refuse};
use crate::support::memory::collected;

pub fn write(diagram: &Diagram, with_spine: bool, out: &mut impl Write) -> Result<()> {
    let (kind, roots) = (diagram.kind(), diagram.roots());
    if with_spine && roots.len() > 1 {
        refuse!(InvalidArgument, "a spine starts from one root, and this diagram has {}", roots.len());
    }
    let root_id = |place: usize| if roots.len() == 1 { "root".into() } else { format!("root{place}") };
    writeln!(out, "digraph {kind} {{\n  node [shape=circle];")?;
    for terminal in 0..diagram.terminals() as u32 {
        let value = Number(diagram.worth(Edge(terminal)));
        writeln!(out, "  n{terminal} [label=\"{value}\", shape=box];")?;
    }
    let head = |edge: Edge| edge.is_negated().then_some("arrowhead=odot");
    let mut arrow = |from: &dyn fmt::Display, to: Edge, looks: &[Option<&str>]| {
        let looks: Vec<_> = looks.iter().copied().chain([head(to)]).flatten().collect();
        let looks = if looks.is_empty() { String::new() } else { format!(" [{}]", looks.join(", ")) };
        writeln!(out, "  {from} -> n{}{looks};", to.index())
    };
    roots.iter().enumerate().try_for_each(|(place, &root)| arrow(&root_id(place), root, &[]))?;
    let spine = with_spine.then(|| tree_edges(diagram.nodes(), roots[0], diagram.vars())).transpose()?;
    for (index, node) in diagram.decisions() {
        let colour = |side: usize| {
            spine.as_ref().map(|tree| if tree[index][side] { "color=black" } else { "color=red" })
        };
        arrow(&format_args!("n{index}"), node.low, &[Some("style=dotted"), colour(0)])?;
        arrow(&format_args!("n{index}"), node.high, &[colour(1)])?;
    }
    let mut by_level = collected(diagram.decisions().map(|(index, node)| (node.var, index as u32)))?;
    by_level.sort_unstable();
    for level in by_level.chunk_by(|one, other| one.0 == other.0) {
        write!(out, "  {{ rank=same;")?;
        for &(var, index) in level {
            match diagram.name_of(var) {
                Some(name) => write!(out, " n{index} [label=\"{}\"];", Escaped(name))?,
                None => write!(out, " n{index} [label=\"x{}\"];", diagram.id_of(var))?,
            }
        }
        writeln!(out, " }}")?;
    }
    for (place, id) in (0..roots.len()).map(root_id).enumerate() {
        match diagram.root_names().get(place) {
            Some(name) => writeln!(out, "  {id} [shape=plaintext, label=\"{}\"];", Escaped(name))?,
            None if roots.len() > 1 => writeln!(out, "  {id} [shape=plaintext, label=\"f{place}\"];")?,
            None => writeln!(out, "  {id} [shape=point];")?,
        }
    }
    Ok(writeln!(out, "}}")?)
}

/// Text within quotes. Graphviz reads escapes and entities there, and SVG has no control characters.
struct Escaped<'a>(&'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|found| match found {
            '"' | '\\' => write!(f, "\\{found}"),
            '&' => f.write_str("&amp;"),
            '\n' => f.write_str("\\n"),
            '\u{fffe}' | '\u{ffff}' => f.write_str("\u{fffd}"),
            _ => write!(f, "{}", if found.is_control() { '\u{fffd}' } else { found }),
        })
    }
}
