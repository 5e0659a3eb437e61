//! How each constraint stands on a curve, measured anew.

use std::ops::Range;

use super::tolerance::{AT_ROWS, sense, tolerance};
use crate::algebra::expr::Symbol;
use crate::algebra::language::Extent;
use crate::algebra::syntax::Relation;
use crate::base::geometry::Site;
use crate::base::number::{DOUBLE_BITS, Double, FLOAT_BITS, Real, widened};
use crate::calculus::formulation::Condition;
use crate::engine::case::Case;
use crate::engine::model::{Lagrange, Precision, Proof, Selection};
use crate::numerics::SparseRows;

/// A parameter is on its piece if it misses it by no more than this share, which changes no digit of the point.
const OFF_THE_PIECE: f64 = 1e-6;

/// A proof does not press the bound on a violation below this share of the tolerance.
const FINEST_BOUND: f64 = 0.1;

/// Why a constraint is not met, from the least to the most serious.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Breach {
    /// Its Gauss sum meets it, and its integral does not.
    Quadrature,
    /// It holds at its sites, and not between them.
    BetweenSites,
    Plain,
}

/// A constraint as it was stated, on one curve.
#[derive(Clone, Debug, Default)]
pub(crate) struct ConstraintState {
    pub violation: f64,
    /// The violation that is allowed.
    pub tolerance: f64,
    pub breach: Option<Breach>,
    /// Whether the budget of a proof ended before it showed that the constraint holds all along the curve.
    pub is_unproved: bool,
    /// Whether it binds.
    pub is_active: bool,
    /// The derivative of L by its right side: one number, or one for each axis.
    pub multiplier: Vec<f64>,
    /// Whether some of it follows from other constraints, so that the multipliers are one choice of many.
    pub is_dependent: bool,
    /// Whether it is the same on all curves nearby.
    pub is_invariant: bool,
}

/// Where an inequality binds.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Contact {
    OnCurve(Site),
    AtPoint(i32),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Compliance {
    /// In the order in which they were stated.
    pub constraints: Vec<ConstraintState>,
    /// Those of [`Formulation::multipliers`](crate::calculus::formulation::Formulation::multipliers).
    pub multipliers: Vec<f64>,
    pub contacts: Vec<Contact>,
    /// The parameters at which the waypoints are met, as far as they are unknowns.
    pub passages: Vec<f64>,
    /// The system that the root is of. `None` if it is that of L alone.
    pub selection: Option<Selection>,
    /// What the gauge adds to L.
    pub gauge_term: f64,
    /// That as a share of L, or of how much L changes with the curve.
    pub gauge_share: f64,
}

/// The rows on one curve.
struct RowReading<'r, 'a> {
    case: Case<'a>,
    selection: &'r Selection,
    lagrange: Lagrange<'a, f64>,
    rows: SparseRows<f64>,
    forces: Vec<Option<f64>>,
    /// For each much finer rule, the single constraints.
    references: Vec<Vec<f64>>,
    x: &'r [f64],
}

impl Compliance {
    /// `x` has the case's unknowns, and `value` is L there.
    pub fn measure(case: Case, x: &[f64], value: f64) -> Self {
        let model = case.model;
        let conditions = &model.formulation.conditions;
        let nothing = Selection::default();
        let selection = case.selection.unwrap_or(&nothing);
        let (x, multipliers) = x.split_at(model.unknowns());

        let mut lagrange = Lagrange::new(model, case.rounded_inputs(), selection, FLOAT_BITS);
        let mut forces = vec![None; lagrange.rows()];
        selection.working.iter().zip(multipliers).for_each(|(&i, &multiplier)| forces[i] = Some(multiplier));
        let mut expansion = lagrange.blank();
        lagrange.expand(x, &forces, &mut expansion);

        let mut compliance = Self {
            constraints: vec![ConstraintState::default(); conditions.stated.len()],
            selection: case.selection.cloned(),
            passages: x[model.formulation.unknowns.shaping()..].to_vec(),
            gauge_term: if selection.gauge == 0.0 { 0.0 } else { (expansion.quadratic.value - value).max(0.0) },
            ..Self::default()
        };
        let reactions = if conditions.eliminations.is_empty() { None } else { lagrange.reactions() };
        for (k, elimination) in conditions.eliminations.iter().enumerate() {
            let reaction = reactions.as_ref().map(|reactions| reactions[k]);
            let state = &mut compliance.constraints[elimination.condition.stated];
            state.is_active = true;
            state.violation = state.violation.max(reaction.map_or(0.0, |reaction| reaction.excess.abs()));
            let multiplier =
                reaction.filter(|_| model.formulation.is_stationary()).map_or(f64::NAN, |reaction| reaction.multiplier);
            state.add_force(&elimination.condition, multiplier);
        }

        let references = if case.needs_doubles() {
            // Floats would add more to a violation than the curve has.
            let mut precise = Lagrange::<Double>::new(model, case.rounded_inputs(), selection, DOUBLE_BITS);
            expansion.rows.values = precise.values(&widened(x)).iter().map(Real::to_f64).collect();
            precise.reference_singles()
        } else {
            lagrange.reference_singles()
        };
        let ranges = lagrange.ranges().to_vec();
        let mut reading = RowReading { case, selection, lagrange, rows: expansion.rows, forces, references, x };
        let mut singles = 0;
        for (k, (condition, rows)) in conditions.imposed.iter().zip(ranges).enumerate() {
            reading.violations(k, rows.clone(), singles, &mut compliance.constraints[condition.stated]);
            reading.forces(k, rows, &mut compliance);
            singles += usize::from(condition.is_single());
        }
        compliance
    }

