//! Every operation on every tuple of small operands.
//!
//! A stage has the tuples for one operation on some variables whose largest operand has one size. Stages go from the
//! cheapest up, so a run that is cut short is still complete up to some size. A case holds many steps of one stage.

mod claim;
mod functions;
mod keys;

use std::collections::hash_map::Entry;
use std::ops::Range;
use std::sync::Arc;

use bddsmith::Kind;
use functions::Functions;
use rustc_hash::FxHashMap;

use crate::harness::error::{Result, refuse};
use crate::harness::protocol::abilities::Abilities;
use crate::harness::protocol::op::Op;
use crate::harness::protocol::step::Step;
use crate::harness::reference::Reference;
use crate::harness::reference::expected::Solved;
use crate::harness::reference::solver::{Budget, Solver};

/// The keys are listed in memory, and on more variables `from_cubes` alone has millions.
const MOST_VARS: usize = 5;

/// Some days with a driver in C.
const MOST_STEPS: f64 = 1e11;

/// A stage waits for those that cost up to so many times as much on one variable fewer. With this, all functions of
/// 3 variables come before the larger sizes of 4.
const WEIGHT_OF_A_VAR: f64 = 16.0;

/// By the number of arguments. Each case takes some milliseconds in C, and under a second in Python.
const STEPS_OF_A_CASE: [u64; 4] = [256, 64, 512, 4096];

pub struct Exhaustive {
    kind: Kind,
    /// For 1 variable and up.
    functions: Vec<Functions>,
    stages: Vec<Stage>,
}

struct Stage {
    op: Op,
    vars: u32,
    size: usize,
    /// Steps without their arguments. All take the same number.
    keys: Arc<[Step]>,
    arity: usize,
    /// How many functions are smaller than `size`, and how many are not larger.
    old: f64,
    all: f64,
    /// Their indices in the run. It is `None` for a stage that no run could reach.
    cases: Option<Range<u64>>,
}

impl Stage {
    /// With those of the earlier stages.
    fn steps_so_far(&self) -> f64 {
        self.all.powi(self.arity as i32) * self.keys.len() as f64
    }

    fn steps(&self) -> f64 {
        let earlier = if self.old == 0.0 { 0.0 } else { self.old.powi(self.arity as i32) };
        self.steps_so_far() - earlier * self.keys.len() as f64
    }

    /// The tuples are ordered by the first place that has a new function. Before it they have old ones, and after it any.
    fn tuple(&self, mut number: u64) -> Vec<u64> {
        let (old, all) = (self.old as u64, self.all as u64);
        for first_new in 0..self.arity {
            let choices = |place: usize| match place.cmp(&first_new) {
                std::cmp::Ordering::Less => 0..old,
                std::cmp::Ordering::Equal => old..all,
                std::cmp::Ordering::Greater => 0..all,
            };
            let tuples: u64 = (0..self.arity).map(choices).map(|range| range.end - range.start).product();
            if number < tuples {
                let digit = |range: Range<u64>| {
                    let choice = range.start + number % (range.end - range.start);
                    number /= range.end - range.start;
                    choice
                };
                return (0..self.arity).map(choices).map(digit).collect();
            }
            number -= tuples;
        }
        Vec::new()
    }
}

impl Exhaustive {
    /// A run that `is_timed` gets as far as it can. Any other is refused if it could not end.
    pub fn new(abilities: &Abilities, is_timed: bool) -> Result<Self> {
        let Abilities { kind, limit, .. } = *abilities;
        if !is_timed && limit.vars > MOST_VARS {
            refuse!("an exhaustive test has at most {MOST_VARS} variables");
        }
        let all_vars = 1..=limit.vars.min(MOST_VARS) as u32;
        let functions =
            all_vars.map(|vars| Functions::new(kind, vars, limit.size)).collect::<Result<Vec<_>>>()?;
        let mut stages = Vec::new();
        for (vars, functions) in (1..).zip(&functions) {
            let ops = abilities.ops.keys().filter(|op| vars % 2 == 0 || !op.pairs_variables());
            stages.extend(ops.flat_map(|&op| stages_of(op, vars, functions)));
        }
        let cost = |stage: &Stage| stage.steps_so_far() * WEIGHT_OF_A_VAR.powi(stage.vars as i32);
        stages.sort_by(|one, other| cost(one).total_cmp(&cost(other)));
        let (mut steps, mut start) = (0.0, 0);
        for stage in stages.iter_mut().filter(|stage| abilities.allow(stage.op, stage.vars, stage.size)) {
            steps += stage.steps();
            if steps <= MOST_STEPS {
                let end = start + (stage.steps() as u64).div_ceil(STEPS_OF_A_CASE[stage.arity]);
                (stage.cases, start) = (Some(start..end), end);
            }
        }
        if !is_timed && steps > MOST_STEPS {
            refuse!(
                "that would be {steps:.1e} steps, past the limit of {MOST_STEPS:e}: give --time or --max-size"
            );
        }
        Ok(Self { kind, functions, stages })
    }

    pub fn len(&self) -> u64 {
        self.stages.iter().rev().find_map(|stage| stage.cases.as_ref()).map_or(0, |cases| cases.end)
    }

    /// It is `None` if its operation has been left out since, or can take none of its tuples.
    pub fn case(&self, index: u64, abilities: &Abilities) -> Result<Option<Solved>> {
        let mut planned = self.stages.iter().filter_map(|stage| Some((stage, stage.cases.as_ref()?)));
        let found = planned.find(|(_, cases)| cases.contains(&index));
        let Some((stage, cases)) =
            found.filter(|(stage, _)| abilities.allow(stage.op, stage.vars, stage.size))
        else {
            return Ok(None);
        };
        let (length, choices) = (STEPS_OF_A_CASE[stage.arity], stage.keys.len() as u64);
        let first = (index - cases.start) * length;
        let mut solver =
            Solver::new(Reference::new(stage.vars, Budget::LARGE.steps), self.kind, Budget::LARGE);
        let (mut places, mut steps) = (FxHashMap::default(), Vec::new());
        for number in first..(first + length).min(stage.steps() as u64) {
            let mut step = stage.keys[(number % choices) as usize].clone();
            for function in stage.tuple(number / choices) {
                step.args.push(match places.entry(function) {
                    Entry::Occupied(known) => *known.get(),
                    Entry::Vacant(place) => {
                        let operand =
                            solver.reference.load(&self.functions[stage.vars as usize - 1].get(function)?)?;
                        solver.add_operand(operand, usize::MAX)?;
                        *place.insert(solver.functions.len() - 1)
                    }
                });
            }
            steps.push(step);
        }
        for step in steps {
            if solver.unmet(&step)?.is_none() {
                solver.add_step(step)?;
            }
        }
        (!solver.case.steps.is_empty()).then(|| solver.finish()).transpose()
    }
}

fn stages_of(op: Op, vars: u32, functions: &Functions) -> Vec<Stage> {
    let mut all_keys = keys::all(op, vars);
    all_keys.sort_by_key(|step| step.needs().count());
    let mut stages = Vec::new();
    for keys in all_keys.chunk_by(|one, other| one.needs().count() == other.needs().count()) {
        let (arity, keys) = (keys[0].needs().count(), Arc::<[Step]>::from(keys));
        for size in functions.sizes().into_iter().take(if arity == 0 { 1 } else { usize::MAX }) {
            let (old, all) = (functions.below(size), functions.below(size + 1));
            stages.push(Stage { op, vars, size, keys: keys.clone(), arity, old, all, cases: None });
        }
    }
    stages
}
