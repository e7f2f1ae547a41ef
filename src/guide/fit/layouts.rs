//! The bands of a round, from the table and the draws of the round before.

use super::check::Fit;
use crate::guide::banded::band::Region;
use crate::guide::banded::table::Layout;
use crate::guide::numeric::moments::Moments;
use crate::guide::space::Space;
use crate::support::error::Result;
use crate::support::memory::collected;

/// How far a band reaches from the mean.
#[derive(Clone, Copy)]
pub struct Reach {
    pub deviations: f64,
    /// For a number that seldom varies, and so has a long tail.
    pub margin: f64,
}

/// Around the draws, with the knots that `knots` gives for each boundary and its old knots.
pub fn around_draws(
    space: &Space,
    fit: &Fit,
    reach: Reach,
    knots: impl Fn(usize, usize) -> usize,
) -> Result<Vec<Layout>> {
    changed(space, fit, |boundary, layout, moments| Layout {
        region: region(space, moments, layout.region.slope, reach),
        knots: knots(boundary, layout.knots),
        ..layout
    })
}

/// The same, but a band that had to move reaches as far again. It also says whether any had to.
pub fn following_draws(space: &Space, fit: &Fit, reach: Reach, knots: usize) -> Result<(Vec<Layout>, bool)> {
    let mut has_moved = false;
    let layouts = changed(space, fit, |_, layout, moments| {
        let (new, old) = (region(space, moments, layout.region.slope, reach), layout.region);
        let reach = [0, 1].map(|axis| {
            let shift = (new.sheared(old.slope).centre[axis] - old.centre[axis]).abs();
            has_moved |= shift > old.reach[axis] + 1.0 || old.reach[axis] > 12.0 * new.reach[axis];
            new.reach[axis].max(0.8 * shift).max(old.reach[axis] / 16.0)
        });
        Layout { region: Region { reach, ..new }, knots, ..layout }
    })?;
    Ok((layouts, has_moved))
}

/// For draws that cannot be believed: the same bands, a little wider and with more knots.
pub fn second_try(fit: &Fit, most_knots: usize) -> Result<Vec<Layout>> {
    collected(fit.table.layouts.iter().map(|&layout| Layout {
        region: Region { reach: layout.region.reach.map(|reach| 1.2 * reach), ..layout.region },
        knots: more_knots(layout.knots).min(most_knots),
        ..layout
    }))
}

pub fn more_knots(knots: usize) -> usize {
    knots * 8 / 5
}

/// A boundary that no draw reached keeps its layout.
fn changed(
    space: &Space,
    fit: &Fit,
    mut change: impl FnMut(usize, Layout, &Moments) -> Layout,
) -> Result<Vec<Layout>> {
    let mut layouts = collected(fit.table.layouts.iter().copied())?;
    for (boundary, moments) in fit.pilot.states.iter().enumerate().filter(|(_, moments)| moments.seen > 0.0) {
        if boundary > 0 && space.kind.skips_levels() {
            // Each change of slope from level to level costs accuracy.
            layouts[boundary].region = layouts[boundary].region.sheared(layouts[boundary - 1].region.slope);
        }
        layouts[boundary] = change(boundary, layouts[boundary], moments);
    }
    if space.is_long() {
        even_out(&mut layouts)?;
    }
    Ok(layouts)
}

/// Sheared along the line that the draws follow.
fn region(space: &Space, moments: &Moments, old_slope: i64, reach: Reach) -> Region {
    // Whether a level of a qdd rises or not decides how its band is made, so that must stay.
    let slopes = match old_slope {
        _ if space.kind.skips_levels() => -3..=3,
        ..=0 => -3..=0,
        _ => 1..=1,
    };
    // A few draws cannot tell slopes apart that fit about as well.
    let misfit =
        |&slope: &i64| (moments.spreads(slope as f64)[1] + 0.5) * if slope == old_slope { 0.8 } else { 1.0 };
    let slope = slopes.min_by(|one, other| misfit(one).total_cmp(&misfit(other))).unwrap_or(old_slope);
    let ([x, y], spreads) = (moments.mean, moments.spreads(slope as f64));
    Region {
        slope,
        centre: [x, y - slope as f64 * x],
        reach: spreads.map(|spread| reach.deviations * spread + reach.margin),
    }
}

/// A few draws give reaches that jump about from level to level. Knots that jump are set from the
/// least accurate parts of the band below, and over many levels those errors grow. So a reach is
/// raised, by half at most, until it changes no faster than a power of the distance from an end.
fn even_out(layouts: &mut [Layout]) -> Result<()> {
    let (measured, last) = (collected(layouts.iter().map(|layout| layout.region.reach))?, layouts.len() - 1);
    let downwards = (0..last).map(|level| (level, level + 1));
    for (from, to) in downwards.clone().chain(downwards.rev().map(|(upper, lower)| (lower, upper))) {
        let (known, region) = (layouts[from].region, &mut layouts[to].region);
        let (distance, axes) =
            (to.min(last - to) as f64 + 2.0, if known.slope == region.slope { 2 } else { 1 });
        for (axis, power) in [0.6, 1.6].into_iter().enumerate().take(axes) {
            let even = (known.reach[axis] / (1.0 + power / distance)).min(1.5 * measured[to][axis]);
            region.reach[axis] = region.reach[axis].max(even);
        }
    }
    Ok(())
}
