//! What the page starts with: its first problem, and the built-in Lagrangians with something for each to work on.

use serde::Serialize;

use super::text::parse;
use crate::algebra::builtin::BuiltIn;
use crate::algebra::language::Rewritable;
use crate::api::problem::Problem;
use crate::base::geometry::Dim;
use crate::serve::http::BODY_BYTES;

const GAP: &str = "\
left  = (-3,-3) (-2.6,-1.2) (-1.4,0) (0,1)
right = (4,0) (4.4,-2) (6,-2.6) (7,-1)
";

const GAP_IN_SPACE: &str = "\
left  = (-3,-3,-1) (-2.6,-1.2,-0.8) (-1.4,0,-0.4) (0,1,0)
right = (4,0,1) (4.4,-2,1.2) (6,-2.6,1.8) (7,-1,2.4)
";

const POINTS: &str = "through = (0,0) (1.5,1.6) (4,0.4) (6,1) (6.5,3)\n";

/// The left side has the three periods that `pattern` needs, and the gap hides two more.
const WAVE: &str = "\
left  = (-21,-2) (-20,-2) (-18,6) (-15,-6) (-12,6) (-9,-6) (-6,6) (-3,-6) (-1,2) (0,2)
right = (12,2) (13,2) (15,-6) (18,6) (20,-2) (21,-2)
";

/// The SOURCE of `varicurve serve`. It may have errors, which the page then shows.
pub(crate) struct FirstProblem {
    /// What its downloads are called.
    pub name: String,
    pub text: String,
}

#[derive(Serialize)]
pub(super) struct OpeningJson {
    name: String,
    text: String,
    built_ins: Vec<BuiltInJson>,
    most_bytes: usize,
}

#[derive(Serialize)]
struct BuiltInJson {
    name: &'static str,
    summary: &'static str,
    text: &'static str,
    sample: Option<&'static str>,
    takes_any_gap: bool,
}

pub(super) fn opening(FirstProblem { name, text }: &FirstProblem) -> OpeningJson {
    let built_in = |BuiltIn { name, summary, text, .. }| {
        let sample = sample(name, text);
        BuiltInJson { name, summary, text, sample, takes_any_gap: sample == Some(GAP) }
    };
    OpeningJson {
        name: name.clone(),
        text: sample(name, text).map_or_else(|| text.clone(), |entries| format!("{}\n\n{entries}", text.trim_end())),
        built_ins: Problem::built_ins().map(built_in).collect(),
        most_bytes: BODY_BYTES,
    }
}

/// Two curves for a problem that needs them and has none.
pub(super) fn sample_gap(numbers: &Rewritable) -> Option<&'static str> {
    numbers.lacks_curves.then_some(if numbers.dim == Dim::Three { GAP_IN_SPACE } else { GAP })
}

/// The entries that show a Lagrangian at its best, if it has no curves of its own.
fn sample(name: &str, text: &str) -> Option<&'static str> {
    let gap = sample_gap(&Rewritable::of(&parse(text).ok()?.document).ok()?)?;
    Some(match name {
        "fair-through" if gap == GAP => POINTS,
        "pattern" if gap == GAP => WAVE,
        _ => gap,
    })
}
