//! What the rows of a benchmark come to.

use std::collections::BTreeSet;
use std::fmt::{self, Display};

use bddsmith::unstable::plural;

use super::ladder::Family;
use super::package::Ending;
use super::results::{Results, Row, Series};
use super::statistics::{Estimate, log_of, mean, slope};
use crate::harness::protocol::op::Op;

/// The time of a step of the reference may grow with the size to this power before it is pointed out. Caches alone
/// make it ten times as long over four powers of ten, which is a power of 0.25.
const MOST_EXCESS: f64 = 0.35;

/// It must also have grown so many times in all, so that noise over a narrow range is not taken for growth.
const LEAST_GROWTH: f64 = 4.0;

/// How one package did in one series.
struct Growth {
    largest: usize,
    /// At the largest size: for a case, for a step of the reference, and the driver's peak.
    seconds: f64,
    nanoseconds: Option<f64>,
    peak_bytes: Option<u64>,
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
            series.family != Family::Parities || (0..self.names.len()).any(outgrows)
        };
        self.all_series().into_iter().filter(shows).collect()
    }

    fn growth(&self, package: usize, series: Series) -> Option<Growth> {
        let rows = self.rows_of(package, series).filter(|row| !row.is_held_up);
        let (least, largest) =
            (rows.clone().map(|row| row.size).min()?, rows.clone().map(|row| row.size).max()?);
        let for_a_node = |row: &Row| log_of(row.seconds) - (row.work as f64).ln();
        let at = |size| {
            mean(&rows.clone().filter(|row| row.size == size).map(for_a_node).collect::<Vec<_>>()).value
        };
        let exponent = |log: &dyn Fn(&Row) -> f64| {
            let points: Vec<_> = rows.clone().map(|row| ((row.size as f64).ln(), log(row))).collect();
            slope(&points).filter(|_| series.family != Family::File)
        };
        // The reference does not sift, so it has no steps to compare with.
        let has_reference = series.family != Family::ReadOnce;
        let is_steep =
            has_reference && exponent(&for_a_node).is_some_and(|excess| excess.least() > MOST_EXCESS);
        let at_largest = || rows.clone().filter(|row| row.size == largest);
        Some(Growth {
            largest,
            seconds: mean(&at_largest().map(|row| log_of(row.seconds)).collect::<Vec<_>>()).value.exp(),
            nanoseconds: has_reference.then(|| at(largest).exp() * 1e9),
            peak_bytes: at_largest().map(|row| row.peak_bytes).max().flatten(),
            own: exponent(&|row| log_of(row.seconds)),
            reference: exponent(&|row| (row.work as f64).ln()).filter(|_| has_reference),
            outgrows_reference: is_steep && at(largest) - at(least) > LEAST_GROWTH.ln(),
        })
    }

    /// At the largest size that both have, since at small ones a driver's own code is most of its memory.
    fn memory_ratio(&self, package: usize, series: Series) -> Option<Estimate> {
        let log = |row: &Row| {
            Some((row.size, (row.peak_bytes? as f64 / self.beside(row, 0)?.peak_bytes? as f64).ln()))
        };
        let logs: Vec<_> = self.rows_of(package, series).filter_map(log).collect();
        let largest = logs.last()?.0;
        Some(mean(&logs.iter().filter(|(size, _)| *size == largest).map(|(_, log)| *log).collect::<Vec<_>>()))
    }

    fn write_table(&self, f: &mut fmt::Formatter<'_>, package: usize, shown: &[Series]) -> fmt::Result {
        let mut line = |[op, size, seconds, each, peak, own, reference, time, memory]: [&str; 9]| {
            let ratios = if package > 0 { format!("  {time:<25}{memory}") } else { String::new() };
            writeln!(
                f,
                "  {op:<22}{size:>8}{seconds:>10}{each:>12}{peak:>10}  {own:<23}{reference:>9}{ratios}"
            )
        };
        line([
            "op",
            "largest",
            "seconds",
            "ns/ref.step",
            "peak MiB",
            "exponent",
            "of ref.",
            "time over the first's",
            "memory over the first's",
        ])?;
        for &series in shown {
            let Some(growth) = self.growth(package, series) else { continue };
            let logs = Some(self.log_ratios(package, series, None)).filter(|logs| !logs.is_empty());
            let cells = [
                Some(series.to_string()),
                Some(growth.largest.to_string()),
                Some(format!("{:.2e}", growth.seconds)),
                growth.nanoseconds.map(|nanoseconds| format!("{nanoseconds:.1}")),
                growth.peak_bytes.map(|bytes| format!("{:.1}", bytes as f64 / f64::from(1 << 20))),
                growth.own.map(|own| own.shown(|value| value)),
                growth.reference.map(|reference| format!("{:.2}", reference.value)),
                logs.map(|logs| mean(&logs).shown(f64::exp)),
                self.memory_ratio(package, series).map(|ratio| ratio.shown(f64::exp)),
            ];
            line(cells.each_ref().map(|cell| cell.as_deref().unwrap_or("-")))?;
        }
        self.write_sifting(f, package)
    }

    /// The best order of a read-once function has one node for each variable.
    fn write_sifting(&self, f: &mut fmt::Formatter<'_>, package: usize) -> fmt::Result {
        let series = Series { family: Family::ReadOnce, op: Some(Op::Sift) };
        for size in self.sizes_of(package, series) {
            let rows = || self.rows_of(package, series).filter(|row| row.size == size);
            let over_best =
                rows().filter_map(|row| Some((row.result_size? as f64 / f64::from(row.vars)).ln()));
            let [over_best, seconds] =
                [over_best.collect::<Vec<_>>(), rows().map(|row| log_of(row.seconds)).collect()]
                    .map(|logs| mean(&logs));
            let (seconds, over_best) = (seconds.value.exp(), over_best.shown(f64::exp));
            writeln!(
                f,
                "  From {size} nodes, sift takes {seconds:.2e} s and ends at {over_best} times the best size."
            )?;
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
        for (package, name) in self.names.iter().enumerate() {
            let held_up = self.rows().filter(|row| row.package == package && row.is_held_up).count();
            if held_up > 0 {
                let steps = plural(held_up, "step");
                write!(
                    f,
                    "\nWarning: the machine is busy. In {name}, {steps} waited for a processor at each try. No ratio or exponent counts those."
                )?;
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
        for (package, name) in self.names.iter().enumerate() {
            writeln!(f, "{name}")?;
            self.write_table(f, package, &shown)?;
        }
        f.write_str(
            "Seconds, memory and ns/ref.step, the time for one step of the reference, are at the largest size. The time grows as\n\
             the size to the exponent, and the reference's steps as the size to the next column. Intervals are those of 95%.",
        )?;
        self.write_remarks(f, &shown)
    }
}
