//! Symmetric matrices that store each row from its first entry to the diagonal. A band is the usual
//! case; a few long rows, as from a constraint between distant points, cost little more.

use super::Linear;
use crate::numeric::{Lanes, Number};

/// This share of the metric is added to a diagonal entry when its pivot is judged, so that an entry
/// that is itself only rounding cannot pass for positive.
const METRIC_FLOOR: f64 = 1e-3;

/// Added to a squared length, so that a zero vector can be divided by its length.
const LEAST_SQUARE: f64 = 1e-300;

/// Evaluates `$work` with `$length` as a constant, if it is that of a row of a chain in 2D or 3D. Its loops then unroll.
/// Double-doubles gain nothing by that.
macro_rules! with_known_length {
    ($number:ty, $length:ident, $work:expr) => {
        match $length {
            5 if <$number>::ROUNDING == 1.0 => {
                let $length = 5;
                $work
            }
            7 if <$number>::ROUNDING == 1.0 => {
                let $length = 7;
                $work
            }
            _ => $work,
        }
    };
}

pub(super) use with_known_length;

#[derive(Clone, Debug)]
pub(crate) struct Profile {
    /// Where each row starts in the storage, and where the last one ends.
    starts: Vec<usize>,
    /// Whether no row starts further left than the one before, as in a band.
    is_staircase: bool,
}

impl Profile {
    /// From the first column of each row.
    pub fn new(firsts: &[usize]) -> Self {
        let ends = firsts.iter().enumerate().scan(0, |end, (i, first)| {
            *end += i + 1 - first;
            Some(*end)
        });
        Self { starts: [0].into_iter().chain(ends).collect(), is_staircase: firsts.is_sorted() }
    }

    #[inline(always)]
    pub fn size(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn entries(&self) -> usize {
        self.starts[self.size()]
    }

    /// The first column of a row, and its place in the storage.
    #[inline(always)]
    pub fn row(&self, i: usize) -> (usize, std::ops::Range<usize>) {
        let range = self.starts[i]..self.starts[i + 1];
        (i + 1 - range.len(), range)
    }

    /// For `column <= row`, within the profile.
    #[inline(always)]
    pub fn place(&self, row: usize, column: usize) -> usize {
        self.starts[row + 1] - 1 - (row - column)
    }

    /// A bound on the multiplications of one factorisation.
    pub fn cost(&self) -> usize {
        (0..self.size()).map(|i| self.starts[i] - self.starts[self.row(i).0]).sum()
    }
}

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

/// L D Lᵀ without pivoting. Each low-rank term adds a factor in product form, I + tril(p βᵀ), so
/// the cost stays linear (Goldfarb and Scheinberg's product-form Cholesky).
#[derive(Clone, Debug)]
pub(crate) struct Factor<T> {
    /// L, with 1/D on the diagonal.
    lower: Vec<T>,
    updates: Vec<ProductForm<T>>,
}

/// The factor I + tril(p βᵀ).
#[derive(Clone, Debug)]
struct ProductForm<T> {
    p: Vec<T>,
    beta: Vec<T>,
}

impl<T: Lanes> Factor<T> {
    pub fn new(profile: &Profile, pairs: usize) -> Self {
        let vector = || vec![T::zero(); profile.size()];
        Self {
            lower: vec![T::zero(); profile.entries()],
            updates: (0..2 * pairs).map(|_| ProductForm { p: vector(), beta: vector() }).collect(),
        }
    }

    /// Factors the Hessian plus `shift × metric` on the diagonal. The result is positive in the lanes
    /// where every pivot exceeds `margin` times its diagonal entry.
    #[inline(always)]
    pub fn factor(&mut self, q: &Quadratic<T>, metric: &[T], shift: T, margin: T) -> T {
        let profile = q.profile;
        let mut definite = T::from_f64(1.0);
        for i in 0..profile.size() {
            let length = profile.row(i).1.len();
            let pivot = with_known_length!(T, length, self.eliminate(q, i, length, shift * metric[i]));
            definite = (pivot - least_pivot(q, metric, margin, i)).select(definite, T::zero());
        }
        if q.pairs.is_empty() {
            return definite;
        }

        // The low-rank terms change every pivot, so all are judged again.
        self.update(q);
        let pivot = |i| self.lower[profile.place(i, i)].recip();
        (0..profile.size()).fold(T::from_f64(1.0), |definite, i| {
            (pivot(i) - least_pivot(q, metric, margin, i)).select(definite, T::zero())
        })
    }

