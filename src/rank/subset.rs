//! Which entries of a frontier become nodes, ranked as `C(p1, 1) + C(p2, 2) + ...` over their
//! ascending positions.

use super::digits::Choice;
use crate::support::limbs;

pub fn binomial(width: usize, nodes: usize) -> Vec<u64> {
    let mut binomial = vec![u64::from(nodes <= width)];
    limbs::trim(&mut binomial);
    for taken in 0..nodes.min(width.saturating_sub(nodes)) {
        scale(&mut binomial, width - taken, taken + 1);
    }
    binomial
}

fn scale(number: &mut Vec<u64>, factor: usize, divisor: usize) {
    limbs::multiply(number, factor as u64);
    limbs::divide(number, divisor as u64);
}

pub fn rank(choices: &[Choice], width: usize) -> Vec<u64> {
    let mut subsets = binomial(width, choices.len());
    let mut rank = vec![0; subsets.len()];
    let (mut left, mut position) = (choices.len(), width);
    while left > 0 && choices[left - 1].position >= left {
        scale(&mut subsets, position - left, position);
        position -= 1;
        if choices[left - 1].position == position {
            limbs::add_product(&mut rank, &subsets, 1);
            scale(&mut subsets, left, position + 1 - left);
            left -= 1;
        }
    }
    rank
}

/// `subsets` is the binomial of `width` and the number of choices.
pub fn unrank(mut rank: Vec<u64>, mut subsets: Vec<u64>, width: usize, choices: &mut [Choice]) {
    let (mut left, mut position) = (choices.len(), width);
    while !rank.is_empty() {
        // From all subsets of the positions so far to those without the last of them.
        scale(&mut subsets, position - left, position);
        position -= 1;
        if limbs::try_subtract_product(&mut rank, &subsets, 1) {
            scale(&mut subsets, left, position + 1 - left);
            left -= 1;
            choices[left].position = position;
        }
    }
    reset(&mut choices[..left]);
}

/// The subset of rank 0.
pub fn reset(choices: &mut [Choice]) {
    for (position, choice) in choices.iter_mut().enumerate() {
        choice.position = position;
    }
}

/// Moves to the next subset. After the last it moves to the first, and says false.
pub fn advance(choices: &mut [Choice], width: usize) -> bool {
    let above = |at: usize| choices.get(at + 1).map_or(width, |next| next.position);
    let free = (0..choices.len()).find(|&at| choices[at].position + 1 < above(at));
    if let Some(at) = free {
        choices[at].position += 1;
    }
    let first_kept = free.unwrap_or(choices.len());
    reset(&mut choices[..first_kept]);
    free.is_some()
}
