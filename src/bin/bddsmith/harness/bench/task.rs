//! One timed case: fresh operands, one step, and the size that its result must have.

use bddsmith::unstable::zdd_nodes;
use bddsmith::{Diagram, Kind};

use crate::harness::error::{Error, Result};
use crate::harness::protocol::case::Case;
use crate::harness::protocol::op::Op;
use crate::harness::protocol::step::Step;
use crate::harness::reference::array::{Written, levels};
use crate::harness::reference::{Image, Reference, plain};

/// The reference may take so many steps for each node of an operand, and these besides. That is some seconds and a
/// gigabyte at a million nodes.
const STEPS_FOR_A_NODE: usize = 15;
const STEPS_BESIDES: usize = 2_000_000;

/// A change of kind that would give more nodes is not made.
const MOST_CONVERTED: usize = 30_000_000;

/// The operations that can be timed, the most used first, since the largest size may have time for only some.
///
/// The others have no result whose size could be checked, or take no time.
pub fn timed_ops() -> Vec<Op> {
    let first =
        [Op::And, Op::Plus, Op::Ite, Op::Exists, Op::Sum, Op::AndExists, Op::Xor, Op::Times, Op::Rename];
    let never = [Op::Simplify, Op::Cubes, Op::FromCubes, Op::Equal];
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
    /// `size` is that of the first operand, in the first package's kind.
    pub fn new(operands: Vec<Diagram>, step: Step, size: usize) -> Result<Self> {
        let vars = operands[0].vars();
        let mut reference = Reference::new(vars, usize::MAX);
        let loaded = operands
            .iter()
            .map(|operand| reference.load(&plain::of(operand)?))
            .collect::<Result<Vec<_>>>()?;
        reference.count_steps_up_to(most_steps(operands.iter().map(Diagram::size).fold(size, usize::max)));
        let mut function =
            reference.apply(&step, &step.args.iter().map(|&arg| loaded[arg]).collect::<Vec<_>>())?;
        if let Some(order) = &step.order {
            function = reference.replace(function, order, (0..).map(Image::Variable))?;
        }
        let result = step.op.gives_function().then(|| reference.diagram(function)).transpose()?;
        Ok(Self { vars, work: reference.steps().max(size), operands, step, result })
    }

    pub fn op(&self) -> Op {
        self.step.op
    }

    pub fn request(&self, kind: Kind) -> Result<Request> {
        let operands =
            self.operands.iter().map(|operand| converted(operand, kind)).collect::<Result<Vec<_>>>()?;
        let result_size =
            self.result.as_ref().map(|result| converted(result, kind)).transpose()?.as_ref().map(decisions);
        let loaded = operands.iter().map(decisions).sum::<usize>();
        // Such a step makes no second diagram, and a table that is too large slows BuDDy's reordering down.
        let made = result_size.filter(|_| !self.op().changes_manager());
        let (vars, size) = (self.vars, loaded + made.unwrap_or(0) + 1);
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
        // In the new order, each node may have to pass every variable.
        let mut reference = Reference::new(
            self.vars,
            most_steps(self.work * if self.op() == Op::Sift { self.vars as usize } else { 1 }),
        );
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
