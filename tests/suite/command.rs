//! The command, as a shell uses it.

use std::path::Path;

use bddsmith::{Class, Format};

use crate::common::{context, reference, sha256, shell, written};

#[test]
fn count_prints_lines_or_a_bare_number() {
    assert_eq!(sha256(shell("bddsmith count --vars 9").ok()), reference()["bdd_count_sha256"]["vars"]["9"]);
    for (flags, expected) in [
        ("--vars 3 --max-size 4", "2\t2\n3\t6\n4\t24\n"),
        ("--vars 3 --size 3..4 --method spine", "3\t6\n4\t24\n"),
        ("--vars 3 --size 5 --support top", "60\n"),
        ("--vars 3 --size 99", "0\n"),
        ("--vars 3 --size 4 --support all --max-width 0", "0\n"),
        ("--profile 1,2,2", "74\n"),
        ("--vars 2 --kind bcdd --verify", "1\t2\n2\t4\n3\t10\n"),
    ] {
        assert_eq!(shell(&format!("bddsmith count {flags}")).ok(), expected, "{flags}");
    }
}

#[test]
fn numbers_and_lists_read_as_people_type_them() {
    for (typed, plain) in [
        (
            "count --vars 1e1 --max-size 1_0 --max-width 2e0 --threads 0_1",
            "count --vars 10 --max-size 10 --max-width 2",
        ),
        ("count --profile '1, 2, 2' --memory-limit 1_000M --work-limit 1_000_000", "count --profile 1,2,2"),
        ("count --profile ' 1 2\t2'", "count --profile 1,2,2"),
        (
            "sample --vars 9 --size '1e2 .. 1.25e2' --seed 1.8446744073709551615e19 --number 1e1 --shard 1/1e1",
            "sample --vars 9 --size 100..125 --seed 18446744073709551615 --number 10 --shard 1/10",
        ),
        ("unrank --vars 9 --size 1E2 1_000 1e20", "unrank --vars 9 --size 100 1000 100000000000000000000"),
        (
            "list --vars 9 --size 99 --start 1e6 --number 2",
            "list --vars 9 --size 99 --start 1000000 --number 2",
        ),
    ] {
        assert_eq!(shell(&format!("bddsmith {typed}")).ok(), shell(&format!("bddsmith {plain}")).ok());
    }
    for size in ["1.5", "1.000", "1.25e1", "1e-1", "1__0", "_1", "1,000", "e3", "1e", "1e99999999999"] {
        shell(&format!("bddsmith count --vars 3 --size {size}")).refused("whole number");
    }
    shell("bddsmith count --vars 1e10").refused("too large");
    shell("bddsmith count --profile '1, 2 000'").refused("whole number");
}

#[test]
fn level_bounds_the_nodes_of_one_variable() {
    let class = Class::new(5).level_nodes(1, 2..=2).level_nodes(3, 2..=4).level_nodes(4, 0..=1);
    let flags = "--level 1=2 --level 3=2.. --level '3 = 1..4' --level 4=..1";
    assert_eq!(
        shell(&format!("bddsmith count --vars 5 {flags}")).ok(),
        context(class).distribution().unwrap().to_string()
    );
    shell("echo e8 | bddsmith rank --level 1=1").refused("variable 1 has 2 nodes");
    shell("bddsmith sample --vars 3 --level 1=2 --level 1=1").refused("at least 2 nodes and at most 1");
    shell("bddsmith sample --vars 3 --level 3=1").refused("variable 3");
    shell("bddsmith sample --vars 3 --level 1").refused("V=N");
}

#[test]
fn line_i_is_sample_i_and_a_chosen_seed_is_said() {
    let expected: Vec<_> = context(Class::new(9))
        .sample_batch(132, 7, 0..50)
        .unwrap()
        .iter()
        .flat_map(|found| written(Format::Json, found))
        .collect();
    assert!(shell("bddsmith sample --vars 9 --size 132 --seed 7 --number 50").ok().as_bytes() == expected);
    let unseeded = shell("bddsmith sample --vars 9");
    assert_eq!(shell(&format!("bddsmith sample --vars 9 --{}", unseeded.stderr)).ok(), unseeded.stdout);
}

