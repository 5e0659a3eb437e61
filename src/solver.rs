//! Many gaps from one compiled problem.

use std::sync::{Arc, OnceLock};

use crate::error::{Error, ErrorKind, Result};
use crate::formulation::Instance;
use crate::gap::{Filler, Filling, Gap, Posed, Prior, attainable, descends_first, fill, fill_after};
use crate::geometry::{Curve, Dim, Ends, Side};
use crate::language::{Continuity, Document, Statement};
use crate::monitor::{SILENT, Supervision};
use crate::numeric::{Double, Lanes, Wide};
use crate::outcome::{Header, Outcome};
use crate::problem::Problem;
use crate::roots::Descender;
use crate::sampled::fit_samples;
use crate::solving::{SolveOptions, eased, solve};
use crate::syntax::Key;
use crate::verdict::Judge;

/// A larger system fills the vector registers with its own terms, in an eighth of the memory.
const LANE_UNKNOWNS: usize = 1000;
/// Fewer gaps than this leave too many lanes empty to gain by them.
const FEWEST_IN_LANES: usize = 3;
/// A thread's task takes about this many operations a step, within these numbers of gaps: enough to
/// keep the lanes full, but few enough to share out evenly.
const TASK_OPERATIONS: usize = 8_000_000;
const TASK_GAPS: std::ops::RangeInclusive<usize> = 32..=256;

/// Under constraints each gap is solved by itself, and some take far longer than others.
const CONSTRAINED_TASK_GAPS: usize = 4;

/// What differs between gaps and needs other tapes.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Variant {
    dim: Dim,
    continuity: [Continuity; 2],
}

impl Variant {
    /// Two dimensions, and each end may fall back to G1.
    const COUNT: usize = 8;

    fn slot(self) -> usize {
        let is_g2 = self.continuity.map(|continuity| usize::from(continuity >= Continuity::G2));
        4 * usize::from(self.dim == Dim::Three) + 2 * is_g2[0] + is_g2[1]
    }

    fn pose(self, document: &Document) -> Result<Posed> {
        if document.settings.dim.is_some_and(|stated| stated != self.dim) {
            let message = format!("mixed dimensions: the curves are {}, but `dim` says otherwise", self.dim);
            return Err(Error::new(ErrorKind::Type, message));
        }
        let mut document = document.clone();
        document.settings.dim = Some(self.dim);
        document.settings.continuity = self.continuity;
        Posed::new(&document)
    }
}

struct Compiled {
    variant: Variant,
    filler: Filler,
    header: Arc<Header>,
}

impl Compiled {
    fn outcome(&self, gap: Gap, filling: Filling, document: &Document) -> Outcome {
        let has_grown = !std::ptr::eq(filling.filler, &self.filler);
        let header = if has_grown { Header::of(&filling.model.formulation) } else { self.header.clone() };
        let outcome = Outcome::new(header, gap.ends, filling.choice, document.settings.continuity);
        eased(outcome, document, &SolveOptions::default(), SILENT)
    }
}

/// A gap on its way through a batch.
struct Queued<Tag> {
    tag: Tag,
    gap: Box<Gap>,
}

impl<Tag> AsRef<Instance> for Queued<Tag> {
    fn as_ref(&self) -> &Instance {
        &self.gap.instance
    }
}

