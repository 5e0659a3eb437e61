//! Where a constraint along the curve fails most, between its sites too.

use super::Lagrange;
use crate::base::geometry::Site;
use crate::base::number::Real;
use crate::numerics::Sense;

/// The curve is scanned at no fewer places than these, on a piece and in all.
const SCAN_OF_A_PIECE: usize = 12;
const SCAN_IN_ALL: usize = 96;
/// Each round of the search for a peak makes its bracket a third as wide.
const MOST_ROUNDS: usize = 24;
/// A peak is found when its height is known to this share, or to this share of the precision asked for.
const SHARE_OF_HEIGHT: f64 = 0.05;

/// A local maximum of the amount by which a constraint fails.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Peak {
    pub site: Site,
    /// Infinite where the constraint has no value.
    pub height: f64,
}

/// A peak that lies within `reach` of its site.
struct PeakBracket {
    peak: Peak,
    reach: f64,
    /// How much higher than `peak` it may be, if it is concave.
    doubt: f64,
}

impl PeakBracket {
    /// Around number `best` of some heights at even steps.
    fn around(best: usize, heights: &[f64], site: Site, step: f64) -> Self {
        // At an end, the bend of the last three says how far it could rise between them.
        let middle = best.clamp(1, heights.len() - 2);
        let bend = 2.0 * heights[middle] - heights[middle - 1] - heights[middle + 1];
        let fall = if middle == best { 0.0 } else { heights[best] - heights[middle] };
        Self { peak: Peak { site, height: heights[best] }, reach: step, doubt: (bend - fall).max(0.0) }
    }

    fn is_open(&self, precision: f64) -> bool {
        self.peak.height + self.doubt > 0.0 && self.doubt > SHARE_OF_HEIGHT * self.peak.height.max(precision)
    }

    /// Seven even sites across it, within its piece.
    fn sites(&self) -> impl Iterator<Item = Site> + use<> {
        let Site { piece, fraction } = self.peak.site;
        let from = (fraction - self.reach).max(0.0);
        let to = (fraction + self.reach).min(1.0);
        (0..7).map(move |k| Site { piece, fraction: from + (to - from) * f64::from(k) / 6.0 })
    }
}

impl<T: Real> Lagrange<'_, T> {
    /// The peaks above zero of a family on the curve of the last evaluation, in order, to within `precision`.
    pub fn peaks(&mut self, family: usize, sense: Sense, precision: f64) -> Vec<Peak> {
        let height = |value: &T| match (value.to_f64(), sense) {
            (value, _) if value.is_nan() => f64::INFINITY,
            (value, Sense::Zero) => value.abs(),
            (value, _) => -value,
        };

        // A scan of each piece, with both its ends.
        let pieces = self.model.formulation.space.pieces;
        let steps = SCAN_IN_ALL.div_ceil(pieces).max(SCAN_OF_A_PIECE);
        let site = |piece: usize, k: usize| Site { piece, fraction: k as f64 / steps as f64 };
        let mut brackets = Vec::new();
        for piece in 0..pieces {
            let heights: Vec<f64> = self.along_piece(family, piece, steps).iter().map(height).collect();
            let is_peak =
                |&k: &usize| (k == 0 || heights[k] > heights[k - 1]) && (k == steps || heights[k] >= heights[k + 1]);
            let bracket = |k| PeakBracket::around(k, &heights, site(piece, k), 1.0 / steps as f64);
            brackets.extend(
                (0..=steps)
                    .filter(is_peak)
                    .map(bracket)
                    .filter(|own| own.peak.height + own.doubt > 0.0 || own.peak.height > 0.0),
            );
        }

        // Closer looks at those that may be above zero.
        for _ in 0..MOST_ROUNDS {
            let open: Vec<&mut PeakBracket> =
                brackets.iter_mut().filter(|bracket| bracket.is_open(precision)).collect();
            if open.is_empty() {
                break;
            }
            let heights: Vec<f64> =
                self.along(family, open.iter().flat_map(|bracket| bracket.sites())).iter().map(height).collect();
            for (bracket, heights) in open.into_iter().zip(heights.chunks_exact(7)) {
                let sites: Vec<Site> = bracket.sites().collect();
                let best = (0..7).fold(0, |best, k| if heights[k] > heights[best] { k } else { best });
                *bracket = PeakBracket::around(best, heights, sites[best], sites[1].fraction - sites[0].fraction);
            }
        }
        brackets.into_iter().map(|bracket| bracket.peak).filter(|peak| peak.height > 0.0).collect()
    }
}
