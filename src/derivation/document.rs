//! A derivation as text, LaTeX, JSON, or a script for another algebra system.

use std::collections::BTreeSet;
use std::fmt::{self, Write};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::section::{Formula, Role, Section};
use super::{Equation, Form, general, steps, system};
use crate::equations::{Adjoined, AlongCurve, EulerLagrange};
use crate::error::Result;
use crate::expr::{Id, Symbol};
use crate::formulation::{Formulation, Inputs};
use crate::language::Scheme;
use crate::print::{self, Notation, Printed, Printer, symbol_name};

/// About how many letters fit on a line of LaTeX's article class.
const LINE_WIDTH: usize = 72;
/// TeX reads a whole display into memory, so a longer list is cut into several.
const ROWS_IN_A_DISPLAY: usize = 40;
/// The heading names the first and the last few unknowns of a longer list.
const UNKNOWNS_IN_HEADING: usize = 12;

/// What to derive besides the equations.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Additions {
    pub steps: bool,
    pub conserved: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wrapping {
    /// Displays to paste into a paper.
    Fragment,
    Document,
}

/// The result of [`Problem::derive`](crate::Problem::derive). It displays as the command line prints it.
#[derive(Clone, Debug)]
pub struct Derivation {
    formulation: Formulation,
    form: Form,
    multipliers: Vec<Symbol>,
    sections: Vec<Section>,
}

#[derive(serde::Serialize)]
struct DerivationJson {
    scheme: Scheme,
    form: &'static str,
    unknowns: Vec<String>,
    equations: Vec<FormulaJson>,
    general: Vec<FormulaJson>,
    conserved: Vec<FormulaJson>,
    steps: Vec<FormulaJson>,
    /// Why a list is empty.
    notes: Vec<String>,
}

#[derive(serde::Serialize)]
struct FormulaJson {
    #[serde(flatten)]
    equation: Equation,
    #[serde(skip_serializing_if = "Option::is_none")]
    ranges: Option<Vec<[i32; 2]>>,
}

impl Derivation {
    pub(crate) fn new(formulation: Formulation, inputs: &dyn Inputs, form: Form, additions: Additions) -> Result<Self> {
        let formulation = formulation.specialised(inputs.parameters())?;
        let mut derivation = Self { formulation, form, multipliers: Vec::new(), sections: Vec::new() };
        derivation.derive(inputs, additions).map_err(|error| error.at(&derivation.formulation.span))?;
        Ok(derivation)
    }

    fn derive(&mut self, inputs: &dyn Inputs, additions: Additions) -> Result<()> {
        let Self { formulation, form, multipliers, sections } = self;
        let adjoined = Adjoined::to(
            formulation,
            if *form == Form::Invariants { AlongCurve::Everywhere } else { AlongCurve::AtSites },
        )?;
        multipliers.extend(adjoined.multipliers());
        let derived = EulerLagrange::of(formulation, &adjoined)?;
        if additions.steps {
            *sections = steps::sections(formulation, inputs, &derived, *form)?;
        }
        sections.push(system::section(formulation, inputs, &derived.equations, *form)?);
        if *form == Form::Invariants {
            sections.extend(general::equations(formulation));
            sections.extend(general::constraints(formulation, &adjoined));
        }
        if additions.conserved {
            sections.push(general::conservation_laws(formulation)?);
        }

        formulation.arena.check()?;
        let values: Vec<Id> =
            sections.iter().flat_map(|section| &section.formulas).map(|formula| formula.value).collect();
        print::check_size(&formulation.arena, &values)
    }

    /// The names of the unknowns, with the multipliers last.
    pub fn unknowns(&self) -> Vec<String> {
        let name = |unknown| symbol_name(&self.formulation.arena, unknown, Notation::Text);
        self.unknown_symbols().into_iter().map(name).collect()
    }

    /// The equations, in order.
    pub fn equations(&self) -> Vec<Equation> {
        self.spelt(Role::Equations).into_iter().map(|formula| formula.equation).collect()
    }

