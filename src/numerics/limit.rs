//! Newton's method in big floats, for points that fewer digits cannot judge.
//!
//! In floats a multiple root, a near miss such as (x - 2)² + 1e-16, and a slope that fades all have
//! a residual of nothing. With enough digits they part: only at the root do the steps go on
//! shrinking while the residual falls without end. The iteration also stops a little short of each
//! step's goal, so it can close in on a root at which a formula, such as acos(x)², gives 0/0.

use rug::Float;

use super::echelon::{Echelon, solve_sparse};
use super::{Equations, Linear};
use crate::base::number::{Big, Number, Real};

/// The residual must fall by this many bits, and by as many more as the problem's longest number has.
const FALL_BITS: u32 = 160;
/// Longer numbers than this would take too many steps to respect.
const LONGEST_NUMBER_BITS: u32 = 1200;
/// The bits beyond twice the fall, for the cancellation that has already happened at the start.
const SPARE_BITS: u32 = 128;
/// The second precision has this many more. What the two disagree about is rounding, and so zero.
const CHECK_BITS: u32 = 64;
const DISAGREE: f64 = 1e-3;
/// In elimination, an entry this much smaller than what made it is noise.
const ELIMINATION_NOISE: f64 = 1e-110;

/// Near a continuum, the Jacobian is singular but for about the distance from it, which ends below
/// `ARRIVED`. A pivot this much smaller than what made it is taken for that.
const SINGULAR: f64 = 1e-22;

/// The share of each step that is left untaken.
const SHORTFALL: f64 = 1.0 / (1 << 20) as f64;
/// Steps shrink by (m - 1)/m at a root of multiplicity m. This ratio allows m up to 30, and is still
/// well below the 1 of a slope that fades.
const SHRINKING: f64 = 0.97;
/// This many steps in a row must shrink. As many that do not, in all, end the search.
const STREAK: usize = 6;
/// At a regular root they shrink by the shortfall, which is far below this.
const COLLAPSING: f64 = 1e-3;
/// After collapsing steps, one of this size leaves every digit of a double-double right.
const ARRIVED: f64 = 1e-32;
/// How far the start is moved if the equations have no value at it.
const JITTER: f64 = 1e-10;

/// A root, far more exact than a float.
pub(crate) struct Limit {
    pub x: Vec<Big>,
    /// Whether the Jacobian is invertible there, or has an invertible limit.
    pub is_regular: bool,
}

/// One system in two precisions.
pub(crate) struct LimitSeeker<'a, E> {
    rough: E,
    exact: E,
    scales: &'a [f64],
    fall_bits: u32,
    bits: u32,
}

/// What Newton's method would do at a point.
struct Correction {
    step: Vec<Big>,
    size: f64,
    /// The binary exponent of the largest residual. `None` if all are zero.
    residual: Option<i32>,
    linear: Linear<Big>,
}

impl Correction {
    fn has_full_rank(&self, scales: &[f64]) -> bool {
        solve_sparse(&self.linear, &self.linear.residual, scales, SINGULAR).is_some()
    }
}

impl<'a, E: Equations<Big>> LimitSeeker<'a, E> {
    /// `system` makes the equations with a given number of bits. `number_bits` is the length of
    /// the longest number in them: a near miss can be no nearer than those let it be.
    pub fn new(scales: &'a [f64], number_bits: u32, mut system: impl FnMut(u32) -> Option<E>) -> Option<Self> {
        let fall_bits = FALL_BITS + number_bits.min(LONGEST_NUMBER_BITS);
        let bits = 2 * fall_bits + SPARE_BITS;
        Some(Self { rough: system(bits)?, exact: system(bits + CHECK_BITS)?, scales, fall_bits, bits })
    }

    /// The precision of a limit's numbers.
    pub fn bits(&self) -> u32 {
        self.bits + CHECK_BITS
    }

    /// The root within `radius` of `start`, if at most `most_steps` steps show that there is one.
    pub fn seek(&mut self, start: &[f64], radius: f64, most_steps: usize) -> Option<Limit> {
        let mut x = self.widened(start.iter().copied());
        let mut correction = match self.correction(&x) {
            Some(correction) => correction,
            None => {
                let mut random = fastrand::Rng::with_seed(8);
                x = self
                    .widened(start.iter().zip(self.scales).map(|(x, scale)| x + JITTER * scale * (random.f64() - 0.5)));
                self.correction(&x)?
            }
        };

        // At a multiple root the residual falls by at least e, which is 1.44 bits, in each step.
        let first_residual = correction.residual.unwrap_or(0);
        let mut streak = 0;
        let mut setbacks = 0;
        let mut ratio = 0.0;
        for _ in 0..most_steps.min(self.fall_bits as usize) {
            let Some(residual) = correction.residual else {
                return Some(Limit { x, is_regular: correction.has_full_rank(self.scales) && ratio < COLLAPSING });
            };
            if streak >= 2 && ratio < COLLAPSING && correction.size < ARRIVED {
                return Some(Limit { x, is_regular: correction.has_full_rank(self.scales) });
            }
            if streak >= STREAK && ratio >= COLLAPSING && residual < first_residual - self.fall_bits as i32 {
                return Some(Limit { x, is_regular: false });
            }

            let share = Big::from_f64(1.0 - SHORTFALL);
            x.iter_mut().zip(&correction.step).for_each(|(x, step)| *x = x.minus(&step.times(&share)));
            let is_near = |((x, start), scale): ((&Big, &f64), &f64)| {
                (x.to_f64() - start).abs() <= radius * (start.abs() + scale)
            };
            if !x.iter().zip(start).zip(self.scales).all(is_near) {
                return None;
            }

            let next = self.correction(&x)?;
            ratio = if next.residual.is_some() { next.size / correction.size } else { ratio };
            streak = if ratio < SHRINKING { streak + 1 } else { 0 };
            setbacks += usize::from(streak == 0);
            if setbacks >= STREAK {
                return None;
            }
            correction = next;
        }
        None
    }

