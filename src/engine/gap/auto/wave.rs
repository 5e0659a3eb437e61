//! The wave that two wavy neighbours suggest for the gap, as a height over the chord.

use std::f64::consts::PI;

use crate::base::geometry::{Chord, Curve, Ends, Stretch, Vec3};

/// The phases that are tried at each end, as shares of π. They stay clear of its multiples, where
/// one more or one fewer inflection would begin.
const PHASES: usize = 24;
const FIRST_PHASE: f64 = 0.12;
const PHASE_RANGE: f64 = 0.8;
/// The bends at the two ends hardly feel each other, so this many rounds settle them.
const BEND_ROUNDS: usize = 4;
/// A bend fades out over this many radians of the wave.
const BEND_WIDTH: f64 = 0.6;
/// The weights in the misfit of a bend against the wave's own curvature, which would add an
/// inflection, and of the height of the middle line. A bend with the curvature has 1.
const AGAINST_WEIGHT: f64 = 300.0;
const MIDDLE_WEIGHT: f64 = 0.3;
/// Misfits closer than this are equal, so that rounding does not choose between mirror images.
const MISFIT_STEP: f64 = 1e-6;
/// Where no amplitude is seen, the sum of the end slopes sets one, but is taken as at least this.
const LEAST_SLOPES: f64 = 0.2;
/// The step of the central difference for a slope.
const SLOPE_STEP: f64 = 1e-6;
/// Points on a curve and on the wave, to measure their distance.
const SAMPLES: usize = 300;

/// How a visible stretch waves, in gaps.
#[derive(Clone, Copy)]
struct Swing {
    amplitude: f64,
    /// The height of its middle line at the gap.
    middle: f64,
}

impl Swing {
    /// `None` unless the stretch has two inflections.
    fn of(ends: &Ends, stretch: &Stretch) -> Option<Self> {
        let local = |k: usize| ends.frame.local_point(stretch.points[k].into()) / ends.gap;
        let off = |p: Vec3, from: usize, to: usize| (local(to) - local(from)).normalize().cross(&(p - local(from))).z;
        let (&first, &last) = stretch.inflections.first().zip(stretch.inflections.last()).filter(|(a, b)| a < b)?;

        let height =
            |lobe: &[usize]| (lobe[0]..lobe[1]).map(|k| off(local(k), lobe[0], lobe[1]).abs()).fold(0.0, f64::max);
        let amplitude =
            stretch.inflections.windows(2).map(height).sum::<f64>() / (stretch.inflections.len() - 1) as f64;
        let forwards = (local(last).x - local(first).x).signum();
        Some(Self { amplitude, middle: -forwards * off(local(0), first, last) })
    }
}

/// y(x) = A(x) sin φ(x), with A and φ linear, plus a short bend at each end that brings it to the
/// neighbour's slope, less the line through its ends. Lengths are in gaps.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wave {
    amplitudes: [f64; 2],
    phases: [f64; 2],
    /// The change of slope in each bend.
    bends: [f64; 2],
}

impl Wave {
    /// The wave with this many inflections whose ends agree best with the neighbours' slopes, and
    /// with the heights of their middle lines.
    pub fn new(ends: &Ends, stretches: &[Stretch; 2], slopes: [f64; 2], inflections: usize) -> Self {
        let [left, right] = stretches.each_ref().map(|stretch| Swing::of(ends, stretch));
        let unseen = 0.5 * (slopes[0].abs() + slopes[1].abs()).max(LEAST_SLOPES) / (PI * (inflections + 1) as f64);
        let amplitudes = [left.or(right), right.or(left)].map(|swing| swing.map_or(unseen, |swing| swing.amplitude));
        let middles = [left, right].map(|swing| swing.map_or(0.0, |swing| swing.middle));

        // Every pair of phases, for a wave that starts upwards and for one that starts downwards.
        let phase = |k: usize| PI * (FIRST_PHASE + PHASE_RANGE * (k % PHASES) as f64 / (PHASES - 1) as f64);
        let wave = |k: usize| {
            let turn = PI * (k / (PHASES * PHASES)) as f64;
            let phases = [turn + PI - phase(k), turn + PI * inflections as f64 + phase(k / PHASES)];
            Self::with_slopes(amplitudes, phases, slopes)
        };
        let waves = (0..2 * PHASES * PHASES).map(wave);
        waves.min_by(|a, b| a.misfit(middles).total_cmp(&b.misfit(middles))).unwrap_or_else(|| wave(0))
    }

