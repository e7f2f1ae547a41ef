//! The operands of a case: where their variables lie, and what they are to each other.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::dice::Dice;
use crate::harness::error::Result;
use crate::harness::reference::{FALSE, Image, Reference, TRUE};
use bddsmith::{Class, Context, Diagram, Edge, Kind, Method, Options, Sizes, TruthTable};

/// The variables and the size of the large samples. Each needs a guide, so there are few.
const LARGE: [(usize, usize); 4] = [(11, 300), (12, 700), (14, 2000), (15, 4000)];

/// Smaller samples have at most so many variables and nodes, which the exact method does at once.
const MOST_EXACT: (usize, usize) = (12, 100);

/// Where operands come from. All but the first are there for the benchmark to compare with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Mix {
    /// Uniform samples of many sizes, and the special functions that packages get wrong.
    #[default]
    Usual,
    /// Random truth tables.
    Tables,
    /// Random formulas.
    Formulas,
}

/// A large sample takes longer to draw than to test, so each class has only so many. Their places among the
/// variables and their partners differ from case to case.
const LARGE_SAMPLES: usize = 12;

/// The values of an ADD are drawn from these. Sums and products of them often meet.
const VALUES: [i64; 10] = [-3, -2, -1, 0, 1, 2, 3, 4, 6, 100];

/// The kind, the variables, and the roots or an ADD's terminals.
type Key = (Kind, usize, usize);

/// Draws a plain diagram for each root.
#[derive(Default)]
pub struct Samplers {
    seed: u64,
    small: FxHashMap<Key, Context>,
    large: FxHashMap<Key, Vec<Diagram>>,
}

impl Samplers {
    pub fn new(seed: u64) -> Self {
        Self { seed, ..Self::default() }
    }

    fn small(&mut self, key: Key, most_nodes: usize, dice: &mut Dice) -> Result<Vec<Diagram>> {
        let context = match self.small.entry(key) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => {
                let context = context(key, Method::Exact)?;
                // The tables for all sizes serve every later sample.
                context.sample(Sizes::Evenly(0..=MOST_EXACT.1), 0, 0)?;
                place.insert(context)
            }
        };
        let plain_kind = if key.0 == Kind::Add { Kind::Add } else { Kind::Bdd };
        Ok(context.sample(Sizes::Evenly(0..=most_nodes), dice.word(), 0)?.convert(plain_kind)?.split()?)
    }

    fn large(&mut self, key: Key, size: usize, dice: &mut Dice) -> Result<Vec<Diagram>> {
        let samples = match self.large.entry(key) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => place.insert(context(key, Method::Guided)?.sample_batch(
                size,
                self.seed,
                0..LARGE_SAMPLES as u64,
            )?),
        };
        Ok(samples[dice.below(LARGE_SAMPLES)].split()?)
    }
}

fn context((kind, vars, ends): Key, method: Method) -> bddsmith::Result<Context> {
    let class = Class::new(vars as u32).kind(kind);
    let class = if kind == Kind::Add { class.terminals(ends) } else { class.roots(ends) };
    Context::with_options(class, Options::default().method(method).threads(1))
}

/// Makes the operands of one case.
pub struct Operands<'a> {
    pub samplers: &'a mut Samplers,
    pub reference: &'a mut Reference,
    pub dice: &'a mut Dice,
    /// About the most nodes that one may have.
    pub size: usize,
}

