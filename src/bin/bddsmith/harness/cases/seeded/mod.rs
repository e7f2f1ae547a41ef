//! The seeded stream of cases. They start small and grow, and small ones go on coming.

mod dice;
mod operands;
mod steps;

use bddsmith::{Edge, Kind};

use crate::harness::error::{Result, refuse};
use crate::harness::protocol::abilities::{Abilities, LEAST_SIZE};
use crate::harness::protocol::op::{Op, listed};
use crate::harness::reference::expected::Solved;
use crate::harness::reference::solver::{Budget, Solver};
use crate::harness::reference::{FALSE, Reference};
pub use dice::Dice;
pub use operands::Mix;
use operands::{Operands, Samplers};

/// A step that would cost more is left out of its case.
const BUDGET: Budget = Budget { steps: 150_000, size: 10_000, cubes: 500 };

const MOST_STEPS: usize = 16;

/// Sifting moves each variable past all variables and nodes. With more such work, it was a third of a run against CUDD.
const MOST_SIFTING: usize = 10_000;

/// So many cases in a row without a step mean that the ops need more than the limits allow.
const MOST_ATTEMPTS: usize = 1000;

/// A case depends on nothing but the seed, the mix, its index, the abilities and the version.
pub struct Seeded {
    pub seed: u64,
    mix: Mix,
    samplers: Samplers,
}

impl Seeded {
    pub fn new(seed: u64, mix: Mix) -> Self {
        Self { seed, mix, samplers: Samplers::new(seed) }
    }

    /// The case of that index, from 0.
    pub fn case(&mut self, index: u64, abilities: &Abilities) -> Result<Solved> {
        let dice = Dice::new(self.seed, index);
        let mut maker = Maker {
            index: index.min(1 << 20) as usize,
            abilities,
            mix: self.mix,
            samplers: &mut self.samplers,
            dice,
        };
        for _ in 0..MOST_ATTEMPTS {
            match maker.attempt() {
                Ok(solved) if !solved.case.steps.is_empty() => return Ok(solved),
                Err(error) if !error.is_past_budget => return Err(error),
                _ => {}
            }
        }
        refuse!("no case of {} fits the limits on variables and size", listed(abilities.ops.keys().copied()))
    }
}

/// Makes one case.
struct Maker<'a> {
    index: usize,
    abilities: &'a Abilities,
    mix: Mix,
    samplers: &'a mut Samplers,
    dice: Dice,
}

impl Maker<'_> {
    /// The variables of a case, and the size of its operands. Many packages have a limit near a power of 2.
    fn scale(&mut self) -> (usize, usize) {
        let (index, dice) = (self.index, &mut self.dice);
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
        let Abilities { kind, limit, ops } = self.abilities;
        let max_vars = ops.values().map(|of_op| of_op.vars).max().unwrap_or(1).clamp(1, limit.vars);
        let most = if *kind == Kind::Qdd { max_vars.min(limit.size - 2) } else { max_vars };
        let size = size.min(limit.size).max(LEAST_SIZE);
        match vars <= most {
            true => (vars, size),
            false => (if dice.percent(50) { most } else { dice.between(1, most) }, size.min(small)),
        }
    }

    fn attempt(&mut self) -> Result<Solved> {
        let ((vars, size), abilities) = (self.scale(), self.abilities);
        let vars = vars as u32;
        let is_sensible =
            |&op: &Op| abilities.allow(op, vars, 0) && (vars.is_multiple_of(2) || !op.pairs_variables());
        let ops: Vec<_> = abilities.ops.keys().copied().filter(is_sensible).collect();
        let (mut reference, max_size) = (Reference::new(vars, BUDGET.steps), abilities.limit.size);
        let operands = self.operands(&mut reference, &ops, size)?;
        let mut solver = Solver::new(reference, abilities.kind, BUDGET);
        for operand in operands {
            solver.add_operand(operand, max_size).or_else(|_| solver.add_operand(FALSE, max_size))?;
        }
        let most_steps = if ops.is_empty() { 0 } else { (1 + self.index / 2).min(MOST_STEPS) };
        for _ in 0..self.dice.between(most_steps.div_ceil(3), most_steps) {
            let step = steps::draw(&mut solver, &ops, &mut self.dice)?;
            let sifting = vars as usize * (vars as usize + solver.sizes.iter().sum::<usize>());
            // A step is left out if it is past a limit or the budget, or if no value suits it.
            if abilities.allow_step(&step, vars, &solver.sizes)
                && (step.op != Op::Sift || sifting <= MOST_SIFTING)
            {
                _ = solver.add_step(step);
            }
        }
        solver.finish()
    }

    /// Some are of the sort that one of the ops needs.
    fn operands(&mut self, reference: &mut Reference, ops: &[Op], size: usize) -> Result<Vec<Edge>> {
        let number = self.dice.between(1, 4);
        let mut maker = Operands { samplers: self.samplers, reference, dice: &mut self.dice, size };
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
