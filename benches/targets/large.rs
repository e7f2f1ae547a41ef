//! The guide: samples beyond the exact tables.

use bddsmith::{Class, Context, Format, Kind, Method, Options};

use crate::buddy;
use crate::measure::{
    OURS, command, fault, figure, geometric_mean, later_sample, least_of, mean_and_worst, print_gains,
    seconds, seconds_within,
};
use crate::spread::{Request, Spread};

const MILLION: &str = "--vars 64 --size 1000000";

fn guided(class: Class) -> Context {
    Context::with_options(class, Options::default().method(Method::Guided).threads(1)).unwrap()
}

fn sampling(request: &str) -> String {
    format!("sample {request} --method guided --threads 1 --seed 1 --output /dev/null")
}

pub fn memory() {
    let run = command(1, &sampling(MILLION));
    figure("bytes a node at 64 variables and 10^6 nodes", run.mebibytes * 1024.0 * 1024.0 / 1e6);
}

/// Of small diagrams, where the draw of the shape takes most of the time.
pub fn later_samples(release: Option<&str>) {
    const NUMBER: usize = 200;
    let spread = Spread { vars: 30..=1000, sizes: 500..=10_000, level_rules: 1 };
    let (mut times, mut gains) = (Vec::new(), Vec::new());
    for Request { flags, .. } in spread.requests(24).take(20) {
        let ours = later_sample(OURS, &sampling(&flags), NUMBER);
        let theirs = release.map(|release| later_sample(release, &sampling(&flags), NUMBER));
        println!("  {:.2} ms: {flags}", ours * 1e3);
        gains.extend(theirs.map(|theirs| (theirs / ours, flags.clone())));
        times.push((ours * 1e3, flags));
    }
    let [mean, worst] = mean_and_worst("time", times.into_iter(), f64::gt);
    println!("  a later sample: {mean:.2} ms as the mean, and {worst:.1} ms at worst");
    if release.is_some() {
        print_gains("later samples", gains.into_iter());
    }
}

pub fn first_samples(release: Option<&str>) {
    const CLASSES: usize = 200;
    let spread = Spread { vars: 10..=20_000, sizes: 100..=10_000_000, level_rules: 1 };
    let programs: Vec<_> = [OURS].into_iter().chain(release).collect();
    let mut times = vec![Vec::new(); programs.len()];
    for (done, Request { flags, .. }) in (1..).zip(spread.requests(16).take(CLASSES)) {
        for (&program, times) in programs.iter().zip(&mut times) {
            match seconds_within(program, &sampling(&flags)) {
                Some(seconds) => times.push((seconds, flags.clone())),
                None if program == OURS => fault(&format!("{flags} is refused")),
                None => {}
            }
        }
        if done % 20 == 0 {
            println!("  {done} of {CLASSES} classes");
        }
    }
    for (program, mut times) in programs.into_iter().zip(times) {
        times.sort_by(|one, other| other.0.total_cmp(&one.0));
        let seconds: Vec<_> = times.iter().map(|time| time.0).collect();
        println!(
            "  {program}: {:.2} s as the mean, {:.1} s for the slowest tenth, and at most {:.1} s for 19 in 20",
            geometric_mean(&seconds),
            geometric_mean(&seconds[..CLASSES / 10]),
            seconds[CLASSES / 20]
        );
        times[..CLASSES / 10].iter().for_each(|(seconds, flags)| println!("    {seconds:.1} s: {flags}"));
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
            figure(&format!("times as fast as the release's {theirs:.1} s"), theirs / ours);
        }
        ours
    });
    figure("ten times the nodes", large / small);
}

pub fn growth() {
    let first_sample = |size: usize| seconds(|| guided(Class::new(64)).sample(size, 1, 0).unwrap());
    let [large, larger] = [1_000_000, 10_000_000].map(first_sample);
    figure(&format!("10^7 against 10^6 nodes: {larger:.2} s against {large:.2} s"), larger / large);
}
