//! Shrinking within a context's class.

use super::Context;
use crate::diagram::Diagram;
use crate::shrink::{Moves, Shrinker, candidate};
use crate::support::error::{ErrorKind, Result, refuse};

impl Context {
    /// A small diagram of the class on which `fails` is true, starting from one on which it is. No simple change of the
    /// result gives a smaller one that fails, though one may exist.
    ///
    /// `fails` gets only diagrams of the class, with the names and values of `diagram`, and it may use this context. The
    /// progress callback can stop the search.
    ///
    /// ```
    /// use bddsmith::{Class, Context};
    ///
    /// let context = Context::new(Class::new(9))?;
    /// let is_wide = |diagram: &bddsmith::Diagram| diagram.profile().iter().any(|&nodes| nodes > 1);
    /// assert_eq!(context.shrink(&context.sample(132, 7, 0)?, is_wide)?.size(), 5);
    /// # Ok::<(), bddsmith::Error>(())
    /// ```
    pub fn shrink(&self, diagram: &Diagram, mut fails: impl FnMut(&Diagram) -> bool) -> Result<Diagram> {
        self.admit(diagram)?;
        if !fails(diagram) {
            refuse!(InvalidArgument, "the diagram to shrink does not fail");
        }
        let (work, mut shrinker) = (self.options.work(), Shrinker::new(diagram.convert(diagram.kind())?)?);
        // The finished fraction is that of the way to one node, on a logarithmic scale.
        let way = |diagram: &Diagram| (1000.0 * (diagram.size() as f64).ln()) as u64;
        work.begin(way(diagram));
        while let Some(candidate) = shrinker.next(&|found| self.has(found), &work)? {
            let gain = fails(&candidate).then(|| way(shrinker.best()) - way(&candidate));
            work.advance(gain.unwrap_or(0))?;
            if gain.is_some() {
                shrinker.accept(candidate)?;
            }
        }
        Ok(shrinker.into_best())
    }

    /// The first candidate of [`shrink`](Self::shrink) from move `number` on, which is then the next move's.
    pub(crate) fn simpler(&self, diagram: &Diagram, number: &mut usize) -> Result<Option<Diagram>> {
        self.admit(diagram)?;
        let found = candidate(
            diagram,
            &Moves::new(diagram)?,
            number,
            &|found| self.has(found),
            &self.options.work(),
        )?;
        *number = number.saturating_add(1);
        Ok(found)
    }

    pub(crate) fn has(&self, diagram: &Diagram) -> Result<bool> {
        match self.admit(diagram) {
            Err(error) if error.kind() == ErrorKind::NotInClass => Ok(false),
            admitted => admitted.map(|()| true),
        }
    }
}
