//! Times packages' operations on operands of growing size.
//!
//! A rung is one size of one family of operands. For each rung, pair and operation there is a task: a case of one step
//! on fresh operands, so that no cache can know its result. Every package gets it in turn, while nothing else runs.

mod ladder;
mod package;
pub mod plot;
mod statistics;
mod summary;
mod task;

use std::collections::BTreeMap;
use std::fmt;
use std::time::Duration;

pub use ladder::{Family, Ladder, Rung};
pub use package::Package;
use package::{Ending, Request};
pub use task::timed_ops;
use task::{Task, Tasks};

use super::error::Result;
use super::protocol::op::Op;
use crate::harness::host::{self, Stopwatch};

/// The first calls of a driver load code and compile it, so the first rung is run once more, unless it is larger.
const LARGEST_WARM_UP: usize = 10_000;

/// A step on parities is done in microseconds, or doubles with each variable. Past this it has shown which.
const LONGEST_ON_PARITIES: f64 = 0.1;

/// One line of the plot.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Series {
    pub family: Family,
    /// It is `None` for loading.
    pub op: Option<Op>,
}

impl fmt::Display for Series {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let family = if self.family == Family::Parities { "/parity" } else { "" };
        f.pad(&format!("{}{family}", self.op.map_or("load", Op::name)))
    }
}

#[derive(Clone, Copy)]
pub struct Row {
    /// Its place among the packages.
    pub package: usize,
    pub series: Series,
    pub vars: u32,
    pub size: usize,
    pub pair: u64,
    pub result_size: Option<usize>,
    pub seconds: f64,
    /// The steps of the reference, or the nodes that were loaded.
    pub work: usize,
}

/// A package that is left out of a series from some size on, though it could take the operation.
pub struct Dropout {
    pub package: usize,
    pub series: Series,
    pub size: usize,
    pub ending: Ending,
    /// How long the first package took over the whole of that case, if it got through.
    pub baseline: Option<Duration>,
}

pub struct Bench {
    pub packages: Vec<Package>,
    pub rows: Vec<Row>,
    pub dropouts: Vec<Dropout>,
    /// The series that end before a size for all packages, with the reason.
    pub ended: BTreeMap<Series, (usize, &'static str)>,
    /// For all. A task that would pass it is left out.
    budget: Option<Duration>,
    started: Stopwatch,
    /// The size of each series' last task, and how long it took with all around it.
    costs: BTreeMap<Series, (usize, Duration)>,
}

impl Bench {
    pub fn new(packages: Vec<Package>, budget: Option<Duration>) -> Self {
        let (rows, dropouts, ended, costs) = Default::default();
        Self { packages, rows, dropouts, ended, budget, started: Stopwatch::start(), costs }
    }

    /// `write` gets each row as it comes, with its package's name. Ctrl-C ends the run early, and is no error.
    pub fn run(
        &mut self,
        rungs: &[Rung],
        ops: &[Op],
        seed: u64,
        mut write: impl FnMut(&str, &Row) -> Result<()>,
    ) -> Result<()> {
        let mut tasks = Tasks::new(self.packages[0].abilities().kind, seed);
        let warm_up = rungs.first().filter(|rung| rung.size <= LARGEST_WARM_UP).map(|rung| (rung, None));
        let pairs = rungs.iter().flat_map(|rung| (0..rung.pairs).map(move |pair| (rung, Some(pair))));
        let (all, mut done) =
            (rungs.iter().map(|rung| rung.size as f64 * rung.pairs as f64).sum::<f64>(), 0.0);
        let outcome = warm_up.into_iter().chain(pairs).try_for_each(|(rung, pair)| {
            let mut has_loaded = vec![rung.family == Family::Parities; self.packages.len()];
            for &op in ops {
                host::unless_interrupted()?;
                let rows = self.time(&mut tasks, rung, op, pair.unwrap_or(rung.pairs))?;
                for row in rows.into_iter().filter(|_| pair.is_some()) {
                    // Of the loads of one pair, only the first is a row.
                    if row.series.op.is_some() || !std::mem::replace(&mut has_loaded[row.package], true) {
                        write(&self.packages[row.package].name, &row)?;
                        self.rows.push(row);
                    }
                }
                done += pair.map_or(0.0, |_| rung.size as f64 / ops.len() as f64);
                let spent = self.budget.map_or(0.0, |budget| self.started.elapsed().div_duration_f64(budget));
                host::progress(spent.max(done / all).min(1.0));
            }
            Ok(())
        });
        if host::is_interrupted() { Ok(()) } else { outcome }
    }

