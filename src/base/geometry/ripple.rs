//! Telling a spline's ripple from its bends.
//!
//! A spline cannot follow a jump of curvature, as where a line meets an arc. It rings: along the line its curvature
//! changes sign on every piece, by less each time. Nobody would count those changes as inflections.

use super::Vec3;

/// Directions that are taken on each piece.
pub(super) const SAMPLES: usize = 16;
/// A bend of the ripple is one piece long, and up to two where the ripples from both ends of a line meet.
const LONGEST: usize = 2 * SAMPLES;
/// Next to the jump it turns by up to 7% of what the arc does, on as few pieces as can show both.
const FAINT: f64 = 0.1;
/// One or two bends in a row may well be meant, unless they are too faint to see. Such are left where the curvature
/// should only just reach zero, as at a pinned end.
const FEWEST: usize = 3;
const FAINT_ALONE: f64 = 1e-3;
/// On fewer pieces a spline stands for no other curve, and each of its bends counts.
const FEWEST_PIECES: usize = 8;
/// In radians: a step that turns less is straight.
const STRAIGHT: f64 = 1e-10;

/// Follows the count of inflections from piece to piece, to tell cheaply whether some bend is short enough to be ripple.
#[derive(Default)]
pub(super) struct Spacing {
    changes: usize,
    /// Of the last change.
    piece: usize,
    has_short_bend: bool,
}

impl Spacing {
    /// How many pieces apart the two ends of such a bend may lie.
    const REACH: usize = 2;

    #[inline(always)]
    pub fn see(&mut self, piece: usize, changes: usize) {
        if changes > self.changes {
            self.has_short_bend |= changes > self.changes + 1 || piece <= self.piece + Self::REACH;
            (self.changes, self.piece) = (changes, piece);
        }
    }

    #[inline(always)]
    pub fn may_ripple(&self, pieces: usize) -> bool {
        pieces >= FEWEST_PIECES && self.changes > 0 && (self.has_short_bend || pieces <= self.piece + Self::REACH)
    }
}

/// A stretch that turns one way.
struct Bend {
    angle: f64,
    steps: usize,
}

/// The inflections of a plane curve with these tangents, but for those of its ripple.
pub(super) fn inflections_without_ripple(tangents: &[Vec3]) -> usize {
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
    let is_below = |bend: &Bend, share: f64| bend.steps <= LONGEST && bend.angle.abs() < share * widest;
    let runs = bends.chunk_by(|a, b| is_below(a, FAINT) == is_below(b, FAINT));
    let meant = runs.filter(|run| run.len() < FEWEST || !is_below(&run[0], FAINT)).flatten();
    let kept: Vec<&Bend> = meant.filter(|bend| !is_below(bend, FAINT_ALONE)).collect();
    kept.windows(2).filter(|pair| pair[0].angle * pair[1].angle < 0.0).count()
}
