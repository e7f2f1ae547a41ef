//! Arithmetic modulo eight primes under 2^30, in the 32-bit lanes of AVX2.

use std::arch::x86_64::__m256i;

use bytemuck::cast;
use pulp::x86::V3;

use super::words::{Shape, Words};
use crate::count::lanes::{Cell, LANES};
use crate::count::primes::Group;

/// Four times a prime fits in a lane, so a sum can take eight products between reductions.
pub(crate) const PRIME_CEILING: u64 = 1 << 30;

type Word = __m256i;

/// Writes words in the form of doubles, which lie on both sides of 0.
pub fn to_doubles(simd: V3, primes: Group, words: &[Word], cells: &mut [Cell]) {
    let (avx, avx2) = (simd.avx, simd.avx2);
    let (halves, primes) = (Avx2Words::word(primes.map(|prime| prime / 2)), Avx2Words::word(primes));
    simd.vectorize(
        #[inline(always)]
        || {
            let cells = cells;
            for (&word, cell) in words.iter().zip(cells) {
                let excess = avx2._mm256_and_si256(avx2._mm256_cmpgt_epi32(word, halves), primes);
                let [low, high] = cast(avx2._mm256_sub_epi32(word, excess));
                *cell = cast([avx._mm256_cvtepi32_pd(low), avx._mm256_cvtepi32_pd(high)]);
            }
        },
    );
}

/// Products that are not reduced yet: those of the even lanes, and those of the odd.
#[derive(Clone, Copy)]
pub struct Sum([__m256i; 2]);

#[derive(Clone, Copy)]
pub struct Avx2Words {
    simd: V3,
    primes: __m256i,
    /// `-1 / p` modulo 2^32.
    inverses: __m256i,
    /// `p * 2^32`, for each half of a [`Sum`].
    shifted: [__m256i; 2],
}

impl Avx2Words {
    pub fn new(simd: V3, primes: Group) -> Self {
        let inverse = |prime: u32| {
            let newton = |x: u32, _| x.wrapping_mul(2u32.wrapping_sub(prime.wrapping_mul(x)));
            (0..4).fold(prime, newton).wrapping_neg()
        };
        let shifted =
            [0, 1].map(|half| cast::<[u64; 4], _>(std::array::from_fn(|at| primes[2 * at + half] << 32)));
        let primes = primes.map(|prime| prime as u32);
        Self { simd, primes: cast(primes), inverses: cast(primes.map(inverse)), shifted }
    }

    /// Takes `bound` from each lane that has that much.
    #[inline(always)]
    fn under(self, lanes: __m256i, bound: __m256i) -> __m256i {
        self.simd.avx2._mm256_min_epu32(lanes, self.simd.avx2._mm256_sub_epi32(lanes, bound))
    }

    #[inline(always)]
    fn odd(self, lanes: __m256i) -> __m256i {
        self.simd.avx2._mm256_shuffle_epi32::<0b11_11_01_01>(lanes)
    }
}

impl Words for Avx2Words {
    type Word = Word;
    /// The word, and its odd lanes in the place of the even ones.
    type Factor = [Word; 2];
    type Sum = Sum;

    // On 13 variables, 2 to 6 stages and 32 to 72 rows were within a tenth of this. From 100 rows on it was far slower.
    const SHAPE: Shape = Shape {
        word_bytes: size_of::<Word>(),
        factor_bytes: size_of::<Self::Factor>(),
        stages: 4,
        block_rows: 40,
    };
    const RADIX_BITS: u32 = 32;

    #[inline(always)]
    fn vectorize<R>(self, job: impl FnOnce() -> R) -> R {
        self.simd.vectorize(job)
    }

    #[inline(always)]
    fn word(residues: [u64; LANES]) -> Word {
        cast(residues.map(|residue| residue as u32))
    }

    fn residues(word: Word) -> [u64; LANES] {
        cast::<_, [u32; LANES]>(word).map(u64::from)
    }

    #[inline(always)]
    fn add(self, left: Word, right: Word) -> Word {
        self.under(self.simd.avx2._mm256_add_epi32(left, right), self.primes)
    }

    #[inline(always)]
    fn subtract(self, left: Word, right: Word) -> Word {
        let (avx2, difference) = (self.simd.avx2, self.simd.avx2._mm256_sub_epi32(left, right));
        avx2._mm256_min_epu32(difference, avx2._mm256_add_epi32(difference, self.primes))
    }

    #[inline(always)]
    fn factor(self, word: Word) -> [Word; 2] {
        [word, self.odd(word)]
    }

    #[inline(always)]
    fn no_products(self) -> Sum {
        Sum([cast([0u32; LANES]); 2])
    }

    #[inline(always)]
    fn add_product(self, Sum([even, odd]): Sum, left: Word, [right, odd_right]: [Word; 2]) -> Sum {
        let avx2 = self.simd.avx2;
        Sum([
            avx2._mm256_add_epi64(even, avx2._mm256_mul_epu32(left, right)),
            avx2._mm256_add_epi64(odd, avx2._mm256_mul_epu32(self.odd(left), odd_right)),
        ])
    }

    /// From under `4p * 2^32` to under `2p * 2^32`, which is more than eight products can add.
    #[inline(always)]
    fn make_room(self, Sum([even, odd]): Sum) -> Sum {
        let (avx2, [of_even, of_odd]) = (self.simd.avx2, self.shifted);
        Sum([
            self.under(even, avx2._mm256_add_epi64(of_even, of_even)),
            self.under(odd, avx2._mm256_add_epi64(of_odd, of_odd)),
        ])
    }

    #[inline(always)]
    fn reduce(self, Sum([even, odd]): Sum) -> Word {
        let avx2 = self.simd.avx2;
        let (even, odd) = (self.under(even, self.shifted[0]), self.under(odd, self.shifted[1]));
        let for_even = avx2._mm256_mul_epu32(avx2._mm256_mul_epu32(even, self.inverses), self.primes);
        let for_odd =
            avx2._mm256_mul_epu32(avx2._mm256_mul_epu32(odd, self.odd(self.inverses)), self.odd(self.primes));
        let (even, odd) = (avx2._mm256_add_epi64(even, for_even), avx2._mm256_add_epi64(odd, for_odd));
        self.under(avx2._mm256_blend_epi32::<0b1010_1010>(self.odd(even), odd), self.primes)
    }
}
