//! What the value basis needs of a vector unit.

use bytemuck::Pod;

use crate::count::lanes::LANES;

/// Arithmetic modulo one group of primes. Its methods must be inlined into [`vectorize`](Self::vectorize).
pub trait Words: Copy {
    /// A residue for each prime, under that prime. Zero bytes mean zero.
    type Word: Pod;

    /// A word in the form in which it multiplies many others.
    type Factor: Pod;

    /// Products that are not reduced yet.
    type Sum: Copy;

    const SHAPE: Shape;

    /// [`reduce`](Self::reduce) divides by 2 to this power.
    const RADIX_BITS: u32;

    /// Compiles `job` for this unit. The closure must be `#[inline(always)]`, and use up what it holds: one that
    /// can be called again is called through a shim, which is neither inlined nor compiled for the unit.
    fn vectorize<R>(self, job: impl FnOnce() -> R) -> R;

    fn word(residues: [u64; LANES]) -> Self::Word;

    fn residues(word: Self::Word) -> [u64; LANES];

    fn add(self, left: Self::Word, right: Self::Word) -> Self::Word;

    fn subtract(self, left: Self::Word, right: Self::Word) -> Self::Word;

    fn factor(self, word: Self::Word) -> Self::Factor;

    fn no_products(self) -> Self::Sum;

    fn add_product(self, sum: Self::Sum, left: Self::Word, right: Self::Factor) -> Self::Sum;

    fn make_room(self, sum: Self::Sum) -> Self::Sum;

    /// Montgomery's reduction of a sum that has room, and at most a block's products.
    fn reduce(self, sum: Self::Sum) -> Self::Word;

    /// The product over the radix.
    #[inline(always)]
    fn multiply(self, left: Self::Word, right: Self::Factor) -> Self::Word {
        self.reduce(self.add_product(self.no_products(), left, right))
    }
}

/// How a level is cut up for one unit.
#[derive(Clone, Copy)]
pub struct Shape {
    pub word_bytes: usize,
    pub factor_bytes: usize,
    /// The values of `X` that one pass makes. Each has its sum in registers.
    pub stages: usize,
    /// The rows of a block. A pass's diagonals and binomials then fit in the first cache.
    pub block_rows: usize,
}

/// The products that a sum can take between two calls of [`Words::make_room`]. It divides the rows of a block.
pub(crate) const PRODUCTS_AT_ONCE: usize = 8;

/// No unit has the registers for more.
pub(crate) const MOST_STAGES: usize = 8;
