//! From a fault to the smallest cases that show it in a driver that has just started.
//!
//! It keeps a change only if the cases fail in the same way and [`measure`] falls, so it ends. To add a way of
//! making a case smaller, add a pass to [`PASSES`], and see that `measure` notices what the pass changes.

mod candidates;
pub mod exclusions;
pub mod finding;
pub mod reproduce;

use std::time::Duration;

use super::protocol::case::Case;
use super::protocol::driver::Driver;
use super::reference::asking::ask;
use super::reference::verdict::{Fault, Verdict};
use crate::harness::host::{self, Stopwatch};
use candidates::{PASSES, measure, tidy};
use finding::{Finding, State};
use reproduce::{Outcome, Reproducer};

/// Shrinking stops after this long, or after two timeouts if that is more. Finding the fault again, and the last checks,
/// come on top.
const USUAL_TIME: Duration = Duration::from_secs(20);

/// Of that, what a driver that serves many tries may take. The rest is for a second go, if its state has misled.
const SHARE_OF_REUSE: f64 = 0.7;

/// Each costs up to a whole timeout.
const BISECTIONS: usize = 3;

/// `hurried` serves the tries, and `patient` has the whole timeout.
pub fn shrink(found: Finding, hurried: Reproducer, patient: Reproducer) -> Finding {
    let cases: Vec<_> = found.cases.iter().map(|solved| solved.case.clone()).collect();
    let (trail, start) = (vec![cases.clone()], Stopwatch::start());
    let mut shrinker = Shrinker {
        reproducer: hurried,
        start,
        most_time: USUAL_TIME.max(2 * patient.patience),
        reused: None,
        trail,
        best: found.clone(),
    };
    let is_settled = cases.len() == 1 && {
        let smallest = shrinker.smallest(cases.clone(), true);
        host::is_interrupted() || hurried.run_in_new_driver(&smallest, &found.fault).finding().is_some()
    };
    shrinker.reused = None;
    if !is_settled && !host::is_interrupted() {
        shrinker.trail.truncate(1);
        shrinker.smallest(cases, false);
    }
    match last_that_fails(&shrinker.trail, &found.fault, patient) {
        _ if host::is_interrupted() => Finding { state: State::Interrupted, ..shrinker.best },
        (confirmed, smaller) => Finding { smaller, ..confirmed.unwrap_or(found) },
    }
}

/// With the whole timeout, the smallest case may be answered. Then some steps of bisection follow, and it also gives
/// the variables and the time of the largest case that was answered.
fn last_that_fails(
    trail: &[Vec<Case>],
    fault: &Fault,
    reproducer: Reproducer,
) -> (Option<Finding>, Option<(u32, Duration)>) {
    let (mut failing, mut passing, mut best, mut answered) = (0, trail.len(), None, None);
    let mut next = trail.len() - 1;
    for _ in 0..=BISECTIONS {
        if next == failing {
            break;
        }
        match reproducer.run_in_new_driver(&trail[next], fault) {
            Outcome::Fails(finding) => (failing, best) = (next, Some(*finding)),
            Outcome::Passes(took) => {
                (passing, answered) = (next, trail[next].last().map(|case| (case.vars, took)))
            }
            Outcome::Other => passing = next,
        }
        next = usize::midpoint(failing, passing);
    }
    (best, answered)
}

struct Shrinker<'a> {
    reproducer: Reproducer<'a>,
    start: Stopwatch,
    most_time: Duration,
    /// Where starting anew for each try would take most of the time, one driver serves many.
    reused: Option<Driver>,
    /// Each list of cases that failed, from the first on.
    trail: Vec<Vec<Case>>,
    /// What the last of them gave.
    best: Finding,
}

impl Shrinker<'_> {
    fn has_time(&self, reuses: bool) -> bool {
        let spent = self.start.elapsed().div_duration_f64(self.most_time);
        host::progress(spent);
        spent < if reuses { SHARE_OF_REUSE } else { 1.0 } && !host::is_interrupted()
    }

    fn smallest(&mut self, mut cases: Vec<Case>, reuses: bool) -> Vec<Case> {
        loop {
            let before: Vec<_> = cases.iter().map(measure).collect();
            self.drop_earlier_cases(&mut cases);
            for (pass, place) in
                PASSES.iter().flat_map(|pass| (0..before.len()).rev().map(move |place| (pass, place)))
            {
                let mut number = 0;
                while let Some(smaller) =
                    cases.get(place).and_then(|case| pass(case, number)).filter(|_| self.has_time(reuses))
                {
                    number += 1;
                    let Some(smaller) =
                        smaller.map(tidy).filter(|smaller| measure(smaller) < measure(&cases[place]))
                    else {
                        continue;
                    };
                    let larger = std::mem::replace(&mut cases[place], smaller);
                    // After a change that is kept, the same number stands for the next one.
                    if self.fails(&cases, reuses) { number -= 1 } else { cases[place] = larger }
                }
            }
            if cases.iter().map(measure).eq(before) {
                return cases;
            }
        }
    }

    fn drop_earlier_cases(&mut self, cases: &mut Vec<Case>) {
        let mut length = cases.len() / 2;
        while length > 0 {
            for start in (0..cases.len() - 1).step_by(length).rev() {
                if !self.has_time(false) {
                    return;
                }
                let fewer = [&cases[..start], &cases[(start + length).min(cases.len() - 1)..]].concat();
                if self.fails(&fewer, false) {
                    *cases = fewer;
                }
            }
            length /= 2;
        }
    }

    fn fails(&mut self, cases: &[Case], reuses: bool) -> bool {
        let found = if reuses {
            self.in_reused(&cases[0])
        } else {
            self.reproducer.run_in_new_driver(cases, &self.best.fault).finding()
        };
        let Some(found) = found else { return false };
        // Only lateness depends on the time, and long lists would fill the memory.
        if !matches!(found.fault, Fault::Late { .. }) {
            self.trail.truncate(1);
        }
        self.trail.push(cases.to_vec());
        self.best = found;
        true
    }

    fn in_reused(&mut self, case: &Case) -> Option<Finding> {
        let solved = self.reproducer.solved(case)?;
        let mut driver = self
            .reused
            .take()
            .or_else(|| Driver::start(self.reproducer.launcher, self.reproducer.patience).ok())?;
        let verdict = ask(&mut driver, &solved, self.reproducer.patience).ok()?;
        self.reused = verdict.leaves_driver_ready().then_some(driver);
        match verdict {
            Verdict::Failed(fault) if fault.is_like(&self.best.fault) => {
                Some(Finding::new(vec![solved], fault, String::new()))
            }
            _ => None,
        }
    }
}
