//! What `heal` did, as JSON.

use serde_json::{Value, json};

use super::healing::Healing;
use super::mend::Mend;
use crate::base::geometry::{Dim, Point};

impl Healing {
    /// All points have as many coordinates as the drawing's curves need.
    pub(crate) fn dimension(&self) -> usize {
        self.result.drawing.items.iter().map(|item| item.curve.dim()).max().unwrap_or(Dim::Two).count()
    }

    /// The object that `varicurve heal --json` prints.
    pub fn to_json(&self) -> String {
        let dimension = self.dimension();
        let point = |point: Point| Value::from(&point.coords.as_slice()[..dimension]);
        let gap = |mend: &Mend| {
            let curve = &mend.curve;
            let (first, last) = curve.domain().into_inner();
            json!({
                "kind": mend.kind.name(), "from": point(curve.start()), "to": point(curve.end()), "degree": curve.degree(),
                "knots": curve.knots().iter().map(|knot| (knot - first) / (last - first)).collect::<Vec<_>>(),
                "control_points": curve.points().map(point).collect::<Vec<_>>(), "between": mend.names, "remark": mend.remark,
            })
        };
        let report = json!({
            "snap": self.distances.snap,
            "max_gap": self.distances.max_gap,
            "closed_before": self.closed_before,
            "closed_after": self.closed_after,
            "gaps": self.mends.iter().map(gap).collect::<Vec<_>>(),
            "open_ends": self.open_ends.iter().map(|end| point(end.point)).collect::<Vec<_>>(),
            "open_reasons": self.open_ends.iter().map(|end| end.reason.to_string()).collect::<Vec<_>>(),
            "resting_ends": self.resting_ends.iter().copied().map(point).collect::<Vec<_>>(),
            "left_alone": self.left_alone,
            "notes": self.notes,
        });
        report.to_string()
    }
}
