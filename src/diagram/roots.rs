//! From several diagrams to one with all their roots, and back.

use super::{Builder, Diagram, Edge, Kind, MAX_SIZE, check_roots};
use crate::support::error::{Result, plural, refuse};
use crate::support::memory::{check_room, collected, push, try_collected};
use crate::support::text::owned;
use crate::support::work::{Work, stop_if_asked};

impl Diagram {
    /// One shared diagram with the roots of all the parts, in their order. It is an add if any part is,
    /// and else of the first one's kind. The parts have the same variables.
    pub fn join(parts: &[Self]) -> Result<Self> {
        check_roots(parts.iter().map(|part| part.roots.len()).sum())?;
        let first = &parts[0];
        let kind = if parts.iter().any(|part| part.kind == Kind::Add) { Kind::Add } else { first.kind };
        let (mut builder, mut roots) = (Builder::new(kind, first.vars)?, Vec::new());
        // Growing a large table is a step that cannot be stopped.
        builder.start_afresh(parts.iter().map(Self::size).sum::<usize>().min(MAX_SIZE))?;
        for (number, part) in (1..).zip(parts) {
            if part.vars != first.vars {
                let vars = plural(part.vars, "variable");
                refuse!(InvalidArgument, "diagram {number} has {vars}, but the first has {}", first.vars);
            }
            if part.names() != first.names() || part.ids() != first.ids() {
                refuse!(InvalidArgument, "diagram {number} names or orders its variables unlike the first");
            }
            stop_if_asked()?;
            let part = part.as_kind(kind)?;
            for root in builder.copy(&part.nodes, &part.roots, |terminal| part.worth(terminal))? {
                push(&mut roots, root)?;
            }
        }
        let mut joined = builder.finish(&roots, &Work::current())?.with_variables_of(&first.labels);
        joined.set_root_names(root_names(parts)?).map(|()| joined)
    }

    /// A diagram for each root.
    pub fn split(&self) -> Result<Vec<Self>> {
        let (roots, size, most) = (self.roots.len(), self.size(), 10 * MAX_SIZE);
        if roots.saturating_mul(size) > most {
            refuse!(
                Limit,
                "{roots} roots times {size} nodes are past the limit of {most}: read them together"
            );
        }
        let part = |(place, &root): (usize, &Edge)| {
            stop_if_asked()?;
            let part = Self::reachable(self.kind, self.vars, &self.nodes, &[root], &Work::current())?;
            let mut part = part.keeping_reached_terminals(|terminal| self.worth(terminal))?;
            part.set_root_names(try_collected(self.root_names().get(place).map(|name| owned(name)))?)?;
            Ok(part.with_variables_of(&self.labels))
        };
        try_collected(self.roots.iter().enumerate().map(part))
    }

    /// An add loses the terminals that it does not reach, and the others get their values.
    pub(super) fn keeping_reached_terminals(mut self, worth: impl Fn(Edge) -> f64) -> Result<Self> {
        if self.kind != Kind::Add {
            return Ok(self);
        }
        let terminals = self.terminals();
        let edges =
            self.decisions().flat_map(|(_, node)| [node.low, node.high]).chain(self.roots.iter().copied());
        let mut reached = collected(edges.filter(|edge| edge.index() < terminals))?;
        reached.sort_unstable();
        reached.dedup();
        let moved = |edge: Edge| match reached.binary_search(&edge) {
            Ok(place) => Edge(place as u32),
            Err(_) => Edge(edge.0 - (terminals - reached.len()) as u32),
        };
        if reached.len() < terminals {
            self.nodes.drain(reached.len()..terminals);
            for node in &mut self.nodes[reached.len()..] {
                (node.low, node.high) = (moved(node.low), moved(node.high));
            }
            self.roots.iter_mut().for_each(|root| *root = moved(*root));
        }
        self.set_values(collected(reached.into_iter().map(worth))?).map(|()| self)
    }
}

/// If some roots have names, the others get `f` and their place.
fn root_names(parts: &[Diagram]) -> Result<Vec<String>> {
    if parts.iter().all(|part| part.root_names().is_empty()) {
        return Ok(Vec::new());
    }
    let given = parts.iter().flat_map(|part| (0..part.roots.len()).map(|root| part.root_names().get(root)));
    try_collected(given.enumerate().map(|(place, name)| match name {
        Some(name) => owned(name),
        None => check_room(0).map(|()| format!("f{place}")),
    }))
}
