//! The two ends of a diagram: its roots and its terminals. The levels between do not depend on them.

use std::fmt;
use std::ops::RangeInclusive;

use super::Kind;
use crate::support::error::{Result, plural, refuse};

const MOST_ROOTS: usize = 65_535;

/// A kind, with the numbers of roots and of terminals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ends {
    pub kind: Kind,
    pub roots: usize,
    pub terminals: usize,
}

impl Ends {
    /// One root, and the usual terminals.
    pub const fn of(kind: Kind) -> Self {
        Self { kind, roots: 1, terminals: kind.terminals() }
    }

    /// Whether a diagram is one Boolean function.
    pub fn is_one_function(self) -> bool {
        self.roots == 1 && self.kind != Kind::Add
    }

    /// Refuses anything else, for a task such as "a truth table".
    pub fn check_one_function(self, task: &str) -> Result<()> {
        if !self.is_one_function() {
            refuse!(
                InvalidArgument,
                "{task} is for one Boolean function, but this is {}",
                self.with_article()
            );
        }
        Ok(())
    }

    /// How many of the terminals a diagram can reach.
    pub fn last_widths(self) -> RangeInclusive<usize> {
        (if self.kind == Kind::Add { self.terminals } else { 1 })..=self.terminals
    }

    /// How many roots can be negated.
    pub fn signs(self) -> usize {
        if self.kind == Kind::Bcdd { self.roots } else { 0 }
    }

    pub fn with_article(self) -> String {
        format!("{} {self}", if self.kind == Kind::Add { "an" } else { "a" })
    }
}

impl fmt::Display for Ends {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { kind, roots, terminals } = *self;
        match (roots, kind) {
            (1, Kind::Add) => write!(f, "add with {}", plural(terminals, "terminal")),
            (_, Kind::Add) => write!(f, "add with {roots} roots and {}", plural(terminals, "terminal")),
            (1, _) => write!(f, "{kind}"),
            _ => write!(f, "{kind} with {roots} roots"),
        }
    }
}

pub fn check_roots(roots: usize) -> Result<()> {
    match roots {
        0 => refuse!(InvalidArgument, "a diagram has at least one root"),
        1..=MOST_ROOTS => Ok(()),
        _ => refuse!(Limit, "{roots} roots are past the limit of {MOST_ROOTS}"),
    }
}
