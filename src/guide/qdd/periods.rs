//! Shares that come to only every few states of a boundary.
//!
//! A knot stands for the states around it, but its share goes on from the knot alone. Where the next boundary has closer
//! knots, some of those get too much and the others nothing. So before the search drops a knot or trusts an end, it spreads
//! each share over one period of that pattern.

use super::grid::with_widths;
use super::shares::Shares;
use crate::guide::numeric::Span;
use crate::guide::tuning::PERIODS_TO_EVEN_OUT;
use crate::support::error::Result;
use crate::support::memory::copied;

impl Shares<'_> {
    /// Sets the periods that the knots hand down. They are `heavy` over this logarithm of their share.
    pub fn add_gaps_to_periods(&mut self, heavy: f64) {
        let layer = self.layer;
        let is_heavy = |&place: &usize| self.logs[layer.of_strip(place)].iter().any(|&log| log > heavy);
        let widths =
            (0..layer.strips.len()).filter(is_heavy).map(|place| Span::only(layer.strips[place].width));
        let widths = widths.fold(Span::EMPTY, Span::hull);
        for (place, strip) in layer.strips.iter().enumerate() {
            let knots = layer.of_strip(place);
            for knot in knots.clone() {
                let gap = if knot > knots.start { layer.nodes[knot] - layer.nodes[knot - 1] } else { 1 };
                // Many likely widths even out a pattern in the nodes to come, unless it moves with the width.
                let in_nodes = self.periods[knot].max(gap);
                let lasting = strip.gaps[1].max(if strip.shear == 1 { gap } else { 1 });
                let is_evened_out = widths.len() >= PERIODS_TO_EVEN_OUT * in_nodes;
                self.periods[knot] = if is_evened_out { lasting } else { lasting.max(in_nodes) };
            }
        }
    }

    /// For each knot, the greatest of the `logs` in its strip whose period reaches it. Those under `least` stay put.
    pub fn spread_along(&self, logs: &[f64], least: f64) -> Result<Vec<f64>> {
        let (mut spread, nodes) = (copied(logs)?, &self.layer.nodes);
        for place in 0..self.layer.strips.len() {
            let knots = self.layer.of_strip(place);
            for knot in knots.clone().filter(|&knot| self.periods[knot] > 1 && logs[knot] > least) {
                let is_near = |&other: &usize| (nodes[other] - nodes[knot]).abs() < self.periods[knot];
                let before = (knots.start..knot).rev().take_while(is_near);
                for other in before.chain((knot + 1..knots.end).take_while(is_near)) {
                    spread[other] = spread[other].max(logs[knot]);
                }
            }
        }
        Ok(spread)
    }

    /// Where few nodes are left below a level, the nodes to come decide its width, and some widths may get nothing at all.
    /// Between widths with a gap, the terms of a sum already fill that in.
    pub fn spread_across(&self, heavy: f64) -> Result<Vec<f64>> {
        let (mut spread, layer) = (copied(&self.logs)?, self.layer);
        let strips = layer.strips.iter().enumerate();
        for (place, strip) in strips.filter(|(_, strip)| strip.gaps == [1, 1] && strip.shear == 1) {
            let core = layer.of_strip(place).filter(|&knot| self.logs[knot] > heavy);
            let core_length = layer.hull(core.clone()).len();
            for knot in core {
                // A pattern of narrow strips is within their deviation.
                let period = self.periods[knot].min(strip.width.isqrt() / 2);
                if core_length >= period {
                    continue;
                }
                for other in with_widths(&layer.strips, Span::only(strip.width).widened(period - 1)) {
                    let nodes = layer.nodes[knot] + layer.strips[other].width - strip.width;
                    let knots = layer.of_strip(other);
                    if let Ok(found) = layer.nodes[knots.clone()].binary_search(&nodes) {
                        spread[knots.start + found] = spread[knots.start + found].max(self.logs[knot]);
                    }
                }
            }
        }
        Ok(spread)
    }
}
