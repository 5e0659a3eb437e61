//! What `heal` did, as JSON. It is written item by item, since a drawing may have a million of them.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};

use super::dedupe::Removal;
use super::healing::Healing;
use super::mend::{Mend, OpenEnd};
use super::suggestion::Suggestion;
use crate::base::geometry::{Dim, Point};

#[derive(Serialize)]
struct Report<'a> {
    closed_after: usize,
    closed_before: usize,
    gaps: Listed<'a, Mend, Gap<'a>>,
    joined: usize,
    left_alone: &'a BTreeMap<&'static str, usize>,
    max_gap: f64,
    notes: &'a [String],
    open_ends: Listed<'a, OpenEnd, Vec<f64>>,
    open_reasons: Listed<'a, OpenEnd, String>,
    removed: Listed<'a, Removal, Removed<'a>>,
    resting_ends: Listed<'a, Point, Vec<f64>>,
    snap: f64,
    suggestions: Listed<'a, Suggestion, Suggested<'a>>,
}

#[derive(Serialize)]
struct Gap<'a> {
    between: &'a [String; 2],
    control_points: Vec<Vec<f64>>,
    degree: usize,
    from: Vec<f64>,
    kind: &'static str,
    knots: Vec<f64>,
    remark: &'a Option<String>,
    to: Vec<f64>,
}

#[derive(Serialize)]
struct Suggested<'a> {
    #[serde(flatten)]
    gap: Gap<'a>,
    reason: String,
    flags: &'a str,
}

#[derive(Serialize)]
struct Removed<'a> {
    from: Vec<f64>,
    to: Vec<f64>,
    length: f64,
    of: &'a str,
}

/// Items, and what each is written as.
struct Listed<'a, T, J>(&'a [T], &'a dyn Fn(&'a T) -> J);

impl<T, J: Serialize> Serialize for Listed<'_, T, J> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().map(self.1))
    }
}

fn coordinates(point: Point, dimension: usize) -> Vec<f64> {
    point.coords.as_slice()[..dimension].into()
}

impl<'a> Gap<'a> {
    fn of(Mend { kind, curve, names, remark }: &'a Mend, dimension: usize) -> Self {
        let (first, last) = curve.domain().into_inner();
        Self {
            between: names,
            control_points: curve.points().map(|point| coordinates(point, dimension)).collect(),
            degree: curve.degree(),
            from: coordinates(curve.start(), dimension),
            kind: kind.name(),
            knots: curve.knots().iter().map(|knot| (knot - first) / (last - first)).collect(),
            remark,
            to: coordinates(curve.end(), dimension),
        }
    }
}

impl Healing {
    /// All points have as many coordinates as the drawing's curves need.
    pub(crate) fn dimension(&self) -> usize {
        self.result.drawing.items.iter().map(|item| item.curve.dim()).max().unwrap_or(Dim::Two).count()
    }

    /// The object that `varicurve heal --json` prints.
    pub fn to_json(&self) -> String {
        let dimension = self.dimension();
        let point = |point: Point| coordinates(point, dimension);
        serde_json::to_string(&Report {
            closed_after: self.closed_after,
            closed_before: self.closed_before,
            gaps: Listed(&self.mends, &|mend| Gap::of(mend, dimension)),
            joined: self.joined,
            left_alone: &self.left_alone,
            max_gap: self.distances.max_gap,
            notes: &self.notes,
            open_ends: Listed(&self.open_ends, &|end| point(end.point)),
            open_reasons: Listed(&self.open_ends, &OpenEnd::reason),
            removed: Listed(&self.removed, &|own| Removed {
                from: point(own.curve.start()),
                to: point(own.curve.end()),
                length: own.length(),
                of: &own.name,
            }),
            resting_ends: Listed(&self.resting_ends, &|&end| point(end)),
            snap: self.distances.snap,
            suggestions: Listed(&self.suggestions, &|own| Suggested {
                gap: Gap::of(&own.mend, dimension),
                reason: own.reason(),
                flags: own.flags(),
            }),
        })
        .unwrap_or_default()
    }
}
