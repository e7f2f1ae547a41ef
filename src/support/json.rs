//! Reads JSON with `serde_json`, and fails where that would abort for lack of memory.

use std::borrow::Cow;
use std::cell::Cell;
use std::fmt;
use std::marker::PhantomData;

use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

use super::error::{Error, Result, error};
use super::memory::{Grow, check_room, push, with_room};
use super::text::lossy;
use super::work::poll;

thread_local! {
    static CARRIED: Cell<Option<Error>> = const { Cell::new(None) };
}

/// serde's errors hold only words, so an error that is not about the text waits here for [`failure`].
pub fn carried<E: de::Error>(error: Error) -> E {
    let in_words = E::custom(&error);
    CARRIED.set(Some(error));
    in_words
}

/// An array of any length.
pub struct List<T>(pub Vec<T>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for List<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        struct Items<T>(PhantomData<T>);

        impl<'de, T: Deserialize<'de>> Visitor<'de> for Items<T> {
            type Value = List<T>;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("an array")
            }

            fn visit_seq<A: SeqAccess<'de>>(self, mut array: A) -> std::result::Result<List<T>, A::Error> {
                let mut items = Vec::new();
                while let Some(item) = array.next_element()? {
                    push(&mut items, item).and(poll(items.len())).map_err(carried)?;
                }
                Ok(List(items))
            }
        }

        deserializer.deserialize_seq(Items(PhantomData))
    }
}

/// An object of any length, in its own order.
pub struct Entries<T>(pub Vec<(String, T)>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Entries<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for Entries<T> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut object: A) -> std::result::Result<Self, A::Error> {
        while let Some((Text(key), value)) = object.next_entry()? {
            push(&mut self.0, (key, value)).map_err(carried)?;
        }
        Ok(self)
    }
}

/// A string of which there may be any number.
pub struct Text(pub String);

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        // The margin of [`read`] holds one string. This renews it for the next.
        let text = String::deserialize(deserializer)?;
        check_room(text.len()).map(|()| Self(text)).map_err(carried)
    }
}

/// Runs `parse` on the text, without the marks that joined files and DOS leave in it.
pub fn read<T>(bytes: &[u8], parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
    const MARKS: [char; 2] = ['\u{feff}', '\u{1a}'];
    CARRIED.take();
    let mut text = lossy(bytes)?;
    if MARKS.iter().any(|&mark| text.contains(mark)) {
        let mut clean = String::new();
        clean.grow(text.len())?;
        clean.extend(text.split(MARKS));
        text = Cow::Owned(clean);
    }
    // The parser's buffer doubles, and a message may repeat a string with escapes.
    with_room(32 * longest_string_or_nesting(text.as_bytes()), || parse(&text))
}

/// `expected` says what the text should have been.
pub fn failure(cause: &serde_json::Error, expected: &str) -> Error {
    CARRIED.take().unwrap_or_else(|| error!(Format, "not {expected} in JSON: {cause}"))
}

fn longest_string_or_nesting(text: &[u8]) -> usize {
    let (mut longest, mut depth, mut at) = (0, 0usize, 0);
    while let Some(&byte) = text.get(at) {
        // Most of a large file has no strings, and counting over a block of it vectorizes.
        if let Some(block) = text[at..].first_chunk::<128>().filter(|_| at.is_multiple_of(128)) {
            let count = |wanted: fn(u8) -> bool| {
                usize::from(block.iter().map(|&byte| u8::from(wanted(byte))).sum::<u8>())
            };
            if count(|byte| byte == b'"') == 0 {
                depth += count(|byte| matches!(byte, b'[' | b'{'));
                (longest, at) = (longest.max(depth), at + block.len());
                depth = depth.saturating_sub(count(|byte| matches!(byte, b']' | b'}')));
                continue;
            }
        }
        if byte == b'"' {
            let start = at;
            at += 1;
            while let Some(&inner) = text.get(at).filter(|&&inner| inner != b'"') {
                at += 1 + usize::from(inner == b'\\');
            }
            longest = longest.max(at - start);
        }
        depth = (depth + usize::from(matches!(byte, b'[' | b'{')))
            .saturating_sub(matches!(byte, b']' | b'}').into());
        (longest, at) = (longest.max(depth), at + 1);
    }
    longest
}
