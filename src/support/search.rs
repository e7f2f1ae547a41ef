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
