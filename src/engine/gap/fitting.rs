//! Fitting a family of courses to the constraints: how far it is bowed out, how large it is, and where it lies.

use nalgebra::{DMatrix, DVector};

use super::course::Course;
use super::filler::{Filler, Gap};
use crate::algebra::expr::Symbol;
use crate::base::geometry::Vec3;
use crate::base::number::FLOAT_BITS;
use crate::calculus::formulation::Condition;
use crate::engine::case::Case;
use crate::engine::model::Lagrange;
use crate::engine::verdict::row_kinds;
use crate::numerics::RowKind;

/// The steps of the golden section search between two rungs. They leave the amount within about 2%.
const SECTIONS: usize = 9;
/// A start helps if it leaves less than this share of the violation.
const HELPS: f64 = 0.9;
/// Misfits that differ by this share differ by rounding alone.
const SAME_MISFIT: f64 = 1e-6;
/// A valley of the distance is at least this share below the rungs beside it.
const VALLEY: f64 = 1e-3;
/// The distance of a row that has no value or no slope, in sizes of the curve.
const OUT_OF_REACH: f64 = 1e30;
/// Moving a course does not change a miss if it changes it by less than this share of the move.
const UNMOVED: f64 = 1e-6;

/// The amounts that are tried: the first, the factor to the next, and how many.
#[derive(Clone, Copy)]
pub(super) struct Ladder {
    pub first: f64,
    pub factor: f64,
    pub rungs: usize,
    /// A misfit up to this counts as none.
    pub forgiven: f64,
}

/// A place on a ladder, which may lie between its rungs.
#[derive(Clone, Copy)]
struct Fit {
    rung: f64,
    misfit: f64,
}

impl Ladder {
    fn amount(self, rung: f64) -> f64 {
        self.first * self.factor.powf(rung)
    }

    /// The best place within a rung of this one, and of equals the lowest.
    fn narrowed(self, mut best: Fit, mut misfit: impl FnMut(f64) -> f64) -> Fit {
        let golden = (3.0 - 5f64.sqrt()) / 2.0;
        let mut bracket = [best.rung - 1.0, best.rung + 1.0];
        for _ in 0..SECTIONS {
            let wider = usize::from(bracket[1] - best.rung > best.rung - bracket[0]);
            let rung = best.rung + golden * (bracket[wider] - best.rung);
            let misfit = misfit(self.amount(rung));
            if misfit < best.misfit || (misfit == best.misfit && rung < best.rung) {
                bracket[1 - wider] = best.rung;
                best = Fit { rung, misfit };
            } else {
                bracket[wider] = rung;
            }
        }
        best
    }
}

/// Measures how far starts are from meeting the constraints.
pub(super) struct Fitter<'a> {
    filler: &'a Filler,
    gap: &'a Gap,
    case: Case<'a>,
    lagrange: Lagrange<'a, f64>,
    kinds: Vec<RowKind>,
    /// For each stated constraint, the violation against which its others are weighed. One with none does not count.
    units: Vec<f64>,
}

impl<'a> Fitter<'a> {
    /// It sets out to mend the constraints that this start fails.
    pub fn new(filler: &'a Filler, gap: &'a Gap, case: Case<'a>, start: &[f64]) -> Self {
        let lagrange = Lagrange::new(case.model, case.rounded_inputs(), &case.model.first_selection(), FLOAT_BITS);
        let kinds = row_kinds(case.model, lagrange.ranges());
        let mut fitter = Self { filler, gap, case, lagrange, kinds, units: Vec::new() };
        fitter.units = fitter.violations(start);
        fitter
    }

    /// The conditions that it sets out to mend, with their numbers.
    pub fn failing(&self) -> impl Iterator<Item = (usize, &Condition)> {
        let conditions = self.case.model.formulation.conditions.imposed.iter().enumerate();
        conditions.filter(|(_, condition)| self.units[condition.stated] > 0.0)
    }

