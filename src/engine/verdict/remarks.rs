//! What a user must be told besides the kind of a root: all that could not be shown.

use super::{Accuracy, Candidate, Grade, Regularity};
use crate::base::decimal::significant;
use crate::calculus::formulation::Rule;
use crate::engine::status::Kind;

/// `stated` is the rule that the problem has by itself.
pub(crate) fn remarks(root: &Candidate, stated: Rule) -> Vec<String> {
    let mut remarks = Vec::new();
    if root.shape.flaw().is_some() {
        return remarks;
    }
    if !root.is_smooth {
        remarks.push(
            "L has a corner or a jump at this curve, or a formula in it gives 0/0, so the kind of root was tested by small moves too.".into(),
        );
    }
    if root.regularity == Regularity::Sliding {
        remarks.push("The minimum is not strict: the control points can slide or turn without changing L.".into());
    }
    if root.kind == Kind::Degenerate && root.can_fall {
        remarks.push("It is no minimum: some small moves lower L.".into());
    }
    if let Some(accuracy) = root.accuracy {
        remarks.extend(
            (accuracy.rule != stated)
                .then(|| format!("The usual quadrature was too coarse, so this is the root for {}.", accuracy.rule)),
        );
        remarks.extend(inaccuracy(accuracy, root.value));
    }
    remarks
}

fn inaccuracy(accuracy: Accuracy, value: f64) -> Option<String> {
    match accuracy.reference {
        _ if accuracy.grade == Grade::Resolved => None,
        None => Some("The error of the quadrature could not be estimated: a finer rule is past the limits.".into()),
        Some(reference) if !reference.is_finite() => {
            Some("The quadrature cannot be trusted: between its Gauss nodes the integrand has no finite value.".into())
        }
        Some(reference) => Some(format!(
            "The quadrature has an error of about {}: L is {} by its Gauss sum, and {} on the same curve by a much finer rule.",
            significant((reference - value).abs(), 2),
            significant(value, 9),
            significant(reference, 9),
        )),
    }
}
