//! `A(a, j, v)` for one `a`, as integers, and the ranks of a level's wirings.
//!
//! The last node comes first. How many entries it adds is the most significant part of the rank,
//! then comes the wiring of the nodes before it, and its own digit is the least significant.

use std::sync::Arc;

use super::digits::Choice;
use crate::diagram::Kind;
use crate::support::error::Result;
use crate::support::limbs;
use crate::support::memory::{check_room, prefetch, push};
use crate::support::work::Work;

/// An unranking foresees its width so many nodes ahead, within one or two.
const NODES_AHEAD: usize = 3;

#[derive(Clone)]
pub struct WiringTable {
    kind: Kind,
    passing: usize,
    /// No frontier grows past this.
    cap: usize,
    rows: Vec<Row>,
}

/// Numbers that each have room for the greatest, so that finding one reads no other.
#[derive(Clone)]
struct Row {
    stride: usize,
    /// Shared, so that a longer table can start as a copy of a shorter one.
    limbs: Arc<[u64]>,
}

impl Row {
    fn bits(&self) -> u32 {
        let top = self.limbs.chunks(self.stride).map(|number| number[self.stride - 1]).max().unwrap_or(0);
        self.stride as u32 * u64::BITS - top.leading_zeros()
    }
}

impl WiringTable {
    pub fn new(kind: Kind, passing: usize, cap: usize) -> Self {
        Self { kind, passing, cap, rows: vec![Row { stride: 1, limbs: Arc::new([1]) }] }
    }

    /// An upper estimate for the rows up to `nodes`, if the frontier can gain `growth` entries.
    pub fn bytes(kind: Kind, nodes: usize, growth: usize, cap: usize) -> f64 {
        let per_node = (kind.pairs(cap).max(2) as f64).log2() / 8.0;
        let (all, narrow) = (nodes as f64 + 1.0, (nodes as f64 + 1.0).min(growth as f64 / 2.0));
        let widening = narrow * narrow * (narrow * per_node * 2.0 / 3.0 + 20.0);
        let full = (growth as f64 + 1.0) * (all - narrow) * ((all + narrow) / 2.0 * per_node + 20.0);
        widening + full + all * 128.0
    }

    pub fn nodes(&self) -> usize {
        self.rows.len() - 1
    }

    pub fn extend_to(&mut self, nodes: usize, work: &Work) -> Result<()> {
        for wired in self.nodes()..nodes {
            work.advance(0)?;
            let widths = self.passing..self.cap.min(self.passing + 2 * wired + 2) + 1;
            let most_ways: u64 = (0..3).map(|new| self.kind.ways(new, widths.end, 0)).sum();
            let stride = (self.rows[wired].bits() + most_ways.ilog2() + 1).div_ceil(u64::BITS) as usize;
            check_room(widths.len() * stride * size_of::<u64>())?;
            let mut all: Arc<[u64]> = std::iter::repeat_n(0, widths.len() * stride).collect();
            for (width, sum) in widths.zip(Arc::make_mut(&mut all).chunks_mut(stride)) {
                for new in 0..3 {
                    let (before, ways) = self.branch(wired, width, new);
                    limbs::add_product(sum, before, ways);
                }
            }
            push(&mut self.rows, Row { stride, limbs: all })?;
        }
        Ok(())
    }

    /// The wirings of `nodes` nodes that end with `width` entries.
    #[inline]
    pub fn wirings(&self, nodes: usize, width: usize) -> &[u64] {
        let Row { stride, limbs } = &self.rows[nodes];
        let number = width.checked_sub(self.passing).and_then(|at| limbs.get(at * stride..(at + 1) * stride));
        limbs::trimmed(number.unwrap_or_default())
    }

    /// Most of a wiring's time is spent waiting for numbers. This asks for those of `nodes` nodes around a width.
    #[inline]
    fn expect(&self, nodes: usize, width: usize) {
        let (Row { stride, limbs }, found) = (&self.rows[nodes], width - self.passing);
        prefetch(
            limbs
                .get(found.saturating_sub(2) * stride..((found + 2) * stride).min(limbs.len()))
                .unwrap_or_default(),
        );
    }

    /// If node number `wired` adds `new` entries to reach `width`: the wirings of the nodes before
    /// it, and its own ways.
    #[inline]
    fn branch(&self, wired: usize, width: usize, new: usize) -> (&[u64], u64) {
        match width.checked_sub(new) {
            Some(entries) => (self.wirings(wired, entries), self.kind.ways(new, entries, wired)),
            None => (&[], 0),
        }
    }

    pub fn rank(&self, choices: &[Choice]) -> Vec<u64> {
        let (mut rank, mut width) = (Vec::new(), self.passing);
        choices.iter().enumerate().fold(width, |width, (wired, choice)| {
            self.expect(wired, width);
            width + choice.new
        });
        for (wired, choice) in choices.iter().enumerate() {
            limbs::multiply(&mut rank, self.kind.ways(choice.new, width, wired));
            width += choice.new;
            rank.resize(self.wirings(wired + 1, width).len(), 0);
            limbs::add_product(&mut rank, &[choice.digit], 1);
            for earlier in 0..choice.new {
                let (before, ways) = self.branch(wired, width, earlier);
                limbs::add_product(&mut rank, if ways == 0 { &[] } else { before }, ways);
            }
        }
        rank
    }

    pub fn unrank(&self, mut rank: Vec<u64>, mut width: usize, choices: &mut [Choice]) {
        // Long division is the slow part, so it waits until a word is full: the true rank is
        // `rank / divisor`. Until then the waiting nodes hold their ways in place of a digit.
        let (mut divisor, mut settled) = (1u64, choices.len());
        let settle = |rank: &mut Vec<u64>, divisor: u64, waiting: &mut [Choice]| {
            let mut digits = limbs::divide(rank, divisor);
            for choice in waiting.iter_mut().rev() {
                (digits, choice.digit) = (digits / choice.digit, digits % choice.digit);
            }
        };
        for wired in (0..choices.len()).rev() {
            if let Some(ahead) = wired.checked_sub(NODES_AHEAD) {
                self.expect(
                    ahead,
                    self.passing
                        + ((width - self.passing) as u32 * ahead as u32 / (wired as u32 + 1)) as usize,
                );
            }
            if divisor.checked_mul(self.kind.pairs(width) + 2).is_none() {
                settle(&mut rank, divisor, &mut choices[wired + 1..settled]);
                (divisor, settled) = (1, wired + 1);
            }
            let holds_rank = |&new: &usize| {
                let (before, ways) = self.branch(wired, width, new);
                !limbs::try_subtract_product(&mut rank, before, ways * divisor)
            };
            let new = (0..2).find(holds_rank).unwrap_or(2);
            width -= new;
            let ways = self.kind.ways(new, width, wired);
            (choices[wired].new, choices[wired].digit) = (new, ways);
            divisor *= ways;
        }
        settle(&mut rank, divisor, &mut choices[..settled]);
    }
}
