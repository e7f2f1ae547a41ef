//! The table of a qdd, over the strips that the search kept, and the shapes that it proposes.

use libm::log;

use super::bounds::next_widths;
use super::fill::{Filler, Flaws};
use super::layer::Layer;
use super::search::{Round, Search};
use super::slides::Slide;
use super::wirings::Wirings;
use crate::guide::numeric::Span;
use crate::guide::numeric::peaks::{Peaks, Purpose};
use crate::guide::numeric::sums::Drawn;
use crate::guide::shape::{EndWeights, Proposer, Shape, Start, State};
use crate::guide::tuning::{DRAW_DEPTH, LEVELS_PER_POLL};
use crate::support::error::Result;
use crate::support::memory::{collected, copied, reserved};
use crate::support::stream::Stream;
use crate::support::work::Work;

pub struct Table {
    layers: Vec<Layer>,
    slides: Vec<Slide>,
    ends: EndWeights,
    log_count: f64,
    pub flaws: Flaws,
}

impl Table {
    pub fn new(
        search @ &Search { ends, budget, .. }: &Search,
        found: &Round,
        refinements: u64,
    ) -> Result<Self> {
        let mut filler = Filler::new(search, found, refinements)?;
        let slides = collected(search.slides.iter().cloned())?;
        let mut layers = reserved::<Layer>(found.kept.len())?;
        budget.work.begin(found.kept.len() as u64);
        for boundary in (0..found.kept.len()).rev() {
            layers.push(filler.layer(boundary, layers.last())?);
            budget.work.advance(1)?;
        }
        layers.reverse();
        let mut table = Self { layers, slides, ends: ends.clone(), log_count: 0.0, flaws: filler.flaws };
        table.log_count = table.first_nodes(&mut Peaks::default())?.log_sum();
        Ok(table)
    }

    fn draw_depth(&self) -> f64 {
        DRAW_DEPTH + log(self.layers.len() as f64)
    }

    fn weigh_first_widths(&self, nodes: i64, peaks: &mut Peaks) -> Result<()> {
        let widths = Span::new(1, self.layers[0].strips.last().map_or(0, |strip| strip.width));
        let cells = self.layers[0].cells_within(Span::only(nodes), widths);
        self.layers[0].weigh(cells, (nodes, widths), Purpose::Draw, self.draw_depth(), peaks, |width| {
            self.ends.log_start(width)
        })
    }

    /// The weight of each size, by its decision nodes.
    fn first_nodes(&self, inner: &mut Peaks) -> Result<Peaks> {
        let (mut knots, mut peaks) = (copied(&self.layers[0].knots)?, Peaks::default());
        knots.sort_unstable_by(f64::total_cmp);
        knots.dedup();
        for (place, &knot) in knots.iter().enumerate() {
            let last = knots.get(place + 1).map_or(knot, |next| next - 1.0);
            peaks.add_part(Span::new(knot as i64, last as i64), 0)?;
        }
        peaks.weigh(Purpose::Draw, self.draw_depth(), |nodes, _| {
            self.weigh_first_widths(nodes, inner).map(|()| inner.log_sum())
        })?;
        Ok(peaks)
    }
}

impl Proposer for Table {
    fn log_count(&self) -> f64 {
        self.log_count
    }

    fn propose(&self, start: Start, shape: &mut Shape, stream: &mut Stream, work: &Work) -> Result<f64> {
        let (peaks, wirings, depth) =
            (&mut Peaks::default(), &mut Wirings::for_one_draw()?, self.draw_depth());
        let size = match start {
            Start::ByWeight => self.first_nodes(peaks)?.draw(stream)?,
            Start::With(number) => Some(Drawn { number, log_chance: 0.0 }),
        };
        let Some(size) = size else { return Ok(f64::NEG_INFINITY) };
        self.weigh_first_widths(size.number, peaks)?;
        let log_count = if let Start::ByWeight = start { self.log_count } else { peaks.log_sum() };
        let Some(roots) = peaks.draw(stream)? else { return Ok(f64::NEG_INFINITY) };
        let mut state = State { nodes: size.number, width: roots.number };
        let mut log_ratio = self.ends.log_start(state.width) - size.log_chance - roots.log_chance;
        shape.push(state);
        for (level, next) in self.layers[1..].iter().enumerate() {
            work.poll_every(LEVELS_PER_POLL, level)?;
            let (nodes, widths) = (state.nodes - state.width, next_widths(state.width));
            wirings.start(state.width, next.log_rising_factor);
            let cells = next.cells_within(Span::only(nodes), widths);
            next.weigh(cells, (nodes, widths), Purpose::Draw, depth, peaks, |width| wirings.quick(width, 1))?;
            let Some(drawn) = peaks.draw(stream)? else { return Ok(f64::NEG_INFINITY) };
            log_ratio += wirings.precise(drawn.number) - drawn.log_chance;
            state = State { nodes, width: drawn.number };
            shape.push(state);
        }
        for slide in &self.slides {
            log_ratio += slide.move_wide_block(shape, stream)?;
        }
        Ok(log_ratio + self.ends.log_ending - log_count)
    }

    fn knots(&self, boundary: usize) -> usize {
        self.layers[boundary].knots.len()
    }

    #[cfg(test)]
    fn log_count_with(&self, nodes: i64) -> f64 {
        let peaks = &mut Peaks::default();
        self.weigh_first_widths(nodes, peaks).map(|()| peaks.log_sum()).unwrap()
    }

    #[cfg(test)]
    fn has_value(&self, boundary: usize, state: State) -> bool {
        // Where blocks are moved, proposals pass other states than the table's.
        self.slides.iter().any(|slide| slide.run.contains(&boundary))
            || self.layers[boundary].cell_of(state).is_some()
    }

    fn bytes(&self) -> f64 {
        self.layers.iter().map(Layer::bytes).sum::<usize>() as f64
    }
}
