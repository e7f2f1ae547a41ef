//! The right results of a case, step by step.

use num_bigint::BigUint;
use serde_json::{Value, json};

use super::case::{Case, Op, Step, list};
use super::error::{Error, Result};
use super::reference::{self, FALSE, Image, Reference};
use bddsmith::unstable::zdd_nodes;
use bddsmith::{Diagram, Edge, Kind};

/// What one case may cost.
#[derive(Clone, Copy)]
pub struct Budget {
    /// Of the reference's `ite`.
    pub steps: usize,
    /// Of an operand or a result in the driver's kind.
    pub size: usize,
}

impl Budget {
    /// For cases that come from a file.
    pub const LARGE: Self = Self { steps: 50_000_000, size: 10_000_000 };
}

/// As JSON has it.
fn edge_number(edge: Edge) -> i32 {
    if edge.is_negated() { !(edge.index() as i32) } else { edge.index() as i32 }
}

pub enum Expected {
    /// In the driver's kind, by level. Its ids are the variables.
    Function(Diagram),
    Count(BigUint),
    Support(Vec<u32>),
    Equal(bool),
    /// Any assignment will do that satisfies this plain diagram.
    Pick(Diagram),
}

impl Expected {
    /// As a driver would answer.
    pub fn json(&self) -> Value {
        match self {
            Self::Function(diagram) => {
                let nodes = diagram.nodes().iter().map(|node| {
                    json!([
                        reference::id_of(diagram, node.var),
                        edge_number(node.low),
                        edge_number(node.high)
                    ])
                });
                json!({"root": edge_number(diagram.root()), "nodes": nodes.collect::<Value>()})
            }
            Self::Count(count) => count.to_string().into(),
            Self::Support(vars) => json!(vars),
            Self::Equal(is_equal) => json!(is_equal),
            Self::Pick(function) => json!(reference::pick(function)),
        }
    }
}

/// A case with its results, ready to be sent.
pub struct Solved {
    pub case: Case,
    pub expected: Vec<Expected>,
    /// The size of its largest operand, in the driver's kind.
    pub largest: usize,
    open_line: Vec<u8>,
}

impl Solved {
    pub fn new(case: &Case, kind: Kind, budget: Budget) -> Result<Self> {
        Solver::of(case, case.steps.len(), kind, budget)?.finish()
    }

    /// What a driver reads.
    pub fn line(&self) -> Vec<u8> {
        [&self.open_line[..], b"}\n"].concat()
    }

    /// The same with the key `expected`.
    pub fn line_with_results(&self) -> Vec<u8> {
        let results: Value = self.expected.iter().map(Expected::json).collect();
        [&self.open_line[..], format!(",\"expected\":{results}}}\n").as_bytes()].concat()
    }
}

/// Solves a case while it grows: first the operands, then the steps. What is refused leaves no trace.
pub struct Solver {
    pub reference: Reference,
    pub case: Case,
    /// The function of each operand and step. It is false for a step that gives none.
    pub functions: Vec<Edge>,
    kind: Kind,
    most_nodes: usize,
    /// The variables, top first, since the last `reorder`.
    order: Option<Vec<u32>>,
    operands_in_kind: Vec<Diagram>,
    expected: Vec<Expected>,
}

impl Solver {
    pub fn new(reference: Reference, kind: Kind, most_nodes: usize) -> Self {
        let case = Case { vars: reference.vars(), operands: Vec::new(), steps: Vec::new() };
        let (functions, operands_in_kind, expected) = Default::default();
        Self { reference, case, functions, kind, most_nodes, order: None, operands_in_kind, expected }
    }

    /// With the operands of a case, and its first steps.
    pub fn of(case: &Case, steps: usize, kind: Kind, budget: Budget) -> Result<Self> {
        let mut solver = Self::new(Reference::new(case.vars, budget.steps), kind, budget.size);
        for operand in &case.operands {
            let function = solver.reference.substitute(operand, Image::Variable)?;
            solver.add_operand(function, usize::MAX)?;
        }
        case.steps[..steps].iter().try_for_each(|step| solver.add_step(step.clone())).map(|()| solver)
    }

    /// It is refused if it has more than `most_nodes` in the driver's kind.
    pub fn add_operand(&mut self, function: Edge, most_nodes: usize) -> Result<()> {
        let in_kind = self.in_kind(function, None)?;
        if in_kind.size() > most_nodes {
            return Err(Error::past_budget(format_args!("an operand has more than {most_nodes} nodes")));
        }
        self.case.operands.push(self.reference.diagram(function)?);
        self.operands_in_kind.push(in_kind);
        self.functions.push(function);
        Ok(())
    }

