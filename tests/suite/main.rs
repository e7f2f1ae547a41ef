//! The tests of the public interface. Those marked `ignore` are slow or need the packages of `scripts/setup`,
//! and `scripts/test` runs them all.

mod approximate;
mod bench;
mod brute_force;
mod c;
mod cases;
mod command;
mod common;
mod counts;
mod diagrams;
mod dialects;
mod drivers;
mod exhaustive;
mod files;
mod guide;
mod harness;
mod headers;
mod identities;
mod labels;
mod layout;
mod limits;
mod long_runs;
mod outputs;
mod program;
mod ranks;
mod rapidcheck;
mod read_once;
mod release;
mod runs;
mod samples;
mod shared_classes;
mod shared_files;
mod shrinking;
mod spines;
mod spread;
mod stops;
#[cfg(feature = "proptest")]
mod strategy;
mod twins;
