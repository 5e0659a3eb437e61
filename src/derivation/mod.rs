//! `derive`: the equations in the form asked for, with their steps and conservation laws.

mod code;
mod document;
mod steps;

use std::rc::Rc;

pub(crate) use code::generate_code;
pub(crate) use document::Wrapping;
use rustc_hash::FxHashMap;

use crate::completion::pose;
use crate::error::{Error, ErrorKind, Result};
use crate::expr::{Arena, Expander, Expr, Id, Scalar, Symbol, Vector};
use crate::language::{Instance, Problem, Scheme};
use crate::print::{self, Notation, Printed, Printer, symbol_name};
use crate::tape::Quadrature;
use crate::variation::{Boundary, Motion, Name, Summand, euler_lagrange, in_unknowns, written_out};

/// What the equations are written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// The invariants `I_<i,k>`, with dot and cross products.
    #[default]
    Invariants,
    /// The coordinates of the control points, expanded, before the boundary conditions.
    Points,
    /// The unknowns, after the boundary conditions, with exact coefficients.
    Unknowns,
}

impl Form {
    fn name(self) -> &'static str {
        ["invariants", "points", "unknowns"][self as usize]
    }
}

/// One equation. The expression is the side that equals zero.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Equation {
    /// Such as `E_2`, `E_3.x` or `E_alpha`.
    pub name: String,
    /// In the `.lag` language.
    pub text: String,
    /// For LaTeX's math mode, with amsmath.
    pub latex: String,
}

/// Something spelt as text and as LaTeX.
#[derive(Clone, Debug)]
struct Spelling([String; 2]);

impl Spelling {
    fn new(text: impl Into<String>, latex: impl Into<String>) -> Self {
        Self([text.into(), latex.into()])
    }

    fn of(name: Name, arena: &Arena) -> Self {
        Self([Notation::Text, Notation::Latex].map(|notation| name.spelt(arena, notation)))
    }

    fn get(&self, notation: Notation) -> &str {
        &self.0[usize::from(notation == Notation::Latex)]
    }
}

/// name = via = value.
#[derive(Clone, Debug)]
struct Formula {
    name: Spelling,
    via: Option<Spelling>,
    value: Id,
    /// Added to the index of each coordinate in the value.
    shift: i32,
}

impl Formula {
    fn new(name: Spelling, value: Id) -> Self {
        Self { name, via: None, value, shift: 0 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    Step,
    Equations,
    General,
    Conserved,
}

#[derive(Clone, Debug)]
struct Section {
    role: Role,
    /// One plain sentence, with no mathematics that LaTeX would need to set.
    title: String,
    formulas: Vec<Formula>,
}

/// The result of [`Problem::derive`]. It displays as the command line prints it.
#[derive(Clone, Debug)]
pub struct Derivation {
    instance: Instance,
    form: Form,
    unknowns: Vec<Symbol>,
    sections: Vec<Section>,
}

/// What to derive besides the equations.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Additions {
    pub steps: bool,
    pub conserved: bool,
}

impl Problem {
    /// The Euler-Lagrange equations of the problem's scheme.
    pub fn derive(&self, form: Form) -> Result<Derivation> {
        self.derive_with(form, Additions::default())
    }

