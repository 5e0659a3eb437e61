//! Healing a drawing until nothing is left to do.
//!
//! After each change the new file is read again. So all that is said of the result is measured on the file
//! that is written, and healing that file changes nothing.

use std::collections::BTreeMap;

use super::check::Original;
use super::dedupe::Removal;
use super::fills::CurveSource;
use super::history::{History, Round};
use super::mend::{Mend, OpenEnd};
use super::notes::{healing_notes, tidying_notes};
use super::options::{Distances, HealOptions};
use super::pass::Pass;
use super::selection::check_layers;
use super::suggestion::Suggestion;
use super::survey::Survey;
use crate::base::error::Result;
use crate::base::geometry::Point;
use crate::base::monitor::Progress;
use crate::formats::{CurveFile, Written};

/// The result of [`CurveFile::heal`]. It displays as the command line prints it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Healing {
    /// The healed file, as it reads.
    pub(crate) result: CurveFile,
    /// Every gap that was closed.
    pub mends: Vec<Mend>,
    /// The changes that were not made, since they are in doubt.
    pub suggestions: Vec<Suggestion>,
    /// What [`HealOptions::dedupe`] took away.
    pub removed: Vec<Removal>,
    /// The number of joints at which [`HealOptions::join`] made two curves one, or closed one.
    pub joined: usize,
    /// The ends that are left open, among them those of the suggestions.
    pub open_ends: Vec<OpenEnd>,
    /// Loose ends that lie on another curve.
    pub(crate) resting_ends: Vec<Point>,
    /// The number of closed contours in the drawing as it was.
    pub closed_before: usize,
    /// The same in the healed one.
    pub closed_after: usize,
    /// The largest that were used for a change.
    pub(crate) distances: Distances,
    /// How many curves were not looked at, by the reason.
    pub(crate) left_alone: BTreeMap<&'static str, usize>,
    /// Those that the user named.
    pub(crate) layers: Vec<String>,
    /// Sentences for the user.
    pub notes: Vec<String>,
}

pub(super) fn heal(mut opened: CurveFile, options: &HealOptions, progress: Progress) -> Result<Healing> {
    check_layers(&opened.drawing, options)?;
    let source = CurveSource::new(options.problem.as_ref())?;
    let mut notes = std::mem::take(&mut opened.drawing.notes);
    notes.extend(opened.drawing.skipped_summary().filter(|_| opened.drawing.has_lost_curve));

    let mut survey = Survey::new(&opened.drawing, options)?;
    let (closed_before, left_alone, mut distances) = (survey.contours(), survey.left_alone.clone(), survey.distances);
    let mut history = History::default();
    let mut original = None;
    let (pass, leftovers) = loop {
        let pass = Pass::over(&survey, options, &source, progress)?;
        let Written { bytes, notes: remarks } = match history.advance(&opened, &survey, pass, options, progress)? {
            Round::Changed(written) => written,
            Round::Settled(pass, leftovers) => break (pass, leftovers),
        };
        notes.extend(remarks.into_iter().filter(|remark| !notes.contains(remark)).collect::<Vec<_>>());
        distances.snap = distances.snap.max(survey.distances.snap);
        distances.max_gap = distances.max_gap.max(survey.distances.max_gap);

        drop(survey);
        let name = opened.drawing.name.clone();
        let drawing = opened.into_drawing();
        original = original.or_else(move || Some(Original::of(drawing)));
        opened = CurveFile::from_bytes(&name, bytes).map_err(|error| error.about("the healed drawing"))?;
        survey = Survey::new(&opened.drawing, options)?;
    };
    notes.extend(healing_notes(&opened.drawing, &survey, &pass, &history));
    notes.extend(tidying_notes(&survey, &leftovers, &history));
    let closed_after = survey.contours();
    drop(survey);
    original.map_or(Ok(()), |original| history.ledger.confirm(&original, &opened.drawing))?;

    Ok(Healing {
        result: opened,
        mends: history.mends,
        suggestions: pass.suggestions,
        removed: history.removed,
        joined: history.joined,
        open_ends: pass.open,
        resting_ends: pass.resting,
        closed_before,
        closed_after,
        distances,
        left_alone,
        layers: options.layers.clone(),
        notes,
    })
}
