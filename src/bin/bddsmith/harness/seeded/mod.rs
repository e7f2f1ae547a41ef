//! The seeded stream of cases. They start small and grow, and small ones go on coming.

use crate::harness::op::{Op, listed};
mod dice;
mod operands;
mod steps;

use crate::harness::error::{Result, refuse};
use crate::harness::expected::Solved;
use crate::harness::reference::{FALSE, Reference};
use crate::harness::solver::{Budget, Solver};
use bddsmith::{Edge, Kind};
use dice::Dice;
pub use operands::Mix;
use operands::{Operands, Samplers};

/// A step that would cost more is left out of its case.
const BUDGET: Budget = Budget { steps: 150_000, size: 10_000, cubes: 500 };

/// Sifting takes the square of the variables, so on more it would be most of a run.
const MOST_SIFTED: u32 = 70;

/// So many cases in a row without a step mean that the ops need more than the limits allow.
const MOST_ATTEMPTS: usize = 1000;

/// What a driver takes.
#[derive(Clone, Debug)]
pub struct Abilities {
    /// The kind of its diagrams.
    pub kind: Kind,
    /// There is at least one. They are in the order of [`Op::all`].
    pub ops: Vec<Op>,
    /// It is at least 1.
    pub max_vars: usize,
    /// Of an operand.
    pub max_size: usize,
}

impl Abilities {
    pub fn take(&self, solved: &Solved) -> bool {
        solved.case.suits(self.kind)
            && solved.case.vars as usize <= self.max_vars
            && solved.largest_operand() <= self.max_size
            && solved.case.steps.iter().all(|step| self.ops.contains(&step.op))
    }
}

/// A case depends on nothing but these, its index and the version.
pub struct Cases {
    seed: u64,
    abilities: Abilities,
    mix: Mix,
    samplers: Samplers,
}

impl Cases {
    /// For a kind whose constant false fits in `max_size` on one variable.
    pub fn new(seed: u64, abilities: Abilities, mix: Mix) -> Self {
        Self { seed, abilities, mix, samplers: Samplers::new(seed) }
    }

    /// The case of that index, from 0.
    pub fn case(&mut self, index: u64) -> Result<Solved> {
        let dice = &mut Dice::new(self.seed, index);
        for _ in 0..MOST_ATTEMPTS {
            let (vars, size) = self.scale(index.min(1 << 20) as usize, dice);
            match self.attempt(vars, size, (1 + index / 2).min(16) as usize, dice) {
                Ok(solved) if !solved.case.steps.is_empty() => return Ok(solved),
                Err(error) if !error.is_past_budget => return Err(error),
                _ => {}
            }
        }
        refuse!(
            "no case of {} fits the limits on variables and size",
            listed(self.abilities.ops.iter().copied())
        )
    }

    /// The variables of a case, and the size of its operands. Many packages have a limit near a power of 2.
    fn scale(&self, index: usize, dice: &mut Dice) -> (usize, usize) {
        let (few, small) = (dice.between(1, (2 + index / 4).min(24)), (4 + index / 2).min(100));
        let (vars, size) = match dice.below(100) {
            0..8 if index >= 30 => (dice.between(30, 70), small),
            8..11 if index >= 60 => (dice.between(125, 300), small.min(30)),
            11..14 if index >= 100 => (dice.one_of(&[1023, 1024, 1025, 1080, 1100, 1100]), 8),
            14..19 if index >= 80 => {
                let size = dice.one_of(&[300, 300, 700, 700, 2000, 4000][..(index / 40).min(6)]);
                (Operands::vars_for(size).unwrap_or(few) + dice.below(4), size)
            }
            _ => (few, small),
        };
        let Abilities { kind, max_vars, max_size, .. } = self.abilities;
        let most = if kind == Kind::Qdd { max_vars.min(max_size - 2) } else { max_vars };
        let size = size.min(max_size).max(3);
        match vars <= most {
            true => (vars, size),
            false => (if dice.percent(50) { most } else { dice.between(1, most) }, size.min(small)),
        }
    }

    fn attempt(&mut self, vars: usize, size: usize, most_steps: usize, dice: &mut Dice) -> Result<Solved> {
        let Abilities { kind, max_size, .. } = self.abilities;
        let is_sensible = |op: &Op| match op {
            Op::Sift => vars as u32 <= MOST_SIFTED,
            _ => vars.is_multiple_of(2) || !op.pairs_variables(),
        };
        let ops: Vec<_> = self.abilities.ops.iter().copied().filter(is_sensible).collect();
        let mut reference = Reference::new(vars as u32, BUDGET.steps);
        let operands = self.operands(&mut reference, &ops, size, dice)?;
        let mut solver = Solver::new(reference, kind, BUDGET);
        for operand in operands {
            solver.add_operand(operand, max_size).or_else(|_| solver.add_operand(FALSE, max_size))?;
        }
        let steps = if ops.is_empty() { 0 } else { dice.between(most_steps.div_ceil(3), most_steps) };
        for _ in 0..steps {
            let step = steps::draw(&mut solver, &ops, dice)?;
            // A step is left out if it is past the budget, or if no value suits it.
            _ = solver.add_step(step);
        }
        solver.finish()
    }

    /// Some are of the sort that one of the ops needs.
    fn operands(
        &mut self,
        reference: &mut Reference,
        ops: &[Op],
        size: usize,
        dice: &mut Dice,
    ) -> Result<Vec<Edge>> {
        let number = dice.between(1, 4);
        let mut maker = Operands { samplers: &mut self.samplers, reference, dice, size };
        let are_families = ops.iter().any(|op| op.is_about_families()) && maker.dice.percent(25);
        let mut made = if are_families { maker.families(number)? } else { maker.make(self.mix, number)? };
        if ops.iter().any(|op| op.pairs_variables()) && maker.dice.percent(60) {
            made.push(maker.states()?);
        }
        if self.abilities.kind == Kind::Add {
            let conditions = made.clone();
            made.truncate(maker.dice.below(3));
            for _ in 0..number {
                made.push(maker.numbers(&conditions)?);
            }
        }
        Ok(made)
    }
}
