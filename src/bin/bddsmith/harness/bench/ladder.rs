//! The sizes of a benchmark, each with its variables, its number of pairs and the source of its operands.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use bddsmith::{Class, Context, Diagram, Functions, Kind, MAX_VARS, Support};
use serde::{Deserialize, Serialize};

use crate::harness::error::{Result, refuse};
use crate::harness::protocol::case::Case;
use crate::harness::protocol::op::{Need, Op};
use crate::harness::reference::{GREATEST_VALUE, Reference, plain};

/// The values of a sampled ADD.
pub const VALUES: [f64; 4] = [-1.0, 0.0, 1.0, 2.0];

/// The reference needs about 2 GB for operands of this size.
pub const GREATEST_SIZE: usize = 10_000_000;

const USUAL_SIZES: RangeInclusive<usize> = 100..=1_000_000;

/// Sifting takes seconds past the first, and rejection takes as long to find an operand past the second.
const GREATEST_USUAL_TO_SIFT: usize = 10_000;
const GREATEST_TO_SIFT: usize = 100_000;

/// The median read-once function has about `2^(2.7 + 0.217 * vars)` nodes, by samples on 12 to 64 variables.
const MEDIAN_BITS: f64 = 2.7;
const MEDIAN_BITS_PER_VAR: f64 = 0.217;

/// Far past where a step that takes every path still ends.
const MOST_PARITY_VARS: u32 = 48;

/// A file with more diagrams than this gives enough times without repeating any.
const FEW_DIAGRAMS: usize = 8;

/// The names are those of stored cases.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Family {
    /// Uniform samples of a size.
    Samples,
    /// The diagrams of a file, or their twins. Their sizes say nothing about growth.
    File,
    /// The operands of `sift`, whose best size is known.
    ReadOnce,
    /// They have few nodes and many paths, so they show a step that remembers too little.
    Parities,
}

/// What takes the place of a file's diagram.
#[derive(Clone, Copy, PartialEq)]
pub enum Likeness {
    Itself,
    Edges,
    Profile,
}

pub enum Operands {
    Uniform {
        max_width: Option<usize>,
    },
    /// All of a file's diagrams, and the places of those that have the size.
    File {
        all: Arc<[Diagram]>,
        places: Vec<usize>,
        likeness: Likeness,
    },
    ReadOnce,
    Parities,
    /// By op and pair.
    Stored(BTreeMap<(Op, u64), Case>),
}

pub struct Rung {
    pub family: Family,
    pub vars: u32,
    /// That of a case's first operand.
    pub size: usize,
    pub pairs: u64,
    pub operands: Operands,
}

impl Rung {
    /// An image needs an even number.
    pub fn vars_for(&self, op: Op) -> u32 {
        self.vars + u32::from(op.pairs_variables()) * (self.vars % 2)
    }

    /// Past the last pair, the cases of a file come again.
    pub fn stored(&self, op: Op, pair: u64) -> Option<&Case> {
        let Operands::Stored(cases) = &self.operands else { return None };
        cases.get(&(op, pair % self.pairs))
    }

    /// A file's diagram, and as many after it as the op needs. Twins make up for a file that has too few.
    pub fn models(&self, op: Op, pair: u64) -> Option<impl Iterator<Item = &Diagram>> {
        let Operands::File { all, places, likeness } = &self.operands else { return None };
        let (first, arity) =
            (places[pair as usize % places.len()], if op == Op::VectorCompose { 3 } else { op.args().len() });
        let is_own = *likeness == Likeness::Itself;
        let suits = |&need: &Need| need == Need::Any || need != Need::States && all[0].kind() != Kind::Add;
        let has_enough = first + arity <= all.len() || !is_own && all.len() < arity;
        (has_enough && (!is_own || op.args().iter().all(suits))).then(|| all.iter().cycle().skip(first))
    }

    pub fn has_task(&self, op: Op, pair: u64) -> bool {
        match self.operands {
            Operands::Stored(_) => self.stored(op, pair).is_some(),
            Operands::File { .. } => op != Op::Sift && self.models(op, pair).is_some(),
            Operands::ReadOnce => op == Op::Sift,
            Operands::Uniform { .. } | Operands::Parities => op != Op::Sift,
        }
    }

