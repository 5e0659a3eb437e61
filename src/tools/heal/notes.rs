//! What the user should know of a healed drawing, beside the lists of changes and open ends.

use super::dedupe::{Duplicates, Removal};
use super::doubt::Doubt;
use super::history::{History, Leftovers};
use super::mend::{Mend, MendKind, OpenReason};
use super::pass::Pass;
use super::survey::Survey;
use crate::base::decimal::significant;
use crate::base::geometry::Bounds;
use crate::base::limits;
use crate::formats::Drawing;

const CANNOT_CHANGE: &str =
    "is in a block, a clone or a group, bounds a hatch, or has a fill, dashes, a filter or a varying width";

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// On the drawing as a whole, and on the changes that were made in it.
pub(super) fn healing_notes(drawing: &Drawing, survey: &Survey, pass: &Pass, history: &History) -> Vec<String> {
    let mut notes = Vec::new();
    if pass.open.iter().any(|end| end.reason == OpenReason::Unsettled) {
        notes.push(
            "The drawing has not settled, so healing it again would close more. Try a smaller --max-gap, or a --layer."
                .into(),
        );
    }
    if survey.network.open.is_empty() && survey.network.closed.is_empty() {
        notes.push(
            "The drawing has no curve to heal. --layer takes in a layer that is hidden, locked or for guides.".into(),
        );
    }
    let crowded = pass.open.iter().filter(|end| end.reason == OpenReason::Crowded).count();
    if crowded > 0 {
        let limit = limits::CROWD;
        notes.push(format!(
            "{crowded} ends are left open, since more curves crowd around each than the limit of {limit}."
        ));
    }
    if survey.flat > 0 {
        notes.push(format!("Not counted as closed: {} running only there and back.", counted(survey.flat, "curve")));
    }

    let in_rows = history.overruled.iter().filter(|&&doubt| doubt == Doubt::Row).count();
    if in_rows > 0 {
        let gaps = counted(in_rows, "gap");
        notes.push(format!(
            "Closed by the distance that was given: {gaps} in rows of equal gaps, which may be tabs or a hinge."
        ));
    }
    if history.overruled.contains(&Doubt::Heights) || pass.suggestions.iter().any(|own| own.doubt == Doubt::Heights) {
        let Bounds { low, high } = survey.network.bounds;
        let [low, high] = [low, high].map(|corner| significant(corner.z, 6));
        notes.push(format!(
            "The drawing is not flat: z runs from {low} to {high}. If it is meant to be flat, flatten it first."
        ));
    }
    let shows = |mend: &Mend| mend.kind != MendKind::Snap || mend.width() > survey.distances.narrowest_tab;
    if drawing.skipped.contains_key("HATCH") && history.mends.iter().any(shows) {
        notes.push("A hatch keeps its own boundary, and does not follow a curve that was changed.".into());
    }
    notes
}

/// On duplicates and joining.
pub(super) fn tidying_notes(survey: &Survey, leftovers: &Leftovers, history: &History) -> Vec<String> {
    let mut notes = Vec::new();
    let Duplicates { replacements, removals, fixed } = &leftovers.duplicates;
    if !replacements.is_empty() {
        let curves = counted(replacements.len(), "curve");
        let length = significant(removals.iter().map(Removal::length).sum(), 4);
        notes.push(format!(
            "Duplicates: {curves} drawn twice, wholly or in part, over a length of {length}. --dedupe removes that."
        ));
    }
    if *fixed > 0 {
        notes.push(format!("Duplicates that --dedupe leaves: {}. Each {CANNOT_CHANGE}.", counted(*fixed, "curve")));
    }
    if survey.contours() < history.most_closed {
        notes.push(
            "Fewer contours count as closed. Of two that share an edge one now has it, and the other ends on that one."
                .into(),
        );
    }
    if leftovers.unjoined > 0 {
        let curves = counted(leftovers.unjoined, "curve");
        notes.push(format!(
            "Not joined: {curves}. Each {CANNOT_CHANGE}, or is on a contour that arcs in a plane cannot follow."
        ));
    }
    if history.join_error > 0.0 {
        let error = history.join_error;
        notes.push(format!(
            "A polyline holds only lines and arcs, so joined splines and ellipses are followed to within {error:.1e}."
        ));
    }
    notes
}
