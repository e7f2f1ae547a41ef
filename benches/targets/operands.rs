//! How the AND of two twins compares with the AND of the real functions.

use bddsmith::{Class, Context, Diagram, Format, Method, Options};
use biodivine_lib_bdd::{Bdd, BddVariable, BddVariableSet};

use crate::measure::figure;

const TWINS: u64 = 5;

type Pairs = Vec<[Bdd; 2]>;

/// Some numbers of so many bits, lowest bit first. The bits of the numbers take turns in the order.
fn numbers<const N: usize>(bits: usize) -> (BddVariableSet, [Vec<Bdd>; N]) {
    let vars = BddVariableSet::new_anonymous((N * bits) as u16);
    let number = |which| (0..bits).map(|bit| vars.mk_var(BddVariable::from_index(N * bit + which))).collect();
    let numbers = std::array::from_fn(number);
    (vars, numbers)
}

/// Without the last carry.
fn sum(vars: &BddVariableSet, one: &[Bdd], other: &[Bdd]) -> Vec<Bdd> {
    let mut carry = vars.mk_false();
    let bit = |(one, other): (&Bdd, &Bdd)| {
        let (half, carried) = (one.xor(other), carry.clone());
        carry = Bdd::if_then_else(&half, &carried, one);
        half.xor(&carried)
    };
    one.iter().zip(other).map(bit).collect()
}

/// Neighbouring outputs among the highest four.
fn highest(outputs: &[Bdd]) -> Pairs {
    outputs[outputs.len() - 4..].windows(2).map(|pair| [pair[0].clone(), pair[1].clone()]).collect()
}

fn adder(bits: usize) -> Pairs {
    let (vars, [one, other]) = numbers(bits);
    highest(&sum(&vars, &one, &other))
}

fn multiplier(bits: usize) -> Pairs {
    let (vars, [one, other]) = numbers(bits);
    let shifted = |by: usize| {
        (0..bits)
            .map(|bit| bit.checked_sub(by).map_or(vars.mk_false(), |bit| one[bit].and(&other[by])))
            .collect()
    };
    highest(&(0..bits).map(shifted).reduce(|total: Vec<_>, more| sum(&vars, &total, &more)).unwrap())
}

/// `a < b` with `b < c`, and `a + b < c` with `a < b`.
fn comparator(bits: usize) -> Pairs {
    let (vars, [a, b, c]) = numbers(bits);
    let less = |one: &[Bdd], other: &[Bdd]| {
        one.iter()
            .zip(other)
            .fold(vars.mk_false(), |lower, (one, other)| Bdd::if_then_else(&one.xor(other), other, &lower))
    };
    vec![[less(&a, &b), less(&b, &c)], [less(&sum(&vars, &a, &b), &c), less(&a, &b)]]
}

/// The first rows with the next row, as the usual construction joins them.
fn queens(side: usize) -> Pairs {
    let (vars, [squares]) = numbers(side * side);
    let attacks = |one: usize, other: usize| {
        let (down, across) = ((one / side).abs_diff(other / side), (one % side).abs_diff(other % side));
        one != other && (down == 0 || across == 0 || down == across)
    };
    let safe = |at: usize| {
        (0..side * side)
            .filter(|&other| attacks(at, other))
            .fold(squares[at].clone(), |all, other| all.and_not(&squares[other]))
    };
    let row = |row: usize| {
        (row * side..(row + 1) * side).map(safe).fold(vars.mk_false(), |any, queen| any.or(&queen))
    };
    let first_rows = |rows: usize| (0..rows).map(row).fold(vars.mk_true(), |all, row| all.and(&row));
    (1..side).map(|next| [first_rows(next), row(next)]).collect()
}

fn ours(function: &Bdd) -> Diagram {
    Format::Libbdd.read(&function.to_bytes(), None).unwrap().diagrams.remove(0)
}

fn theirs(diagram: &Diagram) -> Bdd {
    let mut bytes = Vec::new();
    Format::Libbdd.write(diagram, &mut bytes).unwrap();
    Bdd::from_bytes(&mut &bytes[..])
}

fn by_profile(model: &Diagram, seed: u64, index: u64) -> Diagram {
    let context = Context::with_options(Class::like(model), Options::default().method(Method::Auto)).unwrap();
    context.sample(model.size(), seed, index).unwrap()
}

/// Prints a line for each pair, and the geometric mean of each family.
pub fn twins() {
    let families = [
        ("adders", [8, 16, 32].map(adder).concat()),
        ("multipliers", [6, 8, 10].map(multiplier).concat()),
        ("comparators", [8, 16, 32].map(comparator).concat()),
        ("queens", [6, 7, 8].map(queens).concat()),
    ];
    let (by_edges, mut means) =
        (|model: &Diagram, seed, index| model.rewired(seed, index).unwrap(), Vec::new());
    for (name, pairs) in &families {
        let mut logs = [0.0; 2];
        for (seed, [one, other]) in (0..).zip(pairs) {
            let (real, models) = (ours(&one.and(other)).size() as f64, [ours(one), ours(other)]);
            let of_twins = [by_profile as fn(&Diagram, u64, u64) -> Diagram, by_edges].map(|twin| {
                let and = |pair: u64| {
                    theirs(&twin(&models[0], seed, 2 * pair)).and(&theirs(&twin(
                        &models[1],
                        seed,
                        2 * pair + 1,
                    )))
                };
                (0..TWINS).map(|pair| (ours(&and(pair)).size() as f64).ln()).sum::<f64>() / TWINS as f64
            });
            println!("  pair {name} {real} {:.0} {:.0}", of_twins[0].exp(), of_twins[1].exp());
            logs = [0, 1].map(|keep| logs[keep] + (of_twins[keep] - real.ln()) / pairs.len() as f64);
        }
        println!(
            "  {name}, {} pairs: {:.2} by profile, {:.2} by edges",
            pairs.len(),
            logs[0].exp(),
            logs[1].exp()
        );
        means.push(logs);
    }
    let [profile, edges] =
        [0, 1].map(|keep| (means.iter().map(|logs| logs[keep]).sum::<f64>() / means.len() as f64).exp());
    figure(
        &format!("all: {profile:.2} by profile, {edges:.2} by edges; the factor of the last"),
        edges.max(1.0 / edges),
    );
}
