//! The part of one boundary's states where nearly all shapes pass, and the guide's values there.

use crate::guide::numeric::falling::log_factorial;
use crate::guide::numeric::moments::Moments;
use crate::guide::numeric::surface::Surface;
use crate::guide::space::{Space, Span, State, first_with, last_with};
use crate::support::error::Result;
use crate::support::memory::{filled, push};

/// The narrow levels of a qdd set the size of its bulge as digits set a number. Their values are
/// ragged, so a band of so few widths has a knot at each.
const RAGGED_WIDTHS: i64 = 64;

/// With fewer knots than this, a table only serves to place the bands of the next.
pub(crate) const FINE_KNOTS: usize = 6;

/// A parallelogram of states: a span of `x`, and one of `y - slope * x`. In a qdd `x` is the width
/// and `y` the nodes to come, and in the other kinds it is the other way round.
#[derive(Clone, Copy, Debug)]
pub struct Region {
    pub slope: i64,
    pub centre: [f64; 2],
    pub reach: [f64; 2],
}

impl Region {
    /// With the same centre.
    pub fn sheared(self, slope: i64) -> Self {
        let [x, y] = self.centre;
        Self { slope, centre: [x, y + (self.slope - slope) as f64 * x], ..self }
    }

    pub fn middle(self, space: &Space) -> State {
        state_at(space, self.sheared(0).centre.map(|coordinate| coordinate.round() as i64))
    }
}

/// A state's `x` and `y`.
pub fn coordinates(space: &Space, state: State) -> [i64; 2] {
    if space.kind.skips_levels() { [state.nodes, state.width] } else { [state.width, state.nodes] }
}

pub fn state_at(space: &Space, [x, y]: [i64; 2]) -> State {
    if space.kind.skips_levels() { State { nodes: x, width: y } } else { State { nodes: y, width: x } }
}

/// The logarithm of the completions below a boundary, on a grid.
pub struct Band {
    slope: i64,
    /// `None` in a qdd. See [`unfound_orders`].
    terminals: Option<i64>,
    /// Past these, a state is outside the band. They reach on where the states end anyway.
    inside: [Span; 2],
    pub surface: Surface,
}

/// Where a band's knots are, before it has values.
pub struct Grid {
    slope: i64,
    inside: [Span; 2],
    knots: [Vec<f64>; 2],
}

impl Grid {
    /// With at least `knots` on each axis, if it has as many numbers.
    pub fn new(space: &Space, boundary: usize, region: &Region, knots: usize) -> Result<Self> {
        let (Region { slope, centre, reach }, skips) = (*region, space.kind.skips_levels());
        let [nodes, widths] = [space.nodes(boundary), space.widths(boundary)];
        let [all_x, all_y] = if skips { [nodes, widths] } else { [widths, nodes] };
        let around = |axis: usize, all: Span| {
            let middle = (centre[axis].round() as i64).clamp(all.0, all.1);
            let reach = reach[axis].ceil() as i64;
            (middle, ((middle - reach).max(all.0), (middle + reach).min(all.1)))
        };
        let (x, xs) = around(0, all_x);
        let shears = [slope * xs.0, slope * xs.1];
        let all_y = (all_y.0 - shears[0].max(shears[1]), all_y.1 - shears[0].min(shears[1]));
        let (y, mut ys) = around(1, all_y);

        // The values bend most near the edge of the possible states, so knots are closer there.
        let allows = |x: i64, y: i64| {
            let State { nodes, width } = state_at(space, [x, y + slope * x]);
            let width = if skips { width.min(nodes + space.terminals) } else { width };
            space.allows(boundary, State { nodes, width })
        };
        let far = 4 * (space.nodes(0).1 + space.terminals);
        let possible = |middle: i64, allows: &dyn Fn(i64) -> bool| match allows(middle) {
            true => (first_with((middle - far, middle), allows), last_with((middle, middle + far), allows)),
            false => (middle, middle),
        };
        let edges = [possible(x, &|x| allows(x, y)), possible(y, &|y| allows(x, y))];
        let mut inside = [xs, ys];
        if skips && slope == 1 {
            // No frontier has more entries than there are nodes and terminals to come.
            ys.1 = ys.1.min(space.terminals).max(ys.0);
        }
        if skips && slope == -1 {
            // Nor does it have more than one for each node above, and the roots.
            ys.1 = ys.1.min(space.nodes(0).1 + space.roots).max(ys.0);
        }
        for (span, all) in inside.iter_mut().zip([all_x, all_y]) {
            *span = (if span.0 == all.0 { -far } else { span.0 }, if span.1 == all.1 { far } else { span.1 });
        }
        let is_ragged = |span: Span| !skips && span.1 - span.0 <= RAGGED_WIDTHS;
        let is_falling = slope > 0;
        // In a long shape few bands come near an edge, and finer ones there save a round over all others.
        let is_near_edge = ((x - edges[0].0).min(edges[0].1 - x) as f64) < 2.5 * reach[0];
        let across = match is_ragged(xs) && (!is_falling || xs.1 <= RAGGED_WIDTHS) {
            true => usize::MAX,
            false if is_near_edge && knots >= FINE_KNOTS && space.is_long() => 2 * knots,
            false => knots,
        };
        let along = if is_ragged(ys) && is_falling && ys.1 <= 4 * RAGGED_WIDTHS { usize::MAX } else { knots };
        // Nor does any polynomial follow the values of the very narrowest frontiers.
        let is_tiny = skips
            && knots >= FINE_KNOTS
            && (xs.1 - xs.0 + 1) * (ys.1 - ys.0 + 1) <= 12 * (knots * knots) as i64
            && ys.0 + (slope * xs.0).min(slope * xs.1) <= 1;
        let [across, along] = if is_tiny { [usize::MAX; 2] } else { [across, along] };
        let knots = [place_knots(xs, edges[0], across)?, place_knots(ys, edges[1], along)?];
        Ok(Self { slope, inside, knots })
    }

