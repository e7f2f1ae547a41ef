//! A driver that times itself.

use std::fmt;
use std::time::Duration;

use bddsmith::Kind;
use serde::Deserialize;

use crate::harness::error::{Result, error, refuse};
use crate::harness::host::{self};
use crate::harness::protocol::abilities::{Abilities, Greeting, hint_for, printable, shown};
use crate::harness::protocol::connection::Launcher;
use crate::harness::protocol::driver::{Driver, Reply, broken, with_stderr};

pub struct Package {
    pub name: String,
    launcher: Box<dyn Launcher>,
    timeout: Duration,
    greeting: Greeting,
    /// It is `None` after a crash or a timeout, until the next case.
    driver: Option<Driver>,
}

/// A task for the packages of one kind.
pub struct Request {
    pub kind: Kind,
    /// Or else why there is none.
    pub line: std::result::Result<Vec<u8>, String>,
    /// The decision nodes of the operands, and of the result if that is a diagram.
    pub loaded: usize,
    pub result_size: Option<usize>,
}

/// Why a package has no time for a task.
pub enum Ending {
    Wrong(String),
    Crash(String),
    Timeout(Duration),
    Skipped(String),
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
        }
    }
}

#[derive(Deserialize)]
#[serde(expecting = "an object with load, seconds and sizes, or with error or skip")]
struct Answer {
    load: Option<f64>,
    seconds: Option<[f64; 1]>,
    sizes: Option<[Option<usize>; 1]>,
    error: Option<String>,
    skip: Option<String>,
}

impl Package {
    /// It gets a name that none of the `earlier` has.
    pub fn start(launcher: Box<dyn Launcher>, timeout: Duration, earlier: &[Self]) -> Result<Self> {
        let driver = Driver::start(&*launcher, timeout)?;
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
        let mut name = greeting.name.clone();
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

    /// The seconds of the load and of the step. An error says how the driver broke the protocol.
    pub fn time(&mut self, request: &Request) -> Result<std::result::Result<[f64; 2], Ending>> {
        let line = match &request.line {
            Ok(line) => line.clone(),
            Err(cause) => return Ok(Err(Ending::Skipped(cause.clone()))),
        };
        let mut driver =
            self.driver.take().map_or_else(|| Driver::start(&*self.launcher, self.timeout), Ok)?;
        let outcome = match driver.exchange(line, self.timeout)? {
            Reply::Line(line) => judge(&line, request.result_size),
            Reply::Crash(ending) => {
                let last_words =
                    driver.last_words().lines().last().map(|line| format!(" ({})", printable(line)));
                return Ok(Err(Ending::Crash(ending + &last_words.unwrap_or_default())));
            }
            Reply::Silence => return Ok(Err(Ending::Timeout(self.timeout))),
        };
        match outcome {
            Ok(outcome) => {
                // After a failure, its manager may be in any state.
                self.driver = outcome.is_ok().then_some(driver);
                Ok(outcome)
            }
            Err(error) => Err(with_stderr(broken(error).at(&self.name), &driver.last_words())),
        }
    }
}

fn judge(line: &[u8], right: Option<usize>) -> Result<std::result::Result<[f64; 2], Ending>> {
    let answer = serde_json::from_slice(line).map_err(|cause| {
        error!("its line {} is no answer to one timed step: {cause}{}", shown(line), hint_for(line))
    })?;
    let nodes =
        |size: Option<usize>| size.map_or("no diagram".into(), |size| format!("{size} decision nodes"));
    Ok(match answer {
        Answer { error: Some(message), .. } => {
            Err(Ending::Wrong(format!("an error came: {}", printable(&message))))
        }
        Answer { skip: Some(reason), .. } => Err(Ending::Skipped(reason)),
        Answer { sizes: Some([size]), .. } if size != right => {
            Err(Ending::Wrong(format!("expected {}, and came {}", nodes(right), nodes(size))))
        }
        Answer { load: Some(load @ 0.0..), seconds: Some([seconds @ (0.0..)]), sizes: Some(_), .. } => {
            Ok([load, seconds])
        }
        _ => refuse!("its answer to a timed case needs load, seconds and sizes, and no time below 0"),
    })
}
