//! The generators for RapidCheck, and the example that tests CUDD with them.

use crate::program::{Link, Program, cudd_and_sylvan};

#[test]
#[ignore = "needs scripts/setup"]
fn a_failing_diagram_is_shrunk_within_its_sizes_and_printed_as_code() {
    let (program, mut pasted) =
        (Program::build("tests/c/rapidcheck.cpp -lrapidcheck", Link::Shared), String::new());
    // Two nodes on one level need a parent, or two roots. The shrinker may end one node over the size with a parent.
    for (job, least, most) in [("diagrams", 5, 6), ("bounded", 12, 13), ("graphs", 3, 5)] {
        for seed in 0..4 {
            let printed =
                program.run(&format!("RC_PARAMS=seed={seed}"), job).says(1, &["Falsifiable"]).stderr;
            let code =
                printed.lines().rfind(|line| line.starts_with("bddsmith::") && !line.ends_with(':')).unwrap();
            pasted +=
                &format!("assert(bddsmith::graph({code}).parts().size - {least} <= {most} - {least});\n");
        }
    }
    let file = tempfile::Builder::new().suffix(".cpp").tempfile().unwrap();
    std::fs::write(&file, format!("#include <bddsmith.hpp>\n#include <cassert>\nint main() {{\n{pasted}}}"))
        .unwrap();
    Program::build(file.path().to_str().unwrap(), Link::Shared).run("", "").ok();
}

#[test]
#[ignore = "needs scripts/setup"]
fn the_example_passes_on_the_real_cudd() {
    let inputs = format!("c-examples/cudd_property.cpp -lrapidcheck {}", cudd_and_sylvan());
    Program::build(&inputs, Link::Shared).run("RC_PARAMS=seed=1", "").says(0, &["OK, passed 100 tests"]);
}
