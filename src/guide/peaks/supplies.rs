//! The mean shape of a kind that skips levels.
//!
//! Near its mean, a diagram looks as if each boundary had a supply of `X` functions, of which the
//! frontier is a random subset. With one price `u` for all nodes, the weight is stationary where
//!
//! ```text
//! X = X' + r + u (N(X') - r)      r = w (1 - X' / X)      X' - w' = (X' - w + r) (1 - r / N(X'))^N'(X')
//! ```
//!
//! The first goes up from the terminals and the others go down from the roots. An add must find
//! all its terminals, so its last supply is as much larger as that takes.

use libm::{exp, expm1, log, log1p};

use super::first_bands::{Mean, nodes_of};
use crate::guide::space::Space;
use crate::support::error::Result;
use crate::support::memory::{collected, filled};
use crate::support::search::root;
use crate::support::work::Work;

/// A supply so large that no two edges ever meet.
const ENDLESS: f64 = 1e40;

const MOST_TURNS: usize = 400;

struct Equations<'a> {
    space: &'a Space,
    /// The least and the most nodes of each level.
    rules: Vec<(f64, f64)>,
    total: f64,
}

/// For the size of a feasible `profile`. Next to the least and the greatest size no price gives that
/// size, or none gives a ruled level its edges. There the profile itself is close to the mean.
pub fn mean_shape(space: &Space, profile: &[usize], work: &Work) -> Result<Vec<Mean>> {
    let total = profile.iter().sum::<usize>() as f64;
    let rules =
        (0..space.vars()).map(|level| space.level(level)).map(|(least, most)| (least as f64, most as f64));
    let means = Equations { space, rules: collected(rules)?, total }.solve(profile, work)?;
    let has_edges =
        |pair: &[Mean]| pair[1].width <= pair[0].width + pair[0].taken + 2.0 + pair[1].width.sqrt();
    if (nodes_of(&means) - total).abs() <= 1.0 + total.sqrt() / 4.0 && means.windows(2).all(has_edges) {
        return Ok(means);
    }
    let rules = profile.iter().map(|&nodes| (nodes as f64, nodes as f64));
    Equations { space, rules: collected(rules)?, total }.solve(profile, work)
}

