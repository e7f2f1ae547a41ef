//! `sample`, `unrank` and `list`.

use std::ops::Range;
use std::path::Path;
use std::time::{Duration, Instant};

use bddsmith::spine::Census;
use bddsmith::unstable::{parts_of, reserve};
use bddsmith::{
    BigUint, Class, Context, Diagram, ErrorKind, Format, Functions, Method, Shard, Sizes, random_seed,
};
use num_traits::ToPrimitive;

use crate::args::{Engine, InputArgs, ListArgs, SampleArgs, UnrankArgs};
use crate::sink::Sink;
use crate::values::{self, Keep, SizeArg};
use crate::{Result, bar, input, note, refuse};

/// Samples are made in batches, which grow until they take this long or hold this many nodes.
const BATCH_TIME: Duration = Duration::from_secs(1);
const BATCH_NODES: usize = 1 << 22;

pub fn sample(args: &SampleArgs) -> Result {
    if args.method == Method::Exact && (args.diagnose || args.max_proposals.is_some()) {
        refuse!("--diagnose and --max-proposals belong to --method guided and --method auto");
    }
    let options = args.limits.options().method(args.method).max_proposals(args.max_proposals.unwrap_or(0));
    let (read, model) = args.like.as_deref().map(|file| model(file, args)).transpose()?.unzip();
    let class = model
        .as_ref()
        .map_or_else(|| args.class.class(), |model| Ok(args.class.restrict(Class::like(model))))?;
    let to_rewire = model.filter(|_| args.keep == Keep::Edges);
    if to_rewire.as_ref().is_some_and(|model| args.diagnose || args.class.changes_ends_of(model)) {
        refuse!("--keep edges keeps the roots and terminals too, and has no guide to diagnose");
    }
    let is_read_once = args.class.functions != Functions::All;
    if to_rewire.is_some() && is_read_once {
        refuse!("--keep edges moves edges at random, so its twins are not read-once: use --keep profile");
    }
    let mut context = Context::with_options(class, options.clone())?;
    let range = context.sizes_within(SizeArg::range(args.size.as_ref()))?;
    let mut sink = Sink::open(&args.sink, read, args.number > 1)?;
    // The size of a read-once function is far under the greatest, and is held to the limit once it is known.
    reserve(&mut context, |vars| sink.bytes(vars, *if is_read_once { range.start() } else { range.end() }));
    if let Some(model) = to_rewire {
        let (seed, indices) = seed_and_indices(args)?;
        for index in indices.clone() {
            let done = |index: u64| (index - indices.start) as f64 / (indices.end - indices.start) as f64;
            bar::enter_part(done(index)..done(index + 1));
            sink.write(&options.around(|| model.rewired(seed, index))?, index)?;
        }
        return sink.finish();
    }
    if args.diagnose {
        if range.start() < range.end() && args.sizes_evenly {
            refuse!("--diagnose checks one guide, and --sizes-evenly takes many: give --size N");
        }
        note(bddsmith::unstable::diagnose_sizes(&context, range.clone())?);
    }
    let mut most_in_batch = (BATCH_NODES / range.end()).max(2) as u64;
    let sizes = if args.sizes_evenly { Sizes::Evenly(range) } else { Sizes::Within(range) };
    // An empty batch does the preparation, so that a refusal comes before the seed is announced.
    context.sample_batch(sizes.clone(), 0, 0..0)?;
    let (seed, Range { start, end }) = seed_and_indices(args)?;
    let (mut next, mut in_batch) = (start, 2);
    while next < end {
        let (batch, started) = (next..end.min(next.saturating_add(in_batch)), Instant::now());
        let done = |index: u64| (index - start) as f64 / (end - start) as f64;
        bar::enter_part(done(batch.start)..done(batch.end));
        let diagrams = match context.sample_batch(sizes.clone(), seed, batch.clone()) {
            Err(error)
                if error.kind() == ErrorKind::Limit && in_batch > 1 && !wants_only_more_work(&error) =>
            {
                most_in_batch = in_batch / 2;
                in_batch = most_in_batch;
                continue;
            }
            diagrams => diagrams?,
        };
        batch.clone().zip(&diagrams).try_for_each(|(index, diagram)| sink.write(diagram, index))?;
        next = batch.end;
        if started.elapsed() < BATCH_TIME {
            in_batch = most_in_batch.min(2 * in_batch);
        }
    }
    sink.finish()
}

/// Then a smaller batch would not help.
fn wants_only_more_work(error: &bddsmith::Error) -> bool {
    let remedies = parts_of(error).2;
    remedies.more_work && !remedies.more_memory
}

