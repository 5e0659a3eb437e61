//! A graph as the body of a C or Rust function, with each shared subexpression computed once.

use std::fmt::Write;

use super::compile::Code;
use super::graph::{Graph, Value};
use crate::error::Result;
use crate::expr::Function;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Language {
    C,
    Rust,
}

impl Language {
    pub fn number(self, x: f64) -> String {
        match self {
            _ if x.is_finite() && x < 0.0 => format!("(-{})", self.number(-x)),
            Self::C if x.is_finite() => format!("{x:?}"),
            Self::Rust if x.is_finite() => format!("{x:?}_f64"),
            Self::C => format!("({}INFINITY)", if x < 0.0 { "-" } else { "" }),
            Self::Rust => format!("f64::{}INFINITY", if x < 0.0 { "NEG_" } else { "" }),
        }
    }

    fn operation(self, code: Code, [a, b, c]: [&str; 3]) -> String {
        let call = |c_name: &str, rust_name: &str, arguments: &str| match self {
            Self::C => format!("{c_name}({arguments})"),
            Self::Rust => format!("f64::{rust_name}({arguments})"),
        };
        match code {
            Code::Add => format!("{a} + {b}"),
            Code::Sub => format!("{a} - {b}"),
            Code::Mul => format!("{a} * {b}"),
            Code::MulAdd => format!("{a} * {b} + {c}"),
            Code::MulSub => format!("{a} * {b} - {c}"),
            Code::SubMul => format!("{c} - {a} * {b}"),
            Code::Recip => format!("1.0 / {a}"),
            Code::Sqrt => call("sqrt", "sqrt", a),
            Code::Atan2 => call("atan2", "atan2", &format!("{a}, {b}")),
            Code::Pow => call("pow", "powf", &format!("{a}, {b}")),
            Code::Call(Function::Log) => call("log", "ln", a),
            Code::Call(Function::Abs) => call("fabs", "abs", a),
            Code::Call(Function::Sign) if self == Self::C => format!("({a} > 0.0) - ({a} < 0.0)"),
            Code::Call(Function::Sign) => format!("f64::from(i8::from({a} > 0.0) - i8::from({a} < 0.0))"),
            Code::Call(function) => call(function.name(), function.name(), a),
        }
    }
}

impl Graph {
    /// Statements that assign each output, given with its place, from the inputs, given with theirs.
    pub fn source(
        &mut self,
        language: Language,
        inputs: &[(Value, String)],
        outputs: &[(Value, String)],
    ) -> Result<String> {
        let values = |list: &[(Value, String)]| list.iter().map(|item| item.0).collect::<Vec<_>>();
        let tape = self.schedule(&values(inputs), &values(outputs))?;

        // The name of each slot: inputs, literals, and then one temporary for each step.
        let mut names: Vec<String> = inputs.iter().map(|input| input.1.clone()).collect();
        names.extend(tape.literals.iter().map(|literal| language.number(literal.approximate(64).to_f64())));
        let mut body = String::new();
        let declare = if language == Language::C { "const double" } else { "let" };
        for (k, step) in tape.steps.iter().enumerate() {
            let value = language.operation(step.code, step.from.map(|slot| names[slot as usize].as_str()));
            let _ = writeln!(body, "    {declare} t{k} = {value};");
            names.push(format!("t{k}"));
        }

        for (k, (_, place)) in outputs.iter().enumerate() {
            let _ = writeln!(body, "    {place} = {};", names[tape.slot(k)]);
        }
        Ok(body)
    }
}
