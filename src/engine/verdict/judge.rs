//! Gathering the evidence about a point, with no more work than its case calls for.

use std::sync::Arc;

use super::constrained;
use super::constrained::WEAK_PIVOT;
use super::evidence::{Evidence, Examined};
use super::moves::{Moves, slides};
use super::sharpen::{Sharpened, derivatives, sharpen};
use super::{Accuracy, Breach, Candidate, Compliance, Estimate, LocalMinimum, Objection, Regularity, Support};
use crate::base::number::{Blurred, DOUBLE_BITS, Double, FLOAT_BITS, Number, Real, widened};
use crate::engine::case::{Case, Symmetry};
use crate::engine::model::{Evaluator, Model, ValueEvaluator};
use crate::engine::shape::Shape;
use crate::engine::status::Kind;
use crate::numerics::{Approach, Hessian, Stiffness, TOLERANCE};

/// A corner within this many legs of a point counts as on it: a descent ends a hundred times nearer.
const BLUR: f64 = 1e-9;
/// A push by this many legs must leave the least pivot within a factor of two.
const PUSH: f64 = 1e-6;
/// Under the paper's scheme, an unknown that is negative by less than this is zero, and is not reflected.
const NEGATIVE: f64 = 1e-13;

pub(crate) type Verdict = Result<Candidate, Objection>;

/// It serves one model, and keeps its memory from one instance to the next.
pub(crate) struct Judge<'a> {
    model: &'a Model,
    is_polynomial: bool,
    has_integral: bool,
    reports_constraints: bool,
    blurred: Option<ValueEvaluator<'a, Blurred>>,
    references: Option<Vec<ValueEvaluator<'a, f64>>>,
    pushed: Option<Evaluator<'a, f64>>,
}

