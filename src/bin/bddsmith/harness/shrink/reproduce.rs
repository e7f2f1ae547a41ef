//! Sends cases to a driver that has just started, to confirm a fault and to find its step.

use std::time::Duration;

use bddsmith::{Class, Context};

use super::finding::{Finding, Location};
use crate::harness::host::Stopwatch;
use crate::harness::protocol::abilities::Abilities;
use crate::harness::protocol::case::Case;
use crate::harness::protocol::connection::Launcher;
use crate::harness::protocol::driver::Driver;
use crate::harness::protocol::op::Op;
use crate::harness::protocol::step::Step;
use crate::harness::reference::asking::{ask, ask_patiently};
use crate::harness::reference::expected::Solved;
use crate::harness::reference::solver::solve;
use crate::harness::reference::verdict::{Fault, Verdict};

/// The least that a try waits. It is far more than a sound answer to a small case takes on a busy machine.
const LEAST_PATIENCE: Duration = Duration::from_millis(200);

#[derive(Clone, Copy)]
pub struct Reproducer<'a> {
    pub launcher: &'a dyn Launcher,
    pub abilities: &'a Abilities,
    /// The time for one case.
    pub patience: Duration,
}

/// What came of some cases.
pub enum Outcome {
    /// Only the last failed, and in the way that was looked for.
    Fails(Box<Finding>),
    /// With the time of the last.
    Passes(Duration),
    Other,
}

impl Outcome {
    pub fn finding(self) -> Option<Finding> {
        if let Self::Fails(finding) = self { Some(*finding) } else { None }
    }
}

impl Reproducer<'_> {
    /// Waiting out the whole timeout for each try would leave time for very few. `usual` is the time of the slowest
    /// case that has passed.
    pub fn hurried(self, fault: &Fault, usual: Duration) -> Self {
        let short = (4 * usual).max(LEAST_PATIENCE);
        let patience = if matches!(fault, Fault::Late { .. }) {
            short.min(self.patience / 10).max(LEAST_PATIENCE)
        } else {
            10 * short
        };
        Self { patience: patience.min(self.patience), ..self }
    }

    pub fn solved(&self, case: &Case) -> Option<Solved> {
        solve(case, self.abilities.kind).ok().filter(|solved| solved.is_within(self.abilities))
    }

    pub fn run_in_new_driver(&self, cases: &[Case], wanted: &Fault) -> Outcome {
        self.run_cases(cases, wanted, ask).unwrap_or(Outcome::Other)
    }

    /// Whether a wrong answer to `equal` comes from a driver that does not even take two copies of a literal as equal.
    pub fn compares_mere_handles(&self, found: &Finding) -> bool {
        let probe = || {
            let literal = Context::new(Class::new(1)).ok()?.list(3).ok()?.next()?;
            let case =
                Case { vars: 1, operands: vec![literal; 2], steps: vec![Step::new(Op::Equal, vec![0, 1])] };
            self.run_in_new_driver(&[case], &found.fault).finding()
        };
        matches!(found.fault, Fault::Wrong { .. }) && found.op() == Some(Op::Equal) && probe().is_some()
    }

    fn run_cases(
        &self,
        cases: &[Case],
        wanted: &Fault,
        ask_last: fn(&mut Driver, &Solved, Duration) -> crate::harness::error::Result<Verdict>,
    ) -> Option<Outcome> {
        let cases = cases.iter().map(|case| self.solved(case)).collect::<Option<Vec<_>>>()?;
        let (mut driver, (last, earlier)) =
            (Driver::start(self.launcher, self.patience).ok()?, cases.split_last()?);
        for case in earlier {
            matches!(ask(&mut driver, case, self.patience).ok()?, Verdict::Passed | Verdict::Skipped(_))
                .then_some(())?;
        }
        let start = Stopwatch::start();
        match ask_last(&mut driver, last, self.patience).ok()? {
            Verdict::Failed(fault) if fault.is_like(wanted) => {
                Some(Outcome::Fails(Finding::new(cases, fault, driver.last_words()).into()))
            }
            Verdict::Passed => Some(Outcome::Passes(start.elapsed())),
            _ => None,
        }
    }

    /// `sent` are the cases that a driver got, of which the last failed. This takes more and more of the latest, until
    /// they fail again. If a crash also comes with an empty case in the place of the last, that one was not at fault.
    pub fn reproduce(&self, sent: &[Case], fault: &Fault) -> Option<Finding> {
        let mut number = 1;
        let found = loop {
            let latest = &sent[sent.len().saturating_sub(number)..];
            match self.run_in_new_driver(latest, fault).finding() {
                Some(found) => break found,
                None if latest.len() == sent.len() => return None,
                None => number *= 8,
            }
        };
        let is_suspect = matches!(fault, Fault::Crash(_)) && found.cases.len() > 1 && !found.is_in_freeing();
        let emptied = || [&sent[sent.len() - found.cases.len()..sent.len() - 1], &[Case::EMPTY]].concat();
        is_suspect.then(|| self.run_in_new_driver(&emptied(), fault).finding()).flatten().or(Some(found))
    }

    /// With the first step that it cannot do without, if the fault itself names none. A late step is timed, and the
    /// result is `None` if it is not late after all.
    pub fn with_place(&self, found: Finding) -> Option<Finding> {
        if found.place != Location::Unknown {
            return Some(found);
        }
        let up_to = |steps: usize| {
            let mut cases: Vec<_> = found.cases.iter().map(|solved| solved.case.clone()).collect();
            cases[found.blamed_place()].steps.truncate(steps);
            cases
        };
        let (mut sound, mut failing, mut before) = (0, found.blamed().case.steps.len(), Duration::ZERO);
        // The first `failing` steps fail, and fewer than `sound` do not.
        while sound < failing {
            let middle = usize::midpoint(sound, failing);
            match self.run_in_new_driver(&up_to(middle), &found.fault) {
                Outcome::Fails(_) => failing = middle,
                Outcome::Passes(took) => (sound, before) = (middle + 1, took),
                Outcome::Other => sound = middle + 1,
            }
        }
        let mut fault = found.fault.clone();
        if matches!(fault, Fault::Late { .. }) {
            fault = self.run_cases(&up_to(failing), &fault, ask_patiently)?.finding()?.fault;
        }
        if let Fault::Late { took, is_answered: true } = &mut fault {
            *took = took.saturating_sub(before);
        }
        Some(Finding {
            place: failing.checked_sub(1).map_or(Location::Operands, Location::Step),
            fault,
            ..found
        })
    }
}
