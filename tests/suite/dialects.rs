//! A copy or a twin loads where its model loads, and nothing changes without a word. The files are in
//! `tests/data/dialects`. `c.rs` and the Python tests put the results through the real loaders.

use bddsmith::{Class, ErrorKind, Format, Kind};

use crate::common::{Ran, assert_refused, context, shell, written};

fn with_files(script: &str) -> Ran {
    shell(&format!("cp -r {}/tests/data/dialects/* .\n{script}", env!("CARGO_MANIFEST_DIR")))
}

#[test]
fn the_same_format_keeps_the_dialect_of_a_dump() {
    for make in [
        "convert",
        "sample --seed 1 --like",
        "sample --seed 1 --keep edges --like",
        "sample --kind zdd --seed 1 --like",
    ] {
        let dump =
            |file: &str, format: &str| with_files(&format!("bddsmith {make} {file} --format {format}"));
        let same = dump("v3_varnames.dddmp", "same");
        assert!(same.stderr.is_empty() && same.stdout.starts_with(".ver DDDMP-3.0\n"), "{}", same.stderr);
        assert!(same.ok().contains("\n.varnames lamp dimmer timer\n"));
        assert!(dump("v3_varnames.dddmp", "dddmp").stderr.contains("`same` keeps"));
        assert!(dump("zero_one.add", "same").ok().contains("\n.add\n"));
    }
    for make in ["convert", "sample --seed 1 --like"] {
        let dump = with_files(&format!("bddsmith {make} zero_one.add --format dddmp")).ok();
        assert!(dump.contains(" .add\n") && dump.contains(".nnodes 6\n") && dump.contains("1 T 0 0 0\n"));
    }
    assert!(!with_files("bddsmith convert zero_one.add --kind bcdd --format dddmp").ok().contains(".add"));
    assert!(with_files("bddsmith convert zero_one.add").stderr.contains("ADD"));
    with_files("bddsmith sample --vars 3 --format same").refused("--like");
}

#[test]
fn every_format_and_dialect_is_written_again_as_it_came() {
    let model = context(Class::new(12).kind(Kind::Bcdd)).sample(400, 1, 0).unwrap();
    assert_refused(Format::Same.write(&model, Vec::new()), ErrorKind::InvalidArgument, "read from a file");
    let again = |format: Format, bytes: &[u8]| {
        written(Format::Same, &format.read(bytes, Some(12)).unwrap().diagrams[0])
    };
    for &format in Format::ALL.iter().filter(|format| !format.name().starts_with("dot")) {
        assert!(again(format, &written(format, &model)) == written(format, &model), "{format}");
    }
    let text = String::from_utf8(written(Format::Dddmp, &model)).unwrap();
    let old = again(Format::Dddmp, text.replace("DDDMP-2.0", "DDDMP-1.0").as_bytes());
    assert!(old == text.replace("DDDMP-2.0", "DDDMP-1.0").as_bytes());

    let header = &text[..text.find(".nnodes").unwrap()].replace(".mode A", ".mode B");
    let constant =
        format!("{header}.nnodes 1\n.nvars 12\n.nsuppvars 0\n.nroots 1\n.rootids 1\n.nodes\n\0\0.end\n");
    let binary = Format::Dddmp.read(constant.as_bytes(), None).unwrap().diagrams.remove(0);
    let twin = context(Class::like(&binary).profile(&model.profile()))
        .unrank(400, &context(Class::like(&model)).rank(&model).unwrap());
    let bytes = written(Format::Same, &twin.unwrap());
    assert!(bytes.starts_with(b".ver DDDMP-2.0\n.mode B\n") && bytes.len() < text.len() / 2);
    assert_eq!(Format::Dddmp.read(&bytes, None).unwrap().diagrams, [model]);
}

/// In the order in which we write nodes, with all that a header can hold.
const FULL_DUMP: &str = "# grid: 4\n#\n.ver DDDMP-2.0\n.bdd\n.mode A\n.varinfo 0\n.dd two words\n.nnodes 3\n.nvars 3\n\
    .nsuppvars 2\n.suppvarnames b a\n.orderedvarnames a c b\n.ids 0 2\n.permids 2 0\n.auxids 70 -1\n.nroots 1\n.rootids 3\n\
    .rootnames f\n.nodes\n1 T 1 0 0\n2 0 1 1 -1\n3 2 0 2 -1\n.end\n";