    pub(crate) fn derive_with(&self, form: Form, additions: Additions) -> Result<Derivation> {
        let (mut instance, ends) = pose(self.settled()?.as_ref())?;
        let (boundary, span) = (Boundary::new(&mut instance)?, instance.span.clone());
        let mut build = || -> Result<Vec<Section>> {
            let (partials, equations) = euler_lagrange(&mut instance)?;
            let mut sections = Vec::new();
            if additions.steps {
                sections = steps::sections(&mut instance, &boundary, ends.as_ref(), &partials, &equations, form)?;
            }
            let named = |arena: &Arena, name, id| Formula::new(Spelling::of(name, arena), id);
            let formulas = match form {
                Form::Invariants => equations.iter().map(|&(name, e)| named(&instance.arena, name, e.id())).collect(),
                Form::Points => in_points(&mut instance, &equations)?,
                Form::Unknowns => {
                    let system = in_unknowns(&mut instance, &boundary, ends.as_ref(), &equations)?;
                    system.into_iter().map(|(name, e)| named(&instance.arena, name, e.0)).collect()
                }
            };
            sections.push(Section { role: Role::Equations, title: title(&instance, form), formulas });
            let summand =
                (form == Form::Invariants || additions.conserved).then(|| Summand::of(&mut instance)).flatten();
            sections.extend(
                summand
                    .as_ref()
                    .filter(|_| form == Form::Invariants)
                    .and_then(|summand| general(&mut instance, summand)),
            );
            if additions.conserved {
                sections.push(conserved(&mut instance, summand)?);
            }
            instance.arena.check()?;
            let values: Vec<Id> =
                sections.iter().flat_map(|section| &section.formulas).map(|formula| formula.value).collect();
            print::check_size(&instance.arena, &values).map(|()| sections)
        };
        let sections = build().map_err(|error| error.at(&span))?;
        let unknowns = boundary.report_order().into_iter().map(|k| boundary.unknowns[k]).collect();
        Ok(Derivation { instance, form, unknowns, sections })
    }
}

fn title(instance: &Instance, form: Form) -> String {
    let what = match (instance.settings.scheme, form) {
        (Scheme::Paper, _) => {
            "The paper's equations, each equal to zero. Their roots are in general not stationary points of L"
        }
        (_, Form::Unknowns) => "The derivative of L by each unknown, equal to zero",
        _ => {
            "The derivative of L by each inner point. It is zero for a free point, and normal to the tangent for a tied one"
        }
    };
    let rounded = instance.has_integral() && form != Form::Invariants;
    format!("{what}.{}", if rounded { " Integrals are Gauss sums, with weights rounded to 16 digits." } else { "" })
}

/// Equations that are shifts of one another, as in the interior of a sum, are expanded once.
fn in_points(instance: &mut Instance, equations: &[(Name, Expr)]) -> Result<Vec<Formula>> {
    let (has_integral, mut unroller) = (instance.has_integral(), Arena::unroller());
    let (mut patterns, mut numbers, mut uses) = (Vec::new(), FxHashMap::default(), Vec::new());
    for &(name, equation) in equations {
        let shift = match name {
            Name::Point(m) if !has_integral => m,
            Name::Invariant(invariant) => invariant.first(),
            _ => 0,
        };
        let unrolled = unroller.apply(&mut instance.arena, equation.id());
        let pattern = instance.arena.shift(unrolled, -shift);
        let number = *numbers.entry(pattern).or_insert(patterns.len());
        patterns.extend((number == patterns.len()).then_some(pattern));
        uses.push((name, number, shift));
    }
    let (written, mut expander, mut formulas) = (written_out(instance, &patterns)?, Expander::default(), Vec::new());
    let arena = &mut instance.arena;
    for (name, number, shift) in uses {
        let parts: Vec<(Name, Scalar)> = match name {
            Name::Point(m) => {
                let axes = arena.dim.axes();
                let component =
                    |axis| (Name::Unknown(Symbol::Coordinate(m, axis)), arena.component(Vector(written[number]), axis));
                axes.map(component).collect()
            }
            _ => vec![(name, Scalar(written[number]))],
        };
        for (name, part) in parts {
            let value = if has_integral { part } else { expander.expand(arena, part) };
            formulas.push(Formula { shift, ..Formula::new(Spelling::of(name, arena), value.0) });
        }
    }
    Ok(formulas)
}

fn general(instance: &mut Instance, summand: &Summand) -> Option<Section> {
    let (arena, interior) = (&mut instance.arena, &summand.interior);
    let formulas = match instance.settings.scheme {
        Scheme::Stationary => vec![Formula::new(Spelling::new("E_i", "E_{i}"), summand.momentum(arena, 0).0)],
        Scheme::Paper => {
            let equation = |k| {
                Some(Formula::new(
                    Spelling::new(format!("E_<i,{k}>"), format!("E_{{i,{k}}}")),
                    summand.paper(arena, k)?.0,
                ))
            };
            summand.orders().into_iter().map(equation).collect::<Option<_>>()?
        }
    };
    let title = match instance.settings.scheme == Scheme::Paper || interior.is_empty() {
        true => "At a general index i, away from the ends.".into(),
        false => format!("At a general index i, from {} to {}.", interior.start(), interior.end()),
    };
    Some(Section { role: Role::General, title, formulas })
}

fn conserved(instance: &mut Instance, summand: Option<Summand>) -> Result<Section> {
    let refuse = |message: &str, hint: &str| Err(Error::new(ErrorKind::Value, message).with_hint(hint));
    let Some(summand) = summand else {
        return refuse(
            "conservation laws need a Lagrangian that is a sum",
            "write L with sum(i, ...) or prod(i, ...), not nested, and with no integral",
        );
    };
    if instance.settings.scheme == Scheme::Paper {
        return refuse(
            "the roots of the paper's scheme are not stationary, so nothing is conserved on them",
            "use --scheme stationary",
        );
    }
    let (quadrature, mut formulas) = (Quadrature::new(instance.layout, 1), Vec::new());
    for (motion, letter) in [(Motion::Translation, 'P'), (Motion::Rotation, 'J')] {
        for (axis, quantity) in summand.conserved(&mut instance.arena, &quadrature, motion)? {
            let name = match axis.map(|axis| axis.name()) {
                Some(axis) => Spelling::new(format!("{letter}_i.{axis}"), format!("{letter}_{{i}}^{{{axis}}}")),
                None => Spelling::new(format!("{letter}_i"), format!("{letter}_{{i}}")),
            };
            formulas.push(Formula::new(name, quantity.id()));
        }
    }
    let title = match formulas.is_empty() {
        true => "No translation along an axis, and no rotation about one, leaves the summand unchanged.",
        false => "Momentum P and angular momentum J. Each is the same at i - 1 and i for every free interior point i.",
    };
    Ok(Section { role: Role::Conserved, title: title.into(), formulas })
}

impl Derivation {
    /// The names of the unknowns.
    pub fn unknowns(&self) -> Vec<String> {
        self.unknowns.iter().map(|&unknown| symbol_name(&self.instance.arena, unknown, Notation::Text)).collect()
    }

