//! The part of one boundary's states where nearly all shapes pass, and the table's values there.

use std::f64::consts::SQRT_2;

use super::core::Core;
use super::place::{Place, Spacing, ends};
use crate::guide::numeric::Span;
use crate::guide::numeric::falling::log_factorial;
use crate::guide::numeric::interpolation::{Samples, Weights, interpolate};
use crate::guide::numeric::moments::Normal;
use crate::guide::shape::State;
use crate::guide::space::Space;
use crate::guide::tuning::SLOW_RISE;
use crate::support::error::Result;
use crate::support::memory::{Grow, collected, copied, filled};

pub struct Band {
    slope: i64,
    terminals: i64,
    spacings: [Spacing; 2],
    knots: [Vec<f64>; 2],
    /// How much each axis may bend upwards past its knots.
    most_rise: [f64; 2],
    /// Row by row, the logarithm of the ways to finish from each knot, plus [`log_orders`]. A knot that has no
    /// way gets what its neighbours foresee, and a mark. A state between marked knots alone has no way either.
    values: Vec<f64>,
    is_dead: Vec<bool>,
    core: Core,
}

impl Band {
    /// `log_sum` is asked for states in an order in which most are next to the one before.
    pub fn new(
        place: Place,
        below: Option<&Self>,
        samples: &mut Samples,
        mut log_sum: impl FnMut(State) -> Result<f64>,
    ) -> Result<Self> {
        let (Place { space, boundary, law, .. }, slope) = (place, place.slope());
        let (terminals, spacings) = (space.terminals, place.spacings(slope));
        let mut value = |x: i64, y: i64| {
            let state = State { nodes: x, width: y + slope * x };
            Ok(if space.allows(boundary, state) {
                log_sum(state)? + log_orders(terminals, state)
            } else {
                f64::NEG_INFINITY
            })
        };
        let mut knots_of = |axis: usize| {
            let is_slow = |below: &&Self| {
                below.slope == slope && [below.spacings[axis], spacings[axis]] == [Spacing::Slow; 2]
            };
            match below
                .filter(is_slow)
                .map(|below| &below.knots[axis])
                .filter(|knots| place.is_suited_by(slope, axis, knots))
            {
                Some(knots) => copied(knots),
                None => place.knots(slope, axis, samples, &mut value),
            }
        };
        let knots = [knots_of(0)?, knots_of(1)?];
        let mut values = filled(0.0, knots[0].len() * knots[1].len())?;
        for (row, (&x, values)) in knots[0].iter().zip(values.chunks_mut(knots[1].len())).enumerate() {
            for step in 0..values.len() {
                let column = if row % 2 == 0 { step } else { values.len() - 1 - step };
                values[column] = value(x as i64, knots[1][column] as i64)?;
            }
        }
        let mut band = Self {
            slope,
            terminals,
            spacings,
            knots,
            most_rise: [0.0; 2],
            values,
            is_dead: Vec::new(),
            core: Core::default(),
        };
        if band.values.contains(&f64::NEG_INFINITY) {
            band.is_dead = collected(band.values.iter().map(|&value| value == f64::NEG_INFINITY))?;
            band.fill_missing_values()?;
        }
        let deviations = law.deviations(slope as f64);
        for axis in (0..2).filter(|&axis| spacings[axis] == Spacing::Slow) {
            band.most_rise[axis] =
                band.middle_bend(axis, law).max(0.0) + SLOW_RISE / deviations[axis].powi(2);
        }
        if let Some(spans) = place.core(slope) {
            let ([xs, ys], scratch) =
                ([0, 1].map(|axis| spans[axis].overlap(band.span(axis))), &mut Vec::new());
            band.core = Core::new([xs, ys], |x, values| {
                let mut row = band.row(x, scratch)?;
                let width = |y: i64| Some(y + slope * x).filter(|&width| x >= 0 && width >= 0);
                values.extend(ys.numbers().map(|y| width(y).map_or(f64::NEG_INFINITY, &mut row)));
                Ok(())
            })?;
        }
        Ok(band)
    }

    /// Half the second derivative of the values along an axis, at the knot that is next to the mean.
    fn middle_bend(&self, axis: usize, law: &Normal) -> f64 {
        let (knots, centre) = (&self.knots[axis], law.centre(self.slope as f64));
        let mut place =
            [0, 1].map(|axis| self.knots[axis][1..].partition_point(|&knot| knot < centre[axis] + 0.5));
        let Some(last) = knots.len().checked_sub(3) else { return 0.0 };
        let first = place[axis].saturating_sub(1).min(last);
        let [one, two, three] = [first, first + 1, first + 2].map(|knot| {
            place[axis] = knot;
            (knots[knot], self.values[place[0] * self.knots[1].len() + place[1]])
        });
        ((three.1 - two.1) / (three.0 - two.0) - (two.1 - one.1) / (two.0 - one.0)) / (three.0 - one.0)
    }

