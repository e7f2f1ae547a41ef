//! Small classes from the corners: rules at and next to the peak, fixed levels, narrow necks, many roots, and the
//! least and the greatest sizes.

use std::fmt;
use std::ops::RangeInclusive;

use crate::class::{Class, Levels};
use crate::context::{Context, Method, Options};
use crate::diagram::Kind;
use crate::support::stream::Stream;

pub const UNRULED: RangeInclusive<usize> = 0..=99_999;

#[derive(Clone)]
pub struct Corner {
    pub kind: Kind,
    pub roots: usize,
    pub terminals: usize,
    pub rules: Vec<RangeInclusive<usize>>,
    pub size: usize,
}

struct Dice(Stream);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.0.below(bound as u64) as usize
    }

    /// Even in the logarithm.
    fn between(&mut self, least: usize, most: usize) -> usize {
        (least as f64 * (most.max(least) as f64 / least as f64).powf(self.0.fraction())).round() as usize
    }
}

impl Corner {
    /// Number `index` of an endless list. Its size is at most `greatest`.
    pub fn new(kind: Kind, greatest: usize, index: u64) -> Self {
        let dice = &mut Dice(Stream::new(23, index));
        loop {
            let mut corner = Self::unruled(kind, greatest, dice);
            for _ in 0..[0, 1, 1, 2, 2, 3, 5][dice.below(7)] {
                corner = corner.with_rule(dice).unwrap_or(corner);
            }
            if let Some(corner) = corner.near_an_end(dice).filter(|corner| corner.size <= greatest) {
                return corner;
            }
        }
    }

    /// The same for qdds with a greatest width. They have enough nodes for the search's coarse rounds.
    pub fn with_plateau(index: u64) -> Self {
        let dice = &mut Dice(Stream::new(24, index));
        loop {
            let (widest, size) = (dice.between(20, 90), dice.between(1200, 5000));
            let rules = vec![0..=widest; size / widest + 8 + dice.between(1, 60)];
            let roots = [1, dice.between(2, 200)][dice.below(2)];
            let mut corner = Self { kind: Kind::Qdd, roots, terminals: 2, rules, size };
            if corner.sizes().is_some_and(|sizes| sizes.contains(&size)) {
                for _ in 0..dice.below(3) {
                    corner = corner.with_rule(dice).unwrap_or(corner);
                }
                return corner;
            }
        }
    }

    fn unruled(kind: Kind, greatest: usize, dice: &mut Dice) -> Self {
        let size = dice.between(greatest / 5, greatest);
        let roots =
            [1, 1, dice.between(2, size), dice.between(size / 4, (100 * size).min(65_535))][dice.below(4)];
        let terminals = if kind == Kind::Add { dice.between(2, size / 2) } else { kind.terminals() };
        Self { kind, roots, terminals, rules: vec![UNRULED; dice.between(7, 32)], size }
    }

    pub fn class(&self) -> Class {
        let class = Class::new(self.rules.len() as u32).kind(self.kind).roots(self.roots);
        let ruled = (0..).zip(&self.rules).filter(|(_, rule)| **rule != UNRULED);
        ruled.fold(class.terminals(self.terminals), |class, (var, rule)| class.level_nodes(var, rule.clone()))
    }

    fn sizes(&self) -> Option<RangeInclusive<usize>> {
        Levels::new(self.class()).ok().map(|levels| levels.sizes())
    }

    /// A sample shows where the peak is. `None` if the rule leaves no diagram of the size.
    fn with_rule(&self, dice: &mut Dice) -> Option<Self> {
        let options = Options::default().method(Method::Guided).threads(1);
        let profile =
            Context::with_options(self.class(), options).ok()?.sample(self.size, 1, 0).ok()?.profile();
        let weights: Vec<_> = profile.iter().map(|&nodes| nodes as f64 + 1.0).collect();
        let wide = dice.0.pick(&weights, weights.iter().sum());
        let level = [wide, wide, wide.saturating_sub(2), dice.below(profile.len())][dice.below(4)];
        let (usual, off) = (profile[level], dice.between(1, profile[level] / 2 + 2) - 1);
        let near = [usual.saturating_sub(off), usual + off][dice.below(2)];
        let (full, neck) = (Levels::new(self.class()).ok()?.most[level], dice.between(2, 12));
        let (huge, open) = (self.size / 3 + dice.below(self.size / 6 + 1), *UNRULED.end());
        let rules = [
            near..=near,
            0..=near,
            near..=open,
            near..=open,
            full..=full,
            0..=neck,
            neck..=neck,
            huge..=huge,
        ];
        let mut ruled = self.clone();
        ruled.rules[level] = rules[dice.below(rules.len())].clone();
        ruled.sizes()?.contains(&self.size).then_some(ruled)
    }

    /// One in four is moved to the least size or the greatest, or next to it.
    fn near_an_end(self, dice: &mut Dice) -> Option<Self> {
        let (sizes, off) = (self.sizes()?, dice.between(1, 30) - 1);
        let size = match dice.below(8) {
            0 => sizes.start() + off,
            1 => sizes.end().saturating_sub(off),
            _ => self.size,
        };
        (sizes.contains(&size) && size > self.terminals).then_some(Self { size, ..self })
    }
}

/// As flags of the command.
impl fmt::Display for Corner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { kind, roots, terminals, rules, size } = self;
        write!(f, "--kind {kind} --vars {} --roots {roots} --size {size}", rules.len())?;
        if *kind == Kind::Add {
            write!(f, " --terminals {terminals}")?;
        }
        let mut ruled = rules.iter().enumerate().filter(|(_, rule)| **rule != UNRULED);
        ruled.try_for_each(|(level, rule)| write!(f, " --level {level}={}..{}", rule.start(), rule.end()))
    }
}
