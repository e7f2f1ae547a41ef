//! Binary search over numbers, which the standard library offers only over slices.

use std::convert::Infallible;
use std::ops::Range;

/// The first number of `range` for which `holds`, or else the range's end; its start if it is
/// empty. Once true, `holds` must stay true.
pub fn first_where(range: Range<usize>, mut holds: impl FnMut(usize) -> bool) -> usize {
    let Ok(first) = try_first_where::<Infallible>(range, |number| Ok(holds(number)));
    first
}

/// The same with a test that can fail.
#[inline]
pub fn try_first_where<E>(
    range: Range<usize>,
    mut holds: impl FnMut(usize) -> Result<bool, E>,
) -> Result<usize, E> {
    let Range { mut start, mut end } = range;
    while start < end {
        let middle = start + (end - start) / 2;
        if holds(middle)? {
            end = middle;
        } else {
            start = middle + 1;
        }
    }
    Ok(start)
}

/// Where a rising function is within `tolerance` of 0, or else the nearest that it gets. The last call
/// is at the result. It steps out from `start`, and then closes in by the Illinois rule.
pub fn root(start: f64, tolerance: f64, mut rising: impl FnMut(f64) -> f64) -> f64 {
    const FAR: f64 = 60.0;
    let (mut at, mut value, mut step) = (start, rising(start), 0.02);
    let mut other = (at, value);
    for _ in 0..100 {
        let is_bracketed = value * other.1 < 0.0;
        if value.abs() <= tolerance || !is_bracketed && at * value.signum() <= -FAR {
            break;
        }
        let next = match is_bracketed {
            true => at - value * (at - other.0) / (value - other.1),
            false => (at - step * value.signum()).clamp(-FAR, FAR),
        };
        let found = rising(next);
        other = if found * value < 0.0 || !is_bracketed { (at, value) } else { (other.0, other.1 / 2.0) };
        (at, value, step) = (next, found, 4.0 * step);
    }
    at
}
