//! The flags of `bench`.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::{ArgGroup, Args};

use crate::harness::Op;
use crate::test_args::op;
use crate::values::{self, SizeArg};

#[derive(Args)]
#[command(group = ArgGroup::new("drivers").args(["commands", "driver"]).required(true))]
pub struct BenchArgs {
    /// The sizes of the operands [default: 100..1e6, as far as about a minute allows]
    #[arg(long, value_name = "A..B", value_parser = values::sizes)]
    pub size: Option<SizeArg>,
    /// The variables of every case [default: the fewest that hold each size]
    #[arg(long, value_name = "K", value_parser = values::positive)]
    pub vars: Option<u32>,
    /// Take twins of the diagrams in FILE as operands
    #[arg(long, value_name = "FILE", conflicts_with = "vars")]
    pub like: Option<PathBuf>,
    /// Only these operations [default: all that the first driver has]
    #[arg(long, value_name = "OP,OP,...", value_delimiter = ',', value_parser = op)]
    pub ops: Vec<Op>,
    /// The same seed gives the same operands
    #[arg(long, value_name = "S", default_value_t = 0, value_parser = values::whole::<u64>)]
    pub seed: u64,
    /// How often each operation is timed at each size, on new operands [default: 7, and fewer at large sizes]
    #[arg(long, value_name = "N", value_parser = values::positive)]
    pub pairs: Option<u32>,
    /// The time for one case, with the loading of its operands
    #[arg(long, value_name = "SECONDS", default_value = "20", value_parser = values::seconds)]
    pub timeout: Duration,
    /// Draw time against size
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,
    /// Exit with 3 if a later driver is surely more than so many times as slow as the first, on some operation and size
    #[arg(long, value_name = "RATIO", value_parser = ratio)]
    pub fail_over: Option<f64>,
    /// A driver with its arguments, quoted as in a shell. Give it for each package; the first is the baseline
    #[arg(long = "driver", value_name = "COMMAND", value_parser = words)]
    pub commands: Vec<Words>,
    /// The only driver, with its arguments
    #[arg(last = true, value_name = "DRIVER")]
    pub driver: Vec<OsString>,
}

/// A second name keeps clap from taking it for a repeated value.
type Words = Vec<OsString>;

fn words(command: &str) -> Result<Words, String> {
    match shlex::split(command) {
        Some(words) if words.is_empty() => Err("the command is empty".into()),
        Some(words) => Ok(words.into_iter().map(OsString::from).collect()),
        None => Err("a quote is not closed".into()),
    }
}

fn ratio(text: &str) -> Result<f64, String> {
    let ratio = Some(values::real(text)?).filter(|ratio| ratio.is_finite() && *ratio > 0.0);
    ratio.ok_or_else(|| "expected a ratio above 0, such as 1.2".into())
}
