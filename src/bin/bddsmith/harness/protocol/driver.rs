//! One run of a driver, in the protocol of `docs/drivers.md`.

use std::time::Duration;

use super::abilities::{Greeting, hint_for, shown};
use super::connection::{Connection, Heard, LONGEST_LINE, Launcher};
use super::usage::Usage;
use crate::harness::error::{Error, Result, error};

/// An interpreter may take longer to start than a case may take.
const LEAST_START: Duration = Duration::from_secs(5);

/// For a driver to end once its input has.
const LAST_WAIT: Duration = Duration::from_secs(2);

pub struct Driver {
    connection: Box<dyn Connection>,
    pub greeting: Greeting,
}

pub enum Reply {
    Line(Vec<u8>),
    /// With how the driver ended.
    Crash(String),
    Silence,
}

impl Driver {
    pub fn start(launcher: &dyn Launcher, timeout: Duration) -> Result<Self> {
        let (mut connection, patience) = (launcher.launch()?, timeout.max(LEAST_START));
        let greeting = match connection.hear(patience)? {
            Heard::Line(line) => Greeting::read(&line).map_err(broken),
            Heard::Flood => Err(flood()),
            Heard::Ended { how, .. } => Err(error!("the driver {how} before it wrote its first line")),
            Heard::Silence => Err(error!(
                "the driver did not start: it wrote no first line in {patience:?}. Does it flush its output?"
            )),
        };
        match greeting {
            Ok(greeting) => Ok(Self { connection, greeting }),
            Err(error) => Err(with_stderr(error, &connection.last_words())),
        }
    }

    pub fn exchange(&mut self, line: Vec<u8>, patience: Duration) -> Result<Reply> {
        self.connection.say(line);
        self.reply(patience)
    }

    /// As [`Connection::pause`].
    pub fn pause(&mut self) -> Usage {
        self.connection.pause()
    }

    pub fn reply(&mut self, patience: Duration) -> Result<Reply> {
        match self.connection.hear(patience)? {
            Heard::Line(line) => Ok(Reply::Line(line)),
            Heard::Flood => Err(flood()),
            Heard::Ended { how, .. } => Ok(Reply::Crash(how)),
            Heard::Silence => Ok(Reply::Silence),
        }
    }

    /// Ends its input. A line too many means that its answers were out of step with the cases. Otherwise
    /// it says how the driver ended, if that was with a failure.
    pub fn finish(&mut self) -> Result<Option<String>> {
        self.connection.close_input();
        match self.connection.hear(LAST_WAIT)? {
            Heard::Line(line) => Err(broken(error!(
                "it writes more lines than there are cases, such as {}{}",
                shown(&line),
                hint_for(&line)
            ))),
            Heard::Flood => Err(flood()),
            Heard::Ended { how, is_failure } => Ok(is_failure.then_some(how)),
            Heard::Silence => Ok(None),
        }
    }

    /// The end of what it wrote on stderr.
    pub fn last_words(mut self) -> String {
        self.connection.last_words()
    }
}

pub fn with_stderr(error: Error, stderr: &str) -> Error {
    if stderr.is_empty() { error } else { error!("{error}\nIts stderr ends with:\n{stderr}") }
}

pub fn broken(cause: Error) -> Error {
    cause.at("the driver breaks the protocol")
}

fn flood() -> Error {
    error!("the driver floods its output: a line is longer than {} MiB", LONGEST_LINE >> 20)
}
