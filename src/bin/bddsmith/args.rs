//! The commands and their flags, with the text of `--help`.

use std::path::{Path, PathBuf};

use bddsmith::{Format, Kind, Method, Shard};
use clap::{Args, Parser, ValueEnum};

use crate::bench_args::BenchArgs;
use crate::class_args::{ClassArgs, LimitArgs, MemoryArg};
use crate::test_args::{CasesArgs, TestArgs};
use crate::values::{self, Keep, SizeArg};

/// Count, rank, list and uniformly sample binary decision diagrams of an exact size.
///
/// A size is the number of decision nodes plus the terminals of the kind.
#[derive(Parser)]
#[command(
    name = "bddsmith",
    version,
    after_help = "Examples:
  bddsmith sample --vars 9 --size 132 --seed 7
  bddsmith count --vars 9 --support top"
)]
pub enum Command {
    /// Print the number of diagrams of each size
    #[command(after_help = "Examples:
  bddsmith count --vars 9 --support top
  bddsmith count --vars 32 --kind bcdd --size 100
  bddsmith count --vars 64 --size 1e6 --approximate
  bddsmith count --vars 10 --verify --plot sizes.svg
  bddsmith count --vars 12 --shard 0/4 --checkpoint part0.txt")]
    Count(CountArgs),

    /// Draw diagrams uniformly at random
    #[command(after_help = "Examples:
  bddsmith sample --vars 9 --size 132 --seed 7
  bddsmith sample --vars 12 --size 20..200 --sizes-evenly --number 100
  bddsmith sample --vars 8 --size 30 --number 5 --format dddmp --output sample-{}.dddmp
  bddsmith sample --vars 10 --kind add --terminals 5 --roots 3 --size 100
  bddsmith sample --vars 64 --kind bcdd --size 100000 --method auto")]
    Sample(SampleArgs),

    /// Print the diagrams that have these ranks
    #[command(after_help = "Examples:
  bddsmith unrank --vars 4 --size 7 0 1 2
  bddsmith unrank --vars 4 --size 7 1000 --format dot")]
    Unrank(UnrankArgs),

    /// Print the rank of each diagram read
    #[command(after_help = "Examples:
  bddsmith sample --vars 9 --size 132 | bddsmith rank
  echo e8 | bddsmith rank --support all")]
    Rank(RankArgs),

    /// Print every diagram, in rank order
    #[command(after_help = "Examples:
  bddsmith list --vars 3 --format hex
  bddsmith list --vars 5 --size 9 --start 1000 --number 10")]
    List(ListArgs),

    /// Change the kind or the format of diagrams
    #[command(after_help = "Examples:
  echo e8 | bddsmith convert --kind bcdd
  echo e8 | bddsmith convert --format dot-spine")]
    Convert(ConvertArgs),

    /// Print a diagram's variables, its profile, and its size as each package counts it
    #[command(after_help = "Example:
  echo e8 | bddsmith info")]
    Info(InfoArgs),

    /// Print the valid spines, each after its weight
    ///
    /// A node is written var(low,high), and a non-tree edge is -.
    #[command(after_help = "Example:
  bddsmith spines --vars 3 --size 5")]
    Spines(SpinesArgs),

    /// Join the shards of a count
    #[command(after_help = "Example:
  bddsmith count --vars 9 --shard 0/2 --output a.txt
  bddsmith count --vars 9 --shard 1/2 --output b.txt
  bddsmith merge a.txt b.txt --verify")]
    Merge(MergeArgs),

    /// Test a BDD package through its driver, and shrink what fails
    ///
    /// On a fault it prints the shrunk case, says on stderr what was expected and what came, and exits
    /// with 3.
    #[command(after_help = "For example: bddsmith test -- python3 drivers/dd_driver.py")]
    Test(TestArgs),

    /// Print the cases that `test` sends, each with its expected results
    #[command(after_help = "Example:
  bddsmith cases --cases 3 --ops and,exists,count")]
    Cases(CasesArgs),

    /// Time the operations of BDD packages on operands of growing size, and print the times as CSV
    #[command(
        after_help = "For example: bddsmith bench --plot times.svg --driver ./cudd_driver --driver ./buddy_driver"
    )]
    Bench(BenchArgs),

    /// Print the completions for a shell
    #[command(after_help = "Example:
  bddsmith completions bash")]
    Completions {
        /// The shell that will read them
        shell: clap_complete::Shell,
    },

    /// Write the man pages
    #[command(after_help = "Example:
  bddsmith man . && ls bddsmith*.1")]
    Man {
        /// Where to put them
        directory: PathBuf,
    },
}