#[test]
fn a_copy_of_a_dump_has_the_same_bytes() {
    let with_column = |varinfo: u8, [lower, upper]: [&str; 2]| {
        let nodes =
            FULL_DUMP.replace("2 0 1 1", &format!("2 {lower}1 1")).replace("3 2 0", &format!("3 {upper}0"));
        nodes.replace(".varinfo 0", &format!(".varinfo {varinfo}"))
    };
    let without = |line: &str| FULL_DUMP.replace(line, "");
    let bare = with_column(4, ["", ""]);
    let of_oxidd = |terminals: &str| {
        let header =
            bare[..bare.find("1 T").unwrap()].replace(".nnodes 3", ".nnodes 4").replace("ids 3", "ids 4");
        format!("{header}{terminals}3 1 2 1\n4 0 3 1\n.end\n")
    };
    for dump in [
        FULL_DUMP.into(),
        with_column(1, ["2 ", "0 "]),
        with_column(2, ["70 ", "-1 "]),
        with_column(3, ["b ", "a "]),
        bare.replace("T 1 0 0", "1 0 0"),
        bare.replace("T 1 0 0", "T 0 0"),
        of_oxidd("1 F 0 0\n2 T 0 0\n"),
        of_oxidd("1 E 0 0\n2 B 0 0\n"),
        of_oxidd("1 E 0 0\n2 B 0 0\n").replace("a c b", "a .nodes b"),
        of_oxidd("1 -2.5 0 0\n2 7 0 0\n"),
        of_oxidd("1 T 0 0 0\n2 T 1 0 0\n").replace(".bdd", ".add"),
        without(".varinfo 0\n"),
        without(".suppvarnames b a\n.orderedvarnames a c b\n"),
        without(".orderedvarnames a c b\n"),
        FULL_DUMP.replace(".bdd\n.mode A", ".mode A .bdd"),
        include_str!("../data/dialects/comment_header.dddmp").into(),
    ] {
        let ran = shell(&format!("bddsmith convert --format same <<'END'\n{dump}END"));
        assert_eq!((ran.stdout, ran.stderr), (dump, String::new()));
    }
}

#[test]
fn a_twin_has_the_header_of_its_model() {
    for (file, last_key) in [("add_line.dddmp", ".rootids"), ("comment_header.dddmp", ".rootids")] {
        let header = |text: String| text[..text.find(last_key).unwrap()].to_owned();
        let twin = with_files(&format!("bddsmith sample --like {file} --seed 1 --format same")).ok();
        assert_eq!(header(twin), header(with_files(&format!("cat {file}")).ok()));
    }
}

#[test]
fn names_that_the_model_lacked_get_their_keys() {
    let mut diagram = Format::Dddmp
        .read(include_bytes!("../data/dialects/comment_header.dddmp"), None)
        .unwrap()
        .diagrams
        .remove(0);
    diagram.set_names(vec![Some("a".into()), Some("b".into())]).unwrap();
    diagram.set_root_names(vec!["f".into()]).unwrap();
    let again = Format::Dddmp.read(&written(Format::Same, &diagram), None).unwrap().diagrams.remove(0);
    assert!(again.names() == diagram.names() && again.root_names() == ["f"]);
}

#[test]
fn what_a_dump_loses_is_said() {
    let unnamed = FULL_DUMP.replace(".suppvarnames b a\n.orderedvarnames a c b\n", "");
    for (dump, format, words) in [
        (FULL_DUMP.replace(".mode A", ".mode A # text"), "same", "comments within"),
        (FULL_DUMP.replace(".nnodes", "# text\n.nnodes"), "same", "comments within"),
        (FULL_DUMP.replace(".end", "# text\n.end"), "same", "comments within"),
        (format!("{FULL_DUMP}# text\n"), "same", "comments within"),
        (FULL_DUMP.replace("70 -1", "70"), "same", ".auxids is not kept"),
        (unnamed.replace(".varinfo 0", ".varinfo 3"), "same", "second column"),
        (FULL_DUMP.into(), "dddmp", "comments before"),
        (FULL_DUMP.into(), "json", ".auxids"),
        (FULL_DUMP.into(), "json", "(.dd)"),
    ] {
        let ran = shell(&format!("bddsmith convert --format {format} <<'END'\n{dump}END"));
        assert!(ran.code == Some(0) && ran.stderr.contains(words), "{dump}{}", ran.stderr);
    }
}

