//! Counts, ranks, lists and uniformly samples reduced ordered binary decision diagrams of an exact
//! size.
//!
//! A [`Class`] says which diagrams are meant, and a [`Context`] does the work:
//!
//! ```
//! use bddsmith::{Class, Context};
//!
//! let context = Context::new(Class::new(9))?;
//! let diagram = context.sample(132, 7, 0)?;
//! assert_eq!(diagram.size(), 132);
//!
//! let rank = context.rank(&diagram)?;
//! assert!(rank < context.count(132)?);
//! assert_eq!(context.unrank(132, &rank)?, diagram);
//! # Ok::<(), bddsmith::Error>(())
//! ```
//!
//! A [`Diagram`] is an array of nodes, children first, so one loop loads it into any package.
//! [`Format`] reads and writes the files of the common ones.

mod class;
mod context;
mod count;
mod diagram;
#[allow(unsafe_code)]
mod ffi;
mod format;
mod guide;
mod rank;
mod read_once;
mod sample;
mod shrink;
pub mod spine;
#[cfg(feature = "proptest")]
pub mod strategy;
mod support;

pub use num_bigint::BigUint;

pub use class::{Class, Functions, Support};
pub use context::{Context, Listing, Method, Options};
pub use count::{Cost, Counts, PartialCount};
pub use diagram::{Diagram, Edge, Kind, MAX_SIZE, MAX_VARS, Node, TruthTable};
pub use format::{Contents, Format};
pub use guide::{Diagnosis, LogCount};
pub use rank::parse_rank;
pub use sample::Sizes;
pub use support::error::{Error, ErrorKind, Result};
pub use support::shard::Shard;
pub use support::stream::random_seed;

/// What the command and the benchmark share with the library. It is no part of the stable interface.
#[doc(hidden)]
pub mod unstable {
    pub use crate::context::{diagnose_sizes, expect_sizes, log_counts, log_counts_cost, reserve};
    pub use crate::count::probe;
    pub use crate::diagram::zdd_nodes;
    pub use crate::format::{Number, dropped, resemblance};
    pub use crate::guide::memo_bytes_in_use;
    pub use crate::shrink::Moves;
    pub use crate::support::error::{parts_of, plural, quoted};
    pub use crate::support::json::read as read_json;
    pub use crate::support::memory::is_margin;
    pub use crate::support::output;
    pub use crate::support::text::decoded;
}

#[cfg(all(doctest, feature = "proptest"))]
#[doc = include_str!("../docs/rust.md")]
struct ExamplesInTheDocs;
