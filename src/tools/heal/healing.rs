//! Healing a drawing until nothing is left to do.
//!
//! After each pass the new file is read again. So all that is said of the result is measured on the file
//! that is written, and healing that file changes nothing.

use std::collections::BTreeMap;

use super::fills::CurveSource;
use super::mend::{Mend, OpenEnd, OpenReason, Repair};
use super::options::{Distances, HealOptions};
use super::pass::Pass;
use super::survey::{Survey, check_layers};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::geometry::Point;
use crate::base::limits;
use crate::base::monitor::{Progress, Stage};
use crate::base::parallel;
use crate::formats::{CurveFile, Splice, Written};

/// The result of [`CurveFile::heal`]. It displays as the command line prints it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Healing {
    /// The healed file, as it reads.
    pub(crate) result: CurveFile,
    /// Every change that was made.
    pub mends: Vec<Mend>,
    /// The ends that are left open.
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

    let mut survey = Survey::new(&opened.drawing, options);
    let closed_before = survey.network.contours();
    let left_alone = survey.left_alone.clone();
    let mut distances = survey.distances;
    let mut mends = Vec::new();
    let mut passes = 0;
    let Pass { open, resting, .. } = loop {
        let pass = Pass::over(&survey, &source, progress)?;
        if pass.repairs.is_empty() {
            break pass;
        }
        passes += 1;
        if passes > limits::HEALING_PASSES {
            notes.push("The drawing has not settled, so healing it again would close more. Try a smaller --max-gap, or a --layer.".into());
            break pass.abandoned(&survey);
        }
        distances.snap = distances.snap.max(survey.distances.snap);
        distances.max_gap = distances.max_gap.max(survey.distances.max_gap);

        progress(Stage { name: "gaps being written", done: pass.repairs.len(), total: 0 });
        let (made, splices): (Vec<Mend>, Vec<Splice>) =
            pass.repairs.into_iter().map(|Repair { mend, splice }| (mend, splice)).unzip();
        mends.extend(made);
        let splices = parallel::map(splices, |splice| opened.rendered(splice, &options.write));
        let splices = splices.into_iter().collect::<Result<Vec<_>>>()?;
        let Written { bytes, notes: remarks } = opened.spliced(&splices, &survey.network)?;
        notes.extend(remarks.into_iter().filter(|remark| !notes.contains(remark)).collect::<Vec<_>>());

        // Curves that lie on top of each other, before or after, may uncover two loose ends each.
        let most_loose = survey.network.loose_ends().count() - 2 * splices.len() + 2 * survey.network.duplicates;
        let name = opened.drawing.name.clone();
        drop(survey);
        drop(opened);
        opened = CurveFile::from_bytes(&name, bytes).map_err(|error| error.about("the healed drawing"))?;
        survey = Survey::new(&opened.drawing, options);
        if survey.network.loose_ends().count() > most_loose + 2 * survey.network.duplicates {
            return Err(Error::new(
                ErrorKind::File,
                format!("the healed drawing does not read back as it should, so {name} is not healed"),
            )
            .with_hint("try another --snap or --max-gap, or heal one --layer at a time"));
        }
    };

    let closed_after = survey.network.contours();
    if survey.network.open.is_empty() && survey.network.closed.is_empty() {
        notes.push(
            "The drawing has no curve to heal. --layer takes in a layer that is hidden, locked or for guides.".into(),
        );
    }
    let crowded = open.iter().filter(|end| end.reason == OpenReason::Crowded).count();
    if crowded > 0 {
        notes.push(format!(
            "{crowded} ends are left open, since more curves crowd around each than the limit of {}.",
            limits::CROWD
        ));
    }
    Ok(Healing {
        result: opened,
        mends,
        open_ends: open,
        resting_ends: resting,
        closed_before,
        closed_after,
        distances,
        left_alone,
        layers: options.layers.clone(),
        notes,
    })
}
