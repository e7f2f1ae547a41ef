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

/// A value for each row. Variable `j` is bit `j` of a row, which is also the set of its members.
type Table = Vec<i64>;

/// Each edge must go down in `order`.
fn table(diagram: &Value, kind: &str, order: &[usize]) -> Table {
    let node = |node: &Value| [0, 1, 2].map(|field| node[field].as_i64().unwrap());
    let nodes: Vec<_> = items(&diagram["nodes"]).iter().map(node).collect();
    let value = |row: usize| {
        let mut edge = diagram["root"].as_i64().unwrap();
        for &var in order {
            match (nodes[edge.max(!edge) as usize], row >> var & 1) {
                (node, bit) if node[0] == var as i64 => edge = node[1 + bit] ^ edge >> 63,
                (_, 1) if kind == "zdd" => return 0,
                _ => assert_ne!(kind, "qdd"),
            }
        }
        assert_eq!(nodes[edge.max(!edge) as usize][0], order.len() as i64);
        match kind {
            "add" => diagram["values"][edge as usize].as_i64().unwrap(),
            _ => edge + i64::from(kind == "bcdd"),
        }
    };
    (0..1 << order.len()).map(value).collect()
}

/// How many of the cubes hold each row.
fn coverings(cubes: &Value, rows: usize) -> Table {
    let holds = |cube: &Value, row: usize| {
        cube.as_str().unwrap().bytes().enumerate().all(|(var, sign)| sign != b"10"[row >> var & 1])
    };
    (0..rows).map(|row| items(cubes).iter().filter(|cube| holds(cube, row)).count() as i64).collect()
}

/// The table of a step, straight from the definition of its op. Where it gives none, that of its first argument.
fn apply(step: &Value, values: &[Table]) -> Table {
    const NOW: usize = 0x5555;
    let (op, args, vars) = (step["op"].as_str().unwrap(), numbers(&step["args"]), numbers(&step["vars"]));
    let [f, g, h] = [0, 1, 2].map(|place| &values[args.get(place).copied().unwrap_or(0)]);
    let (rows, member) = (0..f.len(), 1 << step["var"].as_u64().unwrap_or(0));
    let (listed, covered) =
        (vars.iter().map(|var| 1 << var).sum::<usize>(), coverings(&step["cubes"], f.len()));
    let set = |row: usize, value: &dyn Fn(usize) -> bool| {
        vars.iter().enumerate().fold(row & !listed, |row, (at, &var)| row | usize::from(value(at)) << var)
    };
    let variants = |row: usize| rows.clone().filter(move |other| other & !listed == row & !listed);
    let [of_f, of_g] = [f, g].map(|table| rows.clone().filter(|&row| table[row] == 1).collect::<Vec<_>>());
    let value = |row: usize| match op {
        "not" => 1 - f[row],
        "and" => f[row] & g[row],
        "or" => f[row] | g[row],
        "xor" => f[row] ^ g[row],
        "diff" => f[row] & !g[row],
        "ite" => f[row] * g[row] + (1 - f[row]) * h[row],
        "exists" => variants(row).map(|row| f[row]).max().unwrap(),
        "forall" => variants(row).map(|row| f[row]).min().unwrap(),
        "and_exists" => variants(row).map(|row| f[row] & g[row]).max().unwrap(),
        "restrict" => f[set(row, &|at| step["values"][at] == true)],
        "compose" => f[row & !member | (g[row] as usize * member)],
        "vector_compose" => f[set(row, &|at| values[args[1 + at]][row] == 1)],
        "rename" => f[set(row, &|at| row >> step["to"][at].as_u64().unwrap() & 1 == 1)],
        "relnext" => of_g.iter().any(|&pair| pair >> 1 & NOW == row & NOW && f[pair & NOW] == 1).into(),
        "relprev" => of_g.iter().any(|&pair| pair & NOW == row & NOW && f[pair >> 1 & NOW] == 1).into(),
        "onset" => i64::from(row & member == 0) * f[row | member],
        "offset" => i64::from(row & member == 0) * f[row],
        "change" => f[row ^ member],
        "join" => of_f.iter().any(|&a| a & !row == 0 && of_g.iter().any(|&b| a | b == row)).into(),
        "divide" => of_g.iter().all(|&b| row & b == 0 && f[row | b] == 1).into(),
        "project" => of_f.iter().any(|&a| a & listed == row).into(),
        "plus" => f[row] + g[row],
        "times" => f[row] * g[row],
        "min" => f[row].min(g[row]),
        "max" => f[row].max(g[row]),
        "sum" => variants(row).map(|row| f[row]).sum(),
        "from_cubes" => covered[row].min(1),
        _ => f[row],
    };
    rows.clone().map(value).collect()
}

#[test]
fn every_expected_result_is_that_of_truth_tables() {
    let mut varied = BTreeSet::new();
    for (kind, seed) in ["bdd", "bcdd", "zdd", "qdd", "add"].into_iter().zip(1..) {
        for case in cases(&format!("--kind {kind} --seed {seed} --cases 600 --max-vars 7")) {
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
                    "count" => *expected == json!(f.iter().sum::<i64>().to_string()),
                    "support" => *expected == json!((0..order.len()).filter(matters).collect::<Vec<_>>()),
                    "equal" => *expected == (f == values[numbers(&step["args"])[1]]),
                    "pick" if expected.is_null() => !f.contains(&1),
                    "pick" => f[picked()] == 1,
                    "cubes" => coverings(expected, f.len()) == f,
                    _ => table(expected, kind, &order) == f,
                };
                assert!(is_right, "{step} in {case}");
                varied.extend(((0..order.len()).filter(matters).count() > 2).then(|| op.to_owned()));
                values.push(f);
            }
        }
    }
    assert_eq!(varied.len(), 37, "not every op had a result of three variables");
}

#[test]
fn cases_start_small_and_reach_many_variables_and_nodes() {
    let all = cases("--cases 1200 --ops and,count");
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
