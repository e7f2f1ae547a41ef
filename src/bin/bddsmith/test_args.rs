//! The flags of `test` and `cases`.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use crate::harness::{Error, Mix, Op};
use bddsmith::Kind;
use clap::Args;

use crate::{Result, refuse, values};

#[derive(Args)]
pub struct TestArgs {
    /// How many cases to send
    #[arg(long, value_name = "N", default_value_t = 20_000, value_parser = values::positive)]
    pub cases: u32,
    #[command(flatten)]
    pub stream: StreamArgs,
    /// The time for one case
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = values::seconds)]
    pub timeout: Duration,
    /// Send the cases in FILE, as `test` or `cases` printed them
    #[arg(long, value_name = "FILE", conflicts_with_all = ["cases", "seed"])]
    pub replay: Option<PathBuf>,
    /// On a fault, draw its operands and results for Graphviz
    #[arg(long, value_name = "FILE.dot")]
    pub draw: Option<PathBuf>,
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
    /// For the benchmark
    #[arg(long, hide = true, value_enum, default_value_t)]
    pub mix: Mix,
}

fn op(name: &str) -> std::result::Result<Op, String> {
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

    pub fn max_vars(&self) -> usize {
        self.max_vars.map_or(usize::MAX, |most| most as usize)
    }
}
