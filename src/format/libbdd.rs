//! lib-bdd's binary format: records of a 16-bit variable and two 32-bit edges, little-endian, with
//! the terminals first and the root last.

use std::cmp::Reverse;
use std::io::Write;

use super::loader::Loader;
use crate::diagram::{Diagram, Kind, Node};
use crate::support::error::{Error, Result, refuse};
use crate::support::memory::collected;

const RECORD: usize = 10;

/// Some tools put this in the terminals, in place of the number of variables.
const UNSTATED: u32 = 0xffff;

/// Whether the first record is the terminal false.
pub fn starts(bytes: &[u8]) -> bool {
    bytes.get(2..RECORD) == Some(&[0; 8])
}

pub fn write(diagram: &Diagram, out: &mut impl Write) -> Result<()> {
    if diagram.vars() >= UNSTATED - 1 {
        refuse!(Limit, "lib-bdd takes at most {} variables, not {}", UNSTATED - 2, diagram.vars());
    }
    // lib-bdd compares arrays, and its own are in postorder with the high child first.
    let mirror = |node: &Node| Node { var: node.var, low: node.high, high: node.low };
    let mirrored = collected(diagram.nodes().iter().map(mirror))?;
    let ordered = Diagram::reachable(Kind::Bdd, diagram.vars(), &mirrored, diagram.root())?;
    for node in ordered.nodes()[..=ordered.root().index()].iter().map(mirror) {
        out.write_all(&(node.var as u16).to_le_bytes())?;
        out.write_all([node.low.0, node.high.0].map(u32::to_le_bytes).as_flattened())?;
    }
    Ok(())
}

pub fn read(bytes: &[u8], unstated_vars: Option<u32>) -> Result<Vec<Diagram>> {
    let (records @ [_, ..], []) = bytes.as_chunks::<RECORD>() else {
        refuse!(
            Format,
            "offset {}: the file is truncated: a record has {RECORD} bytes",
            bytes.len() / RECORD * RECORD
        );
    };
    let fields = |id: usize| {
        let [v0, v1, l0, l1, l2, l3, h0, h1, h2, h3] = records[id];
        [[v0, v1, 0, 0], [l0, l1, l2, l3], [h0, h1, h2, h3]].map(u32::from_le_bytes)
    };
    let locate = |id: usize| move |error: Error| error.at(format_args!("offset {}", id * RECORD));
    let stated = fields(0)[0];
    if let Some(id) = (0..records.len().min(2)).find(|&id| fields(id) != [stated, id as u32, id as u32]) {
        refuse!(Format, "offset {}: record {id} must be the terminal ({stated}, {id}, {id})", id * RECORD);
    }
    // Only the root's place is fixed, so the nodes are taken from the bottom level up.
    let mut ids = collected(2..records.len())?;
    ids.sort_unstable_by_key(|&id| (Reverse(fields(id)[0]), id));
    let tested = ids.first().map_or(0, |&id| fields(id)[0] + 1);
    let vars = if stated == UNSTATED { unstated_vars.unwrap_or(tested) } else { stated };

    let mut loader = Loader::with_terminals(vars.into()).map_err(locate(0))?;
    for id in ids {
        let [var, low, high] = fields(id);
        loader.node(id as u64, var, (low.into(), false), (high.into(), false)).map_err(locate(id))?;
    }
    loader.finish(&[(records.len() as u64 - 1, false)]).map_err(locate(records.len() - 1))
}
