//! `{"kind":"bdd","vars":2,"root":3,"nodes":[[2,0,0],[2,1,1],[1,0,1],[0,0,2]]}`

use std::borrow::Cow;
use std::io::{self, Write};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::number::Number;
use crate::diagram::{Diagram, Edge, Kind, Node, check_vars};
use crate::support::error::{ErrorKind, Result, error, refuse};
use crate::support::json::{self, List, Text};
use crate::support::memory::{Grow, collected, push};
use crate::support::work::stop_if_asked;

/// A negated edge to node `i` is `-1 - i`, which is `!i`.
fn edge_number(edge: Edge) -> i32 {
    if edge.is_negated() { !(edge.index() as i32) } else { edge.index() as i32 }
}

fn numbered_edge(number: i32) -> Edge {
    if number < 0 { !Edge(!number as u32) } else { Edge(number as u32) }
}

pub fn write(diagram: &Diagram, out: &mut impl Write) -> Result<()> {
    #[derive(Serialize)]
    struct Written<'a> {
        kind: &'a str,
        vars: u32,
        #[serde(skip_serializing_if = "Option::is_none")]
        terminals: Option<usize>,
        #[serde(skip_serializing_if = "Option::is_none")]
        root: Option<i32>,
        #[serde(skip_serializing_if = "<[_]>::is_empty", serialize_with = "edges")]
        roots: &'a [Edge],
        #[serde(serialize_with = "triples")]
        nodes: &'a [Node],
        #[serde(skip_serializing_if = "<[_]>::is_empty", serialize_with = "numbers")]
        values: &'a [f64],
        #[serde(skip_serializing_if = "<[_]>::is_empty")]
        names: &'a [Option<String>],
        #[serde(skip_serializing_if = "<[_]>::is_empty")]
        ids: &'a [u32],
        #[serde(skip_serializing_if = "<[_]>::is_empty")]
        root_names: &'a [String],
    }

    fn triples<S: Serializer>(nodes: &[Node], serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer
            .collect_seq(nodes.iter().map(|node| (node.var, edge_number(node.low), edge_number(node.high))))
    }

    fn edges<S: Serializer>(edges: &[Edge], serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_seq(edges.iter().copied().map(edge_number))
    }

    fn numbers<S: Serializer>(values: &[f64], serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_seq(values.iter().copied().map(Number))
    }

    let is_shared = diagram.roots().len() > 1;
    let written = Written {
        kind: diagram.kind().name(),
        vars: diagram.vars(),
        terminals: (diagram.kind() == Kind::Add).then(|| diagram.terminals()),
        root: (!is_shared).then(|| edge_number(diagram.root())),
        roots: if is_shared { diagram.roots() } else { &[] },
        nodes: diagram.nodes(),
        values: diagram.values(),
        names: diagram.names(),
        ids: diagram.ids(),
        root_names: diagram.root_names(),
    };
    serde_json::to_writer(&mut *out, &written).map_err(io::Error::from)?;
    Ok(writeln!(out)?)
}

#[derive(Deserialize)]
#[serde(expecting = "a diagram")]
struct Found {
    #[serde(deserialize_with = "kind")]
    kind: Result<Kind>,
    vars: u64,
    terminals: Option<usize>,
    root: Option<i32>,
    roots: Option<List<i32>>,
    nodes: List<(u32, i32, i32)>,
    values: Option<List<Number>>,
    names: Option<List<Option<Text>>>,
    ids: Option<List<u32>>,
    root_names: Option<List<Text>>,
}

fn kind<'de, D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Result<Kind>, D::Error> {
    Ok(String::deserialize(deserializer)?.trim().parse().map_err(|cause| error!(Format, "{cause}")))
}

impl Found {
    fn diagram(self) -> Result<Diagram> {
        fn items<T, U>(list: Option<List<T>>, unpack: fn(T) -> U) -> Result<Vec<U>> {
            collected(list.map_or(Vec::new(), |list| list.0).into_iter().map(unpack))
        }

        let roots = match (self.root, self.roots) {
            (Some(root), None) => vec![numbered_edge(root)],
            (None, roots @ Some(_)) => items(roots, numbered_edge)?,
            (None, None) => refuse!(Format, "missing field `root`"),
            _ => refuse!(Format, "a diagram has `root` or `roots`, and not both"),
        };
        let node = |(var, low, high)| Node { var, low: numbered_edge(low), high: numbered_edge(high) };
        // The items are as large as the triples, so this reuses their memory.
        let nodes: Vec<_> = self.nodes.0.into_iter().map(node).collect();
        let mut diagram = Diagram::shared(self.kind?, check_vars(self.vars)?, &nodes, &roots)?;
        if let Some(stated) = self.terminals.filter(|&stated| stated != diagram.terminals()) {
            refuse!(Format, "`terminals` says {stated}, but the nodes start with {}", diagram.terminals());
        }
        diagram.set_values(items(self.values, |value| value.0)?)?;
        diagram.set_names(items(self.names, |name| name.map(|name| name.0))?)?;
        diagram.set_ids(items(self.ids, |id| id)?)?;
        diagram.set_root_names(items(self.root_names, |name| name.0)?).map(|()| diagram)
    }
}

/// Diagrams one after another, or arrays of them.
pub fn read(text: &[u8]) -> Result<Vec<Diagram>> {
    json::read(text, |text| {
        let text = &*with_quoted_infinities(text)?;
        if text.trim_start().starts_with('[') {
            values(text, |array: List<Found>| array.0)
        } else {
            values(text, |one: Found| [one])
        }
    })
}

/// Python writes `Infinity` and `-Infinity` bare, though JSON has no such words.
fn with_quoted_infinities(text: &str) -> Result<Cow<'_, str>> {
    const WORD: &str = "Infinity";
    let (mut quoted, mut copied, mut scanned, mut is_in_string, mut is_escaped) =
        (String::new(), 0, 0, false, false);
    for (at, _) in text.match_indices(WORD) {
        for byte in text[scanned..at].bytes() {
            is_in_string ^= byte == b'"' && !is_escaped;
            is_escaped = byte == b'\\' && !is_escaped;
        }
        scanned = at;
        if !is_in_string {
            let (start, end) = (at - usize::from(text[..at].ends_with('-')), at + WORD.len());
            quoted.grow(end - copied + 2)?;
            quoted.extend([&text[copied..start], "\"", &text[start..end], "\""]);
            copied = end;
        }
    }
    if copied == 0 {
        return Ok(text.into());
    }
    quoted.grow(text.len() - copied).map(|()| (quoted + &text[copied..]).into())
}

fn values<'a, T: Deserialize<'a>, I: IntoIterator<Item = Found>>(
    text: &'a str,
    unpack: fn(T) -> I,
) -> Result<Vec<Diagram>> {
    let (mut stream, mut diagrams) = (serde_json::Deserializer::from_str(text).into_iter(), Vec::new());
    loop {
        let rest = text[stream.byte_offset()..].trim_start();
        let Some(value) = stream.next() else { return Ok(diagrams) };
        for found in unpack(value.map_err(|cause| json::failure(&cause, "a diagram"))?) {
            let line = || text[..text.len() - rest.len()].matches('\n').count() + 1;
            let place = || format!("line {}, diagram {}", line(), diagrams.len() + 1);
            let diagram = found.diagram().map_err(|error| match error.kind() {
                ErrorKind::InvalidArgument => error!(Format, "{error}").at(place()),
                _ => error.at(place()),
            })?;
            push(&mut diagrams, diagram).and(stop_if_asked())?;
        }
    }
}
