//! lib-bdd, and the protocol without a helper: `cargo build --example libbdd`.

use biodivine_lib_bdd::{Bdd, BddNode, BddPointer, BddVariable};
use serde_json::{Value, json};

const OPS: &str =
    "not and or xor ite exists forall and_exists restrict compose count support equal pick reload";

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn number(value: &Value) -> usize {
    value.as_u64().expect("a number") as usize
}

fn variable(value: &Value) -> BddVariable {
    BddVariable::from_index(number(value))
}

/// lib-bdd has the root last, so false is one node.
fn load(operand: &Value) -> Bdd {
    let pointer = |value| BddPointer::from_index(number(value));
    let nodes = items(&operand["nodes"]).take(number(&operand["root"]) + 1);
    let nodes = nodes.map(|node| BddNode::mk_node(variable(&node[0]), pointer(&node[1]), pointer(&node[2])));
    let loaded = Bdd::from_nodes(&nodes.collect::<Vec<_>>()).expect("a valid diagram");
    // An operation puts the nodes in the order that lib-bdd's equality relies on.
    loaded.and(&loaded)
}

fn show(f: &Bdd) -> Value {
    let node =
        |at| json!([f.var_of(at).to_index(), f.low_link_of(at).to_index(), f.high_link_of(at).to_index()]);
    let missing_true = f.is_false().then(|| json!([f.num_vars(), 1, 1]));
    json!({"root": f.root_pointer().to_index(), "nodes": f.pointers().map(node).chain(missing_true).collect::<Value>()})
}

/// A function, or else any other result.
fn apply(step: &Value, values: &[Bdd]) -> Result<Bdd, Value> {
    let arg = |place: usize| &values[number(&step["args"][place])];
    let (f, vars) = (arg(0), items(&step["vars"]).map(variable).collect::<Vec<_>>());
    Ok(match step["op"].as_str().expect("an op") {
        "not" => f.not(),
        "and" => f.and(arg(1)),
        "or" => f.or(arg(1)),
        "xor" => f.xor(arg(1)),
        "ite" => Bdd::if_then_else(f, arg(1), arg(2)),
        "exists" => f.exists(&vars),
        "forall" => f.for_all(&vars),
        "and_exists" => Bdd::binary_op_with_exists(f, arg(1), biodivine_lib_bdd::op_function::and, &vars),
        "restrict" => {
            let values = items(&step["values"]).map(|value| value == true);
            f.restrict(&vars.into_iter().zip(values).collect::<Vec<_>>())
        }
        "compose" => f.substitute(variable(&step["var"]), arg(1)),
        "reload" => Bdd::from_bytes(&mut &Bdd::from_string(&f.to_string()).to_bytes()[..]),
        "count" => return Err(f.exact_cardinality().to_string().into()),
        "equal" => return Err((f == arg(1)).into()),
        "pick" => return Err(json!(f.sat_witness().map(|values| values.into_vector()))),
        _ => {
            let support: std::collections::BTreeSet<_> =
                f.support_set().iter().map(|var| var.to_index()).collect();
            return Err(json!(support));
        }
    })
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("{}", json!({"name": "lib-bdd", "kind": "bdd", "ops": OPS.split(' ').collect::<Value>()}));
    for line in std::io::stdin().lines() {
        let case: Value = serde_json::from_str(&line?)?;
        let mut values: Vec<_> = items(&case["operands"]).map(load).collect();
        let result = |step| {
            let result = apply(step, &values);
            values.push(result.as_ref().unwrap_or(&values[0]).clone());
            result.map_or_else(|value| value, |function| show(&function))
        };
        println!("{}", json!({"results": items(&case["steps"]).map(result).collect::<Value>()}));
    }
    Ok(())
}
