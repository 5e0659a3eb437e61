//! The whole system as one graph in the unknowns, with every sum written out.

use std::collections::BTreeMap;

use super::wires::{Sources, Wire, Wiring};
use crate::equations::{Adjoined, EquationName, EulerLagrange, Named};
use crate::error::{Error, ErrorKind, Result};
use crate::expr::{Arena, Scalar, Symbol};
use crate::formulation::{Formulation, Unknowns};
use crate::limits;
use crate::numeric::Number;
use crate::solve::Linear;
use crate::tape::{Graph, Lowering, Machine, Tape, Value};

/// A lowering in which the dependent coordinates follow from the unknowns and the inputs.
pub(super) fn lowering_in_unknowns<'a>(arena: &'a Arena, unknowns: &Unknowns) -> Lowering<'a> {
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
    unknowns: Vec<Value>,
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
                let lower = |Named { name, value }: Named<crate::expr::Expr>| Named {
                    name,
                    value: lowering.scalar(Scalar(value.id())),
                };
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

    fn residual(&self) -> Vec<Value> {
        self.equations.iter().map(|equation| equation.value).collect()
    }

    /// Bounds on the degrees of the equations, if they are polynomials.
    pub(super) fn degrees(&self) -> Option<Vec<u32>> {
        self.graph.degrees(&self.residual(), &self.unknowns)
    }
}

/// The residual and the Jacobian on one tape.
pub(super) struct ExplicitTape {
    pub names: Vec<EquationName>,
    pub degrees: Option<Vec<u32>>,
    /// Its outputs are the residual, then the entries of the Jacobian by rows.
    pub tape: Tape,
    wires: Vec<Wire>,
    /// The columns of the entries of each row.
    columns: Vec<Vec<usize>>,
}

impl ExplicitTape {
    pub fn new(mut system: ExplicitSystem, wiring: Wiring) -> Result<Self> {
        let degrees = system.degrees();
        let mut outputs = system.residual();
        let rows = system.graph.jacobian(&outputs, &system.unknowns);
        outputs.extend(rows.iter().flatten().map(|&(_, entry)| entry));

        let inputs: Vec<Value> = system.symbols.values().copied().collect();
        Ok(Self {
            names: system.equations.iter().map(|equation| equation.name).collect(),
            degrees,
            tape: system.graph.compile(&inputs, &outputs)?,
            wires: system.symbols.keys().map(|&symbol| wiring.by_unknowns(symbol)).collect(),
            columns: rows.iter().map(|row| row.iter().map(|&(column, _)| column).collect()).collect(),
        })
    }

    pub fn linearise<T: Number>(&self, machine: &mut Machine<T>, unknowns: &[T], inputs: &[T], linear: &mut Linear<T>) {
        Sources { unknowns, inputs, ..Sources::NONE }.run(machine, &self.wires);
        let mut outputs = (0..).map(|k| machine.output(k).clone());
        linear.residual.clear();
        linear.residual.extend(outputs.by_ref().take(self.names.len()));
        linear.rows.resize_with(self.names.len(), Vec::new);
        for (row, columns) in linear.rows.iter_mut().zip(&self.columns) {
            row.clear();
            row.extend(columns.iter().copied().zip(outputs.by_ref()));
        }
    }
}
