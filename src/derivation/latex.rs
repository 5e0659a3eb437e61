//! A derivation as LaTeX displays.

use std::fmt::Write;

use super::document::Derivation;
use super::section::Formula;
use crate::print::{Notation, Printed, latex_lines, latex_width};

/// TeX reads a whole display into memory, so a longer list is cut into several.
const ROWS_IN_A_DISPLAY: usize = 40;
/// In points: the equals sign with the space around it.
const EQUALS: f64 = 14.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wrapping {
    /// Displays to paste into a paper.
    Fragment,
    Document,
}

impl Derivation {
    /// `width` is that of the text, in points.
    pub(crate) fn latex(&self, wrapping: Wrapping, width: u32) -> String {
        let is_document = wrapping == Wrapping::Document;
        let mut out = format!("% {}\n% Needs \\usepackage{{amsmath}}.\n", self.heading());
        if is_document {
            out += "\\documentclass{article}\n\\usepackage{amsmath}\n\\allowdisplaybreaks\n\\begin{document}\n\\noindent Euler-Lagrange equations\n";
        }

        let mut printed = self.printer(Notation::Latex);
        for section in &self.sections {
            let _ = writeln!(out, "{}{}", if is_document { "\n" } else { "% " }, section.title);
            let names = section.formulas.iter().map(|formula| latex_width(formula.name.get(Notation::Latex)));
            let room = f64::from(width) - names.fold(0.0, f64::max) - EQUALS;
            let rows: Vec<_> =
                section.formulas.iter().flat_map(|formula| rows(formula, &printed(formula), room)).collect();
            for display in rows.chunks(ROWS_IN_A_DISPLAY) {
                let _ = writeln!(out, "\\begin{{align*}}\n{}\n\\end{{align*}}", display.join(" \\\\\n"));
            }
        }
        out + if is_document { "\\end{document}\n" } else { "" }
    }
}

/// The rows of one formula in an `align*` display, with this much room after its equals sign.
fn rows(formula: &Formula, printed: &Printed, room: f64) -> Vec<String> {
    let mut value = String::new();
    printed.write(&mut value, formula.shift);
    let steps = formula.via.iter().flat_map(|via| via.get(Notation::Latex).split(" = "));

    let mut rows = Vec::new();
    for side in steps.chain([value.as_str()]) {
        for (k, line) in latex_lines(side, room).into_iter().enumerate() {
            rows.push(match (rows.is_empty(), k) {
                (true, _) => format!("{} &= {line}", formula.name.get(Notation::Latex)),
                (false, 0) => format!("  &= {line}"),
                (false, _) => format!("  &\\quad {line}"),
            });
        }
    }
    rows
}
