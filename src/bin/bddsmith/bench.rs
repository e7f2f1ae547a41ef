//! `bench`.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::io::{BufWriter, Write};
use std::path::PathBuf;
use std::time::Duration;

use bddsmith::unstable::plural;
use bddsmith::{Diagram, Kind};

use crate::args::InputArgs;
use crate::bench_args::BenchArgs;
use crate::console::{Outputs, in_harness};
use crate::harness::bench::{
    Bench, Ladder, Likeness, Listener, Package, Results, Row, Rung, Settings, plot, stored, timed_ops,
};
use crate::harness::{Error, Op, Program, listed};
use crate::record::record;
use crate::sink::{Out, check_distinct};
use crate::values::{Keep, SizeArg};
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
    let commands: Vec<_> =
        args.commands.iter().chain([&args.driver]).filter(|words| !words.is_empty()).collect();
    check_labels(&args.labels, commands.len())?;
    check_outputs(args)?;
    signals::clean_up_on_interrupt();
    in_harness(|| {
        let source = Source::read(args)?;
        interrupt::expect();
        let mut sinks = Sinks::open(args)?;
        let (results, outcome) = measure(args, &commands, source, &mut sinks)?;
        let Sinks { mut outputs, cases, .. } = sinks;
        outputs.note(cases.map_or(Ok(()), Out::finish));
        if results.rows().next().is_some() {
            note(&results);
            outputs.note(write_file(&args.plot, || Ok(plot::svg(&results)?)));
        }
        outputs
            .note(write_file(&args.record, || Ok(format!("{}\n", record(&results, &commands, args.seed)))));
        outputs.after(conclude(&results, outcome.err(), args))
    })
}

fn check_labels(labels: &[String], drivers: usize) -> Result {
    if !labels.is_empty() && labels.len() != drivers {
        refuse!(
            "--label comes once for each driver, but there are {} for {}",
            plural(labels.len(), "label"),
            plural(drivers, "driver")
        );
    }
    if labels.iter().any(|label| label.trim().is_empty())
        || labels.iter().collect::<BTreeSet<_>>().len() < labels.len()
    {
        refuse!("the labels must differ, and none may be empty");
    }
    Ok(())
}

/// A file that cannot be written is refused before the run, and not after it.
fn check_outputs(args: &BenchArgs) -> Result {
    let files = [("--plot", &args.plot), ("--record", &args.record), ("--save-cases", &args.save_cases)];
    let files: Vec<_> = files
        .into_iter()
        .map(|(flag, path)| (flag, path.as_deref()))
        .filter(|(_, path)| path.is_some())
        .collect();
    let inputs = [("--replay", &args.replay), ("--operands", &args.operands), ("--like", &args.like)];
    let inputs = inputs.into_iter().map(|(flag, path)| (flag, path.as_deref().filter(|path| path.is_file())));
    check_distinct(
        &inputs
            .filter(|(_, path)| path.is_some())
            .chain([("stdout", None)])
            .chain(files.clone())
            .collect::<Vec<_>>(),
    )?;
    files.into_iter().try_for_each(|(_, path)| Out::open(path).map(drop))
}

/// Where the operands come from.
enum Source {
    Samples,
    File(Vec<Diagram>, Likeness),
    Stored(Vec<Rung>),
}

impl Source {
    fn read(args: &BenchArgs) -> Result<Self> {
        if let Some(path) = &args.replay {
            let (name, bytes) = input::bytes(Some(path))?;
            return Ok(Self::Stored(stored::read_rungs(&bytes).map_err(|error| error.at(name))?));
        }
        let Some(file) = args.operands.clone().or(args.like.clone()) else { return Ok(Self::Samples) };
        let likeness = match args.keep {
            _ if args.like.is_none() => Likeness::Itself,
            Some(Keep::Profile) => Likeness::Profile,
            _ => Likeness::Edges,
        };
        Ok(Self::File(
            input::diagrams(&InputArgs { file: Some(file), from: None, together: false }, None)?.1,
            likeness,
        ))
    }

    fn rungs(self, args: &BenchArgs, kind: Kind, has_sift: bool) -> Result<Vec<Rung>> {
        let file = match self {
            Self::Stored(rungs) if rungs.iter().all(|rung| rung.suits(kind)) => return Ok(rungs),
            Self::Stored(_) => refuse!("the stored cases have an op or values that a {kind} has not"),
            Self::File(diagrams, likeness) => Some((diagrams, likeness)),
            Self::Samples => None,
        };
        // Its operands are not those that these flags describe.
        let sifts = has_sift
            && (args.ops.contains(&Op::Sift)
                || file.is_none() && args.vars.is_none() && args.max_width.is_none());
        let (sizes, pairs) =
            (args.size.as_ref().map(|size| SizeArg::range(Some(size))), args.pairs.map(u64::from));
        let max_width = args.max_width.map(|width| width as usize);
        Ok(Ladder { kind, sizes, vars: args.vars, max_width, pairs, file, sifts }.rungs()?)
    }
}

