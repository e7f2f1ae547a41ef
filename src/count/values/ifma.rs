//! Arithmetic modulo eight primes under 2^49, on the 52-bit multiplier of AVX-512.

use std::arch::x86_64::__m512i;

use bytemuck::cast;

use super::words::{Shape, Words};
use crate::count::lanes::{Form, Ifma, LANES};
use crate::count::primes::Group;

/// The bits of a factor, and of each half of a product.
pub(super) const FACTOR_BITS: u32 = 52;

/// The instructions on eight lanes of 64 bits. A test stands in for them, so the arithmetic is tested on any processor.
pub trait Instructions: Copy {
    fn vectorize<R>(self, job: impl FnOnce() -> R) -> R;
    fn add(self, left: __m512i, right: __m512i) -> __m512i;
    fn subtract(self, left: __m512i, right: __m512i) -> __m512i;
    fn least(self, left: __m512i, right: __m512i) -> __m512i;
    /// The bits above those of a factor.
    fn carry(self, lanes: __m512i) -> __m512i;
    fn add_low_half(self, sum: __m512i, left: __m512i, right: __m512i) -> __m512i;
    fn add_high_half(self, sum: __m512i, left: __m512i, right: __m512i) -> __m512i;
}

impl Instructions for Ifma {
    #[inline(always)]
    fn vectorize<R>(self, job: impl FnOnce() -> R) -> R {
        Ifma::vectorize(self, job)
    }

    #[inline(always)]
    fn add(self, left: __m512i, right: __m512i) -> __m512i {
        self.base._mm512_add_epi64(left, right)
    }

    #[inline(always)]
    fn subtract(self, left: __m512i, right: __m512i) -> __m512i {
        self.base._mm512_sub_epi64(left, right)
    }

    #[inline(always)]
    fn least(self, left: __m512i, right: __m512i) -> __m512i {
        self.base._mm512_min_epu64(left, right)
    }

    #[inline(always)]
    fn carry(self, lanes: __m512i) -> __m512i {
        self.base._mm512_srli_epi64::<FACTOR_BITS>(lanes)
    }

    #[inline(always)]
    fn add_low_half(self, sum: __m512i, left: __m512i, right: __m512i) -> __m512i {
        self.multiplier._mm512_madd52lo_epu64(sum, left, right)
    }

    #[inline(always)]
    fn add_high_half(self, sum: __m512i, left: __m512i, right: __m512i) -> __m512i {
        self.multiplier._mm512_madd52hi_epu64(sum, left, right)
    }
}

/// The low halves of some products, and the high halves.
#[derive(Clone, Copy)]
pub struct Sum {
    low: __m512i,
    high: __m512i,
}

#[derive(Clone, Copy)]
pub struct IfmaWords<I = Ifma> {
    simd: I,
    /// The primes, twice that and four times that.
    multiples: [__m512i; 3],
    /// `-1 / p` modulo 2^52.
    inverses: __m512i,
}

impl<I: Instructions> IfmaWords<I> {
    pub fn new(simd: I, primes: Group) -> Self {
        let multiples = [1, 2, 4].map(|factor| cast(primes.map(|prime| factor * prime)));
        Self { simd, multiples, inverses: cast(primes.map(|prime| Form::Montgomery.moduli(prime)[1])) }
    }

    /// Takes `bound` from each lane that has that much.
    #[inline(always)]
    fn under(self, lanes: __m512i, bound: __m512i) -> __m512i {
        self.simd.least(lanes, self.simd.subtract(lanes, bound))
    }

    /// Each product adds under `p / 8` to the result, and the reduction about `p`.
    #[inline(always)]
    fn over_radix(self, Sum { low, high }: Sum) -> __m512i {
        let simd = self.simd;
        let multiple = simd.add_low_half(self.inverses, low, self.inverses);
        simd.add_high_half(simd.add(high, simd.carry(low)), multiple, self.multiples[0])
    }
}

impl<I: Instructions> Words for IfmaWords<I> {
    type Word = __m512i;
    type Factor = __m512i;
    type Sum = Sum;

    // `reduce` takes up to 55 products.
    const SHAPE: Shape = Shape {
        word_bytes: size_of::<__m512i>(),
        factor_bytes: size_of::<__m512i>(),
        stages: 8,
        block_rows: 32,
    };
    const RADIX_BITS: u32 = FACTOR_BITS;

    #[inline(always)]
    fn vectorize<R>(self, job: impl FnOnce() -> R) -> R {
        self.simd.vectorize(job)
    }

    #[inline(always)]
    fn word(residues: [u64; LANES]) -> __m512i {
        cast(residues)
    }

    fn residues(word: __m512i) -> [u64; LANES] {
        cast(word)
    }

    #[inline(always)]
    fn add(self, left: __m512i, right: __m512i) -> __m512i {
        self.under(self.simd.add(left, right), self.multiples[0])
    }

    #[inline(always)]
    fn subtract(self, left: __m512i, right: __m512i) -> __m512i {
        let difference = self.simd.subtract(left, right);
        self.simd.least(difference, self.simd.add(difference, self.multiples[0]))
    }

    #[inline(always)]
    fn factor(self, word: __m512i) -> __m512i {
        word
    }

    /// Starting the low half at 2^52 - 1 rounds its carry up, as adding the multiple of the prime would.
    #[inline(always)]
    fn no_products(self) -> Sum {
        Sum { low: Self::word([(1 << FACTOR_BITS) - 1; LANES]), high: Self::word([0; LANES]) }
    }

    #[inline(always)]
    fn add_product(self, Sum { low, high }: Sum, left: __m512i, right: __m512i) -> Sum {
        Sum {
            low: self.simd.add_low_half(low, left, right),
            high: self.simd.add_high_half(high, left, right),
        }
    }

    #[inline(always)]
    fn make_room(self, sum: Sum) -> Sum {
        sum
    }

    #[inline(always)]
    fn reduce(self, sum: Sum) -> __m512i {
        let [once, twice, four_times] = self.multiples;
        self.under(self.under(self.under(self.over_radix(sum), four_times), twice), once)
    }

    #[inline(always)]
    fn multiply(self, left: __m512i, right: __m512i) -> __m512i {
        self.under(self.over_radix(self.add_product(self.no_products(), left, right)), self.multiples[0])
    }
}
