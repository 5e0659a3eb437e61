//! Cholesky's factorisation without square roots, A = L D Lᵀ, of a symmetric matrix that has a [`Profile`].
//!
//! The rows keep their order, so L has the profile of A. What becomes of a pivot that is small or negative is up to a
//! [`PivotRule`]. Each rank-one update adds a factor I + tril(p βᵀ) to L, which keeps its cost linear (Goldfarb and
//! Scheinberg's product form).
//!
//! A band of one width goes through the same arithmetic on arrays, so that its loops unroll. The zeros that fill its rows
//! up change no result.

use std::ops::{Add, Mul, Sub};

use super::Profile;
use super::band::{advanced, at_width, is_unrolled, receded};
use super::profile::RowPlaces;
use crate::base::number::Lanes;

/// An entry of D, with what it came from.
#[derive(Clone, Copy)]
pub(crate) struct Pivot<T> {
    pub row: usize,
    pub value: T,
    /// The entry of A in its place, before any shift.
    pub diagonal: T,
    /// The sum of the magnitudes of the terms that made it, to which its rounding error is proportional.
    pub terms: T,
}

#[derive(Clone, Copy)]
pub(crate) enum PivotUse {
    Divide,
    /// Strikes out its row and its column. That unknown is zero in every solution.
    Drop,
    /// Ends the factorisation.
    Refuse,
}

pub(crate) trait PivotRule<T> {
    /// What is factored in place of the diagonal `entry` of a row.
    #[inline(always)]
    fn shifted(&self, _row: usize, entry: T) -> T {
        entry
    }

    fn judge(&mut self, pivot: Pivot<T>) -> PivotUse;
}

/// The rule for a matrix that must be positive definite.
pub(crate) struct PositivePivots;

impl PivotRule<f64> for PositivePivots {
    #[inline(always)]
    fn judge(&mut self, pivot: Pivot<f64>) -> PivotUse {
        if pivot.value > 0.0 { PivotUse::Divide } else { PivotUse::Refuse }
    }
}

/// How many pivots have each sign. By Sylvester's law, so many eigenvalues have it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Inertia {
    pub positive: usize,
    /// The index.
    pub negative: usize,
    /// Those that were dropped, or have no inverse.
    pub zero: usize,
}

/// An entry of a right side: a number, or a vector for several right sides at once.
pub(crate) trait RightSide<T>:
    Copy + Default + Add<Output = Self> + Sub<Output = Self> + Mul<T, Output = Self>
{
}

impl<T, X: Copy + Default + Add<Output = X> + Sub<Output = X> + Mul<T, Output = X>> RightSide<T> for X {}

/// Every method takes the profile that it was last sized for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cholesky<T> {
    /// L, with 1/D on the diagonal. A row that was dropped is zero.
    lower: Vec<T>,
    /// The first `updated` of them are in use.
    updates: Vec<ProductForm<T>>,
    updated: usize,
}

/// The factor I + tril(p βᵀ).
#[derive(Clone, Debug, Default)]
struct ProductForm<T> {
    p: Vec<T>,
    beta: Vec<T>,
}

impl<T: Lanes> Cholesky<T> {
    /// With the memory for so many rank-one updates.
    pub fn new(profile: &Profile, updates: usize) -> Self {
        let vector = || vec![T::zero(); profile.size()];
        Self {
            lower: vec![T::zero(); profile.entries()],
            updates: (0..updates).map(|_| ProductForm { p: vector(), beta: vector() }).collect(),
            updated: 0,
        }
    }

    /// Sizes a factor that takes no updates for another profile, which is not padded. Rows that both start with are kept.
    pub fn resize(&mut self, profile: &Profile) {
        self.lower.resize(profile.entries(), T::zero());
    }

    /// `None` if the rule refuses a pivot. That row and all later ones are then dropped.
    #[inline(always)]
    pub fn factor(&mut self, profile: &Profile, matrix: &[T], rule: &mut impl PivotRule<T>) -> Option<()> {
        self.updated = 0;
        // The first rows of a band are shorter than its width.
        let ragged = profile.width().filter(|_| is_unrolled::<T>()).map_or(profile.size(), |width| width - 1);
        for i in 0..ragged {
            self.factor_row(profile, i, &matrix[profile.row(i).1], rule)?;
        }
        at_width!(profile, T, W => factor_band::<T, W>(matrix, &mut self.lower, rule)).unwrap_or(Some(()))
    }

