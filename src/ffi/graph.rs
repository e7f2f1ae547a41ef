//! The handle for a whole diagram, and what can be asked of one.

use std::mem::MaybeUninit;

use libc::{c_char, size_t};

use super::context::{bddsmith_context, inner};
use super::diagram::{bddsmith_diagram, bddsmith_kind, bddsmith_node, kind_of, number_of};
use super::diagrams::{bddsmith_diagrams, hand_over};
use super::files::put_file;
use super::pointers::{Out, given, items, put_text};
use super::status::{Outcome, bddsmith_status, guard};
use crate::Diagram;
use crate::diagram::check_roots;
use crate::support::memory::try_collected;

/// A whole diagram, checked once and in canonical order: of any kind, with any number of roots, and
/// with the names and the order that its file gave it.
// cbindgen does not look into the condition, so the type stays opaque in the header.
#[cfg_attr(not(doc), repr(transparent))]
pub struct bddsmith_graph(pub(super) Diagram);

/// A view of a bddsmith_graph. It lasts until the graph is changed or freed.
#[repr(C)]
pub struct bddsmith_parts {
    /// Its reduction rules.
    pub kind: bddsmith_kind,
    /// The number of variables, tested or not.
    pub vars: u32,
    /// The terminals, then the decision nodes, children first. A node's `var` is its level.
    pub nodes: *const bddsmith_node,
    /// The length of `nodes`.
    pub size: size_t,
    /// How many of the nodes are terminals.
    pub terminals: size_t,
    /// The edge for each function.
    pub roots: *const u32,
    /// The length of `roots`.
    pub root_count: size_t,
    /// The number of each terminal of an add, ascending; NULL if terminal `i` is worth `i`.
    pub values: *const f64,
    /// Each variable's number in the package that it came from, top level first; NULL if those are
    /// the levels.
    pub ids: *const u32,
}

pub(super) fn whole(graph: Option<&bddsmith_graph>) -> Outcome<&Diagram> {
    Ok(&given(graph, "graph")?.0)
}

pub(super) fn make_graph(
    out: Out<Box<bddsmith_graph>>,
    make: impl FnOnce() -> Outcome<Diagram>,
) -> bddsmith_status {
    guard(|| {
        given(out, "out")?.write(Box::new(bddsmith_graph(make()?)));
        Ok(())
    })
}

/// Checks and copies a node array of any kind. If `roots` is not NULL, its `root_count` edges take the
/// place of the diagram's root.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_graph_new(
    diagram: Option<&bddsmith_diagram>,
    roots: *const u32,
    root_count: size_t,
    out: Option<&mut MaybeUninit<Box<bddsmith_graph>>>,
) -> bddsmith_status {
    // SAFETY: the caller passes a diagram with its nodes, and `root_count` edges or NULL. An `Edge` is
    // laid out as a `u32`.
    make_graph(out, || unsafe {
        let roots = (!roots.is_null()).then(|| items(roots.cast(), root_count, "roots")).transpose()?;
        bddsmith_diagram::with_roots(diagram, roots)
    })
}

/// Frees a graph.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_graph_free(graph: Option<Box<bddsmith_graph>>) {
    drop(graph);
}

/// Shows a graph's arrays, at no cost.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_graph_parts(
    graph: Option<&bddsmith_graph>,
    parts: Option<&mut MaybeUninit<bddsmith_parts>>,
) -> bddsmith_status {
    fn start<T>(items: &[T]) -> *const T {
        if items.is_empty() { std::ptr::null() } else { items.as_ptr() }
    }

    guard(|| {
        let diagram = whole(graph)?;
        given(parts, "parts")?.write(bddsmith_parts {
            kind: number_of(diagram.kind()),
            vars: diagram.vars(),
            nodes: diagram.nodes().as_ptr().cast(),
            size: diagram.size(),
            terminals: diagram.terminals(),
            roots: diagram.roots().as_ptr().cast(),
            root_count: diagram.roots().len(),
            values: start(diagram.values()),
            ids: start(diagram.ids()),
        });
        Ok(())
    })
}

/// The value of one root: the number of an add's terminal, and else 0 or 1. `values` has a byte for each
/// of the `length` levels. It costs the length of the path, which in a zdd counts the skipped levels.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_graph_evaluate(
    graph: Option<&bddsmith_graph>,
    root: size_t,
    values: *const u8,
    length: size_t,
    value: Option<&mut MaybeUninit<f64>>,
) -> bddsmith_status {
    guard(|| {
        // SAFETY: the caller passes `length` bytes.
        let values = unsafe { items(values, length, "values") }?;
        given(value, "value")?.write(whole(graph)?.follow(root, values, |&byte| byte != 0)?);
        Ok(())
    })
}

/// The same functions in another kind, or a copy. An add converts if its values are 0 and 1.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_graph_convert(
    graph: Option<&bddsmith_graph>,
    kind: bddsmith_kind,
    out: Option<&mut MaybeUninit<Box<bddsmith_graph>>>,
) -> bddsmith_status {
    make_graph(out, || Ok(whole(graph)?.convert(kind_of(kind)?)?))
}

/// One graph with the roots of `count` graphs on the same variables. It is an add if any of them is, and
/// else of the first one's kind.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_graph_join(
    graphs: *const Option<&bddsmith_graph>,
    count: size_t,
    out: Option<&mut MaybeUninit<Box<bddsmith_graph>>>,
) -> bddsmith_status {
    make_graph(out, || {
        check_roots(count)?;
        // SAFETY: the caller passes `count` graphs.
        let graphs = unsafe { items(graphs, count, "graphs") }?;
        graphs.iter().try_for_each(|&graph| whole(graph).map(drop))?;
        Ok(Diagram::join(&try_collected(
            graphs.iter().flatten().map(|graph| graph.0.convert(graph.0.kind())),
        )?)?)
    })
}

/// A diagram for each root.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_graph_split(
    graph: Option<&bddsmith_graph>,
    out: Option<&mut MaybeUninit<Box<bddsmith_diagrams>>>,
) -> bddsmith_status {
    hand_over(out, || Ok(whole(graph)?.split()?))
}

/// A graph as a file, in one of the formats of bddsmith_write or in "same": the format and dialect of the
/// file that it or its model was read from. The bytes end with a NUL that is no part of the file. A truth
/// table has a line for each root. A format refuses a name, several roots or a value that it cannot hold, and
/// one that has no place for names leaves them out.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_graph_write(
    graph: Option<&bddsmith_graph>,
    format: *const c_char,
    bytes: *mut c_char,
    capacity: size_t,
    needed: Option<&mut MaybeUninit<size_t>>,
) -> bddsmith_status {
    // SAFETY: the caller passes a C string, and `capacity` writable bytes.
    guard(|| unsafe { put_file(whole(graph)?, format, bytes, capacity, needed) })
}

/// The rank of a graph of the class among those of its size, in decimal.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_graph_rank(
    context: Option<&bddsmith_context>,
    graph: Option<&bddsmith_graph>,
    decimal: *mut c_char,
    capacity: size_t,
    needed: Option<&mut MaybeUninit<size_t>>,
) -> bddsmith_status {
    // SAFETY: the caller passes `capacity` writable bytes.
    guard(|| unsafe { put_text(inner(context)?.rank(whole(graph)?)?, decimal, capacity, needed) })
}
