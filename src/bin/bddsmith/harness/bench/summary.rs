//! What the rows of a benchmark come to.

use std::collections::BTreeSet;
use std::fmt::{self, Display};

use super::package::Ending;
use super::statistics::{Estimate, log_of, mean, slope};
use super::{Bench, Family, Row, Series};

/// The time of a step of the reference may grow with the size to this power before it is pointed out. Caches alone
/// make it ten times as long over four powers of ten, which is a power of 0.25.
const MOST_EXCESS: f64 = 0.35;

/// It must also have grown so many times in all, so that noise over a narrow range is not taken for growth.
const LEAST_GROWTH: f64 = 4.0;

/// How one package did in one series.
struct Growth {
    largest: usize,
    /// For a node of the work, at the largest size.
    nanoseconds: f64,
    /// The exponents of the size.
    own: Option<Estimate>,
    reference: Option<Estimate>,
    outgrows_reference: bool,
}

impl Bench {
    pub(super) fn rows_of(&self, package: usize, series: Series) -> impl Iterator<Item = &Row> + Clone {
        self.rows.iter().filter(move |row| (row.package, row.series) == (package, series))
    }

    /// Those of parities only where they show something.
    pub(super) fn shown_series(&self) -> Vec<Series> {
        let shows = |series: &Series| {
            let outgrows =
                |package| self.growth(package, *series).is_some_and(|growth| growth.outgrows_reference);
            series.family == Family::Samples || (0..self.packages.len()).any(outgrows)
        };
        self.all_series().into_iter().filter(shows).collect()
    }

    fn all_series(&self) -> BTreeSet<Series> {
        self.rows.iter().map(|row| row.series).collect()
    }

    fn growth(&self, package: usize, series: Series) -> Option<Growth> {
        let rows = self.rows_of(package, series);
        let (least, largest) =
            (rows.clone().map(|row| row.size).min()?, rows.clone().map(|row| row.size).max()?);
        let for_a_node = |row: &Row| log_of(row.seconds) - (row.work as f64).ln();
        let at = |size| {
            mean(&rows.clone().filter(|row| row.size == size).map(for_a_node).collect::<Vec<_>>()).value
        };
        let exponent = |log: &dyn Fn(&Row) -> f64| {
            slope(&rows.clone().map(|row| ((row.size as f64).ln(), log(row))).collect::<Vec<_>>())
        };
        let is_steep = exponent(&for_a_node).is_some_and(|excess| excess.least() > MOST_EXCESS);
        Some(Growth {
            largest,
            nanoseconds: at(largest).exp() * 1e9,
            own: exponent(&|row| log_of(row.seconds)),
            reference: exponent(&|row| (row.work as f64).ln()),
            outgrows_reference: is_steep && at(largest) - at(least) > LEAST_GROWTH.ln(),
        })
    }

    /// The logarithm of a package's time over the first one's, on the tasks that both did.
    fn log_ratio(&self, package: usize, series: Series) -> Option<Estimate> {
        let against_first = |row: &Row| {
            let first =
                self.rows_of(0, series).find(|first| (first.size, first.pair) == (row.size, row.pair))?;
            Some(log_of(row.seconds) - log_of(first.seconds))
        };
        let logs: Vec<_> = self.rows_of(package, series).filter_map(against_first).collect();
        (package > 0 && !logs.is_empty()).then(|| mean(&logs))
    }

    pub fn has_wrong_result(&self) -> bool {
        self.dropouts.iter().any(|dropout| matches!(dropout.ending, Ending::Wrong(_)))
    }

