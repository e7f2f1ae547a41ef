//! Connectives, quantifiers, substitution and images.

use bddsmith::Edge;

use super::{FALSE, Image, Reference, TRUE};
use crate::harness::error::Result;

impl Reference {
    pub fn not(&mut self, f: Edge) -> Result<Edge> {
        self.ite(f, FALSE, TRUE)
    }

    pub fn and(&mut self, f: Edge, g: Edge) -> Result<Edge> {
        self.ite(f, g, FALSE)
    }

    pub fn or(&mut self, f: Edge, g: Edge) -> Result<Edge> {
        self.ite(f, TRUE, g)
    }

    pub fn xor(&mut self, f: Edge, g: Edge) -> Result<Edge> {
        self.not(g).and_then(|not_g| self.ite(f, not_g, g))
    }

    /// `both` is `or` for "exists", and `and` for "for all".
    pub(super) fn quantify(
        &mut self,
        f: Edge,
        vars: &[u32],
        both: fn(&mut Self, Edge, Edge) -> Result<Edge>,
    ) -> Result<Edge> {
        let mut is_bound = vec![false; self.vars as usize];
        vars.iter().for_each(|&var| is_bound[var as usize] = true);
        self.fold(&self.diagram(f)?, |this, _, var, [low, high]| match is_bound[var as usize] {
            true => both(this, low, high),
            false => this.branch(var, low, high),
        })
    }

    pub(super) fn and_exists(&mut self, f: Edge, g: Edge, vars: &[u32]) -> Result<Edge> {
        let both = self.and(f, g)?;
        self.quantify(both, vars, Self::or)
    }

    /// `f` with an image in the place of each of `vars`, all at once.
    pub fn replace(
        &mut self,
        f: Edge,
        vars: &[u32],
        images: impl IntoIterator<Item = Image>,
    ) -> Result<Edge> {
        let mut all: Vec<_> = (0..self.vars).map(Image::Variable).collect();
        vars.iter().zip(images).for_each(|(&var, image)| all[var as usize] = image);
        self.substitute(&self.diagram(f)?, |var| all[var as usize])
    }

    pub(super) fn cofactors(&mut self, f: Edge, var: u32) -> Result<[Edge; 2]> {
        let [low, high] = [false, true].map(|value| self.replace(f, &[var], [Image::constant(value)]));
        Ok([low?, high?])
    }

    pub(super) fn compose(&mut self, f: Edge, var: u32, g: Edge) -> Result<Edge> {
        let [low, high] = self.cofactors(f, var)?;
        self.ite(g, high, low)
    }

    /// The variables of the state now, and those of the next.
    pub fn state_vars(&self) -> [Vec<u32>; 2] {
        [0, 1].map(|first| (first..self.vars).step_by(2).collect())
    }

    pub(super) fn successors(&mut self, states: Edge, relation: Edge) -> Result<Edge> {
        let [now, next] = self.state_vars();
        let reached = self.and_exists(states, relation, &now)?;
        self.replace(reached, &next, now.into_iter().map(Image::Variable))
    }

    pub(super) fn predecessors(&mut self, states: Edge, relation: Edge) -> Result<Edge> {
        let [now, next] = self.state_vars();
        let targets = self.replace(states, &now, next.iter().copied().map(Image::Variable))?;
        self.and_exists(targets, relation, &next)
    }

    /// The OR of cubes, each with one of `0`, `1` and `-` for each variable.
    pub fn any_of(&mut self, cubes: &[String]) -> Result<Edge> {
        cubes.iter().try_fold(FALSE, |earlier, cube| {
            let literal = |below, (var, sign): (usize, u8)| match sign {
                b'0' => self.node(var as u32, below, FALSE),
                b'1' => self.node(var as u32, FALSE, below),
                _ => below,
            };
            let cube = cube.bytes().enumerate().rev().fold(TRUE, literal);
            self.or(cube, earlier)
        })
    }
}
