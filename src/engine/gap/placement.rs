//! What holds a curve in place, and how many pieces it gets where the user leaves that open.

use crate::algebra::expr::{Scalar, Traits};
use crate::algebra::language::{Continuity, Count, Extent, FrameKind, Settings, Statement};
use crate::algebra::syntax::Relation;
use crate::base::error::Result;
use crate::base::geometry::{Curve, Ends, Point, Shape, Side};

/// The pieces of a closed curve, of one with points to pass through, and of one with a free end or a constraint on its shape.
const CLOSED_PIECES: usize = 32;
const PASSING_PIECES: usize = 16;
const CONSTRAINED_PIECES: usize = 8;
/// Pieces for each stretch between two such points. Where the points are uneven, a short stretch
/// gets the second number, as long as the mean stays within the third.
const PIECES_OF_A_STRETCH: usize = 3;
const PIECES_OF_A_SHORT_ONE: f64 = 1.5;
const MOST_PIECES_OF_A_STRETCH: usize = 8;
/// This share of the stretches are shorter still. They are left to share pieces.
const SHORT_SHARE: f64 = 0.1;

/// Whether two ends that coincide make a loop, and are no slip. A loop has no normalised frame, so it takes something
/// that does without: the world's frame, joins with no direction, or points that say where the loop goes.
pub(crate) fn may_close(settings: &Settings, is_guided: bool) -> bool {
    is_guided || settings.frame == FrameKind::World || settings.continuity == [Continuity::G0; 2]
}

/// Whether both ends are fixed and, as far as is known, apart.
pub(super) fn has_chord(Statement { guides, settings, .. }: &Statement) -> bool {
    let is_guided = guides.waypoints.is_some() || guides.start.is_some();
    let is_loop = match &guides.curves {
        [Some(left), Some(right)] => may_close(settings, is_guided) && Ends::coincide(left.end(), right.start()),
        _ => false,
    };
    !is_loop && !settings.continuity.contains(&Continuity::Free)
}

/// `None` if a fixed end has no curve.
pub(super) fn ends_of(statement: &Statement) -> Result<Option<Ends>> {
    let guides = &statement.guides;
    if has_chord(statement) {
        return guides.clone().pair().map(Ends::new).transpose();
    }
    let is_missing = |side: Side| {
        guides.curves[side as usize].is_none() && statement.settings.continuity[side as usize] != Continuity::Free
    };
    if Side::BOTH.into_iter().any(is_missing) {
        return Ok(None);
    }

    let mut points = course_points(statement);
    points.extend(guides.start.iter().flat_map(Curve::points));
    let stand_in = Curve::from_points(
        statement.arena.dim,
        vec![points.first().copied().unwrap_or_default().into()],
        Shape::default(),
    )?;
    Ok(Some(Ends::loose(guides.curves.clone().map(|curve| curve.unwrap_or_else(|| stand_in.clone())), &points)))
}

/// The ends of the curves that there are, with the waypoints between them.
fn course_points(statement: &Statement) -> Vec<Point> {
    let [left, right] = &statement.guides.curves;
    let waypoints = statement.guides.waypoints.iter().flat_map(Curve::points);
    left.iter().map(Curve::end).chain(waypoints).chain(right.iter().map(Curve::start)).collect()
}

/// The fewest that suit it. Zero for a plain gap, which gets as few as it can.
pub(super) fn wanted_pieces(statement: &Statement) -> usize {
    let is_closed = statement.layout.is_closed;
    if statement.guides.waypoints.is_some() {
        let mut points = course_points(statement);
        points.extend(points.first().copied().filter(|_| is_closed));
        let mut stretches: Vec<f64> = points.windows(2).map(|pair| (pair[1] - pair[0]).norm()).collect();
        stretches.sort_by(f64::total_cmp);
        let short = stretches[(SHORT_SHARE * stretches.len() as f64) as usize];
        let even = (PIECES_OF_A_SHORT_ONE * stretches.iter().sum::<f64>() / short) as usize;
        let pieces = even.clamp(PIECES_OF_A_STRETCH * stretches.len(), MOST_PIECES_OF_A_STRETCH * stretches.len());
        return pieces.max(if is_closed { CLOSED_PIECES } else { PASSING_PIECES });
    }

    let shapes_curve = statement.constraints.iter().any(|constraint| {
        let has_integral =
            |sides: &[_; 2]| sides.iter().any(|side: &Scalar| statement.arena.has(side.0, Traits::INTEGRAL));
        constraint.relation != Relation::Equal
            || constraint.comparisons.iter().any(|own| own.extent == Extent::Everywhere || has_integral(&own.sides))
    });
    let is_unstated = !matches!(statement.settings.pieces, Count::Exactly(_));
    if is_closed {
        CLOSED_PIECES
    } else if is_unstated && statement.is_refinable && (shapes_curve || !has_chord(statement)) {
        CONSTRAINED_PIECES
    } else {
        0
    }
}
