//! The flags of `bench`.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::{ArgGroup, Args};

use crate::harness::Op;
use crate::test_args::op;
use crate::values::{self, Keep, SizeArg};

#[derive(Args)]
#[command(group = ArgGroup::new("drivers").args(["commands", "driver"]).required(true))]
pub struct BenchArgs {
    /// The sizes of the operands [default: 100..1e6, as far as about a minute allows]
    #[arg(long, value_name = "A..B", value_parser = values::sizes)]
    pub size: Option<SizeArg>,
    /// The variables of every case [default: the fewest that hold each size]
    #[arg(long, value_name = "K", value_parser = values::positive)]
    pub vars: Option<u32>,
    /// No level of an operand has more nodes, so operands get more variables as they grow
    #[arg(long, value_name = "W", value_parser = values::positive)]
    pub max_width: Option<u32>,
    /// Time the diagrams in FILE. An operation with several arguments takes neighbours in the file's order
    #[arg(long, value_name = "FILE", conflicts_with_all = ["vars", "max_width", "like"])]
    pub operands: Option<PathBuf>,
    /// The same with twins of the diagrams in FILE
    #[arg(long, value_name = "FILE", conflicts_with_all = ["vars", "max_width"])]
    pub like: Option<PathBuf>,
    /// What a twin keeps of its model [default: edges]
    #[arg(long, requires = "like")]
    pub keep: Option<Keep>,
    /// Time just the cases that --save-cases has kept
    #[arg(long, value_name = "FILE", conflicts_with_all = ["size", "vars", "max_width", "operands", "like", "pairs"])]
    pub replay: Option<PathBuf>,
    /// Keep the cases of this run, for any drivers and any later release
    #[arg(long, value_name = "FILE")]
    pub save_cases: Option<PathBuf>,
    /// Write the whole run as JSON: the seed, the versions, the machine, and each row with its memory and processor time
    #[arg(long, value_name = "FILE.json")]
    pub record: Option<PathBuf>,
    /// The name of a driver in every output. Give it for each, in their order
    #[arg(long = "label", value_name = "NAME")]
    pub labels: Vec<String>,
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
