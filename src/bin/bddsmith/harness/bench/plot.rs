//! A benchmark as an SVG drawing: time against size, with a panel for each operation and a line for each package. With
//! several packages, a second panel under each shows their times over the first one's.

use std::f64::consts::{LN_2, LN_10};
use std::ops::Range;

use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;

use super::ladder::Family;
use super::package::Ending;
use super::results::{Results, Series};
use super::statistics::{Estimate, log_of, mean};
use crate::harness::error::{Result, error};

type Drawn = std::result::Result<(), Box<dyn std::error::Error>>;
type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Pixel = (i32, i32);

/// Those of Okabe and Ito, which people who are colour-blind can tell apart.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];

/// A square, a triangle, a diamond and a triangle on its tip. They come filled and then hollow.
const MARKS: [&[Pixel]; 4] = [
    &[(-3, -3), (3, -3), (3, 3), (-3, 3)],
    &[(0, -5), (4, 3), (-4, 3)],
    &[(0, -5), (5, 0), (0, 5), (-5, 0)],
    &[(0, 5), (4, -3), (-4, -3)],
];

/// The lengths of a dash and of a gap.
const DASHES: [(u32, u32); 3] = [(1000, 0), (8, 4), (2, 3)];

/// In pixels.
const PANEL_WIDTH: usize = 300;
const TIMES_HEIGHT: usize = 230;
const RATIOS_HEIGHT: usize = 210;
const LEGEND_ROW: usize = 26;

const MOST_COLUMNS: usize = 4;
const FONT: &str = "sans-serif";

#[derive(Clone, Copy, PartialEq)]
enum Shown {
    Times,
    Ratios,
}

pub fn svg(results: &Results) -> Result<String> {
    let (all, packages) = (results.shown_series(), results.names.len());
    let columns = (all.len() as f64).sqrt().ceil().clamp(2.0, MOST_COLUMNS as f64) as usize;
    let (rows, legend) =
        (all.len().div_ceil(columns).max(1), LEGEND_ROW * (packages.div_ceil(columns) + 1) + 12);
    let height = TIMES_HEIGHT + if packages > 1 { RATIOS_HEIGHT } else { 0 };
    let mut svg = String::new();
    let mut draw = || -> Drawn {
        let size = ((columns * PANEL_WIDTH) as u32, (legend + rows * height) as u32);
        let whole = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        whole.fill(&WHITE)?;
        let (top, panels) = whole.split_vertically(legend as u32);
        for (package, name) in results.names.iter().enumerate() {
            let (x, y) =
                ((package % columns * PANEL_WIDTH + 24) as i32, (package / columns * LEGEND_ROW + 20) as i32);
            draw_line(&top, package, vec![(x, y), (x + 44, y)])?;
            draw_mark(&top, package, (x + 22, y))?;
            top.draw(&Text::new(&**name, (x + 52, y - 6), (FONT, 17)))?;
        }
        top.draw(&Text::new(
            "Bars are intervals of 95%. A cross is a timeout.",
            (24, legend as i32 - 22),
            (FONT, 15),
        ))?;
        for (area, &series) in panels.split_evenly((rows, columns)).iter().zip(&all) {
            let (times, ratios) = area.split_vertically(TIMES_HEIGHT as u32);
            panel(&whole, &times, results, series, Shown::Times)?;
            if packages > 1 {
                panel(&whole, &ratios, results, series, Shown::Ratios)?;
            }
        }
        Ok(whole.present()?)
    };
    draw().map_err(|cause| error!("cannot draw the plot: {cause}"))?;
    Ok(svg)
}

fn colour(package: usize) -> RGBColor {
    COLOURS[package % COLOURS.len()]
}

fn draw_line(area: &Area, package: usize, points: Vec<Pixel>) -> Drawn {
    let (dash, gap) = DASHES[package % DASHES.len()];
    Ok(area.draw(&DashedPathElement::new(points, dash, gap, colour(package).stroke_width(2)))?)
}

fn draw_mark(area: &Area, package: usize, (x, y): Pixel) -> Drawn {
    let corners: Vec<_> =
        MARKS[package % MARKS.len()].iter().map(|(right, down)| (x + right, y + down)).collect();
    area.draw(&Polygon::new(
        corners.clone(),
        if (package / MARKS.len()).is_multiple_of(2) { colour(package) } else { WHITE },
    ))?;
    Ok(area.draw(&PathElement::new([&corners[..], &corners[..1]].concat(), colour(package)))?)
}

