//! The constants of the recurrences, for one group of primes.

use super::lanes::{Cell, Form, LANES, Lanes, Path};
use super::plan::Plan;
use super::primes::{self, Group};
use crate::support::error::Result;
use crate::support::memory::{collected, filled};

/// `R` is the radix that each `dot` divides by.
pub struct Field {
    pub path: Path,
    pub primes: Group,
    pub moduli: [Cell; 2],
    /// `-r`.
    pub negatives: Vec<Cell>,
    /// `R / w!`.
    pub inverse_factorials: Vec<Cell>,
    /// `R^(r + 1) / r!`: the factor of a term that `r` more steps will each divide by `R`.
    pub term_factors: Vec<Cell>,
    /// `signs * a(a - 1)` and `a`, for `splat`.
    pub smalls: Vec<[u64; 2]>,
}

impl Field {
    pub fn new(plan: &Plan, path: Path, primes: Group) -> Result<Self> {
        let (form, len) = (path.form(), plan.widest() + 1);
        let smalls = |a: u64| [plan.kind.signs() * a * a.saturating_sub(1), a].map(|small| form.small(small));
        let mut field = Self {
            path,
            primes,
            moduli: [0, 1].map(|which| Cell(primes.map(|prime| form.moduli(prime)[which]))),
            negatives: filled(Cell::ZERO, len)?,
            inverse_factorials: filled(Cell::ZERO, len)?,
            term_factors: filled(Cell::ZERO, len)?,
            smalls: collected((0..len as u64).map(smalls))?,
        };
        for (lane, prime) in primes.into_iter().enumerate() {
            field.fill_lane(form, lane, prime);
        }
        Ok(field)
    }

    fn fill_lane(&mut self, form: Form, lane: usize, prime: u64) {
        let times = |left, right| primes::multiply(left, right, prime);
        let (last, radix) = (self.negatives.len() as u64 - 1, (1 << form.radix_bits()) % prime);
        let mut inverse_factorial = times(radix, primes::inverse((1..=last).fold(1, times), prime));
        let mut term_factor = (0..last).fold(inverse_factorial, |factor, _| times(factor, radix));
        let inverse_radix = primes::inverse(radix, prime);
        for number in (0..=last).rev() {
            let at = number as usize;
            self.negatives[at].0[lane] = form.encode((prime - number) % prime, prime);
            self.inverse_factorials[at].0[lane] = form.encode(inverse_factorial, prime);
            self.term_factors[at].0[lane] = form.encode(term_factor, prime);
            inverse_factorial = times(inverse_factorial, number);
            term_factor = times(times(term_factor, number), inverse_radix);
        }
    }

    #[inline(always)]
    pub fn moduli_in<L: Lanes>(&self, lanes: L) -> [L::Vector; 2] {
        [lanes.load(self.moduli[0]), lanes.load(self.moduli[1])]
    }

    /// The factor that leaves a number as it is.
    #[inline(always)]
    pub fn one_in<L: Lanes>(&self, lanes: L) -> L::Vector {
        lanes.load(self.inverse_factorials[0])
    }

    /// The cell with which `dot` multiplies by these residues.
    pub fn factor(&self, residues: [u64; LANES]) -> Cell {
        let form = self.path.form();
        let in_lane =
            |lane: usize| primes::multiply(residues[lane], 1 << form.radix_bits(), self.primes[lane]);
        Cell(std::array::from_fn(|lane| form.encode(in_lane(lane), self.primes[lane])))
    }

    pub fn squares(&self, residues: [u64; LANES]) -> [u64; LANES] {
        std::array::from_fn(|lane| primes::multiply(residues[lane], residues[lane], self.primes[lane]))
    }

    pub fn residues(&self, cell: &Cell) -> [u64; LANES] {
        std::array::from_fn(|lane| self.path.form().decode(cell.0[lane], self.primes[lane]))
    }
}
