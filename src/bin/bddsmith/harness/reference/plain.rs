//! What can be read off a plain diagram: a `bdd`, or an `add` if it has a value other than 0 and 1.

use bddsmith::{BigUint, Diagram, Edge, Kind};

use crate::harness::error::Result;

/// The plain diagram of a diagram of any kind, with the same ids.
pub fn of(diagram: &Diagram) -> Result<Diagram> {
    let is_boolean =
        diagram.kind() != Kind::Add || numbers(diagram).all(|value| value == 0.0 || value == 1.0);
    Ok(diagram.convert(if is_boolean { Kind::Bdd } else { Kind::Add })?)
}

/// The variable on a level of a diagram whose ids are its order.
pub fn var_on(diagram: &Diagram, level: u32) -> u32 {
    diagram.ids().get(level as usize).copied().unwrap_or(level)
}

/// What each terminal is worth. In a package's answer that may be any number.
pub fn numbers(diagram: &Diagram) -> impl Iterator<Item = f64> {
    (0..diagram.terminals()).map(|place| diagram.values().get(place).copied().unwrap_or(place as f64))
}

/// The same where they are whole.
pub fn values(diagram: &Diagram) -> impl Iterator<Item = i64> {
    numbers(diagram).map(|number| number as i64)
}

/// The satisfying assignments.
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

/// The variables that it depends on, ascending.
pub fn support(diagram: &Diagram) -> Vec<u32> {
    (0..).zip(diagram.profile()).filter(|&(_, nodes)| nodes > 0).map(|(var, _)| var).collect()
}

/// The first assignment that satisfies it.
pub fn pick(diagram: &Diagram) -> Option<Vec<bool>> {
    cubes(diagram).next().map(|cube| cube.bytes().map(|sign| sign == b'1').collect())
}

/// A cube for each path to true, low edges first. Each has a sign for each variable, by its number.
pub fn cubes(diagram: &Diagram) -> impl Iterator<Item = String> {
    let mut open = vec![(diagram.root(), vec![b'-'; diagram.vars() as usize])];
    std::iter::from_fn(move || {
        loop {
            let (edge, mut cube) = open.pop()?;
            let node = diagram.nodes()[edge.index()];
            match edge.index() {
                0 => {}
                1 => return Some(cube.into_iter().map(char::from).collect()),
                _ => {
                    let var = var_on(diagram, node.var) as usize;
                    cube[var] = b'1';
                    open.extend((node.high.index() > 0).then(|| (node.high, cube.clone())));
                    cube[var] = b'0';
                    open.push((node.low, cube));
                }
            }
        }
    })
}

/// A number that depends on the function and not on the order: the value of its multilinear polynomial at one point,
/// modulo a prime (Blum, Chandra and Wegman). Two functions share it with a chance of at most `vars` in 2^61.
pub fn fingerprint(diagram: &Diagram) -> u128 {
    const PRIME: u128 = (1 << 61) - 1;
    let mut results: Vec<_> =
        numbers(diagram).map(|number| u128::from(mixed((number + 0.0).to_bits())) % PRIME).collect();
    for node in &diagram.nodes()[diagram.terminals()..] {
        let at = u128::from(mixed(var_on(diagram, node.var).into())) % PRIME;
        results
            .push(((PRIME + 1 - at) * results[node.low.index()] + at * results[node.high.index()]) % PRIME);
    }
    results[diagram.root().index()]
}

/// The output function of SplitMix64.
fn mixed(word: u64) -> u64 {
    let word = word.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ word >> 31
}
