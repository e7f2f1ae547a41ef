//! What the releases wrote still opens, and what was written against them still works.

use std::path::{Path, PathBuf};

use bddsmith::{Class, Format, Kind, PartialCount, Sizes, Support};

use crate::common::{context, sha256, shell, shell_in, written};
use crate::program::{Link, Program, ROOT};

#[path = "../data/release-1.1.0/program.rs"]
mod second_program;
#[path = "../data/release-1.2.0/program.rs"]
mod third_program;

const FIRST: Release = Release {
    folder: "tests/data/release-1.0.0",
    sharded: "count --vars 9 --size 128..135 --kind bcdd",
    interrupted: "count --vars 13 --size 1000..1001",
};
const SECOND: Release = Release {
    folder: "tests/data/release-1.1.0",
    sharded: "count --vars 8 --kind add --terminals 5",
    interrupted: "count --vars 12 --roots 2 --size 1000..1001",
};
const THIRD: Release = Release {
    folder: "tests/data/release-1.2.0",
    sharded: "count --vars 11 --kind zdd --size 150..160",
    interrupted: "count --vars 13 --size 1000..1001 --kind bcdd",
};
const RELEASES: [Release; 3] = [FIRST, SECOND, THIRD];
const KINDS: [Kind; 4] = [Kind::Bdd, Kind::Bcdd, Kind::Zdd, Kind::Qdd];

struct Release {
    folder: &'static str,
    /// The counts whose shards and whose checkpoint are stored.
    sharded: &'static str,
    interrupted: &'static str,
}

impl Release {
    fn path(&self, name: &str) -> PathBuf {
        Path::new(ROOT).join(self.folder).join(name)
    }