/// The logarithms of each size, and of the geometric mean there. They are binary for a ratio, and else decimal.
fn points(results: &Results, package: usize, series: Series, shown: Shown) -> Vec<(f64, Estimate)> {
    let point = |size: usize| {
        let logs = match shown {
            Shown::Times => results
                .rows_of(package, series)
                .filter(|row| row.size == size)
                .map(|row| log_of(row.seconds))
                .collect(),
            Shown::Ratios => results.log_ratios(package, series, Some(size)),
        };
        let Estimate { value, margin } = (!logs.is_empty()).then(|| mean(&logs))?;
        let base = if shown == Shown::Times { LN_10 } else { LN_2 };
        Some(((size as f64).log10(), Estimate { value: value / base, margin: margin / base }))
    };
    results.sizes_of(package, series).into_iter().filter_map(point).collect()
}

/// Each with its package, and the decimal logarithms of its size and its time.
fn timeouts(results: &Results, series: Series) -> impl Iterator<Item = (usize, (f64, f64))> {
    results.dropouts.iter().filter(move |dropout| dropout.series == series).filter_map(
        |dropout| match dropout.ending {
            Ending::Timeout(time) => {
                Some((dropout.package, ((dropout.size as f64).log10(), time.as_secs_f64().log10())))
            }
            _ => None,
        },
    )
}

/// The times of one family share their axes, so that they can be compared. Ratios need a finer scale of their own.
fn axes(results: &Results, own: Series, shown: Shown) -> [Range<f64>; 2] {
    let mut all = [Vec::new(), Vec::new()];
    for series in results.all_series().into_iter().filter(|series| series.family == own.family) {
        let of_packages =
            (0..results.names.len()).flat_map(|package| points(results, package, series, shown));
        for (size, log) in of_packages {
            all[0].push(size);
            all[1].extend((shown == Shown::Times || series == own).then_some(log.value));
        }
        for (_, (size, time)) in timeouts(results, series) {
            all[0].push(size);
            all[1].extend((shown == Shown::Times).then_some(time));
        }
    }
    all.map(|logs| {
        let [least, most] = [f64::min, f64::max].map(|pick| logs.iter().copied().reduce(pick).unwrap_or(0.0));
        least.floor() - 0.15..most.ceil().max(least.floor() + 1.0) + 0.15
    })
}

/// Lines and marks are drawn on the `whole`, in its pixels.
fn panel(whole: &Area, area: &Area, results: &Results, series: Series, shown: Shown) -> Drawn {
    let [sizes, heights] = axes(results, series, shown);
    let powers = |range: &Range<f64>| (range.end - range.start) as usize + 2;
    let label = |log: f64| {
        if shown == Shown::Times {
            duration(log as i32)
        } else {
            format!("{}{}×", if log < 0.0 { "1/" } else { "" }, log.abs().exp2())
        }
    };
    let mut chart = ChartBuilder::on(area)
        .caption(
            if shown == Shown::Times {
                series.to_string()
            } else {
                format!("{series}: time over the first's")
            },
            (FONT, 17),
        )
        .margin(10)
        .x_label_area_size(38)
        .y_label_area_size(56)
        .build_cartesian_2d(sizes.clone(), heights.clone())?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.1))
        .x_labels(powers(&sizes))
        .y_labels(powers(&heights))
        .label_style((FONT, 14))
        .x_desc(if series.family == Family::Parities { "nodes of a parity" } else { "nodes of an operand" })
        .x_label_formatter(&|&log| if log.fract() == 0.0 { format!("1e{log}") } else { String::new() })
        .y_label_formatter(&|&log| if log.fract() == 0.0 { label(log) } else { String::new() })
        .draw()?;
    let pixel =
        |size: f64, height: f64| chart.backend_coord(&(size, height.clamp(heights.start, heights.end)));
    for package in 0..results.names.len() {
        let points = points(results, package, series, shown);
        // The functions of a file are no curve.
        if series.family != Family::File {
            draw_line(whole, package, points.iter().map(|&(size, log)| pixel(size, log.value)).collect())?;
        }
        for (size, log) in points {
            if log.margin.is_finite() {
                whole.draw(&PathElement::new(
                    [pixel(size, log.least()), pixel(size, log.most())],
                    colour(package),
                ))?;
            }
            draw_mark(whole, package, pixel(size, log.value))?;
        }
    }
    for (package, (size, time)) in timeouts(results, series).filter(|_| shown == Shown::Times) {
        whole.draw(&Cross::new(pixel(size, time), 7, colour(package).stroke_width(2)))?;
        draw_mark(whole, package, pixel(size, time))?;
    }
    Ok(())
}

/// "10 µs" for a power of -5.
fn duration(power: i32) -> String {
    let (unit, of_unit) = match power {
        ..-6 => ("ns", -9),
        -6..-3 => ("µs", -6),
        -3..0 => ("ms", -3),
        _ => ("s", 0),
    };
    format!("{} {unit}", 10f64.powi(power - of_unit))
}
