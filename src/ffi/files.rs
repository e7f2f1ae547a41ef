//! File formats, to and from memory.

use std::io::Write;
use std::mem::MaybeUninit;

use libc::{c_char, c_void, size_t};

use super::diagram::{bddsmith_diagram, one_function};
use super::diagrams::{bddsmith_diagrams, hand_over};
use super::pointers::{Out, items, optional_text, put_bytes, text};
use super::status::{Outcome, bddsmith_status, guard};
use crate::format::resemblance;
use crate::support::memory::Buffer;
use crate::{Contents, Diagram, Error, Format};

/// A diagram as a file: "json", "dot", "dot-spine", "dddmp", "dddmp-zdd", "buddy", "libbdd",
/// "libbdd-text", "libbdd-zdd", "dd-json", "graphillion", "hex" or "truth". The bytes end with a NUL that is no part of the file,
/// which so has `needed - 1` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_write(
    diagram: Option<&bddsmith_diagram>,
    format: *const c_char,
    bytes: *mut c_char,
    capacity: size_t,
    needed: Option<&mut MaybeUninit<size_t>>,
) -> bddsmith_status {
    // SAFETY: the caller passes a diagram with its nodes, a C string, and `capacity` writable bytes.
    guard(|| unsafe { put_file(&bddsmith_diagram::checked(diagram)?, format, bytes, capacity, needed) })
}

/// # Safety
/// `format` is NULL or a C string, and `bytes` is NULL or has `capacity` writable bytes.
pub(super) unsafe fn put_file(
    diagram: &Diagram,
    format: *const c_char,
    bytes: *mut c_char,
    capacity: size_t,
    needed: Out<size_t>,
) -> Outcome {
    let mut file = Buffer::default();
    // SAFETY: the caller vouches for the string.
    unsafe { text(format, "format") }?.parse::<Format>()?.write(diagram, &mut file)?;
    file.write_all(&[0]).map_err(Error::from)?;
    // SAFETY: the caller vouches for the buffer.
    unsafe { put_bytes(&file.0, bytes.cast(), capacity, needed) }
}

/// Whoever names the format gets no hint at another.
pub(super) fn read(
    bytes: &[u8],
    format: Option<&str>,
    name: &str,
    reader: fn(Format, &[u8], Option<u32>) -> crate::Result<Contents>,
) -> Outcome<Contents> {
    let detected = || Format::detect_named(bytes, name.as_ref());
    let mut contents = reader(format.map_or_else(detected, str::parse)?, bytes, None)?;
    if format.is_some() {
        contents.notes.truncate(resemblance(&contents).0.len());
    }
    Ok(contents)
}

/// The diagrams in a file of `length` bytes. A NULL `format` is detected. Variables are numbered by
/// their levels, even where a reordered file has other numbers for them. For those numbers, for names,
/// for an ADD or for shared roots, see bddsmith_graph_read.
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
        let contents = read(bytes, format.as_deref(), "", Format::read)?;
        contents.diagrams.iter().try_for_each(|diagram| one_function(diagram.ends())).map(|()| contents)
    })
}
