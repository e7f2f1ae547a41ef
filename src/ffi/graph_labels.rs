//! The names, ids and values of a graph. None of them has a part in its rank.

use std::io;
use std::mem::MaybeUninit;
use std::sync::Arc;

use libc::{c_char, size_t};

use super::graph::{bddsmith_graph, whole};
use super::options::bddsmith_options;
use super::pointers::{given, items, put_text, text};
use super::status::{Outcome, bddsmith_status, guard};
use crate::support::error::{error, plural};
use crate::support::memory::{Buffer, check_room, copied, reserved, try_collected};
use crate::support::text::{lossy, owned};
use crate::{Class, Error};

fn check_place(place: usize, len: usize, item: &str) -> Outcome {
    if place < len {
        Ok(())
    } else {
        Err(error!(InvalidArgument, "there is no {item} {place} among {}", plural(len, item)).into())
    }
}

/// # Safety
/// `names` is NULL or has `count` pointers, each NULL or a C string.
unsafe fn texts(names: *const *const c_char, count: usize) -> Outcome<Vec<Option<String>>> {
    // SAFETY: the caller vouches for the array.
    let (names, mut texts) = (unsafe { items(names, count, "names") }?, reserved(count)?);
    for (place, &name) in names.iter().enumerate() {
        // SAFETY: it is not NULL, and the caller vouches for the rest.
        let text = (!name.is_null()).then(|| unsafe { std::ffi::CStr::from_ptr(name) }.to_str()).transpose();
        let text = text.map_err(|_| error!(InvalidArgument, "name {place} is not UTF-8"))?;
        texts.push(text.map(owned).transpose()?);
    }
    Ok(texts)
}

/// The name of the variable on a level, in UTF-8; "" if it has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_graph_name(
    graph: Option<&bddsmith_graph>,
    var: u32,
    name: *mut c_char,
    capacity: size_t,
    needed: Option<&mut MaybeUninit<size_t>>,
) -> bddsmith_status {
    guard(|| {
        let diagram = whole(graph)?;
        check_place(var as usize, diagram.vars() as usize, "variable")?;
        // SAFETY: the caller passes `capacity` writable bytes.
        unsafe { put_text(diagram.name_of(var).unwrap_or(""), name, capacity, needed) }
    })
}

/// The name of a root, by its place among the roots, in UTF-8; "" if it has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_graph_root_name(
    graph: Option<&bddsmith_graph>,
    root: size_t,
    name: *mut c_char,
    capacity: size_t,
    needed: Option<&mut MaybeUninit<size_t>>,
) -> bddsmith_status {
    guard(|| {
        let diagram = whole(graph)?;
        check_place(root, diagram.roots().len(), "root")?;
        // SAFETY: the caller passes `capacity` writable bytes.
        unsafe { put_text(diagram.root_names().get(root).map_or("", String::as_str), name, capacity, needed) }
    })
}

/// Names each variable, top level first, in UTF-8 or NULL for none. A `count` of 0 removes all names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_graph_set_names(
    graph: Option<&mut bddsmith_graph>,
    names: *const *const c_char,
    count: size_t,
) -> bddsmith_status {
    // SAFETY: the caller passes `count` names.
    guard(|| Ok(given(graph, "graph")?.0.set_names(unsafe { texts(names, count) }?)?))
}

/// Names each root, in UTF-8. A `count` of 0 removes all their names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_graph_set_root_names(
    graph: Option<&mut bddsmith_graph>,
    names: *const *const c_char,
    count: size_t,
) -> bddsmith_status {
    guard(|| {
        // SAFETY: the caller passes `count` names.
        let names = unsafe { texts(names, count) }?;
        let names = names
            .into_iter()
            .map(|name| name.ok_or_else(|| error!(InvalidArgument, "a root's name is NULL")));
        Ok(given(graph, "graph")?.0.set_root_names(try_collected(names)?)?)
    })
}

/// Gives each variable its number in a package, top level first: the numbers from 0, in any order.
/// With a `count` of 0, each variable's number is its level.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_graph_set_ids(
    graph: Option<&mut bddsmith_graph>,
    ids: *const u32,
    count: size_t,
) -> bddsmith_status {
    // SAFETY: the caller passes `count` numbers.
    guard(|| Ok(given(graph, "graph")?.0.set_ids(copied(unsafe { items(ids, count, "ids") }?)?)?))
}

/// Gives each terminal of an add its number, ascending. With a `count` of 0, terminal `i` is worth `i`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_graph_set_values(
    graph: Option<&mut bddsmith_graph>,
    values: *const f64,
    count: size_t,
) -> bddsmith_status {
    // SAFETY: the caller passes `count` numbers.
    guard(|| Ok(given(graph, "graph")?.0.set_values(copied(unsafe { items(values, count, "values") }?)?)?))
}

/// What the format "same" knows of the file that the graph, or its model, was read from; "" if there is none. The
/// text is only for bddsmith_graph_set_origin, of this release or a later one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_graph_origin(
    graph: Option<&bddsmith_graph>,
    origin: *mut c_char,
    capacity: size_t,
    needed: Option<&mut MaybeUninit<size_t>>,
) -> bddsmith_status {
    guard(|| {
        let mut text = Buffer::default();
        if let Some(origin) = &whole(graph)?.labels.origin {
            serde_json::to_writer(&mut text, &**origin)
                .map_err(|error| Error::from(io::Error::from(error)))?;
        }
        // SAFETY: the caller passes `capacity` writable bytes.
        unsafe { put_text(lossy(&text.0)?, origin, capacity, needed) }
    })
}

/// Gives a graph the origin of another, or none for "". With JSON, that stores all of a graph.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_graph_set_origin(
    graph: Option<&mut bddsmith_graph>,
    origin: *const c_char,
) -> bddsmith_status {
    guard(|| {
        // SAFETY: the caller passes a C string.
        let (graph, text) = (given(graph, "graph")?, unsafe { text(origin, "origin") }?);
        check_room(16 * text.len())?;
        let origin = (!text.is_empty()).then(|| serde_json::from_str(&text)).transpose();
        let origin = origin.map_err(|cause| error!(InvalidArgument, "this is no graph's origin: {cause}"))?;
        graph.0.labels.origin = origin.map(Arc::new);
        Ok(())
    })
}

/// Makes the class that of the graph's kind, variables, profile, roots and terminals, without other rules.
/// Its samples get the graph's names, ids and values, so that they can stand in for it.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_options_set_like(
    options: Option<&mut bddsmith_options>,
    graph: Option<&bddsmith_graph>,
) -> bddsmith_status {
    guard(|| {
        let (options, diagram) = (given(options, "options")?, whole(graph)?);
        check_room(16 * diagram.vars() as usize)?;
        options.class = Class::like(diagram);
        Ok(())
    })
}
