//! The functions that belong to no handle.

use std::ffi::CStr;

use libc::{c_char, c_int};

use super::pointers::text;
use super::status::bddsmith_status::{self, *};
use super::status::{Failure, guard};

const MAX_MESSAGE: usize = 16 << 10;

/// For adapters: makes `message` this thread's last failure, and returns `status`, which is
/// BDDSMITH_NULL_POINTER, BDDSMITH_OUT_OF_MEMORY or BDDSMITH_PACKAGE_FAILED. Any other counts as the last.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_fail(status: c_int, message: *const c_char) -> bddsmith_status {
    let known =
        [BDDSMITH_NULL_POINTER, BDDSMITH_OUT_OF_MEMORY].into_iter().find(|&known| known as c_int == status);
    let status = known.unwrap_or(BDDSMITH_PACKAGE_FAILED);
    // SAFETY: the caller passes a C string or NULL.
    guard(|| Err(Failure(status, unsafe { text(message, "message") }?.chars().take(MAX_MESSAGE).collect())))
}

/// The library's version, such as "1.0.0".
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_version() -> *const c_char {
    CStr::from_bytes_with_nul(concat!(env!("CARGO_PKG_VERSION"), "\0").as_bytes())
        .unwrap_or_default()
        .as_ptr()
}
