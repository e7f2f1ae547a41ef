//! Names, ids and order on their way through files. The Python tests put them through real CUDD.

use bddsmith::{Class, Diagram, ErrorKind, Format, Kind};

use crate::common::{assert_refused, context, shell, written};

fn read(bytes: impl AsRef<[u8]>) -> Vec<Diagram> {
    Format::detect(bytes.as_ref()).unwrap().read(bytes.as_ref(), None).unwrap().diagrams
}

fn names(names: &[&str]) -> Vec<Option<String>> {
    names.iter().map(|&name| (!name.is_empty()).then(|| name.into())).collect()
}

fn labels(diagram: &Diagram) -> (&[Option<String>], &[u32], &[String]) {
    (diagram.names(), diagram.ids(), diagram.root_names())
}

fn labelled(diagram: &Diagram, list: &[&str], ids: &[u32], root_names: &[&str]) -> Diagram {
    let mut diagram = diagram.clone();
    diagram.set_names(names(list)).and(diagram.set_ids(ids.into())).unwrap();
    diagram.set_root_names(root_names.iter().map(|&name| name.into()).collect()).unwrap();
    diagram
}

#[test]
fn json_and_a_change_of_kind_keep_any_text() {
    let plain = context(Class::new(4)).sample(7, 1, 0).unwrap();
    let named = labelled(&plain, &["a \"b\"", "", "<é>\n", "变量"], &[2, 0, 3, 1], &["f\\"]);
    assert!(named == plain && context(Class::new(4)).rank(&named) == context(Class::new(4)).rank(&plain));
    for &kind in Kind::ALL {
        assert_eq!(labels(&read(written(Format::Json, &named.convert(kind).unwrap()))[0]), labels(&named));
    }
    assert_eq!(
        written(Format::Json, &labelled(&named, &[""; 4], &[0, 1, 2, 3], &[])),
        written(Format::Json, &plain)
    );
}

