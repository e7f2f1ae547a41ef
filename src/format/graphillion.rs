//! Graphillion's `dumps()`: lines of `id variable low high`, children first and the root last, and then a dot.
//! Variable 1 is the top, and the terminals are `B` and `T`.

use std::fmt;
use std::io::Write;

use super::loader::{Loader, LooksLikeZdd, Reference};
use crate::diagram::{Diagram, Edge, Kind};
use crate::support::error::{Result, quoted};
use crate::support::memory::push;
use crate::support::text::{Line, Lines};

/// The empty family, and that of the empty set.
const TERMINALS: [&str; 2] = ["B", "T"];

/// A file's own ids start at 0.
const TERMINAL_IDS: [u64; 2] = [u64::MAX - 1, u64::MAX];

/// The first node has only terminals below it. `B` alone is a truth table.
pub fn starts(first: &Line, lines: &mut Lines) -> Result<bool> {
    Ok(match first.words().take(5).collect::<Vec<_>>()[..] {
        ["B" | "T"] => lines.next_line()?.is_some_and(|line| line.text == "."),
        [_, _, "B" | "T", "B" | "T"] => true,
        _ => false,
    })
}

struct Written(Edge);

impl fmt::Display for Written {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match TERMINALS.get(self.0.index()) {
            Some(letter) => f.write_str(letter),
            None => self.0.index().fmt(f),
        }
    }
}

/// For a zdd.
pub fn write(diagram: &Diagram, out: &mut impl Write) -> Result<()> {
    if diagram.size() == TERMINALS.len() {
        writeln!(out, "{}", Written(diagram.root()))?;
    }
    for (index, node) in diagram.decisions() {
        writeln!(out, "{index} {} {} {}", node.var + 1, Written(node.low), Written(node.high))?;
    }
    Ok(writeln!(out, ".")?)
}

/// One dump after another. Without `vars`, each has as many variables as it tests.
pub fn read(text: &[u8], vars: Option<u32>) -> Result<Vec<Diagram>> {
    let (mut lines, mut diagrams) = (Lines::new(text), Vec::new());
    while lines.clone().next_line()?.is_some() {
        let vars = vars.map_or_else(|| last_variable(lines.clone()), Ok)?;
        let is_zdd = LooksLikeZdd::default();
        let (mut loader, mut root) = (Loader::new(Kind::Zdd, vars.into(), &is_zdd)?, None);
        loader.terminal(TERMINAL_IDS[0], 0.0).and(loader.terminal(TERMINAL_IDS[1], 1.0))?;
        let dot = loop {
            match lines.next_line()?.ok_or_else(|| lines.truncated("the dot after the root"))? {
                line if line.text == "." => break line,
                line => root = Some(read_line(&line, root.is_none(), &mut loader)?),
            }
        };
        let root = root.ok_or_else(|| dot.error("no node comes before the dot"))?;
        push(&mut diagrams, loader.finish(&[root]).map_err(|error| dot.locate(error))?)?;
    }
    Ok(diagrams)
}

/// Reading the nodes will find what is wrong with any line.
fn last_variable(mut lines: Lines) -> Result<u32> {
    let mut last = 0;
    while let Some(line) = lines.next_line()?.filter(|line| line.text != ".") {
        last = line.words().nth(1).and_then(|var| var.parse().ok()).unwrap_or(0).max(last);
    }
    Ok(last)
}

/// Gives the line's own node.
fn read_line(line: &Line, is_first: bool, loader: &mut Loader) -> Result<Reference> {
    let id = |word: &str| line.parse::<u64>(word, "a node's number");
    let edge = |word: &str| match TERMINALS.iter().position(|&letter| letter == word) {
        Some(terminal) => Ok((TERMINAL_IDS[terminal], false)),
        None => id(word).map(|id| (id, false)),
    };
    match line.words().take(5).collect::<Vec<_>>()[..] {
        [constant @ ("B" | "T")] if is_first => edge(constant),
        [own, var, low, high] => {
            let var = line.parse::<std::num::NonZeroU32>(var, "a variable from 1 on")?.get() - 1;
            loader.node(id(own)?, var, edge(low)?, edge(high)?).map_err(|error| line.locate(error))?;
            edge(own)
        }
        _ => Err(line.error(format_args!("expected id variable low high, found {}", quoted(&line.text)))),
    }
}