impl<'a> Judge<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self {
            model,
            is_polynomial: model.formulation.is_polynomial(),
            has_integral: model.formulation.has_integral(),
            reports_constraints: model.formulation.conditions.stated.iter().any(|stated| stated.text.is_some()),
            blurred: None,
            references: None,
            pushed: None,
        }
    }

    /// The verdict on an estimate of a case of this judge's model.
    pub fn verdict(&mut self, case: Case, estimate: Estimate) -> Verdict {
        let is_smooth = self.is_smooth(case, &estimate.x);
        let examined = match case.selection {
            Some(selection) => {
                let blurred = blurred(case, &estimate.x);
                constrained::examine(case, selection, estimate, &blurred, is_smooth)?
            }
            None => self.examine_estimate(case, estimate, is_smooth)?,
        };
        let kind = examined.evidence.kind()?;
        let candidate = self.candidate(case, examined, kind);
        if candidate.breach() == Some(Breach::Plain) { Err(Objection::Infeasible) } else { Ok(candidate) }
    }

    /// The end of a descent, if [`verdict`](Self::verdict) would take it for a minimum with nothing to report. Its shape is not judged.
    pub fn plain_minimum<'f>(&mut self, case: Case, estimate: &'f Estimate) -> Option<&'f LocalMinimum> {
        let Support::Descent(minimum) = &estimate.support else { return None };
        let is_plain = !self.has_integral
            && !self.reports_constraints
            && case.selection.is_none()
            && self.is_smooth(case, &estimate.x)
            && self.is_steady(case, &estimate.x, minimum)
            && Evidence::of_steady_descent(minimum.value).kind() == Ok(Kind::Minimum);
        is_plain.then_some(minimum)
    }

    fn examine_estimate(&mut self, case: Case, estimate: Estimate, is_smooth: bool) -> Result<Examined, Objection> {
        let Estimate { x, residual, support } = estimate;
        Ok(match support {
            Support::Descent(minimum) if is_smooth && self.is_steady(case, &x, &minimum) => {
                let evidence = Evidence::of_steady_descent(minimum.value);
                Examined { x, residual, evidence, polygon: minimum.polygon, stiffness: minimum.stiffness }
            }
            support => {
                let root = sharpen(case, &x, &support, is_smooth).ok_or(Objection::NoRoot)?;
                self.examine(case, root, residual)
            }
        })
    }

    /// The shape of a point alone, which is cheap, with no word on whether it is a root.
    pub fn shape(case: Case, x: &[f64]) -> Arc<dyn Shape> {
        let mut evaluator = case.evaluator();
        evaluator.evaluate(&reflect(case, x.to_vec()));
        case.shape(evaluator.polygon(0))
    }

    /// A curve that the paper's scheme prescribes, though it is no root. `None` if L has no value on it.
    pub fn prescribed(&mut self, case: Case, x: &[f64], residual: f64) -> Option<Candidate> {
        let examined = self.examine(case, Sharpened::at(x, Regularity::Singular), residual);
        let kind = examined.evidence.kind().ok().filter(|&kind| kind == Kind::NotStationary)?;
        Some(Candidate { residual, ..self.candidate(case, examined, kind) })
    }

    /// Directions in which L falls from a point. The largest part of each is one scale.
    pub fn ways_down(case: Case, x: &[f64]) -> Vec<Vec<f64>> {
        let x = widened(x);
        let quadratic = derivatives(case, &x).quadratic;
        let value = quadratic.value;
        let moves = Moves::from(case, &x, value, &mut Hessian::new(quadratic, &case.instance.scales));
        moves.into_iter().flat_map(Moves::into_ways_down).collect()
    }

    /// Whether a regular root of a smooth L is a minimum while the unknowns in `held` stay as they are.
    pub fn is_minimum_without(case: Case, x: &[f64], held: &[usize]) -> bool {
        Hessian::reduced(derivatives(case, &widened(x)).quadratic.into(), &case.instance.scales, &[], held)
            .is_positive()
    }

    /// Whether L has no corner, jump, pole or 0/0 within rounding of the point.
    pub fn is_smooth(&mut self, case: Case, x: &[f64]) -> bool {
        if self.is_polynomial {
            return true;
        }
        if self.blurred.is_none() {
            self.blurred = self.model.values(case.rounded_inputs(), FLOAT_BITS);
        }
        let Some(values) = &mut self.blurred else { return false };
        load(&mut values.inputs, case);
        values.at(&blurred(case, x)).is_smooth()
    }

    /// Whether the Hessian at the end of a descent is clearly positive, and not by an accident of rounding.
    fn is_steady(&mut self, case: Case, x: &[f64], minimum: &LocalMinimum) -> bool {
        let Stiffness { least, typical } = minimum.stiffness;
        if least < WEAK_PIVOT * typical || minimum.approach == Approach::Slow {
            return false;
        }
        if minimum.approach == Approach::Fast || x.is_empty() {
            return true;
        }

        let evaluator =
            self.pushed.get_or_insert_with(|| Evaluator::new(self.model, case.rounded_inputs(), FLOAT_BITS));
        load(&mut evaluator.inputs, case);
        let push = self.model.formulation.legs(PUSH);
        let mut random = fastrand::Rng::with_seed(10);
        let pushed: Vec<f64> =
            x.iter().zip(&case.instance.scales).map(|(x, scale)| x + push * scale * (random.f64() - 0.5)).collect();
        let there = Stiffness::of(evaluator.evaluate(&pushed), &case.instance.scales);
        there.is_some_and(|there| (0.5..2.0).contains(&(there.least / least)))
    }

    fn examine(&mut self, case: Case, root: Sharpened, residual: f64) -> Examined {
        let Sharpened { x: precise, mut regularity, quadratic } = root;
        let x: Vec<f64> = precise.iter().map(Real::to_f64).collect();
        let is_stationary = self.model.formulation.is_stationary();
        let drawn = if is_stationary { precise.clone() } else { widened(&reflect(case, x.clone())) };
        let evaluator = derivatives(case, &drawn);
        let polygon = evaluator.polygon(0);
        let quadratic = quadratic.unwrap_or(evaluator.quadratic);
        let value = quadratic.value;

        let mut hessian = Hessian::new(quadratic, &case.instance.scales);
        let definiteness = is_stationary.then(|| hessian.definiteness());
        let is_smooth = !is_stationary || self.is_smooth(case, &x);
        let needs_moves =
            is_stationary && value.to_f64().is_finite() && !(is_smooth && regularity == Regularity::Regular);
        let moves = if needs_moves { Moves::from(case, &precise, value, &mut hessian) } else { None };
        let response = moves.map(|moves| moves.response);

        let is_lowest = response.is_some_and(|response| !response.falls);
        if case.symmetry != Symmetry::Absent
            && regularity == Regularity::Singular
            && is_lowest
            && slides(case, &precise, value, &mut hessian)
        {
            regularity = Regularity::Sliding;
        }

        // In floats the residual may be 0/0, or rounding over rounding. That of the sharpened root is nothing.
        let residual = if residual <= TOLERANCE { residual } else { 0.0 };
        let evidence = Evidence { value: value.to_f64(), regularity, hessian: definiteness, is_smooth, response };
        Examined { x, residual, evidence, polygon, stiffness: hessian.stiffness() }
    }

    fn candidate(&mut self, case: Case, examined: Examined, kind: Kind) -> Candidate {
        let Examined { x, residual, evidence, polygon, stiffness } = examined;
        let accuracy = self.has_integral.then(|| {
            let reference = self.reference_value(case, &x, evidence.value);
            Accuracy::new(self.model.formulation.rule, evidence.value, reference, stiffness, self.model.stiffening())
        });
        let compliance = (self.reports_constraints || case.selection.is_some())
            .then(|| Box::new(Compliance::measure(case, &reflect(case, x.clone()), evidence.value)));
        Candidate {
            compliance,
            reflected: reflected(case, &x).collect(),
            x,
            residual,
            kind,
            regularity: evidence.regularity,
            is_smooth: evidence.is_smooth,
            can_fall: evidence.response.map_or(matches!(kind, Kind::Saddle | Kind::Maximum), |response| response.falls),
            is_certified: false,
            value: evidence.value,
            accuracy,
            shape: case.shape(polygon),
        }
    }

    /// Of the values of L by the reference rules, the farthest from `value`. One that is NaN is the farthest.
    fn reference_value(&mut self, case: Case, x: &[f64], value: f64) -> Option<f64> {
        let by_distance = |a: &f64, b: &f64| (a - value).abs().total_cmp(&(b - value).abs());
        if self.model.needs_doubles() || (case.selection.is_some() && case.needs_doubles()) {
            // Such an L feels the rounding of the root to floats. All rules feel it alike.
            let x = widened(x);
            let own = self.model.values(case.rounded_inputs(), DOUBLE_BITS)?.at(&x);
            let references = self.model.reference_values::<Double>(&case.rounded_inputs(), DOUBLE_BITS);
            return references.into_iter().map(|mut rule| value + (rule.at(&x) - own).to_f64()).max_by(by_distance);
        }

        let model = self.model;
        let references =
            self.references.get_or_insert_with(|| model.reference_values(&case.instance.inputs, FLOAT_BITS));
        let value_by = |rule: &mut ValueEvaluator<f64>| {
            load(&mut rule.inputs, case);
            rule.at(x)
        };
        references.iter_mut().map(value_by).max_by(by_distance)
    }
}

