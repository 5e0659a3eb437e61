//! The curve from one corner to the next: its straights, and the fair bends between them.

use super::corridor::{Corridor, End};
use super::line::Line;
use super::start::FeasibleCurve;
use super::straights::{Straight, straights};
use super::stretch::{fair_stretch, segment, straight};
use crate::base::geometry::{Site, Vec3};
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
    // A straight that runs to an end of the corridor ends as that does.
    let cuts = |&Straight { line, sites }: &Straight| {
        sites.map(|site| {
            let tangent = End::Tangent(Line { point: line.foot(corridor.point_at(site)), ..line });
            let is_there = |cut: &Cut| (cut.site.piece, cut.site.fraction) == (site.piece, site.fraction);
            [first, last]
                .into_iter()
                .find(is_there)
                .filter(|_| !corridor.is_closed())
                .unwrap_or(Cut { site, end: tangent })
        })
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
        let place =
            |end: End, point: Vec3| if matches!(end, End::Held) { point } else { straights[k].line.foot(point) };
        let ends = [place(from.end, own.polyline.start()), place(to.end, own.polyline.end())];
        let mut parts = vec![Part { fair: segment(&own, ends)?, corridor: own }];
        match of_straights.get(k + 1) {
            Some(&[next, _]) => parts.push(bend(to, next)?),
            None if corridor.is_closed() => parts.push(bend(to, once_round)?),
            None if to.end.is_tangent() => parts.push(bend(to, last)?),
            None => {}
        }
        Some(parts)
    };
    let mut parts = Vec::new();
    if !corridor.is_closed() && opening.end.is_tangent() {
        parts.push(bend(first, opening)?);
    }
    for own in parallel::map(0..straights.len(), with_next_bend) {
        parts.extend(own?);
    }
    Some(parts)
}
