//! A listing of any class.

use std::alloc::{Layout, handle_alloc_error};

use super::read_once;
use crate::diagram::Diagram;
use crate::rank;
use crate::support::error::Result;

/// The diagrams of one class and size, in rank order.
///
/// As an [`Iterator`] it gives copies. [`advance`](Self::advance) lends each diagram instead.
pub struct Listing(pub(super) Source);

// There is one at a time, and a box would cost each step of the larger.
#[allow(clippy::large_enum_variant)]
pub(super) enum Source {
    All(rank::Listing),
    ReadOnce(read_once::Listing),
}

impl Listing {
    /// The next diagram, or `None` after the last.
    #[inline]
    pub fn advance(&mut self) -> Option<&Diagram> {
        self.try_advance().unwrap_or_else(|_| handle_alloc_error(Layout::new::<Diagram>()))
    }

    /// The same where the system may refuse memory, which a read-once function needs. Nothing is skipped then.
    #[inline]
    pub(crate) fn try_advance(&mut self) -> Result<Option<&Diagram>> {
        match &mut self.0 {
            Source::All(listing) => Ok(listing.advance()),
            Source::ReadOnce(listing) => listing.advance(),
        }
    }

    /// Makes the next [`advance`](Self::advance) give the last diagram again.
    pub(crate) fn repeat(&mut self) {
        match &mut self.0 {
            Source::All(listing) => listing.repeat(),
            Source::ReadOnce(listing) => listing.next -= 1,
        }
    }

    /// The last diagram, or at first the next. All have its size and its ends.
    pub(crate) fn current(&self) -> &Diagram {
        match &self.0 {
            Source::All(listing) => listing.current(),
            Source::ReadOnce(listing) => &listing.diagram,
        }
    }
}

impl Iterator for Listing {
    type Item = Diagram;

    fn next(&mut self) -> Option<Diagram> {
        self.advance().cloned()
    }
}

impl std::iter::FusedIterator for Listing {}

impl std::fmt::Debug for Listing {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Listing").field("size", &self.current().size()).finish_non_exhaustive()
    }
}
