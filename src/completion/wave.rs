//! The wave that two wavy neighbours suggest for the gap, as a height over the chord.

use std::f64::consts::PI;

use crate::geometry::{Curve, Ends, Stretch, Vec3};

/// y(x) = A(x) sin φ(x), with A and φ linear, plus a short bend at each end that brings it to the
/// neighbour's slope, less the line through its ends. Lengths are in gaps.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wave {
    amplitudes: [f64; 2],
    phases: [f64; 2],
    /// The change of slope in each bend.
    bends: [f64; 2],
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
        let phase = |k: usize| PI * (0.12 + 0.8 * (k % STEPS) as f64 / (STEPS - 1) as f64);
        let wave = |k: usize| {
            let turn = PI * (k / (STEPS * STEPS)) as f64;
            let phases = [turn + PI - phase(k), turn + PI * inflections as f64 + phase(k / STEPS)];
            let mut wave = Self { amplitudes, phases, bends: [0.0; 2] };
            for _ in 0..4 {
                wave.bends = [0, 1].map(|k| wave.bends[k] + slopes[k] - wave.slope(k as f64));
            }
            wave
        };
        let misfit = |wave: &Self| {
            let at_end = |k: usize| {
                let bend = wave.bends[k] / (amplitudes[k] * (wave.phases[1] - wave.phases[0]));
                let middle = [left, right][k].map_or(0.0, |swing| swing.1) / amplitudes[k] + wave.phases[k].sin();
                // A bend against the wave's own curvature would add an inflection.
                let is_against = (bend * wave.phases[k].sin() < 0.0) == (k == 0);
                bend * bend * if is_against { 300.0 } else { 1.0 } + 0.3 * middle * middle
            };
            ((at_end(0) + at_end(1)) * 1e6).round()
        };
        (0..2 * STEPS * STEPS).map(wave).min_by(|a, b| misfit(a).total_cmp(&misfit(b))).unwrap_or_else(|| wave(0))
    }

    pub fn lobes(&self) -> usize {
        ((self.phases[1] / PI).ceil() - (self.phases[0] / PI).floor()) as usize
    }

    pub fn amplitude(&self) -> f64 {
        0.5 * (self.amplitudes[0] + self.amplitudes[1])
    }

    pub fn height(&self, x: f64) -> f64 {
        let width = 0.6 / (self.phases[1] - self.phases[0]);
        let raw = |x: f64| {
            let between = |[a, b]: [f64; 2]| a + (b - a) * x;
            let fade = |distance: f64| width * (-distance / width).min(1.0).exp();
            between(self.amplitudes) * between(self.phases).sin() - self.bends[0] * fade(x)
                + self.bends[1] * fade(1.0 - x)
        };
        raw(x) - raw(0.0) * (1.0 - x) - raw(1.0) * x
    }

    pub fn slope(&self, x: f64) -> f64 {
        (self.height(x + 1e-6) - self.height(x - 1e-6)) / 2e-6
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
        (total / (2 * SAMPLES) as f64).sqrt() / self.amplitude()
    }
}
