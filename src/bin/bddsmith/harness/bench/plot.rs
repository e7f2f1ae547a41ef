//! A benchmark as an SVG drawing: time against size, with a panel for each operation and a line for each package.

use std::f64::consts::LN_10;

use plotters::coord::Shift;
use plotters::prelude::*;

use super::ladder::Family;
use super::results::{Results, Series};
use super::statistics::{log_of, mean};
use crate::harness::error::{Result, error};

type Drawn = std::result::Result<(), Box<dyn std::error::Error>>;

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

/// In pixels.
const PANEL: (usize, usize) = (300, 230);
const LEGEND_ROW: usize = 26;

const MOST_COLUMNS: usize = 4;
const FONT: &str = "sans-serif";

pub fn svg(results: &Results) -> Result<String> {
    let all = results.shown_series();
    let columns = (all.len() as f64).sqrt().ceil().clamp(2.0, MOST_COLUMNS as f64) as usize;
    let (rows, legend) =
        (all.len().div_ceil(columns).max(1), LEGEND_ROW * results.names.len().div_ceil(columns) + 12);
    let mut svg = String::new();
    let mut draw = || -> Drawn {
        let size = ((columns * PANEL.0) as u32, (legend + rows * PANEL.1) as u32);
        let whole = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        whole.fill(&WHITE)?;
        let (top, panels) = whole.split_vertically(legend as u32);
        for (place, name) in results.names.iter().enumerate() {
            let (x, y) =
                ((place % columns * PANEL.0 + 24) as i32, (place / columns * LEGEND_ROW + 20) as i32);
            top.draw(&PathElement::new([(x, y), (x + 28, y)], colour(place).stroke_width(3)))?;
            top.draw(&Text::new(&**name, (x + 36, y - 6), (FONT, 17)))?;
        }
        for (area, &series) in panels.split_evenly((rows, columns)).iter().zip(&all) {
            panel(area, results, series)?;
        }
        Ok(whole.present()?)
    };
    draw().map_err(|cause| error!("cannot draw the plot: {cause}"))?;
    Ok(svg)
}

fn colour(package: usize) -> RGBColor {
    COLOURS[package % COLOURS.len()]
}

/// The decimal logarithms of each size, and of the geometric mean of its times.
fn line(results: &Results, package: usize, series: Series) -> Vec<(f64, f64)> {
    let rows = results.rows_of(package, series);
    let point = |size: usize| {
        let logs: Vec<_> =
            rows.clone().filter(|row| row.size == size).map(|row| log_of(row.seconds)).collect();
        ((size as f64).log10(), mean(&logs).value / LN_10)
    };
    results.sizes_of(package, series).into_iter().map(point).collect()
}

fn panel(area: &DrawingArea<SVGBackend, Shift>, results: &Results, series: Series) -> Drawn {
    // Panels of one family share their axes, so that they can be compared.
    let rows = || results.rows().filter(|row| row.series.family == series.family);
    let span = |logs: Vec<f64>| {
        let [least, most] = [f64::min, f64::max].map(|pick| logs.iter().copied().reduce(pick).unwrap_or(0.0));
        least.floor() - 0.1..most.ceil().max(least.floor() + 1.0) + 0.1
    };
    let sizes = span(rows().map(|row| (row.size as f64).log10()).collect());
    let times = span(rows().map(|row| log_of(row.seconds) / LN_10).collect());
    let powers = |range: &std::ops::Range<f64>| (range.end - range.start) as usize + 2;
    let (size_labels, time_labels) = (powers(&sizes), powers(&times));
    let mut chart = ChartBuilder::on(area)
        .caption(series.to_string(), (FONT, 18))
        .margin(10)
        .x_label_area_size(38)
        .y_label_area_size(56)
        .build_cartesian_2d(sizes, times)?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.1))
        .x_labels(size_labels)
        .y_labels(time_labels)
        .label_style((FONT, 14))
        .x_desc(if series.family == Family::Parities { "nodes of a parity" } else { "nodes of an operand" })
        .x_label_formatter(&|&log| if log.fract() == 0.0 { format!("1e{log}") } else { String::new() })
        .y_label_formatter(&|&log| if log.fract() == 0.0 { duration(log as i32) } else { String::new() })
        .draw()?;
    for package in 0..results.names.len() {
        let points = line(results, package, series);
        chart.draw_series(points.iter().map(|&point| Circle::new(point, 2, colour(package).filled())))?;
        chart.draw_series(LineSeries::new(points, colour(package).stroke_width(2)))?;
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
