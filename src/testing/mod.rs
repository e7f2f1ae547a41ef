//! Help with testing other code: a strategy for property tests, and the harness behind `bddsmith test`.

#[cfg(feature = "cli")]
pub mod harness;
#[cfg(feature = "proptest")]
pub mod strategy;
