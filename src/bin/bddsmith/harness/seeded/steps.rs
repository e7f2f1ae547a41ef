//! The steps of a case.

use super::dice::Dice;
use crate::harness::case::{Op, Step};
use crate::harness::error::Result;
use crate::harness::expected::Solver;
use crate::harness::reference::support;

/// The next step of a case that has its operands.
pub fn draw(Solver { case, functions, reference, .. }: &Solver, ops: &[Op], dice: &mut Dice) -> Result<Step> {
    let results = case.steps.iter().enumerate().filter(|(_, step)| step.op.gives_function());
    let values: Vec<_> =
        (0..case.operands.len()).chain(results.map(|(place, _)| case.operands.len() + place)).collect();
    // Counts are what many variables put at risk.
    let is_count = case.vars > 30 && ops.contains(&Op::Count) && dice.percent(15);
    let mut op = if is_count { Op::Count } else { dice.one_of(ops) };
    let mut args = values.clone();
    dice.shuffle(&mut args);
    args.truncate(op.arity());
    args.resize_with(op.arity(), || dice.one_of(&values));
    let place = dice.below(args.len());
    match dice.below(10) {
        // A result feeds the next step.
        0..3 => args[place] = values[values.len() - 1],
        3 => args[place] = args[0],
        // A cache must tell a step from one that is nearly the same.
        4..7 if !case.steps.is_empty() => {
            let earlier = &case.steps[dice.below(case.steps.len())];
            if dice.percent(40) && !matches!(earlier.op, Op::Reorder | Op::Reload) {
                op = earlier.op;
                args.resize(op.arity(), args[0]);
            }
            let kept = earlier.args.len() - usize::from(op == earlier.op && dice.percent(50));
            args.iter_mut().zip(&earlier.args[..kept]).for_each(|(arg, &earlier)| *arg = earlier);
            if op.keys() == earlier.op.keys() && dice.percent(60) {
                return Ok(Step { op, args, ..earlier.clone() });
            }
        }
        _ => {}
    }
    if op == Op::Equal && dice.percent(60) {
        let is_twin = |&&value: &&usize| value != args[0] && functions[value] == functions[args[0]];
        args[1] = values.iter().find(is_twin).copied().unwrap_or(args[1]);
    }
    if op.keys().is_empty() {
        return Ok(Step::new(op, args));
    }
    let (all, used): (Vec<_>, _) =
        ((0..case.vars).collect(), support(&reference.diagram(functions[args[0]])?));
    Ok(Variables { used: if used.is_empty() { all.clone() } else { used }, all }
        .fill(Step::new(op, args), dice))
}

/// What the lists of a step are drawn from.
struct Variables {
    all: Vec<u32>,
    /// Those that its first function depends on, or else all.
    used: Vec<u32>,
}

impl Variables {
    fn fill(&self, mut step: Step, dice: &mut Dice) -> Step {
        match step.op {
            Op::Exists | Op::Forall | Op::AndExists => step.vars = Some(self.some(dice)),
            Op::Restrict => {
                let vars = self.some(dice);
                (step.values, step.vars) =
                    (Some(vars.iter().map(|_| dice.percent(50)).collect()), Some(vars));
            }
            Op::Compose => {
                let from = self.likely(dice);
                step.var = Some(dice.one_of(from));
            }
            Op::Rename => {
                let (vars, to) = self.permutation(dice);
                (step.vars, step.to) = (Some(vars), Some(to));
            }
            Op::Reorder => {
                let ((vars, to), mut order) = (self.near(dice).permutation(dice), self.all.clone());
                vars.into_iter().zip(to).for_each(|(level, var)| order[level as usize] = var);
                step.order = Some(order);
            }
            _ => {}
        }
        step
    }

    /// Those of some neighbouring levels. A package reorders by swaps, which take long over many levels.
    fn near(&self, dice: &mut Dice) -> Self {
        let middle = dice.one_of(&self.used);
        let near = |vars: &[u32]| vars.iter().copied().filter(|var| var.abs_diff(middle) < 24).collect();
        Self { all: near(&self.all), used: near(&self.used) }
    }

    fn likely(&self, dice: &mut Dice) -> &[u32] {
        if dice.percent(70) { &self.used } else { &self.all }
    }

    /// Mostly a few that matter, but also none, all, and ones that the function lacks.
    fn some(&self, dice: &mut Dice) -> Vec<u32> {
        let from = self.likely(dice);
        let wanted = match dice.below(20) {
            0 => 0,
            1..12 => dice.between(1, 3),
            _ => dice.between(1, from.len()),
        };
        dice.some_of(from, wanted)
    }

    /// Some variables, and the same in another order. Not every package can rename two variables to one.
    fn permutation(&self, dice: &mut Dice) -> (Vec<u32>, Vec<u32>) {
        let (used, any) = (dice.between(1, 6), dice.below(3));
        let mut vars = [dice.some_of(&self.used, used), dice.some_of(&self.all, any)].concat();
        vars.sort_unstable();
        vars.dedup();
        if self.all.len() <= 12 && dice.percent(30) {
            vars.clone_from(&self.all);
        }
        let mut to = vars.clone();
        dice.shuffle(&mut to);
        if to == vars {
            to.reverse();
        }
        (vars, to)
    }
}
