//! `bddsmith.h` is what its sources give, and no header puts a name without our prefix into the user's file.

use std::collections::{BTreeMap, BTreeSet};

use crate::common::shell;
use crate::program::ROOT;

/// Those that users include. The others come with these.
const HEADERS: [&str; 5] =
    ["bddsmith.h", "bddsmith/cudd.h", "bddsmith/sylvan.h", "bddsmith/buddy.h", "bddsmith/driver.h"];
const CPP_HEADERS: [&str; 2] = ["bddsmith.hpp", "bddsmith/rapidcheck.hpp"];

/// Names that programs have at the top of a file. Some also stand in other headers, as parameters.
const COMMON: &str = "nodes node table count size vars root roots manager state context graph diagram options \
                      status check error value values name kind low high load edge listing";

/// Keywords that the headers of the system and the packages may not have, and what C++ keeps for itself.
const RESERVED: &str = "main std sylvan and or not xor bool true false auto break case catch class const continue \
                        default delete do else enum explicit export for friend goto if inline namespace new noexcept \
                        nullptr operator private public register requires restrict return short signed sizeof static \
                        switch template this throw try typedef union using volatile while asm double float long";

fn words(text: &str) -> BTreeSet<&str> {
    let all = text.split(|found: char| !found.is_ascii_alphanumeric() && found != '_');
    all.filter(|word| word.starts_with(|first: char| first.is_ascii_alphabetic())).collect()
}

fn is_ours(word: &str) -> bool {
    word.to_lowercase().starts_with("bddsmith")
}

fn check(header: &str, compiler: &str) {
    let compile = |source: &str, flags: &str| {
        let paths = format!("-I{ROOT}/include -isystem {ROOT}/tests/c/prototypes");
        shell(&format!(
            "{compiler} {paths} {flags} - <<'END' {}\n{source}\nEND",
            if flags.contains("-c") { "&& nm a.o" } else { "" }
        ))
        .ok()
    };
    let include = format!("#include <{header}>\n");
    // A line that starts with # and a number says from which file the next ones come.
    let (mut ours, mut foreign, mut is_our_file) = (String::new(), String::new(), false);
    for line in compile(&include, "-E -dD").lines() {
        if line.strip_prefix("# ").is_some_and(|rest| rest.starts_with(|first: char| first.is_ascii_digit()))
        {
            is_our_file = line.contains("/include/bddsmith");
        } else {
            *(if is_our_file { &mut ours } else { &mut foreign }) += &format!("{line}\n");
        }
    }
    let (foreign, reserved) = (words(&foreign), words(RESERVED));
    let is_free = |word: &&str| !is_ours(word) && !foreign.contains(word) && !reserved.contains(word);
    let names: BTreeSet<_> = words(&ours).into_iter().filter(is_free).chain(words(COMMON)).collect();
    let own: String =
        names.iter().map(|name| format!("static char {name}[1] __attribute__((used));\n")).collect();
    compile(&format!("{own}{include}"), "-fsyntax-only");
    compile(&format!("{include}{own}"), "-fsyntax-only");

    // An assembler name would pass both, and take the user's array of that name at run time.
    let symbols = compile(&include, "-c -o a.o -fkeep-inline-functions");
    for symbol in symbols.lines().filter_map(|line| line.split(' ').next_back()) {
        assert!(!names.contains(symbol) || symbol.contains("bddsmith"), "{header} has the symbol {symbol}");
    }
}

#[test]
#[ignore = "needs scripts/setup"]
fn every_header_compiles_beside_any_name_without_our_prefix() {
    HEADERS.iter().for_each(|header| check(header, "cc -x c -std=c11"));
    HEADERS.iter().chain(&CPP_HEADERS).for_each(|header| check(header, "c++ -x c++ -std=c++17"));
}

/// The name that a declaration of cbindgen declares, with its comment or without. `None` for its other lines.
fn declared_name(block: &str) -> Option<&str> {
    let start = block.lines().take_while(|line| line.starts_with("//")).map(|line| line.len() + 1).sum();
    let code = &block[start..];
    let before_name_ends = match code.split_whitespace().next()? {
        "#define" => code.split(' ').nth(1)?,
        "typedef" => code.split(")(").next()?.trim_end_matches(';'),
        _ if code.ends_with(");") => code.split('(').next()?,
        _ => return None,
    };
    before_name_ends.rsplit([' ', '*']).next().filter(|&name| name != "BDDSMITH_H")
}

/// cbindgen writes all constants, then all types and then all functions.
fn by_task(generated: &str) -> String {
    let (opening, rest) = generated.split_once("#include <stdint.h>\n\n").unwrap();
    let mut blocks: BTreeMap<_, _> =
        rest.split("\n\n").filter_map(|block| Some((declared_name(block)?, block))).collect();
    let mut header =
        format!("{opening}#include <stdint.h>\n\n#ifdef __cplusplus\nextern \"C\" {{\n#endif\n\n");
    for section in include_str!("../../src/ffi/sections.txt").split("\n\n").skip(1) {
        let (title, names) = section.split_once('\n').unwrap();
        header += &format!("/* ---- {title} ---- */\n\n");
        for name in names.split_whitespace() {
            header +=
                &format!("{}\n\n", blocks.remove(name).unwrap_or_else(|| panic!("nothing is called {name}")));
        }
    }
    assert!(blocks.is_empty(), "src/ffi/sections.txt lacks {:?}", blocks.keys());
    header + "#ifdef __cplusplus\n}\n#endif\n\n#endif\n"
}

#[test]
fn the_header_is_what_cbindgen_generates() {
    let (config, mut generated) = (cbindgen::Config::from_root_or_default(ROOT), Vec::new());
    let sources = cbindgen::Builder::new().with_config(config).with_src(format!("{ROOT}/src/ffi/mod.rs"));
    sources.generate().unwrap().write(&mut generated);
    let (path, header) = (format!("{ROOT}/include/bddsmith.h"), by_task(str::from_utf8(&generated).unwrap()));
    if std::env::var_os("UPDATE_HEADER").is_some() {
        std::fs::write(&path, &header).unwrap();
    }
    assert!(
        std::fs::read_to_string(path).unwrap() == header,
        "it has drifted: UPDATE_HEADER=1 cargo test header"
    );
}
