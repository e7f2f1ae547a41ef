//! Narrows the middle of long stretches of levels with one rule, which spares the search most of a long qdd.
//!
//! Far from other rules, wide levels lie between runs of narrow ones, and can slide along the stretch with
//! no loss of weight. So wide levels in the middle weigh at most as much as those next to it, times its
//! length. The search measures that, and the margins grow until it is negligible.

use std::ops::{Range, RangeInclusive};

use super::bounds::spare_nodes;
use crate::class::Levels;
use crate::guide::tuning::NARROW;
use crate::support::error::Result;
use crate::support::memory::push;

/// The levels to narrow, if each margin has `extra` levels more than the spare nodes can fill.
pub fn middles(levels: &Levels, sizes: &RangeInclusive<usize>, extra: usize) -> Result<Vec<Range<usize>>> {
    let spare = spare_nodes(levels, sizes);
    let rule = |level: usize| (levels.smallest[level], levels.most[level].min(spare));
    // Near the roots, only doubling bounds the levels.
    let is_rising =
        |level: usize| level + 1 < levels.vars() && levels.most[level + 1] == 2 * levels.most[level];
    let (mut middles, mut start) = (Vec::new(), 0);
    while start < levels.vars() {
        let full = (start..levels.vars())
            .find(|&level| !is_rising(level) || levels.most[level] >= spare)
            .unwrap_or(start);
        let end = (full..levels.vars()).find(|&level| rule(level) != rule(full)).unwrap_or(levels.vars());
        let (least, most) = rule(full);
        if least <= 2 && most > NARROW {
            // The levels at full width and those that rise to it, with a few more for what they lack and for the fall.
            let (full_levels, rising) = (spare / most, most.ilog2() as usize);
            let margin = full_levels + rising + full_levels / 64 + rising / 8 + extra;
            // Without roots or a rule above to hold them, wide levels slide to the lower end.
            let is_held = levels.ends.roots > 1 || levels.smallest[..full].iter().any(|&nodes| nodes > 2);
            let middle = if is_held { full + margin } else { start }..end.saturating_sub(margin);
            if !middle.is_empty() {
                push(&mut middles, middle)?;
            }
        }
        start = end;
    }
    Ok(middles)
}
