//! File formats. `c.rs` and the Python tests put them through the real packages too.

use bddsmith::{Class, Contents, Diagram, Format, Kind, Sizes};
use biodivine_lib_bdd::{Bdd, BddVariableSet};
use proptest::prelude::*;

use crate::common::{context, seeded, shell, written};

const READABLE: [Format; 11] = [
    Format::Json,
    Format::Dddmp,
    Format::Buddy,
    Format::Libbdd,
    Format::Hex,
    Format::Truth,
    Format::LibbddText,
    Format::LibbddZdd,
    Format::DddmpZdd,
    Format::DdJson,
    Format::Graphillion,
];

/// Two roots, reordered, with names and comments: b and (a xor c), and the negation of a xor c.
const DDDMP: &str = "# by a tool\n.ver DDDMP-3.0\n.mode A\n.varinfo 3\n.dd two\n.nnodes 4\n.nvars 4\n.nsuppvars 3\n\
    .varnames a b c d\n.suppvarnames a b c\n.ids 0 1 2\n.permids 1 0 3\n.nroots 2\n.rootids -4 3\n.rootnames f g\n.nodes\n\
    1 T 1 0 0\n2 c 2 1 -1\n3 a 1 2 -2\n4 b 0 3 1\n.end\n";

/// The same in binary mode.
const BINARY_DDDMP: &[u8] =
    b".ver DDDMP-2.0\n.mode B\n.varinfo 4\n.nnodes 4\n.nvars 4\n.nsuppvars 3\n.ids 0 1 2\n\
    .permids 1 0 3\n.nroots 2\n.rootids -4 3\n.nodes\n\x00\x00\x64\x7f\x38\x00\x00.end\n";

fn read(bytes: impl AsRef<[u8]>) -> bddsmith::Result<Contents> {
    Format::detect(bytes.as_ref())?.read(bytes.as_ref(), None)
}

fn samples(kind: Kind, vars: u32) -> Vec<Diagram> {
    context(Class::new(vars).kind(kind)).sample_batch(Sizes::Evenly(0..=30), 1, 0..60).unwrap()
}

fn tables(bytes: impl AsRef<[u8]>) -> String {
    String::from_utf8(
        read(bytes).unwrap().diagrams.iter().flat_map(|diagram| written(Format::Hex, diagram)).collect(),
    )
    .unwrap()
}

#[test]
fn what_is_written_is_detected_and_read_back() {
    for (&kind, vars) in Kind::ALL.iter().flat_map(|kind| [0, 1, 2, 7].map(|vars| (kind, vars))) {
        for (diagram, format) in
            samples(kind, vars).iter().flat_map(|diagram| READABLE.map(|format| (diagram, format)))
        {
            let bytes = written(format, diagram);
            let name = match format {
                Format::Truth => "a.TRUTH",
                Format::LibbddZdd => "a.Zdd",
                _ => "a",
            };
            assert_eq!(Format::detect_named(&bytes, name.as_ref()).unwrap(), format);
            assert_eq!(
                &format.read(&bytes, Some(vars)).unwrap().diagrams[0].convert(kind).unwrap(),
                diagram,
                "{format}"
            );
        }
    }
}

#[test]
fn lib_bdd_builds_the_very_arrays_that_we_write() {
    let variables = BddVariableSet::new_anonymous(7);
    for diagram in samples(Kind::Bdd, 7) {
        let mut built = vec![variables.mk_false(), variables.mk_true()];
        for node in &diagram.nodes()[2..] {
            let var = variables.mk_var(variables.variables()[node.var as usize]);
            built.push(var.and(&built[node.high.index()]).or(&var.not().and(&built[node.low.index()])));
        }
        let theirs = &built[diagram.root().index()];
        assert_eq!(&Bdd::from_bytes(&mut &written(Format::Libbdd, &diagram)[..]), theirs);
        assert_eq!(written(Format::LibbddText, &diagram), format!("{theirs}\n").into_bytes());
        assert_eq!(read(format!("{theirs}\n{theirs}")).unwrap().diagrams, [diagram.clone(), diagram.clone()]);
        assert_eq!(read(theirs.to_bytes()).unwrap().diagrams, [diagram]);
    }
}

