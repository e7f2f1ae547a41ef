//! Lines to and from a driver. A child process is one such connection, and a test can stand in for it.

use std::time::Duration;

use super::usage::Usage;
use crate::harness::error::Result;

/// The most that one line may have.
pub const LONGEST_LINE: usize = 64 << 20;

/// What starts a driver, as often as one is needed.
pub trait Launcher {
    fn launch(&self) -> Result<Box<dyn Connection>>;
}

/// When it is dropped, the driver ends.
pub trait Connection {
    /// It returns at once. That the driver does not read shows in what is heard.
    fn say(&mut self, line: Vec<u8>);

    fn close_input(&mut self);

    /// Keeps it from running until it is next spoken to, and says what it has used since the last pause.
    fn pause(&mut self) -> Usage;

    /// It fails only at Ctrl-C.
    fn hear(&mut self, patience: Duration) -> Result<Heard>;

    /// Ends the driver, and gives the end of what it wrote on stderr.
    fn last_words(&mut self) -> String;
}

pub enum Heard {
    Line(Vec<u8>),
    /// A line longer than [`LONGEST_LINE`].
    Flood,
    /// With words that follow "the driver", such as "ended with exit status: 1".
    Ended {
        how: String,
        is_failure: bool,
    },
    Silence,
}
