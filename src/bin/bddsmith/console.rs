//! The harness's host in the command: stderr, the bar, Ctrl-C and the system's clock.

use std::fmt::Display;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::harness::{Clock, Host, Observer, with_deep_stack};
use crate::{Result, Stop, bar, interrupt, note, refuse};

struct Console;

impl Observer for Console {
    fn note(&self, text: &dyn Display) {
        note(text);
    }

    fn progress(&self, fraction: f64) {
        bar::show(fraction);
    }

    fn is_interrupted(&self) -> bool {
        interrupt::is_asked()
    }
}

impl Clock for Instant {
    fn now(&self) -> Duration {
        self.elapsed()
    }
}

/// The outputs of a run that has a verdict. One that fails stops neither the run nor the others.
#[derive(Default)]
pub struct Outputs {
    has_failed: bool,
}

impl Outputs {
    /// Says whether it was written. A closed pipe is no failure: its reader has seen enough.
    pub fn note(&mut self, written: Result) -> bool {
        if let Err(Stop::Refused(cause)) = &written {
            note(format_args!("bddsmith: {cause}"));
            self.has_failed = true;
        }
        written.is_ok()
    }

    /// The worst that has happened.
    pub fn after(self, verdict: Result) -> Result {
        if verdict.is_ok() && self.has_failed {
            refuse!("the run has passed, but not all of its output could be written");
        }
        verdict
    }
}

pub fn in_harness(job: impl FnOnce() -> Result + Send) -> Result {
    with_deep_stack(Host { observer: Arc::new(Console), clock: Arc::new(Instant::now()) }, job)?
}