#[test]
fn every_dialect_of_dddmp_reads_alike() {
    // By level, b is variable 0, a is 1 and c is 3.
    let expected = "2288\ncc33\n";
    assert_eq!(tables(DDDMP), expected);
    assert_eq!(read(DDDMP).unwrap().renumbered, [(0, 1), (1, 0), (2, 3)]);
    assert_eq!(tables(BINARY_DDDMP), expected);
    let bare = DDDMP
        .replace("varinfo 3", "varinfo 4")
        .replace("T 1", "1")
        .replace(" c 2", " 2")
        .replace(" a 1", " 1")
        .replace(" b 0", " 0");
    assert_eq!(tables(bare.replace("3.0", "1.0")), expected);
    assert_eq!(tables(DDDMP.repeat(2)), expected.repeat(2));
}

#[test]
fn a_header_is_read_word_by_word() {
    let loose = ".ver DDDMP-2.0 .bdd\n.mode A\n.nnodes 3 # two nodes\n.nvars 2 .nsuppvars\n2\n.suppvarnames .ids #b\n\
        .ids 0\n  1\n.permids 0 1\n.nroots 1\n.rootids 3\n.nodes\n1 T 1 0 0\n2 1 1 1 -1\n3 0 0 2 -1\n.end\n";
    assert_eq!(tables(loose), "8\n");
    assert!(
        read(loose.replace(".mode", ".mood")).unwrap_err().to_string().contains("line 2: \".mood\" is no")
    );
}

/// The ZDDs are the families {{}, {0}} and {{}, {0}, {1}} on 3 variables.
#[test]
fn a_file_that_could_be_in_two_formats_goes_by_its_name_or_gets_a_hint() {
    let zdd = r"printf '\3\0\0\0\0\0\0\0\0\0\3\0\1\0\0\0\1\0\0\0\0\0\1\0\0\0\1\0\0\0'";
    let dump = "echo .ver DDDMP-2.0 .mode A .varinfo 4 .nnodes 3 .nvars 3 .nsuppvars 2 .ids 0 1 .nroots 1 .rootids 3 .nodes; \
        printf '1 B 0 0\\n2 1 1 1\\n3 0 1 2\\n.end'";
    for (contents, name, flags, tables, hint) in [
        ("echo 10010110; echo 11101000", "adder.truth", "", "96\ne8\n", ""),
        ("echo 11101000", "majority.txt", "", "11101000\n", "--from truth"),
        ("echo 11101000", "majority.txt", "--from truth", "e8\n", ""),
        ("echo 11101000", "majority.truth", "--from hex", "11101000\n", ""),
        ("echo e8", "majority.truth", "", "e8\n", ""),
        (zdd, "family.ZDD", "", "03\n", ""),
        (zdd, "family.bdd", "", "ff\n", "--from libbdd-zdd"),
        ("echo e8 | bddsmith convert --format libbdd", "majority.zdd", "", "e8\n", ""),
        (dump, "family.dddmp", "", "07\n", ""),
    ] {
        let ran = shell(&format!("({contents}) > {name}; bddsmith convert {name} {flags} --format hex"));
        assert!(
            ran.stderr.contains(hint) && ran.stderr.is_empty() == hint.is_empty(),
            "{name}: {}",
            ran.stderr
        );
        assert_eq!(ran.ok(), tables, "{name} {flags}");
    }
}

#[test]
fn files_as_people_save_them_read_like_clean_ones() {
    let diagram = &samples(Kind::Bdd, 7)[3];
    for format in READABLE.into_iter().filter(|format| ![Format::Libbdd, Format::LibbddZdd].contains(format))
    {
        let clean = String::from_utf8(written(format, diagram)).unwrap();
        let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
            format!("{mark}{clean}").replace('\n', "\r\n").encode_utf16().flat_map(bytes).collect()
        };
        let mut variants: Vec<Vec<u8>> = ["\u{feff}", ""]
            .iter()
            .flat_map(|mark| [utf16(mark, u16::to_le_bytes), utf16(mark, u16::to_be_bytes)])
            .collect();
        variants.extend(["\r\n", "\r", " \t\n\n"].map(|end| clean.replace('\n', end).into_bytes()));
        variants.extend(
            [format!("\u{feff}{clean}"), format!("\n \n{clean}\u{1a}"), clean.trim_end().into()]
                .map(String::into_bytes),
        );
        variants.push(match format {
            Format::Json => {
                format!("[{:#}]", clean.replace("{", "{\"note\":[{}],").parse::<serde_json::Value>().unwrap())
                    .into()
            }
            Format::Hex => format!("0x{}", clean.to_uppercase()).into(),
            _ => clean.replace(' ', "\t").into(),
        });
        for variant in variants {
            let read = |bytes: &[u8]| {
                Format::detect_named(bytes, "a.truth".as_ref()).unwrap().read(bytes, None).unwrap()
            };
            assert_eq!(read(&variant), read(clean.as_bytes()), "{format}: {variant:?}");
        }
    }
}

