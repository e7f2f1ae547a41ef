//! The verdicts of whole benchmarks, with stand-ins for the drivers and the clock.

use std::cell::RefCell;
use std::rc::Rc;

use bddsmith::Kind;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use super::verdict::Verdict;
use super::*;
use crate::harness::protocol::step::Step;
use crate::harness::reference::array::Written;
use crate::harness::reference::solver::solve;
use crate::harness::stand_in::{Call, StandIn, World};

const TIMEOUT: Duration = Duration::from_secs(20);

/// The sizes are 20 and 60.
const LARGEST: usize = 60;

impl Listener for () {
    fn row(&mut self, _: &str, _: &Row) {}

    fn case(&mut self, _: &dyn Fn() -> Result<String>) {}
}

struct Seen {
    verdict: Verdict,
    /// The summary, the verdict, and what ended the run.
    words: String,
    rows: usize,
}

#[derive(Debug, PartialEq)]
enum Status {
    Passed,
    Undecided,
    Failed,
}

impl Seen {
    fn status(&self) -> Status {
        match &self.verdict {
            verdict if verdict.has_wrong_result || !verdict.past_ratio.is_empty() => Status::Failed,
            verdict if !verdict.undecided.is_empty() => Status::Undecided,
            _ => Status::Passed,
        }
    }

    #[track_caller]
    fn is(&self, status: Status, phrase: &str) {
        assert!(self.status() == status && self.words.contains(phrase), "{}", self.words);
    }
}

fn bench(
    fail_over: Option<f64>,
    drivers: impl FnOnce(&std::sync::Arc<World>) -> Vec<StandIn> + Send,
) -> Seen {
    World::run(|world| {
        let mut packages = Vec::new();
        for driver in drivers(world) {
            packages.push(Package::start(Box::new(driver), None, TIMEOUT, &packages).unwrap());
        }
        let ladder = Ladder {
            kind: Kind::Bdd,
            sizes: Some(20..=LARGEST),
            vars: None,
            max_width: None,
            pairs: Some(4),
            file: None,
            sifts: false,
        };
        let settings = Settings { seed: 0, budget: None, fail_over };
        let (results, outcome) =
            Bench::new(packages, settings, &mut ()).run(&ladder.rungs().unwrap(), &[Op::And, Op::Xor]);
        let verdict = results.verdict(fail_over);
        Seen { words: format!("{results}\n{verdict:?}\n{outcome:?}"), verdict, rows: results.rows().count() }
    })
}

fn alone(habit: fn(&mut Call)) -> Seen {
    bench(None, |world| vec![StandIn::new(world, habit)])
}

fn against_sound(habit: fn(&mut Call)) -> Seen {
    bench(Some(1.2), |world| vec![StandIn::new(world, |_| ()), StandIn::new(world, habit)])
}

fn is_largest_xor(call: &Call) -> bool {
    call.has(Op::Xor) && call.size() == LARGEST
}

/// Each time is off by a quarter or so, and one in twenty is held up a hundred times as long.
fn noisy(seed: u64, factor: fn(&Call) -> f64) -> Seen {
    bench(Some(1.2), move |world| {
        let dice = Rc::new(RefCell::new(ChaCha8Rng::seed_from_u64(seed)));
        let with_noise = |factor: fn(&Call) -> f64| {
            let dice = dice.clone();
            StandIn::new(world, move |call| {
                let dice = &mut *dice.borrow_mut();
                let noise =
                    dice.random_range(-0.4..0.4f64).exp() * if dice.random_bool(0.05) { 100.0 } else { 1.0 };
                call.slow_down(noise * factor(call));
            })
        };
        vec![with_noise(|_| 1.0), with_noise(factor)]
    })
}

#[test]
fn an_equal_driver_passes_in_noise_and_one_that_is_twice_as_slow_at_one_size_fails() {
    let count = |status, factor| (0..20).filter(|&seed| noisy(seed, factor).status() == status).count();
    assert_eq!(count(Status::Passed, |_| 1.0), 20);
    assert_eq!(count(Status::Failed, |call| if is_largest_xor(call) { 2.0 } else { 1.0 }), 20);
}

