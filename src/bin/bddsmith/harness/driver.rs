//! One run of a driver, in the protocol of `docs/drivers.md`.

use std::ffi::OsString;
use std::process::{Command, ExitStatus};
use std::time::Duration;

use serde::Deserialize;

use super::error::{Error, Result, error, refuse};
use super::expected::Solved;
use super::op::Op;
use super::process::{Heard, LONGEST_LINE, Process};
use super::seeded::Abilities;
use super::verdict::{Fault, Verdict, judge};
use bddsmith::Kind;
use bddsmith::unstable::quoted;

/// An interpreter may take longer to start than a case may take.
const LEAST_START: Duration = Duration::from_secs(5);

/// For a driver to end once its input has.
const LAST_WAIT: Duration = Duration::from_secs(2);

pub struct Driver {
    process: Process,
    pub name: String,
    pub abilities: Abilities,
}

#[derive(Deserialize)]
#[serde(expecting = "an object with name, kind and ops")]
struct Greeting {
    name: String,
    kind: String,
    ops: Vec<Op>,
    max_vars: Option<usize>,
    max_size: Option<usize>,
}

impl Driver {
    /// `words` are a program and its arguments.
    pub fn start(words: &[OsString], timeout: Duration) -> Result<Self> {
        let (mut command, patience) = (Command::new(&words[0]), timeout.max(LEAST_START));
        command.args(&words[1..]);
        let cannot_start = |cause| error!("cannot start the driver {}: {cause}", words[0].display());
        let mut process = Process::start(command).map_err(cannot_start)?;
        let greeting = match process.hear(patience) {
            Heard::Line(line) => greeting(&line).map_err(broken),
            Heard::Flood => Err(flood()),
            Heard::Ended(status) => {
                Err(error!("the driver {} before it wrote its first line", ending(status)))
            }
            Heard::Silence => Err(error!(
                "the driver did not start: it wrote no first line in {patience:?}. Does it flush its output?"
            )),
        };
        match greeting {
            Ok((name, abilities)) => Ok(Self { process, name, abilities }),
            Err(error) => Err(with_stderr(error, &process.last_words())),
        }
    }

    /// An error says how the driver broke the protocol.
    pub fn ask(&mut self, solved: &Solved, timeout: Duration) -> Result<Verdict> {
        self.process.say(solved.line());
        match self.process.hear(timeout) {
            Heard::Line(line) => judge(solved, &line).map_err(broken),
            Heard::Flood => Err(flood()),
            Heard::Ended(status) => Ok(Verdict::Failed(Fault::Crash(ending(status)))),
            Heard::Silence => Ok(Verdict::Failed(Fault::Hang)),
        }
    }

    /// Ends its input. A line too many means that its answers were out of step with the cases. Otherwise
    /// it says how the driver ended, if that was with a failure.
    pub fn finish(&mut self) -> Result<Option<String>> {
        self.process.close_input();
        match self.process.hear(LAST_WAIT) {
            Heard::Line(line) => {
                let line = quoted(String::from_utf8_lossy(&line).trim());
                Err(broken(error!("it writes more lines than there are cases, such as {line}")))
            }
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

fn greeting(line: &[u8]) -> Result<(String, Abilities)> {
    let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
    let Greeting { name, kind, mut ops, max_vars, max_size } =
        serde_json::from_slice(line).map_err(|cause| {
            let line = quoted(String::from_utf8_lossy(line).trim());
            error!("its first line, {line}, does not say what it takes: {cause}")
        })?;
    let (kind, [max_vars, max_size]) =
        (kind.parse::<Kind>()?, [max_vars, max_size].map(|most| most.unwrap_or(usize::MAX)));
    ops.retain(|op| op.has_meaning_for(kind));
    if ops.is_empty() || max_vars < 1 || max_size < 3 {
        refuse!("it must take at least one op, 1 variable and operands of size 3");
    }
    ops.sort_unstable();
    ops.dedup();
    Ok((name.escape_debug().collect(), Abilities { kind, ops, max_vars, max_size }))
}

fn broken(cause: Error) -> Error {
    error!("the driver breaks the protocol: {cause}")
}

fn flood() -> Error {
    error!("the driver floods its output: a line is longer than {} MiB", LONGEST_LINE >> 20)
}

fn ending(status: Option<ExitStatus>) -> String {
    status.map_or("closed its output".into(), |status| format!("ended with {status}"))
}
