//! Truth tables in hexadecimal, the last row first.

use std::io::Write;

use crate::diagram::{Diagram, Kind, TruthTable};
use crate::support::error::Result;
use crate::support::memory::{collected, push};
use crate::support::text::{Line, Lines};

pub fn write(table: &TruthTable, out: &mut impl Write) -> Result<()> {
    let digit = |nibble: u8| b"0123456789abcdef"[usize::from(nibble)];
    match table.bytes() {
        &[byte] if table.vars() < 3 => out.write_all(&[digit(byte)])?,
        bytes => {
            bytes.iter().rev().try_for_each(|byte| out.write_all(&[digit(byte >> 4), digit(byte & 15)]))?
        }
    }
    Ok(writeln!(out)?)
}

pub fn read(text: &[u8], vars: Option<u32>) -> Result<Vec<Diagram>> {
    let (mut lines, mut diagrams) = (Lines::new(text), Vec::new());
    while let Some(line) = lines.next_line()? {
        push(&mut diagrams, table(&line, vars)?.compact(Kind::Bdd).map_err(|error| line.locate(error))?)?;
    }
    Ok(diagrams)
}

fn table(line: &Line, stated_vars: Option<u32>) -> Result<TruthTable> {
    let digits = line.text.strip_prefix("0x").or(line.text.strip_prefix("0X")).unwrap_or(&line.text);
    if let Some(stray) = digits.chars().find(|found| !found.is_ascii_hexdigit()) {
        return Err(line.error(format_args!("{stray:?} is not a hexadecimal digit")));
    }
    if !digits.len().is_power_of_two() {
        return Err(
            line.error(format_args!("a truth table has 1, 2, 4, 8, ... digits, not {}", digits.len()))
        );
    }
    let byte = |pair: &[u8]| {
        pair.iter().fold(0, |byte, &digit| byte << 4 | char::from(digit).to_digit(16).unwrap_or(0) as u8)
    };
    let bytes = collected(digits.as_bytes().rchunks(2).map(byte))?;
    let vars = match stated_vars {
        Some(vars @ 0..2) if digits.len() == 1 && bytes[0] >> (1 << vars) == 0 => vars,
        _ => digits.len().ilog2() + 2,
    };
    TruthTable::new(vars, bytes).map_err(|error| line.locate(error))
}
