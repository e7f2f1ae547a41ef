//! Holds the command to `--memory-limit` where no estimate can, as in reading and converting.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use bddsmith::unstable::{is_margin, memo_bytes_in_use};

/// The program's code and stacks, less the margin that the library asks for and never touches.
const UNCOUNTED: u64 = 4 << 20;

/// Under this, the estimates refuse every job, and they should be able to say so.
const LEAST_LIMIT: u64 = 8 << 20;

static HELD: AtomicUsize = AtomicUsize::new(0);
static MOST: AtomicUsize = AtomicUsize::new(usize::MAX);
static HAS_REFUSED: AtomicBool = AtomicBool::new(false);

thread_local! {
    /// A margin counts only against the thread that holds it. Else the outcome would depend on how many
    /// threads happen to hold one at the same moment.
    static MARGIN: Cell<usize> = const { Cell::new(0) };
}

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

/// Adds to what is held, and says whether the limit allows that.
fn take(layout: Layout, bytes: usize) -> bool {
    let held = if is_margin(layout) {
        MARGIN.set(MARGIN.get().wrapping_add(bytes));
        HELD.load(Relaxed)
    } else {
        HELD.fetch_add(bytes, Relaxed).saturating_add(bytes)
    };
    held.saturating_add(MARGIN.get()).saturating_add(memo_bytes_in_use()) <= MOST.load(Relaxed)
}

fn give_back(layout: Layout, bytes: usize) {
    if is_margin(layout) {
        MARGIN.set(MARGIN.get().wrapping_sub(bytes));
    } else {
        HELD.fetch_sub(bytes, Relaxed);
    }
}

fn counted(layout: Layout, bytes: usize, allocate: impl FnOnce() -> *mut u8) -> *mut u8 {
    let fits = take(layout, bytes);
    // Freed blocks that glibc keeps are not counted, so near the limit they go back to the system.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if bytes >= 1 << 20 && !is_margin(layout) && HELD.load(Relaxed) > MOST.load(Relaxed) / 4 * 3 {
        // SAFETY: it only releases free pages, under the allocator's own lock.
        unsafe { libc::malloc_trim(0) };
    }
    let block = if fits { allocate() } else { std::ptr::null_mut() };
    if block.is_null() {
        HAS_REFUSED.fetch_or(!fits, Relaxed);
        give_back(layout, bytes);
    }
    block
}

// SAFETY: each call is passed on to the system's allocator unchanged, or fails with null.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the rules of this same function.
        counted(layout, layout.size(), || unsafe { System.alloc(layout) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        give_back(layout, layout.size());
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        let moved = counted(layout, size.saturating_sub(layout.size()), || unsafe {
            System.realloc(block, layout, size)
        });
        if !moved.is_null() {
            give_back(layout, layout.size().saturating_sub(size));
        }
        moved
    }
}
