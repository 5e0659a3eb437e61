//! A derivation as LaTeX displays.

use std::fmt::Write;

use super::document::Derivation;
use super::section::Formula;
use crate::algebra::print::{Notation, Printed, latex_lines, latex_width};

/// TeX reads a whole display into memory, so a longer list is cut into several.
const ROWS_IN_A_DISPLAY: usize = 40;
/// In points: the equals sign with the space around it.
const EQUALS: f64 = 14.0;

/// In points: the width of the text in LaTeX's article class.
const ARTICLE_WIDTH: u32 = 345;

/// How a derivation is set in LaTeX.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct LatexOptions {
    /// Make a whole document, and not only displays to paste into a paper.
    pub standalone: bool,
    /// The width of the text in points, at which lines are broken. By default it is that of the article class.
    pub width: u32,
}

impl Default for LatexOptions {
    fn default() -> Self {
        Self { standalone: false, width: ARTICLE_WIDTH }
    }
}

impl Derivation {
    /// The whole derivation as `align*` displays.
    pub fn latex(&self, options: &LatexOptions) -> String {
        let LatexOptions { standalone: is_document, width } = *options;
        let mut out = format!("% {}\n% Needs \\usepackage{{amsmath}}.\n", self.heading());
        out.extend(self.notes.iter().map(|note| format!("% {note}\n")));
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
