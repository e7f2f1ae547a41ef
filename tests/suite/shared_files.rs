//! Diagrams with several roots, and adds, as values and in files.

use bddsmith::{Diagram, Edge, ErrorKind, Format, Kind, TruthTable};
use proptest::prelude::*;

use crate::common::{assert_refused, seeded, written};

const THREE_VALUES: &str = ".ver DDDMP-2.0\n.add\n.mode A\n.varinfo 0\n.nnodes 5\n.nvars 2\n.nsuppvars 2\n.ids 0 1
.permids 0 1\n.nroots 1\n.rootids 5\n.nodes\n1 T 0.25 0 0\n2 T 7 0 0\n3 1 1 1 2\n4 T 0 0 0\n5 0 0 3 4\n.end\n";

fn read(text: impl AsRef<[u8]>) -> bddsmith::Result<Diagram> {
    Ok(Format::detect(text.as_ref())?.read_together(text.as_ref(), None)?.diagrams.remove(0))
}

/// Each root's value on each row.
pub fn table(diagram: &Diagram) -> Vec<f64> {
    let value = |root: usize, row: usize| {
        let values: Vec<_> = (0..diagram.vars()).map(|var| row >> var & 1 == 1).collect();
        diagram.evaluate_root(root, &values).unwrap()
    };
    (0..diagram.roots().len())
        .flat_map(|root| (0..1 << diagram.vars()).map(move |row| value(root, row)))
        .collect()
}

#[test]
fn an_add_keeps_its_values_in_every_format_that_holds_them() {
    let mut add = read(THREE_VALUES).unwrap();
    assert_eq!((add.kind(), add.size(), add.values()), (Kind::Add, 5, &[0.0, 0.25, 7.0][..]));
    assert_eq!(table(&add), [0.0, 7.0, 0.0, 0.25]);
    for values in [[f64::NEG_INFINITY, 0.1 + 0.2, f64::INFINITY], [-3.0, 5e-324, 1e300], [0.0, 1.0, 2.0]] {
        add.set_values(values.into()).unwrap();
        for format in [Format::Json, Format::Dddmp] {
            assert_eq!(table(&read(written(format, &add)).unwrap()), table(&add), "{format}");
        }
    }
    assert_refused(Format::Buddy.write(&add, Vec::new()), ErrorKind::InvalidDiagram, "worth 2,");
    assert_refused(add.evaluate(&[true, true]), ErrorKind::InvalidArgument, "an add with 3 terminals");
    assert_refused(add.set_values(vec![1.0, 1.0, 2.0]), ErrorKind::InvalidArgument, "greater than");
}

#[test]
fn equal_terminals_become_one_and_none_is_rounded_into_another() {
    let merged = read(THREE_VALUES.replace("T 7", "T 2.5e-1").replace("T 0 0 0", "T -0 0 0")).unwrap();
    assert_eq!((merged.size(), merged.values()), (3, &[0.0, 0.25][..]));
    for number in ["9007199254740993", "1e999", "1e-999"] {
        assert_refused(read(THREE_VALUES.replace("0.25", number)), ErrorKind::Format, "no double holds");
    }
    assert_refused(read(THREE_VALUES.replace("0.25", "nan")), ErrorKind::Format, "nor a number");
    assert_refused(read(THREE_VALUES.replace("0 3 4", "0 3 -4")), ErrorKind::Format, "negated edge");
}

#[test]
fn each_root_of_an_add_alone_has_just_the_terminals_that_it_reaches() {
    let dump = THREE_VALUES.replace(".nroots 1\n.rootids 5", ".nroots 3\n.rootids 3 5 4");
    let parts = Format::Dddmp.read(dump.as_bytes(), None).unwrap().diagrams;
    assert!(parts.iter().map(Diagram::terminals).eq([2, 3, 1]));
    assert_eq!(parts.iter().flat_map(table).collect::<Vec<_>>(), table(&read(&dump).unwrap()));
    assert_eq!(Diagram::join(&parts).unwrap(), read(&dump).unwrap());
}

#[test]
fn joining_converting_and_files_keep_every_root() {
    let kinds = || Kind::ALL.iter().copied().chain([Kind::Add]);
    for (kind, seed) in kinds().flat_map(|kind| (0..40u8).map(move |seed| (kind, seed))) {
        let functions = [seed.wrapping_mul(37), seed.wrapping_mul(101), !seed.wrapping_mul(37), 0, seed];
        let part = |rows: u8| TruthTable::new(3, vec![rows]).unwrap().compact(kind).unwrap();
        let shared = Diagram::join(&functions.map(part)).unwrap();
        let expected: Vec<_> =
            functions.iter().flat_map(|rows| (0..8).map(move |row| f64::from(rows >> row & 1))).collect();
        assert_eq!(table(&shared), expected);
        assert_eq!(shared.split().unwrap(), functions.map(part));
        assert_eq!(Diagram::shared(kind, 3, shared.nodes(), shared.roots()).unwrap(), shared);
        for other in kinds() {
            assert_eq!(table(&shared.convert(other).unwrap()), expected, "{kind} as {other}");
        }
        for format in [Format::Json, Format::Dddmp, Format::DddmpZdd, Format::Hex, Format::Truth] {
            let again = format.read_together(&written(format, &shared), None).unwrap().diagrams;
            assert_eq!(again[0].convert(kind).unwrap(), shared, "{kind} in {format}");
        }
        assert_refused(
            Format::Libbdd.write(&shared, Vec::new()),
            ErrorKind::InvalidArgument,
            "holds one root",
        );
        assert_refused(shared.truth_table(), ErrorKind::InvalidArgument, "with 5 roots");
    }
}

