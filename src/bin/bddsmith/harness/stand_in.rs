//! For tests: a driver, a clock and an observer, none of which is real. A wait costs nothing, and no test depends on how
//! busy the machine is.

use std::cell::Cell;
use std::collections::VecDeque;
use std::fmt::Display;
use std::rc::Rc;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use bddsmith::Kind;
use serde_json::{Value, json};

use super::cases::stored::read_cases;
use super::error::Result;
use super::host::{Clock, Host, Observer};
use super::protocol::case::Case;
use super::protocol::connection::{Connection, Heard, Launcher};
use super::protocol::op::Op;
use super::protocol::usage::Usage;
use super::reference::expected::Expected;
use super::reference::solver::solve;
use super::reference::with_deep_stack;

/// Time passes only while the harness waits for a driver.
#[derive(Default)]
pub struct World {
    now: Mutex<Duration>,
    notes: Mutex<String>,
}

impl World {
    pub fn run<T: Send>(test: impl FnOnce(&Arc<Self>) -> T + Send) -> T {
        let world = Arc::<Self>::default();
        with_deep_stack(Host { observer: world.clone(), clock: world.clone() }, || test(&world)).unwrap()
    }

    pub fn notes(&self) -> String {
        self.notes.lock().unwrap().clone()
    }
}

impl Observer for World {
    fn note(&self, text: &dyn Display) {
        *self.notes.lock().unwrap() += &format!("{text}\n");
    }

    fn progress(&self, _: f64) {}

    fn is_interrupted(&self) -> bool {
        false
    }
}

impl Clock for World {
    fn now(&self) -> Duration {
        *self.now.lock().unwrap()
    }
}

/// One case on its way through a sound driver of plain BDDs. A test changes what becomes of it.
pub struct Call {
    pub case: Case,
    pub is_timed: bool,
    /// Both count from 0: the drivers that were started before this one, and the cases that this one has had.
    pub driver: usize,
    pub earlier_cases: usize,
    /// It is null for a crash.
    pub answer: Value,
    pub takes: Duration,
    pub usage: Usage,
}

impl Call {
    pub fn has(&self, op: Op) -> bool {
        self.case.steps.iter().any(|step| step.op == op)
    }

    pub fn size(&self) -> usize {
        self.case.operands.iter().map(|operand| operand.size()).max().unwrap_or(0)
    }

    /// The step takes so much longer, and a timed answer says so.
    pub fn slow_down(&mut self, factor: f64) {
        self.takes = self.takes.mul_f64(factor.max(1.0));
        if let Some(seconds) = self.answer.pointer_mut("/seconds/0") {
            *seconds = json!(seconds.as_f64().unwrap() * factor);
        }
    }
}

#[derive(Clone)]
pub struct StandIn {
    world: Arc<World>,
    pub greeting: Value,
    habit: Rc<dyn Fn(&mut Call)>,
    pub started: Rc<Cell<usize>>,
}

impl StandIn {
    pub fn new(world: &Arc<World>, habit: impl Fn(&mut Call) + 'static) -> Self {
        let greeting =
            json!({"name": "p", "kind": "bdd", "ops": ["not", "and", "xor"], "timed": true, "max_vars": 12});
        Self { world: world.clone(), greeting, habit: Rc::new(habit), started: Rc::default() }
    }
}

impl Launcher for StandIn {
    fn launch(&self) -> Result<Box<dyn Connection>> {
        let (driver, output) =
            (self.started.replace(self.started.get() + 1), [(Duration::ZERO, self.greeting.clone())].into());
        Ok(Box::new(Running {
            package: self.clone(),
            driver,
            cases: 0,
            output,
            is_closed: false,
            usage: Usage::default(),
        }))
    }
}

struct Running {
    package: StandIn,
    driver: usize,
    cases: usize,
    /// Each line, with the time that it still takes.
    output: VecDeque<(Duration, Value)>,
    is_closed: bool,
    usage: Usage,
}

impl Connection for Running {
    fn say(&mut self, line: Vec<u8>) {
        let (case, is_timed) =
            (read_cases(&line).unwrap().remove(0), line.windows(7).any(|key| key == b"\"timed\""));
        let expected = solve(&case, Kind::Bdd).unwrap().expected;
        let sizes: Vec<_> =
            expected.iter().map(|result| result.diagram().map(|diagram| diagram.size() - 2)).collect();
        let answer = match is_timed {
            true => json!({"load": 1e-4, "seconds": vec![1e-4; sizes.len()], "sizes": sizes}),
            false => json!({"results": expected.iter().map(Expected::json).collect::<Value>()}),
        };
        let takes = Duration::from_millis(1);
        let mut call = Call {
            case,
            is_timed,
            driver: self.driver,
            earlier_cases: self.cases,
            answer,
            takes,
            usage: Usage::default(),
        };
        (self.package.habit)(&mut call);
        (self.cases, self.usage) = (self.cases + 1, call.usage);
        self.output.push_back((call.takes, call.answer));
    }

    fn close_input(&mut self) {
        self.is_closed = true;
    }

    fn pause(&mut self) -> Usage {
        self.usage
    }

    fn hear(&mut self, patience: Duration) -> Result<Heard> {
        if self.is_closed && self.output.is_empty() {
            return Ok(Heard::Ended { how: "ended".into(), is_failure: false });
        }
        let waited = self.output.front().map_or(patience, |(takes, _)| patience.min(*takes));
        *self.package.world.now.lock().unwrap() += waited;
        self.output.iter_mut().take(1).for_each(|(takes, _)| *takes -= waited);
        if self.output.front().is_none_or(|(takes, _)| !takes.is_zero()) {
            return Ok(Heard::Silence);
        }
        Ok(match self.output.pop_front().unwrap().1 {
            Value::Null => Heard::Ended { how: "crashed".into(), is_failure: true },
            answer => Heard::Line(answer.to_string().into_bytes()),
        })
    }

    fn last_words(&mut self) -> String {
        String::new()
    }
}
