//! The operations that a package's answers are compared with. They are written to be plainly right.
//!
//! This file holds the nodes and `ite`, from which the other files make every operation.

pub mod array;
pub mod asking;
pub mod expected;
mod families;
mod logic;
mod numbers;
pub mod plain;
pub mod solver;
pub mod verdict;

use std::thread::{self, Scope, ScopedJoinHandle};

use bddsmith::{Diagram, Edge, Kind, Node};
use rustc_hash::FxHashMap;

use super::error::{Error, Result};
use super::protocol::op::Op;
use super::protocol::step::{Step, list};
use crate::harness::host::{Host, unless_interrupted};

pub const FALSE: Edge = Edge::to(0);
pub const TRUE: Edge = Edge::to(1);

/// No value of an ADD is farther from 0, so a package with single floats is exact too.
pub const GREATEST_VALUE: i64 = 1 << 24;

/// So many steps take about a tenth of a millisecond.
const STEPS_PER_POLL: usize = 1024;

/// The reference recurses once for each variable, and a case from a file may have 65,535.
const STACK_BYTES: usize = 256 << 20;

/// A thread on which the reference has room to recurse.
pub fn spawn_deep<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    host: Host,
    work: impl FnOnce() -> T + Send + 'scope,
) -> Result<ScopedJoinHandle<'scope, T>> {
    Ok(thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || {
        host.enter();
        work()
    })?)
}