    /// Leaves these to the descent.
    pub fn disregard(&mut self, is_left: impl Fn(&Condition) -> bool) {
        let conditions = self.case.model.formulation.conditions.imposed.iter();
        conditions.filter(|condition| is_left(condition)).for_each(|condition| self.units[condition.stated] = 0.0);
    }

    /// For each stated constraint, the root of the sum of the squares of its rows' violations.
    fn violations(&mut self, x: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.case.model.formulation.conditions.stated.len()];
        for (kind, value) in self.kinds.iter().zip(self.lagrange.values(x)) {
            sums[kind.group] += kind.sense.violation(value).powi(2);
        }
        sums.into_iter().map(|sum: f64| if sum.is_nan() { f64::MAX.sqrt() } else { sum.sqrt() }).collect()
    }

    /// About 1 for the first start.
    fn misfit(&mut self, course: Option<Course>, ladder: Ladder) -> f64 {
        let Some(course) = course else { return f64::INFINITY };
        let start = self.filler.instance_along(&self.gap.ends, &course).start;
        let violations = self.violations(&start);
        let shares = violations.iter().zip(&self.units).filter(|(_, unit)| **unit > 0.0).map(|(own, unit)| own / unit);
        (shares.clone().sum::<f64>() / shares.count().max(1) as f64 - ladder.forgiven).max(0.0)
    }

    /// For each of these variants of a family of courses, the first that fits, or the one that fits best if that helps.
    pub fn best<V: Copy>(
        &mut self,
        ladder: Ladder,
        variants: impl IntoIterator<Item = V>,
        course: impl Fn(V, f64) -> Option<Course>,
    ) -> Vec<Course> {
        let mut courses = Vec::new();
        let mut last: Option<Fit> = None;
        for variant in variants {
            // A mirror image often fits just as the last did.
            let mut is_alike = |fit: &Fit| {
                let misfit = self.misfit(course(variant, ladder.amount(fit.rung)), ladder);
                (misfit - fit.misfit).abs() <= SAME_MISFIT * fit.misfit
            };
            last = last.filter(|fit| fit.misfit > 0.0 && is_alike(fit));
            last = last.or_else(|| self.climb(ladder, |amount| course(variant, amount)));
            courses.extend(last.and_then(|fit| course(variant, ladder.amount(fit.rung))));
        }
        courses
    }

    fn climb(&mut self, ladder: Ladder, course: impl Fn(f64) -> Option<Course>) -> Option<Fit> {
        let only_equations = !self.case.model.formulation.conditions.has_inequality();
        let mut best = Fit { rung: 0.0, misfit: f64::INFINITY };
        for rung in (0..ladder.rungs).map(|rung| rung as f64) {
            let misfit = self.misfit(course(ladder.amount(rung)), ladder);
            if misfit < best.misfit {
                best = Fit { rung, misfit };
            }
            if misfit == 0.0 || (only_equations && best.misfit < HELPS && misfit > best.misfit) {
                break;
            }
        }
        Some(ladder.narrowed(best, |amount| self.misfit(course(amount), ladder))).filter(|fit| fit.misfit < HELPS)
    }

    /// How far a course would have to move to meet all the constraints, to first order, in its own sizes. Unlike a violation,
    /// that does not depend on how a constraint is worded. Beyond one size it grows as a logarithm.
    pub fn distance(&mut self, course: &Course) -> f64 {
        let model = self.case.model;
        let instance = self.filler.instance_along(&self.gap.ends, course);
        let mut at = self.lagrange.blank();
        self.lagrange.expand(&instance.start, &vec![None; self.kinds.len()], &mut at);

        let mut total = (self.misses(course).norm() / instance.length).ln_1p();
        for (k, rows) in self.lagrange.ranges().iter().enumerate() {
            let of_row = |i: usize| {
                let rate: f64 = at.rows.row(i).map(|(j, entry)| entry.abs() * instance.scales[j]).sum();
                let violation = self.kinds[i].sense.violation(at.rows.values[i]);
                if violation == 0.0 { 0.0 } else { (violation * model.row_stiffening(k) / rate).min(OUT_OF_REACH) }
            };
            total += rows.clone().map(|i| of_row(i).ln_1p()).sum::<f64>() / rows.len().max(1) as f64;
        }
        total
    }

    /// The courses of a family that are nearer to the constraints than those beside them. Where a run of rungs fits, the one at its
    /// foot is taken, or at its head if it has no foot. If all rungs fit alike there is none.
    pub fn valleys(&mut self, ladder: Ladder, course: impl Fn(f64) -> Course) -> Vec<Course> {
        let mut distance = |amount: f64| {
            let placed = self.anchored(course(amount));
            self.distance(&placed)
        };
        let distances: Vec<f64> = (0..ladder.rungs).map(|rung| distance(ladder.amount(rung as f64))).collect();
        let is_below = |k: usize, other: usize| distances[k] < distances[other] * (1.0 - VALLEY);
        let rungs: Vec<usize> = (0..ladder.rungs).collect();
        let mut fits = Vec::new();
        for run in rungs.chunk_by(|&k, &next| !is_below(k, next) && !is_below(next, k)) {
            let [foot, head] = [run[0], run[run.len() - 1]];
            let fit = |k: usize| Fit { rung: k as f64, misfit: distances[k] };
            let falls_in = (foot > 0).then(|| is_below(foot, foot - 1));
            let rises_out = (head + 1 < ladder.rungs).then(|| is_below(head, head + 1));
            match (falls_in, rises_out) {
                (Some(true), Some(true)) => fits.push(ladder.narrowed(fit(foot), &mut distance)),
                (Some(true), None) if distances[foot] == 0.0 => fits.push(ladder.narrowed(fit(foot), &mut distance)),
                (None, Some(true)) if distances[head] == 0.0 => fits.push(fit(head)),
                _ => {}
            }
        }
        fits.into_iter().map(|fit| self.anchored(course(ladder.amount(fit.rung)))).collect()
    }

    /// By how much the constraints that have used up a coordinate put it off the course.
    fn misses(&mut self, course: &Course) -> DVector<f64> {
        let formulation = &self.case.model.formulation;
        let eliminations = &formulation.conditions.eliminations;
        if eliminations.is_empty() {
            return DVector::zeros(0);
        }
        self.lagrange.place(&self.filler.instance_along(&self.gap.ends, course).start);
        let actual = self.lagrange.evaluator.polygon(0);
        let wanted = self.filler.polygon_along(course);
        let embedding = self.filler.embedding(&self.gap.ends);
        DVector::from_iterator(
            eliminations.len(),
            eliminations.iter().map(|elimination| match elimination.unknown {
                Symbol::Coordinate(m, axis) => {
                    let k = m as usize - 1;
                    (actual[k] - embedding.out_of_frame(wanted[k]))[axis as usize]
                }
                _ => 0.0,
            }),
        )
    }

    /// A course with no fixed end, moved to where those constraints hold it, such as one on a point of the curve.
    pub fn anchored(&mut self, course: Course) -> Course {
        let misses = self.misses(&course);
        let step = misses.norm();
        if !step.is_normal() || self.filler.setting.has_a_fixed_end() {
            return course;
        }
        let axes = self.case.model.formulation.dim().axes();
        let rate = |axis| (self.misses(&course.shifted(Vec3::ith(axis as usize, step))) - &misses) / step;
        let rates = DMatrix::from_columns(&axes.map(rate).collect::<Vec<_>>());
        match rates.iter().all(|rate| rate.is_finite()).then(|| rates.pseudo_inverse(UNMOVED)) {
            Some(Ok(inverse)) => {
                let shift = -inverse * misses;
                course.shifted(Vec3::from_fn(|axis, _| shift.get(axis).copied().unwrap_or(0.0)))
            }
            _ => course,
        }
    }
}
