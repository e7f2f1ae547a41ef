//! Random numbers by rules of our own, so that no upgrade of a dependency can change a sample.

use num_bigint::BigUint;
use rand::{Rng, SeedableRng, TryRng};
use rand_chacha::ChaCha20Rng;

use crate::support::error::{Result, error};
use crate::support::limbs::to_big;

/// A seed from the operating system.
pub fn random_seed() -> Result<u64> {
    rand::rngs::SysRng.try_next_u64().map_err(|cause| error!(Io, "the system gave no random seed: {cause}"))
}

#[derive(Clone)]
pub struct Stream(ChaCha20Rng);

impl Stream {
    /// ChaCha20 with the seed as the first 8 bytes of its key and the index as its 64-bit nonce.
    pub fn new(seed: u64, index: u64) -> Self {
        Self::keyed([seed, 0], index)
    }

    /// A stream that no seed gives.
    pub fn private(index: u64) -> Self {
        Self::keyed([0, 1], index)
    }

    fn keyed(words: [u64; 2], index: u64) -> Self {
        let mut key = [0; 32];
        key[..16].copy_from_slice(words.map(u64::to_le_bytes).as_flattened());
        let mut chacha = ChaCha20Rng::from_seed(key);
        chacha.set_stream(index);
        Self(chacha)
    }

    #[inline]
    pub fn word(&mut self) -> u64 {
        self.0.next_u64()
    }

    pub fn fill(&mut self, bytes: &mut [u8]) {
        self.0.fill_bytes(bytes);
    }

    /// Takes as many bits as `bound - 1` has from whole words, lowest first, until they are under
    /// `bound`.
    pub fn rank_below(&mut self, bound: &BigUint) -> BigUint {
        let bits = (bound - 1u8).bits();
        loop {
            let mut words: Vec<_> = (0..bits.div_ceil(64)).map(|_| self.word()).collect();
            if let Some(top) = words.last_mut() {
                *top &= u64::MAX >> (bits.wrapping_neg() % 64);
            }
            let rank = to_big(&words);
            if rank < *bound {
                return rank;
            }
        }
    }

    /// Lemire's method: the high half of a product, unless the low half shows a bias.
    #[inline]
    pub fn below(&mut self, bound: u64) -> u64 {
        loop {
            let product = u128::from(self.word()) * u128::from(bound);
            if product as u64 >= bound || product as u64 >= bound.wrapping_neg() % bound {
                return (product >> 64) as u64;
            }
        }
    }

    /// Uniform in [0, 1).
    #[inline]
    pub fn fraction(&mut self) -> f64 {
        (self.word() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// A place among `weights`, in proportion to them. They add up to `sum`, which is positive.
    pub fn pick(&mut self, weights: &[f64], sum: f64) -> usize {
        let mut left = self.fraction() * sum;
        let holds = |&weight: &f64| {
            left -= weight;
            left < 0.0
        };
        weights
            .iter()
            .position(holds)
            .or_else(|| weights.iter().rposition(|&weight| weight > 0.0))
            .unwrap_or(0)
    }

    pub fn coin(&mut self) -> bool {
        self.word() & 1 == 1
    }

    /// True with the probability whose logarithm is given.
    pub fn accepts(&mut self, log_probability: f64) -> bool {
        log_probability >= 0.0 || self.fraction() < libm::exp(log_probability)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn seed_0_is_the_keystream_of_rfc_8439() {
        let mut bytes = [0; 8];
        super::Stream::new(0, 0).fill(&mut bytes);
        assert_eq!(bytes, [0x76, 0xb8, 0xe0, 0xad, 0xa0, 0xf1, 0x3d, 0x90]);
    }
}
