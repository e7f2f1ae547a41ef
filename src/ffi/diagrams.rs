//! Diagrams whose size the caller cannot know beforehand, so the library owns them.

use std::mem::MaybeUninit;

use libc::{c_void, size_t};

use super::diagram::{bddsmith_diagram, bddsmith_kind};
use super::pointers::{ForeignBool, Out, given, items, variant};
use super::status::{Outcome, bddsmith_status, guard};
use crate::diagram::{Top, import};
use crate::support::error::{error, plural};
use crate::support::memory::copied;
use crate::{Diagram, Kind, TruthTable};

/// Diagrams that the library owns, each in canonical order.
pub struct bddsmith_diagrams(Vec<Diagram>);

/// The `var` of a leaf that is neither false nor true in a bddsmith_top. It is refused.
pub const BDDSMITH_OTHER_LEAF: u32 = 0xffff_fffd;
/// The `var` of the constant false in a bddsmith_top.
pub const BDDSMITH_FALSE: u32 = 0xffff_fffe;
/// The `var` of the constant true in a bddsmith_top.
pub const BDDSMITH_TRUE: u32 = 0xffff_ffff;

/// The top node of a function in another package.
#[repr(C)]
pub struct bddsmith_top {
    /// Its variable, or BDDSMITH_FALSE, BDDSMITH_TRUE or BDDSMITH_OTHER_LEAF.
    pub var: u32,
    /// The package's handle for the function where the variable is 0, with any negation applied.
    pub low: u64,
    /// The same where it is 1.
    pub high: u64,
}

/// Fills in the top node of the function that has this handle in the package.
pub type bddsmith_inspect =
    Option<unsafe extern "C" fn(package: *mut c_void, function: u64, top: *mut bddsmith_top)>;

pub(super) fn hand_over(
    out: Out<Box<bddsmith_diagrams>>,
    make: impl FnOnce() -> Outcome<Vec<Diagram>>,
) -> bddsmith_status {
    guard(|| {
        given(out, "out")?.write(Box::new(bddsmith_diagrams(make()?)));
        Ok(())
    })
}

/// How many diagrams there are; 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_diagrams_count(diagrams: Option<&bddsmith_diagrams>) -> size_t {
    diagrams.map_or(0, |diagrams| diagrams.0.len())
}

/// A view of one of them, which lasts until they are freed.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_diagrams_get(
    diagrams: Option<&bddsmith_diagrams>,
    index: size_t,
    view: Option<&mut MaybeUninit<bddsmith_diagram>>,
) -> bddsmith_status {
    guard(|| {
        let bddsmith_diagrams(all) = given(diagrams, "diagrams")?;
        let missing =
            || error!(InvalidArgument, "there is no diagram {index} among {}", plural(all.len(), "diagram"));
        given(view, "view")?.write(bddsmith_diagram::of(all.get(index).ok_or_else(missing)?));
        Ok(())
    })
}

/// Frees them.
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
        Ok(vec![diagram.convert(variant(Kind::ALL, kind, "kind")?)?])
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
        Ok(vec![table.compact(variant(Kind::ALL, kind, "kind")?)?])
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
        let (inspect, kind) = (given(inspect, "inspect")?, variant(Kind::ALL, kind, "kind")?);
        let top_of = |function| {
            let mut top = bddsmith_top { var: BDDSMITH_FALSE, low: 0, high: 0 };
            // SAFETY: the caller vouches that the function takes this package and its handles.
            unsafe { inspect(package, function, &raw mut top) };
            match top.var {
                BDDSMITH_FALSE | BDDSMITH_TRUE => Top::Constant((top.var == BDDSMITH_TRUE).into()),
                BDDSMITH_OTHER_LEAF => Top::OtherLeaf,
                var => Top::Decision { var, children: [top.low, top.high] },
            }
        };
        let found = import(
            if zero_suppressed.is_true() { Kind::Zdd } else { Kind::Bcdd },
            vars,
            &[function],
            top_of,
        )?;
        Ok(vec![found.convert(kind)?])
    })
}