/// The formulation's own unknowns among `x`, each with the distance within which a corner counts as on it.
fn blurred(case: Case, x: &[f64]) -> Vec<Blurred> {
    let leg = case.model.formulation.legs(1.0);
    let blur = |(&centre, scale): (&f64, &f64)| Blurred {
        centre,
        radius: BLUR * leg * scale + 4.0 * f64::EPSILON * centre.abs(),
    };
    x.iter().zip(&case.instance.scales).take(case.model.unknowns()).map(blur).collect()
}

fn load<T: Number>(inputs: &mut [T], case: Case) {
    inputs.iter_mut().zip(&case.instance.inputs).for_each(|(input, &value)| *input = T::from_f64(value));
}

/// The paper's scheme reflects an unknown that must be positive, and is not.
fn reflected(case: Case, x: &[f64]) -> impl Iterator<Item = usize> {
    let formulation = &case.model.formulation;
    let positive = (!formulation.is_stationary()).then(|| formulation.unknowns.positive());
    positive.into_iter().flatten().filter(move |&k| x[k] < -NEGATIVE * case.instance.scales[k])
}

fn reflect(case: Case, mut x: Vec<f64>) -> Vec<f64> {
    for k in reflected(case, &x).collect::<Vec<_>>() {
        x[k] = -x[k];
    }
    x
}
