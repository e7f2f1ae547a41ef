//! Fills one boundary of a qdd's table from the boundary below, and probes it where the search found weight.

use libm::{exp, log};

use super::bounds::next_widths;
use super::grid::{Grid, Strip};
use super::layer::{Cell, Layer};
use super::search::{Kept, Round, Search};
use super::slides::{NODES_OF_A_RUN, Slide, log_rising_factor};
use super::wirings::Wirings;
use crate::guide::budget::Budget;
use crate::guide::numeric::Span;
use crate::guide::numeric::interpolation::Samples;
use crate::guide::numeric::peaks::{Peaks, Purpose};
use crate::guide::shape::{EndWeights, State};
use crate::guide::tuning::{
    COPY_ERROR, FIRST_GAPS, KNOT_ERROR, LAST_COARSENESS, LEAST_TAIL, NARROW, QUICK_WIRINGS_ERROR,
    TABLE_DEPTH, USUAL_ROOTS_OF_SHARES, WORK_PER_TABLE_TERM, knot_tolerance,
};
use crate::support::error::Result;
use crate::support::memory::{Grow, collected};

/// What a table's trials would not show.
#[derive(Clone, Copy, Default)]
pub struct Flaws {
    /// The scale of its errors between knots.
    pub unseen_error: f64,
    /// The weight of the strips that its cells do not cover well.
    pub left_out: f64,
}

pub struct Filler<'a> {
    grid: Grid<'a>,
    slides: &'a [Slide],
    found: &'a Round,
    /// A strip that may hold all the weight is interpolated within this, and a lighter one less well.
    knot_error: f64,
    /// A finer table starts with more knots, since ragged values can pass a test of the middles.
    first_gaps: i64,
    sums: Sums<'a>,
    samples: Samples,
    pub flaws: Flaws,
}

/// The ways to finish from a state, as a sum over the boundary below.
struct Sums<'a> {
    ends: &'a EndWeights,
    budget: &'a Budget<'a>,
    depth: f64,
    peaks: Peaks,
    wirings: Wirings,
}

impl<'a> Filler<'a> {
    pub fn new(
        search @ &Search { slides, ends, budget, .. }: &'a Search<'a>,
        found: &'a Round,
        refinements: u64,
    ) -> Result<Self> {
        // Each strip may add the root of its share to the variance of the residuals, so many light ones need closer knots.
        let wide = found.kept.iter().flatten().filter(|kept| kept.strip.gaps != [1, 1]);
        let roots_of_shares: f64 = wide.map(|kept| exp(kept.strip.log_share / 2.0)).sum();
        let closer = (USUAL_ROOTS_OF_SHARES / roots_of_shares).sqrt().min(1.0);
        let depth = TABLE_DEPTH + log(found.kept.len() as f64);
        let wirings = Wirings::for_grids(search.spare_nodes)?;
        Ok(Self {
            grid: search.grid(found.coarseness, &found.rising),
            slides,
            found,
            knot_error: closer * KNOT_ERROR * found.coarseness / LAST_COARSENESS,
            first_gaps: FIRST_GAPS << refinements,
            sums: Sums { ends, budget, depth, peaks: Peaks::default(), wirings },
            samples: Samples::default(),
            flaws: Flaws::default(),
        })
    }

    /// The last boundary has none `below`.
    pub fn layer(&mut self, boundary: usize, below: Option<&Layer>) -> Result<Layer> {
        let all_kept = &self.found.kept[boundary];
        let mut layer = Layer::default();
        layer.log_rising_factor = log_rising_factor(self.slides, boundary);
        for strip in self.grid.strips_enclosing(boundary, all_kept.iter().map(|kept| kept.strip))? {
            self.take_samples(&strip, below)?;
            if (self.samples.knots.len() as i64) < strip.nodes.len() || strip.gaps != [1, 1] {
                self.flaws.unseen_error = self.flaws.unseen_error.max(LEAST_TAIL);
            } else if strip.width > NARROW as i64 {
                self.flaws.unseen_error = self.flaws.unseen_error.max(QUICK_WIRINGS_ERROR);
            }
            layer.add(&strip, &self.samples)?;
        }
        layer.find_cells()?;
        for kept in all_kept.iter().filter(|kept| !kept.core.is_empty()) {
            self.probe(boundary, kept, &layer, below)?;
        }
        Ok(layer)
    }

