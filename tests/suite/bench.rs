//! `bddsmith bench`, with drivers that say what times the tests tell them to.

use crate::common::{Ran, shell};
use crate::harness::ALL_END;
use crate::program::{Link, Program, ROOT, cudd_and_sylvan};
use crate::runs::with_mock;

/// The mock takes any size here. `second` is true in the driver that gets that word.
const TIMED: &str =
    "hello |= {'timed': True, 'max_vars': None, 'max_size': None}; second = 'SECOND' in os.environ";

const BOTH: &str = r#"--driver "$MOCK" --driver "env SECOND=1 $MOCK""#;

fn bench(code: &str, rest: &str) -> Ran {
    with_mock(&format!("{TIMED}\n{code}"), &format!("bddsmith bench {rest}"))
}

fn rows(table: &str) -> Vec<Vec<&str>> {
    let mut lines = table.lines();
    assert_eq!(lines.next(), Some("package,op,vars,size,pair,result_size,seconds"));
    lines.map(|line| line.split(',').collect()).collect()
}

#[test]
fn each_size_pair_and_op_has_a_row_with_the_drivers_own_time() {
    let table = bench("", "--size 20..200 --pairs 2 --ops not,and -- $MOCK").ok();
    let rows = rows(&table);
    assert_eq!(rows.len(), 3 * 2 * 3);
    assert_eq!(rows[0], ["mock", "load", "6", "20", "0", "36", "0.001000000"]);
    assert_eq!(rows[17], ["mock", "not", "10", "200", "1", "198", "0.000020000"]);
    assert_eq!(rows[7][..5], ["mock", "and", "8", "63", "0"]);
}

#[test]
fn no_operand_comes_twice_and_all_drivers_get_the_same() {
    let code = "def before_case(case): print(*case['operands'], sep='\\n', file=open(f'seen{+second}', 'a'))";
    let counts = "> /dev/null; cmp seen0 seen1; wc -l < seen0; sort -u seen0 | wc -l";
    assert_eq!(bench(code, &format!("--size 30 --pairs 3 {BOTH} {counts}")).ok(), "28\n28\n");
}

#[test]
fn growth_past_that_of_the_reference_is_pointed_out() {
    let code =
        "def seconds(op, case): return 1e-9 * len(case['operands'][0]['nodes']) ** (2 if op == 'xor' else 1)";
    let ran = bench(code, "--size 20..300 --pairs 2 -- $MOCK");
    let summary =
        ran.says(0, &["2.00 (2.00 to 2.00)", "In mock, xor grows faster than the reference's"]).stderr;
    assert_eq!(summary.matches("grows faster").count(), 1, "{summary}");
}

#[test]
fn a_wrong_result_is_not_timed_and_a_crash_or_a_lack_of_memory_ends_only_its_op() {
    let flags = "--size 20..200 --pairs 1 -- $MOCK";
    let largest = |table: &str, op| rows(table).iter().rfind(|row| row[1] == op).map(|row| row[3].to_owned());
    let code = "def result(step, f, case): return right(step, 0 if step['op'] == 'or' else f, case)";
    let table =
        bench(code, flags).says(3, &["or at size 20: the result is wrong", "came 0 decision nodes"]).stdout;
    assert_eq!([largest(&table, "or"), largest(&table, "and")], [None, Some("200".into())]);
    let code = "
def before_case(case):
    ending = {'or': os.abort, 'not': lambda: {'skip': 'full'}}
    return case['vars'] == 8 and case['steps'] and ending.get(case['steps'][0]['op'], dict)()";
    let table = bench(code, flags).says(0, &["SIGABRT", "skipped: full"]).stdout;
    assert_eq!(["or", "not", "and"].map(|op| largest(&table, op).unwrap()), ["20", "20", "200"]);
}

