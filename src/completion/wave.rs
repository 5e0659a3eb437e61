//! The wave that two wavy neighbours suggest for the gap, as a height over the chord.

use std::f64::consts::{PI, TAU};

use nalgebra::{DMatrix, DVector};

use crate::geometry::{Curve, Dim, Ends, Layout, Stretch, Vec3};

/// y(x) = A(x) sin φ(x) less the line through its ends, with A and φ linear. Lengths are in gaps.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wave {
    amplitudes: [f64; 2],
    phases: [f64; 2],
}

/// The amplitude of a visible stretch, and the height of its middle line at the gap.
fn swing(ends: &Ends, stretch: &Stretch) -> Option<(f64, f64)> {
    let local = |k: usize| ends.rotation * (stretch.points[k] - ends.origin().coords) / ends.gap;
    let off = |p: Vec3, from: usize, to: usize| (local(to) - local(from)).normalize().cross(&(p - local(from))).z;
    let (&first, &last) = stretch.inflections.first().zip(stretch.inflections.last()).filter(|(a, b)| a < b)?;
    let lobes = stretch
        .inflections
        .windows(2)
        .map(|w| (w[0]..w[1]).map(|k| off(local(k), w[0], w[1]).abs()).fold(0.0, f64::max));
    let forwards = (local(last).x - local(first).x).signum();
    Some((lobes.sum::<f64>() / (stretch.inflections.len() - 1) as f64, -forwards * off(local(0), first, last)))
}

impl Wave {
    /// The wave with this many inflections whose ends agree best with the neighbours' slopes, and
    /// with the heights of their middle lines.
    pub fn new(ends: &Ends, stretches: &[Stretch; 2], slopes: [f64; 2], inflections: usize) -> Self {
        const STEPS: usize = 24;
        let [left, right] = stretches.each_ref().map(|stretch| swing(ends, stretch));
        let unseen = 0.5 * (slopes[0].abs() + slopes[1].abs()).max(0.2) / (PI * (inflections + 1) as f64);
        let amplitudes = [left.or(right), right.or(left)].map(|swing| swing.map_or(unseen, |swing| swing.0));
        // Phases stay clear of the multiples of π, where one more or one fewer inflection would begin.
        let phase = |k: usize| PI * (0.12 + 0.88 * (k % STEPS) as f64 / (STEPS - 1) as f64);
        let waves = (0..2 * STEPS * STEPS).map(|k| {
            let turn = PI * (k / (STEPS * STEPS)) as f64;
            Self { amplitudes, phases: [turn + PI - phase(k), turn + PI * inflections as f64 + phase(k / STEPS)] }
        });
        let misfit = |wave: &Self| {
            let at_end = |k: usize| {
                let slope = (wave.height(k as f64 + 1e-6) - wave.height(k as f64 - 1e-6)) / 2e-6;
                let middle = [left, right][k].map_or(0.0, |swing| swing.1) / amplitudes[k] + wave.phases[k].sin();
                ((slope - slopes[k]) / (amplitudes[k] * (wave.phases[1] - wave.phases[0]))).powi(2)
                    + 0.3 * middle * middle
            };
            ((at_end(0) + at_end(1)) * 1e6).round()
        };
        waves.min_by(|a, b| misfit(a).total_cmp(&misfit(b))).unwrap_or(Self { amplitudes, phases: [0.0, TAU] })
    }

    pub fn height(&self, x: f64) -> f64 {
        let between = |[a, b]: [f64; 2]| a + (b - a) * x;
        between(self.amplitudes) * between(self.phases).sin()
            - between([0, 1].map(|k| self.amplitudes[k] * self.phases[k].sin()))
    }

    /// Sets the heights of p_3..p_n-2 so that the spline follows the wave in least squares.
    pub fn fit(&self, layout: Layout, polygon: &mut [Vec3]) {
        let (n, samples) = (polygon.len(), 12 * polygon.len());
        let basis = |j: usize| {
            Curve::filling(Dim::Two, layout, (0..n).map(|k| [f64::from(u8::from(k == j)), 0.0, 0.0]).collect())
        };
        let bases: Vec<Curve> = (0..n).map(basis).collect();
        let values = DMatrix::from_fn(samples, n, |i, j| bases[j].point_at((i as f64 + 0.5) / samples as f64)[0]);
        let x = &values * DVector::from_fn(n, |j, _| polygon[j].x);
        let tied = &values * DVector::from_fn(n, |j, _| if (2..n - 2).contains(&j) { 0.0 } else { polygon[j].y });
        let (free, wanted) = (values.columns(2, n - 4).into_owned().qr(), x.map(|x| self.height(x)) - tied);
        if let Some(heights) = free.r().solve_upper_triangular(&free.q().tr_mul(&wanted)) {
            polygon[2..].iter_mut().zip(&heights).for_each(|(point, &height)| point.y = height);
        }
    }

    /// The root-mean-square distance from a curve to the wave and back, in amplitudes.
    pub fn distance(&self, ends: &Ends, curve: &Curve) -> f64 {
        const SAMPLES: usize = 300;
        let at = |k: usize| k as f64 / (SAMPLES - 1) as f64;
        let ours: Vec<Vec3> =
            (0..SAMPLES).map(|k| ends.rotation * (curve.jet(at(k)).point - ends.origin()) / ends.gap).collect();
        let wave: Vec<Vec3> = (0..SAMPLES).map(|k| Vec3::new(at(k), self.height(at(k)), 0.0)).collect();
        let nearest = |p: &Vec3, line: &[Vec3]| {
            let to_segment = |w: &[Vec3]| {
                let (step, offset) = (w[1] - w[0], p - w[0]);
                (offset - step * (offset.dot(&step) / step.norm_squared()).clamp(0.0, 1.0)).norm_squared()
            };
            line.windows(2).map(to_segment).fold(f64::INFINITY, f64::min)
        };
        let total: f64 = ours.iter().map(|p| nearest(p, &wave)).chain(wave.iter().map(|p| nearest(p, &ours))).sum();
        (total / (2 * SAMPLES) as f64).sqrt() * 2.0 / (self.amplitudes[0] + self.amplitudes[1])
    }
}
