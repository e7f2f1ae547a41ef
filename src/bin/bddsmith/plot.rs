//! A distribution as an SVG drawing.

use bddsmith::{BigUint, Class};
use num_traits::ToPrimitive;
use plotters::prelude::*;

use crate::{Result, Stop, refuse};

const INK: RGBColor = RGBColor(31, 94, 160);

/// From each size with the decimal logarithm of its count. On a linear scale it shows each size's
/// share, and on a logarithmic one its count.
pub fn svg(logs: &[(usize, f64)], class: Option<&Class>, is_logarithmic: bool) -> Result<String> {
    let peak = logs.iter().map(|&(_, log)| log).fold(0.0, f64::max);
    let total: f64 = logs.iter().map(|(_, log)| 10f64.powf(log - peak)).sum();
    let height = |log: f64| if is_logarithmic { log } else { 100.0 * 10f64.powf(log - peak) / total };
    let bars: Vec<_> = logs.iter().map(|&(size, log)| (size as f64, height(log))).collect();
    let (Some(&(least, _)), Some(&(greatest, _))) = (bars.first(), bars.last()) else {
        refuse!("there is nothing to plot: no size has a diagram");
    };
    let tallest = bars.iter().map(|&(_, height)| height).fold(1.0, f64::max);

    let mut svg = String::new();
    let mut draw = || -> std::result::Result<(), Box<dyn std::error::Error>> {
        let area = SVGBackend::with_string(&mut svg, (720, 400)).into_drawing_area();
        area.fill(&WHITE)?;
        let mut chart = ChartBuilder::on(&area)
            .caption(class.map_or("Diagrams by size".into(), Class::to_string), ("sans-serif", 20))
            .margin(16)
            .x_label_area_size(44)
            .y_label_area_size(76)
            .build_cartesian_2d(least - 1.0..greatest + 1.0, 0.0..tallest * 1.05)?;
        let whole = |number: &f64, before: &str, after: &str| {
            if number.fract() == 0.0 { format!("{before}{number}{after}") } else { String::new() }
        };
        chart
            .configure_mesh()
            .disable_x_mesh()
            .max_light_lines(0)
            .label_style(("sans-serif", 15))
            .x_desc("size")
            .y_desc(if is_logarithmic { "diagrams" } else { "share of the diagrams" })
            .x_label_formatter(&|size| whole(size, "", ""))
            .y_label_formatter(&|height| {
                if is_logarithmic { whole(height, "1e", "") } else { whole(height, "", "%") }
            })
            .draw()?;
        // One outline for all bars, with a corner only where the pixel changes, keeps the file small.
        let corners = bars.iter().flat_map(|&(size, height)| [(size - 0.5, height), (size + 0.5, height)]);
        let mut outline: Vec<_> =
            [(least - 0.5, 0.0)].into_iter().chain(corners).chain([(greatest + 0.5, 0.0)]).collect();
        outline.dedup_by_key(|point| chart.backend_coord(point));
        chart.draw_series([Polygon::new(outline.clone(), INK.mix(0.35))])?;
        chart.draw_series([PathElement::new(outline, INK)])?;
        Ok(area.present()?)
    };
    draw().map_err(|cause| Stop::Refused(format!("cannot draw the plot: {cause}")))?;
    Ok(svg)
}

pub fn log10(number: &BigUint) -> f64 {
    let shift = number.bits().saturating_sub(64);
    (number >> shift).to_f64().unwrap_or(0.0).log10() + shift as f64 * std::f64::consts::LOG10_2
}
