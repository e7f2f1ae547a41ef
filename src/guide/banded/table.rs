//! The guide in bands: a table of approximate completions, and the shapes that it proposes.

use super::band::{Band, FINE_KNOTS, Grid, Region, coordinates, state_at};
use super::step::Scratch;
use super::terms::{Hints, Step};
use crate::guide::numeric::moments::Moments;
use crate::guide::numeric::peak_sum::{Care, Hint, Line};
use crate::guide::space::{Shape, Space, State};
use crate::support::error::Result;
use crate::support::memory::{push, reserved};
use crate::support::stream::Stream;
use crate::support::work::Work;

/// A qdd has narrow levels with several peaks, so so few widths are all tried.
const WHOLE_FOR_QDD: i64 = 40;

/// What a table is built from, for one boundary.
#[derive(Clone, Copy)]
pub struct Layout {
    pub region: Region,
    pub knots: usize,
    /// For the level below.
    pub hints: Hints,
}

pub struct Table {
    pub layouts: Vec<Layout>,
    pub bands: Vec<Band>,
    /// Its own estimate of the logarithm of the count.
    pub log_count: f64,
    depth: f64,
}

/// A shape that the table drew. It ends early at a dead end.
pub struct Proposal {
    pub shape: Shape,
    /// The logarithm of its weight over its chance, less the table's log count. Its exponential is
    /// proportional to the shape's true probability over that chance.
    pub residual: f64,
    /// The sum of each step's chance of leaving its band.
    pub outside: f64,
    /// If asked for, each level's part of the residual.
    pub parts: Vec<f32>,
}

impl Table {
    pub fn new(space: &Space, mut layouts: Vec<Layout>, work: &Work) -> Result<Self> {
        let (vars, scratch) = (space.vars(), &mut Scratch::default());
        let mut bands: Vec<Band> = reserved(vars + 1)?;
        for (level, layout) in layouts.iter_mut().enumerate().rev() {
            let grid = Grid::new(space, level, &layout.region, layout.knots)?;
            let care = care(space, layout.knots, if layout.knots < FINE_KNOTS { 7.0 } else { 12.0 });
            let (step, mut hints) =
                (bands.last().map(|below| Step { space, level, below, care }), layout.hints);
            let mut until_middle = grid.len() / 2;
            let band = grid.fill(space, |state| {
                work.poll(until_middle << 8 | 0xff)?;
                let value = match step {
                    _ if !space.allows(level, state) => f64::NEG_INFINITY,
                    Some(step) => step.log_sum(state, &mut hints, scratch)?,
                    None => space.ends.log_ending,
                };
                if until_middle == 0 {
                    layout.hints = hints;
                }
                until_middle = until_middle.wrapping_sub(1);
                Ok(value)
            })?;
            bands.push(band);
            work.advance(1)?;
        }
        bands.reverse();
        // So deep that all the terms that a draw leaves out weigh under 1e-6 together.
        let depth = 14.0 + libm::log(vars as f64 + 1.0);
        let mut table = Self { layouts, bands, log_count: 0.0, depth };
        table.log_count = table.first_nodes(space)?.log_sum()?;
        Ok(table)
    }

    pub fn bytes(&self) -> f64 {
        let values: usize =
            self.bands.iter().map(|band| band.knots().iter().map(|knots| knots + 2).product::<usize>()).sum();
        (8 * values + self.bands.len() * (size_of::<Band>() + size_of::<Layout>() + 96)) as f64
    }

    /// At most what a draw leaves out by ending each sum at a depth.
    pub fn cut_off(&self) -> f64 {
        self.bands.len() as f64 * libm::exp(-self.depth)
    }

    fn value(&self, space: &Space, boundary: usize, state: State, scratch: &mut Vec<f64>) -> Result<f64> {
        let [x, y] = coordinates(space, state);
        Ok(self.bands[boundary].row(x, scratch)?(y))
    }

    /// The most by which a level's own sum passes the band's value, on a ring of states three
    /// deviations from the mean. Few draws get that far, and the bands are worst there.
    pub fn shortfall(
        &self,
        space: &Space,
        level: usize,
        states: &Moments,
        scratch: &mut Scratch,
    ) -> Result<f64> {
        const RING: [[f64; 2]; 6] =
            [[3.0, 0.0], [1.5, 2.6], [-1.5, 2.6], [-3.0, 0.0], [-1.5, -2.6], [1.5, -2.6]];
        let Layout { region, knots, mut hints } = self.layouts[level];
        let slope = region.slope as f64;
        let step = Step { space, level, below: &self.bands[level + 1], care: care(space, knots, 12.0) };
        let (spreads, mut values, mut worst) = (states.spreads(slope), Vec::new(), 0.0f64);
        for [across, along] in RING.into_iter().filter(|_| spreads[0] + spreads[1] > 0.3) {
            let x = (states.mean[0] + across * spreads[0]).round();
            let y = states.mean[1] + slope * (x - states.mean[0]) + along * spreads[1];
            let point = [x as i64, y.round() as i64];
            let state = state_at(space, point);
            if self.bands[level].holds(point) && space.is_reached(level, state) && space.allows(level, state)
            {
                worst = worst.max(
                    step.log_sum(state, &mut hints, scratch)?
                        - self.value(space, level, state, &mut values)?,
                );
            }
        }
        Ok(worst)
    }

