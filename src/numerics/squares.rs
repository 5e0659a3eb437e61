//! Linear least squares whose rows touch a band of the unknowns, and a few more that all may share.
//! Householder reflections take the rows in as they come, so the cost is linear and the condition is not squared.

/// Rows are reflected together up to this many, which keeps them in the cache.
const MOST_PENDING: usize = 32;

/// The upper triangle R of the rows so far.
pub(crate) struct BandedSquares {
    /// Of the unknowns in the band.
    count: usize,
    width: usize,
    /// The shared unknowns, which come after the others.
    border: usize,
    /// Row i holds `width` entries from column i on, the border's, and its right side.
    upper: Vec<f64>,
    /// The triangle of the border and the right side. Its last entry is the length of the residual.
    corner: Vec<f64>,
    /// Rows that start in the column `first`, and are not yet taken in.
    pending: Vec<f64>,
    first: usize,
    sums: Vec<f64>,
}

/// A row that is yet to be filled in.
pub(crate) struct SquaresRow<'a> {
    pub band: &'a mut [f64],
    pub border: &'a mut [f64],
    pub right: &'a mut f64,
}

pub(crate) struct LeastSquares {
    /// The unknowns of the band, and then those of the border. One in the band that no row touches is zero.
    pub x: Vec<f64>,
    /// The least sum of squares.
    pub squares: f64,
    /// Half the logarithm of the determinant of AᵀA.
    pub log_volume: f64,
}

impl BandedSquares {
    pub fn new(count: usize, width: usize, border: usize) -> Self {
        let length = width + border + 1;
        Self {
            count,
            width,
            border,
            upper: vec![0.0; (count + width) * length],
            corner: vec![0.0; (border + 1).pow(2)],
            pending: Vec::with_capacity(MOST_PENDING * length),
            first: 0,
            sums: vec![0.0; length],
        }
    }

    fn row_length(&self) -> usize {
        self.width + self.border + 1
    }

    /// Adds a row of zeros whose band starts in this column, which is not before that of any earlier row.
    pub fn row(&mut self, first: usize) -> SquaresRow<'_> {
        let length = self.row_length();
        if first != self.first || self.pending.len() == MOST_PENDING * length {
            self.take_in();
            self.first = first;
        }
        let start = self.pending.len();
        self.pending.resize(start + length, 0.0);
        let (band, rest) = self.pending[start..].split_at_mut(self.width);
        let (border, right) = rest.split_at_mut(self.border);
        SquaresRow { band, border, right: &mut right[0] }
    }

    /// Reflects the pending rows into the triangle, a column at a time.
    fn take_in(&mut self) {
        let (width, length) = (self.width, self.row_length());
        for column in 0..length {
            // The row of R with this pivot: the part over the pending rows' band, and the part after the band.
            let (band, tail) = if column < width {
                let (band, tail) = self.upper[(self.first + column) * length..][..length].split_at_mut(width);
                (&mut band[..width - column], tail)
            } else {
                let k = column - width;
                (&mut self.corner[k * (self.border + 1)..][k..=self.border], &mut [][..])
            };
            let below: f64 = self.pending.chunks_exact(length).map(|row| row[column] * row[column]).sum();
            if below == 0.0 {
                continue;
            }
            let pivot = -(band[0] * band[0] + below).sqrt().copysign(band[0]);
            let head = band[0] - pivot;
            let scale = (pivot * head).recip();
            band[0] = pivot;

            let sums = &mut self.sums[column + 1..];
            let (over_band, over_tail) = sums.split_at_mut(band.len() - 1);
            over_band.iter_mut().zip(&band[1..]).for_each(|(sum, entry)| *sum = head * entry);
            over_tail.iter_mut().zip(&*tail).for_each(|(sum, entry)| *sum = head * entry);
            for row in self.pending.chunks_exact(length) {
                add_multiple(sums, row[column], &row[column + 1..]);
            }
            let (over_band, over_tail) = sums.split_at(band.len() - 1);
            add_multiple(&mut band[1..], scale * head, over_band);
            add_multiple(tail, scale * head, over_tail);
            for row in self.pending.chunks_exact_mut(length) {
                let factor = scale * row[column];
                add_multiple(&mut row[column + 1..], factor, sums);
            }
        }
        self.pending.clear();
    }

    /// The band of each row of R, from its diagonal on. Their squares add up to those of all the rows.
    pub fn triangle(&mut self) -> impl Iterator<Item = &[f64]> {
        self.take_in();
        self.upper.chunks_exact(self.row_length()).take(self.count).map(|row| &row[..self.width])
    }

    pub fn solve(mut self) -> LeastSquares {
        self.take_in();
        let Self { count, width, border, .. } = self;
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let mut x = vec![0.0; count + border];
        let mut log_volume = 0.0;
        for (k, row) in self.corner.chunks_exact(border + 1).enumerate().take(border).rev() {
            x[count + k] = (row[border] - dot(&row[k + 1..border], &x[count + k + 1..])) / row[k];
            log_volume += row[k].abs().ln();
        }
        for (i, row) in self.upper.chunks_exact(self.row_length()).enumerate().take(count).rev() {
            let known = dot(&row[1..width], &x[i + 1..count]) + dot(&row[width..], &x[count..]);
            x[i] = if row[0] == 0.0 { 0.0 } else { (row[width + border] - known) / row[0] };
            log_volume += row[0].abs().ln();
        }
        LeastSquares { x, squares: self.corner[self.corner.len() - 1].powi(2), log_volume }
    }
}

#[inline(always)]
fn add_multiple(sums: &mut [f64], factor: f64, entries: &[f64]) {
    sums.iter_mut().zip(entries).for_each(|(sum, entry)| *sum += factor * entry);
}

#[cfg(test)]
mod tests {
    use nalgebra::{DMatrix, DVector};

    use super::*;

    #[test]
    fn it_agrees_with_the_dense_normal_equations() {
        let mut random = fastrand::Rng::with_seed(5);
        let (count, width, border, rows) = (9, 4, 2, 240);
        let mut banded = BandedSquares::new(count, width, border);
        let (mut dense, mut right) = (DMatrix::zeros(rows, count + border), DVector::zeros(rows));
        for k in 0..rows {
            let first = k * (count - width + 1) / rows;
            let row = banded.row(first);
            for (column, entry) in (first..).zip(row.band).chain((count..).zip(row.border)) {
                *entry = random.f64() - 0.5;
                dense[(k, column)] = *entry;
            }
            *row.right = random.f64();
            right[k] = *row.right;
        }
        let found = banded.solve();
        let gram = dense.tr_mul(&dense);
        let x = gram.clone().cholesky().unwrap().solve(&dense.tr_mul(&right));
        assert!((DVector::from(found.x) - &x).amax() < 1e-12);
        assert!((found.squares - (dense * x - right).norm_squared()).abs() < 1e-10);
        assert!((found.log_volume - gram.determinant().ln() / 2.0).abs() < 1e-10);
    }
}
