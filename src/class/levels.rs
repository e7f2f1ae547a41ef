//! A class as the engine sees it: the least and the most nodes of each level.
//!
//! A profile has diagrams exactly when each level has no more nodes than the levels above have
//! spare edges, and no more than there are pairs of nodes below, and when an add has a
//! spare edge left for each terminal. More nodes elsewhere never
//! hurt a level, so one feasible profile is the greatest on every level at once, and the
//! feasible sizes have no gaps.

use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use super::{Class, Support};
use crate::diagram::{Ends, Kind, MAX_VARS, check_roots, check_size, check_vars};
use crate::support::error::{Result, plural, refuse};
use crate::support::memory::check_room;

/// Counts of nodes saturate here, where sums of them still fit. No diagram comes near it.
pub(super) const COUNTLESS: usize = usize::MAX >> 2;

#[derive(Clone, Debug)]
pub struct Levels {
    pub class: Class,
    pub kind: Kind,
    pub ends: Ends,
    /// The least number of nodes that the rules ask of each level.
    pub least: Vec<usize>,
    /// The most that they allow.
    pub allowed: Vec<usize>,
    /// The profile of the greatest diagrams.
    pub most: Vec<usize>,
    /// A profile of the smallest diagrams.
    pub smallest: Vec<usize>,
    sizes: RangeInclusive<usize>,
    /// The guide keeps the weights of the first frontiers here, which all subclasses share.
    pub log_starts: Arc<OnceLock<Vec<f64>>>,
}

impl Levels {
    /// Refuses a class without diagrams, with the level that breaks.
    pub fn new(class: Class) -> Result<Self> {
        check_room(Self::bytes(&class))?;
        check_ends(class.ends())?;
        let (least, most) = bounds(&class)?;
        Self::with_bounds(class, least, most)
    }

    /// A subclass, with a further rule for each level. Its `class` is still that of the whole.
    pub fn narrowed(&self, rule: impl Fn(usize) -> RangeInclusive<usize>) -> Result<Self> {
        check_room(Self::bytes(&self.class))?;
        let bounds =
            |var: usize| (self.least[var].max(*rule(var).start()), self.allowed[var].min(*rule(var).end()));
        let (least, most): (Vec<_>, Vec<_>) = (0..self.vars()).map(bounds).unzip();
        if least.iter().zip(&most).any(|(least, most)| least > most) {
            refuse!(EmptyClass, "no such diagram: the rules of a level contradict each other");
        }
        Ok(Self {
            log_starts: self.log_starts.clone(),
            ..Self::with_bounds(self.class.clone(), least, most)?
        })
    }

    fn with_bounds(class: Class, least: Vec<usize>, allowed: Vec<usize>) -> Result<Self> {
        let (kind, ends) = (class.kind, class.ends());
        let mut levels = Self {
            class,
            kind,
            ends,
            least,
            allowed,
            most: Vec::new(),
            smallest: Vec::new(),
            sizes: 0..=0,
            log_starts: Arc::default(),
        };
        levels.most = levels.greatest_under(levels.allowed.clone())?;
        levels.smallest = levels.smallest_profile()?;
        let size = |profile| match total(profile) {
            COUNTLESS => usize::MAX,
            nodes => nodes + ends.terminals,
        };
        levels.sizes = size(&levels.smallest)..=size(&levels.most);
        Ok(levels)
    }

    /// The most that finding the levels, or a plan or a profile from them, takes.
    pub fn bytes(class: &Class) -> usize {
        128 * class.vars.min(MAX_VARS) as usize + class.bytes()
    }

    pub fn vars(&self) -> usize {
        self.least.len()
    }

    /// The sizes that have diagrams. The end is `usize::MAX` if it is beyond counting.
    pub fn sizes(&self) -> RangeInclusive<usize> {
        self.sizes.clone()
    }

    /// Whether every function is in the class.
    pub fn is_unrestricted(&self) -> Result<bool> {
        let all = Self::new(Class::with_ends(self.ends, self.class.vars))?;
        Ok(all.least == self.least && all.most == self.most)
    }

    /// The part of `asked` that has diagrams, unless that is nothing.
    pub fn sizes_within(&self, asked: RangeInclusive<usize>) -> Result<RangeInclusive<usize>> {
        let ((from, to), (least, greatest)) = (asked.into_inner(), self.sizes().into_inner());
        if from.max(least) <= to.min(greatest) {
            return Ok(from.max(least)..=to.min(greatest));
        }
        check_room(self.class.bytes())?;
        let asked = if from == to { from.to_string() } else { format!("{from} to {to}") };
        let vars = plural(self.vars(), "variable");
        let kind = if self.ends == Ends::of(Kind::Bdd) { String::new() } else { format!(" ({})", self.ends) };
        let rules = self.class.rules_in_words();
        let greatest = match greatest {
            usize::MAX => format!("beyond 2^{}", COUNTLESS.ilog2()),
            size => size.to_string(),
        };
        refuse!(
            EmptyClass,
            "no diagram of size {asked} on {vars}{kind}{rules}; sizes run from {least} to {greatest}"
        )
    }

