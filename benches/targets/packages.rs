//! Programs in C on the packages of `scripts/setup`: the adapters, and how far the times of `bench` can be trusted.

use std::path::Path;
use std::process::Command;

use crate::measure::OURS;

/// Gives the path of the program. CUDD and Sylvan are linked unless `flags` name BuDDy. They are those of the tests,
/// unless `BDDSMITH_PACKAGES` has the compiler's flags for others.
pub fn built(source: &str, flags: &str) -> String {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join(Path::new(source).file_stem().unwrap());
    let wheel = root.join("target/test-env/libpackages.so").canonicalize().expect("run scripts/setup");
    let mut build = Command::new("cc");
    build.current_dir(root).args("-O2 -Wall -Wextra -Werror -Iinclude".split(' ')).arg(source);
    build
        .arg(std::env::current_exe().unwrap().with_file_name("libbddsmith.a"))
        .args(flags.split_whitespace());
    if let Ok(own) = std::env::var("BDDSMITH_PACKAGES") {
        build.args(own.split_whitespace());
    } else if !flags.contains("-lbdd") {
        build
            .arg("-Itests/c/prototypes")
            .arg(&wheel)
            .arg(format!("-Wl,-rpath,{}", wheel.parent().unwrap().display()));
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
