//! The cases that are a little smaller than a given one.

use super::case::{Case, Op, Step, list};
use super::expected::{Budget, Solver};
use super::reference::{FALSE, Image, Reference, TRUE, support};
use bddsmith::{Diagram, Edge, Kind};

/// Gives the smaller case of a number: `None` past the last, and `Some(None)` where that one does not exist.
pub type Pass = fn(&Case, usize) -> Option<Option<Case>>;

/// Those that can take away most come first.
pub(crate) const PASSES: [Pass; 7] = [
    without_step,
    with_other_arg,
    without_idle_vars,
    without_vars,
    without_key,
    without_node,
    with_plainer_operand,
];

/// Each change that is kept makes this less, so shrinking ends.
pub fn measure(case: &Case) -> [usize; 5] {
    let moved = |step: &Step| (0..).zip(list(&step.order)).filter(|&(level, &var)| level != var).count();
    let keys = case.steps.iter().map(|step| list(&step.vars).len() + moved(step)).sum();
    let nodes = || case.operands.iter().flat_map(Diagram::nodes);
    let true_if_low = nodes().filter(|node| node.low == TRUE).count()
        + case.operands.iter().filter(|operand| operand.root() == TRUE).count();
    [case.steps.len(), case.vars as usize, nodes().count(), keys, true_if_low]
}

fn reference(vars: u32) -> Reference {
    Reference::new(vars, Budget::LARGE.steps / 50)
}

/// With each value's new number, where all that a step uses have one.
fn renumbered(mut case: Case, number: impl Fn(usize) -> usize) -> Case {
    case.steps.iter_mut().flat_map(|step| &mut step.args).for_each(|arg| *arg = number(*arg));
    case
}

/// Without the operands that no step uses.
pub fn tidy(mut case: Case) -> Case {
    for place in (0..case.operands.len()).rev() {
        if !case.steps.iter().any(|step| step.args.contains(&place)) {
            case.operands.remove(place);
            case = renumbered(case, |arg| arg - usize::from(arg > place));
        }
    }
    case
}

/// The step's result becomes an operand.
fn without_step(case: &Case, number: usize) -> Option<Option<Case>> {
    let place = case.steps.len().checked_sub(number + 1)?;
    let smaller = || {
        let mut solver = Solver::of(case, place + 1, Kind::Bdd, Budget::LARGE).ok()?;
        let (mut smaller, operands) = (case.clone(), case.operands.len());
        smaller.operands.push(solver.reference.diagram(solver.functions.pop()?).ok()?);
        smaller.steps.remove(place);
        let number = |arg: usize| match arg.checked_sub(operands) {
            Some(step) if step == place => operands,
            Some(step) if step < place => arg + 1,
            _ => arg,
        };
        Some(tidy(renumbered(smaller, number))).filter(|smaller| !smaller.steps.is_empty())
    };
    Some(smaller())
}

/// One operand in the place of another.
fn with_other_arg(case: &Case, number: usize) -> Option<Option<Case>> {
    let operands = case.operands.len();
    let (from, to) = (number < operands * operands).then(|| (number / operands, number % operands))?;
    Some((from != to).then(|| tidy(renumbered(case.clone(), |arg| if arg == from { to } else { arg }))))
}

fn without_idle_vars(case: &Case, number: usize) -> Option<Option<Case>> {
    let mut is_kept = vec![false; case.vars as usize];
    let named = case.steps.iter().flat_map(|step| step.var);
    case.operands.iter().flat_map(support).chain(named).for_each(|var| is_kept[var as usize] = true);
    (number == 0).then(|| keeping(case, &is_kept, false))
}

/// Halves, then quarters and so on, each set to 0 and to 1. Of very many variables it tries only the first
/// and the last runs of each length.
fn without_vars(case: &Case, number: usize) -> Option<Option<Case>> {
    let vars = case.vars as usize;
    let lengths =
        std::iter::successors(Some(vars.div_ceil(2)), |&length| (length > 1).then(|| length.div_ceil(2)));
    let runs = |length: usize| {
        let is_near_end = move |&start: &usize| start.min(vars - start) < 12 * length;
        (0..vars).step_by(length.max(1)).filter(is_near_end).map(move |start| start..start + length)
    };
    let run = lengths.flat_map(runs).nth(number / 2)?;
    Some(keeping(case, &(0..vars).map(|var| !run.contains(&var)).collect::<Vec<_>>(), number % 2 == 1))
}

