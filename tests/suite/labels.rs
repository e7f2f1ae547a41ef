//! Names, ids and order on their way through files. The Python tests put them through real CUDD.

use bddsmith::{Class, Diagram, ErrorKind, Format, Kind};

use crate::common::{assert_refused, context, written};

fn read(bytes: impl AsRef<[u8]>) -> Vec<Diagram> {
    Format::detect(bytes.as_ref()).unwrap().read(bytes.as_ref(), None).unwrap().diagrams
}

fn names(names: &[&str]) -> Vec<Option<String>> {
    names.iter().map(|&name| (!name.is_empty()).then(|| name.into())).collect()
}

fn labels(diagram: &Diagram) -> (&[Option<String>], &[u32], &[String]) {
    (diagram.names(), diagram.ids(), diagram.root_names())
}

#[test]
fn json_and_a_change_of_kind_keep_any_text() {
    let plain = context(Class::new(4)).sample(7, 1, 0).unwrap();
    let named = plain.clone().with_names(names(&["a \"b\"", "", "<é>\n", "变量"])).unwrap();
    let named = named.with_ids(vec![2, 0, 3, 1]).unwrap().with_root_names(vec!["f\\".into()]).unwrap();
    assert!(named == plain && context(Class::new(4)).rank(&named) == context(Class::new(4)).rank(&plain));
    for &kind in Kind::ALL {
        assert_eq!(labels(&read(written(Format::Json, &named.convert(kind).unwrap()))[0]), labels(&named));
    }
    let bare = named.with_names(names(&[""; 4])).unwrap().with_ids(vec![0, 1, 2, 3]).unwrap();
    assert_eq!(
        written(Format::Json, &bare.with_root_names(Vec::new()).unwrap()),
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
