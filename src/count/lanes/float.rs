//! Exact integer arithmetic in doubles, with or without fused multiply-add.

use pulp::Simd;

use super::{Form, Job, Lanes};

/// Adding this and taking it away rounds a double to the nearest integer.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// A group as `PARTS` registers of `S`.
#[derive(Clone, Copy)]
pub struct Float<S, const PARTS: usize>(pub S);

impl<S: Simd, const PARTS: usize> Float<S, PARTS> {
    pub fn run<J: Job>(self, job: J) -> J::Output {
        struct Bound<L, J>(L, J);

        impl<L: Lanes, J: Job> pulp::WithSimd for Bound<L, J> {
            type Output = J::Output;

            #[inline(always)]
            fn with_simd<T: Simd>(self, _: T) -> J::Output {
                self.1.run(self.0)
            }
        }

        self.0.vectorize(Bound(self, job))
    }
}

impl<S: Simd, const PARTS: usize> Lanes for Float<S, PARTS> {
    type Vector = [S::f64s; PARTS];

    const REGISTERS: usize = PARTS;
    const FORM: Form = Form::Double;

    #[inline(always)]
    fn multiply_add(self, mut sum: Self::Vector, factor: Self::Vector) -> Self::Vector {
        for part in 0..PARTS {
            sum[part] = self.0.mul_add_e_f64s(sum[part], factor[part], sum[part]);
        }
        sum
    }

    #[inline(always)]
    fn splat(self, word: u64) -> Self::Vector {
        [self.0.splat_f64s(f64::from_bits(word)); PARTS]
    }

    #[inline(always)]
    fn add(self, mut left: Self::Vector, right: Self::Vector) -> Self::Vector {
        for part in 0..PARTS {
            left[part] = self.0.add_f64s(left[part], right[part]);
        }
        left
    }

    #[inline(always)]
    fn dot<const N: usize>(
        self,
        moduli: [Self::Vector; 2],
        products: [[Self::Vector; 2]; N],
    ) -> Self::Vector {
        let (simd, [prime, inverse]) = (self.0, moduli);
        let rounder = simd.splat_f64s(ROUNDER);
        let mut reduced = prime;
        for part in 0..PARTS {
            let mut sum = simd.mul_f64s(products[0][0][part], products[0][1][part]);
            for [left, right] in &products[1..] {
                sum = simd.mul_add_e_f64s(left[part], right[part], sum);
            }
            let quotient = simd.sub_f64s(simd.mul_add_e_f64s(sum, inverse[part], rounder), rounder);
            reduced[part] = simd.negate_mul_add_e_f64s(quotient, prime[part], sum);
        }
        reduced
    }
}
