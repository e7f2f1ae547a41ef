//! Shares that come to only every few states of a boundary.
//!
//! A knot stands for the states around it, but its share goes on from the knot alone. Where the next boundary has closer
//! knots, some of those get too much and the others nothing. So before the search drops a knot or trusts an end, it gives
//! each knot the greatest share within one period of that pattern.

use super::grid::with_widths;
use super::knots::Knots;
use crate::guide::numeric::Span;
use crate::guide::tuning::PERIODS_TO_EVEN_OUT;
use crate::support::error::Result;
use crate::support::memory::{Grow, copied};

/// The period of the next boundary, from that of this one. Knots are `heavy` over this logarithm of their share.
pub fn period_below(layer: &Knots, log_shares: &[f64], heavy: f64, period: i64) -> i64 {
    // Many likely widths even out a pattern in the nodes to come, unless it moves with the width.
    let (mut widths, mut in_nodes, mut lasting) = (Span::EMPTY, period, 1);
    for (place, strip) in layer.strips.iter().enumerate() {
        let knots = layer.of_strip(place);
        for knot in knots.clone().filter(|&knot| log_shares[knot] > heavy) {
            let gap = if knot > knots.start { layer.nodes[knot] - layer.nodes[knot - 1] } else { 1 };
            widths = widths.hull(Span::only(strip.width));
            in_nodes = in_nodes.max(gap);
            lasting = lasting.max(strip.gaps[1]).max(if strip.shear == 1 { gap } else { 1 });
        }
    }
    if widths.len() >= PERIODS_TO_EVEN_OUT * in_nodes { lasting } else { lasting.max(in_nodes) }
}

/// Within a strip.
pub fn spread_along(nodes: &[i64], log_shares: &[f64], period: i64, spread: &mut Vec<f64>) -> Result<()> {
    spread.clear();
    spread.grow(nodes.len())?;
    let mut near = 0..0;
    spread.extend(nodes.iter().map(|own| {
        near.start += nodes[near.start..].iter().take_while(|&other| own - other >= period).count();
        near.end += nodes[near.end..].iter().take_while(|&other| other - own < period).count();
        log_shares[near.clone()].iter().copied().fold(f64::NEG_INFINITY, f64::max)
    }));
    Ok(())
}

/// Where few nodes are left below a level, the nodes to come decide its width, and some widths may get nothing at all.
/// Between widths with a gap, the terms of a sum already fill that in.
pub fn spread_across(layer: &Knots, log_shares: &[f64], heavy: f64, period: i64) -> Result<Vec<f64>> {
    let mut spread = copied(log_shares)?;
    let strips = layer.strips.iter().enumerate();
    for (place, strip) in strips.filter(|(_, strip)| strip.gaps == [1, 1] && strip.shear == 1) {
        // The period is that of the widest strips above. A pattern of narrow ones is within their deviation.
        let period = period.min(strip.width.isqrt() / 2);
        let core = layer.of_strip(place).filter(|&knot| log_shares[knot] > heavy);
        if core.clone().map(|knot| Span::only(layer.nodes[knot])).fold(Span::EMPTY, Span::hull).len()
            >= period
        {
            continue;
        }
        for knot in core {
            for other in with_widths(&layer.strips, Span::only(strip.width).widened(period - 1)) {
                let nodes = layer.nodes[knot] + layer.strips[other].width - strip.width;
                let knots = layer.of_strip(other);
                if let Ok(found) = layer.nodes[knots.clone()].binary_search(&nodes) {
                    spread[knots.start + found] = spread[knots.start + found].max(log_shares[knot]);
                }
            }
        }
    }
    Ok(spread)
}
