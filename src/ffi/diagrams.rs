//! Diagrams whose size the caller cannot know beforehand, so the library owns them.

use std::ffi::CString;
use std::mem::MaybeUninit;

use libc::{c_char, c_void, size_t};

use super::diagram::{bddsmith_diagram, bddsmith_kind, boolean_kind, one_function};
use super::pointers::{ForeignBool, Out, given, items};
use super::status::{Outcome, bddsmith_status, guard};
use crate::diagram::{Top, import};
use crate::support::error::{error, plural};
use crate::support::memory::{collected, copied};
use crate::{Contents, Diagram, Kind, TruthTable};

/// Diagrams that the library owns, each in canonical order.
pub struct bddsmith_diagrams {
    all: Vec<Diagram>,
    notes: Vec<CString>,
}

impl bddsmith_diagrams {
    pub(super) fn at(diagrams: Option<&Self>, index: usize) -> Outcome<&Diagram> {
        let Self { all, .. } = given(diagrams, "diagrams")?;
        let missing =
            || error!(InvalidArgument, "there is no diagram {index} among {}", plural(all.len(), "diagram"));
        Ok(all.get(index).ok_or_else(missing)?)
    }
}

/// The `var` of a terminal of an add in a bddsmith_top. Its `low` has the bits of a double.
pub const BDDSMITH_NUMBER: u32 = 0xffff_fffc;
/// The `var` of a leaf that is neither false nor true in a bddsmith_top. It is refused.
pub const BDDSMITH_OTHER_LEAF: u32 = 0xffff_fffd;
/// The `var` of the constant false in a bddsmith_top.
pub const BDDSMITH_FALSE: u32 = 0xffff_fffe;
/// The `var` of the constant true in a bddsmith_top.
pub const BDDSMITH_TRUE: u32 = 0xffff_ffff;

/// The top node of a function in another package.
#[repr(C)]
pub struct bddsmith_top {
    /// Its variable, or one of the four constants above.
    pub var: u32,
    /// The package's handle for the function where the variable is 0, with any negation applied.
    pub low: u64,
    /// The same where it is 1.
    pub high: u64,
}

/// Fills in the top node of the function that has this handle in the package.
pub type bddsmith_inspect =
    Option<unsafe extern "C" fn(package: *mut c_void, function: u64, top: *mut bddsmith_top)>;

pub(super) fn hand_over<T: Into<Contents>>(
    out: Out<Box<bddsmith_diagrams>>,
    make: impl FnOnce() -> Outcome<T>,
) -> bddsmith_status {
    guard(|| {
        let (out, Contents { diagrams, notes, .. }) = (given(out, "out")?, make()?.into());
        let notes =
            collected(notes.into_iter().filter_map(|note| CString::new(note.replace('\0', " ")).ok()))?;
        out.write(Box::new(bddsmith_diagrams { all: diagrams, notes }));
        Ok(())
    })
}

/// How many diagrams there are; 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_diagrams_count(diagrams: Option<&bddsmith_diagrams>) -> size_t {
    diagrams.map_or(0, |diagrams| diagrams.all.len())
}

/// What the reader of their file would tell a person: what it guessed or left out, or that the file may be in
/// another format. It is NULL past the last note, and lasts until the diagrams are freed.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_diagrams_note(
    diagrams: Option<&bddsmith_diagrams>,
    index: size_t,
) -> *const c_char {
    diagrams.and_then(|diagrams| diagrams.notes.get(index)).map_or(std::ptr::null(), |note| note.as_ptr())
}

/// A view of the diagram at an index, which lasts until the diagrams are freed.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_diagrams_get(
    diagrams: Option<&bddsmith_diagrams>,
    index: size_t,
    view: Option<&mut MaybeUninit<bddsmith_diagram>>,
) -> bddsmith_status {
    guard(|| {
        let diagram = bddsmith_diagrams::at(diagrams, index)?;
        one_function(diagram.ends())?;
        given(view, "view")?.write(bddsmith_diagram::of(diagram));
        Ok(())
    })
}

/// Frees the diagrams, and ends the views of them.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_diagrams_free(diagrams: Option<Box<bddsmith_diagrams>>) {
    drop(diagrams);
}

/// The same function as one diagram of another kind, or of the same kind in canonical order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_convert(
    diagram: Option<&bddsmith_diagram>,
    kind: bddsmith_kind,
    out: Option<&mut MaybeUninit<Box<bddsmith_diagrams>>>,
) -> bddsmith_status {
    hand_over(out, || {
        // SAFETY: the caller passes a diagram with its nodes.
        let diagram = unsafe { bddsmith_diagram::checked(diagram) }?;
        Ok(vec![diagram.convert(boolean_kind(kind)?)?])
    })
}

/// The one diagram of a truth table of `length` bytes, laid out as in bddsmith_truth_table.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_compact(
    vars: u32,
    table: *const u8,
    length: size_t,
    kind: bddsmith_kind,
    out: Option<&mut MaybeUninit<Box<bddsmith_diagrams>>>,
) -> bddsmith_status {
    hand_over(out, || {
        // SAFETY: the caller passes `length` bytes.
        let table = TruthTable::new(vars, copied(unsafe { items(table, length, "table") }?)?)?;
        Ok(vec![table.compact(boolean_kind(kind)?)?])
    })
}

/// The one diagram of a function in another package, which `inspect` shows node by node. The package
/// is `zero_suppressed` if a variable that it skips must be 0. Its variables must lie in the order
/// of their numbers. This is how the adapters read, and it does not recurse.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_import(
    vars: u32,
    function: u64,
    inspect: bddsmith_inspect,
    package: *mut c_void,
    zero_suppressed: ForeignBool,
    kind: bddsmith_kind,
    out: Option<&mut MaybeUninit<Box<bddsmith_diagrams>>>,
) -> bddsmith_status {
    hand_over(out, || {
        // SAFETY: the caller vouches that the function takes this package and its handles.
        Ok(vec![unsafe {
            imported(vars, &[function], inspect, package, zero_suppressed, boolean_kind(kind)?)
        }?])
    })
}

/// # Safety
/// `inspect` is NULL, or takes `package` and its handles.
pub(super) unsafe fn imported(
    vars: u32,
    functions: &[u64],
    inspect: bddsmith_inspect,
    package: *mut c_void,
    zero_suppressed: ForeignBool,
    kind: Kind,
) -> Outcome<Diagram> {
    let inspect = given(inspect, "inspect")?;
    let found_as = match kind {
        _ if zero_suppressed.is_true() => Kind::Zdd,
        Kind::Add => Kind::Add,
        _ => Kind::Bcdd,
    };
    let top_of = |function| {
        let mut top = bddsmith_top { var: BDDSMITH_FALSE, low: 0, high: 0 };
        // SAFETY: the caller vouches for that.
        unsafe { inspect(package, function, &raw mut top) };
        match (top.var, f64::from_bits(top.low)) {
            (BDDSMITH_FALSE | BDDSMITH_TRUE, _) => Top::Constant((top.var == BDDSMITH_TRUE).into()),
            (BDDSMITH_NUMBER, value) if found_as == Kind::Add || value == 0.0 || value == 1.0 => {
                Top::Constant(value)
            }
            (BDDSMITH_NUMBER | BDDSMITH_OTHER_LEAF, _) => Top::OtherLeaf,
            (var, _) => Top::Decision { var, children: [top.low, top.high] },
        }
    };
    Ok(import(found_as, vars, functions, top_of)?.convert(kind)?)
}
