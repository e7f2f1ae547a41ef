//! Refusals come at once, and estimates hold.

use crate::common::shell;

/// A second of processor time does not depend on how busy the machine is.
#[test]
fn an_impossible_request_is_refused_within_a_second_and_a_small_memory() {
    for (request, words) in [
        ("count --vars 40", "of memory"),
        ("count --vars 17", "work limit of 2.0e13, which you can raise (--work-limit)"),
        ("count --vars 65535", "more than"),
        ("count --vars 65535 --kind qdd --size 4000000000", "of memory"),
        (
            "count --vars 13 --memory-limit 10M",
            "memory limit of 10.0 MiB, which you can raise (--memory-limit)",
        ),
        ("count --vars 30 --memory-limit 1e30 --work-limit 1e99", "exact counts end at"),
        ("sample --vars 64 --size 1000000", "--method mcmc"),
        ("sample --vars 29", "of memory"),
        ("list --vars 64 --size 1000000", "of memory"),
        ("sample --vars 64 --size 99999999999 --method mcmc", "past the limit"),
        ("count --vars 4294967295", "past the limit of 65535"),
        ("sample --vars 4294967295 --size 9 --method mcmc", "past the limit of 65535"),
        ("sample --vars 5000 --size 9 --method mcmc", "at most 4096 variables"),
    ] {
        shell(&format!("ulimit -v 300000 -t 1; bddsmith {request}")).refused(words);
    }
}

#[test]
fn memory_that_the_system_refuses_is_an_error() {
    for request in [
        "count --vars 16",
        "sample --vars 32 --size 300",
        "sample --vars 30 --size 30000000 --method mcmc",
        "sample --vars 28",
    ] {
        shell(&format!("ulimit -v 200000; bddsmith {request} --threads 1")).refused("out of memory");
    }
}

#[test]
#[ignore = "needs scripts/setup"]
fn the_estimate_is_between_the_peak_and_twice_the_peak() {
    for request in [
        "count --vars 12",
        "count --vars 13 --size 1000 --kind bcdd --threads 2",
        "count --vars 30 --max-size 200 --kind qdd",
        "sample --seed 1 --vars 12 --size 760",
        "sample --seed 1 --vars 12 --size 400",
        "sample --seed 1 --vars 1000 --size 40",
        "sample --seed 1 --vars 30 --size 2000000 --method mcmc",
        "sample --seed 1 --vars 100 --size 500 --method mcmc",
        "sample --seed 1 --vars 24",
    ] {
        let threads = if request.contains("--threads") { "" } else { "--threads 1" };
        let estimate: f64 = if request.starts_with("count") {
            shell(&format!("bddsmith {request} {threads} --estimate"))
                .ok()
                .split_whitespace()
                .nth(1)
                .unwrap()
                .parse()
                .unwrap()
        } else {
            let refusal = shell(&format!("bddsmith {request} {threads} --memory-limit 1")).stderr;
            let mebibytes = refusal.split_once("about ").unwrap().1.split_once(" MiB").unwrap().0;
            mebibytes.parse::<f64>().unwrap() * 1048576.0
        };
        let peak = shell(&format!("env time -f %M bddsmith {request} {threads}"))
            .stderr
            .trim()
            .parse::<f64>()
            .unwrap()
            * 1024.0;
        assert!(peak <= estimate && estimate <= 2.0 * peak, "{request}: {estimate} against {peak}");
    }
}
