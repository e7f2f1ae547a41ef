//! The cases that are a little smaller than a given one.

use std::ops::Range;

use bddsmith::unstable::Moves;
use bddsmith::{Diagram, Kind};

use crate::harness::protocol::case::Case;
use crate::harness::protocol::op::Op;
use crate::harness::protocol::step::{Step, list};
use crate::harness::reference::solver::{Budget, Solver};
use crate::harness::reference::{Image, Reference, TRUE, plain};

/// Gives the smaller case of a number: `None` past the last, and `Some(None)` where that one does not exist.
pub type Pass = fn(&Case, usize) -> Option<Option<Case>>;

/// Those that can take away most come first.
pub const PASSES: [Pass; 10] = [
    without_steps,
    without_step,
    with_order_built_in,
    with_other_arg,
    without_idle_vars,
    without_vars,
    without_key,
    with_plainer_cubes,
    with_simpler_operand,
    with_smaller_value,
];

/// Each change that is kept makes this less, so shrinking ends.
pub fn measure(case: &Case) -> [usize; 6] {
    let moved = |step: &Step| (0..).zip(list(&step.order)).filter(|&(level, &var)| level != var).count();
    let literals = |cube: &String| 1 + cube.matches(['0', '1']).count();
    let keys = |step: &Step| {
        list(&step.vars).len() + moved(step) + list(&step.cubes).iter().map(literals).sum::<usize>()
    };
    let nodes = || case.operands.iter().flat_map(Diagram::nodes);
    let values =
        case.operands.iter().flat_map(plain::values).map(|value| (2 * value - 1).unsigned_abs() as usize);
    let true_if_low = nodes().filter(|node| node.low == TRUE).count()
        + case.operands.iter().filter(|operand| operand.root() == TRUE).count();
    [
        case.steps.len(),
        case.vars as usize,
        nodes().count(),
        case.steps.iter().map(keys).sum(),
        values.sum(),
        true_if_low,
    ]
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
    let mut is_kept = vec![false; case.operands.len()];
    is_kept.resize(case.operands.len() + case.steps.len(), true);
    case.steps.iter().flat_map(|step| &step.args).for_each(|&arg| is_kept[arg] = true);
    keep_values(&mut case, &is_kept);
    case
}

/// `is_kept` goes over the operands and then the steps. No step that stays uses a value that goes.
fn keep_values(case: &mut Case, is_kept: &[bool]) {
    let mut kept = 0..;
    let numbers: Vec<_> = is_kept.iter().map(|&is_kept| is_kept.then(|| kept.next()).flatten()).collect();
    let mut stays = is_kept.iter().copied();
    case.operands.retain(|_| stays.next() == Some(true));
    case.steps.retain(|_| stays.next() == Some(true));
    case.steps.iter_mut().flat_map(|step| &mut step.args).for_each(|arg| *arg = numbers[*arg].unwrap_or(0));
}

/// Halves, then quarters and so on. Of very many items they are only the first and the last runs of each length.
fn runs(items: usize) -> impl Iterator<Item = Range<usize>> {
    let lengths =
        std::iter::successors(Some(items.div_ceil(2)), |&length| (length > 1).then(|| length.div_ceil(2)));
    lengths.flat_map(move |length| {
        let is_near_end = move |&start: &usize| start.min(items - start) < 12 * length;
        (0..items).step_by(length.max(1)).filter(is_near_end).map(move |start| start..start + length)
    })
}

/// Without a run of steps, and all that use their results.
fn without_steps(case: &Case, number: usize) -> Option<Option<Case>> {
    let (run, mut smaller) = (runs(case.steps.len()).nth(number)?, case.clone());
    let mut is_kept = vec![true; case.operands.len()];
    for (place, step) in case.steps.iter().enumerate() {
        is_kept.push(!run.contains(&place) && step.args.iter().all(|&arg| is_kept[arg]));
    }
    keep_values(&mut smaller, &is_kept);
    Some((!smaller.steps.is_empty()).then_some(smaller))
}

