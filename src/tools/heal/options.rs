//! What the user may ask of healing, and the distances that follow from a drawing.

use super::doubt::Doubt;
use super::mend::MendKind;
use crate::api::problem::Problem;
use crate::base::decimal::significant;
use crate::base::error::{Result, usage};
use crate::base::limits;
use crate::formats::WriteOptions;

/// The default snap is no more than these shares of the drawing's diagonal, and of a typical curve's length.
const SNAP_OF_DRAWING: f64 = 2e-4;
const SNAP_OF_CURVE: f64 = 1e-3;
/// The default longest gap is no more than this share of the diagonal.
const GAP_OF_DRAWING: f64 = 1.0 / 3.0;
/// By default a fill is at most this share of the length of the two chains of curves that it joins.
pub(super) const GAP_OF_CHAINS: f64 = 0.25;
/// And it is at most this many times as long as the shorter one, so that a contour gathers no specks.
pub(super) const GAP_OF_CRUMB: f64 = 4.0;
/// In millimetres. By default curves that lie further apart than the first are not the same, whatever the snap: it is under
/// the width of a laser's cut. A narrower tab than the second would hold nothing.
const SAME_CURVE: f64 = 0.05;
const NARROWEST_TAB: f64 = 0.2;
/// In millimetres, and within these bounds in snaps: a stub past an end that rests on its curve is a slip, and no slit.
/// Ends that overlap by more than the lower bound have an overlay.
const STUB: f64 = 0.5;
const STUB_IN_SNAPS: [f64; 2] = [2.5, 25.0];
/// In millimetres. A drawing that would be larger has a unit that its program set unasked. Like one with no unit, it is
/// taken to be in millimetres.
const LARGEST_SHEET: f64 = 20e3;
/// In snaps: no gap is too narrow for a tab if it is wider than this, as it may be in a drawing of another unit.
const VISIBLE: f64 = 10.0;

/// What [`CurveFile::heal`](crate::CurveFile::heal) is to do.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct HealOptions {
    /// Ends this near are moved together. By default it follows from the drawing.
    pub snap: Option<f64>,
    /// Ends up to this far apart are joined. By default only those are that plainly belong to one contour.
    pub max_gap: Option<f64>,
    /// If there are any, only these are healed, even if they are hidden.
    pub layers: Vec<String>,
    /// The Lagrangian for the gaps that take a curve. By default it is `fair`.
    pub problem: Option<Problem>,
    /// How those curves go into the drawing.
    pub write: WriteOptions,
    /// The kinds of change that may be made, if not all. Any other is only suggested.
    pub allow: Option<Vec<MendKind>>,
    /// Remove what is drawn twice in one layer and look, shared edges too.
    pub dedupe: bool,
    /// Make each contour one polyline or path.
    pub join: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Distances {
    /// Ends this near are one, and an end this near to a curve lies on it.
    pub snap: f64,
    pub max_gap: f64,
    /// Curves that stay this near to each other are duplicates.
    pub same_curve: f64,
    /// Gaps that are narrower are equal by rounding or by one mistake, and not by design.
    pub narrowest_tab: f64,
    /// A curve that runs on no further than this past an end is trimmed there.
    pub stub: f64,
    /// Whether the longest gap is our guess, so that each gap must also look like one.
    pub is_cautious: bool,
}

impl HealOptions {
    pub(super) fn check(&self) -> Result<()> {
        for (name, distance) in [("snap", self.snap), ("max_gap", self.max_gap)] {
            if let Some(distance) = distance.filter(|own| !(0.0..=limits::COORDINATE).contains(own)) {
                return Err(usage(format!("`{name}` cannot be {distance}"), "give a distance, such as 0.5"));
            }
        }
        self.write.check()
    }

    pub(super) fn allows(&self, kind: MendKind) -> bool {
        self.allow.as_ref().is_none_or(|kinds| kinds.contains(&kind))
    }

    /// A distance that the user gives says that whatever lies within it is a gap. To join a run is to say so of its snaps.
    pub(super) fn overrules(&self, doubt: Doubt, kind: MendKind) -> bool {
        let is_snap_wanted = self.snap.is_some() || (self.join && matches!(doubt, Doubt::NoContour | Doubt::OtherGap));
        doubt != Doubt::Overrun && (self.max_gap.is_some() || (kind == MendKind::Snap && is_snap_wanted))
    }

    /// `unit` is in millimetres.
    pub(super) fn distances(
        &self,
        diagonal: f64,
        typical_length: f64,
        longest_chain: f64,
        unit: Option<f64>,
    ) -> Distances {
        let rounded = |x: f64, digits: usize| significant(x, digits).parse().unwrap_or(x);
        let usual_snap = rounded((SNAP_OF_DRAWING * diagonal).min(SNAP_OF_CURVE * typical_length), 1);
        let usual_gap = rounded((GAP_OF_DRAWING * diagonal).min(2.0 * GAP_OF_CHAINS * longest_chain), 2);
        let snap = self.snap.unwrap_or(usual_snap.min(self.max_gap.unwrap_or(f64::MAX)));
        let unit = unit.filter(|unit| unit * diagonal <= LARGEST_SHEET).unwrap_or(1.0);
        let same_curve = self.snap.unwrap_or(snap.min(SAME_CURVE / unit));
        let stub = (STUB / unit).clamp(STUB_IN_SNAPS[0] * snap, STUB_IN_SNAPS[1] * snap);
        let narrowest_tab = (NARROWEST_TAB / unit).min(VISIBLE * usual_snap);
        Distances {
            snap,
            same_curve,
            narrowest_tab,
            stub,
            max_gap: self.max_gap.unwrap_or(usual_gap.max(snap)),
            is_cautious: self.max_gap.is_none(),
        }
    }
}
