//! A quadratic function whose Hessian has a [`Profile`], and the factors of that Hessian.

use super::band::{at_width, eliminate_rows, substitute_down, substitute_up};
use super::pivots::PivotTest;
use super::{Linear, Profile};
use crate::base::number::{Lanes, Number};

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
        let mut pivots = PivotTest::new(margin);
        let unrolled = profile.width().filter(|_| T::ROUNDING == 1.0);
        for (i, &metric) in metric[..unrolled.map_or(profile.size(), |width| width - 1)].iter().enumerate() {
            let pivot = self.eliminate(q, i, shift * metric);
            pivots.see(pivot, q.hessian[profile.place(i, i)], metric);
        }
        at_width!(profile, eliminate_rows::<T>(&q.hessian, &mut self.lower, metric, shift, &mut pivots));
        if q.pairs.is_empty() {
            return pivots.definite;
        }

        // The low-rank terms change every pivot, so all are judged again.
        self.update(q);
        let mut pivots = PivotTest::new(margin);
        for (place, &metric) in profile.diagonal().zip(metric) {
            pivots.see(self.lower[place].recip(), q.hessian[place], metric);
        }
        pivots.definite
    }

    /// Works out row `i` from those above. Returns its pivot.
    #[inline(always)]
    fn eliminate(&mut self, q: &Quadratic<T>, i: usize, shift: T) -> T {
        let (first, range) = q.profile.row(i);
        let last = i - first;
        let (done, rest) = self.lower.split_at_mut(range.start);
        let given = &q.hessian[range.start..][..=last];
        let row = &mut rest[..=last];

        // Row i of L D.
        for k in 0..last {
            let above = q.profile.row(first + k).1;
            let diagonal = above.end - 1;
            let shared = k.min(diagonal - above.start);
            row[k] = less_products(given[k], &row[k - shared..k], &done[diagonal - shared..diagonal]);
        }

        // Dividing by D leaves row i of L, and its pivot.
        let mut pivot = given[last] + shift;
        for k in 0..last {
            let scaled = row[k] * done[q.profile.place(first + k, first + k)];
            pivot = pivot - scaled * row[k];
            row[k] = scaled;
        }
        row[last] = pivot.recip();
        pivot
    }

    /// 1/D for each row.
    #[inline(always)]
    pub fn inverse_pivots(&self, profile: &Profile) -> impl Iterator<Item = &T> {
        profile.diagonal().map(|place| &self.lower[place])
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
        if at_width!(profile, substitute_down::<T>(&self.lower, x)).is_none() {
            for i in 0..x.len() {
                let (first, range) = profile.row(i);
                x[i] = less_products(x[i], &self.lower[range], &x[first..i]);
            }
        }
        for ProductForm { p, beta } in &self.updates[..updates] {
            divide_by_product_form(x.iter_mut().zip(p.iter().zip(beta)));
        }
    }

    #[inline(always)]
    pub fn solve(&self, profile: &Profile, x: &mut [T]) {
        self.forward(profile, self.updates.len(), x);
        for (x, place) in x.iter_mut().zip(profile.diagonal()) {
            *x = *x * self.lower[place];
        }
        for ProductForm { p, beta } in self.updates.iter().rev() {
            divide_by_product_form(x.iter_mut().zip(beta.iter().zip(p)).rev());
        }
        if at_width!(profile, substitute_up::<T>(&self.lower, x)).is_none() {
            for i in (0..x.len()).rev() {
                let (first, range) = profile.row(i);
                let known = x[i];
                take_multiples(&mut x[first..i], &self.lower[range], known);
            }
        }
    }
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

    #[test]
    fn a_padded_band_gives_the_bits_of_a_plain_one() {
        let mut random = fastrand::Rng::with_seed(4);
        for (size, reach) in [(5, 4), (6, 2), (7, 6), (9, 5), (30, 4), (30, 6)] {
            let firsts: Vec<usize> =
                (0..size).map(|i: usize| i.saturating_sub(random.usize(reach - 1..=reach))).collect();
            let solved = |profile: &Profile| {
                let mut hessian = vec![0.0; profile.entries()];
                for (i, j) in (0..size).flat_map(|i| (firsts[i]..=i).map(move |j| (i, j))) {
                    hessian[profile.place(i, j)] = if i == j { 9.0 } else { ((3 * i + 7 * j) as f64).sin() };
                }
                let q = Quadratic { profile, value: 0.0, gradient: Vec::new(), hessian, pairs: Vec::new() };
                let mut x: Vec<f64> = (0..size).map(|i| (i as f64).cos()).collect();
                let mut factor = Factor::new(profile, 0);
                assert!(factor.factor(&q, &vec![0.5; size], 0.25, 1e-12) > 0.0);
                factor.solve(profile, &mut x);
                x
            };
            let padded = Profile::padded(&firsts);
            assert!(padded.width().is_some());
            assert_eq!(solved(&padded), solved(&Profile::new(&firsts)));
        }
    }
}
