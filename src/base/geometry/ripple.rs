//! Telling a spline's ripple from its bends.
//!
//! A spline cannot follow a jump of curvature, as where a line meets an arc. It rings: along the line its curvature
//! changes sign on every piece, by less each time. Nobody would count those changes as inflections.

use super::Vec3;

/// Directions that are taken on each piece.
pub(super) const SAMPLES: usize = 16;
/// A bend of the ripple is one piece long, which samples may overstate by this much.
const LONGEST: usize = SAMPLES + SAMPLES / 4;
/// Next to the jump it turns by up to 7% of what the arc does, on as few pieces as can show both.
const FAINT: f64 = 0.1;
/// One or two faint bends in a row may well be meant.
pub(super) const FEWEST: usize = 3;
/// In radians: a step that turns less is straight.
const STRAIGHT: f64 = 1e-10;

/// A stretch that turns one way.
struct Bend {
    angle: f64,
    steps: usize,
}

/// The inflections of a plane curve with these tangents, if it has ripple, and without those of the ripple.
pub(super) fn inflections_without_ripple(tangents: &[Vec3]) -> Option<usize> {
    let mut bends: Vec<Bend> = Vec::new();
    for pair in tangents.windows(2) {
        let angle = pair[0].cross(&pair[1]).z.atan2(pair[0].dot(&pair[1]));
        match bends.last_mut() {
            _ if angle.abs() < STRAIGHT => {}
            Some(bend) if bend.angle * angle > 0.0 => *bend = Bend { angle: bend.angle + angle, steps: bend.steps + 1 },
            _ => bends.push(Bend { angle, steps: 1 }),
        }
    }

    let widest = bends.iter().fold(0.0, |widest: f64, bend| widest.max(bend.angle.abs()));
    let is_faint = |bend: &Bend| bend.steps <= LONGEST && bend.angle.abs() < FAINT * widest;
    let runs = bends.chunk_by(|a, b| is_faint(a) == is_faint(b));
    let kept: Vec<&Bend> = runs.filter(|run| run.len() < FEWEST || !is_faint(&run[0])).flatten().collect();
    (kept.len() < bends.len()).then(|| kept.windows(2).filter(|pair| pair[0].angle * pair[1].angle < 0.0).count())
}
