//! Counting, ranking and sampling through a context.

use std::mem::MaybeUninit;

use libc::{c_char, size_t};

use super::diagram::{bddsmith_diagram, bddsmith_node, one_function, put_diagram};
use super::diagrams::{bddsmith_diagrams, hand_over};
use super::options::bddsmith_options;
use super::pointers::{ForeignBool, given, put_text, room, text};
use super::status::{Outcome, bddsmith_status, guard};
use crate::support::error::error;
use crate::support::memory::check_room;
use crate::{Context, Diagram, Sizes, parse_rank};

/// A class with its tables, which it builds at first need and keeps. Threads may share it.
pub struct bddsmith_context(Context);

pub(super) fn inner(context: Option<&bddsmith_context>) -> Outcome<&Context> {
    Ok(&given(context, "context")?.0)
}

/// For the functions that give node arrays with one root.
pub(super) fn of_one_function(context: Option<&bddsmith_context>) -> Outcome<&Context> {
    inner(context).and_then(|context| one_function(context.ends()).map(|()| context))
}

/// The same, unless the size has no diagram: that is a better answer than "too small a buffer".
fn inner_with_size(context: Option<&bddsmith_context>, size: usize) -> Outcome<&Context> {
    of_one_function(context).and_then(|context| Ok(context.sizes_within(size..=size).map(|_| context)?))
}

pub(super) fn batch(
    context: &Context,
    sizes: Sizes,
    seed: u64,
    first: u64,
    number: size_t,
) -> Outcome<Vec<Diagram>> {
    if first.checked_add((number as u64).saturating_sub(1)).is_none() {
        return Err(error!(InvalidArgument, "{number} samples from index {first} go past 2^64").into());
    }
    Ok(context.samples_from(sizes, seed, first, number)?)
}

pub(super) fn sizes(least: usize, greatest: usize, evenly: ForeignBool) -> Sizes {
    if evenly.is_true() { Sizes::Evenly(least..=greatest) } else { Sizes::Within(least..=greatest) }
}

/// Makes a context, at no cost. A class without diagrams is refused with the level that breaks.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_context_new(
    options: Option<&bddsmith_options>,
    out: Option<&mut MaybeUninit<Box<bddsmith_context>>>,
) -> bddsmith_status {
    guard(|| {
        let (handle, out) = (given(options, "options")?, given(out, "out")?);
        check_room(handle.class.bytes())?;
        out.write(Box::new(bddsmith_context(Context::with_options(
            handle.class.clone(),
            handle.options.clone(),
        )?)));
        Ok(())
    })
}

/// Frees a context. Its listings live on.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_context_free(context: Option<Box<bddsmith_context>>) {
    drop(context);
}

/// The least and the greatest size, found without counting. Every size between has diagrams.
/// `greatest` is SIZE_MAX if it is 2^62 or more.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_sizes(
    context: Option<&bddsmith_context>,
    least: Option<&mut MaybeUninit<size_t>>,
    greatest: Option<&mut MaybeUninit<size_t>>,
) -> bddsmith_status {
    guard(|| {
        let (sizes, least, greatest) =
            (inner(context)?.sizes(), given(least, "least")?, given(greatest, "greatest")?);
        least.write(*sizes.start());
        greatest.write(*sizes.end());
        Ok(())
    })
}

/// The number of diagrams of one size, in decimal. It may be "0".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_count(
    context: Option<&bddsmith_context>,
    size: size_t,
    decimal: *mut c_char,
    capacity: size_t,
    needed: Option<&mut MaybeUninit<size_t>>,
) -> bddsmith_status {
    // SAFETY: the caller passes `capacity` writable bytes.
    guard(|| unsafe { put_text(inner(context)?.count(size)?, decimal, capacity, needed) })
}

/// A line "size<TAB>count" for each size from `least` to `greatest` that has diagrams. 0 to SIZE_MAX
/// gives the whole distribution. The counts are kept, so bddsmith_count then gives each at once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_counts(
    context: Option<&bddsmith_context>,
    least: size_t,
    greatest: size_t,
    lines: *mut c_char,
    capacity: size_t,
    needed: Option<&mut MaybeUninit<size_t>>,
) -> bddsmith_status {
    // SAFETY: the caller passes `capacity` writable bytes.
    guard(|| unsafe { put_text(inner(context)?.counts(least..=greatest)?, lines, capacity, needed) })
}

/// The natural logarithm of the count from the guide, for sizes far beyond exact counts; minus infinity
/// for a count of 0. `error`, which may be NULL, gets an estimate of how far it may be off.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_log_count(
    context: Option<&bddsmith_context>,
    size: size_t,
    log: Option<&mut MaybeUninit<f64>>,
    error: Option<&mut MaybeUninit<f64>>,
) -> bddsmith_status {
    guard(|| {
        let (context, log) = (inner(context)?, given(log, "log")?);
        let count = context.log_count(size)?;
        log.write(count.log);
        if let Some(error) = error {
            error.write(count.error);
        }
        Ok(())
    })
}