    /// Works out row `i` from those above it. `given` is that row of A, from its first column to the diagonal.
    #[inline(always)]
    pub fn factor_row(&mut self, profile: &Profile, i: usize, given: &[T], rule: &mut impl PivotRule<T>) -> Option<()> {
        let (first, range) = profile.row(i);
        let (done, rest) = self.lower.split_at_mut(range.start);
        let outcome = eliminate(
            i,
            given,
            rest,
            Ragged { lower: done, rows: profile.places(first..first + given.len() - 1) },
            rule,
        );
        if outcome.is_none() {
            rest.fill(T::zero());
        }
        outcome
    }

    /// Makes it the factor of A + t v vᵀ.
    #[inline(always)]
    pub fn update(&mut self, profile: &Profile, mut t: T, v: impl Iterator<Item = T>) {
        let ProductForm { mut p, mut beta } = std::mem::take(&mut self.updates[self.updated]);
        for (p, v) in p.iter_mut().zip(v) {
            *p = v;
        }

        // With L p = v, what is left to factor is D + t p pᵀ.
        self.divide_by_lower(profile, &mut p);
        for ((&p, beta), place) in p.iter().zip(&mut beta).zip(profile.diagonal()) {
            let inverse = &mut self.lower[place];
            let pivot = inverse.recip();
            *inverse = (pivot + t * p * p).recip();
            *beta = t * p * *inverse;
            t = t * pivot * *inverse;
        }
        self.updates[self.updated] = ProductForm { p, beta };
        self.updated += 1;
    }

    /// 1/D for a row, or zero if it was dropped.
    #[inline(always)]
    pub fn inverse_pivot(&self, profile: &Profile, row: usize) -> T {
        self.lower[profile.place(row, row)]
    }

    /// That of each row.
    #[inline(always)]
    pub fn inverse_pivots(&self, profile: &Profile) -> impl Iterator<Item = T> {
        profile.diagonal().map(|place| self.lower[place])
    }

    #[inline(always)]
    pub fn inertia(&self, profile: &Profile, lane: usize) -> Inertia {
        let (mut positive, mut negative) = (0, 0);
        for inverse in self.inverse_pivots(profile).map(|inverse| inverse.lane(lane)).filter(|own| own.is_finite()) {
            positive += usize::from(inverse > 0.0);
            negative += usize::from(inverse < 0.0);
        }
        Inertia { positive, negative, zero: profile.size() - positive - negative }
    }

    /// Divides `x` by A. With no padding and no updates `x` may be shorter, and is divided by that leading block of A.
    #[inline(always)]
    pub fn solve<X: RightSide<T>>(&self, profile: &Profile, x: &mut [X]) {
        self.divide_by_lower(profile, x);
        for (x, place) in x.iter_mut().zip(profile.diagonal()) {
            *x = *x * self.lower[place];
        }
        self.divide_by_upper(profile, x);
    }

    #[inline(always)]
    fn divide_by_lower<X: RightSide<T>>(&self, profile: &Profile, x: &mut [X]) {
        if at_width!(profile, T, W => slide_down::<T, X, W>(&self.lower, x)).is_none() {
            for i in 0..x.len() {
                let (first, range) = profile.row(i);
                x[i] = less_products(x[i], &x[first..i], &self.lower[range]);
            }
        }
        for ProductForm { p, beta } in &self.updates[..self.updated] {
            divide_by_product_form(x.iter_mut().zip(p.iter().zip(beta)));
        }
    }

    #[inline(always)]
    fn divide_by_upper<X: RightSide<T>>(&self, profile: &Profile, x: &mut [X]) {
        for ProductForm { p, beta } in self.updates[..self.updated].iter().rev() {
            divide_by_product_form(x.iter_mut().zip(beta.iter().zip(p)).rev());
        }
        if at_width!(profile, T, W => slide_up::<T, X, W>(&self.lower, x)).is_none() {
            for i in (0..x.len()).rev() {
                let (first, range) = profile.row(i);
                let known = x[i];
                take_multiples(&mut x[first..i], known, &self.lower[range]);
            }
        }
    }
}

/// The finished rows that a row reaches. Number k has its diagonal over that row's entry k.
trait RowsAbove<T> {
    /// The entries of L before the diagonal: the last k, or all if there are fewer.
    fn lower(&self, k: usize) -> &[T];
    fn inverse_pivot(&self, k: usize) -> T;
}

struct Ragged<'a, T> {
    lower: &'a [T],
    rows: &'a [RowPlaces],
}

