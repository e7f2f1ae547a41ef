//! Holds the command to `--memory-limit` where no estimate can, as in reading and converting.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

/// The program's code and stacks, less the margin that the library asks for and never touches.
const UNCOUNTED: u64 = 4 << 20;

/// Under this, the estimates refuse every job, and they should be able to say so.
const LEAST_LIMIT: u64 = 8 << 20;

static HELD: AtomicUsize = AtomicUsize::new(0);
static MOST: AtomicUsize = AtomicUsize::new(usize::MAX);
static HAS_REFUSED: AtomicBool = AtomicBool::new(false);

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

pub fn set_limit(bytes: u64) {
    // Left to itself, glibc raises this threshold and then keeps freed blocks of many megabytes.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it only changes a setting of the allocator, under the allocator's own lock.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, (bytes / 256).clamp(64 << 10, 16 << 20) as libc::c_int);
    }
    MOST.store(usize::try_from(bytes.max(LEAST_LIMIT) - UNCOUNTED).unwrap_or(usize::MAX), Relaxed);
}

/// The bytes that are allocated now.
pub fn held() -> f64 {
    HELD.load(Relaxed) as f64
}

/// Whether an allocation has failed because of the limit, and not of the system.
pub fn has_refused() -> bool {
    HAS_REFUSED.load(Relaxed)
}

fn counted(bytes: usize, allocate: impl FnOnce() -> *mut u8) -> *mut u8 {
    let fits = HELD.fetch_add(bytes, Relaxed).saturating_add(bytes) <= MOST.load(Relaxed);
    let block = if fits { allocate() } else { std::ptr::null_mut() };
    if block.is_null() {
        HAS_REFUSED.fetch_or(!fits, Relaxed);
        HELD.fetch_sub(bytes, Relaxed);
    }
    block
}

// SAFETY: each call is passed on to the system's allocator unchanged, or fails with null.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the rules of this same function.
        counted(layout.size(), || unsafe { System.alloc(layout) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        HELD.fetch_sub(layout.size(), Relaxed);
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        let moved =
            counted(size.saturating_sub(layout.size()), || unsafe { System.realloc(block, layout, size) });
        if !moved.is_null() {
            HELD.fetch_sub(layout.size().saturating_sub(size), Relaxed);
        }
        moved
    }
}