#[test]
fn each_size_is_judged() {
    let seen = against_sound(|call| call.slow_down(if is_largest_xor(call) { 1000.0 } else { 0.5 }));
    seen.is(
        Status::Failed,
        "p (2) takes 1000.00 (1000.00 to 1000.00) times as long as p for xor at size 60.",
    );
    against_sound(|call| call.slow_down(1.19)).is(Status::Passed, "1.19 (1.19 to 1.19)");
}

#[test]
fn a_ratio_that_stays_unsure_is_no_pass() {
    against_sound(|call| call.slow_down([0.012, 120.0][call.earlier_cases / 2 % 2]))
        .is(Status::Undecided, "at size 20.");
}

#[test]
fn a_driver_is_too_slow_only_if_a_new_one_is_too() {
    against_sound(|call| call.slow_down(if call.driver == 0 { 2.0 } else { 1.0 })).is(Status::Passed, "");
}

#[test]
fn a_driver_fails_that_leaves_out_what_the_first_did() {
    let with = |answer: Value| {
        move |call: &mut Call| {
            call.answer = if is_largest_xor(call) { answer.clone() } else { call.answer.take() }
        }
    };
    for answer in [json!({"skip": "full"}), Value::Null] {
        let seen =
            bench(Some(1.2), |world| vec![StandIn::new(world, |_| ()), StandIn::new(world, with(answer))]);
        seen.is(Status::Failed, "p (2) did not end xor at size 60, and p did.");
    }
    for (key, value) in [("max_size", json!(50)), ("ops", json!(["and"]))] {
        let seen = bench(Some(1.2), |world| {
            let mut drivers = vec![StandIn::new(world, |_| ()), StandIn::new(world, |_| ())];
            drivers[1].greeting[key] = value;
            drivers
        });
        seen.is(Status::Failed, "p (2) does not take xor at size");
    }
}

#[test]
fn a_timeout_fails_only_if_the_first_driver_was_well_within_it() {
    let hangs = |call: &mut Call| call.takes *= if is_largest_xor(call) { 100_000 } else { 1 };
    against_sound(hangs).is(Status::Failed, "ran out of time");
    let nearly = |call: &mut Call| call.takes *= if is_largest_xor(call) { 19_000 } else { 1 };
    bench(Some(1.2), |world| vec![StandIn::new(world, nearly), StandIn::new(world, hangs)])
        .is(Status::Undecided, "did not end xor");
}

#[test]
fn without_a_baseline_nothing_passes() {
    let skips = |call: &mut Call| {
        call.answer = if call.has(Op::Xor) { json!({"skip": ""}) } else { call.answer.take() }
    };
    let seen = bench(Some(1.2), |world| vec![StandIn::new(world, skips), StandIn::new(world, |_| ())]);
    seen.is(Status::Undecided, "p has no time for xor");
}

#[test]
fn only_what_comes_again_in_a_new_driver_is_blamed() {
    fn spoil(call: &mut Call, is_spoilt: bool) {
        if is_spoilt && call.is_timed && is_largest_xor(call) {
            call.answer["sizes"][0] = json!(1);
        }
    }
    alone(|call| spoil(call, true)).is(Status::Failed, "the result is wrong: expected");
    alone(|call| spoil(call, call.driver == 0)).is(Status::Undecided, "failed once, and not in a new driver");
    let late_once =
        alone(|call| call.takes *= if (call.driver, call.earlier_cases) == (0, 9) { 100_000 } else { 1 });
    late_once.is(Status::Passed, "failed once");
    assert_eq!(late_once.rows, alone(|_| ()).rows);
}

