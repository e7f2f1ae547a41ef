//! `bddsmith test` against drivers that misbehave, and against a package with planted faults.

use std::sync::LazyLock;

use serde_json::Value;

use crate::common::{Ran, shell};
use crate::program::{Link, Program};

const HELLO: &str = r#"echo '{"name":"mock","kind":"bdd","ops":["count"]}'"#;

/// With a driver that is a shell script.
fn against(script: &str, flags: &str) -> Ran {
    shell(&format!("cat > driver << 'END'\n{script}\nEND\nbddsmith test {flags} -- bash driver"))
}

/// The package is built once. A static is never dropped, so the program goes where Cargo cleans up.
pub fn faulty() -> &'static str {
    static PATH: LazyLock<String> = LazyLock::new(|| {
        let path = format!("{}/faulty", env!("CARGO_TARGET_TMPDIR"));
        std::fs::copy(Program::build("tests/c/faulty/driver.c -O2", Link::Without).path(), &path).unwrap();
        path
    });
    &PATH
}

/// No test waits so long, so no timeout can pass for a fault.
const NO_TIMEOUT: &str = "--timeout 10000";

/// A fault is announced before it is shrunk.
fn is_announced(command: &str) -> bool {
    let first_fault = "timeout 1000 grep -m1 '^A fault in' <&3";
    shell(&format!("exec 3< <(exec {command} 2>&1); {first_fault}; kill $! 2> /dev/null || true")).code
        == Some(0)
}

/// The rest of a script, which fails unless the processes in the file `pids` end.
pub const ALL_END: &str = r#"for pid in $(cat pids); do timeout 60 sh -c "while grep -qs ') [^Z]' /proc/$pid/stat; do sleep 0.01; done"; done"#;

#[test]
#[ignore = "slow"]
fn the_defaults_find_each_planted_fault_and_the_shrunk_case_replays() {
    let (package, directory) = (faulty(), tempfile::tempdir().unwrap());
    let faults = shell(&format!("{package} --list")).ok();
    assert!(faults.lines().count() >= 45);
    for fault in faults.lines() {
        // A case that passes this timeout is still waited for, some seconds long.
        let is_hang = fault == "pick_of_false_hangs";
        let timeout = if is_hang { "--timeout 0.3" } else { NO_TIMEOUT };
        for seed in 1..4 {
            let command = format!("bddsmith test --seed {seed} {timeout} -- {package} {fault}");
            assert!(is_announced(&command), "{command}");
        }
        let ran = shell(&format!("bddsmith test {timeout} -- {package} {fault}"));
        assert!(ran.code == Some(3) && !ran.stderr.contains("not shrunk"), "{fault}: {}", ran.stderr);
        assert_eq!(ran.stderr.contains("= pick(f0), hangs"), is_hang, "{fault}: {}", ran.stderr);
        let file = directory.path().join("case");
        std::fs::write(&file, format!("\u{feff}{}", ran.stdout.replace('\n', "\r\n\r\n"))).unwrap();
        let replay = format!("bddsmith test {timeout} --replay {} -- {package}", file.display());
        shell(&format!("{replay} {}", if fault.starts_with("add_") { "sound_add" } else { "sound" })).ok();
        assert!(is_announced(&format!("{replay} {fault}")), "{fault}");
    }
}

#[test]
#[ignore = "slow"]
fn the_sound_package_is_never_blamed() {
    let ran = shell(&format!("bddsmith test --cases 3000 -- {} sound_add", faulty()));
    ran.says(0, &["3000 cases passed", "\n  times "]);
    for seed in 0..3 {
        let ran = shell(&format!("bddsmith test --seed {seed} --cases 3000 -- {}", faulty()));
        assert!(
            ran.stderr.starts_with("No fault in sound: 3000 cases passed and 0 skipped"),
            "{}",
            ran.stderr
        );
        assert!(ran.stderr.contains("\n  and_exists ") && ran.ok().is_empty());
    }
}

#[test]
#[ignore = "slow"]
fn a_case_shrinks_to_the_least_that_its_fault_needs() {
    for (fault, vars, steps, words) in [
        ("xor_of_equals", 1, 1, "  f0 = x0\n  f1 = xor(f0, f0)\nf1 is wrong.\n  expected: false\n"),
        ("key_lacks_op", 1, 2, "forall(f0, [x0])"),
        ("high_edge_negated", 3, 1, "is no reduced and ordered diagram: node"),
        ("count_of_64_bits", 64, 1, "expected: 18446744073709551616\n  came:     0"),
        ("support_array_of_1024", 1025, 1, "Assertion"),
        ("join_of_equals", 2, 1, "  f1 = join(f0, f0)\nf1 is wrong.\n  expected: {{}, {x0}, {x0, x1}, {x1}}"),
        ("cube_without_literal_is_false", 1, 1, "  f0 = from_cubes([-])\n"),
        ("cubes_keep_stale_sign", 2, 1, "cubes(f0)"),
        ("image_keeps_idle_pair", 4, 1, " = rel"),
        ("vector_compose_in_turn", 2, 1, "vector_compose(f0, x0 := "),
        ("simplify_by_own_negation", 1, 1, "wherever"),
        (
            "add_sum_forgets_skipped_variable",
            1,
            1,
            "  f0 = 1\n  f1 = sum(f0, [x0])\nf1 is wrong.\n  expected: 2\n  came:     1",
        ),
    ] {
        // With `equal`, a node that breaks a rule could also show as two handles for one function.
        let ran = shell(&format!("bddsmith test --except equal {NO_TIMEOUT} -- {} {fault}", faulty()));
        let case: Value = serde_json::from_str(&ran.stdout).unwrap();
        assert!(
            case["vars"].as_u64() <= Some(vars) && case["steps"].as_array().unwrap().len() == steps,
            "{case}"
        );
        assert!(ran.stderr.contains(words), "{}", ran.stderr);
    }
    let drawn =
        shell(&format!("bddsmith test --draw f.dot -- {} xor_of_equals > /dev/null || cat f.dot", faulty()))
            .ok();
    assert!(["f0", "expected", "came"].iter().all(|name| drawn.contains(&format!("label=\"{name}\""))));
}

