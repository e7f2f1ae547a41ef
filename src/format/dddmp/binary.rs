//! The nodes of binary mode. Each has a byte of codes, then the numbers that its codes call for.

use std::io::{self, Write};

use super::header::Header;
use crate::diagram::{Diagram, Edge};
use crate::format::loader::Loader;
use crate::support::error::{Result, error, refuse};
use crate::support::memory::push;

/// How a variable or a child is given.
const TERMINAL: u8 = 0;
const ABSOLUTE: u8 = 1;
const RELATIVE: u8 = 2;

/// The bytes that text mode would change. Each is written as a zero and its place here.
const ESCAPED: [u8; 4] = [0x00, 0x0a, 0x0d, 0x1a];

/// For a bcdd. `position` gives a level's place in the support.
pub fn write(diagram: &Diagram, position: impl Fn(u32) -> usize, out: &mut impl Write) -> io::Result<()> {
    let mut put = |byte: u8| match ESCAPED.iter().position(|&escaped| escaped == byte) {
        Some(code) => out.write_all(&[0, code as u8]),
        None => out.write_all(&[byte]),
    };
    put(TERMINAL)?;
    let code = |child: Edge| if child.index() == 0 { TERMINAL } else { ABSOLUTE };
    for (_, node) in diagram.decisions() {
        put(ABSOLUTE << 5 | code(node.high) << 3 | u8::from(node.low.is_negated()) << 2 | code(node.low))?;
        let children = [node.high, node.low].into_iter().filter(|&child| code(child) == ABSOLUTE);
        for number in std::iter::once(position(node.var)).chain(children.map(|child| child.index() + 1)) {
            for group in (0..=number.max(1).ilog2() / 7).rev() {
                put(((number >> (7 * group)) as u8) << 1 | u8::from(group > 0))?;
            }
        }
    }
    Ok(())
}

/// Reads the nodes that begin at `start`, and says where they end.
pub fn read(bytes: &[u8], start: usize, header: &Header, loader: &mut Loader) -> Result<usize> {
    let mut reader = Reader { bytes, offset: start, positions: Vec::new() };
    for id in 1..=header.nodes {
        let offset = reader.offset;
        reader.node(id, header, loader).map_err(|error| error.at(format_args!("offset {offset}")))?;
    }
    Ok(reader.offset)
}

struct Reader<'a> {
    bytes: &'a [u8],
    offset: usize,
    /// Each node's position in the support. The terminal lies just past it.
    positions: Vec<u64>,
}

impl Reader<'_> {
    fn node(&mut self, id: u64, header: &Header, loader: &mut Loader) -> Result<()> {
        let codes = self.byte()?;
        let (var_code, high_code, low_is_negated, low_code) =
            (codes >> 5 & 3, codes >> 3 & 3, codes & 4 != 0, codes & 3);
        if var_code == TERMINAL {
            if id != 1 {
                refuse!(Format, "node {id} is a second terminal, and binary mode gives terminals no values");
            }
            push(&mut self.positions, header.levels.len() as u64)?;
            return loader.terminal(id, 1.0);
        }
        let (var, high, low) = (self.operand(var_code)?, self.operand(high_code)?, self.operand(low_code)?);
        let child = |code, operand: u64| {
            let child = if code <= ABSOLUTE { operand } else { id.wrapping_sub(operand) };
            let position = self.positions.get((child as usize).wrapping_sub(1));
            position
                .map(|&position| (child, position))
                .ok_or_else(|| error!(Format, "node {id} has a child that does not come before it"))
        };
        let ((high, high_position), (low, low_position)) = (child(high_code, high)?, child(low_code, low)?);
        let position =
            if var_code == ABSOLUTE { var } else { high_position.min(low_position).wrapping_sub(var) };
        push(&mut self.positions, position)?;
        loader.node(id, header.level(position)?, (low, low_is_negated), (high, false))
    }

    /// The other two codes mean node 1, and a distance of 1.
    fn operand(&mut self, code: u8) -> Result<u64> {
        if code != ABSOLUTE && code != RELATIVE {
            return Ok(1);
        }
        // Seven bits a byte, the highest first. The lowest bit says that more follow.
        let mut number = 0;
        for _ in 0..9 {
            let byte = self.byte()?;
            number = number << 7 | u64::from(byte >> 1);
            if byte & 1 == 0 {
                return Ok(number);
            }
        }
        refuse!(Format, "a number is longer than 63 bits")
    }

    fn byte(&mut self) -> Result<u8> {
        let (byte, length) = match self.bytes[self.offset..] {
            [] | [0] => refuse!(Format, "the file is truncated: it ends within a node"),
            [0, code @ 0..4, ..] => (ESCAPED[usize::from(code)], 2),
            [0, code, ..] => refuse!(Format, "{code:#04x} is no escape code"),
            [byte, ..] => (byte, 1),
        };
        self.offset += length;
        Ok(byte)
    }
}