    fn unknown_symbols(&self) -> Vec<Symbol> {
        let unknowns = &self.formulation.unknowns;
        unknowns
            .report_order()
            .into_iter()
            .map(|k| unknowns.symbols()[k])
            .chain(self.multipliers.iter().copied())
            .collect()
    }

    fn formulas(&self, role: Role) -> impl Iterator<Item = &Formula> {
        self.sections.iter().filter(move |section| section.role == role).flat_map(|section| &section.formulas)
    }

    /// Prints the value of a formula, once for all the formulas that are shifts of it.
    fn printer(&self, notation: Notation) -> impl FnMut(&Formula) -> Rc<Printed> {
        let mut known = FxHashMap::default();
        move |formula| {
            let print = || Rc::new(Printer::print(&self.formulation.arena, notation, formula.value));
            Rc::clone(known.entry(formula.value).or_insert_with(print))
        }
    }

    fn spelt(&self, role: Role) -> Vec<FormulaJson> {
        let mut printers = [Notation::Text, Notation::Latex].map(|notation| (notation, self.printer(notation)));
        let spell = |formula: &Formula| {
            let [text, latex] = printers.each_mut().map(|(notation, printed)| {
                let mut out = formula.via.as_ref().map(|via| format!("{} = ", via.get(*notation))).unwrap_or_default();
                printed(formula).write(&mut out, formula.shift);
                out
            });
            let stretches = formula.indices.as_ref().map(|indices| indices.stretches());
            FormulaJson {
                equation: Equation { name: formula.name.get(Notation::Text).into(), text, latex },
                ranges: stretches.map(|list| list.iter().map(|range| [*range.start(), *range.end()]).collect()),
            }
        };
        self.formulas(role).map(spell).collect()
    }

    fn heading(&self) -> String {
        let mut names = self.unknowns();
        if names.len() > UNKNOWNS_IN_HEADING {
            names.splice(UNKNOWNS_IN_HEADING / 2..names.len() - 2, ["...".into()]);
        }
        let names = if names.is_empty() { "none".into() } else { names.join(", ") };
        let Formulation { scheme, space, arena, .. } = &self.formulation;
        format!("Scheme {}, {}, {space}. Unknowns: {names}.", scheme.name(), arena.dim)
    }

    pub(crate) fn latex(&self, wrapping: Wrapping) -> String {
        let is_document = wrapping == Wrapping::Document;
        let mut out = format!("% {}\n% Needs \\usepackage{{amsmath}}.\n", self.heading());
        if is_document {
            out += "\\documentclass{article}\n\\usepackage{amsmath}\n\\allowdisplaybreaks\n\\begin{document}\n\\noindent Euler-Lagrange equations\n";
        }

        let mut printed = self.printer(Notation::Latex);
        for section in &self.sections {
            let _ = writeln!(out, "{}{}", if is_document { "\n" } else { "% " }, section.title);
            let rows: Vec<_> =
                section.formulas.iter().flat_map(|formula| latex_rows(formula, &printed(formula))).collect();
            for display in rows.chunks(ROWS_IN_A_DISPLAY) {
                let _ = writeln!(out, "\\begin{{align*}}\n{}\n\\end{{align*}}", display.join(" \\\\\n"));
            }
        }
        out + if is_document { "\\end{document}\n" } else { "" }
    }

    pub(crate) fn json(&self) -> impl serde::Serialize {
        let empty = self.sections.iter().filter(|section| section.formulas.is_empty());
        let reasons = empty.filter(|section| matches!(section.role, Role::General | Role::Conserved));
        DerivationJson {
            scheme: self.formulation.scheme,
            form: self.form.name(),
            unknowns: self.unknowns(),
            equations: self.spelt(Role::Equations),
            general: self.spelt(Role::General),
            conserved: self.spelt(Role::Conserved),
            steps: self.spelt(Role::Step),
            notes: reasons.map(|section| section.title.clone()).collect(),
        }
    }

