//! What is said to a driver and what it says of itself, as `docs/drivers.md` has it, and the process behind it.

pub mod abilities;
pub mod case;
pub mod connection;
pub mod driver;
pub mod op;
#[allow(unsafe_code)]
pub mod process;
pub mod step;
#[allow(unsafe_code)]
pub mod usage;
