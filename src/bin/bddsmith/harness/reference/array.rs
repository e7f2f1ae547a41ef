//! A diagram as the protocol has it. Its nodes name variables, where those of a [`Diagram`] name levels.

use bddsmith::{Diagram, Edge, Kind, Node};
use serde::{Deserialize, Serialize};

use super::plain;
use crate::harness::error::{Result, error, refuse};

/// What the tester writes. Drivers that were built with the first helper for C rely on the order of the keys.
#[derive(Serialize)]
pub struct Written {
    #[serde(skip_serializing_if = "Option::is_none")]
    kind: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    vars: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    terminals: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    values: Option<Vec<i64>>,
    root: i32,
    nodes: Vec<[i32; 3]>,
}

impl Written {
    /// The diagram's ids are its order.
    pub fn result(diagram: &Diagram) -> Self {
        let number =
            |edge: Edge| if edge.is_negated() { !(edge.index() as i32) } else { edge.index() as i32 };
        let node =
            |node: &Node| [plain::var_on(diagram, node.var) as i32, number(node.low), number(node.high)];
        Self {
            kind: None,
            vars: None,
            terminals: None,
            values: (diagram.kind() == Kind::Add).then(|| plain::values(diagram).collect()),
            root: number(diagram.root()),
            nodes: diagram.nodes().iter().map(node).collect(),
        }
    }

    pub fn operand(diagram: &Diagram) -> Self {
        let terminals = (diagram.kind() == Kind::Add).then(|| diagram.terminals());
        Self {
            kind: Some(diagram.kind().name()),
            vars: Some(diagram.vars()),
            terminals,
            ..Self::result(diagram)
        }
    }
}

/// What a driver writes. Nothing in it is checked yet.
#[derive(Deserialize)]
#[serde(expecting = "an object with root and nodes")]
pub struct Array {
    root: i64,
    nodes: Vec<(i64, i64, i64)>,
    pub values: Option<Vec<f64>>,
    pub order: Option<Vec<u32>>,
}

impl Array {
    /// With `order` as its ids, which is empty for the order of the numbers. An error says which rule of the kind
    /// of `right` it breaks. It is `None` for the very array of `right`, which is the usual answer.
    pub fn differing(&self, right: &Diagram, order: &[u32]) -> Result<Option<Diagram>> {
        let (vars, levels) = (right.vars(), levels(order, right.vars())?);
        let (values, places) = self.sorted_terminals();
        let edge = |number: i64| match i32::try_from(number) {
            Ok(number @ 0..) => Ok(Edge::to(places.get(number as usize).copied().unwrap_or(number as u32))),
            Ok(number) => Ok(!Edge::to(!number as u32)),
            Err(_) => refuse!("an edge goes to node {number}"),
        };
        let mut nodes = Vec::with_capacity(self.nodes.len());
        for (place, &(var, low, high)) in self.nodes.iter().enumerate() {
            let Some(&var) = levels.get(var as usize) else {
                refuse!("node {place} tests variable {var}, but the case has {vars}");
            };
            nodes.push(Node { var, low: edge(low)?, high: edge(high)? });
        }
        if let Some(terminals) = nodes.get_mut(..values.len()) {
            terminals.sort_unstable_by_key(|terminal| terminal.low);
        }
        let root = edge(self.root)?;
        let has_right_values = right.kind() != Kind::Add
            || values.iter().copied().eq(plain::values(right).map(|value| value as f64));
        let has_right_order = (0..vars).all(|level| levels[plain::var_on(right, level) as usize] == level);
        if (nodes.as_slice(), root) == (right.nodes(), right.root()) && has_right_values && has_right_order {
            return Ok(None);
        }
        let by_level = if order.is_sorted() { "" } else { " (with variables numbered by their levels)" };
        let mut found =
            Diagram::new(right.kind(), vars, &nodes, root).map_err(|cause| error!("{cause}{by_level}"))?;
        if right.kind() == Kind::Add {
            if let Some(pair) = values.windows(2).find(|pair| pair[0] == pair[1]) {
                refuse!("two terminals are worth {}", pair[0]);
            }
            found.set_values(values)?;
        }
        found.set_ids(order.to_vec())?;
        Ok(Some(found))
    }

    /// The values in ascending order, and the place among those of each terminal.
    fn sorted_terminals(&self) -> (Vec<f64>, Vec<u32>) {
        let mut sorted: Vec<_> = self.values.iter().flatten().copied().enumerate().collect();
        sorted.sort_by(|one, other| one.1.total_cmp(&other.1));
        let mut places = vec![0; sorted.len()];
        (0..).zip(&sorted).for_each(|(place, &(terminal, _))| places[terminal] = place);
        (sorted.into_iter().map(|(_, value)| value).collect(), places)
    }
}

/// The level of each variable, and then that of the terminals.
pub fn levels(order: &[u32], vars: u32) -> Result<Vec<u32>> {
    if order.is_empty() {
        return Ok((0..=vars).collect());
    }
    let mut levels = vec![vars; vars as usize + 1];
    for (level, &var) in (0..).zip(order).filter(|&(_, &var)| var < vars) {
        levels[var as usize] = level;
    }
    if order.len() != vars as usize || levels[..order.len()].contains(&vars) {
        refuse!("its order does not have each of the {vars} variables once");
    }
    Ok(levels)
}