impl<T: Copy> RowsAbove<T> for Ragged<'_, T> {
    #[inline(always)]
    fn lower(&self, k: usize) -> &[T] {
        let RowPlaces { first, diagonal } = self.rows[k];
        &self.lower[diagonal - k.min(diagonal - first)..diagonal]
    }

    #[inline(always)]
    fn inverse_pivot(&self, k: usize) -> T {
        self.lower[self.rows[k].diagonal]
    }
}

impl<T: Copy, const W: usize> RowsAbove<T> for &[[T; W]] {
    #[inline(always)]
    fn lower(&self, k: usize) -> &[T] {
        &self[k][W - 1 - k..W - 1]
    }

    #[inline(always)]
    fn inverse_pivot(&self, k: usize) -> T {
        self[k][W - 1]
    }
}

/// Writes row `i` of the factor at the start of `row`.
#[inline(always)]
fn eliminate<T: Lanes>(
    i: usize,
    given: &[T],
    row: &mut [T],
    above: impl RowsAbove<T>,
    rule: &mut impl PivotRule<T>,
) -> Option<()> {
    let last = given.len() - 1;
    let row = &mut row[..given.len()];

    // (L D)_ik = A_ik - Σ_j<k (L D)_ij L_kj.
    row[0] = given[0];
    for k in 1..last {
        let other = above.lower(k);
        row[k] = less_products(given[k], &row[k - other.len()..k], other);
    }

    // L_ik = (L D)_ik / D_k, and D_i = A_ii - Σ_k<i (L D)_ik L_ik.
    let mut value = rule.shifted(i, given[last]);
    let mut terms = value.magnitude();
    for (k, entry) in row[..last].iter_mut().enumerate() {
        let scaled = *entry * above.inverse_pivot(k);
        let term = scaled * *entry;
        value = value - term;
        terms = terms.zip(term, |sum, term| sum + term.abs());
        *entry = scaled;
    }

    match rule.judge(Pivot { row: i, value, diagonal: given[last], terms }) {
        PivotUse::Divide => row[last] = value.recip(),
        PivotUse::Drop => row.fill(T::zero()),
        PivotUse::Refuse => return None,
    }
    Some(())
}

/// Eliminates all rows of a band but the first `W - 1`.
#[inline(always)]
fn factor_band<T: Lanes, const W: usize>(matrix: &[T], lower: &mut [T], rule: &mut impl PivotRule<T>) -> Option<()> {
    let rows = lower.as_chunks_mut::<W>().0;
    let matrix = &matrix.as_chunks::<W>().0[..rows.len()];
    for i in W - 1..rows.len() {
        let above = &rows[i + 1 - W..][..W - 1];
        let mut row = matrix[i];
        if eliminate(i, &matrix[i], &mut row, above, rule).is_none() {
            rows[i..].fill([T::zero(); W]);
            return None;
        }
        rows[i] = row;
    }
    Some(())
}

/// Divides by the L of a band. The part of `x` that a row reaches stays in registers.
#[inline(always)]
fn slide_down<T: Lanes, X: RightSide<T>, const W: usize>(lower: &[T], x: &mut [X]) {
    let mut known = [X::default(); W];
    for (row, x) in lower.as_chunks::<W>().0.iter().zip(x) {
        *x = less_products(*x, &known[1..], row);
        known = advanced(known, *x);
    }
}

/// The same for Lᵀ.
#[inline(always)]
fn slide_up<T: Lanes, X: RightSide<T>, const W: usize>(lower: &[T], x: &mut [X]) {
    let rows = lower.as_chunks::<W>().0;
    let x = &mut x[..rows.len()];
    let Some(mut open) = x.last_chunk::<W>().copied() else { return };
    for (i, row) in rows.iter().enumerate().rev() {
        let known = open[W - 1];
        x[i] = known;
        take_multiples(&mut open[..W - 1], known, row);
        open = receded(open, if i >= W { x[i - W] } else { X::default() });
    }
}

#[inline(always)]
fn less_products<T: Copy, X: RightSide<T>>(mut rest: X, known: &[X], row: &[T]) -> X {
    for (&known, &entry) in known.iter().zip(row) {
        rest = rest - known * entry;
    }
    rest
}

#[inline(always)]
fn take_multiples<T: Copy, X: RightSide<T>>(open: &mut [X], known: X, row: &[T]) {
    for (open, &entry) in open.iter_mut().zip(row) {
        *open = *open - known * entry;
    }
}

