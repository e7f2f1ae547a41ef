//! Allocations whose failure is an error and not an abort.

use crate::support::error::{Result, error};

/// An empty vector with room for `len` items.
pub fn reserved<T>(len: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(len).map_err(|_| {
        let bytes = in_words(len as f64 * size_of::<T>() as f64);
        error!(OutOfMemory, "out of memory: the system refused a table of {bytes}")
    })?;
    Ok(items)
}

/// `vec![value; len]`.
pub fn filled<T: Clone>(value: T, len: usize) -> Result<Vec<T>> {
    let mut items = reserved(len)?;
    items.resize(len, value);
    Ok(items)
}

/// A number of bytes as people say it: "1.5 GiB".
pub fn in_words(bytes: f64) -> String {
    let mut scaled = bytes;
    for unit in ["B", "KiB", "MiB", "GiB", "TiB", "PiB"] {
        if scaled < 1024.0 {
            return format!("{scaled:.1} {unit}");
        }
        scaled /= 1024.0;
    }
    format!("{bytes:.1e} bytes")
}
