//! The smooth form: the equations of the curve itself, in its curvature and torsion.

use super::document::Derivation;
use super::section::{Formula, Role, Section, Spelling};
use super::{DeriveOptions, Form};
use crate::algebra::expr::{Among, Arena, Expr, Id, Intrinsic, Multiplier, Node, Quantity, Scalar, Symbol, Vector};
use crate::algebra::language::{Document, Scheme, Statement, Vocabulary};
use crate::algebra::print::{Notation, symbol_name};
use crate::algebra::simplify::{Rewrites, Simplifier, primitive, with_contents_out};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::geometry::Dim;
use crate::base::number::Function;
use crate::calculus::equations::{Density, EquationName, Frenet, Stresses, in_normal_form};
use crate::calculus::naming::{Glossary, Line, Weight, name_totals};

const GAUGE: &str =
    "The terms of L that only ask for even speed are left out. They vanish there, and so does their variation.";
const PINNED: &str = "The equations hold between the places at which the curve is held.";
const KINKED: &str = "The equations hold where no argument of abs or sign is zero.";

pub(crate) fn derive_smooth(document: &Document, additions: DeriveOptions) -> Result<Derivation> {
    let statement = Statement::in_vocabulary(document, Vocabulary::Intrinsic)?;
    let span = statement.span.clone();
    derive(document, statement, additions).map_err(|error| error.at(&span))
}

fn derive(document: &Document, mut statement: Statement, additions: DeriveOptions) -> Result<Derivation> {
    let density = Density::of(&mut statement)?;
    let mut writer = Writer {
        arena: &mut statement.arena,
        glossary: Glossary::new(statement.layout, document.names().map(String::from)),
        simplifier: Simplifier::new(Rewrites::All),
    };
    let stresses = Stresses::of(writer.arena, density.f);

    let lagrangian = Formula::new(Spelling::new("L", "L"), density.lagrangian.0);
    let mut sections = vec![Section::new(Role::Lagrangian, "The Lagrangian.", vec![lagrangian])];
    if additions.steps {
        sections.push(writer.steps(&density, &stresses));
    }
    sections.push(writer.equations(&stresses));
    sections.extend(writer.constraints(&density));
    let is_kinked = |node: &Node| matches!(node, Node::Call(Function::Abs | Function::Sign, _));
    let remarks = [
        (density.has_gauge, GAUGE),
        (density.is_pinned, PINNED),
        (writer.arena.any_node([density.f.0], is_kinked), KINKED),
    ];
    sections.extend(
        remarks.into_iter().filter(|remark| remark.0).map(|(_, words)| Section::new(Role::General, words, Vec::new())),
    );
    if additions.conserved {
        sections.push(writer.conservation_laws(&stresses));
    }
    writer.name_constants(&mut sections);

    let arena = statement.arena;
    let quantities = &[Quantity::Curvature, Quantity::Torsion][..arena.dim.count() - 1];
    let unknowns: Vec<Symbol> =
        quantities.iter().map(|&of| Symbol::Intrinsic(Intrinsic { of, order: 0 })).chain(density.multipliers).collect();
    require_distinct_names(&arena, &sections)?;
    let (scheme, space, lagrangian) = (Scheme::Stationary, "a smooth curve".into(), density.lagrangian.0);
    Derivation {
        arena,
        scheme,
        form: Form::Smooth,
        space,
        variables: unknowns.clone(),
        unknowns,
        lagrangian,
        sections,
        learning: None,
        notes: Vec::new(),
    }
    .checked()
}

/// A parameter or a function may hide `tau`, but not in equations that have the torsion too.
fn require_distinct_names(arena: &Arena, sections: &[Section]) -> Result<()> {
    let symbols = arena.symbols(sections.iter().flat_map(|section| &section.formulas).map(|formula| formula.value));
    let mut names: Vec<String> = symbols.into_iter().map(|symbol| symbol_name(arena, symbol, Notation::Text)).collect();
    names.extend(arena.functions.iter().cloned());
    names.sort();
    match names.windows(2).find(|pair| pair[0] == pair[1]) {
        Some(pair) => Err(Error::new(ErrorKind::Name, format!("the smooth form needs the name `{}`", pair[0]))
            .with_hint("give yours another name, or if it is a parameter a value")),
        None => Ok(()),
    }
}

