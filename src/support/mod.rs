//! Small tools. Nothing here knows of diagrams.

pub mod enum_names;
pub mod error;
pub mod json;
pub mod limbs;
pub mod limits;
pub mod memory;
pub mod output;
pub mod product;
pub mod search;
pub mod shard;
pub mod stream;
pub mod text;
#[allow(unsafe_code)]
pub mod threads;
pub mod work;
