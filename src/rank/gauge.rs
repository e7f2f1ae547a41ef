//! Reads numbers that are kept as residues: roughly in a few steps for each group of primes, or exactly.
//!
//! With `y = x * (M/p)^-1 mod p`, the sum of `y / p` over the primes is `x / M` plus a whole number. A
//! gauge first multiplies `x` by a power of 2 that brings its bound close to `M`, so that a double holds the
//! leading digits. It takes only as many groups as the bound needs.

use std::sync::OnceLock;

use num_bigint::BigUint;

use crate::count::lanes::{Cell, Form, Job, LANES, Lanes};
use crate::count::{Crt, Field, group_bits};
use crate::support::error::Result;
use crate::support::limbs::{leading, log2};
use crate::support::memory::{collected, filled, get_or_make, reserved, try_collected};

/// Shifts are multiples of this. It costs as many of a double's 53 bits, and saves a product or two.
const SHIFT_STEP: u32 = 8;

/// Numbers of groups are rounded up to so many binary digits, which keeps the prefixes few.
const GROUP_DIGITS: u32 = 4;

/// Logarithms of numbers of up to 2^20 bits are off by far less than this.
pub(crate) const LOG_ROUNDING: f64 = 1e-6;

/// The products of the first groups of some fields.
pub struct Moduli {
    pub fields: Vec<Field>,
    /// The logarithm of the product of the groups up to each.
    bits: Vec<f64>,
    prefixes: Vec<OnceLock<Prefix>>,
    /// For each group, `R * 2^(SHIFT_STEP * 2^i)` for each `i`.
    powers: Vec<Vec<Cell>>,
    reciprocals: Vec<[f64; LANES]>,
}

struct Prefix {
    crt: Crt,
    /// `R * (M/p)^-1`.
    inverses: Vec<Cell>,
}

impl Moduli {
    /// Besides the fields.
    pub fn bytes(groups: f64) -> f64 {
        2048.0 * groups * groups.min(f64::from(1 << GROUP_DIGITS))
    }

    pub fn new(fields: Vec<Field>) -> Result<Self> {
        let bits = collected(fields.iter().scan(0.0, |sum, field| {
            *sum += group_bits(&field.primes);
            Some(*sum)
        }))?;
        let doublings = (bits[bits.len() - 1] as u32 / SHIFT_STEP).ilog2() as usize + 1;
        let powers = try_collected(fields.iter().map(|field| {
            let squared = |powers: &[u64; LANES]| Some(field.squares(*powers));
            let powers = std::iter::successors(Some([1 << SHIFT_STEP; LANES]), squared);
            collected(powers.take(doublings).map(|powers| field.factor(powers)))
        }))?;
        let reciprocals = collected(fields.iter().map(|field| field.primes.map(|prime| 1.0 / prime as f64)))?;
        let prefixes = collected(fields.iter().map(|_| OnceLock::new()))?;
        Ok(Self { fields, bits, prefixes, powers, reciprocals })
    }

    pub fn crt(&self) -> Result<&Crt> {
        self.prefix(self.fields.len()).map(|prefix| &prefix.crt)
    }

    fn prefix(&self, groups: usize) -> Result<&Prefix> {
        get_or_make(&self.prefixes[groups - 1], || {
            let fields = &self.fields[..groups];
            let crt = Crt::new(&collected(fields.iter().map(|field| field.primes))?)?;
            let inverses = fields.iter().enumerate().map(|(group, field)| field.factor(crt.inverses(group)));
            Ok(Prefix { inverses: collected(inverses)?, crt })
        })
    }
}

/// For numbers up to a bound. Each is a cell for each of the gauge's groups.
pub struct Gauge<'a> {
    moduli: &'a Moduli,
    log_bound: f64,
    crt: Option<&'a Crt>,
    /// `R * 2^shift * (M/p)^-1`.
    factors: Vec<Cell>,
    /// `M / 2^shift`, as a fraction and a power of 2.
    unit: (f64, i32),
}

impl<'a> Gauge<'a> {
    pub fn new(moduli: &'a Moduli) -> Result<Self> {
        Ok(Self {
            moduli,
            log_bound: f64::NAN,
            crt: None,
            factors: reserved(moduli.fields.len())?,
            unit: (1.0, 0),
        })
    }

