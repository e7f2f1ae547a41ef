//! A whole run of `test`: cases go to a driver, and each fault is confirmed, shrunk and reported.

use std::collections::VecDeque;
use std::sync::mpsc::sync_channel;
use std::time::Duration;

use bddsmith::Diagram;

use super::cases::{Next, Source};
use super::error::{Result, error, refuse};
use super::host::{self, Host, Stopwatch};
use super::protocol::abilities::Abilities;
use super::protocol::case::Case;
use super::protocol::connection::Launcher;
use super::protocol::driver::{Driver, with_stderr};
use super::reference::asking::ask_patiently;
use super::reference::expected::Solved;
use super::reference::spawn_deep;
use super::reference::verdict::{Fault, Verdict};
use super::report::tally::Tally;
use super::shrink::exclusions::{Avoided, repeats};
use super::shrink::finding::{Finding, State};
use super::shrink::reproduce::Reproducer;
use super::shrink::shrink;

/// The latest cases are kept, up to so many nodes and steps. A fault that needs more is taken not to come again.
const MOST_KEPT: usize = 5_000_000;

/// So many cases are made while the driver works on an earlier one.
const AHEAD: usize = 64;

/// How to run.
pub struct Plan<'a> {
    pub launcher: &'a dyn Launcher,
    /// For one case.
    pub timeout: Duration,
    /// For all, after which no more are sent.
    pub time: Option<Duration>,
    pub keeps_going: bool,
}

pub struct Run<'a> {
    plan: Plan<'a>,
    pub name: String,
    pub source: Source,
    /// They narrow with each fault that the run goes on after.
    pub abilities: Abilities,
    pub tally: Tally,
    /// The index of the next case, and those of the earlier ones that did not pass.
    pub reached: u64,
    pub missed: Vec<u64>,
    started: Stopwatch,
    /// The faults that it has gone on after.
    earlier: Vec<Finding>,
}

/// The latest cases that one run of the driver got.
#[derive(Default)]
struct Sent {
    cases: VecDeque<Case>,
    weight: usize,
}

impl Sent {
    fn push(&mut self, case: Case) {
        let weight =
            |case: &Case| case.operands.iter().map(Diagram::size).sum::<usize>() + 20 * case.steps.len();
        while self.weight > MOST_KEPT {
            self.weight -= self.cases.pop_front().as_ref().map_or(0, weight);
        }
        self.weight += weight(&case);
        self.cases.push_back(case);
    }
}

impl<'a> Run<'a> {
    pub fn new(plan: Plan<'a>, name: String, source: Source, abilities: Abilities) -> Self {
        let (tally, started) = (Tally::of(abilities.ops.keys().copied()), Stopwatch::start());
        Self {
            plan,
            name,
            source,
            abilities,
            tally,
            reached: 0,
            missed: Vec::new(),
            started,
            earlier: Vec::new(),
        }
    }

    /// `report` is called with each fault once. Ctrl-C ends the run early, and is no error.
    pub fn go(&mut self, mut driver: Driver, mut report: impl FnMut(&Finding)) -> Result<()> {
        let outcome = loop {
            match self.until_fault(driver, &mut report) {
                Ok(true) if self.has_more() => match Driver::start(self.plan.launcher, self.plan.timeout) {
                    Ok(next) => driver = next,
                    Err(error) => break Err(error),
                },
                outcome => break outcome,
            }
        };
        if host::is_interrupted() { Ok(()) } else { outcome.map(drop) }
    }

    /// The part of the time that has gone by, if there is a limit.
    fn time_spent(plan: &Plan, started: Stopwatch) -> f64 {
        plan.time.map_or(0.0, |time| started.elapsed().as_secs_f64() / time.as_secs_f64())
    }

    fn has_more(&self) -> bool {
        let has_time = Self::time_spent(&self.plan, self.started) < 1.0 && !host::is_interrupted();
        has_time && self.reached < self.source.len() && !self.abilities.ops.is_empty()
    }

