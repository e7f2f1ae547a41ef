//! One timed case: fresh operands, one step, and the size that its result must have.

use std::collections::hash_map::Entry;

use bddsmith::unstable::zdd_nodes;
use bddsmith::{Class, Context, Diagram, Edge, Kind, Method, Options};
use rustc_hash::FxHashMap;

use super::ladder::{Family, Rung, VALUES, class_of};
use crate::harness::cases::seeded::Dice;
use crate::harness::error::{Error, Result};
use crate::harness::host::{self};
use crate::harness::protocol::case::Case;
use crate::harness::protocol::op::{Need, Op};
use crate::harness::protocol::step::Step;
use crate::harness::reference::array::{Written, levels};
use crate::harness::reference::{FALSE, Image, Reference, TRUE, plain};

/// The reference may take so many steps for each node of an operand, and these besides. That is some seconds and a
/// gigabyte at a million nodes.
const STEPS_FOR_A_NODE: usize = 15;
const STEPS_BESIDES: usize = 2_000_000;

/// Up to this size the exact method has its tables at once.
const GREATEST_EXACT: usize = 100;

/// A change of kind that would give more nodes is not made.
const MOST_CONVERTED: usize = 30_000_000;

/// The operations that can be timed, the most used first, since the largest size may have time for only some.
///
/// The others have no result whose size could be checked, or take no time.
pub fn timed_ops() -> Vec<Op> {
    let first =
        [Op::And, Op::Plus, Op::Ite, Op::Exists, Op::Sum, Op::AndExists, Op::Xor, Op::Times, Op::Rename];
    let never = [Op::Simplify, Op::Sift, Op::Cubes, Op::FromCubes, Op::Equal];
    first.into_iter().chain(Op::all().filter(|op| !first.contains(op) && !never.contains(op))).collect()
}

pub struct Task {
    pub vars: u32,
    /// The steps of the reference, and at least the nodes of an operand.
    pub work: usize,
    operands: Vec<Diagram>,
    step: Step,
    /// It is plain, and by level.
    result: Option<Diagram>,
}

/// A task for the packages of one kind.
pub struct Request {
    kind: Kind,
    /// The line of the protocol, up to its steps.
    open_line: Vec<u8>,
    step: Vec<u8>,
    /// The decision nodes of the operands, and of the result if that is a diagram.
    pub loaded: usize,
    pub result_size: Option<usize>,
}

impl Request {
    pub fn line(&self) -> Vec<u8> {
        [&self.open_line, &self.step[..], b"]}\n"].concat()
    }

    pub fn line_without_step(&self) -> Vec<u8> {
        [&self.open_line[..], b"]}\n"].concat()
    }
}

fn converted(diagram: &Diagram, kind: Kind) -> Result<Diagram> {
    let is_read_alike = matches!(kind, Kind::Bdd | Kind::Bcdd | Kind::Add) || kind == diagram.kind();
    if !is_read_alike && zdd_nodes(&plain::of(diagram)?)? > MOST_CONVERTED {
        return Err(Error::past_budget(format_args!(
            "as a {kind} a diagram has over {MOST_CONVERTED} nodes"
        )));
    }
    Ok(diagram.convert(kind)?)
}

fn decisions(diagram: &Diagram) -> usize {
    diagram.size() - diagram.terminals()
}

fn most_steps(size: usize) -> usize {
    STEPS_FOR_A_NODE * size + STEPS_BESIDES
}

