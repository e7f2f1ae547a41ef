//! The flags of `test` and `cases`.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use crate::harness::{Error, LEAST_SIZE, Limit, Mix, Op};
use bddsmith::Kind;
use clap::Args;

use crate::{Result, refuse, values};

#[derive(Args)]
pub struct TestArgs {
    /// How many cases to send [default: 20000, or as many as --time allows]
    #[arg(long, value_name = "N", value_parser = values::positive)]
    pub cases: Option<u32>,
    /// Send cases for so long, and then end as usual
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    pub time: Option<Duration>,
    /// Send every operation on every tuple of operands, smallest first. Without --time or --max-vars, for a minute
    #[arg(long, conflicts_with_all = ["cases", "seed", "replay"])]
    pub exhaustive: bool,
    /// After a fault, go on without what causes it
    #[arg(long)]
    pub keep_going: bool,
    #[command(flatten)]
    pub stream: StreamArgs,
    /// The time for one case
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = values::seconds)]
    pub timeout: Duration,
    /// Send every case in FILE, as `test` or `cases` printed them, and shrink none
    #[arg(long, value_name = "FILE", conflicts_with_all = ["cases", "seed"])]
    pub replay: Option<PathBuf>,
    /// Draw the operands and results of the first fault for Graphviz
    #[arg(long, value_name = "FILE.dot")]
    pub draw: Option<PathBuf>,
    /// Also write the outcome of each operation as JUnit XML
    #[arg(long, value_name = "FILE")]
    pub junit: Option<PathBuf>,
    /// The driver, with its arguments
    #[arg(last = true, required = true, value_name = "DRIVER")]
    pub driver: Vec<OsString>,
}

#[derive(Args)]
pub struct CasesArgs {
    /// How many cases to print
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = values::whole::<u64>)]
    pub cases: u64,
    /// The kind of their diagrams
    #[arg(long, value_name = "bdd|bcdd|zdd|qdd|add", default_value_t)]
    pub kind: Kind,
    #[command(flatten)]
    pub stream: StreamArgs,
}

#[derive(Args)]
pub struct StreamArgs {
    /// The same seed gives the same cases
    #[arg(long, value_name = "S", default_value_t = 0, value_parser = values::whole::<u64>)]
    pub seed: u64,
    /// Only these operations [default: all]
    #[arg(long, value_name = "OP,OP,...", value_delimiter = ',', value_parser = op)]
    pub ops: Vec<Op>,
    /// None of these operations, so as to get past a fault that is known
    #[arg(long, value_name = "OP,OP,...", value_delimiter = ',', value_parser = op)]
    pub except: Vec<Op>,
    /// No case has more variables [default: 1100]
    #[arg(long, value_name = "K", value_parser = values::positive)]
    pub max_vars: Option<u32>,
    /// No operand is larger
    #[arg(long, value_name = "N", value_parser = size)]
    pub max_size: Option<usize>,
    /// For the benchmark
    #[arg(long, hide = true, value_enum, default_value_t)]
    pub mix: Mix,
}

fn size(text: &str) -> std::result::Result<usize, String> {
    let size = Some(values::whole(text)?).filter(|&size| size >= LEAST_SIZE);
    size.ok_or_else(|| format!("the size must be at least {LEAST_SIZE}, that of one variable"))
}

pub fn op(name: &str) -> std::result::Result<Op, String> {
    name.trim().parse().map_err(|error: Error| error.message)
}

impl StreamArgs {
    pub fn ops(&self) -> Result<Vec<Op>> {
        let is_wanted = |op: &Op| (self.ops.is_empty() || self.ops.contains(op)) && !self.except.contains(op);
        match Op::all().filter(is_wanted).collect::<Vec<_>>() {
            ops if ops.is_empty() => refuse!("--except leaves no operation"),
            ops => Ok(ops),
        }
    }

    pub fn limit(&self) -> Limit {
        Limit::new(self.max_vars.map(|most| most as usize), self.max_size)
    }
}
