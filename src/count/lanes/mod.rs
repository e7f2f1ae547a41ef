//! Arithmetic modulo eight primes at once, on the best vector unit that this processor has.

mod float;
#[cfg(target_arch = "x86_64")]
mod ifma;

use bytemuck::{Pod, Zeroable};

use float::Float;
#[cfg(target_arch = "x86_64")]
pub use ifma::Ifma;

/// The primes in a group. It is the same on every path, so that all lay out their tables alike.
pub const LANES: usize = 8;

/// A number modulo each prime of a group, in the form that one path computes with. Zero bytes
/// mean zero on every path.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Cell(pub [u64; LANES]);

impl Cell {
    pub const ZERO: Self = Self([0; LANES]);
}

/// What the recurrences need of a vector unit.
pub trait Lanes: Copy {
    type Vector: Pod;

    /// The registers that a vector takes.
    const REGISTERS: usize;

    const FORM: Form;

    /// A word that [`Form::small`] made, in every lane.
    fn splat(self, word: u64) -> Self::Vector;

    /// The sum, unreduced. A factor of `dot` may be the sum of four residues.
    fn add(self, left: Self::Vector, right: Self::Vector) -> Self::Vector;

    /// The sum of the products, divided by the form's radix and reduced. `moduli` comes from
    /// [`Form::moduli`], and [`Form::prime_ceiling`] says how large the factors may be.
    fn dot<const N: usize>(self, moduli: [Self::Vector; 2], products: [[Self::Vector; 2]; N])
    -> Self::Vector;

    /// `sum + sum * factor`, in the instruction whose rate is the peak.
    fn multiply_add(self, sum: Self::Vector, factor: Self::Vector) -> Self::Vector;

    #[inline(always)]
    fn load(self, cell: Cell) -> Self::Vector {
        bytemuck::cast(cell)
    }

    #[inline(always)]
    fn store(self, vector: Self::Vector) -> Cell {
        bytemuck::cast(vector)
    }
}

/// Code to compile once for each path. `run` and all that it calls in its loops must be
/// `#[inline(always)]`, or they are compiled without the path's instructions.
pub trait Job {
    type Output;

    fn run<L: Lanes>(self, lanes: L) -> Self::Output;
}

/// A set of instructions that this processor has.
#[derive(Clone, Copy, Debug)]
pub enum Path {
    #[cfg(target_arch = "x86_64")]
    Ifma(Ifma),
    #[cfg(target_arch = "x86_64")]
    Avx512(pulp::x86::V4),
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
    #[cfg(target_arch = "aarch64")]
    Neon(pulp::aarch64::Neon),
    Portable,
}

impl Path {
    /// Every path that this processor can run, fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        [
            #[cfg(target_arch = "x86_64")]
            Ifma::try_new().map(Self::Ifma),
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V4::try_new().map(Self::Avx512),
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V3::try_new().map(Self::Avx2),
            #[cfg(target_arch = "aarch64")]
            pulp::aarch64::Neon::try_new().map(Self::Neon),
            Some(Self::Portable),
        ]
        .into_iter()
        .flatten()
    }

    pub fn best() -> Self {
        Self::available().next().unwrap_or(Self::Portable)
    }

    pub fn name(self) -> &'static str {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Ifma(_) => "AVX-512 IFMA",
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "AVX-512",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "AVX2",
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) => "NEON",
            Self::Portable => "portable",
        }
    }

    pub fn form(self) -> Form {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Ifma(_) => Form::Montgomery,
            _ => Form::Double,
        }
    }

    pub fn run<J: Job>(self, job: J) -> J::Output {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Ifma(ifma) => ifma.run(job),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(simd) => Float::<_, 1>(simd).run(job),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(simd) => Float::<_, 2>(simd).run(job),
            #[cfg(target_arch = "aarch64")]
            Self::Neon(simd) => Float::<_, 4>(simd).run(job),
            Self::Portable => Float::<_, LANES>(pulp::Scalar).run(job),
        }
    }
}

/// How a lane holds a residue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
pub enum Form {
    /// An integer under twice the prime. Each `dot` divides by 2^52.
    Montgomery,
    /// A double, within 2 of half the prime in magnitude.
    Double,
}

impl Form {
    /// Primes under this keep `dot` exact for two products of residues, plus residues times small
    /// numbers that add up to at most `small`, which is under 2^40.
    pub fn prime_ceiling(self, small: u64) -> u64 {
        match self {
            // Four residues stay under 2^52, which is all that the multiplier reads. With p < 2^49
            // the sum is under 2p(3p + small), so the result is under 3p/4 + p/2^11 + p < 2p.
            Self::Montgomery => 1 << 49,
            // A double holds every integer up to 2^53. The sum, and the multiple of p nearest to
            // it, must be among them.
            Self::Double => {
                let overflows = |prime: usize| {
                    let residue = prime as u128 / 2 + 2;
                    residue * (2 * residue + u128::from(small)) + prime as u128 > 1 << 53
                };
                crate::support::search::first_where(0..1 << 26, overflows) as u64
            }
        }
    }

    /// The logarithm of what `dot` divides by.
    pub fn radix_bits(self) -> u32 {
        match self {
            Self::Montgomery => 52,
            Self::Double => 0,
        }
    }

    /// The prime, and the inverse that reduces by it.
    pub fn moduli(self, prime: u64) -> [u64; 2] {
        match self {
            Self::Montgomery => {
                let newton = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(prime.wrapping_mul(x)));
                [prime, (0..5).fold(prime, newton).wrapping_neg() & ((1 << 52) - 1)]
            }
            Self::Double => [prime as f64, 1.0 / prime as f64].map(f64::to_bits),
        }
    }

    /// A small number, the same for every prime.
    #[inline(always)]
    pub fn small(self, number: u64) -> u64 {
        match self {
            Self::Montgomery => number,
            Self::Double => (number as f64).to_bits(),
        }
    }

    pub fn encode(self, residue: u64, prime: u64) -> u64 {
        match self {
            Self::Montgomery => residue,
            Self::Double if residue > prime / 2 => (residue as f64 - prime as f64).to_bits(),
            Self::Double => (residue as f64).to_bits(),
        }
    }

    pub fn decode(self, word: u64, prime: u64) -> u64 {
        let under_twice = match self {
            Self::Montgomery => word,
            Self::Double => (f64::from_bits(word) + prime as f64) as u64,
        };
        if under_twice < prime { under_twice } else { under_twice - prime }
    }
}
