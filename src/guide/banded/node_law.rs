//! The law of a level's nodes as a function of the state above it, which spares a draw the sums for each number of nodes.
//!
//! At one state, a few numbers give that law. Near the mean state, each of them is a quadratic in the state.

use super::band::Band;
use super::step::{Guesses, Scratch, Step, Sums};
use super::thin::ThinLaw;
use crate::guide::numeric::moments::Normal;
use crate::guide::numeric::sums::PeakGuess;
use crate::guide::shape::State;
use crate::guide::tuning::{NODE_LAW_REACH, NODE_LAW_STEP};
use crate::support::error::Result;
use crate::support::memory::push;

/// In steps from the mean state: those that give the quadratic, and those at which it is checked.
const FITTED: [[i64; 2]; 5] = [[1, 0], [-1, 0], [0, 1], [0, -1], [1, 1]];
const CHECKED: [[i64; 2]; 2] = [[-2, 1], [1, -2]];

/// What spares a draw the sums for each number of nodes.
#[derive(Clone, Copy)]
pub enum Shortcut<'a> {
    None,
    /// Most shapes skip the level. The chance of that is the ratio of a state's values in the band below and in this one.
    Skip(&'a Band),
    Thin(&'a Foresight<ThinLaw>),
    Sums(&'a Foresight<Sums>),
}

/// Those of all levels, from the top.
#[derive(Default)]
pub struct NodeLaws {
    levels: Vec<Entry>,
    thin: Vec<Foresight<ThinLaw>>,
    sums: Vec<Foresight<Sums>>,
}

#[derive(Clone, Copy)]
enum Entry {
    None,
    Skip,
    Thin(usize),
    Sums(usize),
}

impl NodeLaws {
    pub fn add_sparse(&mut self, has_alike_bands: bool) -> Result<()> {
        push(&mut self.levels, if has_alike_bands { Entry::Skip } else { Entry::None })
    }

    /// The level gets a law if its logarithms are within about `tolerance` two steps from the mean.
    pub fn add_fitted(
        &mut self,
        step: &Step,
        states: &Normal,
        guesses: &Guesses,
        tolerance: f64,
        Scratch { inner, .. }: &mut Scratch,
    ) -> Result<()> {
        let (lattice, mut entry) = (Lattice::new(states), Entry::None);
        let choices = |state| {
            Some(step.choices(state)).filter(|span| span.len() > 1 && step.space.allows(step.level, state))
        };
        if guesses.is_thin {
            let law = |state, _: Option<&_>| {
                Ok(choices(state).and_then(|span| Some(step.as_thin(state, span, guesses)?.node_law())))
            };
            if let Some(foresight) = Foresight::fit(lattice, guesses.nodes, tolerance, law)? {
                entry = Entry::Thin(self.thin.len());
                push(&mut self.thin, foresight)?;
            }
        } else {
            let sums = |state, like: Option<&Sums>| match choices(state) {
                Some(span) => {
                    step.fit_sums(state, span, guesses, like.map(|like| &like.curve), step.depth, inner)
                }
                None => Ok(None),
            };
            if let Some(foresight) = Foresight::fit(lattice, guesses.nodes, tolerance, sums)? {
                entry = Entry::Sums(self.sums.len());
                push(&mut self.sums, foresight)?;
            }
        }
        push(&mut self.levels, entry)
    }

    /// `band` is the one above the level.
    #[inline]
    pub fn shortcut<'a>(&'a self, level: usize, band: &'a Band) -> Shortcut<'a> {
        match self.levels[level] {
            Entry::None => Shortcut::None,
            Entry::Skip => Shortcut::Skip(band),
            Entry::Thin(place) => Shortcut::Thin(&self.thin[place]),
            Entry::Sums(place) => Shortcut::Sums(&self.sums[place]),
        }
    }

    pub fn bytes(&self) -> usize {
        self.levels.capacity() * size_of::<Entry>()
            + self.thin.capacity() * size_of::<Foresight<ThinLaw>>()
            + self.sums.capacity() * size_of::<Foresight<Sums>>()
    }
}

/// The law of the nodes at one state.
pub trait NodeLaw: Copy {
    /// Adds a multiple of the numbers of another.
    fn add(&mut self, factor: f64, other: &Self);

    /// The part of a chance's logarithm that those numbers give.
    fn log_factor(&self, nodes: i64) -> f64;

    /// How much the logarithms of the two laws part within a deviation from the peak.
    fn tilt_from(&self, other: &Self, PeakGuess { centre, deviation }: PeakGuess) -> f64 {
        let (centre, step) = (centre.round() as i64, deviation.round().max(1.0));
        let miss = |nodes: i64| self.log_factor(nodes) - other.log_factor(nodes);
        let change = |steps: i64| (miss(centre + steps * step as i64) - miss(centre)).abs();
        change(-1).max(change(1)) * deviation / step
    }
}

impl NodeLaw for ThinLaw {
    #[inline]
    fn add(&mut self, factor: f64, other: &Self) {
        self.log_rate += factor * other.log_rate;
        self.bend += factor * other.bend;
        self.found += factor * other.found;
    }

    fn log_factor(&self, nodes: i64) -> f64 {
        (self.log_rate + self.bend * nodes as f64 / 2.0) * nodes as f64
    }
}

impl NodeLaw for Sums {
    #[inline]
    fn add(&mut self, factor: f64, other: &Self) {
        self.curve.add(factor, &other.curve);
        self.found += factor * other.found;
    }

    fn log_factor(&self, nodes: i64) -> f64 {
        self.curve.at(nodes)
    }
}

pub struct Foresight<L> {
    lattice: Lattice,
    at_mean: L,
    /// What the law at each of the [`FITTED`] steps has more.
    changes: [L; FITTED.len()],
}

impl<L: NodeLaw> Foresight<L> {
    /// For the other states, `law_at` also gets the law at the mean.
    fn fit(
        lattice: Lattice,
        peak: PeakGuess,
        tolerance: f64,
        mut law_at: impl FnMut(State, Option<&L>) -> Result<Option<L>>,
    ) -> Result<Option<Self>> {
        let Some(at_mean) = law_at(lattice.mean, None)? else { return Ok(None) };
        let mut foresight = Self { lattice, at_mean, changes: [at_mean; _] };
        for (change, steps) in foresight.changes.iter_mut().zip(FITTED) {
            let Some(there) = law_at(lattice.state(steps), Some(&at_mean))? else { return Ok(None) };
            *change = there;
            change.add(-1.0, &at_mean);
        }
        for state in CHECKED.map(|steps| lattice.state(steps)) {
            let both = law_at(state, Some(&at_mean))?.zip(foresight.at(state));
            if !both.is_some_and(|(truth, foreseen)| truth.tilt_from(&foreseen, peak) <= tolerance) {
                return Ok(None);
            }
        }
        Ok(Some(foresight))
    }

    /// `None` far from the mean, where it was not checked.
    #[inline]
    pub fn at(&self, state: State) -> Option<L> {
        let [x, y] = self.lattice.steps_to(state);
        (x * x + y * y <= NODE_LAW_REACH * NODE_LAW_REACH).then(|| {
            // Each of these quadratics is 1 at its own step, and 0 at the others and at the mean.
            let [right, left, up, down] = [x, -x, y, -y].map(|along| along * (along + 1.0) / 2.0);
            let mut law = self.at_mean;
            for (factor, change) in
                [right - x * y, left, up - x * y, down, x * y].into_iter().zip(&self.changes)
            {
                law.add(factor, change);
            }
            law
        })
    }
}

/// Steps between states, along which the two coordinates are nearly independent.
#[derive(Clone, Copy)]
struct Lattice {
    mean: State,
    first: State,
    /// The second changes only the width.
    second: i64,
}

impl Lattice {
    fn new(law: &Normal) -> Self {
        let [nodes, covariance, _] = law.covariance;
        let slope = if nodes > 0.0 { covariance / nodes } else { 0.0 };
        let [first, second] =
            law.deviations(slope).map(|deviation| (NODE_LAW_STEP * deviation).round().max(1.0));
        Self {
            mean: State { nodes: law.mean[0].round() as i64, width: law.mean[1].round() as i64 },
            first: State { nodes: first as i64, width: (slope * first).round() as i64 },
            second: second as i64,
        }
    }

    fn state(&self, [x, y]: [i64; 2]) -> State {
        let Self { mean, first, second } = self;
        State { nodes: mean.nodes + x * first.nodes, width: mean.width + x * first.width + y * second }
    }

    #[inline]
    fn steps_to(&self, state: State) -> [f64; 2] {
        let x = (state.nodes - self.mean.nodes) as f64 / self.first.nodes as f64;
        [x, ((state.width - self.mean.width) as f64 - x * self.first.width as f64) / self.second as f64]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const LATTICE: Lattice =
        Lattice { mean: State { nodes: 500, width: 80 }, first: State { nodes: 10, width: 3 }, second: 4 };

    fn foresight(log_rate: impl Fn(State) -> f64) -> Option<Foresight<ThinLaw>> {
        let law =
            |state, _: Option<&_>| Ok(Some(ThinLaw { log_rate: log_rate(state), bend: 0.0, found: 1.0 }));
        Foresight::fit(LATTICE, PeakGuess { centre: 9.0, deviation: 3.0 }, 1e-3, law).unwrap()
    }

    #[test]
    fn a_quadratic_is_foreseen_near_the_mean_and_a_cubic_is_not() {
        let quadratic = |State { nodes: t, width: w }| (t * t - 7 * t * w + 5 * w * w + 90 * w) as f64 * 1e-5;
        let fitted = foresight(quadratic).unwrap();
        for state in [(500, 80), (487, 79), (513, 88), (503, 74)].map(|(nodes, width)| State { nodes, width })
        {
            assert!((fitted.at(state).unwrap().log_rate - quadratic(state)).abs() < 1e-12);
        }
        assert!(fitted.at(State { nodes: 500, width: 95 }).is_none());
        assert!(foresight(|state| (state.width - 80).pow(3) as f64 * 1e-5).is_none());
    }
}
