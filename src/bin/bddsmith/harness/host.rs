//! All that the harness has of the program around it: someone to tell, and a clock.
//!
//! Each thread has its own host. So the reference can notice Ctrl-C deep in its recursion, and tests can run side by side.

use std::cell::RefCell;
use std::fmt::Display;
use std::sync::Arc;
use std::time::Duration;

use super::error::{Error, Result};

pub trait Observer: Send + Sync {
    /// A line for a person.
    fn note(&self, text: &dyn Display);
    /// The finished part of the job.
    fn progress(&self, fraction: f64);
    fn is_interrupted(&self) -> bool;
}

pub trait Clock: Send + Sync {
    /// The time since some fixed moment.
    fn now(&self) -> Duration;
}

#[derive(Clone)]
pub struct Host {
    pub observer: Arc<dyn Observer>,
    pub clock: Arc<dyn Clock>,
}

thread_local! {
    static HOST: RefCell<Option<Host>> = const { RefCell::new(None) };
}

impl Host {
    pub fn current() -> Self {
        with(Self::clone)
    }

    /// For the rest of this thread's life.
    pub fn enter(self) {
        HOST.set(Some(self));
    }
}

fn with<T>(action: impl FnOnce(&Host) -> T) -> T {
    HOST.with_borrow(|host| {
        action(host.as_ref().expect("the harness runs on threads that have entered a host"))
    })
}

pub fn note(text: impl Display) {
    with(|host| host.observer.note(&text));
}

pub fn progress(fraction: f64) {
    with(|host| host.observer.progress(fraction.min(1.0)));
}

pub fn is_interrupted() -> bool {
    with(|host| host.observer.is_interrupted())
}

pub fn unless_interrupted() -> Result<()> {
    if is_interrupted() { Err(Error::new("interrupted")) } else { Ok(()) }
}

#[derive(Clone, Copy)]
pub struct Stopwatch(Duration);

impl Stopwatch {
    pub fn start() -> Self {
        Self(with(|host| host.clock.now()))
    }

    pub fn elapsed(self) -> Duration {
        Self::start().0 - self.0
    }
}
