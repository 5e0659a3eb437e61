//! The parts of a derivation, before they are set in any notation.

use rug::Rational;

use crate::algebra::expr::{Arena, Id, Label, Symbol};
use crate::algebra::print::{Notation, symbol_name};
use crate::calculus::equations::{EquationName, Indices};

/// Something spelt as text and as LaTeX.
#[derive(Clone, Debug)]
pub(super) struct Spelling {
    text: String,
    latex: String,
}

impl Spelling {
    pub fn new(text: impl Into<String>, latex: impl Into<String>) -> Self {
        Self { text: text.into(), latex: latex.into() }
    }

    pub fn from_fn(spell: impl Fn(Notation) -> String) -> Self {
        Self::new(spell(Notation::Text), spell(Notation::Latex))
    }

    pub fn get(&self, notation: Notation) -> &str {
        if notation == Notation::Latex { &self.latex } else { &self.text }
    }
}

/// name = via = value.
#[derive(Clone, Debug)]
pub(super) struct Formula {
    pub name: Spelling,
    pub via: Option<Spelling>,
    pub value: Id,
    /// Added to the index of each coordinate in the value.
    pub shift: i32,
    /// For a formula in i, where it holds.
    pub indices: Option<Indices>,
    /// For a smooth equation, what the variational derivative is divided by.
    pub factor: Option<Rational>,
}

impl Formula {
    pub fn new(name: Spelling, value: Id) -> Self {
        Self { name, via: None, value, shift: 0, indices: None, factor: None }
    }

    pub fn equation(arena: &Arena, name: EquationName, value: Id) -> Self {
        Self::new(Spelling::from_fn(|notation| name.spelt(arena, notation)), value)
    }

    pub fn definition(arena: &Arena, label: Label, value: Id) -> Self {
        Self::new(Spelling::from_fn(|notation| symbol_name(arena, Symbol::Label(label), notation)), value)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Lagrangian,
    Step,
    /// A step in coordinates.
    Substitution,
    Equations,
    General,
    Conserved,
    Definitions,
}

#[derive(Clone, Debug)]
pub(super) struct Section {
    pub role: Role,
    /// Plain sentences, with no mathematics that LaTeX would need to set. If there are no formulas,
    /// they say why.
    pub title: String,
    pub formulas: Vec<Formula>,
}

impl Section {
    pub fn new(role: Role, title: impl Into<String>, formulas: Vec<Formula>) -> Self {
        Self { role, title: title.into(), formulas }
    }
}