#[test]
fn a_file_of_no_format_is_not_blamed_on_one() {
    for (text, words) in [
        ("# settings\\nname: x\\n", "line 2: \"name: x\" starts none of"),
        ("# settings\\n[tool]\\n", "TOML"),
        ("[see the manual]\\n", "starts none of"),
        ("\\177ELF\\002\\001\\001\\000\\377", "binary"),
        ("# nothing\\n", "only comments"),
        ("3 variables\\n.ver DDDMP-2.0\\n", "starts on line 2"),
        ("ff\\n\\n.ver DDDMP-2.0\\n", "starts on line 3"),
    ] {
        shell(&format!("printf '{text}' | bddsmith info")).refused(words);
    }
}

#[test]
fn a_hexadecimal_float_is_a_value() {
    let dump = include_str!("../data/dialects/hex_float.add");
    let read = |number: &str| Format::Dddmp.read(dump.replace("0x1.8p-1", number).as_bytes(), None);
    for (number, value) in [
        ("0x1.8p-1", 0.75),
        ("0X1.8P-1", 0.75),
        ("0x.c", 0.75),
        ("-0x1.fffffffffffffp+1023", f64::MIN),
        ("0x0.0000000000001p-1022", 5e-324),
    ] {
        let found = read(number).unwrap().diagrams.remove(0);
        assert!(found.size() == 5 && found.values().contains(&value), "{number}");
    }
    for (number, words) in [
        ("0x1,8p-1", "comma"),
        ("0,75", "comma"),
        ("0x1.00000000000001p0", "no double holds"),
        ("0x1p1024", "no double holds"),
        ("0xp1", "nor a number"),
        ("0x1pp", "nor a number"),
    ] {
        assert_refused(read(number), ErrorKind::Format, words);
    }
}

