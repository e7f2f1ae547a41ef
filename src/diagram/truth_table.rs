//! Truth tables, their compaction into diagrams, and the way back. Both are linear in the table.

use super::{Builder, Diagram, Edge, Kind};
use crate::support::error::{Result, plural, refuse};
use crate::support::memory::{filled, reserved};
use crate::support::work::{Work, stop_if_asked};

/// The rows of so many variables are marked in about a millisecond.
const VARS_BETWEEN_STOPS: u32 = 16;

/// A function by its 2^vars values. Variable `j` is bit `j` of a row's number.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TruthTable {
    vars: u32,
    bytes: Vec<u8>,
}

impl TruthTable {
    /// The most variables that a table may have.
    pub const MAX_VARS: u32 = 28;

    /// The table whose row `i` is bit `i % 8` of byte `i / 8`. Bits past the last row are ignored.
    pub fn new(vars: u32, mut bytes: Vec<u8>) -> Result<Self> {
        let needed = Self::bytes_for(vars)?;
        if bytes.len() != needed {
            let (vars, needed) = (plural(vars, "variable"), plural(needed, "byte"));
            refuse!(InvalidArgument, "a truth table of {vars} has {needed}, not {}", bytes.len());
        }
        if vars < 3 {
            bytes[0] &= (1 << (1 << vars)) - 1;
        }
        Ok(Self { vars, bytes })
    }

    /// The table with `value(i)` in row `i`.
    pub fn from_fn(vars: u32, mut value: impl FnMut(usize) -> bool) -> Result<Self> {
        let mut bytes = filled(0, Self::bytes_for(vars)?)?;
        for row in 0..1 << vars {
            bytes[row / 8] |= u8::from(value(row)) << (row % 8);
        }
        Ok(Self { vars, bytes })
    }

    /// The table of a complete decision tree, from its leaves, low side first. The tree's root
    /// tests variable 0.
    pub fn from_leaves(leaves: &[bool]) -> Result<Self> {
        if !leaves.len().is_power_of_two() {
            refuse!(InvalidArgument, "a decision tree has 2^k leaves, not {}", leaves.len());
        }
        let vars = leaves.len().ilog2();
        Self::from_fn(vars, |row| leaves[reversed(row, vars)])
    }

    /// The leaves of its complete decision tree, low side first.
    pub fn leaves(&self) -> impl Iterator<Item = bool> + '_ {
        (0..1 << self.vars).map(|leaf| self.row(reversed(leaf, self.vars)))
    }

    /// The number of variables.
    pub fn vars(&self) -> u32 {
        self.vars
    }

    /// The rows, eight to a byte, lowest bit first.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The diagram of the function.
    pub fn compact(&self, kind: Kind) -> Result<Diagram> {
        self.compact_within(kind, &Work::current())
    }

    pub(crate) fn compact_within(&self, kind: Kind, work: &Work) -> Result<Diagram> {
        let mut builder = Builder::new(kind, self.vars)?;
        let constants = [builder.terminal(0.0)?, builder.terminal(1.0)?];
        // Over the last four variables there are few functions, and each is built only once.
        let upper_vars = self.vars - (self.vars / 5).min(4);
        let (paths, leaves) = (1 << upper_vars, 1 << (self.vars - upper_vars));
        let mut built = filled(None, 1 << leaves)?;
        let mut edges = reserved(paths)?;
        for path in 0..paths {
            work.poll(path)?;
            let values = (0..leaves).map(|leaf| self.row(path + leaf * paths));
            let key = values.clone().fold(0, |key, value| key << 1 | usize::from(value));
            edges.push(match built[key] {
                Some(edge) => edge,
                None => {
                    let mut lower = values.map(|value| constants[usize::from(value)]).collect();
                    (upper_vars..self.vars)
                        .rev()
                        .try_for_each(|var| join(&mut builder, &mut lower, var, work))?;
                    *built[key].insert(lower[0])
                }
            });
        }
        for var in (0..upper_vars).rev() {
            builder.start_afresh(1 << var)?;
            join(&mut builder, &mut edges, var, work)?;
        }
        let root = edges[0];
        drop(edges);
        builder.finish(&[root], work)
    }

    pub(crate) fn bytes_for(vars: u32) -> Result<usize> {
        if vars > Self::MAX_VARS {
            refuse!(Limit, "a truth table has at most {} variables, not {vars}", Self::MAX_VARS);
        }
        Ok((1usize << vars).div_ceil(8))
    }

    fn row(&self, row: usize) -> bool {
        self.bytes[row / 8] >> (row % 8) & 1 == 1
    }
}

impl Diagram {
    /// The function's truth table. It refuses several roots, and an add.
    pub fn truth_table(&self) -> Result<TruthTable> {
        self.ends().check_one_function("a truth table")?;
        self.table_of(self.root())
    }

    /// For any kind but an add.
    pub(crate) fn table_of(&self, root: Edge) -> Result<TruthTable> {
        let mut bytes = filled(0, TruthTable::bytes_for(self.vars)?)?;
        self.mark_true_rows(root, 0, 0, &mut bytes)?;
        Ok(TruthTable { vars: self.vars, bytes })
    }

    /// Walks the decision tree, so the recursion is no deeper than a table has variables.
    fn mark_true_rows(&self, edge: Edge, var: u32, row: usize, bytes: &mut [u8]) -> Result<()> {
        if edge == self.kind.constant(false) {
            return Ok(());
        }
        if var == self.vars {
            bytes[row / 8] |= 1 << (row % 8);
            return Ok(());
        }
        if self.vars - var == VARS_BETWEEN_STOPS {
            stop_if_asked()?;
        }
        let node = self.nodes[edge.index()];
        let (low, high) = match self.kind {
            _ if node.var == var => (edge.redirected(node.low), edge.redirected(node.high)),
            Kind::Zdd => (edge, self.kind.constant(false)),
            _ => (edge, edge),
        };
        self.mark_true_rows(low, var + 1, row, bytes)?;
        self.mark_true_rows(high, var + 1, row | 1 << var, bytes)
    }
}

/// Joins `edges`, which are in row order, by the last of their variables.
fn join(builder: &mut Builder, edges: &mut Vec<Edge>, var: u32, work: &Work) -> Result<()> {
    let half = edges.len() / 2;
    for row in 0..half {
        work.poll(row)?;
        edges[row] = builder.node(var, edges[row], edges[row + half])?;
    }
    edges.truncate(half);
    Ok(())
}

fn reversed(number: usize, bits: u32) -> usize {
    number.reverse_bits().checked_shr(usize::BITS - bits).unwrap_or(0)
}
