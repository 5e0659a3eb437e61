//! The circular arc that a polyline was flattened from, if it was.

use nalgebra::{Matrix3, Matrix4};

use super::path::Path;
use crate::base::geometry::{Curve, Point, Vec3};

/// Three points always lie on a circle, and four often do by symmetry.
const FEWEST_POINTS: usize = 5;
/// Gauss-Newton steps from the algebraic fit.
const ROUNDS: usize = 8;
/// In sizes of the polyline: a larger circle is left to the splines, since floats would not hold its centre.
const LARGEST_RADIUS: f64 = 1e5;
/// In the same sizes: an rms distance under the first is exact, and one over the second is no rounding.
const EXACT: f64 = 1e-7;
const ROUGHEST: f64 = 1e-3;
/// The steps between white misses have twice their mean square. Those of another shape have less than this.
const WHITE_STEPS: f64 = 1.0;

pub(super) struct FittedArc {
    pub curve: Curve,
    /// The root-mean-square distance of the points from it.
    pub distance: f64,
}

/// The circle that best meets |p|² = 2 c·p + k, moved by Gauss-Newton steps to the least true distance.
/// `None` unless all that it leaves is small, and is noise.
pub(super) fn fit_arc(points: &[Point]) -> Option<FittedArc> {
    let samples: Vec<Vec3> = points.iter().map(|point| point - points[0]).collect();
    let size = samples.iter().map(Vec3::norm).fold(0.0, f64::max);
    let least_squares = |row: &dyn Fn(Vec3) -> (Vec3, f64)| {
        let rows = samples.iter().map(|sample| row(sample / size));
        let (matrix, right) =
            rows.fold((Matrix3::zeros(), Vec3::zeros()), |(m, r), (a, b)| (m + a * a.transpose(), r + a * b));
        Some(matrix.try_inverse()? * right)
    };
    let first = least_squares(&|p| (Vec3::new(2.0 * p.x, 2.0 * p.y, 1.0), p.norm_squared()))?;
    let mut centre = first.xy().push(0.0);
    let mut radius = (first.z + centre.norm_squared()).sqrt();
    for _ in 0..ROUNDS {
        let step = least_squares(&|p| ((p - centre).normalize().xy().push(1.0), (p - centre).norm() - radius))?;
        centre += step.xy().push(0.0);
        radius += step.z;
    }

    let (centre, radius) = (centre * size, radius * size);
    let turn = |pair: &[Vec3]| {
        (pair[0] - centre).cross(&(pair[1] - centre)).z.atan2((pair[0] - centre).dot(&(pair[1] - centre)))
    };
    let sweep: f64 = samples.windows(2).map(turn).sum();
    if samples.len() < FEWEST_POINTS
        || !(0.0..LARGEST_RADIUS * size).contains(&radius)
        || sweep.abs() > std::f64::consts::TAU
    {
        return None;
    }
    let spoke = (samples[0] - centre).normalize() * radius;
    let mut path = Path::new((centre + spoke).into());
    path.arc([spoke, Vec3::z().cross(&spoke)], 0.0, sweep, None);

    // A sample that lies beyond an end is as far from the arc as from that end.
    let ends = [centre + spoke, path.at().coords];
    let mut share = 0.0;
    let mut misses = Vec::new();
    for (k, sample) in samples.iter().enumerate() {
        share += if k > 0 { turn(&samples[k - 1..=k]) / sweep } else { 0.0 };
        let is_beside = (0.0..=1.0).contains(&share);
        misses.push(if is_beside {
            (sample - centre).norm() - radius
        } else {
            (sample - ends[usize::from(share > 1.0)]).norm()
        });
    }
    let squares: f64 = misses.iter().map(|miss| miss * miss).sum();
    let steps: f64 = misses.windows(2).map(|pair| (pair[1] - pair[0]).powi(2)).sum();
    let distance = (squares / samples.len() as f64).sqrt();
    let is_arc = distance <= EXACT * size || (distance <= ROUGHEST * size && steps >= WHITE_STEPS * squares);
    let curve = path.finish(&Matrix4::identity()).ok()?.mapped(|point| point + points[0].coords).ok()?;
    is_arc.then_some(FittedArc { curve, distance })
}