    /// The coordinates of an axis that have values.
    fn span(&self, axis: usize) -> Span {
        if self.spacings[axis] == Spacing::Complete { ends(&self.knots[axis]) } else { Span::ALL }
    }

    pub fn nodes(&self) -> Span {
        self.span(0)
    }

    /// The widths that have values with so many nodes to come.
    pub fn widths(&self, nodes: i64) -> Span {
        self.span(1).shifted(self.slope * nodes)
    }

    pub fn has_value(&self, State { nodes, width }: State) -> bool {
        self.nodes().contains(nodes) && self.widths(nodes).contains(width)
    }

    /// Row by row from the fullest one outwards. A row differs from its neighbour far more smoothly than it varies.
    fn fill_missing_values(&mut self) -> Result<()> {
        let ([xs, ys], values) = (&self.knots, &mut self.values);
        let row = |row: usize| row * ys.len()..(row + 1) * ys.len();
        let known_in = |&place: &usize| values[row(place)].iter().filter(|value| value.is_finite()).count();
        let fullest = (0..xs.len()).max_by_key(known_in).unwrap_or(0);
        let (mut done, mut guess, mut known, mut differences) =
            (fullest..fullest, filled(0.0, ys.len())?, Vec::new(), Vec::new());
        known.grow(ys.len()).and(differences.grow(ys.len()))?;
        for place in (fullest..xs.len()).chain((0..fullest).rev()) {
            if !done.is_empty() {
                let weights = Weights::at(&xs[done.clone()], xs[place]);
                for (column, guess) in guess.iter_mut().enumerate() {
                    *guess = weights.apply(&xs[done.clone()], xs[place], |other| {
                        values[(done.start + other) * ys.len() + column]
                    });
                }
            }
            known.clear();
            differences.clear();
            for ((&y, value), guess) in
                ys.iter().zip(&values[row(place)]).zip(&guess).filter(|((_, value), _)| value.is_finite())
            {
                known.push(y);
                differences.push(value - guess);
            }
            for ((&y, value), guess) in ys
                .iter()
                .zip(&mut values[row(place)])
                .zip(&guess)
                .filter(|((_, value), _)| !value.is_finite())
            {
                *value = match known[..] {
                    [] => *guess,
                    _ if done.is_empty() => interpolate(&known, &differences, y),
                    [first, .., last] | [first @ last] => {
                        guess + interpolate(&known, &differences, y.clamp(first, last))
                    }
                };
            }
            done = done.start.min(place)..done.end.max(place + 1);
        }
        Ok(())
    }

    /// The most knots of an adaptive axis.
    pub fn adaptive_knots(&self) -> usize {
        (0..2)
            .filter(|&axis| self.spacings[axis] == Spacing::Adaptive)
            .map(|axis| self.knots[axis].len())
            .max()
            .unwrap_or(0)
    }

    pub fn knots(&self) -> usize {
        self.values.len()
    }

    pub fn bytes(&self) -> usize {
        let numbers = self.values.len() + self.knots[0].len() + self.knots[1].len();
        2 * size_of::<Self>() + numbers * size_of::<f64>() + self.is_dead.capacity() + self.core.bytes()
    }

    /// The logarithm of the ways to finish with so many nodes to come, as a function of the width.
    #[inline]
    pub fn row<'a>(&'a self, nodes: i64, scratch: &'a mut Vec<f64>) -> Result<impl FnMut(i64) -> f64 + 'a> {
        let (in_core, mut across) = (self.core.row(nodes), None);
        scratch.clear();
        scratch.grow(self.knots[1].len())?;
        Ok(move |width: i64| {
            in_core(width - self.slope * nodes).unwrap_or_else(|| {
                let across = across.get_or_insert_with(|| {
                    scratch.resize(self.knots[1].len(), f64::NAN);
                    self.weights(0, nodes as f64)
                });
                self.interpolated(State { nodes, width }, across, scratch)
            })
        })
    }

    #[inline]
    fn weights(&self, axis: usize, at: f64) -> Weights {
        let is_smooth = self.spacings[axis] == Spacing::Slow && self.is_dead.is_empty();
        Weights::at(&self.knots[axis], at).rising_at_most(self.most_rise[axis]).smooth_if(is_smooth)
    }

