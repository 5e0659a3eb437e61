//! The whole system as one graph in the unknowns, with every sum written out.

use std::collections::BTreeMap;

use super::lagrange::Adjoined;
use super::name::{EquationName, Named};
use super::scheme::EulerLagrange;
use crate::algebra::expr::{Arena, Expr, Scalar, Symbol};
use crate::algebra::tape::{Graph, Lowering, Value};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::limits;
use crate::calculus::formulation::{Formulation, Unknowns};

/// A lowering in which the dependent coordinates follow from the unknowns and the inputs.
pub(crate) fn lowering_in_unknowns<'a>(arena: &'a Arena, unknowns: &Unknowns) -> Lowering<'a> {
    let mut lowering = Lowering::new(arena);
    for (symbol, value) in unknowns.dependent() {
        let value = lowering.scalar(value);
        lowering.bind_symbol(symbol, value);
    }
    lowering
}

pub(crate) struct ExplicitSystem {
    pub graph: Graph,
    /// In the formulation's order, and then the multipliers.
    pub unknowns: Vec<Value>,
    /// Every input of the graph, the unknowns included.
    pub symbols: BTreeMap<Symbol, Value>,
    pub equations: Vec<Named<Value>>,
}

impl ExplicitSystem {
    /// Neither the objective nor the constraints that are `adjoined` to it may have an integral.
    pub fn new(formulation: &mut Formulation, adjoined: &Adjoined) -> Result<Self> {
        let count = formulation.unknowns.count() + adjoined.constraints.len();
        if count > limits::PAPER_UNKNOWNS {
            return Err(Error::new(ErrorKind::Limit, format!("{count} unknowns are too many to write out"))
                .with_hint(format!("the paper's scheme and generated code go up to {}", limits::PAPER_UNKNOWNS)));
        }
        let paper =
            if formulation.is_stationary() { None } else { Some(EulerLagrange::of(formulation, adjoined)?.equations) };

        let symbols = formulation.unknowns.symbols();
        let mut lowering = lowering_in_unknowns(&formulation.arena, &formulation.unknowns);
        let mut unknowns: Vec<Value> = symbols.iter().map(|&unknown| lowering.symbol(unknown)).collect();
        let mut equations: Vec<Named<Value>> = match paper {
            Some(equations) => {
                let lower =
                    |Named { name, value }: Named<Expr>| Named { name, value: lowering.scalar(Scalar(value.id())) };
                equations.into_iter().map(lower).collect()
            }
            None => {
                let objective = lowering.scalar(formulation.objective);
                let slopes = symbols.iter().zip(lowering.graph.gradient(objective, &unknowns));
                slopes.map(|(&unknown, value)| Named { name: EquationName::Unknown(unknown), value }).collect()
            }
        };
        unknowns.extend(adjoined.multipliers().map(|multiplier| lowering.symbol(multiplier)));
        equations
            .extend(adjoined.constraints.iter().map(|own| Named { name: own.name, value: lowering.scalar(own.value) }));
        lowering.graph.check()?;
        Ok(Self { graph: lowering.graph, unknowns, symbols: lowering.inputs, equations })
    }

    pub fn residual(&self) -> Vec<Value> {
        self.equations.iter().map(|equation| equation.value).collect()
    }

    /// Bounds on the degrees of the equations, if they are polynomials.
    pub fn degrees(&self) -> Option<Vec<u32>> {
        self.graph.degrees(&self.residual(), &self.unknowns)
    }
}
