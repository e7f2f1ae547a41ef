//! The one error type.

use std::fmt;

/// The result of anything that can be refused.
pub type Result<T> = std::result::Result<T, Error>;

/// What kind of thing went wrong. Each has a status number in C.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument makes no sense, or contradicts another.
    InvalidArgument,
    /// A rank is not a decimal number.
    MalformedRank,
    /// A rank is not less than the count.
    RankTooLarge,
    /// The class has no diagram, or none of that size.
    EmptyClass,
    /// A node array breaks a rule of its kind.
    InvalidDiagram,
    /// A valid diagram lies outside the class.
    NotInClass,
    /// The request is past a limit. The message says what it would need.
    Limit,
    /// The system refused memory.
    OutOfMemory,
    /// The system refused a thread.
    ThreadFailed,
    /// The progress callback asked to stop.
    Cancelled,
    /// A file is not what its format prescribes.
    Format,
    /// Reading or writing failed.
    Io,
    /// Another name for [`NotUniform`](Self::NotUniform).
    ChainsDisagree,
    /// A check of the library's own result failed.
    Internal,
}

impl ErrorKind {
    /// No sample of the guide could be shown to be close enough to uniform.
    // A constant, since programs may import the variant.
    #[allow(non_upper_case_globals)]
    pub const NotUniform: Self = Self::ChainsDisagree;
}

/// A refusal: its kind, and its cause in words.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    /// How much of the message says where it went wrong.
    place_len: u32,
    remedies: Remedies,
}

/// What would let a refused job through. Each interface has its own names for those.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Remedies {
    /// A higher memory limit.
    pub more_memory: bool,
    /// A higher work limit.
    pub more_work: bool,
    /// Sampling with the guide.
    pub guide: bool,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), place_len: 0, remedies: Remedies::default() }
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Says where it went wrong: in which file, or on which line.
    pub(crate) fn at(self, place: impl fmt::Display) -> Self {
        let message = format!("{place}: {}", self.message);
        Self { place_len: self.place_len + (message.len() - self.message.len()) as u32, message, ..self }
    }

    pub(crate) fn remedied_by(mut self, add: impl FnOnce(&mut Remedies)) -> Self {
        add(&mut self.remedies);
        self
    }
}

/// Where it went wrong, why, and what would help.
pub fn parts_of(error: &Error) -> (&str, &str, Remedies) {
    let (place, cause) = error.message.split_at(error.place_len as usize);
    (place, cause, error.remedies)
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let advice =
            if self.remedies.guide { "; the methods auto and guided sample larger sizes" } else { "" };
        write!(f, "{}{advice}", self.message)
    }
}

impl std::error::Error for Error {}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        let is_memory = error.kind() == std::io::ErrorKind::OutOfMemory;
        Self::new(if is_memory { ErrorKind::OutOfMemory } else { ErrorKind::Io }, error.to_string())
    }
}

/// An [`Error`] of a kind, with a formatted message.
macro_rules! error {
    ($kind:ident, $($message:tt)+) => {
        $crate::Error::new($crate::ErrorKind::$kind, format!($($message)+))
    };
}

/// Returns an [`Error`] of a kind, with a formatted message.
macro_rules! refuse {
    ($($error:tt)+) => {
        return Err($crate::support::error::error!($($error)+))
    };
}

pub(crate) use {error, refuse};

/// "1 node", "2 nodes".
pub fn plural(count: impl fmt::Display, noun: &str) -> String {
    match count.to_string() {
        one if one == "1" => format!("1 {noun}"),
        many => format!("{many} {noun}s"),
    }
}

/// The start of some input, short and printable enough for a message.
pub fn quoted(text: &str) -> String {
    let start: String = text.chars().take(40).collect();
    let rest = if start.len() < text.len() { "..." } else { "" };
    format!("\"{}{rest}\"", start.escape_debug())
}