    /// Says whether the run goes on, with a new driver.
    fn until_fault(&mut self, mut driver: Driver, report: &mut impl FnMut(&Finding)) -> Result<bool> {
        let mut sent = Sent::default();
        let asked = self.ask_all(&mut driver, &mut sent).and_then(|failed| {
            let is_ready = failed.as_ref().is_none_or(|(_, fault)| fault.leaves_driver_ready());
            Ok((failed, if is_ready { driver.finish()? } else { None }))
        });
        let stderr = driver.last_words();
        let (found, again) = match asked.map_err(|error| with_stderr(error, &stderr))? {
            (Some((solved, fault)), _) => {
                let again = self
                    .reproducer()
                    .hurried(&fault, self.tally.slowest)
                    .reproduce(sent.cases.make_contiguous(), &fault);
                self.missed.push(self.reached - 1);
                (Finding::new(vec![solved], fault, stderr), again)
            }
            (None, Some(ending)) => {
                // It may have crashed as it freed the manager of the last case.
                sent.push(Case::EMPTY);
                let again =
                    self.reproducer().reproduce(sent.cases.make_contiguous(), &Fault::Crash(ending.clone()));
                let failure = || {
                    with_stderr(error!("{} answered every case, but then it {ending}", self.name), &stderr)
                };
                let again = again.filter(Finding::is_in_freeing).ok_or_else(failure)?;
                self.reached += 1;
                (again.clone(), Some(again))
            }
            (None, None) => return Ok(false),
        };
        if self.reproducer().compares_mere_handles(&found) {
            refuse!(
                "the driver of {} takes two copies of one function as different. If the package has no canonical handles, \
                 let the driver compare with the package's own equality, or pass --except equal",
                self.name
            );
        }
        Ok(self.follow_up(found, again, report))
    }

