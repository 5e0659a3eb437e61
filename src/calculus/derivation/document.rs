//! A derivation, as text and as JSON.

use std::fmt;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::section::{Formula, Role, Section, Spelling};
use super::{Equation, Form};
use crate::algebra::expr::{Arena, Id, Symbol};
use crate::algebra::language::Scheme;
use crate::algebra::print::{self, Notation, Printed, Printer, symbol_name};
use crate::base::error::Result;

/// The heading names the first and the last few unknowns of a longer list.
const UNKNOWNS_IN_HEADING: usize = 12;

/// The result of [`Problem::derive`](crate::Problem::derive). It displays as the command line prints it.
#[derive(Clone, Debug)]
pub struct Derivation {
    pub(super) arena: Arena,
    pub(super) scheme: Scheme,
    pub(super) form: Form,
    /// The curves that it is about, in words.
    pub(super) space: String,
    /// With the multipliers last.
    pub(super) unknowns: Vec<Symbol>,
    /// What the equations are written in. Before the boundary conditions those are not the unknowns.
    pub(super) variables: Vec<Symbol>,
    pub(super) lagrangian: Id,
    pub(super) sections: Vec<Section>,
    pub(super) learning: Option<Learning>,
    /// What must be said of the numbers and names in it, and of how its formulas were read.
    pub(super) notes: Vec<String>,
}

/// What came of the search for a pattern.
#[derive(Clone, Debug)]
pub(super) struct Learning {
    pub note: String,
    /// The learnt problem as a `.lag` file, if there is one.
    pub source: Option<String>,
}

#[derive(serde::Serialize)]
struct DerivationJson {
    scheme: Scheme,
    form: &'static str,
    unknowns: Vec<String>,
    /// `None` if it is too long to print.
    lagrangian: Option<FormulaJson>,
    equations: Vec<FormulaJson>,
    general: Vec<FormulaJson>,
    conserved: Vec<FormulaJson>,
    steps: Vec<FormulaJson>,
    #[serde(rename = "where")]
    definitions: Vec<FormulaJson>,
    /// How the formulas were read, why a list is empty, and in the smooth form what the equations leave out.
    notes: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    source: Option<String>,
}

#[derive(serde::Serialize)]
struct FormulaJson {
    #[serde(flatten)]
    equation: Equation,
    #[serde(skip_serializing_if = "Option::is_none")]
    ranges: Option<Vec<[i32; 2]>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    factor: Option<String>,
}

impl Derivation {
    /// Refuses one that has run into a fault, or is too long to print.
    pub(super) fn checked(mut self) -> Result<Self> {
        self.arena.check()?;
        let values: Vec<Id> = self.sections.iter().flat_map(|section| &section.formulas).map(|own| own.value).collect();
        self.rename_clashing_parameters(&values);
        print::check_size(&self.arena, &values).map(|()| self)
    }

    /// A parameter may hide a name such as `alpha_3`, which the equations have too. It then gets another here.
    fn rename_clashing_parameters(&mut self, values: &[Id]) {
        if self.arena.params.is_empty() {
            return;
        }
        let symbols = self.arena.symbols(values.iter().copied().chain([self.lagrangian]));
        let (own, others): (Vec<_>, Vec<_>) =
            symbols.into_iter().partition(|symbol| matches!(symbol, Symbol::Param(_)));
        // The compact form defines a parameter that has a value under its own name.
        let others = others.iter().chain(&self.unknowns).filter(|symbol| !matches!(symbol, Symbol::Label(_)));
        let taken: Vec<String> = others.map(|&symbol| symbol_name(&self.arena, symbol, Notation::Text)).collect();
        for symbol in own {
            let Symbol::Param(k) = symbol else { continue };
            let old = self.arena.params[k as usize].clone();
            if taken.contains(&old) {
                let mut new = format!("{old}own");
                while self.arena.params.contains(&new) || self.arena.functions.contains(&new) {
                    new.push('x');
                }
                self.notes.push(format!("The equations need the name `{old}`, so your parameter is written `{new}`."));
                self.arena.params[k as usize] = new;
            }
        }
    }

    pub(crate) fn after_learning(self, note: String, source: Option<String>) -> Self {
        Self { learning: Some(Learning { note, source }), ..self }
    }

    pub(crate) fn with_notes(mut self, notes: &[String]) -> Self {
        self.notes.extend_from_slice(notes);
        self
    }

    /// The names of the unknowns, with the multipliers last.
    pub fn unknowns(&self) -> Vec<String> {
        self.unknowns.iter().map(|&unknown| symbol_name(&self.arena, unknown, Notation::Text)).collect()
    }

    /// The equations, in order.
    pub fn equations(&self) -> Vec<Equation> {
        self.listed(&[Role::Equations])
    }

    /// What the names in the compact and the smooth form stand for. Each uses only earlier ones.
    pub fn definitions(&self) -> Vec<Equation> {
        self.listed(&[Role::Definitions])
    }

    /// The equation for a general index, if the Lagrangian is a sum that has one.
    pub fn general(&self) -> Vec<Equation> {
        self.listed(&[Role::General])
    }