    fn take_samples(&mut self, strip: &Strip, below: Option<&Layer>) -> Result<()> {
        let Strip { width, nodes, .. } = *strip;
        let tolerance = knot_tolerance(self.knot_error, strip.log_share);
        let cells = cells_after(below, width, nodes)?;
        let mut log_sum = |nodes: i64| self.sums.log_sum(State { nodes, width }, below, &cells);
        if let Some(below) = below.filter(|_| width > NARROW as i64)
            && copy_from_below(strip, below, COPY_ERROR * tolerance, &mut log_sum, &mut self.samples)?
        {
            return Ok(());
        }
        // Above a level that is full, few nodes of a strip lead on, and the first knots could all miss them.
        let leading_on = cells.iter().map(|cell| cell.nodes().shifted(width)).reduce(Span::hull);
        let nodes = leading_on.map_or(nodes, |span| nodes.overlap(span));
        self.samples.take(nodes, self.first_gaps, |_| tolerance, &mut log_sum)?;
        self.samples.even_out_gaps(|_| tolerance, log_sum)
    }

    /// Each heavy state must have a value. The middles between strips are where the table is worst.
    fn probe(&mut self, boundary: usize, kept: &Kept, layer: &Layer, below: Option<&Layer>) -> Result<()> {
        let Strip { width, gaps, shear, log_share, .. } = kept.strip;
        // If the grid led to only every few states below, this strip has holes.
        let [first, last] =
            [kept.core.least, kept.core.most].map(|nodes| layer.holding(State { nodes, width }));
        if first != last {
            self.flaws.left_out += exp(log_share);
        }
        for step in [-gaps[0] / 2, 0, gaps[1] / 2] {
            let state = |nodes: i64| State { nodes: nodes + shear * step, width: width + step };
            let is_lost = |state: State| {
                let possible = self.grid.bounds.nodes(boundary, state.width);
                layer.cell_of(State { nodes: possible.nearest(state.nodes), ..state }).is_none()
            };
            if [kept.core.least, kept.core.most].map(state).into_iter().any(is_lost) {
                self.flaws.left_out += exp(log_share);
            }
            let peak = state(kept.peak);
            if let Some(place) = layer.cell_of(peak).filter(|_| step > 0) {
                let cells = cells_after(below, peak.width, Span::only(peak.nodes))?;
                let shortfall = self.sums.log_sum(peak, below, &cells)? - layer.value(place, peak);
                self.flaws.unseen_error = self.flaws.unseen_error.max(shortfall / (1.0 - log_share).max(1.0));
            }
        }
        Ok(())
    }
}

/// The cells below that a level of this width can lead to.
fn cells_after(below: Option<&Layer>, width: i64, nodes: Span) -> Result<Vec<&Cell>> {
    collected(
        below.into_iter().flat_map(|below| below.cells_within(nodes.shifted(-width), next_widths(width))),
    )
}

/// Where a wide part can slide along a run of narrow levels, its values repeat from level to level, up to a constant.
/// This takes them from the boundary below, if two sums find the same constant within the `tolerance`.
fn copy_from_below(
    strip: &Strip,
    below: &Layer,
    tolerance: f64,
    mut log_sum: impl FnMut(i64) -> Result<f64>,
    samples: &mut Samples,
) -> Result<bool> {
    let wanted = strip.nodes.shifted(-NODES_OF_A_RUN);
    let Some(place) = below.holding(State { nodes: wanted.least, width: strip.width }) else {
        return Ok(false);
    };
    let (knots, logs) = below.samples_of(place);
    if below.strips[place].nodes != wanted || knots.len() as i64 <= 2 * FIRST_GAPS {
        return Ok(false);
    }
    let mut gain_at =
        |knot: usize| Ok::<_, crate::Error>(log_sum(knots[knot] as i64 + NODES_OF_A_RUN)? - logs[knot]);
    let gains = [gain_at(knots.len() / 4)?, gain_at(knots.len() * 3 / 4)?];
    let is_repeated = (gains[0] - gains[1]).abs() <= tolerance;
    if is_repeated {
        samples.knots.clear();
        samples.values.clear();
        samples.knots.grow(knots.len()).and(samples.values.grow(knots.len()))?;
        samples.knots.extend(knots.iter().map(|knot| knot + NODES_OF_A_RUN as f64));
        samples.values.extend(logs.iter().map(|log| log + gains[0].midpoint(gains[1])));
    }
    Ok(is_repeated)
}

impl Sums<'_> {
    fn log_sum(
        &mut self,
        State { nodes, width }: State,
        below: Option<&Layer>,
        cells: &[&Cell],
    ) -> Result<f64> {
        let Some(below) = below else { return Ok(self.ends.log_ending) };
        let mut terms = 0.0;
        self.wirings.start(width, below.log_rising_factor);
        below.weigh(
            cells.iter().copied(),
            (nodes - width, next_widths(width)),
            Purpose::Sum,
            self.depth,
            &mut self.peaks,
            |width| {
                terms += 1.0;
                self.wirings.quick(width, 1)
            },
        )?;
        self.budget.spend(WORK_PER_TABLE_TERM * terms).map(|()| self.peaks.log_sum())
    }
}
