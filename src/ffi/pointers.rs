//! From C's pointers to checked Rust values. Outputs are checked first and written last, so that a
//! call that fails writes nothing.

use std::borrow::Cow;
use std::ffi::CStr;
use std::fmt::Display;
use std::io::Write;
use std::mem::MaybeUninit;

use libc::{c_char, size_t};

use super::status::bddsmith_status::*;
use super::status::{Failure, Outcome};
use crate::Error;
use crate::support::memory::Buffer;
use crate::support::text::lossy;

/// A place for a result. It is NULL or writable, and may hold anything.
pub type Out<'a, T> = Option<&'a mut MaybeUninit<T>>;

/// A C `bool` that foreign code made. A Rust `bool` may only be 0 or 1, but JNA's true is all ones.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct ForeignBool(u8);

impl ForeignBool {
    pub fn is_true(self) -> bool {
        self.0 != 0
    }
}

pub fn given<T>(pointer: Option<T>, name: &str) -> Outcome<T> {
    pointer.ok_or_else(|| Failure(BDDSMITH_NULL_POINTER, format!("{name} is NULL")))
}

/// The variant that C's constant `number` stands for.
pub fn variant<T: Copy>(all: &[T], number: u32, name: &str) -> Outcome<T> {
    let unknown = || {
        Failure(
            BDDSMITH_INVALID_ARGUMENT,
            format!("{number} is no {name}: they run from 0 to {}", all.len() - 1),
        )
    };
    all.get(number as usize).copied().ok_or_else(unknown)
}

/// # Safety
/// `pointer` is NULL, or a C string that outlives the result.
pub unsafe fn text<'a>(pointer: *const c_char, name: &str) -> Outcome<Cow<'a, str>> {
    // SAFETY: the caller vouches for the string.
    given(unsafe { optional_text(pointer) }?, name)
}

/// # Safety
/// As for [`text`].
pub unsafe fn optional_text<'a>(pointer: *const c_char) -> Outcome<Option<Cow<'a, str>>> {
    // SAFETY: it is not NULL, and the caller vouches for the rest.
    Ok((!pointer.is_null()).then(|| lossy(unsafe { CStr::from_ptr(pointer) }.to_bytes())).transpose()?)
}

/// # Safety
/// `pointer` is NULL, or points at `len` items that outlive the result.
pub unsafe fn items<'a, T>(pointer: *const T, len: size_t, name: &str) -> Outcome<&'a [T]> {
    if len == 0 {
        return Ok(&[]);
    }
    given((!pointer.is_null()).then_some(()), name)?;
    if len > isize::MAX as usize / size_of::<T>() {
        return Err(Failure(BDDSMITH_INVALID_ARGUMENT, format!("{name} cannot have {len} items")));
    }
    // SAFETY: it is not NULL and not too long, and the caller vouches for the rest.
    Ok(unsafe { std::slice::from_raw_parts(pointer, len) })
}

/// The first `needed` places of an array.
///
/// # Safety
/// `pointer` is NULL, or points at `capacity` writable items that nothing else uses meanwhile.
pub unsafe fn room<'a, T>(
    pointer: *mut T,
    capacity: size_t,
    needed: usize,
    name: &str,
) -> Outcome<&'a mut [MaybeUninit<T>]> {
    if needed == 0 {
        return Ok(&mut []);
    }
    given((!pointer.is_null()).then_some(()), name)?;
    if capacity < needed || needed > isize::MAX as usize / size_of::<T>() {
        return Err(Failure(
            BDDSMITH_BUFFER_TOO_SMALL,
            format!("{name} has room for {capacity}, but {needed} are needed"),
        ));
    }
    // SAFETY: it is not NULL and long enough, and the caller vouches for the rest.
    Ok(unsafe { std::slice::from_raw_parts_mut(pointer.cast(), needed) })
}

pub fn fill<T>(places: &mut [MaybeUninit<T>], items: impl IntoIterator<Item = T>) {
    for (place, item) in places.iter_mut().zip(items) {
        place.write(item);
    }
}

/// Hands over bytes, and says how many there are even if they do not fit.
///
/// # Safety
/// As for [`room`].
pub unsafe fn put_bytes(bytes: &[u8], buffer: *mut u8, capacity: size_t, needed: Out<size_t>) -> Outcome {
    if let Some(needed) = needed {
        needed.write(bytes.len());
    }
    if buffer.is_null() {
        return Err(Failure(
            BDDSMITH_BUFFER_TOO_SMALL,
            format!("the buffer is NULL, but {} bytes are needed", bytes.len()),
        ));
    }
    // SAFETY: the caller vouches for the buffer.
    fill(unsafe { room(buffer, capacity, bytes.len(), "the buffer") }?, bytes.iter().copied());
    Ok(())
}

/// The same with a closing NUL.
///
/// # Safety
/// As for [`room`].
pub unsafe fn put_text(
    text: impl Display,
    buffer: *mut c_char,
    capacity: size_t,
    needed: Out<size_t>,
) -> Outcome {
    let mut bytes = Buffer::default();
    write!(bytes, "{text}\0").map_err(Error::from)?;
    // SAFETY: the caller vouches for the buffer.
    unsafe { put_bytes(&bytes.0, buffer.cast(), capacity, needed) }
}