    /// The steps that lead to the equations, if [`steps`](crate::DeriveOptions::steps) asked for them.
    pub fn steps(&self) -> Vec<Equation> {
        self.listed(&[Role::Step, Role::Substitution])
    }

    /// The conserved quantities, if [`conserved`](crate::DeriveOptions::conserved) asked for them.
    pub fn conserved(&self) -> Vec<Equation> {
        self.listed(&[Role::Conserved])
    }

    fn listed(&self, roles: &[Role]) -> Vec<Equation> {
        self.spelt(roles).into_iter().map(|formula| formula.equation).collect()
    }

    pub(super) fn formulas<'a>(&'a self, roles: &'a [Role]) -> impl Iterator<Item = &'a Formula> {
        self.sections.iter().filter(|section| roles.contains(&section.role)).flat_map(|section| &section.formulas)
    }

    /// Prints the value of a formula, once for all the formulas that are shifts of it.
    pub(super) fn printer(&self, notation: Notation) -> impl FnMut(&Formula) -> Rc<Printed> {
        let mut known = FxHashMap::default();
        move |formula| {
            let print = || Rc::new(Printer::print(&self.arena, notation, formula.value));
            Rc::clone(known.entry(formula.value).or_insert_with(print))
        }
    }

    fn spelt(&self, roles: &[Role]) -> Vec<FormulaJson> {
        self.formulas(roles).map(self.speller()).collect()
    }

    fn speller(&self) -> impl FnMut(&Formula) -> FormulaJson {
        let mut printers = [Notation::Text, Notation::Latex].map(|notation| (notation, self.printer(notation)));
        move |formula| {
            let [text, latex] = printers.each_mut().map(|(notation, printed)| {
                let mut out = formula.via.as_ref().map(|via| format!("{} = ", via.get(*notation))).unwrap_or_default();
                printed(formula).write(&mut out, formula.shift);
                out
            });
            let stretches = formula.indices.as_ref().map(|indices| indices.stretches());
            FormulaJson {
                equation: Equation { name: formula.name.get(Notation::Text).into(), text, latex },
                ranges: stretches.map(|list| list.iter().map(|range| [*range.start(), *range.end()]).collect()),
                factor: formula.factor.as_ref().map(ToString::to_string),
            }
        }
    }

    pub(super) fn heading(&self) -> String {
        let mut names = self.unknowns();
        if names.len() > UNKNOWNS_IN_HEADING {
            names.splice(UNKNOWNS_IN_HEADING / 2..names.len() - 2, ["...".into()]);
        }
        let names = if names.is_empty() { "none".into() } else { names.join(", ") };
        format!("Scheme {}, {}, {}. Unknowns: {names}.", self.scheme.name(), self.arena.dim, self.space)
    }

    /// The object that `varicurve derive --json` prints.
    pub fn to_json(&self) -> String {
        serde_json::to_string(&self.json()).unwrap_or_default()
    }

    fn json(&self) -> DerivationJson {
        let empty = self.sections.iter().filter(|section| section.formulas.is_empty());
        let reasons = empty.filter(|section| matches!(section.role, Role::General | Role::Conserved));
        let lagrangian = Formula::new(Spelling::new("L", "L"), self.lagrangian);
        DerivationJson {
            scheme: self.scheme,
            form: self.form.name(),
            unknowns: self.unknowns(),
            lagrangian: print::check_size(&self.arena, &[self.lagrangian]).ok().map(|()| self.speller()(&lagrangian)),
            equations: self.spelt(&[Role::Equations]),
            general: self.spelt(&[Role::General]),
            conserved: self.spelt(&[Role::Conserved]),
            steps: self.spelt(&[Role::Step, Role::Substitution]),
            definitions: self.spelt(&[Role::Definitions]),
            notes: self
                .learning
                .iter()
                .map(|learning| &learning.note)
                .chain(&self.notes)
                .chain(reasons.map(|section| &section.title))
                .cloned()
                .collect(),
            source: self.learning.as_ref().and_then(|learning| learning.source.clone()),
        }
    }
}

impl fmt::Display for Derivation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // After a learnt problem the equations are comments, so that the whole is a `.lag` file.
        let mut margin = "";
        if let Some(Learning { note, source }) = &self.learning {
            writeln!(f, "# {note}")?;
            if let Some(source) = source {
                writeln!(f, "\n{source}")?;
                margin = "# ";
            }
        }
        writeln!(f, "# {}", self.heading())?;
        self.notes.iter().try_for_each(|note| writeln!(f, "# {note}"))?;
        let mut line = String::new();
        let mut printed = self.printer(Notation::Text);
        for section in &self.sections {
            writeln!(f, "\n# {}", section.title)?;
            for formula in &section.formulas {
                line.clear();
                line.extend([margin, formula.name.get(Notation::Text), " = "]);
                line.extend(formula.via.iter().flat_map(|via| [via.get(Notation::Text), " = "]));
                printed(formula).write(&mut line, formula.shift);
                writeln!(f, "{line}")?;
            }
        }
        Ok(())
    }
}
