//! Segments that repeat under a rigid motion, as the teeth of a rack do under a shift and those of a gear under a turn.

use nalgebra::{DMatrix, Isometry3, Matrix3, Rotation3, UnitQuaternion};

use super::segment::Segment;
use crate::base::geometry::{Point, Vec3};

/// Copies may differ by this share of a motif's length, and by this share of its shortest segment. That allows for rounding,
/// and leaves a pattern that fades or drifts to the filters.
const SHARE_OF_MOTIF: f64 = 5e-3;
const SHARE_OF_SEGMENT: f64 = 0.1;
/// The fewest segments whose copies fix a motion.
const FEWEST_COPIES: usize = 2;
/// In radians: a ring has at least three periods. A half turn maps a pattern onto its mirror image, half a period on.
const WIDEST_TURN: f64 = 2.2;
/// A rotation has more freedom than a shift, so it must fit better by this factor to be believed.
const CLEARLY_BETTER: f64 = 2.0;
/// In radians: a motif that turns back by less is a flattened arc or a regular polygon, and no pattern.
const LEAST_SWING: f64 = 0.05;
/// A matrix of 3 by 3 needs about ten.
const SVD_ROUNDS: usize = 200;

pub(super) struct Motif<'a> {
    /// One period, from the gap outwards.
    pub segments: &'a [Segment],
    /// It carries each period onto the next one towards the gap.
    pub motion: Isometry3<f64>,
    /// How many segments in a row are copies of the one a period further out.
    pub copies: usize,
    /// The most by which one of those differs, and by which it may.
    pub error: f64,
    pub tolerance: f64,
}

impl<'a> Motif<'a> {
    /// The first `period` of these segments, if they repeat.
    pub fn of(outwards: &'a [Segment], period: usize) -> Option<Self> {
        let (segments, originals) = outwards.split_at_checked(period)?;
        let (length, shortest) = segments
            .iter()
            .map(Segment::length)
            .fold((0.0, f64::INFINITY), |(sum, least), own| (sum + own, own.min(least)));
        let tolerance = (SHARE_OF_MOTIF * length).min(SHARE_OF_SEGMENT * shortest);
        let pairs = || originals.iter().zip(outwards);
        let alike =
            pairs().take_while(|(original, copy)| (original.length() - copy.length()).abs() <= 2.0 * tolerance).count();

        // A motion from the first few segments finds more copies, and those give a better motion.
        let mut copies = FEWEST_COPIES;
        if alike < copies {
            return None;
        }
        loop {
            let marks: Vec<_> =
                pairs().take(copies).flat_map(|(original, copy)| original.marks.into_iter().zip(copy.marks)).collect();
            let motion = best_motion(&marks)?;
            let is_copy = |(original, copy): &(&Segment, &Segment)| {
                misfit(&motion, original.marks.into_iter().zip(copy.marks)) <= tolerance
            };
            let found = pairs().take(alike).take_while(is_copy).count();
            if found <= copies {
                let error = misfit(&motion, marks.into_iter());
                let is_sound = error <= tolerance && motion.rotation.angle() <= WIDEST_TURN;
                return is_sound.then_some(Self { segments, motion, copies, error, tolerance });
            }
            copies = found;
        }
    }

    /// Whether it turns both ways.
    pub fn swings(&self) -> bool {
        let back = self.motion.inverse();
        let marks = self.segments.iter().flat_map(|segment| &segment.marks[1..]).copied();
        let points: Vec<Point> = marks.clone().chain(marks.take(2).map(|mark| back * mark)).collect();
        let turn = |three: &[Point]| {
            let [before, after] = [three[1] - three[0], three[2] - three[1]];
            before.cross(&after).try_normalize(0.0).unwrap_or_default() * before.angle(&after)
        };
        let turns: Vec<Vec3> = points.windows(3).map(turn).collect();
        let widest = turns.iter().max_by(|a, b| a.norm().total_cmp(&b.norm())).copied().unwrap_or_default();
        turns.iter().filter(|turn| turn.dot(&widest) < 0.0).map(Vec3::norm).sum::<f64>() >= LEAST_SWING
    }
}

fn misfit(motion: &Isometry3<f64>, pairs: impl Iterator<Item = (Point, Point)>) -> f64 {
    pairs.map(|(from, to)| (motion * from - to).norm()).fold(0.0, f64::max)
}

/// The one that carries the first of each pair nearest to the second, by Kabsch's algorithm. A shift is preferred, since
/// it repeats round coordinates exactly.
fn best_motion(pairs: &[(Point, Point)]) -> Option<Isometry3<f64>> {
    let count = pairs.len() as f64;
    let step = pairs.iter().map(|(from, to)| to - from).sum::<Vec3>() / count;
    let centre = pairs[0].0 + pairs.iter().map(|(from, _)| from - pairs[0].0).sum::<Vec3>() / count;
    let covariance: Matrix3<f64> =
        pairs.iter().map(|(from, to)| (to - centre - step) * (from - centre).transpose()).sum();

    let svd = DMatrix::from_column_slice(3, 3, covariance.as_slice()).try_svd_unordered(
        true,
        true,
        f64::EPSILON,
        SVD_ROUNDS,
    )?;
    let [mut u, v_t] = [svd.u?, svd.v_t?].map(|factor| Matrix3::from_column_slice(factor.as_slice()));
    if (u * v_t).determinant() < 0.0 {
        u.column_mut(svd.singular_values.imin()).neg_mut();
    }
    let rotation = UnitQuaternion::from_rotation_matrix(&Rotation3::from_matrix_unchecked(u * v_t));

    let shift = Isometry3::from(step);
    let turn = shift * Isometry3::rotation_wrt_point(rotation, centre);
    let [by_shift, by_turn] = [&shift, &turn].map(|motion| misfit(motion, pairs.iter().copied()));
    Some(if CLEARLY_BETTER * by_turn < by_shift { turn } else { shift })
}
