//! Newton's method on the rate of a whole shape.

use super::rate::{ByBound, Form, Rate};
use crate::guide::budget::Budget;
use crate::guide::numeric::Span;
use crate::guide::numeric::chain::{Link, Pair, maximize};
use crate::guide::numeric::moments::Normal;
use crate::guide::space::Space;
use crate::guide::tuning::{
    CLIMB_TOLERANCE, FIRST_DAMPING, LAST_SOFTNESS, MOST_CLIMB_STEPS, MOST_PAST_BOUNDS, SHORTEST_CLIMB_STEP,
    WORK_PER_CLIMB_LEVEL,
};
use crate::support::error::{Result, refuse};
use crate::support::memory::{collected, filled};

/// A shape of real states.
pub struct Climber {
    /// Each boundary's state, with the covariance that the rate has around it.
    pub states: Vec<Normal>,
    pub rate: f64,
    /// For each level, or empty while no bound is tightened.
    pub tightening: Vec<ByBound>,
}

impl Climber {
    /// Tightens each bound by as much as it yields, which is the method of multipliers. It changes nothing, and says
    /// so, if the shape is within a node or so of its true bounds.
    pub fn tighten(&mut self, space: &Space, softness: f64) -> Result<bool> {
        let states = collected(self.states.iter().map(|state| state.mean))?;
        let shortfalls = collected(
            (0..space.vars()).map(|level| self.level_rate(space, &states, level, softness).shortfalls),
        )?;
        let mut past_bounds = 0.0;
        for (level, shortfalls) in shortfalls.iter().enumerate() {
            let tightening = self.tightening.get(level).copied().unwrap_or_default();
            past_bounds +=
                shortfalls.iter().zip(tightening).map(|(short, by)| (short - by).abs()).sum::<f32>();
        }
        if past_bounds > MOST_PAST_BOUNDS {
            self.tightening = shortfalls;
        }
        Ok(past_bounds > MOST_PAST_BOUNDS)
    }

    /// Goes up to the nearest top.
    pub fn climb(&mut self, space: &Space, softness: f64, budget: &Budget) -> Result<()> {
        let mut states = collected(self.states.iter().map(|state| state.mean))?;
        let (mut links, mut damping);
        ((self.rate, links), damping) = (self.expansion(space, &states, softness)?, 0.0);
        for _ in 0..MOST_CLIMB_STEPS {
            budget.spend(WORK_PER_CLIMB_LEVEL * states.len() as f64)?;
            let Some(steps) =
                maximize((0..links.len()).map(|boundary| damped(&links, &states, boundary, damping)))?
            else {
                damping = FIRST_DAMPING.max(4.0 * damping);
                continue;
            };
            let gain =
                |(link, step): (&Link, &Normal)| link.slope[0] * step.mean[0] + link.slope[1] * step.mean[1];
            let gain: f64 = links.iter().zip(&steps).map(gain).sum();
            let mut length = 1.0;
            while length >= SHORTEST_CLIMB_STEP {
                let moved = |(state, step): (&Pair, &Normal)| {
                    [0, 1].map(|axis| state[axis] + length * step.mean[axis])
                };
                let moved = collected(states.iter().zip(&steps).map(moved))?;
                let (rate, moved_links) = self.expansion(space, &moved, softness)?;
                if rate > self.rate {
                    (self.rate, links, states) = (rate, moved_links, moved);
                    break;
                }
                length /= 4.0;
            }
            self.states = collected(states.iter().zip(steps).map(|(&mean, step)| Normal { mean, ..step }))?;
            if gain < CLIMB_TOLERANCE + softness || length < SHORTEST_CLIMB_STEP {
                break;
            }
            damping = if damping > FIRST_DAMPING { damping / 4.0 } else { 0.0 };
        }
        Ok(())
    }

    /// The laws of the states if the size varies so much around that of `space`. A pull on the first nodes shows how the top
    /// moves with the size.
    pub fn over_sizes(mut self, space: &Space, size_variance: f64) -> Result<Vec<Normal>> {
        let states = collected(self.states.iter().map(|state| state.mean))?;
        let (_, links) = self.expansion(space, &states, LAST_SOFTNESS)?;
        let pulled = |(boundary, &link)| Link { slope: [f64::from(boundary == 0), 0.0], ..link };
        let Some(moves) = maximize(links.iter().enumerate().map(pulled))? else {
            refuse!(NotUniform, "the mean shape of this class does not follow its size");
        };
        for (state, moved) in self.states.iter_mut().zip(&moves) {
            let [nodes, width] = moved.mean.map(|number| number / moves[0].mean[0]);
            for (own, more) in state.covariance.iter_mut().zip([nodes * nodes, nodes * width, width * width])
            {
                *own += size_variance * more;
            }
        }
        Ok(self.states)
    }

    fn level_rate(&self, space: &Space, states: &[Pair], level: usize, softness: f64) -> Rate {
        let mut rate = Rate::new(softness, self.tightening.get(level).copied().unwrap_or_default());
        let forms @ [nodes, width, next_nodes, next_width] =
            Form::variables(states[level], states[level + 1]);
        rate.add_level(space.kind, space.level(level), forms);
        if level == 0 {
            rate.add_roots(space.roots, width);
            rate.add_bounds(nodes, space.nodes(0));
            rate.add_bounds(width, space.widths(0));
        }
        if level + 1 == space.vars() {
            rate.add_bounds(next_nodes, Span::only(0));
            rate.add_bounds(next_width, Span::only(space.terminals));
        }
        rate
    }

    /// The rate of a shape, and the quadratic that describes it around there.
    fn expansion(&self, space: &Space, states: &[Pair], softness: f64) -> Result<(f64, Vec<Link>)> {
        let (mut links, mut total) = (filled(Link::default(), states.len())?, 0.0);
        for level in 0..space.vars() {
            let rate = self.level_rate(space, states, level, softness);
            total += rate.value;
            for (row, column) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                links[level].with_next[row][column] = -rate.bends[row][2 + column];
                for side in 0..2 {
                    links[level + side].own[row][column] -= rate.bends[2 * side + row][2 * side + column];
                }
            }
            for (variable, slope) in rate.slopes.into_iter().enumerate() {
                links[level + variable / 2].slope[variable % 2] += slope;
            }
        }
        Ok((total, links))
    }
}

/// Away from its top the rate need not be concave. Damping makes a change of each number cost as much more as
/// it would in a Poisson law.
fn damped(links: &[Link], states: &[Pair], boundary: usize, damping: f64) -> Link {
    let mut link = links[boundary];
    let cost = |number: f64| damping / (number.abs() + SHORTEST_CLIMB_STEP);
    let of_level =
        |level: usize| states.get(level + 1).map_or(0.0, |below| cost(states[level][0] - below[0]));
    link.own[0][0] +=
        of_level(boundary) + if boundary > 0 { of_level(boundary - 1) } else { cost(states[0][0]) };
    link.with_next[0][0] -= of_level(boundary);
    link.own[1][1] += cost(states[boundary][1]);
    link
}
