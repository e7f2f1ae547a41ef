//! Lets a run that has something to report notice Ctrl-C, in place of ending at once.

use std::sync::atomic::{AtomicBool, AtomicI32, Ordering::Relaxed};

static IS_AWAITED: AtomicBool = AtomicBool::new(false);
static SIGNAL: AtomicI32 = AtomicI32::new(0);

/// The caller promises to look at [`is_asked`] often from now on.
pub fn expect() {
    IS_AWAITED.store(true, Relaxed);
}

/// Notes a signal, and says whether anyone will notice.
pub fn ask(signal: i32) -> bool {
    SIGNAL.store(signal, Relaxed);
    IS_AWAITED.load(Relaxed)
}

pub fn signal() -> i32 {
    SIGNAL.load(Relaxed)
}

pub fn is_asked() -> bool {
    signal() != 0
}
