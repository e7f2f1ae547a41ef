//! Timings of the kernel's inner loop and of the processor's peak, for the benchmark. This is no
//! part of the stable interface.

use std::hint::black_box;
use std::time::Instant;

use super::lanes::{Cell, Form, Job, Lanes, Path};
use super::{Field, Plan, kernel};
use crate::class::{Class, Levels};
use crate::support::error::Result;

const ROUNDS: usize = 10_000;

/// One vector path. The rates count multiply-adds on a whole group of primes, each second.
pub struct Rates {
    /// The name of its instructions.
    pub path: &'static str,
    /// In the inner loop, on the widest rows of 12 variables.
    pub kernel: f64,
    /// In a loop of nothing else.
    pub peak: f64,
}

/// Times every path that this processor has, the one in use first.
pub fn rates() -> Result<Vec<Rates>> {
    let levels = Levels::new(Class::new(12))?;
    let plan = Plan::new(&levels, levels.sizes())?;
    let time = |path: Path| {
        let primes = super::enough_groups(plan.prime_groups(plan.prime_ceiling(path.form())), 1.0)?[0];
        let cells = path.run(InnerLoop(&Field::new(&plan, path, primes)?));
        // Three products and a reduction: two halves each with IFMA, 3 + 2 in doubles.
        let per_cell = if path.form() == Form::Montgomery { 8.0 } else { 5.0 };
        Ok(Rates { path: path.name(), kernel: cells * per_cell, peak: path.run(Peak(path.form())) })
    };
    Path::available().map(time).collect()
}

struct InnerLoop<'a>(&'a Field);

impl Job for InnerLoop<'_> {
    type Output = f64;

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> f64 {
        let (field, terms) = (self.0, &self.0.term_factors);
        let mut row = vec![Cell::ZERO; terms.len()];
        let start = Instant::now();
        for round in 0..ROUNDS {
            kernel::horner::<L, false>(lanes, field, round % terms.len(), black_box(&mut row), terms);
        }
        (ROUNDS * terms.len()) as f64 / start.elapsed().as_secs_f64()
    }
}

struct Peak(Form);

impl Job for Peak {
    type Output = f64;

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> f64 {
        // Enough independent sums to hide the latency, and few enough to stay in registers.
        let mut sums = black_box([lanes.splat(self.0.small(1)); 12]);
        let (sums_used, factor) =
            (sums.len().div_ceil(L::REGISTERS), black_box(lanes.splat(self.0.small(0))));
        let start = Instant::now();
        for _ in 0..ROUNDS * 100 {
            for sum in &mut sums[..sums_used] {
                *sum = lanes.multiply_add(*sum, factor);
            }
        }
        let seconds = start.elapsed().as_secs_f64();
        black_box(sums);
        (ROUNDS * 100 * sums_used) as f64 / seconds
    }
}
