//! Node arrays in C, and what can be asked of one.

use std::mem::MaybeUninit;

use libc::{c_char, size_t};

use super::pointers::{fill, given, items, put_bytes, put_text, room, variant};
use super::status::{Outcome, bddsmith_status, guard};
use crate::diagram::{Ends, check_size};
use crate::spine::Spine;
use crate::support::error::error;
use crate::support::memory::with_room;
use crate::{Diagram, Edge, Kind};

/// The reduction rules of a diagram: one of the five constants below.
pub type bddsmith_kind = u32;
/// The plain kind. Node 0 is false and node 1 is true.
pub const BDDSMITH_BDD: bddsmith_kind = 0;
/// The kind with complement edges. Node 0 is true; low edges and the root may be negated.
pub const BDDSMITH_BCDD: bddsmith_kind = 1;
/// The zero-suppressed kind. Node 0 is false and node 1 is true.
pub const BDDSMITH_ZDD: bddsmith_kind = 2;
/// The quasi-reduced kind: no edge skips a variable. Node 0 is false and node 1 is true.
pub const BDDSMITH_QDD: bddsmith_kind = 3;
/// The algebraic kind: terminals by ascending value, each of them reached. It needs a bddsmith_graph.
pub const BDDSMITH_ADD: bddsmith_kind = 4;

/// By their numbers in C.
const KINDS: [Kind; 5] = [Kind::Bdd, Kind::Bcdd, Kind::Zdd, Kind::Qdd, Kind::Add];

pub(super) fn kind_of(number: bddsmith_kind) -> Outcome<Kind> {
    variant(&KINDS, number, "kind")
}

pub(super) fn number_of(kind: Kind) -> bddsmith_kind {
    KINDS.iter().position(|&known| known == kind).unwrap_or_default() as u32
}

/// Refuses what a `bddsmith_diagram` cannot stand for.
pub(super) fn one_function(ends: Ends) -> Outcome {
    let advice = |error| error!(InvalidArgument, "{error}: use the bddsmith_graph functions");
    Ok(ends.check_one_function("this call").map_err(advice)?)
}

pub(super) fn boolean_kind(number: bddsmith_kind) -> Outcome<Kind> {
    kind_of(number).and_then(|kind| one_function(Ends::of(kind)).map(|()| kind))
}

/// The bit that negates an edge. The other bits are the place of its node.
pub const BDDSMITH_NEGATED: u32 = 0x8000_0000;

/// A decision node, or a terminal: then `var` is the number of variables, and both edges are to the
/// node itself.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct bddsmith_node {
    /// Variable 0 is at the top.
    pub var: u32,
    /// The edge for 0.
    pub low: u32,
    /// The edge for 1.
    pub high: u32,
}

/// A view of a node array: the terminals, then the decision nodes in any children-first order.
#[repr(C)]
pub struct bddsmith_diagram {
    /// Its reduction rules.
    pub kind: bddsmith_kind,
    /// The number of variables, tested or not.
    pub vars: u32,
    /// The array, which the view does not own.
    pub nodes: *const bddsmith_node,
    /// The length of the array.
    pub size: size_t,
    /// The edge that stands for the function.
    pub root: u32,
}

impl bddsmith_diagram {
    pub(super) fn of(diagram: &Diagram) -> Self {
        let kind = number_of(diagram.kind());
        // A `Node` is laid out as a `bddsmith_node`.
        let nodes = diagram.nodes().as_ptr().cast();
        Self { kind, vars: diagram.vars(), nodes, size: diagram.size(), root: diagram.root().0 }
    }

    /// # Safety
    /// The view's `nodes` is NULL or points at `size` nodes.
    pub(super) unsafe fn checked(view: Option<&Self>) -> Outcome<Diagram> {
        boolean_kind(given(view, "diagram")?.kind)?;
        // SAFETY: the caller vouches for the array.
        unsafe { Self::with_roots(view, None) }
    }

    /// Of any kind, and with other roots than its own if they are given.
    ///
    /// # Safety
    /// As for [`checked`](Self::checked).
    pub(super) unsafe fn with_roots(view: Option<&Self>, roots: Option<&[Edge]>) -> Outcome<Diagram> {
        let &Self { kind, vars, nodes, size, root } = given(view, "diagram")?;
        check_size(size)?;
        // SAFETY: the caller vouches for the array, and any three `u32` are a `Node`.
        let nodes = unsafe { items(nodes.cast(), size, "diagram->nodes") }?;
        Ok(Diagram::shared(kind_of(kind)?, vars, nodes, roots.unwrap_or(&[Edge(root)]))?)
    }
}