fn seed_and_indices(args: &SampleArgs) -> Result<(u64, Range<u64>)> {
    let seed = match args.seed {
        Some(seed) => seed,
        None => random_seed().inspect(|seed| note(format_args!("seed {seed}")))?,
    };
    let Range { start, end } = args.shard.unwrap_or(Shard::WHOLE).part_of(&args.number.into());
    let [start, end] = [start, end].map(|index| index.to_u64().unwrap_or(args.number));
    Ok((seed, start..end))
}

/// In the kind that is asked for, with the format of its file.
fn model(file: &Path, args: &SampleArgs) -> Result<(Format, Diagram)> {
    let input = InputArgs { file: Some(file.into()), from: args.from, together: args.together };
    let (format, diagrams) = input::diagrams(&input, args.class.vars)?;
    let [diagram] = &diagrams[..] else {
        refuse!(
            "{} holds {} diagrams, and --like takes one: --together joins them, and `convert --output \
             like-{{}}.json` splits the file",
            file.display(),
            diagrams.len()
        );
    };
    Ok((format, diagram.convert(args.class.kind.unwrap_or(diagram.kind()))?))
}

pub fn unrank(args: &UnrankArgs) -> Result {
    let class = args.class.class()?;
    let ranks = args.ranks.iter().map(|rank| values::rank(rank)).collect::<bddsmith::Result<Vec<_>>>()?;
    let context = args.limits.context(class.clone())?;
    let size = *context.sizes_within(args.size.map_or(context.sizes(), |size| size..=size))?.start();
    let mut sink = Sink::open(&args.sink, None, ranks.len() > 1)?;
    let mut census = (args.method == Engine::Spine).then(|| Census::new(class)).transpose()?;
    let unrank = |rank: &BigUint| match (&mut census, rank.to_u128()) {
        (Some(census), Some(rank)) => Ok(census.unrank(size, rank)?),
        (Some(census), None) => {
            refuse!("rank {rank} is too large: size {size} has {} diagrams", census.count(size))
        }
        (None, _) => Ok(context.unrank(size, rank)?),
    };
    for (number, diagram) in ranks.iter().map(unrank).collect::<Result<Vec<_>>>()?.iter().enumerate() {
        sink.write(diagram, number)?;
    }
    sink.finish()
}

pub fn list(args: &ListArgs) -> Result {
    let context = args.limits.context(args.class.class()?)?;
    let sizes = context.sizes_within(SizeArg::range(args.size.as_ref()))?;
    let start = args.start.as_deref().map(values::rank).transpose()?;
    if start.is_some() && sizes.start() < sizes.end() {
        refuse!("ranks run within one size, so --start needs --size N");
    }
    if args.number.is_some() && args.shard.is_some() && sizes.start() < sizes.end() {
        refuse!("--number with --shard needs --size N");
    }
    let (start, mut left) = (start.unwrap_or_default(), args.number.map(BigUint::from));
    // A function and its negation never share a diagram, so only --number can make it one.
    let mut sink = Sink::open(&args.sink, None, args.number.is_none_or(|number| number > 1))?;
    let mut listed = BigUint::ZERO;
    for size in sizes.clone() {
        // Builds the tables, which the count then comes from, and checks the rank.
        match context.list_from(size, &start) {
            // Read-once functions may lack a size between two others.
            Err(error) if error.kind() == ErrorKind::EmptyClass && sizes.start() < sizes.end() => continue,
            listing => drop(listing?),
        }
        let mut wanted = context.count(size)? - &start;
        if let Some(left) = &mut left {
            wanted = wanted.min(left.clone());
            *left -= &wanted;
        }
        let part = args.shard.unwrap_or(Shard::WHOLE).part_of(&wanted);
        list_part(&context, size, &start + part.start..&start + part.end, &listed, &mut sink)?;
        listed += wanted;
        if left == Some(BigUint::ZERO) {
            break;
        }
    }
    sink.finish()
}

/// Numbered files go by the rank, plus the diagrams of the sizes before.
fn list_part(
    context: &Context,
    size: usize,
    ranks: Range<BigUint>,
    before: &BigUint,
    sink: &mut Sink,
) -> Result {
    let mut listing = context.list_from(size, &ranks.start)?;
    let (mut number, length) = (before + &ranks.start, ranks.end - ranks.start);
    for done in 0..length.to_u64().unwrap_or(u64::MAX) {
        let Some(diagram) = listing.advance() else { break };
        sink.write(diagram, &number)?;
        number += 1u8;
        if done % (1 << 14) == 0 {
            bar::show(done as f64 / length.to_f64().unwrap_or(f64::MAX));
        }
    }
    Ok(())
}
