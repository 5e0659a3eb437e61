//! Starts that come near to meeting the constraints: bowed out between two ends, grown to size, or made of arcs.

use super::arcs::Word;
use super::course::Course;
use super::filler::{Filler, Gap};
use super::setting::Setting;
use crate::algebra::language::Continuity;
use crate::base::geometry::{Dim, Vec3};
use crate::base::number::FLOAT_BITS;
use crate::calculus::formulation::Instance;
use crate::engine::case::Case;
use crate::engine::model::{Lagrange, Model};
use crate::engine::verdict::row_kinds;
use crate::numerics::RowKind;

/// The bulges that are tried, in gaps, and the sizes: the first of each, the factor to the next, and how many.
const BULGES: Ladder = Ladder { first: 0.02, factor: 2.0, rungs: 14, forgiven: 0.0 };
const SIZES: Ladder = Ladder { first: 1e-6, factor: 4.0, rungs: 21, forgiven: 0.0 };
/// The heights above the chord of a start that was given, as multiples of its own.
const HEIGHTS: Ladder = Ladder { first: 1.0 / 64.0, factor: 2.0, rungs: 11, forgiven: 0.0 };
/// The radii of arcs, in gaps. A spline bends a little more than the arcs that it follows.
const RADII: Ladder = Ladder { first: 0.03, factor: 1.5, rungs: 18, forgiven: 0.02 };
/// The steps of the golden section search between two rungs. They leave the amount within about 2%.
const SECTIONS: usize = 9;
/// A start helps if it leaves less than this share of the violation.
const HELPS: f64 = 0.9;
/// Misfits that differ by this share differ by rounding alone.
const SAME_MISFIT: f64 = 1e-6;

#[derive(Clone, Copy)]
struct Ladder {
    first: f64,
    factor: f64,
    rungs: usize,
    /// A misfit up to this counts as none.
    forgiven: f64,
}

pub(super) struct FittedStart {
    pub instance: Instance,
    /// Of L.
    pub value: f64,
}

/// The best amount of a family of courses.
#[derive(Clone, Copy)]
struct BestAmount {
    amount: f64,
    misfit: f64,
}

/// Whether another place or size might mend this condition. Between two ends, one on curvature is left to the descent.
pub(super) fn is_fitted(model: &Model, setting: &Setting, condition: usize) -> bool {
    !(model.is_on_curvature(condition) && setting.has_chord)
}

/// Measures how far starts are from meeting the constraints.
pub(super) struct Fitter<'a> {
    filler: &'a Filler,
    gap: &'a Gap,
    case: Case<'a>,
    lagrange: Lagrange<'a, f64>,
    kinds: Vec<RowKind>,
    /// For each stated constraint, the violation against which its others are weighed.
    units: Vec<f64>,
    last: Option<BestAmount>,
}

impl<'a> Fitter<'a> {
    /// `case` has the gap's own instance.
    pub fn new(filler: &'a Filler, gap: &'a Gap, case: Case<'a>) -> Self {
        let lagrange = Lagrange::new(case.model, case.rounded_inputs(), &case.model.first_selection(), FLOAT_BITS);
        let kinds = row_kinds(case.model, lagrange.ranges());
        let mut fitter = Self { filler, gap, case, lagrange, kinds, units: Vec::new(), last: None };
        fitter.units = fitter.violations(&gap.instance.start);
        fitter
    }

