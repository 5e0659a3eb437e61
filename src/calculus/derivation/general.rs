//! The formulas in a general index i, each with the indices at which it holds.

use super::section::{Formula, Role, Section, Spelling};
use crate::algebra::expr::{Scalar, Series};
use crate::algebra::language::Scheme;
use crate::base::error::{Error, ErrorKind, Result};
use crate::calculus::equations::{Adjoined, Indices, Named, Obstacle, Summand, conserved};
use crate::calculus::formulation::Formulation;
use crate::calculus::generator::Generator;

const NO_SUCH_INDEX: &str = "With this many pieces there is no such index.";

/// The general equation, or why there is none. `None` if nobody would expect one.
pub(super) fn equations(formulation: &mut Formulation) -> Option<Section> {
    let section = Summand::of(formulation).and_then(|summand| match formulation.scheme {
        Scheme::Stationary => Ok(stationary(formulation, &summand)),
        Scheme::Paper => paper(formulation, &summand),
    });
    match section {
        Ok(section) => Some(section),
        Err(Obstacle::NoSeries) => None,
        Err(obstacle) => {
            let title = format!("There is no equation at a general index: {obstacle}.");
            Some(Section { role: Role::General, title, formulas: Vec::new() })
        }
    }
}

/// Each family of constraints at a general index.
pub(super) fn constraints(formulation: &Formulation, adjoined: &Adjoined) -> Option<Section> {
    let formula = |&(series, Named { name, value }): &(Series, Named<Scalar>)| Formula {
        indices: Some(Indices::between(series.first, series.last)),
        ..Formula::equation(&formulation.arena, name, value.0)
    };
    let formulas: Vec<Formula> = adjoined.general.iter().map(formula).collect();
    let ranges: Vec<String> = formulas.iter().flat_map(|formula| &formula.indices).map(Indices::to_string).collect();
    let title = format!("The constraints at a general index i, {}.", ranges.join("; "));
    (!formulas.is_empty()).then_some(Section { role: Role::General, title, formulas })
}

/// Where a general formula holds, in words that are true for any number of pieces.
fn in_words(summand: &Summand) -> &'static str {
    match summand.names_points() {
        true => "away from the ends of the curve and of each sum, and from the points that L names",
        false => "away from the ends of the curve and of each sum",
    }
}

fn stationary(formulation: &mut Formulation, summand: &Summand) -> Section {
    let indices = summand.interior();
    let title = match indices.is_empty() {
        true => format!("At a general index i, {}. {NO_SUCH_INDEX}", in_words(summand)),
        false if formulation.space.is_closed => format!("At a general index i, {indices}. Indices wrap round."),
        false => format!("At a general index i, {indices}."),
    };
    let value = summand.momentum(&mut formulation.arena, 0).0;
    let formula = Formula { indices: Some(indices), ..Formula::new(Spelling::new("E_i", "E_{i}"), value) };
    Section { role: Role::General, title, formulas: vec![formula] }
}

fn paper(formulation: &mut Formulation, summand: &Summand) -> Result<Section, Obstacle> {
    let mut formulas = Vec::new();
    let mut places = Vec::new();
    for k in summand.orders() {
        let indices = summand.paper_interior(k);
        places.push(match indices.is_empty() {
            true => format!("for order {k} at none with this many pieces"),
            false => format!("for order {k} {indices}"),
        });
        let name = Spelling::new(format!("E_<i,{k}>"), format!("E_{{i,{k}}}"));
        let value = summand.paper(&mut formulation.arena, k)?.0;
        formulas.push(Formula { indices: Some(indices), ..Formula::new(name, value) });
    }
    Ok(Section { role: Role::General, title: format!("At a general index i: {}.", places.join("; ")), formulas })
}

fn no_laws(obstacle: Obstacle) -> Error {
    let hint = match obstacle {
        Obstacle::NoSeries => {
            return Error::new(ErrorKind::Value, "conservation laws need a Lagrangian that is a sum")
                .with_hint("write L with sum(i, ...) or prod(i, ...), not nested; for an integral add --form smooth");
        }
        Obstacle::Integral => "keep the sums alone, or the integrals alone with --form smooth",
        _ => "they need each sum to stand by itself, with indices of the form i + b; y_<n+1-i> sums as y_i does",
    };
    let message = format!("conservation laws are given at a general index, and there is none: {obstacle}");
    Error::new(ErrorKind::Value, message).with_hint(hint)
}

pub(super) fn conservation_laws(formulation: &mut Formulation) -> Result<Section> {
    let summand = Summand::of(formulation).map_err(no_laws)?;
    if !formulation.is_stationary() {
        let message = "the roots of the paper's scheme are not stationary, so nothing is conserved on them";
        return Err(Error::new(ErrorKind::Value, message).with_hint("use --scheme stationary"));
    }

    // A join or a constraint pushes on the points that it ties, and momentum jumps there.
    let indices = summand.interior().without(formulation.unknowns.tied_points(&formulation.arena));
    let mut formulas = Vec::new();
    let dim = formulation.dim();
    for (family, letter) in [(Generator::translations(dim), 'P'), (Generator::rotations(dim), 'J')] {
        for law in conserved(&mut formulation.arena, &summand, &family)? {
            let name = match law.axis.map(|axis| axis.name()) {
                Some(axis) => Spelling::new(format!("{letter}_i.{axis}"), format!("{letter}_{{i}}^{{{axis}}}")),
                None => Spelling::new(format!("{letter}_i"), format!("{letter}_{{i}}")),
            };
            formulas.push(Formula { indices: Some(indices.clone()), ..Formula::new(name, law.quantity.id()) });
        }
    }

    const LAW: &str = "Momentum P and angular momentum J. Each is the same at i - 1 and i";
    let title = match (formulas.is_empty(), indices.is_empty()) {
        (true, _) => "No translation along an axis, and no rotation about one, leaves the summand unchanged.".into(),
        (false, true) => format!("{LAW}, for a free point i {}. {NO_SUCH_INDEX}", in_words(&summand)),
        (false, false) => format!("{LAW}, for i {indices}."),
    };
    Ok(Section { role: Role::Conserved, title, formulas })
}
