//! `bench`.

use std::io::Write;
use std::path::Path;
use std::time::Duration;

use bddsmith::{Diagram, Kind};

use crate::args::InputArgs;
use crate::bench_args::BenchArgs;
use crate::console::{Outputs, in_harness};
use crate::harness::bench::{Bench, Ladder, Package, Results, Row, Settings, plot, timed_ops};
use crate::harness::{Error, Op, Program, listed};
use crate::sink::{Out, check_distinct};
use crate::values::SizeArg;
use crate::{Result, Stop, input, interrupt, note, refuse, signals};

/// Without --size and --pairs a run takes about so long for the operands and the reference, and so long for each driver.
const TIME_FOR_TASKS: Duration = Duration::from_secs(40);
const TIME_FOR_A_DRIVER: Duration = Duration::from_secs(20);

const HEADER: [&str; 7] = ["package", "op", "vars", "size", "pair", "result_size", "seconds"];

pub fn bench(args: &BenchArgs) -> Result {
    if args.fail_over.is_some() && args.commands.len() < 2 {
        refuse!("--fail-over compares with the first driver, so it needs --driver at least twice");
    }
    if args.fail_over.is_some() && args.pairs == Some(1) {
        refuse!(
            "--fail-over could never fail with --pairs 1, since one ratio has no interval: ask for at least 2"
        );
    }
    if let Some(path) = args.plot.as_deref() {
        check_distinct(&[("stdout", None), ("--plot", Some(path))])?;
        Out::open(Some(path))?;
    }
    let read = |file| input::diagrams(&InputArgs { file: Some(file), from: None, together: false }, None);
    let models = args.like.clone().map(read).transpose()?.map(|(_, diagrams)| diagrams);
    signals::clean_up_on_interrupt();
    interrupt::expect();
    in_harness(|| {
        let mut outputs = Outputs::default();
        let (results, outcome) = measure(args, models, &mut outputs)?;
        if results.rows().next().is_some() {
            note(&results);
            outputs.note(args.plot.as_deref().map_or(Ok(()), |path| write_plot(&results, path)));
        }
        outputs.after(conclude(&results, outcome.err(), args))
    })
}

/// With what ended the run early.
fn measure(
    args: &BenchArgs,
    models: Option<Vec<Diagram>>,
    outputs: &mut Outputs,
) -> Result<(Results, std::result::Result<(), Error>)> {
    let mut packages = Vec::new();
    for words in args.commands.iter().chain([&args.driver]).filter(|words| !words.is_empty()) {
        packages.push(Package::start(Box::new(Program(words.clone())), args.timeout, &packages)?);
    }
    let (ops, kind) = (chosen_ops(&packages, &args.ops)?, packages[0].abilities().kind);
    if packages.iter().any(|package| (package.abilities().kind == Kind::Add) != (kind == Kind::Add)) {
        refuse!("a driver of ADDs and one of Boolean functions cannot get the same operands");
    }
    let sizes = args.size.as_ref().map(|size| SizeArg::range(Some(size)));
    let rungs = Ladder { kind, sizes, vars: args.vars, pairs: args.pairs.map(u64::from), models }.rungs()?;
    let is_usual = args.size.is_none() && args.pairs.is_none();
    let budget = is_usual.then(|| TIME_FOR_TASKS + TIME_FOR_A_DRIVER * packages.len() as u32);
    let mut table = csv::Writer::from_writer(Out::open(None)?);
    table.write_record(HEADER).map_err(std::io::Error::from)?;
    // The verdict needs the whole run, whatever becomes of the table.
    let mut is_open = true;
    let mut write =
        |name: &str, row: &Row| is_open = is_open && outputs.note(write_row(&mut table, name, row));
    let settings = Settings { seed: args.seed, budget, fail_over: args.fail_over };
    Ok(Bench::new(packages, settings, &mut write).run(&rungs, &ops))
}

/// Those that were asked for, or else all of the first package.
fn chosen_ops(packages: &[Package], asked: &[Op]) -> Result<Vec<Op>> {
    let mut ops = timed_ops();
    match asked.iter().find(|op| !ops.contains(op)) {
        Some(Op::Equal) => refuse!("equal cannot be timed: in most packages it only compares two handles"),
        Some(op) => refuse!("{op} cannot be timed: no size shows that its result is right"),
        None => {}
    }
    let has = |package: &Package, op: &Op| package.abilities().ops.contains_key(op);
    ops.retain(|op| if asked.is_empty() { has(&packages[0], op) } else { asked.contains(op) });
    for package in packages {
        if !ops.iter().any(|op| has(package, op)) {
            refuse!("{} takes none of the ops to time: {}", package.name, listed(ops));
        }
        let lacking = listed(ops.iter().copied().filter(|op| !has(package, op)));
        if !lacking.is_empty() {
            note(format_args!(
                "{} does not take these ops, so they are not timed for it: {lacking}.",
                package.name
            ));
        }
    }
    Ok(ops)
}

/// It is flushed, so that no signal can lose it.
fn write_row(table: &mut csv::Writer<impl Write>, name: &str, row: &Row) -> Result {
    let Row { series, vars, size, pair, result_size, seconds, .. } = *row;
    // A spreadsheet takes a cell that starts with one of these for a formula.
    let guard = if name.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    let cells = (
        format!("{guard}{name}"),
        series.to_string(),
        vars,
        size,
        pair,
        result_size,
        format!("{seconds:.9}"),
    );
    table.serialize(cells).map_err(std::io::Error::from)?;
    Ok(table.flush()?)
}

fn write_plot(results: &Results, path: &Path) -> Result {
    let mut out = Out::open(Some(path))?;
    out.write_all(plot::svg(results)?.as_bytes())?;
    Out::finish(out)
}

/// `error` is what ended the run early. The faults that came before it still count.
fn conclude(results: &Results, error: Option<Error>, args: &BenchArgs) -> Result {
    let mut verdict = results.verdict(args.fail_over);
    verdict.past_ratio.iter().for_each(|sentence| note(format_args!("Past --fail-over: {sentence}")));
    if verdict.has_wrong_result || !verdict.past_ratio.is_empty() {
        error.iter().for_each(|error| note(format_args!("The run ends early: {error}")));
        return Err(Stop::FaultFound);
    }
    if let Some(error) = error {
        return Err(error.into());
    }
    let Some(last) = verdict.undecided.pop().filter(|_| !interrupt::is_asked()) else { return Ok(()) };
    verdict.undecided.iter().for_each(|sentence| note(format_args!("Undecided: {sentence}")));
    refuse!("the run cannot decide, so it has not passed: {last}")
}
