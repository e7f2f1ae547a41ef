//! Feasible profiles of a given size, found without counting.

use super::levels::{COUNTLESS, Levels, total};
use crate::support::error::{Result, error};
use crate::support::memory::check_room;
use crate::support::search::first_where;

impl Levels {
    pub(super) fn smallest_profile(&self) -> Result<Vec<usize>> {
        let profile = if self.kind.skips_levels() {
            let for_terminals = self.ends.last_widths().start().saturating_sub(self.ends.roots);
            let (least, most) = (total(&self.least).max(for_terminals), total(&self.most));
            // The answer is mostly near the start of this vast range.
            let is_enough = |nodes| nodes >= most || self.profile_with(nodes).is_some();
            let enough =
                (0..usize::BITS - 1).map(|bits| least + (1 << bits) - 1).find(|&nodes| is_enough(nodes));
            self.profile_with(first_where(least..enough.unwrap_or(most).min(most), is_enough))
        } else {
            Some(self.smallest_unskipping_profile())
        };
        profile
            .filter(|profile| total(profile) < COUNTLESS / 2)
            .ok_or_else(|| error!(Limit, "even the smallest diagram of the class is too large to describe"))
    }

    /// In a qdd a level leans only on its neighbours, so raising them until all hold ends at the
    /// least profile.
    fn smallest_unskipping_profile(&self) -> Vec<usize> {
        let mut profile = self.least.clone();
        loop {
            let before = profile.clone();
            for var in (1..profile.len()).rev() {
                profile[var - 1] = profile[var - 1].max(profile[var].div_ceil(2));
            }
            for var in 1..profile.len() {
                let above = profile[var - 1];
                profile[var] = first_where(profile[var]..above, |nodes| self.pairs(nodes) >= above);
            }
            if profile == before {
                return profile;
            }
        }
    }

    /// A profile with `nodes` in all, for a kind that skips levels. Once the total is known, the
    /// rules of a level depend only on the number of nodes above it, and the feasible values of
    /// that number form an interval.
    fn profile_with(&self, nodes: usize) -> Option<Vec<usize>> {
        let fits = |var: usize, above: usize, here: usize| {
            let below = (nodes + self.ends.terminals).saturating_sub(above + here);
            above + here <= nodes
                && here <= self.most[var].min(above + self.ends.roots).min(self.pairs(below))
        };
        let mut intervals = Vec::with_capacity(self.vars());
        let (mut from, mut to) = (0, 0);
        for (var, &least) in self.least.iter().enumerate() {
            from = from.max(least.saturating_sub(self.ends.roots));
            if from > to || !fits(var, from, least) {
                return None;
            }
            to = first_where(from..to + 1, |above| !fits(var, above, least)) - 1;
            intervals.push((from, to));
            let most = first_where(least..nodes + 1, |here| !fits(var, to, here)) - 1;
            (from, to) = (from + least, to + most);
        }
        if to != nodes {
            return None;
        }
        let (mut profile, mut left) = (vec![0; self.vars()], nodes);
        for (var, &(_, to)) in intervals.iter().enumerate().rev() {
            let above = to.min(left - self.least[var]);
            (profile[var], left) = (left - above, above);
        }
        Some(profile)
    }

    /// A feasible profile of a feasible size, as nearly proportional to `weights` as the rules let
    /// it be. Each weight is at most 2^16.
    pub fn profile_like(&self, size: usize, weights: &[u64]) -> Result<Vec<usize>> {
        check_room(Self::bytes(&self.class))?;
        let nodes = size - self.ends.terminals;
        if total(&self.most) == nodes {
            return Ok(self.most.clone());
        }
        // Each level rounds at another point, so that the total grows by a node at a time.
        let scaled = |scale: usize| {
            let mut has_begun = false;
            let caps = (0..self.vars()).map(|var| {
                let cap = ((((scale as u64 * weights[var]) >> 16) + ((var as u64 * 40_503) & 0xffff)) >> 16)
                    as usize;
                // Below two nodes of a qdd, every level has two.
                has_begun |= cap > 1 && !self.kind.skips_levels();
                cap.max(2 * usize::from(has_begun)).clamp(self.smallest[var], self.most[var])
            });
            self.greatest_under(caps.collect())
        };
        let too_large = |scale| scaled(scale).is_ok_and(|profile| total(&profile) > nodes);
        let mut profile = scaled(first_where(1..(nodes << 16).max(1), too_large) - 1)?;
        let mut missing = nodes - total(&profile);
        while missing > 0 {
            self.add_where_free(&mut profile, &mut missing);
        }
        Ok(profile)
    }

    /// Adds a node to each level that has room for one. Short of the greatest size, some level has.
    fn add_where_free(&self, profile: &mut [usize], missing: &mut usize) {
        let mut pairs_below = vec![0; self.vars()];
        let mut below = self.ends.terminals;
        for (var, &nodes) in profile.iter().enumerate().rev() {
            pairs_below[var] = self.pairs(below);
            below = self.children_after(below, nodes);
        }
        let mut edges = self.ends.roots;
        for (var, nodes) in profile.iter_mut().enumerate() {
            if *missing > 0 && *nodes < self.most[var].min(edges).min(pairs_below[var]) {
                *nodes += 1;
                *missing -= 1;
            }
            edges = self.edges_after(edges, *nodes);
        }
    }
}
