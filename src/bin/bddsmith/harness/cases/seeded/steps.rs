//! The steps of a case.

use super::dice::Dice;
use crate::harness::error::Result;
use crate::harness::protocol::op::Op;
use crate::harness::protocol::step::Step;
use crate::harness::reference::plain;
use crate::harness::reference::solver::Solver;

/// The next step of a case that has its operands. Where no value suits an argument, the solver will refuse it.
pub fn draw(solver: &mut Solver, ops: &[Op], dice: &mut Dice) -> Result<Step> {
    let Solver { case, functions, .. } = &*solver;
    let results = case.steps.iter().enumerate().filter(|(_, step)| step.op.gives_function());
    let values: Vec<_> =
        (0..case.operands.len()).chain(results.map(|(place, _)| case.operands.len() + place)).collect();
    // Counts are what many variables put at risk.
    let op = match dice.below(100) {
        ..15 if case.vars > 30 && ops.contains(&Op::Count) => Op::Count,
        // With three arguments, it has the most special cases.
        90.. if ops.contains(&Op::Ite) => Op::Ite,
        _ => dice.one_of(ops),
    };
    let mut step = Step::new(op, values.clone());
    dice.shuffle(&mut step.args);
    step.args.resize_with(3, || dice.one_of(&values));
    let place = dice.below(step.op.args().len().max(1));
    match dice.below(10) {
        // A result feeds the next step.
        0..3 => step.args[place] = values[values.len() - 1],
        3 => step.args[place] = step.args[0],
        4..7 if !case.steps.is_empty() => step = echo(&case.steps[dice.below(case.steps.len())], step, dice),
        // Packages have shortcuts for operands that lie one above the other.
        7 => {
            step.args = dice.some_of(&values[..case.operands.len()], 3);
            step.args.sort_by_key(|&arg| solver.reference.top(functions[arg]));
        }
        _ => {}
    }
    step.args.resize_with(step.args.len().max(2), || dice.one_of(&values));
    if step.op == Op::Equal && dice.percent(60) {
        let is_twin = |&&value: &&usize| value != step.args[0] && functions[value] == functions[step.args[0]];
        step.args[1] = values.iter().find(is_twin).copied().unwrap_or(step.args[1]);
    }
    // Most quotients are empty, but not that of a join by one of its factors.
    let join = case.steps.iter().rposition(|earlier| earlier.op == Op::Join);
    if let Some(join) = join.filter(|_| step.op == Op::Divide && dice.percent(60)) {
        step.args = vec![case.operands.len() + join, dice.one_of(&case.steps[join].args)];
    }
    if step == Step::new(step.op, step.args.clone()) && !step.op.keys().is_empty() {
        let all: Vec<_> = (0..case.vars).collect();
        let used = plain::support(&*solver.plain(solver.functions[step.args[0]])?);
        Variables { used: if used.is_empty() { all.clone() } else { used }, all }.fill(&mut step, dice);
    }
    with_suitable_args(step, &values, solver, dice)
}

/// A cache must tell a step from one that is nearly the same. This gives `step` some of the op, the arguments and the
/// keys of an earlier one.
fn echo(earlier: &Step, mut step: Step, dice: &mut Dice) -> Step {
    if dice.percent(40) && !matches!(earlier.op, Op::Reorder | Op::Reload | Op::Sift) {
        step.op = earlier.op;
    }
    let kept = earlier.args.len().saturating_sub(usize::from(step.op == earlier.op && dice.percent(50)));
    step.args.splice(..kept.min(step.args.len()), earlier.args[..kept].iter().copied());
    let has_same_keys = step.op.keys() == earlier.op.keys()
        && (step.op == earlier.op || step.op != Op::VectorCompose)
        && dice.percent(60);
    if has_same_keys { Step { op: step.op, args: step.args, ..earlier.clone() } } else { step }
}

/// With as many arguments as it needs. One that does not suit is drawn anew from those that do.
fn with_suitable_args(
    mut step: Step,
    values: &[usize],
    solver: &mut Solver,
    dice: &mut Dice,
) -> Result<Step> {
    step.args.resize_with(step.needs().count(), || dice.one_of(values));
    for (need, arg) in step.needs().zip(&mut step.args) {
        let mut others = values.to_vec();
        while !solver.meets(need, *arg)? && !others.is_empty() {
            *arg = others.swap_remove(dice.below(others.len()));
        }
    }
    Ok(step)
}

/// What the lists of a step are drawn from.
struct Variables {
    all: Vec<u32>,
    /// Those that its first function depends on, or else all.
    used: Vec<u32>,
}

impl Variables {
    fn fill(&self, step: &mut Step, dice: &mut Dice) {
        match step.op {
            Op::Restrict => {
                let vars = self.some(dice);
                (step.values, step.vars) =
                    (Some(vars.iter().map(|_| dice.percent(50)).collect()), Some(vars));
            }
            Op::VectorCompose => {
                let (vars, wanted) = (self.some(dice), dice.between(2, 6));
                step.vars = Some(dice.some_of(&vars, wanted));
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
            Op::FromCubes => step.cubes = Some(self.cubes(dice)),
            _ if step.op.keys() == ["var"] => {
                let from = self.likely(dice);
                step.var = Some(dice.one_of(from));
            }
            _ => step.vars = Some(self.some(dice)),
        }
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

    /// None to a few. They may be whole rows, have no literal, overlap or be equal.
    fn cubes(&self, dice: &mut Dice) -> Vec<String> {
        let are_rows = dice.percent(30);
        let cube = |dice: &mut Dice| {
            let mut signs = vec![if are_rows { '0' } else { '-' }; self.all.len()];
            for var in self.some(dice) {
                signs[var as usize] = dice.one_of(&['0', '1']);
            }
            signs.into_iter().collect()
        };
        (0..dice.below(7)).map(|_| cube(dice)).collect()
    }
}
