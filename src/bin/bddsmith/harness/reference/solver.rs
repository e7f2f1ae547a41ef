//! Works out the right results of a case, step by step.

use std::collections::hash_map::Entry;
use std::io::{self, Write};
use std::sync::Arc;

use bddsmith::unstable::zdd_nodes;
use bddsmith::{BigUint, Diagram, Edge, Kind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::array::Written;
use super::expected::{Expected, Solved};
use super::{FALSE, Image, Reference, plain};
use crate::harness::error::{Error, Result, refuse};
use crate::harness::protocol::case::Case;
use crate::harness::protocol::op::{Need, Op};
use crate::harness::protocol::step::Step;

/// What one case may cost.
#[derive(Clone, Copy)]
pub struct Budget {
    /// Of the reference.
    pub steps: usize,
    /// Of an operand or a result in the driver's kind.
    pub size: usize,
    /// That a package could list for one function.
    pub cubes: usize,
}

impl Budget {
    /// For cases that come from a file.
    pub const LARGE: Self = Self { steps: 50_000_000, size: 10_000_000, cubes: usize::MAX };
}

pub fn solve(case: &Case, kind: Kind) -> Result<Solved> {
    Solver::of(case, case.steps.len(), kind)?.finish()
}

/// Solves a case while it grows: first the operands, then the steps. What is refused leaves no trace.
pub struct Solver {
    pub reference: Reference,
    pub case: Case,
    /// The function of each operand and step. It is false for a step that gives none.
    pub functions: Vec<Edge>,
    /// The same for their sizes in the driver's kind.
    pub sizes: Vec<usize>,
    kind: Kind,
    budget: Budget,
    /// The variables, top first, since the last `reorder`.
    order: Option<Vec<u32>>,
    /// The diagrams that have been needed: the plain ones, and those in the driver's kind and in that order.
    plain: FxHashMap<Edge, Arc<Diagram>>,
    in_kind: FxHashMap<Edge, Arc<Diagram>>,
    operands: Vec<Written>,
    expected: Vec<Expected>,
}

impl Solver {
    /// With the kind `bdd` it also takes numbers, and leaves their diagrams plain.
    pub fn new(reference: Reference, kind: Kind, budget: Budget) -> Self {
        let case = Case { vars: reference.vars(), operands: Vec::new(), steps: Vec::new() };
        let (functions, sizes, plain, in_kind, operands, expected) = Default::default();
        Self {
            reference,
            case,
            functions,
            sizes,
            kind,
            budget,
            order: None,
            plain,
            in_kind,
            operands,
            expected,
        }
    }

    /// With the operands of a case, and its first steps.
    pub fn of(case: &Case, steps: usize, kind: Kind) -> Result<Self> {
        let mut solver = Self::new(Reference::new(case.vars, Budget::LARGE.steps), kind, Budget::LARGE);
        for operand in &case.operands {
            let function = solver.reference.load(operand)?;
            solver.add_operand(function, usize::MAX)?;
        }
        for (number, step) in (1..).zip(&case.steps[..steps]) {
            solver.add_step(step.clone()).map_err(|error| error.at(format_args!("step {number}")))?;
        }
        Ok(solver)
    }

    /// It is refused if it has more than `most_nodes` in the driver's kind.
    pub fn add_operand(&mut self, function: Edge, most_nodes: usize) -> Result<()> {
        let (plain, in_kind) = (self.plain(function)?, self.in_kind(function)?);
        if in_kind.size() > most_nodes {
            return Err(Error::past_budget(format_args!("an operand has more than {most_nodes} nodes")));
        }
        self.case.operands.push(Diagram::clone(&plain));
        self.operands.push(Written::operand(&in_kind));
        self.functions.push(function);
        self.sizes.push(in_kind.size());
        Ok(())
    }

    /// Whether the operand or step of that number can be such an argument.
    pub fn meets(&mut self, need: Need, value: usize) -> Result<bool> {
        let function = self.functions[value];
        let is_boolean = !self.reference.has_numbers() || self.plain(function)?.kind() == Kind::Bdd;
        Ok(match need {
            Need::Any => true,
            Need::Boolean => is_boolean,
            Need::Nonempty => is_boolean && function != FALSE,
            Need::States => {
                let support = plain::support(&*self.plain(function)?);
                is_boolean && support.iter().chain([&self.case.vars]).all(|number| number % 2 == 0)
            }
        })
    }

    /// The first argument that does not suit the step.
    pub fn unmet(&mut self, step: &Step) -> Result<Option<(Need, usize)>> {
        for (need, &arg) in step.needs().zip(&step.args) {
            if !self.meets(need, arg)? {
                return Ok(Some((need, arg)));
            }
        }
        Ok(None)
    }

    pub fn add_step(&mut self, step: Step) -> Result<()> {
        if let Some((need, arg)) = self.unmet(&step)? {
            refuse!("{} cannot take value {arg}, which must {}", step.op, in_words(need));
        }
        let args: Vec<_> = step.args.iter().map(|&arg| self.functions[arg]).collect();
        let function = self.reference.apply(&step, &args)?;
        if let Some(order) = &step.order {
            self.reorder(order)?;
        }
        let expected = match step.op {
            Op::Count => Expected::Count(plain::count(&*self.plain(function)?)),
            Op::Support => Expected::Support(plain::support(&*self.plain(function)?)),
            Op::Pick => Expected::Pick(self.plain(function)?),
            Op::Cubes => Expected::Cubes(self.with_few_cubes(function)?),
            Op::Equal => Expected::Equal(args[0] == args[1]),
            Op::Simplify => Expected::Simplified(self.in_kind(function)?, self.plain(args[1])?),
            _ => Expected::Function(self.in_kind(function)?),
        };
        self.functions.push(if step.op.gives_function() { function } else { FALSE });
        self.sizes.push(expected.diagram().map_or(0, Diagram::size));
        self.expected.push(expected);
        self.case.steps.push(step);
        Ok(())
    }

    pub fn finish(self) -> Result<Solved> {
        let Self { case, kind, expected, sizes, operands, .. } = self;
        let mut open_line = format!("{{\"vars\":{},\"operands\":", case.vars).into_bytes();
        serde_json::to_writer(&mut open_line, &operands).map_err(io::Error::from)?;
        write!(open_line, ",\"steps\":")?;
        serde_json::to_writer(&mut open_line, &case.steps).map_err(io::Error::from)?;
        Ok(Solved { case, kind, expected, sizes, open_line })
    }

    pub fn plain(&mut self, function: Edge) -> Result<Arc<Diagram>> {
        Ok(match self.plain.entry(function) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(place) => place.insert(self.reference.diagram(function)?.into()).clone(),
        })
    }

    /// In no order has a function more paths than assignments of the variables that its diagram may test.
    fn with_few_cubes(&mut self, function: Edge) -> Result<Arc<Diagram>> {
        let diagram = self.plain(function)?;
        let idle =
            if self.skips_idle_vars() { self.case.vars as usize - plain::support(&diagram).len() } else { 0 };
        if plain::count(&diagram) >> idle > BigUint::from(self.budget.cubes) {
            return Err(Error::past_budget("a function may have too many cubes to list"));
        }
        Ok(diagram)
    }

    fn skips_idle_vars(&self) -> bool {
        !matches!(self.kind, Kind::Zdd | Kind::Qdd)
    }

    /// The package has to reorder all that it holds, so all of it must stay within the budget.
    fn reorder(&mut self, order: &[u32]) -> Result<()> {
        let held: FxHashSet<_> = self.functions.iter().copied().collect();
        let convert = |function| Ok((function, self.converted(function, Some(order))?));
        let reordered = held.into_iter().map(convert).collect::<Result<_>>()?;
        (self.order, self.in_kind) = (Some(order.to_vec()), reordered);
        Ok(())
    }

    fn in_kind(&mut self, function: Edge) -> Result<Arc<Diagram>> {
        if !self.in_kind.contains_key(&function) {
            let converted = self.converted(function, self.order.clone().as_deref())?;
            self.in_kind.insert(function, converted);
        }
        Ok(self.in_kind[&function].clone())
    }

    fn converted(&mut self, function: Edge, order: Option<&[u32]>) -> Result<Arc<Diagram>> {
        let by_level = match order {
            Some(order) => self.reference.replace(function, order, (0..).map(Image::Variable))?,
            None => function,
        };
        let mut diagram = self.plain(by_level)?;
        let added = if self.skips_idle_vars() { 0 } else { zdd_nodes(&diagram)? };
        if diagram.size().max(added) > self.budget.size {
            return Err(Error::past_budget(format_args!(
                "a diagram has more than {} nodes",
                self.budget.size
            )));
        }
        if self.kind != Kind::Bdd {
            diagram = diagram.convert(self.kind)?.into();
        }
        if let Some(order) = order {
            Arc::make_mut(&mut diagram).set_ids(order.to_vec())?;
        }
        Ok(diagram)
    }
}

fn in_words(need: Need) -> &'static str {
    match need {
        Need::Any => "be a function",
        Need::Boolean => "have no values but 0 and 1",
        Need::Nonempty => "be Boolean and not false",
        Need::States => "have only the even variables of an even number",
    }
}
