//! Cells as they are stored. A double holds a residue of 26 bits, so half its bytes are enough.

use std::ops::Range;

use crate::count::Field;
use crate::count::lanes::{Cell, Form, LANES, Lanes};
use crate::support::error::Result;
use crate::support::memory::reserved;

/// In doubles, a product is about 2^50 at most, so these add up exactly. In Montgomery's form their sum reduces to
/// under four times the prime, which with one more residue is still a factor that `dot` takes.
const PRODUCTS_AT_ONCE: usize = 6;

#[derive(Clone)]
pub enum Packed {
    Whole(Vec<Cell>),
    Halved(Vec<[i32; LANES]>),
}

impl Packed {
    pub fn cell_bytes(form: Form) -> usize {
        size_of::<Cell>() / if form == Form::Double { 2 } else { 1 }
    }

    pub fn with_room(form: Form, cells: usize) -> Result<Self> {
        Ok(if form == Form::Double { Self::Halved(reserved(cells)?) } else { Self::Whole(reserved(cells)?) })
    }

    /// Within its room.
    pub fn extend(&mut self, cells: &[Cell]) {
        // Adding this leaves a whole number in the low bits of a double, and that vectorizes.
        const SHIFTER: f64 = (3u64 << 51) as f64;
        let halved = |cell: &Cell| cell.0.map(|bits| (f64::from_bits(bits) + SHIFTER).to_bits() as i32);
        match self {
            Self::Whole(all) => all.extend_from_slice(cells),
            Self::Halved(all) => all.extend(cells.iter().map(halved)),
        }
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Whole(all) => all.len(),
            Self::Halved(all) => all.len(),
        }
    }

    pub fn bytes(&self) -> usize {
        match self {
            Self::Whole(all) => size_of_val(&all[..]),
            Self::Halved(all) => size_of_val(&all[..]),
        }
    }

    #[inline(always)]
    pub fn get(&self, place: usize) -> Cell {
        match self {
            Self::Whole(all) => all[place],
            Self::Halved(all) => all[place].cell(),
        }
    }

    /// The sum of the products of some cells and those of `other` from its place on, divided by the radix.
    #[inline(always)]
    pub fn dot<L: Lanes>(
        &self,
        lanes: L,
        field: &Field,
        places: Range<usize>,
        (other, first): (&Self, usize),
    ) -> L::Vector {
        match (self, other) {
            (Self::Halved(left), Self::Halved(right)) if L::FORM == Form::Double => {
                dot(lanes, field, &left[places], &right[first..])
            }
            (Self::Whole(left), Self::Whole(right)) if L::FORM != Form::Double => {
                dot(lanes, field, &left[places], &right[first..])
            }
            _ => unreachable!("cells are packed in the form of their path"),
        }
    }
}

trait Stored: Copy {
    fn cell(self) -> Cell;
}

impl Stored for Cell {
    #[inline(always)]
    fn cell(self) -> Cell {
        self
    }
}

impl Stored for [i32; LANES] {
    #[inline(always)]
    fn cell(self) -> Cell {
        let mut cell = Cell::ZERO;
        for (word, residue) in cell.0.iter_mut().zip(self) {
            *word = f64::from(residue).to_bits();
        }
        cell
    }
}

#[inline(always)]
fn dot<L: Lanes>(lanes: L, field: &Field, left: &[impl Stored], right: &[impl Stored]) -> L::Vector {
    let (mut sum, many, right) =
        (lanes.load(Cell::ZERO), left.len() - left.len() % PRODUCTS_AT_ONCE, &right[..left.len()]);
    let pairs = left.len() - left.len() % 2;
    sum = add_chunks::<L, PRODUCTS_AT_ONCE>(lanes, field, sum, &left[..many], right);
    sum = add_chunks::<L, 2>(lanes, field, sum, &left[many..pairs], &right[many..]);
    add_chunks::<L, 1>(lanes, field, sum, &left[pairs..], &right[pairs..])
}

#[inline(always)]
fn add_chunks<L: Lanes, const N: usize>(
    lanes: L,
    field: &Field,
    mut sum: L::Vector,
    left: &[impl Stored],
    right: &[impl Stored],
) -> L::Vector {
    let (moduli, one) = (field.moduli_in(lanes), field.one_in(lanes));
    for (left, right) in left.as_chunks::<N>().0.iter().zip(right.as_chunks::<N>().0) {
        let mut products = [[one; 2]; N];
        for (at, product) in products.iter_mut().enumerate() {
            *product = [lanes.load(left[at].cell()), lanes.load(right[at].cell())];
        }
        sum = lanes.dot(moduli, [[lanes.add(sum, lanes.dot(moduli, products)), one]]);
    }
    sum
}
