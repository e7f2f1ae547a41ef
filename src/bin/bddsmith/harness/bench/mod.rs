//! Times packages' operations on operands of growing size.
//!
//! A rung is one size of one family of operands. For each rung, pair and operation there is a task: a case of one step
//! on fresh operands, so that no cache can know its result. Every package gets it in turn, while nothing else runs.

mod ladder;
mod operands;
mod package;
pub mod plot;
mod results;
mod statistics;
pub mod stored;
mod summary;
mod task;
#[cfg(test)]
mod tests;
mod verdict;

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::time::Duration;

use ladder::Family;
pub use ladder::{Ladder, Likeness, Rung};
use operands::Supply;
pub use package::Package;
use package::{Ending, Outcome};
use results::{Failure, Series};
pub use results::{Results, Row};
use task::Task;
pub use task::timed_ops;
use verdict::Decision;

use super::error::Result;
use super::host::{self, Stopwatch};
use super::protocol::op::Op;

/// The first calls of a driver load code and compile it, so the first rung is run once more, unless it is larger.
const LARGEST_WARM_UP: usize = 10_000;

/// No pair that counts has this number.
const WARM_UP_PAIR: u64 = u32::MAX as u64 + 1;

/// A step on parities is done in microseconds, or doubles with each variable. Past this it has shown which.
const LONGEST_ON_PARITIES: f64 = 0.1;

/// A comparison starts with at least so many pairs. While it is undecided it gets more, up to the second number, or
/// up to so many nodes in all. With those, equal drivers on a busy machine were decided at a ratio of 1.2.
const LEAST_PAIRS_TO_COMPARE: u64 = 3;
const MOST_PAIRS_TO_COMPARE: u64 = 400;
const MOST_NODES_TO_COMPARE: u64 = 10_000_000;

pub struct Settings {
    pub seed: u64,
    /// For all. A task that would pass it is left out.
    pub budget: Option<Duration>,
    pub fail_over: Option<f64>,
}

/// What gets the parts of a benchmark as they come.
pub trait Listener {
    /// With the name of its package.
    fn row(&mut self, name: &str, row: &Row);

    /// The line of a case, for a file of [`stored`] ones. It is made only if that is called.
    fn case(&mut self, line: &dyn Fn() -> Result<String>);
}

pub struct Bench<'a> {
    packages: Vec<Package>,
    settings: Settings,
    results: Results,
    supply: Supply,
    listener: &'a mut dyn Listener,
    watch: Stopwatch,
    /// The size of each series' last task, and how long it took with all around it.
    costs: BTreeMap<Series, (usize, Duration)>,
    /// The nodes of an operand, summed over the tasks that are done and over all.
    done: f64,
    planned: f64,
}

impl<'a> Bench<'a> {
    pub fn new(packages: Vec<Package>, settings: Settings, listener: &'a mut dyn Listener) -> Self {
        let (results, supply) =
            (Results::new(&packages), Supply::new(packages[0].abilities().kind, settings.seed));
        let (watch, costs) = (Stopwatch::start(), BTreeMap::new());
        Self { packages, settings, results, supply, listener, watch, costs, done: 0.0, planned: 0.0 }
    }

    /// The results stand even if an error ends the run early. Ctrl-C ends it too, and is no error.
    pub fn run(mut self, rungs: &[Rung], ops: &[Op]) -> (Results, Result<()>) {
        let nodes = |rung: &Rung| {
            rung.size as f64
                * self.first_pairs(rung) as f64
                * ops.iter().filter(|&&op| rung.has_op(op)).count() as f64
        };
        self.planned = rungs.iter().map(nodes).sum();
        let outcome = self.warm_up(&rungs[0], ops).and_then(|()| {
            rungs.iter().try_for_each(|rung| {
                self.time_pairs(rung, ops, 0..self.first_pairs(rung))?;
                self.settings.fail_over.map_or(Ok(()), |ratio| self.decide(rung, &rungs[0], ops, ratio))
            })
        });
        (self.results, if host::is_interrupted() { Ok(()) } else { outcome })
    }

    fn first_pairs(&self, rung: &Rung) -> u64 {
        rung.pairs.max(if self.settings.fail_over.is_some() { LEAST_PAIRS_TO_COMPARE } else { 1 })
    }

