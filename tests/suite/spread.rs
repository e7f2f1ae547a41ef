//! Seeded spreads of classes and sizes. The benchmark uses them too.

use std::ops::RangeInclusive;

use bddsmith::{Class, Context, Kind, Support};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Variables and sizes are even in their logarithms.
#[derive(Clone)]
pub struct Spread {
    pub vars: RangeInclusive<usize>,
    pub sizes: RangeInclusive<usize>,
    /// The most levels that get a rule of their own.
    pub level_rules: usize,
}

/// A class, a size that it has, and the flags that give both.
#[derive(Clone)]
pub struct Request {
    pub class: Class,
    pub size: usize,
    pub flags: String,
}

pub fn between(dice: &mut ChaCha8Rng, range: &RangeInclusive<usize>) -> usize {
    dice.random_range((*range.start() as f64).ln()..=(*range.end() as f64).ln()).exp().round() as usize
}

impl Spread {
    pub fn requests(self, seed: u64) -> impl Iterator<Item = Request> {
        let mut dice = ChaCha8Rng::seed_from_u64(seed);
        std::iter::repeat_with(move || self.request(&mut dice)).flatten()
    }

    /// `None` if the class has no diagram of the size.
    fn request(&self, dice: &mut ChaCha8Rng) -> Option<Request> {
        let (vars, size) = (between(dice, &self.vars), between(dice, &self.sizes));
        let kind = [Kind::Bdd, Kind::Bcdd, Kind::Zdd, Kind::Add, Kind::Qdd][dice.random_range(0..5)];
        let (class, flags) =
            (Class::new(vars as u32).kind(kind), format!("--kind {kind} --vars {vars} --size {size}"));
        let mut request = Request { class, size, flags };
        if kind == Kind::Add {
            let terminals = between(dice, &(2..=size.clamp(2, 300)));
            request = request.with(format!("--terminals {terminals}"), |class| class.terminals(terminals));
        }
        if dice.random_bool(0.25) {
            let roots = between(dice, &(2..=size.clamp(2, 200)));
            request = request.with(format!("--roots {roots}"), |class| class.roots(roots));
        }
        if kind != Kind::Qdd && dice.random_bool(0.25) {
            request = request.with("--support all".into(), |class| class.support(Support::All));
        }
        let mean = size.div_ceil(vars);
        if dice.random_bool(0.35) {
            let width = between(dice, &(mean + 1..=8 * mean));
            request = request.with(format!("--max-width {width}"), |class| class.max_width(width));
        }
        let mut levels: Vec<_> =
            (0..dice.random_range(0..=self.level_rules)).map(|_| dice.random_range(0..vars)).collect();
        levels.sort_unstable();
        levels.dedup();
        for level in levels {
            let bound = between(dice, &(1..=3 * mean));
            request = request.with_level(level, if dice.random_bool(0.5) { 0..=bound } else { bound..=size });
        }
        Context::new(request.class.clone()).ok()?.sizes().contains(&size).then_some(request)
    }
}

impl Request {
    fn with(self, flag: String, rule: impl FnOnce(Class) -> Class) -> Self {
        Self { class: rule(self.class), flags: format!("{} {flag}", self.flags), ..self }
    }

    pub fn with_level(self, level: usize, nodes: RangeInclusive<usize>) -> Self {
        let flag = format!("--level {level}={}..{}", nodes.start(), nodes.end());
        self.with(flag, |class| class.level_nodes(level as u32, nodes))
    }
}
