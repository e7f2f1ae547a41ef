//! The ways in which CUDD and OxiDD write a terminal.

use crate::support::error::{Result, quoted};
use crate::support::text::Line;

/// From the words between a terminal's id and its two zeros.
pub fn value(line: &Line, words: &[&str], is_zdd: bool) -> Result<f64> {
    let cause = match (words, is_zdd) {
        (["T"], false) | (["B"], true) => return Ok(1.0),
        (["F"] | ["F", "0"], false) | (["E"], true) => return Ok(0.0),
        (["B" | "E"], false) => "belongs to a ZDD, which the format dddmp-zdd reads",
        ([number] | ["T", number], false) if number.len() < 1000 => {
            match number.replace('∞', "inf").parse::<f64>() {
                Ok(value) if is_rounded(number, value) => "is a number that no double holds",
                Ok(value) if !value.is_nan() => return Ok(value),
                _ => "is neither true, false nor a number",
            }
        }
        (_, false) => "is neither true, false nor a number",
        (_, true) => "is neither E nor B, so this is no ZDD",
    };
    let shown: Vec<String> = words.iter().take(3).map(|word| word.chars().take(40).collect()).collect();
    Err(line.error(format_args!("the terminal {} {cause}", quoted(&shown.join(" ")))))
}

/// Two terminals of 64-bit integers could become one double, and so could two past its range.
fn is_rounded(text: &str, value: f64) -> bool {
    let digits = text.split(['e', 'E']).next().unwrap_or(text);
    let is_past_range =
        (value == 0.0 || value.is_infinite()) && digits.contains(|digit| matches!(digit, '1'..='9'));
    is_past_range || text.parse::<i128>().is_ok_and(|whole| whole != value as i128)
}
