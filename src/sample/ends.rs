//! A uniform wiring of the roots and the terminals.

use libm::{exp, expm1, log, log1p};

use crate::diagram::{Edge, EndWiring, Ends};
use crate::support::error::Result;
use crate::support::search::root;
use crate::support::stream::Stream;

/// With the roots on `width` entries.
pub fn draw_ends(ends: Ends, width: u32, stream: &mut Stream) -> Result<EndWiring> {
    let mut wiring = EndWiring::new(ends)?;
    if width as usize == ends.roots {
        wiring.roots.iter_mut().zip(0..).for_each(|(root, entry)| *root = Edge::to(entry));
    } else if width > 1 {
        let supply = supply_for(ends.roots as f64, width.into());
        while !try_roots(&mut wiring.roots, width, supply, stream) {}
    }
    for root in &mut wiring.roots[..ends.signs()] {
        *root = root.negated_if(stream.coin());
    }
    for last in 1..ends.terminals {
        wiring.terminals.swap(last, stream.below(last as u64 + 1) as usize);
    }
    Ok(wiring)
}

/// Each root takes any of `supply` functions. All runs that end at `width` are equally likely.
fn try_roots(roots: &mut [Edge], width: u32, supply: f64, stream: &mut Stream) -> bool {
    let mut used = 0;
    for root in roots {
        let is_new = stream.fraction() * supply >= f64::from(used);
        *root = Edge::to(if is_new { used } else { stream.below(used.into()) as u32 });
        used += u32::from(is_new);
    }
    used == width
}

/// The supply at which the roots find `width` functions on average, so that many runs are kept.
fn supply_for(roots: f64, width: f64) -> f64 {
    let excess = |supply: f64| -supply * expm1(roots * log1p(-1.0 / supply)) - width;
    if excess(width) > -0.1 {
        return width;
    }
    width + exp(root(log(width), 0.05, |spare| excess(width + exp(spare))))
}
