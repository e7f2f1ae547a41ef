//! Groups of primes, and scalar arithmetic modulo one.

use super::lanes::LANES;

/// The primes that share a vector.
pub type Group = [u64; LANES];

/// The primes between `floor` and `ceiling`, greatest first.
pub fn groups(floor: u64, ceiling: u64) -> impl Iterator<Item = Group> {
    let mut primes = (floor + 1..ceiling).rev().filter(|&number| primal_check::miller_rabin(number));
    std::iter::from_fn(move || primes.by_ref().take(LANES).collect::<Vec<_>>().try_into().ok())
}

/// How many groups of the primes under `ceiling` hold `bits`.
pub fn groups_for(bits: f64, ceiling: u64) -> f64 {
    (bits / (LANES as f64 * ((ceiling as f64).log2() - 0.01))).ceil()
}

/// The logarithm of the group's product.
pub fn bits(group: &Group) -> f64 {
    group.iter().map(|&prime| libm::log2(prime as f64)).sum()
}

pub fn multiply(left: u64, right: u64, prime: u64) -> u64 {
    (u128::from(left) * u128::from(right) % u128::from(prime)) as u64
}

/// By Fermat's little theorem.
pub fn inverse(number: u64, prime: u64) -> u64 {
    let exponent = prime - 2;
    (0..=exponent.ilog2()).rev().fold(1, |power, bit| {
        let square = multiply(power, power, prime);
        if exponent >> bit & 1 == 1 { multiply(square, number, prime) } else { square }
    })
}
