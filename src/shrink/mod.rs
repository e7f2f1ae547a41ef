//! From a diagram on which something fails to a small one on which it still fails.
//!
//! A candidate is the result of a move that lies in the class and is simpler: it has fewer nodes, or as many and an
//! array that comes earlier. So shrinking ends. It needs no counts and no tables.

mod moves;

use std::hash::{BuildHasher, Hash};

pub use moves::Moves;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::diagram::Diagram;
use crate::support::error::Result;
use crate::support::memory::Grow;
use crate::support::work::Work;

/// After a gain of one node in so many, the coarse moves are tried again.
const GREAT_GAIN: usize = 8;

/// Past this size, a candidate must have fewer nodes. The others are too many, and nobody reads such an array.
const LARGEST_TO_TIDY: usize = 24;

/// Whether a diagram may be a candidate.
pub type Admits<'a> = &'a dyn Fn(&Diagram) -> Result<bool>;

fn is_simpler(candidate: &Diagram, than: &Diagram) -> bool {
    let key = |diagram: &Diagram| {
        let nodes: Vec<_> = diagram.nodes().iter().map(|node| (node.var, node.low, node.high)).collect();
        (diagram.roots().to_vec(), nodes)
    };
    candidate.size() < than.size()
        || candidate.size() == than.size() && than.size() <= LARGEST_TO_TIDY && key(candidate) < key(than)
}

/// The first candidate from move `number` on, which is left at that candidate's move.
pub fn candidate(
    from: &Diagram,
    moves: &Moves,
    number: &mut usize,
    admits: Admits,
    work: &Work,
) -> Result<Option<Diagram>> {
    while let Some(result) = work.around(|| moves.result(*number))? {
        if is_simpler(&result, from) && admits(&result)? {
            return Ok(Some(result));
        }
        work.advance(0)?;
        *number += 1;
    }
    Ok(None)
}

/// Offers candidates until none of those of the best diagram fails.
pub struct Shrinker {
    best: Diagram,
    moves: Moves,
    number: usize,
    /// Whether the best has changed since the first move was last tried.
    has_gained: bool,
    /// The hashes of the candidates that were offered. Many moves have the same result.
    offered: FxHashSet<u64>,
}

impl Shrinker {
    pub fn new(failing: Diagram) -> Result<Self> {
        Ok(Self {
            moves: Moves::new(&failing)?,
            best: failing,
            number: 0,
            has_gained: false,
            offered: FxHashSet::default(),
        })
    }

    pub fn best(&self) -> &Diagram {
        &self.best
    }

    pub fn into_best(self) -> Diagram {
        self.best
    }

    /// Unless it is then accepted, the candidate counts as one that does not fail.
    pub fn next(&mut self, admits: Admits, work: &Work) -> Result<Option<Diagram>> {
        loop {
            match candidate(&self.best, &self.moves, &mut self.number, admits, work)? {
                Some(found) if is_new(&mut self.offered, &found)? => return Ok(Some(found)),
                Some(_) => self.number += 1,
                None if std::mem::take(&mut self.has_gained) => self.number = 0,
                None => return Ok(None),
            }
        }
    }

    /// The last candidate fails too. After a small gain, the moves go on from the same number.
    pub fn accept(&mut self, failing: Diagram) -> Result<()> {
        let is_great = (self.best.size() - failing.size()) * GREAT_GAIN >= self.best.size();
        (self.number, self.has_gained) = if is_great { (0, false) } else { (self.number, true) };
        (self.moves, self.best) = (Moves::new(&failing)?, failing);
        Ok(())
    }
}

fn is_new(seen: &mut FxHashSet<u64>, item: &impl Hash) -> Result<bool> {
    seen.grow(1).map(|()| seen.insert(FxBuildHasher.hash_one(item)))
}
