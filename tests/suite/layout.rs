//! The layout of `docs/development.md`: imports point one way.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crate::program::ROOT;

/// Each may import those before it.
const LAYERS: [&str; 14] = [
    "support",
    "diagram",
    "class",
    "count",
    "rank",
    "guide",
    "sample",
    "spine",
    "read_once",
    "shrink",
    "format",
    "context",
    "strategy",
    "ffi",
];

type Imports = BTreeMap<String, BTreeSet<String>>;

fn entries(folder: &Path) -> Vec<PathBuf> {
    folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap().to_str().unwrap().into()
}

/// The text of a file or of all below a folder, without comments and unit tests.
fn code(path: &Path) -> String {
    if path.is_dir() {
        return entries(path).iter().filter(|path| stem(path) != "tests").map(|path| code(path)).collect();
    }
    let text = std::fs::read_to_string(path).unwrap_or_default();
    let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
    lines.filter(|line| !line.trim_start().starts_with("//")).flat_map(|line| [line, "\n"]).collect()
}

/// The word after each `prefix`, or the first of each item of a list in braces.
fn words_after(text: &str, prefix: &str) -> BTreeSet<String> {
    let word =
        |text: &str| text.trim_start().chars().take_while(|&c| c.is_alphanumeric() || c == '_').collect();
    let words = |rest: &str| match rest.strip_prefix('{') {
        Some(list) => list.split(';').next().unwrap().split(',').map(word).collect(),
        None => vec![word(rest)],
    };
    text.split(prefix).skip(1).flat_map(words).collect()
}

/// What is left once every file that imports none of the others has been taken away, again and again.
fn circles(mut imports: Imports) -> Vec<String> {
    while let Some(leaf) =
        imports.iter().find(|(_, used)| !used.iter().any(|name| imports.contains_key(name)))
    {
        imports.remove(&leaf.0.clone());
    }
    imports.into_keys().collect()
}

fn assert_no_circle_within(folder: &Path, prefixes: &[&str]) {
    let mut imports = Imports::new();
    for path in entries(folder) {
        let mut used: BTreeSet<_> =
            prefixes.iter().flat_map(|prefix| words_after(&code(&path), prefix)).collect();
        used.remove(&stem(&path));
        imports.insert(stem(&path), used);
        if path.is_dir() {
            assert_no_circle_within(&path, &prefixes[..1]);
        }
    }
    assert_eq!(circles(imports), [""; 0], "in {}", folder.display());
}

#[test]
fn no_layer_imports_a_later_one() {
    let source = Path::new(ROOT).join("src");
    let homes: BTreeSet<_> = entries(&source).iter().map(|path| stem(path)).collect();
    assert_eq!(homes, LAYERS.iter().chain(&["bin", "lib"]).map(|&name| name.into()).collect());
    for (place, layer) in LAYERS.iter().enumerate() {
        let text = code(&source.join(layer)) + &code(&source.join(layer).with_extension("rs"));
        let used = words_after(&text, "crate::");
        assert_eq!(LAYERS[place + 1..].iter().find(|&&later| used.contains(later)), None, "in {layer}");
    }
}

#[test]
fn the_harness_imports_nothing_from_the_command() {
    let harness = code(&Path::new(ROOT).join("src/bin/bddsmith/harness"));
    assert_eq!(words_after(&harness, "crate::"), ["harness".to_owned()].into());
    assert!(!harness.contains("Instant"), "it has the host's clock");
}

#[test]
fn no_files_of_a_folder_import_one_another_in_a_circle() {
    for layer in LAYERS.into_iter().filter(|&layer| layer != "strategy") {
        assert_no_circle_within(
            &Path::new(ROOT).join("src").join(layer),
            &["super::", &format!("crate::{layer}::")],
        );
    }
    assert_no_circle_within(&Path::new(ROOT).join("src/bin/bddsmith"), &["crate::"]);
    assert_no_circle_within(
        &Path::new(ROOT).join("src/bin/bddsmith/harness"),
        &["super::", "crate::harness::"],
    );
    assert_no_circle_within(&Path::new(ROOT).join("bindings/python/bddsmith"), &["from ."]);
}
