//! The values of the states in the middle of a small band, written out. A table and its draws ask for each
//! of them many times, and a look-up takes a tenth of an interpolation.

use crate::guide::numeric::Span;
use crate::support::error::Result;
use crate::support::memory::reserved;

#[derive(Default)]
pub struct Core {
    first: [i64; 2],
    row_len: usize,
    values: Vec<f64>,
}

impl Core {
    /// `add_row` appends the values of one `x`.
    pub fn new(
        [xs, ys]: [Span; 2],
        mut add_row: impl FnMut(i64, &mut Vec<f64>) -> Result<()>,
    ) -> Result<Self> {
        let [rows, row_len] = [xs, ys].map(|span| span.len() as usize);
        let mut values = reserved(rows * row_len)?;
        xs.numbers().try_for_each(|x| add_row(x, &mut values))?;
        Ok(Self { first: [xs.least, ys.least], row_len, values })
    }

    /// The values of one `x` by their `y`, as far as it has them.
    #[inline]
    pub fn row(&self, x: i64) -> impl Fn(i64) -> Option<f64> {
        let start = ((x - self.first[0]) as usize).saturating_mul(self.row_len);
        let row = self.values.get(start..start.saturating_add(self.row_len)).unwrap_or_default();
        move |y| row.get((y - self.first[1]) as usize).copied()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.values[..])
    }
}