    pub fn add_step(&mut self, step: Step) -> Result<()> {
        let (f, mut function) = (self.functions[step.args[0]], FALSE);
        let expected = match step.op {
            Op::Count => Expected::Count(reference::count(&self.reference.diagram(f)?)),
            Op::Support => Expected::Support(reference::support(&self.reference.diagram(f)?)),
            Op::Pick => Expected::Pick(self.reference.diagram(f)?),
            Op::Equal => Expected::Equal(f == self.functions[step.args[1]]),
            _ => {
                // The package has to reorder all that it holds.
                for held in self.functions.clone().into_iter().filter(|_| step.order.is_some()) {
                    self.by_level(held, step.order.as_deref())?;
                }
                function = self.apply(&step)?;
                let order = step.order.clone().or(self.order.clone());
                let result = self.in_kind(function, order.as_deref())?;
                self.order = order;
                Expected::Function(result)
            }
        };
        self.functions.push(function);
        self.expected.push(expected);
        self.case.steps.push(step);
        Ok(())
    }

    pub fn finish(self) -> Result<Solved> {
        let largest = self.operands_in_kind.iter().map(Diagram::size).max().unwrap_or(0);
        let open_line = self.case.open_line(&self.operands_in_kind)?;
        Ok(Solved { case: self.case, expected: self.expected, largest, open_line })
    }

    fn apply(&mut self, step: &Step) -> Result<Edge> {
        let [f, g, h] = [0, 1, 2].map(|place| step.args.get(place).map_or(FALSE, |&arg| self.functions[arg]));
        let (reference, vars) = (&mut self.reference, list(&step.vars));
        match step.op {
            Op::Not => reference.not(f),
            Op::And => reference.and(f, g),
            Op::Or => reference.or(f, g),
            Op::Xor => reference.xor(f, g),
            Op::Ite => reference.ite(f, g, h),
            Op::Exists => reference.quantify(&reference.diagram(f)?, vars, Reference::or),
            Op::Forall => reference.quantify(&reference.diagram(f)?, vars, Reference::and),
            Op::AndExists => {
                let both = reference.and(f, g)?;
                reference.quantify(&reference.diagram(both)?, vars, Reference::or)
            }
            Op::Restrict => {
                replace(reference, f, vars, list(&step.values).iter().copied().map(Image::constant))
            }
            Op::Compose => replace(reference, f, step.var.as_slice(), [Image::Function(g)]),
            Op::Rename => replace(reference, f, vars, list(&step.to).iter().copied().map(Image::Variable)),
            _ => Ok(f),
        }
    }

    fn in_kind(&mut self, function: Edge, order: Option<&[u32]>) -> Result<Diagram> {
        let mut diagram = self.by_level(function, order)?;
        if self.kind != Kind::Bdd {
            diagram = diagram.convert(self.kind)?;
        }
        diagram.set_ids(order.unwrap_or(&[]).to_vec())?;
        Ok(diagram)
    }

    /// A plain diagram in that order, unless it would be too large in the driver's kind.
    fn by_level(&mut self, function: Edge, order: Option<&[u32]>) -> Result<Diagram> {
        let by_level = match order {
            Some(order) => replace(&mut self.reference, function, order, (0..).map(Image::Variable))?,
            None => function,
        };
        let diagram = self.reference.diagram(by_level)?;
        let added = if matches!(self.kind, Kind::Bdd | Kind::Bcdd) { 0 } else { zdd_nodes(&diagram)? };
        if diagram.size().max(added) > self.most_nodes {
            return Err(Error::past_budget(format_args!(
                "a diagram has more than {} nodes",
                self.most_nodes
            )));
        }
        Ok(diagram)
    }
}

/// `f` with an image in the place of each of `vars`.
fn replace(
    reference: &mut Reference,
    f: Edge,
    vars: &[u32],
    images: impl IntoIterator<Item = Image>,
) -> Result<Edge> {
    let mut all: Vec<_> = (0..reference.vars()).map(Image::Variable).collect();
    vars.iter().zip(images).for_each(|(&var, image)| all[var as usize] = image);
    reference.substitute(&reference.diagram(f)?, |var| all[var as usize])
}
