//! Where the weight of a class lies.

pub mod bulge;
pub mod first_bands;
pub mod places;
pub mod supplies;