impl Operands<'_> {
    /// The variables that samples of a size need, if they are large.
    pub fn vars_for(size: usize) -> Option<usize> {
        LARGE.iter().rfind(|large| large.1 <= size).map(|large| large.0)
    }

    pub fn make(&mut self, mix: Mix, number: usize) -> Result<Vec<Edge>> {
        let (mut made, all): (Vec<Edge>, Vec<u32>) = (Vec::new(), (0..self.reference.vars()).collect());
        let supports = self.supports(&all, number);
        while made.len() < number {
            let support = &supports[made.len()];
            match (mix, self.dice.below(100)) {
                (Mix::Tables, _) => made.push(self.table(&all)?),
                (Mix::Formulas, _) => {
                    let leaves = self.dice.between(1, self.size.min(200));
                    made.push(self.formula(&all, leaves)?);
                }
                (_, ..25) if !made.is_empty() => made.push(self.relative(&made, support)?),
                (_, 25..35) if made.len() + 1 < number => made.extend(self.sample(Kind::Bdd, support, 2)?),
                (_, 35..40) => made.push(self.dice.one_of(&[FALSE, TRUE])),
                (_, 40..50) => made.push(self.chain(&support[..1])?),
                (_, 50..58) => {
                    let wanted = self.dice.one_of(&[all.len(), all.len() - 1, all.len() / 2, support.len()]);
                    let vars = self.dice.some_of(&all, wanted);
                    made.push(self.chain(&vars)?);
                }
                (_, 58..72) => made.push(self.sparse(support)?),
                _ => made.extend(self.sample(Kind::Bdd, support, 1)?),
            }
        }
        Ok(made)
    }

    /// Families of few sets, all with members from the same few variables.
    pub fn families(&mut self, number: usize) -> Result<Vec<Edge>> {
        let all: Vec<_> = (0..self.reference.vars()).collect();
        let supports = self.supports(&all, number);
        supports.iter().map(|support| self.family(support)).collect()
    }

    /// A function of only the variables of the state now.
    pub fn states(&mut self) -> Result<Edge> {
        let [now, _] = self.reference.state_vars();
        let support = self.supports(&now, 1).remove(0);
        if self.dice.percent(30) { self.chain(&support) } else { Ok(self.sample(Kind::Bdd, &support, 1)?[0]) }
    }

    /// An ADD in the place of one of some Boolean operands: a uniform sample, or numbers that they choose between.
    pub fn numbers(&mut self, conditions: &[Edge]) -> Result<Edge> {
        let all: Vec<_> = (0..self.reference.vars()).collect();
        if Self::vars_for(self.size).is_some() || self.dice.percent(40) {
            let mut function = self.reference.constant(self.dice.one_of(&VALUES))?;
            for _ in 0..self.dice.below(3) {
                let constant = self.reference.constant(self.dice.one_of(&VALUES))?;
                function = self.reference.ite(self.dice.one_of(conditions), constant, function)?;
            }
            return Ok(function);
        }
        let support = self.supports(&all, 1).remove(0);
        let terminals = self.dice.between(2, 5).min(1 << support.len());
        let key = (Kind::Add, support.len(), terminals);
        let mut sample =
            self.samplers.small(key, self.size.clamp(2 * terminals, MOST_EXACT.1), self.dice)?.remove(0);
        sample.set_values(
            self.dice.some_of(&VALUES, terminals).into_iter().map(|value| value as f64).collect(),
        )?;
        self.reference.substitute(&sample, |var| Image::Variable(support[var as usize]))
    }

    /// The variables of each operand: the same ones, ranges one above the other, interleaved, or any.
    fn supports(&mut self, all: &[u32], number: usize) -> Vec<Vec<u32>> {
        let dice = &mut *self.dice;
        let large = Self::vars_for(self.size);
        let each = large.unwrap_or_else(|| dice.between(1, MOST_EXACT.0).max(dice.between(1, MOST_EXACT.0)));
        let (same, apart) = (dice.some_of(all, each), dice.some_of(all, each * number));
        let mut supports: Vec<Vec<u32>> = match dice.below(if large.is_some() { 1 } else { 5 }) {
            2 if apart.len() >= number => apart.chunks(apart.len() / number).map(Vec::from).collect(),
            3 if apart.len() >= number => {
                (0..number).map(|first| apart[first..].iter().copied().step_by(number).collect()).collect()
            }
            4 => (0..number).map(|_| dice.some_of(all, each)).collect(),
            _ => vec![same; number],
        };
        dice.shuffle(&mut supports);
        supports
    }

    /// Uniform within a size that is drawn evenly. Two roots share most of their nodes.
    fn sample(&mut self, kind: Kind, support: &[u32], roots: usize) -> Result<Vec<Edge>> {
        let drawn = match LARGE.iter().find(|large| large.0 == support.len() && large.1 <= self.size) {
            Some(&(vars, size)) if kind == Kind::Bdd => {
                self.samplers.large((kind, vars, roots), size, self.dice)?
            }
            _ => {
                let most_nodes = if self.dice.percent(25) { 6 } else { self.size.min(MOST_EXACT.1) };
                self.samplers.small((kind, support.len().min(MOST_EXACT.0), roots), most_nodes, self.dice)?
            }
        };
        let placed =
            |diagram| self.reference.substitute(diagram, |var| Image::Variable(support[var as usize]));
        drawn.iter().map(placed).collect()
    }

    /// A small ZDD has few true rows, and its negation has few false ones.
    fn sparse(&mut self, support: &[u32]) -> Result<Edge> {
        let function = if self.dice.percent(50) {
            self.family(support)?
        } else {
            self.sample(Kind::Zdd, support, 1)?[0]
        };
        if self.dice.percent(35) { self.reference.not(function) } else { Ok(function) }
    }

    /// A small ZDD, whose sets have no members but these.
    fn family(&mut self, members: &[u32]) -> Result<Edge> {
        let members = &members[..members.len().min(MOST_EXACT.0)];
        let function = self.sample(Kind::Zdd, members, 1)?[0];
        let others: Vec<_> = (0..self.reference.vars()).filter(|var| !members.contains(var)).collect();
        self.reference.without_members(function, &others)
    }

    /// The conjunction, the disjunction or the parity of a literal of each variable.
    fn chain(&mut self, vars: &[u32]) -> Result<Edge> {
        let (form, mut below) = (self.dice.below(5), [TRUE, FALSE]);
        let positive = self.dice.one_of(&[0, 50, 100]);
        // A parity of very many variables takes for ever with a small cache, which is no fault.
        for &var in vars.iter().rev().take(if form == 0 { 64 } else { usize::MAX }) {
            let other = if form == 0 { [below[1], below[0]] } else { [FALSE, TRUE] };
            let [low, high] = if self.dice.percent(positive) { [other, below] } else { [below, other] };
            below =
                [self.reference.branch(var, low[0], high[0])?, self.reference.branch(var, low[1], high[1])?];
        }
        Ok(below[usize::from(form > 2)])
    }

    /// An earlier operand, its negation, one of its cofactors, or the same with one node changed.
    fn relative(&mut self, earlier: &[Edge], support: &[u32]) -> Result<Edge> {
        let (function, var, value) =
            (self.dice.one_of(earlier), self.dice.one_of(support), self.dice.percent(50));
        let diagram = self.reference.diagram(function)?;
        let changed = self.dice.below(diagram.size());
        match self.dice.below(6) {
            0 | 1 => Ok(function),
            2 | 3 => self.reference.not(function),
            4 => {
                let image =
                    |other| if other == var { Image::constant(value) } else { Image::Variable(other) };
                self.reference.substitute(&diagram, image)
            }
            _ => self.reference.fold(&diagram, |reference, place, var, [low, high]| match place == changed {
                true => reference.branch(var, high, low),
                false => reference.branch(var, low, high),
            }),
        }
    }

    /// On as many variables as the size allows.
    fn table(&mut self, all: &[u32]) -> Result<Edge> {
        let support =
            self.dice.some_of(all, Self::vars_for(self.size).unwrap_or(self.size.ilog2() as usize + 2));
        let table =
            TruthTable::from_fn(support.len() as u32, |_| self.dice.percent(50))?.compact(Kind::Bdd)?;
        self.reference.substitute(&table, |var| Image::Variable(support[var as usize]))
    }

    /// A random tree of AND, OR and XOR over literals. If it is too large to build, it ends early.
    fn formula(&mut self, vars: &[u32], leaves: usize) -> Result<Edge> {
        if leaves == 1 {
            let var = self.dice.one_of(vars);
            return self.chain(&[var]);
        }
        let on_left = self.dice.between(1, leaves - 1);
        let (left, right) = (self.formula(vars, on_left)?, self.formula(vars, leaves - on_left)?);
        if self.reference.diagram(left)?.size().max(self.reference.diagram(right)?.size()) > self.size {
            return Ok(left);
        }
        let joins = [Reference::and, Reference::or, Reference::xor];
        self.dice.one_of(&joins)(self.reference, left, right)
    }
}
