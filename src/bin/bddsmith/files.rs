//! `rank` and `convert`.

use std::cmp::Reverse;
use std::io::Write;

use bddsmith::unstable::{expect_sizes, reserve};
use bddsmith::{BigUint, Class, Context, Diagram, Format, Kind};

use crate::args::{ConvertArgs, RankArgs};
use crate::sink::{Out, Sink};
use crate::{Result, Stop, allocator, input};

pub fn rank(args: &RankArgs) -> Result {
    let (mut out, options) = (Out::open(args.output.path())?, args.limits.options());
    let (format, mut diagrams) = input::diagrams(&args.input, args.class.vars)?;
    // Only JSON says which kind is meant. The other formats hold just a function.
    if format != Format::Json {
        convert_all(&mut diagrams, args.class.kind)?;
    }
    // One class at a time and in order of size, so that no tables are built twice.
    let class_of = |&place: &usize| {
        let diagram = &diagrams[place];
        (diagram.kind().name(), diagram.vars(), diagram.roots().len(), diagram.terminals())
    };
    let (mut places, mut ranks): (Vec<_>, Vec<_>) =
        (0..diagrams.len()).map(|place| (place, BigUint::ZERO)).unzip();
    places.sort_by_key(|place| (class_of(place), Reverse(diagrams[*place].size())));
    for places in places.chunk_by(|one, other| class_of(one) == class_of(other)) {
        let first = &diagrams[places[0]];
        let all = Class::new(first.vars()).kind(first.kind()).roots(first.roots().len());
        let class = args.class.restrict(if first.kind() == Kind::Add {
            all.terminals(first.terminals())
        } else {
            all
        });
        let mut context = Context::with_options(class, options.clone())?;
        // A rank is shorter than its diagram.
        let nodes: usize = places.iter().map(|&place| diagrams[place].size()).sum();
        reserve(&mut context, |_| allocator::held() + 8.0 * nodes as f64);
        expect_sizes(&context, &places.iter().map(|&place| diagrams[place].size()).collect())?;
        for &place in places {
            ranks[place] = context.rank(&diagrams[place]).map_err(|error| match Stop::from(error) {
                Stop::Refused(cause) if diagrams.len() > 1 => {
                    Stop::Refused(format!("diagram {}: {cause}", place + 1))
                }
                stop => stop,
            })?;
        }
    }
    ranks.iter().try_for_each(|rank| writeln!(out, "{rank}"))?;
    Out::finish(out)
}

pub fn convert(args: &ConvertArgs) -> Result {
    args.limit.apply();
    let (format, mut diagrams) = input::diagrams(&args.input, args.vars)?;
    convert_all(&mut diagrams, args.kind)?;
    let mut sink = Sink::open(&args.sink, Some(format), diagrams.len() > 1)?;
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
