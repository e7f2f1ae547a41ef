//! A pass over a large array looks up each node's children in a table, at random, and mostly waits for that.
//! A short loop that only reads has many such loads under way at once.

use std::hint::black_box;

use super::Node;
use crate::support::error::Result;
use crate::support::work::poll;

const BATCH: usize = 128;

/// Call it with each index in turn. Now and then it brings the entries of the next nodes' children into the cache,
/// and fails if the call is to stop.
#[inline]
pub fn read_ahead<T: Copy>(nodes: &[Node], index: usize, table: &[T]) -> Result<()> {
    if index.is_multiple_of(BATCH) && index >= 1 << 16 {
        for node in nodes[index..].iter().take(BATCH) {
            black_box([node.low, node.high].map(|child| table[child.index().min(table.len() - 1)]));
        }
    }
    poll(index)
}