    /// A script that defines the lists `unknowns` and `equations`. The form must be scalar.
    pub(crate) fn script(&self, notation: Notation) -> String {
        let arena = &self.formulation.arena;
        let is_python = notation == Notation::Sympy;
        let comment = |text: &str| if is_python { format!("# {text}") } else { format!("(* {text} *)") };
        let unknowns: Vec<Symbol> = match self.form {
            Form::Points => {
                let point = |m| arena.dim.axes().map(move |axis| Symbol::Coordinate(m, axis));
                let others = self.unknown_symbols().into_iter().skip(self.formulation.unknowns.shaping());
                self.formulation.moving_points().flat_map(point).chain(others).collect()
            }
            _ => self.unknown_symbols(),
        };

        let mut out = comment(&self.heading()) + "\n";
        if is_python {
            out += &self.sympy_declarations(&unknowns);
        }

        let [open, close] = if is_python { ["[", "]"] } else { ["{", "};"] };
        let names: Vec<_> = unknowns.iter().map(|&unknown| symbol_name(arena, unknown, notation)).collect();
        let _ = write!(out, "\nunknowns = {open}{}{close}\nequations = {open}", names.join(", "));
        let mut printed = self.printer(notation);
        for (k, formula) in self.formulas(Role::Equations).enumerate() {
            let _ = write!(out, "{}\n    {}\n    ", if k == 0 { "" } else { "," }, comment(formula.name.get(notation)));
            printed(formula).write(&mut out, formula.shift);
        }
        out + "\n" + close + "\n"
    }

    fn sympy_declarations(&self, unknowns: &[Symbol]) -> String {
        let arena = &self.formulation.arena;
        let mut symbols: BTreeSet<Symbol> = unknowns.iter().copied().collect();
        for formula in self.formulas(Role::Equations) {
            symbols.extend(arena.symbols([formula.value]).into_iter().map(|symbol| match symbol {
                Symbol::Coordinate(m, axis) => Symbol::Coordinate(m + formula.shift, axis),
                _ => symbol,
            }));
        }

        let mut out = String::from(
            "from sympy import Abs, Add, Integer, Rational, Symbol, atan, atan2, cos, exp, log, pi, sign, sin, sqrt, tan\n\n",
        );
        for symbol in symbols.into_iter().filter(|&symbol| symbol != Symbol::Pi) {
            let [variable, name] =
                [Notation::Sympy, Notation::Text].map(|notation| symbol_name(arena, symbol, notation));
            let _ = writeln!(out, "{variable} = Symbol(\"{name}\", real=True)");
        }
        out
    }
}

impl fmt::Display for Derivation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "# {}", self.heading())?;
        let mut line = String::new();
        let mut printed = self.printer(Notation::Text);
        for section in &self.sections {
            writeln!(f, "\n# {}", section.title)?;
            for formula in &section.formulas {
                line.clear();
                line.extend([formula.name.get(Notation::Text), " = "]);
                line.extend(formula.via.iter().flat_map(|via| [via.get(Notation::Text), " = "]));
                printed(formula).write(&mut line, formula.shift);
                writeln!(f, "{line}")?;
            }
        }
        Ok(())
    }
}

/// The rows of one formula in an `align*` display, broken between its terms.
fn latex_rows(formula: &Formula, printed: &Printed) -> Vec<String> {
    let mut rows = Vec::new();
    let mut row = format!("{} &= ", formula.name.get(Notation::Latex));
    if let Some(via) = &formula.via {
        rows.push(std::mem::replace(&mut row, "  &= ".into()) + via.get(Notation::Latex));
    }
    for (k, term) in printed.terms(formula.shift).enumerate() {
        if k > 0 && latex_width(&row) + latex_width(&term) > LINE_WIDTH {
            rows.push(std::mem::replace(&mut row, "  &\\quad".into()));
        }
        row += &term;
    }
    rows.push(row);
    rows
}

/// About how many letters of a formula are set.
fn latex_width(latex: &str) -> usize {
    let parts = latex.split('\\').enumerate();
    let without_commands =
        parts.map(|(k, part)| if k == 0 { part } else { part.trim_start_matches(char::is_alphabetic) });
    without_commands.map(|part| part.chars().filter(|c| !"{}_^".contains(*c)).count()).sum()
}
