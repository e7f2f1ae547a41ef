//! Falling products `x (x-1) ... (x-n+1)` in floating point, by the midpoint form of the
//! Euler-Maclaurin formula. Only `libm` is used, so every platform gets the same bits.

use std::sync::LazyLock;

use libm::{atan2, log, log1p};
use num_complex::Complex64 as Complex;

/// The series needs factors at least this large. Smaller ones are taken one by one.
const SMALL: f64 = 12.0;

/// The frontiers of 10,000 nodes stay under this, and the table takes 0.1 ms to make.
const TABLED_FACTORIALS: usize = 4096;

/// The logarithm of the product. Its last factor must be positive.
pub fn log_falling(x: f64, n: f64) -> f64 {
    let (high, mut low, mut n, mut small) = (x + 0.5, x - n + 0.5, n, 1.0);
    while n > 0.0 && low < SMALL {
        (small, low, n) = (small * (low + 0.5), low + 1.0, n - 1.0);
    }
    let peeled = if small == 1.0 { 0.0 } else { log(small) };
    if n == 0.0 {
        return peeled;
    }
    let tail = |z: f64| (1.0 / 24.0 - (7.0 / 2880.0 - 31.0 / 40320.0 / (z * z)) / (z * z)) / z;
    peeled + n * log(high) + (low * log1p(n / low) - n) + (tail(low) - tail(high))
}

/// The same for a complex `x`, up to a multiple of 2 pi i.
pub fn complex_log_falling(x: Complex, n: f64) -> Complex {
    let ln = |z: Complex| Complex::new(0.5 * log(z.norm_sqr()), atan2(z.im, z.re));
    let ln_1p = |z: Complex| Complex::new(0.5 * log1p(2.0 * z.re + z.norm_sqr()), atan2(z.im, 1.0 + z.re));
    let (high, mut low, mut n, mut small) = (x + 0.5, x - n + 0.5, n, Complex::ONE);
    while n > 0.0 && (n < 6.0 || low.norm_sqr() < SMALL * SMALL) && small.norm_sqr() < 1e200 {
        (small, low, n) = (small * (low + 0.5), low + 1.0, n - 1.0);
    }
    let peeled = if small == Complex::ONE { Complex::ZERO } else { ln(small) };
    if n == 0.0 {
        return peeled;
    }
    let tail = |inverse: Complex| {
        let square = inverse * inverse;
        (1.0 / 24.0 - (7.0 / 2880.0 - 31.0 / 40320.0 * square) * square) * inverse
    };
    let inverse_low = low.inv();
    peeled + n * ln(high) + (low * ln_1p(n * inverse_low) - n) + (tail(inverse_low) - tail(high.inv()))
}

/// The first four derivatives of [`log_falling`] in `x`.
pub fn derivatives(x: f64, n: f64) -> [f64; 4] {
    let (mut low, mut n, mut sums) = (x - n + 0.5, n, [0.0; 4]);
    while n > 0.0 && low < 3.0 {
        let mut power = 1.0;
        for sum in &mut sums {
            power /= low + 0.5;
            *sum += power;
        }
        (low, n) = (low + 1.0, n - 1.0);
    }
    let (p, q) = (1.0 / low, 1.0 / (low + n));
    // p^m - q^m, for m from 1, without subtracting.
    let first = n * p * q;
    let (second, third) = (first * (p + q), first * (p * p + p * q + q * q));
    [
        sums[0] + log1p(n * p) - second / 24.0,
        -(sums[1] + first - third / 12.0),
        2.0 * sums[2] + second,
        -(6.0 * sums[3] + 2.0 * third),
    ]
}

#[inline]
pub fn log_factorial(n: i64) -> f64 {
    static FIRST: LazyLock<[f64; TABLED_FACTORIALS]> =
        LazyLock::new(|| std::array::from_fn(|n| libm::lgamma(n as f64 + 1.0)));
    FIRST.get(n as usize).copied().unwrap_or_else(|| {
        let x = n as f64 + 0.5;
        x * log(x) - x + 0.918_938_533_204_672_7 - (1.0 / 24.0 - 7.0 / 2880.0 / (x * x)) / x
    })
}

#[inline]
pub fn log_binomial(n: i64, k: i64) -> f64 {
    if k == 0 || k == n { 0.0 } else { log_factorial(n) - log_factorial(k) - log_factorial(n - k) }
}