    pub fn suits(&self, kind: Kind) -> bool {
        !matches!(&self.operands, Operands::Stored(cases) if !cases.values().all(|case| case.suits(kind)))
    }

    pub fn has_op(&self, op: Op) -> bool {
        (0..self.pairs).any(|pair| self.has_task(op, pair))
    }
}

/// What the flags ask for.
pub struct Ladder {
    /// That of the first package. Sizes are counted in it.
    pub kind: Kind,
    pub sizes: Option<RangeInclusive<usize>>,
    pub vars: Option<u32>,
    pub max_width: Option<usize>,
    pub pairs: Option<u64>,
    pub file: Option<(Vec<Diagram>, Likeness)>,
    pub sifts: bool,
}

pub fn class_of(kind: Kind, vars: u32, max_width: Option<usize>) -> Class {
    let class = Class::new(vars).kind(kind).max_width(max_width.unwrap_or(usize::MAX));
    if kind == Kind::Add { class.terminals(VALUES.len().min(1 << vars.min(8))) } else { class }
}

pub fn read_once_class(kind: Kind, vars: u32) -> Class {
    let kind = if kind == Kind::Bcdd { kind } else { Kind::Bdd };
    Class::new(vars).kind(kind).functions(Functions::ReadOnce).support(Support::All)
}

impl Ladder {
    /// The rungs of each family ascend.
    pub fn rungs(self) -> Result<Vec<Rung>> {
        let mut rungs = match &self.file {
            Some((diagrams, likeness)) => self.of_file(diagrams, *likeness)?,
            None => self.of_samples()?,
        };
        // The others come before the largest samples, which take all the time that is left.
        if self.sifts {
            rungs.splice(1..1, self.of_read_once()?);
        }
        if self.file.is_none() && self.sizes.is_none() && self.vars.is_none() && self.max_width.is_none() {
            let parity = |vars| Rung {
                pairs: 1,
                ..self.rung(Family::Parities, vars, 2 * vars as usize + 1, Operands::Parities)
            };
            rungs.splice(1..1, (8..=MOST_PARITY_VARS).step_by(4).map(parity));
        }
        Ok(rungs)
    }

    /// An open end is the usual one.
    fn sizes(&self) -> Result<RangeInclusive<usize>> {
        let (least, greatest) = self.sizes.clone().unwrap_or(USUAL_SIZES).into_inner();
        let greatest = if greatest == usize::MAX { least.max(*USUAL_SIZES.end()) } else { greatest };
        if greatest > GREATEST_SIZE {
            refuse!("operands of {greatest} nodes are past the limit of {GREATEST_SIZE}");
        }
        Ok(if least == 0 { greatest.min(*USUAL_SIZES.start()) } else { least }..=greatest)
    }

    /// Short steps are the noisiest and cost the least, so they get the most pairs.
    fn rung(&self, family: Family, vars: u32, size: usize, operands: Operands) -> Rung {
        let usual = match size {
            ..30_000 => 7,
            30_000..300_000 => 2,
            _ => 1,
        };
        Rung { family, vars, size, pairs: self.pairs.unwrap_or(usual), operands }
    }

    /// On the fewest variables that hold a size, no result can be much more than twice as large as its operands.
    fn of_samples(&self) -> Result<Vec<Rung>> {
        let (class, all_vars) = (
            |vars| class_of(self.kind, vars, self.max_width),
            self.vars.map_or(1..=MAX_VARS, |vars| vars..=vars),
        );
        let rung = |size| {
            let operands = Operands::Uniform { max_width: self.max_width };
            Some(self.rung(Family::Samples, fewest_vars(all_vars.clone(), size, class)?, size, operands))
        };
        let rungs: Vec<_> = spread(self.sizes()?).into_iter().filter_map(rung).collect();
        if rungs.is_empty() {
            refuse!("no diagram on these variables has any of these sizes");
        }
        Ok(rungs)
    }

