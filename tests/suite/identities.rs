//! Checks of the guide that need no exact table, and share none of its assumptions. The benchmark uses them too.

use bddsmith::{Class, Context, Diagram, ErrorKind, LogCount, Method, Options};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::spread::Request;

const SAMPLES: u64 = 30;

/// A sound guide gives so unlikely a result once in a million checks.
const UNLIKELY: f64 = 1e-6;

/// Says what is wrong, or what was refused.
pub fn check(request: &Request, seed: u64) -> Result<(), String> {
    let dice = &mut ChaCha8Rng::seed_from_u64(seed);
    let checked = parts_add_up(request, dice).and_then(|()| a_range_gives_heavy_sizes(request, dice));
    checked.map_err(|fault| format!("{}: {fault}", request.flags))
}

fn guided(class: &Class) -> bddsmith::Result<Context> {
    Context::with_options(class.clone(), Options::default().method(Method::Guided).threads(1))
}

/// `None` if there is no such diagram.
fn log_count(class: &Class, size: usize) -> Result<Option<LogCount>, String> {
    match guided(class).and_then(|context| context.log_count(size)) {
        Ok(count) => Ok(count.log.is_finite().then_some(count)),
        Err(error) if error.kind() == ErrorKind::EmptyClass => Ok(None),
        Err(error) => Err(format!("{class}: {error}")),
    }
}

/// Cuts the class in two by the nodes of one level. Samples must fall into the parts as their counts say.
fn parts_add_up(Request { class, size, flags }: &Request, dice: &mut ChaCha8Rng) -> Result<(), String> {
    let samples = guided(class).and_then(|context| context.sample_batch(*size, 1, 0..SAMPLES));
    let profiles: Vec<_> = samples.map_err(|error| error.to_string())?.iter().map(Diagram::profile).collect();
    let has_no_rule = |level: &usize| !flags.contains(&format!("--level {level}="));
    let levels: Vec<_> =
        (0..profiles[0].len()).filter(|&level| profiles[0][level] > 0).filter(has_no_rule).collect();
    // The first wide levels tell the peaks of a qdd apart.
    let first_wide: Vec<_> =
        levels.iter().copied().filter(|&level| profiles[0][level] >= 8).take(6).collect();
    let choices = if !first_wide.is_empty() && dice.random_bool(0.5) { first_wide } else { levels };
    let Some(&level) = choices.get(dice.random_range(0..choices.len().max(1))) else { return Ok(()) };
    let cut = (profiles[0][level] as f64 * [0.75, 1.0, 1.0, 1.2][dice.random_range(0..4)]).ceil() as usize;

    let whole = log_count(class, *size)?.ok_or("it has samples, and a count of 0")?;
    let aim = if profiles[0].len() <= 100 { 3e-3 } else { 1e-2 };
    let (mut shares, mut allowed) = ([0.0; 2], whole.error);
    for (share, nodes) in shares.iter_mut().zip([0..=cut - 1, cut..=cut + size]) {
        let Some(part) = log_count(&class.clone().level_nodes(level as u32, nodes), *size)? else { continue };
        *share = (part.log - whole.log).exp();
        allowed += *share * part.error;
        if part.error.max(whole.error) > aim {
            return Err(format!("cut at {level}={cut}, the errors are {} and {}", whole.error, part.error));
        }
    }
    if (shares[0] + shares[1] - 1.0).abs() > allowed {
        return Err(format!("cut at {level}={cut}, its parts count {shares:?} of it"));
    }
    let under = profiles.iter().filter(|profile| profile[level] < cut).count() as u64;
    if binomial_tail(under, shares[0] / (shares[0] + shares[1])) < UNLIKELY {
        return Err(format!("cut at {level}={cut}, {under} samples are in a part of {}", shares[0]));
    }
    Ok(())
}

/// The chance of so few hits among the samples, or of so many, whichever is less.
fn binomial_tail(hits: u64, chance: f64) -> f64 {
    let of = |hits: u64| {
        let ways: f64 = (0..hits).map(|hit| (SAMPLES - hit) as f64 / (hit + 1) as f64).product();
        ways * chance.powi(hits as i32) * (1.0 - chance).powi((SAMPLES - hits) as i32)
    };
    (0..=hits).map(of).sum::<f64>().min((hits..=SAMPLES).map(of).sum())
}

/// A size that comes from a range cannot have far fewer diagrams than another size of the range.
fn a_range_gives_heavy_sizes(
    Request { class, size, .. }: &Request,
    dice: &mut ChaCha8Rng,
) -> Result<(), String> {
    let sizes = size / dice.random_range(2..10)..=size + size / dice.random_range(2..100);
    let context = guided(class).map_err(|error| error.to_string())?;
    let drawn =
        context.sample(sizes.clone(), 1, 0).map_err(|error| format!("sizes {sizes:?}: {error}"))?.size();
    let log_of = |size| Ok::<_, String>(log_count(class, size)?.map_or(f64::NEG_INFINITY, |count| count.log));
    let own = log_of(drawn)?;
    for other in
        [drawn + 1, *sizes.end()].into_iter().filter(|&other| other != drawn && sizes.contains(&other))
    {
        if own < log_of(other)? + UNLIKELY.ln() {
            return Err(format!("sizes {sizes:?} gave {drawn}, which has far fewer diagrams than {other}"));
        }
    }
    Ok(())
}
