//! What is counted: a kind, the numbers of variables, roots and terminals, and a rule for each level.

mod levels;
mod profiles;

use std::collections::BTreeMap;
use std::fmt;
use std::ops::RangeInclusive;

pub(crate) use levels::Levels;

use crate::diagram::{Diagram, Ends, Kind, Labels};
use crate::support::enum_names::names;
use crate::support::error::{Result, plural, refuse};
use crate::support::memory::check_room;

/// Which variables must have a node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Support {
    /// None: every function is in the class.
    #[default]
    Any,
    /// Variable 0.
    Top,
    /// Every variable.
    All,
}

names!(Support, "support", Any => "any", Top => "top", All => "all");

/// Which functions the diagrams have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Functions {
    /// Any.
    #[default]
    All,
    /// Those with a formula of AND, OR and NOT in which no variable stands twice. Constants and literals are among them.
    ReadOnce,
}

names!(Functions, "class of functions", All => "all", ReadOnce => "read-once");

/// A set of diagrams. Its rules hold together.
///
/// ```
/// use bddsmith::{Class, Kind, Support};
///
/// let class = Class::new(8).kind(Kind::Bcdd).support(Support::All).max_width(5);
/// assert_eq!(class.to_string(), "bcdd on 8 variables, support all, max width 5");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Class {
    pub(crate) kind: Kind,
    pub(crate) vars: u32,
    roots: usize,
    terminals: Option<usize>,
    pub(crate) functions: Functions,
    support: Support,
    max_width: Option<usize>,
    profile: Option<Vec<usize>>,
    level_nodes: BTreeMap<u32, RangeInclusive<usize>>,
    /// For its samples.
    pub(crate) labels: Labels,
}

impl Class {
    /// Every plain diagram on `vars` variables.
    pub fn new(vars: u32) -> Self {
        Self {
            kind: Kind::Bdd,
            vars,
            roots: 1,
            terminals: None,
            functions: Functions::All,
            support: Support::Any,
            max_width: None,
            profile: None,
            level_nodes: BTreeMap::new(),
            labels: Labels::default(),
        }
    }

    /// The diagrams with the kind, the profile and the numbers of roots and terminals of `diagram`. Its
    /// samples get the names, ids and values of `diagram`, so that they can stand in for it.
    pub fn like(diagram: &Diagram) -> Self {
        let all = Self::with_ends(diagram.ends(), diagram.vars());
        Self { labels: diagram.labels.clone(), ..all }.profile(&diagram.profile())
    }

    pub(crate) fn with_ends(Ends { kind, roots, terminals }: Ends, vars: u32) -> Self {
        Self { kind, roots, terminals: (kind == Kind::Add).then_some(terminals), ..Self::new(vars) }
    }

    pub(crate) fn ends(&self) -> Ends {
        Ends {
            kind: self.kind,
            roots: self.roots,
            terminals: self.terminals.unwrap_or(self.kind.terminals()),
        }
    }

    /// Sets the kind.
    #[must_use]
    pub fn kind(self, kind: Kind) -> Self {
        Self { kind, ..self }
    }

    /// Makes each diagram an ordered tuple of so many functions, which share their nodes. They may be
    /// equal or constant.
    #[must_use]
    pub fn roots(self, roots: usize) -> Self {
        Self { roots, ..self }
    }

    /// Sets the terminals of a [`Kind::Add`], each of which is reached. The default is 2.
    #[must_use]
    pub fn terminals(self, terminals: usize) -> Self {
        Self { terminals: Some(terminals), ..self }
    }

    /// Sets which functions the diagrams have. Read-once functions are a `bdd` or a `bcdd` with one root. They are
    /// counted up to 10 variables, ranked and listed up to 9, and sampled up to 128.
    #[must_use]
    pub fn functions(self, functions: Functions) -> Self {
        Self { functions, ..self }
    }

    /// Sets which variables must have a node.
    #[must_use]
    pub fn support(self, support: Support) -> Self {
        Self { support, ..self }
    }

