//! The command line: arguments in, text out. The library does the work.

#[allow(unsafe_code)]
mod allocator;
mod args;
mod bar;
mod bench;
mod bench_args;
mod class_args;
mod console;
mod count;
mod files;
mod generate;
mod harness;
mod info;
mod input;
mod interrupt;
mod manual;
mod plot;
mod record;
#[allow(unsafe_code)]
mod signals;
mod sink;
mod test_args;
mod testing;
mod values;

use std::io::{self, Write};
use std::process::ExitCode;

use bddsmith::ErrorKind;
use bddsmith::unstable::parts_of;
use clap::Parser;

use args::Command;

const PAST_THE_LIMIT: &str = "the job grew past the memory limit, which you can raise (--memory-limit)";

/// Why the command stops.
enum Stop {
    Refused(String),
    /// Whoever read the output has seen enough.
    PipeClosed,
    /// The package under test has one or is too slow, and the report is out.
    FaultFound,
}

type Result<T = ()> = std::result::Result<T, Stop>;

impl Stop {
    /// Says where it went wrong.
    fn at(self, place: impl std::fmt::Display) -> Self {
        match self {
            Self::Refused(cause) => Self::Refused(format!("{place}: {cause}")),
            other => other,
        }
    }
}

/// Whether it is the command's own limit that has refused memory. It is lifted then, to make room for the message.
fn has_passed_limit() -> bool {
    allocator::has_refused() && {
        allocator::set_limit(u64::MAX);
        true
    }
}

impl From<bddsmith::Error> for Stop {
    fn from(error: bddsmith::Error) -> Self {
        let (place, cause, remedies) = parts_of(&error);
        if error.kind() == ErrorKind::OutOfMemory && has_passed_limit() {
            return Self::Refused(format!("{place}{PAST_THE_LIMIT}"));
        }
        let flags = match (remedies.more_memory, remedies.more_work) {
            (false, false) => "",
            (true, false) => " (--memory-limit)",
            (false, true) => " (--work-limit)",
            (true, true) => " (--memory-limit, --work-limit)",
        };
        let advice =
            if remedies.guide { "; --method auto and --method guided sample larger sizes" } else { "" };
        Self::Refused(format!("{place}{cause}{flags}{advice}"))
    }
}

impl From<harness::Error> for Stop {
    fn from(error: harness::Error) -> Self {
        Self::Refused(error.message)
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::PipeClosed,
            _ => bddsmith::Error::from(error).into(),
        }
    }
}

/// Stops with a formatted message.
macro_rules! refuse {
    ($($message:tt)+) => {
        return Err($crate::Stop::Refused(format!($($message)+)))
    };
}
use refuse;

/// A line on stderr. Unlike `eprintln!`, it survives a stderr that is closed.
fn note(message: impl std::fmt::Display) {
    bar::clear();
    _ = writeln!(io::stderr(), "{message}");
}

fn main() -> ExitCode {
    signals::fail_in_words();
    let outcome = match Command::parse() {
        Command::Count(args) => count::count(&args),
        Command::Merge(args) => count::merge(&args),
        Command::Spines(args) => count::spines(&args),
        Command::Sample(args) => generate::sample(&args),
        Command::Unrank(args) => generate::unrank(&args),
        Command::List(args) => generate::list(&args),
        Command::Rank(args) => files::rank(&args),
        Command::Convert(args) => files::convert(&args),
        Command::Info(args) => info::info(&args),
        Command::Test(args) => testing::test(&args),
        Command::Cases(args) => testing::cases(&args),
        Command::Bench(args) => bench::bench(&args),
        Command::Completions { shell } => manual::completions(shell),
        Command::Man { directory } => manual::man(&directory),
    };
    bar::clear();
    match outcome {
        Ok(()) | Err(Stop::Refused(_)) if interrupt::is_asked() => signals::end_by(interrupt::signal()),
        Ok(()) | Err(Stop::PipeClosed) => ExitCode::SUCCESS,
        Err(Stop::FaultFound) => ExitCode::from(3),
        Err(Stop::Refused(message)) => {
            allocator::set_limit(u64::MAX);
            note(format_args!("bddsmith: {message}"));
            ExitCode::FAILURE
        }
    }
}
