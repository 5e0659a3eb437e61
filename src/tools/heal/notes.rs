//! What the user should know of a healed drawing, beside the lists of changes and open ends.

use super::dedupe::{Duplicates, Removal};
use super::doubt::Doubt;
use super::history::{History, Leftovers};
use super::mend::{MendKind, OpenReason};
use super::options::HealOptions;
use super::pass::Pass;
use super::survey::Survey;
use crate::base::decimal::significant;
use crate::base::limits;
use crate::formats::Drawing;

const CANNOT_CHANGE: &str = "is in a block, a clone or a group, is filled, bounds a hatch or varies in width";

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl Leftovers {
    pub fn notes(
        &self,
        drawing: &Drawing,
        survey: &Survey,
        pass: &Pass,
        history: &History,
        options: &HealOptions,
    ) -> Vec<String> {
        let mut notes = Vec::new();
        let mut note = |applies: bool, text: &dyn Fn() -> String| notes.extend(applies.then(text));

        note(self.is_unsettled, &|| {
            "The drawing has not settled, so healing it again would close more. Try a smaller --max-gap, or a --layer."
                .into()
        });
        note(survey.network.open.is_empty() && survey.network.closed.is_empty(), &|| {
            "The drawing has no curve to heal. --layer takes in a layer that is hidden, locked or for guides.".into()
        });
        let crowded = pass.open.iter().filter(|end| end.reason == OpenReason::Crowded).count();
        note(crowded > 0, &|| {
            format!(
                "{crowded} ends are left open, since more curves crowd around each than the limit of {}.",
                limits::CROWD
            )
        });
        note(survey.flat > 0, &|| {
            format!("Not counted as closed: {} running only there and back.", counted(survey.flat, "curve"))
        });

        let in_rows = history.overruled.iter().filter(|&&doubt| doubt == Doubt::Row).count();
        note(in_rows > 0, &|| {
            format!(
                "Closed by the distance that was given: {} in rows of equal gaps, which may be tabs or a hinge.",
                counted(in_rows, "gap")
            )
        });
        let doubts = || history.overruled.iter().chain(pass.suggestions.iter().map(|own| &own.doubt));
        note(doubts().any(|&doubt| doubt == Doubt::Heights), &|| {
            let [low, high] =
                [survey.network.bounds.low, survey.network.bounds.high].map(|corner| significant(corner.z, 6));
            format!(
                "The drawing is not flat: z runs from {low} to {high}, and some ends differ in z. If it is meant to be flat, flatten it first."
            )
        });
        note(
            drawing.skipped.contains_key("HATCH") && history.mends.iter().any(|mend| mend.kind != MendKind::Snap),
            &|| "A hatch keeps its own boundary, and does not follow a curve that was changed.".into(),
        );

        let Duplicates { replacements, removals, fixed } = &self.duplicates;
        note(!replacements.is_empty(), &|| {
            let length = significant(removals.iter().map(Removal::length).sum(), 4);
            format!(
                "Duplicates: {} drawn twice, wholly or in part, over a length of {length}. --dedupe removes that.",
                counted(replacements.len(), "curve")
            )
        });
        note(*fixed > 0, &|| {
            format!("Duplicates that --dedupe leaves: {}. Each {CANNOT_CHANGE}.", counted(*fixed, "curve"))
        });
        note(!history.removed.is_empty() && !pass.resting.is_empty(), &|| {
            "A contour that has lost a shared edge now ends on its neighbour, and does not count as closed.".into()
        });
        note(self.unjoined > 0, &|| {
            format!(
                "Not joined: {}. Each {CANNOT_CHANGE}, or is on a contour that arcs in a plane cannot follow.",
                counted(self.unjoined, "curve")
            )
        });
        note(options.join && history.join_error > 0.0, &|| {
            format!(
                "A polyline holds only lines and arcs, so joined splines and ellipses are followed to within {:.1e}.",
                history.join_error
            )
        });
        notes
    }
}
