//! C programs against the libraries and the real packages.

use std::process::Command;

use crate::common::{run, shell};
use crate::program::{Link, Program, ROOT, cudd_and_sylvan, libraries};

#[test]
#[cfg(target_os = "linux")]
fn the_shared_library_has_a_soname_and_exports_just_what_the_header_declares() {
    let library = libraries().join("libbddsmith.so");
    assert!(run(Command::new("readelf").arg("-d").arg(&library)).ok().contains("[libbddsmith.so.1]"));
    assert!(!run(Command::new("readelf").args(["-d", crate::common::BDDSMITH])).ok().contains("SONAME"));
    let symbols =
        run(Command::new("nm").args(["-D", "--defined-only", "--format=just-symbols"]).arg(&library)).ok();
    let header = include_str!("../../include/bddsmith.h");
    assert!(
        symbols.lines().all(|name| name.starts_with("bddsmith_") && header.contains(&format!("{name}("))),
        "{symbols}"
    );
}

#[test]
#[ignore = "needs scripts/setup"]
fn the_examples_run_shared_and_static_and_are_clean_under_valgrind() {
    let filter = r#"s/.*\[\([0-9]*\),\([0-9]*\),\([0-9]*\)\]\]}/131 = x\1 ? \3 : \2/"#;
    let last_node = shell(&format!("bddsmith sample --vars 9 --size 132 --seed 7 | sed '{filter}'")).ok();
    for link in [Link::Shared, Link::Static] {
        assert!(Program::build("c-examples/sample.c", link).under_valgrind().ends_with(&last_node));
        let listed = Program::build("c-examples/list.c", link).under_valgrind();
        assert!(listed.starts_with("24 diagrams\n0\t") && listed.lines().count() == 25);
        let into_cudd = Program::build(&format!("c-examples/into_cudd.c {}", cudd_and_sylvan()), link);
        assert_eq!(into_cudd.under_valgrind(), "Cudd_DagSize is 132\n");
    }
}

#[test]
#[ignore = "needs scripts/setup"]
fn the_java_example_reports_progress_and_prints_the_sample_of_the_c_one() {
    let ran = shell(&format!(
        "export CLASSPATH=/usr/share/java/jna.jar:.; javac -Xlint:all -Werror -d . {ROOT}/bindings/java/Sample.java
        java -Djna.library.path={} Sample",
        libraries().display()
    ));
    assert!(ran.stderr.contains("% done"), "{}", ran.stderr);
    assert_eq!(ran.ok(), Program::build("c-examples/sample.c", Link::Shared).run("", "").ok());
}

#[test]
#[ignore = "needs scripts/setup"]
fn every_function_of_the_c_and_cpp_interfaces() {
    Program::build("tests/c/interface.c", Link::Shared).under_valgrind();
    Program::build("tests/c/graphs.c", Link::Shared).under_valgrind();
    Program::build("tests/c/wrapper.cpp -lbdd", Link::Static).under_valgrind();
}

#[test]
#[cfg(target_os = "linux")]
fn threads_fork_and_a_system_that_refuses() {
    assert_eq!(Program::build("tests/c/processes.c", Link::Shared).run("", "").stderr, "");
    Program::build("tests/c/processes.c", Link::Static).run("", "").ok();
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "slow"]
fn no_function_aborts_when_the_system_refuses_memory() {
    Program::build("tests/c/no_memory.c", Link::Shared).run("", "").ok();
}

#[test]
#[ignore = "needs scripts/setup"]
fn the_adapters_against_the_real_packages() {
    for (package, library) in
        [("cudd", cudd_and_sylvan()), ("sylvan", cudd_and_sylvan()), ("buddy", "-lbdd".into())]
    {
        Program::build(&format!("tests/c/{package}.c {library}"), Link::Shared)
            .run("ulimit -s 512;", "")
            .ok();
    }
}

#[test]
#[ignore = "needs scripts/setup"]
fn a_load_into_sylvan_leaves_the_names_of_its_host_alone() {
    for link in [Link::Shared, Link::Static] {
        Program::build(&format!("tests/c/sylvan_static_nodes.c {}", cudd_and_sylvan()), link)
            .run("", "")
            .ok();
    }
}

#[test]
#[ignore = "needs scripts/setup"]
fn several_roots_and_adds_have_their_sizes_in_the_real_packages() {
    Program::build(&format!("tests/c/graph_adapters.c {}", cudd_and_sylvan()), Link::Shared).run("", "").ok();
}

#[test]
#[ignore = "needs scripts/setup"]
fn a_load_is_right_or_refused_in_every_state_of_a_manager() {
    for (package, library) in [("cudd", cudd_and_sylvan()), ("buddy", "-lbdd".into())] {
        Program::build(&format!("tests/c/{package}_states.c {library}"), Link::Shared).run("", "").ok();
    }
    Program::build("tests/c/buddy_stack.c -lbdd", Link::Shared)
        .run("GLIBC_TUNABLES=glibc.malloc.tcache_count=0:glibc.malloc.perturb=170", "")
        .ok();
}

#[test]
#[ignore = "needs scripts/setup"]
fn the_benchmark_example_gets_the_sizes_that_the_library_gives() {
    let program = Program::build(&format!("c-examples/benchmark.c {}", cudd_and_sylvan()), Link::Shared);
    let csv = program.run("", "3000 1 18").ok();
    let sizes: Vec<_> =
        csv.lines().filter_map(|line| line.strip_prefix("cudd,exists,")?.split(',').next()).collect();
    assert!(sizes == ["10", "30", "100", "300", "1000", "3000"] && csv.lines().count() == 19, "{csv}");
}
