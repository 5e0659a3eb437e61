//! Choosing the constraints of `pieces = auto`. Without them the equations have a whole family of
//! roots; this finds the one that is most like the neighbours' wave, by the Gauss-Newton method.

use nalgebra::{DMatrix, DVector};

use super::plan::{Gap, Plan};
use super::wave::Wave;
use crate::expr::Symbol;
use crate::geometry::{Axis, Curve, Dim, Side, Vec3};
use crate::model::{Evaluator, System};
use crate::solve::{Equations, Linear};

/// How the control points are spread along the gap before the equations have their say.
#[derive(Clone, Copy, Debug)]
pub(super) enum Spread {
    /// x grows evenly with the parameter.
    Greville,
    /// x + tilt·y grows evenly from point to point. The paper's equations sum components, and are
    /// often zero for a tilt of 1.
    Even { tilt: f64 },
}

/// A linear form in the unknowns, each in units of its scale, plus a constant.
#[derive(Clone, Default)]
struct Affine(Vec<(usize, f64)>, f64);

impl Affine {
    fn at(&self, z: &DVector<f64>) -> f64 {
        self.0.iter().fold(self.1, |sum, &(j, weight)| sum + weight * z[j])
    }

    fn sum<'a>(terms: impl IntoIterator<Item = (f64, &'a Affine)>) -> Self {
        terms.into_iter().filter(|term| term.0 != 0.0).fold(Self::default(), |mut sum, (factor, term)| {
            sum.0.extend(term.0.iter().map(|&(j, weight)| (j, factor * weight)));
            Self(sum.0, sum.1 + factor * term.1)
        })
    }
}

/// The normal equations of one step.
struct Normal(DMatrix<f64>, DVector<f64>);

impl Normal {
    fn add(&mut self, weight: f64, slopes: &[(usize, f64)], residual: f64) {
        for &(i, a) in slopes {
            self.1[i] -= weight * a * residual;
            slopes.iter().for_each(|&(j, b)| self.0[(i, j)] += weight * a * b);
        }
    }
}

/// The plan's equations, divided by L if that is a product. The regular roots stay, but Newton's
/// method is no longer drawn to the singular ones, on which two factors are zero.
pub(super) struct Deflated<'a> {
    system: System<'a, f64>,
    product: Option<Evaluator<'a, f64>>,
    linear: Linear<f64>,
}

impl<'a> Deflated<'a> {
    pub fn new(plan: &'a Plan, gap: &Gap) -> Self {
        let product = plan.model.instance.has_product().then(|| plan.evaluator(gap));
        Self { system: System::new(&plan.model, gap.knowns.clone(), 53), product, linear: Linear::default() }
    }
}

impl Equations<f64> for Deflated<'_> {
    fn linearise(&mut self, x: &[f64]) -> &Linear<f64> {
        let Some(product) = &mut self.product else { return self.system.linearise(x) };
        let l = product.evaluate(x);
        self.linear = self.system.take_linear(x);
        for (row, residual) in self.linear.rows.iter_mut().zip(&mut self.linear.residual) {
            *residual /= l.value;
            row.iter_mut().for_each(|(j, a)| *a = (*a - *residual * l.gradient[*j]) / l.value);
        }
        &self.linear
    }
}

/// Lengths are in gaps, in the normalised frame. The plan has no constraints in the plane.
pub(super) struct Steering<'a> {
    plan: &'a Plan,
    gap: &'a Gap,
    wave: &'a Wave,

    /// The x and y of each control point, and of samples along the curve.
    points: Vec<[Affine; 2]>,
    samples: Vec<[Affine; 2]>,
}

impl<'a> Steering<'a> {
    pub fn new(plan: &'a Plan, gap: &'a Gap, wave: &'a Wave) -> Self {
        let (layout, n) = (plan.header.layout, plan.header.layout.points());
        let mut points = vec![[Affine::default(), Affine::default()]; n];
        points[n - 2..].iter_mut().for_each(|point| point[0].1 = 1.0);
        for (j, &unknown) in plan.model.boundary.unknowns.iter().enumerate() {
            match unknown {
                Symbol::Coordinate(m, axis) if axis != Axis::Z => {
                    points[m as usize - 1][axis as usize].0.push((j, 1.0))
                }
                Symbol::Handle(side) => {
                    let (direction, k) =
                        (gap.tangents[side as usize].normalize(), if side == Side::Left { 1 } else { n - 2 });
                    points[k].iter_mut().zip(&direction).for_each(|(coordinate, &part)| coordinate.0.push((j, part)));
                }
                _ => {}
            }
        }
        let basis =
            |j| Curve::filling(Dim::Two, layout, (0..n).map(|k| [f64::from(u8::from(k == j)), 0.0, 0.0]).collect());
        let bases: Vec<Curve> = (0..n).map(basis).collect();
        let sample = |k: usize| {
            let t = (k as f64 + 0.5) / (6 * n) as f64;
            let live = (t * layout.pieces as f64) as usize..=(t * layout.pieces as f64) as usize + layout.degree;
            [0, 1].map(|axis| Affine::sum(live.clone().map(|j| (bases[j].point_at(t)[0], &points[j][axis]))))
        };
        // A dense polygon that lies on the wave has no more inflections than the wave, however uneven its legs.
        let is_dense = !plan.is_stationary() && layout.pieces > 2 * wave.lobes();
        let samples = if is_dense { points[2..n - 2].to_vec() } else { (0..6 * n).map(sample).collect() };
        Self { plan, gap, wave, samples, points }
    }