    /// No number that it reads from now on is over `2^log_bound`, nor over half the product of all primes.
    pub fn set_bound(&mut self, log_bound: f64) -> Result<()> {
        if log_bound == self.log_bound {
            return Ok(());
        }
        let Moduli { fields, bits, .. } = self.moduli;
        let needed = bits.partition_point(|&bits| bits < log_bound + 1.0) + 1;
        let groups =
            needed.next_multiple_of(1 << (needed.ilog2() + 1).saturating_sub(GROUP_DIGITS)).min(fields.len());
        let (prefix, steps) =
            (self.moduli.prefix(groups)?, (bits[groups - 1] - 1.0 - log_bound) as u32 / SHIFT_STEP);
        self.factors.clear();
        self.factors.extend(&prefix.inverses);
        fields[0].path.run(Shift { moduli: self.moduli, factors: &mut self.factors, steps });
        let (fraction, power) = leading(prefix.crt.modulus());
        (self.log_bound, self.crt) = (log_bound, Some(&prefix.crt));
        self.unit = (fraction, power - (steps * SHIFT_STEP) as i32);
        Ok(())
    }

    pub fn groups(&self) -> usize {
        self.factors.len()
    }

    pub fn zero(&self) -> Result<Vec<Cell>> {
        filled(Cell::ZERO, self.groups())
    }

    /// The number over the unit, within [`error`](Self::error).
    fn fraction(&self, number: &[Cell]) -> f64 {
        let sum = self.moduli.fields[0].path.run(Fraction { gauge: self, number });
        sum - libm::floor(sum + 0.25)
    }

    /// A lane's sum is under twice the groups, and each of its steps rounds twice. This is four times what that can add up to.
    fn error(&self) -> f64 {
        ((self.groups() + LANES).pow(2) * LANES * 8) as f64 * f64::EPSILON
    }

    /// The answer is always right: where the leading digits do not tell, it takes all.
    pub fn exceeds(&self, number: &[Cell], other: &BigUint) -> Result<bool> {
        let (fraction, power) = leading(other);
        let lead = self.fraction(number) - libm::ldexp(fraction / self.unit.0, power - self.unit.1);
        if lead.abs() > self.error() { Ok(lead > 0.0) } else { Ok(self.exact(number)? > *other) }
    }

    /// The least that the logarithm of `end` can be, and the most that that of `end - start` can.
    pub fn log_end_and_gap(&self, start: &[Cell], end: &[Cell]) -> [f64; 2] {
        let ([start, end], unit) = ([start, end].map(|number| self.fraction(number)), log2(self.unit));
        [
            libm::log2((end - self.error()).max(0.0)) + unit - LOG_ROUNDING,
            libm::log2(end - start + 2.0 * self.error()) + unit + LOG_ROUNDING,
        ]
    }

    pub fn exact(&self, number: &[Cell]) -> Result<BigUint> {
        match self.crt.filter(|_| number.iter().any(|cell| cell.0 != Cell::ZERO.0)) {
            Some(crt) => crt.combine(|group| self.moduli.fields[group].residues(&number[group])),
            None => Ok(BigUint::ZERO),
        }
    }
}

struct Shift<'a> {
    moduli: &'a Moduli,
    factors: &'a mut [Cell],
    steps: u32,
}

impl Job for Shift<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(mut self, lanes: L) {
        while self.steps > 0 {
            let (Moduli { fields, powers, .. }, doublings) =
                (self.moduli, self.steps.trailing_zeros() as usize);
            for ((factor, field), powers) in self.factors.iter_mut().zip(fields).zip(powers) {
                let product = [lanes.load(*factor), lanes.load(powers[doublings])];
                *factor = lanes.store(lanes.dot(field.moduli_in(lanes), [product]));
            }
            self.steps &= self.steps - 1;
        }
    }
}

struct Fraction<'a> {
    gauge: &'a Gauge<'a>,
    number: &'a [Cell],
}

impl Job for Fraction<'_> {
    type Output = f64;

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> f64 {
        let (Moduli { fields, reciprocals, .. }, mut sums) = (self.gauge.moduli, [0.0; LANES]);
        for (group, (&cell, &factor)) in self.number.iter().zip(&self.gauge.factors).enumerate() {
            let product = [lanes.load(cell), lanes.load(factor)];
            let words = lanes.store(lanes.dot(fields[group].moduli_in(lanes), [product])).0;
            for (lane, sum) in sums.iter_mut().enumerate() {
                let residue =
                    if L::FORM == Form::Double { f64::from_bits(words[lane]) } else { words[lane] as f64 };
                *sum += residue * reciprocals[group][lane];
            }
        }
        sums.iter().sum()
    }
}
