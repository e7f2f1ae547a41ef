//! A diagram from a package that can say what the top node of a function is.

use rustc_hash::FxHashMap;

use super::{Builder, Diagram, Edge, Kind, check_roots, check_vars};
use crate::support::error::{Result, plural, refuse};
use crate::support::memory::{Grow, collected, push};
use crate::support::work::Work;

/// The top of a function, with the package's own handles for its cofactors.
#[derive(Clone, Copy)]
pub enum Top {
    Constant(f64),
    OtherLeaf,
    Decision { var: u32, children: [u64; 2] },
}

/// `kind` says what a skipped variable means, so it is not [`Kind::Qdd`].
pub fn import(kind: Kind, vars: u32, roots: &[u64], mut top_of: impl FnMut(u64) -> Top) -> Result<Diagram> {
    check_roots(roots.len())?;
    let mut builder = Builder::for_distinct_nodes(kind, check_vars(vars.into())?)?;
    let mut built = FxHashMap::<u64, (Edge, u32)>::default();
    let mut ancestors = collected(roots.iter().map(|&root| (root, top_of(root))))?;
    while let Some(&(function, top)) = ancestors.last() {
        let made = match top {
            Top::Constant(value) => (builder.terminal(value)?, vars),
            Top::OtherLeaf if kind == Kind::Add => {
                refuse!(InvalidDiagram, "the function has a leaf that no double holds")
            }
            Top::OtherLeaf => {
                refuse!(InvalidDiagram, "the function has a leaf that is neither false nor true")
            }
            Top::Decision { var, .. } if var >= vars => {
                refuse!(
                    InvalidDiagram,
                    "the function tests variable {var}, past the {} asked for",
                    plural(vars, "variable")
                )
            }
            Top::Decision { var, children } => {
                if let Some(&child) = children.iter().find(|child| !built.contains_key(child)) {
                    let top = top_of(child);
                    if let Top::Decision { var: below, .. } = top {
                        check_order(var, below)?;
                    }
                    push(&mut ancestors, (child, top))?;
                    continue;
                }
                let [(low, low_var), (high, high_var)] = children.map(|child| built[&child]);
                check_order(var, low_var.min(high_var))?;
                (builder.node(var, low, high)?, var)
            }
        };
        built.grow(1)?;
        built.insert(function, made);
        ancestors.pop();
    }
    builder.finish(&collected(roots.iter().map(|root| built[root].0))?, &Work::current())
}

fn check_order(above: u32, below: u32) -> Result<()> {
    if below <= above {
        refuse!(
            InvalidDiagram,
            "variable {above} lies above variable {below}: the package is reordered, so restore its order first"
        );
    }
    Ok(())
}
