//! Ranks: the place of each diagram among those of its class and size.
//!
//! From the last level up, a rank picks the level's nodes and the frontier above them. What is left
//! splits into the rank of the top part, of the subset and of the wiring, in that order.

mod assembler;
mod candidates;
mod digits;
mod level_cache;
mod listing;
mod pairs;
mod subset;
mod tables;
mod wirings;

use num_bigint::BigUint;
use num_integer::Integer;

pub use listing::Listing;
pub(crate) use pairs::Pair;
pub(crate) use tables::{Budget, Tables};

use crate::diagram::Diagram;
use crate::support::error::{Result, error, plural, quoted, refuse};
use crate::support::limbs::to_big;
use crate::support::work::Work;
use assembler::Assembler;
use digits::RankDigits;

/// No count has more digits.
const MAX_DIGITS: usize = 320_000;

/// Reads a rank: decimal digits and nothing else.
pub fn parse_rank(text: &str) -> Result<BigUint> {
    let digits = text.trim().as_bytes();
    if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
        refuse!(MalformedRank, "a rank is a decimal number from 0, not {}", quoted(text));
    }
    let digits = &digits[digits.iter().take_while(|&&digit| digit == b'0').count()..];
    if digits.len() > MAX_DIGITS {
        refuse!(RankTooLarge, "a rank of {} digits is too large for any class", digits.len());
    }
    Ok(BigUint::parse_bytes(digits, 10).unwrap_or_default())
}

impl Tables {
    pub fn unrank(&self, size: usize, rank: BigUint, work: &Work) -> Result<Diagram> {
        let (kind, vars) = (self.plan.kind, self.plan.vars());
        let digits = self.digits(size, rank, work)?;
        let mut diagram = Diagram::with_room(kind, vars as u32, size)?;
        Assembler::new(kind, vars, size)?.build(&digits, 0, &mut diagram);
        Ok(diagram)
    }

    fn digits(&self, size: usize, mut rank: BigUint, work: &Work) -> Result<RankDigits> {
        let [with_one_terminal, count] = self.totals(size);
        if rank >= *count {
            let (rank, diagrams, last) =
                (short(&rank), plural(short(count), "diagram"), short(&(count - 1u8)));
            refuse!(
                RankTooLarge,
                "rank {rank} is too large: size {size} has {diagrams}, with ranks 0 to {last}"
            );
        }
        let width = if rank < *with_one_terminal { 1 } else { 2 };
        if width == 2 {
            rank -= with_one_terminal;
        }
        let mut digits =
            RankDigits::ending(self.plan.vars(), size - self.plan.kind.terminals(), width, rank.bit(0));
        rank >>= 1;
        for level in (0..self.plan.vars()).rev() {
            self.choose_candidate(&mut digits, level, &mut rank, work)?;
            rank = self.choose_wiring(&mut digits, level, rank, work)?;
        }
        Ok(digits)
    }

    fn choose_candidate(
        &self,
        digits: &mut RankDigits,
        level: usize,
        rank: &mut BigUint,
        work: &Work,
    ) -> Result<()> {
        let state = digits.state_below(level);
        let mut candidates = self.candidates(state, 0, work)?;
        let index = loop {
            if let Some(index) = candidates.find(self, rank) {
                break index;
            }
            if candidates.most_nodes >= *self.level_nodes(state).end() {
                refuse!(Internal, "the tables of level {level} do not add up");
            }
            candidates = self.candidates(state, candidates.most_nodes + 1, work)?;
        };
        if index > 0 {
            *rank -= candidates.end(self, index - 1);
        }
        digits.set_candidate(level, candidates.list[index]);
        Ok(())
    }

    /// Gives the rank of the top part.
    fn choose_wiring(
        &self,
        digits: &mut RankDigits,
        level: usize,
        rank: BigUint,
        work: &Work,
    ) -> Result<BigUint> {
        let (nodes, above, below) = (digits.level(level), digits.widths[level], digits.widths[level + 1]);
        if nodes.is_empty() {
            return Ok(rank);
        }
        let wiring_table = self.wiring_table(level, digits.passing(level), nodes.len(), work)?;
        let choices = &mut digits.choices[nodes];
        let (rank, wiring) = rank.div_rem(&to_big(wiring_table.wirings(choices.len(), below)));
        wiring_table.unrank(wiring.to_u64_digits(), below, choices);
        if choices.len() == above {
            subset::reset(choices);
            return Ok(rank);
        }
        let subsets = subset::binomial(above, choices.len());
        let (rank, subset) = rank.div_rem(&to_big(&subsets));
        subset::unrank(subset.to_u64_digits(), subsets, above, choices);
        Ok(rank)
    }

    /// For a diagram of the class, and of one of the sizes.
    pub fn rank(&self, diagram: &Diagram, work: &Work) -> Result<BigUint> {
        let digits = RankDigits::of(diagram);
        let mut rank = BigUint::ZERO;
        for level in 0..digits.vars() {
            let (state, candidate) = (digits.state_below(level), digits.candidate(level));
            if candidate.nodes == 0 {
                continue;
            }
            let choices = &digits.choices[digits.level(level)];
            let wiring_table = self.wiring_table(level, digits.passing(level), candidate.nodes, work)?;
            rank *= to_big(&subset::binomial(candidate.width, candidate.nodes));
            rank += to_big(&subset::rank(choices, candidate.width));
            rank = rank * to_big(wiring_table.wirings(candidate.nodes, state.width))
                + to_big(&wiring_table.rank(choices));

            let candidates = self.candidates(state, candidate.nodes, work)?;
            let index = candidates.list.binary_search(&candidate);
            let index =
                index.map_err(|_| error!(Internal, "the tables of level {level} lack this diagram"))?;
            if index > 0 {
                rank += candidates.end(self, index - 1);
            }
        }
        rank = rank * 2u8 + u8::from(digits.flip);
        if digits.widths[digits.vars()] == 2 {
            rank += &self.totals(diagram.size())[0];
        }
        Ok(rank)
    }
}

/// A number for a message: whole, or its ends and its length.
fn short(number: &BigUint) -> String {
    let digits = number.to_string();
    match digits.len() {
        ..=60 => digits,
        len => format!("{}...{} ({len} digits)", &digits[..20], &digits[len - 20..]),
    }
}
