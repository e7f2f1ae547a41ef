//! Clocks, child processes, and the lines of the report.

use std::io::Read;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use bddsmith::{Class, Context, Options};

pub const OURS: &str = env!("CARGO_BIN_EXE_bddsmith");

/// A job that takes longer is stopped, and counts with this time.
const MOST_SECONDS: f64 = 120.0;

pub struct Run {
    pub seconds: f64,
    pub mebibytes: f64,
    pub output: String,
}

pub fn seconds<T>(action: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    std::hint::black_box(action());
    start.elapsed().as_secs_f64()
}

/// Other work on the machine only ever adds time.
pub fn least_of(runs: usize, measure: impl FnMut() -> f64) -> f64 {
    std::iter::repeat_with(measure).take(runs).fold(f64::INFINITY, f64::min)
}

pub fn one_thread(class: Class) -> Context {
    Context::with_options(class, Options::default().threads(1)).unwrap()
}

/// The quickest of some runs of our command.
pub fn command(runs: usize, args: &str) -> Run {
    let all = (0..runs).map(|_| run(OURS, args));
    all.min_by(|one, other| one.seconds.total_cmp(&other.seconds)).unwrap()
}

#[allow(unsafe_code, clippy::zombie_processes)]
pub fn run(program: &str, args: &str) -> Run {
    let (start, mut output) = (Instant::now(), String::new());
    let mut child = Command::new(program)
        .args(args.split(' '))
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .expect(program);
    child.stdout.take().unwrap().read_to_string(&mut output).unwrap();
    let mut status = 0;
    // SAFETY: all zeros are a valid `rusage`, and both pointers are to locals.
    let usage = unsafe {
        let mut usage = std::mem::zeroed();
        libc::wait4(child.id() as libc::pid_t, &raw mut status, 0, &raw mut usage);
        usage
    };
    assert_eq!(status, 0, "{program} {args} failed");
    Run { seconds: start.elapsed().as_secs_f64(), mebibytes: usage.ru_maxrss as f64 / 1024.0, output }
}

/// `None` if the job is refused.
pub fn seconds_within(program: &str, args: &str) -> Option<f64> {
    const TIMED_OUT: i32 = 124;
    let (start, mut command) = (Instant::now(), Command::new("timeout"));
    let ran =
        command.arg(MOST_SECONDS.to_string()).arg(program).args(args.split(' ')).output().expect(program);
    print!("{}", String::from_utf8_lossy(&ran.stderr));
    matches!(ran.status.code(), Some(0 | TIMED_OUT)).then(|| start.elapsed().as_secs_f64())
}

/// What each of so many more samples adds to a run of `sample`.
pub fn later_sample(program: &str, job: &str, number: usize) -> f64 {
    let [first, all] = [1, 1 + number]
        .map(|number| least_of(2, || run(program, &format!("{job} --number {number}")).seconds));
    (all - first) / number as f64
}

pub fn geometric_mean(numbers: &[f64]) -> f64 {
    (numbers.iter().map(|number| number.ln()).sum::<f64>() / numbers.len() as f64).exp()
}

/// Of ratios to a release that come with their classes.
pub fn print_gains(what: &str, all: impl Iterator<Item = (f64, String)>) {
    let [mean, worst] = mean_and_worst(what, all, f64::lt);
    println!("  {what}: {mean:.2} times as fast as the release, and {worst:.2} at worst");
}

/// Of figures that come with their classes. It prints the class of the worst.
pub fn mean_and_worst(
    what: &str,
    all: impl Iterator<Item = (f64, String)>,
    is_worse: fn(&f64, &f64) -> bool,
) -> [f64; 2] {
    let (figures, classes): (Vec<_>, Vec<_>) = all.unzip();
    let worst = (0..figures.len())
        .reduce(|worst, other| if is_worse(&figures[other], &figures[worst]) { other } else { worst })
        .unwrap();
    println!("  the worst in {what}: {}", classes[worst]);
    [geometric_mean(&figures), figures[worst]]
}

pub fn figure(what: &str, found: f64) {
    println!("  {what}: {found:.2}");
}

static HAS_FAULT: AtomicBool = AtomicBool::new(false);

/// For a check of accuracy. The run goes on, and ends with the status 1.
pub fn fault(what: &str) {
    println!("  FAULT: {what}");
    HAS_FAULT.store(true, Ordering::Relaxed);
}

pub fn has_fault() -> bool {
    HAS_FAULT.load(Ordering::Relaxed)
}
