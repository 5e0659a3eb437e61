//! Recorded values that are known to be wrong. To correct a result is no break of a promise.

use serde_json::Value;

use super::case::Case;
use super::transcript::Release;

/// Frees the values of one key in the recordings of one command. The key must still be there.
pub struct Correction {
    /// The whole line, or its first words.
    command: &'static str,
    /// A JSON key at any depth, so that `peak_curvature` is also that of each of the `roots`.
    key: &'static str,
    reason: &'static str,
}

const BENT_POLYGON: &str = "a bent curve of degree 1 was given the curvature 0";
const WAVY_POLYGON: &str = "a curve of degree 1 that bends both ways was given no inflections";
const STRAIGHT_STRETCH: &str = "ripples on a straight stretch were counted as inflections";
const CAUGHT: &str = "the disc was caught between two sites, which kept the points from sliding to their minimum";
const WEIGHT_OF_START: &str = "the weight follows the size of the start, which is now fitted by distance";
const NO_PROOF: &str = "a constraint that a search had failed to meet was called impossible";
const SPENT: &str = "the whole tolerance was spent, however little that gained, which changed the size of the curve";
const SPLINE_IN_CIRCLE: &str = "a circular hole was closed with a spline, where its arc should go on";
const TINY_S: &str = "ends a thousandth apart were joined by a spline shaped like an S";

const CORRECTIONS: &[Correction] = &[
    Correction { command: "solve discrete-elastica", key: "peak_curvature", reason: BENT_POLYGON },
    Correction { command: "solve hanging-chain", key: "peak_curvature", reason: BENT_POLYGON },
    Correction { command: "solve kepler", key: "peak_curvature", reason: BENT_POLYGON },
    Correction { command: "solve links", key: "peak_curvature", reason: BENT_POLYGON },
    Correction { command: "solve pendulum", key: "peak_curvature", reason: BENT_POLYGON },
    Correction { command: "solve discrete-elastica", key: "inflections", reason: WAVY_POLYGON },
    Correction { command: "solve around-disc", key: "inflections", reason: STRAIGHT_STRETCH },
    Correction { command: "solve cantilever", key: "inflections", reason: STRAIGHT_STRETCH },
    Correction { command: "solve dubins", key: "inflections", reason: STRAIGHT_STRETCH },
    Correction { command: "solve around-disc", key: "control_points", reason: CAUGHT },
    Correction { command: "solve around-disc", key: "unknowns", reason: CAUGHT },
    Correction { command: "solve around-disc", key: "peak_curvature", reason: CAUGHT },
    Correction { command: "solve cantilever", key: "weight", reason: WEIGHT_OF_START },
    Correction { command: "check catenary --pieces 4 --param total=1", key: "remedies", reason: NO_PROOF },
    Correction { command: "smooth", key: "control_points", reason: SPENT },
    Correction { command: "smooth", key: "deviation", reason: SPENT },
    Correction { command: "smooth", key: "stray", reason: SPENT },
    Correction { command: "smooth", key: "value", reason: SPENT },
    Correction { command: "smooth", key: "length", reason: SPENT },
    Correction { command: "smooth", key: "peak_curvature", reason: SPENT },
    Correction { command: "smooth egg.csv", key: "notes", reason: SPENT },
    Correction { command: "smooth beak.csv --tolerance 0.05 --corner-angle 180", key: "notes", reason: SPENT },
    Correction { command: "smooth helix.csv", key: "notes", reason: SPENT },
    Correction { command: "smooth arc.csv", key: "out.csv", reason: SPENT },
    Correction { command: "smooth arc.csv", key: "out.svg", reason: SPENT },
    Correction { command: "smooth arc.csv", key: "out.step", reason: SPENT },
    Correction { command: "smooth arc.csv", key: "out.iges", reason: SPENT },
    Correction { command: "smooth arc.csv", key: "out.dxf", reason: SPENT },
    Correction { command: "heal drawing.dxf -o healed.dxf", key: "control_points", reason: SPLINE_IN_CIRCLE },
    Correction { command: "heal drawing.dxf -o healed.dxf", key: "degree", reason: SPLINE_IN_CIRCLE },
    Correction { command: "heal drawing.dxf -o healed.dxf", key: "knots", reason: SPLINE_IN_CIRCLE },
    Correction { command: "heal drawing.dxf --max-gap 12", key: "control_points", reason: SPLINE_IN_CIRCLE },
    Correction { command: "heal drawing.dxf --max-gap 12", key: "degree", reason: SPLINE_IN_CIRCLE },
    Correction { command: "heal drawing.dxf --max-gap 12", key: "knots", reason: SPLINE_IN_CIRCLE },
    Correction { command: "heal drawing.dxf -o healed.dxf", key: "healed.dxf", reason: SPLINE_IN_CIRCLE },
    Correction { command: "heal drawing.dxf --output laser.dxf", key: "laser.dxf", reason: SPLINE_IN_CIRCLE },
    Correction { command: "heal drawing.dxf --max_gap 6", key: "control_points", reason: TINY_S },
    Correction { command: "heal drawing.dxf --max_gap 6", key: "degree", reason: TINY_S },
    Correction { command: "heal drawing.dxf --max_gap 6", key: "knots", reason: TINY_S },
    Correction { command: "heal drawing.dxf --max_gap 6", key: "kind", reason: TINY_S },
];

impl Correction {
    fn applies_to(&self, case: &Case) -> bool {
        case.args.starts_with(&Case::parse(self.command).args)
    }
}

pub fn corrected_keys(case: &Case) -> Vec<&'static str> {
    CORRECTIONS.iter().filter(|correction| correction.applies_to(case)).map(|correction| correction.key).collect()
}

fn has_key(value: &Value, key: &str) -> bool {
    match value {
        Value::Object(entries) => entries.iter().any(|(own, value)| own == key || has_key(value, key)),
        Value::Array(items) => items.iter().any(|item| has_key(item, key)),
        _ => false,
    }
}

#[test]
fn each_correction_has_a_reason_and_frees_a_recorded_value() {
    let recordings: Vec<_> = Release::all().iter().flat_map(Release::every_recording).collect();
    for correction in CORRECTIONS {
        let Correction { command, key, reason } = correction;
        let mut own = recordings.iter().filter(|recording| correction.applies_to(&recording.case));
        assert!(!reason.is_empty() && own.any(|recording| has_key(&recording.observed, key)), "{command}: {key}");
    }
}
