use std::collections::{BTreeMap, HashMap};
use std::hash::Hash;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use bddsmith::{BigUint, Class, Context, Diagram, ErrorKind, Format, Kind, Support};
use proptest::prelude::{Strategy, any};
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};
use sha2::{Digest, Sha256};

pub const BDDSMITH: &str = env!("CARGO_BIN_EXE_bddsmith");

pub fn reference() -> serde_json::Value {
    serde_json::from_str(include_str!("../data/reference.json")).unwrap()
}

pub fn context(class: Class) -> Context {
    Context::new(class).unwrap()
}

pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_global_rejects: 100 * cases,
        max_shrink_iters: 12,
        ..Config::default()
    }
}

/// A class with random rules, which may have no diagrams, and the flags that give it.
pub fn random_class(
    vars: std::ops::RangeInclusive<u32>,
    widest: usize,
) -> impl Strategy<Value = (Class, String)> {
    let level = (any::<Index>(), 0..=widest.min(4), 0..=widest);
    let (support, width) = (select(Support::ALL), proptest::option::of(1..=widest));
    (vars, select(Kind::ALL), support, width, proptest::collection::vec(level, 0..4)).prop_map(
        |(vars, kind, support, width, levels)| {
            let mut class = Class::new(vars).kind(kind).support(support);
            let mut flags = format!("--vars {vars} --kind {kind} --support {support}");
            if let Some(width) = width {
                (class, flags) = (class.max_width(width), format!("{flags} --max-width {width}"));
            }
            let rule =
                |(var, least, more): (Index, usize, usize)| (var.index(vars as usize), (least, least + more));
            for (var, (least, most)) in levels.into_iter().map(rule).collect::<BTreeMap<_, _>>() {
                class = class.level_nodes(var as u32, least..=most);
                flags += &format!(" --level {var}={least}..{most}");
            }
            (class, flags)
        },
    )
}

pub fn log_of(count: &BigUint) -> f64 {
    let shift = count.bits().saturating_sub(64);
    (u64::try_from(count >> shift).unwrap() as f64).ln() + shift as f64 * std::f64::consts::LN_2
}

pub fn sha256(bytes: impl AsRef<[u8]>) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

pub fn written(format: Format, diagram: &Diagram) -> Vec<u8> {
    let mut bytes = Vec::new();
    format.write(diagram, &mut bytes).unwrap();
    bytes
}

#[track_caller]
pub fn assert_refused<T>(result: bddsmith::Result<T>, kind: ErrorKind, words: &str) {
    let error = result.err().expect("it should be refused");
    assert!(
        error.kind() == kind && error.to_string().contains(words),
        "{error:?} is not {kind:?} with {words:?}"
    );
}

/// A chi-square test, five standard deviations wide on either side.
#[track_caller]
pub fn assert_uniform<T: Hash + Eq>(samples: impl IntoIterator<Item = T>, outcomes: usize, what: &str) {
    let mut seen = HashMap::new();
    for sample in samples {
        *seen.entry(sample).or_insert(0.0) += 1.0;
    }
    assert_eq!(seen.len(), outcomes, "{what}: not every outcome came");
    let (expected, freedom) = (seen.values().sum::<f64>() / outcomes as f64, outcomes as f64 - 1.0);
    let chi_square: f64 = seen.values().map(|found| (found - expected).powi(2) / expected).sum();
    assert!(
        (chi_square - freedom).abs() <= 5.0 * (2.0 * freedom).sqrt(),
        "{what}: {chi_square} on {freedom} degrees"
    );
}

pub struct Ran {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.code, Some(0), "{}{}", self.stdout, self.stderr);
        self.stdout
    }

    #[track_caller]
    pub fn refused(self, words: &str) {
        assert!(matches!(self.code, Some(1 | 2)), "{:?}: {}", self.code, self.stderr);
        assert!(self.stderr.contains(words) && self.stdout.is_empty(), "no {words:?} in {:?}", self.stderr);
    }
}

pub fn run(command: &mut Command) -> Ran {
    let output = command.stdin(Stdio::null()).output().unwrap_or_else(|cause| panic!("{command:?}: {cause}"));
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Ran { code: output.status.code(), stdout, stderr }
}

/// A shell script in a directory, with our command on the path.
pub fn shell_in(directory: &Path, script: &str) -> Ran {
    let path =
        format!("{}:{}", Path::new(BDDSMITH).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let mut file = tempfile::NamedTempFile::new().unwrap();
    writeln!(file, "set -e -o pipefail\n{script}").unwrap();
    run(Command::new("bash").arg(file.path()).env("PATH", path).current_dir(directory))
}

pub fn shell(script: &str) -> Ran {
    shell_in(tempfile::tempdir().unwrap().path(), script)
}
