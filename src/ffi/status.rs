//! Statuses, the last error, and the one place where panics stop.

use std::cell::RefCell;
use std::ffi::CString;
use std::panic::{AssertUnwindSafe, catch_unwind};

use libc::{c_char, c_int};

use crate::support::memory::begin_call;
use crate::{Error, ErrorKind};

/// What became of a call. The numbers are fixed, and later releases may add more.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum bddsmith_status {
    /// Success.
    BDDSMITH_OK = 0,
    /// A pointer that is needed is NULL.
    BDDSMITH_NULL_POINTER = 1,
    /// An argument makes no sense, or contradicts another.
    BDDSMITH_INVALID_ARGUMENT = 2,
    /// A buffer or a node array is too short.
    BDDSMITH_BUFFER_TOO_SMALL = 3,
    /// A rank is not a decimal number.
    BDDSMITH_MALFORMED_RANK = 4,
    /// A rank is not less than the count.
    BDDSMITH_RANK_TOO_LARGE = 5,
    /// The class has no diagram, or none of that size.
    BDDSMITH_EMPTY_CLASS = 6,
    /// A node array breaks a rule of its kind.
    BDDSMITH_INVALID_DIAGRAM = 7,
    /// A valid diagram lies outside the class.
    BDDSMITH_NOT_IN_CLASS = 8,
    /// The request is past a limit. The message says what it would need.
    BDDSMITH_LIMIT = 9,
    /// The system refused memory.
    BDDSMITH_OUT_OF_MEMORY = 10,
    /// The system refused a thread.
    BDDSMITH_THREAD_FAILED = 11,
    /// The progress callback asked to stop.
    BDDSMITH_CANCELLED = 12,
    /// A file is not what its format prescribes.
    BDDSMITH_BAD_FILE = 13,
    /// Another name for BDDSMITH_NOT_UNIFORM.
    BDDSMITH_CHAINS_DISAGREE = 14,
    /// A listing has no more diagrams.
    BDDSMITH_END = 15,
    /// In an adapter, the other package failed.
    BDDSMITH_PACKAGE_FAILED = 16,
    /// A fault in this library.
    BDDSMITH_INTERNAL = 17,
}

use bddsmith_status::*;

/// The status when no sample of the guide could be shown to be close enough to uniform.
pub const BDDSMITH_NOT_UNIFORM: bddsmith_status = bddsmith_status::BDDSMITH_CHAINS_DISAGREE;

pub struct Failure(pub bddsmith_status, pub String);

pub type Outcome<T = ()> = Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error.kind() {
            ErrorKind::InvalidArgument => BDDSMITH_INVALID_ARGUMENT,
            ErrorKind::MalformedRank => BDDSMITH_MALFORMED_RANK,
            ErrorKind::RankTooLarge => BDDSMITH_RANK_TOO_LARGE,
            ErrorKind::EmptyClass => BDDSMITH_EMPTY_CLASS,
            ErrorKind::InvalidDiagram => BDDSMITH_INVALID_DIAGRAM,
            ErrorKind::NotInClass => BDDSMITH_NOT_IN_CLASS,
            ErrorKind::Limit => BDDSMITH_LIMIT,
            // The C functions write only to memory.
            ErrorKind::OutOfMemory | ErrorKind::Io => BDDSMITH_OUT_OF_MEMORY,
            ErrorKind::ThreadFailed => BDDSMITH_THREAD_FAILED,
            ErrorKind::Cancelled => BDDSMITH_CANCELLED,
            ErrorKind::Format => BDDSMITH_BAD_FILE,
            ErrorKind::NotUniform => BDDSMITH_NOT_UNIFORM,
            ErrorKind::Internal => BDDSMITH_INTERNAL,
        };
        Self(status, error.to_string())
    }
}

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// Runs the body of a C function.
pub fn guard(body: impl FnOnce() -> Outcome) -> bddsmith_status {
    begin_call();
    let panicked = |_| Err(Failure(BDDSMITH_INTERNAL, "internal error: bddsmith panicked".into()));
    let Err(Failure(status, message)) = catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(panicked) else {
        return BDDSMITH_OK;
    };
    // A thread that is ending has no place for a message any more.
    _ = LAST_ERROR
        .try_with(|last| last.replace(CString::new(message.replace('\0', " ")).unwrap_or_default()));
    status
}

/// What a status means, in a few words. The text is static and never NULL. Unlike bddsmith_last_error it
/// does not depend on the thread, which a goroutine or an asynchronous call may change between two calls.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_status_text(status: c_int) -> *const c_char {
    let texts = [
        (BDDSMITH_OK, c"success"),
        (BDDSMITH_NULL_POINTER, c"a pointer that is needed is NULL"),
        (BDDSMITH_INVALID_ARGUMENT, c"an argument is invalid"),
        (BDDSMITH_BUFFER_TOO_SMALL, c"a buffer is too small"),
        (BDDSMITH_MALFORMED_RANK, c"a rank is not a decimal number"),
        (BDDSMITH_RANK_TOO_LARGE, c"a rank is not less than the count"),
        (BDDSMITH_EMPTY_CLASS, c"the class has no such diagram"),
        (BDDSMITH_INVALID_DIAGRAM, c"a node array breaks a rule of its kind"),
        (BDDSMITH_NOT_IN_CLASS, c"the diagram is outside the class"),
        (BDDSMITH_LIMIT, c"the request is past a limit"),
        (BDDSMITH_OUT_OF_MEMORY, c"the system refused memory"),
        (BDDSMITH_THREAD_FAILED, c"the system refused a thread"),
        (BDDSMITH_CANCELLED, c"the progress callback asked to stop"),
        (BDDSMITH_BAD_FILE, c"a file does not keep to its format"),
        (BDDSMITH_NOT_UNIFORM, c"no sample could be shown to be close enough to uniform"),
        (BDDSMITH_END, c"there are no more diagrams"),
        (BDDSMITH_PACKAGE_FAILED, c"the other package failed"),
        (BDDSMITH_INTERNAL, c"a fault in bddsmith"),
    ];
    texts
        .into_iter()
        .find(|&(known, _)| known as c_int == status)
        .map_or(c"an unknown status", |(_, text)| text)
        .as_ptr()
}

/// This thread's last failure, in words; "" before any. It lasts until the thread's next failure.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_last_error() -> *const c_char {
    LAST_ERROR.try_with(|last| last.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}
