//! Drawings for Graphviz. Low edges are dotted, and a negated edge ends in a circle.

use std::io::Write;

use crate::diagram::{Diagram, Edge};
use crate::spine::tree_edges;
use crate::support::error::Result;
use crate::support::memory::collected;

pub fn write(diagram: &Diagram, with_spine: bool, out: &mut impl Write) -> Result<()> {
    let (kind, root) = (diagram.kind(), diagram.root());
    writeln!(out, "digraph {kind} {{\n  node [shape=circle];")?;
    for terminal in 0..kind.terminals() as u32 {
        let value = u8::from(Edge(terminal) == kind.constant(true));
        writeln!(out, "  n{terminal} [label=\"{value}\", shape=box];")?;
    }
    let head = |edge: Edge| edge.is_negated().then_some("arrowhead=odot");
    let mut arrow = |from: &dyn std::fmt::Display, to: Edge, looks: &[Option<&str>]| {
        let looks: Vec<_> = looks.iter().copied().chain([head(to)]).flatten().collect();
        let looks = if looks.is_empty() { String::new() } else { format!(" [{}]", looks.join(", ")) };
        writeln!(out, "  {from} -> n{}{looks};", to.index())
    };
    arrow(&"root", root, &[])?;
    let spine = with_spine.then(|| tree_edges(diagram.nodes(), root, diagram.vars())).transpose()?;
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
        for (var, index) in level {
            write!(out, " n{index} [label=\"x{var}\"];")?;
        }
        writeln!(out, " }}")?;
    }
    Ok(writeln!(out, "  root [shape=point];\n}}")?)
}
