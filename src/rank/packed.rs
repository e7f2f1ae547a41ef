//! Cells as they are stored. A double holds a residue of 26 bits, so half its bytes are enough.

use crate::count::lanes::{Cell, Form, LANES};
use crate::support::error::Result;
use crate::support::memory::reserved;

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

    #[inline(always)]
    pub fn get(&self, place: usize) -> Cell {
        match self {
            Self::Whole(all) => all[place],
            Self::Halved(all) => Cell(all[place].map(|residue| f64::from(residue).to_bits())),
        }
    }
}
