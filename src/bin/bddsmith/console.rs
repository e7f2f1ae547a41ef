//! The harness's host in the command: stderr, the bar, Ctrl-C and the system's clock.

use std::fmt::Display;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::harness::{Clock, Host, Observer, with_deep_stack};
use crate::{Result, bar, interrupt, note};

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

pub fn in_harness(job: impl FnOnce() -> Result + Send) -> Result {
    with_deep_stack(Host { observer: Arc::new(Console), clock: Arc::new(Instant::now()) }, job)?
}