pub(super) fn put_diagram(
    diagram: &Diagram,
    nodes: &mut [MaybeUninit<bddsmith_node>],
    root: &mut MaybeUninit<u32>,
) {
    fill(
        nodes,
        diagram.nodes().iter().map(|node| bddsmith_node {
            var: node.var,
            low: node.low.0,
            high: node.high.0,
        }),
    );
    root.write(diagram.root().0);
}

/// Checks a node array. The message says which node breaks which rule. Every function that takes a
/// diagram does this first, in time linear in its size.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_check(diagram: Option<&bddsmith_diagram>) -> bddsmith_status {
    // SAFETY: the caller passes a diagram with its nodes.
    guard(|| unsafe { bddsmith_diagram::checked(diagram) }.map(drop))
}

/// The function's value. `values` has a byte for each of its `length` variables, 0 for false.
/// For many values of one diagram, bddsmith_graph_evaluate saves the check.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_evaluate(
    diagram: Option<&bddsmith_diagram>,
    values: *const u8,
    length: size_t,
    value: Option<&mut MaybeUninit<bool>>,
) -> bddsmith_status {
    guard(|| {
        // SAFETY: the caller passes a diagram with its nodes, and `length` bytes.
        let (diagram, values) =
            unsafe { (bddsmith_diagram::checked(diagram)?, items(values, length, "values")?) };
        given(value, "value")?.write(diagram.follow(0, values, |&byte| byte != 0)? == 1.0);
        Ok(())
    })
}

/// The truth table of up to 28 variables. Row `i` is bit `i % 8` of byte `i / 8`, and variable `j`
/// is bit `j` of `i`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_truth_table(
    diagram: Option<&bddsmith_diagram>,
    table: *mut u8,
    capacity: size_t,
    needed: Option<&mut MaybeUninit<size_t>>,
) -> bddsmith_status {
    // SAFETY: the caller passes a diagram with its nodes, and `capacity` writable bytes.
    guard(|| unsafe {
        put_bytes(bddsmith_diagram::checked(diagram)?.truth_table()?.bytes(), table, capacity, needed)
    })
}

/// The spine: the tree that a depth-first search follows, low child first, without the terminals.
/// For each node, bit 0 of its byte says that its low edge is a tree edge, and bit 1 its high edge.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_spine(
    diagram: Option<&bddsmith_diagram>,
    tree_edges: *mut u8,
    capacity: size_t,
) -> bddsmith_status {
    guard(|| {
        // SAFETY: the caller passes a diagram with its nodes.
        let (checked, view) = (unsafe { bddsmith_diagram::checked(diagram) }?, given(diagram, "diagram")?);
        // SAFETY: the same, and `capacity` writable bytes. The caller's own order of nodes is meant.
        let (nodes, bytes) = unsafe {
            (
                items(view.nodes.cast(), view.size, "diagram->nodes")?,
                room(tree_edges, capacity, view.size, "tree_edges")?,
            )
        };
        let edges = crate::spine::tree_edges(nodes, Edge(view.root), checked.vars())?;
        fill(bytes, edges.into_iter().map(|[low, high]| u8::from(low) | u8::from(high) << 1));
        Ok(())
    })
}

/// How many diagrams have the same spine as this BDDSMITH_BDD, in decimal.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_spine_weight(
    diagram: Option<&bddsmith_diagram>,
    decimal: *mut c_char,
    capacity: size_t,
    needed: Option<&mut MaybeUninit<size_t>>,
) -> bddsmith_status {
    guard(|| {
        // SAFETY: the caller passes a diagram with its nodes.
        let spine = Spine::of(&unsafe { bddsmith_diagram::checked(diagram) }?)?;
        // The weight has up to 7 bytes a node, and multiplying and printing need several times that.
        let room = 128 * spine.nodes().len() + 8 * spine.vars() as usize;
        // SAFETY: the caller passes `capacity` writable bytes.
        with_room(room, || Ok(unsafe { put_text(spine.weight_in_decimal()?, decimal, capacity, needed) }))?
    })
}
