//! Where graphs come from: files, contexts and other packages.

use std::mem::MaybeUninit;

use libc::{c_char, c_void, size_t};

use super::context::{batch, bddsmith_context, inner, sizes};
use super::diagram::{bddsmith_kind, kind_of};
use super::diagrams::{bddsmith_diagrams, bddsmith_inspect, hand_over, imported};
use super::files::read;
use super::graph::{bddsmith_graph, make_graph, whole};
use super::listing::{bddsmith_listing, ended};
use super::pointers::{ForeignBool, fill, given, items, optional_text, room, text};
use super::status::{bddsmith_status, guard};
use crate::support::memory::check_room;
use crate::{Format, parse_rank};

/// The diagrams in a file of `length` bytes, with their names, ids and values; bddsmith_diagrams_graph gives
/// each. A NULL `format` is detected, also from the file's `name` unless that is NULL. If `together`, all the
/// roots and lines of the file make one diagram. Show the reader's notes to a person: bddsmith_diagrams_note has them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_graph_read(
    bytes: *const c_void,
    length: size_t,
    format: *const c_char,
    name: *const c_char,
    together: ForeignBool,
    out: Option<&mut MaybeUninit<Box<bddsmith_diagrams>>>,
) -> bddsmith_status {
    hand_over(out, || {
        // SAFETY: the caller passes `length` bytes, and two C strings or NULL.
        let (bytes, format, name) =
            unsafe { (items(bytes.cast(), length, "bytes")?, optional_text(format)?, optional_text(name)?) };
        let reader = if together.is_true() { Format::read_together } else { Format::read };
        read(bytes, format.as_deref(), name.as_deref().unwrap_or(""), reader)
    })
}

/// A copy of one of the diagrams, whatever it holds.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_diagrams_graph(
    diagrams: Option<&bddsmith_diagrams>,
    index: size_t,
    out: Option<&mut MaybeUninit<Box<bddsmith_graph>>>,
) -> bddsmith_status {
    make_graph(out, || {
        bddsmith_diagrams::at(diagrams, index).and_then(|found| Ok(found.convert(found.kind())?))
    })
}

/// `number` samples of a seed from index `first`, of any class, with sizes from `least` to `greatest`. They are
/// uniform among all those diagrams or, if `evenly`, within a size that is drawn evenly first. `graphs` has
/// room for `number`, and each is freed on its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_graph_sample(
    context: Option<&bddsmith_context>,
    least: size_t,
    greatest: size_t,
    evenly: ForeignBool,
    seed: u64,
    first: u64,
    number: size_t,
    graphs: *mut Box<bddsmith_graph>,
) -> bddsmith_status {
    guard(|| {
        // SAFETY: the caller passes `number` writable pointers.
        let (context, graphs) = (inner(context)?, unsafe { room(graphs, number, number, "graphs") }?);
        let samples = batch(context, sizes(least, greatest, evenly), seed, first, number)?;
        check_room(2 * size_of_val(&samples[..]))?;
        fill(graphs, samples.into_iter().map(|sample| Box::new(bddsmith_graph(sample))));
        Ok(())
    })
}

/// A random twin that keeps, for every node, the levels or terminals that its two edges go to, and the
/// graph's names, ids and values. Its law is that of a walk which tends to the uniform one among such twins.
/// bddsmith_set_thread_options gives it a progress callback and a work limit.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_graph_rewire(
    graph: Option<&bddsmith_graph>,
    seed: u64,
    index: u64,
    out: Option<&mut MaybeUninit<Box<bddsmith_graph>>>,
) -> bddsmith_status {
    make_graph(out, || Ok(whole(graph)?.rewired(seed, index)?))
}

/// The diagram of a decimal rank among those of a size, of any class. The rank is less than the count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_graph_unrank(
    context: Option<&bddsmith_context>,
    size: size_t,
    rank: *const c_char,
    out: Option<&mut MaybeUninit<Box<bddsmith_graph>>>,
) -> bddsmith_status {
    make_graph(out, || {
        let context = inner(context)?;
        context.sizes_within(size..=size)?;
        // SAFETY: the caller passes a C string.
        Ok(context.unrank(size, &parse_rank(&unsafe { text(rank, "rank") }?)?)?)
    })
}

/// The next diagram of a listing of any class, or BDDSMITH_END after the last. A failure skips nothing.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_listing_next_graph(
    listing: Option<&mut bddsmith_listing>,
    out: Option<&mut MaybeUninit<Box<bddsmith_graph>>>,
) -> bddsmith_status {
    make_graph(out, || {
        let bddsmith_listing(listing) = given(listing, "listing")?;
        let next = listing.try_advance()?.ok_or_else(ended)?;
        Ok(next.convert(next.kind()).inspect_err(|_| listing.repeat())?)
    })
}

/// One graph of a kind, with a root for each of `count` functions in another package, which `inspect` shows
/// node by node. The package is `zero_suppressed` if a variable that it skips must be 0. Its variables must
/// lie in the order of their numbers. It does not recurse.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_graph_import(
    vars: u32,
    functions: *const u64,
    count: size_t,
    inspect: bddsmith_inspect,
    package: *mut c_void,
    zero_suppressed: ForeignBool,
    kind: bddsmith_kind,
    out: Option<&mut MaybeUninit<Box<bddsmith_graph>>>,
) -> bddsmith_status {
    // SAFETY: the caller passes `count` handles, and a function that takes this package and its handles.
    make_graph(out, || unsafe {
        imported(
            vars,
            items(functions, count, "functions")?,
            inspect,
            package,
            zero_suppressed,
            kind_of(kind)?,
        )
    })
}
