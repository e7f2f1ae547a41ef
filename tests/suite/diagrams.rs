//! Checking, reordering and converting node arrays.

use bddsmith::{Class, Diagram, Edge, ErrorKind, Kind, Node, Sizes, TruthTable};

use crate::common::{assert_refused, context};

fn edge(number: i32) -> Edge {
    if number < 0 { !Edge::to(!number as u32) } else { Edge::to(number as u32) }
}

fn diagram(kind: Kind, vars: u32, decisions: &[(u32, i32, i32)], root: i32) -> bddsmith::Result<Diagram> {
    let terminals = (0..kind.terminals() as i32).map(|index| (vars, index, index));
    let nodes = terminals.chain(decisions.iter().copied()).map(|(var, low, high)| Node {
        var,
        low: edge(low),
        high: edge(high),
    });
    Diagram::new(kind, vars, &nodes.collect::<Vec<_>>(), edge(root))
}

#[test]
fn a_broken_array_names_the_node_and_the_rule() {
    let refused = |kind, decisions: &[_], root, words| {
        assert_refused(diagram(kind, 2, decisions, root), ErrorKind::InvalidDiagram, words)
    };
    refused(Kind::Bdd, &[(1, 1, 1)], 2, "node 2 is redundant");
    refused(Kind::Zdd, &[(1, 1, 0)], 2, "node 2 is redundant: its high edge is false");
    refused(Kind::Bdd, &[(1, 0, 1), (1, 0, 1), (0, 2, 3)], 4, "node 3 is a duplicate of node 2");
    refused(Kind::Bdd, &[(0, 0, 1), (1, 0, 2)], 3, "node 3 breaks the variable order");
    refused(Kind::Bdd, &[(0, 0, 2)], 2, "node 2 has a high edge to node 2, which does not come before it");
    refused(Kind::Bdd, &[(2, 0, 1)], 2, "node 2 tests variable 2");
    refused(Kind::Bdd, &[(1, 0, 1), (0, 0, 1)], 3, "node 2 is not reachable");
    refused(Kind::Bdd, &[(1, -1, 1)], 2, "node 2 has a negated low edge");
    refused(Kind::Bcdd, &[(1, 0, -1)], 1, "node 1 has a negated high edge");
    refused(Kind::Qdd, &[(0, 0, 1)], 2, "node 2 has a low edge that skips variable 1");
    refused(Kind::Bdd, &[], 2, "the root is node 2");
    refused(Kind::Bdd, &[], -1, "the root is negated");
    assert_refused(
        Diagram::new(Kind::Bdd, 2, &[], edge(0)),
        ErrorKind::InvalidDiagram,
        "node 0 must be the terminal",
    );
}

#[test]
fn any_children_first_order_is_the_same_diagram() {
    let xor = diagram(Kind::Bdd, 2, &[(1, 0, 1), (1, 1, 0), (0, 2, 3)], 4).unwrap();
    assert_eq!(diagram(Kind::Bdd, 2, &[(1, 1, 0), (1, 0, 1), (0, 3, 2)], 4).unwrap(), xor);
}

#[test]
fn conversion_agrees_with_compaction_of_the_truth_table() {
    for &from in Kind::ALL {
        for source in
            context(Class::new(9).kind(from)).sample_batch(Sizes::Evenly(0..=40), 1, 0..300).unwrap()
        {
            let table = source.truth_table().unwrap();
            assert!(
                Kind::ALL.iter().all(|&to| source.convert(to).unwrap() == table.compact(to).unwrap()),
                "{source:?}"
            );
        }
    }
}

#[test]
fn deep_diagrams_convert_without_recursion() {
    let vars = bddsmith::MAX_VARS;
    let chain: Vec<_> = (0..vars).map(|node| (vars - 1 - node, 0, node as i32 + 1)).collect();
    let and = diagram(Kind::Bdd, vars, &chain, vars as i32 + 1).unwrap();
    for &kind in Kind::ALL {
        assert!(and.convert(kind).unwrap().convert(Kind::Bdd).unwrap() == and);
    }
    assert_eq!(bddsmith::spine::Spine::of(&and).unwrap().to_string().matches('-').count(), vars as usize + 1);
}

#[test]
fn a_decision_tree_goes_there_and_back() {
    // x0 and not x1.
    let leaves = [false, false, true, false];
    let compacted = TruthTable::from_leaves(&leaves).unwrap().compact(Kind::Bdd).unwrap();
    assert_eq!(compacted, diagram(Kind::Bdd, 2, &[(1, 1, 0), (0, 0, 2)], 3).unwrap());
    assert!(compacted.truth_table().unwrap().leaves().eq(leaves));
    assert_refused(TruthTable::from_leaves(&leaves[1..]), ErrorKind::InvalidArgument, "not 3");
    assert_refused(TruthTable::new(29, Vec::new()), ErrorKind::Limit, "at most 28");
}
