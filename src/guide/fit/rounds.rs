//! Places the bands and refines them, round by round, until draws show that the table is good.

use super::check::{Fit, MOST_DISTANCE};
use super::layouts::{Reach, around_draws, following_draws, more_knots, second_try};
use crate::guide::banded::band::FINE_KNOTS;
use crate::guide::banded::table::Layout;
use crate::guide::peaks::first_bands::{self, Mean};
use crate::guide::space::Space;
use crate::support::error::Result;
use crate::support::work::Work;

const ROUGH_DRAWS: usize = 10;
const FINE_DRAWS: usize = 32;
const MOST_ROUGH_ROUNDS: u64 = 30;
const MOST_FINE_ROUNDS: u64 = 12;
const MOST_ROUGH_KNOTS: usize = 12;
const MOST_KNOTS: usize = 60;

/// The proposals for one sample at which refining stops, and those that will do when it cannot help.
const FEW_PROPOSALS: f64 = 6.0;
const MOST_PROPOSALS: f64 = 200.0;

/// How the bands are made.
#[derive(Clone, Copy)]
pub struct Effort {
    /// The most shapes to propose for one sample, on average.
    pub proposals: Option<u32>,
    /// The distance from uniform that will do.
    pub distance: f64,
    /// Three standard errors of the log count may be this much.
    pub count_error: f64,
    /// How far a band reaches, in deviations.
    pub reach: f64,
    /// Whether a table that fails the check is made again.
    pub refines: bool,
}

impl Effort {
    /// Whether the caller allows so few proposals that more would help sooner than a finer table.
    pub fn is_hasty(&self) -> bool {
        self.proposals.is_some_and(|most| most < 10)
    }
}

/// Moves small tables to where their own draws go, until they stay. Past its band a table is a
/// quadratic, so each round is a step of Newton's method.
pub fn rough(space: &Space, means: &[Mean], work: &Work) -> Result<Fit> {
    let (mut knots, reach) = match space.kind.skips_levels() {
        true => (3, Reach { deviations: 3.0, margin: 2.0 }),
        false => (5, Reach { deviations: 4.0, margin: 6.0 }),
    };
    let mut fit = Fit::new(space, first_bands::layouts(space, means, knots)?, 0, ROUGH_DRAWS, work)?;
    for round in 1..MOST_ROUGH_ROUNDS {
        let is_stuck = fit.pilot.dead_ends() > 0.8;
        if is_stuck || round % 8 == 0 {
            knots = more_knots(knots).min(MOST_ROUGH_KNOTS);
        }
        let layouts = match following_draws(space, &fit, reach, knots)? {
            _ if fit.is_astray() && round % 3 > 0 => second_try(&fit, MOST_ROUGH_KNOTS)?,
            (_, has_moved) if !is_stuck && (fit.is_close() || !has_moved) => break,
            (layouts, _) => layouts,
        };
        drop(fit);
        fit = Fit::new(space, layouts, round, ROUGH_DRAWS, work)?;
    }
    Ok(fit)
}

/// From a rough fit to one that is good enough to sample from, or else the last that was tried.
pub fn refine(rough: Fit, space: &Space, effort: Effort, work: &Work) -> Result<Fit> {
    let (mut reach, first_knots) = (effort.reach, if space.kind.skips_levels() { FINE_KNOTS } else { 14 });
    // The few draws of a rough round may well have too small a spread.
    let first_reach = Reach { deviations: 1.15 * reach, margin: 0.8 * reach };
    let mut layouts = around_draws(space, &rough, first_reach, |_, knots| knots.max(first_knots))?;
    drop(rough);
    let (mut usable, mut round, mut setbacks, mut least_roughness) = (None::<Fit>, 0, 0, f64::INFINITY);
    loop {
        round += 1;
        let mut fit = Fit::new(space, layouts, MOST_ROUGH_ROUNDS + round, FINE_DRAWS / 2, work)?;
        if !fit.is_astray() {
            fit.probe(space, work)?;
        }
        let has_gained = fit.roughness() < 0.7 * least_roughness && fit.roughness() > 1e-3
            || fit.edge_error() > effort.distance / 2.0;
        setbacks += u32::from(fit.is_astray() || !has_gained || effort.is_hasty());
        least_roughness =
            if fit.is_astray() { least_roughness } else { least_roughness.min(fit.roughness()) };
        let is_last = round == MOST_FINE_ROUNDS || setbacks == 3 || !effort.refines;
        let is_good = judge(&mut fit, space, effort, round, is_last, work)?;
        let is_usable = fit.distance() <= effort.distance;
        match usable.take() {
            Some(usable) if !is_good && (!is_usable || usable.proposals() < fit.proposals() / 2.0) => {
                return Ok(usable);
            }
            _ if is_good || is_last => return Ok(fit),
            _ => layouts = finer(&fit, space, effort, round, &mut reach)?,
        }
        usable = is_usable.then_some(fit);
    }
}

