//! The result of a count, and its check against two closed forms.

use std::ops::RangeInclusive;

use num_bigint::BigUint;
use num_traits::Pow;

use crate::diagram::Kind;
use crate::support::error::{Result, refuse};
use crate::support::memory::{check_room, try_collected};

/// The number of diagrams of each size in a range. Every one of these sizes has some.
///
/// Its `Display` is a line `size<TAB>count` for each.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub(crate) first_size: usize,
    pub(crate) counts: Vec<BigUint>,
    /// The kind and the variables, if these are the counts of all their functions.
    pub(crate) of_everything: Option<(Kind, u32)>,
}

impl Counts {
    /// Each size with its count, smallest first.
    pub fn iter(&self) -> impl Iterator<Item = (usize, &BigUint)> {
        (self.first_size..).zip(&self.counts)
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

    /// Checks a whole distribution against two closed forms: the number of functions, and the
    /// number of decision nodes in all their diagrams.
    pub fn verify(&self) -> Result<()> {
        let Some((kind, vars)) = self.of_everything else {
            refuse!(InvalidArgument, "only all sizes of a class without rules have closed forms to verify");
        };
        if self.counts.iter().sum::<BigUint>() != functions(vars) {
            refuse!(Internal, "the counts are wrong: they do not add up to 2^(2^{vars})");
        }
        let nodes: BigUint = self.iter().map(|(size, count)| count * (size - kind.terminals())).sum();
        if nodes != (0..vars).map(|level| nodes_on(kind, vars, level)).sum() {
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

fn functions(vars: u32) -> BigUint {
    BigUint::from(1u8) << (1u64 << vars)
}

/// Over all functions. Each possible node is in those that have it among their `2^level`
/// subfunctions (after OEIS A345677).
fn nodes_on(kind: Kind, vars: u32, level: u32) -> BigUint {
    let subfunctions = functions(vars - level);
    let without_node = if kind.skips_levels() { functions(vars - level - 1) } else { BigUint::ZERO };
    let possible = (&subfunctions - without_node) / kind.signs();
    possible * (functions(vars) - Pow::pow(subfunctions - kind.signs(), 1u64 << level))
}

#[cfg(test)]
mod tests {
    use crate::{Class, Context};

    #[test]
    fn each_closed_form_catches_what_it_should() {
        let mut counts = Context::new(Class::new(4)).unwrap().distribution().unwrap();
        counts.verify().unwrap();
        counts.counts[3] += 1u8;
        assert!(counts.verify().unwrap_err().to_string().contains("2^(2^4)"));
        counts.counts[4] -= 1u8;
        assert!(counts.verify().unwrap_err().to_string().contains("decision nodes"));
    }
}
