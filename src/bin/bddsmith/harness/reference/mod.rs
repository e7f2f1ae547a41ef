//! The operations that a package's answers are compared with. They are written to be plainly right.

use crate::harness::error::{Error, Result};
use bddsmith::{Diagram, Edge, Kind, Node};
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

pub(crate) const FALSE: Edge = Edge::to(0);
pub(crate) const TRUE: Edge = Edge::to(1);

/// Plain BDDs in the order of their variables' numbers. Equal functions have equal edges.
pub struct Reference {
    vars: u32,
    nodes: Vec<Node>,
    unique: FxHashMap<Node, Edge>,
    known: FxHashMap<[Edge; 3], Edge>,
    /// An operation fails once `known` has so many results.
    most_steps: usize,
}

impl Reference {
    pub fn new(vars: u32, most_steps: usize) -> Self {
        let nodes = [FALSE, TRUE].map(|edge| Node { var: vars, low: edge, high: edge }).into();
        Self { vars, nodes, unique: FxHashMap::default(), known: FxHashMap::default(), most_steps }
    }

    pub fn vars(&self) -> u32 {
        self.vars
    }

    fn top(&self, f: Edge) -> u32 {
        self.nodes[f.index()].var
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

    pub fn variable(&mut self, var: u32) -> Edge {
        self.node(var, FALSE, TRUE)
    }

    /// It recurses once for each variable.
    pub fn ite(&mut self, f: Edge, g: Edge, h: Edge) -> Result<Edge> {
        match (f, g, h) {
            (TRUE, ..) => return Ok(g),
            (FALSE, ..) => return Ok(h),
            (_, TRUE, FALSE) => return Ok(f),
            _ if g == h => return Ok(g),
            _ => {}
        }
        if let Some(&known) = self.known.get(&[f, g, h]) {
            return Ok(known);
        }
        if self.known.len() >= self.most_steps {
            return Err(Error::past_budget(format_args!(
                "the reference needs more than {} steps",
                self.most_steps
            )));
        }
        let var = self.top(f).min(self.top(g)).min(self.top(h));
        let [f_sides, g_sides, h_sides] = [f, g, h].map(|edge| match self.nodes[edge.index()] {
            node if node.var == var => [node.low, node.high],
            _ => [edge, edge],
        });
        let low = self.ite(f_sides[0], g_sides[0], h_sides[0])?;
        let high = self.ite(f_sides[1], g_sides[1], h_sides[1])?;
        let result = self.node(var, low, high);
        self.known.insert([f, g, h], result);
        Ok(result)
    }

    pub fn not(&mut self, f: Edge) -> Result<Edge> {
        self.ite(f, FALSE, TRUE)
    }

    pub fn and(&mut self, f: Edge, g: Edge) -> Result<Edge> {
        self.ite(f, g, FALSE)
    }

    pub fn or(&mut self, f: Edge, g: Edge) -> Result<Edge> {
        self.ite(f, TRUE, g)
    }

    pub fn xor(&mut self, f: Edge, g: Edge) -> Result<Edge> {
        self.not(g).and_then(|not_g| self.ite(f, not_g, g))
    }

    /// "If `var` then `high` else `low`", wherever the variable lies.
    pub fn branch(&mut self, var: u32, low: Edge, high: Edge) -> Result<Edge> {
        if var < self.top(low).min(self.top(high)) {
            return Ok(self.node(var, low, high));
        }
        let test = self.variable(var);
        self.ite(test, high, low)
    }

    /// Goes up through a plain diagram. `combine` is called with each node's place and variable, and with
    /// the results for its children.
    pub fn fold(
        &mut self,
        diagram: &Diagram,
        mut combine: impl FnMut(&mut Self, usize, u32, [Edge; 2]) -> Result<Edge>,
    ) -> Result<Edge> {
        let mut results = vec![FALSE, TRUE];
        for (place, node) in diagram.nodes().iter().enumerate().skip(2) {
            results.push(combine(
                self,
                place,
                node.var,
                [node.low, node.high].map(|child| results[child.index()]),
            )?);
        }
        Ok(results[diagram.root().index()])
    }

    /// A plain diagram, with the function that `image` gives in the place of each variable, all at once.
    pub fn substitute(&mut self, diagram: &Diagram, image: impl Fn(u32) -> Image) -> Result<Edge> {
        self.fold(diagram, |this, _, var, [low, high]| match image(var) {
            Image::Variable(var) => this.branch(var, low, high),
            Image::Function(function) => this.ite(function, high, low),
        })
    }

    /// `join` is `or` for "exists", and `and` for "for all".
    pub fn quantify(
        &mut self,
        diagram: &Diagram,
        vars: &[u32],
        join: fn(&mut Self, Edge, Edge) -> Result<Edge>,
    ) -> Result<Edge> {
        let mut is_bound = vec![false; self.vars as usize];
        vars.iter().for_each(|&var| is_bound[var as usize] = true);
        self.fold(diagram, |this, _, var, [low, high]| match is_bound[var as usize] {
            true => join(this, low, high),
            false => this.branch(var, low, high),
        })
    }

    pub fn diagram(&self, f: Edge) -> Result<Diagram> {
        let (mut nodes, mut places) = (self.nodes[..2].to_vec(), FxHashMap::default());
        let root = self.copy(f, &mut nodes, &mut places);
        Ok(Diagram::new(Kind::Bdd, self.vars, &nodes, root)?)
    }

    /// Appends what `f` reaches to `nodes`, children first, and gives its place there.
    fn copy(&self, f: Edge, nodes: &mut Vec<Node>, places: &mut FxHashMap<Edge, Edge>) -> Edge {
        if let Some(&place) = places.get(&f).or((f <= TRUE).then_some(&f)) {
            return place;
        }
        let Node { var, low, high } = self.nodes[f.index()];
        let (low, high) = (self.copy(low, nodes, places), self.copy(high, nodes, places));
        nodes.push(Node { var, low, high });
        *places.entry(f).or_insert(Edge::to(nodes.len() as u32 - 1))
    }
}

/// The variable on a level of a diagram whose ids are its order.
pub fn id_of(diagram: &Diagram, level: u32) -> u32 {
    diagram.ids().get(level as usize).copied().unwrap_or(level)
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

/// The satisfying assignments of a plain diagram.
pub fn count(diagram: &Diagram) -> BigUint {
    let mut counts = vec![BigUint::ZERO, BigUint::from(1u8)];
    let from = |counts: &[BigUint], level: u32, edge: Edge| {
        &counts[edge.index()] << (diagram.nodes()[edge.index()].var - level)
    };
    for node in &diagram.nodes()[2..] {
        counts.push(from(&counts, node.var + 1, node.low) + from(&counts, node.var + 1, node.high));
    }
    from(&counts, 0, diagram.root())
}

/// The variables that a plain diagram depends on, ascending.
pub fn support(diagram: &Diagram) -> Vec<u32> {
    (0..).zip(diagram.profile()).filter(|&(_, nodes)| nodes > 0).map(|(var, _)| var).collect()
}

/// The first assignment that satisfies a plain diagram.
pub fn pick(diagram: &Diagram) -> Option<Vec<bool>> {
    let (mut values, mut edge) = (vec![false; diagram.vars() as usize], diagram.root());
    while edge > TRUE {
        let node = diagram.nodes()[edge.index()];
        values[node.var as usize] = node.low == FALSE;
        edge = if node.low == FALSE { node.high } else { node.low };
    }
    (edge == TRUE).then_some(values)
}
