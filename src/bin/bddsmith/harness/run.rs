//! A whole run: cases go to a driver until one fails.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fmt;
use std::sync::mpsc::sync_channel;
use std::time::{Duration, Instant};

use super::case::Case;
use super::driver::{Driver, with_stderr};
use super::error::{Result, error, refuse};
use super::expected::Solved;
use super::op::Op;
use super::seeded::Mix;
use super::seeded::{Abilities, Cases};
use super::shrink::{Finding, Shrinker};
use super::solver::solve;
use super::verdict::{Fault, Verdict};
use bddsmith::unstable::plural;

/// The reference recurses once for each variable, and a case from a file may have 65,535.
const STACK_BYTES: usize = 256 << 20;

/// A fault that needs more of the earlier cases than this is taken not to come again.
const MOST_EARLIER: usize = 40_000;

/// Where the cases come from.
pub enum Source {
    /// The first cases of a seed.
    Seeded {
        /// Which stream.
        seed: u64,
        /// How many of its cases.
        number: u64,
        /// Where its operands come from.
        mix: Mix,
    },
    /// Those of a file.
    Given(Vec<Case>),
}

/// What to run.
pub struct Trial {
    /// The driver's program and its arguments.
    pub words: Vec<OsString>,
    /// The cases.
    pub source: Source,
    /// For one case.
    pub timeout: Duration,
    /// No others are sent, though the driver may take them.
    pub ops: Vec<Op>,
    /// The same for variables.
    pub max_vars: usize,
}

/// How it went.
pub struct Outcome {
    /// What the driver calls itself.
    pub name: String,
    /// The cases before the fault, or all.
    pub tally: Tally,
    /// The fault, and whether it came again in a new driver and so could be shrunk.
    pub finding: Option<(Finding, bool)>,
}

/// What became of the cases.
#[derive(Default)]
pub struct Tally {
    /// Those that were right.
    pub passed: u64,
    /// Those that the driver skipped, or cannot take.
    pub skipped: u64,
    /// The cases with each op: those that passed, and those that were skipped.
    by_op: BTreeMap<Op, [u64; 2]>,
    first_reason: Option<String>,
    slowest: Duration,
    waited: Duration,
}

impl Tally {
    fn add(&mut self, case: &Case, skip: Option<String>) {
        for (op, cases) in &mut self.by_op {
            cases[usize::from(skip.is_some())] += u64::from(case.steps.iter().any(|step| step.op == *op));
        }
        *(if skip.is_some() { &mut self.skipped } else { &mut self.passed }) += 1;
        self.first_reason = self.first_reason.take().or(skip);
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { passed, skipped, waited, .. } = self;
        write!(
            f,
            "{} passed and {skipped} skipped, with {:.1} s in the driver",
            plural(passed, "case"),
            waited.as_secs_f64()
        )?;
        write!(f, "\n  {:<12}{:>8}{:>9}", "cases with", "passed", "skipped")?;
        self.by_op.iter().try_for_each(|(op, [passed, skipped])| {
            write!(f, "\n  {:<12}{passed:>8}{skipped:>9}", op.name())
        })?;
        self.first_reason
            .iter()
            .try_for_each(|reason| write!(f, "\nThe first reason to skip: {}", reason.escape_debug()))
    }
}

/// Runs `work` where the reference has room to recurse.
pub fn with_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work)?;
        Ok(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

impl Trial {
    /// `progress` is called with the finished fraction of the cases, and then of the time for shrinking.
    /// In between, `announce` is called with the driver's name and the number of the case that failed.
    pub fn run(&self, progress: &dyn Fn(f64), announce: impl FnOnce(&str, u64)) -> Result<Outcome> {
        let mut driver = Driver::start(&self.words, self.timeout)?;
        let (name, mut abilities) = (driver.name.clone(), driver.abilities.clone());
        abilities.ops.retain(|op| self.ops.contains(op));
        abilities.max_vars = abilities.max_vars.min(self.max_vars);
        if abilities.ops.is_empty() {
            refuse!("{name} takes none of the ops that were asked for");
        }
        let mut tally =
            Tally { by_op: abilities.ops.iter().map(|&op| (op, [0; 2])).collect(), ..Tally::default() };
        let failed = self.ask_all(&mut driver, &abilities, &mut tally, progress).and_then(|failed| {
            let is_alive = !matches!(failed, Some((_, Fault::Crash(_) | Fault::Hang)));
            match is_alive.then(|| driver.finish()).transpose()?.flatten() {
                Some(ending) if failed.is_none() => {
                    Err(error!("{name} answered every case, but then it {ending}"))
                }
                _ => Ok(failed),
            }
        });
        let stderr = driver.last_words();
        let Some((solved, fault)) = failed.map_err(|error| with_stderr(error, &stderr))? else {
            return Ok(Outcome { name, tally, finding: None });
        };
        let (found, index) = (Finding { cases: vec![solved], fault, stderr }, tally.passed + tally.skipped);
        announce(&name, index + 1);
        let mut cases = self.cases(&abilities);
        let earlier = |number: usize| {
            let solved = (index.saturating_sub(number.min(MOST_EARLIER) as u64)..index).map(&mut cases);
            let sent = solved.filter(|solved| !solved.as_ref().is_ok_and(|solved| !abilities.take(solved)));
            sent.map(|solved| Ok(solved?.case)).collect()
        };
        let shrunk = Shrinker::new(&self.words, &abilities, self.timeout, progress).shrink(
            &found,
            earlier,
            tally.slowest,
        )?;
        Ok(Outcome { name, tally, finding: Some(shrunk.map_or((found, false), |shrunk| (shrunk, true))) })
    }

    /// The case of each index.
    fn cases(&self, abilities: &Abilities) -> Box<dyn FnMut(u64) -> Result<Solved> + '_> {
        let kind = abilities.kind;
        match &self.source {
            &Source::Seeded { seed, mix, .. } => {
                let mut cases = Cases::new(seed, abilities.clone(), mix);
                Box::new(move |index| cases.case(index))
            }
            Source::Given(cases) => Box::new(move |index| {
                let solved = solve(&cases[index as usize], kind);
                solved.map_err(|error| error.at(format_args!("case {}", index + 1)))
            }),
        }
    }

    /// Another thread makes the next cases while the driver works.
    fn ask_all(
        &self,
        driver: &mut Driver,
        abilities: &Abilities,
        tally: &mut Tally,
        progress: &dyn Fn(f64),
    ) -> Result<Option<(Solved, Fault)>> {
        let number = match &self.source {
            Source::Seeded { number, .. } => *number,
            Source::Given(cases) => cases.len() as u64,
        };
        std::thread::scope(|scope| {
            let (made, to_ask) = sync_channel(256);
            let make = move || (0..number).map(self.cases(abilities)).all(|solved| made.send(solved).is_ok());
            std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, make)?;
            for solved in to_ask {
                let (solved, start) = (solved?, Instant::now());
                let verdict = match abilities.take(&solved) {
                    true => driver.ask(&solved, self.timeout)?,
                    false => Verdict::Skipped("the driver does not take its ops, variables or sizes".into()),
                };
                match verdict {
                    Verdict::Passed => tally.add(&solved.case, None),
                    Verdict::Skipped(reason) => tally.add(&solved.case, Some(reason)),
                    Verdict::Failed(fault) => return Ok(Some((solved, fault))),
                }
                (tally.slowest, tally.waited) =
                    (tally.slowest.max(start.elapsed()), tally.waited + start.elapsed());
                progress((tally.passed + tally.skipped) as f64 / number as f64);
            }
            Ok(None)
        })
    }
}
