//! One run of a driver, in the protocol of `docs/drivers.md`.

use std::ffi::OsString;
use std::process::{Command, ExitStatus};
use std::time::{Duration, Instant};

use super::abilities::{Greeting, hint_for, shown};
use super::process::{Heard, LONGEST_LINE, Process};
use crate::harness::error::{Error, Result, error};
use crate::harness::reference::expected::Solved;
use crate::harness::reference::verdict::{Fault, Verdict, judge};

/// An interpreter may take longer to start than a case may take.
const LEAST_START: Duration = Duration::from_secs(5);

/// For a driver to end once its input has.
const LAST_WAIT: Duration = Duration::from_secs(2);

pub struct Driver {
    process: Process,
    pub greeting: Greeting,
}

impl Driver {
    /// `words` are a program and its arguments.
    pub fn start(words: &[OsString], timeout: Duration) -> Result<Self> {
        let (mut command, patience) = (Command::new(&words[0]), timeout.max(LEAST_START));
        command.args(&words[1..]);
        let cannot_start = |cause| error!("cannot start the driver {}: {cause}", words[0].display());
        let mut process = Process::start(command).map_err(cannot_start)?;
        let greeting = match process.hear(patience)? {
            Heard::Line(line) => Greeting::read(&line).map_err(broken),
            Heard::Flood => Err(flood()),
            Heard::Ended(status) => {
                Err(error!("the driver {} before it wrote its first line", ending(status)))
            }
            Heard::Silence => Err(error!(
                "the driver did not start: it wrote no first line in {patience:?}. Does it flush its output?"
            )),
        };
        match greeting {
            Ok(greeting) => Ok(Self { process, greeting }),
            Err(error) => Err(with_stderr(error, &process.last_words())),
        }
    }

    /// Sends a line, and gives the one that comes back or else the fault.
    pub fn exchange(
        &mut self,
        line: Vec<u8>,
        patience: Duration,
    ) -> Result<std::result::Result<Vec<u8>, Fault>> {
        self.process.say(line);
        match self.process.hear(patience)? {
            Heard::Line(line) => Ok(Ok(line)),
            Heard::Flood => Err(flood()),
            Heard::Ended(status) => Ok(Err(Fault::Crash(ending(status)))),
            Heard::Silence => Ok(Err(Fault::Late { took: patience, is_answered: false })),
        }
    }

    /// An error says how the driver broke the protocol.
    pub fn ask(&mut self, solved: &Solved, timeout: Duration) -> Result<Verdict> {
        self.exchange(solved.line(), timeout)?
            .map_or_else(|fault| Ok(Verdict::Failed(fault)), |line| judge(solved, &line).map_err(broken))
    }

    /// The same, but it waits on past the timeout, to tell a slow answer from none.
    pub fn ask_patiently(&mut self, solved: &Solved, timeout: Duration) -> Result<Verdict> {
        let (start, verdict) = (Instant::now(), self.ask(solved, timeout)?);
        if !matches!(verdict, Verdict::Failed(Fault::Late { .. })) {
            return Ok(verdict);
        }
        let longer = (2 * timeout).max(LEAST_START);
        Ok(match self.exchange(Vec::new(), longer)? {
            Ok(line) => match judge(solved, &line).map_err(broken)? {
                Verdict::Passed => Verdict::Failed(Fault::Late { took: start.elapsed(), is_answered: true }),
                other => other,
            },
            Err(Fault::Late { .. }) => {
                Verdict::Failed(Fault::Late { took: timeout + longer, is_answered: false })
            }
            Err(fault) => Verdict::Failed(fault),
        })
    }

    /// Ends its input. A line too many means that its answers were out of step with the cases. Otherwise
    /// it says how the driver ended, if that was with a failure.
    pub fn finish(&mut self) -> Result<Option<String>> {
        self.process.close_input();
        match self.process.hear(LAST_WAIT)? {
            Heard::Line(line) => Err(broken(error!(
                "it writes more lines than there are cases, such as {}{}",
                shown(&line),
                hint_for(&line)
            ))),
            Heard::Flood => Err(flood()),
            Heard::Ended(Some(status)) if !status.success() => Ok(Some(ending(Some(status)))),
            _ => Ok(None),
        }
    }

    /// The end of what it wrote on stderr.
    pub fn last_words(self) -> String {
        self.process.last_words()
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

fn ending(status: Option<ExitStatus>) -> String {
    status.map_or("closed its output".into(), |status| format!("ended with {status}"))
}
