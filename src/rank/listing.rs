//! The diagrams of a size in rank order: each comes from the last by incrementing the digits of its
//! rank, without big integers.

use std::sync::Arc;

use num_bigint::BigUint;

use super::assembler::Assembler;
use super::digits::{Choice, RankDigits};
use super::ranker::Ranker;
use super::{ending, roots, subset};
use crate::diagram::{Diagram, Kind, Labels};
use crate::support::error::Result;
use crate::support::work::Work;

pub struct Listing {
    ranker: Arc<Ranker>,
    digits: RankDigits,
    assembler: Assembler,
    diagram: Diagram,
    place: Place,
    /// Whether diagrams that reach both terminals follow those that reach one.
    has_wider_endings: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    BeforeFirst,
    Within,
    AfterLast,
}

impl Listing {
    /// From the count itself, the listing is empty.
    pub(crate) fn new(
        ranker: Arc<Ranker>,
        size: usize,
        from: BigUint,
        labels: &Labels,
        work: &Work,
    ) -> Result<Self> {
        let (ends, vars) = (ranker.tables.plan.ends, ranker.tables.plan.vars());
        let (place, from) = if from == *ranker.count(size)? {
            (Place::AfterLast, BigUint::ZERO)
        } else {
            (Place::BeforeFirst, from)
        };
        let digits = ranker.digits(size, from, work)?;
        let (mut assembler, mut diagram) = (
            Assembler::new(&ranker.tables.plan, size)?,
            Diagram::with_room(ends, vars as u32, size)?.labelled(labels),
        );
        assembler.build(&digits, 0, &mut diagram);
        let [with_fewest_terminals, count] = ranker.tables.totals(size)?;
        let has_wider_endings = with_fewest_terminals != count;
        Ok(Self { ranker, digits, assembler, diagram, place, has_wider_endings })
    }

    /// Makes the next [`advance`](Self::advance) give the last diagram again.
    pub(crate) fn repeat(&mut self) {
        self.place = Place::BeforeFirst;
    }

    /// The next diagram, or `None` after the last.
    pub fn advance(&mut self) -> Option<&Diagram> {
        let found = self.place == Place::BeforeFirst || (self.place == Place::Within && self.step());
        self.place = if found { Place::Within } else { Place::AfterLast };
        found.then_some(&self.diagram)
    }

    /// The last diagram, or at first the next. All have its size and its ends.
    pub(crate) fn current(&self) -> &Diagram {
        &self.diagram
    }

    fn step(&mut self) -> bool {
        let (ends, digits) = (self.ranker.tables.plan.ends, &mut self.digits);
        let changed = match ending::advance(ends, &mut digits.ends) {
            true if ends.is_one_function() => {
                self.diagram.flip();
                return true;
            }
            true => Some(digits.vars()),
            false => (0..digits.vars()).rev().find(|&level| advance_level(ends.kind, digits, level)),
        };
        let changed =
            changed.or_else(|| roots::advance(&mut digits.ends.roots, digits.widths[0]).then_some(0));
        let Some(first_changed) = changed.or_else(|| self.advance_shape().then_some(0)) else { return false };
        self.assembler.build(&self.digits, first_changed, &mut self.diagram);
        true
    }

    fn advance_shape(&mut self) -> bool {
        let (tables, digits) = (&self.ranker.tables, &mut self.digits);
        let (kind, vars) = (tables.plan.kind, digits.vars());
        let next = |level| {
            Some((level, tables.next_candidate(digits.state_below(level), Some(digits.candidate(level)))?))
        };
        let changed = match (0..vars).find_map(next) {
            Some((level, candidate)) => {
                digits.set_candidate(level, candidate);
                level
            }
            None => {
                if digits.widths[vars] == 2 || !self.has_wider_endings {
                    return false;
                }
                digits.widths[vars] = 2;
                vars
            }
        };
        for level in (0..changed).rev() {
            let Some(candidate) = tables.next_candidate(digits.state_below(level), None) else {
                return false;
            };
            digits.set_candidate(level, candidate);
        }
        roots::reset(&mut digits.ends.roots[1..], 1, digits.widths[0]);
        for level in 0..vars {
            let (nodes, passing) = (digits.level(level), digits.passing(level));
            subset::reset(&mut digits.choices[nodes.clone()]);
            reset_wiring(kind, passing, digits.widths[level + 1], &mut digits.choices[nodes]);
        }
        true
    }
}

/// Moves a level to its next wiring or subset. After the last it starts again, and says false.
fn advance_level(kind: Kind, digits: &mut RankDigits, level: usize) -> bool {
    let (nodes, passing) = (digits.level(level), digits.passing(level));
    let (above, below) = (digits.widths[level], digits.widths[level + 1]);
    let choices = &mut digits.choices[nodes];
    !choices.is_empty()
        && (advance_digits(kind, below, choices)
            || advance_branches(kind, passing, choices)
            || subset::advance(choices, above))
}

fn advance_digits(kind: Kind, mut width: usize, choices: &mut [Choice]) -> bool {
    choices.iter_mut().enumerate().rev().any(|(wired, choice)| {
        width -= choice.new;
        let has_next = choice.digit + 1 < kind.ways(choice.new, width, wired);
        choice.digit = if has_next { choice.digit + 1 } else { 0 };
        has_next
    })
}

fn advance_branches(kind: Kind, passing: usize, choices: &mut [Choice]) -> bool {
    let mut width = passing;
    for wired in 0..choices.len() {
        width += choices[wired].new;
        if let Some(new) = branch_from(kind, passing, wired, width, choices[wired].new + 1) {
            choices[wired].new = new;
            reset_wiring(kind, passing, width - new, &mut choices[..wired]);
            return true;
        }
    }
    reset_wiring(kind, passing, width, choices);
    false
}

/// The wiring of rank 0.
fn reset_wiring(kind: Kind, passing: usize, mut width: usize, choices: &mut [Choice]) {
    for (wired, choice) in choices.iter_mut().enumerate().rev() {
        (choice.new, choice.digit) = (branch_from(kind, passing, wired, width, 0).unwrap_or(2), 0);
        width -= choice.new;
    }
}

/// The fewest entries, from `least` on, that node number `wired` can add to reach `width`.
fn branch_from(kind: Kind, passing: usize, wired: usize, width: usize, least: usize) -> Option<usize> {
    (least..=width.min(2))
        .find(|new| kind.can_wire(passing, wired, width - new) && kind.ways(*new, width - new, wired) > 0)
}
