//! Families of sets. A set is the row in which just its members are 1.

use bddsmith::Edge;

use super::{FALSE, Image, Reference, TRUE};
use crate::harness::error::Result;
use crate::harness::protocol::op::Op;

impl Reference {
    /// The sets that hold `var`, each without it.
    pub(super) fn onset(&mut self, f: Edge, var: u32) -> Result<Edge> {
        let holding = self.replace(f, &[var], [Image::constant(true)])?;
        self.branch(var, holding, FALSE)
    }

    /// Each set with `var` toggled.
    pub(super) fn change(&mut self, f: Edge, var: u32) -> Result<Edge> {
        let negation = self.node(var, TRUE, FALSE);
        self.replace(f, &[var], [Image::Function(negation)])
    }

    /// Each set cut down to `vars`.
    pub(super) fn project(&mut self, f: Edge, vars: &[u32]) -> Result<Edge> {
        let others: Vec<_> = (0..self.vars).filter(|var| !vars.contains(var)).collect();
        let cut = self.quantify(f, &others, Self::or)?;
        self.without_members(cut, &others)
    }

    /// The sets that have none of `members`, which ascend.
    pub fn without_members(&mut self, f: Edge, members: &[u32]) -> Result<Edge> {
        let none = members.iter().rev().fold(TRUE, |below, &var| self.node(var, below, FALSE));
        self.and(f, none)
    }

    /// Every union of a set of `f` and a set of `g`. A union holds a member if either set does.
    pub(super) fn join(&mut self, f: Edge, g: Edge) -> Result<Edge> {
        match (f, g) {
            (FALSE, _) | (_, FALSE) => Ok(FALSE),
            (TRUE, TRUE) => Ok(TRUE),
            _ => self.remembered((Op::Join, 0, [f, g]), |this| {
                let var = this.top(f).min(this.top(g));
                let ([f0, f1], [g0, g1]) = (this.sides(f, var), this.sides(g, var));
                let (low, either) = (this.join(f0, g0)?, this.or(g0, g1)?);
                let (from_f, only_from_g) = (this.join(f1, either)?, this.join(f0, g1)?);
                let high = this.or(from_f, only_from_g)?;
                Ok(this.node(var, low, high))
            }),
        }
    }

    /// The sets q that, for every set b of `g`, share nothing with b and make with b a set of `f`. It looks at the
    /// members from `var` on, and skips none, since q must lack even one that `g` does not test.
    pub(super) fn divide(&mut self, f: Edge, g: Edge, var: u32) -> Result<Edge> {
        match (f, g) {
            (_, FALSE) => Ok(TRUE),
            _ if f == FALSE || var == self.vars => Ok(f),
            _ => self.remembered((Op::Divide, var, [f, g]), |this| {
                let ([f0, f1], [g0, g1]) = (this.sides(f, var), this.sides(g, var));
                let (for_lacking, for_holding) =
                    (this.divide(f0, g0, var + 1)?, this.divide(f1, g1, var + 1)?);
                let low = this.and(for_lacking, for_holding)?;
                let high = if g1 == FALSE { this.divide(f1, g0, var + 1)? } else { FALSE };
                Ok(this.node(var, low, high))
            }),
        }
    }
}
