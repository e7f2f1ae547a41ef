//! Builds a diagram from the digits of its rank.

use std::convert::Infallible;
use std::ops::Range;

use super::digits::RankDigits;
use super::pairs::TakenPairs;
use crate::count::Plan;
use crate::diagram::{Diagram, Kind, TopDownBuilder};
use crate::support::error::Result;
use crate::support::memory::reserved;

/// It keeps every frontier, so that a listing can redo just the levels that changed.
pub struct Assembler {
    kind: Kind,
    builder: TopDownBuilder,
    frontiers: Vec<u32>,
    /// For each boundary reached.
    marks: Vec<Mark>,
    taken: TakenPairs,
}

#[derive(Clone)]
struct Mark {
    frontier: Range<usize>,
    /// The entries made so far. They are numbered as they appear.
    entries: u32,
}

impl Assembler {
    /// With all the room that it will need, since a listing cannot fail.
    pub fn new(plan: &Plan, size: usize) -> Result<Self> {
        let widths = plan.boundaries.iter().map(|boundary| boundary.widest());
        let entries = widths.sum::<usize>().min(size * plan.widest());
        let (frontiers, marks) = (reserved(entries)?, reserved(plan.vars() + 1)?);
        let taken = TakenPairs::with_room(plan.widest())?;
        Ok(Self { kind: plan.kind, builder: TopDownBuilder::new(size)?, frontiers, marks, taken })
    }

    /// Makes `out` the diagram of `digits`. The levels above `first_changed` are as in the last call.
    pub fn build(&mut self, digits: &RankDigits, first_changed: usize, out: &mut Diagram) {
        if first_changed == 0 {
            self.frontiers.clear();
            self.frontiers.extend(0..digits.widths[0] as u32);
            self.marks.clear();
            self.marks.push(Mark { frontier: 0..digits.widths[0], entries: digits.widths[0] as u32 });
        }
        self.marks.truncate(first_changed + 1);
        let mut mark = self.marks[first_changed].clone();
        self.frontiers.truncate(mark.frontier.end);
        for level in first_changed..digits.vars() {
            if !digits.level(level).is_empty() {
                mark = self.wire(digits, level, mark);
            }
            self.marks.push(mark.clone());
        }
        let Ok(()) =
            self.builder.finish::<Infallible>(&self.frontiers[mark.frontier], &digits.ends, out, |_| Ok(()));
    }

    fn wire(&mut self, digits: &RankDigits, level: usize, above: Mark) -> Mark {
        let choices = &digits.choices[digits.level(level)];
        let (start, mut entries) = (self.frontiers.len(), digits.passing(level));
        let mut unread = above.frontier.start;
        for chosen in choices.iter().map(|choice| above.frontier.start + choice.position) {
            if unread < chosen {
                self.frontiers.extend_from_within(unread..chosen);
            }
            unread = chosen + 1;
        }
        self.frontiers.extend_from_within(unread..above.frontier.end);
        let made = above.entries + (digits.widths[level + 1] - entries) as u32;
        self.frontiers.extend(above.entries..made);

        let (upper, lower) = (&self.frontiers[above.frontier], &self.frontiers[start..]);
        self.taken.clear();
        for choice in choices {
            let pair = self.taken.take(self.kind, entries, choice.new, choice.digit);
            self.builder.set(
                upper[choice.position],
                level,
                [lower[pair.low], lower[pair.high]],
                pair.negated,
            );
            entries += choice.new;
        }
        Mark { frontier: start..self.frontiers.len(), entries: made }
    }
}
