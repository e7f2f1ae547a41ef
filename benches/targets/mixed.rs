//! A stream of mixed sizes, as a test harness asks for it. Every figure includes building the guides.

use bddsmith::{Class, Context, Method, Options, Sizes};

use crate::buddy;
use crate::measure::{OURS, least_of, print_gains, run, seconds};

const NUMBER: u64 = 2000;

/// A release that builds a guide for nearly every sample would take minutes for all.
const NUMBER_FOR_RELEASE: u64 = 200;

/// Each kind that skips levels, and fewer or more variables.
const CLASSES: [&str; 6] = [
    "--vars 30",
    "--vars 30 --kind bcdd",
    "--vars 30 --kind zdd",
    "--vars 30 --kind add --terminals 4",
    "--vars 24",
    "--vars 64",
];

pub fn sizes(release: Option<&str>) {
    let mut gains = Vec::new();
    for class in CLASSES {
        let job = |number| {
            format!(
                "sample {class} --size 2..3000 --sizes-evenly --method auto --number {number} --seed 1 --threads 1 \
             --output /dev/null"
            )
        };
        let ours = run(OURS, &job(NUMBER));
        println!(
            "  {class}: {:.2} ms a sample, {:.0} MiB",
            ours.seconds * 1e3 / NUMBER as f64,
            ours.mebibytes
        );
        if let Some(theirs) = release.map(|release| run(release, &job(NUMBER_FOR_RELEASE))) {
            println!(
                "    the release: {:.2} ms, {:.0} MiB",
                theirs.seconds * 1e3 / NUMBER_FOR_RELEASE as f64,
                theirs.mebibytes
            );
            gains.push((
                theirs.seconds / ours.seconds * (NUMBER / NUMBER_FOR_RELEASE) as f64,
                class.to_owned(),
            ));
        }
    }
    if release.is_some() {
        print_gains("mixed sizes", gains.into_iter());
    }
    one_call_at_a_time();
}

fn one_call_at_a_time() {
    let options = Options::default().method(Method::Auto).threads(1);
    let (context, mut diagrams) = (Context::with_options(Class::new(30), options).unwrap(), Vec::new());
    let [first, later] = [0..NUMBER, NUMBER..2 * NUMBER].map(|indices| {
        let samples = indices.map(|index| context.sample(Sizes::Evenly(2..=3000), 1, index).unwrap());
        seconds(|| diagrams = samples.collect()) / NUMBER as f64
    });
    let load = least_of(3, || buddy::build_seconds(&diagrams[..100])) / 100.0;
    for (which, time) in [("first", first), ("next", later)] {
        println!(
            "  one call at a time, the {which} {NUMBER}: {:.2} ms or {:.1} loads",
            time * 1e3,
            time / load
        );
    }
}
