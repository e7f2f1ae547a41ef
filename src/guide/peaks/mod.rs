//! Where the weight of a class lies.

pub mod first_bands;
pub mod supplies;
