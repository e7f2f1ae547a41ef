//! A run as JUnit XML, with a test for each operation.

use std::io::{self, Write};

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use super::tally::{Cases, Tally};
use crate::harness::protocol::abilities::printable;

/// Its name, and unless it passed, the element that says why and that element's text.
type Test = (&'static str, Option<(&'static str, String)>);

fn tests(tally: &Tally, ending: Option<&str>) -> Vec<Test> {
    let failure = |op| {
        let reports: Vec<_> =
            tally.faults.iter().filter(|fault| fault.0 == op).map(|fault| &*fault.1).collect();
        (!reports.is_empty()).then(|| ("failure", reports.join("\n\n")))
    };
    let of_op = |(&op, &Cases { passed, skipped }): (&crate::harness::protocol::op::Op, _)| {
        let reason = tally.first_reason.as_deref().filter(|_| skipped > 0);
        let text =
            reason.map_or("No case had it.".into(), |reason| format!("Every case was skipped: {reason}"));
        let again = tally.has_fault(op).then(|| ("failure", "It has the fault of another operation.".into()));
        (op.name(), failure(Some(op)).or(again).or((passed == 0).then_some(("skipped", text))))
    };
    let shortfall = tally.shortfall().filter(|_| tally.faults.is_empty());
    let error = ending.map(String::from).or(shortfall).map(|cause| ("error", cause));
    let of_no_op = [("run", failure(None)), (if ending.is_some() { "end of the run" } else { "run" }, error)]
        .into_iter()
        .filter(|(_, outcome)| outcome.is_some());
    tally.by_op.iter().map(of_op).chain(of_no_op).collect()
}

/// `ending` says why the run did not get to its end.
pub fn write(name: &str, tally: &Tally, ending: Option<&str>, out: impl Write) -> io::Result<()> {
    let (tests, mut writer) = (tests(tally, ending), Writer::new_with_indent(out, ' ', 2));
    let with = |wanted| {
        tests.iter().filter(|test| matches!(test.1, Some((element, _)) if element == wanted)).count()
    };
    let [all, failures, errors, skipped] =
        [tests.len(), with("failure"), with("error"), with("skipped")].map(|number| number.to_string());
    let time = format!("{:.3}", tally.waited.as_secs_f64());
    let counts = [
        ("tests", &*all),
        ("failures", &failures),
        ("errors", &errors),
        ("skipped", &skipped),
        ("time", &time),
    ];
    writer.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    writer.create_element("testsuites").write_inner_content(|writer| {
        let suite = writer.create_element("testsuite").with_attribute(("name", name)).with_attributes(counts);
        suite
            .write_inner_content(|writer| tests.iter().try_for_each(|test| write_test(name, test, writer)))
            .map(drop)
    })?;
    writeln!(writer.into_inner())
}

fn write_test(package: &str, (name, outcome): &Test, writer: &mut Writer<impl Write>) -> io::Result<()> {
    let test = writer.create_element("testcase").with_attributes([("classname", package), ("name", name)]);
    let Some((element, text)) = outcome else { return test.write_empty().map(drop) };
    let lines: Vec<_> = text.lines().map(printable).collect();
    let inner = |writer: &mut Writer<_>| {
        let element = writer.create_element(*element).with_attribute(("message", &*lines[0]));
        element.write_text_content(BytesText::new(&lines.join("\n"))).map(drop)
    };
    test.write_inner_content(inner).map(drop)
}
