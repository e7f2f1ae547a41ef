//! A uniform diagram of a given shape.
//!
//! A level is wired as if a supply of `X` functions existed, each node taking any free pair of
//! them. Among the runs that end at the right width, all wirings are equally likely, whatever `X`.

use rustc_hash::FxHashSet;

use super::ends::draw_ends;
use crate::diagram::{Diagram, Ends, TopDownBuilder};
use crate::guide::State;
use crate::guide::log_wirings::recurrence::{FEW_NODES, Patterns};
use crate::guide::log_wirings::saddle::Growth;
use crate::guide::numeric::falling::log_falling;
use crate::rank::Pair;
use crate::support::error::Result;
use crate::support::memory::{Grow, reserved};
use crate::support::search::first_where;
use crate::support::stream::Stream;
use crate::support::work::Work;

pub fn wire(ends: Ends, shape: &[State], stream: &mut Stream, work: &Work) -> Result<Diagram> {
    let (kind, size, first_width) =
        (ends.kind, shape[0].nodes as usize + ends.terminals, shape[0].width as u32);
    let levels =
        shape.windows(2).map(|pair| ((pair[0].nodes - pair[1].nodes) as usize, pair[1].width as usize));
    let most_nodes = levels.clone().map(|(nodes, _)| nodes).max().unwrap_or(0);
    let mut builder = TopDownBuilder::new(size)?;
    let mut frontier = reserved(shape.iter().map(|state| state.width as usize).max().unwrap_or(1))?;
    let (mut chosen, mut news, mut made) = (reserved(most_nodes)?, reserved(most_nodes)?, first_width);
    let (mut patterns, mut taken) = (Patterns::new(most_nodes)?, FxHashSet::default());
    frontier.extend(0..first_width);
    for (level, (nodes, to)) in levels.enumerate() {
        chosen.clear();
        chosen.extend((0..nodes).map(|_| frontier.swap_remove(stream.below(frontier.len() as u64) as usize)));
        let mut entries = frontier.len();
        draw_news(
            Growth { kind, from: entries, to, wired: 0, nodes },
            &mut patterns,
            &mut news,
            stream,
            work,
        )?;
        frontier.extend((made..).take(to - entries));
        made += (to - entries) as u32;

        // Emptying a set takes as long as it is large.
        if taken.capacity() > 8 * nodes.max(FEW_NODES) || taken.capacity() < nodes {
            taken = FxHashSet::default();
        }
        taken.clear();
        taken.grow(nodes)?;
        for (wired, (&entry, &new)) in chosen.iter().zip(&news).enumerate() {
            work.poll(wired)?;
            let pair = loop {
                let digit = stream.below(kind.ways(new.into(), entries, 0));
                let pair = match new {
                    0 => Pair::numbered(kind, digit),
                    1 => Pair::with_last(kind, entries, digit),
                    _ => Pair::both_new(entries, digit),
                };
                if taken.insert(pair.number(kind)) {
                    break pair;
                }
            };
            builder.set(entry, level, [frontier[pair.low], frontier[pair.high]], pair.negated);
            entries += usize::from(new);
        }
    }
    let mut diagram = Diagram::with_room(ends, shape.len() as u32 - 1, size)?;
    builder
        .finish(&frontier, &draw_ends(ends, first_width, stream)?, &mut diagram, |place| work.poll(place))?;
    Ok(diagram)
}

/// How many entries each node adds. A long level goes by halves: the first half of a run is kept
/// in proportion to the chance that the second ends right, and then the second is drawn afresh.
/// The last nodes, as many as `patterns` serves, are drawn from their exact counts.
fn draw_news(
    mut rest: Growth,
    patterns: &mut Patterns,
    news: &mut Vec<u8>,
    stream: &mut Stream,
    work: &Work,
) -> Result<()> {
    news.clear();
    while rest.nodes > 0 {
        if rest.from == rest.to || rest.to - rest.from == 2 * rest.nodes {
            news.resize(rest.wired + rest.nodes, if rest.from == rest.to { 0 } else { 2 });
            break;
        }
        if patterns.serves(rest.nodes) {
            patterns.draw(rest, news, stream);
            break;
        }
        work.advance(0)?;
        let (supply, now) = (rest.best_supply(), rest.nodes / 2);
        let later = |from| Growth { from, wired: rest.wired + now, nodes: rest.nodes - now, ..rest };
        let log_chance =
            |from| later(from).log_wirings() + log_falling(supply - from as f64, (rest.to - from) as f64);

        let has_pairs = |from: usize| rest.kind.pairs(from) >= (rest.wired + now) as u64;
        let least =
            first_where(rest.from.max(rest.to.saturating_sub(2 * (rest.nodes - now)))..rest.to, has_pairs);
        let most = rest.to.min(rest.from + 2 * now);
        let best = log_chance(first_where(least..most, |from| log_chance(from + 1) <= log_chance(from)));
        rest = loop {
            news.truncate(rest.wired);
            let reached = Growth { nodes: now, ..rest }.wire_at_random(supply, stream, |new| news.push(new));
            if (least..=most).contains(&reached) && stream.accepts(log_chance(reached) - best) {
                break later(reached);
            }
        };
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;
    use crate::diagram::Kind;

    /// Each pattern of new entries must come in proportion to its number of wirings.
    #[test]
    fn halving_keeps_the_law_of_whole_runs() {
        for (kind, from, nodes, to) in [(Kind::Bdd, 2, 6, 7), (Kind::Bcdd, 0, 7, 3), (Kind::Qdd, 0, 6, 9)] {
            let growth = Growth { kind, from, to, wired: 0, nodes };
            let (stream, work, mut news) = (&mut Stream::new(1, 0), Work::new(1, None), Vec::new());
            let (draws, mut seen) = (40_000.0, HashMap::new());
            for _ in 0..draws as usize {
                draw_news(growth, &mut Patterns::new(3).unwrap(), &mut news, stream, &work).unwrap();
                *seen.entry(news.clone()).or_insert(0.0) += 1.0;
            }
            let mut chi_square = 0.0;
            let mut unseen = draws;
            for (news, found) in &seen {
                let mut entries = from;
                let mut expected = draws / growth.log_wirings().exp();
                for (wired, &new) in news.iter().enumerate() {
                    expected *= kind.ways(new.into(), entries, wired) as f64;
                    entries += usize::from(new);
                }
                assert_eq!(entries, to);
                chi_square += (found - expected) * (found - expected) / expected;
                unseen -= expected;
            }
            let patterns = seen.len() as f64;
            assert!(
                chi_square + unseen < patterns + 5.0 * (2.0 * patterns).sqrt(),
                "{growth:?}: {chi_square}"
            );
        }
    }
}
