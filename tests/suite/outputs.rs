//! The command loses nothing that a user's files held, and leaves nothing behind.

use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::Command;
use std::time::{Duration, Instant};

use crate::common::{BDDSMITH, run, shell, shell_in};

const COUNT: &str = "bddsmith count --vars 3 --size 5";

#[test]
fn an_open_descriptor_is_written_in_place() {
    for (name, number) in
        [("/dev/stdout", 1), ("/dev/stderr", 2), ("/dev/fd/3", 3), ("/proc/self/fd/4", 4), ("link", 1)]
    {
        let write = format!("{COUNT} --output {name}");
        let script = format!(
            "ln -s /dev/stdout link; echo old > log; {write} {number}>> log
            {{ echo first >&{number}; {write}; echo last >&{number}; }} {number}> other; cat log other"
        );
        assert_eq!(shell(&script).ok(), "old\n62\nfirst\n62\nlast\n", "{name}");
    }
    let of_the_shell = format!("echo old > log; exec 5>> log; {COUNT} --output /proc/$$/fd/5; cat log");
    assert_eq!(shell(&of_the_shell).ok(), "old\n62\n");
    assert_eq!(shell(&format!("mkfifo p; {COUNT} --output p & cat p; wait")).ok(), "62\n");
    shell(&format!("{COUNT} --output /dev/fd/77")).refused("cannot write /dev/fd/77");
}

#[test]
fn a_link_stays_a_link() {
    for flag in ["--output", "--checkpoint", "--plot"] {
        for before in ["", "bddsmith count --vars 3 --size 5 --shard 0/1 > sub/target"] {
            shell(&format!(
                "mkdir sub; ln -s target sub/inner; ln -s sub/inner outer; {before}
                {COUNT} {flag} outer; test -L outer; test -L sub/inner; test -s sub/target"
            ))
            .ok();
        }
    }
    shell(&format!("ln -s a b; ln -s b a; {COUNT} --output a")).refused("symbolic links");
    shell(&format!("{COUNT} --output new/")).refused("cannot write new/");
}

#[test]
fn a_replaced_file_keeps_its_permissions_and_a_protected_one_is_refused() {
    assert_eq!(shell(&format!("touch f; chmod 640 f; {COUNT} --output f; stat -c %a f")).ok(), "640\n");
    // Root may write any file, so it hands this to another user.
    let as_user = "$( ((EUID)) || echo setpriv --reuid 65534)";
    let script = format!(
        "chmod 777 .; cp {BDDSMITH} .; echo old > f; chmod 444 f
        {as_user} ./{COUNT} --output f 2>&1 || cat f"
    );
    assert!(shell(&script).ok().ends_with("Permission denied (os error 13)\nold\n"));
}

/// The count would take an hour.
#[test]
fn two_outputs_with_one_name_are_refused_before_the_work() {
    for flags in [
        "--plot a.svg --output a.svg",
        "--plot a.svg --output ./sub/../a.svg",
        "--plot a.svg --output link",
        "--checkpoint a.svg --plot a.svg",
        "--checkpoint a --output a",
        "--plot a.svg > a.svg",
        "--checkpoint a --output /dev/stdout > a",
    ] {
        shell(&format!("ulimit -t 5; mkdir sub; ln -s a.svg link; bddsmith count --vars 16 {flags}"))
            .refused("both go to");
    }
    shell(&format!("{COUNT} --plot /dev/null --output /dev/null")).ok();
}

#[test]
fn a_signal_leaves_no_draft() {
    for (name, number) in [("INT", libc::SIGINT), ("TERM", libc::SIGTERM), ("HUP", libc::SIGHUP)] {
        let directory = tempfile::tempdir().unwrap();
        std::fs::write(directory.path().join("out"), "old\n").unwrap();
        // A test that runs in the background starts with SIGINT ignored.
        let mut child = Command::new("env")
            .args(["--default-signal", BDDSMITH, "list", "--vars", "6", "--output", "out"])
            .current_dir(&directory)
            .process_group(0)
            .spawn()
            .unwrap();
        let deadline = Instant::now() + Duration::from_secs(60);
        let is_draft = |entry: std::fs::DirEntry| entry.metadata().is_ok_and(|found| found.len() > 100);
        while !directory.path().read_dir().unwrap().flatten().any(is_draft) && Instant::now() < deadline {
            std::thread::sleep(Duration::from_millis(1));
        }
        run(Command::new("bash").args(["-c", &format!("kill -{name} {}", child.id())])).ok();
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_eq!(shell_in(directory.path(), "ls -A; cat out").ok(), "out\nold\n");
    }
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let script = "mkfifo in; trap '' HUP; bddsmith rank in --output out & exec 3> in
        kill -HUP $!; sleep 0.1; echo 8 >&3; exec 3>&-; wait $!; wc -l < out";
    assert_eq!(shell(script).ok(), "1\n");
}

#[test]
fn a_full_disk_is_an_error_and_leaves_the_old_file() {
    shell("bddsmith count --vars 3 > /dev/full").refused("No space left");
    let directory = tempfile::tempdir().unwrap();
    shell_in(directory.path(), "echo old > out; ulimit -f 100; bddsmith list --vars 4 --output out")
        .refused("cannot write out");
    assert_eq!(shell_in(directory.path(), "ls -A; cat out").ok(), "out\nold\n");
}
