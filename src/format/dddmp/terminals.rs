//! The ways in which CUDD and OxiDD write a terminal.

use crate::format::number::{NoDouble, Number};
use crate::support::error::{Result, quoted};
use crate::support::text::Line;

/// From the words between a terminal's id and its two zeros.
pub fn value(line: &Line, words: &[&str], is_zdd: bool) -> Result<f64> {
    let cause = match (words, is_zdd) {
        (["T"], false) | (["B"], true) => return Ok(1.0),
        (["F"] | ["F", "0"], false) | (["E"], true) => return Ok(0.0),
        (["B" | "E"], false) => "belongs to a ZDD, which the format dddmp-zdd reads",
        ([number] | ["T", number], false) => match number.parse() {
            Ok(Number(value)) => return Ok(value),
            Err(NoDouble::NoNumber) => "is neither true, false nor a number",
            Err(fault) => fault.words(),
        },
        (_, false) => "is neither true, false nor a number",
        (_, true) => "is neither E nor B, so this is no ZDD",
    };
    let shown: Vec<String> = words.iter().take(3).map(|word| word.chars().take(40).collect()).collect();
    Err(line.error(format_args!("the terminal {} {cause}", quoted(&shown.join(" ")))))
}
