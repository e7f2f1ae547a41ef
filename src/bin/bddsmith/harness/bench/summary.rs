//! What the rows of a benchmark come to.

use std::collections::BTreeSet;
use std::fmt::{self, Display};

use super::ladder::Family;
use super::package::Ending;
use super::results::{Results, Row, Series};
use super::statistics::{Estimate, log_of, mean, slope};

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

impl Results {
    /// Those of parities only where they show something.
    pub(super) fn shown_series(&self) -> Vec<Series> {
        let shows = |series: &Series| {
            let outgrows =
                |package| self.growth(package, *series).is_some_and(|growth| growth.outgrows_reference);
            series.family == Family::Samples || (0..self.names.len()).any(outgrows)
        };
        self.all_series().into_iter().filter(shows).collect()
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

    fn write_table(&self, f: &mut fmt::Formatter<'_>, package: usize, shown: &[Series]) -> fmt::Result {
        let against =
            if package > 0 { format!("  time over that of {}", self.names[0]) } else { String::new() };
        writeln!(f, "{}", self.names[package])?;
        writeln!(
            f,
            "  {:<22}{:>9}{:>11}  {:<23}{:>9}{against}",
            "op", "up to", "ns a node", "exponent", "reference"
        )?;
        for &series in shown {
            let Some(Growth { largest, nanoseconds, own, reference, .. }) = self.growth(package, series)
            else {
                continue;
            };
            let own = own.map_or("-".into(), |own| own.shown(|value| value));
            let reference = reference.map_or("-".into(), |reference| format!("{:.2}", reference.value));
            let logs =
                Some(self.log_ratios(package, series, None)).filter(|logs| package > 0 && !logs.is_empty());
            let ratio = logs.map_or(String::new(), |logs| format!("  {}", mean(&logs).shown(f64::exp)));
            writeln!(f, "  {series:<22}{largest:>9}{nanoseconds:>11.1}  {own:<23}{reference:>9}{ratio}")?;
        }
        Ok(())
    }

    fn write_remarks(&self, f: &mut fmt::Formatter<'_>, shown: &[Series]) -> fmt::Result {
        for (package, series) in
            (0..self.names.len()).flat_map(|package| shown.iter().map(move |&series| (package, series)))
        {
            if let Some(Growth {
                own: Some(own), reference: Some(reference), outgrows_reference: true, ..
            }) = self.growth(package, series)
            {
                let (name, own, reference) = (&self.names[package], own.value, reference.value);
                write!(
                    f,
                    "\nIn {name}, {series} grows faster than the reference's steps: as the size to the power "
                )?;
                write!(f, "{own:.1}, against {reference:.1}.")?;
            }
        }
        for dropout in &self.dropouts {
            let (name, series, size) = (&self.names[dropout.package], dropout.series, dropout.size);
            write!(f, "\nIn {name}, {series} is left out from size {size} on, since {}", dropout.ending)?;
        }
        for failure in &self.unconfirmed {
            let (name, series, size) = (&self.names[failure.package], failure.series, failure.size);
            let what = match &failure.ending {
                Ending::Wrong(cause) => {
                    format!("{cause}. It may depend on earlier cases, or the package reordered by itself.")
                }
                other => other.to_string(),
            };
            write!(f, "\nIn {name}, {series} at size {size} failed once, and not in a new driver: {what}")?;
        }
        for &(size, reason) in self.ended.values().collect::<BTreeSet<_>>() {
            let ended = self.ended.iter().filter(|(_, end)| **end == (size, reason));
            let names: Vec<_> = ended.map(|(series, _)| series.to_string()).collect();
            write!(f, "\nLeft out from size {size} on: {}. There {reason}.", names.join(", "))?;
        }
        Ok(())
    }
}

impl Display for Results {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = self.shown_series();
        (0..self.names.len()).try_for_each(|package| self.write_table(f, package, &shown))?;
        write!(
            f,
            "A node is one step of the reference, at the largest size. The time grows as the size to the "
        )?;
        write!(f, "exponent.\nIntervals are those of 95%.")?;
        self.write_remarks(f, &shown)
    }
}
