//! The method of Clément and Genitrini, "Binary Decision Diagrams: from Tree Compaction to Sampling"
//! (arXiv 1907.06743), written to be read beside that paper.
//!
//! The paper numbers variables from the bottom: its *index* is `vars - var`, and the terminals have
//! index 0. Its compaction is [`TruthTable::compact`](crate::TruthTable::compact). This module shares
//! no arithmetic with [`Context`](crate::Context), so each tests the other.
//!
//! ```
//! use bddsmith::spine::{Census, Spine};
//! use bddsmith::{Class, Support};
//!
//! let mut census = Census::new(Class::new(3).support(Support::Top))?;
//! assert_eq!(census.count(5), 60);
//! assert_eq!(census.spines(5).map(|(_, weight)| weight).sum::<u128>(), 60);
//!
//! let spine = Spine::of(&census.unrank(5, 17)?)?;
//! assert_eq!(spine.nodes().len(), 3);
//! # Ok::<(), bddsmith::Error>(())
//! ```

mod census;
mod count;
mod tree;
mod unrank;

pub use census::Census;
pub(crate) use tree::tree_edges;
pub use tree::{Spine, SpineNode};