    /// Lets no variable have more than `width` nodes.
    #[must_use]
    pub fn max_width(self, width: usize) -> Self {
        Self { max_width: Some(width), ..self }
    }

    /// Sets the exact number of nodes on each variable, top first.
    #[must_use]
    pub fn profile(self, profile: &[usize]) -> Self {
        Self { profile: Some(profile.to_vec()), ..self }
    }

    /// Sets the least and the greatest number of nodes on one variable.
    #[must_use]
    pub fn level_nodes(mut self, var: u32, nodes: RangeInclusive<usize>) -> Self {
        self.level_nodes.insert(var, nodes);
        self
    }

    /// Refuses a diagram that is not in the class, with the rule that it breaks.
    pub(crate) fn admit(&self, diagram: &Diagram) -> Result<()> {
        if (diagram.ends(), diagram.vars()) != (self.ends(), self.vars) {
            let (kind, vars) = (diagram.ends().with_article(), plural(diagram.vars(), "variable"));
            refuse!(NotInClass, "the diagram is {kind} on {vars}, but the class is {self}");
        }
        check_room(self.vars as usize * size_of::<usize>())?;
        for (var, nodes) in (0..).zip(diagram.profile()) {
            if let Some(rule) = self.rules(var).find(|rule| !rule.nodes.contains(&nodes)) {
                let nodes = plural(nodes, "node");
                refuse!(
                    NotInClass,
                    "the diagram is outside the class: variable {var} has {nodes}, but {rule}"
                );
            }
        }
        Ok(())
    }

    /// The most that a copy, or the class in words, takes.
    pub(crate) fn bytes(&self) -> usize {
        128 * (self.profile.as_ref().map_or(0, Vec::len) + 2 * self.level_nodes.len())
    }

    pub(crate) fn allows(&self, var: u32, nodes: usize) -> bool {
        self.rules(var).all(|rule| rule.nodes.contains(&nodes))
    }

    fn rules(&self, var: u32) -> impl Iterator<Item = Rule> {
        let rule = |name, nodes| Rule { name, nodes };
        let in_profile = self.profile.as_ref().map(|profile| profile[var as usize]);
        [
            (self.support == Support::Top && var == 0).then(|| rule("support top", 1..=usize::MAX)),
            (self.support == Support::All).then(|| rule("support all", 1..=usize::MAX)),
            (!self.kind.skips_levels()).then(|| rule("a qdd", 1..=usize::MAX)),
            self.max_width.map(|width| rule("the max width", 0..=width)),
            in_profile.map(|nodes| rule("the profile", nodes..=nodes)),
            self.level_nodes.get(&var).map(|nodes| rule("the rule for that level", nodes.clone())),
        ]
        .into_iter()
        .flatten()
    }

    /// The rules in words, each after a comma.
    fn rules_in_words(&self) -> String {
        let mut words = String::new();
        if self.functions != Functions::All {
            words += &format!(", {} functions", self.functions);
        }
        if self.support != Support::Any {
            words += &format!(", support {}", self.support);
        }
        if let Some(width) = self.max_width {
            words += &format!(", max width {width}");
        }
        if let Some(profile) = &self.profile {
            let numbers: Vec<_> = profile.iter().map(usize::to_string).collect();
            words += &format!(", profile {}", numbers.join(","));
        }
        for (var, nodes) in &self.level_nodes {
            words += &format!(", {} to {} nodes on variable {var}", nodes.start(), nodes.end());
        }
        words
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} on {}{}", self.ends(), plural(self.vars, "variable"), self.rules_in_words())
    }
}

/// How many nodes one setting of a class lets a level have.
struct Rule {
    name: &'static str,
    nodes: RangeInclusive<usize>,
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (*self.nodes.start(), *self.nodes.end()) {
            (least, most) if least == most => write!(f, "{} asks for exactly {least}", self.name),
            (least, usize::MAX) => write!(f, "{} asks for at least {least}", self.name),
            (0, most) => write!(f, "{} allows at most {most}", self.name),
            (least, most) => write!(f, "{} asks for {least} to {most}", self.name),
        }
    }
}
