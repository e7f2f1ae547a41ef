//! Shrinking a graph.

use std::mem::MaybeUninit;

use libc::{c_void, size_t};

use super::context::{bddsmith_context, inner};
use super::graph::{bddsmith_graph, make_graph, whole};
use super::pointers::{ForeignBool, given};
use super::status::Failure;
use super::status::bddsmith_status::{self, BDDSMITH_END};
use crate::Diagram;

/// Says whether a graph shows the fault. The graph lasts until it returns.
pub type bddsmith_fails =
    Option<unsafe extern "C" fn(graph: *const bddsmith_graph, user: *mut c_void) -> ForeignBool>;

/// A small graph of the context's class on which `fails` is true, starting from one on which it is; any other is
/// refused. `fails` sees only graphs of that class, with the names and values of `graph`, and may call the library.
/// From 10,000 nodes to a few it takes some thousands of calls, and no tables. The context's progress callback can
/// stop it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_graph_shrink(
    context: Option<&bddsmith_context>,
    graph: Option<&bddsmith_graph>,
    fails: bddsmith_fails,
    user: *mut c_void,
    out: Option<&mut MaybeUninit<Box<bddsmith_graph>>>,
) -> bddsmith_status {
    make_graph(out, || {
        let (context, graph, fails) = (inner(context)?, whole(graph)?, given(fails, "fails")?);
        // SAFETY: the caller vouches for the function and its argument, and a graph is laid out as its diagram.
        let fails = |found: &Diagram| unsafe { fails(std::ptr::from_ref(found).cast(), user) }.is_true();
        Ok(context.shrink(graph, fails)?)
    })
}

/// For a framework that shrinks by itself: the graphs that bddsmith_graph_shrink would try first, one for each call, or
/// BDDSMITH_END after the last. Start with a `position` of 0, and pass on what each call leaves there.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_graph_next_simpler(
    context: Option<&bddsmith_context>,
    graph: Option<&bddsmith_graph>,
    position: Option<&mut size_t>,
    out: Option<&mut MaybeUninit<Box<bddsmith_graph>>>,
) -> bddsmith_status {
    make_graph(out, || {
        let position = given(position, "position")?;
        let mut number = *position;
        let found = inner(context)?.simpler(whole(graph)?, &mut number)?;
        let found = found.ok_or_else(|| Failure(BDDSMITH_END, "no simpler graph is left".into()))?;
        *position = number;
        Ok(found)
    })
}
