//! Choosing the constraints of `pieces = auto`. Without them the equations have a whole family of
//! roots; this finds the one that is most like the neighbours' wave, by the Gauss-Newton method.
//!
//! Lengths are in gaps, in the normalised frame, and z holds the unknowns in their scales. The fit
//! to the wave has weight 1, and every other weight is relative to that.

use nalgebra::{DMatrix, DVector};

use super::deflation::Deflated;
use super::wave::Wave;
use crate::algebra::expr::Symbol;
use crate::algebra::language::Handle;
use crate::base::geometry::{Axis, Curve, Dim, Ends, Layout, Side, Vec3};
use crate::engine::case::Case;
use crate::numerics::Equations;

/// The curve is compared with the wave at this many parameters for each control point.
const SAMPLES_PER_POINT: usize = 6;
/// The points are first spread out by this many steps, under a weight that leaves them no choice.
const SPREADING_STEPS: usize = 8;
const SPREADING_WEIGHT: f64 = 1e3;
/// The weight of the equations then grows from gentle to binding, so that the polygon finds the
/// branch of roots that is nearest to the wave.
const ENFORCING_STEPS: std::ops::Range<i32> = 20..60;
const FIRST_WEIGHT: f64 = 100.0;
const WEIGHT_GROWTH: f64 = 1.3;
const LAST_WEIGHT: f64 = 1e7;
/// A step of this many legs is below the five digits that the constraints keep.
const SETTLED: f64 = 1e-5;
/// No step moves a point by more legs than this, so that none passes its neighbour.
const LONGEST_STEP: f64 = 0.7;
/// A slight wish for even legs keeps points from sliding along the wave and past one another.
const EVENNESS_WEIGHT: f64 = 1e-3;
/// Keeps the normal equations definite in an unknown that nothing else feels.
const DAMPING: f64 = 1e-9;

/// How the control points are spread along the gap before the equations have their say.
#[derive(Clone, Copy, Debug)]
pub(super) enum Spread {
    /// x grows evenly with the parameter.
    Greville,
    /// x + tilt·y grows evenly from point to point. The paper's equations sum components, and are
    /// often zero for a tilt of 1.
    Even { tilt: f64 },
}

/// A linear form in z, plus a constant.
#[derive(Clone, Default)]
struct Affine {
    /// Each unknown that it feels, with its coefficient.
    slopes: Vec<(usize, f64)>,
    constant: f64,
}

impl Affine {
    fn at(&self, z: &DVector<f64>) -> f64 {
        self.slopes.iter().fold(self.constant, |sum, &(j, slope)| sum + slope * z[j])
    }

    fn sum<'a>(terms: impl IntoIterator<Item = (f64, &'a Affine)>) -> Self {
        let mut sum = Self::default();
        for (factor, term) in terms.into_iter().filter(|&(factor, _)| factor != 0.0) {
            sum.slopes.extend(term.slopes.iter().map(|&(j, slope)| (j, factor * slope)));
            sum.constant += factor * term.constant;
        }
        sum
    }
}

/// The normal equations of one step.
struct NormalEquations {
    matrix: DMatrix<f64>,
    right: DVector<f64>,
}

impl NormalEquations {
    fn add(&mut self, weight: f64, slopes: &[(usize, f64)], residual: f64) {
        for &(i, a) in slopes {
            self.right[i] -= weight * a * residual;
            slopes.iter().for_each(|&(j, b)| self.matrix[(i, j)] += weight * a * b);
        }
    }
}

/// For a case with G1 joins and no constraints in the plane.
pub(super) struct Steering<'a> {
    case: Case<'a>,
    wave: &'a Wave,
    /// The x and y of each control point, and of samples along the curve.
    points: Vec<[Affine; 2]>,
    samples: Vec<[Affine; 2]>,
}

impl<'a> Steering<'a> {
    pub fn new(case: Case<'a>, ends: &Ends, wave: &'a Wave) -> Self {
        let formulation = &case.model.formulation;
        let points = control_points(case, ends);
        // A dense polygon that lies on the wave has no more inflections than the wave, however uneven its legs.
        let is_dense = !formulation.is_stationary() && formulation.space.pieces > 2 * wave.lobes();
        let samples = if is_dense { points[2..points.len() - 2].to_vec() } else { samples(formulation.space, &points) };
        Self { case, wave, points, samples }
    }

    /// The control polygon of a root near the wave, or `None` if the iteration breaks down.
    pub fn polygon(&self, spread: Spread) -> Option<Vec<Vec3>> {
        let mut z = self.spread_out(spread)?;
        self.enforce_equations(&mut z)?;
        Some(self.points.iter().map(|[x, y]| Vec3::new(x.at(&z), y.at(&z), 0.0)).collect())
    }

    /// The fit to the wave with the points spread as asked.
    fn spread_out(&self, spread: Spread) -> Option<DVector<f64>> {
        let n = self.points.len();
        let misplacement = |k: usize| {
            let (wanted, tilt) = match spread {
                Spread::Greville => (self.case.model.formulation.space.greville(k), 0.0),
                Spread::Even { tilt } => (k as f64 / (n - 1) as f64, tilt),
            };
            let place = Affine::sum([1.0, tilt].into_iter().zip(&self.points[k]));
            Affine { constant: place.constant - wanted, ..place }
        };
        let misplacements: Vec<Affine> = (1..n - 1).map(misplacement).collect();

        // Start on the chord, with handles of at most two legs.
        let mut z = DVector::zeros(self.case.model.unknowns());
        for (k, form) in (1..).zip(&misplacements) {
            let &(unknown, slope) = form.slopes.first()?;
            let is_handle = k == 1 || k == n - 2;
            z[unknown] = if is_handle { (form.constant / slope).abs().min(2.0 / n as f64) } else { -form.constant };
        }
        for _ in 0..SPREADING_STEPS {
            let weight = SPREADING_WEIGHT * (n * n) as f64;
            self.step(&mut z, |z, normal| {
                misplacements.iter().for_each(|form| normal.add(weight, &form.slopes, form.at(z)))
            })?;
        }
        Some(z)
    }

