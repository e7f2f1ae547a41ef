//! `bddsmith test --exhaustive` sends just what it says that it has.

use crate::runs::{test, with_mock};

/// It counts the different tuples of each op and number of variables, and all steps.
const COUNTING: &str = "
import atexit, collections
seen = collections.defaultdict(list)
def before_case(case):
    for step in case['steps']:
        seen[step['op'], case['vars']].append(tuple(load(case['operands'][arg]) for arg in step['args']))
atexit.register(lambda: open('seen', 'w').write(str({key: (len(set(all)), len(all)) for key, all in sorted(seen.items())})))";

#[test]
fn every_tuple_comes_once() {
    let seen = |flags: &str, claim: &str| {
        let script = format!("bddsmith test --exhaustive {flags} -- $MOCK; cat seen");
        with_mock(COUNTING, &script).says(0, &[claim]).stdout
    };
    assert_eq!(
        seen("--max-vars 2 --ops not,and", "The test is complete for all functions of up to 2 variables.\n"),
        "{('and', 1): (16, 16), ('and', 2): (256, 256), ('not', 1): (4, 4), ('not', 2): (16, 16)}"
    );
    // 2 constants, 6 literals and 24 functions of two nodes.
    let claim = "complete for all functions of up to 1 variable, up to size 4 on 2, and up to size 4 on 3.";
    assert!(seen("--max-vars 3 --max-size 4 --ops xor", claim).contains("('xor', 3): (1024, 1024)"));
}

#[test]
fn it_finds_a_fault_of_one_pair_among_65536() {
    let code = "
def result(step, f, case):
    rare = [(0, (1, 0, (2, 1, 0)), (1, (2, 0, 1), 1)), (0, (2, 1, 0), (1, (2, 1, 0), (2, 0, 1)))]
    is_rare = case['vars'] == 3 and [load(case['operands'][arg]) for arg in step['args']] == rare
    return right(step, 0 if is_rare else f, case)";
    test(code, "--exhaustive --max-vars 3 --ops or").says(3, &["of the exhaustive test", "f2 = or("]);
}

#[test]
fn what_is_skipped_or_cut_short_is_not_claimed() {
    let code = "def before_case(case): return case['vars'] == 2 and len(case['operands'][0]['nodes']) == 4 and {'skip': ''}";
    test(code, "--exhaustive --max-vars 2 --ops not").says(0, &["up to 1 variable, and up to size 3 on 2."]);
    let ran = test("hello['limits'] = {'and': {'max_vars': 1}}", "--exhaustive --time 1 --ops not,and");
    ran.says(
        0,
        &["The test is complete for all functions of up to 1 variable.", "For not it is complete for all"],
    );
    test("", "--exhaustive --max-vars 5").refused("give --time or --max-size");
}