/// Widens the bands if too much weight lies past them, and adds knots where the residuals arise.
fn finer(fit: &Fit, space: &Space, effort: Effort, round: u64, reach: &mut f64) -> Result<Vec<Layout>> {
    if fit.is_astray() {
        return second_try(fit, MOST_KNOTS);
    }
    let (is_placed, is_wide) = (fit.edge_error() < 0.05, fit.edge_error() <= effort.distance / 2.0);
    if is_placed && !is_wide {
        *reach *= 1.2;
    }
    // A level's part of the residual shows the errors of the bands on both sides of it.
    let shortfall =
        |level: usize| fit.shortfalls.get(level).map_or(0.0, |shortfall| shortfall.min(10.0) / 6.0);
    let spread = |level: usize| {
        fit.pilot.levels.get(level).map_or(0.0, |part| part.spreads(0.0)[1].max(shortfall(level)))
    };
    let worst = (0..space.vars()).map(spread).fold(0.0, f64::max);
    let is_coarse = (is_placed || round.is_multiple_of(3)) && (is_wide || fit.pilot.spread() > 0.03);
    around_draws(space, fit, Reach { deviations: *reach, margin: 0.8 * *reach }, |boundary, knots| {
        let is_poor = spread(boundary).max(spread(boundary.wrapping_sub(1))) >= worst / 10.0
            || fit.pilot.dead_ends() > 0.1;
        if is_coarse && is_poor { more_knots(knots).min(MOST_KNOTS) } else { knots }
    })
}

/// Sets the ceiling, and says whether the table is good enough. It draws more while it may be.
fn judge(
    fit: &mut Fit,
    space: &Space,
    effort: Effort,
    round: u64,
    is_last: bool,
    work: &Work,
) -> Result<bool> {
    let most = effort.proposals.map_or(MOST_PROPOSALS, f64::from);
    // Proposals cost little where few samples come, or where the tables are many.
    let patience = if effort.distance > MOST_DISTANCE {
        most
    } else if space.kind.skips_levels() {
        1.0
    } else {
        4.0
    };
    let wanted = most.min(FEW_PROPOSALS * patience * (round * round) as f64);
    loop {
        fit.set_ceiling(effort.distance / 4.0, most);
        let (drawn, is_usable) = (fit.pilot.draws(), fit.distance() <= effort.distance);
        let is_good = is_usable && fit.proposals() <= wanted * 1.001;
        let for_count =
            ((3.0 * fit.pilot.correction().1 / effort.count_error).powi(2) * drawn as f64).ceil() as usize;
        let is_worth_it = (is_good || is_last) && for_count <= 32 * FINE_DRAWS * round as usize;
        let draws = match is_worth_it && for_count > drawn {
            true => FINE_DRAWS.max(for_count + for_count / 4),
            false if (is_usable || is_last) && drawn < FINE_DRAWS => FINE_DRAWS,
            false => return Ok(is_good && for_count <= drawn),
        };
        fit.pilot.draw_up_to(draws, space, &fit.table, work)?;
    }
}
