//! The guide of a qdd. All that is special to that kind stands in this folder.
//!
//! No entry passes a level of a qdd, so a shape is just its widths. They rise by doubling to one wide part
//! and fall again. That part can start on many levels and in many ways, and these peaks of weight nearly
//! tie. So a search over all states finds the strips that carry weight, and the table covers just those.

mod bounds;
mod grid;
mod search;
mod stretches;
mod table;
mod wirings;

use std::ops::{Range, RangeInclusive};

use libm::exp;

use super::budget::Budget;
use super::fit::distance::{Fit, Tolerances};
use super::fit::trial_draws::Trials;
use super::shape::{EndWeights, Proposer};
use super::tuning::{
    COARSENESS_STEP, FINEST_COARSENESS, FIRST_COARSENESS, KNOT_ERROR, LAST_COARSENESS, MOST_ON_RIM,
    MOST_QDD_ROUNDS, MOST_WIDENINGS, NARROW, RESIDUAL_ERROR, SEARCH_AGREEMENT, TRIAL_DRAWS, WIDE_LEVELS,
};
use crate::class::Levels;
use crate::support::error::{Result, refuse};
use bounds::{Bounds, spare_nodes};
use grid::Grid;
use search::{Round, Search};
use table::Table;

/// For sizes that all have diagrams.
pub fn fit(
    levels: &Levels,
    sizes: &RangeInclusive<usize>,
    tolerances: Tolerances,
    budget: &Budget,
) -> Result<Fit> {
    let (ends, mut margins) = (EndWeights::new(levels)?, 2);
    loop {
        let middles = stretches::middles(levels, sizes, margins)?;
        let cap = |level: usize| {
            if middles.iter().any(|middle| middle.contains(&level)) { NARROW } else { usize::MAX }
        };
        margins *= 4;
        let narrowed = levels.narrowed(|level| 0..=cap(level))?;
        if narrowed.sizes().end() < sizes.end() {
            continue;
        }
        let bounds = Bounds::new(&narrowed, sizes)?;
        let search = Search { bounds: &bounds, ends: &ends, budget };
        let found = search_to_the_end(&search, spare_nodes(levels, sizes))?;
        let left_out = weight_in_middles(&found, &middles) + exp(-found.depth / 2.0);
        if left_out <= RESIDUAL_ERROR {
            return refine(&search, found, left_out, tolerances);
        }
    }
}

/// Starts again with more caution if a round contradicts the one before.
fn search_to_the_end(search: &Search, spare_nodes: usize) -> Result<Round> {
    // The errors of the wide levels add up.
    let last = LAST_COARSENESS
        .min(WIDE_LEVELS * search.bounds.widest() as f64 / spare_nodes as f64)
        .max(FINEST_COARSENESS);
    'search: for caution in [1.0, 4.0, 16.0] {
        let mut coarseness = LAST_COARSENESS;
        while coarseness * COARSENESS_STEP * FIRST_COARSENESS <= spare_nodes as f64 {
            coarseness *= COARSENESS_STEP;
        }
        let mut round = search.round(None, coarseness, caution)?;
        while coarseness > last {
            coarseness /= COARSENESS_STEP;
            let finer = search.round(Some(&round), coarseness, caution)?;
            if !agrees(&round, finer.log_count) {
                continue 'search;
            }
            round = finer;
        }
        return without_rim(search, round, caution);
    }
    refuse!(NotUniform, "the search for the heavy shapes of this qdd did not settle")
}

/// Repeats a round, which widens what it keeps, until little weight is on its rim.
fn without_rim(search: &Search, mut round: Round, caution: f64) -> Result<Round> {
    for _ in 0..MOST_WIDENINGS {
        if round.weight_on_rim <= MOST_ON_RIM {
            break;
        }
        round = search.round(Some(&round), round.coarseness, caution)?;
    }
    Ok(round)
}

fn agrees(round: &Round, finer_log_count: f64) -> bool {
    (finer_log_count - round.log_count).abs() <= SEARCH_AGREEMENT * round.depth
}

/// A bound on the weight that narrowing these levels leaves out.
fn weight_in_middles(found: &Round, middles: &[Range<usize>]) -> f64 {
    let of_level = |level: usize| -> f64 {
        let wide = found.kept[level].iter().filter(|kept| kept.strip.width as usize > NARROW / 2);
        wide.map(|kept| exp(kept.strip.log_share)).sum()
    };
    middles.iter().map(|middle| middle.len() as f64 * middle.clone().map(of_level).sum::<f64>()).sum()
}

/// Makes tables until one is good, or gives the last.
fn refine(search: &Search, mut found: Round, left_out: f64, tolerances: Tolerances) -> Result<Fit> {
    let mut round = 0;
    loop {
        let coarseness = found.coarseness;
        let table = Table::new(
            &Grid::new(search.bounds, coarseness),
            &found,
            KNOT_ERROR * coarseness / LAST_COARSENESS,
            search.ends,
            search.budget,
        )?;
        let unseen_error = table.unseen_error;
        let left_out = if agrees(&found, table.log_count()) {
            left_out + found.weight_on_rim + table.left_out
        } else {
            1.0
        };
        let mut trials = Trials::new(search.bounds.vars(), round)?;
        trials.draw_up_to(TRIAL_DRAWS, &table, search.budget)?;
        let mut fit = Fit::new(Box::new(table), trials, unseen_error, left_out);
        let is_good = fit.settle(tolerances, round, search.budget)?;
        round += 1;
        if is_good || round == MOST_QDD_ROUNDS || tolerances.allows_few_proposals() {
            return Ok(fit);
        }
        found = without_rim(search, search.round(Some(&found), coarseness / COARSENESS_STEP, 1.0)?, 1.0)?;
    }
}
