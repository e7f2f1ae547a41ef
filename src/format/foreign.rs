//! Formats that people try and that we do not read. They are looked for only once reading has failed.

use super::dddmp;
use crate::support::error::{Error, ErrorKind, error};
use crate::support::text::{Line, Lines, decoded};

const PACKED: [(&[u8], &str); 5] = [
    (b"\x1f\x8b", "gzip"),
    (b"BZh", "bzip2"),
    (b"\xfd7zXZ", "xz"),
    (b"\x28\xb5\x2f\xfd", "zstd"),
    (b"PK\x03\x04", "zip"),
];

const CIRCUIT: &str =
    "it holds no diagram. Build one in a BDD package, or write truth tables with ABC's `&write_truths`";
const FORMULA: &str = "it holds no diagram. Build one in a BDD package, and dump that";
const REWRITE: &str = "write its nodes in our JSON, or load it in its package and import it from there";

/// So many lines are enough to pass the comments at the start of a file.
const FIRST_LINES: usize = 100_000;

/// An error that names the file's format, in place of one about its syntax.
pub fn explain(bytes: &[u8], error: Error) -> Error {
    if error.kind() != ErrorKind::Format {
        return error;
    }
    match (recognize(bytes), late_dump(bytes)) {
        (Some((name, step)), _) => {
            error!(Format, "this looks like {name}, which bddsmith does not read: {step}")
        }
        (_, Some(line)) => error!(
            Format,
            "a DDDMP dump starts on line {line}, after lines that are no part of it: remove those, or start each with #"
        ),
        _ => error,
    }
}

/// The first line of a dump that comes after other lines than its own and comments.
fn late_dump(bytes: &[u8]) -> Option<usize> {
    let text = decoded(bytes).ok()?;
    let mut lines = Lines::new(&text);
    let first = std::iter::from_fn(|| lines.next_line().ok()?).find(|line| !line.text.starts_with('#'))?;
    dddmp::first_line(&text, FIRST_LINES).filter(|_| !first.text.starts_with('.'))
}

/// With a next step.
fn recognize(bytes: &[u8]) -> Option<(&'static str, &'static str)> {
    if let Some((_, name)) = PACKED.into_iter().find(|(start, _)| bytes.starts_with(start)) {
        return Some((name, "unpack it first"));
    }
    // The opcode of a protocol from 2 on, and the one that ends a pickle.
    if let [0x80, 2..=5, .., b'.'] = bytes {
        return Some((
            "a pickle of Python",
            "load it in Python. The package dd can dump its diagrams as JSON",
        ));
    }
    if is_sylvan(bytes) {
        return Some((
            "a binary dump of Sylvan",
            "load it in Sylvan, and read it with the adapter bddsmith/sylvan.h",
        ));
    }
    let text = decoded(bytes).ok()?;
    let mut lines = Lines::new(&text);
    std::iter::from_fn(|| lines.next_line().ok()?).take(FIRST_LINES).find_map(|line| by_line(&line))
}

/// A count of nodes in 64 bits, and 16 bytes for each. A count of roots and the roots may follow.
fn is_sylvan(bytes: &[u8]) -> bool {
    let Some((nodes, rest)) = bytes.split_first_chunk() else { return false };
    let nodes = usize::try_from(u64::from_le_bytes(*nodes)).unwrap_or(usize::MAX);
    nodes > 0
        && rest
            .len()
            .checked_sub(nodes.saturating_mul(16))
            .is_some_and(|more| more % 4 == 0 && more <= 16 * nodes)
}

fn is_json(text: &str) -> bool {
    serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok()
}

fn by_line(line: &Line) -> Option<(&'static str, &'static str)> {
    let is_number = |word: &str| word.parse::<u64>().is_ok();
    let is_section = |word: &str| {
        let name = word.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
        name.is_some_and(|name| {
            name.trim_start_matches('[').starts_with(char::is_alphabetic) && !is_json(word)
        })
    };
    let is_knuths = |word: &str| {
        let parts: Vec<_> = word.splitn(4, [':', ',']).collect();
        parts.len() == 3
            && word.contains(':')
            && word.contains(',')
            && parts.iter().all(|part| u64::from_str_radix(part, 16).is_ok())
    };
    Some(match line.words().take(5).collect::<Vec<_>>()[..] {
        ["aag" | "aig", inputs, ..] if is_number(inputs) => ("AIGER", CIRCUIT),
        [".model" | ".inputs", ..] => ("BLIF", CIRCUIT),
        [".i", inputs] if is_number(inputs) => ("PLA", CIRCUIT),
        ["p", "cnf" | "wcnf", ..] => ("DIMACS", FORMULA),
        ["_i", vars] if is_number(vars) => ("an export of SAPPOROBDD", REWRITE),
        ["//", "storm", ..] | ["%transitions"] => ("a model that Storm exported", REWRITE),
        [id, "U", "0", "0"] if is_number(id) => (
            "a ternary diagram of OxiDD",
            "its nodes have three children. Make a BDD of it in OxiDD, and dump that",
        ),
        [section] if is_section(section) => ("TOML or INI", REWRITE),
        [node] if is_knuths(node) => ("a diagram in Knuth's format", REWRITE),
        _ => return None,
    })
}