    fn reproducer(&self) -> Reproducer<'_> {
        Reproducer { launcher: self.plan.launcher, abilities: &self.abilities, patience: self.plan.timeout }
    }

    /// Until a case fails, which it gives. Another thread makes the next cases while the driver works.
    fn ask_all(&mut self, driver: &mut Driver, sent: &mut Sent) -> Result<Option<(Solved, Fault)>> {
        let Self { plan, source, abilities, tally, reached, missed, started, .. } = self;
        let indices = *reached..source.len();
        std::thread::scope(|scope| {
            let ((made, to_ask), all) = (sync_channel(AHEAD), indices.end as f64);
            let make = move || {
                indices.map(|index| source.case(index, abilities)).all(|next| made.send(next).is_ok())
            };
            spawn_deep(scope, Host::current(), make)?;
            for next in to_ask {
                let (next, start) = (next?, Stopwatch::start());
                let (case, skip) = match next {
                    Next::Nothing => {
                        *reached += 1;
                        continue;
                    }
                    Next::Skip(case) => {
                        (case, Some("the driver does not take its ops, variables or sizes".into()))
                    }
                    Next::Send(solved) => {
                        let verdict = ask_patiently(driver, &solved, plan.timeout)?;
                        sent.push(solved.case.clone());
                        match verdict {
                            Verdict::Passed => (solved.case, None),
                            Verdict::Skipped(reason) => (solved.case, Some(reason)),
                            Verdict::Failed(fault) => {
                                *reached += 1;
                                return Ok(Some((solved, fault)));
                            }
                        }
                    }
                };
                missed.extend(skip.is_some().then_some(*reached));
                tally.add(&case, skip, start.elapsed());
                *reached += 1;
                let spent = Self::time_spent(plan, *started);
                if spent >= 1.0 {
                    break;
                }
                host::progress(spent.max(*reached as f64 / all));
            }
            Ok(None)
        })
    }

    /// `found` is the fault as it first came, and `again` as it came in a new driver. Says whether the run goes on.
    fn follow_up(
        &mut self,
        found: Finding,
        again: Option<Finding>,
        report: &mut impl FnMut(&Finding),
    ) -> bool {
        let number = self.reached - u64::from(again.as_ref().is_some_and(Finding::is_in_freeing));
        let is_replay = matches!(self.source, Source::Given(..));
        let was_only_slow =
            matches!(found.fault, Fault::Late { is_answered: true, .. }) && !host::is_interrupted();
        let heading = format!("A fault in {}, in case {number} of {}.", self.name, self.source.name());
        // Where it may prove to be an earlier fault or none, the heading waits until that is known.
        let is_announced = self.earlier.is_empty() && !was_only_slow;
        if is_announced {
            host::note(&heading);
        }
        let finding = match again.and_then(|again| self.settled(again, is_replay)) {
            Some(finding) => finding,
            None if was_only_slow && !host::is_interrupted() => {
                host::note(format_args!(
                    "Case {number} was right but late, and in time in a new run of the driver."
                ));
                self.tally.add(&found.blamed().case, None, Duration::ZERO);
                self.missed.pop();
                return true;
            }
            None => Finding {
                state: if host::is_interrupted() { State::Interrupted } else { State::SeenOnce },
                ..found
            },
        };
        let avoided = Avoided::of(&finding);
        if !self.earlier.iter().any(|earlier| repeats(&finding, earlier)) {
            if !is_announced {
                host::note(&heading);
            }
            report(&finding);
            let lines = String::from_utf8_lossy(&finding.lines()).into_owned();
            let op = if is_replay { finding.op() } else { finding.cause() };
            self.tally.faults.push((op, format!("{heading}\n{finding}\n{lines}")));
        } else {
            self.tally.repeating.extend(finding.cause());
        }
        if self.plan.keeps_going && !is_replay && !host::is_interrupted() {
            host::note(format_args!("{}\n", avoided.in_words()));
            avoided.narrow(&mut self.abilities);
            self.earlier.push(finding);
        }
        self.plan.keeps_going || is_replay
    }

    /// Shrunk, unless it comes from a file, and with its step. It is `None` if it was not late after all.
    fn settled(&self, again: Finding, is_replay: bool) -> Option<Finding> {
        let (patient, hurried) =
            (self.reproducer(), self.reproducer().hurried(&again.fault, self.tally.slowest));
        let finding = if is_replay { again } else { shrink(again, hurried, patient) };
        let placed = patient.with_place(finding.clone());
        if host::is_interrupted() { Some(Finding { state: State::Interrupted, ..finding }) } else { placed }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;
    use crate::harness::cases::seeded::{Mix, Seeded};
    use crate::harness::protocol::op::Op;
    use crate::harness::stand_in::{Call, StandIn, World};

    const TIMEOUT: Duration = Duration::from_secs(10);
    const NEVER: Duration = Duration::from_secs(1_000_000);

    struct Seen {
        findings: Vec<Finding>,
        /// The notes, the reports and the tally.
        words: String,
        drivers: usize,
    }

    impl Seen {
        #[track_caller]
        fn says(&self, faults: usize, phrases: &[&str]) {
            let has_all = phrases.iter().all(|phrase| self.words.contains(phrase));
            assert!(self.findings.len() == faults && has_all, "{}", self.words);
        }
    }

    fn run_for(time: Option<Duration>, keeps_going: bool, habit: fn(&mut Call)) -> Seen {
        World::run(|world| {
            let launcher = &StandIn::new(world, habit);
            let driver = Driver::start(launcher, TIMEOUT).unwrap();
            let mut abilities = driver.greeting.abilities.clone();
            abilities.limit.size = 40;
            let plan = Plan { launcher, timeout: TIMEOUT, time, keeps_going };
            let mut run =
                Run::new(plan, "p".into(), Source::Seeded(Seeded::new(0, Mix::default()), 100), abilities);
            let mut findings = Vec::new();
            run.go(driver, |finding| findings.push(finding.clone())).unwrap();
            let reports: String = findings.iter().map(|finding| format!("{finding}\n")).collect();
            Seen {
                findings,
                words: format!("{}{reports}{}", world.notes(), run.tally),
                drivers: launcher.started.get(),
            }
        })
    }

    fn run(habit: fn(&mut Call)) -> Seen {
        run_for(None, false, habit)
    }

    fn on_wide_xor(call: &mut Call, takes: Duration) {
        if call.has(Op::Xor) && call.case.vars > 3 {
            call.takes = takes;
        }
    }

    #[test]
    fn a_sound_driver_is_started_once_and_passes() {
        let seen = run(|call| call.takes = TIMEOUT);
        seen.says(0, &["100 cases passed"]);
        assert_eq!(seen.drivers, 1);
    }

    #[test]
    fn a_slow_step_is_named_and_told_from_a_hang() {
        run(|call| on_wide_xor(call, Duration::from_secs(12)))
            .says(1, &["= xor(f", "is slow: it took 12.0 s"]);
        run(|call| on_wide_xor(call, NEVER))
            .says(1, &["On 4 variables", "= xor(f0, f0), hangs: nothing came in 30.0 s"]);
    }

    #[test]
    fn an_answer_that_is_late_only_once_is_no_fault() {
        let seen =
            run(|call| call.takes *= if (call.driver, call.earlier_cases) == (0, 5) { 15_000 } else { 1 });
        seen.says(0, &["Case 6 was right but late", "100 cases passed"]);
    }

    #[test]
    fn a_step_that_doubles_with_each_variable_is_slow_and_no_hang() {
        let seen = run(|call| on_wide_xor(call, Duration::from_millis(400 << call.case.vars)));
        seen.says(1, &["is slow"]);
        assert!(seen.findings[0].blamed().case.vars >= 5);
    }

    #[test]
    fn the_time_of_a_run_ends_it() {
        run_for(Some(Duration::from_secs(7)), false, |call| call.takes = Duration::from_secs(1))
            .says(0, &["7 cases passed"]);
    }

    #[test]
    fn a_fault_that_does_not_come_again_is_reported_as_such() {
        let seen = run(|call| {
            call.answer =
                if (call.driver, call.earlier_cases) == (0, 20) { Value::Null } else { call.answer.take() }
        });
        seen.says(1, &["in case 21 of seed 0", "did not come again", "crashed"]);
    }

    #[test]
    fn a_fault_that_needs_earlier_cases_keeps_just_those() {
        let seen = run(|call| {
            if call.earlier_cases >= 2 && call.has(Op::Xor) {
                call.answer = json!({"error": "tired"});
            }
        });
        seen.says(1, &["Case 3 of 3", "an error came: tired"]);
    }

    #[test]
    fn a_case_shrinks_to_the_least_that_its_fault_needs() {
        let seen = run(|call| {
            if call.has(Op::And) && call.size() >= 6 {
                call.answer = Value::Null;
            }
        });
        let case = &seen.findings[0].blamed().case;
        assert_eq!(
            (case.steps.len(), case.operands.len(), case.operands[0].size()),
            (1, 1, 6),
            "{}",
            seen.words
        );
    }

    #[test]
    fn shrinking_ends_in_time_with_a_slow_driver() {
        let seen = run(|call| {
            call.takes = Duration::from_secs(9);
            if call.size() >= 20 {
                call.answer = json!({"error": "large"});
            }
        });
        seen.says(1, &["an error came: large"]);
        assert!(seen.drivers < 20);
    }

    #[test]
    fn a_run_that_keeps_going_reports_each_fault_once() {
        let seen = run_for(None, true, |call| match () {
            () if call.has(Op::Xor) => call.answer = Value::Null,
            () if call.has(Op::Not) => call.answer = json!({"error": "no"}),
            () => {}
        });
        seen.says(2, &["goes on without xor", "goes on without not", "98 cases passed"]);
    }
}