#[test]
fn a_failure_of_loading_is_told_from_one_of_the_step() {
    let crashing =
        alone(|call| call.answer = if call.size() == LARGEST { Value::Null } else { call.answer.take() });
    crashing.is(Status::Passed, "load is left out from size 60 on, since the driver crashed");
    assert!(!crashing.words.contains("xor is left out"));
    let in_step =
        alone(|call| call.answer = if is_largest_xor(call) { Value::Null } else { call.answer.take() });
    in_step.is(Status::Passed, "xor is left out from size 60 on, since the driver crashed");
    alone(|call| call.answer = Value::Null)
        .is(Status::Undecided, "nothing was timed for p: the driver crashed");
}

/// The answer of a package that has turned its order round, with `more` nodes than are right in a timed case.
fn reversed(call: &mut Call, states_order: bool, more: usize) {
    let (mut case, order): (_, Vec<_>) = (call.case.clone(), (0..call.case.vars).rev().collect());
    case.steps.push(Step { order: Some(order.clone()), ..Step::new(Op::Reorder, vec![case.operands.len()]) });
    let solved = solve(&case, Kind::Bdd).unwrap();
    let result = solved.expected[1].diagram().unwrap();
    if call.is_timed {
        call.answer["sizes"][0] = json!(result.size() - 2 + more);
        call.answer["order"] = json!(states_order.then_some(order));
    } else {
        call.answer["results"][0] = json!(Written::result(result));
        call.answer["results"][0]["order"] = json!(order);
    }
}

#[test]
fn a_package_that_reorders_by_itself_is_told_from_a_wrong_one() {
    let stating = alone(|call| reversed(call, true, 0));
    assert!(stating.status() == Status::Passed && stating.rows == alone(|_| ()).rows, "{}", stating.words);
    let silent = alone(|call| reversed(call, false, 0));
    assert!(
        !silent.verdict.has_wrong_result && silent.words.contains("reordered by itself"),
        "{}",
        silent.words
    );
    alone(|call| reversed(call, true, 1)).is(Status::Failed, "the result is wrong");
    alone(|call| reversed(call, false, 1)).is(Status::Failed, "the result is wrong");
}

#[test]
fn a_time_that_is_longer_than_the_answer_took_ends_the_run_and_keeps_its_rows() {
    let seen = alone(|call| call.answer["seconds"][0] = json!(if is_largest_xor(call) { 0.5 } else { 1e-4 }));
    assert!(
        seen.words.contains("took 0.500 s, but its answer came after 0.001 s") && seen.rows > 8,
        "{}",
        seen.words
    );
}

/// The step takes 10 ms more, in which it does not run.
fn stall(call: &mut Call, queued: Duration) {
    call.answer["processor"] = json!([1e-4, 1e-4]);
    call.slow_down(101.0);
    call.usage.queued = Some(queued);
}

#[test]
fn a_busy_machine_gets_a_warning_and_the_package_no_verdict() {
    const QUEUED: Duration = Duration::from_millis(10);
    let once = against_sound(|call| {
        if call.earlier_cases == 5 {
            stall(call, QUEUED);
        }
    });
    assert!(once.status() == Status::Passed && !once.words.contains("busy"), "{}", once.words);
    let always = against_sound(|call| stall(call, QUEUED));
    always.is(Status::Undecided, "Warning: the machine is busy");
    always.is(Status::Undecided, "too busy to compare");
    against_sound(|call| stall(call, Duration::ZERO)).is(Status::Failed, "101.00");
}

#[test]
fn memory_is_compared_at_the_largest_size() {
    let seen = bench(None, |world| {
        let with = |factor: u64| {
            StandIn::new(world, move |call| {
                call.usage.peak_bytes = Some(if call.size() == LARGEST { factor << 20 } else { 1 })
            })
        };
        vec![with(2), with(7)]
    });
    seen.is(Status::Passed, "1.00 (1.00 to 1.00)      3.50 (3.50 to 3.50)");
}

#[test]
fn steps_under_a_microsecond_count_as_equal() {
    let taking = |factor: f64| {
        bench(Some(1.2), |world| {
            [1e-3, factor].map(|factor| StandIn::new(world, move |call| call.slow_down(factor))).into()
        })
    };
    taking(5e-3).is(Status::Passed, "");
    taking(2e-2).is(Status::Failed, "2.00");
}
