//! A graph as the body of a C or Rust function, with each shared subexpression computed once.

use std::fmt::Write;

use super::graph::{Callee, Graph, OpaqueCall, Value};
use super::program::Code;
use crate::base::error::Result;
use crate::base::lists::distinct;
use crate::base::number::Function;

/// A language that code is generated in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CodeLanguage {
    /// C99.
    C,
    /// Rust, with no dependencies.
    Rust,
}

impl CodeLanguage {
    pub(crate) fn number(self, x: f64) -> String {
        match self {
            _ if x.is_finite() && x < 0.0 => format!("(-{})", self.number(-x)),
            Self::C if x.is_finite() => format!("{x:?}"),
            Self::Rust if x.is_finite() => format!("{x:?}_f64"),
            Self::C => format!("({}INFINITY)", if x < 0.0 { "-" } else { "" }),
            Self::Rust => format!("f64::{}INFINITY", if x < 0.0 { "NEG_" } else { "" }),
        }
    }

    /// `None` for the argument of a call.
    fn operation(self, code: Code, [a, b, c]: [&str; 3]) -> Option<String> {
        let call = |c_name: &str, rust_name: &str, arguments: &str| match self {
            Self::C => format!("{c_name}({arguments})"),
            Self::Rust => format!("f64::{rust_name}({arguments})"),
        };
        Some(match code {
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
            Code::Argument => return None,
        })
    }
}

impl Graph {
    /// The functions with no formula that these values need, each once and in order.
    pub fn callees(&self, values: &[Value]) -> Vec<Callee> {
        distinct(self.calls_for(values).map(|call| call.callee.clone()))
    }

    /// In the order in which they are computed.
    fn calls_for(&self, values: &[Value]) -> impl Iterator<Item = &OpaqueCall> {
        let needed = self.needed(values.iter().map(|value| value.node), |_| false);
        self.calls.iter().filter(move |&(&node, _)| needed[node as usize]).map(|(_, call)| call)
    }

    /// Statements that assign each output, given with its place, from the inputs, given with theirs.
    pub fn source(
        &mut self,
        language: CodeLanguage,
        inputs: &[(Value, String)],
        outputs: &[(Value, String)],
        callee_name: impl Fn(&Callee) -> String,
    ) -> Result<String> {
        let values = |list: &[(Value, String)]| list.iter().map(|item| item.0).collect::<Vec<_>>();
        let schedule = self.schedule(&values(inputs), &values(outputs))?;

        // The name of each slot: inputs, literals, and then one temporary for each step.
        let mut names: Vec<String> = inputs.iter().map(|input| input.1.clone()).collect();
        names.extend(schedule.literals.iter().map(|literal| language.number(literal.approximate(64).to_f64())));
        let mut body = String::new();
        let declare = if language == CodeLanguage::C { "const double" } else { "let" };
        let mut calls = self.calls_for(&values(outputs)).collect::<Vec<_>>().into_iter().peekable();
        let mut arguments = Vec::new();
        for (k, step) in schedule.steps.iter().enumerate() {
            let operands = step.from.map(|slot| names[slot as usize].as_str());
            let value = match language.operation(step.code, operands) {
                Some(value) => value,
                None => {
                    // The steps of one call follow one another, and the last makes it.
                    arguments.push(operands[1].to_owned());
                    let Some(call) = calls.next_if(|call| call.arguments.len() == arguments.len()) else {
                        names.push(String::new());
                        continue;
                    };
                    format!("{}({})", callee_name(&call.callee), std::mem::take(&mut arguments).join(", "))
                }
            };
            let _ = writeln!(body, "    {declare} t{k} = {value};");
            names.push(format!("t{k}"));
        }

        for ((_, place), &slot) in outputs.iter().zip(&schedule.outputs) {
            let _ = writeln!(body, "    {place} = {};", names[slot as usize]);
        }
        Ok(body)
    }
}