/// The diagram of a decimal rank, into the first `size` of `capacity` nodes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_unrank(
    context: Option<&bddsmith_context>,
    size: size_t,
    rank: *const c_char,
    nodes: *mut bddsmith_node,
    capacity: size_t,
    root: Option<&mut MaybeUninit<u32>>,
) -> bddsmith_status {
    guard(|| {
        let (context, root) = (inner_with_size(context, size)?, given(root, "root")?);
        // SAFETY: the caller passes a C string, and `capacity` writable nodes.
        let (rank, nodes) = unsafe { (text(rank, "rank")?, room(nodes, capacity, size, "nodes")?) };
        put_diagram(&context.unrank(size, &parse_rank(&rank)?)?, nodes, root);
        Ok(())
    })
}

/// The rank of a diagram of the class among those of its size, in decimal.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_rank(
    context: Option<&bddsmith_context>,
    diagram: Option<&bddsmith_diagram>,
    decimal: *mut c_char,
    capacity: size_t,
    needed: Option<&mut MaybeUninit<size_t>>,
) -> bddsmith_status {
    // SAFETY: the caller passes a diagram with its nodes, and `capacity` writable bytes.
    guard(|| unsafe {
        put_text(inner(context)?.rank(&bddsmith_diagram::checked(diagram)?)?, decimal, capacity, needed)
    })
}

/// Sample number `index` of a seed, into the first `size` of `capacity` nodes. An exact sample
/// depends on nothing but the class and these arguments, in every release.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_sample(
    context: Option<&bddsmith_context>,
    size: size_t,
    seed: u64,
    index: u64,
    nodes: *mut bddsmith_node,
    capacity: size_t,
    root: Option<&mut MaybeUninit<u32>>,
) -> bddsmith_status {
    guard(|| {
        let (context, root) = (inner_with_size(context, size)?, given(root, "root")?);
        // SAFETY: the caller passes `capacity` writable nodes.
        let nodes = unsafe { room(nodes, capacity, size, "nodes") }?;
        put_diagram(&context.sample(size, seed, index)?, nodes, root);
        Ok(())
    })
}

/// The samples of a seed with `number` indices from `first`, of one size, made on all threads. Sample
/// `first + i` goes to `nodes + i * size` and `roots[i]`, and is what bddsmith_sample gives for that index.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_sample_batch(
    context: Option<&bddsmith_context>,
    size: size_t,
    seed: u64,
    first: u64,
    number: size_t,
    nodes: *mut bddsmith_node,
    capacity: size_t,
    roots: *mut u32,
) -> bddsmith_status {
    guard(|| {
        let context = inner_with_size(context, size)?;
        // SAFETY: the caller passes `capacity` writable nodes and `number` writable roots.
        let (nodes, roots) = unsafe {
            (
                room(nodes, capacity, size.saturating_mul(number), "nodes")?,
                room(roots, number, number, "roots")?,
            )
        };
        let diagrams = batch(context, size.into(), seed, first, number)?;
        for (diagram, (nodes, root)) in diagrams.iter().zip(nodes.chunks_mut(size).zip(roots)) {
            put_diagram(diagram, nodes, root);
        }
        Ok(())
    })
}

/// `number` samples from index `first`, with sizes from `least` to `greatest`; 0 to SIZE_MAX is the
/// whole class. They are uniform among all those diagrams or, if `evenly`, within a size that is
/// drawn evenly first.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_sample_sizes(
    context: Option<&bddsmith_context>,
    least: size_t,
    greatest: size_t,
    evenly: ForeignBool,
    seed: u64,
    first: u64,
    number: size_t,
    out: Option<&mut MaybeUninit<Box<bddsmith_diagrams>>>,
) -> bddsmith_status {
    let sizes = sizes(least, greatest, evenly);
    hand_over(out, || batch(of_one_function(context)?, sizes, seed, first, number))
}

/// A table of how far from uniform the guide's samples of a size may be. Its last line is the verdict.
/// Where the distance may be over 1e-4, sampling fails with BDDSMITH_NOT_UNIFORM.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_diagnose(
    context: Option<&bddsmith_context>,
    size: size_t,
    table: *mut c_char,
    capacity: size_t,
    needed: Option<&mut MaybeUninit<size_t>>,
) -> bddsmith_status {
    // SAFETY: the caller passes `capacity` writable bytes.
    guard(|| unsafe { put_text(inner(context)?.diagnose(size)?, table, capacity, needed) })
}
