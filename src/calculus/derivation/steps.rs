//! `derive --steps`: the partial derivatives, the adjoint, and the substitution.

use super::section::{Formula, Role, Section, Spelling};
use super::{Form, system};
use crate::algebra::expr::{Expander, Expr, Invariant, Symbol};
use crate::algebra::language::Scheme;
use crate::algebra::print::Notation;
use crate::base::error::Result;
use crate::calculus::equations::{EquationName, EulerLagrange, Named, Partials, Substitution, adjoint_weights};
use crate::calculus::formulation::{Formulation, Inputs};

const GAUGE: &str = "The gauge. L does not care how the curve is parametrised, which leaves the points all but free to slide. \
    Where the equations do not settle them, solving adds a small multiple of this term to L. It is zero at even speed \
    and positive otherwise, and every shape can be run through at even speed, so it favours no shape.";

pub(super) fn sections(
    formulation: &mut Formulation,
    inputs: &dyn Inputs,
    derived: &EulerLagrange,
    form: Form,
) -> Result<Vec<Section>> {
    let mut sections = Vec::new();
    if !formulation.conditions.imposed.is_empty() {
        let formula = Formula::new(Spelling::new("Lambda", "\\Lambda"), formulation.objective.0);
        sections.push(step("First, the Lagrange function, which takes the place of L below.", vec![formula]));
    }
    sections.extend([derivatives(&derived.partials), adjoints(formulation, derived), points(formulation, inputs)?]);
    // A Gauss sum is too long to read, and is printed only if that form is asked for.
    if form != Form::Unknowns && !formulation.has_integral() {
        let formulas = system::substituted(formulation, inputs, &derived.equations)?;
        sections.push(Section::new(
            Role::Substitution,
            "Step 4: the system after substitution, each equal to zero.",
            formulas,
        ));
    }
    sections.extend(
        formulation
            .gauge
            .map(|gauge| step(GAUGE, vec![Formula::new(Spelling::new("gauge", "\\mathrm{gauge}"), gauge.0)])),
    );
    Ok(sections)
}

fn step(title: &str, formulas: Vec<Formula>) -> Section {
    Section::new(Role::Step, title, formulas)
}

fn derivatives(partials: &Partials) -> Section {
    let formulas = partials.g.iter().map(|(invariant, g)| {
        let m = invariant.first();
        let k = invariant.order;
        let via =
            Spelling::new(format!("dL/dI_<{m},{k}>"), format!("\\frac{{\\partial L}}{{\\partial I_{{{m},{k}}}}}"));
        Formula { via: Some(via), ..Formula::new(partial(m, k), g.0) }
    });
    step("Step 1: the partial derivatives.", formulas.collect())
}

fn adjoints(formulation: &Formulation, derived: &EulerLagrange) -> Section {
    let formula = |&Named { name, value }: &Named<Expr>| {
        let via = match name {
            EquationName::Invariant(invariant) => Some(paper_working(invariant, formulation.dim().count())),
            EquationName::Point(m) => Some(stationary_working(&derived.partials, m)),
            EquationName::Unknown(_) => None,
        };
        Formula { via, ..Formula::equation(&formulation.arena, name, value.id()) }
    };
    let title = match formulation.scheme {
        Scheme::Stationary => {
            "Step 2: the adjoint. The shift moves along the index of G, which is zero where L lacks the invariant."
        }
        Scheme::Paper => "Step 2: the adjoint. The shift lowers the index of every invariant inside the bracket.",
    };
    let own = derived.equations.iter().filter(|equation| !matches!(equation.name, EquationName::Unknown(_)));
    step(title, own.map(formula).collect())
}

fn points(formulation: &mut Formulation, inputs: &dyn Inputs) -> Result<Section> {
    let substitution = Substitution::new(formulation, inputs, Vec::new())?;
    let n = formulation.n();
    let point = |m: i32| {
        let value = formulation.arena.literal_from(|arena, axis| {
            let coordinate = arena.symbol(Symbol::Coordinate(m, axis));
            let value = substitution.apply(arena, [coordinate])[0];
            Expander::default().expand(arena, value)
        });
        Formula::new(Spelling::new(format!("p_{m}"), format!("p_{{{m}}}")), value.0)
    };
    Ok(Section::new(
        Role::Substitution,
        "Step 3: the boundary conditions and constraints.",
        (1..=n).map(point).collect(),
    ))
}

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

/// The operator applied to the sum of the components of G.
fn paper_working(invariant: Invariant, dim: usize) -> Spelling {
    let ones = vec!["1"; dim].join(", ");
    let operator = operator(invariant.order);
    let g = partial(invariant.first(), invariant.order);
    let dot = Spelling::new(".", "\\cdot");
    Spelling::from_fn(|notation| {
        format!("{}[({ones}) {} {}]", operator.get(notation), dot.get(notation), g.get(notation))
    })
}

/// E_m as the operators applied to G, and as the G that this leaves.
fn stationary_working(partials: &Partials, m: i32) -> Spelling {
    Spelling::from_fn(|notation| {
        let applied = |&k: &u8| format!("{}{}", operator(k).get(notation), partial(m, k).get(notation));
        let applied: Vec<_> = partials.orders.iter().map(applied).collect();

        let mut terms = String::new();
        for &k in &partials.orders {
            for (j, weight) in adjoint_weights(k).filter(|&(j, _)| partials.get(m - j, k).is_some()) {
                terms += match (terms.is_empty(), weight < 0) {
                    (true, false) => "",
                    (true, true) => "-",
                    (false, false) => " + ",
                    (false, true) => " - ",
                };
                if weight.abs() != 1 {
                    terms += &format!("{}{}", weight.abs(), if notation == Notation::Latex { " " } else { "*" });
                }
                terms += partial(partials.index(m - j), k).get(notation);
            }
        }
        if terms.is_empty() { "0".into() } else { format!("{} = {terms}", applied.join(" + ")) }
    })
}
