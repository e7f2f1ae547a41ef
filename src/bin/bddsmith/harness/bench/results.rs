//! What a benchmark has found so far.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::time::Duration;

use super::ladder::Family;
use super::package::Ending;
use super::statistics::log_of;
use crate::harness::protocol::op::Op;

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
    /// By package, series, size and pair.
    rows: BTreeMap<(usize, Series, usize, u64), Row>,
    /// Those that came again in a new driver. The package is left out of that series from there on.
    pub dropouts: Vec<Failure>,
    /// Those that did not come again.
    pub unconfirmed: Vec<Failure>,
    /// The series that end before a size for all packages, with the reason.
    pub ended: BTreeMap<Series, (usize, &'static str)>,
}

impl Results {
    pub fn new(names: Vec<String>) -> Self {
        Self { names, ..Self::default() }
    }

    /// Says whether it is the first row for its place.
    pub fn add(&mut self, row: Row) -> bool {
        let before = self.rows.len();
        self.rows.entry((row.package, row.series, row.size, row.pair)).or_insert(row);
        self.rows.len() > before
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
        rows.filter_map(|row| Some(log_of(row.seconds) - log_of(self.beside(row, 0)?.seconds))).collect()
    }

    /// What keeps a package out of a series.
    pub fn dropout(&self, package: usize, series: Series) -> Option<&Failure> {
        let keeps_out = |failure: &&Failure| [series, series.loading()].contains(&failure.series);
        self.dropouts.iter().filter(|failure| failure.package == package).find(keeps_out)
    }
}
