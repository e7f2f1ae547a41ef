//! Whole runs of `bddsmith test`: whom it accuses, what it lets pass, and how it goes on and ends.

use serde_json::Value;

use crate::common::{Ran, shell};
use crate::program::ROOT;

/// `script` has `$MOCK` for a sound driver that `code` changes.
pub fn with_mock(code: &str, script: &str) -> Ran {
    let driver = format!(r#"exec /usr/bin/env python3 -S {ROOT}/tests/data/mock_driver.py "$(cat code)""#);
    shell(&format!("cat > code << 'END'\n{code}\nEND\necho '{driver}' > mock; MOCK='sh mock'\n{script}"))
}

pub fn test(code: &str, flags: &str) -> Ran {
    with_mock(code, &format!("bddsmith test {flags} -- $MOCK"))
}

impl Ran {
    #[track_caller]
    pub fn says(self, code: i32, words: &[&str]) -> Self {
        let has_words = words.iter().all(|words| self.stderr.contains(words));
        assert!(
            self.code == Some(code) && has_words,
            "{:?}, or not {words:?} in: {}",
            self.code,
            self.stderr
        );
        self
    }
}

fn ops_of(line: &str) -> Vec<String> {
    let case: Value = serde_json::from_str(line).unwrap();
    case["steps"].as_array().unwrap().iter().map(|step| step["op"].as_str().unwrap().into()).collect()
}

const TWO_FAULTS: &str = "
def result(step, f, case):
    if step['op'] == 'or' and f == 1: os.abort()
    return right(step, 0 if step['op'] == 'xor' else f, case)";

#[test]
fn an_answer_is_judged_in_the_order_that_it_states() {
    let reversed = |function: &str, stated: &str| {
        let code = format!(
            "def result(step, f, case):
    order = list(range(case['vars']))[::-1]
    return dump({function}, case['vars'], order) | {stated}"
        );
        test(&code, "--cases 200")
    };
    reversed("f", "{'order': order}").says(0, &["200 cases passed"]);
    reversed("f", "{}").says(3, &["no reduced and ordered diagram"]);
    reversed("f", "{'order': [0] * len(order)}").says(3, &["does not have each of the 2 variables once"]);
    reversed("fixed(f, 2, 0)", "{'order': order}").says(3, &["On 3 variables", "is wrong"]);
}

#[test]
fn an_op_gets_no_case_past_its_limit() {
    let code = "
hello['limits'] = {'xor': {'max_vars': 3}}
def result(step, f, case): return os.abort() if step['op'] == 'xor' and case['vars'] > 3 else right(step, f, case)";
    test(code, "--cases 100").says(0, &["100 cases passed"]);
}

#[test]
fn what_was_only_skipped_is_no_pass() {
    let skipping = |condition: &str| {
        let code = format!(
            "seen = []\ndef before_case(case): return seen.append(0) or {condition} and {{'skip': 'no'}}"
        );
        test(&code, "--cases 100 --ops and,xor")
    };
    skipping("len(seen) > 5").refused("nearly every case was skipped");
    skipping("any(step['op'] == 'xor' for step in case['steps'])")
        .refused("every case was skipped that has xor");
    skipping("len(seen) % 2").says(0, &["50 cases passed and 50 skipped"]);
}

#[test]
fn what_is_odd_about_a_driver_is_said() {
    test("hello['max_var'] = 3; hello['ops'] += ['plus']", "--cases 50 --ops and,ite")
        .says(0, &["unknown key \"max_var\"", "left out: plus", "not tested: ite"]);
    test("print('Welcome to MyBDD 1.0')", "").refused("print it on stderr");
    test("def before_case(case): print('[gc] freed 7 nodes')", "").refused("print it on stderr");
}

#[test]
fn a_crash_as_a_manager_is_freed_is_blamed_on_its_own_case() {
    let code = "
import atexit
spoilt = []
def before_case(case):
    if spoilt: os.abort()
    spoilt.extend(step for step in case['steps'] if step['op'] == 'xor')
atexit.register(before_case, {'steps': []})";
    let first = shell(
        "bddsmith cases --ops not,and,or,xor --max-vars 8 --max-size 20 | grep -n xor | sed -n '1s/:.*//p'",
    );
    let number = first.ok().trim().to_owned();
    for cases in [number.as_str(), "100"] {
        let ran =
            test(code, &format!("--cases {cases}")).says(3, &[&format!("in case {number} of"), "freeing"]);
        assert_eq!(ran.stdout.lines().map(ops_of).collect::<Vec<_>>(), [vec!["xor"], vec![]]);
    }
}

#[test]
fn one_run_reports_each_fault_once_and_a_replay_runs_them_all() {
    let ran = test(TWO_FAULTS, "--keep-going --cases 200")
        .says(3, &["2 faults in mock", "without or", "without xor"]);
    let mut faults: Vec<_> = ran.stdout.split("\n\n").map(ops_of).collect();
    faults.sort();
    assert_eq!(faults, [["or"], ["xor"]]);
    let replay = |code: &str, cases: &str| test(code, &format!("--replay <(echo '{cases}')"));
    assert_eq!(replay(TWO_FAULTS, &ran.stdout).says(3, &["2 faults"]).stdout, ran.stdout);
    replay("", &ran.stdout).says(0, &["2 cases passed"]);
    let large = shell("bddsmith cases --ops xor --max-vars 8 --max-size 20 --cases 60 | tail -1").ok();
    assert_eq!(ops_of(&replay(TWO_FAULTS, &large).says(3, &[]).stdout), ops_of(&large));
}

#[test]
fn a_fault_of_the_operands_or_of_many_variables_narrows_the_run() {
    let large = "def before_case(case): any(len(f['nodes']) > 12 for f in case['operands']) and os.abort()";
    test(large, "--keep-going --cases 300")
        .says(3, &["Loading the operands", "1 fault in", "of at most 6 nodes"]);
    let wide = "
hello['max_vars'] = 70
def result(step, f, case): return right(step, 0 if step['op'] == 'not' and case['vars'] > 40 else f, case)";
    test(wide, "--keep-going --cases 200 --max-size 8")
        .says(3, &["1 fault in", "at most 20 variables for not"]);
}

#[test]
fn time_and_size_limit_a_run() {
    let code =
        "def before_case(case): assert all(len(f['nodes']) <= 5 for f in case['operands']); time.sleep(0.01)";
    with_mock(code, "timeout 20 bddsmith test --time 1 --max-size 5 -- $MOCK").says(0, &["No fault in mock"]);
}

#[test]
fn junit_has_each_operation_and_keeps_text_as_text() {
    let code = format!("{TWO_FAULTS}\nhello['name'] = '<a & \"b\">\\x01'");
    let read = "import xml.etree.ElementTree as xml
suite = xml.parse('out.xml').find('testsuite')
print(suite.get('name'), suite.get('failures'), [(test.get('name'), [why.tag for why in test]) for test in suite])";
    let script = format!(
        "bddsmith test --keep-going --cases 99 --junit out.xml -- $MOCK >&2 || python3 -c \"{read}\""
    );
    assert_eq!(
        with_mock(&code, &script).ok().trim(),
        r#"<a & "b">\u{1} 2 [('not', []), ('and', []), ('or', ['failure']), ('xor', ['failure'])]"#
    );
}

#[test]
fn a_run_that_breaks_leaves_a_junit_file_that_says_so() {
    let chatter = "seen = []\ndef before_case(case): seen.append(0); len(seen) > 9 and print('chatter')";
    let killer = "def before_case(case): os.kill(os.getppid(), 9)";
    let interrupt = "def before_case(case): os.kill(os.getppid(), 15), time.sleep(100)";
    for (code, flags, words) in [
        (chatter, "", "breaks the protocol"),
        ("exit(4)", "", "before it wrote its first line"),
        ("", "--replay missing", "cannot read missing"),
        ("", "--ops ite", "takes none of the ops"),
        (killer, "", "has not ended"),
        (interrupt, "", "interrupted"),
    ] {
        let script =
            format!("echo green > out.xml; bddsmith test {flags} --junit out.xml -- $MOCK || cat out.xml");
        let report = with_mock(code, &script).ok();
        assert!(report.contains(r#"errors="1""#) && report.contains(words), "{report}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn an_output_that_fails_hides_no_fault_and_takes_no_other_output_with_it() {
    let ran = test(TWO_FAULTS, "--draw /dev/full --junit /dev/full").says(3, &["cannot write /dev/full"]);
    assert_eq!(ran.stdout.lines().count(), 1);
    let script = "bddsmith test --keep-going --cases 200 --draw f.dot -- $MOCK > /dev/full || echo $?; grep -c digraph f.dot";
    let ran = with_mock(TWO_FAULTS, script).says(0, &["2 faults", "its case for --replay:\n{\"vars\""]);
    assert_eq!(ran.stdout, "3\n1\n");
    test("", "--cases 20 --junit /dev/full").says(1, &["20 cases passed", "not all of its output"]);
}

#[test]
fn ctrl_c_prints_the_tally_or_the_fault_so_far() {
    // The driver sends the signal, so that it comes at a known point.
    let interrupt = "os.kill(os.getppid(), 15), time.sleep(100)";
    let code = format!("seen = []\ndef before_case(case): seen.append(0); len(seen) > 30 and ({interrupt})");
    test(&code, "").says(143, &["Interrupted, with no fault so far in mock: 30 cases passed"]);
    let code = format!(
        "def before_case(case):
    if len(case['steps']) > 3: return {{'error': 'long'}}
    if os.path.exists('failed'): {interrupt}
def before_case(case, fault=before_case):
    answer = fault(case)
    answer and open('failed', 'w').close()
    return answer"
    );
    let ran = test(&code, "").says(3, &["may not be shrunk to the end", "an error came: long"]);
    assert!(ops_of(&ran.stdout).len() > 3);
}

#[test]
fn one_error_that_every_op_meets_is_one_fault() {
    let code = "def before_case(case): return case['steps'] and (print('in dump', file=sys.stderr) or {'error': 'no high edge'})";
    let ran = test(code, "--keep-going").says(3, &["1 fault in mock"]);
    assert_eq!(
        (ran.stdout.lines().count(), ran.stderr.matches("  fault\n").count()),
        (1, 4),
        "{}",
        ran.stderr
    );
}