#[test]
fn what_is_wrong_with_roots_or_terminals_is_said() {
    let add = read(THREE_VALUES).unwrap();
    let invalid = |roots: &[Edge]| Diagram::shared(Kind::Add, 2, &add.nodes()[..4], roots);
    assert_refused(invalid(&[Edge::to(3)]), ErrorKind::InvalidDiagram, "node 0 is not reachable");
    assert_refused(invalid(&[]), ErrorKind::InvalidArgument, "at least one root");
    assert_refused(
        read("e8\n8\n"),
        ErrorKind::InvalidArgument,
        "diagram 2 has 2 variables, but the first has 3",
    );
    let json = String::from_utf8(written(Format::Json, &add)).unwrap();
    for (from, to, words) in [
        ("\"terminals\":3", "\"terminals\":2", "says 2"),
        ("\"root\":4", "\"root\":4,\"roots\":[4]", "not both"),
        ("0.25,7", "7,0.25", "greater than"),
        ("0.25,7", "0.25", "2 values given"),
    ] {
        assert_refused(read(json.replace(from, to)), ErrorKind::Format, words);
    }
}

/// A dump of the whole decision tree of `table`, without any sharing. Its nodes have the numbers `ids`.
fn dump_of_tree(table: &[u32], is_add: bool, ids: &[usize]) -> String {
    let vars = table.len().ilog2();
    let mut lines: Vec<_> = match is_add {
        true => table.iter().zip(ids).map(|(value, id)| format!("{id} T {value} 0 0")).collect(),
        false => vec![format!("{} T 1 0 0", ids[0])],
    };
    let leaf =
        |row: usize| if is_add { ids[row] as i64 } else { ids[0] as i64 * (2 * table[row] as i64 - 1) };
    let mut edges: Vec<_> = (0..table.len()).map(leaf).collect();
    for var in (0..vars).rev() {
        let (lows, highs) = edges.split_at(edges.len() / 2);
        let node = |(low, high): (&i64, &i64)| {
            let (id, sign) = (ids[lines.len()], high.signum());
            lines.push(format!("{id} {var} {var} {} {}", high * sign, low * sign));
            id as i64 * sign
        };
        edges = lows.iter().zip(highs).map(node).collect();
    }
    let order: String = (0..vars).map(|var| format!(" {var}")).collect();
    format!(
        ".ver DDDMP-2.0\n{}.mode A\n.varinfo 0\n.nnodes {}\n.nvars {vars}\n.nsuppvars {vars}\n.ids{order}\n\
         .permids{order}\n.nroots 1\n.rootids {}\n.nodes\n{}\n.end\n",
        if is_add { ".add\n" } else { "" },
        lines.len(),
        edges[0],
        lines.join("\n")
    )
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_file_that_is_not_reduced_is_read_as_its_function(
        rows in (1..=5).prop_flat_map(|vars| prop::collection::vec(0..3u32, 1usize << vars)),
        is_add: bool,
        shuffled in Just((1..=63).collect::<Vec<usize>>()).prop_shuffle(),
        is_in_turn: bool,
    ) {
        let rows: Vec<_> = rows.iter().map(|&value| if is_add { value } else { value % 2 }).collect();
        let nodes = if is_add { 2 * rows.len() - 1 } else { rows.len() };
        let mut ids: Vec<_> = shuffled.into_iter().filter(|&id| id <= nodes).collect();
        if is_in_turn {
            ids.sort_unstable();
        }
        let diagram = read(dump_of_tree(&rows, is_add, &ids)).unwrap();
        prop_assert_eq!(table(&diagram), rows.iter().map(|&value| f64::from(value)).collect::<Vec<_>>());
        // JSON is read strictly, so this checks that nothing is left to reduce.
        prop_assert_eq!(read(written(Format::Json, &diagram)).unwrap(), diagram);

        if nodes > 2 {
            ids[nodes - 1] = ids[nodes - 2];
            assert_refused(read(dump_of_tree(&rows, is_add, &ids)), ErrorKind::Format, "defined twice");
        }
    }
}