    /// The control polygon of a root near the wave, or `None` if the iteration breaks down.
    pub fn polygon(&self, spread: Spread) -> Option<Vec<Vec3>> {
        let (model, scales, n) = (&self.plan.model, &self.gap.scales, self.points.len());
        let mut z = DVector::zeros(scales.len());
        let spread_out = |k: usize| {
            let even = k as f64 / (n - 1) as f64;
            let (wanted, tilt) = match spread {
                Spread::Greville => (self.plan.header.layout.greville(k), 0.0),
                Spread::Even { tilt } => (even, tilt),
            };
            let Affine(slopes, constant) = Affine::sum([1.0, tilt].into_iter().zip(&self.points[k]));
            Affine(slopes, constant - wanted)
        };
        let spreading: Vec<Affine> = (1..n - 1).map(spread_out).collect();
        for (k, form) in (1..).zip(&spreading) {
            z[form.0[0].0] =
                if k == 1 || k == n - 2 { (form.1 / form.0[0].1).abs().min(2.0 / n as f64) } else { -form.1 };
        }
        for _ in 0..8 {
            self.step(&mut z, |z, normal| {
                spreading.iter().for_each(|form| normal.add(1e3 * (n * n) as f64, &form.0, form.at(z)))
            })?;
        }
        // In the stationary scheme the heights and handles will be fixed, so only x has its equations.
        let is_kept = |&i: &usize| {
            !self.plan.is_stationary() || matches!(model.boundary.unknowns[i], Symbol::Coordinate(_, Axis::X))
        };
        let mut system = Deflated::new(self.plan, self.gap);
        // The equations are enforced gently at first, so that the polygon finds the branch nearest the wave.
        for round in 0..60 {
            let size = self.step(&mut z, |z, normal| {
                let x: Vec<f64> = z.iter().zip(scales).map(|(z, scale)| z * scale).collect();
                let linear = system.linearise(&x);
                for i in (0..linear.rows.len()).filter(is_kept) {
                    let slopes = linear.rows[i].iter().map(|&(j, a)| (j, a * scales[j]));
                    let size = slopes.clone().map(|(_, a)| a.abs()).fold(f64::MIN_POSITIVE, f64::max);
                    let slopes: Vec<_> = slopes.map(|(j, a)| (j, a / size)).collect();
                    let weight = (100.0 * 1.3f64.powi(round)).min(1e7);
                    normal.add(weight * (n * n) as f64, &slopes, linear.residual[i] / size);
                }
            })?;
            if size < 1e-5 && round > 20 {
                break;
            }
        }
        Some(self.points.iter().map(|[x, y]| Vec3::new(x.at(&z), y.at(&z), 0.0)).collect())
    }

    /// One step towards the wave and towards the `conditions`. Returns how far it moved x, in legs.
    fn step(&self, z: &mut DVector<f64>, mut conditions: impl FnMut(&DVector<f64>, &mut Normal)) -> Option<f64> {
        let (n, amplitude) = (self.points.len() as f64, self.wave.amplitude());
        let mut normal = Normal(DMatrix::identity(z.len(), z.len()) * 1e-9, DVector::zeros(z.len()));
        for [x, y] in &self.samples {
            let (at, slope) = (x.at(z), self.wave.slope(x.at(z)));
            let weight = 1.0 / (amplitude * amplitude * (1.0 + slope * slope) * self.samples.len() as f64);
            normal.add(weight, &Affine::sum([(1.0, y), (-slope, x)]).0, y.at(z) - self.wave.height(at));
        }
        // A slight wish for even legs keeps points from sliding along the wave and past one another.
        for window in self.points.windows(3) {
            let bend = Affine::sum([1.0, -2.0, 1.0].into_iter().zip(window.iter().map(|point| &point[0])));
            normal.add(1e-3 * n, &bend.0, bend.at(z));
        }
        conditions(z, &mut normal);
        let step = normal.0.cholesky()?.solve(&normal.1);
        let size = self.points.iter().map(|[x, _]| (x.at(&step) - x.1).abs() * n).fold(0.0, f64::max);
        *z += step * (0.7 / size).min(1.0);
        z.iter().all(|z| z.is_finite()).then_some(size)
    }
}
