//! The compact form: the equations as differences of momenta, with names for what repeats.

use rustc_hash::FxHashMap;

use super::section::{Formula, Role, Section, Spelling};
use crate::algebra::expr::{Arena, Expr, Id, Index, Label, Node, Rewriter, Scalar, Symbol, Traits, Vector};
use crate::algebra::language::{Document, NamedReading, OwnName, Parameters};
use crate::algebra::simplify::Lengths;
use crate::base::error::Result;
use crate::base::limits;
use crate::base::lists::groups_by_key;
use crate::calculus::equations::{EdgeForce, EquationName, EulerLagrange, Indices, Summand, integrals_with_rates};
use crate::calculus::formulation::Formulation;
use crate::calculus::naming::{Glossary, Line, Weight, name_geometry, name_repeats, name_totals};

/// Letters that mean something else in the equations.
const RESERVED: [&str; 5] = ["C", "E", "J", "L", "N"];
/// In characters, before its parts are named. A longer tension or shear stands three times, and gets a name.
const LONGEST_FORCE: usize = 130;

const IN_THE_FRAME: &str = "In the moving frame, at the same indices: the parts of that equation along edge i and across it, \
    in lengths and turning angles alone.";

pub(super) struct Compactor {
    glossary: Glossary,
    own_names: Vec<OwnName>,
    lagrangian: Scalar,
    /// The momentum at a general index, with the indices at which it is that.
    momentum: Option<(Label, Indices)>,
}

impl Compactor {
    /// Reads L and the constraints again, so that the user's names stay whole in what is derived from them.
    pub fn new(document: &Document, formulation: &mut Formulation, parameters: &Parameters) -> Result<Self> {
        let Formulation { arena, conditions, space, .. } = formulation;
        let NamedReading { lagrangian, constraints, mut own_names } = NamedReading::of(document, arena, *space)?;
        let mut specialise = parameters.substitution();
        for own in &mut own_names {
            own.value = own.value.with(specialise.apply(arena, own.value.id()));
        }
        formulation.objective = specialise.scalar(arena, lagrangian);

        // One that names an unknown has been rewritten in points, and keeps that form.
        for condition in &mut conditions.imposed {
            let comparisons = constraints.get(condition.stated).map_or(&[][..], |constraint| &constraint.comparisons);
            if let Some(own) =
                comparisons.iter().find(|own| (own.extent, own.axis) == (condition.extent, condition.axis))
            {
                let excess = arena.sub(own.sides[0], own.sides[1]);
                if arena.symbols([excess.0]).iter().all(|symbol| !matches!(symbol, Symbol::Auxiliary(_))) {
                    condition.excess = specialise.scalar(arena, excess);
                }
            }
        }

        let glossary = Glossary::new(*space, document.names().chain(RESERVED).map(String::from));
        arena.check().map(|()| Self { glossary, own_names, lagrangian: formulation.objective, momentum: None })
    }

    /// Rewrites the sections, of which the first has the equations, and adds L and the definitions. Gives L.
    pub fn compact(
        mut self,
        formulation: &mut Formulation,
        derived: &EulerLagrange,
        sections: &mut Vec<Section>,
    ) -> Result<Id> {
        let summand = Summand::of(formulation).ok().filter(|_| formulation.is_stationary());
        if let Some(summand) = &summand {
            self.by_momenta(formulation, summand, derived, sections);
            sections.splice(2..2, self.moving_frame(&mut formulation.arena, summand));
        } else if formulation.has_integral() {
            self.by_integrands(formulation, derived, &mut sections[0]);
        }
        let lagrangian = Formula::new(Spelling::new("L", "L"), self.lagrangian.0);
        sections.insert(0, Section::new(Role::Lagrangian, "The Lagrangian.", vec![lagrangian]));

        let arena = &mut formulation.arena;
        arena.attempt(limits::ALGEBRA_STEPS, |arena| self.name(arena, sections)).map_err(|error| {
            error
                .with_hint("the compact form names the parts of every equation; try fewer pieces, or --form invariants")
        })?;
        Ok(sections[0].formulas[0].value)
    }