fn against(factor: &str, rest: &str) -> Ran {
    let code = format!("def seconds(op, case): return 1e-6 * ({factor} if second and op == 'or' else 1)");
    bench(&code, &format!("--size 20..60 --pairs 4 --fail-over 1.2 {BOTH} {rest}"))
}

#[test]
fn fail_over_needs_a_ratio_that_is_sure() {
    against("2", "").says(3, &["mock (2) takes 2.00 (2.00 to 2.00) times as long as mock for or."]);
    against("1.1", "").says(0, &["1.10 (1.10 to 1.10)"]);
    against("os.abort()", "").says(3, &["mock (2) did not end or at size 20, and mock did."]);
    let swinging = "seen = []\ndef seconds(op, case): seen.append(0); return 1.2e-4 * (10, 0.1)[len(seen) % 2] ** second";
    bench(swinging, &format!("--size 20 --ops or --fail-over 1.2 {BOTH}")).says(1, &["cannot decide"]);
    bench("", "--fail-over 1.2 -- $MOCK").refused("needs --driver at least twice");
    bench("", &format!("--fail-over 1.2 --pairs 1 {BOTH}")).refused("could never fail");
}

#[test]
#[cfg(target_os = "linux")]
fn the_status_is_the_worst_that_happened_whatever_became_of_an_output() {
    for output in ["| true", "> /dev/full", "--plot /dev/full"] {
        against("2", &format!("--ops or {output}")).says(3, &["Past --fail-over", "exponent"]);
        against("1", &format!("--ops or {output}")).says(i32::from(output != "| true"), &["exponent"]);
    }
    let chatter = "def before_case(case): case['vars'] > 6 and print('chatter')";
    let ran = bench(
        chatter,
        "--size 20..200 --pairs 1 --plot p.svg -- $MOCK > /dev/null || echo $?; grep -c '<svg' p.svg",
    );
    assert_eq!(ran.says(0, &["exponent", "breaks the protocol"]).stdout, "1\n1\n");
    let wrong_first = format!(
        "{chatter}\ndef result(step, f, case): return right(step, 0 if step['op'] == 'or' else f, case)"
    );
    bench(&wrong_first, "--size 20..200 --pairs 1 -- $MOCK").says(3, &["is wrong", "ends early"]);
}

#[test]
fn a_driver_on_the_helper_may_reorder_by_itself() {
    let ran =
        shell(&format!("bddsmith bench --size 10..39 --vars 7 --pairs 20 -- {}", crate::harness::faulty()));
    assert!(!ran.stderr.contains("left out") && !ran.stderr.contains("failed once"), "{}", ran.stderr);
    assert_eq!(rows(&ran.ok()).iter().filter(|row| row[1] == "compose").count(), 60);
}

