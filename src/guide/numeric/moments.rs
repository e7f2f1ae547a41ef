//! Running means and deviations.

/// The mean and covariance of two quantities, by Welford's update.
#[derive(Clone, Copy, Default)]
pub struct Moments {
    pub seen: f64,
    pub mean: [f64; 2],
    products: [f64; 3],
}

impl Moments {
    pub fn add(&mut self, value: [f64; 2]) {
        self.seen += 1.0;
        let before = [0, 1].map(|axis| value[axis] - self.mean[axis]);
        self.mean = [0, 1].map(|axis| self.mean[axis] + before[axis] / self.seen);
        for (sum, [one, other]) in self.products.iter_mut().zip([[0, 0], [0, 1], [1, 1]]) {
            *sum += before[one] * (value[other] - self.mean[other]);
        }
    }

    /// The deviations of the first, and of the second less `slope` times the first.
    pub fn spreads(&self, slope: f64) -> [f64; 2] {
        let [xx, xy, yy] = self.products.map(|sum| sum / (self.seen - 1.0).max(1.0));
        [xx, yy - 2.0 * slope * xy + slope * slope * xx].map(|variance| variance.max(0.0).sqrt())
    }
}
