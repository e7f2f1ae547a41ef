//! `rank` and `convert`.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::io::Write;

use bddsmith::{Class, Diagram, Format, Kind};

use crate::args::{ConvertArgs, RankArgs};
use crate::sink::{Out, Sink};
use crate::{Result, Stop, input};

pub fn rank(args: &RankArgs) -> Result {
    let mut out = Out::open(args.output.path())?;
    let (format, mut diagrams) = input::diagrams(&args.input, args.class.vars)?;
    // Only JSON says which kind is meant. The other formats hold just a function.
    if format != Format::Json {
        convert_all(&mut diagrams, args.class.kind)?;
    }
    let (mut contexts, mut ranks) = (HashMap::new(), Vec::new());
    for (place, diagram) in (1..).zip(&diagrams) {
        let context = match contexts.entry((diagram.kind(), diagram.vars())) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(
                args.limits.context(args.class.restrict(Class::new(diagram.vars()).kind(diagram.kind())))?,
            ),
        };
        ranks.push(context.rank(diagram).map_err(|error| match Stop::from(error) {
            Stop::Refused(cause) if diagrams.len() > 1 => Stop::Refused(format!("diagram {place}: {cause}")),
            stop => stop,
        })?);
    }
    ranks.iter().try_for_each(|rank| writeln!(out, "{rank}"))?;
    Out::finish(out)
}

pub fn convert(args: &ConvertArgs) -> Result {
    let (_, mut diagrams) = input::diagrams(&args.input, args.vars)?;
    convert_all(&mut diagrams, args.kind)?;
    let mut sink = Sink::open(&args.sink, diagrams.len() > 1)?;
    for (number, diagram) in diagrams.iter().enumerate() {
        sink.write(diagram, number)?;
    }
    sink.finish()
}

fn convert_all(diagrams: &mut [Diagram], kind: Option<Kind>) -> Result {
    for diagram in diagrams {
        if let Some(kind) = kind.filter(|&kind| kind != diagram.kind()) {
            *diagram = diagram.convert(kind)?;
        }
    }
    Ok(())
}
