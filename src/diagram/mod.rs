//! The node array: its rules, its canonical order, compaction and change of kind.

mod ahead;
mod alike;
mod builder;
mod check;
mod convert;
mod ends;
mod evaluate;
mod import;
mod kind;
mod labels;
mod order;
mod origin;
mod roots;
mod signs;
mod top_down;
mod truth_table;

pub(crate) use builder::Builder;
pub use convert::zdd_nodes;
pub(crate) use ends::{Ends, check_roots};
pub(crate) use import::{Top, import};
pub use kind::Kind;
pub(crate) use labels::Labels;
use order::Postorder;
pub(crate) use origin::{Dialect, Origin, VarInfo};
pub(crate) use top_down::{EndWiring, TopDownBuilder};
pub use truth_table::TruthTable;

use crate::support::error::{Result, refuse};
use crate::support::memory::{copied, filled, reserved};
use crate::support::work::Work;

/// The most variables that a class or a diagram may have.
pub const MAX_VARS: u32 = 65_535;

/// The greatest size of a diagram in memory.
pub const MAX_SIZE: usize = 100_000_000;

pub(crate) fn check_vars(vars: u64) -> Result<u32> {
    if vars > u64::from(MAX_VARS) {
        refuse!(Limit, "{vars} variables are past the limit of {MAX_VARS}");
    }
    Ok(vars as u32)
}

pub(crate) fn check_size(size: usize) -> Result<()> {
    if size > MAX_SIZE {
        refuse!(Limit, "a diagram of {size} nodes is past the limit of {MAX_SIZE}");
    }
    Ok(())
}

/// A pointer to a node, by its place in the array. In a [`Kind::Bcdd`], `!edge` negates it.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[repr(transparent)]
pub struct Edge(pub(crate) u32);

impl Edge {
    const NEGATED: u32 = 1 << 31;

    /// The regular edge to the node at `index`, which must be less than 2^31.
    pub const fn to(index: u32) -> Self {
        Self(index)
    }

    /// The place of the node that it points at.
    pub const fn index(self) -> usize {
        (self.0 & !Self::NEGATED) as usize
    }

    /// Whether it stands for the negation of its node.
    pub const fn is_negated(self) -> bool {
        self.0 & Self::NEGATED != 0
    }

    pub(crate) const fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ (negate as u32) << 31)
    }

    /// `target`, negated if this edge is.
    pub(crate) const fn redirected(self, target: Self) -> Self {
        Self(target.0 ^ (self.0 & Self::NEGATED))
    }
}

impl std::ops::Not for Edge {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

impl std::fmt::Debug for Edge {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{}", if self.is_negated() { "!" } else { "" }, self.index())
    }
}

/// A decision node, or a terminal: then `var` is the number of variables and both edges are to
/// the node itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(C)]
pub struct Node {
    /// The variable that it tests. Variable 0 is at the top.
    pub var: u32,
    /// Where to go when the variable is 0.
    pub low: Edge,
    /// Where to go when the variable is 1.
    pub high: Edge,
}

impl Node {
    pub(crate) const fn terminal(vars: u32, index: u32) -> Self {
        Self { var: vars, low: Edge(index), high: Edge(index) }
    }
}

/// A valid diagram in canonical order, so that equal functions are equal values.
///
/// The terminals come first: false and true, true alone in a [`Kind::Bcdd`], or those of a
/// [`Kind::Add`] by ascending value. The decision nodes follow in depth-first postorder from each root
/// in turn, low child first.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagram {
    pub(crate) kind: Kind,
    pub(crate) vars: u32,
    pub(crate) nodes: Vec<Node>,
    pub(crate) roots: Vec<Edge>,
    pub(crate) labels: Labels,
}

impl Diagram {
    /// Checks a node array, whose decision nodes may be in any children-first order. An error says
    /// which node breaks which rule.
    pub fn new(kind: Kind, vars: u32, nodes: &[Node], root: Edge) -> Result<Self> {
        Self::shared(kind, vars, nodes, &[root])
    }

    /// The same with several roots, which may be equal or constant.
    pub fn shared(kind: Kind, vars: u32, nodes: &[Node], roots: &[Edge]) -> Result<Self> {
        if order::is_canonical(nodes, check::check(kind, vars, nodes, roots)?, roots)? {
            return Ok(Self {
                kind,
                vars,
                nodes: copied(nodes)?,
                roots: copied(roots)?,
                labels: Labels::default(),
            });
        }
        Self::reachable(kind, vars, nodes, roots, &Work::current())
    }

    /// The part of a reduced array that `roots` reach, with all its terminals.
    pub(crate) fn reachable(
        kind: Kind,
        vars: u32,
        nodes: &[Node],
        roots: &[Edge],
        work: &Work,
    ) -> Result<Self> {
        let terminals = nodes.partition_point(|node| node.var == vars);
        let mut diagram = Self::with_room(Ends { kind, roots: roots.len(), terminals }, vars, nodes.len())?;
        let terminals = (0..terminals as u32).map(|index| (index, index));
        Postorder::with_room(nodes.len())?
            .write(nodes, roots, terminals, &mut diagram, |place| work.poll(place))?;
        diagram.nodes.shrink_to_fit();
        Ok(diagram)
    }

    /// Only the terminals, for a [`Postorder`] to add the rest.
    pub(crate) fn with_room(ends: Ends, vars: u32, size: usize) -> Result<Self> {
        let (mut nodes, roots) = (reserved(size)?, filled(Edge(0), ends.roots)?);
        nodes.extend((0..ends.terminals as u32).map(|index| Node::terminal(vars, index)));
        Ok(Self { kind: ends.kind, vars, nodes, roots, labels: Labels::default() })
    }

    /// Its reduction rules.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The number of variables, tested or not.
    pub fn vars(&self) -> u32 {
        self.vars
    }

    /// The terminals, then the decision nodes, children first.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The edge that stands for the function. Of several, it is the first.
    pub fn root(&self) -> Edge {
        self.roots[0]
    }

    /// The edge for each of its functions.
    pub fn roots(&self) -> &[Edge] {
        &self.roots
    }

    /// How many terminals open the array.
    pub fn terminals(&self) -> usize {
        match self.kind {
            Kind::Add => self.nodes.partition_point(|node| node.var == self.vars),
            kind => kind.terminals(),
        }
    }

    pub(crate) fn ends(&self) -> Ends {
        Ends { kind: self.kind, roots: self.roots.len(), terminals: self.terminals() }
    }

    /// The length of the array: the decision nodes plus the terminals.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// The number of nodes on each variable, top first.
    pub fn profile(&self) -> Vec<usize> {
        let mut profile = vec![0; self.vars as usize];
        for (_, node) in self.decisions() {
            profile[node.var as usize] += 1;
        }
        profile
    }

    /// The decision nodes, each with its place in the array.
    pub(crate) fn decisions(&self) -> impl DoubleEndedIterator<Item = (usize, &Node)> {
        self.nodes.iter().enumerate().skip(self.terminals())
    }
}

impl Kind {
    /// The edge to a terminal, in any kind but an add.
    pub(crate) const fn constant(self, value: bool) -> Edge {
        match self {
            Self::Bcdd => Edge(0).negated_if(!value),
            _ => Edge(value as u32),
        }
    }
}
