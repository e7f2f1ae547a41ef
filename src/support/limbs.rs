//! In-place arithmetic on little-endian 64-bit limbs, for the loops in which `num-bigint` would
//! spend most of its time allocating.

use std::cmp::Ordering;

use num_bigint::BigUint;

pub fn to_big(limbs: &[u64]) -> BigUint {
    if cfg!(target_endian = "little") {
        return BigUint::from_slice(bytemuck::must_cast_slice(limbs));
    }
    BigUint::new(limbs.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]).collect())
}

/// A number as a fraction and a power of 2. The fraction is good to the last two of its bits.
pub fn leading(number: &BigUint) -> (f64, i32) {
    let mut limbs = number.iter_u64_digits();
    let [high, low] = [(); 2].map(|()| limbs.next_back().unwrap_or(0) as f64);
    (high + low / 2f64.powi(64), 64 * (number.iter_u64_digits().len() as i32 - 1))
}

pub fn log2((fraction, power): (f64, i32)) -> f64 {
    libm::log2(fraction) + f64::from(power)
}

/// Without the zeros at the top.
#[inline]
pub fn trimmed(mut limbs: &[u64]) -> &[u64] {
    while let [rest @ .., 0] = limbs {
        limbs = rest;
    }
    limbs
}

#[inline]
pub fn trim(limbs: &mut Vec<u64>) {
    limbs.truncate(trimmed(limbs).len());
}

/// Both must be trimmed.
#[inline]
pub fn compare(left: &[u64], right: &[u64]) -> Ordering {
    left.len().cmp(&right.len()).then_with(|| left.iter().rev().cmp(right.iter().rev()))
}

/// `sum += term * factor`. The result must fit in `sum`.
#[inline]
pub fn add_product(sum: &mut [u64], term: &[u64], factor: u64) {
    let (low, high) = sum.split_at_mut(term.len());
    let mut carry = 0;
    for (sum, &term) in low.iter_mut().zip(term) {
        let wide = u128::from(term) * u128::from(factor) + u128::from(*sum) + u128::from(carry);
        (*sum, carry) = (wide as u64, (wide >> 64) as u64);
    }
    for sum in high {
        let overflow;
        (*sum, overflow) = sum.overflowing_add(carry);
        carry = overflow.into();
    }
    debug_assert_eq!(carry, 0);
}

/// Subtracts `term * factor` from `number` if that leaves it non-negative, and says whether it
/// did. Both are trimmed, and stay so.
#[inline]
pub fn try_subtract_product(number: &mut Vec<u64>, term: &[u64], factor: u64) -> bool {
    if !covers_product(number, term, factor) {
        return false;
    }
    if factor == 0 {
        return true;
    }
    let (low, high) = number.split_at_mut(term.len());
    let mut borrow = 0;
    for (limb, &term) in low.iter_mut().zip(term) {
        let wide = u128::from(term) * u128::from(factor) + u128::from(borrow);
        let underflow;
        (*limb, underflow) = limb.overflowing_sub(wide as u64);
        borrow = (wide >> 64) as u64 + u64::from(underflow);
    }
    for limb in high {
        let underflow;
        (*limb, underflow) = limb.overflowing_sub(borrow);
        borrow = underflow.into();
    }
    trim(number);
    true
}

/// Whether `number >= term * factor`. The top limbs almost always tell.
#[inline]
fn covers_product(number: &[u64], term: &[u64], factor: u64) -> bool {
    let Some(top) = term.len().checked_sub(1).filter(|_| factor != 0) else { return true };
    if number.len() > top + 2 {
        return true;
    }
    let limb = |limbs: &[u64], at: usize| u128::from(limbs.get(at).copied().unwrap_or(0));
    let head = limb(number, top + 1) << 64 | limb(number, top);
    // The limbs left out add less than 2 to this.
    let product =
        limb(term, top) * u128::from(factor) + ((limb(term, top.wrapping_sub(1)) * u128::from(factor)) >> 64);
    if head < product || head - product >= 2 {
        return head >= product;
    }
    let mut exact = vec![0; term.len() + 1];
    add_product(&mut exact, term, factor);
    compare(number, trimmed(&exact)).is_ge()
}

/// `number *= factor`, for a factor that is not 0.
#[inline]
pub fn multiply(number: &mut Vec<u64>, factor: u64) {
    let mut carry = 0;
    for limb in number.iter_mut() {
        let wide = u128::from(*limb) * u128::from(factor) + u128::from(carry);
        (*limb, carry) = (wide as u64, (wide >> 64) as u64);
    }
    if carry != 0 {
        number.push(carry);
    }
}

/// `number /= divisor`. Returns the remainder.
#[inline]
pub fn divide(number: &mut Vec<u64>, divisor: u64) -> u64 {
    let mut remainder = 0;
    for limb in number.iter_mut().rev() {
        let quotient = ((u128::from(remainder) << 64 | u128::from(*limb)) / u128::from(divisor)) as u64;
        remainder = limb.wrapping_sub(quotient.wrapping_mul(divisor));
        *limb = quotient;
    }
    trim(number);
    remainder
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn limb() -> impl Strategy<Value = u64> {
        prop_oneof![Just(0), Just(1), Just(u64::MAX), any::<u64>()]
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 4000, ..ProptestConfig::default() })]

        #[test]
        fn agrees_with_num_bigint(
            term in prop::collection::vec(limb(), 0..5),
            factor in limb(),
            gap in prop::collection::vec(limb(), 0..7),
        ) {
            let (term, gap) = (trimmed(&term), to_big(&gap));
            let product = to_big(term) * factor;
            let mut above = (&product + &gap).to_u64_digits();
            prop_assert!(try_subtract_product(&mut above, term, factor));
            prop_assert_eq!(&above, &gap.to_u64_digits());
            if gap < product {
                let mut below = (&product - &gap - 1u8).to_u64_digits();
                prop_assert!(!try_subtract_product(&mut below, term, factor));
            }
            if factor != 0 {
                prop_assert_eq!(BigUint::from(divide(&mut above, factor)), &gap % factor);
                multiply(&mut above, factor);
                prop_assert_eq!(above, (&gap / factor * factor).to_u64_digits());
            }
        }
    }
}
