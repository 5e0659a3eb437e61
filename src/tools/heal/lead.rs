//! Where a curve would go if it went on past its end, and where two curves cross.

use std::f64::consts::FRAC_PI_2;

use super::loose::LooseEnd;
use super::mend::polyline;
use super::survey::Survey;
use crate::base::geometry::{Chord, Curve};
use crate::formats::round_to;

/// Relative to its length: how closely an extension is followed.
const FLATNESS: f64 = 1e-3;
/// Newton's method settles within so many steps from the crossing of two chords.
const CROSSING_STEPS: usize = 8;

/// How a curve would go on past its end: round its circle if it ends in an arc, and else straight.
pub(super) struct Lead {
    pub curve: Curve,
    pub chords: Vec<Chord>,
}

impl Lead {
    pub fn of(survey: &Survey, end: &LooseEnd, length: f64) -> Option<Self> {
        let curve = match &end.arc {
            Some(arc) => {
                let to = arc.at(arc.from + arc.sweep + (length / arc.radius()).min(FRAC_PI_2));
                round_to(survey.curve(end.end), end.end.tip, to)?
            }
            None => polyline(&[end.point, end.point + end.heading * length])?,
        };
        Some(Self { chords: curve.flattened(FLATNESS * length), curve })
    }
}

/// The shares of the way at which two chords meet, if they do.
pub(super) fn meeting(first: &Chord, second: &Chord, tolerance: f64) -> Option<[f64; 2]> {
    let shares = first.approach(second);
    ((first.at(shares[0]) - second.at(shares[1])).norm() <= tolerance).then_some(shares)
}

/// The parameters at which two curves cross: by Newton's method, from the first meeting of these chords of theirs.
pub(super) fn crossing(curves: [&Curve; 2], [ours, theirs]: [&[Chord]; 2], tolerance: f64) -> Option<[f64; 2]> {
    let guess = |first: &Chord, second: &Chord| {
        meeting(first, second, tolerance).map(|shares| [first.parameter(shares[0]), second.parameter(shares[1])])
    };
    let mut parameters = ours.iter().find_map(|first| theirs.iter().find_map(|second| guess(first, second)))?;
    for _ in 0..CROSSING_STEPS {
        let [first, second] = [0, 1].map(|k| curves[k].jet(parameters[k]));
        let normal = first.velocity.cross(&second.velocity);
        let steps = [second, first]
            .map(|other| (second.point - first.point).cross(&other.velocity).dot(&normal) / normal.norm_squared());
        if !steps.iter().all(|step| step.is_finite()) {
            break;
        }
        parameters = [0, 1].map(|k| parameters[k] + steps[k]);
    }
    let [first, second] = [0, 1].map(|k| curves[k].jet(parameters[k]).point);
    ((first - second).norm() <= tolerance).then_some(parameters)
}