/// The outputs that are written during the run. The verdict needs the whole run, whatever becomes of them.
struct Sinks {
    table: Option<csv::Writer<BufWriter<Out>>>,
    cases: Option<BufWriter<Out>>,
    outputs: Outputs,
}

impl Sinks {
    fn open(args: &BenchArgs) -> Result<Self> {
        let mut cases = args.save_cases.as_deref().map(|path| Out::open(Some(path))).transpose()?;
        cases.iter_mut().try_for_each(|out| out.write_all(stored::first_line().as_bytes()))?;
        Ok(Self { table: None, cases, outputs: Outputs::default() })
    }

    fn begin_table(&mut self) -> Result {
        Ok(self
            .table
            .insert(csv::Writer::from_writer(Out::open(None)?))
            .write_record(HEADER)
            .map_err(std::io::Error::from)?)
    }
}

impl Listener for Sinks {
    fn row(&mut self, name: &str, row: &Row) {
        self.table.take_if(|table| !self.outputs.note(write_row(table, name, row)));
    }

    fn case(&mut self, line: &dyn Fn() -> std::result::Result<String, Error>) {
        let write = |out: &mut BufWriter<Out>| Ok(out.write_all(line()?.as_bytes())?);
        self.cases.take_if(|out| !self.outputs.note(write(out)));
    }
}

/// With what ended the run early.
fn measure(
    args: &BenchArgs,
    commands: &[&Vec<OsString>],
    source: Source,
    sinks: &mut Sinks,
) -> Result<(Results, std::result::Result<(), Error>)> {
    let mut packages = Vec::new();
    for (place, &words) in commands.iter().enumerate() {
        let label = args.labels.get(place).map(String::as_str);
        packages.push(Package::start(Box::new(Program(words.clone())), label, args.timeout, &packages)?);
    }
    let kind = packages[0].abilities().kind;
    if packages.iter().any(|package| (package.abilities().kind == Kind::Add) != (kind == Kind::Add)) {
        refuse!("a driver of ADDs and one of Boolean functions cannot get the same operands");
    }
    let mut ops = wanted_ops(&packages, args)?;
    let rungs = source.rungs(args, kind, ops.contains(&Op::Sift))?;
    let has_operands = |op: &Op| rungs.iter().any(|rung| rung.has_op(*op));
    if let Some(op) = args.ops.iter().find(|op| !has_operands(op)) {
        refuse!("there are no operands for {op}: the file has too few that suit it, or no size does");
    }
    ops.retain(has_operands);
    check_ops(&packages, &ops)?;
    let is_usual = args.size.is_none() && args.pairs.is_none() && args.replay.is_none();
    let budget = is_usual.then(|| TIME_FOR_TASKS + TIME_FOR_A_DRIVER * packages.len() as u32);
    sinks.begin_table()?;
    Ok(Bench::new(packages, Settings { seed: args.seed, budget, fail_over: args.fail_over }, sinks)
        .run(&rungs, &ops))
}

/// Those that were asked for, or else all of the stored cases or of the first package.
fn wanted_ops(packages: &[Package], args: &BenchArgs) -> Result<Vec<Op>> {
    let (first, mut ops) = (&packages[0], timed_ops());
    match args.ops.iter().find(|op| !ops.contains(op)) {
        Some(Op::Equal) => refuse!("equal cannot be timed: in most packages it only compares two handles"),
        Some(op) => refuse!("{op} cannot be timed: no size shows that its result is right"),
        None if args.ops.is_empty() => {
            ops.retain(|op| args.replay.is_some() || first.abilities().ops.contains_key(op))
        }
        None => ops.retain(|op| args.ops.contains(op)),
    }
    // The best size of a read-once function is known only for the kinds that skip what it does not depend on.
    let sifts_unchecked = |package: &&Package| {
        matches!(package.abilities().kind, Kind::Zdd | Kind::Qdd)
            && package.abilities().ops.contains_key(&Op::Sift)
    };
    if let Some(package) = packages.iter().find(sifts_unchecked) {
        if args.ops.contains(&Op::Sift) {
            let (name, kind) = (&package.name, package.abilities().kind);
            refuse!(
                "sift cannot be timed for {name}: the best size of its operands as a {kind} is not known"
            );
        }
        ops.retain(|&op| op != Op::Sift);
    }
    Ok(ops)
}

fn check_ops(packages: &[Package], ops: &[Op]) -> Result {
    for Package { name, greeting, .. } in packages {
        let lacking: Vec<_> =
            ops.iter().copied().filter(|op| !greeting.abilities.ops.contains_key(op)).collect();
        if lacking.len() == ops.len() {
            refuse!("{name} takes none of the ops to time: {}", listed(lacking));
        }
        if !lacking.is_empty() {
            note(format_args!(
                "{name} does not take these ops, so they are not timed for it: {}.",
                listed(lacking)
            ));
        }
    }
    Ok(())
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

fn write_file(path: &Option<PathBuf>, text: impl FnOnce() -> Result<String>) -> Result {
    let Some(path) = path else { return Ok(()) };
    let mut out = Out::open(Some(path))?;
    out.write_all(text()?.as_bytes())?;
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