#[test]
fn a_fault_that_needs_earlier_cases_comes_with_them() {
    let third = r#"for reply in skip skip error; do read -r line; echo "{\"$reply\":\"tired\"}"; done"#;
    let ran = against(&format!("{HELLO}\n{third}"), "");
    assert!(
        ran.code == Some(3) && ran.stdout.lines().count() == 3 && ran.stderr.contains("an error came: tired")
    );
    let once = r#"read -r line; [ -e seen ] || { touch seen; exit 7; }; echo '{"skip":""}'"#;
    let ran = against(&format!("{HELLO}\n{once}"), "");
    assert!(
        ran.code == Some(3) && ran.stderr.contains("not shrunk") && ran.stderr.contains("exit status: 7")
    );
}

#[test]
fn counts_are_exact_strings_or_near_doubles() {
    let replay = |vars: u32, count: &str| {
        let operand = format!(r#"{{"kind":"bcdd","vars":{vars},"root":0,"nodes":[[{vars},0,0]]}}"#);
        let case =
            format!(r#"{{"vars":{vars},"operands":[{operand}],"steps":[{{"op":"count","args":[0]}}]}}"#);
        let script = format!(r#"{HELLO}; while read -r line; do echo '{{"results":[{count}]}}'; done"#);
        against(&script, &format!("--replay <(echo '{case}')")).code
    };
    for (vars, count) in
        [(3, "8"), (3, "8.000000001"), (3, "\"8\""), (1024, "null"), (1023, "8.98846567431158e307")]
    {
        assert_eq!(replay(vars, count), Some(0), "{count}");
    }
    for (vars, count) in
        [(3, "8.0001"), (3, "\"8.0\""), (1023, "null"), (60, "\"1152921504606846977\""), (1024, "1e308")]
    {
        assert_eq!(replay(vars, count), Some(3), "{count}");
    }
}

#[test]
fn a_driver_that_misbehaves_gets_the_cause() {
    let each = |reply: &str| format!("{HELLO}; while read -r line; do {reply}; done");
    for (script, words) in [
        (
            "echo oh no >&2; exit 4".into(),
            "exit status: 4 before it wrote its first line\nIts stderr ends with:\noh no",
        ),
        ("yes".into(), "its first line, \"y\", does not say what it takes"),
        (HELLO.replace("count", "nand"), "unknown op \"nand\""),
        (format!("{HELLO}; cat /dev/zero"), "floods its output"),
        (format!("{HELLO}; yes '{{\"results\":[1]}}'"), "more lines than there are cases"),
        (each("echo Garbage collection"), "\"Garbage collection\" is no answer"),
        (each(r#"echo '{"results":[]}'"#), "gave 0 results for 1 step"),
        (each(r#"echo '{"results":[true]}'"#), "step 1 (count)"),
        (each(r#"head -c 1000000 /dev/zero >&2; echo '{"skip":"full"}'"#), "every case was skipped"),
        (
            each(r#"echo '{"skip":""}'"#) + "; exit 9",
            "answered every case, but then it ended with exit status: 9",
        ),
    ] {
        against(&script, &format!("--cases 5 {NO_TIMEOUT}")).refused(words);
    }
    against("sleep 100", "--timeout 1").refused("did not start");
    shell("bddsmith test -- ./missing").refused("cannot start the driver ./missing");
    let case = |step: &str| format!(r#"--replay <(echo '{{"vars":1,"operands":[],"steps":[{step}]}}')"#);
    against(HELLO, &case(r#"{"op":"not","args":[0]}"#)).refused("case 1: step 1: not takes 1 function");
    against(HELLO, &case(r#"{"op":"exists","args":[0]}"#)).refused("exists needs the key vars");
}

#[test]
#[cfg(target_os = "linux")]
fn no_process_is_left_behind() {
    for last in ["exit", "kill -INT $PPID; wait", "kill -TERM $PPID; wait"] {
        let driver = format!("sleep 1000 & echo $$ $! >> pids; {HELLO}; read -r case; {last}");
        let command =
            "env --default-signal=INT bddsmith test -- bash driver > /dev/null & wait $! || test -s pids";
        shell(&format!("cat > driver << 'END'\n{driver}\nEND\n{command}\n{ALL_END}")).ok();
    }
}

#[test]
fn the_helper_for_c_takes_every_exhaustive_step() {
    for package in ["sound", "sound_add"] {
        let ran = shell(&format!("bddsmith test --exhaustive --max-vars 2 -- {} {package}", faulty()));
        ran.says(0, &[" and 0 skipped", "The test is complete for all functions of up to 2 variables."]);
    }
}
