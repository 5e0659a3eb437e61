//! `derive --steps`: the partial derivatives, the adjoint, and the substitution.

use super::{Form, Formula, Role, Section, Spelling};
use crate::error::Result;
use crate::expr::{Expander, Expr, Symbol};
use crate::geometry::Ends;
use crate::language::{Instance, Scheme};
use crate::variation::{Boundary, Name, Partials, Substitution, adjoint_weights, in_unknowns};

fn partial(m: i32, k: u8) -> Spelling {
    Spelling::new(format!("G_<{m},{k}>"), format!("G_{{{m},{k}}}"))
}

fn operator(k: u8) -> Spelling {
    match k {
        0 => Spelling::new("", ""),
        1 => Spelling::new("(S^-1 - id) ", "(S^{-1} - \\mathrm{id}) "),
        _ => Spelling::new(format!("(S^-1 - id)^{k} "), format!("(S^{{-1}} - \\mathrm{{id}})^{{{k}}} ")),
    }
}

/// E_m as the operators applied to G, and as the G that this leaves.
fn stationary_working(partials: &Partials, m: i32) -> Spelling {
    Spelling([0, 1].map(|style| {
        let applied: Vec<_> =
            partials.orders.iter().map(|&k| format!("{}{}", operator(k).0[style], partial(m, k).0[style])).collect();
        let mut terms = String::new();
        for (k, (j, weight)) in partials.orders.iter().flat_map(|&k| adjoint_weights(k).map(move |term| (k, term))) {
            if partials.get(m - j, k).is_some() {
                let sign = [["", "-"], [" + ", " - "]][usize::from(!terms.is_empty())][usize::from(weight < 0)];
                let factor =
                    if weight.abs() == 1 { String::new() } else { format!("{}{}", weight.abs(), ["*", " "][style]) };
                terms += &format!("{sign}{factor}{}", partial(m - j, k).0[style]);
            }
        }
        let sides = [applied.join(" + "), terms];
        if sides.contains(&String::new()) { "0".into() } else { sides.join(" = ") }
    }))
}

pub(super) fn sections(
    instance: &mut Instance,
    boundary: &Boundary,
    ends: Option<&Ends>,
    partials: &Partials,
    equations: &[(Name, Expr)],
    form: Form,
) -> Result<Vec<Section>> {
    let derivatives = partials.g.iter().map(|(invariant, g)| {
        let (m, k) = (invariant.first(), invariant.order);
        let via =
            Spelling::new(format!("dL/dI_<{m},{k}>"), format!("\\frac{{\\partial L}}{{\\partial I_{{{m},{k}}}}}"));
        Formula { via: Some(via), ..Formula::new(partial(m, k), g.0) }
    });
    let ones = format!("({})", vec!["1"; instance.arena.dim.count()].join(", "));
    let adjoints = equations.iter().map(|&(name, equation)| {
        let via =
            match name {
                Name::Invariant(invariant) => {
                    let (operator, g) = (operator(invariant.order), partial(invariant.first(), invariant.order));
                    Some(Spelling([0, 1].map(|style| {
                        format!("{}[{ones} {} {}]", operator.0[style], [".", "\\cdot"][style], g.0[style])
                    })))
                }
                Name::Point(m) => Some(stationary_working(partials, m)),
                Name::Unknown(_) => None,
            };
        Formula { via, ..Formula::new(Spelling::of(name, &instance.arena), equation.id()) }
    });
    let shift = match instance.settings.scheme {
        Scheme::Stationary => {
            "Step 2: the adjoint. The shift moves along the index of G, which is zero where L lacks the invariant."
        }
        Scheme::Paper => "Step 2: the adjoint. The shift lowers the index of every invariant inside the bracket.",
    };
    let step = |title: &str, formulas| Section { role: Role::Step, title: title.into(), formulas };
    let mut sections =
        vec![step("Step 1: the partial derivatives.", derivatives.collect()), step(shift, adjoints.collect())];

    let (substitution, n) = (Substitution::new(instance, boundary, ends, &[])?, instance.n());
    let arena = &mut instance.arena;
    let point = |m: i32| {
        let value = arena.literal_from(|arena, axis| {
            let coordinate = arena.symbol(Symbol::Coordinate(m, axis));
            let value = substitution.apply(arena, [coordinate])[0];
            Expander::default().expand(arena, value)
        });
        Formula::new(Spelling::new(format!("p_{m}"), format!("p_{{{m}}}")), value.0)
    };
    sections.push(step("Step 3: the boundary conditions and constraints.", (1..=n).map(point).collect()));
    // A Gauss sum is too long to read, and is printed only if that form is asked for.
    if form != Form::Unknowns && !instance.has_integral() {
        let system = in_unknowns(instance, boundary, ends, equations)?;
        let formulas = system.into_iter().map(|(name, e)| Formula::new(Spelling::of(name, &instance.arena), e.0));
        sections.push(step("Step 4: the system after substitution, each equal to zero.", formulas.collect()));
    }
    Ok(sections)
}
