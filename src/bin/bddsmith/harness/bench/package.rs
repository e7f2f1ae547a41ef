//! A driver that times itself. Whatever goes wrong is tried again in a new driver, before the package is blamed.

use std::fmt;
use std::time::Duration;

use serde::Deserialize;

use super::task::{Request, Task};
use crate::harness::error::{Result, error, refuse};
use crate::harness::host::{self, Stopwatch};
use crate::harness::protocol::abilities::{Abilities, Greeting, hint_for, printable, shown};
use crate::harness::protocol::connection::Launcher;
use crate::harness::protocol::driver::{Driver, Reply, broken, with_stderr};
use crate::harness::protocol::op::Op;
use crate::harness::protocol::usage::Usage;
use crate::harness::reference::solver::solve;
use crate::harness::reference::verdict::{Verdict, judge};

/// A driver's times may pass ours by this, since the tick of some clocks is 16 ms.
const CLOCK_TICK: Duration = Duration::from_millis(20);

/// A step's time is far over its processor time past this factor, and so many seconds that a wake-up may take. One other
/// busy program on the same processor doubles it.
const FAR_OVER_PROCESSOR: f64 = 1.5;
const WAKE_UP: f64 = 1e-3;

/// A step that waited for a processor is measured again at most so often.
const MOST_REPEATS: usize = 3;

pub struct Package {
    pub name: String,
    launcher: Box<dyn Launcher>,
    timeout: Duration,
    pub greeting: Greeting,
    /// It is `None` after a failure, until the next case.
    driver: Option<Driver>,
}

pub struct Timing {
    pub load: f64,
    pub step: f64,
    pub result_size: Option<usize>,
    /// From the case to its answer.
    pub exchange: Duration,
    /// Of the load and of the step.
    pub processor: [Option<f64>; 2],
    pub usage: Usage,
}

impl Timing {
    /// The seconds in which the step did not run, if they are many.
    fn idle(&self) -> Option<f64> {
        self.processor[1]
            .filter(|busy| self.step > FAR_OVER_PROCESSOR * busy + WAKE_UP)
            .map(|busy| self.step - busy)
    }

    /// Whether the step waited for a processor, and not for a file or a lock of its own.
    pub fn is_held_up(&self) -> bool {
        self.idle().zip(self.usage.queued).is_some_and(|(idle, queued)| 2.0 * queued.as_secs_f64() >= idle)
    }
}

/// Why a package has no time for a task.
pub enum Ending {
    Wrong(String),
    Crash(String),
    Timeout(Duration),
    Skipped(String),
    /// The harness could not make the case in this package's kind.
    NotSent(String),
    /// Its result is in an order of its own, in which the right size is not known.
    Reordered,
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Wrong(cause) => {
                write!(f, "the result is wrong: {cause}. `bddsmith test` can shrink such a fault.")
            }
            Self::Crash(ending) => write!(f, "the driver {ending}."),
            Self::Timeout(timeout) => {
                write!(f, "it ran out of time: no answer came within the timeout of {timeout:?}.")
            }
            Self::Skipped(reason) => write!(f, "it was skipped: {}.", printable(reason)),
            Self::NotSent(cause) => write!(f, "it was not sent: {cause}."),
            Self::Reordered => write!(
                f,
                "the package reordered by itself, and the size of its result cannot be checked. Turn that off in \
                 timed cases, or let the driver's answer state its order."
            ),
        }
    }
}

pub enum Outcome {
    /// With what went wrong at first, and not again in a new driver.
    Timed(Timing, Option<Ending>),
    Failed {
        ending: Ending,
        is_in_loading: bool,
    },
}

#[derive(Deserialize)]
#[serde(expecting = "an object with load, seconds and sizes, or with error or skip")]
struct TimedAnswer {
    load: Option<f64>,
    seconds: Option<Vec<f64>>,
    sizes: Option<Vec<Option<usize>>>,
    order: Option<Vec<u32>>,
    processor: Option<Vec<f64>>,
    error: Option<String>,
    skip: Option<String>,
    unfit: Option<String>,
}

/// An answer that keeps to the protocol. The figures of the step are 0 if there was none.
struct Answered {
    timing: Timing,
    order: Option<Vec<u32>>,
}

type Attempt<T> = std::result::Result<T, Ending>;

