//! A number from its residues: the sum of `residue * (M/p)^-1 * (M/p)` over the primes, modulo
//! their product `M`, added up along a product tree.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::lanes::LANES;
use super::primes::{self, Group};
use crate::support::error::Result;
use crate::support::limbs;
use crate::support::memory::check_room;

pub struct Crt {
    leaves: Vec<Leaf>,
    /// The product of each group, then of each two of those, and so on up to `M`.
    products: Vec<Vec<BigUint>>,
}

struct Leaf {
    primes: Group,
    /// `(M/p)^-1` modulo `p`.
    inverses: [u64; LANES],
    /// The group's product over `p`.
    cofactors: [Vec<u64>; LANES],
}

impl Crt {
    /// For at least one group. No prime may come twice.
    pub fn new(groups: &[Group]) -> Result<Self> {
        check_room(2048 * groups.len())?;
        let mut products = vec![groups.iter().map(|group| group.iter().product()).collect::<Vec<BigUint>>()];
        while let Some(row) = products.last().filter(|row| row.len() > 1) {
            products.push(row.chunks(2).map(|pair| pair.iter().product()).collect());
        }
        let modulus = &products[products.len() - 1][0];
        let leaf = |(&primes, product): (&Group, &BigUint)| {
            let others = modulus / product % product;
            let cofactors = primes.map(|prime| product / prime);
            let inverses = std::array::from_fn(|lane| {
                let cofactor = &others * &cofactors[lane] % primes[lane];
                primes::inverse(cofactor.to_u64().unwrap_or_default(), primes[lane])
            });
            Leaf { primes, inverses, cofactors: cofactors.map(|cofactor| cofactor.to_u64_digits()) }
        };
        Ok(Self { leaves: groups.iter().zip(&products[0]).map(leaf).collect(), products })
    }

    pub fn modulus(&self) -> &BigUint {
        &self.products[self.products.len() - 1][0]
    }

    /// `(M/p)^-1` modulo each prime of a group.
    pub fn inverses(&self, group: usize) -> [u64; LANES] {
        self.leaves[group].inverses
    }

    /// The number under `M` that has `residues(i)` in group `i`.
    pub fn combine(&self, residues: impl Fn(usize) -> [u64; LANES]) -> Result<BigUint> {
        check_room(self.leaves.len() * size_of::<Group>())?;
        let top = self.products.len() - 1;
        Ok(self.sum(top, 0, &residues) % &self.products[top][0])
    }

    fn sum(&self, height: usize, index: usize, residues: &dyn Fn(usize) -> [u64; LANES]) -> BigUint {
        let Some(lower) = height.checked_sub(1) else {
            let (leaf, mut sum) = (&self.leaves[index], [0; LANES + 1]);
            for (lane, residue) in residues(index).into_iter().enumerate() {
                let factor = primes::multiply(residue, leaf.inverses[lane], leaf.primes[lane]);
                limbs::add_product(&mut sum, &leaf.cofactors[lane], factor);
            }
            return limbs::to_big(&sum);
        };
        let left = self.sum(lower, 2 * index, residues);
        match &self.products[lower][2 * index..] {
            [of_left, of_right, ..] => left * of_right + self.sum(lower, 2 * index + 1, residues) * of_left,
            _ => left,
        }
    }
}
