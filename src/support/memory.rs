//! Allocations whose failure is an error and not an abort.
//!
//! Whatever grows with the input is allocated here, or follows a call of [`check_room`]. Both leave
//! a margin free, so the small allocations in between, such as an error's message, cannot fail.

use std::alloc::Layout;
use std::cell::Cell;
use std::collections::{HashMap, HashSet, TryReserveError};
use std::hash::{BuildHasher, Hash};
use std::sync::OnceLock;

use super::error::{Result, error};

/// It also holds the temporary values of any operation on integers of 2^20 bits.
pub(crate) const MARGIN: usize = 2 << 20;

/// So many bytes may be taken before the margin is checked again.
const BETWEEN_CHECKS: usize = 256 << 10;

/// A call may take so many before its first check, so that quick calls make none.
const BEFORE_FIRST_CHECK: usize = 32 << 10;

/// What each allocation counts for besides its size. A thread that the system gave no heap gets a
/// whole page for each, and the margin covers the rest of that.
const OVERHEAD: usize = 1 << 10;

thread_local! {
    static UNCHECKED: Cell<usize> = const { Cell::new(0) };
    static EXTRA_MARGIN: Cell<usize> = const { Cell::new(0) };
}

/// What a margin is made of. No other type has its alignment.
#[repr(align(1024))]
struct Spare {
    _byte: u8,
}

/// For an allocator that counts: whether this block is a margin, which nothing will touch.
pub fn is_margin(layout: Layout) -> bool {
    layout.align() == align_of::<Spare>()
}

/// The host may have used up the margin since the last call.
pub fn begin_call() {
    UNCHECKED.set(BEFORE_FIRST_CHECK);
}

fn refusal(bytes: usize) -> crate::Error {
    error!(OutOfMemory, "out of memory: the system refused {}", in_words(bytes as f64))
}

/// Holds a block as large as the margin and `more`, unless `bytes` are too few to matter.
#[inline]
fn hold_margin(bytes: usize, more: usize) -> Result<Vec<Spare>> {
    let mut held = Vec::new();
    match UNCHECKED.get().checked_sub(bytes.saturating_add(OVERHEAD)) {
        Some(left) => UNCHECKED.set(left),
        None => {
            let margin = (MARGIN + EXTRA_MARGIN.get()).saturating_add(more);
            held.try_reserve_exact(margin.div_ceil(size_of::<Spare>())).map_err(|_| refusal(bytes))?;
            // The compiler may remove an allocation that nothing uses.
            held = std::hint::black_box(held);
            UNCHECKED.set(BETWEEN_CHECKS);
        }
    }
    Ok(held)
}

/// Fails unless the system has `bytes` to give. Allocations that cannot fail may then take them,
/// before anything else is allocated here.
#[inline]
pub fn check_room(bytes: usize) -> Result<()> {
    hold_margin(bytes, bytes).map(drop)
}

/// Runs `action` with `bytes` more in the margin, for a library that may take them at any time.
pub fn with_room<T>(bytes: usize, action: impl FnOnce() -> Result<T>) -> Result<T> {
    check_room(bytes)?;
    let before = EXTRA_MARGIN.replace(EXTRA_MARGIN.get() + bytes);
    let result = action();
    EXTRA_MARGIN.set(before);
    result
}

#[inline]
fn allocate(bytes: usize, action: impl FnOnce() -> std::result::Result<(), TryReserveError>) -> Result<()> {
    let margin = hold_margin(bytes, 0)?;
    let outcome = action();
    drop(margin);
    outcome.map_err(|_| refusal(bytes))
}

/// Keeps `action` out of its caller, which is then small enough to inline.
#[cold]
#[inline(never)]
fn seldom<T>(action: impl FnOnce() -> T) -> T {
    action()
}

/// A collection that can fail to grow.
pub trait Grow {
    /// Makes room for `more` items.
    fn grow(&mut self, more: usize) -> Result<()>;
}