    /// The equations, in order.
    pub fn equations(&self) -> Vec<Equation> {
        self.spelt(Role::Equations)
    }

    fn formulas(&self, role: Role) -> impl Iterator<Item = &Formula> {
        self.sections.iter().filter(move |section| section.role == role).flat_map(|section| &section.formulas)
    }

    /// Prints the value of a formula, once for all the formulas that are shifts of it.
    fn printer(&self, notation: Notation) -> impl FnMut(&Formula) -> Rc<Printed> {
        let mut known = FxHashMap::default();
        move |formula| {
            Rc::clone(
                known
                    .entry(formula.value)
                    .or_insert_with(|| Rc::new(Printer::print(&self.instance.arena, notation, formula.value))),
            )
        }
    }

    fn spelt(&self, role: Role) -> Vec<Equation> {
        let mut printers = [Notation::Text, Notation::Latex].map(|notation| (notation, self.printer(notation)));
        let spell = |formula: &Formula| {
            let [text, latex] = printers.each_mut().map(|(notation, printed)| {
                let mut out = formula.via.as_ref().map(|via| format!("{} = ", via.get(*notation))).unwrap_or_default();
                printed(formula).write(&mut out, formula.shift);
                out
            });
            Equation { name: formula.name.get(Notation::Text).into(), text, latex }
        };
        self.formulas(role).map(spell).collect()
    }
}
