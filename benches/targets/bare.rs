//! What `bench` gives through our drivers, over what a bare program gives against the package alone, on the same cases.

use std::collections::BTreeMap;
use std::fmt::Write as _;
use std::io::Write;
use std::process::{Command, Stdio};

use bddsmith::{Diagram, Edge, Format, Kind};
use biodivine_lib_bdd::{Bdd, BddNode, BddPointer, BddVariable};
use serde_json::Value;

use crate::measure::{OURS, geometric_mean, run, seconds};
use crate::packages::built;

/// One step.
struct Case {
    op: String,
    size: String,
    line: String,
    operands: Vec<Diagram>,
    quantified: [u64; 2],
}

fn case_of(text: &str) -> Case {
    let line: Value = serde_json::from_str(text).unwrap();
    let read =
        |json: &Value| Format::Json.read(json.to_string().as_bytes(), None).unwrap().diagrams.remove(0);
    let step = &line["case"]["steps"][0];
    Case {
        op: step["op"].as_str().unwrap().into(),
        size: line["size"].to_string(),
        line: text.into(),
        operands: line["case"]["operands"].as_array().unwrap().iter().map(read).collect(),
        quantified: [0, 1].map(|place| step["vars"][place].as_u64().unwrap_or(0)),
    }
}

/// The seconds of the load and of the step. `result` is the decision nodes of the result.
fn in_program(command: &str, kind: Kind, case: &Case, result: usize) -> [f64; 2] {
    let operands: Vec<_> = case.operands.iter().map(|operand| operand.convert(kind).unwrap()).collect();
    let (room, [upper, lower]) =
        (result + operands.iter().map(Diagram::size).sum::<usize>(), case.quantified);
    let mut text = format!("{} {} {room} {upper} {lower} {}", case.op, operands[0].vars(), operands.len());
    let number = |edge: Edge| if edge.is_negated() { !(edge.index() as i64) } else { edge.index() as i64 };
    for operand in &operands {
        write!(text, " {} {}", operand.size(), number(operand.root())).unwrap();
        operand.nodes().iter().for_each(|node| {
            write!(text, " {} {} {}", node.var, number(node.low), number(node.high)).unwrap()
        });
    }
    times_of(command, &text)
}

fn times_of(command: &str, text: &str) -> [f64; 2] {
    let words: Vec<_> = command.split(' ').collect();
    let mut child = Command::new(words[0])
        .args(&words[1..])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(format!("{text}\n").as_bytes()).unwrap();
    let printed = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    let mut times = printed.split_whitespace().map(|word| word.parse().unwrap());
    [(); 2].map(|()| times.next().unwrap())
}

/// The bare program for lib-bdd is this one, started anew for each case as the others are.
pub fn as_lib_bdd() {
    let case = case_of(&std::io::read_to_string(std::io::stdin()).unwrap());
    let pointer = |edge: Edge| BddPointer::from_index(edge.index());
    let load = |operand: &Diagram| {
        let node = |node: &bddsmith::Node| {
            BddNode::mk_node(
                BddVariable::from_index(node.var as usize),
                pointer(node.low),
                pointer(node.high),
            )
        };
        Bdd::from_nodes(&operand.nodes().iter().map(node).collect::<Vec<_>>()).unwrap()
    };
    let (mut f, vars) = (Vec::new(), case.quantified.map(|var| BddVariable::from_index(var as usize)));
    let loading = seconds(|| f.extend(case.operands.iter().map(load)));
    let step = seconds(|| match &*case.op {
        "and" => f[0].and(&f[1]),
        "ite" => Bdd::if_then_else(&f[0], &f[1], &f[2]),
        _ => f[0].exists(&vars),
    });
    println!("{loading} {step}");
}

fn compare(name: &str, driver: &str, ops: &str, bare: impl Fn(&Case, usize) -> [f64; 2]) {
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut ratios = BTreeMap::<_, Vec<_>>::new();
    // They take turns, since the machine drifts.
    for (seed, size) in ["1e4", "1e4", "1e4", "1e5", "1e5", "1e5"].into_iter().enumerate() {
        let ops = if size == "1e4" { ops } else { ops.trim_end_matches(",sift") };
        let flags = format!(
            "bench --size {size} --ops {ops} --pairs 2 --seed {seed} --save-cases {}",
            file.path().display()
        );
        let table = run(OURS, &format!("{flags} -- {driver}")).output;
        let mut rows = table.lines().skip(1).map(|line| line.split(',').collect::<Vec<_>>()).peekable();
        for case in std::fs::read_to_string(&file).unwrap().lines().skip(1).map(case_of) {
            let (load, step) = (rows.next_if(|row| row[1] == "load"), rows.next().unwrap());
            assert_eq!([step[1], step[3]], [&case.op, &case.size]);
            for (row, bare) in
                [load, Some(step.clone())].into_iter().zip(bare(&case, step[5].parse().unwrap()))
            {
                row.inspect(|row| {
                    ratios.entry(row[1].to_owned()).or_default().push(row[6].parse::<f64>().unwrap() / bare)
                });
            }
        }
    }
    let cells: Vec<_> =
        ratios.iter().map(|(op, ratios)| format!("{op} {:.2}", geometric_mean(ratios))).collect();
    println!("  {name}: {}", cells.join(", "));
}

/// lib-bdd's driver must be built: `cargo build --release --example libbdd`.
pub fn drivers() {
    const OPS: &str = "and,ite,exists";
    for (name, flags, kind, sifts, argument) in [
        ("cudd", "-DCUDD", Kind::Bcdd, ",sift", ""),
        ("buddy", "-DBUDDY -lbdd", Kind::Bdd, ",sift", ""),
        ("sylvan", "-DSYLVAN", Kind::Bcdd, "", " 1"),
        ("sylvan", "-DSYLVAN", Kind::Bcdd, "", " 2"),
    ] {
        let [driver, bare] =
            [&format!("drivers/{name}.c"), "benches/bare.c"].map(|source| built(source, flags) + argument);
        compare(&format!("{name}{argument}"), &driver, &format!("{OPS}{sifts}"), |case, result| {
            in_program(&bare, kind, case, result)
        });
    }
    let root = env!("CARGO_MANIFEST_DIR");
    let [driver, bare] = ["drivers/oxidd_driver.py bcdd", "benches/bare_oxidd.py"]
        .map(|script| format!("{root}/target/test-env/bin/python {root}/{script}"));
    compare("oxidd", &driver, OPS, |case, result| in_program(&bare, Kind::Bcdd, case, result));
    let bare = format!("{} --as-lib-bdd", std::env::current_exe().unwrap().display());
    compare("lib-bdd", &format!("{root}/target/release/examples/libbdd"), OPS, |case, _| {
        times_of(&bare, &case.line)
    });
}
