//! Refining a root to any precision, and proving it by Krawczyk's interval test.

use nalgebra::DMatrix;
use rug::Float;

use super::echelon::solve_sparse;
use super::{DENSE, Equations, Linear};
use crate::base::number::{Big, Complex, Interval, Number, Real};

/// Each step doubles the correct digits of a simple root, so no precision needs this many.
const MOST_STEPS: usize = 40;

/// A pivot this much smaller than the numbers that made it counts as zero: the root is singular.
const PIVOT_NOISE: f64 = 1e-40;

/// A relative step of 2^-6 or more shows that the start was not near a root.
const LARGEST_STEP_EXPONENT: i32 = -6;

/// Each step must be this many bits shorter than the last. At a double root they only halve.
const LEAST_GAIN_BITS: i32 = 2;

/// The test inverts a dense matrix. A complex system has two real unknowns for each of its own.
const MOST_CERTIFIED_UNKNOWNS: usize = 2 * DENSE;

/// Runs Newton's method with `bits` bits until the steps are below 2^-`goal` of each unknown's
/// size plus scale. `None` if they stop shrinking first, as they do at a singular root.
pub(crate) fn refine(
    equations: &mut impl Equations<Big>,
    start: &[Big],
    scales: &[f64],
    bits: u32,
    goal: u32,
) -> Option<Vec<Big>> {
    let mut x: Vec<Big> = start.iter().map(|x| Big::from_float(&x.0, bits)).collect();
    let mut last = i32::MAX;
    for _ in 0..MOST_STEPS {
        let linear = equations.linearise(&x);
        let step = solve_sparse(linear, &linear.residual, scales, PIVOT_NOISE)?;

        // Take the step, and note the binary exponent of its largest relative part.
        let mut size = i32::MIN;
        for ((x, step), scale) in x.iter_mut().zip(step).zip(scales) {
            let relative = step.0.clone() / (x.to_f64().abs() + scale);
            size = size.max(if relative.is_zero() { i32::MIN } else { relative.get_exp()? });
            *x = x.minus(&step);
        }

        if size < -(goal as i32) {
            return Some(x);
        } else if size > last - LEAST_GAIN_BITS || size > LARGEST_STEP_EXPONENT {
            break;
        }
        last = size;
    }
    None
}

/// A box that is proved to hold exactly one root.
#[derive(Clone, Debug)]
pub(crate) struct Enclosure(pub Vec<Interval>);

impl Enclosure {
    pub fn is_apart_from(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).any(|(a, b)| a.is_apart_from(b))
    }
}

/// Tests the box X around `x` of relative radius 2^-`tightness`. If, for any matrix Y,
/// x - Y F(x) + (I - Y F'(X))(X - x) lies strictly inside X, then F has exactly one root in X.
pub(crate) fn certify(
    equations: &mut impl Equations<Interval>,
    x: &[Big],
    scales: &[f64],
    tightness: u32,
) -> Option<Enclosure> {
    let m = x.len();
    if m > MOST_CERTIFIED_UNKNOWNS {
        return None;
    }

    // The box X.
    let centre: Vec<_> = x.iter().map(|x| Interval::point(&x.0)).collect();
    let radius =
        |(x, scale): (&Big, &f64)| Interval::around_zero(&(Float::with_val(64, x.to_f64().abs() + scale) >> tightness));
    let offsets: Vec<_> = x.iter().zip(scales).map(radius).collect();
    let around: Vec<_> = centre.iter().zip(&offsets).map(|(x, offset)| x.plus(offset)).collect();
    // Rounding may have widened the box, so the offsets are taken again from what it really is.
    let wide: Vec<_> = around.iter().zip(&centre).map(|(around, x)| around.minus(x)).collect();

    // F(x) and F'(X), which must be square and given entry by entry.
    let residual = equations.linearise(&centre).residual.clone();
    let linear = equations.linearise(&around);
    if linear.rows.len() != m || !linear.pairs.is_empty() {
        return None;
    }

    // A box of no dimensions is one point, and nalgebra cannot invert an empty matrix.
    if m == 0 {
        return Some(Enclosure(around));
    }

    // Y inverts the middle of F'(X), in floats, with its columns and rows scaled.
    let mut middle = DMatrix::zeros(m, m);
    for (i, row) in linear.rows.iter().enumerate() {
        row.iter().for_each(|(j, a)| middle[(i, *j)] = a.middle().to_f64() * scales[*j]);
    }
    let sizes: Vec<f64> = middle.row_iter().map(|row| row.amax()).collect();
    let inverse = DMatrix::from_fn(m, m, |i, j| middle[(i, j)] / sizes[i]).lu().try_inverse()?;

    // Each coordinate of the image, with `defect` as its row of I - Y F'(X).
    for i in 0..m {
        let mut defect = vec![Interval::zero(); m];
        let mut image = centre[i].clone();
        defect[i] = Interval::from_f64(1.0);
        for (k, row) in linear.rows.iter().enumerate() {
            let minus_y = Interval::from_f64(-inverse[(i, k)] * scales[i] / sizes[k]);
            image.add_product(&minus_y, &residual[k]);
            row.iter().for_each(|(j, a)| defect[*j].add_product(&minus_y, a));
        }
        defect.iter().zip(&wide).for_each(|(entry, offset)| image.add_product(entry, offset));
        if !image.is_strictly_inside(&around[i]) {
            return None;
        }
    }
    Some(Enclosure(around))
}

