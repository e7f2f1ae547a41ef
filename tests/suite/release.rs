//! What release 1.0.0 wrote still opens, and what was written against it still works.

use std::path::{Path, PathBuf};

use bddsmith::{Class, Format, Kind, PartialCount, Sizes, Support};

use crate::common::{context, sha256, shell, shell_in, written};
use crate::program::{Link, Program};

const RELEASE: &str = "tests/data/release-1.0.0";
const KINDS: [Kind; 4] = [Kind::Bdd, Kind::Bcdd, Kind::Zdd, Kind::Qdd];

fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(RELEASE).join(name)
}

fn digest_of(command: &str) -> String {
    let outputs = std::fs::read_to_string(stored("outputs.txt")).unwrap();
    outputs.lines().find_map(|line| line.strip_suffix(command)).unwrap().trim().into()
}

#[test]
fn each_format_and_kind_is_written_and_read_as_released() {
    for kind in KINDS {
        let diagram = context(Class::new(5).kind(kind)).sample(12, 7, 0).unwrap();
        for name in ["json", "dot", "dot-spine", "dddmp", "buddy", "libbdd", "hex"] {
            let (format, bytes) =
                (name.parse().unwrap(), std::fs::read(stored(&format!("files/{kind}.{name}"))).unwrap());
            assert!(written(format, &diagram) == bytes, "{kind}.{name}");
            if !name.starts_with("dot") {
                assert_eq!(Format::detect(&bytes).unwrap(), format);
                let read = format.read(&bytes, None).unwrap().diagrams[0].convert(kind).unwrap();
                assert_eq!(read, diagram);
                assert_eq!(written(Format::Json, &read), written(Format::Json, &diagram), "{kind}.{name}");
            }
        }
    }
}

#[test]
fn commands_print_what_they_printed() {
    for line in std::fs::read_to_string(stored("outputs.txt")).unwrap().lines() {
        let (digest, command) = line.split_once(' ').unwrap();
        assert_eq!(&sha256(shell(&format!("bddsmith {command}")).ok())[..24], digest, "{command}");
    }
}

#[test]
fn released_shards_merge_among_themselves_and_with_new_ones() {
    let (directory, count) = (tempfile::tempdir().unwrap(), "count --vars 9 --size 128..135 --kind bcdd");
    let run = |script: &str| shell_in(directory.path(), script).ok();
    run(&format!("cp {}/shard-*.txt .", stored("").display()));
    assert_eq!(sha256(run("bddsmith merge shard-*"))[..24], digest_of(count));
    for renewed in 0..3 {
        run(&format!("bddsmith {count} --shard {renewed}/3 --output shard-{renewed}.txt"));
        assert_eq!(sha256(run("bddsmith merge shard-*"))[..24], digest_of(count));
    }
}

#[test]
fn a_released_checkpoint_resumes_and_keeps_its_work() {
    let (directory, count) = (tempfile::tempdir().unwrap(), "count --vars 13 --size 1000..1001");
    let (before, file) = (stored("checkpoint.txt"), directory.path().join("kept"));
    std::fs::copy(&before, &file).unwrap();
    let resumed = shell_in(directory.path(), &format!("bddsmith {count} --checkpoint kept")).ok();
    assert_eq!(sha256(resumed)[..24], digest_of(count));
    let [before, after] = [before, file].map(|path| std::fs::read_to_string(path).unwrap());
    assert!(before.lines().filter(|line| line.contains("primes")).all(|share| after.contains(share)));
}

#[test]
fn a_released_partial_count_opens_however_it_was_saved() {
    let stored = std::fs::read_to_string(stored("partial-count-1.txt")).unwrap();
    for text in [format!("\u{feff}{}", stored.replace('\n', "\r\n\r\n")), stored] {
        let part = PartialCount::read(text.as_bytes()).unwrap();
        assert_eq!(
            PartialCount::merge(&[("stored", &part)]).unwrap(),
            context(Class::new(4)).distribution().unwrap()
        );
    }
}

/// With the released headers, they stand for programs that were compiled then.
#[test]
fn released_c_and_cpp_programs_work_with_the_old_headers_and_the_new() {
    let expected = std::fs::read_to_string(stored("program.txt")).unwrap();
    for headers in [format!("-I{RELEASE}/include"), String::new()] {
        let build = |name| Program::build(&format!("{headers} {RELEASE}/{name}"), Link::Shared);
        assert_eq!(build("program.c").run("", "").ok(), expected);
        build("program.cpp").run("", "").ok();
    }
}

#[test]
fn samples_and_the_order_of_ranks_are_pinned() {
    let mut found = String::new();
    for kind in KINDS {
        let mut pin = |what: &str, diagrams: Vec<bddsmith::Diagram>| {
            let lines: Vec<_> = diagrams.iter().flat_map(|diagram| written(Format::Json, diagram)).collect();
            found += &format!("{} {kind} {what}\n", &sha256(lines)[..24]);
        };
        let (four, nine) = (context(Class::new(4).kind(kind)), context(Class::new(9).kind(kind)));
        pin("all of 4 variables", four.sizes().flat_map(|size| four.list(size).unwrap()).collect());
        for seed in [0, 7, u64::MAX] {
            pin(&format!("size 132, seed {seed}"), nine.sample_batch(132, seed, 0..5).unwrap());
        }
        pin("a range", nine.sample_batch(20..=60, 7, 0..20).unwrap());
        pin("sizes evenly", nine.sample_batch(Sizes::Evenly(20..=60), 7, 0..20).unwrap());
        pin("no size", nine.sample_batch(.., 7, 0..5).unwrap());
        pin(
            "a subclass",
            context(Class::new(40).kind(kind).support(Support::All).max_width(4))
                .sample_batch(.., 7, 0..5)
                .unwrap(),
        );
    }
    assert_eq!(found, include_str!("../data/release-1.0.0/pinned.txt"), "\n{found}");
}
