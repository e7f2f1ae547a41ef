//! `count`, `merge` and `spines`.

use std::f64::consts::LOG10_E;
use std::fmt::Display;
use std::io::{BufWriter, Write};
use std::path::Path;

use bddsmith::spine::Census;
use bddsmith::unstable::{log_counts, log_counts_cost};
use bddsmith::{Class, Context, Cost, Counts, Error, ErrorKind, Functions, LogCount, PartialCount, Shard};

use crate::args::{CountArgs, Engine, MergeArgs, ReportArgs, SpinesArgs};
use crate::sink::{Out, check_distinct};
use crate::values::SizeArg;
use crate::{Result, Stop, input, note, plot, refuse, signals};

pub fn count(args: &CountArgs) -> Result {
    let class = args.class.class()?;
    let sizes = args.max_size.map_or(SizeArg::range(args.size.as_ref()), |size| 0..=size);
    let is_bare = matches!(args.size, Some(SizeArg::One(_)))
        || (args.class.profile.is_some() && args.size.is_none() && args.max_size.is_none());
    let mut report = Report::open(&args.report, args.checkpoint.as_deref())?;
    let context = match Context::with_options(class.clone(), args.limits.options()) {
        // That there are none is a count too, unless the profile itself is at fault.
        Err(error)
            if error.kind() == ErrorKind::EmptyClass
                && args.class.profile.is_none()
                && args.shard.is_none() =>
        {
            note(error);
            return report.finish(&Counts::default(), is_bare, Some(&class));
        }
        context => context?,
    };
    if args.approximate && args.estimate {
        return report.finish_estimate(log_counts_cost(&context, sizes)?);
    }
    if args.approximate {
        let first = *sizes.start().max(context.sizes().start());
        return report.finish_approximate(first, &log_counts(&context, sizes)?, is_bare, &class);
    }
    let is_whole = sizes.contains(context.sizes().start()) && sizes.contains(context.sizes().end());
    if args.report.verify && (args.class.has_rules() || !is_whole) {
        refuse!("--verify needs all sizes of all functions: only that distribution has closed forms");
    }
    let is_split = args.shard.is_some() || args.checkpoint.is_some();
    let counts = match args.method {
        Engine::Spine if is_split || args.estimate => {
            refuse!("--method spine has no estimate, shards or checkpoint")
        }
        Engine::Spine => Census::new(class.clone())?.counts(sizes),
        Engine::Exact if args.estimate => return report.finish_estimate(context.count_cost(sizes)?),
        Engine::Exact if is_split => {
            let partial = context
                .partial_count(sizes, args.shard.unwrap_or(Shard::WHOLE), args.checkpoint.as_deref())
                .map_err(name_approximate)?;
            if args.shard.is_some() {
                Out::pass_to(&mut report.out, |out| partial.write(out))?;
                return Out::finish(report.out);
            }
            PartialCount::merge(&[("the checkpoint", &partial)])?
        }
        Engine::Exact if args.class.functions != Functions::All => context.counts(sizes)?,
        Engine::Exact => context.counts(sizes).map_err(name_approximate)?,
    };
    report.finish(&counts, is_bare, Some(&class))
}

fn name_approximate(error: Error) -> Stop {
    match (error.kind(), error.into()) {
        (ErrorKind::Limit, Stop::Refused(message)) => {
            Stop::Refused(format!("{message}; --approximate counts far larger sizes, to about three digits"))
        }
        (_, stop) => stop,
    }
}

pub fn merge(args: &MergeArgs) -> Result {
    let report = Report::open(&args.report, None)?;
    let mut parts = Vec::new();
    for file in &args.files {
        let (name, bytes) = input::bytes(Some(file))?;
        let part = PartialCount::read(&bytes).map_err(|error| Stop::from(error).at(&name))?;
        parts.push((name, part));
    }
    let parts: Vec<_> = parts.iter().map(|(name, part)| (name.as_str(), part)).collect();
    let counts = PartialCount::merge(&parts)?;
    report.finish(&counts, counts.iter().count() == 1, None)
}

