//! The guide: samples beyond the exact tables.

use bddsmith::{Class, Context, Format, Kind, Method, Options};

use crate::buddy;
use crate::identities::check;
use crate::measure::{
    OURS, at_least, at_most, command, geometric_mean, later_sample, least_of, mean_and_worst, one_thread,
    run, seconds, seconds_within,
};
use crate::spread::{Request, Spread};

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

/// Those whose first sample took version 1.1.0 over 5 s.
const SLOW_CLASSES: &[&str] = &[
    "--vars 435 --size 131332",
    "--vars 7661 --size 10669",
    "--vars 16445 --size 2879",
    "--vars 1312 --roots 123 --size 107351",
    "--kind qdd --vars 47 --size 992736",
    "--kind add --vars 132 --terminals 2914 --size 2926..5852",
    "--kind qdd --vars 178 --roots 594 --size 10654",
    "--kind zdd --vars 3437 --support all --size 3572422",
];

pub fn against_release(release: Option<&str>) {
    let Some(release) = release else { return println!("  needs --release PATH") };
    let first = |request: &&str| {
        let [theirs, ours] = [release, OURS].map(|program| seconds_within(program, &sampling(request)));
        println!("  {request}: {theirs:.2?} s against {ours:.2?} s");
        Some(theirs? / ours.unwrap())
    };
    at_least(
        "slow classes, geometric mean",
        geometric_mean(&SLOW_CLASSES.iter().filter_map(first).collect::<Vec<_>>()),
        5.0,
    );
    for (request, target) in [("--vars 100 --size 100", 20.0), ("--vars 32 --size 1000", 5.0)] {
        let [theirs, ours] = [release, OURS].map(|program| later_sample(program, &sampling(request), 1000));
        at_least(
            &format!("later samples of {request}: {theirs:.2e} s against {ours:.2e} s"),
            theirs / ours,
            target,
        );
    }
}

/// A unit is the first sample of a million nodes, by the release if there is one.
pub fn first_samples(release: Option<&str>) {
    let unit = least_of(3, || run(release.unwrap_or(OURS), &sampling(MILLION)).seconds);
    let spread = Spread { vars: 10..=20_000, sizes: 100..=10_000_000, level_rules: 1 };
    let time = |request: Request| {
        (seconds_within(OURS, &sampling(&request.flags)).unwrap_or(f64::INFINITY) / unit, request.flags)
    };
    let mut times: Vec<_> = spread.requests(16).take(200).map(time).collect();
    times.sort_by(|one, other| one.0.total_cmp(&other.0));
    times[188..].iter().for_each(|(units, flags)| println!("  {units:.1} units: {flags}"));
    let mean = geometric_mean(&times.iter().map(|time| time.0).collect::<Vec<_>>());
    println!("  a unit is {unit:.2} s, and the geometric mean is {mean:.2} units");
    at_most("units for 19 in 20", times[189].0, 5.0);
    at_most("units for the slowest", times[199].0, 30.0);
}

pub fn identities() {
    let few_levels = Spread { vars: 14..=60, sizes: 1000..=30_000, level_rules: 3 }.requests(101).take(300);
    let many_levels = Spread { vars: 60..=600, sizes: 200..=100_000, level_rules: 3 }.requests(102).take(100);
    let faults =
        (0..).zip(few_levels.chain(many_levels)).filter_map(|(seed, request)| check(&request, seed).err());
    at_most("faults in 400 classes", faults.inspect(|fault| println!("  {fault}")).count() as f64, 0.0);
}

/// Each size on its own, against the exact count.
pub fn errors() {
    for vars in 11..=13 {
        let context = one_thread(Class::new(vars));
        let (exact, mut worst) = (context.distribution().unwrap(), [0.0f64; 3]);
        for size in context.sizes() {
            let (count, found) = (exact.get(size).unwrap(), context.log_count(size).unwrap());
            let shift = count.bits().saturating_sub(64);
            let log =
                (u64::try_from(count >> shift).unwrap() as f64).ln() + shift as f64 * std::f64::consts::LN_2;
            let miss = (found.log - log).abs();
            worst = [worst[0].max(miss), worst[1].max(found.error), worst[2].max(miss / found.error)];
        }
        let what =
            format!("{vars} variables: off by at most {:.1e}, stated at most {:.1e}", worst[0], worst[1]);
        at_most(&format!("{what}; true against stated"), worst[2], 1.0);
    }
}

/// The first sample, a later one, and BuDDy's time to build that.
fn first_later_and_load(context: &Context, size: usize) -> [f64; 3] {
    let (first, number) =
        (seconds(|| context.sample(size, 1, 0).unwrap()), (200_000 / size).clamp(2, 100) as u64);
    let mut diagrams = Vec::new();
    let later = seconds(|| diagrams = context.sample_batch(size, 1, 1..1 + number).unwrap());
    let load = least_of(3, || buddy::build_seconds(&diagrams));
    [first, later / number as f64, load / number as f64]
}

pub fn against_loading() {
    for (vars, size) in [(32, 1000), (32, 10_000), (64, 100_000), (64, 1_000_000)] {
        let [first, later, load] = first_later_and_load(&guided(Class::new(vars)), size);
        println!(
            "  {vars} variables, size {size}: first {first:.3} s, later {later:.2e} s, {:.1} loads",
            later / load
        );
    }
    let suits_buddy =
        |request: &Request| request.flags.contains("--kind bdd") && !request.flags.contains("--roots");
    let requests = Spread { vars: 14..=1000, sizes: 1000..=1_000_000, level_rules: 1 }
        .requests(18)
        .filter(suits_buddy)
        .take(20);
    let loads = |request: Request| {
        let [_, later, load] = first_later_and_load(&guided(request.class), request.size);
        (later / load, request.flags)
    };
    let [mean, worst] = mean_and_worst("loads", requests.map(loads), f64::gt);
    println!("  a later sample of 20 random classes: {mean:.1} loads, and {worst:.0} at worst");
}

pub fn rewiring(release: Option<&str>) {
    let [small, large] = [100_000, 1_000_000].map(|size| {
        let (model, file) = (
            guided(Class::new(64).kind(Kind::Bcdd)).sample(size, 1, 0).unwrap(),
            tempfile::NamedTempFile::new().unwrap(),
        );
        Format::Json.write(&model, std::io::BufWriter::new(file.as_file())).unwrap();
        let job = format!("sample --like {} --keep edges --seed 1 --output /dev/null", file.path().display());
        let ours = command(3, &job).seconds;
        println!("  size {size}: {ours:.2} s");
        if let Some(theirs) = release.and_then(|release| seconds_within(release, &job)) {
            at_least(&format!("against {theirs:.1} s"), theirs / ours, 8.0);
        }
        ours
    });
    at_most("ten times the nodes", large / small, 15.0);
}

pub fn growth() {
    let first_sample = |size: usize| seconds(|| guided(Class::new(64)).sample(size, 1, 0).unwrap());
    let [large, larger] = [1_000_000, 10_000_000].map(first_sample);
    at_most(&format!("10^7 against 10^6 nodes: {larger:.2} s against {large:.2} s"), larger / large, 15.0);
}
