//! `test` and `cases`.

use std::io::Write;
use std::path::Path;
use std::time::Duration;

use bddsmith::Format;
use bddsmith::unstable::plural;

use crate::console::{Outputs, in_harness};
use crate::harness::{
    Abilities, Driver, Error, Exhaustive, Finding, Limit, Plan, Program, Run, Seeded, Source, Tally, junit,
    listed, read_cases,
};
use crate::sink::{Out, check_distinct};
use crate::test_args::{CasesArgs, StreamArgs, TestArgs};
use crate::{Result, Stop, bar, input, interrupt, note, refuse, signals};

/// About ten seconds with a driver in C.
const USUAL_CASES: u64 = 20_000;

const EXHAUSTIVE_TIME: Duration = Duration::from_secs(60);

pub fn test(args: &TestArgs) -> Result {
    let files = [("--draw", args.draw.as_deref()), ("--junit", args.junit.as_deref())];
    let files: Vec<_> = files.into_iter().filter(|file| file.1.is_some()).collect();
    check_distinct(&[&[("stdout", None)], &files[..]].concat())?;
    files.iter().try_for_each(|file| Out::open(file.1).map(drop))?;
    signals::clean_up_on_interrupt();
    // Whatever ends this run, the report of an earlier one must not stand for it.
    if args.junit.as_deref().is_some_and(Path::is_file) {
        write_junit(args, "bddsmith", &Tally::default(), Some("the run has not ended"))?;
    }
    let given = args.replay.as_deref().map(stored_cases).transpose();
    interrupt::expect();
    in_harness(|| {
        let (launcher, mut outputs) = (&Program(args.driver.clone()), Outputs::default());
        let (mut run, driver) = given.and_then(|given| start(args, launcher, given)).inspect_err(|stop| {
            let Stop::Refused(cause) = stop else { return };
            outputs.note(write_junit(args, "bddsmith", &Tally::default(), Some(cause)));
        })?;
        let mut is_first = true;
        let outcome =
            run.go(driver, |finding| report(finding, std::mem::take(&mut is_first), args, &mut outputs));
        let error = outcome.err();
        let ending =
            error.as_ref().map(|error| &*error.message).or(interrupt::is_asked().then_some("interrupted"));
        outputs.note(write_junit(args, &run.name, &run.tally, ending));
        outputs.after(conclude(&run, error, args))
    })
}

fn stored_cases(path: &Path) -> Result<Source> {
    let (name, bytes) = input::bytes(Some(path))?;
    read_cases(&bytes).map_err(|error| Stop::from(error).at(&name)).map(|cases| Source::Given(cases, name))
}

fn start<'a>(args: &TestArgs, launcher: &'a Program, given: Option<Source>) -> Result<(Run<'a>, Driver)> {
    let driver = Driver::start(launcher, args.timeout)?;
    let name = driver.greeting.name.clone();
    driver.greeting.remarks.iter().for_each(note);
    let abilities = narrowed(driver.greeting.abilities.clone(), &args.stream, &name)?;
    let is_unbounded = args.exhaustive && args.stream.max_vars.is_none();
    let time = args.time.or(is_unbounded.then_some(EXHAUSTIVE_TIME));
    let number = args.cases.map(u64::from).unwrap_or(if time.is_some() { u64::MAX } else { USUAL_CASES });
    let source = match given {
        Some(given) => given,
        None if args.exhaustive => Source::Exhaustive(Exhaustive::new(&abilities, time.is_some())?),
        None => Source::Seeded(Seeded::new(args.stream.seed, args.stream.mix), number),
    };
    let plan = Plan { launcher, timeout: args.timeout, time, keeps_going: args.keep_going };
    Ok((Run::new(plan, name, source, abilities), driver))
}