impl Package {
    /// Without a label, it gets a name that none of the `earlier` has.
    pub fn start(
        launcher: Box<dyn Launcher>,
        label: Option<&str>,
        timeout: Duration,
        earlier: &[Self],
    ) -> Result<Self> {
        let driver = paused_driver(&*launcher, timeout)?;
        let greeting = driver.greeting.clone();
        greeting.remarks.iter().for_each(host::note);
        if !greeting.is_timed {
            refuse!(
                "{} cannot time itself: its first line lacks \"timed\":true. A driver on the helper for C, Python or \
                 Java needs only to be built again with this version. Any other adds that key, and answers a case \
                 that has it with {{\"load\":0.002,\"seconds\":[0.013],\"sizes\":[48211]}}: the time for the \
                 operands, and the time and the decision nodes of each step.",
                greeting.name
            );
        }
        let mut name = label.map_or_else(|| greeting.name.clone(), printable);
        for number in 2.. {
            if earlier.iter().all(|package| package.name != name) {
                break;
            }
            name = format!("{} ({number})", greeting.name);
        }
        Ok(Self { name, launcher, timeout, greeting, driver: Some(driver) })
    }

    pub fn abilities(&self) -> &Abilities {
        &self.greeting.abilities
    }

    /// The next case goes to a new driver.
    pub fn restart(&mut self) {
        self.driver = None;
    }

    /// An error says how the driver broke the protocol.
    pub fn time(&mut self, task: &Task, request: &Request) -> Result<Outcome> {
        let mut outcome = self.time_once(task, request)?;
        for repeat in 0..MOST_REPEATS {
            let Outcome::Timed(best, once) = &mut outcome else { break };
            if !(best.is_held_up() || repeat == 0 && best.idle().is_some()) {
                break;
            }
            // The caches of the old driver may know the result.
            self.restart();
            match self.time_once(task, request)? {
                Outcome::Timed(again, ending) => {
                    *once = once.take().or(ending);
                    if again.step < best.step {
                        *best = again;
                    }
                }
                failed => return Ok(failed),
            }
        }
        Ok(outcome)
    }

    fn time_once(&mut self, task: &Task, request: &Request) -> Result<Outcome> {
        let once = match self.attempt(task, request)? {
            Ok(timing) => return Ok(Outcome::Timed(timing, None)),
            Err((ending, _)) => ending,
        };
        Ok(match self.attempt(task, request)? {
            Ok(timing) => Outcome::Timed(timing, Some(once)),
            Err((ending, Some(size))) => {
                let ending =
                    if self.has_that_size_in_own_order(task, size)? { Ending::Reordered } else { ending };
                Outcome::Failed { ending, is_in_loading: false }
            }
            Err((ending, None)) => {
                let of_loading = self.send(request.line_without_step(), 0)?.err();
                Outcome::Failed { is_in_loading: of_loading.is_some(), ending: of_loading.unwrap_or(ending) }
            }
        })
    }

    /// A failure comes with the size of the result, if there was one.
    fn attempt(
        &mut self,
        task: &Task,
        request: &Request,
    ) -> Result<std::result::Result<Timing, (Ending, Option<usize>)>> {
        let Answered { timing, order } = match self.send(request.line(), 1)? {
            Ok(answered) => answered,
            Err(ending) => return Ok(Err((ending, None))),
        };
        // The first drivers that could sift state no order in a timed answer.
        if let (Op::Sift, None, Some(size)) = (task.op(), &order, timing.result_size) {
            let is_right =
                self.has_that_size_in_own_order(task, size)? || timing.result_size == request.result_size;
            return Ok(if is_right { Ok(timing) } else { Err((Ending::Reordered, Some(size))) });
        }
        let right = match order.map_or(Ok(request.result_size), |order| task.result_size_in(&order, request))
        {
            Ok(right) => right,
            Err(error) if error.is_past_budget => return Ok(Err((Ending::Reordered, timing.result_size))),
            Err(error) => return Err(broken(error).at(&self.name)),
        };
        if timing.result_size == right {
            return Ok(Ok(timing));
        }
        self.restart();
        let nodes =
            |size: Option<usize>| size.map_or("no diagram".into(), |size| format!("{size} decision nodes"));
        let cause = format!("expected {}, and came {}", nodes(right), nodes(timing.result_size));
        Ok(Err((Ending::Wrong(cause), timing.result_size)))
    }

