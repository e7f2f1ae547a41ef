//! Why the harness cannot go on with a case or a run, and words for such messages.

use std::fmt::{self, Display};

use bddsmith::ErrorKind;

pub type Result<T> = std::result::Result<T, Error>;

/// A refusal.
#[derive(Debug)]
pub struct Error {
    /// Its cause in words.
    pub message: String,
    /// A smaller case would not have this error.
    pub is_past_budget: bool,
}

impl Error {
    pub fn new(message: impl Display) -> Self {
        Self { message: message.to_string(), is_past_budget: false }
    }

    pub fn past_budget(message: impl Display) -> Self {
        Self { is_past_budget: true, ..Self::new(message) }
    }

    /// Says where it went wrong.
    pub fn at(self, place: impl Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl From<bddsmith::Error> for Error {
    fn from(error: bddsmith::Error) -> Self {
        Self { is_past_budget: error.kind() == ErrorKind::Limit, ..Self::new(error) }
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::new(error)
    }
}

/// An [`Error`] with a formatted message.
macro_rules! error {
    ($($message:tt)+) => {
        $crate::harness::error::Error::new(format_args!($($message)+))
    };
}

/// Returns one.
macro_rules! refuse {
    ($($message:tt)+) => {
        return Err($crate::harness::error::error!($($message)+))
    };
}

pub(crate) use {error, refuse};