/// A problem compiled once, to fill many gaps. It can be shared between threads.
pub struct Solver {
    document: Document,
    /// Each variant is compiled when a gap first needs it.
    variants: [OnceLock<Result<Compiled>>; Variant::COUNT],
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
        let solver = Self { document, variants: Default::default() };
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
                compiled.variant.pose(&document).is_ok_and(|posed| compiled.filler.adopts(&posed))
            };
            if !slot.get_mut().and_then(|compiled| compiled.as_mut().ok()).is_some_and(adopts) {
                slot.take();
            }
        }
        self.document = document;
    }

    /// Fills the gap from the end of `left` to the start of `right`.
    pub fn solve(&self, left: Curve, right: Curve) -> Result<Outcome> {
        if self.poses_each_gap() {
            let mut document = self.document.clone();
            document.set_curve(Side::Left, left);
            document.set_curve(Side::Right, right);
            return solve(&document, &SolveOptions::default(), SILENT);
        }
        let (compiled, gap) = self.prepare([left, right])?;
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

    /// Fills many gaps on this thread, eight at a time in vector registers. The outcomes are in the
    /// order of the gaps, and are exactly those of [`solve`](Self::solve).
    pub fn solve_many(&self, gaps: impl IntoIterator<Item = (Curve, Curve)>) -> Vec<Result<Outcome>> {
        let mut outcomes = Vec::new();
        self.solve_each(gaps.into_iter().map(<[Curve; 2]>::from).enumerate(), |k, outcome| outcomes.push((k, outcome)));
        outcomes.sort_by_key(|(k, _)| *k);
        outcomes.into_iter().map(|(_, outcome)| outcome).collect()
    }

    /// Calls `done` with each gap's tag and outcome, in the order in which they finish.
    pub(crate) fn solve_each<Tag>(
        &self,
        gaps: impl Iterator<Item = (Tag, [Curve; 2])>,
        mut done: impl FnMut(Tag, Result<Outcome>),
    ) {
        let mut queues = [const { None }; Variant::COUNT];
        for (tag, [left, right]) in gaps {
            if self.poses_each_gap() {
                done(tag, self.solve(left, right));
                continue;
            }
            match self.prepare([left, right]) {
                Ok((compiled, gap)) => {
                    let (_, queue) = queues[compiled.variant.slot()].get_or_insert((compiled, Vec::new()));
                    queue.push(Queued { tag, gap: Box::new(gap) });
                }
                Err(error) => done(tag, Err(error)),
            }
        }

        for (compiled, queue) in queues.into_iter().flatten() {
            let model = &compiled.filler.model;
            if model.needs_doubles() {
                self.solve_queue::<Double, _>(compiled, queue, &mut done);
            } else if queue.len() >= FEWEST_IN_LANES && model.unknowns() <= LANE_UNKNOWNS {
                self.solve_queue::<Wide, _>(compiled, queue, &mut done);
            } else {
                self.solve_queue::<f64, _>(compiled, queue, &mut done);
            }
        }
    }

    fn solve_queue<T: Lanes, Tag>(
        &self,
        compiled: &Compiled,
        queue: Vec<Queued<Tag>>,
        done: &mut impl FnMut(Tag, Result<Outcome>),
    ) {
        let filler = &compiled.filler;
        let mut judge = Judge::new(&filler.model);
        let mut finish = |Queued { tag, gap }: Queued<Tag>, first| {
            let filling = fill_after(filler, &gap, first, Prior::default(), &mut judge, SILENT);
            done(tag, filling.map(|filling| compiled.outcome(*gap, filling, &self.document)));
        };
        if descends_first(filler) {
            Descender::<T>::new(&filler.model).run_each(queue.into_iter(), |queued, first| finish(queued, Some(first)));
        } else {
            queue.into_iter().for_each(|queued| finish(queued, None));
        }
    }

    /// How many gaps to hand to [`solve_each`](Self::solve_each) at a time.
    pub(crate) fn gaps_per_task(&self) -> usize {
        let mut models = self.variants.iter().filter_map(|slot| Some(&slot.get()?.as_ref().ok()?.filler.model));
        match models.next() {
            Some(model) if !model.formulation.is_plain() => CONSTRAINED_TASK_GAPS,
            Some(model) if model.formulation.is_stationary() && model.unknowns() <= LANE_UNKNOWNS => {
                (TASK_OPERATIONS / model.cost()).clamp(*TASK_GAPS.start(), *TASK_GAPS.end())
            }
            _ => 1,
        }
    }

    /// Whether the curves have a say in the layout, so that nothing can be compiled without them.
    fn poses_each_gap(&self) -> bool {
        self.document.settings.is_auto()
            || self.document.settings.learns_pattern
            || self.document.has_polyline(Key::Through)
    }

    /// Compiles what most gaps will need, so that a fault in the problem shows at once.
    fn compile_usual(&self) -> Result<()> {
        let dim = Statement::of(&self.document)?.arena.dim;
        if !self.poses_each_gap() {
            self.compiled(Variant { dim, continuity: self.document.settings.continuity })?;
        }
        Ok(())
    }

    fn compiled(&self, variant: Variant) -> Result<&Compiled> {
        let compile = || {
            let filler = Filler::new(variant.pose(&self.document)?)?;
            Ok(Compiled { variant, header: Header::of(&filler.model.formulation), filler })
        };
        self.variants[variant.slot()].get_or_init(compile).as_ref().map_err(Error::clone)
    }

    fn prepare(&self, curves: [Curve; 2]) -> Result<(&Compiled, Gap)> {
        let ends = Ends::new(curves)?;
        let compiled = self
            .compiled(Variant { dim: ends.dim(), continuity: attainable(self.document.settings.continuity, &ends) })?;
        Ok((compiled, compiled.filler.gap(ends)?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_weight_is_not_compiled_and_a_new_exponent_is() {
        let problem = Problem::parse("L = sum(i, norm2(I_<i,1>)^k + w y_i)\nparam w = 1\nparam k = 2\npieces = 3");
        let mut solver = Solver::new(&problem.unwrap()).unwrap();
        let compiled = |solver: &Solver| solver.variants.iter().filter(|slot| slot.get().is_some()).count();
        solver.set_param("w", 0.3).unwrap();
        assert_eq!(compiled(&solver), 1);
        solver.set_param("k", 3.0).unwrap();
        assert_eq!(compiled(&solver), 0);
    }
}
