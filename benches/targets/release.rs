//! Exact counts, tables, checks and conversions, against the command of a release.

use bddsmith::{Class, Context, Diagram, Format, Kind, Method, Options};

use crate::measure::{Run, command, figure, least_of, print_gains, run, seconds};
use crate::sampling::{LATER, ORDINARY, exact_spread};

/// Both must print the same.
fn both(release: &str, runs: usize, job: &str) -> (Run, Run) {
    let theirs =
        (0..runs).map(|_| run(release, job)).min_by(|one, other| one.seconds.total_cmp(&other.seconds));
    let (theirs, ours) = (theirs.unwrap(), command(runs, job));
    assert!(theirs.output == ours.output, "{job}");
    (theirs, ours)
}

fn times_as_fast(what: &str, (theirs, ours): (Run, Run)) {
    figure(
        &format!("{what}: {:.2} s against {:.2} s", theirs.seconds, ours.seconds),
        theirs.seconds / ours.seconds,
    );
}

pub fn counts(release: Option<&str>) {
    for (vars, runs) in [(12, 5), (13, 2), (14, 1)] {
        let job = format!("count --vars {vars} --threads 1");
        match release {
            Some(release) => times_as_fast(&job, both(release, runs, &job)),
            None => println!("  {job}: {:.2} s", command(runs, &job).seconds),
        }
    }
}

/// How many times as fast the first sample is, a later one, and a later rank. Then the share of the memory.
fn gains(release: &str, flags: &str) -> [f64; 4] {
    let file = |diagrams: &str| {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, diagrams).map(|()| file).unwrap()
    };
    let [first, all] = [1, 1 + LATER]
        .map(|number| both(release, 2, &format!("sample {flags} --seed 1 --threads 1 --number {number}")));
    let rules = flags.split(" --").filter(|flag| !flag.starts_with("size")).collect::<Vec<_>>().join(" --");
    let ranks = [&first, &all].map(|runs| {
        let samples = file(&runs.1.output);
        both(release, 1, &format!("rank {rules} --threads 1 {}", samples.path().display()))
    });
    let later = |first: &(Run, Run), all: &(Run, Run)| {
        (all.0.seconds - first.0.seconds) / (all.1.seconds - first.1.seconds)
    };
    [
        first.0.seconds / first.1.seconds,
        later(&first, &all),
        later(&ranks[0], &ranks[1]),
        all.1.mebibytes / all.0.mebibytes,
    ]
}

pub fn exact(release: Option<&str>) {
    let Some(release) = release else { return println!("  needs --release PATH") };
    let ordinary = ORDINARY.map(|(vars, size)| format!("--vars {vars} --size {size}")).to_vec();
    for classes in [ordinary, exact_spread().take(20).map(|request| request.flags).collect()] {
        let all: Vec<_> = classes
            .iter()
            .map(|flags| (gains(release, flags), flags))
            .inspect(|(gains, flags)| println!("  {gains:.2?} {flags}"))
            .collect();
        for (place, what) in ["the first sample", "later samples", "later ranks"].into_iter().enumerate() {
            print_gains(what, all.iter().map(|(gains, flags)| (gains[place], (*flags).clone())));
        }
    }
}

/// No size of 14 variables needs much more memory than this one.
pub fn reach() {
    for class in ["--vars 14 --size 1550", "--vars 16 --size 1000"] {
        let run = command(1, &format!("sample {class} --seed 1"));
        figure(&format!("{class}: {:.0} s on all threads, in GiB", run.seconds), run.mebibytes / 1024.0);
    }
}

pub fn large_arrays(release: Option<&str>) {
    let context = Context::with_options(Class::new(64), Options::default().method(Method::Guided)).unwrap();
    let times = [1_000_000, 10_000_000].map(|size| {
        let diagram = context.sample(size, 1, 0).unwrap();
        let check = || Diagram::new(diagram.kind(), 64, diagram.nodes(), diagram.root()).unwrap();
        let rows: Vec<Vec<_>> = (0..1000u64)
            .map(|row| (0..64).map(|var| row.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> var & 1 == 1).collect())
            .collect();
        let evaluate = seconds(|| rows.iter().filter(|row| diagram.evaluate(row).unwrap()).count());
        let times = [
            least_of(3, || seconds(check)),
            least_of(3, || seconds(|| diagram.convert(Kind::Bcdd).unwrap())),
        ];
        println!(
            "  size {size}: check {:.3} s, convert {:.3} s, one value {:.2} us",
            times[0],
            times[1],
            evaluate * 1e3
        );
        if let Some(release) = release.filter(|_| size > 1_000_000) {
            let file = tempfile::NamedTempFile::new().unwrap();
            Format::Json.write(&diagram, std::io::BufWriter::new(file.as_file())).unwrap();
            for kind in ["bdd", "bcdd"] {
                let job = format!("convert --kind {kind} --output /dev/null {}", file.path().display());
                times_as_fast(&format!("the command, from JSON to a {kind} in JSON"), both(release, 2, &job));
            }
        }
        times
    });
    figure("check, ten times the nodes", times[1][0] / times[0][0]);
    figure("convert, ten times the nodes", times[1][1] / times[0][1]);
}
