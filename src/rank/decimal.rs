//! Ranks as decimal text.

use num_bigint::BigUint;

use crate::support::error::{Result, quoted, refuse};
use crate::support::memory::check_room;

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
    check_room(2 * digits.len())?;
    Ok(BigUint::parse_bytes(digits, 10).unwrap_or_default())
}

/// A number for a message: whole, or its ends and its length.
pub fn short(number: &BigUint) -> String {
    let digits = number.to_string();
    match digits.len() {
        ..=60 => digits,
        len => format!("{}...{} ({len} digits)", &digits[..20], &digits[len - 20..]),
    }
}