    fn name(&mut self, arena: &mut Arena, sections: &mut Vec<Section>) {
        // The first general section leads if there is one, and else the equations themselves.
        let is_general = |section: &Section| section.role == Role::General && !section.formulas.is_empty();
        let leader = sections.iter().position(is_general).unwrap_or(1);
        let glossary = &mut self.glossary;
        let mut places = Vec::new();
        for (number, section) in sections.iter().enumerate() {
            let weight = if number == leader { Weight::Leading } else { Weight::Following };
            places.extend(
                section.formulas.iter().map(|own| glossary.add(Line { value: own.value, weight, label: None })),
            );
        }

        glossary.take_own_names(arena, &self.own_names);
        glossary.reduce(arena);
        name_geometry(glossary, arena);
        name_totals(
            glossary,
            arena,
            &(0..=places[places.len() - 1]).filter(|&place| place != places[0]).collect::<Vec<_>>(),
        );
        glossary.tidy(arena);
        name_repeats(glossary, arena);
        glossary.tidy(arena);

        for (formula, place) in sections.iter_mut().flat_map(|section| &mut section.formulas).zip(places) {
            formula.value = glossary.value(place);
        }
        // L is not shown as a mere name for itself.
        let lagrangian = &mut sections[0].formulas[0].value;
        if let Some(label) = arena.node(*lagrangian).as_label() {
            *lagrangian = glossary.meaning(label).unwrap_or(*lagrangian);
        }
        sections.extend(self.definitions(arena));
    }

    fn definitions(&self, arena: &Arena) -> Option<Section> {
        let range =
            |label: Label| self.momentum.as_ref().filter(|(own, _)| *own == label).map(|(_, indices)| indices.clone());
        let formula = |line: Line| {
            line.label.map(|label| Formula { indices: range(label), ..Formula::definition(arena, label, line.value) })
        };
        let formulas: Vec<Formula> = self.glossary.definitions(arena).into_iter().filter_map(formula).collect();
        let title = match &self.momentum {
            Some((_, indices)) if indices.is_empty() => "Where, with the momentum of each edge given by itself:".into(),
            Some((_, indices)) => format!("Where, with the momentum at a general index i {indices}:"),
            None => "Where:".into(),
        };
        (!formulas.is_empty()).then(|| Section::new(Role::Definitions, title, formulas))
    }

    /// Writes each equation of a sum as G_m,0 + P_m-1 - P_m. A linear momentum is shorter left in.
    fn by_momenta(
        &mut self,
        formulation: &mut Formulation,
        summand: &Summand,
        derived: &EulerLagrange,
        sections: &mut [Section],
    ) {
        let arena = &mut formulation.arena;
        let general = summand.momentum(arena, 1);
        if is_linear(arena, general) {
            return;
        }
        // Noether's momentum has further terms if the summand holds other points than its own.
        let name = self.glossary.fresh(if summand.has_other_points() { &["Q", "R"] } else { &["P", "Q"] });
        let running = self.glossary.define(arena, &name, general.0, Weight::Leading);
        let Some(label) = arena.node(running).as_label().filter(|label| label.index.is_some()) else { return };

        // The number i does not wrap round a closed curve as an index does.
        let counts = formulation.space.is_closed && arena.symbols([general.0]).contains(&Symbol::Counter);
        let interior = if counts { Indices::between(1, 0) } else { summand.interior_of(1) };
        let mut momenta = FxHashMap::default();
        for (formula, equation) in sections[0].formulas.iter_mut().zip(&derived.equations) {
            let EquationName::Point(m) = equation.name else { continue };
            let [before, after] = [m - 1, m].map(|m| {
                let m = derived.partials.index(m);
                *momenta.entry(m).or_insert_with(|| {
                    let label = Label { index: Some(Index::Fixed(m)), ..label };
                    if !interior.contains(m) {
                        let value = derived.partials.momentum(arena, m, 1);
                        if value == Vector::ZERO {
                            return value;
                        }
                        self.glossary.add(Line { value: value.0, weight: Weight::Following, label: Some(label) });
                    }
                    Vector(arena.label(label))
                })
            });
            formula.value = balance(arena, derived.partials.get(m, 0).unwrap_or(Vector::ZERO), before, after);
        }

        let force = summand.force(arena);
        let before = Vector(arena.at_index(running, Index::Running(-1)));
        sections[1].formulas[0].value = balance(arena, force, before, Vector(running));
        let mut naming = Rewriter::new(|_: &mut Arena, id| (id == general.0).then_some(running));
        let laws = sections
            .iter_mut()
            .filter(|section| section.role == Role::Conserved)
            .flat_map(|section| &mut section.formulas);
        for law in laws.filter(|law| law.value != general.0) {
            law.value = naming.apply(arena, law.value);
        }
        self.momentum = Some((label, interior));
    }

