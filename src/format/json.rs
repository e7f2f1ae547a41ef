//! `{"kind":"bdd","vars":2,"root":3,"nodes":[[2,0,0],[2,1,1],[1,0,1],[0,0,2]]}`

use std::io::{self, Write};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::diagram::{Diagram, Edge, Kind, Node, check_vars};
use crate::support::error::{ErrorKind, Result, error};
use crate::support::json::{self, List, Text};
use crate::support::memory::{collected, push};

/// A negated edge to node `i` is `-1 - i`, which is `!i`.
fn number(edge: Edge) -> i32 {
    if edge.is_negated() { !(edge.index() as i32) } else { edge.index() as i32 }
}

fn edge(number: i32) -> Edge {
    if number < 0 { !Edge(!number as u32) } else { Edge(number as u32) }
}

pub fn write(diagram: &Diagram, out: &mut impl Write) -> Result<()> {
    #[derive(Serialize)]
    struct Written<'a> {
        kind: &'a str,
        vars: u32,
        root: i32,
        #[serde(serialize_with = "triples")]
        nodes: &'a [Node],
        #[serde(skip_serializing_if = "<[_]>::is_empty")]
        names: &'a [Option<String>],
        #[serde(skip_serializing_if = "<[_]>::is_empty")]
        ids: &'a [u32],
        #[serde(skip_serializing_if = "<[_]>::is_empty")]
        root_names: &'a [String],
    }

    fn triples<S: Serializer>(nodes: &[Node], serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_seq(nodes.iter().map(|node| (node.var, number(node.low), number(node.high))))
    }

    let (kind, root) = (diagram.kind().name(), number(diagram.root()));
    let (names, ids, root_names) = (diagram.names(), diagram.ids(), diagram.root_names());
    let written =
        Written { kind, vars: diagram.vars(), root, nodes: diagram.nodes(), names, ids, root_names };
    serde_json::to_writer(&mut *out, &written).map_err(io::Error::from)?;
    Ok(writeln!(out)?)
}

#[derive(Deserialize)]
#[serde(expecting = "a diagram")]
struct Found {
    #[serde(deserialize_with = "kind")]
    kind: Result<Kind>,
    vars: u64,
    root: i32,
    nodes: List<(u32, i32, i32)>,
    names: Option<List<Option<Text>>>,
    ids: Option<List<u32>>,
    root_names: Option<List<Text>>,
}

fn kind<'de, D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Result<Kind>, D::Error> {
    Ok(String::deserialize(deserializer)?.trim().parse().map_err(|cause| error!(Format, "{cause}")))
}

impl Found {
    fn diagram(self) -> Result<Diagram> {
        let node = |(var, low, high)| Node { var, low: edge(low), high: edge(high) };
        // The items are as large as the triples, so this reuses their memory.
        let nodes: Vec<_> = self.nodes.0.into_iter().map(node).collect();
        let diagram = Diagram::new(self.kind?, check_vars(self.vars)?, &nodes, edge(self.root))?;
        let names = self.names.into_iter().flat_map(|names| names.0).map(|name| name.map(|name| name.0));
        let root_names = self.root_names.into_iter().flat_map(|names| names.0).map(|name| name.0);
        let (names, root_names, ids) =
            (collected(names)?, collected(root_names)?, self.ids.map_or(Vec::new(), |ids| ids.0));
        let labelled =
            diagram.with_names(names).and_then(|named| named.with_ids(ids)?.with_root_names(root_names));
        labelled.map_err(|error| {
            if error.kind() == ErrorKind::InvalidArgument { error!(Format, "{error}") } else { error }
        })
    }
}

/// Diagrams one after another, or arrays of them.
pub fn read(text: &[u8]) -> Result<Vec<Diagram>> {
    json::read(text, |text| {
        if text.trim_start().starts_with('[') {
            values(text, |array: List<Found>| array.0)
        } else {
            values(text, |one: Found| [one])
        }
    })
}

fn values<T: DeserializeOwned, I: IntoIterator<Item = Found>>(
    text: &str,
    unpack: fn(T) -> I,
) -> Result<Vec<Diagram>> {
    let (mut stream, mut diagrams) = (serde_json::Deserializer::from_str(text).into_iter(), Vec::new());
    loop {
        let rest = text[stream.byte_offset()..].trim_start();
        let Some(value) = stream.next() else { return Ok(diagrams) };
        for found in unpack(value.map_err(|cause| json::failure(&cause, "a diagram"))?) {
            let line = || text[..text.len() - rest.len()].matches('\n').count() + 1;
            let place = || format!("line {}, diagram {}", line(), diagrams.len() + 1);
            let diagram = found.diagram().map_err(|error| error.at(place()))?;
            push(&mut diagrams, diagram)?;
        }
    }
}