pub fn with_deep_stack<T: Send>(host: Host, work: impl FnOnce() -> T + Send) -> Result<T> {
    thread::scope(|scope| {
        let thread = spawn_deep(scope, host, work)?;
        Ok(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

/// Diagrams without complement edges, in the order of their variables' numbers. Equal functions have equal edges.
/// False and true are the constants 0 and 1.
pub struct Reference {
    vars: u32,
    nodes: Vec<Node>,
    unique: FxHashMap<Node, Edge>,
    constants: FxHashMap<i64, Edge>,
    values: FxHashMap<Edge, i64>,
    known_ites: FxHashMap<[Edge; 3], Edge>,
    /// By the operation, the level that it had come to, and its operands.
    known: FxHashMap<(Op, u32, [Edge; 2]), Edge>,
    /// A step is the work for one node, or for one tuple of nodes.
    steps: usize,
    most_steps: usize,
}

/// What takes the place of a variable.
#[derive(Clone, Copy)]
pub enum Image {
    Variable(u32),
    Function(Edge),
}

impl Image {
    pub fn constant(value: bool) -> Self {
        Self::Function(if value { TRUE } else { FALSE })
    }
}

impl Reference {
    /// Its operations fail once they have taken `most_steps` in all.
    pub fn new(vars: u32, most_steps: usize) -> Self {
        let nodes = [FALSE, TRUE].map(|edge| Node { var: vars, low: edge, high: edge }).into();
        let constants = FxHashMap::from_iter([(0, FALSE), (1, TRUE)]);
        let values = FxHashMap::from_iter([(FALSE, 0), (TRUE, 1)]);
        let (unique, known_ites, known) = Default::default();
        Self { vars, nodes, unique, constants, values, known_ites, known, steps: 0, most_steps }
    }

    pub fn vars(&self) -> u32 {
        self.vars
    }

    pub fn steps(&self) -> usize {
        self.steps
    }

    /// Starts the count of steps anew, with another limit.
    pub fn count_steps_up_to(&mut self, most_steps: usize) {
        (self.steps, self.most_steps) = (0, most_steps);
    }

    /// The function that a step gives. For one that gives none, or changes none, it is the first argument.
    pub fn apply(&mut self, step: &Step, args: &[Edge]) -> Result<Edge> {
        let [f, g, h] = [0, 1, 2].map(|place| args.get(place).copied().unwrap_or(FALSE));
        let (vars, var) = (list(&step.vars), step.var.unwrap_or(0));
        match step.op {
            Op::Not => self.not(f),
            Op::And => self.and(f, g),
            Op::Or => self.or(f, g),
            Op::Xor => self.xor(f, g),
            Op::Diff => self.ite(g, FALSE, f),
            Op::Ite => self.ite(f, g, h),
            Op::Exists => self.quantify(f, vars, Self::or),
            Op::Forall => self.quantify(f, vars, Self::and),
            Op::AndExists => self.and_exists(f, g, vars),
            Op::Restrict => self.replace(f, vars, list(&step.values).iter().copied().map(Image::constant)),
            Op::Compose => self.compose(f, var, g),
            Op::VectorCompose => self.replace(f, vars, args[1..].iter().copied().map(Image::Function)),
            Op::Rename => self.replace(f, vars, list(&step.to).iter().copied().map(Image::Variable)),
            Op::Relnext => self.successors(f, g),
            Op::Relprev => self.predecessors(f, g),
            Op::Onset => self.onset(f, var),
            Op::Offset => self.branch(var, f, FALSE),
            Op::Change => self.change(f, var),
            Op::Join => self.join(f, g),
            Op::Divide => self.divide(f, g, 0),
            Op::Project => self.project(f, vars),
            Op::Plus => self.pointwise(step.op, |a, b| a + b, f, g),
            Op::Times => self.pointwise(step.op, |a, b| a * b, f, g),
            Op::Min => self.pointwise(step.op, i64::min, f, g),
            Op::Max => self.pointwise(step.op, i64::max, f, g),
            Op::Sum => self.sum(f, vars),
            Op::FromCubes => self.any_of(list(&step.cubes)),
            Op::Count | Op::Support | Op::Equal | Op::Pick | Op::Cubes | Op::Simplify => Ok(f),
            Op::Reload | Op::Reorder | Op::Sift | Op::Collect => Ok(f),
        }
    }

    pub fn top(&self, f: Edge) -> u32 {
        self.nodes[f.index()].var
    }

    /// The cofactors of a function whose top is not above `var`.
    fn sides(&self, f: Edge, var: u32) -> [Edge; 2] {
        let node = self.nodes[f.index()];
        if node.var == var { [node.low, node.high] } else { [f, f] }
    }

    /// Both children lie below `var`.
    fn node(&mut self, var: u32, low: Edge, high: Edge) -> Edge {
        let node = Node { var, low, high };
        if low == high {
            return low;
        }
        *self.unique.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            Edge::to(self.nodes.len() as u32 - 1)
        })
    }

    fn take_step(&mut self) -> Result<()> {
        if self.steps >= self.most_steps {
            return Err(Error::past_budget(format_args!(
                "the reference needs more than {} steps",
                self.most_steps
            )));
        }
        self.steps += 1;
        if self.steps.is_multiple_of(STEPS_PER_POLL) { unless_interrupted() } else { Ok(()) }
    }

    fn remembered(
        &mut self,
        key: (Op, u32, [Edge; 2]),
        compute: impl FnOnce(&mut Self) -> Result<Edge>,
    ) -> Result<Edge> {
        if let Some(&known) = self.known.get(&key) {
            return Ok(known);
        }
        self.take_step()?;
        let result = compute(self)?;
        self.known.insert(key, result);
        Ok(result)
    }

    /// `f` is Boolean. It recurses once for each variable.
    pub fn ite(&mut self, f: Edge, g: Edge, h: Edge) -> Result<Edge> {
        match (f, g, h) {
            (TRUE, ..) => return Ok(g),
            (FALSE, ..) => return Ok(h),
            (_, TRUE, FALSE) => return Ok(f),
            _ if g == h => return Ok(g),
            _ => {}
        }
        if let Some(&known) = self.known_ites.get(&[f, g, h]) {
            return Ok(known);
        }
        self.take_step()?;
        let var = self.top(f).min(self.top(g)).min(self.top(h));
        let [[f0, f1], [g0, g1], [h0, h1]] = [f, g, h].map(|edge| self.sides(edge, var));
        let (low, high) = (self.ite(f0, g0, h0)?, self.ite(f1, g1, h1)?);
        let result = self.node(var, low, high);
        self.known_ites.insert([f, g, h], result);
        Ok(result)
    }

    /// "If `var` then `high` else `low`", wherever the variable lies.
    pub fn branch(&mut self, var: u32, low: Edge, high: Edge) -> Result<Edge> {
        if var < self.top(low).min(self.top(high)) {
            return Ok(self.node(var, low, high));
        }
        let test = self.node(var, FALSE, TRUE);
        self.ite(test, high, low)
    }

    /// Goes up through a plain diagram. `combine` is called with each decision node's place and level, and with
    /// the results for its children.
    pub fn fold(
        &mut self,
        diagram: &Diagram,
        mut combine: impl FnMut(&mut Self, usize, u32, [Edge; 2]) -> Result<Edge>,
    ) -> Result<Edge> {
        let mut results =
            plain::values(diagram).map(|value| self.constant(value)).collect::<Result<Vec<_>>>()?;
        for (place, node) in diagram.nodes().iter().enumerate().skip(diagram.terminals()) {
            self.take_step()?;
            results.push(combine(
                self,
                place,
                node.var,
                [node.low, node.high].map(|child| results[child.index()]),
            )?);
        }
        Ok(results[diagram.root().index()])
    }

    /// A plain diagram, with the function that `image` gives in the place of each level, all at once.
    pub fn substitute(&mut self, diagram: &Diagram, image: impl Fn(u32) -> Image) -> Result<Edge> {
        self.fold(diagram, |this, _, var, [low, high]| match image(var) {
            Image::Variable(var) => this.branch(var, low, high),
            Image::Function(function) => this.ite(function, high, low),
        })
    }

    /// The function of a plain diagram whose ids are its order.
    pub fn load(&mut self, diagram: &Diagram) -> Result<Edge> {
        self.substitute(diagram, |level| Image::Variable(plain::var_on(diagram, level)))
    }

    /// The plain diagram of a function.
    pub fn diagram(&self, f: Edge) -> Result<Diagram> {
        let mut is_reached = vec![false; f.index().max(1) + 1];
        is_reached[f.index()] = true;
        let (mut terminals, mut decisions) = (Vec::new(), Vec::new());
        // Children come first, so one pass downwards finds them all.
        for place in (0..is_reached.len()).rev() {
            if is_reached[place] {
                let Node { var, low, high } = self.nodes[place];
                [is_reached[low.index()], is_reached[high.index()]] = [true; 2];
                if var == self.vars { terminals.push(low) } else { decisions.push(Edge::to(place as u32)) }
            }
        }
        let is_boolean = terminals.iter().all(|&terminal| terminal <= TRUE);
        if is_boolean {
            terminals = vec![FALSE, TRUE];
        }
        terminals.sort_unstable_by_key(|terminal| self.values[terminal]);
        let (mut places, mut nodes) = (vec![FALSE; is_reached.len()], Vec::new());
        for old in terminals.iter().chain(decisions.iter().rev()) {
            places[old.index()] = Edge::to(nodes.len() as u32);
            let Node { var, low, high } = self.nodes[old.index()];
            nodes.push(Node { var, low: places[low.index()], high: places[high.index()] });
        }
        let kind = if is_boolean { Kind::Bdd } else { Kind::Add };
        let mut diagram = Diagram::new(kind, self.vars, &nodes, places[f.index()])?;
        if !is_boolean {
            diagram.set_values(terminals.iter().map(|terminal| self.values[terminal] as f64).collect())?;
        }
        Ok(diagram)
    }
}
