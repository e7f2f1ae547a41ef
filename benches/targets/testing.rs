//! `bddsmith test`: its speed, and the cases that each mix of operands needs to find a planted fault.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};

use crate::measure::{figure, seconds};

const SEEDS: usize = 5;
const MOST_CASES: usize = 3000;

fn faulty_package() -> String {
    let (root, path) =
        (env!("CARGO_MANIFEST_DIR"), Path::new(env!("CARGO_TARGET_TMPDIR")).join("faulty-timed"));
    let mut compile = Command::new("cc");
    compile.current_dir(root).args(["-O2", "-Iinclude", "tests/c/faulty/driver.c", "-lm", "-o"]).arg(&path);
    assert!(compile.status().unwrap().success());
    path.display().to_string()
}

/// The first line on stderr. A fault is announced before it is shrunk, so there is no need to wait for that.
fn first_line(flags: &str) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_bddsmith"));
    let mut child = command
        .arg("test")
        .args(flags.split(' '))
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let line = BufReader::new(child.stderr.take().unwrap()).lines().next().unwrap().unwrap();
    child.kill().and(child.wait()).unwrap();
    line
}

fn number_after(line: &str, words: &str) -> Option<f64> {
    line.split_once(words)?.1.split(' ').next()?.parse().ok()
}

pub fn speed(driver: Option<&str>) {
    for driver in [faulty_package().as_str()].into_iter().chain(driver) {
        let mut line = String::new();
        let time = seconds(|| line = first_line(&format!("-- {driver}")));
        let (cases, waited) =
            (number_after(&line, ": ").expect(&line), number_after(&line, "with ").expect(&line));
        println!("  {line}\n  {time:.1} s in all, {:.0} cases a second", cases / time);
        figure("share of the time in which the driver is idle", 1.0 - waited / time);
    }
}

/// A table for the docs: the median over some seeds.
pub fn mixes() {
    let package = faulty_package();
    let faults = String::from_utf8(Command::new(&package).arg("--list").output().unwrap().stdout).unwrap();
    for fault in faults.lines() {
        let median = |mix| {
            let flags = |seed| {
                format!("--mix {mix} --seed {seed} --cases {MOST_CASES} --timeout 2 -- {package} {fault}")
            };
            let needed = |seed| number_after(&first_line(&flags(seed)), " in case ").unwrap_or(f64::INFINITY);
            let mut cases: Vec<_> = (0..SEEDS).map(needed).collect();
            cases.sort_by(f64::total_cmp);
            Some(cases[SEEDS / 2])
                .filter(|cases| cases.is_finite())
                .map_or("not found".into(), |cases| cases.to_string())
        };
        println!("| `{fault}` | {} |", ["usual", "tables", "formulas"].map(median).join(" | "));
    }
}
