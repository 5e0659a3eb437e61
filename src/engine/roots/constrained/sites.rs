//! More sites for an inequality along the curve, where it fails between those that it has.
//!
//! The curve is scanned for the places where the inequality fails most, and sites are added round each, until it holds.

use crate::base::geometry::Site;
use crate::engine::model::Peak;

/// The stretch between two sites is cut into this many parts, which leaves about the square of that less violation.
const PARTS: usize = 8;
/// A shorter stretch is not cut again: its rows could not be told apart.
const SHORTEST_STRETCH: f64 = 1e-7;

/// The sites in order, each with its number among the old ones if it is one of them.
pub(super) fn refined(old: &[Site], peaks: &[Peak]) -> Vec<(Site, Option<usize>)> {
    let mut sites: Vec<_> = old.iter().copied().zip((0..).map(Some)).collect();
    for &Peak { site: peak, .. } in peaks {
        let after = old.partition_point(|site| *site <= peak);
        let fraction = |k: usize, otherwise: f64| {
            old.get(k).filter(|site| site.piece == peak.piece).map_or(otherwise, |site| site.fraction)
        };
        let from = fraction(after.wrapping_sub(1), 0.0);
        let to = fraction(after, 1.0);

        // A peak on a site or on a knot is that row's own failure, which the next steps mend.
        if from < peak.fraction && peak.fraction < to && to - from > SHORTEST_STRETCH {
            let part = |k: usize| Site { fraction: from + (to - from) * k as f64 / PARTS as f64, ..peak };
            sites.extend((1..PARTS).map(|k| (part(k), None)));
        }
    }
    sites.sort_by(|a, b| a.0.piece.cmp(&b.0.piece).then(a.0.fraction.total_cmp(&b.0.fraction)));
    sites.dedup_by_key(|site| site.0);
    sites
}