    /// A sentence for each series in which a later package is surely more than `ratio` times as slow as the first.
    pub fn slower_than(&self, ratio: f64) -> Vec<String> {
        let (first, mut found) = (&self.packages[0].name, Vec::new());
        for (package, later) in self.packages.iter().enumerate() {
            for series in self.all_series() {
                if let Some(log) = self.log_ratio(package, series).filter(|log| log.least() > ratio.ln()) {
                    found.push(format!(
                        "{} takes {} times as long as {first} for {series}.",
                        later.name,
                        Ratio(log)
                    ));
                }
            }
        }
        for dropout in &self.dropouts {
            let is_slower = dropout.baseline.is_some_and(|took| match dropout.ending {
                Ending::Timeout(timeout) => timeout.div_duration_f64(took) > ratio,
                Ending::Crash(_) => true,
                Ending::Wrong(_) | Ending::Skipped(_) => false,
            });
            let (name, series, size) = (&self.packages[dropout.package].name, dropout.series, dropout.size);
            found.extend(
                is_slower.then(|| format!("{name} did not end {series} at size {size}, and {first} did.")),
            );
        }
        found
    }

    fn write_table(&self, f: &mut fmt::Formatter<'_>, package: usize) -> fmt::Result {
        let against = if package > 0 {
            format!("  time over that of {}", self.packages[0].name)
        } else {
            String::new()
        };
        writeln!(f, "{}", self.packages[package].name)?;
        writeln!(
            f,
            "  {:<22}{:>9}{:>11}  {:<23}{:>9}{against}",
            "op", "up to", "ns a node", "exponent", "reference"
        )?;
        for series in self.shown_series() {
            let Some(Growth { largest, nanoseconds, own, reference, .. }) = self.growth(package, series)
            else {
                continue;
            };
            let own = own.map_or("-".into(), |own| with_interval(own, |value| value));
            let reference = reference.map_or("-".into(), |reference| format!("{:.2}", reference.value));
            let ratio =
                self.log_ratio(package, series).map_or(String::new(), |log| format!("  {}", Ratio(log)));
            writeln!(f, "  {series:<22}{largest:>9}{nanoseconds:>11.1}  {own:<23}{reference:>9}{ratio}")?;
        }
        Ok(())
    }

    fn write_remarks(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (package, series) in (0..self.packages.len())
            .flat_map(|package| self.shown_series().into_iter().map(move |series| (package, series)))
        {
            if let Some(Growth {
                own: Some(own), reference: Some(reference), outgrows_reference: true, ..
            }) = self.growth(package, series)
            {
                let (name, own, reference) = (&self.packages[package].name, own.value, reference.value);
                write!(
                    f,
                    "\nIn {name}, {series} grows faster than the reference's steps: as the size to the power "
                )?;
                write!(f, "{own:.1}, against {reference:.1}.")?;
            }
        }
        for dropout in &self.dropouts {
            let (name, series, size) = (&self.packages[dropout.package].name, dropout.series, dropout.size);
            write!(f, "\nIn {name}, {series} is left out from size {size} on, since {}", dropout.ending)?;
        }
        for &(size, reason) in self.ended.values().collect::<BTreeSet<_>>() {
            let ended = self.ended.iter().filter(|(_, end)| **end == (size, reason));
            let names: Vec<_> = ended.map(|(series, _)| series.to_string()).collect();
            write!(f, "\nLeft out from size {size} on: {}. There {reason}.", names.join(", "))?;
        }
        Ok(())
    }
}

impl Display for Bench {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (0..self.packages.len()).try_for_each(|package| self.write_table(f, package))?;
        write!(
            f,
            "A node is one step of the reference, at the largest size. The time grows as the size to the "
        )?;
        write!(f, "exponent.\nIntervals are those of 95%.")?;
        self.write_remarks(f)
    }
}

/// From its logarithm.
struct Ratio(Estimate);

impl Display for Ratio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&with_interval(self.0, f64::exp))
    }
}

/// "1.04 (0.98 to 1.10)".
fn with_interval(Estimate { value, margin }: Estimate, scale: fn(f64) -> f64) -> String {
    let [least, middle, most] = [value - margin, value, value + margin].map(scale);
    if margin.is_finite() {
        format!("{middle:.2} ({least:.2} to {most:.2})")
    } else {
        format!("{middle:.2} (no interval)")
    }
}
