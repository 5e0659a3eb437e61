//! The derivation of a formulation's equations, in any form but the smooth one.

use super::compact::Compactor;
use super::document::Derivation;
use super::section::Section;
use super::shorten::shorten;
use super::{DeriveOptions, Form, general, steps, system};
use crate::algebra::expr::Symbol;
use crate::algebra::language::Document;
use crate::algebra::simplify::{Rewrites, Simplifier};
use crate::base::error::Result;
use crate::calculus::equations::{Adjoined, AlongCurve, EulerLagrange};
use crate::calculus::formulation::{Formulation, Inputs};

/// The formulation is that of the document.
pub(crate) fn derive_discrete(
    document: &Document,
    formulation: Formulation,
    inputs: &dyn Inputs,
    form: Form,
    additions: DeriveOptions,
) -> Result<Derivation> {
    let span = formulation.span.clone();
    let formulation = formulation.specialised(inputs.parameters())?;
    derive(document, formulation, inputs, form, additions).map_err(|error| error.at(&span))
}

fn derive(
    document: &Document,
    mut formulation: Formulation,
    inputs: &dyn Inputs,
    form: Form,
    additions: DeriveOptions,
) -> Result<Derivation> {
    let mut lagrangian = formulation.objective.0;
    let mut sections = Vec::new();
    let mut compactor = None;
    if form == Form::Compact {
        // The steps show the working, so they do without names.
        if additions.steps {
            let plain = formulation.objective;
            let Derived { derived, .. } = Derived::of(&mut formulation, form)?;
            sections = steps::sections(&mut formulation, inputs, &derived, form)?;
            shorten(&mut formulation, &mut sections);
            formulation.objective = plain;
        }
        compactor = Some(Compactor::new(document, &mut formulation, inputs.parameters())?);
    }

    let Derived { adjoined, derived } = Derived::of(&mut formulation, form)?;
    if additions.steps && form != Form::Compact {
        sections = steps::sections(&mut formulation, inputs, &derived, form)?;
    }
    let mut own: Vec<Section> = vec![system::section(&mut formulation, inputs, &derived.equations, form)?];
    if form.is_in_invariants() {
        own.extend(general::equations(&mut formulation));
        own.extend(general::constraints(&formulation, &adjoined));
    }
    if additions.conserved {
        own.push(general::conservation_laws(&mut formulation)?);
    }
    formulation.arena.check()?;
    if let Some(compactor) = compactor {
        lagrangian = compactor.compact(&mut formulation, &derived, &mut own)?;
    }
    sections.append(&mut own);
    if form == Form::Invariants {
        shorten(&mut formulation, &mut sections);
    }

    let Formulation { unknowns: own, .. } = &formulation;
    let unknowns: Vec<Symbol> =
        own.report_order().into_iter().map(|k| own.symbols()[k]).chain(adjoined.multipliers()).collect();
    let variables = if form == Form::Points {
        let point = |m| formulation.dim().axes().map(move |axis| Symbol::Coordinate(m, axis));
        formulation.moving_points().flat_map(point).chain(unknowns[own.shaping()..].iter().copied()).collect()
    } else {
        unknowns.clone()
    };
    let Formulation { arena, scheme, space, .. } = formulation;
    Derivation {
        arena,
        scheme,
        form,
        space: space.to_string(),
        unknowns,
        variables,
        lagrangian,
        sections,
        learning: None,
        notes: Vec::new(),
    }
    .checked()
}

struct Derived {
    adjoined: Adjoined,
    derived: EulerLagrange,
}

impl Derived {
    /// Leaves the formulation with the Lagrange function for its objective.
    fn of(formulation: &mut Formulation, form: Form) -> Result<Self> {
        // The paper's scheme has an equation for each invariant that L is written in, so there L stays as it is.
        if formulation.is_stationary() {
            formulation.objective =
                Simplifier::new(Rewrites::Reducing).scalar(&mut formulation.arena, formulation.objective);
        }
        let along = if form.is_in_invariants() { AlongCurve::Everywhere } else { AlongCurve::AtSites };
        let adjoined = Adjoined::to(formulation, along)?;
        let derived = EulerLagrange::of(formulation, &adjoined)?;
        Ok(Self { adjoined, derived })
    }
}