#[test]
fn a_name_stays_text_in_the_table_and_the_plot() {
    let read = "import csv, xml.etree.ElementTree as xml
print(list(csv.reader(open('table')))[1][0])
print([text.text.strip() for text in xml.parse('plot.svg').findall('.//{*}text') if 'SUM' in text.text])";
    let rest = format!("--size 20..60 --plot plot.svg -- $MOCK > table; python3 -c \"{read}\"");
    let found = bench(r#"hello['name'] = '=SUM(1,"2")<b>&\n'"#, &rest).ok();
    assert_eq!(found, "'=SUM(1,\"2\")<b>&\\n\n['=SUM(1,\"2\")<b>&\\\\n']\n");
}

#[test]
fn twins_have_the_profile_of_their_model() {
    let code = "def before_case(case): assert sorted(node[0] for node in case['operands'][0]['nodes'])[:-2] == [0, 2, 2, 3, 3, 3, 5, 5]";
    let model =
        "<(bddsmith sample --profile 1,0,2,3,0,2 --seed 1 --format dddmp | bddsmith convert --kind bdd)";
    let table = bench(code, &format!("--like {model} --pairs 2 --ops and -- $MOCK")).ok();
    assert!(
        rows(&table).iter().map(|row| &row[1..4]).eq([["load", "6", "10"], ["and", "6", "10"]].repeat(2))
    );
}

#[test]
fn ctrl_c_keeps_the_rows_and_leaves_no_process() {
    let code = "def before_case(case): case['vars'] == 8 and (print(os.getpid(), file=open('pids', 'w')), os.kill(os.getppid(), 15), time.sleep(100))";
    let after = format!("|| echo $? >&2; {ALL_END}");
    let ran = bench(code, &format!("--size 20..200 --pairs 1 --ops and -- $MOCK {after}"))
        .says(0, &["exponent", "143"]);
    assert_eq!(rows(&ran.stdout).len(), 2);
}

#[test]
fn what_cannot_be_timed_is_refused_with_its_cause() {
    bench("del hello['timed']", "-- $MOCK").refused("cannot time itself");
    bench("", "--ops simplify -- $MOCK").refused("simplify cannot be timed");
    bench("", "--size 1e9 -- $MOCK").refused("past the limit");
    bench("", "--vars 3 -- $MOCK").refused("no diagram on these variables");
    bench("def seconds(op, case): return -1", "--size 20 -- $MOCK").says(1, &["no time below 0"]);
}

#[test]
#[ignore = "needs scripts/setup"]
fn real_packages_of_every_kind_get_every_size_right() {
    let build = |name| Program::build(&format!("drivers/{name}.c {}", cudd_and_sylvan()), Link::Without);
    for names in [&["cudd", "sylvan", "cudd_zdd"][..], &["cudd_zdd"], &["cudd_add", "sylvan_mtbdd"]] {
        let drivers: Vec<_> = names.iter().map(build).collect();
        let flags: Vec<_> = drivers.iter().map(|driver| format!("--driver {}", driver.path())).collect();
        let ran = shell(&format!(
            "unset LD_LIBRARY_PATH; bddsmith bench --size 10..300 --pairs 1 {}",
            flags.join(" ")
        ));
        assert!(!ran.stderr.contains("left out") && rows(&ran.ok()).len() > 40 * names.len());
    }
}

#[test]
#[ignore = "needs scripts/setup"]
fn the_parities_show_the_renaming_of_buddy() {
    let driver = Program::build("drivers/buddy.c -lbdd", Link::Without);
    // A limit of the driver keeps the run short.
    let limited = format!(r#"{} | sed -u '1s/{{/{{"max_size":1000,/'"#, driver.path());
    let ran = shell(&format!(
        "cat > driver << 'END'\n{limited}\nEND\nbddsmith bench --ops and,rename -- sh driver"
    ));
    ran.says(0, &["In BuDDy, rename/parity grows faster"]);
}

#[test]
#[ignore = "needs scripts/setup"]
fn the_helper_for_java_serves_tests_and_benchmarks() {
    let script = format!(
        "javac -Xlint:all -Werror -d . {ROOT}/bindings/java/bddsmith/*.java {ROOT}/tests/java/Tiny.java
        for kind in bdd bcdd add; do
            bddsmith test --cases 300 -- java Tiny $kind
            bddsmith bench --size 10..90 --pairs 1 -- java Tiny $kind | grep -c ',90,0,'
        done
        bddsmith test -- java Tiny bdd faulty > /dev/null"
    );
    let ran = shell(&script).says(3, &["On 3 variables", "IllegalStateException: the table is torn"]);
    assert_eq!((ran.stderr.matches("300 cases passed").count(), &*ran.stdout), (3, "5\n5\n3\n"));
}

/// Each case is then a line of the file `seen`: its op and the sizes of its operands.
const SEEING: &str = "def before_case(case): print(case['steps'][0]['op'], *(len(f['nodes']) for f in case['operands']), file=open('seen', 'a'))";

fn on_three_diagrams(code: &str, rest: &str) -> Ran {
    let make = "for size in 30 12 20; do bddsmith sample --vars 7 --size $size --seed 1; done > three.json";
    with_mock(&format!("{TIMED}\n{code}"), &format!("{make}; bddsmith bench {rest}"))
}

#[test]
fn a_files_diagrams_and_their_twins_are_paired_with_their_neighbours_and_get_no_exponent() {
    for flag in ["--operands", "--like", "--keep profile --like"] {
        let ran = on_three_diagrams(
            SEEING,
            &format!("{flag} three.json --ops and,not -- $MOCK > table; sort -u seen"),
        );
        assert!(!ran.stderr.lines().any(|line| line.starts_with("  ") && line.contains(" to ")));
        assert_eq!(ran.ok(), "and 12 20\nand 30 12\nnot 12\nnot 20\nnot 30\n");
    }
    let alone = "--operands <(bddsmith sample --vars 7 --size 20 --seed 1) --ops and -- $MOCK";
    bench("", alone).refused("no operands for and");
}

#[test]
fn own_operands_are_the_files_and_twins_keep_their_edges() {
    let code = "
def edges(f): return sorted((var, f['nodes'][low][0], f['nodes'][high][0]) for var, low, high in f['nodes'])
def before_case(case):
    f = case['operands'][0]
    (model,) = (g for g in map(json.loads, open('three.json')) if len(g['nodes']) == len(f['nodes']))
    print(f['nodes'] == model['nodes'], edges(f) == edges(model), file=open('seen', 'a'))";
    for (flag, seen) in [
        ("--operands", "True True\n"),
        ("--like", "False True\n"),
        ("--keep profile --like", "False False\n"),
    ] {
        let rest = format!("{flag} three.json --size 30 --ops not -- $MOCK > table; sort -u seen");
        assert_eq!(on_three_diagrams(code, &rest).ok(), seen);
    }
}

#[test]
fn narrow_operands_get_more_variables_as_they_grow() {
    let code = "
def before_case(case):
    levels = [node[0] for node in case['operands'][0]['nodes']]
    assert max(map(levels.count, levels)) == 3";
    let table = bench(code, "--max-width 3 --size 20..60 --pairs 1 --ops not -- $MOCK").ok();
    let vars: Vec<_> =
        rows(&table).iter().filter(|row| row[1] == "not").map(|row| row[2].to_owned()).collect();
    assert_eq!(vars, ["8", "21"]);
}

#[test]
fn saved_cases_give_the_same_rows_and_are_saved_again_as_they_were() {
    let script = "--size 20..60 --pairs 2 --seed 5 --save-cases first -- $MOCK > one
        bddsmith bench --replay first --save-cases second -- $MOCK > other
        cmp one other; cmp first second; wc -l < first";
    assert_eq!(bench("", script).ok(), "17\n");
    let stored =
        bench("", &format!("--replay <(sed 's/$/\\r\\n/' {ROOT}/tests/data/bench-cases-1.jsonl) -- $MOCK"))
            .ok();
    assert_eq!(rows(&stored)[0][..6], ["mock", "load", "6", "20", "0", "36"]);
    for (spoil, cause) in [
        ("s/\"version\":1/\"version\":2/", "have version 2"),
        ("1d", "does not start as a file"),
        ("2p", "case 2: an earlier case has the same"),
        ("2s/\"op\":\"[a-z]*\"/\"op\":\"equal\"/", "case 1: "),
        ("2,$d", "holds no case"),
    ] {
        let script = format!(
            "--size 20 --save-cases cases -- $MOCK &> log; bddsmith bench --replay <(sed '{spoil}' cases) -- $MOCK"
        );
        bench("", &script).refused(cause);
    }
    bench("", "--size 20 --save-cases c -- $MOCK &> log; bddsmith bench --replay c --record c -- $MOCK")
        .refused("--record");
}

#[test]
#[cfg(target_os = "linux")]
fn the_record_has_the_labels_the_rows_and_the_memory_of_each_case() {
    let code = "hello['version'] = '7.1'\ndef before_case(case): second and case['vars'] == 6 and len(b'x' * (100 << 20))";
    let rest = format!(
        "--size 20..60 --pairs 2 --ops and --seed 3 --label old --label new --record run.json {BOTH} > table; cat run.json"
    );
    let ran = bench(code, &rest);
    assert!(ran.stderr.contains("memory over the first's"));
    let record: serde_json::Value = serde_json::from_str(&ran.ok()).unwrap();
    assert!(
        record["seed"] == 3
            && record["version"] == env!("CARGO_PKG_VERSION")
            && record["machine"]["processors"].is_u64()
    );
    assert!(record["drivers"][1]["label"] == "new" && record["drivers"][1]["version"] == "7.1");
    assert_eq!(record["rows"].as_array().unwrap().len(), 2 * 2 * 2 * 2);
    for row in record["rows"].as_array().unwrap() {
        let is_large = row["peak_bytes"].as_u64().unwrap() > 100 << 20;
        assert!(
            is_large == (row["package"] == "new" && row["vars"] == 6)
                && row["processor_seconds"] == row["seconds"],
            "{row}"
        );
    }
    bench("", &format!("--label one {BOTH}")).refused("1 label for 2 drivers");
    bench("", &format!("--label one --label one {BOTH}")).refused("must differ");
}

#[test]
#[cfg(target_os = "linux")]
fn a_driver_that_waits_is_paused() {
    let code = "
print(os.getpid(), file=open(f'pid{+second}', 'w'), flush=True)
def before_case(case):
    state = lambda: open(f'/proc/{int(open(f\"pid{+(not second)}\").read())}/stat').read().split(') ')[1][0]
    while state() != 'T': time.sleep(0.01)";
    assert_eq!(rows(&bench(code, &format!("--size 20 --pairs 2 --ops and {BOTH}")).ok()).len(), 8);
}

#[test]
#[ignore = "needs scripts/setup"]
fn sifting_is_timed_on_read_once_functions_with_released_drivers_too() {
    let inputs = [format!("drivers/cudd.c {}", cudd_and_sylvan()), "drivers/buddy.c -lbdd".into()];
    let [cudd, buddy] = inputs.map(|inputs| Program::build(&inputs, Link::Without));
    let (cudd, buddy) = (cudd.path(), buddy.path());
    // As a released driver, the third states no order in a timed answer.
    let ran = shell(&format!(
        "unset LD_LIBRARY_PATH; echo '{cudd} | sed -u /seconds/s/order/other/' > old.sh
        bddsmith bench --ops sift --size 100..300 --pairs 3 --driver {cudd} --driver {buddy} --driver 'sh old.sh'"
    ));
    assert_eq!(ran.stderr.matches("times the best size").count(), 6, "{}", ran.stderr);
    for row in rows(&ran.ok()) {
        let [vars, size, result] = [2, 3, 5].map(|column| row[column].parse::<usize>().unwrap());
        assert!(row[1] == "sift" && (vars..size - 2).contains(&result));
    }
}

/// No driver may fail a comparison for an op that we cannot check.
#[test]
#[ignore = "needs scripts/setup"]
fn sifting_is_not_timed_beside_a_driver_of_zdds() {
    let [bdd, zdd] = ["cudd", "cudd_zdd"]
        .map(|name| Program::build(&format!("drivers/{name}.c {}", cudd_and_sylvan()), Link::Without));
    let job = format!("bddsmith bench --size 100 --pairs 2 --driver {} --driver {}", bdd.path(), zdd.path());
    let ran = shell(&format!("unset LD_LIBRARY_PATH; {job} --fail-over 1000"));
    assert!(ran.stdout.contains(",and,") && !ran.stderr.contains("does not take sift"), "{}", ran.stderr);
    shell(&format!("unset LD_LIBRARY_PATH; {job} --ops sift"))
        .says(1, &["sift cannot be timed for", "as a zdd"]);
}