/// What both the driver and the flags allow.
fn narrowed(mut abilities: Abilities, args: &StreamArgs, name: &str) -> Result<Abilities> {
    let (wanted, kind) = (args.ops()?, abilities.kind);
    let lacking = listed(args.ops.iter().copied().filter(|op| !abilities.ops.contains_key(op)));
    abilities.ops.retain(|op, _| wanted.contains(op) && op.has_meaning_for(kind));
    abilities.limit = abilities.limit.and(args.limit());
    if abilities.ops.is_empty() {
        refuse!("{name} takes none of the ops that were asked for: {}", listed(wanted));
    }
    if !lacking.is_empty() {
        note(format_args!("{name} does not take these ops, so they are not tested: {lacking}."));
    }
    Ok(abilities)
}

fn report(finding: &Finding, is_first: bool, args: &TestArgs, outputs: &mut Outputs) {
    note(finding);
    let print = || {
        let mut out = Out::open(None)?;
        out.write_all(if is_first { b"" } else { b"\n" })?;
        out.write_all(&finding.lines())?;
        Out::finish(out)
    };
    if !outputs.note(print()) {
        note(format_args!(
            "Stdout did not take its case for --replay:\n{}",
            String::from_utf8_lossy(&finding.lines())
        ));
    }
    outputs.note(args.draw.as_deref().filter(|_| is_first).map_or(Ok(()), |path| draw(finding, path)));
}

fn draw(finding: &Finding, path: &Path) -> Result {
    match finding.drawing() {
        Ok(drawing) => {
            let mut out = Out::open(Some(path))?;
            Out::pass_to(&mut out, |out| Format::Dot.write(&drawing, out))?;
            Out::finish(out)?;
        }
        Err(cause) => note(format_args!("It is not drawn: {cause}.")),
    }
    Ok(())
}

fn write_junit(args: &TestArgs, name: &str, tally: &Tally, ending: Option<&str>) -> Result {
    let Some(path) = args.junit.as_deref() else { return Ok(()) };
    let mut out = Out::open(Some(path))?;
    junit::write(name, tally, ending, &mut out)?;
    Out::finish(out)
}

/// `error` is what ended the run early. The faults that came before it still count.
fn conclude(run: &Run, error: Option<Error>, args: &TestArgs) -> Result {
    let Run { name, tally, .. } = run;
    match error {
        Some(error) if tally.faults.is_empty() => return Err(error.into()),
        Some(error) => note(format_args!("The run ends early: {error}")),
        None => {}
    }
    let has_faults = !tally.faults.is_empty();
    match tally.shortfall() {
        _ if has_faults && !args.keep_going && args.replay.is_none() => return Err(Stop::FaultFound),
        _ if has_faults => note(format_args!("{} in {name}: {tally}", plural(tally.faults.len(), "fault"))),
        _ if interrupt::is_asked() => {
            note(format_args!("Interrupted, with no fault so far in {name}: {tally}"))
        }
        Some(cause) => refuse!("{cause}, so {name} has not passed: {tally}"),
        None => note(format_args!("No fault in {name}: {tally}")),
    }
    if let Source::Exhaustive(all) = &run.source {
        let except = if has_faults { "This leaves out the operations that have a fault. " } else { "" };
        note(format_args!("{except}{}", all.claim(&run.abilities, run.reached, &run.missed)));
    }
    if has_faults { Err(Stop::FaultFound) } else { Ok(()) }
}

pub fn cases(args: &CasesArgs) -> Result {
    let ops = args.stream.ops()?.into_iter().filter(|op| op.has_meaning_for(args.kind));
    let abilities = Abilities {
        kind: args.kind,
        limit: args.stream.limit(),
        ops: ops.map(|op| (op, Limit::NONE)).collect(),
    };
    if abilities.ops.is_empty() {
        refuse!("none of these operations has a meaning for the kind {}", args.kind);
    }
    in_harness(|| {
        let (mut seeded, mut out) = (Seeded::new(args.stream.seed, args.stream.mix), Out::open(None)?);
        for index in 0..args.cases {
            out.write_all(&seeded.case(index, &abilities)?.line_with_results())?;
            bar::show(index as f64 / args.cases as f64);
        }
        bar::clear();
        Out::finish(out)
    })
}