    /// The greatest feasible profile that nowhere exceeds `profile`.
    pub(super) fn greatest_under(&self, mut profile: Vec<usize>) -> Result<Vec<usize>> {
        loop {
            let before = profile.clone();
            let mut edges = self.ends.roots;
            for (var, nodes) in profile.iter_mut().enumerate() {
                self.lower(var, nodes, edges, "the levels above it have edges to spare for")?;
                edges = self.edges_after(edges, *nodes);
            }
            if edges < *self.ends.last_widths().start() {
                let (terminals, edges) = (self.ends.terminals, plural(edges, "edge"));
                refuse!(
                    EmptyClass,
                    "no such diagram: the levels have {edges} to spare, too few to reach {terminals} terminals"
                );
            }
            let mut below = self.ends.terminals;
            for (var, nodes) in profile.iter_mut().enumerate().rev() {
                self.lower(var, nodes, self.pairs(below), "the nodes below it make different pairs for")?;
                below = self.children_after(below, *nodes);
            }
            if profile == before {
                return Ok(profile);
            }
        }
    }

    fn lower(&self, var: usize, nodes: &mut usize, room: usize, why: &str) -> Result<()> {
        if room < self.least[var] {
            let least = plural(self.least[var], "node");
            refuse!(EmptyClass, "no such diagram: level {var} must have {least}, but {why} only {room}");
        }
        *nodes = room.min(*nodes);
        Ok(())
    }

    /// The edges that can reach the next level, if `edges` can reach one with `nodes` nodes.
    pub fn edges_after(&self, edges: usize, nodes: usize) -> usize {
        COUNTLESS.min(nodes + if self.kind.skips_levels() { edges } else { nodes })
    }

    /// The children open to the level above, if `below` are open to one with `nodes` nodes.
    pub fn children_after(&self, below: usize, nodes: usize) -> usize {
        COUNTLESS.min(nodes + if self.kind.skips_levels() { below } else { 0 })
    }

    pub(super) fn pairs(&self, below: usize) -> usize {
        self.kind.pairs(below).min(COUNTLESS as u64) as usize
    }
}

pub(super) fn total(profile: &[usize]) -> usize {
    profile.iter().fold(0, |sum, nodes| COUNTLESS.min(sum + nodes))
}

fn check_ends(Ends { kind, roots, terminals }: Ends) -> Result<()> {
    if kind != Kind::Add && terminals != kind.terminals() {
        refuse!(
            InvalidArgument,
            "a {kind} cannot have {}: that takes the kind add",
            plural(terminals, "terminal")
        );
    }
    if terminals == 0 {
        refuse!(InvalidArgument, "an add has at least one terminal");
    }
    check_roots(roots).and(check_size(terminals))
}

/// What the rules of the class, taken together, say of each level.
fn bounds(class: &Class) -> Result<(Vec<usize>, Vec<usize>)> {
    let vars = plural(check_vars(class.vars.into())?, "variable");
    if let Some(profile) = class.profile.as_ref().filter(|p| p.len() != class.vars as usize) {
        let levels = plural(profile.len(), "level");
        refuse!(InvalidArgument, "the profile has {levels}, but the class has {vars}");
    }
    if let Some((var, _)) = class.level_nodes.range(class.vars..).next() {
        refuse!(InvalidArgument, "there is a rule for variable {var}, but the class has {vars}");
    }
    if class.vars == 0 && class.support == Support::Top {
        refuse!(EmptyClass, "no such diagram: support top needs a variable, and the class has none");
    }
    (0..class.vars)
        .map(|var| {
            let floor = class.rules(var).max_by_key(|rule| *rule.nodes.start());
            let ceiling = class.rules(var).min_by_key(|rule| *rule.nodes.end());
            let Some((floor, ceiling)) = floor.zip(ceiling) else { return Ok((0, COUNTLESS)) };
            let (least, most) = (*floor.nodes.start(), *ceiling.nodes.end());
            if floor.nodes.is_empty() {
                refuse!(
                    EmptyClass,
                    "no such diagram: level {var} must have at least {least} nodes and at most {most}"
                );
            }
            if least > most {
                refuse!(EmptyClass, "no such diagram: on level {var}, {floor}, but {ceiling}");
            }
            Ok((least.min(COUNTLESS), most.min(COUNTLESS)))
        })
        .collect()
}
