//! The curve from one corner to the next: its straights, and the fair bends between them.

use super::corridor::{Corridor, End};
use super::line::Line;
use super::start::FeasibleCurve;
use super::straights::{Straight, straights};
use super::stretch::{fair_stretch, segment, straight};
use crate::base::geometry::Site;
use crate::base::parallel;

/// A straight or a bend. The next has the same tangent where they meet, and neither has curvature there.
pub(super) struct Part {
    pub corridor: Corridor,
    pub fair: FeasibleCurve,
}

/// In their order. The points have this noise. `None` if no curve was found within the corridor.
pub(super) fn fair_parts(corridor: &Corridor, noise: f64) -> Option<Vec<Part>> {
    let whole = |fair| vec![Part { corridor: corridor.clone(), fair }];
    straight(corridor)
        .map(whole)
        .or_else(|| around_straights(corridor, &straights(corridor, noise)))
        .or_else(|| fair_stretch(corridor).map(whole))
}

/// Where a part starts or ends.
#[derive(Clone, Copy)]
struct Cut {
    site: Site,
    end: End,
}

/// `None` if there are no straights, or if they leave a bend no room.
fn around_straights(corridor: &Corridor, straights: &[Straight]) -> Option<Vec<Part>> {
    let legs = corridor.polyline.leg_count();
    let first = Cut { site: Site { piece: 0, fraction: 0.0 }, end: corridor.ends[0] };
    let last = Cut { site: Site { piece: legs - 1, fraction: 1.0 }, end: corridor.ends[1] };
    let is_at = |cut: Cut, own: Cut| (cut.site.piece, cut.site.fraction) == (own.site.piece, own.site.fraction);
    let cuts = |&Straight { line, sites }: &Straight| {
        sites.map(|site| Cut { site, end: End::Tangent(Line { point: line.foot(corridor.point_at(site)), ..line }) })
    };
    let of_straights: Vec<[Cut; 2]> = straights.iter().map(cuts).collect();
    let [opening, _] = *of_straights.first()?;
    let once_round = Cut { site: Site { piece: opening.site.piece + legs, ..opening.site }, ..opening };

    let bend = |from: Cut, to: Cut| {
        let corridor = corridor.between([from.site, to.site], [from.end, to.end])?;
        Some(Part { fair: fair_stretch(&corridor)?, corridor })
    };
    let with_next_bend = |k: usize| {
        let [from, to] = of_straights[k];
        let own = corridor.between([from.site, to.site], [from.end, to.end])?;
        let mut ends = [own.start(), own.end()];
        for (side, cut) in [(0, first), (1, last)] {
            if matches!(cut.end, End::Held) && is_at([from, to][side], cut) {
                ends[side] = corridor.points()[side * legs];
            }
        }
        let mut parts = vec![Part { fair: segment(&own, ends)?, corridor: own }];
        match of_straights.get(k + 1) {
            Some(&[next, _]) => parts.push(bend(to, next)?),
            None if corridor.is_closed() => parts.push(bend(to, once_round)?),
            None if !is_at(to, last) => parts.push(bend(to, last)?),
            None => {}
        }
        Some(parts)
    };
    let mut parts = Vec::new();
    if !corridor.is_closed() && !is_at(opening, first) {
        parts.push(bend(first, opening)?);
    }
    for own in parallel::map(0..straights.len(), with_next_bend) {
        parts.extend(own?);
    }
    Some(parts)
}
