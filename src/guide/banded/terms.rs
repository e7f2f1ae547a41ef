//! What the terms of one level depend on.

use super::band::Band;
use crate::guide::numeric::peak_sum::{Care, Hint};
use crate::guide::space::Space;

/// Where a level's terms peaked last: its nodes, and the entries that they find for each of them.
#[derive(Clone, Copy)]
pub struct Hints {
    pub nodes: Hint,
    pub found: Hint,
}

/// The terms of one level.
#[derive(Clone, Copy)]
pub struct Step<'a> {
    pub space: &'a Space,
    pub level: usize,
    pub below: &'a Band,
    pub care: Care,
}