    /// The packages that are to get a task, in their turn. The first place goes round, since it finds colder caches.
    fn takers(&self, series: Series, op: Op, rung: &Rung) -> Vec<usize> {
        let has_shown_enough =
            |row: &Row| series.family == Family::Parities && row.seconds > LONGEST_ON_PARITIES;
        let takes = |&package: &usize| {
            let abilities = self.packages[package].abilities();
            abilities.allow(op, rung.vars_for(op), rung.size)
                && abilities.limit.size >= rung.size
                && !self.dropouts.iter().any(|dropout| (dropout.package, dropout.series) == (package, series))
                && !self
                    .rows
                    .iter()
                    .any(|row| (row.package, row.series) == (package, series) && has_shown_enough(row))
        };
        let mut takers: Vec<_> = (0..self.packages.len()).filter(takes).collect();
        // Each series has its own count, or with an even number of operations one package would always be first.
        let count = takers.len().max(1);
        let first = self.rows.iter().filter(|row| row.series == series).count() / count % count;
        takers.rotate_left(first);
        takers
    }

    fn has_time_for(&self, series: Series, size: usize) -> bool {
        let likely = self.costs.get(&series).map(|&(last, took)| took.mul_f64(size as f64 / last as f64));
        let is_short = |budget| self.started.elapsed() + likely.unwrap_or_default() > budget;
        series.family == Family::Parities || !self.budget.is_some_and(is_short)
    }

    /// The rows of one task: for each package its load, and then its step.
    fn time(&mut self, tasks: &mut Tasks, rung: &Rung, op: Op, pair: u64) -> Result<Vec<Row>> {
        let (series, start) = (Series { family: rung.family, op: Some(op) }, Stopwatch::start());
        let takers = self.takers(series, op, rung);
        if takers.is_empty() || self.ended.contains_key(&series) {
            return Ok(Vec::new());
        }
        if !self.has_time_for(series, rung.size) {
            self.ended.insert(series, (rung.size, "the time was up; --size and --ops ask for more"));
            return Ok(Vec::new());
        }
        let rows = match tasks.make(rung, op, pair) {
            Ok(task) => self.ask_in_turn(&task, &takers, Row::of(series, rung, &task, pair))?,
            Err(error) if error.is_past_budget => {
                self.ended.insert(
                    series,
                    (rung.size, "the reference would need too many steps to check the result"),
                );
                Vec::new()
            }
            Err(error) => return Err(error),
        };
        self.costs.insert(series, (rung.size, start.elapsed()));
        Ok(rows)
    }

    fn ask_in_turn(&mut self, task: &Task, takers: &[usize], blank: Row) -> Result<Vec<Row>> {
        let mut requests: Vec<Request> = Vec::new();
        for kind in takers.iter().map(|&package| self.packages[package].abilities().kind) {
            if !requests.iter().any(|request| request.kind == kind) {
                requests.push(task.request(kind));
            }
        }
        let (mut rows, mut baseline, known) = (Vec::new(), None, self.dropouts.len());
        for &package in takers {
            let (kind, start) = (self.packages[package].abilities().kind, Stopwatch::start());
            let Some(request) = requests.iter().find(|request| request.kind == kind) else { continue };
            match self.packages[package].time(request)? {
                Ok([load, seconds]) => {
                    let (series, work) = (Series { op: None, ..blank.series }, request.loaded);
                    rows.push(Row {
                        package,
                        series,
                        result_size: Some(work),
                        seconds: load,
                        work: work.max(1),
                        ..blank
                    });
                    rows.push(Row { package, result_size: request.result_size, seconds, ..blank });
                    baseline = baseline.or((package == 0).then(|| start.elapsed()));
                }
                Err(ending) => {
                    let Row { series, size, .. } = blank;
                    host::note(format_args!(
                        "{}, {series} at size {size}: {ending}",
                        self.packages[package].name
                    ));
                    self.dropouts.push(Dropout { package, series, size, ending, baseline: None });
                }
            }
        }
        self.dropouts[known..].iter_mut().for_each(|dropout| dropout.baseline = baseline);
        rows.sort_by_key(|row| row.package);
        Ok(rows)
    }
}

impl Row {
    /// Without a package and its figures.
    fn of(series: Series, rung: &Rung, task: &Task, pair: u64) -> Self {
        Self {
            package: 0,
            series,
            vars: task.vars,
            size: rung.size,
            pair,
            result_size: None,
            seconds: 0.0,
            work: task.work,
        }
    }
}
