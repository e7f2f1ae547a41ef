//! Truth tables in binary digits, the last row first.

use std::io::Write;

use crate::diagram::{Diagram, Kind, TruthTable};
use crate::support::error::Result;
use crate::support::memory::{collected, push};
use crate::support::text::{Line, Lines};

/// Whether the text has no other digits than 0 and 1.
pub fn is_binary(text: &[u8]) -> Result<bool> {
    let mut lines = Lines::new(text);
    while let Some(line) = lines.next_line()? {
        if !line.text.bytes().all(|byte| b"01".contains(&byte)) {
            return Ok(false);
        }
    }
    Ok(true)
}

pub fn write(table: &TruthTable, out: &mut impl Write) -> Result<()> {
    let rows = 8.min(1 << table.vars());
    for byte in table.bytes().iter().rev() {
        let digits: [u8; 8] = std::array::from_fn(|place| b'0' + (byte >> (7 - place) & 1));
        out.write_all(&digits[8 - rows..])?;
    }
    Ok(writeln!(out)?)
}

pub fn read(text: &[u8]) -> Result<Vec<Diagram>> {
    let (mut lines, mut diagrams) = (Lines::new(text), Vec::new());
    while let Some(line) = lines.next_line()? {
        push(&mut diagrams, table(&line)?.compact(Kind::Bdd).map_err(|error| line.locate(error))?)?;
    }
    Ok(diagrams)
}

fn table(line: &Line) -> Result<TruthTable> {
    if let Some(stray) = line.text.chars().find(|found| !matches!(found, '0' | '1')) {
        return Err(line.error(format_args!("{stray:?} is neither 0 nor 1")));
    }
    let rows = line.text.len();
    if !rows.is_power_of_two() {
        return Err(line.error(format_args!("a truth table has 1, 2, 4, 8, ... digits, not {rows}")));
    }
    let byte = |digits: &[u8]| digits.iter().fold(0, |byte, digit| byte << 1 | (digit - b'0'));
    TruthTable::new(rows.ilog2(), collected(line.text.as_bytes().rchunks(8).map(byte))?)
        .map_err(|error| line.locate(error))
}