    pub fn len(&self) -> usize {
        self.knots[0].len() * self.knots[1].len()
    }

    /// Asks for each value, in an order in which each state is next to the one before.
    pub fn fill(self, space: &Space, mut value: impl FnMut(State) -> Result<f64>) -> Result<Band> {
        let (mut values, [xs, ys]) = (filled(0.0, self.len())?, &self.knots);
        let terminals = space.kind.skips_levels().then_some(space.terminals);
        for (row, (&x, values)) in xs.iter().zip(values.chunks_mut(ys.len())).enumerate() {
            for step in 0..ys.len() {
                let column = if row % 2 == 0 { step } else { ys.len() - 1 - step };
                let [x, y] = [x as i64, ys[column] as i64 + self.slope * x as i64];
                values[column] = value(state_at(space, [x, y]))? + unfound_orders(terminals, x, y);
            }
        }
        let Self { slope, inside, knots } = self;
        // A level that doubles takes the band above to twice its reach. Where a qdd narrows, its values
        // end in cliffs that no quadratic foresees.
        let trust = if terminals.is_none() && slope > 0 { 1.0 } else { 3.0 };
        Ok(Band { slope, terminals, inside, surface: Surface::new(knots, values, trust)? })
    }
}

impl Band {
    /// The knots on each axis.
    pub fn knots(&self) -> [usize; 2] {
        self.surface.knots()
    }

    /// The values of `x` that lie inside the band.
    pub fn inside_x(&self) -> Span {
        self.inside[0]
    }

    /// The values of `y` that lie inside the band, at one `x`.
    pub fn inside_y(&self, x: i64) -> Span {
        (self.inside[1].0 + self.slope * x, self.inside[1].1 + self.slope * x)
    }

    /// The values along one `x`, kept in `scratch`, as a function of `y`.
    pub fn row<'a>(&'a self, x: i64, scratch: &'a mut Vec<f64>) -> Result<impl FnMut(i64) -> f64 + 'a> {
        let (mut row, shear) = (self.surface.row(x as f64, true, scratch)?, self.slope * x);
        Ok(move |y: i64| row((y - shear) as f64) - unfound_orders(self.terminals, x, y))
    }

    /// The same without the factor of [`unfound_orders`]. It goes on over impossible states.
    pub fn smooth_row<'a>(
        &'a self,
        x: i64,
        scratch: &'a mut Vec<f64>,
    ) -> Result<impl FnMut(i64) -> f64 + 'a> {
        let (mut row, shear) = (self.surface.row(x as f64, false, scratch)?, self.slope * x);
        Ok(move |y: i64| row((y - shear) as f64))
    }

    /// The weight past the nearest edge, if the states there are normal with these moments.
    pub fn tail(&self, states: &Moments) -> f64 {
        let ([x, y], spreads) = (states.mean, states.spreads(self.slope as f64));
        let beyond = |(axis, mean): (usize, f64)| {
            let room = (mean - self.inside[axis].0 as f64).min(self.inside[axis].1 as f64 - mean) + 0.5;
            libm::erfc(room / (spreads[axis] + 1e-9) / std::f64::consts::SQRT_2) / 2.0
        };
        if states.seen < 2.0 {
            0.0
        } else {
            [x, y - self.slope as f64 * x].into_iter().enumerate().map(beyond).sum()
        }
    }

    pub fn holds(&self, [x, y]: [i64; 2]) -> bool {
        let (xs, ys) = (self.inside_x(), self.inside_y(x));
        (xs.0..=xs.1).contains(&x) && (ys.0..=ys.1).contains(&y)
    }
}

/// The logarithm of `e!`, for the `e` nodes and terminals that are not in the frontier. Completions
/// are divided by that factorial, which no polynomial follows near 0, so it is kept out of the grid.
#[inline]
fn unfound_orders(terminals: Option<i64>, nodes: i64, width: i64) -> f64 {
    terminals.map_or(0.0, |terminals| log_factorial((nodes + terminals - width).max(0)))
}

/// Evenly over the span, and closer near `edges`.
fn place_knots((first, last): Span, edges: Span, least: usize) -> Result<Vec<f64>> {
    let even = (last - first) as f64 / (least - 1) as f64;
    let gap_at = |x: f64| {
        let distance = (x - edges.0 as f64).abs().min((edges.1 as f64 - x).abs()) + 2.0;
        (distance * 2.4 / (least - 1) as f64).min(even).max(1.0)
    };
    let mut knots = Vec::new();
    let mut knot = first as f64;
    while knot < last as f64 {
        push(&mut knots, knot)?;
        let gap = gap_at(knot).min(gap_at(knot + gap_at(knot))).round();
        knot += if last as f64 - knot < 1.4 * gap { last as f64 - knot } else { gap };
    }
    push(&mut knots, last as f64)?;
    Ok(knots)
}
