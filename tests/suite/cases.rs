//! What `bddsmith cases` prints, against truth tables.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::common::shell;

fn cases(flags: &str) -> Vec<Value> {
    shell(&format!("bddsmith cases {flags}"))
        .ok()
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn numbers(list: &Value) -> Vec<usize> {
    items(list).iter().map(|number| number.as_u64().unwrap() as usize).collect()
}

/// Variable `j` is bit `j` of a row. Each edge must go down in `order`.
fn table(diagram: &Value, kind: &str, order: &[usize]) -> Vec<bool> {
    let node = |node: &Value| [0, 1, 2].map(|field| node[field].as_i64().unwrap());
    let nodes: Vec<_> = items(&diagram["nodes"]).iter().map(node).collect();
    let value = |row: usize| {
        let mut edge = diagram["root"].as_i64().unwrap();
        for &var in order {
            match (nodes[edge.max(!edge) as usize], row >> var & 1) {
                (node, bit) if node[0] == var as i64 => edge = node[1 + bit] ^ edge >> 63,
                (_, 1) if kind == "zdd" => return false,
                _ => assert_ne!(kind, "qdd"),
            }
        }
        assert_eq!(nodes[edge.max(!edge) as usize][0], order.len() as i64);
        edge == i64::from(kind != "bcdd")
    };
    (0..1 << order.len()).map(value).collect()
}

fn apply(step: &Value, values: &[Vec<bool>]) -> Vec<bool> {
    let (op, args, vars) = (step["op"].as_str().unwrap(), numbers(&step["args"]), numbers(&step["vars"]));
    let [f, g, h] = [0, 1, 2].map(|place| &values[args[place.min(args.len() - 1)]]);
    let with = |row: usize, var: usize, value: bool| row & !(1 << var) | usize::from(value) << var;
    let set = |row, value: &dyn Fn(usize) -> bool| {
        vars.iter().enumerate().fold(row, |row, (at, &var)| with(row, var, value(at)))
    };
    let variants =
        |row: usize| (0..1usize << vars.len()).map(move |bits| set(row, &|at| bits >> at & 1 == 1));
    let value = |row: usize| match op {
        "not" => !f[row],
        "and" => f[row] & g[row],
        "or" => f[row] | g[row],
        "xor" => f[row] ^ g[row],
        "ite" => f[row] & g[row] | !f[row] & h[row],
        "exists" => variants(row).any(|row| f[row]),
        "forall" => variants(row).all(|row| f[row]),
        "and_exists" => variants(row).any(|row| f[row] & g[row]),
        "restrict" => f[set(row, &|at| step["values"][at] == true)],
        "compose" => f[with(row, step["var"].as_u64().unwrap() as usize, g[row])],
        "rename" => f[set(row, &|at| row >> step["to"][at].as_u64().unwrap() & 1 == 1)],
        _ => f[row],
    };
    (0..f.len()).map(value).collect()
}

#[test]
fn every_expected_result_is_that_of_truth_tables() {
    let mut seen = BTreeSet::new();
    for (kind, seed) in ["bdd", "bcdd", "zdd", "qdd"].into_iter().zip(1..) {
        for case in cases(&format!("--kind {kind} --seed {seed} --cases 400 --max-vars 7")) {
            let mut order: Vec<_> = (0..case["vars"].as_u64().unwrap() as usize).collect();
            let mut values: Vec<_> =
                items(&case["operands"]).iter().map(|operand| table(operand, kind, &order)).collect();
            for (step, expected) in items(&case["steps"]).iter().zip(items(&case["expected"])) {
                let (op, f) = (step["op"].as_str().unwrap(), apply(step, &values));
                order = if op == "reorder" { numbers(&step["order"]) } else { order };
                let matters = |var: &usize| (0..f.len()).any(|row| f[row] != f[row ^ 1 << var]);
                let picked =
                    || items(expected).iter().rev().fold(0, |row, bit| 2 * row + usize::from(bit == true));
                let is_right = match op {
                    "count" => *expected == json!(f.iter().filter(|&&value| value).count().to_string()),
                    "support" => *expected == json!((0..order.len()).filter(matters).collect::<Vec<_>>()),
                    "equal" => *expected == (f == values[numbers(&step["args"])[1]]),
                    "pick" if expected.is_null() => !f.contains(&true),
                    "pick" => f[picked()],
                    _ => table(expected, kind, &order) == f,
                };
                assert!(is_right, "{step} in {case}");
                seen.insert(op.to_owned());
                values.push(f);
            }
        }
    }
    assert_eq!(seen.len(), 17);
}

#[test]
fn cases_start_small_and_reach_many_variables_and_nodes() {
    let all = cases("--cases 700 --ops and,count");
    let sizes = |case: &Value| {
        items(&case["operands"]).iter().map(|operand| items(&operand["nodes"]).len()).collect::<Vec<_>>()
    };
    assert!(all[..4].iter().all(|case| case["vars"].as_u64() <= Some(2) && items(&case["steps"]).len() <= 2));
    let (later, vars): (BTreeSet<_>, BTreeSet<_>) = (
        all[300..].iter().flat_map(sizes).collect(),
        all[300..].iter().map(|case| case["vars"].as_u64().unwrap()).collect(),
    );
    assert!((2..=6).all(|size| later.contains(&size)) && later.last() >= Some(&2000));
    assert!(vars.contains(&1) && vars.contains(&1100));
    assert_eq!(cases("--cases 5 --ops count,and"), all[..5]);
    assert_ne!(cases("--cases 5 --ops count,and --seed 1"), all[..5]);
}