    /// The weight of each size, by its decision nodes.
    fn first_nodes(&self, space: &Space) -> Result<Line> {
        let (mut line, Layout { region, knots, .. }) = (Line::default(), self.layouts[0]);
        line.scan(
            space.nodes(0),
            &mut Hint { centre: region.middle(space).nodes as f64, spread: 1.0 },
            care(space, knots, self.depth).for_draws(),
            |nodes| self.first_widths(space, nodes)?.log_sum(),
        )?;
        Ok(line)
    }

    /// The weight of each number of different roots.
    fn first_widths(&self, space: &Space, nodes: i64) -> Result<Line> {
        let (mut line, mut values, Layout { region, knots, .. }) =
            (Line::default(), Vec::new(), self.layouts[0]);
        let log_weight = |width| match (State { nodes, width }) {
            state if space.allows(0, state) => {
                Ok(self.value(space, 0, state, &mut values)? + space.ends.log_start(width))
            }
            _ => Ok(f64::NEG_INFINITY),
        };
        let hint = &mut Hint { centre: region.middle(space).width as f64, spread: 1.0 };
        line.scan(space.widths(0), hint, care(space, knots, self.depth).for_draws(), log_weight)?;
        Ok(line)
    }

    pub fn propose(
        &self,
        space: &Space,
        with_parts: bool,
        stream: &mut Stream,
        work: &Work,
    ) -> Result<Proposal> {
        let (scratch, values, shape) =
            (&mut Scratch::default(), &mut Vec::new(), reserved(self.bands.len())?);
        let mut proposal = Proposal { shape, residual: f64::NEG_INFINITY, outside: 0.0, parts: Vec::new() };
        let (top, usual) = (&self.bands[0], self.layouts[0].region.middle(space));
        let skips = space.kind.skips_levels();
        let inside = if skips { top.inside_x() } else { top.inside_y(usual.width) };
        let Some(size) = self.first_nodes(space)?.draw(inside, stream)? else { return Ok(proposal) };
        let inside = if skips { top.inside_y(size.number) } else { top.inside_x() };
        let Some(roots) = self.first_widths(space, size.number)?.draw(inside, stream)? else {
            return Ok(proposal);
        };
        let mut state = State { nodes: size.number, width: roots.number };
        let mut log_ratio = space.ends.log_start(state.width) - size.log_chance - roots.log_chance;
        let mut above = self.value(space, 0, state, values)?;
        proposal.shape.push(state);
        proposal.outside = size.outside + roots.outside;
        for (level, (layout, below)) in self.layouts.iter().zip(&self.bands[1..]).enumerate() {
            work.poll(level << 10 | 0x3ff)?;
            let depth = if layout.knots < FINE_KNOTS { 7.0 } else { self.depth };
            let step = Step { space, level, below, care: care(space, layout.knots, depth) };
            let Some(taken) = step.draw(state, layout.hints, scratch, stream)? else { return Ok(proposal) };
            (state, log_ratio) = (taken.next, log_ratio + taken.log_ratio);
            proposal.shape.push(state);
            proposal.outside += taken.outside;
            if with_parts {
                let here = self.value(space, level + 1, state, values)?;
                push(&mut proposal.parts, (taken.log_ratio + here - above) as f32)?;
                above = here;
            }
        }
        proposal.residual = log_ratio + space.ends.log_ending - self.log_count;
        Ok(proposal)
    }
}

/// A level's sums get finer together with the band above it. A long shape needs finer ones from the
/// start, since the errors of its levels add up.
fn care(space: &Space, knots: usize, depth: f64) -> Care {
    let (is_rough, is_long) = (knots < FINE_KNOTS, space.is_long() && knots >= FINE_KNOTS);
    let stride = if is_rough { 1.6 } else { (9.6 / knots as f64).min(1.2) };
    Care {
        stride,
        draw_stride: stride.min(1.2) * if is_long { 0.9 } else { 1.7 },
        smooth: (knots as f64 / 2.4).clamp(if is_long { 4.5 } else { 2.5 }, 6.0),
        depth,
        exact_depth: knots as f64 / 4.0 + space.vars() as f64 / 16.0,
        whole: if space.kind.skips_levels() { 0 } else { WHOLE_FOR_QDD },
    }
}
