//! The B-splines of any degree p on any knots u_0 ≤ u_1 ≤ ..., in any kind of number.
//!
//! ```text
//! N_i,p  = (t - u_i) M_i + (u_i+p+1 - t) M_i+1        where M_i = N_i,p-1 / (u_i+p - u_i)
//! N_i,p' =         p M_i -             p M_i+1
//! ```
//!
//! That is the recurrence of Cox and de Boor. With another t for each degree it gives the blossom, and its transpose,
//! which acts on the coefficients of a spline, is de Boor's algorithm.

use super::field::{Arithmetic, Field};

/// There are `knots - degree - 1` functions, which sum to 1 from knot number `degree` to the same from the end.
#[derive(Clone, Copy)]
pub(crate) struct Basis<'a, T> {
    knots: &'a [T],
    degree: usize,
}

/// The p + 1 functions that are not zero between two neighbouring knots, as the polynomials that they are there.
/// Big floats are worked on in the precision of the knots.
#[derive(Clone, Copy)]
pub(crate) struct KnotSpan<'a, T> {
    /// Their 2p + 2 knots. The middle two differ.
    knots: &'a [T],
    degree: usize,
}

impl<'a, T> Basis<'a, T> {
    #[inline]
    pub fn new(knots: &'a [T], degree: usize) -> Self {
        Self { knots, degree }
    }

    /// Empty ones included. A span has the number of the first function that lives on it.
    #[inline]
    pub fn span_count(&self) -> usize {
        self.knots.len() - 2 * self.degree - 1
    }

    #[inline]
    pub fn span(&self, number: usize) -> KnotSpan<'a, T> {
        KnotSpan { knots: &self.knots[number..][..2 * self.degree + 2], degree: self.degree }
    }
}

impl<T: PartialOrd> Basis<'_, T> {
    /// The number of the span that starts at `t` or holds it. From an end of the domain on, that of the span at that end.
    #[inline]
    pub fn find_span(&self, t: &T) -> usize {
        self.knots[self.degree + 1..self.degree + self.span_count()].partition_point(|knot| knot <= t)
    }
}

impl<T: Arithmetic> KnotSpan<'_, T> {
    #[inline]
    pub fn start(&self) -> &T {
        &self.knots[self.degree]
    }

    #[inline]
    pub fn end(&self) -> &T {
        &self.knots[self.degree + 1]
    }

    #[inline]
    pub fn width(&self) -> T {
        self.end().minus(self.start())
    }

    /// One derivative of each function. Order 0 is their values.
    pub fn derivative(&self, t: &T, order: usize) -> Vec<T> {
        let mut row = vec![T::zero(); self.degree + 1];
        if let Some(lower) = self.degree.checked_sub(order) {
            row[0] = T::integer(1);
            (1..=lower).for_each(|degree| self.raise(degree, t, &mut row, &mut []));
            (lower + 1..=self.degree).for_each(|degree| self.raise(degree, t, &mut [], &mut row));
        }
        row
    }

    /// Fills rows of p + 1 entries with the values, the first derivatives, and so on for as many rows as there are.
    #[inline(always)]
    pub fn derivatives(&self, t: &T, rows: &mut [T]) {
        let p = self.degree;
        rows.fill(T::zero());
        let (values, higher) = rows.split_at_mut(p + 1);
        values[0] = T::integer(1);
        for degree in 1..p + 1 {
            // The derivatives of order k start as the values of degree p - k.
            let started = higher.get_mut((p - degree) * (p + 1)..).unwrap_or_default();
            if let Some(row) = started.get_mut(..p + 1) {
                row.clone_from_slice(values);
            }
            self.raise(degree, t, values, started);
        }
    }

    /// The blossom of each function at p arguments.
    pub fn blossoms<'t>(&self, arguments: impl IntoIterator<Item = &'t T>) -> Vec<T>
    where
        T: 't,
    {
        let mut row = vec![T::zero(); self.degree + 1];
        row[0] = T::integer(1);
        (1..=self.degree).zip(arguments).for_each(|(degree, t)| self.raise(degree, t, &mut row, &mut []));
        row
    }

    /// Row j holds Bézier coefficient j of each function: its blossom at the start p - j times and at the end j times.
    pub fn bezier_extraction(&self) -> Vec<Vec<T>> {
        let arguments = |j: usize| (0..self.degree).map(move |k| if k < j { self.end() } else { self.start() });
        (0..=self.degree).map(|j| self.blossoms(arguments(j))).collect()
    }

    /// One round of the recurrence, from one degree less to this one: its first line on the values, if any, and its
    /// second on rows of derivatives, whose order rises too.
    #[inline(always)]
    fn raise(&self, degree: usize, t: &T, values: &mut [T], derivatives: &mut [T]) {
        let size = self.degree + 1;
        let slopes = [T::integer(-(degree as i32)), T::integer(degree as i32)];
        for j in (0..degree).rev() {
            let (from, to) = (&self.knots[size + j - degree], &self.knots[size + j]);
            let rate = to.minus(from).recip();
            let spread = |row: &mut [T], [falling, rising]: &[T; 2]| {
                let share = row[j].times(&rate);
                row[j + 1] = row[j + 1].plus(&share.times(rising));
                row[j] = share.times(falling);
            };
            if !values.is_empty() {
                spread(values, &[to.minus(t), t.minus(from)]);
            }
            for row in derivatives.chunks_exact_mut(size) {
                spread(row, &slopes);
            }
        }
    }
}