#[test]
fn commands_feed_each_other() {
    let and = "{\"kind\":\"bdd\",\"vars\":2,\"root\":3,\"nodes\":[[2,0,0],[2,1,1],[1,0,1],[0,0,2]]}\n";
    for (script, expected) in [
        ("echo 8 | bddsmith convert", and),
        (
            "echo 8 | bddsmith convert --kind bcdd",
            "{\"kind\":\"bcdd\",\"vars\":2,\"root\":2,\"nodes\":[[2,0,0],[1,-1,0],[0,-1,1]]}\n",
        ),
        ("bddsmith unrank --vars 5 --kind zdd --size 9 17 0 123456 | bddsmith rank", "17\n0\n123456\n"),
        (
            "bddsmith unrank --vars 5 --kind qdd --size 12 17 --format dddmp | bddsmith rank --kind qdd",
            "17\n",
        ),
        ("bddsmith list --vars 4 --size 6 --start 100 --number 2 | bddsmith rank", "100\n101\n"),
        ("bddsmith list --vars 3 --format hex | sort -u | wc -l", "256\n"),
        (
            "bddsmith list --vars 1 --format hex | bddsmith convert --vars 1 --format hex | sort",
            "0\n1\n2\n3\n",
        ),
        ("bddsmith spines --vars 2 --size 4", "4\t0(-,1(-,-))\n4\t0(1(-,-),-)\n"),
        ("bddsmith unrank --vars 2 --size 4 --method spine {0..7} --format hex | sort -u | wc -l", "8\n"),
        ("echo 8 | bddsmith convert --format dot-spine | grep -c color=red", "3\n"),
        (
            "echo 6996a55a > f; (bddsmith info f; bddsmith sample --like f --seed 1 | bddsmith info) | grep profile | uniq -c",
            "2 profile\t1,2,4,4,2\n",
        ),
        (
            "bddsmith sample --vars 4 --seed 1 --number 3 --shard 1/2 --format buddy --output d%02d.bdd; ls -A",
            "d01.bdd\nd02.bdd\n",
        ),
        (
            "bddsmith count --vars 9 --plot a.svg --log-scale > /dev/null; grep -c 'bdd on 9 variables' a.svg",
            "1\n",
        ),
        ("bddsmith list --vars 1000 2> errors | head -1 | cut -c1-13; cat errors", "{\"kind\":\"bdd\"\n"),
    ] {
        assert_eq!(shell(script).ok().trim_start(), expected, "{script}");
    }
}

/// What the packages themselves report for false, x0, the parity of three, and x0 and x1.
#[test]
fn info_gives_the_size_as_each_package_counts_it() {
    let info = shell("printf '00\\naa\\n96\\n88\\n' | bddsmith info").ok();
    let row = |name: &str| {
        info.lines()
            .filter_map(|line| line.strip_prefix(name)?.strip_prefix('\t'))
            .collect::<Vec<_>>()
            .join(" ")
    };
    let rows =
        ["CUDD BDD, Sylvan, OxiDD BCDD", "CUDD ADD, OxiDD BDD", "BuDDy", "CUDD ZDD", "lib-bdd"].map(row);
    assert_eq!(rows, ["1 2 4 3", "1 3 7 4", "0 1 5 2", "0 3 4 3", "1 3 7 4"]);
}

#[test]
fn refusals_name_the_cause_and_print_no_result() {
    for (script, words) in [
        ("bddsmith sample --vars 3 --size 8", "no diagram of size 8 on 3 variables; sizes run from 2 to 7"),
        ("bddsmith count", "--vars"),
        ("bddsmith count --profile 1,3,2", "level 1"),
        ("bddsmith count --vars 8 --method spine", "at most 7 variables"),
        ("bddsmith count --vars 3 --size 5..4", "empty"),
        ("bddsmith count --vars 3 --kind mdd", "unknown kind"),
        ("bddsmith count --vars 9 --max-size 9 --verify", "all sizes"),
        ("bddsmith unrank --vars 3 --size 5 0 62", "rank 62 is too large"),
        ("bddsmith unrank --vars 3 --size 5 -1", "decimal number"),
        ("bddsmith sample --vars 3 --number 2 --format libbdd", "pattern"),
        ("bddsmith sample --vars 3 --shard 0/2", "--seed"),
        ("bddsmith list --vars 3 --shard 2/2", "no shard 2/2"),
        (
            "bddsmith sample --vars 64 --size 999 --method guided --max-proposals 1 --diagnose",
            "distance from the residuals",
        ),
        ("bddsmith sample --vars 30 --size 9 --format hex", "at most 28 variables"),
        ("echo c | bddsmith rank --support top", "support top"),
        ("echo 8 | bddsmith rank --vars 3", "--vars says 3"),
        ("bddsmith info missing.json", "cannot read missing.json"),
        ("bddsmith count --vars 16 --output no/such/file", "cannot write no/such/file"),
    ] {
        shell(script).refused(words);
    }
}

#[test]
fn the_examples_in_the_help_run() {
    for command in [
        "",
        "count",
        "sample",
        "unrank",
        "rank",
        "list",
        "convert",
        "info",
        "spines",
        "merge",
        "completions",
        "man",
    ] {
        let help = shell(&format!("bddsmith {command} --help")).ok();
        let examples = help.split_once("Example").unwrap().1.split_once(":\n").unwrap().1;
        assert!(!shell(examples).ok().is_empty(), "{examples}");
    }
}

/// In a `console` block, the lines after the commands are what they print. The tutorial needs an installation, so
/// `tests/packaging` runs it.
#[test]
#[ignore = "needs scripts/setup"]
fn the_console_examples_in_the_docs_are_true() {
    let (root, mut checked) = (Path::new(env!("CARGO_MANIFEST_DIR")), 0);
    let pages = root.join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|page| !page.ends_with("tutorial.md"));
    for page in
        pages.filter(|page| page.extension().is_some_and(|end| end == "md")).chain([root.join("README.md")])
    {
        for block in std::fs::read_to_string(&page).unwrap().split("```console\n").skip(1) {
            let (commands, output): (Vec<_>, Vec<_>) =
                block.split("```").next().unwrap().lines().partition(|line| line.starts_with("$ "));
            let ran = shell(&format!(
                "exec 2>&1; set +e\n{}",
                commands.iter().map(|line| &line[2..]).collect::<Vec<_>>().join("\n")
            ));
            assert_eq!(ran.stdout.lines().collect::<Vec<_>>(), output, "{}", page.display());
            checked += 1;
        }
    }
    assert!(checked > 0);
}
