//! The iterator handle.

use std::mem::MaybeUninit;

use libc::{c_char, size_t};

use super::context::{bddsmith_context, inner};
use super::diagram::{bddsmith_node, one_function, put_diagram};
use super::pointers::{given, room, text};
use super::status::{Failure, bddsmith_status, guard};
use crate::{Listing, parse_rank};

/// The diagrams of one size in rank order. One thread uses it at a time.
pub struct bddsmith_listing(pub(super) Listing);

pub(super) fn ended() -> Failure {
    Failure(bddsmith_status::BDDSMITH_END, "the listing has no more diagrams".into())
}

/// Starts a listing at a decimal rank, "0" for all. The rank may be at most the count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_listing_new(
    context: Option<&bddsmith_context>,
    size: size_t,
    rank: *const c_char,
    out: Option<&mut MaybeUninit<Box<bddsmith_listing>>>,
) -> bddsmith_status {
    guard(|| {
        // SAFETY: the caller passes a C string.
        let (context, rank, out) = (inner(context)?, unsafe { text(rank, "rank") }?, given(out, "out")?);
        out.write(Box::new(bddsmith_listing(context.list_from(size, &parse_rank(&rank)?)?)));
        Ok(())
    })
}

/// The next diagram, or BDDSMITH_END after the last. A failure skips nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bddsmith_listing_next(
    listing: Option<&mut bddsmith_listing>,
    nodes: *mut bddsmith_node,
    capacity: size_t,
    root: Option<&mut MaybeUninit<u32>>,
) -> bddsmith_status {
    guard(|| {
        let (bddsmith_listing(listing), root) = (given(listing, "listing")?, given(root, "root")?);
        one_function(listing.current().ends())?;
        // SAFETY: the caller passes `capacity` writable nodes.
        let nodes = unsafe { room(nodes, capacity, listing.current().size(), "nodes") }?;
        put_diagram(listing.try_advance()?.ok_or_else(ended)?, nodes, root);
        Ok(())
    })
}

/// Frees a listing.
#[unsafe(no_mangle)]
pub extern "C" fn bddsmith_listing_free(listing: Option<Box<bddsmith_listing>>) {
    drop(listing);
}