/// One step of de Boor's algorithm: coefficient j moves towards the next by the ratio offset / width.
pub(crate) struct Blend<T> {
    pub j: usize,
    pub offset: T,
    pub width: T,
}

impl<T: Field> KnotSpan<'_, T> {
    /// Fills p + 1 rows with the functions as polynomials in the fraction of the span: row k with the coefficients of its
    /// k-th power.
    #[inline(always)]
    pub fn power_form(&self, rows: &mut [T]) {
        self.derivatives(self.start(), rows);
        // Taylor's formula: row k takes the factor width^k / k!.
        let mut factor = T::from(1);
        for k in 1..self.degree + 1 {
            factor = factor * (self.width() / T::from(k as i32));
            let row = &mut rows[k * (self.degree + 1)..][..self.degree + 1];
            row.iter_mut().for_each(|entry| *entry = entry.times(&factor));
        }
    }

    /// De Boor's algorithm on the p + 1 coefficients of a spline, which the caller keeps and blends. It takes the argument
    /// of each round from 1 to p.
    ///
    /// Coefficient 0 ends as the blossom at the arguments. If they are all t, the coefficients end as those of the spline
    /// from t on, with t inserted as a knot p times.
    #[inline]
    pub fn de_boor(&self, argument: impl Fn(usize) -> T, mut blend: impl FnMut(Blend<T>)) {
        let p = self.degree;
        for round in 1..p + 1 {
            let t = argument(round);
            for j in 0..p + 1 - round {
                let (from, to) = (&self.knots[j + round], &self.knots[j + p + 1]);
                blend(Blend { j, offset: t.minus(from), width: to.minus(from) });
            }
        }
    }
}

