//! Sums and draws over whole numbers whose weights may have several peaks.
//!
//! The caller cuts the numbers into parts that are too short to hide a peak. One weight of each part
//! shows where the valleys are, and a [`PeakSum`] takes the numbers between two valleys.

use libm::log;

use super::Span;
use super::logs::{log_sum, share};
use super::sums::{Drawn, PeakGuess, PeakSum, Quadrature};
use crate::support::error::Result;
use crate::support::memory::push;
use crate::support::stream::Stream;

/// One number of each part gives the sum of a bell that bends by at most this from part to part. It is off by 3e-3 then, and
/// by less if parts this far under the peak have another length.
const MOST_BEND_OF_PARTS: f64 = 3.0;
const DEPTH_OF_EVEN_PARTS: f64 = 6.0;

/// What weights are needed for.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Sum,
    Draw,
}

struct Part {
    span: Span,
    /// The caller's, for its function of weights.
    key: usize,
    log_weight: f64,
}

/// One number, or the numbers of the scan with this place.
enum Hill {
    Single(i64),
    Scanned(usize),
}

#[derive(Default)]
pub struct Peaks {
    parts: Vec<Part>,
    hills: Vec<Hill>,
    /// Of each hill.
    logs: Vec<f64>,
    scans: Vec<PeakSum>,
}

impl Peaks {
    pub fn clear(&mut self) {
        self.parts.clear();
    }

    /// Parts may be empty, and a number that two of them hold counts once. Each is weighed at its first number.
    #[inline]
    pub fn add_part(&mut self, span: Span, key: usize) -> Result<()> {
        if span.is_empty() {
            return Ok(());
        }
        push(&mut self.parts, Part { span, key, log_weight: 0.0 })
    }

    /// `log_weight` takes a number and the key of its part.
    #[inline]
    pub fn weigh(
        &mut self,
        purpose: Purpose,
        depth: f64,
        mut log_weight: impl FnMut(i64, usize) -> Result<f64>,
    ) -> Result<()> {
        self.parts.sort_unstable_by_key(|part| part.span);
        self.parts.dedup_by(|part, before| {
            part.span.least = part.span.least.max(before.span.most + 1);
            part.span.is_empty()
        });
        for part in &mut self.parts {
            part.log_weight = log_weight(part.span.least, part.key)?;
        }
        self.hills.clear();
        self.logs.clear();
        let (mut rest, mut scans) = (&self.parts[..], 0);
        while !rest.is_empty() {
            let parts;
            (parts, rest) = rest.split_at(hill_length(rest));
            let span = parts[0].span.hull(parts[parts.len() - 1].span);
            if span.len() <= parts.len() as i64 {
                for part in parts {
                    push(&mut self.hills, Hill::Single(part.span.least))
                        .and(push(&mut self.logs, part.log_weight))?;
                }
                continue;
            }
            let top = (0..parts.len())
                .fold(0, |top, part| if parts[part].log_weight > parts[top].log_weight { part } else { top });
            if purpose == Purpose::Sum
                && let Some(log) = even_sum(parts, top)
            {
                push(&mut self.logs, log)?;
                continue;
            }
            if scans == self.scans.len() {
                push(&mut self.scans, PeakSum::default())?;
            }
            let top = &parts[top];
            let guess = &mut PeakGuess {
                centre: top.span.least as f64,
                deviation: (top.span.most - top.span.least) as f64,
            };
            self.scans[scans].scan(span, guess, Quadrature::rough(depth), |number| {
                let part = &parts[parts.partition_point(|part| part.span.most < number)];
                if number == part.span.least { Ok(part.log_weight) } else { log_weight(number, part.key) }
            })?;
            push(&mut self.hills, Hill::Scanned(scans))
                .and(push(&mut self.logs, self.scans[scans].log_sum()))?;
            scans += 1;
        }
        Ok(())
    }

    pub fn log_sum(&self) -> f64 {
        log_sum(self.logs.iter().copied())
    }

