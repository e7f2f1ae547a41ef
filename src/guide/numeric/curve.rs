//! A function that is known at some whole numbers, its knots, and is a polynomial between them.

use std::ops::Range;

/// The knots that one polynomial goes through.
pub(crate) const ORDER: usize = 6;

/// A polynomial in Newton's form, good from `from` to `to`.
#[derive(Clone, Copy)]
struct Piece {
    from: f64,
    to: f64,
    knots: [f64; ORDER],
    coefficients: [f64; ORDER],
}

impl Piece {
    const NOWHERE: Self = Self { from: 1.0, to: 0.0, knots: [0.0; ORDER], coefficients: [0.0; ORDER] };

    #[inline(always)]
    fn through(knots: &[f64], values: &[f64], from: f64, to: f64) -> Self {
        let mut piece = Self { from, to, ..Self::NOWHERE };
        piece.knots[..knots.len()].copy_from_slice(knots);
        piece.coefficients[..knots.len()].copy_from_slice(values);
        for order in 1..knots.len() {
            for at in (order..knots.len()).rev() {
                let difference = piece.coefficients[at] - piece.coefficients[at - 1];
                piece.coefficients[at] = difference / (knots[at] - knots[at - order]);
            }
        }
        piece
    }

    #[inline]
    fn at(&self, x: f64) -> f64 {
        (0..ORDER - 1)
            .rfold(self.coefficients[ORDER - 1], |sum, at| sum * (x - self.knots[at]) + self.coefficients[at])
    }
}

/// Past its knots it stays as it is.
pub struct Curve<'a> {
    knots: &'a [f64],
    values: &'a [f64],
    last_used: Piece,
}

impl<'a> Curve<'a> {
    pub fn new(knots: &'a [f64], values: &'a [f64]) -> Self {
        Self { knots, values, last_used: Piece::NOWHERE }
    }

    #[inline]
    pub fn at(&mut self, x: f64) -> f64 {
        if !(self.last_used.from <= x && x <= self.last_used.to) {
            let above = self.knots.partition_point(|&knot| knot < x);
            if self.knots.get(above) == Some(&x) {
                return self.values[above];
            }
            self.last_used = self.piece(above);
        }
        self.last_used.at(x)
    }

    /// For the gap before knot number `above`.
    fn piece(&self, above: usize) -> Piece {
        let (knots, len) = (self.knots, self.knots.len());
        let (from, to) = match above {
            0 => (f64::NEG_INFINITY, knots[0]),
            _ if above == len => (knots[len - 1], f64::INFINITY),
            // With so few knots, one polynomial serves them all.
            _ if len <= ORDER => (knots[0], knots[len - 1]),
            _ => (knots[above - 1], knots[above]),
        };
        let used = stencil(above, len);
        let (knots, values) = (&knots[used.clone()], &self.values[used]);
        // A known length unrolls the differences.
        match knots.len() {
            ORDER => Piece::through(&knots[..ORDER], &values[..ORDER], from, to),
            _ => Piece::through(knots, values, from, to),
        }
    }
}

/// The knots that serve the gap before knot number `above`, among `len`.
pub fn stencil(above: usize, len: usize) -> Range<usize> {
    let order = if above == 0 || above == len { 1 } else { ORDER };
    let first = above.saturating_sub(order / 2).min(len.saturating_sub(order));
    first..len.min(first + order)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_exact_on_polynomials_and_level_past_its_knots() {
        let knots = [-9.0, -4.0, 0.0, 1.0, 3.0, 7.0, 12.0, 20.0, 31.0];
        let quintic = |x: f64| x * (x * x * (0.001 * x * x - 0.2) + 3.0);
        let values = knots.map(quintic);
        let mut curve = Curve::new(&knots, &values);
        assert!((-9..=31).map(f64::from).all(|x| (curve.at(x) - quintic(x)).abs() < 1e-8));
        assert_eq!([curve.at(-50.0), curve.at(32.0)], [values[0], values[8]]);
    }
}
