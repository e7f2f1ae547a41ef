//! Whether a benchmark has passed: every result is right, and with `--fail-over` no later package is too slow.
//!
//! A comparison passes only if its interval lies under the ratio, and fails only if it lies over. Between those it is
//! undecided, and that is no pass either.

use super::package::Ending;
use super::results::{Results, Row, Series};
use super::statistics::{Estimate, trimmed_mean};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decision {
    Within,
    Undecided,
    Over,
}

/// A sentence for each cause. A pass has none.
#[derive(Debug, Default)]
pub struct Verdict {
    pub has_wrong_result: bool,
    pub past_ratio: Vec<String>,
    pub undecided: Vec<String>,
}

impl Results {
    /// At one size or at all, with the logarithm of the ratio. It is `None` if they have no task in common.
    pub fn compare(
        &self,
        package: usize,
        series: Series,
        size: Option<usize>,
        ratio: f64,
    ) -> Option<(Decision, Estimate)> {
        let logs = self.log_ratios(package, series, size);
        let log = (!logs.is_empty()).then(|| trimmed_mean(&logs))?;
        let decision = match ratio.ln() {
            allowed if log.least() > allowed => Decision::Over,
            allowed if log.most() <= allowed => Decision::Within,
            _ => Decision::Undecided,
        };
        Some((decision, log))
    }

    pub fn verdict(&self, fail_over: Option<f64>) -> Verdict {
        let has_wrong_result = self.dropouts.iter().any(|dropout| matches!(dropout.ending, Ending::Wrong(_)));
        let mut verdict = Verdict { has_wrong_result, ..Verdict::default() };
        for failure in &self.unconfirmed {
            let (name, series, size) = (&self.names[failure.package], failure.series, failure.size);
            let what = match failure.ending {
                Ending::Wrong(_) => "gave another answer than the reference",
                Ending::Crash(_) if fail_over.is_some() && failure.package > 0 => "crashed",
                _ => continue,
            };
            verdict.undecided.push(format!("{name} once {what}, in {series} at size {size}."));
        }
        for (package, name) in self.names.iter().enumerate() {
            let must_be_timed = fail_over.is_some() || self.rows().next().is_none();
            if must_be_timed && !self.rows().any(|row| row.package == package) {
                let cause = match self.dropouts.iter().find(|dropout| dropout.package == package) {
                    Some(dropout) => dropout.ending.to_string(),
                    None => "no case was within its limits.".into(),
                };
                verdict.undecided.push(format!("nothing was timed for {name}: {cause}"));
            }
        }
        if let Some(ratio) = fail_over {
            self.judge_against_first(ratio, &mut verdict);
        }
        verdict
    }

    fn judge_against_first(&self, ratio: f64, verdict: &mut Verdict) {
        let lacks_baseline = |series: &Series| self.rows_of(0, *series).next().is_none();
        let of_first =
            self.dropouts.iter().filter(|dropout| dropout.package == 0).map(|dropout| dropout.series);
        for series in of_first.chain(self.ended.keys().copied()).filter(lacks_baseline) {
            verdict
                .undecided
                .push(format!("{} has no time for {series}, so nothing can be compared.", self.names[0]));
        }
        for package in 1..self.names.len() {
            for series in self.all_series() {
                self.judge_times(package, series, ratio, verdict);
                let mut left_out = self.rows_of(0, series).filter(|row| self.beside(row, package).is_none());
                if let Some(row) = left_out.next().filter(|_| series.op.is_some()) {
                    self.judge_absence(package, row, ratio, verdict);
                }
            }
        }
    }

    fn judge_times(&self, package: usize, series: Series, ratio: f64, verdict: &mut Verdict) {
        let (name, first) = (&self.names[package], &self.names[0]);
        let sentence = |log: Estimate, size: Option<usize>| {
            let place = size.map_or(String::new(), |size| format!(" at size {size}"));
            format!("{name} takes {} times as long as {first} for {series}{place}.", log.shown(f64::exp))
        };
        if let Some((Decision::Over, log)) = self.compare(package, series, None, ratio) {
            verdict.past_ratio.push(sentence(log, None));
        }
        for size in self.sizes_of(package, series).into_iter().map(Some) {
            match self.compare(package, series, size, ratio) {
                Some((Decision::Over, log)) => verdict.past_ratio.push(sentence(log, size)),
                Some((Decision::Undecided, log)) => verdict.undecided.push(sentence(log, size)),
                None if self
                    .rows_of(package, series)
                    .any(|row| Some(row.size) == size && self.beside(row, 0).is_some()) =>
                {
                    verdict.undecided.push(format!(
                        "the machine was too busy to compare {name} with {first} for {series}."
                    ));
                }
                _ => {}
            }
        }
    }

    /// The first package has the row, and this one has not.
    fn judge_absence(
        &self,
        package: usize,
        &Row { series, size, .. }: &Row,
        ratio: f64,
        verdict: &mut Verdict,
    ) {
        let (name, first) = (&self.names[package], &self.names[0]);
        let Some(dropout) = self.dropout(package, series) else {
            return verdict
                .past_ratio
                .push(format!("{name} does not take {series} at size {size}, and {first} does."));
        };
        let is_slower = match dropout.ending {
            Ending::Wrong(_) => return,
            Ending::Crash(_) | Ending::Skipped(_) => true,
            Ending::Timeout(timeout) => {
                dropout.baseline.is_some_and(|took| timeout.div_duration_f64(took) > ratio)
            }
            Ending::NotSent(_) | Ending::Reordered => false,
        };
        let sentences = if is_slower { &mut verdict.past_ratio } else { &mut verdict.undecided };
        sentences.push(format!("{name} did not end {series} at size {size}, and {first} did."));
    }
}