    fn warm_up(&mut self, rung: &Rung, ops: &[Op]) -> Result<()> {
        let mut ops = ops.iter().filter(|_| rung.size <= LARGEST_WARM_UP);
        ops.try_for_each(|&op| self.time(rung, op, WARM_UP_PAIR).map(drop))
    }

    fn time_pairs(&mut self, rung: &Rung, ops: &[Op], pairs: Range<u64>) -> Result<()> {
        for (pair, &op) in pairs.flat_map(|pair| ops.iter().map(move |op| (pair, op))) {
            for row in self.time(rung, op, pair)? {
                // Of the loads of one pair, only the first is a row.
                let times_loads = matches!(rung.family, Family::Samples | Family::File);
                if (row.series.op.is_some() || times_loads) && self.results.add(row) {
                    self.listener.row(&self.results.names[row.package], &row);
                }
            }
            self.done +=
                if pair < self.first_pairs(rung) && rung.has_op(op) { rung.size as f64 } else { 0.0 };
            let spent =
                self.settings.budget.map_or(0.0, |budget| self.watch.elapsed().div_duration_f64(budget));
            host::progress(spent.max(self.done / self.planned));
        }
        Ok(())
    }

    /// Times more pairs until each comparison at this size is decided. Each round has new drivers, since one process
    /// can be slower than its twin throughout. A package is too slow only once a second driver of it has been.
    fn decide(&mut self, rung: &Rung, smallest: &Rung, ops: &[Op], ratio: f64) -> Result<()> {
        let first = self.first_pairs(rung);
        let most = (MOST_NODES_TO_COMPARE / rung.size as u64).min(MOST_PAIRS_TO_COMPARE).max(2 * first);
        let mut pairs = first;
        while pairs < most {
            let is_open = |op: Option<Op>| {
                (1..self.packages.len()).any(|package| {
                    let series = Series { family: rung.family, op };
                    let decision =
                        self.results.compare(package, series, Some(rung.size), ratio).map(|found| found.0);
                    decision == Some(Decision::Undecided)
                        || decision == Some(Decision::Over) && pairs == first
                })
            };
            let can_compare =
                |op: &Op| rung.has_op(*op) && matches!(self.takers(rung, *op, 0)[..], [0, _, ..]);
            let mut open: Vec<_> =
                ops.iter().copied().filter(can_compare).filter(|&op| is_open(Some(op))).collect();
            if open.is_empty() && is_open(None) {
                open.extend(ops.iter().copied().find(can_compare));
            }
            if open.is_empty() {
                break;
            }
            self.packages.iter_mut().for_each(Package::restart);
            self.warm_up(smallest, &open)?;
            let end = most.min(pairs + first.max(pairs / 2));
            self.time_pairs(rung, &open, pairs..end)?;
            pairs = end;
        }
        Ok(())
    }

    /// The packages that are to get a task, in their turn. The first place goes round, since it finds colder caches.
    fn takers(&self, rung: &Rung, op: Op, turn: u64) -> Vec<usize> {
        let (series, all) = (Series { family: rung.family, op: Some(op) }, 0..self.packages.len());
        let has_shown_enough = |package: usize| {
            let is_long = |row: &Row| row.size < rung.size && row.seconds > LONGEST_ON_PARITIES;
            rung.family == Family::Parities && self.results.rows_of(package, series).any(is_long)
        };
        // Packages that are compared must end together.
        let is_over = self.settings.fail_over.is_some() && all.clone().any(has_shown_enough)
            || self.results.ended.get(&series).is_some_and(|&(size, _)| size <= rung.size);
        let takes = |&package: &usize| {
            let abilities = self.packages[package].abilities();
            abilities.allow(op, rung.vars_for(op), rung.size)
                && abilities.limit.size >= rung.size
                && self.results.dropout(package, series).is_none()
                && !has_shown_enough(package)
        };
        let mut takers: Vec<_> = all.filter(|_| !is_over).filter(takes).collect();
        let first = turn as usize % takers.len().max(1);
        takers.rotate_left(first);
        takers
    }

    /// A comparison needs all its pairs, so it is begun only if there is time for them, and then ended.
    fn has_time_for(&self, series: Series, rung: &Rung, pair: u64) -> bool {
        let tasks = match (self.settings.fail_over, pair) {
            (None, _) => 1,
            (_, 0) => self.first_pairs(rung),
            _ => return true,
        };
        let nodes = rung.size as f64 * tasks as f64;
        let likely = self.costs.get(&series).map(|&(last, took)| took.mul_f64(nodes / last as f64));
        let is_short = |budget| self.watch.elapsed() + likely.unwrap_or_default() > budget;
        series.family == Family::Parities || !self.settings.budget.is_some_and(is_short)
    }