    /// Each size gets the variables on which it is usual.
    fn of_read_once(&self) -> Result<Vec<Rung>> {
        let greatest = if self.sizes.is_some() { GREATEST_TO_SIFT } else { GREATEST_USUAL_TO_SIFT };
        let rung = |size: usize| {
            let usual = (((size as f64).log2() - MEDIAN_BITS) / MEDIAN_BITS_PER_VAR).round().max(2.0) as u32;
            let vars = fewest_vars(usual..=2 * usual, size, |vars| read_once_class(self.kind, vars))?;
            Some(self.rung(Family::ReadOnce, vars, size, Operands::ReadOnce))
        };
        Ok(spread(self.sizes()?).into_iter().filter(|&size| size <= greatest).filter_map(rung).collect())
    }

    fn of_file(&self, diagrams: &[Diagram], likeness: Likeness) -> Result<Vec<Rung>> {
        let (vars, mut all) = (diagrams.iter().map(Diagram::vars).max().unwrap_or(0), Vec::new());
        for diagram in diagrams {
            for root in diagram.split()?.into_iter().filter(|root| root.size() > root.terminals()) {
                all.push(self.as_operand(root, vars)?);
            }
        }
        let (sizes, mut by_size) =
            (self.sizes.clone().unwrap_or(0..=GREATEST_SIZE), BTreeMap::<_, Vec<_>>::new());
        for (place, diagram) in all.iter().enumerate().filter(|(_, diagram)| sizes.contains(&diagram.size()))
        {
            by_size.entry(diagram.size()).or_default().push(place);
        }
        if by_size.is_empty() {
            refuse!("no diagram of the file has a decision node and one of the sizes that were asked for");
        }
        let all = Arc::<[Diagram]>::from(all);
        let rung = |(size, places): (usize, Vec<usize>)| {
            let count = places.len() as u64;
            let rung =
                self.rung(Family::File, vars, size, Operands::File { all: all.clone(), places, likeness });
            Rung {
                pairs: count * if all.len() > FEW_DIAGRAMS { self.pairs.unwrap_or(1) } else { rung.pairs },
                ..rung
            }
        };
        Ok(by_size.into_iter().map(rung).collect())
    }

    /// By level, on all the file's variables, and with values that the reference can add exactly.
    fn as_operand(&self, mut root: Diagram, vars: u32) -> Result<Diagram> {
        root.set_ids(Vec::new())?;
        if self.kind != Kind::Add && plain::of(&root)?.kind() == Kind::Add {
            refuse!("a diagram has values other than 0 and 1, and the driver's kind is {}", self.kind);
        }
        if root.values().iter().any(|value| value.fract() != 0.0 || value.abs() > GREATEST_VALUE as f64) {
            root.set_values(whole_values(root.terminals()))?;
        }
        if root.vars() < vars {
            let mut reference = Reference::new(vars, usize::MAX);
            let function = reference.load(&plain::of(&root)?)?;
            root = reference.diagram(function)?;
        }
        Ok(root.convert(self.kind)?)
    }
}

pub fn whole_values(terminals: usize) -> Vec<f64> {
    (0..terminals).map(|place| VALUES[0] + place as f64).collect()
}

/// The greatest size of the class must grow with its variables.
fn fewest_vars(vars: RangeInclusive<u32>, size: usize, class: impl Fn(u32) -> Class) -> Option<u32> {
    let (all, sizes): (Vec<_>, _) =
        (vars.collect(), |vars| Context::new(class(vars)).ok().map(|context| context.sizes()));
    let fewest =
        *all.get(all.partition_point(|&vars| sizes(vars).is_none_or(|sizes| *sizes.end() < size)))?;
    sizes(fewest)?.contains(&size).then_some(fewest)
}

/// Both ends, and between them about a size for each power of ten. A narrow range gets more, for a slope needs points.
fn spread(sizes: RangeInclusive<usize>) -> Vec<usize> {
    let (least, greatest) = sizes.into_inner();
    let decades = (greatest as f64 / least as f64).log10();
    let steps = if decades > 2.99 { decades.round() } else { (2.0 * decades).ceil() };
    let inner = (1..steps as usize).map(|step| {
        let size = least as f64 * 10f64.powf(decades * step as f64 / steps);
        let unit = 10f64.powf((size.log10().floor() - 1.0).max(0.0));
        ((size / unit).round() * unit) as usize
    });
    let mut all: Vec<_> = [least].into_iter().chain(inner).chain([greatest]).collect();
    all.dedup();
    all
}