struct Writer<'a> {
    arena: &'a mut Arena,
    glossary: Glossary,
    simplifier: Simplifier,
}

impl Writer<'_> {
    /// A polynomial stays multiplied out, as books print it.
    fn readable(&mut self, s: Scalar) -> Scalar {
        let arena = &mut *self.arena;
        let mut bases = arena.terms(s).flat_map(|(term, _)| arena.factors(term)).map(|(base, _)| arena.node(base.0));
        let is_polynomial = bases.all(|node| matches!(node, Node::Symbol(_) | Node::Number(_)));
        drop(bases);
        if is_polynomial { s } else { self.simplifier.scalar(arena, s) }
    }

    fn formula(&mut self, text: &str, latex: &str, value: Scalar) -> Formula {
        Formula::new(Spelling::new(text, latex), self.readable(value).0)
    }

    /// Under this letter, or another if the user has that.
    fn lettered(&mut self, wish: &str, value: Scalar) -> Formula {
        let name = self.glossary.fresh(&[wish]);
        self.formula(&name, &name, value)
    }

    fn steps(&mut self, density: &Density, stresses: &Stresses) -> Section {
        let mut formulas =
            vec![self.lettered("f", density.f), self.formula("E_kappa", "E_{\\kappa}", stresses.by_curvature)];
        if self.arena.dim == Dim::Three {
            formulas.push(self.formula("E_tau", "E_{\\tau}", stresses.by_torsion));
        }
        formulas.push(self.lettered("H", stresses.hamiltonian));
        Section::new(
            Role::Step,
            "The integrand that has the variation of L, its Euler operators, and its Hamiltonian.",
            formulas,
        )
    }

    /// Each has whole coefficients with no common divisor, and its highest derivative is positive.
    fn equations(&mut self, stresses: &Stresses) -> Section {
        let mut formulas = Vec::new();
        let mut multiples = Vec::new();
        for (variation, axis) in stresses.variations(self.arena).into_iter().zip(['N', 'B']) {
            let (factor, value) = primitive(self.arena, variation);
            let factor = self.arena.numbers.value(factor).into_owned();
            multiples.push(if factor == 1 { String::new() } else { format!("{factor} times ") });
            let formula = self.formula(&format!("E_{axis}"), &format!("E_{{{axis}}}"), value);
            formulas.push(Formula { factor: Some(factor), ..formula });
        }
        let title = match &multiples[..] {
            [normal, binormal] => format!(
                "The equations, each equal to zero where the curvature is not. The variational derivative of L is \
                 {normal}the first along the normal, and {binormal}the second along the binormal."
            ),
            _ => format!(
                "The equation, equal to zero. The variational derivative of L along the normal is {}this.",
                multiples.concat()
            ),
        };
        Section::new(Role::Equations, title, formulas)
    }

    fn constraints(&mut self, density: &Density) -> Option<Section> {
        let formula = |(&multiplier, value): (&Symbol, &Scalar)| {
            let multiplier = match multiplier {
                Symbol::Intrinsic(Intrinsic { of: Quantity::Multiplier(constraint), .. }) => {
                    Symbol::Multiplier(Multiplier { constraint, among: Among::Only, axis: None })
                }
                _ => multiplier,
            };
            Formula::equation(self.arena, EquationName::Unknown(multiplier), value.0)
        };
        let formulas: Vec<Formula> = density.multipliers.iter().zip(&density.constraints).map(formula).collect();
        const TITLE: &str = "Above, L has each constraint taken off it: a multiplier times its left side less its right side. \
            That difference is zero too, or for an inequality the multiplier times it.";
        (!formulas.is_empty()).then(|| Section::new(Role::General, TITLE, formulas))
    }

    fn conservation_laws(&mut self, stresses: &Stresses) -> Section {
        let position = self.arena.jet(0);
        let frame = ["T", "N", "B"].map(|letter| self.vector_named(letter, position));
        let force = self.vector_named("F", position);
        let is_spatial = self.arena.dim == Dim::Three;
        let moment = match self.arena.wedge(position, force) {
            Expr::Scalar(lever) => {
                let own = self.readable(stresses.moment.0[2]);
                self.arena.sum([lever, own]).0
            }
            Expr::Vector(lever) => {
                let own = self.in_frame(stresses.moment, frame);
                self.arena.add_vectors([lever, Vector(own)]).0
            }
        };

        let name = self.arena.node(force.0).as_label().map_or("F", |label| self.arena.spelling(label)).to_owned();
        let moment_name = self.glossary.fresh(&["J"]);
        let mut formulas = vec![
            Formula::new(Spelling::new(&name, &name), self.in_frame(stresses.force, frame)),
            Formula::new(Spelling::new(&moment_name, &moment_name), moment),
        ];
        let squares = stresses.force.0.map(|part| {
            let (content, rest) = primitive(self.arena, part);
            let rest = self.readable(rest);
            (self.arena.product([rest, rest]), self.arena.numbers.mul(content, content))
        });
        let square = self.arena.linear(squares);
        formulas.push(Formula::new(
            Spelling::new(format!("norm2({name})"), format!("\\left\\|{name}\\right\\|^{{2}}")),
            square.0,
        ));
        if is_spatial {
            let pitch = stresses.force.dot(self.arena, stresses.moment);
            let pitch = in_normal_form(self.arena, pitch);
            formulas.push(self.formula(
                &format!("dot({name}, {moment_name})"),
                &format!("{name} \\cdot {moment_name}"),
                pitch,
            ));
        }
        let frame = if is_spatial { "the tangent, the normal and the binormal" } else { "the tangent and the normal" };
        let title = format!(
            "The force and the moment about the origin, by {frame}. Each is constant along a solution, and so is each product of them."
        );
        Section::new(Role::Conserved, title, formulas)
    }

    fn vector_named(&mut self, wish: &str, like: Vector) -> Vector {
        let label = self.arena.new_label(&self.glossary.fresh(&[wish]), like.0);
        Vector(self.arena.label(label))
    }

    fn in_frame(&mut self, parts: Frenet, frame: [Vector; 3]) -> Id {
        let parts = parts.0.map(|part| self.readable(part));
        let sum = self.arena.combine(frame.into_iter().zip(parts));
        with_contents_out(self.arena, sum).0
    }

    /// An integral that stands in an equation is a constant there, and gets a name.
    fn name_constants(&mut self, sections: &mut Vec<Section>) {
        let holds_constants = |section: &&mut Section| !matches!(section.role, Role::Lagrangian | Role::General);
        let mut formulas: Vec<&mut Formula> =
            sections.iter_mut().filter(holds_constants).flat_map(|section| &mut section.formulas).collect();
        let line = |formula: &&mut Formula| {
            self.glossary.add(Line { value: formula.value, weight: Weight::Leading, label: None })
        };
        let places: Vec<usize> = formulas.iter().map(line).collect();
        name_totals(&mut self.glossary, self.arena, &places);
        for (formula, place) in formulas.iter_mut().zip(places) {
            formula.value = self.glossary.value(place);
        }

        let definition = |line: Line| line.label.map(|label| Formula::definition(self.arena, label, line.value));
        let definitions: Vec<Formula> =
            self.glossary.definitions(self.arena).into_iter().filter_map(definition).collect();
        sections.extend(
            (!definitions.is_empty())
                .then(|| Section::new(Role::Definitions, "Where these are constants:", definitions)),
        );
    }
}
