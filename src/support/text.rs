//! Text as people really save it: with a byte-order mark, in UTF-16, with any line ends.

use std::borrow::Cow;
use std::fmt::Display;
use std::str::FromStr;

use crate::support::error::{Error, Result, error, quoted};
use crate::support::memory::{Grow, check_room};
use crate::support::work::{poll, stop_if_asked};

const LONG_LINE: usize = 200;

/// The bytes as UTF-8 would have them, without a mark. Other bytes pass, for binary DDDMP.
pub fn decoded(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    let (units, unit): (_, fn([u8; 2]) -> u16) = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(error!(Format, "the text is UTF-32: save it as UTF-8"));
        }
        [0xff, 0xfe, rest @ ..] => (rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => (rest, u16::from_be_bytes),
        [1..=127, 0, 1..=127, 0, ..] => (bytes, u16::from_le_bytes),
        [0, 1..=127, 0, 1..=127, ..] => (bytes, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] => return Ok(Cow::Borrowed(rest)),
        _ => return Ok(Cow::Borrowed(bytes)),
    };
    let (pairs, []) = units.as_chunks() else {
        return Err(error!(Format, "offset {}: the UTF-16 text ends within a character", bytes.len()));
    };
    let chars = char::decode_utf16(pairs.iter().copied().map(unit));
    let chars = chars.map(|found| found.unwrap_or(char::REPLACEMENT_CHARACTER));
    let mut text = String::new();
    text.grow(chars.clone().map(char::len_utf8).sum())?;
    text.extend(chars);
    Ok(Cow::Owned(text.into_bytes()))
}

/// Bytes that are not UTF-8 become the replacement character.
pub fn lossy(bytes: &[u8]) -> Result<Cow<'_, str>> {
    if let Ok(text) = str::from_utf8(bytes) {
        return Ok(text.into());
    }
    // Each byte may become three, in a string that grows by doubling.
    check_room(bytes.len().saturating_mul(8))?;
    Ok(String::from_utf8_lossy(bytes))
}

/// `to_owned` that can fail.
pub fn owned(text: &str) -> Result<String> {
    check_room(text.len()).map(|()| text.into())
}

/// The lines that are not blank, trimmed.
#[derive(Clone)]
pub struct Lines<'a> {
    pub rest: &'a [u8],
    /// The number of the last line read.
    pub number: usize,
}

pub struct Line<'a> {
    pub number: usize,
    pub text: Cow<'a, str>,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { rest: text, number: 0 }
    }

    /// For a file that ends too soon.
    pub fn truncated(&self, missing: impl Display) -> Error {
        error!(Format, "line {}: the file is truncated: it ends before {missing}", self.number.max(1))
    }

    /// `None` at the end.
    pub fn next_line(&mut self) -> Result<Option<Line<'a>>> {
        // Joined files have marks in the middle, and DOS ends a file with ^Z.
        let is_blank = |found: char| found.is_whitespace() || found == '\u{feff}' || found == '\u{1a}';
        while !self.rest.is_empty() {
            let end = self.rest.iter().position(|byte| b"\r\n".contains(byte)).unwrap_or(self.rest.len());
            let (line, rest) = self.rest.split_at(end);
            self.rest = rest.strip_prefix(b"\r\n").or(rest.get(1..)).unwrap_or(rest);
            self.number += 1;
            // A long line makes up for many short ones.
            poll(self.number).and(if end > LONG_LINE { stop_if_asked() } else { Ok(()) })?;
            let text: Cow<str> = match lossy(line)? {
                Cow::Borrowed(text) => text.trim_matches(is_blank).into(),
                Cow::Owned(text) => text.trim_matches(is_blank).to_owned().into(),
            };
            if !text.is_empty() {
                return Ok(Some(Line { number: self.number, text }));
            }
        }
        Ok(None)
    }
}

impl Line<'_> {
    pub fn words(&self) -> std::str::SplitWhitespace<'_> {
        self.text.split_whitespace()
    }

    pub fn error(&self, cause: impl Display) -> Error {
        error!(Format, "line {}: {cause}", self.number)
    }

    /// Gives the line to an error from what it holds.
    pub fn locate(&self, error: Error) -> Error {
        error.at(format_args!("line {}", self.number))
    }

    pub fn parse<T: FromStr>(&self, word: &str, what: &str) -> Result<T> {
        word.parse().map_err(|_| self.error(format_args!("expected {what}, found {}", quoted(word))))
    }
}
