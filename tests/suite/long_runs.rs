//! Cancelling, checkpoints and shards.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use bddsmith::{Class, Context, ErrorKind, Method, Options};

use crate::common::{assert_refused, reference, sha256, shell, shell_in};

/// Each of these would run for minutes, or at least many seconds.
#[test]
fn a_callback_cancels_any_long_call_and_the_context_stays_usable() {
    type Call = fn(&Context) -> bddsmith::Result<()>;
    let calls: [(u32, Method, Call); 5] = [
        (15, Method::Exact, |context| context.distribution().map(drop)),
        (13, Method::Exact, |context| context.sample(800, 1, 0).map(drop)),
        (9, Method::Exact, |context| context.sample_batch(132, 1, 0..1_000_000).map(drop)),
        (28, Method::Exact, |context| context.sample(.., 1, 0).map(drop)),
        (1000, Method::Guided, |context| context.sample(10_000_000, 1, 0).map(drop)),
    ];
    for (vars, method, call) in calls {
        let (cancel, heard) = (Arc::new(AtomicBool::new(true)), Arc::new(Mutex::new(Vec::new())));
        let (cancel_inside, heard_inside, caller) =
            (cancel.clone(), heard.clone(), std::thread::current().id());
        let options = Options::default().method(method).progress(move |fraction| {
            assert!(std::thread::current().id() == caller && (0.0..=1.0).contains(&fraction));
            let mut heard = heard_inside.lock().unwrap();
            heard.push(fraction);
            heard.len() < 3 || !cancel_inside.load(Relaxed)
        });
        let context = Context::with_options(Class::new(vars), options).unwrap();
        assert_refused(call(&context), ErrorKind::Cancelled, "cancelled");
        assert_eq!(heard.lock().unwrap().len(), 3);
        cancel.store(false, Relaxed);
        assert_eq!(context.count(3).unwrap(), (2 * vars).into());
    }
}

#[test]
#[ignore = "slow"]
fn a_checkpoint_resumes_after_kill_9() {
    let directory = tempfile::tempdir().unwrap();
    let (file, args) = (directory.path().join("kept"), "count --vars 13 --threads 1 --checkpoint kept");
    let mut child = std::process::Command::new(crate::common::BDDSMITH)
        .args(args.split(' '))
        .current_dir(&directory)
        .stdout(std::process::Stdio::null())
        .spawn()
        .unwrap();
    let (lines, deadline) = (
        || std::fs::read_to_string(&file).unwrap_or_default().lines().count(),
        Instant::now() + Duration::from_secs(600),
    );
    while lines() < 4 && Instant::now() < deadline {
        std::thread::sleep(Duration::from_millis(1));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    shell_in(directory.path(), "bddsmith merge kept").refused("unfinished");
    let resumed = shell_in(directory.path(), &format!("bddsmith {args} --verify")).ok();
    assert!(include_str!("../../docs/records.md").contains(&sha256(resumed)));
}

#[test]
fn a_torn_damaged_or_foreign_checkpoint_is_refused_and_left_alone() {
    for (harm, words) in [
        ("head -c 3000 good", "torn"),
        ("sed '3s/1/2/' good", "damaged"),
        ("sed '1s/1/3/' good", "version \"3\""),
        (
            "bddsmith count --vars 8 --kind bcdd --shard 0/1",
            "from another count: it holds shard 0/1 of sizes 1 to 71 of bcdd",
        ),
        ("echo my notes", "not a partial count"),
    ] {
        let directory = tempfile::tempdir().unwrap();
        shell_in(
            directory.path(),
            &format!("bddsmith count --vars 8 --checkpoint good; {harm} > bad; cp bad copy"),
        )
        .ok();
        shell_in(directory.path(), "bddsmith count --vars 8 --checkpoint bad").refused(words);
        shell_in(directory.path(), "cmp bad copy").ok();
    }
}

#[test]
fn merge_names_a_missing_repeated_or_foreign_part() {
    let directory = tempfile::tempdir().unwrap();
    let run = |script| shell_in(directory.path(), script);
    run("for i in 0 1 2; do bddsmith count --vars 10 --shard $i/3 --output p$i; done; bddsmith count --vars 9 --shard 1/3 > q").ok();
    assert_eq!(
        sha256(run("bddsmith merge p2 p0 p1 --verify").ok()),
        reference()["bdd_count_sha256"]["vars"]["10"]
    );
    run("bddsmith merge p0 p2").refused("missing: 1/3");
    run("cp p0 again; bddsmith merge p0 p1 p2 again")
        .refused("shard 0/3 is repeated: it is in both p0 and again");
    run("bddsmith merge p0 q p2").refused("q is from another class");
}

#[test]
#[ignore = "needs scripts/setup"]
fn shards_under_gnu_parallel_make_the_whole() {
    shell(
        r#"all() { parallel --will-cite --keep-order --halt now,fail=1 bddsmith $1 --shard {}/5 $2 ::: {0..4}; }
        all 'count --vars 11' '--output part{}'
        cmp <(bddsmith merge part*) <(bddsmith count --vars 11)
        for job in 'sample --vars 9 --size 99 --seed 3 --number 23' 'sample --vars 4 --seed 3 --number 3' 'list --vars 4 --size 7'; do
            cmp <(all "$job") <(bddsmith $job)
        done
        cmp <(all 'list --vars 3' | sort) <(bddsmith list --vars 3 | sort)"#,
    )
    .ok();
}

#[test]
#[ignore = "needs scripts/setup"]
fn the_bar_shows_only_on_a_terminal() {
    let count = "timeout --foreground 3 bddsmith count --vars 15 --threads 1";
    assert!(
        shell(&format!("TERM=xterm script -qc 'stty cols 80; {count}' /dev/null")).stdout.contains("left")
    );
    assert_eq!(shell(count).stderr, "");
}