/// The other variables get `value` in the operands, and leave the steps.
fn keeping(case: &Case, is_kept: &[bool], value: bool) -> Option<Case> {
    let mut kept = 0..;
    let numbers: Vec<_> = is_kept.iter().map(|&is_kept| is_kept.then(|| kept.next()).flatten()).collect();
    let (vars, number) = (kept.start.max(1), |var: &u32| numbers[*var as usize]);
    let (mut smaller, mut reference) = (Case { vars, ..case.clone() }, reference(vars));
    for operand in &mut smaller.operands {
        let function =
            reference.substitute(operand, |var| number(&var).map_or(Image::constant(value), Image::Variable));
        *operand = reference.diagram(function.ok()?).ok()?;
    }
    for step in &mut smaller.steps {
        while let Some(place) = list(&step.vars).iter().position(|var| number(var).is_none()) {
            remove_var(step, place);
        }
        for key in [&mut step.vars, &mut step.to, &mut step.order].into_iter().flatten() {
            *key = key.iter().filter_map(number).collect();
        }
        step.var = step.var.map(|var| number(&var).unwrap_or(0));
        let is_whole = step.to.as_ref().is_none_or(|to| to.len() == list(&step.vars).len())
            && step.order.as_ref().is_none_or(|order| order.len() == vars as usize);
        is_whole.then_some(())?;
    }
    Some(smaller)
}

/// What was renamed to the variable takes over its new name, so a permutation stays one.
fn remove_var(step: &mut Step, place: usize) {
    let Some(var) = step.vars.as_mut().map(|vars| vars.remove(place)) else { return };
    step.values.as_mut().map(|values| values.remove(place));
    if let Some(to) = &mut step.to {
        let name = to.remove(place);
        to.iter_mut().filter(|to| **to == var).for_each(|to| *to = name);
    }
}

/// One variable less in a step's list, or one more at its own level.
fn without_key(case: &Case, number: usize) -> Option<Option<Case>> {
    let places = |(at, step): (usize, &Step)| {
        let moved = (0..)
            .zip(list(&step.order))
            .filter(|&(level, &var)| level != var as usize)
            .map(|(level, _)| level);
        (0..list(&step.vars).len()).chain(moved).map(move |place| (at, place)).collect::<Vec<_>>()
    };
    let ((at, place), mut smaller) =
        (case.steps.iter().enumerate().flat_map(places).nth(number)?, case.clone());
    match &mut smaller.steps[at] {
        Step { op: Op::Reorder, order: Some(order), .. } => {
            let home = order[place] as usize;
            order.swap(place, home);
        }
        step => remove_var(step, place),
    }
    Some(Some(smaller))
}

/// A node becomes false, true or one of its children. It starts at the roots.
fn without_node(case: &Case, number: usize) -> Option<Option<Case>> {
    changing_node(case, number / 4, |_, _, [low, high]| Some([FALSE, TRUE, low, high][number % 4]))
}

/// A node gets its children the other way round, which can make a literal positive.
fn with_plainer_operand(case: &Case, number: usize) -> Option<Option<Case>> {
    changing_node(case, number, |reference, var, [low, high]| reference.branch(var, high, low).ok())
}

fn changing_node(
    case: &Case,
    number: usize,
    change: impl Fn(&mut Reference, u32, [Edge; 2]) -> Option<Edge>,
) -> Option<Option<Case>> {
    let nodes = |(at, operand): (usize, &Diagram)| (2..operand.size()).rev().map(move |place| (at, place));
    let (at, changed) = case.operands.iter().enumerate().flat_map(nodes).nth(number)?;
    let (mut smaller, mut reference) = (case.clone(), reference(case.vars));
    let function = reference.fold(&case.operands[at], |reference, place, var, [low, high]| {
        let other = (place == changed).then(|| change(reference, var, [low, high])).flatten();
        other.map_or_else(|| reference.branch(var, low, high), Ok)
    });
    Some(function.and_then(|function| reference.diagram(function)).ok().map(|operand| {
        smaller.operands[at] = operand;
        smaller
    }))
}