    /// Writes what the integrals add to each equation as ∫ Σ_k N_m^(k) F_k dt, with the same F_k for every m.
    fn by_integrands(&mut self, formulation: &mut Formulation, derived: &EulerLagrange, equations: &mut Section) {
        let arena = &mut formulation.arena;
        if arena.has_basis(formulation.objective.0) {
            return;
        }
        let mut slopes = Vec::new();
        for integral in integrals_with_rates(arena, formulation.objective) {
            for (order, slope) in arena.local_gradient(integral.integrand).jets {
                slopes.push((order, (slope, integral.rate)));
            }
        }
        let stem = self.glossary.fresh(&["F", "G"]);
        let mut forces = Vec::new();
        for (order, terms) in groups_by_key(slopes) {
            let value = arena.combine(terms);
            if value != Vector::ZERO {
                forces.push((
                    order,
                    Vector(self.glossary.define(arena, &format!("{stem}_{order}"), value.0, Weight::Leading)),
                ));
            }
        }

        let mut without_basis =
            Arena::substitution(|_, symbol| matches!(symbol, Symbol::Basis { .. }).then_some(Scalar::ZERO));
        for (formula, equation) in equations.formulas.iter_mut().zip(&derived.equations) {
            let (EquationName::Point(point), Expr::Vector(value)) = (equation.name, equation.value) else { continue };
            let rest = Vector(without_basis.apply(arena, value.0));
            let terms: Vec<_> =
                forces.iter().map(|&(order, force)| (force, arena.symbol(Symbol::Basis { point, order }))).collect();
            let integrand = arena.combine(terms);
            let integral = arena.vector_integral(integrand);
            formula.value = arena.add_vectors([rest, integral]).0;
        }
    }

    fn moving_frame(&mut self, arena: &mut Arena, summand: &Summand) -> Option<Section> {
        let EdgeForce { tension, shear } =
            arena.attempt(limits::ALGEBRA_STEPS, |arena| EdgeForce::of(arena, summand)).ok()??;
        let mut lengths = Lengths::default();
        let [tension, shear] = [(tension, ["A", "sigma"]), (shear, ["Q", "chi"])].map(|(value, wishes)| {
            if lengths.of(arena, value.0) <= LONGEST_FORCE || !arena.has(value.0, Traits::RUNNING) {
                return value;
            }
            let name = self.glossary.fresh(&wishes);
            Scalar(self.glossary.define(arena, &name, value.0, Weight::Following))
        });
        let formula = |(value, axis): (Scalar, char)| Formula {
            indices: Some(summand.interior()),
            ..Formula::new(Spelling::new(format!("E_i.{axis}"), format!("E_{{i}}^{{{axis}}}")), value.0)
        };
        let formulas = EdgeForce { tension, shear }.balance(arena).into_iter().zip(['T', 'N']).map(formula).collect();
        Some(Section::new(Role::General, IN_THE_FRAME, formulas))
    }
}

fn balance(arena: &mut Arena, force: Vector, before: Vector, after: Vector) -> Id {
    let difference = arena.sub_vectors(before, after);
    arena.add_vectors([force, difference]).0
}

/// Whether it is a sum of invariants with coefficients that do not depend on the points.
fn is_linear(arena: &Arena, v: Vector) -> bool {
    match arena.node(v.0) {
        Node::Combination(terms) => {
            terms.iter().all(|&(v, s)| is_linear(arena, v) && !arena.has(s.0, Traits::VARIABLE))
        }
        node => matches!(node, Node::Invariant(_)) || !arena.has(v.0, Traits::VARIABLE),
    }
}
