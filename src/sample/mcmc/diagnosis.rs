//! The comparison of chains from different starts.

use std::fmt;

use super::shape::Weighed;

/// Chains agree while no statistic's R-hat is above this.
const MOST_R_HAT: f64 = 1.2;

/// Added to each variance, so that a statistic that hardly ever changes cannot raise an alarm.
const LEAST_VARIANCE: f64 = 0.02;

/// How well Markov chains from very different starts agree. Its `Display` is a table.
#[derive(Clone, Debug, PartialEq)]
pub struct Diagnosis {
    pub(super) sweeps: u32,
    pub(super) starts: Vec<&'static str>,
    /// For each chain.
    pub(super) records: Vec<Record>,
}

/// The mean and variance of one chain's log weight, each level's nodes, and each frontier's width.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Record {
    seen: f64,
    means: Vec<f64>,
    squares: Vec<f64>,
}

impl Record {
    pub fn new(vars: usize) -> Self {
        Self { seen: 0.0, means: vec![0.0; 1 + 2 * vars], squares: vec![0.0; 1 + 2 * vars] }
    }

    /// Welford's update.
    pub fn add(&mut self, state: &Weighed) {
        let counts = state.shape.nodes.iter().chain(&state.shape.widths).map(|&count| count as f64);
        self.seen += 1.0;
        for (value, (mean, squares)) in
            [state.log_weight()].into_iter().chain(counts).zip(self.means.iter_mut().zip(&mut self.squares))
        {
            let before = value - *mean;
            *mean += before / self.seen;
            *squares += before * (value - *mean);
        }
    }
}

impl Diagnosis {
    /// Whether the chains agree on the log weight, on every level's nodes and on every frontier.
    pub fn agree(&self) -> bool {
        self.worst().1 <= MOST_R_HAT
    }

    /// The length of each chain.
    pub fn sweeps(&self) -> u32 {
        self.sweeps
    }

    /// The statistic with the largest R-hat, and that R-hat.
    fn worst(&self) -> (usize, f64) {
        let r_hats = (0..self.records[0].means.len()).map(|statistic| (statistic, self.r_hat(statistic)));
        r_hats.max_by(|one, other| one.1.total_cmp(&other.1)).unwrap_or((0, 1.0))
    }

    fn variance(&self, statistic: usize) -> f64 {
        self.records.iter().map(|record| record.squares[statistic] / record.seen).sum::<f64>()
            / self.records.len() as f64
    }

    /// Gelman and Rubin's ratio: the spread over all chains against the spread within one.
    fn r_hat(&self, statistic: usize) -> f64 {
        let (means, chains) =
            (self.records.iter().map(|record| record.means[statistic]), self.records.len() as f64);
        let overall = means.clone().sum::<f64>() / chains;
        let between = means.map(|mean| (mean - overall) * (mean - overall)).sum::<f64>() / (chains - 1.0);
        (1.0 + between / (self.variance(statistic) + LEAST_VARIANCE)).sqrt()
    }

    fn vars(&self) -> usize {
        self.records[0].means.len() / 2
    }

    fn name(&self, statistic: usize) -> String {
        match statistic {
            0 => "log weight".into(),
            _ if statistic <= self.vars() => format!("level {}", statistic - 1),
            _ => format!("frontier {}", statistic - 1 - self.vars()),
        }
    }

    pub(super) fn verdict(&self) -> String {
        let ((statistic, r_hat), verb) = (self.worst(), if self.agree() { "agree" } else { "disagree" });
        format!(
            "{} chains {verb} after {}: the largest R-hat is {r_hat:.3}, on {}, and at most {MOST_R_HAT} passes",
            self.records.len(),
            crate::support::error::plural(self.sweeps, "sweep"),
            self.name(statistic)
        )
    }
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:<12}", "mean of")?;
        for start in &self.starts {
            write!(f, "{start:>16}")?;
        }
        writeln!(f, "{:>12}{:>8}", "spread", "R-hat")?;
        for statistic in 0..=self.vars() {
            write!(f, "{:<12}", self.name(statistic))?;
            for record in &self.records {
                write!(f, "{:>16.2}", record.means[statistic])?;
            }
            writeln!(f, "{:>12.2}{:>8.3}", self.variance(statistic).sqrt(), self.r_hat(statistic))?;
        }
        f.write_str(&self.verdict())
    }
}