    /// For each stated constraint, the root of the sum of the squares of its rows' violations.
    fn violations(&mut self, x: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.case.model.formulation.conditions.stated.len()];
        for (kind, value) in self.kinds.iter().zip(self.lagrange.values(x)) {
            sums[kind.group] += kind.sense.violation(value).powi(2);
        }
        sums.into_iter().map(|sum: f64| if sum.is_nan() { f64::MAX.sqrt() } else { sum.sqrt() }).collect()
    }

    /// Whether the gap's own start fails a constraint that is [fitted](is_fitted).
    pub fn is_needed(&self) -> bool {
        self.failing().any(|k| is_fitted(self.case.model, &self.filler.setting, k))
    }

    /// Whether it fails one on curvature.
    pub fn is_too_tight(&self) -> bool {
        self.failing().any(|k| self.case.model.is_on_curvature(k))
    }

    /// The conditions that the gap's own start fails.
    fn failing(&self) -> impl Iterator<Item = usize> {
        let conditions = &self.case.model.formulation.conditions.imposed;
        (0..conditions.len()).filter(|&k| self.units[conditions[k].stated] > 0.0)
    }

    /// About 1 for the gap's own start. A constraint that this meets does not count.
    fn misfit(&mut self, course: Option<Course>, ladder: Ladder) -> f64 {
        let Some(course) = course else { return f64::INFINITY };
        let start = self.filler.instance_along(&self.gap.ends, &course).start;
        let violations = self.violations(&start);
        let shares = violations.iter().zip(&self.units).filter(|(_, unit)| **unit > 0.0).map(|(own, unit)| own / unit);
        (shares.clone().sum::<f64>() / shares.count().max(1) as f64 - ladder.forgiven).max(0.0)
    }

    /// Of a family of courses, the first that fits, or the one that fits best. `None` if none helps.
    fn best(&mut self, ladder: Ladder, course: impl Fn(f64) -> Option<Course>) -> Option<Course> {
        // A mirror image often fits just as the last did.
        if let Some(last) = self.last
            && (self.misfit(course(last.amount), ladder) - last.misfit).abs() <= SAME_MISFIT * last.misfit
            && last.misfit > 0.0
        {
            return course(last.amount);
        }
        let amount = |rung: f64| ladder.first * ladder.factor.powf(rung);
        let only_equations = !self.case.model.formulation.conditions.has_inequality();
        let mut best = (0.0, f64::INFINITY);
        for rung in (0..ladder.rungs).map(|rung| rung as f64) {
            let misfit = self.misfit(course(amount(rung)), ladder);
            if misfit < best.1 {
                best = (rung, misfit);
            }
            if misfit == 0.0 || (only_equations && best.1 < HELPS && misfit > best.1) {
                break;
            }
        }

        let golden = (3.0 - 5f64.sqrt()) / 2.0;
        let mut bracket = [best.0 - 1.0, best.0 + 1.0];
        for _ in 0..SECTIONS {
            let wider = usize::from(bracket[1] - best.0 > best.0 - bracket[0]);
            let rung = best.0 + golden * (bracket[wider] - best.0);
            let misfit = self.misfit(course(amount(rung)), ladder);
            if misfit < best.1 || (misfit == best.1 && rung < best.0) {
                bracket[1 - wider] = best.0;
                best = (rung, misfit);
            } else {
                bracket[wider] = rung;
            }
        }
        self.last = (best.1 < HELPS).then(|| BestAmount { amount: amount(best.0), misfit: best.1 });
        self.last.and_then(|fit| course(fit.amount))
    }

    /// The starts of this course that are fitted in place or in size, lowest L first.
    pub fn starts(&mut self, course: &Course) -> Vec<FittedStart> {
        let setting = &self.filler.setting;
        let mut courses = Vec::new();
        if setting.start.is_some() && setting.has_chord {
            courses.extend(self.best(HEIGHTS, |factor| Some(course.flattened(factor))));
        } else if setting.is_sized() {
            let keeps_tangents = setting.continuity.iter().any(|&continuity| continuity > Continuity::G0);
            let sides = if self.case.model.formulation.dim() == Dim::Three { 4 } else { 2 };
            for direction in [Vec3::y(), -Vec3::y(), Vec3::z(), -Vec3::z()].into_iter().take(sides) {
                let bulge = direction * self.gap.ends.gap;
                courses.extend(self.best(BULGES, |amount| Some(course.bulged(bulge * amount, keeps_tangents))));
            }
        } else {
            let may_turn_back = setting.space.is_closed && setting.start.is_none();
            for course in [Some(course.clone()), may_turn_back.then(|| course.reversed())].into_iter().flatten() {
                courses.extend(self.best(SIZES, |size| Some(course.scaled(size))));
            }
        }
        self.ranked(courses)
    }

    /// Those of arcs that are as tight as a bound on curvature allows, lowest L first.
    pub fn starts_of_arcs(&mut self) -> Vec<FittedStart> {
        let ends = &self.gap.ends;
        let fitted = |word| {
            self.last = None;
            self.best(RADII, |radius| Course::of_arcs(ends, word, radius * ends.gap))
        };
        let courses = Word::ALL.into_iter().filter_map(fitted).collect();
        self.ranked(courses)
    }

    fn ranked(&self, courses: Vec<Course>) -> Vec<FittedStart> {
        let mut values = self.case.model.values::<f64>(self.case.rounded_inputs(), FLOAT_BITS);
        let mut starts = Vec::new();
        for course in courses {
            let instance = self.filler.instance_along(&self.gap.ends, &course);
            let value = values.as_mut().map_or(0.0, |values| values.at(&instance.start));
            // Rounded, so that of two mirror images the first stays first.
            let value = if value.is_nan() { f64::INFINITY } else { f64::from(value as f32) };
            starts.push(FittedStart { instance, value });
        }
        starts.sort_by(|a, b| a.value.total_cmp(&b.value));
        starts
    }
}
