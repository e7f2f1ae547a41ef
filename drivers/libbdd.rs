//! lib-bdd, and the protocol without a helper: `cargo build --release --example libbdd`.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, BufReader, BufWriter, Seek};
use std::time::Instant;

use biodivine_lib_bdd::{
    Bdd, BddNode, BddPartialValuation, BddPointer, BddVariable, BddVariableSet, op_function,
};
use serde::Deserialize;
use serde_json::{Value, json};

const OPS: &str = "not and or xor diff ite exists forall and_exists restrict compose count support equal pick cubes \
    from_cubes reload";

#[derive(Deserialize)]
struct Case {
    vars: u16,
    operands: Vec<Operand>,
    steps: Vec<Step>,
    #[serde(default)]
    timed: bool,
}

#[derive(Deserialize)]
struct Operand {
    root: usize,
    nodes: Vec<[usize; 3]>,
}

#[derive(Deserialize, Default)]
#[serde(default)]
struct Step {
    op: String,
    args: Vec<usize>,
    vars: Vec<usize>,
    values: Vec<bool>,
    var: usize,
    cubes: Vec<String>,
}

enum Outcome {
    Function(Bdd),
    Other(Value),
}

/// lib-bdd has the root last, so false is one node.
fn load(operand: &Operand, is_timed: bool) -> Bdd {
    let node = |&[var, low, high]: &[usize; 3]| {
        BddNode::mk_node(
            BddVariable::from_index(var),
            BddPointer::from_index(low),
            BddPointer::from_index(high),
        )
    };
    let nodes: Vec<_> = operand.nodes[..=operand.root].iter().map(node).collect();
    let loaded = Bdd::from_nodes(&nodes).expect("a valid diagram");
    // An operation puts the nodes in the order that lib-bdd's equality relies on. That is never timed.
    if is_timed { loaded } else { loaded.and(&loaded) }
}

fn show(f: &Bdd) -> Value {
    let node =
        |at| json!([f.var_of(at).to_index(), f.low_link_of(at).to_index(), f.high_link_of(at).to_index()]);
    let missing_true = f.is_false().then(|| json!([f.num_vars(), 1, 1]));
    json!({"root": f.root_pointer().to_index(), "nodes": f.pointers().map(node).chain(missing_true).collect::<Value>()})
}

fn cube_of(clause: &BddPartialValuation, vars: u16) -> String {
    let sign = |var| {
        clause.get_value(BddVariable::from_index(var)).map_or('-', |value| if value { '1' } else { '0' })
    };
    (0..vars.into()).map(sign).collect()
}

fn clause_of(cube: &str) -> BddPartialValuation {
    let literals =
        cube.match_indices(['0', '1']).map(|(var, sign)| (BddVariable::from_index(var), sign == "1"));
    BddPartialValuation::from_values(&literals.collect::<Vec<_>>())
}

/// Through both formats. A buffered reader gives a file in pieces, as a slice in memory does not.
fn reload(f: &Bdd) -> Result<Bdd, Box<dyn std::error::Error>> {
    let saved = |write: &dyn Fn(&mut BufWriter<File>) -> io::Result<()>| {
        let mut file = BufWriter::new(tempfile::tempfile()?);
        write(&mut file)?;
        file.rewind()?;
        io::Result::Ok(BufReader::new(file.into_inner()?))
    };
    let from_text = Bdd::read_as_string(&mut saved(&|file| f.write_as_string(file))?)?;
    Ok(Bdd::read_as_bytes(&mut saved(&|file| from_text.write_as_bytes(file))?)?)
}

fn apply(step: &Step, values: &[Option<Bdd>], var_count: u16) -> Outcome {
    let arg = |place: usize| values[step.args[place]].as_ref().expect("a function");
    let vars: Vec<_> = step.vars.iter().copied().map(BddVariable::from_index).collect();
    Outcome::Function(match &*step.op {
        "not" => arg(0).not(),
        "and" => arg(0).and(arg(1)),
        "or" => arg(0).or(arg(1)),
        "xor" => arg(0).xor(arg(1)),
        "diff" => arg(0).and_not(arg(1)),
        "ite" => Bdd::if_then_else(arg(0), arg(1), arg(2)),
        "exists" => arg(0).exists(&vars),
        "forall" => arg(0).for_all(&vars),
        "and_exists" => Bdd::binary_op_with_exists(arg(0), arg(1), op_function::and, &vars),
        "restrict" => arg(0).restrict(&vars.into_iter().zip(step.values.iter().copied()).collect::<Vec<_>>()),
        "compose" => arg(0).substitute(BddVariable::from_index(step.var), arg(1)),
        "reload" => reload(arg(0)).expect("it did not load"),
        "from_cubes" => {
            let clauses: Vec<_> = step.cubes.iter().map(|cube| clause_of(cube)).collect();
            BddVariableSet::new_anonymous(var_count).mk_dnf(&clauses)
        }
        "equal" => return Outcome::Other(json!(arg(0) == arg(1))),
        query => return Outcome::Other(ask(query, arg(0))),
    })
}

fn ask(query: &str, f: &Bdd) -> Value {
    match query {
        "count" => json!(f.exact_cardinality().to_string()),
        "pick" => json!(f.sat_witness().map(|values| values.into_vector())),
        "cubes" => f.sat_clauses().map(|clause| cube_of(&clause, f.num_vars())).collect(),
        _ => json!(f.support_set().iter().map(|var| var.to_index()).collect::<BTreeSet<_>>()),
    }
}

fn answer(case: &Case) -> Value {
    let start = Instant::now();
    let mut values: Vec<_> = case.operands.iter().map(|operand| Some(load(operand, case.timed))).collect();
    let (load, mut seconds, mut shown) = (start.elapsed().as_secs_f64(), Vec::new(), Vec::new());
    for step in &case.steps {
        let (start, outcome) = (Instant::now(), apply(step, &values, case.vars));
        seconds.push(start.elapsed().as_secs_f64());
        let (function, json) = match outcome {
            Outcome::Function(f) if case.timed => {
                let decisions = f.size().saturating_sub(2);
                (Some(f), json!(decisions))
            }
            Outcome::Function(f) => (Some(f.clone()), show(&f)),
            Outcome::Other(json) => (None, if case.timed { Value::Null } else { json }),
        };
        values.push(function);
        shown.push(json);
    }
    if case.timed {
        json!({"load": load, "seconds": seconds, "sizes": shown})
    } else {
        json!({"results": shown})
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!(
        "{}",
        json!({"name": "lib-bdd", "kind": "bdd", "ops": OPS.split(' ').collect::<Value>(), "timed": true})
    );
    for line in std::io::stdin().lines() {
        println!("{}", answer(&serde_json::from_str(&line?)?));
    }
    Ok(())
}