/// The step's result becomes an operand.
fn without_step(case: &Case, number: usize) -> Option<Option<Case>> {
    let place = case.steps.len().checked_sub(number + 1)?;
    let smaller = || {
        let mut solver = Solver::of(case, place + 1, Kind::Bdd).ok()?;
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

/// A `reorder` goes, and each variable is numbered by the level that it gave. A fault may need only that shape.
fn with_order_built_in(case: &Case, number: usize) -> Option<Option<Case>> {
    let (place, step) =
        case.steps.iter().enumerate().filter(|(_, step)| step.op == Op::Reorder).nth(number)?;
    let mut levels = vec![0; case.vars as usize];
    (0..).zip(list(&step.order)).for_each(|(level, &var)| levels[var as usize] = level);
    let (mut renamed, mut reference) = (case.clone(), reference(case.vars));
    renamed.steps.iter_mut().for_each(|step| rename_keys(step, &levels));
    let by_level = |operand: &mut Diagram| {
        let function = reference.substitute(operand, |var| Image::Variable(levels[var as usize])).ok()?;
        reference.diagram(function).ok().map(|diagram| *operand = diagram)
    };
    let is_whole = renamed.operands.iter_mut().try_for_each(by_level);
    Some(is_whole.and_then(|()| without_step(&renamed, case.steps.len() - 1 - place)?))
}

/// Its `vars` still ascend afterwards.
fn rename_keys(step: &mut Step, names: &[u32]) {
    fn arrange<T: Clone>(items: &mut [T], places: &[usize]) {
        let old = items.to_vec();
        items.iter_mut().zip(places).for_each(|(item, &place)| *item = old[place].clone());
    }
    let lists = [&mut step.vars, &mut step.to, &mut step.order].into_iter().flatten().flatten();
    lists.chain(&mut step.var).for_each(|var| *var = names[*var as usize]);
    let mut places: Vec<_> = (0..list(&step.vars).len()).collect();
    places.sort_by_key(|&place| list(&step.vars)[place]);
    [&mut step.vars, &mut step.to].into_iter().flatten().for_each(|vars| arrange(vars, &places));
    step.values.iter_mut().for_each(|values| arrange(values, &places));
    if step.op == Op::VectorCompose {
        arrange(&mut step.args[1..], &places);
    }
    for cube in step.cubes.iter_mut().flatten() {
        let mut signs: Vec<_> = names.iter().zip(cube.chars()).collect();
        signs.sort_unstable();
        *cube = signs.into_iter().map(|(_, sign)| sign).collect();
    }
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
    case.operands.iter().flat_map(plain::support).chain(named).for_each(|var| is_kept[var as usize] = true);
    for together in is_kept.chunks_mut(width(case)) {
        together.fill(together.contains(&true));
    }
    (number == 0).then(|| keeping(case, &is_kept, false))
}

/// A run of variables is set to 0, and then to 1.
fn without_vars(case: &Case, number: usize) -> Option<Option<Case>> {
    let (vars, width) = (case.vars as usize, width(case));
    let run = runs(vars / width).nth(number / 2)?;
    Some(keeping(
        case,
        &(0..vars).map(|var| !run.contains(&(var / width))).collect::<Vec<_>>(),
        number % 2 == 1,
    ))
}

/// How many neighbouring variables stay or go together.
fn width(case: &Case) -> usize {
    if case.steps.iter().any(|step| step.op.pairs_variables()) { 2 } else { 1 }
}

/// The other variables get `value` in the operands, and leave the steps.
fn keeping(case: &Case, is_kept: &[bool], value: bool) -> Option<Case> {
    let mut kept = 0..;
    let numbers: Vec<_> = is_kept.iter().map(|&is_kept| is_kept.then(|| kept.next()).flatten()).collect();
    let (vars, number) = (kept.start.max(width(case) as u32), |var: &u32| numbers[*var as usize]);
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
        for cube in step.cubes.iter_mut().flatten() {
            let signs: String =
                cube.chars().zip(is_kept).filter_map(|(sign, is_kept)| is_kept.then_some(sign)).collect();
            *cube = format!("{signs:-<0$}", vars as usize);
        }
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
    if step.op == Op::VectorCompose {
        step.args.remove(1 + place);
    }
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

/// One cube less, or one literal less in a cube.
fn with_plainer_cubes(case: &Case, number: usize) -> Option<Option<Case>> {
    let places = |(at, step): (usize, &Step)| {
        let cubes = list(&step.cubes).iter().enumerate();
        let literals = cubes.clone().flat_map(|(cube, signs)| {
            signs.match_indices(['0', '1']).map(move |(var, _)| (at, cube, Some(var)))
        });
        cubes.map(|(cube, _)| (at, cube, None)).chain(literals).collect::<Vec<_>>()
    };
    let ((at, cube, var), mut smaller) =
        (case.steps.iter().enumerate().flat_map(places).nth(number)?, case.clone());
    let cubes = smaller.steps[at].cubes.as_mut()?;
    match var {
        Some(var) => cubes[cube].replace_range(var..=var, "-"),
        None => _ = cubes.remove(cube),
    }
    Some(Some(smaller))
}

/// A terminal of an ADD becomes 0, 1, or half of what it was.
fn with_smaller_value(case: &Case, number: usize) -> Option<Option<Case>> {
    let terminals = |(at, operand)| plain::values(operand).map(move |value| (at, value));
    let adds = case.operands.iter().enumerate().filter(|(_, operand)| operand.kind() == Kind::Add);
    let (at, value) = adds.flat_map(terminals).nth(number / 3)?;
    let (mut smaller, mut reference) = (case.clone(), reference(case.vars));
    let mut changed = || {
        let (old, new) = (reference.constant(value)?, reference.constant([0, 1, value / 2][number % 3])?);
        let swapped = |edge| if edge == old { new } else { edge };
        let function = reference.fold(&case.operands[at], |reference, _, var, [low, high]| {
            reference.branch(var, swapped(low), swapped(high))
        })?;
        reference.diagram(swapped(function))
    };
    Some(changed().ok().map(|operand| {
        smaller.operands[at] = operand;
        smaller
    }))
}

/// The library's moves. The operands take turns, so that the coarse moves of all come first.
fn with_simpler_operand(case: &Case, number: usize) -> Option<Option<Case>> {
    let turn = number.checked_div(case.operands.len())?;
    let moved = |operand| Moves::new(operand).and_then(|moves| moves.result(turn)).ok().flatten();
    let place = number % case.operands.len();
    let Some(operand) = moved(&case.operands[place]) else {
        return case.operands.iter().any(|other| moved(other).is_some()).then_some(None);
    };
    let mut smaller = case.clone();
    Some(plain::of(&operand).ok().map(|operand| {
        smaller.operands[place] = operand;
        smaller
    }))
}
