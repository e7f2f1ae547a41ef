//! lib-bdd's records of a variable and two edges, with the terminals first and the root last. In
//! binary they have 16, 32 and 32 bits, little-endian. As text they are `|var,low,high|...|`.

use std::cmp::Reverse;
use std::io::Write;

use super::loader::{Loader, LooksLikeZdd};
use crate::diagram::{Diagram, Kind, Node};
use crate::support::error::{Error, Result, error, quoted, refuse};
use crate::support::memory::{collected, push};
use crate::support::text::{Line, Lines};
use crate::support::work::Work;

const RECORD: usize = 10;

/// bdd-benchmark puts this in the terminals, in place of the number of variables.
const UNSTATED: u32 = 0xffff;

type Record = [u32; 3];

/// Whether the first record is the terminal false.
pub fn starts(bytes: &[u8]) -> bool {
    bytes.get(2..RECORD) == Some(&[0; 8])
}

/// Whether a decision node has two equal children, as none in a BDD has.
fn has_equal_children(bytes: &[u8]) -> bool {
    bytes.as_chunks().0.iter().skip(2).map(fields).any(|[_, low, high]| low == high)
}

/// Whether lib-bdd itself cannot have written the file.
pub fn is_foreign(bytes: &[u8]) -> bool {
    bytes.starts_with(&[0xff; 2]) || has_equal_children(bytes)
}

fn fields(&[v0, v1, l0, l1, l2, l3, h0, h1, h2, h3]: &[u8; RECORD]) -> Record {
    [[v0, v1, 0, 0], [l0, l1, l2, l3], [h0, h1, h2, h3]].map(u32::from_le_bytes)
}

/// For a bdd or a zdd.
fn each_record(diagram: &Diagram, mut write: impl FnMut(Record) -> std::io::Result<()>) -> Result<()> {
    if diagram.vars() >= UNSTATED - 1 {
        refuse!(Limit, "lib-bdd takes at most {} variables, not {}", UNSTATED - 2, diagram.vars());
    }
    // lib-bdd compares arrays, and its own are in postorder with the high child first.
    let mirror = |node: &Node| Node { var: node.var, low: node.high, high: node.low };
    let mirrored = collected(diagram.nodes().iter().map(mirror))?;
    let ordered =
        Diagram::reachable(Kind::Bdd, diagram.vars(), &mirrored, diagram.roots(), &Work::current())?;
    for Node { var, low, high } in ordered.nodes()[..=ordered.root().index()].iter().map(mirror) {
        let is_unstated = diagram.kind() == Kind::Zdd && var == diagram.vars();
        write([if is_unstated { UNSTATED } else { var }, low.0, high.0])?;
    }
    Ok(())
}

pub fn write(diagram: &Diagram, out: &mut impl Write) -> Result<()> {
    each_record(diagram, |[var, low, high]| {
        out.write_all(&(var as u16).to_le_bytes())?;
        out.write_all([low, high].map(u32::to_le_bytes).as_flattened())
    })
}

pub fn write_text(diagram: &Diagram, out: &mut impl Write) -> Result<()> {
    each_record(diagram, |[var, low, high]| write!(out, "|{var},{low},{high}"))?;
    Ok(writeln!(out, "|")?)
}

pub fn read(
    bytes: &[u8],
    kind: Kind,
    unstated_vars: Option<u32>,
    looks_like_zdd: &LooksLikeZdd,
) -> Result<Diagram> {
    let (records @ [_, ..], []) = bytes.as_chunks::<RECORD>() else {
        let offset = bytes.len() / RECORD * RECORD;
        refuse!(Format, "offset {offset}: the file is truncated: a record has {RECORD} bytes");
    };
    let locate = |id: usize, error: Error| error.at(format_args!("offset {}", id * RECORD));
    load(kind, records.len(), |id| fields(&records[id]), unstated_vars, looks_like_zdd, locate)
}

/// lib-bdd ignores all blanks, so a record may go on over lines. Two bars in a row start a new diagram.
pub fn read_text(
    text: &[u8],
    unstated_vars: Option<u32>,
    looks_like_zdd: &LooksLikeZdd,
) -> Result<Vec<Diagram>> {
    let (mut lines, mut diagrams, mut records) =
        (Lines::new(text), Vec::new(), Vec::<(Record, usize)>::new());
    let mut finish = |records: &mut Vec<(Record, usize)>| {
        let locate = |id: usize, error: Error| error.at(format_args!("line {}", records[id].1));
        if !records.is_empty() {
            push(
                &mut diagrams,
                load(Kind::Bdd, records.len(), |id| records[id].0, unstated_vars, looks_like_zdd, locate)?,
            )?;
        }
        records.clear();
        Ok::<_, Error>(())
    };
    let mut record = String::new();
    while let Some(line) = lines.next_line()? {
        for found in line.text.chars().filter(|found| !found.is_whitespace()) {
            match found {
                '|' if record.is_empty() => finish(&mut records)?,
                '|' => push(&mut records, (parse_record(&line, &std::mem::take(&mut record))?, line.number))?,
                _ if record.len() > 40 => return Err(no_record(&line, &record)),
                _ => record.push(found),
            }
        }
    }
    if !record.is_empty() {
        return Err(lines.truncated("the bar after its last record"));
    }
    finish(&mut records).map(|()| diagrams)
}

fn parse_record(line: &Line, text: &str) -> Result<Record> {
    let numbers: Option<Vec<u32>> = text.split(',').map(|number| number.parse().ok()).collect();
    let record =
        numbers.and_then(|numbers| Record::try_from(numbers).ok()).filter(|record| record[0] <= UNSTATED);
    record.ok_or_else(|| no_record(line, text))
}

fn no_record(line: &Line, text: &str) -> Error {
    line.error(format_args!("expected var,low,high, found {}", quoted(text)))
}

fn load(
    kind: Kind,
    len: usize,
    record: impl Fn(usize) -> Record,
    unstated_vars: Option<u32>,
    looks_like_zdd: &LooksLikeZdd,
    locate: impl Fn(usize, Error) -> Error,
) -> Result<Diagram> {
    let stated = record(0)[0];
    if let Some(id) = (0..len.min(2)).find(|&id| record(id) != [stated, id as u32, id as u32]) {
        return Err(locate(id, error!(Format, "record {id} must be the terminal ({stated}, {id}, {id})")));
    }
    // Only the root's place is fixed. Unless children come first, the nodes are taken from the bottom level up.
    let mut ids = collected(2..len)?;
    if (2..len).any(|id| record(id)[1..].iter().any(|&child| child as usize >= id)) {
        ids.sort_unstable_by_key(|&id| (Reverse(record(id)[0]), id));
    }
    let tested = || (2..len).map(|id| record(id)[0] + 1).max().unwrap_or(0);
    let vars = if stated == UNSTATED { unstated_vars.unwrap_or_else(tested) } else { stated };

    let mut loader =
        Loader::with_terminals(kind, vars.into(), looks_like_zdd).map_err(|error| locate(0, error))?;
    for id in ids {
        let [var, low, high] = record(id);
        loader
            .node(id as u64, var, (low.into(), false), (high.into(), false))
            .map_err(|error| locate(id, error))?;
    }
    loader.finish(&[(len as u64 - 1, false)]).map_err(|error| locate(len - 1, error))
}
