//! Every choice of an operation's keys on a few variables.

use crate::harness::protocol::op::Op;
use crate::harness::protocol::step::Step;

/// Each more would multiply the tuples by the number of functions.
pub const MOST_REPLACED: usize = 2;

/// Two cubes can be equal, disjoint, overlapping, or one within the other.
pub const MOST_CUBES: usize = 2;

/// The steps have no arguments yet.
pub fn all(op: Op, vars: u32) -> Vec<Step> {
    let bare = || Step::new(op, Vec::new());
    let subsets =
        (0..1u32 << vars).map(|bits| (0..vars).filter(|var| bits >> var & 1 == 1).collect::<Vec<_>>());
    let with_vars = |vars| Step { vars: Some(vars), ..bare() };
    match op {
        Op::Restrict => {
            let valued = |vars: Vec<u32>| {
                let with_values = |values| Step { values: Some(values), ..with_vars(vars.clone()) };
                words(&[false, true], vars.len()).into_iter().map(with_values).collect::<Vec<_>>()
            };
            subsets.flat_map(valued).collect()
        }
        Op::VectorCompose => subsets.filter(|vars| vars.len() <= MOST_REPLACED).map(with_vars).collect(),
        Op::Rename => orders(vars)
            .into_iter()
            .map(|to| Step { to: Some(to), ..with_vars((0..vars).collect()) })
            .collect(),
        Op::Reorder => orders(vars).into_iter().map(|order| Step { order: Some(order), ..bare() }).collect(),
        Op::FromCubes => {
            let cubes: Vec<String> =
                words(&['0', '1', '-'], vars as usize).iter().map(String::from_iter).collect();
            let lists = (0..=MOST_CUBES).flat_map(|length| words(&cubes, length));
            lists.map(|cubes| Step { cubes: Some(cubes), ..bare() }).collect()
        }
        _ if op.keys() == ["var"] => (0..vars).map(|var| Step { var: Some(var), ..bare() }).collect(),
        _ if op.keys() == ["vars"] => subsets.map(with_vars).collect(),
        _ => vec![bare()],
    }
}

/// Every list of so many letters.
fn words<T: Clone>(letters: &[T], length: usize) -> Vec<Vec<T>> {
    let longer =
        |word: Vec<T>| letters.iter().map(move |letter| [&word[..], std::slice::from_ref(letter)].concat());
    (0..length).fold(vec![Vec::new()], |words, _| words.into_iter().flat_map(longer).collect())
}

/// Every permutation.
fn orders(vars: u32) -> Vec<Vec<u32>> {
    let mut all = words(&(0..vars).collect::<Vec<_>>(), vars as usize);
    all.retain(|order| (0..vars).all(|var| order.contains(&var)));
    all
}
