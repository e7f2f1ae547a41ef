//! Montgomery arithmetic on the 52-bit multiplier of AVX-512.

use std::arch::x86_64::__m512i;

use super::{Form, Job, Lanes};

pulp::simd_type! {
    /// Proof that the processor has the instructions.
    pub struct Ifma {
        pub base: "avx512f",
        pub multiplier: "avx512ifma",
    }
}

impl Ifma {
    pub fn run<J: Job>(self, job: J) -> J::Output {
        self.vectorize(
            #[inline(always)]
            || job.run(self),
        )
    }
}

impl Lanes for Ifma {
    type Vector = __m512i;

    const REGISTERS: usize = 1;
    const FORM: Form = Form::Montgomery;

    #[inline(always)]
    fn multiply_add(self, sum: __m512i, factor: __m512i) -> __m512i {
        self.multiplier._mm512_madd52lo_epu64(sum, sum, factor)
    }

    #[inline(always)]
    fn splat(self, word: u64) -> __m512i {
        self.base._mm512_set1_epi64(word as i64)
    }

    #[inline(always)]
    fn add(self, left: __m512i, right: __m512i) -> __m512i {
        self.base._mm512_add_epi64(left, right)
    }

    #[inline(always)]
    fn dot<const N: usize>(self, [prime, inverse]: [__m512i; 2], products: [[__m512i; 2]; N]) -> __m512i {
        // Starting the low half at 2^52 - 1 rounds its carry up, as adding the multiple would.
        let (mut low, mut high) = (self.splat((1 << 52) - 1), self.splat(0));
        for [left, right] in products {
            low = self.multiplier._mm512_madd52lo_epu64(low, left, right);
            high = self.multiplier._mm512_madd52hi_epu64(high, left, right);
        }
        let multiple = self.multiplier._mm512_madd52lo_epu64(inverse, low, inverse);
        let high = self.add(high, self.base._mm512_srli_epi64::<52>(low));
        self.multiplier._mm512_madd52hi_epu64(high, multiple, prime)
    }
}