#[inline(always)]
fn divide_by_product_form<'a, T: Copy + 'a, X: RightSide<T> + 'a>(
    entries: impl Iterator<Item = (&'a mut X, (&'a T, &'a T))>,
) {
    let mut sum = X::default();
    for (x, (&p, &beta)) in entries {
        *x = *x - sum * p;
        sum = sum + *x * beta;
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::{DMatrix, DVector, Vector2};

    use super::*;

    /// Drops a pivot that is rounding alone.
    struct AnySign;

    impl PivotRule<f64> for AnySign {
        fn judge(&mut self, pivot: Pivot<f64>) -> PivotUse {
            if pivot.value.abs() > 1e-12 * pivot.terms { PivotUse::Divide } else { PivotUse::Drop }
        }
    }

    fn stored(profile: &Profile, entry: impl Fn(usize, usize) -> f64) -> Vec<f64> {
        let mut matrix = vec![0.0; profile.entries()];
        for i in 0..profile.size() {
            (profile.row(i).0..=i).for_each(|j| matrix[profile.place(i, j)] = entry(i, j));
        }
        matrix
    }

    #[test]
    fn an_indefinite_matrix_is_solved_and_has_the_inertia_of_its_eigenvalues_after_each_update() {
        let firsts = [0, 0, 1, 3, 2, 0, 4];
        let profile = Profile::new(&firsts);
        let mut random = fastrand::Rng::with_seed(3);
        let mut factor = Cholesky::new(&profile, 2);
        for _ in 0..40 {
            let mut number = || 2.0 * random.f64() - 1.0;
            let mut dense = DMatrix::from_fn(7, 7, |i, j| if j >= firsts[i] { number() } else { 0.0 });
            dense.fill_upper_triangle_with_lower_triangle();
            factor.factor(&profile, &stored(&profile, |i, j| dense[(i, j)]), &mut AnySign).unwrap();
            for t in [None, Some(2.0), Some(-3.0)] {
                let v = DVector::from_fn(7, |_, _| number());
                if let Some(t) = t {
                    factor.update(&profile, t, v.iter().copied());
                    dense += &v * v.transpose() * t;
                }
                let mut x = &dense * &v;
                factor.solve(&profile, x.as_mut_slice());
                assert!((x - v).amax() < 1e-7);
                let negative = dense.symmetric_eigenvalues().iter().filter(|&&own| own < 0.0).count();
                assert_eq!(factor.inertia(&profile, 0), Inertia { positive: 7 - negative, negative, zero: 0 });
            }
        }
    }

    #[test]
    fn a_row_that_follows_from_others_is_dropped_or_refused_as_the_rule_says() {
        let profile = Profile::new(&[0, 0, 0]);
        let matrix = [1.0, 2.0, 4.0, 1.0, 2.0, 3.0];
        let mut factor = Cholesky::new(&profile, 0);
        assert_eq!(factor.factor(&profile, &matrix, &mut AnySign), Some(()));
        assert_eq!(factor.inertia(&profile, 0), Inertia { positive: 2, negative: 0, zero: 1 });
        let mut x = [Vector2::new(2.0, 1.0), Vector2::new(4.0, 2.0), Vector2::new(4.0, 1.0)];
        factor.solve(&profile, &mut x);
        assert_eq!(x, [Vector2::new(1.0, 1.0), Vector2::zeros(), Vector2::new(1.0, 0.0)]);

        assert_eq!(factor.factor(&profile, &matrix, &mut PositivePivots), None);
        assert_eq!(factor.inertia(&profile, 0), Inertia { positive: 1, negative: 0, zero: 2 });
    }

    #[test]
    fn a_padded_band_gives_the_bits_of_a_plain_one() {
        let mut random = fastrand::Rng::with_seed(4);
        for (size, reach) in [(5, 4), (6, 2), (7, 6), (9, 5), (30, 4), (30, 6)] {
            let firsts: Vec<usize> =
                (0..size).map(|i: usize| i.saturating_sub(random.usize(reach - 1..=reach))).collect();
            let solved = |profile: &Profile| {
                let matrix = stored(profile, |i, j| if i == j { 9.0 } else { ((3 * i + 7 * j) as f64).sin() });
                let mut x: Vec<f64> = (0..size).map(|i| (i as f64).cos()).collect();
                let mut factor = Cholesky::new(profile, 0);
                factor.factor(profile, &matrix, &mut PositivePivots).unwrap();
                factor.solve(profile, &mut x);
                x
            };
            let padded = Profile::padded(&firsts);
            assert!(padded.width().is_some());
            assert_eq!(solved(&padded), solved(&Profile::new(&firsts)));
        }
    }
}