impl Task {
    pub fn request(&self, kind: Kind) -> Result<Request> {
        let operands =
            self.operands.iter().map(|operand| converted(operand, kind)).collect::<Result<Vec<_>>>()?;
        let result_size =
            self.result.as_ref().map(|result| converted(result, kind)).transpose()?.as_ref().map(decisions);
        let loaded = operands.iter().map(decisions).sum::<usize>();
        let (vars, size) = (self.vars, loaded + result_size.unwrap_or(0) + 1);
        let mut open_line = format!(r#"{{"vars":{vars},"timed":true,"size":{size},"operands":"#).into_bytes();
        let written: Vec<_> = operands.iter().map(Written::operand).collect();
        serde_json::to_writer(&mut open_line, &written).map_err(Error::new)?;
        open_line.extend(br#","steps":["#);
        Ok(Request {
            kind,
            open_line,
            step: serde_json::to_vec(&self.step).map_err(Error::new)?,
            loaded,
            result_size,
        })
    }

    /// In the order that a package has stated. After `reorder` it is to be the one that was asked for.
    pub fn result_size_in(&self, order: &[u32], request: &Request) -> Result<Option<usize>> {
        levels(order, self.vars)?;
        let Some(result) = self.result.as_ref().filter(|_| !order.is_sorted() && self.step.order.is_none())
        else {
            return Ok(request.result_size);
        };
        let mut reference = Reference::new(self.vars, most_steps(self.work));
        let function = reference.load(result)?;
        let by_level = reference.replace(function, order, (0..).map(Image::Variable))?;
        Ok(Some(decisions(&converted(&reference.diagram(by_level)?, request.kind)?)))
    }

    /// As the tester would send it.
    pub fn case(&self) -> Result<Case> {
        let operands = self.operands.iter().map(plain::of).collect::<Result<_>>()?;
        Ok(Case { vars: self.vars, operands, steps: vec![self.step.clone()] })
    }
}

/// A task depends on nothing but the kind, the seed and its own place in the benchmark.
pub struct Tasks {
    kind: Kind,
    seed: u64,
    /// Those of the current size, by kind and variables.
    contexts: FxHashMap<(Kind, u32), Context>,
    size: usize,
}

impl Tasks {
    pub fn new(kind: Kind, seed: u64) -> Self {
        Self { kind, seed, contexts: FxHashMap::default(), size: 0 }
    }

    pub fn make(&mut self, rung: &Rung, op: Op, pair: u64) -> Result<Task> {
        let vars = rung.vars_for(op);
        let mut dice = Dice::new(self.seed ^ (rung.size as u64).rotate_left(32), pair << 8 | op as u64);
        let mut reference = Reference::new(vars, usize::MAX);
        let mut operands = vec![self.operand(rung, vars, op.args()[0], &mut dice)?];
        let step = step_for(op, vars, &plain::support(&operands[0]), rung.family);
        for need in step.needs().skip(1) {
            operands.push(self.operand(rung, vars, need, &mut dice)?);
        }
        let args = operands
            .iter()
            .map(|operand| reference.load(&plain::of(operand)?))
            .collect::<Result<Vec<_>>>()?;
        reference.count_steps_up_to(most_steps(rung.size));
        let mut function = reference.apply(&step, &args)?;
        if let Some(order) = &step.order {
            function = reference.replace(function, order, (0..).map(Image::Variable))?;
        }
        let result = op.gives_function().then(|| reference.diagram(function)).transpose()?;
        Ok(Task { vars, work: reference.steps().max(rung.size), operands, step, result })
    }

    /// In the kind of the first package, or plain.
    fn operand(&mut self, rung: &Rung, vars: u32, need: Need, dice: &mut Dice) -> Result<Diagram> {
        let mut reference = Reference::new(vars, usize::MAX);
        let kind = if need != Need::Any && self.kind == Kind::Add { Kind::Bdd } else { self.kind };
        let stride = if need == Need::States { 2 } else { 1 };
        let function = match rung.family {
            Family::Parities => parity(&mut reference, stride, dice)?,
            Family::Samples => {
                let own_vars = if need == Need::States { vars / 2 } else { rung.vars };
                let sample = self.sample(rung, kind, own_vars, dice.word())?;
                if own_vars == vars {
                    return Ok(sample);
                }
                reference.substitute(&plain::of(&sample)?, |var| Image::Variable(var * stride as u32))?
            }
        };
        reference.diagram(function)
    }

    /// A twin where the model has that kind and those variables, and else uniform, of the nearest size that they hold.
    fn sample(&mut self, rung: &Rung, kind: Kind, vars: u32, seed: u64) -> Result<Diagram> {
        if std::mem::replace(&mut self.size, rung.size) != rung.size {
            self.contexts.clear();
        }
        let context = match self.contexts.entry((kind, vars)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => {
                let model = rung.model.as_ref().filter(|model| (model.kind(), model.vars()) == (kind, vars));
                let is_exact = model.is_some() || rung.size <= GREATEST_EXACT;
                // The library asks on the calling thread.
                let options = Options::default().threads(1).progress(|_| !host::is_interrupted());
                let options = options.method(if is_exact { Method::Auto } else { Method::Guided });
                place.insert(Context::with_options(
                    model.map_or_else(|| class_of(kind, vars), Class::like),
                    options,
                )?)
            }
        };
        let sizes = context.sizes();
        let mut sample = context.sample(rung.size.clamp(*sizes.start(), *sizes.end()), seed, 0)?;
        sample.set_ids(Vec::new())?;
        if kind == Kind::Add {
            // A model's own values need not be whole.
            sample.set_values((0..sample.terminals()).map(|place| VALUES[0] + place as f64).collect())?;
        }
        Ok(sample)
    }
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
