//! A derivation as a script for another algebra system.

use std::fmt::Write;

use super::document::Derivation;
use super::section::Role;
use crate::algebra::expr::{Intrinsic, Symbol};
use crate::algebra::print::{Notation, Printer, own_function_name, symbol_name};
use crate::base::error::{Result, usage};
use crate::base::lists::distinct;

const SYMPY_IMPORTS: &str =
    "from sympy import Abs, Add, Integer, Rational, Symbol, atan, atan2, cos, exp, log, pi, sign, sin, sqrt, tan\n";
/// SymPy differentiates by symbols, and the arguments here are formulas.
const SYMPY_DERIVATIVE: &str = "from sympy import Derivative, Dummy, Function, Subs


def derivative(function, *orders):
    symbols = [Dummy(real=True) for _ in orders]
    return lambda *arguments: Subs(Derivative(function(*symbols), *zip(symbols, orders)), symbols, arguments)

";

/// A system that equations are written for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AlgebraSystem {
    /// Python with SymPy.
    Sympy,
    /// The Wolfram Language.
    Mathematica,
}

impl Derivation {
    /// A script that defines the lists `unknowns` and `equations`. It is an error if the form is one in invariants, which are vectors.
    pub fn script(&self, system: AlgebraSystem) -> Result<String> {
        if self.form.is_in_invariants() {
            return Err(usage("exports are in scalars, not in invariants", "use --form unknowns or --form points"));
        }
        let is_python = system == AlgebraSystem::Sympy;
        let notation = if is_python { Notation::Sympy } else { Notation::Mathematica };
        let comment = |text: &str| if is_python { format!("# {text}") } else { format!("(* {text} *)") };
        let mut out = comment(&self.heading()) + "\n";
        // In Mathematica a comment ends at `*)`.
        out.extend(self.notes.iter().map(|note| comment(&note.replace("*)", "* )").replace("(*", "( *")) + "\n"));
        for definition in self.formulas(&[Role::Definitions]) {
            let value = Printer::string(&self.arena, Notation::Text, definition.value).replace('*', " ");
            out += &(comment(&format!("{} = {value}", definition.name.get(Notation::Text))) + "\n");
        }
        if is_python {
            out += &self.sympy_declarations();
        }

        let [open, close] = if is_python { ["[", "]"] } else { ["{", "};"] };
        let names: Vec<_> =
            self.variables.iter().map(|&variable| symbol_name(&self.arena, variable, notation)).collect();
        let _ = write!(out, "\nunknowns = {open}{}{close}\nequations = {open}", names.join(", "));
        let mut printed = self.printer(notation);
        for (k, formula) in self.formulas(&[Role::Equations]).enumerate() {
            let _ = write!(out, "{}\n    {}\n    ", if k == 0 { "" } else { "," }, comment(formula.name.get(notation)));
            printed(formula).write(&mut out, formula.shift);
        }
        Ok(out + "\n" + close + "\n")
    }

    fn sympy_declarations(&self) -> String {
        let arena = &self.arena;
        let mut symbols: Vec<Symbol> = self.variables.to_vec();
        for formula in self.formulas(&[Role::Equations]) {
            symbols.extend(arena.symbols([formula.value]).into_iter().map(|symbol| match symbol {
                Symbol::Coordinate(m, axis) => Symbol::Coordinate(m + formula.shift, axis),
                _ => symbol,
            }));
        }
        let symbols = distinct(symbols);

        let mut out = String::from(SYMPY_IMPORTS);
        let is_smooth = symbols.iter().any(|symbol| matches!(symbol, Symbol::Intrinsic(_)));
        if !arena.functions.is_empty() {
            out += SYMPY_DERIVATIVE;
        } else if is_smooth {
            out += "from sympy import Function\n";
        }
        out.push('\n');
        if is_smooth {
            // SymPy takes two symbols of one name for the same.
            let is_taken = |name: &String| arena.params.contains(name) || arena.functions.contains(name);
            let name = (0..).map(|k| format!("s{}", "_".repeat(k))).find(|name| !is_taken(name)).unwrap_or_default();
            let _ = writeln!(out, "s = Symbol(\"{name}\", real=True)");
        }
        for (number, name) in (0..).zip(&arena.functions) {
            let _ = writeln!(
                out,
                "{} = Function(\"{name}\", real=True)",
                own_function_name(arena, number, Notation::Sympy)
            );
        }
        for symbol in symbols.into_iter().filter(|&symbol| symbol != Symbol::Pi) {
            let variable = symbol_name(arena, symbol, Notation::Sympy);
            let _ = match symbol {
                Symbol::Intrinsic(Intrinsic { of, order }) => {
                    let name = symbol_name(arena, Symbol::Intrinsic(Intrinsic { of, order: 0 }), Notation::Text);
                    let derivative = if order == 0 { String::new() } else { format!(".diff(s, {order})") };
                    writeln!(out, "{variable} = Function(\"{name}\", real=True)(s){derivative}")
                }
                _ => {
                    writeln!(out, "{variable} = Symbol(\"{}\", real=True)", symbol_name(arena, symbol, Notation::Text))
                }
            };
        }
        out
    }
}