    /// `None` if all weights are 0. It uses up a weighing that was made for it.
    pub fn draw(&mut self, stream: &mut Stream) -> Result<Option<Drawn>> {
        let peak = self.logs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        if peak == f64::NEG_INFINITY {
            return Ok(None);
        }
        self.logs.iter_mut().for_each(|log| *log = share(*log - peak));
        let (shares, total) = (&self.logs, self.logs.iter().sum());
        let place = stream.pick(shares, total);
        let drawn = match self.hills[place] {
            Hill::Single(number) => Some(Drawn { number, log_chance: 0.0 }),
            Hill::Scanned(scan) => self.scans[scan].draw(stream)?,
        };
        Ok(drawn.map(|drawn| Drawn { log_chance: drawn.log_chance + log(shares[place] / total), ..drawn }))
    }
}

/// The sum of a hill from its parts alone, if the heavy ones have one length, which is short beside the bell.
fn even_sum(parts: &[Part], top: usize) -> Option<f64> {
    let (peak, length) = (parts[top].log_weight, parts[top].span.len());
    let is_light = |part: &Part| part.log_weight < peak - DEPTH_OF_EVEN_PARTS;
    let bell =
        &parts[parts[..top].iter().rposition(is_light)?..top + parts[top..].iter().position(is_light)?];
    let bend = 2.0 * peak - parts[top - 1].log_weight - parts[top + 1].log_weight;
    let shares = parts.iter().map(|part| part.span.len().min(length) as f64 * share(part.log_weight - peak));
    (bend <= MOST_BEND_OF_PARTS && bell.iter().all(|part| part.span.len() == length))
        .then(|| peak + log(shares.sum()))
}

/// How many of the parts come before a break in the numbers, or up to the first valley.
fn hill_length(parts: &[Part]) -> usize {
    let ends_hill = |&place: &usize| {
        let [before, here, after] = [place.saturating_sub(1), place, place + 1].map(|place| &parts[place]);
        after.span.least > here.span.most + 1
            || (before.log_weight > here.log_weight && after.log_weight > here.log_weight)
    };
    (0..parts.len() - 1).find(ends_hill).map_or(parts.len(), |place| place + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_are_right_whether_or_not_their_parts_are_even() {
        for (deviation, centre, uneven_from) in
            [(20.0, 310.0, 99), (20.0, 310.0, 15), (6.0, 310.0, 99), (20.0, 30.0, 99)]
        {
            let log_weight = |number: i64| -((number as f64 - centre) / deviation).powi(2) / 2.0;
            let (start, mut peaks) =
                (|part: i64| 20 * part + 20 * (part - uneven_from).max(0), Peaks::default());
            (0..40).for_each(|part| peaks.add_part(Span::new(start(part), start(part + 1) - 1), 0).unwrap());
            peaks.weigh(Purpose::Sum, 12.0, |number, _| Ok(log_weight(number))).unwrap();
            assert!(
                (peaks.log_sum() - log_sum((0..800).map(log_weight))).abs() < 2e-3,
                "{deviation} at {centre}"
            );
        }
    }

    #[test]
    fn a_deep_valley_hides_no_peak() {
        let bell = |number: i64, centre: f64| -((number as f64 - centre) / 20.0).powi(2) / 2.0;
        let log_weight = |number: i64| log_sum([bell(number, 300.0), bell(number, 900.0) + 1.0]);
        let (exact, stream) = (log_sum((0..1200).map(log_weight)), &mut Stream::new(1, 0));
        let (mut peaks, mut in_first) = (Peaks::default(), 0.0);
        for _ in 0..2000 {
            peaks.clear();
            (0..40).for_each(|part| peaks.add_part(Span::new(30 * part, 30 * part + 29), 0).unwrap());
            peaks.weigh(Purpose::Draw, 16.0, |number, _| Ok(log_weight(number))).unwrap();
            assert!((peaks.log_sum() - exact).abs() < 2e-3);
            let drawn = peaks.draw(stream).unwrap().unwrap();
            assert!((log_weight(drawn.number) - drawn.log_chance - exact).abs() < 5e-3);
            in_first += f64::from(drawn.number < 600) / 2000.0;
        }
        assert!((in_first - 1.0 / (1.0 + 1f64.exp())).abs() < 0.04, "{in_first}");
    }
}
