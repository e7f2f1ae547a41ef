//! The values of flags, as people type them.

use std::ops::RangeInclusive;

use bddsmith::{BigUint, Shard};

type Parsed<T> = Result<T, String>;

/// No rank has more digits.
const MAX_EXPONENT: i64 = 320_000;

#[derive(Clone)]
pub enum SizeArg {
    One(usize),
    Range(RangeInclusive<usize>),
}

impl SizeArg {
    /// No argument means all sizes.
    pub fn range(arg: Option<&Self>) -> RangeInclusive<usize> {
        match arg {
            Some(&Self::One(size)) => size..=size,
            Some(Self::Range(sizes)) => sizes.clone(),
            None => 0..=usize::MAX,
        }
    }
}

/// The digits of a whole number that is written as `1000000`, `1_000_000`, `1e6` or `2.5e6`.
fn digits(text: &str) -> Option<String> {
    let text = text.trim();
    let text = text.strip_prefix('+').unwrap_or(text);
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = match mantissa.split_once('.') {
        // Without an exponent, 1.000 may mean a thousand.
        Some(_) if mantissa == text => return None,
        parts => parts.unwrap_or((mantissa, "")),
    };
    let is_digits = |group: &str| !group.is_empty() && group.bytes().all(|byte| byte.is_ascii_digit());
    if !whole.split('_').all(is_digits) || !(fraction.is_empty() || is_digits(fraction)) {
        return None;
    }
    let fraction = fraction.trim_end_matches('0');
    let exponent = exponent.parse::<i64>().ok().filter(|exponent| (0..=MAX_EXPONENT).contains(exponent))?;
    let zeros = (exponent as usize).checked_sub(fraction.len())?;
    Some(format!("{}{fraction}{}", whole.replace('_', ""), "0".repeat(zeros)))
}

pub fn whole<T: std::str::FromStr>(text: &str) -> Parsed<T> {
    let digits = digits(text).ok_or("expected a whole number, such as 1000000, 1_000_000 or 1e6")?;
    digits.parse().map_err(|_| "the number is too large".into())
}

pub fn positive(text: &str) -> Parsed<u32> {
    Some(whole(text)?).filter(|&number| number > 0).ok_or_else(|| "the number must be at least 1".into())
}

pub fn rank(text: &str) -> bddsmith::Result<BigUint> {
    bddsmith::parse_rank(digits(text).as_deref().unwrap_or(text))
}

/// `N` or `A..B`, with both ends included. Either end may be left out.
pub fn sizes(text: &str) -> Parsed<SizeArg> {
    let Some((from, to)) = text.split_once("..") else {
        return whole(text).map(SizeArg::One).map_err(|cause| format!("{cause}; a range is written A..B"));
    };
    let end = |text: &str, open| if text.trim().is_empty() { Ok(open) } else { whole(text) };
    match (end(from, 0)?, end(to.trim_start_matches('='), usize::MAX)?) {
        (from, to) if from > to => Err(format!("the range is empty: {from} is more than {to}")),
        (from, to) => Ok(SizeArg::Range(from..=to)),
    }
}

/// `V=N` or `V=A..B`.
pub fn level(text: &str) -> Parsed<(u32, RangeInclusive<usize>)> {
    let (var, nodes) = text.split_once('=').ok_or("expected V=N or V=A..B, as in 3=2..5")?;
    Ok((whole(var)?, SizeArg::range(Some(&sizes(nodes)?))))
}

/// Numbers that commas or spaces separate. A second name keeps clap from taking it for a repeated flag.
pub type List = Vec<usize>;

pub fn list(text: &str) -> Parsed<List> {
    // Beside commas, a space within an item could be meant to group digits.
    if text.contains(',') {
        text.split(',').map(whole).collect()
    } else {
        text.split_whitespace().map(whole).collect()
    }
}

pub fn shard(text: &str) -> Parsed<Shard> {
    match text.split_once('/').map(|(index, of)| (whole(index), whole(of))) {
        Some((Ok(index), Ok(of))) => Shard::new(index, of),
        _ => text.parse(),
    }
    .map_err(|error| error.to_string())
}

pub fn real(text: &str) -> Parsed<f64> {
    digits(text).as_deref().unwrap_or(text.trim()).parse().map_err(|_| "expected a number".into())
}

pub fn seconds(text: &str) -> Parsed<std::time::Duration> {
    match real(text)? {
        seconds @ 1e-3..=1e9 => Ok(std::time::Duration::from_secs_f64(seconds)),
        _ => Err("expected from 0.001 to 1e9 seconds".into()),
    }
}

pub fn bytes(text: &str) -> Parsed<u64> {
    let text = text.trim().to_ascii_uppercase();
    let text = text.trim_end_matches('B').trim_end_matches('I');
    let unit = "KMGT".find(|unit| text.ends_with(unit)).map_or(0, |place| place + 1);
    match real(&text[..text.len() - unit.min(1)]) {
        Ok(number) if number >= 0.0 => Ok((number * 1024f64.powi(unit as i32)) as u64),
        _ => Err("expected a number of bytes, perhaps with K, M, G or T".into()),
    }
}

/// What a twin keeps of its model.
#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub enum Keep {
    /// The nodes on each level
    #[default]
    Profile,
    /// Also the levels or terminals that each node's edges go to
    Edges,
}
