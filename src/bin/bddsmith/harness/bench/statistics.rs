//! Means and slopes, each with its 95% interval by Student's t.

/// No clock is finer, and a time of 0 has no logarithm.
const LEAST_SECONDS: f64 = 1e-9;

#[derive(Clone, Copy)]
pub struct Estimate {
    pub value: f64,
    /// Half the width of the interval. It is infinite where there are too few points to tell.
    pub margin: f64,
}

impl Estimate {
    pub fn least(self) -> f64 {
        self.value - self.margin
    }

    pub fn most(self) -> f64 {
        self.value + self.margin
    }

    /// "1.04 (0.98 to 1.10)".
    pub fn shown(self, scale: fn(f64) -> f64) -> String {
        let [least, middle, most] = [self.least(), self.value, self.most()].map(scale);
        if self.margin.is_finite() {
            format!("{middle:.2} ({least:.2} to {most:.2})")
        } else {
            format!("{middle:.2} (no interval)")
        }
    }
}

pub fn log_of(seconds: f64) -> f64 {
    seconds.max(LEAST_SECONDS).ln()
}

pub fn mean(values: &[f64]) -> Estimate {
    let value = values.iter().sum::<f64>() / values.len() as f64;
    let squares = values.iter().map(|each| (each - value).powi(2)).sum::<f64>();
    Estimate { value, margin: margin(squares / values.len() as f64, values.len().saturating_sub(1)) }
}

/// The mean without the highest fifth and the lowest, with the interval of Tukey and McLaughlin. One step that the system
/// held up would otherwise keep an interval wide for hundreds of pairs.
pub fn trimmed_mean(values: &[f64]) -> Estimate {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let kept = &sorted[values.len() / 5..values.len() - values.len() / 5];
    let clamped: Vec<_> = values.iter().map(|value| value.clamp(kept[0], kept[kept.len() - 1])).collect();
    let centre = mean(&clamped).value;
    let squares = clamped.iter().map(|each| (each - centre).powi(2)).sum::<f64>();
    Estimate { value: mean(kept).value, margin: margin(squares / kept.len() as f64, kept.len() - 1) }
}

/// Of the line of least squares. It is `None` if all points have one x.
pub fn slope(points: &[(f64, f64)]) -> Option<Estimate> {
    let (xs, ys): (Vec<_>, Vec<_>) = points.iter().copied().unzip();
    xs.iter().find(|&&x| x != xs[0])?;
    let (middle_x, middle_y) = (mean(&xs).value, mean(&ys).value);
    let centred = || points.iter().map(|(x, y)| (x - middle_x, y - middle_y));
    let spread = centred().map(|(x, _)| x * x).sum::<f64>();
    let value = centred().map(|(x, y)| x * y).sum::<f64>() / spread;
    let squares = centred().map(|(x, y)| (y - value * x).powi(2)).sum::<f64>();
    Some(Estimate { value, margin: margin(squares / spread, points.len() - 2) })
}

/// `squares` over `freedom` is the variance of the estimate.
fn margin(squares: f64, freedom: usize) -> f64 {
    let degrees = freedom as f64;
    let quantile = match freedom {
        0 => return f64::INFINITY,
        1..5 => [12.706, 4.303, 3.182, 2.776][freedom - 1],
        // Fisher's expansion, which from here on is within 0.1%.
        _ => 1.96 + 2.372 / degrees + 2.823 / degrees.powi(2) + 2.556 / degrees.powi(3),
    };
    quantile * (squares / degrees).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_set_of_anscombe_has_its_published_line() {
        let xs = [10., 8., 13., 9., 11., 14., 6., 4., 12., 7., 5.];
        let ys = [8.04, 6.95, 7.58, 8.81, 8.33, 9.96, 7.24, 4.26, 10.84, 4.82, 5.68];
        let line = slope(&xs.into_iter().zip(ys).collect::<Vec<_>>()).unwrap();
        // Its standard error is 0.1179, and t is 2.262 for 9 degrees and 2.228 for 10.
        assert!((line.value - 0.5001).abs() < 1e-4 && (line.margin - 0.1179 * 2.262).abs() < 1e-3);
        assert!((mean(&xs).margin - 2.228).abs() < 2e-3 && mean(&xs[..1]).margin.is_infinite());
    }

    #[test]
    fn a_trimmed_mean_ignores_a_far_value_and_its_interval_holds_the_true_mean() {
        use rand::{RngExt, SeedableRng};

        let [near, far] = [6.0, 1e9].map(|last| trimmed_mean(&[3.0, 1.0, last, 2.0, 4.0]));
        assert!((near.value, near.margin) == (3.0, far.margin) && far.value == 3.0);
        let dice = &mut rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let mut normal = || (0..12).map(|_| dice.random::<f64>()).sum::<f64>() - 6.0;
        let estimates = (0..2000).map(|_| trimmed_mean(&[(); 20].map(|()| normal())));
        let holding = estimates.filter(|estimate| estimate.value.abs() < estimate.margin).count();
        assert!((1860..1940).contains(&holding), "{holding}");
    }
}