#[test]
fn the_files_of_dd_and_graphillion_are_read() {
    assert_eq!(with_files("bddsmith convert dd_cudd.json --format truth").ok(), "11110010\n");
    assert!(with_files("bddsmith info dd_cudd.json").ok().contains(r#"["a","b","c"]"#));
    let sorted = r#"echo '{"5": [0, "F", 9], "9": [1, "F", "T"], "level_of_var": {"b": 1, "a": 0}, "roots": {"f": -5}}'"#;
    assert_eq!(shell(&format!("{sorted} | bddsmith convert --format hex")).ok(), "7\n");
    assert_eq!(with_files("bddsmith convert graphillion_triangle.zdd --format truth").ok(), "00100100\n");
    assert_eq!(with_files("bddsmith convert graphillion_empty.zdd --vars 3 --format hex").ok(), "00\n");
    for (text, cause) in [
        ("4 3 B T\\n", "the dot"),
        ("4 0 B T\\n.\\n", "from 1 on"),
        ("4 3 B T\\n5 1 4 6\\n.\\n", "line 2"),
        (r#"{"level_of_var": {"a": 0, "b": 0}, "roots": [1]}"#, "taken"),
        (r#"{"level_of_var": {"a": 0}, "roots": [2], "2": [0, "F", 3]}"#, "missing"),
        (
            r#"{"level_of_var": {"a": 0}, "roots": [2], "2": [0, "F", "T"], "3": [0, "T", "F"]}"#,
            "no root reaches",
        ),
    ] {
        shell(&format!("printf '{text}' | bddsmith info")).refused(cause);
    }
}

#[test]
fn a_foreign_format_is_refused_by_name() {
    for (file, name) in [
        ("and.aag", "AIGER"),
        ("and.blif", "BLIF"),
        ("and.dddmp.gz", "gzip"),
        ("and.pla", "PLA"),
        ("bare_comment.cnf", "DIMACS"),
        ("knuth_zdd.txt", "Knuth"),
        ("oxidd_tdd.dddmp", "ternary"),
        ("sapporo_zdd.txt", "SAPPOROBDD"),
        ("storm_coin.drdd", "Storm"),
        ("sylvan_and.bin", "Sylvan"),
        ("pickled.p", "pickle of Python"),
        ("prefixed.bdd", "dump starts on line 3"),
        ("table.bdd", "TOML"),
    ] {
        with_files(&format!("bddsmith info foreign/{file}")).refused(name);
        with_files(&format!("bddsmith info --from dddmp foreign/{file}")).refused(name);
    }
}

#[test]
fn a_bdd_that_looks_like_a_zdd_gets_a_note_in_every_format() {
    for input in [
        "cat javabdd_zdd_equal_children.bdd",
        "echo '|2,0,0|2,1,1|1,1,1|0,0,2|'",
        "sed 's/^3 1 1 1 2/3 1 1 2 2/' v3_varnames.dddmp",
        r#"sed 's/"F", "T"/"T", "T"/' dd_cudd.json"#,
    ] {
        let ran = with_files(&format!("{input} | bddsmith info"));
        assert!(ran.code == Some(0) && ran.stderr.contains("ZDD"), "{input}: {}", ran.stderr);
    }
}

#[test]
fn both_readers_take_every_double_as_any_writer_prints_it() {
    let dump = include_str!("../data/dialects/oxidd_f64_2pow60.dddmp");
    let json = r#"{"kind":"add","vars":1,"root":2,"values":[0,1152921504606847000],"nodes":[[1,0,0],[1,1,1],[0,0,1]]}"#;
    for (format, text) in [(Format::Dddmp, dump), (Format::Json, json)] {
        let read = |number: &str| format.read(text.replace("1152921504606847000", number).as_bytes(), None);
        let value = |number: &str| read(number).unwrap().diagrams[0].values()[1];
        for double in [2f64.powi(60), 1e23, 1e300, 0.1, 5e-324, f64::MAX, 9_007_199_254_740_994.0] {
            for printed in [
                format!("{double}"),
                format!("{double:e}"),
                format!("{double:.16E}"),
                format!("{double:.400}"),
            ] {
                assert_eq!(value(&printed), double, "{format}: {printed}");
            }
        }
        assert_eq!(
            [value("1152921504606846976"), value("1.79769313486232e+308"), value("Infinity")],
            [2f64.powi(60), f64::MAX, f64::INFINITY]
        );
        for number in ["9007199254740993", "1152921504606846977", "1e-400", "2e400"] {
            assert_refused(read(number), ErrorKind::Format, "no double holds");
        }
    }
}

#[test]
fn what_a_loader_would_misread_is_refused_or_said() {
    let mut diagram = Format::Hex.read_together(b"2\n8", None).unwrap().diagrams.remove(0);
    for format in [Format::Dddmp, Format::DddmpZdd, Format::DdJson] {
        for (names, root_names) in [(["a", "a"], ["f", "g"]), (["a", "b"], ["f", "f"])] {
            diagram.set_names(names.map(|name| Some(name.into())).into()).unwrap();
            diagram.set_root_names(root_names.map(String::from).into()).unwrap();
            assert_refused(
                format.write(&diagram, Vec::new()),
                ErrorKind::InvalidArgument,
                "take them for one",
            );
        }
    }
    let note = |flags: &str| shell(&format!("echo 8 | bddsmith convert {flags}")).stderr;
    assert!(note("--output x.DDDMP").contains("--format dddmp"));
    assert!(note("--output x.json").is_empty() && note("--output x.dddmp --format json").is_empty());
    assert!(shell("echo 2 | bddsmith convert --format graphillion").stderr.contains("number of variables"));
}

#[test]
fn convert_and_info_stop_at_a_memory_limit() {
    for job in ["convert --kind zdd", "info"] {
        let script =
            format!("bddsmith sample --vars 22 --seed 1 > large; bddsmith {job} large --memory-limit 12M");
        shell(&script).refused("memory limit, which you can raise (--memory-limit)");
    }
}