    fn widened(&self, x: impl Iterator<Item = f64>) -> Vec<Big> {
        x.map(|x| Big(Float::with_val(self.bits(), x))).collect()
    }

    /// `None` if the equations have no value at `x`, or one that no step can mend.
    fn correction(&mut self, x: &[Big]) -> Option<Correction> {
        let shorter: Vec<Big> = x.iter().map(|x| Big::from_float(&x.0, self.bits)).collect();
        let longer: Vec<Big> = shorter.iter().map(|x| Big::from_float(&x.0, self.bits + CHECK_BITS)).collect();
        let mut linear = without_noise(self.exact.linearise(&longer).clone(), self.rough.linearise(&shorter))?;
        let residual = linear.residual.iter().filter_map(|r| r.0.get_exp()).max();

        // Elimination compares sizes as floats, so a row that has faded beyond their range is raised.
        if linear.pairs.is_empty() {
            for (row, right) in linear.rows.iter_mut().zip(&mut linear.residual) {
                let exponent =
                    row.iter().filter_map(|(_, entry)| entry.0.get_exp()).max().or(right.0.get_exp()).unwrap_or(0);
                row.iter_mut().map(|(_, entry)| entry).chain([right]).for_each(|entry| entry.0 >>= exponent);
            }
        }

        let columns: Vec<usize> = (0..x.len()).collect();
        let (echelon, remainders) = Echelon::of(&linear, &linear.residual, self.scales, &columns, ELIMINATION_NOISE);
        let scaled = echelon.solve();
        let size = scaled.iter().take(x.len()).map(|part| part.to_f64().abs()).max_by(f64::total_cmp).unwrap_or(0.0);
        let is_stuck = size == 0.0 && remainders.iter().flatten().any(|remainder| remainder.right != 0.0);
        let step = scaled.iter().zip(self.scales).map(|(part, &scale)| part.times(&Big::from_f64(scale))).collect();
        (size.is_finite() && !is_stuck).then_some(Correction { step, size, residual, linear })
    }
}

/// `exact` with zero for each entry that `rough` disagrees about. `None` if one is not finite.
fn without_noise(mut exact: Linear<Big>, rough: &Linear<Big>) -> Option<Linear<Big>> {
    let entries = exact.rows.iter_mut().flatten().map(|(_, entry)| entry).chain(&mut exact.residual);
    let others = rough.rows.iter().flatten().map(|(_, entry)| entry).chain(&rough.residual);
    for (entry, other) in entries.zip(others) {
        if !entry.0.is_finite() || !other.0.is_finite() {
            return None;
        }
        if entry.minus(other).0.abs() > other.0.clone().abs() * DISAGREE {
            *entry = Big::zero();
        }
    }
    Some(exact)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::number::Function;

    /// One equation in one unknown, as its value and its slope.
    struct Single(fn(&Big) -> [Big; 2], Linear<Big>);

    impl Equations<Big> for Single {
        fn linearise(&mut self, x: &[Big]) -> &Linear<Big> {
            let [value, slope] = self.0(&x[0]);
            self.1 =
                Linear { residual: vec![value], rows: vec![vec![(0, slope)]], pairs: Vec::new(), turns: Vec::new() };
            &self.1
        }
    }

    fn seek(equation: fn(&Big) -> [Big; 2], start: f64) -> Option<(f64, bool)> {
        let mut seeker = LimitSeeker::new(&[1.0], 60, |_| Some(Single(equation, Linear::default())))?;
        seeker.seek(&[start], 1e9, 1000).map(|limit| (limit.x[0].to_f64(), limit.is_regular))
    }

    #[test]
    fn simple_and_multiple_roots_are_told_from_near_misses_and_fading_slopes() {
        assert_eq!(seek(|x| [x.times(x).minus(&Big::from_f64(4.0)), x.plus(x)], 2.001), Some((2.0, true)));
        let (double, is_regular) = seek(|x| [x.times(x), x.plus(x)], 1e-8).unwrap();
        assert!(double.abs() < 1e-30 && !is_regular);

        assert_eq!(seek(|x| [x.times(x).plus(&Big::from_f64(1e-40)), x.plus(x)], 1e-8), None);
        for start in [-50.0, -5000.0] {
            assert_eq!(seek(|x| [x.call(Function::Exp), x.call(Function::Exp)], start), None);
        }
    }
}