/// Which of the two independent methods counts and unranks.
#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum Engine {
    /// Level by level, in polynomial time
    #[default]
    Exact,
    /// Through spines, as in the paper: kind bdd, up to 7 variables, and ranks of its own
    Spine,
}

#[derive(Args)]
pub struct CountArgs {
    #[command(flatten)]
    pub class: ClassArgs,
    /// One size, to print its bare count; or the sizes from A to B
    #[arg(long, value_name = "N|A..B", value_parser = values::sizes)]
    pub size: Option<SizeArg>,
    /// The sizes up to N
    #[arg(long, value_name = "N", conflicts_with = "size", value_parser = values::whole::<usize>)]
    pub max_size: Option<usize>,
    /// How to count
    #[arg(long, value_enum, default_value_t)]
    pub method: Engine,
    /// Count in floating point, for sizes far beyond exact counts, and say the error on stderr
    #[arg(long, conflicts_with_all = ["method", "shard", "checkpoint", "verify"])]
    pub approximate: bool,
    /// Print the memory and the work that the count needs, and stop
    #[arg(long, conflicts_with_all = ["shard", "checkpoint", "verify", "plot"])]
    pub estimate: bool,
    /// Keep the progress in FILE, and resume from it
    #[arg(long, value_name = "FILE")]
    pub checkpoint: Option<PathBuf>,
    /// Use part I, from 0, of M parts of the primes, and print a partial count for `merge`
    #[arg(long, value_name = "I/M", conflicts_with_all = ["verify", "plot"], value_parser = values::shard)]
    pub shard: Option<Shard>,
    #[command(flatten)]
    pub report: ReportArgs,
    #[command(flatten)]
    pub limits: LimitArgs,
}

#[derive(Args)]
pub struct MergeArgs {
    /// What each `count --shard` printed, or its checkpoint
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub report: ReportArgs,
}

#[derive(Args)]
pub struct ReportArgs {
    /// Check a whole distribution against two closed forms
    #[arg(long)]
    pub verify: bool,
    /// Also draw the counts
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,
    /// Draw them on a logarithmic scale
    #[arg(long, requires = "plot")]
    pub log_scale: bool,
    #[command(flatten)]
    pub output: OutputArg,
}

#[derive(Args)]
pub struct SpinesArgs {
    #[command(flatten)]
    pub class: ClassArgs,
    /// The size of their diagrams, or the sizes from A to B [default: all]
    #[arg(long, value_name = "N|A..B", value_parser = values::sizes)]
    pub size: Option<SizeArg>,
    #[command(flatten)]
    pub output: OutputArg,
}

#[derive(Args)]
pub struct SampleArgs {
    #[command(flatten)]
    pub class: ClassArgs,
    /// Take the variables, the profile, the roots, the names and, without --kind, the kind of the diagram
    /// in FILE
    #[arg(long, value_name = "FILE", conflicts_with = "profile")]
    pub like: Option<PathBuf>,
    /// What a twin keeps of that diagram
    #[arg(long, value_enum, default_value_t, requires = "like")]
    pub keep: Keep,
    /// The format of that file [default: detected]
    #[arg(long, value_name = "FORMAT", requires = "like")]
    pub from: Option<Format>,
    /// Read all its roots and lines as one shared diagram
    #[arg(long, requires = "like")]
    pub together: bool,
    /// One size, or the sizes from A to B [default: all]
    #[arg(long, value_name = "N|A..B", value_parser = values::sizes)]
    pub size: Option<SizeArg>,
    /// First draw a size evenly; otherwise the commonest sizes prevail
    #[arg(long)]
    pub sizes_evenly: bool,
    /// The same seed gives the same diagrams [default: a random one, said on stderr]
    #[arg(long, value_name = "S", value_parser = values::whole::<u64>)]
    pub seed: Option<u64>,
    /// How many to draw
    #[arg(long, value_name = "M", default_value_t = 1, value_parser = values::whole::<u64>)]
    pub number: u64,
    /// Exactly uniform; by the guide, for sizes beyond the tables; or whichever suits the size
    #[arg(long, value_name = "exact|guided|auto", default_value_t)]
    pub method: Method,
    /// The most shapes that the guide may propose for one sample, on average [default: as needed]
    #[arg(long, alias = "sweeps", value_name = "N", value_parser = values::positive)]
    pub max_proposals: Option<u32>,
    /// Print on stderr how far from uniform the guide's samples may be
    #[arg(long)]
    pub diagnose: bool,
    /// Print only part I, from 0, of M parts of the samples
    #[arg(long, value_name = "I/M", requires = "seed", value_parser = values::shard)]
    pub shard: Option<Shard>,
    #[command(flatten)]
    pub sink: SinkArgs,
    #[command(flatten)]
    pub limits: LimitArgs,
}

