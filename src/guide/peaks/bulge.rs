//! The mean shape of a qdd, by climbing from a profile.
//!
//! A qdd's shape is its profile. If a price for each node stands in for the size, one pass down and one
//! up give each level's mean over a few candidate widths, and the next candidates lie around those
//! means. The weight grows like `w log w`, so no price alone would hold the size. Each step therefore
//! replaces that term by its tangent at the last means.

use libm::{exp, log};

use super::first_bands::Mean;
use crate::guide::log_wirings::recurrence::WiringRow;
use crate::guide::space::Space;
use crate::guide::whole_table::log_sum;
use crate::support::error::Result;
use crate::support::memory::{collected, filled};
use crate::support::search::root;
use crate::support::work::Work;

const CANDIDATES: usize = 7;
const MOST_STEPS: usize = 80;

/// Where a climb ended.
pub struct Bulge {
    pub means: Vec<Mean>,
    /// The logarithm of the count around it, to within a few units.
    pub log_count: f64,
    /// What one more node adds to that.
    pub price: f64,
}

/// The candidates of one boundary.
#[derive(Clone, Copy, Default)]
struct Rung {
    len: usize,
    widths: [i64; CANDIDATES],
    /// The logarithm of each one's weight, before the price.
    own: [f64; CANDIDATES],
    /// `log A` from each of them to each of the next boundary.
    steps: [[f64; CANDIDATES]; CANDIDATES],
    /// The logarithm of the weight of all that lies below each.
    below: [f64; CANDIDATES],
}

/// For the greatest size of the space, from the nodes of each level in a profile of about that size.
pub fn climb(space: &Space, start: impl Fn(usize) -> f64, work: &Work) -> Result<Bulge> {
    let total = space.nodes(0).1 as f64;
    let allowed = |boundary: usize| {
        let ((least, most), width) =
            (space.widths(boundary), if boundary < space.vars() { start(boundary) } else { 2.0 });
        width.max(least as f64).min(most as f64)
    };
    let mut widths = collected((0..=space.vars()).map(allowed))?;
    let (mut rungs, mut next) = (filled(Rung::default(), widths.len())?, collected(widths.iter().copied())?);
    let (mut spacing, mut price, mut log_count) = (0.1, log(total + 1.0), f64::NEG_INFINITY);
    for _ in 0..MOST_STEPS {
        work.advance(0)?;
        let is_fine = widths.iter().all(|width| spacing * spacing * width < 0.2);
        choose_candidates(space, &widths, spacing, is_fine, &mut rungs);
        let mut log_weight = f64::NEG_INFINITY;
        price = root(price, 0.02, |price| {
            log_weight = weigh(&mut rungs, price, &mut next);
            let found: f64 = next[..space.vars()].iter().sum();
            if log_weight.is_finite() { (total - found) / (total + 1.0).sqrt() } else { 0.0 }
        });
        if !log_weight.is_finite() {
            break;
        }
        // Short of the size, the price runs off and would make any weight out of nothing.
        let is_reached = (next[..space.vars()].iter().sum::<f64>() - total).abs() <= 1.0 + total.sqrt() / 8.0;
        log_count =
            if is_reached { log_weight + price * (total + next[space.vars()]) } else { f64::NEG_INFINITY };
        let moves = || widths.iter().zip(&next).map(|(old, new)| ((new - old).abs(), *old));
        let strides = moves().map(|(moved, width)| moved / (spacing * width).max(1.0)).fold(0.0, f64::max);

        let is_still = is_reached && moves().all(|(moved, width)| moved < 0.03 * width.sqrt());
        widths.copy_from_slice(&next);
        match strides {
            _ if is_fine && is_still => break,
            ..0.6 if !is_fine => spacing /= 2.0,
            2.5.. => spacing = (2.0 * spacing).min(0.1),
            _ => {}
        }
    }
    let mean = |(level, &width): (usize, &f64)| Mean {
        width,
        taken: if level < space.vars() { width } else { 0.0 },
    };
    Ok(Bulge { means: collected(widths.iter().enumerate().map(mean))?, log_count, price })
}

