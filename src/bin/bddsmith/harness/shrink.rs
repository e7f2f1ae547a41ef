//! From a fault to the smallest cases that show it in a driver that has just started.

use std::ffi::OsString;
use std::time::{Duration, Instant};

use super::case::Case;
use super::driver::Driver;
use super::error::Result;
use super::expected::Solved;
use super::seeded::Abilities;
use super::smaller::{PASSES, measure, tidy};
use super::solver::solve;
use super::verdict::{Fault, Verdict};

/// Shrinking stops after this long. Finding the fault again, and the last checks, come on top.
const MOST_TIME: Duration = Duration::from_secs(20);

const BISECTIONS: usize = 3;

/// Cases that end in a fault, with the end of the driver's stderr.
pub struct Finding {
    pub cases: Vec<Solved>,
    pub fault: Fault,
    pub stderr: String,
}

pub struct Shrinker<'a> {
    words: &'a [OsString],
    abilities: &'a Abilities,
    /// The time for one case now.
    patience: Duration,
    progress: &'a dyn Fn(f64),
    start: Instant,
    /// Where starting anew for each try would take most of the time, one driver serves many.
    reused: Option<Driver>,
    /// Each list of cases that failed, from the first on.
    trail: Vec<Vec<Case>>,
}

impl<'a> Shrinker<'a> {
    pub fn new(
        words: &'a [OsString],
        abilities: &'a Abilities,
        timeout: Duration,
        progress: &'a dyn Fn(f64),
    ) -> Self {
        Self {
            words,
            abilities,
            patience: timeout,
            progress,
            start: Instant::now(),
            reused: None,
            trail: Vec::new(),
        }
    }

    /// `earlier` gives so many of the cases that came before, or all that there were. `usual` is the time
    /// that the slowest of those took. The result is `None` if the fault does not come again.
    pub fn shrink(
        &mut self,
        found: &Finding,
        mut earlier: impl FnMut(usize) -> Result<Vec<Case>>,
        usual: Duration,
    ) -> Result<Option<Finding>> {
        let (timeout, mut cases) = (self.patience, vec![found.cases[0].case.clone()]);
        // Waiting out the whole timeout for each try would leave time for very few.
        let hurried = timeout.min((4 * usual).max(Duration::from_millis(200)));
        self.patience = if matches!(found.fault, Fault::Hang) { hurried } else { timeout.min(10 * hurried) };
        while self.afresh(&cases, &found.fault).is_none() {
            let before = earlier(8 * cases.len())?;
            if before.len() < cases.len() {
                return Ok(None);
            }
            cases.splice(..cases.len() - 1, before);
        }
        (self.start, self.trail) = (Instant::now(), vec![cases.clone()]);
        let is_settled = cases.len() == 1 && {
            let smallest = self.smallest(cases.clone(), &found.fault, true);
            self.afresh(&smallest, &found.fault).is_some()
        };
        self.reused = None;
        if !is_settled {
            self.trail.truncate(1);
            self.smallest(cases, &found.fault, false);
        }
        self.patience = timeout;
        Ok(self.last_that_fails(&found.fault))
    }

    /// With the whole timeout, the smallest case may be only slow. Then a few steps of bisection follow.
    fn last_that_fails(&self, fault: &Fault) -> Option<Finding> {
        let (mut failing, mut passing, mut best) = (0, self.trail.len() - 1, None);
        if let Some(finding) = self.afresh(&self.trail[passing], fault) {
            return Some(finding);
        }
        for _ in 0..BISECTIONS.min(passing.saturating_sub(1)) {
            let middle = usize::midpoint(failing, passing);
            match self.afresh(&self.trail[middle], fault) {
                Some(finding) => (failing, best) = (middle, Some(finding)),
                None => passing = middle,
            }
        }
        best.or_else(|| self.afresh(&self.trail[0], fault))
    }

    fn has_time(&self, share: f64) -> bool {
        let spent = self.start.elapsed().as_secs_f64() / MOST_TIME.as_secs_f64();
        (self.progress)(spent.min(1.0));
        spent < share
    }

    fn smallest(&mut self, mut cases: Vec<Case>, fault: &Fault, reuses: bool) -> Vec<Case> {
        // Some time stays for a second go, in case the driver's state has misled the first.
        let share = if reuses { 0.7 } else { 1.0 };
        let fails = |this: &mut Self, cases: &[Case]| {
            let fails =
                if reuses { this.in_reused(&cases[0], fault) } else { this.afresh(cases, fault).is_some() };
            // Only a hang depends on the time, and long lists would fill the memory.
            if fails && !matches!(fault, Fault::Hang) {
                this.trail.truncate(1);
            }
            this.trail.extend(fails.then(|| cases.to_vec()));
            fails
        };
        loop {
            let before: Vec<_> = cases.iter().map(measure).collect();
            let mut length = cases.len() / 2;
            while length > 0 {
                for start in (0..cases.len() - 1).step_by(length).rev() {
                    let fewer = [&cases[..start], &cases[(start + length).min(cases.len() - 1)..]].concat();
                    if self.has_time(share) && fails(self, &fewer) {
                        cases = fewer;
                    }
                }
                length /= 2;
            }
            for (pass, place) in
                PASSES.iter().flat_map(|pass| (0..before.len()).rev().map(move |place| (pass, place)))
            {
                let mut number = 0;
                while let Some(smaller) =
                    cases.get(place).and_then(|case| pass(case, number)).filter(|_| self.has_time(share))
                {
                    number += 1;
                    let Some(smaller) =
                        smaller.map(tidy).filter(|smaller| measure(smaller) < measure(&cases[place]))
                    else {
                        continue;
                    };
                    let larger = std::mem::replace(&mut cases[place], smaller);
                    // After a change that is kept, the same number stands for the next one.
                    if fails(self, &cases) { number -= 1 } else { cases[place] = larger }
                }
            }
            if cases.iter().map(measure).eq(before) {
                return cases;
            }
        }
    }

    fn solved(&self, case: &Case) -> Option<Solved> {
        solve(case, self.abilities.kind).ok().filter(|solved| self.abilities.take(solved))
    }

    /// If only the last case fails, and in the same way.
    fn afresh(&self, cases: &[Case], wanted: &Fault) -> Option<Finding> {
        let cases = cases.iter().map(|case| self.solved(case)).collect::<Option<Vec<_>>>()?;
        let (mut driver, (last, earlier)) =
            (Driver::start(self.words, self.patience).ok()?, cases.split_last()?);
        for case in earlier {
            matches!(driver.ask(case, self.patience), Ok(Verdict::Passed | Verdict::Skipped(_)))
                .then_some(())?;
        }
        match driver.ask(last, self.patience) {
            Ok(Verdict::Failed(fault)) if fault.is_like(wanted) => {
                Some(Finding { cases, fault, stderr: driver.last_words() })
            }
            _ => None,
        }
    }

    fn in_reused(&mut self, case: &Case, wanted: &Fault) -> bool {
        let Some(solved) = self.solved(case) else { return false };
        let Some(mut driver) = self.reused.take().or_else(|| Driver::start(self.words, self.patience).ok())
        else {
            return false;
        };
        let verdict = driver.ask(&solved, self.patience);
        self.reused = matches!(verdict, Ok(ref verdict) if !matches!(verdict, Verdict::Failed(Fault::Crash(_) | Fault::Hang))).then_some(driver);
        matches!(verdict, Ok(Verdict::Failed(fault)) if fault.is_like(wanted))
    }
}
