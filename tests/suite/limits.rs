//! Refusals come at once, and estimates hold.

use bddsmith::Context;
use proptest::prelude::*;
use proptest::sample::select;

use crate::common::{Ran, random_class, seeded, shell};

/// Of a command that ran under `time -f %M`.
fn peak_kibibytes(ran: &Ran) -> u32 {
    ran.stderr.lines().last().unwrap().parse().expect(&ran.stderr)
}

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
        ("sample --vars 64 --size 1000000", "--method guided"),
        ("sample --vars 29", "of memory"),
        ("list --vars 64 --size 1000000", "of memory"),
        ("sample --vars 64 --size 99999999999 --method guided", "past the limit"),
        ("count --vars 4294967295", "past the limit of 65535"),
        ("sample --vars 4294967295 --size 9 --method guided", "past the limit of 65535"),
    ] {
        shell(&format!("ulimit -v 300000 -t 1; bddsmith {request}")).refused(words);
    }
}

#[test]
fn memory_that_the_system_refuses_is_an_error() {
    for request in [
        "count --vars 16",
        "sample --vars 32 --size 400",
        "sample --vars 30 --size 30000000 --method guided",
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
        "sample --seed 1 --vars 30 --size 2000000 --method guided",
        "sample --seed 1 --vars 100 --size 500 --method guided",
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

#[test]
fn a_long_narrow_class_is_not_refused() {
    for class in ["--max-width 2 --size 1400", "--size 940"] {
        let info =
            shell(&format!("bddsmith sample --vars 900 --kind qdd {class} --seed 1 | bddsmith info")).ok();
        assert!(info.contains(&format!("size\t{}\n", class.rsplit(' ').next().unwrap())));
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    /// Each job gets the limit that its refusals ask for, and some get more, for caches and threads.
    #[test]
    #[ignore = "needs scripts/setup"]
    fn the_limit_bounds_the_peak_of_random_jobs(
        (class, flags) in prop_oneof![random_class(8..=13, 60), random_class(14..=50, 6)],
        place in 0.0..1.0f64,
        job in 0..6,
        format in select(&["json", "dot-spine", "dddmp", "libbdd"][..]),
        slack in prop_oneof![Just(1.0), 1.0..3.0],
    ) {
        let Ok(context) = Context::new(class) else { return Err(TestCaseError::reject("empty")) };
        let (least, greatest) = context.sizes().into_inner();
        let size = least + ((greatest - least).min(if least > 16 || greatest > 1400 { 70 } else { 250 }) as f64 * place) as usize;
        let (write, drawn) = (format!("--format {format} --output d{{}}"), format!("{flags} --seed 1 --size"));
        let large = least + ((greatest - least).min(400_000) as f64 * place) as usize;
        let (before, job) = match job {
            0 => (String::new(), format!("count {flags} --max-size {size} --checkpoint kept")),
            1 => (String::new(), format!("sample {drawn} ..{size} --sizes-evenly --number 2000")),
            2 => (String::new(), format!("sample {drawn} {size} --number 5 {write}")),
            3 => (String::new(), format!("list {flags} --size {size} --number 5 {write}")),
            4 => (String::new(), format!("sample {drawn} {large} --number 3 --method guided {write}")),
            _ => (format!("bddsmith sample {drawn} ..{size} --sizes-evenly --number 200 > f"), format!("rank {flags} f")),
        };
        let mut limit = 8.0 * 1048576.0;
        loop {
            let ran = shell(&format!("{before}\nenv time -f %M bddsmith {job} --memory-limit {limit:.0} > /dev/null"));
            let peak = f64::from(peak_kibibytes(&ran)) * 1024.0;
            prop_assert!(peak <= limit, "{job}: {peak} against {limit}");
            if ran.code == Some(0) {
                break;
            }
            let needs = ran.stderr.split_once("needs about ").and_then(|(_, rest)| rest.split_once(" MiB"));
            // No estimate foresees the size of a zdd in another kind.
            if job.contains("zdd") && job.contains("--format") && ran.stderr.contains("grew past") {
                break;
            }
            prop_assert!(needs.is_some(), "{job} at {limit}: {}", ran.stderr);
            limit = (needs.unwrap().0.parse::<f64>().unwrap() + 0.1) * 1048576.0 * slack;
        }
    }
}

/// Each thread now and then asks for a margin of 2 MiB. This limit has room for one of those only.
#[test]
fn a_job_that_fits_does_so_however_its_threads_meet() {
    let job = "bddsmith sample --vars 10 --kind qdd --max-width 20 --level 4=1..1 --level 8=2..21 \
               --size ..30 --sizes-evenly --seed 1 --number 2000 --memory-limit 8.1M";
    let alone = shell(&format!("{job} --threads 1")).ok();
    for threads in [2, 3, 8].repeat(15) {
        assert!(shell(&format!("{job} --threads {threads}")).ok() == alone);
    }
}

/// As a bdd, this zdd is a hundred times as large. No estimate knows that before the sample exists.
#[test]
#[ignore = "needs scripts/setup"]
fn the_limit_also_stops_what_no_estimate_foresees() {
    let job =
        "sample --vars 300 --kind zdd --size 200000 --method guided --seed 1 --format buddy --output out";
    let ran = shell(&format!("env time -f %M bddsmith {job} --memory-limit 100M || ls -A"));
    assert!(ran.stderr.contains("grew past the memory limit") && ran.stdout.is_empty(), "{}", ran.stderr);
    assert!(peak_kibibytes(&ran) <= 100 << 10);
}

/// The conversion outgrows the estimate by a little, so only the count of allocations holds it. The guide's memo and
/// what the guide has freed are in no allocation. The code of a test build takes a MiB more than the limit allows for.
#[test]
#[ignore = "needs scripts/setup"]
fn the_limit_also_counts_what_the_guide_leaves_behind() {
    let job = "sample --vars 30 --kind zdd --level 13=3 --level 16=1..2 --size 316211 --method guided --seed 1 \
               --number 3 --format dddmp --output d{}";
    for mebibytes in 57..=61 {
        let ran = shell(&format!("env time -f %M bddsmith {job} --memory-limit {mebibytes}M"));
        let peak = peak_kibibytes(&ran);
        assert!(peak <= (mebibytes + 1) << 10, "{peak} KiB against {mebibytes} MiB");
        assert!(ran.code == Some(0) || mebibytes < 61, "{}", ran.stderr);
    }
}

/// A file's name is part of a message, and once decided what the message became.
#[test]
fn the_words_of_a_message_decide_nothing() {
    let ran = shell("echo x > 'memory limit of, you can raise'; bddsmith info memory*");
    assert!(ran.code == Some(1) && !ran.stderr.contains("--memory-limit"), "{}", ran.stderr);
    let refusal = Context::new(bddsmith::Class::new(64)).unwrap().sample(5000, 1, 0).unwrap_err().to_string();
    assert!(refusal.contains("guided") && !refusal.contains("--"), "{refusal}");
    shell("bddsmith sample --vars 64 --size 5000").refused("(--memory-limit, --work-limit); --method auto");
}
