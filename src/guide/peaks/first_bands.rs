//! The first bands, around a guess at the mean shape.

use crate::guide::banded::band::Region;
use crate::guide::banded::table::Layout;
use crate::guide::banded::terms::Hints;
use crate::guide::numeric::peak_sum::Hint;
use crate::guide::space::Space;
use crate::support::error::Result;
use crate::support::memory::collected;

/// A boundary's frontier, and the nodes of the level below it.
#[derive(Clone, Copy, Default)]
pub struct Mean {
    pub width: f64,
    pub taken: f64,
}

pub fn nodes_of(means: &[Mean]) -> f64 {
    means.iter().map(|mean| mean.taken).sum()
}

/// For the greatest size of the space.
pub fn layouts(space: &Space, means: &[Mean], knots: usize) -> Result<Vec<Layout>> {
    let total = space.nodes(0).1 as f64;
    let (scale, mut nodes) = (total / nodes_of(means).max(1e-9), total);
    let layout = |boundary: usize| {
        let Mean { width, taken } = means[boundary];
        let found = means.get(boundary + 1).map_or(0.0, |next| (next.width - width + taken) / taken.max(0.1));
        let hints = Hints {
            nodes: Hint { centre: taken, spread: 0.7 * taken.sqrt() },
            found: Hint { centre: found, spread: 0.5 * taken.sqrt() },
        };
        let region = region(space, boundary, nodes, width, found);
        nodes -= scale * taken;
        Layout { region, knots, hints }
    };
    collected((0..means.len()).map(layout))
}

/// A number deviates by about its square root. The rising levels of a qdd move together instead.
fn region(space: &Space, boundary: usize, nodes: f64, width: f64, growth: f64) -> Region {
    let total = space.nodes(0).1 as f64;
    let (done, unfound) = ((total - nodes).max(0.0), (nodes + space.terminals as f64 - width).max(0.0));
    let (slope, [x, y], reach) = if space.kind.skips_levels() {
        let reach = [nodes.min(space.nodes(boundary).1 as f64 - nodes), unfound.min(width)]
            .map(|room| 1.5 * room.max(0.0).sqrt() + 2.0);
        (i64::from(unfound < width), [nodes, width], reach)
    } else {
        let is_falling = growth < 1.2;
        let spreads = match is_falling {
            true => [0.5 * nodes.min(4.0 * width).sqrt(), 0.5 * unfound.min(4.0 * width).sqrt()],
            false => [width / total.sqrt(), done.min(4.0 * width) / total.sqrt()],
        };
        (if is_falling { 1 } else { -1 }, [width, nodes], spreads.map(|spread| 6.0 * spread + 8.0))
    };
    Region { slope, centre: [x, y - slope as f64 * x], reach }
}
