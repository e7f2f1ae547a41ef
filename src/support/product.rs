//! The product of millions of numbers.
//!
//! One multiplication of `num_bigint`, or one conversion to decimal, can take many seconds and cannot be stopped. So a
//! product that is wanted in digits is kept in blocks of digits, which are multiplied by Karatsuba's method.

use num_bigint::BigUint;
use num_integer::Integer;

use super::error::Result;
use super::work::stop_if_asked;

/// Multiplying or dividing two blocks takes some milliseconds.
const BLOCK_DIGITS: usize = 100_000;

/// A factor has at most so many digits.
const FACTOR_DIGITS: usize = 20;

pub fn product(factors: &[u64]) -> BigUint {
    match factors.split_at(factors.len() / 2) {
        (left, right) if left.len() > 8 => product(left) * product(right),
        _ => factors.iter().product(),
    }
}

/// It asks this thread's callback whether to go on.
pub fn decimal_product(factors: &[u64]) -> Result<String> {
    in_blocks_of(BLOCK_DIGITS, factors)
}

fn in_blocks_of(digits: usize, factors: &[u64]) -> Result<String> {
    let at_once = digits / FACTOR_DIGITS;
    if factors.len() <= at_once {
        return Ok(product(factors).to_string());
    }
    let mut text = String::new();
    for block in blocks(factors, at_once, &BigUint::from(10u8).pow(digits as u32))?.iter().rev() {
        stop_if_asked()?;
        let width = if text.is_empty() { 0 } else { digits };
        let own = block.to_string();
        text.extend(std::iter::repeat_n('0', width.saturating_sub(own.len())));
        text += &own;
    }
    Ok(text)
}

/// The digits in `base`, lowest first. So many factors `at_once` stay under the base.
fn blocks(factors: &[u64], at_once: usize, base: &BigUint) -> Result<Vec<BigUint>> {
    if factors.len() <= at_once {
        return Ok(vec![product(factors)]);
    }
    let (left, right) = factors.split_at(factors.len() / 2);
    let mut sums = convolution(&blocks(left, at_once, base)?, &blocks(right, at_once, base)?)?;
    let mut carry = BigUint::ZERO;
    for sum in &mut sums {
        stop_if_asked()?;
        (carry, *sum) = (&*sum + carry).div_rem(base);
    }
    sums.push(carry);
    while sums.len() > 1 && sums.last() == Some(&BigUint::ZERO) {
        sums.pop();
    }
    Ok(sums)
}

/// The coefficients of the product of two polynomials.
fn convolution(left: &[BigUint], right: &[BigUint]) -> Result<Vec<BigUint>> {
    let mut sums = vec![BigUint::ZERO; left.len() + right.len() - 1];
    let mut add_at = |place: usize, part: Vec<BigUint>| {
        sums[place..].iter_mut().zip(part).for_each(|(sum, term)| *sum += term)
    };
    let half = left.len().max(right.len()).div_ceil(2);
    if left.len() < right.len() {
        return convolution(right, left);
    } else if left.len() == 1 {
        stop_if_asked()?;
        add_at(0, vec![&left[0] * &right[0]]);
    } else if right.len() <= half {
        add_at(0, convolution(&left[..half], right)?);
        add_at(half, convolution(&left[half..], right)?);
    } else {
        let (low, high) =
            (convolution(&left[..half], &right[..half])?, convolution(&left[half..], &right[half..])?);
        let folded = |whole: &[BigUint]| -> Vec<_> {
            (0..half).map(|place| &whole[place] + whole.get(half + place).unwrap_or(&BigUint::ZERO)).collect()
        };
        let mut middle = convolution(&folded(left), &folded(right))?;
        for outer in [&low, &high] {
            middle.iter_mut().zip(outer).for_each(|(middle, outer)| *middle -= outer);
        }
        add_at(0, low);
        add_at(half, middle);
        add_at(2 * half, high);
    }
    Ok(sums)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::stream::Stream;

    #[test]
    fn blocks_give_the_digits_of_the_plain_product() {
        let stream = &mut Stream::new(1, 0);
        for count in 0..200 {
            let factor = |_| {
                [u64::MAX, 1_000_000_000, 1, stream.below(1000), stream.below(u64::MAX)]
                    [stream.below(5) as usize]
            };
            let factors: Vec<_> = (0..count).map(factor).collect();
            assert_eq!(in_blocks_of(40, &factors).unwrap(), factors.iter().product::<BigUint>().to_string());
        }
    }
}
