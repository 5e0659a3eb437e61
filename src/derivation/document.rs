//! A derivation as text, LaTeX, JSON, or a script for another algebra system.

use std::collections::BTreeSet;
use std::fmt::{self, Write};

use super::{Derivation, Equation, Form, Role};
use crate::expr::Symbol;
use crate::print::{Notation, symbol_name};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wrapping {
    /// Displays to paste into a paper.
    Fragment,
    Document,
}

impl fmt::Display for Derivation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "# {}", self.summary())?;
        let (mut line, mut printed) = (String::new(), self.printer(Notation::Text));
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

impl Derivation {
    fn summary(&self) -> String {
        let (instance, mut names) = (&self.instance, self.unknowns());
        if names.len() > 12 {
            names.splice(6..names.len() - 2, ["...".into()]);
        }
        let (scheme, dim) = (instance.settings.scheme.name(), instance.arena.dim);
        format!(
            "Scheme {scheme}, {dim}, {}. Unknowns: {}.",
            instance.layout,
            if names.is_empty() { "none".into() } else { names.join(", ") }
        )
    }

    pub(crate) fn latex(&self, wrapping: Wrapping) -> String {
        // About how many letters of a formula are set, and how many of those fit on a line.
        let width = |latex: &str| {
            let words = latex
                .split('\\')
                .enumerate()
                .map(|(k, part)| if k == 0 { part } else { part.trim_start_matches(char::is_alphabetic) });
            words.map(|part| part.chars().filter(|c| !"{}_^".contains(*c)).count()).sum::<usize>()
        };
        const LINE: usize = 72;
        let mut printed = self.printer(Notation::Latex);
        let mut out = format!("% {}\n% Needs \\usepackage{{amsmath}}.\n", self.summary());
        if wrapping == Wrapping::Document {
            out += "\\documentclass{article}\n\\usepackage{amsmath}\n\\allowdisplaybreaks\n\\begin{document}\n\\noindent Euler-Lagrange equations\n";
        }
        for section in &self.sections {
            let _ = writeln!(out, "{}{}", if wrapping == Wrapping::Document { "\n" } else { "% " }, section.title);
            // TeX reads a whole display into memory, so a long list is cut into several.
            let mut rows = Vec::new();
            for formula in &section.formulas {
                let mut row = format!("{} &= ", formula.name.get(Notation::Latex));
                if let Some(via) = &formula.via {
                    rows.push(std::mem::replace(&mut row, "  &= ".into()) + via.get(Notation::Latex));
                }
                for (k, term) in printed(formula).terms(formula.shift).enumerate() {
                    if k > 0 && width(&row) + width(&term) > LINE {
                        rows.push(std::mem::replace(&mut row, "  &\\quad".into()));
                    }
                    row += &term;
                }
                rows.push(row);
            }
            for display in rows.chunks(40) {
                let _ = writeln!(out, "\\begin{{align*}}\n{}\n\\end{{align*}}", display.join(" \\\\\n"));
            }
        }
        out + if wrapping == Wrapping::Document { "\\end{document}\n" } else { "" }
    }

    pub(crate) fn json(&self) -> impl serde::Serialize {
        #[derive(serde::Serialize)]
        struct Json {
            scheme: crate::language::Scheme,
            form: &'static str,
            unknowns: Vec<String>,
            equations: Vec<Equation>,
            general: Vec<Equation>,
            conserved: Vec<Equation>,
            steps: Vec<Equation>,
        }
        Json {
            scheme: self.instance.settings.scheme,
            form: self.form.name(),
            unknowns: self.unknowns(),
            equations: self.equations(),
            general: self.spelt(Role::General),
            conserved: self.spelt(Role::Conserved),
            steps: self.spelt(Role::Step),
        }
    }

    /// A script that defines the lists `unknowns` and `equations`. The form must be scalar.
    pub(crate) fn script(&self, notation: Notation) -> String {
        let (arena, is_python) = (&self.instance.arena, notation == Notation::Sympy);
        let comment = |text: &str| if is_python { format!("# {text}") } else { format!("(* {text} *)") };
        let mut symbols: BTreeSet<Symbol> = BTreeSet::new();
        for formula in self.formulas(Role::Equations) {
            symbols.extend(arena.symbols([formula.value]).into_iter().map(|symbol| match symbol {
                Symbol::Coordinate(m, axis) => Symbol::Coordinate(m + formula.shift, axis),
                _ => symbol,
            }));
        }
        let mut unknowns = self.unknowns.clone();
        if self.form == Form::Points {
            let inner =
                (2..self.instance.n()).flat_map(|m| arena.dim.axes().map(move |axis| Symbol::Coordinate(m, axis)));
            unknowns = inner.collect();
        }
        let mut out = comment(&self.summary()) + "\n";
        if is_python {
            out += "from sympy import Abs, Add, Integer, Rational, Symbol, atan, atan2, cos, exp, log, pi, sign, sin, sqrt, tan\n\n";
            symbols.extend(&unknowns);
            for symbol in symbols.into_iter().filter(|&symbol| symbol != Symbol::Pi) {
                let [variable, name] = [notation, Notation::Text].map(|notation| symbol_name(arena, symbol, notation));
                let _ = writeln!(out, "{variable} = Symbol(\"{name}\", real=True)");
            }
        }
        let mut printed = self.printer(notation);
        let (open, close) = if is_python { ("[", "]") } else { ("{", "};") };
        let names: Vec<_> = unknowns.iter().map(|&unknown| symbol_name(arena, unknown, notation)).collect();
        let _ = write!(out, "\nunknowns = {open}{}{close}\nequations = {open}", names.join(", "));
        for (k, formula) in self.formulas(Role::Equations).enumerate() {
            let _ = write!(out, "{}\n    {}\n    ", if k == 0 { "" } else { "," }, comment(formula.name.get(notation)));
            printed(formula).write(&mut out, formula.shift);
        }
        out + "\n" + close + "\n"
    }
}
