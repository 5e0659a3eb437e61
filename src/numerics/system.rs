//! A system of equations, and its value and Jacobian at a point.

use nalgebra::DMatrix;

use crate::base::number::Number;

/// Up to this many unknowns, dense matrices are cheap.
pub(crate) const DENSE: usize = 120;

/// A point whose [relative residual](Linear::relative_residual) is larger is not a root.
pub(crate) const TOLERANCE: f64 = 1e-10;

pub(crate) trait Equations<T> {
    fn linearise(&mut self, x: &[T]) -> &Linear<T>;
}

/// The Jacobian is the sparse `rows` plus u wᵀ + w uᵀ for each of the `pairs`, which only systems
/// of more than [`DENSE`] unknowns have.
#[derive(Clone, Debug)]
pub(crate) struct Linear<T> {
    pub residual: Vec<T>,
    /// Each by rising column.
    pub rows: Vec<Vec<(usize, T)>>,
    pub pairs: Vec<[Vec<T>; 2]>,
    /// If its own order is not banded, the turn of each unknown and its equation in one that is.
    pub turns: Vec<usize>,
}

impl<T> Default for Linear<T> {
    fn default() -> Self {
        Self { residual: Vec::new(), rows: Vec::new(), pairs: Vec::new(), turns: Vec::new() }
    }
}

/// Rows that are this much weaker than the strongest are judged against that, not against their own noise.
pub(super) const WEAKEST_ROW: f64 = 1e-9;

impl<T: Number> Linear<T> {
    /// The Jacobian times `v`.
    pub fn apply(&self, v: &[T]) -> Vec<T> {
        let dot = |entries: &mut dyn Iterator<Item = (usize, &T)>| {
            entries.fold(T::zero(), |sum, (j, a)| sum.plus(&a.times(&v[j])))
        };
        let mut product: Vec<T> = self.rows.iter().map(|row| dot(&mut row.iter().map(|(j, a)| (*j, a)))).collect();
        for (u, w) in self.pairs.iter().flat_map(|[u, w]| [(u, w), (w, u)]) {
            let share = dot(&mut w.iter().enumerate());
            product.iter_mut().zip(u).for_each(|(sum, u)| sum.add_product(u, &share));
        }
        product
    }
}

impl Linear<f64> {
    /// How much each equation can change when every unknown changes by its own size plus its scale.
    pub fn row_sizes(&self, x: &[f64], scales: &[f64]) -> Vec<f64> {
        let reach = |j: usize| x[j].abs() + scales[j];
        let mut sizes: Vec<f64> =
            self.rows.iter().map(|row| row.iter().map(|(j, a)| a.abs() * reach(*j)).sum()).collect();
        for (u, w) in self.pairs.iter().flat_map(|[u, w]| [(u, w), (w, u)]) {
            let share: f64 = w.iter().enumerate().map(|(j, w)| w.abs() * reach(j)).sum();
            sizes.iter_mut().zip(u).for_each(|(size, u)| *size += u.abs() * share);
        }
        let floor = WEAKEST_ROW * sizes.iter().fold(0.0, |a: f64, &b| a.max(b)) + f64::MIN_POSITIVE;
        sizes.into_iter().map(|size| size + floor).collect()
    }

    /// The largest residual, each relative to the size of its row: by what fraction the unknowns
    /// would have to change to explain it. It does not depend on units. NaN gives infinity.
    pub fn relative_residual(&self, sizes: &[f64]) -> f64 {
        let relative =
            self.residual.iter().zip(sizes).map(|(r, size)| if size.is_finite() { r.abs() / size } else { f64::NAN });
        relative.fold(0.0, |worst, r| if r.is_nan() { f64::INFINITY } else { worst.max(r) })
    }

    /// The Jacobian with row i divided by `sizes[i]` and column j multiplied by `scales[j]`.
    pub fn dense(&self, sizes: &[f64], scales: &[f64]) -> DMatrix<f64> {
        let mut matrix = DMatrix::zeros(self.rows.len(), scales.len());
        for (i, row) in self.rows.iter().enumerate() {
            row.iter().for_each(|&(j, a)| matrix[(i, j)] = a * scales[j] / sizes[i]);
        }
        matrix
    }
}