    /// The most serious one.
    pub fn breach(&self) -> Option<Breach> {
        self.constraints.iter().filter_map(|state| state.breach).max()
    }
}

impl ConstraintState {
    /// Whether it holds within its tolerance, with `violation` as an upper bound.
    pub fn is_proved(&self) -> bool {
        self.breach.is_none() && !self.is_unproved
    }

    fn take_up(&mut self, proof: &Proof, tolerance: f64) {
        if proof.bound <= tolerance {
            self.violation = self.violation.max(proof.bound);
        } else {
            self.is_unproved = true;
        }
    }

    fn add_force(&mut self, condition: &Condition, force: f64) {
        let axis = condition.axis.map_or(0, |axis| axis as usize);
        self.multiplier.resize(self.multiplier.len().max(axis + 1), 0.0);
        self.multiplier[axis] += force;
    }
}

impl RowReading<'_, '_> {
    /// Of condition number `k`, which has these rows and this many single constraints before it.
    fn violations(&mut self, k: usize, rows: Range<usize>, singles: usize, state: &mut ConstraintState) {
        let model = self.case.model;
        let condition = &model.formulation.conditions.imposed[k];
        let sense = sense(condition.relation);
        let tolerance = tolerance(model, k, &self.rows, rows.clone(), self.x, self.case.instance);
        let is_invariant = self.selection.invariants.contains(&k);
        let tolerance = if is_invariant { tolerance.max(AT_ROWS) } else { tolerance };
        state.is_invariant |= is_invariant;
        state.tolerance = state.tolerance.max(tolerance);
        let mut note = |value: f64, breach: Breach| {
            let violation = if value.is_nan() { f64::INFINITY } else { sense.violation(value) };
            state.violation = state.violation.max(violation);
            state.breach = state.breach.max((violation > tolerance).then_some(breach));
        };

        // The Gauss sum of an invariant has not been made to meet it, so only its integral counts.
        let references = self.references.iter().filter(|_| condition.is_single()).map(|rule| rule[singles]);
        if is_invariant && let Some(integral) = references.clone().next() {
            let own = self.rows.values[rows.start];
            let is_near = sense.violation(integral) <= (own - integral).abs();
            return note(integral, if is_near { Breach::Quadrature } else { Breach::Plain });
        }
        self.rows.values[rows].iter().for_each(|&value| note(value, Breach::Plain));
        references.for_each(|integral| note(integral, Breach::Quadrature));
        let precision = Precision { floor: FINEST_BOUND * tolerance, limit: tolerance };
        if let Some(proof) = self.lagrange.prove(k, sense, precision, self.case.instance.grain) {
            note(-proof.highest(), Breach::BetweenSites);
            state.take_up(&proof, tolerance);
        }
        if matches!(condition.extent, Extent::Waypoint(number) if !self.is_in_order(number)) {
            state.breach = Some(Breach::Plain);
        }
    }

    /// Whether a waypoint is met on the piece that its rows use, and after the one before.
    fn is_in_order(&self, number: u32) -> bool {
        let formulation = &self.case.model.formulation;
        let passage = |number| formulation.unknowns.position(Symbol::Passage(number)).map_or(0.0, |j| self.x[j]);
        let fraction =
            passage(number) * formulation.space.pieces as f64 - self.selection.pieces[number as usize - 1] as f64;
        (-OFF_THE_PIECE..=1.0 + OFF_THE_PIECE).contains(&fraction) && passage(number) >= passage(number - 1)
    }

    fn forces(&self, k: usize, rows: Range<usize>, compliance: &mut Compliance) {
        let model = self.case.model;
        let condition = &model.formulation.conditions.imposed[k];
        let state = &mut compliance.constraints[condition.stated];
        let is_equation = condition.relation == Relation::Equal;
        state.is_active |= is_equation;
        state.add_force(condition, 0.0);

        for (own, i) in rows.enumerate() {
            let force = self.forces[i].map_or(0.0, |force| condition.sense() * force);
            compliance.multipliers.extend((!condition.adapts()).then_some(force));
            state.add_force(condition, force);
            let is_variable = || self.rows.row(i).next().is_some();
            state.is_dependent |= is_equation
                && !state.is_invariant
                && self.forces[i].is_none()
                && (condition.is_single() || is_variable())
                && condition.extent != Extent::Everywhere;
            if !is_equation && self.forces[i].is_some() {
                state.is_active = true;
                compliance.contacts.extend(match (condition.extent, model.family(k)) {
                    (Extent::Everywhere, Some(family)) => Some(Contact::OnCurve(self.selection.sites[family][own])),
                    (Extent::Indices(series), _) => Some(Contact::AtPoint(series.first + own as i32)),
                    (Extent::AtIndex(index), _) => Some(Contact::AtPoint(index)),
                    _ => None,
                });
            }
        }
    }
}
