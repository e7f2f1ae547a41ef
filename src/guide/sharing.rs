//! The spans of neighbouring sizes that share one guide.
//!
//! The ways to finish from a state do not depend on the size, so one table serves every start that its bands hold. The
//! class alone fixes the spans, so a sample does not depend on which sizes were asked for before.

use std::ops::RangeInclusive;

use super::tuning::{LEAST_ROOM_TO_SHARE, MOST_NODES_TO_SHARE, SHARING_STEP};
use crate::class::Levels;

/// `None` if the size has a guide of its own. A qdd has, since its peaks change from one size to the next.
pub fn sizes_that_share(levels: &Levels, size: usize) -> Option<RangeInclusive<usize>> {
    let (least, greatest) = levels.sizes().into_inner();
    let middle = least.midpoint(greatest);
    let room = if size <= middle { size - least } else { greatest - size };
    let step = room.isqrt() / SHARING_STEP;
    let (nearest, furthest) = ((step * SHARING_STEP).pow(2), ((step + 1) * SHARING_STEP).pow(2) - 1);
    let sizes = match size <= middle {
        true => least + nearest..=middle.min(least + furthest),
        false => (middle + 1).max(greatest.saturating_sub(furthest))..=greatest - nearest,
    };
    let is_worth_it = nearest >= LEAST_ROOM_TO_SHARE && *sizes.end() <= MOST_NODES_TO_SHARE;
    (levels.kind.skips_levels() && is_worth_it).then_some(sizes)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::class::Class;

    #[test]
    fn all_sizes_of_a_span_name_that_span() {
        for class in
            [Class::new(9), Class::new(14), Class::new(19), Class::new(100).max_width(7), Class::new(99)]
        {
            let levels = Levels::new(class).unwrap();
            let spans =
                levels.sizes().take(70_000).filter_map(|size| Some((size, sizes_that_share(&levels, size)?)));
            let mut seen = 0;
            for (size, span) in spans {
                assert!(span.contains(&size) && levels.sizes().contains(span.end()));
                assert!(
                    [span.start(), span.end()]
                        .iter()
                        .all(|&&end| sizes_that_share(&levels, end) == Some(span.clone()))
                );
                seen += 1;
            }
            assert!(seen > 50);
        }
    }
}