    fn with_slopes(amplitudes: [f64; 2], phases: [f64; 2], slopes: [f64; 2]) -> Self {
        let mut wave = Self { amplitudes, phases, bends: [0.0; 2] };
        for _ in 0..BEND_ROUNDS {
            wave.bends = [0, 1].map(|k| wave.bends[k] + slopes[k] - wave.slope(k as f64));
        }
        wave
    }

    /// How much it had to be bent, and how far its middle line is from the neighbours'.
    fn misfit(&self, middles: [f64; 2]) -> f64 {
        let at_end = |k: usize| {
            let bend = self.bends[k] / (self.amplitudes[k] * (self.phases[1] - self.phases[0]));
            let middle = middles[k] / self.amplitudes[k] + self.phases[k].sin();
            let is_against = (bend * self.phases[k].sin() < 0.0) == (k == 0);
            bend * bend * if is_against { AGAINST_WEIGHT } else { 1.0 } + MIDDLE_WEIGHT * middle * middle
        };
        ((at_end(0) + at_end(1)) / MISFIT_STEP).round()
    }

    pub fn lobes(&self) -> usize {
        ((self.phases[1] / PI).ceil() - (self.phases[0] / PI).floor()) as usize
    }

    pub fn amplitude(&self) -> f64 {
        0.5 * (self.amplitudes[0] + self.amplitudes[1])
    }

    pub fn height(&self, x: f64) -> f64 {
        let width = BEND_WIDTH / (self.phases[1] - self.phases[0]);
        let raw = |x: f64| {
            let between = |[a, b]: [f64; 2]| a + (b - a) * x;
            let fade = |distance: f64| width * (-distance / width).min(1.0).exp();
            between(self.amplitudes) * between(self.phases).sin() - self.bends[0] * fade(x)
                + self.bends[1] * fade(1.0 - x)
        };
        raw(x) - raw(0.0) * (1.0 - x) - raw(1.0) * x
    }

    pub fn slope(&self, x: f64) -> f64 {
        (self.height(x + SLOPE_STEP) - self.height(x - SLOPE_STEP)) / (2.0 * SLOPE_STEP)
    }

    /// The root-mean-square distance from a curve to the wave and back, in amplitudes.
    pub fn distance(&self, ends: &Ends, curve: &Curve) -> f64 {
        let at = |k: usize| k as f64 / (SAMPLES - 1) as f64;
        let ours: Vec<Vec3> = (0..SAMPLES).map(|k| ends.frame.local_point(curve.jet(at(k)).point) / ends.gap).collect();
        let wave: Vec<Vec3> = (0..SAMPLES).map(|k| Vec3::new(at(k), self.height(at(k)), 0.0)).collect();
        let there = ours.iter().map(|point| squared_distance(point, &wave));
        let back = wave.iter().map(|point| squared_distance(point, &ours));
        (there.chain(back).sum::<f64>() / (2 * SAMPLES) as f64).sqrt() / self.amplitude()
    }
}

fn squared_distance(point: &Vec3, polyline: &[Vec3]) -> f64 {
    let distances =
        polyline.windows(2).map(|leg| Chord::between(leg[0].into(), leg[1].into()).distance((*point).into()));
    distances.fold(f64::INFINITY, f64::min).powi(2)
}