/// A complex system as a real one of twice the size: real and imaginary parts alternate.
pub(crate) struct Realified<E, T> {
    complex: E,
    linear: Linear<T>,
}

impl<E, T> Realified<E, T> {
    pub fn new(equations: E) -> Self {
        Self { complex: equations, linear: Linear::default() }
    }
}

impl<T: Number, E: Equations<Complex<T>>> Equations<T> for Realified<E, T> {
    fn linearise(&mut self, x: &[T]) -> &Linear<T> {
        let z: Vec<_> = x.chunks_exact(2).map(|parts| Complex { re: parts[0].clone(), im: parts[1].clone() }).collect();
        let complex = self.complex.linearise(&z);
        self.linear.residual = complex.residual.iter().flat_map(|r| [r.re.clone(), r.im.clone()]).collect();

        // An entry a + bi becomes the block [a, -b; b, a].
        self.linear.rows.clear();
        for row in &complex.rows {
            let real = row.iter().flat_map(|(j, a)| [(2 * j, a.re.clone()), (2 * j + 1, T::zero().minus(&a.im))]);
            let imaginary = row.iter().flat_map(|(j, a)| [(2 * j, a.im.clone()), (2 * j + 1, a.re.clone())]);
            self.linear.rows.push(real.collect());
            self.linear.rows.push(imaginary.collect());
        }
        &self.linear
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// x² = c.
    struct Square<T>(f64, Linear<T>);

    impl<T: Number> Equations<T> for Square<T> {
        fn linearise(&mut self, x: &[T]) -> &Linear<T> {
            self.1.residual = vec![x[0].times(&x[0]).minus(&T::from_f64(self.0))];
            self.1.rows = vec![vec![(0, x[0].plus(&x[0]))]];
            &self.1
        }
    }

    fn is_proved(c: f64, x: Float, tightness: u32) -> bool {
        certify(&mut Square(c, Linear::default()), &[Big(x)], &[1.0], tightness).is_some()
    }

    #[test]
    fn a_simple_root_is_refined_and_proved() {
        let root = refine(&mut Square(2.0, Linear::default()), &[Big::from_f64(1.414)], &[1.0], 400, 350).unwrap();
        assert!((Float::with_val(400, 2).sqrt() - &root[0].0).abs() < 1e-110);
        assert!(is_proved(2.0, root[0].0.clone(), 300));
    }

    #[test]
    fn a_near_miss_a_double_root_and_a_close_pair_are_not() {
        assert!(!is_proved(2.0, Float::with_val(200, 2).sqrt() + 1e-15, 80));
        assert!(!is_proved(0.0, Float::with_val(200, 1e-40), 80));
        assert!(!is_proved(1e-60, Float::with_val(200, 1e-30), 80));
        assert!(refine(&mut Square(0.0, Linear::default()), &[Big::from_f64(1e-8)], &[1.0], 200, 150).is_none());
    }
}