impl Equations<'_> {
    /// The two directions take turns. Each turn moves part of the way, and less once they overshoot.
    fn solve(&self, profile: &[usize], work: &Work) -> Result<Vec<Mean>> {
        let (mut means, mut log_price) = match self.shot()? {
            Some(shot) => shot,
            None => (thin_limit(self.space, profile)?, -log(self.total + 1.0)),
        };
        let (mut next, mut supplies) = (filled(Mean::default(), means.len())?, filled(0.0, means.len())?);
        let (mut last_moves, mut part) = (filled(0.0, means.len())?, 0.7);
        let (terminals, last) = (self.space.terminals as f64, means.len() - 1);
        supplies[last] = terminals;
        for _ in 0..MOST_TURNS {
            work.advance(0)?;
            log_price = root(log_price, self.tolerance(), |log_price| {
                self.find_supplies(&means, exp(log_price), &mut supplies);
                self.find_shape(&supplies, &mut next);
                self.excess(&next)
            });
            let (mut farthest, mut agreement) = (0.0f64, 0.0);
            if self.must_find_terminals() {
                let missed = terminals / next[last].width;
                supplies[last] =
                    (supplies[last] * missed * missed).clamp(terminals, 1e3 * terminals * terminals);
                farthest = (missed - 1.0).abs() * terminals.sqrt() / 4.0;
            }
            for ((mean, next), last) in means.iter().zip(&next).zip(&mut last_moves) {
                let moved = (next.width - mean.width) / (next.width.min(mean.width) + 1.0).sqrt();
                (farthest, agreement, *last) = (farthest.max(moved.abs()), agreement + moved * *last, moved);
            }
            part = if agreement < 0.0 { part * 0.6 } else { (part * 1.1f64).min(1.0) };
            for (mean, next) in means.iter_mut().zip(&next) {
                mean.width += part * (next.width - mean.width);
                mean.taken += part * (next.taken - mean.taken);
            }
            if farthest < 0.03 {
                break;
            }
        }
        Ok(means)
    }

    /// Any function but a constant finds two.
    fn must_find_terminals(&self) -> bool {
        self.space.last_width() > 2
    }

    /// The logarithm of the chance that the roots all miss one function of their supply.
    fn log_missed_by_roots(&self, log_supply: f64) -> f64 {
        self.space.roots as f64 * log1p(-exp(-log_supply.max(0.0)))
    }

    fn first_width(&self, log_supply: f64) -> f64 {
        let log_supply = log_supply.clamp(0.0, log(ENDLESS));
        -exp(log_supply) * expm1(self.log_missed_by_roots(log_supply))
    }

    /// The logarithm of a shape's nodes over those that are wanted.
    fn excess(&self, means: &[Mean]) -> f64 {
        log((nodes_of(means) + 1.0) / (self.total + 1.0))
    }

    fn tolerance(&self) -> f64 {
        0.01 / (self.total + 1.0).sqrt()
    }

    /// A solution and the logarithm of its price, by shooting. Turns alone would settle the lowest
    /// levels very slowly, but this fails where a rule makes a level take its whole frontier.
    fn shot(&self) -> Result<Option<(Vec<Mean>, f64)>> {
        if self.rules.iter().all(|(least, most)| least == most) {
            return Ok(None);
        }
        let (mut means, mut log_price) =
            (filled(Mean::default(), self.rules.len() + 1)?, -log(self.total + 1.0));
        root(log(log(self.total + 3.0)), self.tolerance(), |height| {
            log_price =
                root(log_price, 1e-7, |log_price| -self.shoot(exp(log_price), exp(height), &mut means));
            self.excess(&means)
        });
        Ok((self.excess(&means).abs() < 0.01).then_some((means, log_price)))
    }

    /// Goes down from a guess at the root's supply, and says by how much it misses the terminals.
    fn shoot(&self, price: f64, mut log_supply: f64, means: &mut [Mean]) -> f64 {
        let (signs, equal_child_pairs) =
            (self.space.kind.signs() as f64, self.space.kind.equal_child_pairs() as f64);
        let mut width = self.first_width(log_supply);
        // The share of the supply that is not in the frontier. It gets far too small to subtract for.
        let mut unfound = exp(self.log_missed_by_roots(log_supply));
        for (mean, &(least, most)) in means.iter_mut().zip(&self.rules) {
            let rate = price / (unfound + price * (1.0 - unfound));
            let linear = 1.0 + rate * (equal_child_pairs - signs);
            let log_kept = match log_supply > log(ENDLESS) {
                true => -(log(rate * signs) + log_supply) / 2.0,
                false => {
                    -log((linear + (linear * linear + 4.0 * rate * signs * exp(log_supply)).sqrt()) / 2.0)
                }
            };
            let free = -width * expm1(log_kept);
            let taken = free.clamp(least.min(free.max(0.99 * width)), most);
            log_supply += if taken == free { log_kept } else { log1p(-taken / width) };
            let below = exp(log_supply).clamp(1.0, ENDLESS);
            *mean = Mean { width, taken };
            (width, unfound) = (self.next_width(*mean, below), unfound * exp(self.log_missed(taken, below)));
        }
        means[self.rules.len()] = Mean { width, taken: 0.0 };
        let found = if self.must_find_terminals() { log1p(-unfound.min(1.0 - 1e-12)) } else { 0.0 };
        log_supply + found - log((self.space.terminals as f64).max(1.001))
    }

    /// From the last one up.
    fn find_supplies(&self, means: &[Mean], price: f64, supplies: &mut [f64]) {
        for (level, &(least, most)) in self.rules.iter().enumerate().rev() {
            let (Mean { width, taken }, below) = (means[level], supplies[level + 1]);
            let free = below + taken + price * (self.pairs(below) - taken).max(0.0);
            // A level that a rule holds has a price of its own, which gives just the nodes of the rule.
            let giving = |nodes: f64| below * (1.0 + nodes / (width - nodes).max(1e-3 / (nodes + 1.0)));
            let ceiling = if most < width { giving(most).min(ENDLESS) } else { ENDLESS };
            supplies[level] = free.max(giving(least)).min(ceiling);
        }
    }

    fn find_shape(&self, supplies: &[f64], means: &mut [Mean]) {
        let mut width = self.first_width(log(supplies[0]));
        for (level, &(least, most)) in self.rules.iter().enumerate() {
            let (supply, below) = (supplies[level], supplies[level + 1]);
            let taken =
                (if supply < ENDLESS { width * (1.0 - below / supply) } else { width }).clamp(least, most);
            means[level] = Mean { width: width.max(taken), taken };
            width = self.next_width(means[level], below).max(1.0);
        }
        means[self.rules.len()].width = width;
    }

    fn pairs(&self, supply: f64) -> f64 {
        supply
            * ((supply - 1.0) * self.space.kind.signs() as f64 + self.space.kind.equal_child_pairs() as f64)
    }

    /// The logarithm of the chance that a level's edges all miss one function of the supply.
    fn log_missed(&self, taken: f64, supply: f64) -> f64 {
        let slope = (2.0 * supply - 1.0) * self.space.kind.signs() as f64
            + self.space.kind.equal_child_pairs() as f64;
        slope * log1p(-(taken / self.pairs(supply).max(1e-9)).min(1.0 - 1e-12))
    }

    fn next_width(&self, Mean { width, taken }: Mean, supply: f64) -> f64 {
        let passing = width - taken;
        passing - (supply - passing).max(0.0) * expm1(self.log_missed(taken, supply))
    }
}

/// A profile with the widths that it would have in the limit of many levels with few nodes on each.
fn thin_limit(space: &Space, profile: &[usize]) -> Result<Vec<Mean>> {
    let entries = profile.iter().sum::<usize>() as i64 + space.roots + space.last_width();
    let (scale, mut done) = (entries as f64 / std::f64::consts::PI, space.roots as f64);
    collected(profile.iter().chain(&[0]).map(|&taken| {
        let typical = scale * libm::sin(done / scale);
        done += taken as f64;
        Mean { width: typical.max(taken as f64).max(1.0), taken: taken as f64 }
    }))
}
