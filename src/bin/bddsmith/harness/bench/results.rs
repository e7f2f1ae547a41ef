//! What a benchmark has found so far.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::time::Duration;

use super::ladder::Family;
use super::package::{Ending, Package};
use crate::harness::protocol::abilities::Greeting;
use crate::harness::protocol::op::Op;

/// In seconds. A shorter step is a few misses of the cache, and two copies of one driver differed there by a factor of 1.8.
const LEAST_TO_COMPARE: f64 = 1e-6;

/// One line of the plot.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Series {
    pub family: Family,
    /// It is `None` for loading.
    pub op: Option<Op>,
}

impl Series {
    pub fn loading(self) -> Self {
        Self { op: None, ..self }
    }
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
    pub processor_seconds: Option<f64>,
    /// Of the driver, during the whole case.
    pub peak_bytes: Option<u64>,
    /// Whether the step waited for a processor at each try. Then its time says nothing about the package.
    pub is_held_up: bool,
    /// The steps of the reference, or the nodes that were loaded.
    pub work: usize,
}

/// A package got no time for a task.
pub struct Failure {
    pub package: usize,
    /// That of loading if the operands alone are enough for it.
    pub series: Series,
    pub size: usize,
    pub ending: Ending,
    /// How long the first package took over the whole of that case, if it got through.
    pub baseline: Option<Duration>,
}

#[derive(Default)]
pub struct Results {
    pub names: Vec<String>,
    pub greetings: Vec<Greeting>,
    /// By package, series, size and pair.
    rows: BTreeMap<(usize, Series, usize, u64), Row>,
    /// Their keys, as they came.
    order: Vec<(usize, Series, usize, u64)>,
    /// Those that came again in a new driver. The package is left out of that series from there on.
    pub dropouts: Vec<Failure>,
    /// Those that did not come again.
    pub unconfirmed: Vec<Failure>,
    /// The series that end before a size for all packages, with the reason.
    pub ended: BTreeMap<Series, (usize, &'static str)>,
}

impl Results {
    pub fn new(packages: &[Package]) -> Self {
        let (names, greetings) =
            packages.iter().map(|package| (package.name.clone(), package.greeting.clone())).unzip();
        Self { names, greetings, ..Self::default() }
    }

    /// Says whether it is the first row for its place.
    pub fn add(&mut self, row: Row) -> bool {
        let key = (row.package, row.series, row.size, row.pair);
        let is_new = !self.rows.contains_key(&key);
        if is_new {
            self.rows.insert(key, row);
            self.order.push(key);
        }
        is_new
    }

    pub fn in_order(&self) -> impl Iterator<Item = &Row> {
        self.order.iter().map(|key| &self.rows[key])
    }

    pub fn rows(&self) -> impl Iterator<Item = &Row> + Clone {
        self.rows.values()
    }

    /// By size, and then by pair.
    pub fn rows_of(&self, package: usize, series: Series) -> impl Iterator<Item = &Row> + Clone {
        self.rows.range((package, series, 0, 0)..=(package, series, usize::MAX, u64::MAX)).map(|(_, row)| row)
    }

    pub fn sizes_of(&self, package: usize, series: Series) -> BTreeSet<usize> {
        self.rows_of(package, series).map(|row| row.size).collect()
    }

    pub fn all_series(&self) -> BTreeSet<Series> {
        self.rows().map(|row| row.series).collect()
    }

    /// The row of another package for the same task.
    pub fn beside(&self, row: &Row, package: usize) -> Option<&Row> {
        self.rows.get(&(package, row.series, row.size, row.pair))
    }

    /// The logarithms of a package's times over the first one's, at one size or at all.
    pub fn log_ratios(&self, package: usize, series: Series, size: Option<usize>) -> Vec<f64> {
        let rows = self.rows_of(package, series).filter(|row| size.is_none_or(|size| row.size == size));
        let pairs = rows.filter_map(|row| Some((row, self.beside(row, 0)?)));
        let fair = pairs.filter(|(row, first)| !row.is_held_up && !first.is_held_up);
        fair.map(|(row, first)| {
            (row.seconds.max(LEAST_TO_COMPARE) / first.seconds.max(LEAST_TO_COMPARE)).ln()
        })
        .collect()
    }

    /// What keeps a package out of a series.
    pub fn dropout(&self, package: usize, series: Series) -> Option<&Failure> {
        let keeps_out = |failure: &&Failure| [series, series.loading()].contains(&failure.series);
        self.dropouts.iter().filter(|failure| failure.package == package).find(keeps_out)
    }
}
