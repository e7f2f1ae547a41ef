//! The drivers in C and Rust, with the real packages. `docs/faults.md` lists the faults that they have.

use crate::common::{Ran, shell};
use crate::program::{Link, Program, ROOT, cudd_and_sylvan, libraries};

/// Flags for a driver of CUDD that does not check its manager after each case.
const UNCHECKED: &str = "-DCudd_CheckZeroRef=Cudd_ReadErrorCode -DCudd_DebugCheck=Cudd_ReadErrorCode";

fn test(driver: &str, flags: &str) -> Ran {
    shell(&format!("unset LD_LIBRARY_PATH; bddsmith test {flags} -- {driver}"))
}

#[track_caller]
fn assert_passes(driver: &str, flags: &str) {
    let ran = test(driver, &format!("--cases 1500 {flags}"));
    assert!(ran.code == Some(0) && ran.stderr.contains("1500 cases passed"), "{}", ran.stderr);
}

#[track_caller]
fn assert_finds(driver: &str, flags: &str, words: &str) {
    let ran = test(driver, flags);
    assert!(ran.code == Some(3) && ran.stderr.contains(words), "{}", ran.stderr);
}

#[test]
#[ignore = "needs scripts/setup"]
fn cudd_and_sylvan_agree_with_the_reference() {
    for (name, flags) in [("cudd", ""), ("sylvan", "--max-vars 24"), ("sylvan_mtbdd", "--max-vars 24")] {
        let driver = Program::build(&format!("drivers/{name}.c {}", cudd_and_sylvan()), Link::Without);
        assert_passes(&driver.path(), flags);
    }
}

#[test]
#[ignore = "needs scripts/setup"]
fn the_adds_of_cudd_agree_but_for_their_known_leak() {
    let build =
        |flags| Program::build(&format!("drivers/cudd_add.c {flags} {}", cudd_and_sylvan()), Link::Without);
    let driver = build("");
    assert_finds(&driver.path(), "--ops rename,reorder", "nodes are still referenced");
    assert_passes(&driver.path(), "--except rename");
    // Without the check for leaks, the renamed diagrams themselves can be compared.
    assert_passes(&build(UNCHECKED).path(), "");
}

#[test]
#[ignore = "needs scripts/setup"]
fn the_zdds_of_cudd_agree_but_for_their_known_faults() {
    let driver = Program::build(&format!("drivers/cudd_zdd.c {}", cudd_and_sylvan()), Link::Without);
    assert_finds(&driver.path(), "--ops divide", "nodes are still referenced");
    assert_finds(&driver.path(), "--ops sift,change", "CUDD says that it has failed");
    assert_passes(&driver.path(), "--except divide,sift");
    // Without the check for leaks, the quotients themselves can be compared.
    let driver =
        Program::build(&format!("drivers/cudd_zdd.c {UNCHECKED} {}", cudd_and_sylvan()), Link::Without);
    test(&driver.path(), "--exhaustive --max-vars 2 --ops divide")
        .says(0, &["all functions of up to 2 variables"]);
}

#[test]
#[ignore = "needs scripts/setup"]
fn buddy_agrees_but_for_its_known_faults() {
    let driver = Program::build("drivers/buddy.c -lbdd", Link::Without);
    // BuDDy's collector reads memory that it has not set, so here all new memory is zero.
    let zeroed =
        format!("env GLIBC_TUNABLES=glibc.malloc.tcache_count=0:glibc.malloc.perturb=255 {}", driver.path());
    assert_finds(&zeroed, "--ops support", "Case 2 of 2");
    assert_finds(&zeroed, "--ops count", "On 1024 variables");
    assert_finds(&zeroed, "--ops vector_compose", "crashed");
    assert_passes(&zeroed, "--except support,vector_compose,sift --max-vars 1023");
}

#[test]
#[ignore = "needs the examples, which a whole `cargo test` builds"]
fn the_defaults_find_the_substitution_of_lib_bdd() {
    let driver = libraries().join("../examples/libbdd").display().to_string();
    let readme = std::fs::read_to_string(format!("{ROOT}/README.md")).unwrap();
    let shown = test(&driver, "").says(3, &["compose("]).stderr;
    assert!(readme.contains(&shown), "{shown}");
    assert_finds(&driver, "--except compose", "equal(");
    assert_passes(&driver, "--except compose,equal");
}

#[test]
fn the_header_serves_cpp_too() {
    let driver = Program::build("tests/c/driver.cpp", Link::Without);
    let ran = test(&driver.path(), "--cases 300");
    assert!(
        ran.stderr.contains("The first reason to skip: a \"large\" count") && ran.code == Some(0),
        "{}",
        ran.stderr
    );
}

#[test]
fn a_package_without_canonical_handles_passes_or_gets_a_hint() {
    let driver = Program::build("tests/c/arrays/main.c tests/c/arrays/arrays.c", Link::Without);
    let with = |args: &str| format!("{} {args}", driver.path());
    for kind in ["bdd", "bcdd", "add"] {
        test(&with(kind), "--cases 400").says(0, &["No fault in Größe 𝔹 été:", "skip: 13 nodes are unlucky"]);
        shell(&format!("bddsmith bench --size 20..100 --pairs 1 -- {}", with(kind))).says(0, &["reload"]);
    }
    test(&with("bdd dump"), "--except equal").says(1, &["needs `dump` and `equal`"]);
    test(&with("bdd equal"), "").says(1, &["takes two copies of one function as different"]);
}

#[test]
#[ignore = "needs scripts/setup"]
fn so_does_such_a_package_in_java() {
    let script = format!(
        "javac -Xlint:all -Werror -d . {ROOT}/bindings/java/bddsmith/*.java {ROOT}/tests/java/Arrays.java
        for kind in bdd bcdd add; do bddsmith test --cases 100 -- java Arrays $kind; done
        bddsmith test --cases 100 -- java Arrays bdd inspects"
    );
    let ran = shell(&script).says(1, &["needs `dumpResult`"]);
    assert_eq!(ran.stderr.matches("100 cases passed").count(), 3);
}