pub fn spines(args: &SpinesArgs) -> Result {
    let class = args.class.class()?;
    let (mut census, mut out) = (Census::new(class.clone())?, Out::open(args.output.path())?);
    for size in Context::new(class)?.sizes_within(SizeArg::range(args.size.as_ref()))? {
        census.spines(size).try_for_each(|(spine, weight)| writeln!(out, "{weight}\t{spine}"))?;
    }
    Out::finish(out)
}

/// The outputs of a count, opened before it starts.
struct Report<'a> {
    args: &'a ReportArgs,
    out: BufWriter<Out>,
    plot: Option<BufWriter<Out>>,
}

impl<'a> Report<'a> {
    fn open(args: &'a ReportArgs, checkpoint: Option<&Path>) -> Result<Self> {
        let mut outputs =
            vec![(if args.output.path().is_some() { "--output" } else { "stdout" }, args.output.path())];
        outputs.extend(args.plot.as_deref().map(|path| ("--plot", Some(path))));
        outputs.extend(checkpoint.map(|path| ("--checkpoint", Some(path))));
        check_distinct(&outputs)?;
        if checkpoint.is_some() {
            signals::clean_up_on_interrupt();
        }
        if let Some(path) = args
            .plot
            .as_ref()
            .filter(|path| path.extension().is_some_and(|end| !end.eq_ignore_ascii_case("svg")))
        {
            refuse!("the plot is an SVG drawing, so {} is the wrong name for it", path.display());
        }
        let plot = args.plot.as_deref().map(|path| Out::open(Some(path))).transpose()?;
        Ok(Self { args, out: Out::open(args.output.path())?, plot })
    }

    fn finish(mut self, counts: &Counts, is_bare: bool, class: Option<&Class>) -> Result {
        if self.args.verify {
            counts.verify()?;
            note("verified: the number of functions and of their nodes match both closed forms");
        }
        self.draw(counts.iter().map(|(size, count)| (size, plot::log10(count))), class)?;
        self.print(counts.iter(), is_bare)
    }

    fn finish_estimate(mut self, cost: Cost) -> Result {
        writeln!(self.out, "memory\t{:.0}\nwork\t{:.2e}", cost.memory.ceil(), cost.work)?;
        Out::finish(self.out)
    }

    fn finish_approximate(
        mut self,
        first: usize,
        counts: &[LogCount],
        is_bare: bool,
        class: &Class,
    ) -> Result {
        if let Some(error) = counts.iter().map(|count| count.error).max_by(f64::total_cmp) {
            note(format_args!(
                "estimated relative error: {error:.1e}, besides the rounding to five digits. \
                 It is no proved bound: chance alone passes it for under one count in 10,000"
            ));
        }
        let logs = (first..).zip(counts.iter().map(|count| count.log * LOG10_E));
        self.draw(logs.clone(), Some(class))?;
        self.print(logs.map(|(size, log)| (size, scientific(log))), is_bare)
    }

    /// From each size with the decimal logarithm of its count.
    fn draw(&mut self, logs: impl Iterator<Item = (usize, f64)>, class: Option<&Class>) -> Result {
        let Some(mut out) = self.plot.take() else { return Ok(()) };
        out.write_all(plot::svg(&logs.collect::<Vec<_>>(), class, self.args.log_scale)?.as_bytes())?;
        Out::finish(out)
    }

    fn print(mut self, mut counts: impl Iterator<Item = (usize, impl Display)>, is_bare: bool) -> Result {
        if is_bare {
            writeln!(self.out, "{}", counts.next().map_or("0".into(), |(_, count)| count.to_string()))?;
        }
        counts.try_for_each(|(size, count)| writeln!(self.out, "{size}\t{count}"))?;
        Out::finish(self.out)
    }
}

/// A number from its decimal logarithm, written like `1.2345e+6763448`.
fn scientific(log: f64) -> String {
    // A mantissa that would round to 10 belongs to the next exponent.
    let exponent = (log - 9.99995f64.log10()).floor() + 1.0;
    format!("{:.4}e+{exponent}", 10f64.powf(log - exponent))
}