/// The cubic B-splines of a single span from 0 to 1.
pub(crate) fn cubic_bernstein(t: f64) -> [f64; 4] {
    let mut values = [0.0; 4];
    Basis::new(&[0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0], 3).span(0).derivatives(&t, &mut values);
    values
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use rug::ops::Pow;
    use rug::{Float, Rational};

    use super::*;
    use crate::base::number::Big;

    /// Uneven and often repeated knots in eighths, with the number of a span and a place inside it.
    struct Case {
        degree: usize,
        knots: Vec<Rational>,
        number: usize,
        t: Rational,
    }

    fn cases() -> impl Iterator<Item = Case> {
        let mut rng = Rng::with_seed(1);
        let case = move |count: usize| {
            let degree = count % 7;
            let mut eighths: Vec<i32> = (0..2 * degree + 6).map(|_| rng.i32(-6..6).pow(3)).collect();
            eighths.sort();
            let knots: Vec<Rational> = eighths.into_iter().map(|n| Rational::from((n, 8))).collect();
            let number = rng.usize(..5);
            let (start, end) = (&knots[number + degree], &knots[number + degree + 1]);
            let t = end.minus(start) * Rational::from((rng.i32(1..16), 16)) + start;
            (start < end).then(|| Case { degree, number, t, knots: knots.clone() })
        };
        (0..140).filter_map(case)
    }

    impl Case {
        fn span(&self) -> KnotSpan<'_, Rational> {
            Basis::new(&self.knots, self.degree).span(self.number)
        }
    }

    fn dot(a: &[Rational], b: &[Rational]) -> Rational {
        a.iter().zip(b).map(|(a, b)| a.times(b)).sum()
    }

    #[test]
    fn the_functions_are_positive_and_sum_to_one() {
        for case in cases() {
            let values = case.span().derivative(&case.t, 0);
            assert!(values.iter().all(|value| *value > 0));
            assert_eq!(values.into_iter().sum::<Rational>(), 1);
        }
    }

    /// (t - y)^p = Σ N_i(t) (u_i+1 - y) ... (u_i+p - y). At p + 1 values of y, that determines the functions.
    #[test]
    fn marsden_s_identity_holds_for_every_derivative_and_for_the_blossom() {
        for case in cases() {
            let (p, span) = (case.degree, case.span());
            let mut rows = vec![Rational::from(7); (p + 2) * (p + 1)];
            span.derivatives(&case.t, &mut rows);
            let arguments: Vec<Rational> = (0..p).map(|k| Rational::from((k * k, 3))).collect();
            for y in 0..=p {
                let product = |places: &[Rational]| places.iter().map(|u| u.clone() - y).product::<Rational>();
                let mut dual: Vec<Rational> =
                    case.knots[case.number + 1..].windows(p + 1).take(p + 1).map(|u| product(&u[..p])).collect();
                for (order, row) in rows.chunks(p + 1).enumerate() {
                    let falling: usize = (p + 1 - order..=p).product();
                    assert_eq!(dot(row, &dual), (case.t.clone() - y).pow(p.saturating_sub(order) as u32) * falling);
                    assert_eq!(row, span.derivative(&case.t, order));
                }
                assert_eq!(dot(&span.blossoms(&arguments), &dual), product(&arguments));
                let blend = |Blend { j, offset, width }: Blend<Rational>| {
                    dual[j] = dual[j + 1].minus(&dual[j]) * offset / width + &dual[j]
                };
                span.de_boor(|round| arguments[round - 1].clone(), blend);
                assert_eq!(dual[0], product(&arguments));
            }
        }
    }

    #[test]
    fn the_bezier_and_power_forms_are_the_same_polynomials() {
        for case in cases() {
            let (p, span) = (case.degree, case.span());
            let s = case.t.minus(span.start()) / span.width();
            let power = |k: usize| s.clone().pow(k as u32);
            let bernstein =
                |k: usize| power(k) * (1u8 - s.clone()).pow((p - k) as u32) * rug::Integer::from(p).binomial(k as u32);
            let bezier = span.bezier_extraction();
            let mut powers = vec![Rational::new(); (p + 1) * (p + 1)];
            span.power_form(&mut powers);
            for (j, value) in span.derivative(&case.t, 0).into_iter().enumerate() {
                assert_eq!((0..=p).map(|k| bernstein(k) * &bezier[k][j]).sum::<Rational>(), value);
                assert_eq!((0..=p).map(|k| power(k) * &powers[k * (p + 1) + j]).sum::<Rational>(), value);
            }
        }
    }

    #[test]
    fn floats_and_big_floats_are_right_to_their_precision() {
        for case in cases() {
            let floats: Vec<f64> = case.knots.iter().map(Rational::to_f64).collect();
            let big = |x: &Rational| Big(Float::with_val(200, x));
            let bigs: Vec<Big> = case.knots.iter().map(big).collect();
            for order in 0..3 {
                let exact = case.span().derivative(&case.t, order);
                let size = exact.iter().map(|entry| entry.to_f64().abs()).fold(0.0, f64::max);
                let rough = Basis::new(&floats, case.degree).span(case.number).derivative(&case.t.to_f64(), order);
                let precise = Basis::new(&bigs, case.degree).span(case.number).derivative(&big(&case.t), order);
                for ((exact, rough), precise) in exact.iter().zip(rough).zip(precise) {
                    assert!((rough - exact.to_f64()).abs() <= 1e-13 * size);
                    assert!((precise.0 - exact).abs() <= 1e-56 * size);
                }
            }
        }
    }

    #[test]
    fn uniform_and_single_spans_have_their_closed_forms() {
        let knots: Vec<Rational> = (0..8).map(Rational::from).collect();
        let on_knot = |order| Basis::new(&knots, 3).span(0).derivative(&knots[3], order);
        assert_eq!(on_knot(0), [1, 4, 1, 0].map(|n| Rational::from((n, 6))));
        assert_eq!(on_knot(2), [1, -2, 1, 0]);
        assert_eq!(cubic_bernstein(0.25), [27.0, 27.0, 9.0, 1.0].map(|n| n / 64.0));
    }

    #[test]
    fn a_knot_belongs_to_the_span_that_follows_and_the_end_to_the_last() {
        let basis = Basis::new(&[0.0, 0.0, 0.0, 1.0, 1.0, 3.0, 3.0, 3.0], 2);
        assert_eq!([-1.0, 0.0, 0.5, 1.0, 3.0, 4.0].map(|t| basis.find_span(&t)), [0, 0, 0, 2, 2, 2]);
    }
}
