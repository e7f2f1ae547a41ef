//! The guide: samples beyond the exact tables.

use bddsmith::{Class, Context, Diagram, Method, Options};

use crate::buddy;
use crate::measure::{at_least, at_most, command, least_of, run, seconds};

const MILLION: &str = "--vars 64 --size 1000000";

fn guided(class: Class) -> Context {
    Context::with_options(class, Options::default().method(Method::Guided).threads(1)).unwrap()
}

fn sampling(request: &str) -> String {
    format!("sample {request} --method mcmc --threads 1 --seed 1 --output /dev/null")
}

pub fn memory() {
    let run = command(1, &sampling(MILLION));
    at_most("bytes a node at 64 variables and 10^6 nodes", run.mebibytes * 1024.0 * 1024.0 / 1e6, 60.0);
}

pub fn against_release(release: Option<&str>) {
    let Some(release) = release else { return println!("  needs --release PATH") };
    for (request, target) in [
        ("--vars 1000 --size 5000", 5.0),
        ("--vars 32 --size 1000 --number 400", 10.0),
        ("--vars 24 --size 2..3000 --sizes-evenly --number 100", 3.0),
        (MILLION, 0.5),
    ] {
        let (theirs, ours) =
            (run(release, &sampling(request)).seconds, command(2, &sampling(request)).seconds);
        at_least(&format!("{request}: {theirs:.2} s against {ours:.2} s"), theirs / ours, target);
    }
}

/// The first sample, a later one, and BuDDy's time to build that.
fn first_later_and_load(context: &Context, size: usize) -> ([f64; 3], Diagram) {
    let (first, number) =
        (seconds(|| context.sample(size, 1, 0).unwrap()), (200_000 / size).clamp(2, 100) as u64);
    let mut diagrams = Vec::new();
    let later = seconds(|| diagrams = context.sample_batch(size, 1, 1..1 + number).unwrap());
    let load = least_of(3, || buddy::build_seconds(&diagrams));
    ([first, later / number as f64, load / number as f64], diagrams.swap_remove(0))
}

pub fn against_loading() {
    for (vars, size) in [(32, 1000), (32, 10_000), (64, 100_000), (64, 1_000_000)] {
        let ([first, later, load], _) = first_later_and_load(&guided(Class::new(vars)), size);
        let times = format!("first {first:.3} s, later {later:.2e} s, BuDDy {load:.2e} s");
        at_most(&format!("{vars} variables, size {size}: {times}; later against BuDDy"), later / load, 1.0);
    }
    let ([first, ..], model) = first_later_and_load(&guided(Class::new(17_365)), 40_000);
    at_most("seconds for the first sample of 17,365 variables and size 40,000", first, 60.0);
    let ([first, later, load], _) = first_later_and_load(&guided(Class::like(&model)), 40_000);
    println!("  with its profile fixed: first {first:.3} s, later {later:.3} s, BuDDy {load:.4} s");
    at_most("the first against BuDDy", first / load, 50.0);
    at_most("a later one against BuDDy", later / load, 50.0);
}

pub fn growth() {
    let first_sample = |size: usize| seconds(|| guided(Class::new(64)).sample(size, 1, 0).unwrap());
    let [large, larger] = [1_000_000, 10_000_000].map(first_sample);
    at_most(&format!("10^7 against 10^6 nodes: {larger:.2} s against {large:.2} s"), larger / large, 15.0);
}