#[derive(Args)]
pub struct UnrankArgs {
    #[command(flatten)]
    pub class: ClassArgs,
    /// The size of the diagrams
    #[arg(long, value_name = "N", required_unless_present = "profile", value_parser = values::whole::<usize>)]
    pub size: Option<usize>,
    /// From 0 to the count of the size, less one
    #[arg(value_name = "RANK", required = true, allow_negative_numbers = true)]
    pub ranks: Vec<String>,
    /// Whose ranks they are
    #[arg(long, value_enum, default_value_t)]
    pub method: Engine,
    #[command(flatten)]
    pub sink: SinkArgs,
    #[command(flatten)]
    pub limits: LimitArgs,
}

#[derive(Args)]
pub struct ListArgs {
    #[command(flatten)]
    pub class: ClassArgs,
    /// One size, or the sizes from A to B [default: all, smallest first]
    #[arg(long, value_name = "N|A..B", value_parser = values::sizes)]
    pub size: Option<SizeArg>,
    /// Start at this rank, within one size
    #[arg(long, value_name = "RANK", allow_negative_numbers = true)]
    pub start: Option<String>,
    /// Stop after M diagrams
    #[arg(long, value_name = "M", value_parser = values::whole::<u64>)]
    pub number: Option<u64>,
    /// Print only part I, from 0, of M parts of each size
    #[arg(long, value_name = "I/M", value_parser = values::shard)]
    pub shard: Option<Shard>,
    #[command(flatten)]
    pub sink: SinkArgs,
    #[command(flatten)]
    pub limits: LimitArgs,
}

#[derive(Args)]
pub struct RankArgs {
    #[command(flatten)]
    pub class: ClassArgs,
    #[command(flatten)]
    pub input: InputArgs,
    #[command(flatten)]
    pub output: OutputArg,
    #[command(flatten)]
    pub limits: LimitArgs,
}

#[derive(Args)]
pub struct ConvertArgs {
    /// The kind to convert to [default: that of the input]
    #[arg(long, value_name = "bdd|bcdd|zdd|qdd|add")]
    pub kind: Option<Kind>,
    /// The number of variables, where the input leaves it open
    #[arg(long, value_name = "K", value_parser = values::whole::<u32>)]
    pub vars: Option<u32>,
    #[command(flatten)]
    pub input: InputArgs,
    #[command(flatten)]
    pub sink: SinkArgs,
    #[command(flatten)]
    pub limit: MemoryArg,
}

#[derive(Args)]
pub struct InfoArgs {
    #[command(flatten)]
    pub input: InputArgs,
    #[command(flatten)]
    pub output: OutputArg,
    #[command(flatten)]
    pub limit: MemoryArg,
}

#[derive(Args)]
pub struct InputArgs {
    /// The input [default: stdin]
    pub file: Option<PathBuf>,
    /// Its format: json, dddmp, dddmp-zdd, buddy, libbdd, libbdd-text, libbdd-zdd, dd-json, graphillion,
    /// hex or truth [default: detected]
    #[arg(long, value_name = "FORMAT")]
    pub from: Option<Format>,
    /// Read all its roots and lines as one shared diagram
    #[arg(long)]
    pub together: bool,
}

#[derive(Args)]
#[command(mut_arg("output", |arg| arg.help(
    "Write to FILE, which changes only if all goes well. With {}, %d or %04d in its name, write a numbered file \
     for each diagram"
)))]
pub struct SinkArgs {
    /// json, dot, dot-spine, dddmp, dddmp-zdd, buddy, libbdd, libbdd-text, libbdd-zdd, dd-json, graphillion, hex or
    /// truth; or same, for the format and dialect of the file that was read [default: json]
    #[arg(long)]
    pub format: Option<Format>,
    #[command(flatten)]
    pub output: OutputArg,
}

#[derive(Args)]
pub struct OutputArg {
    /// Write to FILE, which changes only if all goes well
    #[arg(id = "output", long, value_name = "FILE")]
    file: Option<PathBuf>,
}

impl OutputArg {
    pub fn path(&self) -> Option<&Path> {
        self.file.as_deref()
    }
}
