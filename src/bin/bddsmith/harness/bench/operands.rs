//! The operands of a timed case, and its step.

use std::collections::hash_map::Entry;

use bddsmith::{Class, Context, Diagram, Edge, Kind, Method, Options};
use rustc_hash::FxHashMap;

use super::ladder::{Family, Likeness, Operands, Rung, class_of, read_once_class, whole_values};
use crate::harness::cases::seeded::Dice;
use crate::harness::error::Result;
use crate::harness::host;
use crate::harness::protocol::op::{Need, Op};
use crate::harness::protocol::step::Step;
use crate::harness::reference::{FALSE, Image, Reference, TRUE, plain};

/// Up to this size the exact method has its tables at once.
const GREATEST_EXACT: usize = 100;

/// What it gives depends on nothing but the kind, the seed and the place in the benchmark.
pub struct Supply {
    kind: Kind,
    seed: u64,
    /// Those of the current size.
    contexts: FxHashMap<Class, Context>,
    size: usize,
}

impl Supply {
    pub fn new(kind: Kind, seed: u64) -> Self {
        Self { kind, seed, contexts: FxHashMap::default(), size: 0 }
    }

    /// The rung must have this task. The operands are in the kind of the first package, or plain.
    pub fn operands_and_step(&mut self, rung: &Rung, op: Op, pair: u64) -> Result<(Vec<Diagram>, Step)> {
        if let Some(case) = rung.stored(op, pair) {
            return Ok((case.operands.clone(), case.steps[0].clone()));
        }
        if std::mem::replace(&mut self.size, rung.size) != rung.size {
            self.contexts.clear();
        }
        let (vars, mut models) = (rung.vars_for(op), rung.models(op, pair).into_iter().flatten());
        let mut dice = Dice::new(self.seed ^ (rung.size as u64).rotate_left(32), pair << 8 | op as u64);
        let mut operands = vec![self.operand(rung, vars, op.args()[0], models.next(), &mut dice)?];
        let step = step_for(op, vars, &plain::support(&operands[0]), rung.family);
        for need in step.needs().skip(1) {
            operands.push(self.operand(rung, vars, need, models.next(), &mut dice)?);
        }
        Ok((operands, step))
    }

    fn operand(
        &mut self,
        rung: &Rung,
        vars: u32,
        need: Need,
        model: Option<&Diagram>,
        dice: &mut Dice,
    ) -> Result<Diagram> {
        let mut reference = Reference::new(vars, usize::MAX);
        let kind = if need != Need::Any && self.kind == Kind::Add { Kind::Bdd } else { self.kind };
        let (stride, own_vars) = if need == Need::States { (2, vars / 2) } else { (1, rung.vars) };
        let method = if rung.size <= GREATEST_EXACT { Method::Auto } else { Method::Guided };
        let found =
            match (&rung.operands, model.filter(|model| (model.kind(), model.vars()) == (kind, own_vars))) {
                (Operands::Parities, _) => {
                    return parity(&mut reference, stride, dice).and_then(|f| reference.diagram(f));
                }
                (Operands::ReadOnce, _) => self.sample(read_once_class(kind, vars), Method::Exact, dice)?,
                (Operands::File { likeness: Likeness::Itself, .. }, Some(model)) => model.clone(),
                (Operands::File { likeness: Likeness::Edges, .. }, Some(model)) => {
                    options().around(|| model.rewired(dice.word(), 0))?
                }
                (_, Some(model)) => self.sample(Class::like(model), Method::Auto, dice)?,
                (&Operands::Uniform { max_width }, None) => {
                    self.sample(class_of(kind, own_vars, max_width), method, dice)?
                }
                // A file has no set of states, and one of ADDs has no condition.
                (_, None) => self.sample(class_of(kind, own_vars, None), method, dice)?,
            };
        if own_vars == vars {
            return Ok(found);
        }
        let function =
            reference.substitute(&plain::of(&found)?, |var| Image::Variable(var * stride as u32))?;
        reference.diagram(function)
    }

    /// Of the current size, or of the nearest that the class has.
    fn sample(&mut self, class: Class, method: Method, dice: &mut Dice) -> Result<Diagram> {
        let context = match self.contexts.entry(class.clone()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => place.insert(Context::with_options(class, options().method(method))?),
        };
        let sizes = context.sizes();
        let mut sample = context.sample(self.size.clamp(*sizes.start(), *sizes.end()), dice.word(), 0)?;
        if sample.kind() == Kind::Add {
            sample.set_values(whole_values(sample.terminals()))?;
        }
        Ok(sample)
    }
}

/// The library asks on the calling thread.
fn options() -> Options {
    Options::default().threads(1).progress(|_| !host::is_interrupted())
}

/// Of every `stride`-th variable. It has the first and the last, and lacks a few others, so that no two are equal.
fn parity(reference: &mut Reference, stride: usize, dice: &mut Dice) -> Result<Edge> {
    let all: Vec<_> = (0..reference.vars()).step_by(stride).collect();
    let lacking = dice.some_of(&all[1..all.len() - 1], all.len() / 8 + 1);
    let (mut odd, mut even) = (FALSE, TRUE);
    for &var in all.iter().rev().filter(|var| !lacking.contains(var)) {
        (odd, even) = (reference.branch(var, odd, even)?, reference.branch(var, even, odd)?);
    }
    Ok(odd)
}

/// The keys name one or two variables of the first operand, whose support is `used`. With many more, most results would
/// be constants. In a sample they lie low, so that many nodes are above them, and in a parity they are the outer ones.
fn step_for(op: Op, vars: u32, used: &[u32], family: Family) -> Step {
    let places =
        if family == Family::Parities { [0, used.len() - 1] } else { [used.len() / 2, 3 * used.len() / 4] };
    let mut named = places.map(|place| used.get(place).copied().unwrap_or(0)).to_vec();
    named.dedup();
    let (mut step, last) = (Step::new(op, Vec::new()), named[named.len() - 1]);
    match op {
        Op::Restrict => (step.vars, step.values) = (Some(vec![last]), Some(vec![true])),
        Op::Rename => (step.to, step.vars) = (Some(named.iter().rev().copied().collect()), Some(named)),
        Op::Project => step.vars = Some((0..vars).filter(|var| !named.contains(var)).collect()),
        Op::Reorder => step.order.insert((0..vars).collect()).swap(named[0] as usize, last as usize),
        _ if op.keys() == ["var"] => step.var = Some(last),
        _ if op.keys() == ["vars"] => step.vars = Some(named),
        _ => {}
    }
    step.args = (0..step.needs().count()).collect();
    step
}
