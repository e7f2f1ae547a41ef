//! File formats, to and from memory.

use std::io::Write;
use std::mem::MaybeUninit;

use libc::{c_char, c_void, size_t};

use super::diagram::bddsmith_diagram;
use super::diagrams::{bddsmith_diagrams, hand_over};
use super::pointers::{items, optional_text, put_bytes, text};
use super::status::{bddsmith_status, guard};
use crate::support::memory::Buffer;
use crate::{Error, Format};

/// A diagram as a file: "json", "dot", "dot-spine", "dddmp", "dddmp-zdd", "buddy", "libbdd",
/// "libbdd-text", "libbdd-zdd", "hex" or "truth". The bytes end with a NUL that is no part of the file,
/// which so has `needed - 1` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_write(
    diagram: Option<&bddsmith_diagram>,
    format: *const c_char,
    bytes: *mut c_char,
    capacity: size_t,
    needed: Option<&mut MaybeUninit<size_t>>,
) -> bddsmith_status {
    guard(|| {
        // SAFETY: the caller passes a diagram with its nodes, and a C string.
        let (diagram, format) = unsafe { (bddsmith_diagram::checked(diagram)?, text(format, "format")?) };
        let mut file = Buffer::default();
        format.parse::<Format>()?.write(&diagram, &mut file)?;
        file.write_all(&[0]).map_err(Error::from)?;
        // SAFETY: the caller passes `capacity` writable bytes.
        unsafe { put_bytes(&file.0, bytes.cast(), capacity, needed) }
    })
}

/// The diagrams in a file of `length` bytes. A NULL `format` is detected. Variables are numbered by
/// their levels, even where a reordered file has other numbers for them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_read(
    bytes: *const c_void,
    length: size_t,
    format: *const c_char,
    out: Option<&mut MaybeUninit<Box<bddsmith_diagrams>>>,
) -> bddsmith_status {
    hand_over(out, || {
        // SAFETY: the caller passes `length` bytes, and a C string or NULL.
        let (bytes, format) = unsafe { (items(bytes.cast(), length, "bytes")?, optional_text(format)?) };
        Ok(format.map_or_else(|| Format::detect(bytes), |name| name.parse())?.read(bytes, None)?.diagrams)
    })
}

/// The same with the format detected, also from the file's `name`: the endings ".truth" and ".zdd"
/// decide where the bytes alone could be in two formats.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_read_named(
    bytes: *const c_void,
    length: size_t,
    name: *const c_char,
    out: Option<&mut MaybeUninit<Box<bddsmith_diagrams>>>,
) -> bddsmith_status {
    hand_over(out, || {
        // SAFETY: the caller passes `length` bytes, and a C string.
        let (bytes, name) = unsafe { (items(bytes.cast(), length, "bytes")?, text(name, "name")?) };
        Ok(Format::detect_named(bytes, (*name).as_ref())?.read(bytes, None)?.diagrams)
    })
}
