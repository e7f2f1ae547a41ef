//! Between plain diagrams and those with complement edges. Neither way needs a table of all the nodes.

use rustc_hash::FxHashMap;

use super::ahead::read_ahead;
use super::alike::{each_alike, hash};
use super::{Diagram, Edge, Ends, Kind, Node, check_size};
use crate::support::error::Result;
use crate::support::memory::{Grow, collected, filled, push, reserved};
use crate::support::work::poll;

/// Each node of a bdd stays, unless an earlier one is its negation. That keeps the canonical order.
pub fn with_signs(plain: &Diagram) -> Result<Diagram> {
    let may_have_negation = nodes_alike_but_for_sign(plain)?;
    let mut signed = Diagram::with_room(Ends::of(Kind::Bcdd), plain.vars, plain.size())?;
    let (mut images, mut unique) = (reserved(plain.size())?, FxHashMap::default());
    images.extend([false, true].map(|value| Kind::Bcdd.constant(value)));
    for (index, node) in plain.decisions() {
        read_ahead(&plain.nodes, index, &images)?;
        let (low, high): (Edge, Edge) = (images[node.low.index()], images[node.high.index()]);
        let negate = high.is_negated();
        let node = Node { var: node.var, low: low.negated_if(negate), high: high.negated_if(negate) };
        let (new, mut regular) = (Edge(signed.nodes.len() as u32), Edge(signed.nodes.len() as u32));
        if may_have_negation[index] {
            unique.grow(1)?;
            regular = *unique.entry(node).or_insert(new);
        }
        if regular == new {
            signed.nodes.push(node);
        }
        images.push(regular.negated_if(negate));
    }
    signed.roots = collected(plain.roots.iter().map(|root| images[root.index()]))?;
    signed.nodes.shrink_to_fit();
    Ok(signed)
}

/// By a hash of each node's function whose bits are all inverted for the negation. Its lowest bit says which
/// of the two is which.
fn nodes_alike_but_for_sign(plain: &Diagram) -> Result<Vec<bool>> {
    let inverter = |hash: u32| (hash & 1).wrapping_neg();
    let mut hashes: Vec<u32> = reserved(plain.size())?;
    hashes.extend([!0, 0]);
    for (index, node) in plain.decisions() {
        read_ahead(&plain.nodes, index, &hashes)?;
        let (low, high) = (hashes[node.low.index()], hashes[node.high.index()]);
        let regular = hash(node.var, low ^ inverter(high), high ^ inverter(high)) >> 32;
        hashes.push(regular as u32 & !1 ^ inverter(high));
    }
    let mut is_alike = filled(false, plain.size())?;
    let regular = |index: usize| hashes[index] ^ inverter(hashes[index]);
    each_alike(
        plain.size(),
        |index| hash(plain.nodes[index].var, regular(index), 0),
        |earlier, later| {
            (is_alike[earlier], is_alike[later]) = (true, true);
            regular(earlier) == regular(later)
        },
    )?;
    Ok(is_alike)
}

/// Each node of a bcdd becomes one for each sign that it is reached with.
pub fn without_signs(signed: &Diagram) -> Result<Diagram> {
    const UNSEEN: Edge = Edge(u32::MAX);
    let place = |edge: Edge| 2 * edge.index() + usize::from(edge.is_negated());
    let mut plain = Diagram::with_room(Ends::of(Kind::Bdd), signed.vars, signed.size() + 1)?;
    let (mut images, mut ancestors) = (filled(UNSEEN, 2 * signed.size())?, reserved(signed.vars as usize)?);
    images[..2].copy_from_slice(&[true, false].map(|value| Kind::Bdd.constant(value)));
    for mut at in signed.roots.iter().copied() {
        while images[place(at)] == UNSEEN {
            let node = signed.nodes[at.index()];
            let children = [node.low, node.high].map(|child| at.redirected(child));
            let [low, high] = children.map(|child| images[place(child)]);
            if low == UNSEEN || high == UNSEEN {
                ancestors.push(at);
                at = children[usize::from(low != UNSEEN)];
            } else {
                check_size(plain.size() + 1).and(poll(plain.size()))?;
                images[place(at)] = Edge(plain.size() as u32);
                push(&mut plain.nodes, Node { var: node.var, low, high })?;
                at = ancestors.pop().unwrap_or(at);
            }
        }
    }
    plain.roots = collected(signed.roots.iter().map(|&root| images[place(root)]))?;
    plain.nodes.shrink_to_fit();
    Ok(plain)
}
