//! Making the next change to a drawing, and keeping a record of them all.

use super::check::Ledger;
use super::dedupe::{Duplicates, Removal};
use super::doubt::Doubt;
use super::mend::Mend;
use super::merging::Joins;
use super::options::HealOptions;
use super::pass::Pass;
use super::repair::Repair;
use super::survey::Survey;
use crate::base::error::Result;
use crate::base::limits;
use crate::base::monitor::{Progress, Stage};
use crate::base::parallel;
use crate::formats::{CurveFile, Replacement, Written};

/// In the distance within which curves are the same: how far a duplicate may lie from what is left. The curve that it
/// repeats may give way in turn, and a crumb is dropped with it.
const DUPLICATE_DRIFT: f64 = 3.0;

/// What has been done to a drawing so far.
#[derive(Default)]
pub(super) struct History {
    pub mends: Vec<Mend>,
    pub overruled: Vec<Doubt>,
    pub removed: Vec<Removal>,
    pub joined: usize,
    /// The farthest that a joined polyline strays from a spline or an ellipse.
    pub join_error: f64,
    /// The most closed contours that there were at any time when no gap was left to close.
    pub most_closed: usize,
    pub ledger: Ledger,
    changes: usize,
}

/// What a look at the drawing comes to.
pub(super) enum Round {
    Changed(Written),
    Settled(Pass, Leftovers),
}

/// What was still to be done when healing stopped.
pub(super) struct Leftovers {
    pub duplicates: Duplicates,
    /// How many curves `join` had to leave.
    pub unjoined: usize,
}

impl History {
    /// Gaps are closed first, since a contour that has lost a shared edge is no longer seen as one. Joining comes last.
    pub fn advance(
        &mut self,
        file: &CurveFile,
        survey: &Survey,
        mut pass: Pass,
        options: &HealOptions,
        progress: Progress,
    ) -> Result<Round> {
        self.changes += 1;
        let may_change = self.changes <= limits::HEALING_PASSES;
        if may_change && !pass.repairs.is_empty() {
            self.overruled.append(&mut pass.overruled);
            let repairs = std::mem::take(&mut pass.repairs);
            drop(pass);
            progress(Stage { name: "gaps being written", done: repairs.len(), total: 0 });
            return self.repair(file, survey, repairs, options).map(Round::Changed);
        }

        self.most_closed = self.most_closed.max(survey.contours());
        let mut duplicates = Duplicates::of(file, survey);
        if may_change && options.dedupe && !duplicates.replacements.is_empty() {
            self.removed.append(&mut duplicates.removals);
            self.ledger.drift += DUPLICATE_DRIFT * survey.distances.same_curve;
            return file.replaced(&duplicates.replacements, &survey.network).map(Round::Changed);
        }

        let joins = if options.join { Joins::of(file, survey, &options.write) } else { Joins::default() };
        if may_change && !joins.replacements.is_empty() {
            let joints = |own: &Replacement| own.items.len() - usize::from(own.runs.iter().any(|run| !run.is_closed));
            self.joined += joins.replacements.iter().map(joints).sum::<usize>();
            self.join_error = self.join_error.max(joins.error);
            self.ledger.drift += joins.error;
            return file.replaced(&joins.replacements, &survey.network).map(Round::Changed);
        }

        let leftovers = Leftovers { duplicates, unjoined: joins.fixed };
        Ok(Round::Settled(pass.abandoned(survey), leftovers))
    }

    fn repair(
        &mut self,
        file: &CurveFile,
        survey: &Survey,
        repairs: Vec<Repair>,
        options: &HealOptions,
    ) -> Result<Written> {
        let mut splices: Vec<_> = repairs.iter().flat_map(|repair| repair.cuts_of_copies(survey)).collect();
        for Repair { mend, splice, .. } in repairs {
            self.mends.push(mend);
            splices.push(splice);
        }
        let splices = parallel::map(splices, |splice| file.rendered(splice, &options.write));
        let splices = splices.into_iter().collect::<Result<Vec<_>>>()?;
        self.ledger.enter(survey.items, &splices, survey.distances.snap);
        file.spliced(&splices, &survey.network)
    }
}
