//! Programs in C on the packages of `scripts/setup`: the adapters, and how far the times of `bench` can be trusted.

use std::path::Path;
use std::process::Command;

use crate::measure::{OURS, geometric_mean, run};

/// Gives the path of the program. CUDD and Sylvan are linked unless `flags` name BuDDy.
fn built(source: &str, flags: &str) -> String {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join(Path::new(source).file_stem().unwrap());
    let wheel = root.join("target/test-env/libpackages.so").canonicalize().expect("run scripts/setup");
    let mut build = Command::new("cc");
    build
        .current_dir(root)
        .args("-O2 -Wall -Wextra -Werror -Iinclude -Itests/c/prototypes".split(' '))
        .arg(source);
    build
        .arg(std::env::current_exe().unwrap().with_file_name("libbddsmith.a"))
        .args(flags.split_whitespace());
    if !flags.contains("-lbdd") {
        build.arg(&wheel).arg(format!("-Wl,-rpath,{}", wheel.parent().unwrap().display()));
    }
    assert!(build.args(["-lpthread", "-ldl", "-lm", "-o"]).arg(&program).status().unwrap().success());
    program.display().to_string()
}

pub fn adapters() {
    for flags in ["-DCUDD", "-DSYLVAN", "-DBUDDY -lbdd"] {
        println!("  {flags}");
        assert!(Command::new(built("benches/adapters.c", flags)).status().unwrap().success());
    }
}

/// The AND of CUDD through `bench`, and twice through the plain example, whose two runs show the noise. Each run draws
/// its own operands, so a time is that for one node of the result. They take turns, since the machine drifts.
pub fn agreement() {
    let (driver, plain) = (built("drivers/cudd.c", ""), built("c-examples/benchmark.c", ""));
    let [mut ours, mut theirs, mut again] = [const { String::new() }; 3];
    for seed in 0..8 {
        theirs += &run(&plain, &format!("100000 5 21 {seed}")).output;
        ours += &run(
            OURS,
            &format!("bench --ops and --vars 21 --size 100..1e5 --pairs 5 --seed {seed} -- {driver}"),
        )
        .output;
        again += &run(&plain, &format!("100000 5 21 {}", 100 + seed)).output;
    }
    for size in ["100", "1000", "10000", "100000"] {
        let mean = |table: &str, column: usize| {
            let rows = table.lines().map(|line| line.split(',').collect::<Vec<_>>());
            let for_a_node = |row: Vec<&str>| {
                let [nodes, seconds] = row.last_chunk().unwrap().map(|field| field.parse::<f64>().unwrap());
                seconds / nodes.max(1.0)
            };
            let times = rows.filter(|row| row[1] == "and" && row[column] == size).map(for_a_node);
            geometric_mean(&times.collect::<Vec<_>>())
        };
        let plain = mean(&theirs, 2);
        let [ours, again] = [mean(&ours, 3) / plain, mean(&again, 2) / plain];
        println!(
            "  size {size}: {plain:.2e} s a node; bench gives {ours:.2} times that, and a second plain run {again:.2}"
        );
    }
}

/// CUDD is the baseline of each run. The second driver is the same again, or one whose XOR takes twice as long at the
/// largest size alone.
pub fn fail_over() {
    const RUNS: usize = 20;
    let (driver, slow) = (built("drivers/cudd.c", ""), built("benches/slow_cudd.c", ""));
    for (what, second, right) in [("an equal driver", &driver, 0), ("the slow XOR", &slow, 3)] {
        let mut statuses = [0; 4];
        for seed in 0..RUNS {
            let flags = format!(
                "bench --seed {seed} --size 100..1e4 --fail-over 1.2 --driver {driver} --driver {second}"
            );
            let output = Command::new(OURS).args(flags.split(' ')).output().unwrap();
            let (summary, status) =
                (String::from_utf8(output.stderr).unwrap(), output.status.code().unwrap());
            statuses[status as usize] += 1;
            let causes = summary
                .lines()
                .filter(|line| ["Past", "Undecided", "bddsmith"].iter().any(|start| line.starts_with(start)));
            for cause in causes.filter(|cause| status != right || !cause.contains(" for xor")) {
                println!("  seed {seed}: {cause}");
            }
        }
        println!(
            "  {what}: {} of {RUNS} runs passed, {} failed and {} were undecided",
            statuses[0], statuses[3], statuses[1]
        );
    }
}