    /// After a failure its manager may be in any state, so the driver is kept only if it has answered.
    fn send(&mut self, line: Vec<u8>, steps: usize) -> Result<Attempt<Answered>> {
        let mut driver =
            self.driver.take().map_or_else(|| paused_driver(&*self.launcher, self.timeout), Ok)?;
        let watch = Stopwatch::start();
        match driver.exchange(line, self.timeout)? {
            Reply::Line(line) => match read_answer(&line, steps, watch.elapsed(), driver.pause()) {
                Ok(attempt) => {
                    self.driver = attempt.is_ok().then_some(driver);
                    Ok(attempt)
                }
                Err(error) => Err(with_stderr(broken(error).at(&self.name), &driver.last_words())),
            },
            Reply::Crash(how) => {
                let last_words =
                    driver.last_words().lines().last().map(|line| format!(" ({})", printable(line)));
                Ok(Err(Ending::Crash(how + &last_words.unwrap_or_default())))
            }
            Reply::Silence => Ok(Err(Ending::Timeout(self.timeout))),
        }
    }

    /// For drivers that state no order in a timed answer: whether the whole result, as a test gets it, is right, is in
    /// another order, and has the size that came.
    fn has_that_size_in_own_order(&mut self, task: &Task, size: usize) -> Result<bool> {
        #[derive(Deserialize)]
        struct Whole {
            results: [Stated; 1],
        }
        #[derive(Deserialize)]
        struct Stated {
            nodes: Vec<(u32, i64, i64)>,
            order: Vec<u32>,
        }

        let Ok(solved) = task.case().and_then(|case| solve(&case, self.abilities().kind)) else {
            return Ok(false);
        };
        let mut driver = Driver::start(&*self.launcher, self.timeout)?;
        let Ok(Reply::Line(line)) = driver.exchange(solved.line(), self.timeout) else { return Ok(false) };
        let Ok(Whole { results: [Stated { nodes, order }] }) = serde_json::from_slice(&line) else {
            return Ok(false);
        };
        let decisions = nodes.iter().filter(|(var, ..)| *var < task.vars).count();
        Ok(matches!(judge(&solved, &line), Ok(Verdict::Passed)) && !order.is_sorted() && decisions == size)
    }
}

/// A driver runs only during its own cases, since idle workers may spin and take a processor from the one that is timed.
fn paused_driver(launcher: &dyn Launcher, timeout: Duration) -> Result<Driver> {
    let mut driver = Driver::start(launcher, timeout)?;
    driver.pause();
    Ok(driver)
}

fn read_answer(line: &[u8], steps: usize, exchange: Duration, usage: Usage) -> Result<Attempt<Answered>> {
    let mut answer: TimedAnswer = serde_json::from_slice(line).map_err(|cause| {
        error!("its line {} is no answer to one timed step: {cause}{}", shown(line), hint_for(line))
    })?;
    let stated = answer.processor.take().unwrap_or_default();
    let (load, seconds, sizes, order) = match answer {
        TimedAnswer { error: Some(message), .. } => {
            return Ok(Err(Ending::Wrong(format!("an error came: {}", printable(&message)))));
        }
        TimedAnswer { unfit: Some(hint), .. } => refuse!("{}", printable(&hint)),
        TimedAnswer { skip: Some(reason), .. } => return Ok(Err(Ending::Skipped(reason))),
        TimedAnswer {
            load: Some(load @ 0.0..), seconds: Some(seconds), sizes: Some(sizes), order, ..
        } if [seconds.len(), sizes.len()] == [steps; 2] && seconds.iter().all(|&seconds| seconds >= 0.0) => {
            (load, seconds, sizes, order)
        }
        _ => refuse!(
            "its answer to a timed case needs load, seconds and sizes for each step, and no time below 0"
        ),
    };
    let step = seconds.first().copied().unwrap_or(0.0);
    if load + step > (exchange + CLOCK_TICK).as_secs_f64() {
        refuse!(
            "it says that the load and the step took {:.3} s, but its answer came after {:.3} s. Times are in seconds, \
             by the clock on the wall",
            load + step,
            exchange.as_secs_f64()
        );
    }
    // The system knows only the whole case, which tells about a part that is most of it.
    let by_share = |part: f64| {
        let share = Some(part / exchange.as_secs_f64()).filter(|&share| share >= 0.5)?;
        Some(usage.processor?.as_secs_f64() * share.min(1.0))
    };
    let processor = [(0, load), (1, step)].map(|(place, part)| {
        stated.get(place).copied().filter(|&busy| busy >= 0.0).or_else(|| by_share(part))
    });
    let timing =
        Timing { load, step, result_size: sizes.first().copied().flatten(), exchange, processor, usage };
    Ok(Ok(Answered { timing, order }))
}
