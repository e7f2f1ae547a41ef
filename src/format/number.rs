//! The number of a terminal, as text that reads back as the same double.

use std::fmt;
use std::str::FromStr;

use serde::de::{self, Deserialize, Deserializer};
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use crate::support::error::quoted;

/// The exact digits of the least double, in full, are about 1,100.
const LONGEST: usize = 1200;

/// JSON has no infinities, so there they are the strings `"inf"` and `"-inf"`.
#[derive(Clone, Copy)]
pub struct Number(pub f64);

impl Number {
    fn whole(self) -> Option<i64> {
        (self.0.fract() == 0.0 && self.0.abs() < 1e15).then_some(self.0 as i64)
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.whole() {
            Some(whole) => write!(f, "{whole}"),
            None => write!(f, "{:?}", self.0),
        }
    }
}

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.whole() {
            Some(whole) => serializer.serialize_i64(whole),
            None if self.0.is_finite() => serializer.serialize_f64(self.0),
            None => serializer.collect_str(self),
        }
    }
}

pub enum NoDouble {
    NoNumber,
    /// Two such numbers could become one: integers of 64 bits, or numbers past a double's range.
    TooExact,
    /// It may part the thousands or start the fraction, and CUDD would stop reading there.
    Comma,
}

impl NoDouble {
    pub fn words(&self) -> &'static str {
        match self {
            Self::NoNumber => "is not a number",
            Self::Comma => "has a comma: write a number with a point, and without groups of digits",
            Self::TooExact => "is a number that no double holds",
        }
    }
}

/// It takes a double with any number of digits, in any notation.
impl FromStr for Number {
    type Err = NoDouble;

    fn from_str(text: &str) -> Result<Self, NoDouble> {
        if text.len() > LONGEST {
            return Err(NoDouble::NoNumber);
        } else if text.contains(',') {
            return Err(text
                .replace(',', "")
                .parse::<Self>()
                .map_or(NoDouble::NoNumber, |_| NoDouble::Comma));
        } else if let [b'0', b'x' | b'X', ..] = text.trim_start_matches(['+', '-']).as_bytes() {
            return hexadecimal(text);
        }
        let value = text.replace('∞', "inf").parse::<f64>().ok();
        let value = value.filter(|value| !value.is_nan()).ok_or(NoDouble::NoNumber)?;
        let digits = significant_digits(text);
        let is_integer = text.trim_start_matches(['+', '-']).bytes().all(|byte| byte.is_ascii_digit());
        if digits.is_empty() || value != 0.0 && value.is_finite() && !is_integer {
            return Ok(Self(value));
        }
        // The greatest double, in few digits, is rounded up past the range.
        let nearest = value.clamp(f64::MIN, f64::MAX);
        let rounded = format!("{nearest:.0$e}", digits.len() - 1);
        let is_same = |printed: &str| significant_digits(printed) == digits;
        let is_in_range = value.is_finite()
            || text.split(['e', 'E']).nth(1).is_some_and(|power| power.parse() == Ok(f64::MAX_10_EXP));
        let is_printed = is_same(&rounded) || is_same(&format!("{nearest:e}"));
        if is_printed && is_in_range { Ok(Self(nearest)) } else { Err(NoDouble::TooExact) }
    }
}

/// As C's `%a` writes it. C also reads it without its exponent.
fn hexadecimal(text: &str) -> Result<Number, NoDouble> {
    let lower = text.to_ascii_lowercase();
    let (digits, exponent) = lower.split_once('p').unwrap_or((&lower, "0"));
    let is_well_formed = exponent.parse::<i64>().is_ok() && {
        let zeros = digits.replace(|digit: char| digit.is_ascii_hexdigit(), "0");
        hexf_parse::parse_hexf64(&format!("{zeros}p0"), false).is_ok()
    };
    let fault = if is_well_formed { NoDouble::TooExact } else { NoDouble::NoNumber };
    hexf_parse::parse_hexf64(&format!("{digits}p{exponent}"), false).map(Number).map_err(|_| fault)
}

fn significant_digits(number: &str) -> String {
    let digits: String =
        number.split(['e', 'E']).next().unwrap_or(number).chars().filter(char::is_ascii_digit).collect();
    digits.trim_matches('0').into()
}

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = <&RawValue>::deserialize(deserializer)?.get().trim_matches('"');
        text.parse().map_err(|fault: NoDouble| {
            de::Error::custom(format_args!("the value {} {}", quoted(text), fault.words()))
        })
    }
}
