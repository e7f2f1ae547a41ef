//! The result of a count, and its check against two closed forms.

use std::ops::RangeInclusive;

use num_bigint::{BigInt, BigUint};
use num_traits::Pow;

use crate::diagram::{Ends, Kind};
use crate::support::error::{Result, refuse};
use crate::support::memory::{check_room, try_collected};

/// The number of diagrams of each size in a range. Every one of these sizes has some.
///
/// Its `Display` is a line `size<TAB>count` for each.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub(crate) first_size: usize,
    pub(crate) counts: Vec<BigUint>,
    /// The ends and the variables, if these are the counts of all their functions.
    pub(crate) of_everything: Option<(Ends, u32)>,
}

impl Counts {
    /// Each size that has diagrams with its count, smallest first.
    pub fn iter(&self) -> impl Iterator<Item = (usize, &BigUint)> {
        (self.first_size..).zip(&self.counts).filter(|(_, count)| count.bits() > 0)
    }

    /// The count of one size, if it is among these.
    pub fn get(&self, size: usize) -> Option<&BigUint> {
        self.counts.get(size.checked_sub(self.first_size)?)
    }

    pub(crate) fn bytes(&self) -> f64 {
        self.counts.iter().map(|count| count.bits() as f64 / 8.0 + 64.0).sum()
    }

    /// For sizes that are among these.
    pub(crate) fn part(&self, sizes: RangeInclusive<usize>) -> Result<Self> {
        let part = &self.counts[sizes.start() - self.first_size..=sizes.end() - self.first_size];
        let copy = |count: &BigUint| check_room(count.bits() as usize / 8).map(|()| count.clone());
        let of_everything = self.of_everything.filter(|_| part.len() == self.counts.len());
        Ok(Self { first_size: *sizes.start(), counts: try_collected(part.iter().map(copy))?, of_everything })
    }

    /// The one function of one value is the same on any number of variables.
    fn functions(&self) -> Option<(Ends, u32)> {
        self.of_everything
            .map(|(ends, vars)| (ends, if ends.kind == Kind::Add && ends.terminals == 1 { 0 } else { vars }))
    }

    /// Whether they are a whole distribution, and their sum is the number of functions.
    pub(super) fn add_up(&self) -> bool {
        self.functions().is_some_and(|(ends, vars)| {
            let rows = (ends.roots as u64) << vars;
            self.counts.iter().sum::<BigUint>() == with_every_value(ends, |values| Pow::pow(values, rows))
        })
    }

    /// Checks a whole distribution against two closed forms: the number of functions, and the
    /// number of decision nodes in all their diagrams.
    pub fn verify(&self) -> Result<()> {
        let Some((ends, vars)) = self.functions() else {
            refuse!(InvalidArgument, "only all sizes of a class without rules have closed forms to verify");
        };
        if !self.add_up() {
            refuse!(Internal, "the counts are wrong: they do not add up to the number of functions");
        }
        let nodes: BigUint = self.iter().map(|(size, count)| count * (size - ends.terminals)).sum();
        let all_nodes = |values| (0..vars).map(|level| nodes_on(ends, &values, vars, level)).sum();
        if nodes != with_every_value(ends, all_nodes) {
            refuse!(Internal, "the counts are wrong: their decision nodes do not add up to the closed form");
        }
        Ok(())
    }
}

impl std::fmt::Display for Counts {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.iter().try_for_each(|(size, count)| writeln!(f, "{size}\t{count}"))
    }
}

/// From a total over all functions into some number of values, that over the class. An add takes each
/// of its values, which inclusion and exclusion give.
fn with_every_value(ends: Ends, total: impl Fn(BigUint) -> BigUint) -> BigUint {
    if ends.kind != Kind::Add {
        return total(2u8.into());
    }
    let (mut sum, mut subsets) = (BigInt::ZERO, BigInt::from(1));
    for values in (1..=ends.terminals).rev() {
        sum += &subsets * BigInt::from(total(values.into()));
        subsets = -subsets * values / (ends.terminals - values + 1);
    }
    sum.into_parts().1
}

/// Over all functions. Each possible node is in those that have it among the `2^level` subfunctions
/// of a root (after OEIS A345677).
fn nodes_on(Ends { kind, roots, .. }: Ends, values: &BigUint, vars: u32, level: u32) -> BigUint {
    let functions = |vars: u32| Pow::pow(values, 1u64 << vars);
    let (subfunctions, places) = (functions(vars - level), (roots as u64) << level);
    let without_node = if kind.skips_levels() { functions(vars - level - 1) } else { BigUint::ZERO };
    let possible = (&subfunctions - without_node) / kind.signs();
    possible * (Pow::pow(&subfunctions, places) - Pow::pow(&subfunctions - kind.signs(), places))
}

#[cfg(test)]
mod tests {
    use crate::{Class, Context};

    #[test]
    fn each_closed_form_catches_what_it_should() {
        let mut counts = Context::new(Class::new(4)).unwrap().distribution().unwrap();
        counts.verify().unwrap();
        counts.counts[3] += 1u8;
        assert!(counts.verify().unwrap_err().to_string().contains("number of functions"));
        counts.counts[4] -= 1u8;
        assert!(counts.verify().unwrap_err().to_string().contains("decision nodes"));
    }
}
