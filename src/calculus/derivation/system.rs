//! The equations themselves, in each form.

use rustc_hash::FxHashMap;

use super::Form;
use super::section::{Formula, Role, Section};
use crate::algebra::expr::{Arena, Expander, Expr, Scalar, Symbol, Vector};
use crate::algebra::language::{Extent, Scheme};
use crate::base::error::Result;
use crate::calculus::equations::{EquationName, Named, in_coordinates, in_unknowns};
use crate::calculus::formulation::{Condition, Conditions, Formulation, Inputs};

pub(super) fn section(
    formulation: &mut Formulation,
    inputs: &dyn Inputs,
    equations: &[Named<Expr>],
    form: Form,
) -> Result<Section> {
    let formulas = match form {
        Form::Points => in_points(formulation, equations)?,
        Form::Unknowns => substituted(formulation, inputs, equations)?,
        _ => {
            let formula =
                |equation: &Named<Expr>| Formula::equation(&formulation.arena, equation.name, equation.value.id());
            equations.iter().map(formula).collect()
        }
    };
    Ok(Section { role: Role::Equations, title: title(formulation, form), formulas })
}

pub(super) fn substituted(
    formulation: &mut Formulation,
    inputs: &dyn Inputs,
    equations: &[Named<Expr>],
) -> Result<Vec<Formula>> {
    let system = in_unknowns(formulation, inputs, equations)?;
    Ok(system
        .into_iter()
        .map(|equation| Formula::equation(&formulation.arena, equation.name, equation.value.0))
        .collect())
}

fn title(formulation: &Formulation, form: Form) -> String {
    let what = match (formulation.scheme, form) {
        (Scheme::Paper, _) => {
            "The paper's equations, each equal to zero. Their roots are in general not stationary points of L"
        }
        (_, Form::Unknowns) => "The derivative of L by each unknown, equal to zero",
        _ if !formulation.has_fixed_ends => {
            "The derivative of L by each point that may move. It is zero for a free point, and normal to the tangent for a tied one"
        }
        _ => {
            "The derivative of L by each inner point. It is zero for a free point, and normal to the tangent for a tied one"
        }
    };
    let rounded = formulation.has_integral() && !form.is_in_invariants();
    let rounding = if rounded { " Integrals are Gauss sums, with weights rounded to 16 digits." } else { "" };
    format!("{what}.{}{rounding}", on_constraints(&formulation.conditions, form))
}

/// Sentences that each start with a space.
fn on_constraints(conditions: &Conditions, form: Form) -> String {
    let is_any = |test: &dyn Fn(&Condition) -> bool| conditions.imposed.iter().any(test);
    let sentences = [
        (
            is_any(&|_| true),
            " Here L has each constraint taken off it: a multiplier times its left side less its right side. That difference is C, which is zero too.",
        ),
        (
            conditions.has_inequality(),
            " For an inequality, C is the difference times the multiplier, whose sign is that in which the difference may be slack.",
        ),
        (
            !form.is_in_invariants() && is_any(&|own| own.extent == Extent::Everywhere),
            " A constraint along the curve stands at single places, to which solving may add.",
        ),
    ];
    sentences.into_iter().filter_map(|(applies, sentence)| applies.then_some(sentence)).collect()
}

/// An equation that is a shift of a pattern.
struct Shifted {
    name: EquationName,
    pattern: usize,
    shift: i32,
}

/// Equations that are shifts of one another, as in the interior of a sum, are expanded once.
fn in_points(formulation: &mut Formulation, equations: &[Named<Expr>]) -> Result<Vec<Formula>> {
    // A Gauss sum, and a polynomial on each piece, would only grow by being expanded.
    let stays_nested = formulation.has_integral() || formulation.unknowns.shaping() < formulation.unknowns.count();

    // Shift each equation back to index 0, and keep the distinct ones.
    let mut unroller = Arena::unroller();
    let mut patterns = Vec::new();
    let mut numbers = FxHashMap::default();
    let mut shifted = Vec::new();
    for &Named { name, value } in equations {
        let shift = match name {
            EquationName::Point(m) if !stays_nested && !formulation.space.is_closed => m,
            EquationName::Invariant(invariant) => invariant.first(),
            _ => 0,
        };
        let unrolled = unroller.apply(&mut formulation.arena, value.id());
        let pattern = *numbers.entry(formulation.arena.shift(unrolled, -shift)).or_insert_with_key(|&id| {
            patterns.push(id);
            patterns.len() - 1
        });
        shifted.push(Shifted { name, pattern, shift });
    }

    // Expand those, component by component.
    let written = in_coordinates(formulation, &patterns)?;
    let arena = &mut formulation.arena;
    let mut expander = Expander::default();
    let mut formulas = Vec::new();
    for Shifted { name, pattern, shift } in shifted {
        let parts: Vec<Named<Scalar>> = match name {
            EquationName::Point(m) => {
                let axes = arena.dim.axes();
                let component = |axis| Named {
                    name: EquationName::Unknown(Symbol::Coordinate(m, axis)),
                    value: arena.component(Vector(written[pattern]), axis),
                };
                axes.map(component).collect()
            }
            _ => vec![Named { name, value: Scalar(written[pattern]) }],
        };
        for part in parts {
            let value = if stays_nested { part.value } else { expander.expand(arena, part.value) };
            formulas.push(Formula { shift, ..Formula::equation(arena, part.name, value.0) });
        }
    }
    Ok(formulas)
}