#[test]
fn labels_that_do_not_fit_are_refused() {
    for (keys, words) in [
        (r#""names":["a"]"#, "line 1, diagram 1: 1 name given for 2 variables"),
        (r#""ids":[1,1]"#, "the id 1 comes twice"),
        (r#""ids":[0,2]"#, "is not under 2"),
        (r#""root_names":["f","g"]"#, "2 names given for 1 root"),
        (r#""names":[1,2]"#, "expected a string"),
    ] {
        let json = format!(r#"{{"kind":"bdd","vars":2,"root":1,"nodes":[[2,0,0],[2,1,1]],{keys}}}"#);
        assert_refused(Format::Json.read(json.as_bytes(), None), ErrorKind::Format, words);
    }
}

/// Reordered, with a variable that no node tests, and with two roots.
const CARS: &str = ".ver DDDMP-2.0\n.mode A\n.varinfo 3\n.nnodes 5\n.nvars 4\n.nsuppvars 3\n\
    .suppvarnames engine petrol towbar\n.orderedvarnames towbar unused engine petrol\n.ids 0 1 3\n.permids 2 3 0\n\
    .auxids 0 1 3\n.nroots 2\n.rootids 4 -5\n.rootnames valid cheap\n.nodes\n\
    1 T 1 0 0\n2 petrol 2 1 -1\n3 engine 1 2 -1\n4 towbar 0 3 2\n5 towbar 0 1 2\n.end\n";

#[test]
fn a_dump_keeps_its_names_ids_and_order() {
    let expected = names(&["towbar", "unused", "engine", "petrol"]);
    for (diagram, root) in read(CARS).iter().zip(["valid", "cheap"]) {
        assert_eq!(labels(diagram), (&expected[..], &[3, 2, 0, 1][..], &[root.to_owned()][..]));
        for format in [Format::Dddmp, Format::DddmpZdd] {
            // A dump states only the ids of the variables that have nodes.
            let again = &read(written(format, diagram))[0];
            assert!(again.names() == expected && again.root_names() == [root]);
            assert!((0..4).all(|var| again.profile()[var] == 0 || again.ids()[var] == diagram.ids()[var]));
        }
        let through_buddy = &read(written(Format::Buddy, diagram))[0];
        assert!(
            through_buddy.ids() == diagram.ids() && through_buddy.convert(Kind::Bcdd).unwrap() == *diagram
        );
    }
    let again = String::from_utf8(written(Format::Dddmp, &read(CARS)[0])).unwrap();
    assert!(
        again.contains(&CARS[CARS.find(".suppvarnames").unwrap()..CARS.find(".auxids").unwrap()]),
        "{again}"
    );
}

#[test]
fn each_list_of_names_serves_on_its_own() {
    let without = |key: &str| CARS.replace(key, "#");
    let of_support = names(&["towbar", "", "engine", "petrol"]);
    assert_eq!(read(without(".orderedvarnames"))[0].names(), of_support);
    assert_eq!(
        read(without(".orderedvarnames").replace("2.0", "1.0").replace(".suppvarn", ".varn"))[0].names(),
        of_support
    );
    assert_eq!(read(without(".suppvarnames"))[0].names(), read(CARS)[0].names());
    let by_id = without(".suppvarnames")
        .replace(".orderedvarnames towbar unused engine petrol", ".varnames engine petrol unused towbar");
    assert_eq!(read(by_id)[0].names(), read(CARS)[0].names());

    let contradicting =
        Format::Dddmp.read(CARS.replace("unused engine", "engine unused").as_bytes(), None).unwrap();
    assert!(
        contradicting.diagrams[0].names() == read(CARS)[0].names()
            && contradicting.notes[0].contains("contradict")
    );

    let spaced = Format::Dddmp.read(CARS.replace("s valid", "s is valid").as_bytes(), None).unwrap();
    assert!(
        spaced.diagrams[0].root_names().is_empty() && spaced.notes[0].contains("line 14: .rootnames lists 3")
    );
}

#[test]
fn dddmp_refuses_a_name_that_it_cannot_hold_and_makes_up_none_that_is_taken() {
    let named = |list: &[&str]| labelled(&read("8")[0], list, &[], &[]);
    for name in ["a b", "a\nb", &"a".repeat(500)] {
        let mut bytes = Vec::new();
        assert_refused(
            Format::Dddmp.write(&named(&[name, ""]), &mut bytes),
            ErrorKind::InvalidArgument,
            "one word",
        );
        assert!(bytes.is_empty());
    }
    for (given, found) in [(["x1", ""], ["x1", "x1_"]), ([".ids", "#é"], [".ids", "#é"])] {
        assert_eq!(read(written(Format::Dddmp, &named(&given)))[0].names(), names(&found));
    }
    // No node tests these variables, so only their made-up names tell their ids.
    let reordered = labelled(&read("ffff")[0], &[], &[2, 0, 3, 1], &[]);
    assert_eq!(labels(&read(written(Format::Dddmp, &reordered))[0]), labels(&reordered));
}

fn with_cars(script: &str) -> crate::common::Ran {
    shell(&format!(
        "cat > cars.dddmp << END\n{CARS}END\nbddsmith convert cars.dddmp --output car{{}}.json\n{script}"
    ))
}

#[test]
fn a_twin_has_the_labels_of_its_model_and_info_shows_them() {
    for flags in ["", "--kind zdd --method guided"] {
        let info =
            with_cars(&format!("bddsmith sample --like car1.json {flags} --seed 1 | bddsmith info")).ok();
        let lines =
            "names\t[\"towbar\",\"unused\",\"engine\",\"petrol\"]\nids\t[3,2,0,1]\nroot names\t[\"cheap\"]\n";
        assert!(info.contains(lines), "{info}");
    }
}

#[test]
fn the_command_says_once_what_a_format_drops() {
    for (format, lines) in [("hex", 3), ("libbdd", 3), ("buddy", 2), ("dddmp", 0), ("dot", 0)] {
        let said =
            with_cars(&format!("bddsmith convert cars.dddmp --format {format} --output out{{}}")).stderr;
        assert!(
            said.lines().count() == lines && said.lines().all(|line| line.contains("has no place for")),
            "{said}"
        );
    }
}

#[test]
#[ignore = "needs scripts/setup"]
fn graphviz_draws_a_name_as_its_text() {
    let named = labelled(&read("8")[0], &["\"]; a -> b [\\N", "<b>&lt; é\u{7}"], &[], &["f\\"]);
    let dot = String::from_utf8(written(Format::Dot, &named)).unwrap();
    let svg = shell(&format!("dot -Tsvg << 'END'\n{dot}END")).ok();
    for text in [">&quot;]; a &#45;&gt; b [\\N<", ">&lt;b&gt;&amp;lt; é\u{fffd}<", ">f\\<"] {
        assert!(svg.contains(text), "no {text} in {svg}");
    }
}

#[test]
fn adds_with_other_values_differ() {
    use std::collections::HashSet;

    let plain = context(Class::new(3).kind(Kind::Add).terminals(3)).sample(7, 1, 0).unwrap();
    let [zero, negative_zero, ten] = [0.0, -0.0, 10.0].map(|least| {
        let mut add = plain.clone();
        add.set_values(vec![least, 20.0, 30.0]).map(|()| add).unwrap()
    });
    assert_eq!(HashSet::from([&plain, &zero, &negative_zero, &ten]).len(), 3);
    let twins = context(Class::like(&ten));
    let rank = twins.rank(&ten).unwrap();
    assert!(twins.unrank(7, &rank).unwrap() == ten && twins.list_from(7, &rank).unwrap().next() == Some(ten));
}