    fn enforce_equations(&self, z: &mut DVector<f64>) -> Option<()> {
        let formulation = &self.case.model.formulation;
        let scales = &self.case.instance.scales;
        let n = self.points.len();
        // In the stationary scheme the heights and handles will be fixed, so only x has its equations.
        let is_kept = |&i: &usize| {
            !formulation.is_stationary() || matches!(formulation.unknowns.symbols()[i], Symbol::Coordinate(_, Axis::X))
        };

        let mut system = Deflated::new(self.case);
        for round in 0..ENFORCING_STEPS.end {
            let weight = (FIRST_WEIGHT * WEIGHT_GROWTH.powi(round)).min(LAST_WEIGHT) * (n * n) as f64;
            let size = self.step(z, |z, normal| {
                let x: Vec<f64> = z.iter().zip(scales).map(|(z, scale)| z * scale).collect();
                let linear = system.linearise(&x);
                for i in (0..linear.rows.len()).filter(is_kept) {
                    let slopes = linear.rows[i].iter().map(|&(j, a)| (j, a * scales[j]));
                    let size = slopes.clone().map(|(_, a)| a.abs()).fold(f64::MIN_POSITIVE, f64::max);
                    let slopes: Vec<_> = slopes.map(|(j, a)| (j, a / size)).collect();
                    normal.add(weight, &slopes, linear.residual[i] / size);
                }
            })?;
            if size < SETTLED && round > ENFORCING_STEPS.start {
                break;
            }
        }
        Some(())
    }

    /// One step towards the wave and towards the `conditions`. Returns how far it would move x, in legs.
    fn step(
        &self,
        z: &mut DVector<f64>,
        mut conditions: impl FnMut(&DVector<f64>, &mut NormalEquations),
    ) -> Option<f64> {
        let n = self.points.len() as f64;
        let amplitude = self.wave.amplitude();
        let mut normal =
            NormalEquations { matrix: DMatrix::identity(z.len(), z.len()) * DAMPING, right: DVector::zeros(z.len()) };

        // The distance of each sample from the wave's tangent.
        for [x, y] in &self.samples {
            let at = x.at(z);
            let slope = self.wave.slope(at);
            let weight = 1.0 / (amplitude * amplitude * (1.0 + slope * slope) * self.samples.len() as f64);
            normal.add(weight, &Affine::sum([(1.0, y), (-slope, x)]).slopes, y.at(z) - self.wave.height(at));
        }
        for window in self.points.windows(3) {
            let unevenness = Affine::sum([1.0, -2.0, 1.0].into_iter().zip(window.iter().map(|[x, _]| x)));
            normal.add(EVENNESS_WEIGHT * n, &unevenness.slopes, unevenness.at(z));
        }
        conditions(z, &mut normal);

        let step = normal.matrix.cholesky()?.solve(&normal.right);
        let size = self.points.iter().map(|[x, _]| (x.at(&step) - x.constant).abs() * n).fold(0.0, f64::max);
        *z += step * (LONGEST_STEP / size).min(1.0);
        z.iter().all(|z| z.is_finite()).then_some(size)
    }
}

fn control_points(case: Case, ends: &Ends) -> Vec<[Affine; 2]> {
    let formulation = &case.model.formulation;
    let n = formulation.space.points();
    let mut points = vec![[Affine::default(), Affine::default()]; n];
    points[n - 2..].iter_mut().for_each(|[x, _]| x.constant = 1.0);
    for (j, &unknown) in formulation.unknowns.symbols().iter().enumerate() {
        match (unknown, Handle::of(unknown)) {
            (Symbol::Coordinate(m, axis), _) if axis != Axis::Z => {
                points[m as usize - 1][axis as usize].slopes.push((j, 1.0))
            }
            (_, Some(Handle { side, steps: 1 })) => {
                let direction = ends.tangents[side as usize].normalize();
                let point = &mut points[if side == Side::Left { 1 } else { n - 2 }];
                point.iter_mut().zip(&direction).for_each(|(coordinate, &part)| coordinate.slopes.push((j, part)));
            }
            _ => {}
        }
    }
    points
}

fn samples(space: Layout, points: &[[Affine; 2]]) -> Vec<[Affine; 2]> {
    let n = points.len();
    let basis = |j| Curve::filling(Dim::Two, space, (0..n).map(|k| [f64::from(k == j), 0.0, 0.0]).collect());
    let bases: Vec<Curve> = (0..n).map(basis).collect();
    let count = SAMPLES_PER_POINT * n;
    let sample = |k: usize| {
        let t = (k as f64 + 0.5) / count as f64;
        let piece = (t * space.pieces as f64) as usize;
        let live = piece..=piece + space.degree;
        [0, 1].map(|axis| Affine::sum(live.clone().map(|j| (bases[j].point_at(t)[0], &points[j][axis]))))
    };
    (0..count).map(sample).collect()
}
