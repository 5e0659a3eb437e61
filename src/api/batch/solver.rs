//! A problem that is compiled once for each kind of gap, and one gap at a time.

use std::sync::OnceLock;

use super::variant::{Compiled, Variant};
use crate::algebra::language::{Document, Statement};
use crate::algebra::syntax::Key;
use crate::api::outcome::{Header, Outcome};
use crate::api::problem::Problem;
use crate::api::solve::{SolveOptions, solve};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::geometry::{Curve, Dim, Ends, Side};
use crate::base::monitor::{SILENT, Supervision};
use crate::engine::gap::{Filler, Gap, Prior, attainable, fill, may_close};
use crate::fit::fit_samples;

/// A problem compiled once, to fill many gaps. It can be shared between threads.
pub struct Solver {
    pub(super) document: Document,
    /// On how the problem's formulas are read.
    notes: Vec<String>,
    /// Each variant is compiled when a gap first needs it.
    pub(super) variants: [OnceLock<Result<Compiled>>; Variant::COUNT],
}

impl Solver {
    /// Any curves that the problem has are set aside.
    pub fn new(problem: &Problem) -> Result<Self> {
        let mut document = problem.document.clone();
        if document.settings.is_closed {
            return Err(Error::new(ErrorKind::Value, "a closed curve has no ends, so it cannot fill gaps")
                .with_hint("remove `closed`, or use `solve`")
                .at(document.settings.span(Key::Closed)));
        }
        Side::BOTH.into_iter().for_each(|side| document.forget_curve(side));
        let solver = Self { document, notes: problem.formula_notes().into(), variants: Default::default() };
        solver.compile_usual()?;
        Ok(solver)
    }

    /// Gives a `param` of the problem another value: the shortest decimal that reads back as `value`.
    ///
    /// Nothing is compiled again, unless the value shapes the equations: as an index or an exponent,
    /// or by making a term vanish. After an error the solver is as it was.
    pub fn set_param(&mut self, name: &str, value: f64) -> Result<()> {
        let mut document = self.document.clone();
        document.set_float_parameter(name, value)?;
        let dim = Statement::of(&document)?.arena.dim;
        Variant { dim, continuity: document.settings.continuity }.pose(&document)?;

        Supervision::NONE.over(|| self.adopt(document));
        Ok(())
    }

    /// Keeps what was compiled, where it serves this document too.
    fn adopt(&mut self, document: Document) {
        for slot in &mut self.variants {
            let adopts = |compiled: &mut Compiled| {
                compiled.variant.pose(&document).is_ok_and(|problem| compiled.filler.adopts(&problem))
            };
            if !slot.get_mut().and_then(|compiled| compiled.as_mut().ok()).is_some_and(adopts) {
                slot.take();
            }
        }
        self.document = document;
    }

    /// Fills the gap from the end of `left` to the start of `right`.
    pub fn solve(&self, left: Curve, right: Curve) -> Result<Outcome> {
        let mut outcome = self.fill_between(left, right)?;
        outcome.notes.splice(..0, self.notes.iter().cloned());
        Ok(outcome)
    }

    fn fill_between(&self, left: Curve, right: Curve) -> Result<Outcome> {
        if self.poses_each_gap() || self.is_loop(&left, &right) {
            let mut document = self.document.clone();
            document.set_curve(Side::Left, left);
            document.set_curve(Side::Right, right);
            return solve(&document, &SolveOptions::default(), SILENT);
        }
        let mut gap = Gap { ends: Ends::unsettled([left, right]), instance: Default::default() };
        let compiled = self.prepare(&mut gap)?;
        let filling = fill(&compiled.filler, &gap, Prior::default(), SILENT)?;
        Ok(compiled.outcome(gap, filling, &self.document))
    }

    /// Fills the gap between two lists of noisy samples, which are fitted together with it.
    pub fn solve_samples<P: AsRef<[f64]>>(&self, left: &[P], right: &[P]) -> Result<Outcome> {
        self.solve_fitted([Curve::new(left)?, Curve::new(right)?], [true; 2])
    }

    /// The same where the control points of a side may be samples.
    pub(crate) fn solve_fitted(&self, mut curves: [Curve; 2], is_sampled: [bool; 2]) -> Result<Outcome> {
        let report = fit_samples(curves.each_mut().map(Some), is_sampled)?;
        let [left, right] = curves;
        let mut outcome = self.solve(left, right)?;
        outcome.notes.splice(..0, report.notes());
        outcome.extras.get_or_insert_default().fit = Some(report);
        Ok(outcome)
    }

    /// Whether the curves have a say in the layout, so that nothing can be compiled without them.
    pub(super) fn poses_each_gap(&self) -> bool {
        self.document.settings.is_auto()
            || self.document.settings.learns_pattern
            || self.document.has_polyline(Key::Through)
    }

    /// Whether these ends coincide, and the problem allows that. What is compiled has a chord, so it does not serve then.
    pub(super) fn is_loop(&self, left: &Curve, right: &Curve) -> bool {
        may_close(&self.document.settings, self.document.has_polyline(Key::Start))
            && Ends::coincide(left.end(), right.start())
    }

    /// Compiles what most gaps will need, so that a fault in the problem shows at once.
    fn compile_usual(&self) -> Result<()> {
        let dim = Statement::of(&self.document)?.arena.dim;
        if !self.poses_each_gap() {
            self.compiled(Variant { dim, continuity: self.document.settings.continuity })?;
        }
        Ok(())
    }

    /// The control points of most answers in this dimension, or 1 if the curves have a say in that.
    pub(crate) fn usual_points(&self, dim: Dim) -> Result<usize> {
        if self.poses_each_gap() {
            return Ok(1);
        }
        Ok(self.compiled(Variant { dim, continuity: self.document.settings.continuity })?.header.layout.points())
    }

    pub(crate) fn compiled_count(&self) -> usize {
        self.variants.iter().filter(|slot| slot.get().is_some()).count()
    }

    fn compiled(&self, variant: Variant) -> Result<&Compiled> {
        let compile = || {
            let filler = Filler::new(variant.pose(&self.document)?)?;
            Ok(Compiled { variant, header: Header::of(&filler.model.formulation), filler })
        };
        self.variants[variant.slot()].get_or_init(compile).as_ref().map_err(Error::clone)
    }

    /// Makes a gap ready that has just got its curves.
    pub(super) fn prepare(&self, gap: &mut Gap) -> Result<&Compiled> {
        let ends = &mut gap.ends;
        ends.settle()?;
        let compiled = self
            .compiled(Variant { dim: ends.dim(), continuity: attainable(self.document.settings.continuity, ends) })?;
        compiled.filler.renew(gap).map(|()| compiled)
    }
}
