//! The sizes of a benchmark, each with its variables and its number of pairs.

use std::ops::RangeInclusive;

use bddsmith::{Class, Context, Diagram, Kind};

use crate::harness::error::{Result, refuse};
use crate::harness::protocol::op::Op;
use crate::harness::reference::plain;

/// The values of a sampled ADD.
pub const VALUES: [f64; 4] = [-1.0, 0.0, 1.0, 2.0];

/// The reference needs about 2 GB for operands of this size.
const GREATEST_SIZE: usize = 10_000_000;

const USUAL_SIZES: RangeInclusive<usize> = 100..=1_000_000;

/// Of the diagrams of a file, so many are models, spread over their sizes.
const MOST_MODELS: usize = 8;

/// Far past where a step that takes every path still ends.
const MOST_PARITY_VARS: u32 = 48;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Family {
    /// Uniform samples of a size, or twins of a model.
    Samples,
    /// They have few nodes and many paths, so they show a step that remembers too little.
    Parities,
}

pub struct Rung {
    pub family: Family,
    pub vars: u32,
    pub size: usize,
    pub pairs: u64,
    pub model: Option<Diagram>,
}

impl Rung {
    /// An image needs an even number.
    pub fn vars_for(&self, op: Op) -> u32 {
        self.vars + u32::from(op.pairs_variables()) * (self.vars % 2)
    }
}

/// What the flags ask for.
pub struct Ladder {
    /// That of the first package. Sizes are counted in it.
    pub kind: Kind,
    pub sizes: Option<RangeInclusive<usize>>,
    pub vars: Option<u32>,
    pub pairs: Option<u64>,
    pub models: Option<Vec<Diagram>>,
}

pub fn class_of(kind: Kind, vars: u32) -> Class {
    let class = Class::new(vars).kind(kind);
    if kind == Kind::Add { class.terminals(VALUES.len().min(1 << vars.min(8))) } else { class }
}

impl Ladder {
    /// The samples ascend, and so do the parities.
    pub fn rungs(self) -> Result<Vec<Rung>> {
        if let Some(models) = &self.models {
            return self.like(models);
        }
        let mut rungs = Vec::new();
        for size in spread(self.sizes()?) {
            rungs.extend(self.vars_for(size)?.map(|vars| self.rung(vars, size, None)));
        }
        if rungs.is_empty() {
            refuse!("no diagram on these variables has any of these sizes");
        }
        if self.sizes.is_none() && self.vars.is_none() {
            let parity = |vars| Rung {
                family: Family::Parities,
                vars,
                size: 2 * vars as usize + 1,
                pairs: 1,
                model: None,
            };
            // They come before the largest samples, which take all the time that is left.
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

    /// The fewest that hold the size. No result can then be much more than twice as large as its operands.
    fn vars_for(&self, size: usize) -> Result<Option<u32>> {
        for vars in self.vars.map_or(1..=32, |vars| vars..=vars) {
            if Context::new(class_of(self.kind, vars))?.sizes().contains(&size) {
                return Ok(Some(vars));
            }
        }
        Ok(None)
    }

    /// Short steps are the noisiest and cost the least, so they get the most pairs.
    fn rung(&self, vars: u32, size: usize, model: Option<Diagram>) -> Rung {
        let usual = match size {
            ..30_000 => 7,
            30_000..300_000 => 2,
            _ => 1,
        };
        Rung { family: Family::Samples, vars, size, pairs: self.pairs.unwrap_or(usual), model }
    }

    fn like(&self, diagrams: &[Diagram]) -> Result<Vec<Rung>> {
        let mut models = Vec::new();
        for diagram in diagrams {
            for root in diagram.split()? {
                if self.kind != Kind::Add && plain::of(&root)?.kind() == Kind::Add {
                    refuse!("a model has values other than 0 and 1, and the driver's kind is {}", self.kind);
                }
                models.push(root.convert(self.kind)?);
            }
        }
        let sizes = self.sizes.clone().unwrap_or(0..=GREATEST_SIZE);
        models.retain(|model| model.size() > model.terminals() && sizes.contains(&model.size()));
        models.sort_by_key(Diagram::size);
        models.dedup_by_key(|model| model.size());
        if models.is_empty() {
            refuse!("no model has a decision node and one of the sizes that were asked for");
        }
        let count = models.len().min(MOST_MODELS);
        let chosen = (0..count).map(|place| &models[place * (models.len() - 1) / (count - 1).max(1)]);
        Ok(chosen.map(|model| self.rung(model.vars(), model.size(), Some(model.clone()))).collect())
    }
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