    /// `columns` has the value of each column at these nodes, or NaN until it is needed.
    fn interpolated(&self, state: State, across: &Weights, columns: &mut [f64]) -> f64 {
        let ([xs, ys], x, y) =
            (&self.knots, state.nodes as f64, (state.width - self.slope * state.nodes) as f64);
        let along = self.weights(1, y);
        let is_dead_in =
            |row: &usize| along.nearest().iter().all(|column| self.is_dead[row * ys.len() + column]);
        if !self.is_dead.is_empty() && across.nearest().iter().all(is_dead_in) {
            return f64::NEG_INFINITY;
        }
        let in_column = |column: usize| {
            if columns[column].is_nan() {
                columns[column] = across.apply(xs, x, |row| self.values[row * ys.len() + column]);
            }
            columns[column]
        };
        let value = along.apply(ys, y, in_column) - log_orders(self.terminals, state);
        if value.is_nan() { f64::NEG_INFINITY } else { value }
    }

    /// A [`row`](Self::row) where the values are known to be smooth.
    #[inline]
    pub fn smooth_row(&self, nodes: i64) -> impl Fn(i64) -> f64 {
        let across = Weights::at(&self.knots[0], nodes as f64);
        move |width: i64| {
            let along = Weights::at(&self.knots[1], (width - self.slope * nodes) as f64);
            let in_row =
                |row: usize| along.apply_freely(|column| self.values[row * self.knots[1].len() + column]);
            across.apply_freely(in_row) - log_orders(self.terminals, State { nodes, width })
        }
    }

    /// `None` where it would be extrapolated.
    #[inline]
    pub fn value_between_knots(
        &self,
        State { nodes, width }: State,
        scratch: &mut Vec<f64>,
    ) -> Result<Option<f64>> {
        let is_inside =
            ends(&self.knots[0]).contains(nodes) && ends(&self.knots[1]).contains(width - self.slope * nodes);
        Ok(if is_inside { Some(self.row(nodes, scratch)?(width)) } else { None })
    }

    /// Whether both interpolate alike, so that their errors cancel in a difference.
    pub fn is_like(&self, other: &Self) -> bool {
        let is_alike = |axis: usize| {
            self.spacings[axis] == other.spacings[axis]
                && (self.spacings[axis] == Spacing::Complete || self.knots[axis] == other.knots[axis])
        };
        self.slope == other.slope && is_alike(0) && is_alike(1)
    }

    /// The weight that the band misses, if the states follow this law. That is all of it if the mean is not between
    /// the knots, and else what lies past the ends of a complete axis.
    pub fn weight_outside(&self, space: &Space, boundary: usize, law: &Normal) -> f64 {
        let (centre, deviations) = (law.centre(self.slope as f64), law.deviations(self.slope as f64));
        let all = [space.nodes(boundary), space.sheared_widths(boundary, self.slope, ends(&self.knots[0]))];
        let outside = |axis: usize| {
            let Span { least: first, most: last } = ends(&self.knots[axis]);
            let tail = |room: f64, has_more: bool| match self.spacings[axis] {
                Spacing::Complete if has_more => libm::erfc(room / deviations[axis] / SQRT_2),
                _ => f64::from(room < 0.0),
            };
            tail(centre[axis] - first as f64 + 0.5, first > all[axis].least)
                + tail(last as f64 + 0.5 - centre[axis], last < all[axis].most)
        };
        outside(0) + outside(1)
    }

    /// Six states on a ring `radius` deviations and one more node from the mean of a law.
    pub fn ring(&self, law: &Normal, radius: f64) -> impl Iterator<Item = State> {
        const DIRECTIONS: [[f64; 2]; 6] =
            [[1.0, 0.0], [0.5, 0.87], [-0.5, 0.87], [-1.0, 0.0], [-0.5, -0.87], [0.5, -0.87]];
        let (centre, deviations) = (law.centre(self.slope as f64), law.deviations(self.slope as f64));
        let correlation = law.correlation(self.slope as f64);
        let apart = (1.0 - correlation * correlation).sqrt();
        DIRECTIONS.into_iter().map(move |[across, along]| {
            let direction = [across, correlation * across + apart * along];
            let [x, y] = [0, 1].map(|axis| {
                let at = centre[axis] + direction[axis] * (radius * deviations[axis] + 1.0);
                at.round() as i64
            });
            State { nodes: x, width: y + self.slope * x }
        })
    }
}

/// The ways to finish are about a smooth function over `e! (w - 1)!`, for `w` entries and `e` nodes and
/// terminals that no edge has found. No polynomial follows a factorial near 0, so the knots leave these out.
#[inline]
fn log_orders(terminals: i64, State { nodes, width }: State) -> f64 {
    log_factorial((nodes + terminals - width).max(0)) + log_factorial((width - 1).max(0))
}