/// Wide levels scale together and round up, so that a level that doubles can still do so.
fn choose_candidates(space: &Space, means: &[f64], spacing: f64, is_fine: bool, rungs: &mut [Rung]) {
    for (boundary, (rung, &mean)) in rungs.iter_mut().zip(means).enumerate() {
        let is_thread = means[boundary..].iter().take(5).all(|&mean| mean < 1.001);
        let (least, most) = space.widths(boundary);
        // A level that presses against a bound stays within a few nodes of it.
        let room = if is_fine { (most as f64 - mean).min(mean - least as f64) } else { f64::INFINITY };
        let gap = (spacing * mean).min(room).max(1.0);
        rung.len = 0;
        for place in if is_thread { 0..=0 } else { -3..=3 } {
            let width = ((mean + f64::from(place) * gap - 1e-3).ceil() as i64).max(least).min(most);
            if rung.len == 0 || rung.widths[rung.len - 1] < width {
                let bend = width as f64 * (log(width as f64 / mean) - 1.0) + mean;
                (rung.widths[rung.len], rung.own[rung.len]) = (width, log(gap) - bend);
                rung.own[rung.len] += if boundary == 0 { space.log_start(width) } else { 0.0 };
                rung.len += 1;
            }
        }
    }
    let mut wirings = WiringRow::default();
    for level in 0..space.vars() {
        let (next, rung) = (rungs[level + 1], &mut rungs[level]);
        for (steps, &nodes) in rung.steps.iter_mut().zip(&rung.widths[..rung.len]) {
            wirings.start(space.kind, 0, nodes, (0, 2 * nodes));
            for (step, &to) in steps.iter_mut().zip(&next.widths[..next.len]) {
                let is_possible = space.kind.can_wire(0, nodes as usize, to as usize);
                *step = if is_possible { wirings.quick(to) } else { f64::NEG_INFINITY };
            }
        }
    }
}

/// Sets the mean widths at a price, and gives the logarithm of the whole weight.
fn weigh(rungs: &mut [Rung], price: f64, means: &mut [f64]) -> f64 {
    let sum = |len: usize, term: &dyn Fn(usize) -> f64| match len {
        1 => term(0),
        _ => log_sum(
            &std::array::from_fn::<_, CANDIDATES, _>(|at| if at < len { term(at) } else { 0.0 })[..len],
        ),
    };
    let priced = |rung: &Rung, at: usize| rung.own[at] - price * rung.widths[at] as f64;
    for level in (0..rungs.len() - 1).rev() {
        let Ok([rung, next]) = rungs.get_disjoint_mut([level, level + 1]) else { continue };
        for at in 0..rung.len {
            rung.below[at] = sum(next.len, &|to| rung.steps[at][to] + priced(next, to) + next.below[to]);
        }
    }
    let top = &rungs[0];
    let mut above: [f64; CANDIDATES] = std::array::from_fn(|at| priced(top, at));
    let total = sum(top.len, &|at| above[at] + top.below[at]);
    means[0] = (0..top.len).map(|at| exp(above[at] + top.below[at] - total) * top.widths[at] as f64).sum();
    for (pair, mean) in rungs.windows(2).zip(&mut means[1..]) {
        let (rung, next, before) = (&pair[0], &pair[1], above);
        let (mut chances, mut moment) = (0.0, 0.0);
        for (to, above) in above[..next.len].iter_mut().enumerate() {
            *above = sum(rung.len, &|at| before[at] + rung.steps[at][to]) + priced(next, to);
            let chance = if next.len == 1 { 1.0 } else { exp(*above + next.below[to] - total) };
            (chances, moment) = (chances + chance, moment + chance * next.widths[to] as f64);
        }
        *mean = moment / chances;
    }
    total
}
