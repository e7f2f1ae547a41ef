//! Help with testing other code.

#[cfg(feature = "proptest")]
pub mod strategy;