#[test]
fn a_bad_file_is_refused_with_its_place() {
    let dddmp = |old, new| DDDMP.replace(old, new).into_bytes();
    let cases: Vec<(Vec<u8>, &str)> = vec![
        (b"".into(), "empty"),
        (b"hello world".into(), "line 1: \"hello world\" starts none of"),
        (b"8\n\nabc".into(), "line 3: a truth table has 1, 2, 4, 8, ... digits, not 3"),
        (b"|1,0,0|1,1,1|\n0,0,1".into(), "line 2: the file is truncated"),
        (b"|1,0,0|1,1,1|\n0,0|".into(), "line 2: expected var,low,high, found \"0,0\""),
        (b"|1,0,0|1,1,1|\n0,0,3|".into(), "line 2: node 2 has the child 3"),
        (dddmp("T 1", "B"), "line 18: node 2 has a negated edge"),
        (b"8\n8g".into(), "line 2: 'g'"),
        (b"{\"kind\":\"bdd\",\n\"vars\":1".into(), "line 2"),
        (
            b"\n{\"kind\":\"bcdd\",\"vars\":1,\"root\":1,\"nodes\":[[1,0,0],[0,0,1]]}".into(),
            "line 2, diagram 1: node 1",
        ),
        (b"{\"kind\":\"bdd\",\"vars\":4294967295,\"root\":0,\"nodes\":[]}".into(), "4294967295 variables"),
        (b"99999999999999 2\n0 1\n2 1 0 1\n".into(), "line 3: the file is truncated"),
        (b"1 99999999999\n".into(), "line 1: 99999999999 variables"),
        (b"1 2\n0 0\n".into(), "line 2: variable 1 has level 0"),
        (b"2 2\n0 1\n2 0 0 3\n3 1 0 2\n".into(), "line 3: node 2 has the child 3"),
        (b"1 1\n0\n2 0 0 1\n3 0 1 0\n".into(), "line 4: more follows"),
        ([&[1, 0][..], &[0; 8], &[1, 0, 1]].concat(), "offset 10: the file is truncated"),
        (dddmp(".end\n", ""), "line 20: the file is truncated: it ends before .end"),
        (dddmp("nnodes 4", "nnodes 4000000000000"), "node 5 of 4000000000000"),
        (dddmp("nnodes 4", "nnodes 3"), "line 20: expected .end after 3 nodes"),
        (dddmp("3 a 1 2", "3 a 1 3"), "line 19: node 3 has the child 3"),
        (dddmp("3 a 1", "3 a 2"), "line 19: node 3 breaks the variable order"),
        (dddmp("3 a 1", "3 a 7"), "line 19: variable 7 is past"),
        (dddmp("-4 3", "-4 9"), "the root, node 9, is missing"),
        (dddmp("1 0 3", "1 0 1"), "line 12: 1 comes twice"),
        (dddmp("T 1", "T half"), "line 17: the terminal \"T half\""),
        (BINARY_DDDMP[..BINARY_DDDMP.len() - 6].into(), "offset 127: the file is truncated"),
    ];
    for (bytes, words) in cases {
        let message = read(&bytes).map(drop).unwrap_err().to_string();
        assert!(message.contains(words), "no {words:?} in {message:?}");
    }
}

#[test]
fn no_truncation_of_a_counted_format_passes_for_a_file() {
    for (diagram, format) in samples(Kind::Bdd, 7)[..10]
        .iter()
        .flat_map(|diagram| [Format::Json, Format::Dddmp].map(|format| (diagram, format)))
    {
        let bytes = written(format, diagram);
        assert!((0..bytes.len() - 1).all(|length| format.read(&bytes[..length], None).is_err()), "{format}");
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn a_damaged_file_gives_valid_diagrams_or_an_error(which in 0..READABLE.len() + 2, damage in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 1..4)) {
        let majority = &read("e8").unwrap().diagrams[0];
        let mut bytes = READABLE.get(which).map_or_else(|| [DDDMP.as_bytes(), BINARY_DDDMP][which - READABLE.len()].into(), |&format| written(format, majority));
        for (place, byte) in damage {
            *place.get_mut(&mut bytes) = if byte < 128 { b"0123456789 -"[usize::from(byte) % 12] } else { byte.wrapping_mul(2) };
        }
        for found in read(&bytes).unwrap_or_default().diagrams {
            prop_assert_eq!(&Diagram::new(found.kind(), found.vars(), found.nodes(), found.root()).unwrap(), &found);
        }
    }
}
