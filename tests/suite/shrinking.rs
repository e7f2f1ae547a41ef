//! The shrinker, on properties whose least failing size a listing gives.

use bddsmith::{Class, Context, Diagram, ErrorKind, Kind, Method, Options, Sizes, Support};

use crate::common::{assert_refused, context};

type Property = fn(&Diagram) -> bool;

fn value(diagram: &Diagram, row: u64) -> f64 {
    let values: Vec<_> = (0..diagram.vars()).map(|var| row >> var & 1 == 1).collect();
    diagram.evaluate_root(diagram.roots().len() - 1, &values).unwrap()
}

fn has_shared_node(diagram: &Diagram) -> bool {
    let parents = |place: usize| {
        diagram.nodes().iter().filter(|node| [node.low.index(), node.high.index()].contains(&place)).count()
    };
    (diagram.terminals()..diagram.size()).any(|place| parents(place) > 1)
}

const PROPERTIES: [(&str, Property); 6] = [
    ("a level of two nodes", |diagram| diagram.profile().iter().any(|&nodes| nodes >= 2)),
    ("a level of three nodes", |diagram| diagram.profile().iter().any(|&nodes| nodes >= 3)),
    ("a node with two parents", has_shared_node),
    ("nodes on variables 1 and 3", |diagram| diagram.profile()[1] > 0 && diagram.profile()[3] > 0),
    ("two rows that differ", |diagram| value(diagram, 0b00110) != value(diagram, 0b01100)),
    ("a parity of four rows", |diagram| {
        [0, 2, 8, 10].map(|row| value(diagram, row) == 1.0).iter().filter(|&&is| is).count() % 2 == 1
    }),
];

#[test]
fn nine_runs_in_ten_end_within_one_node_of_the_least_size() {
    let plain = || Class::new(6);
    let kinds = Kind::ALL.iter().map(|&kind| plain().kind(kind));
    let others = [
        plain().kind(Kind::Add).terminals(3),
        plain().kind(Kind::Bcdd).roots(2),
        plain().support(Support::All),
    ];
    for class in kinds.chain(others) {
        let (context, mut runs, mut near) = (context(class.clone()), 0, 0);
        let samples = context.sample_batch(Sizes::Evenly(18..=26), 1, 0..12).unwrap();
        for (name, fails) in PROPERTIES {
            let has_failing = |size: &usize| context.list(*size).unwrap().any(|diagram| fails(&diagram));
            let least = context.sizes().find(has_failing).unwrap();
            for sample in samples.iter().filter(|sample| fails(sample)) {
                let in_class = |diagram: &Diagram| context.rank(diagram).map(|_| fails(diagram)).unwrap();
                let shrunk = context.shrink(sample, in_class).unwrap();
                assert!(fails(&shrunk) && shrunk.size() >= least, "{class}: {name}");
                (runs, near) = (runs + 1, near + usize::from(shrunk.size() <= least + 1));
            }
        }
        println!("{class}: {near} of {runs}");
        assert!(runs >= 30 && 10 * near >= 9 * runs, "{class}: {near} of {runs}");
    }
}

#[test]
fn a_large_diagram_takes_some_thousands_of_calls_and_no_tables() {
    let at_least_50: Property = |diagram| diagram.size() >= 50;
    let plain = || Class::new(30);
    for class in [
        plain(),
        plain().kind(Kind::Bcdd).roots(5),
        plain().kind(Kind::Add).terminals(6),
        plain().support(Support::All),
    ] {
        let sample = Context::with_options(class.clone(), Options::default().method(Method::Guided))
            .unwrap()
            .sample(10_000, 1, 0)
            .unwrap();
        let without_tables =
            Context::with_options(class.clone(), Options::default().work_limit(0.0)).unwrap();
        for (name, fails) in PROPERTIES[..4].iter().copied().chain([("50 nodes", at_least_50)]) {
            let mut calls = 0;
            let counted = |diagram: &Diagram| (calls += 1, fails(diagram)).1;
            let size = without_tables.shrink(&sample, counted).unwrap().size();
            println!("{class}, {name}: size {size} after {calls} calls");
            let most = if name == "50 nodes" { 50 } else { without_tables.sizes().start() + 8 };
            assert!(calls < 10_000 && size <= most, "{class}, {name}");
        }
    }
}

#[test]
fn names_and_values_stay() {
    let context = context(Class::new(6).kind(Kind::Add).terminals(3));
    let mut model = context.sample(25, 1, 0).unwrap();
    model.set_names(vec![Some("a".into()); 6]).and(model.set_values(vec![-1.0, 0.5, 9.0])).unwrap();
    let shrunk = context
        .shrink(&model, |seen| seen.names() == model.names() && seen.values() == model.values())
        .unwrap();
    assert_eq!(shrunk.size(), 5);
}

#[test]
fn what_cannot_be_shrunk_is_refused_and_a_search_can_be_stopped() {
    let sample = context(Class::new(8)).sample(60, 1, 0).unwrap();
    assert_refused(
        context(Class::new(8)).shrink(&sample, |_| false),
        ErrorKind::InvalidArgument,
        "does not fail",
    );
    assert_refused(
        context(Class::new(8).max_width(2)).shrink(&sample, |_| true),
        ErrorKind::NotInClass,
        "max width",
    );
    let stopping = Context::with_options(Class::new(8), Options::default().progress(|_| false)).unwrap();
    assert_refused(stopping.shrink(&sample, |_| true), ErrorKind::Cancelled, "cancelled");
}
