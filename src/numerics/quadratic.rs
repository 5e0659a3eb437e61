//! A quadratic function whose Hessian has a [`Profile`], and whether that Hessian is positive definite.

use super::cholesky::{Pivot, PivotRule, PivotUse};
use super::{Cholesky, Linear, Profile};
use crate::base::number::{Lanes, Number};

/// This share of the metric is added to a diagonal entry when its pivot is judged, so that an entry
/// that is itself only rounding cannot pass for positive.
const METRIC_FLOOR: f64 = 1e-3;
/// Added to a squared length, so that a zero vector can be divided by its length.
const LEAST_SQUARE: f64 = 1e-300;

/// A function's value, gradient and Hessian at a point. The Hessian is the stored matrix plus
/// u wᵀ + w uᵀ for each pair.
#[derive(Clone, Debug)]
pub(crate) struct Quadratic<'a, T> {
    pub profile: &'a Profile,
    pub value: T,
    pub gradient: Vec<T>,
    pub hessian: Vec<T>,
    pub pairs: Vec<[Vec<T>; 2]>,
}

impl<T: Number> Quadratic<'_, T> {
    /// The first and the second derivative along `v`.
    pub fn along(&self, v: &[T]) -> [T; 2] {
        let dot = |a: &[T], b: &[T]| a.iter().zip(b).fold(T::zero(), |sum, (a, b)| sum.plus(&a.times(b)));
        let mut half = T::zero();
        for (i, part) in v.iter().enumerate() {
            let (first, range) = self.profile.row(i);
            let row = &self.hessian[range];
            let diagonal = row[i - first].times(part).times(&T::from_f64(0.5));
            half.add_product(part, &dot(&row[..i - first], &v[first..]).plus(&diagonal));
        }
        self.pairs.iter().for_each(|[u, w]| half.add_product(&dot(u, v), &dot(w, v)));
        [dot(&self.gradient, v), half.plus(&half)]
    }

    /// The equations gradient = 0.
    pub fn write_linear(&self, linear: &mut Linear<T>) {
        linear.residual.clone_from(&self.gradient);
        linear.pairs.clone_from(&self.pairs);
        linear.rows.resize_with(self.gradient.len(), Vec::new);
        for i in 0..self.profile.size() {
            let (first, range) = self.profile.row(i);
            let (above, rest) = linear.rows.split_at_mut(i);
            rest[0].clear();
            rest[0].reserve((2 * range.len()).min(self.gradient.len()));
            for (j, entry) in (first..).zip(&self.hessian[range]) {
                rest[0].push((j, entry.clone()));
                if let Some(row) = above.get_mut(j) {
                    row.push((i, entry.clone()));
                }
            }
        }
    }
}

impl<T: Lanes> Quadratic<'_, T> {
    /// Factors the Hessian plus `shift × metric` on the diagonal, with two updates for each pair. The result is positive
    /// in the lanes where every pivot exceeds `margin` times its diagonal entry.
    #[inline(always)]
    pub(super) fn factor(&self, factor: &mut Cholesky<T>, metric: &[T], shift: T, margin: T) -> T {
        let profile = self.profile;
        let mut test = PivotTest { metric, shift, margin, definite: T::from_f64(1.0) };
        factor.factor(profile, &self.hessian, &mut test);
        if self.pairs.is_empty() {
            return test.definite;
        }

        // u wᵀ + w uᵀ = Σ ± ½ |u| |w| v vᵀ, for v = u/|u| ± w/|w|. All the positive terms go first.
        for sign in [1.0, -1.0] {
            let sign = T::from_f64(sign);
            for [u, w] in &self.pairs {
                let (length_u, length_w) = (length(u), length(w));
                let (over_u, over_w) = (length_u.recip(), length_w.recip());
                let v = u.iter().zip(w).map(
                    #[inline(always)]
                    |(&u, &w)| u * over_u + sign * w * over_w,
                );
                factor.update(profile, sign * T::from_f64(0.5) * length_u * length_w, v);
            }
        }

        // They change every pivot, so all are judged again.
        test.definite = T::from_f64(1.0);
        for (row, place) in profile.diagonal().enumerate() {
            test.see(row, factor.inverse_pivot(profile, row).recip(), self.hessian[place]);
        }
        test.definite
    }
}

#[inline(always)]
fn length<T: Lanes>(v: &[T]) -> T {
    let mut square = T::from_f64(LEAST_SQUARE);
    for &part in v {
        square = square + part * part;
    }
    square.sqrt()
}

/// Divides by every pivot, since another lane may need the factor, and notes the lanes in which one is too small.
struct PivotTest<'a, T> {
    metric: &'a [T],
    shift: T,
    /// The share of its diagonal entry that a pivot must exceed.
    margin: T,
    /// Positive in the lanes where all have done that.
    definite: T,
}

impl<T: Lanes> PivotTest<'_, T> {
    #[inline(always)]
    fn see(&mut self, row: usize, pivot: T, diagonal: T) {
        let least = self.margin * (diagonal.magnitude() + self.metric[row] * T::from_f64(METRIC_FLOOR));
        self.definite = (pivot - least).select(self.definite, T::zero());
    }
}

impl<T: Lanes> PivotRule<T> for PivotTest<'_, T> {
    #[inline(always)]
    fn shifted(&self, row: usize, entry: T) -> T {
        entry + self.shift * self.metric[row]
    }

    #[inline(always)]
    fn judge(&mut self, pivot: Pivot<T>) -> PivotUse {
        self.see(pivot.row, pivot.value, pivot.diagonal);
        PivotUse::Divide
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ragged_matrix_with_low_rank_terms_is_solved_and_its_sign_is_told() {
        let profile = Profile::new(&[0, 0, 1, 3, 2, 0, 4]);
        let mut random = fastrand::Rng::with_seed(3);
        let mut verdicts = [0, 0];
        for _ in 0..40 {
            let mut vector = |len| (0..len).map(|_| 2.0 * random.f64() - 1.0).collect::<Vec<f64>>();
            let pairs = vec![[vector(7), vector(7)], [vector(7), vector(7)]];
            let mut hessian = vector(profile.entries());
            (0..7).for_each(|i| hessian[profile.place(i, i)] += 3.2);
            let q = Quadratic { profile: &profile, value: 0.0, gradient: vector(7), hessian, pairs };
            let mut factor = Cholesky::new(&profile, 4);
            let mut x = q.gradient.clone();
            let mut linear = Linear::default();
            let definite = q.factor(&mut factor, &[0.0; 7], 0.0, 0.0) > 0.0;
            factor.solve(&profile, &mut x);
            q.write_linear(&mut linear);
            assert!(linear.apply(&x).iter().zip(&q.gradient).all(|(a, b)| (a - b).abs() < 1e-9));
            let column = |j: usize| linear.apply(&(0..7).map(|i| f64::from(u8::from(i == j))).collect::<Vec<_>>());
            let dense = nalgebra::DMatrix::from_iterator(7, 7, (0..7).flat_map(column));
            assert_eq!(definite, dense.symmetric_eigenvalues().min() > 0.0);
            verdicts[usize::from(definite)] += 1;
        }
        assert!(verdicts.iter().all(|&count| count > 3), "{verdicts:?}");
    }
}
