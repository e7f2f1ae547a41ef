//! The spine method over a whole class.

use num_bigint::BigUint;

use super::Spine;
use super::count::{MAX_INDEX, Memo, Profile};
use super::unrank::Grower;
use crate::class::Class;
use crate::count::Counts;
use crate::diagram::{Diagram, Ends, Kind};
use crate::support::error::{Result, plural, refuse};

/// Counts and unranks plain diagrams through their spines, and lists the valid spines.
///
/// Its ranks go by profile, then spine, then pointers. They are not those of a
/// [`Context`](crate::Context).
#[derive(Debug)]
pub struct Census {
    class: Class,
    memo: Memo,
}

impl Census {
    /// For a class of the kind `bdd` on at most 7 variables.
    pub fn new(class: Class) -> Result<Self> {
        if class.ends() != Ends::of(Kind::Bdd) {
            refuse!(InvalidArgument, "the spine method takes the kind bdd, not {}", class.ends());
        }
        if class.functions != crate::class::Functions::All {
            refuse!(
                InvalidArgument,
                "the spine method takes all functions, since a spine does not tell which are read-once"
            );
        }
        if class.vars > MAX_INDEX {
            refuse!(
                Limit,
                "the spine method is exponential and takes at most {MAX_INDEX} variables, not {}",
                class.vars
            );
        }
        crate::class::Levels::new(class.clone())?;
        Ok(Self { class, memo: Memo::default() })
    }

    /// The number of diagrams of one size.
    pub fn count(&mut self, size: usize) -> u128 {
        self.profiles(size).iter().map(|(_, weight)| weight).sum()
    }

    /// The count of each size in the range that has diagrams.
    pub fn counts(&mut self, sizes: std::ops::RangeInclusive<usize>) -> Counts {
        let (vars, greatest) = (self.class.vars, (1 << self.class.vars) + 1);
        let found: Vec<_> = (0..=greatest)
            .map(|size| (size, if sizes.contains(&size) { self.count(size) } else { 0 }))
            .filter(|&(_, count)| count > 0)
            .collect();
        let is_everything = self.class == Class::new(vars) && sizes.contains(&2) && sizes.contains(&greatest);
        Counts {
            first_size: found.first().map_or(0, |&(size, _)| size),
            counts: found.into_iter().map(|(_, count)| BigUint::from(count)).collect(),
            of_everything: is_everything.then_some((Ends::of(Kind::Bdd), vars)),
        }
    }

    /// The diagram of a rank, which must be less than the count of the size.
    pub fn unrank(&mut self, size: usize, rank: u128) -> Result<Diagram> {
        let profiles = self.profiles(size);
        match self.spine_at(&profiles, rank) {
            Some((spine, _, rest)) => spine.with_pointers(rest),
            None => refuse!(
                RankTooLarge,
                "rank {rank} is too large: size {size} has {}",
                plural(self.count(size), "diagram")
            ),
        }
    }

    /// The valid spines of the diagrams of a size, each with its weight. It never enters a subtree
    /// that has no valid completion.
    pub fn spines(&mut self, size: usize) -> impl Iterator<Item = (Spine, u128)> {
        let (profiles, mut rank) = (self.profiles(size), 0);
        std::iter::from_fn(move || {
            let (spine, weight, _) = self.spine_at(&profiles, rank)?;
            rank += weight;
            Some((spine, weight))
        })
    }

    /// The profiles of the class at a size, with their weights.
    fn profiles(&mut self, size: usize) -> Vec<(Profile, u128)> {
        let Some(nodes) = size.checked_sub(2) else { return Vec::new() };
        let (class, vars) = (&self.class, self.class.vars);
        let in_class = |(profile, _): &&(Profile, u128)| {
            (0..vars).all(|var| class.allows(var, profile.at(vars - var) as usize))
        };
        // The empty spine belongs to both constants.
        let constants = if nodes == 0 { 2 } else { 1 };
        let all = self.memo.subtrees(nodes as u64, vars, Profile::TERMINALS);
        all.iter().filter(in_class).map(|&(profile, weight)| (profile, weight * constants)).collect()
    }

    /// The spine that holds a rank, its weight, and the rank among its diagrams.
    fn spine_at(&mut self, profiles: &[(Profile, u128)], mut rank: u128) -> Option<(Spine, u128, u128)> {
        let holds_rank =
            |(_, weight): &&(Profile, u128)| rank.checked_sub(*weight).map(|rest| rank = rest).is_none();
        let &(profile, total) = profiles.iter().find(holds_rank)?;
        let mut grower =
            Grower { memo: &mut self.memo, spine: Spine { vars: self.class.vars, nodes: Vec::new() }, rank };
        let weight =
            if profile == Profile::EMPTY { total } else { grower.grow(profile, Profile::TERMINALS, 1).1 };
        Some((grower.spine, weight, grower.rank))
    }
}
