//! The table in bands, and the shapes that it proposes.

pub mod band;
pub mod step;
pub mod table;
pub mod terms;
pub mod thin;
