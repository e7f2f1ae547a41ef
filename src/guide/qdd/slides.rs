//! A wide part that can slide along a run of levels with two nodes. The table holds it at one place, and a proposal moves it.
//!
//! The boundaries of width 2 cut such a run into blocks, and any order of the blocks has the same weight. So at a gate the
//! table lets widths pass [`NARROW`] with the weight of all the places that follow, and at those places it does not.

use std::ops::{Range, RangeInclusive};

use libm::log;

use crate::guide::numeric::Span;
use crate::guide::shape::{Shape, State};
use crate::guide::tuning::NARROW;
use crate::support::error::Result;
use crate::support::memory::collected;
use crate::support::stream::Stream;

/// Without its wide levels, a qdd is a run of levels with one node, and then one with this many.
pub const NODES_OF_A_RUN: i64 = 2;

/// The fewest levels in which widths get from a run past [`NARROW`].
pub const LEVELS_TO_RISE: usize = NARROW.ilog2() as usize;

#[derive(Clone)]
pub struct Slide {
    /// Blocks between these boundaries obey the same rule wherever they are.
    pub run: RangeInclusive<usize>,
    /// The boundaries at which the wide part may start. The first is the gate, and stands for all.
    pub places: Range<usize>,
}

/// Shapes that do not get back to a run between two boundaries.
pub struct Unbroken {
    pub boundaries: RangeInclusive<usize>,
    pub first_widths: Span,
    pub last_widths: Span,
    /// The nodes to come at the last boundary, beyond the fewest that could.
    pub least_spare: i64,
}

/// The logarithm of the factor for a level that passes [`NARROW`] and ends at this boundary.
pub fn log_rising_factor(slides: &[Slide], boundary: usize) -> f64 {
    match slides.iter().find(|slide| slide.places.contains(&boundary)) {
        Some(Slide { places, .. }) if places.start == boundary => log(places.len() as f64),
        Some(_) => f64::NEG_INFINITY,
        None => 0.0,
    }
}

impl Slide {
    /// The shapes that a slide leaves out weigh at most as much as these, for each of its places. The first sort comes to
    /// the run too late for the gate, and the second is too long to be a block at the last place.
    pub fn doubts(&self, spare_nodes: usize) -> [Unbroken; 2] {
        let narrow = Span::new(0, NARROW as i64);
        let late = Unbroken {
            boundaries: *self.run.start()..=self.places.start - LEVELS_TO_RISE,
            first_widths: Span::ALL,
            last_widths: narrow,
            least_spare: spare_nodes as i64 / 2,
        };
        let long = Unbroken {
            boundaries: self.places.end..=*self.run.end(),
            first_widths: Span::new(narrow.most + 1, Span::ALL.most),
            last_widths: Span::ALL,
            least_spare: 0,
        };
        [late, long]
    }

    /// Moves a block that rises at the gate to a random place. Gives the logarithm of the shapes that this one stands for.
    ///
    /// A long block may lie across the gate of the shape that is wanted. So the other blocks form a ring, which is turned
    /// at random too, and every turn that lets the wide block rise at the gate does an equal part.
    pub fn move_wide_block(&self, shape: &mut Shape, stream: &mut Stream) -> Result<f64> {
        let Some([all, wide]) = self.blocks(shape) else { return Ok(0.0) };
        let widths = |levels: Range<usize>| shape[levels].iter().map(|state| state.width);
        let ring = collected(widths(all.start..wide.start).chain(widths(wide.end..all.end)))?;
        let is_cut = |at: usize| ring[at % ring.len()] == NODES_OF_A_RUN;
        let (turns, to_gate) = (collected((0..ring.len()).filter(|&at| is_cut(at)))?, wide.start - all.start);
        let turns_at_gate = turns.iter().filter(|&&turn| is_cut(turn + to_gate)).count();

        let turn = turns[stream.below(turns.len() as u64) as usize];
        let offsets = to_gate..(to_gate + self.places.len()).min(ring.len() + 1);
        let offsets = collected(offsets.filter(|offset| is_cut(turn + offset)))?;
        if offsets.is_empty() {
            return Ok(f64::NEG_INFINITY);
        }
        let offset = offsets[stream.below(offsets.len() as u64) as usize];
        let turned = |part: Range<usize>| part.map(|at| ring[(turn + at) % ring.len()]);
        let moved = collected(turned(0..offset).chain(widths(wide)).chain(turned(offset..ring.len())))?;
        let mut nodes = shape[all.start].nodes;
        for (state, width) in shape[all].iter_mut().zip(moved) {
            *state = State { nodes, width };
            nodes -= width;
        }
        Ok(log((turns.len() * offsets.len()) as f64 / turns_at_gate as f64))
    }

    /// The levels of all whole blocks, and of the one that rises at the gate, if there is that one and another.
    fn blocks(&self, shape: &Shape) -> Option<[Range<usize>; 2]> {
        let (gate, is_cut) = (self.places.start, |boundary: &usize| shape[*boundary].width == NODES_OF_A_RUN);
        let (above, below) = (*self.run.start()..gate, gate..*self.run.end() + 1);
        let all = above.clone().find(is_cut)?..below.clone().rfind(is_cut)?;
        let wide = above.clone().rfind(is_cut)?..below.clone().find(is_cut)?;
        let rises = shape[gate - 1].width <= NARROW as i64 && shape[gate].width > NARROW as i64;
        (rises && all != wide).then_some([all, wide])
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeSet, HashMap};

    use super::*;

    const WIDE: &[i64] = &[2, 4, 8, 16, 32, 6, 3];

    /// The widths of every order of the blocks.
    fn orders(blocks: &[&[i64]]) -> BTreeSet<Vec<i64>> {
        let after = |first: usize| {
            let rest = orders(&[&blocks[..first], &blocks[first + 1..]].concat());
            rest.into_iter().map(move |rest| [blocks[first], &rest].concat())
        };
        if blocks.is_empty() { [vec![2]].into() } else { (0..blocks.len()).flat_map(after).collect() }
    }

    #[test]
    fn the_shapes_at_the_gate_stand_for_each_order_once() {
        const DRAWS: usize = 4000;
        let all = orders(&[WIDE, &[2], &[2], &[2], &[2], &[2, 3], &[2, 4, 3]]);
        let rise = |widths: &[i64]| widths.iter().position(|&width| width == 32).unwrap();
        let (slide, stream) = (Slide { run: 0..=16, places: 5..12 }, &mut Stream::new(1, 0));
        let mut weights = HashMap::new();
        for widths in all.iter().filter(|widths| rise(widths) == slide.places.start) {
            let state = |at: usize| State { nodes: widths[at..16].iter().sum(), width: widths[at] };
            for _ in 0..DRAWS {
                let mut shape: Shape = (0..=16).map(state).collect();
                let weight = slide.move_wide_block(&mut shape, stream).unwrap().exp();
                assert!(shape.windows(2).all(|pair| pair[0].nodes - pair[0].width == pair[1].nodes));
                let moved: Vec<_> = shape.iter().map(|state| state.width).collect();
                *weights.entry(moved).or_insert(0.0) += weight / DRAWS as f64;
            }
        }
        for widths in &all {
            let (found, due) = (weights.remove(widths).unwrap_or(0.0), slide.places.contains(&rise(widths)));
            assert!((found - f64::from(due)).abs() < 0.2, "{widths:?}: {found}");
        }
        assert!(weights.is_empty());
    }
}
