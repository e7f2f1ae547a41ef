//! Means and covariances of two quantities.

/// The law of two quantities, as far as a normal one describes it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Normal {
    pub mean: [f64; 2],
    /// The first one's variance, the covariance, and the second one's variance.
    pub covariance: [f64; 3],
}

impl Normal {
    /// The means of the first, and of the second less `slope` times the first.
    pub fn centre(&self, slope: f64) -> [f64; 2] {
        [self.mean[0], self.mean[1] - slope * self.mean[0]]
    }

    /// Their deviations.
    pub fn deviations(&self, slope: f64) -> [f64; 2] {
        let [xx, xy, yy] = self.covariance;
        [xx, yy - 2.0 * slope * xy + slope * slope * xx].map(|variance| variance.max(0.0).sqrt())
    }

    pub fn sum_of_variances(&self) -> f64 {
        self.covariance[0] + self.covariance[2]
    }

    /// Their correlation, which is 0 if one does not vary.
    pub fn correlation(&self, slope: f64) -> f64 {
        let [x, y] = self.deviations(slope);
        if x * y > 0.0 {
            ((self.covariance[1] - slope * self.covariance[0]) / (x * y)).clamp(-1.0, 1.0)
        } else {
            0.0
        }
    }
}

/// Welford's running update.
#[derive(Clone, Copy, Default)]
pub struct Moments {
    pub seen: f64,
    mean: [f64; 2],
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

    /// `None` before two values.
    pub fn normal(&self) -> Option<Normal> {
        let covariance = self.products.map(|sum| sum / (self.seen - 1.0));
        (self.seen >= 2.0).then_some(Normal { mean: self.mean, covariance })
    }
}
