//! All functions of some variables, numbered from the smallest up.

use bddsmith::{BigUint, Class, Context, Diagram, Kind, Options, Sizes};
use num_traits::ToPrimitive;

use crate::harness::error::Result;
use crate::harness::reference::plain;

/// Each nonempty set of the values that an exhaustive ADD may have.
const VALUE_SETS: [&[f64]; 7] = [&[0.], &[1.], &[2.], &[0., 1.], &[0., 2.], &[1., 2.], &[0., 1., 2.]];

pub struct Functions {
    /// One for a Boolean kind, and for an ADD one for each set of values.
    classes: Vec<(Context, &'static [f64])>,
    /// The size, the class and the count of each run of numbers, in their order.
    runs: Vec<(usize, usize, f64)>,
}

impl Functions {
    /// Sizes are those in `kind`.
    pub fn new(kind: Kind, vars: u32, most_size: usize) -> Result<Self> {
        let (mut classes, mut runs) = (Vec::new(), Vec::new());
        let value_sets: &[&[f64]] = if kind == Kind::Add { &VALUE_SETS } else { &[&[]] };
        for &values in value_sets.iter().filter(|values| values.len() <= 1 << vars) {
            let class = Class::new(vars).kind(kind);
            let class = if kind == Kind::Add { class.terminals(values.len()) } else { class };
            let context = Context::with_options(class, Options::default().threads(1))?;
            let Ok(sizes) = context.sizes_within(0..=most_size) else { continue };
            for (size, count) in context.counts(sizes.clone())?.iter() {
                runs.push((size, classes.len(), count.to_f64().unwrap_or(f64::INFINITY)));
            }
            // The tables for all sizes serve every later rank.
            context.sample(Sizes::Evenly(sizes), 0, 0)?;
            classes.push((context, values));
        }
        runs.sort_by_key(|run| run.0);
        Ok(Self { classes, runs })
    }

    /// Each size that has any, ascending.
    pub fn sizes(&self) -> Vec<usize> {
        self.runs.chunk_by(|one, other| one.0 == other.0).map(|runs| runs[0].0).collect()
    }

    /// How many are smaller than `size`.
    pub fn below(&self, size: usize) -> f64 {
        self.runs.iter().filter(|run| run.0 < size).map(|run| run.2).sum()
    }

    /// The plain diagram of a number.
    pub fn get(&self, mut number: u64) -> Result<Diagram> {
        let mut runs = &self.runs[..];
        while number as f64 >= runs[0].2 {
            (number, runs) = (number - runs[0].2 as u64, &runs[1..]);
        }
        let ((context, values), size) = (&self.classes[runs[0].1], runs[0].0);
        let mut diagram = context.unrank(size, &BigUint::from(number))?;
        if !values.is_empty() {
            diagram.set_values(values.to_vec())?;
        }
        plain::of(&diagram)
    }
}
