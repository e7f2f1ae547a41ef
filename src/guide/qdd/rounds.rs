//! The rounds of the search, from a coarse grid to a fine one. They check one another: their counts must agree within
//! the error of the coarser.

use super::search::{Round, Scope, Search};
use crate::guide::tuning::{
    CAUTIONS, COARSENESS_STEP, DEPTH_PER_WIDENING, FINEST_COARSENESS, FIRST_COARSENESS, LAST_COARSENESS,
    MOST_ON_GUESSES, MOST_ON_RIM, MOST_WIDENINGS, PAD_NODES, SEARCH_AGREEMENT, SETTLED_RIM, WIDE_LEVELS,
    WIDENINGS_TO_SETTLE,
};
use crate::support::error::{Result, refuse};

impl Search<'_> {
    /// The last round. If one contradicts the round before it, the search starts again with more caution.
    pub fn run(&self) -> Result<Round> {
        // The errors of the wide levels add up.
        let wide_levels = self.spare_nodes as f64 / self.bounds.widest() as f64;
        let last = (WIDE_LEVELS / wide_levels).clamp(FINEST_COARSENESS, LAST_COARSENESS);
        let mut first = LAST_COARSENESS;
        while first * COARSENESS_STEP * FIRST_COARSENESS <= self.spare_nodes as f64 {
            first *= COARSENESS_STEP;
        }
        for caution in CAUTIONS {
            if let Some(round) = self.agreeing_rounds(first, last, caution)? {
                return self.without_rim(round, caution);
            }
        }
        refuse!(NotUniform, "the search for the heavy shapes of this qdd did not settle")
    }

    /// One more round after the last.
    pub fn finer(&self, round: &Round) -> Result<Round> {
        self.without_rim(self.around(round, 0, round.coarseness / COARSENESS_STEP, CAUTIONS[0])?, CAUTIONS[0])
    }

    /// A guess can be so much too high that the true weight is dropped beside it. Longer strips then need no guess there.
    fn around(&self, earlier: &Round, more_nodes: i64, coarseness: f64, caution: f64) -> Result<Round> {
        let round = self.round(Scope::Around(earlier, more_nodes), coarseness, caution)?;
        if round.rests_on_guesses() && !round.agrees_with(earlier.log_count) {
            return self.round(Scope::Around(earlier, more_nodes + PAD_NODES), coarseness, caution);
        }
        Ok(round)
    }

    fn agreeing_rounds(&self, first: f64, last: f64, caution: f64) -> Result<Option<Round>> {
        let mut round = self.round(Scope::All, first, caution)?;
        while round.coarseness > last {
            if round.rests_on_guesses() && caution == CAUTIONS[0] {
                return Ok(None);
            }
            let finer = self.round(Scope::Around(&round, 0), round.coarseness / COARSENESS_STEP, caution)?;
            if !round.agrees_with(finer.log_count) {
                return Ok(None);
            }
            round = finer;
        }
        Ok(Some(round))
    }

    /// Repeats a round, which widens what it keeps, until little weight is in doubt.
    fn without_rim(&self, mut round: Round, caution: f64) -> Result<Round> {
        let (mut earlier_log_count, mut more_nodes) = (round.log_count, 0);
        for done in 0..MOST_WIDENINGS {
            let moved = (round.log_count - std::mem::replace(&mut earlier_log_count, round.log_count)).abs();
            let has_settled = done >= WIDENINGS_TO_SETTLE
                && round.doubtful_weight().max(moved) <= SETTLED_RIM * MOST_ON_RIM;
            if has_settled || round.doubtful_weight() <= MOST_ON_RIM {
                break;
            }
            // A knot needs a guess if the states that follow it were dropped. Longer strips everywhere bring those back.
            // They stay longer, or the next round would drop the same states again.
            if round.weight_missing > MOST_ON_RIM / 2.0 {
                more_nodes = PAD_NODES * (done as i64 + 1);
            }
            // On thousands of levels the light strips at the rim add up, and only a deeper round looks past them.
            let deeper = 1.0 + DEPTH_PER_WIDENING * done as f64;
            round = self.around(&round, more_nodes, round.coarseness, caution * deeper)?;
        }
        Ok(round)
    }
}

impl Round {
    /// Values are then too ragged for the grid, and the round's errors may pass its depth.
    fn rests_on_guesses(&self) -> bool {
        self.weight_missing > MOST_ON_GUESSES
    }

    pub fn agrees_with(&self, finer_log_count: f64) -> bool {
        (finer_log_count - self.log_count).abs() <= SEARCH_AGREEMENT * self.depth
    }
}
