//! Very different shapes for chains to start from.

use super::chain::Chain;
use super::shape::Shape;
use crate::class::Levels;
use crate::support::error::Result;
use crate::support::stream::Stream;
use crate::support::work::Work;

/// Sweeps over which the places of a bulge are compared.
const TRIAL_SWEEPS: usize = 40;

pub struct Start {
    pub name: &'static str,
    /// The share of the nodes that a level gets, by its depth from 0 to 1.
    weight: fn(f64) -> f64,
    /// How wide the frontiers are, from the narrowest that can be to the widest.
    fullness: f64,
}

pub const STARTS: [Start; 4] = [
    Start { name: "flat", weight: |_| 1.0, fullness: 0.5 },
    Start { name: "top-heavy", weight: |depth| libm::exp(-4.0 * depth), fullness: 0.3 },
    Start { name: "bottom-heavy", weight: |depth| libm::exp(4.0 * (depth - 1.0)), fullness: 0.7 },
    Start {
        name: "two-humped",
        weight: |depth| 0.525 - 0.475 * libm::cos(4.0 * std::f64::consts::PI * depth),
        fullness: 0.9,
    },
];

impl Start {
    pub fn shape(&self, levels: &Levels, size: usize, stream: &mut Stream, work: &Work) -> Result<Shape> {
        let bulge =
            if levels.kind.skips_levels() { None } else { self.best_bulge(levels, size, stream, work)? };
        bulge.map_or_else(|| self.shape_below(0, levels, size), Ok)
    }

    fn shape_below(&self, first: usize, levels: &Levels, size: usize) -> Result<Shape> {
        let depth =
            |level: usize| Some((level.checked_sub(first)? as f64 + 0.5) / (levels.vars() - first) as f64);
        let weight = |level| 1 + depth(level).map_or(0, |depth| ((self.weight)(depth) * 65535.0) as u64);
        Shape::like(levels, size, &(0..levels.vars()).map(weight).collect::<Vec<_>>(), self.fullness)
    }

    /// A typical qdd is a thread of single nodes, which at some level starts to double, swells into
    /// one bulge and shrinks to the terminals. Between one such level and the next lie shapes too
    /// rare for a chain to cross, so each is tried, from the lowest up, until they get worse.
    fn best_bulge(
        &self,
        levels: &Levels,
        size: usize,
        stream: &mut Stream,
        work: &Work,
    ) -> Result<Option<Shape>> {
        let (mut best, mut worse) = (None::<(f64, Shape)>, 0);
        for first in (0..levels.vars()).rev() {
            work.advance(0)?;
            let Some(pinned) = doubling_from(first, levels, size) else { continue };
            let mut chain = Chain::new(&pinned, self.shape_below(first, &pinned, size)?);
            chain.warm_up(stream, work)?;
            let mut weight = 0.0;
            for _ in 0..TRIAL_SWEEPS {
                chain.sweep(stream);
                weight += chain.state.log_weight();
            }
            if best.as_ref().is_none_or(|(best, _)| weight > *best) {
                (best, worse) = (Some((weight, chain.state.shape)), 0);
            } else if worse == 1 {
                break;
            } else {
                worse += 1;
            }
        }
        Ok(best.map(|(_, shape)| shape))
    }
}

/// The subclass with single nodes down to level `first`, and from there on doubling for as long as
/// two edges are unlikely to meet. `None` if that has no diagram of the size.
fn doubling_from(first: usize, levels: &Levels, size: usize) -> Option<Levels> {
    let widest = levels.most.iter().max()?.min(&size);
    let doublings = (widest.ilog2() / 2).saturating_sub(2).max(1) as usize;
    let mut class = levels.class.clone();
    for level in 0..levels.vars().min(first + doublings + 1) {
        let nodes = 1 << level.saturating_sub(first);
        if !(levels.least[level]..=levels.most[level]).contains(&nodes) {
            return None;
        }
        class = class.level_nodes(level as u32, nodes..=nodes);
    }
    Levels::new(class).ok().filter(|pinned| pinned.sizes().contains(&size))
}