    /// The rows of one task: for each package its load, and then its step.
    fn time(&mut self, rung: &Rung, op: Op, pair: u64) -> Result<Vec<Row>> {
        host::unless_interrupted()?;
        let (series, watch) = (Series { family: rung.family, op: Some(op) }, Stopwatch::start());
        if !rung.has_task(op, pair) {
            return Ok(Vec::new());
        }
        let earlier_sizes = self.results.sizes_of(0, series).range(..rung.size).count();
        let takers = self.takers(rung, op, pair + earlier_sizes as u64);
        if takers.is_empty() {
            return Ok(Vec::new());
        }
        if !self.has_time_for(series, rung, pair) {
            self.results.ended.insert(series, (rung.size, "the time was up; --size and --ops ask for more"));
            return Ok(Vec::new());
        }
        let made = self.supply.operands_and_step(rung, op, pair);
        let rows = match made.and_then(|(operands, step)| Task::new(operands, step, rung.size)) {
            Ok(task) => {
                if pair != WARM_UP_PAIR {
                    self.listener.case(&|| stored::line(rung, pair, &task.case()?));
                }
                let blank = Row {
                    package: 0,
                    series,
                    vars: task.vars,
                    size: rung.size,
                    pair,
                    result_size: None,
                    seconds: 0.0,
                    processor_seconds: None,
                    peak_bytes: None,
                    is_held_up: false,
                    work: task.work,
                };
                self.ask_in_turn(&task, &takers, blank)?
            }
            Err(error) if error.is_past_budget => {
                let reason = "the reference would need too many steps to check the result";
                self.results.ended.insert(series, (rung.size, reason));
                Vec::new()
            }
            Err(error) => return Err(error),
        };
        self.costs.insert(series, (rung.size, watch.elapsed()));
        Ok(rows)
    }

    /// `blank` is the row of the step, without a package and its figures.
    fn ask_in_turn(&mut self, task: &Task, takers: &[usize], blank: Row) -> Result<Vec<Row>> {
        let mut requests = HashMap::new();
        for kind in takers.iter().map(|&package| self.packages[package].abilities().kind) {
            requests.entry(kind).or_insert_with(|| task.request(kind));
        }
        let (mut rows, mut baseline, known) = (Vec::new(), None, self.results.dropouts.len());
        for &package in takers {
            let failure =
                |ending, series| Failure { package, series, size: blank.size, ending, baseline: None };
            let request = match &requests[&self.packages[package].abilities().kind] {
                Ok(request) => request,
                Err(cause) => {
                    self.drop_out(failure(Ending::NotSent(cause.to_string()), blank.series));
                    continue;
                }
            };
            match self.packages[package].time(task, request)? {
                Outcome::Timed(timing, once) => {
                    let (series, loaded) = (blank.series.loading(), request.loaded);
                    let blank = Row {
                        package,
                        peak_bytes: timing.usage.peak_bytes,
                        is_held_up: timing.is_held_up(),
                        ..blank
                    };
                    let of_load = Row { series, result_size: Some(loaded), work: loaded.max(1), ..blank };
                    rows.push(Row {
                        seconds: timing.load,
                        processor_seconds: timing.processor[0],
                        ..of_load
                    });
                    let of_step = Row { result_size: timing.result_size, ..blank };
                    rows.push(Row {
                        seconds: timing.step,
                        processor_seconds: timing.processor[1],
                        ..of_step
                    });
                    baseline = baseline.or((package == 0).then_some(timing.exchange));
                    self.results.unconfirmed.extend(once.map(|ending| failure(ending, blank.series)));
                }
                Outcome::Failed { ending, is_in_loading } => {
                    self.drop_out(failure(
                        ending,
                        if is_in_loading { blank.series.loading() } else { blank.series },
                    ));
                }
            }
        }
        self.results.dropouts[known..].iter_mut().for_each(|dropout| dropout.baseline = baseline);
        rows.sort_by_key(|row| row.package);
        Ok(rows)
    }

    fn drop_out(&mut self, failure: Failure) {
        let Failure { package, series, size, ending, .. } = &failure;
        host::note(format_args!("{}, {series} at size {size}: {ending}", self.results.names[*package]));
        self.results.dropouts.push(failure);
    }
}