    fn text(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn digest_of(&self, command: &str) -> String {
        self.text("outputs.txt").lines().find_map(|line| line.strip_suffix(command)).unwrap().trim().into()
    }

    /// With the released headers, a program stands for one that was compiled then.
    fn headers(&self) -> [String; 2] {
        [format!("-I{}/include", self.folder), String::new()]
    }

    fn drivers(&self) -> [Program; 2] {
        let build =
            |headers| Program::build(&format!("{headers} {}/driver/driver.c", self.folder), Link::Without);
        self.headers().map(build)
    }
}

#[test]
fn each_format_and_kind_is_written_and_read_as_released() {
    for kind in KINDS {
        let diagram = context(Class::new(5).kind(kind)).sample(12, 7, 0).unwrap();
        for name in ["json", "dot", "dot-spine", "dddmp", "buddy", "libbdd", "hex"] {
            let (format, bytes) =
                (name.parse().unwrap(), std::fs::read(FIRST.path(&format!("files/{kind}.{name}"))).unwrap());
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
fn roots_values_and_names_are_written_and_read_as_released() {
    let mut read = 0;
    let files = [SECOND, THIRD].map(|release| release.path("files").read_dir().unwrap());
    for path in files.into_iter().flatten().map(|entry| entry.unwrap().path()) {
        let (bytes, ending) = (std::fs::read(&path).unwrap(), path.extension().unwrap().to_str().unwrap());
        if ending == "read" {
            let file = path.with_extension("");
            let (name, format) = (file.display(), file.extension().unwrap().display());
            let found = shell(&format!("bddsmith convert --together --from {format} {name}")).ok();
            assert!(found.as_bytes() == bytes, "{name}");
            read += 1;
        } else {
            let json = std::fs::read(path.with_extension("json")).unwrap();
            let diagram = &Format::Json.read(&json, None).unwrap().diagrams[0];
            // OxiDD refuses the line that marked an ADD.
            let mended = |text: &str| text.replace("\n.add\n", "\n.dd add .add\n").into_bytes();
            let bytes = str::from_utf8(&bytes).map_or(bytes.clone(), mended);
            assert!(written(ending.parse().unwrap(), diagram) == bytes, "{}", path.display());
        }
    }
    assert_eq!(read, 10);
}

#[test]
#[ignore = "slow"]
fn commands_print_what_they_printed() {
    for line in RELEASES.map(|release| release.text("outputs.txt")).concat().lines() {
        let (digest, command) = line.split_once(' ').unwrap();
        assert_eq!(&sha256(shell(&format!("bddsmith {command}")).ok())[..24], digest, "{command}");
    }
}

#[test]
fn released_shards_merge_among_themselves_and_with_new_ones() {
    for release in RELEASES {
        let (directory, count) = (tempfile::tempdir().unwrap(), release.sharded);
        let run = |script: &str| shell_in(directory.path(), script).ok();
        run(&format!("cp {}/shard-*.txt .", release.path("").display()));
        assert_eq!(sha256(run("bddsmith merge shard-*"))[..24], release.digest_of(count));
        for renewed in 0..3 {
            run(&format!("bddsmith {count} --shard {renewed}/3 --output shard-{renewed}.txt"));
            assert_eq!(sha256(run("bddsmith merge shard-*"))[..24], release.digest_of(count));
        }
    }
}

#[test]
fn a_released_checkpoint_resumes_and_keeps_its_work() {
    for release in RELEASES {
        let (directory, count) = (tempfile::tempdir().unwrap(), release.interrupted);
        let (before, file) = (release.text("checkpoint.txt"), directory.path().join("kept"));
        std::fs::write(&file, &before).unwrap();
        let resumed = shell_in(directory.path(), &format!("bddsmith {count} --checkpoint kept")).ok();
        assert_eq!(sha256(resumed)[..24], release.digest_of(count));
        let after = std::fs::read_to_string(file).unwrap();
        assert!(before.lines().filter(|line| line.contains("primes")).all(|share| after.contains(share)));
    }
}

#[test]
fn a_released_partial_count_opens_however_it_was_saved() {
    let stored = FIRST.text("partial-count-1.txt");
    for text in [format!("\u{feff}{}", stored.replace('\n', "\r\n\r\n")), stored] {
        let part = PartialCount::read(text.as_bytes()).unwrap();
        assert_eq!(
            PartialCount::merge(&[("stored", &part)]).unwrap(),
            context(Class::new(4)).distribution().unwrap()
        );
    }
}

#[test]
fn released_c_and_cpp_programs_work_with_the_old_headers_and_the_new() {
    for release in RELEASES {
        for headers in release.headers() {
            let build = |name| Program::build(&format!("{headers} {}/{name}", release.folder), Link::Shared);
            assert_eq!(build("program.c").run("", "").ok(), release.text("program.txt"));
            build("program.cpp").run("", "").ok();
        }
    }
}

#[test]
fn released_rust_programs_work() {
    second_program::run().unwrap();
    third_program::run().unwrap();
}

#[test]
fn released_drivers_pass_new_cases_and_stored_ones() {
    for (release, stored, fault) in
        [(SECOND, 90, "and_of_complements"), (THIRD, 150, "image_keeps_idle_pair")]
    {
        for driver in release.drivers() {
            let test = |flags: &str, fault: &str| {
                shell(&format!("bddsmith test {flags} -- {} {fault}", driver.path()))
            };
            let replay = |name: &str| format!("--replay {}", release.path(name).display());
            test("--cases 300", "").says(0, &["300 cases passed"]);
            test(&replay("cases.jsonl"), "").says(0, &[&format!("{stored} cases passed")]);
            test(&replay("fault.jsonl"), "").ok();
            assert_eq!(test(&replay("fault.jsonl"), fault).code, Some(3));
            if release.path("add-cases.jsonl").exists() {
                test(&replay("add-cases.jsonl"), "sound_add").says(0, &["60 cases passed"]);
            }
        }
    }
}

#[test]
fn a_released_driver_is_timed_into_the_released_table() {
    let without_times = |table: &str| -> Vec<String> {
        let (header, rows) = table.split_once('\n').unwrap();
        let rows = rows.lines().map(|row| row.rsplit_once(',').unwrap());
        let rows = rows.inspect(|(_, seconds)| assert!(seconds.parse::<f64>().unwrap() >= 0.0));
        [header].into_iter().chain(rows.map(|(start, _)| start)).map(String::from).collect()
    };
    for driver in THIRD.drivers() {
        let flags = "--size 10..100 --pairs 2 --ops and,not,exists";
        let table = shell(&format!("bddsmith bench {flags} -- {}", driver.path())).ok();
        assert_eq!(without_times(&table), without_times(&THIRD.text("bench.csv")));
    }
}

#[test]
#[ignore = "needs scripts/setup"]
fn a_released_driver_in_java_passes() {
    let sources = format!("{ROOT}/bindings/java/bddsmith/*.java {}", THIRD.path("java/Tiny.java").display());
    shell(&format!("javac -d . {sources}; bddsmith test --cases 100 -- java Tiny bcdd"))
        .says(0, &["100 cases passed"]);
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

#[test]
fn the_released_names_of_the_guide_mean_what_the_new_ones_do() {
    let run = |flags: &str| shell(&format!("bddsmith sample --vars 20 --size 900 --seed 1 {flags}"));
    assert_eq!(run("--method mcmc --sweeps 50").ok(), run("--method guided --max-proposals 50").ok());
    run("--method mcmc --sweeps 1").refused("allow more proposals");
    run("--method chain").refused("choose from exact, guided, auto");
}

#[test]
fn the_guided_method_prints_its_present_name_and_reads_the_older() {
    assert_eq!("mcmc".parse::<bddsmith::Method>().unwrap().to_string(), "guided");
}