    /// Works out row `i`, which has this length, from those above. Returns its pivot.
    #[inline(always)]
    fn eliminate(&mut self, q: &Quadratic<T>, i: usize, length: usize, shift: T) -> T {
        let last = length - 1;
        let starts = &q.profile.starts[i - last..][..=length];
        let (done, rest) = self.lower.split_at_mut(starts[last]);
        let given = &q.hessian[starts[last]..][..length];
        let row = &mut rest[..length];

        // Row i of L D.
        for k in 0..last {
            let diagonal = starts[k + 1] - 1;
            row[k] = if q.profile.is_staircase {
                less_products(given[k], &row[..k], &done[diagonal - k..][..k])
            } else {
                let shared = k.min(diagonal - starts[k]);
                less_products(given[k], &row[k - shared..k], &done[diagonal - shared..diagonal])
            };
        }

        // Dividing by D leaves row i of L, and its pivot.
        let mut pivot = given[last] + shift;
        for k in 0..last {
            let scaled = row[k] * done[starts[k + 1] - 1];
            pivot = pivot - scaled * row[k];
            row[k] = scaled;
        }
        row[last] = pivot.recip();
        pivot
    }

    /// 1/D for row `i`.
    #[inline(always)]
    pub fn inverse_pivot(&self, profile: &Profile, i: usize) -> T {
        self.lower[profile.place(i, i)]
    }

    /// u wᵀ + w uᵀ is a difference of two squares. All the positive ones go first.
    #[inline(always)]
    fn update(&mut self, q: &Quadratic<T>) {
        let terms = [1.0, -1.0].into_iter().flat_map(|sign| q.pairs.iter().map(move |pair| (T::from_f64(sign), pair)));
        for (k, (sign, [u, w])) in terms.enumerate() {
            // The term is t p pᵀ, where p = u/|u| ± w/|w| is taken through the factors so far.
            let length = |v: &[T]| v.iter().fold(T::from_f64(LEAST_SQUARE), |sum, &a| sum + a * a).sqrt();
            let over_u = length(u).recip();
            let over_w = length(w).recip();
            let mut p = std::mem::take(&mut self.updates[k].p);
            let mut beta = std::mem::take(&mut self.updates[k].beta);
            for (p, (&u, &w)) in p.iter_mut().zip(u.iter().zip(w)) {
                *p = u * over_u + sign * w * over_w;
            }
            self.forward(q.profile, k, &mut p);

            // Factor D + t p pᵀ.
            let mut t = sign * T::from_f64(0.5) * length(u) * length(w);
            for (i, (&p, beta)) in p.iter().zip(&mut beta).enumerate() {
                let inverse = &mut self.lower[q.profile.place(i, i)];
                let pivot = inverse.recip();
                *inverse = (pivot + t * p * p).recip();
                *beta = t * p * *inverse;
                t = t * pivot * *inverse;
            }
            self.updates[k] = ProductForm { p, beta };
        }
    }

    /// Divides by L and by the first `updates` product factors.
    #[inline(always)]
    fn forward(&self, profile: &Profile, updates: usize, x: &mut [T]) {
        for i in 0..x.len() {
            let (first, range) = profile.row(i);
            let length = range.len();
            let (row, known) = (&self.lower[range], &x[first..]);
            x[i] = with_known_length!(T, length, less_products(x[i], &row[..length - 1], &known[..length - 1]));
        }
        for ProductForm { p, beta } in &self.updates[..updates] {
            divide_by_product_form(x.iter_mut().zip(p.iter().zip(beta)));
        }
    }

    #[inline(always)]
    pub fn solve(&self, profile: &Profile, x: &mut [T]) {
        self.forward(profile, self.updates.len(), x);
        for (i, x) in x.iter_mut().enumerate() {
            *x = *x * self.lower[profile.place(i, i)];
        }
        for ProductForm { p, beta } in self.updates.iter().rev() {
            divide_by_product_form(x.iter_mut().zip(beta.iter().zip(p)).rev());
        }
        for i in (0..x.len()).rev() {
            let (first, range) = profile.row(i);
            let known = x[i];
            let length = range.len();
            with_known_length!(
                T,
                length,
                take_multiples(&mut x[first..][..length - 1], &self.lower[range][..length - 1], known)
            );
        }
    }
}

#[inline(always)]
fn least_pivot<T: Lanes>(q: &Quadratic<T>, metric: &[T], margin: T, i: usize) -> T {
    margin * (q.hessian[q.profile.place(i, i)].magnitude() + metric[i] * T::from_f64(METRIC_FLOOR))
}

#[inline(always)]
fn less_products<T: Lanes>(mut rest: T, a: &[T], b: &[T]) -> T {
    for (&a, &b) in a.iter().zip(b) {
        rest = rest - a * b;
    }
    rest
}

#[inline(always)]
fn take_multiples<T: Lanes>(x: &mut [T], of: &[T], times: T) {
    for (x, &of) in x.iter_mut().zip(of) {
        *x = *x - of * times;
    }
}

#[inline(always)]
fn divide_by_product_form<'a, T: Lanes + 'a>(entries: impl Iterator<Item = (&'a mut T, (&'a T, &'a T))>) {
    entries.fold(T::zero(), |sum, (x, (&p, &beta))| {
        *x = *x - p * sum;
        sum + beta * *x
    });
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
            let mut factor = Factor::new(&profile, 2);
            let mut x = q.gradient.clone();
            let mut linear = Linear::default();
            let definite = factor.factor(&q, &[0.0; 7], 0.0, 0.0) > 0.0;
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
