//! Approximate counts against exact ones, and the command that prints them.

use bddsmith::{Class, Kind};

use crate::common::{context, log_of, reference, shell};

/// Of the five digits that the command prints.
const ROUNDING: f64 = 5e-5;

#[test]
fn log_counts_match_the_reference() {
    for case in reference()["bdd_log_counts"]["cases"].as_array().unwrap() {
        let [vars, size, log] = ["vars", "size", "log"].map(|key| case[key].as_f64().unwrap());
        let found = context(Class::new(vars as u32)).log_count(size as usize).unwrap();
        assert!(found.error < 0.003 && (found.log - log).abs() < found.error + 0.002, "{found:?}, not {log}");
    }
    assert_eq!(context(Class::new(3)).log_count(8).unwrap().log, f64::NEG_INFINITY);
    assert!(shell("bddsmith count --vars 64 --size 1e6 --approximate").ok().ends_with("e+6763437\n"));
}

#[test]
#[ignore = "slow"]
fn the_stated_error_covers_every_size_of_a_range() {
    let plain = [(Kind::Bdd, 11), (Kind::Bdd, 12), (Kind::Bdd, 13), (Kind::Bcdd, 11), (Kind::Qdd, 11)]
        .map(|(kind, vars)| (Class::new(vars).kind(kind), format!("--kind {kind} --vars {vars}"), None));
    // Its counts are ragged near the least size, and its stated error is small.
    let ragged = (
        Class::new(37).kind(Kind::Qdd).max_width(73).level_nodes(11, 0..=4),
        "--kind qdd --vars 37 --max-width 73 --level 11=0..4 --size 54..134".to_owned(),
        Some(54..=134),
    );
    for (class, flags, sizes) in plain.into_iter().chain([ragged]) {
        let class = context(class);
        let sizes = sizes.unwrap_or(class.sizes());
        let exact = class.counts(sizes.clone()).unwrap();
        let ran = shell(&format!("bddsmith count {flags} --approximate"));
        let stated: f64 =
            ran.stderr.split_once("error: ").unwrap().1.split_once(',').unwrap().0.parse().unwrap();
        assert!(stated <= 0.003 && ran.stderr.contains("no proved bound"), "{}", ran.stderr);
        let lines = ran.ok();
        assert_eq!(lines.lines().count(), sizes.count());
        for (size, count) in lines.lines().map(|line| line.split_once('\t').unwrap()) {
            let (digits, power) = count.split_once("e+").unwrap();
            let log =
                digits.parse::<f64>().unwrap().ln() + power.parse::<f64>().unwrap() * std::f64::consts::LN_10;
            let miss = log - log_of(exact.get(size.parse().unwrap()).unwrap());
            assert!(miss.abs() <= stated + ROUNDING, "{flags}, size {size}: {miss}");
        }
    }
}

#[test]
#[ignore = "slow"]
fn the_stated_error_covers_single_sizes() {
    let qdd = |vars| Class::new(vars).kind(Kind::Qdd);
    for (class, size) in [
        (Class::new(12), 178),
        (Class::new(12), 441),
        // Near the greatest size, the weight of a qdd is at the least width that a level can have.
        (qdd(11), 441),
        (qdd(12), 695),
        (qdd(10).roots(5), 867),
        // A coarse grid has no way to some heavy states of these.
        (qdd(40).max_width(20), 238),
        (qdd(24), 496),
    ] {
        let class = context(class);
        let (found, exact) = (class.log_count(size).unwrap(), log_of(&class.count(size).unwrap()));
        assert!(
            found.error <= 0.003 && (found.log - exact).abs() <= found.error,
            "size {size}: {found:?}, not {exact}"
        );
    }
}

/// The peaks of these nearly tie, and the rule lies across them. No subclass may count more than its class.
#[test]
#[ignore = "slow"]
fn a_rule_hides_no_peak_of_a_qdd() {
    let qdd = |vars, width| Class::new(vars).kind(Kind::Qdd).max_width(width);
    for (class, size, level, nodes, fewer) in
        [(qdd(40, 500), 8000, 20, 245..=500, 267..=458), (qdd(32, 1000), 10_000, 15, 100..=1000, 125..=256)]
    {
        let count = |nodes| context(class.clone().level_nodes(level, nodes)).log_count(size).unwrap();
        let (whole, part) = (count(nodes), count(fewer));
        assert!(part.log <= whole.log + whole.error + part.error, "{class}: {part:?} of {whole:?}");
    }
}

#[test]
fn a_long_job_has_an_estimate_and_a_limit() {
    let job = "bddsmith count --vars 64 --size 1000..1e6 --approximate";
    let estimate = shell(&format!("{job} --estimate")).ok();
    let work: f64 =
        estimate.split_once("work\t").unwrap().1.split_whitespace().next().unwrap().parse().unwrap();
    shell(&format!("ulimit -t 1; {job} --work-limit {}", work / 2.0)).refused("--work-limit");
    shell("bddsmith count --vars 64 --size 1e6").refused("--approximate");
}
