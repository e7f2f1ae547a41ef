//! `bench`.

use std::io::Write;
use std::time::Duration;

use bddsmith::{Diagram, Kind};

use crate::args::InputArgs;
use crate::bench_args::BenchArgs;
use crate::console::in_harness;
use crate::harness::bench::{Bench, Ladder, Package, Row, plot, timed_ops};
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
    if let Some(path) = args.plot.as_deref() {
        check_distinct(&[("stdout", None), ("--plot", Some(path))])?;
        Out::open(Some(path))?;
    }
    let read = |file| input::diagrams(&InputArgs { file: Some(file), from: None, together: false }, None);
    let models = args.like.clone().map(read).transpose()?.map(|(_, diagrams)| diagrams);
    signals::clean_up_on_interrupt();
    interrupt::expect();
    in_harness(|| conclude(&measure(args, models)?, args))
}

fn measure(args: &BenchArgs, models: Option<Vec<Diagram>>) -> Result<Bench> {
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
    let (mut bench, mut table) = (Bench::new(packages, budget), csv::Writer::from_writer(Out::open(None)?));
    table.write_record(HEADER).map_err(std::io::Error::from)?;
    let mut failure = None;
    let outcome = bench.run(&rungs, &ops, args.seed, |name, row| {
        write_row(&mut table, name, row).map_err(|stop| {
            failure = Some(stop);
            Error::new("the table cannot be written")
        })
    });
    failure.map_or(outcome.map_err(Stop::from), Err).map(|()| bench)
}

/// Those that were asked for, or else all of the first package.
fn chosen_ops(packages: &[Package], asked: &[Op]) -> Result<Vec<Op>> {
    let mut ops = timed_ops();
    if let Some(op) = asked.iter().find(|op| !ops.contains(op)) {
        refuse!("{op} cannot be timed: it takes no time, or no size shows that its result is right");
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

fn conclude(bench: &Bench, args: &BenchArgs) -> Result {
    if !bench.rows.is_empty() {
        note(bench);
    }
    if let Some(path) = args.plot.as_deref().filter(|_| !bench.rows.is_empty()) {
        let mut out = Out::open(Some(path))?;
        out.write_all(plot::svg(bench)?.as_bytes())?;
        Out::finish(out)?;
    }
    let slower = args.fail_over.map_or(Vec::new(), |ratio| bench.slower_than(ratio));
    slower.iter().for_each(|sentence| note(format_args!("Past --fail-over: {sentence}")));
    if bench.has_wrong_result() || !slower.is_empty() {
        return Err(Stop::FaultFound);
    }
    let is_timed = |package: &usize| bench.rows.iter().any(|row| row.package == *package);
    let untimed =
        (0..bench.packages.len()).find(|package| !is_timed(package)).filter(|_| !interrupt::is_asked());
    match untimed.filter(|_| bench.rows.is_empty() || args.fail_over.is_some()) {
        Some(package) => {
            refuse!("nothing was timed for {}: no case was within its limits", bench.packages[package].name)
        }
        None => Ok(()),
    }
}