macro_rules! grow {
    ([$($parameters:tt)*] $collection:ty, $item:ty) => {
        impl<$($parameters)*> Grow for $collection {
            #[inline]
            fn grow(&mut self, more: usize) -> Result<()> {
                if self.capacity() - self.len() >= more {
                    return Ok(());
                }
                seldom(|| {
                    let items = self.len().saturating_add(more).max(2 * self.capacity());
                    allocate(items.saturating_mul(size_of::<$item>()), || self.try_reserve(more))
                })
            }
        }
    };
}

grow!([T] Vec<T>, T);
grow!([] String, u8);
grow!([K: Eq + Hash, V, S: BuildHasher] HashMap<K, V, S>, [(K, V); 2]);
grow!([T: Eq + Hash, S: BuildHasher] HashSet<T, S>, [T; 2]);

#[inline]
pub fn push<T>(items: &mut Vec<T>, item: T) -> Result<()> {
    items.grow(1).map(|()| items.push(item))
}

/// An empty vector with room for `len` items.
#[inline]
pub fn reserved<T>(len: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    allocate(len.saturating_mul(size_of::<T>()), || items.try_reserve_exact(len))?;
    #[cfg(target_os = "linux")]
    prefer_huge_pages(&mut items);
    Ok(items)
}

/// A large array is filled sooner, and read at random much sooner, in pages of 2 MiB.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
#[inline]
fn prefer_huge_pages<T>(items: &mut Vec<T>) {
    const PAGE: usize = 2 << 20;
    let (start, bytes) = (items.as_mut_ptr().cast::<u8>(), items.capacity().wrapping_mul(size_of::<T>()));
    if bytes >= 8 * PAGE {
        let skipped = start.addr().wrapping_neg() % PAGE;
        // SAFETY: the range lies within the vector's block, and the advice changes none of its bytes.
        unsafe {
            libc::madvise(start.add(skipped).cast(), (bytes - skipped) / PAGE * PAGE, libc::MADV_HUGEPAGE)
        };
    }
}

/// Starts to bring items into the cache.
#[inline(always)]
pub fn prefetch<T>(items: &[T]) {
    const LINE: usize = 64;
    items.iter().step_by((LINE / size_of::<T>()).max(1)).chain(items.last()).for_each(prefetch_one);
}

/// The same for one item's first line.
#[allow(unsafe_code)]
#[inline(always)]
pub fn prefetch_one<T>(item: &T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every such processor has the instruction, and it changes no memory.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(
            std::ptr::from_ref(item).cast(),
        );
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = item;
}

/// `vec![value; len]`.
pub fn filled<T: Clone>(value: T, len: usize) -> Result<Vec<T>> {
    let mut items = reserved(len)?;
    items.resize(len, value);
    Ok(items)
}

pub fn copied<T: Copy>(items: &[T]) -> Result<Vec<T>> {
    let mut copy = reserved(items.len())?;
    copy.extend_from_slice(items);
    Ok(copy)
}

pub fn collected<T>(items: impl IntoIterator<Item = T>) -> Result<Vec<T>> {
    try_collected(items.into_iter().map(Ok))
}

/// Stops at the first error.
pub fn try_collected<T>(items: impl IntoIterator<Item = Result<T>>) -> Result<Vec<T>> {
    let mut items = items.into_iter();
    let mut all = reserved(items.size_hint().0)?;
    items.try_for_each(|item| push(&mut all, item?))?;
    Ok(all)
}

/// `OnceLock::get_or_init` for a value that may fail.
pub fn get_or_make<T>(place: &OnceLock<T>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    place.get().map_or_else(|| make().map(|value| place.get_or_init(|| value)), Ok)
}

/// Bytes that are written to memory.
#[derive(Default)]
pub struct Buffer(pub Vec<u8>);

impl std::io::Write for Buffer {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.grow(bytes.len()).map_err(|_| std::io::ErrorKind::OutOfMemory)?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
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
