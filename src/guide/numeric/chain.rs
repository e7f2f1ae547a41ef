//! A quadratic in a chain of pairs of variables, in which each pair meets only its neighbours.

use super::moments::Normal;
use crate::support::error::Result;
use crate::support::memory::{collected, reserved};

pub type Pair = [f64; 2];
pub type Matrix = [Pair; 2];

/// One pair's part of `slope · x - x · stiffness x / 2`.
#[derive(Clone, Copy, Default)]
pub struct Link {
    pub slope: Pair,
    pub own: Matrix,
    /// With the next pair, whose variables number the columns.
    pub with_next: Matrix,
}

/// The top of the quadratic, and the covariances of the normal law that its exponential is. `None` if it has no top.
pub fn maximize(
    links: impl DoubleEndedIterator<Item = Link> + ExactSizeIterator,
) -> Result<Option<Vec<Normal>>> {
    // Given the one before, a pair has this covariance, and the mean `offset + gain * before`.
    let mut given: Vec<(Matrix, Pair, Matrix)> = reserved(links.len())?;
    for Link { mut slope, mut own, with_next } in links.rev() {
        if let Some((covariance, offset, gain)) = given.last_mut() {
            *gain = product(*covariance, transposed(with_next)).map(|row| row.map(|entry| -entry));
            own = sum(own, product(with_next, *gain));
            slope = [0, 1].map(|row| slope[row] - applied(with_next, *offset)[row]);
        }
        let determinant = own[0][0] * own[1][1] - own[0][1] * own[0][1];
        if !(own[0][0] > 0.0 && determinant > 0.0) {
            return Ok(None);
        }
        let covariance = [[own[1][1], -own[0][1]], [-own[0][1], own[0][0]]]
            .map(|row| row.map(|entry| entry / determinant));
        given.push((covariance, applied(covariance, slope), Matrix::default()));
    }
    let (mut mean, mut covariance) = (Pair::default(), Matrix::default());
    let normal = |&(own, offset, gain): &(Matrix, Pair, Matrix)| {
        mean = [0, 1].map(|row| offset[row] + applied(gain, mean)[row]);
        covariance = sum(own, product(gain, product(covariance, transposed(gain))));
        Normal { mean, covariance: [covariance[0][0], covariance[0][1], covariance[1][1]] }
    };
    collected(given.iter().rev().map(normal)).map(Some)
}

fn applied(matrix: Matrix, pair: Pair) -> Pair {
    matrix.map(|row| row[0] * pair[0] + row[1] * pair[1])
}

fn transposed([[a, b], [c, d]]: Matrix) -> Matrix {
    [[a, c], [b, d]]
}

fn product(left: Matrix, right: Matrix) -> Matrix {
    left.map(|row| applied(transposed(right), row))
}

fn sum(one: Matrix, other: Matrix) -> Matrix {
    [0, 1].map(|row| [0, 1].map(|column| one[row][column] + other[row][column]))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Steps of variance 1 from about 0, with a pull of 1 on the last first variable.
    #[test]
    fn a_random_walk_has_its_known_means_and_variances() {
        let diagonal = |entry: f64| [[entry, 0.0], [0.0, entry]];
        let mut links = [Link { slope: [0.0; 2], own: diagonal(2.0), with_next: diagonal(-1.0) }; 5];
        links[4] = Link { slope: [1.0, 0.0], own: diagonal(1.0), with_next: diagonal(0.0) };
        for (steps, normal) in (1..).map(f64::from).zip(maximize(links.into_iter()).unwrap().unwrap()) {
            assert_eq!((normal.mean, normal.covariance), ([steps, 0.0], [steps, 0.0, steps]));
        }
        links[2].own = diagonal(0.5);
        assert!(maximize(links.into_iter()).unwrap().is_none());
    }
}
