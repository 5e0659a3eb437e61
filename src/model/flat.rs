//! The whole system as one graph in the unknowns, with every sum written out.

use super::wiring::{Knowns, Wire};
use crate::error::{Error, ErrorKind, Result};
use crate::expr::{Scalar, Symbol};
use crate::language::{Instance, Scheme};
use crate::limits;
use crate::numeric::Number;
use crate::solve::Linear;
use crate::tape::{Graph, Lowering, Machine, Tape, Value};
use crate::variation::{Boundary, Name, euler_lagrange};

pub(crate) struct FlatGraph {
    pub graph: Graph,
    /// In the order of the boundary's unknowns.
    pub unknowns: Vec<Value>,
    /// Every input, the unknowns included.
    pub inputs: Vec<(Symbol, Value)>,
    pub equations: Vec<(Name, Value)>,
}

impl FlatGraph {
    pub fn new(instance: &mut Instance, boundary: &Boundary) -> Result<Self> {
        if boundary.unknowns.len() > limits::PAPER_UNKNOWNS {
            return Err(Error::new(
                ErrorKind::Limit,
                format!("{} unknowns are too many to write out", boundary.unknowns.len()),
            )
            .with_hint(format!("the paper's scheme and generated code go up to {}", limits::PAPER_UNKNOWNS)));
        }
        let paper = (instance.settings.scheme == Scheme::Paper).then(|| euler_lagrange(instance)).transpose()?;
        let mut lowering = super::bounded_lowering(instance, boundary);
        let unknowns: Vec<Value> = boundary.unknowns.iter().map(|&unknown| lowering.symbol(unknown)).collect();
        let equations = match paper {
            Some((_, equations)) => {
                equations.into_iter().map(|(name, e)| (name, lowering.scalar(Scalar(e.id())))).collect()
            }
            None => {
                let value = lowering.scalar(instance.lagrangian);
                boundary
                    .unknowns
                    .iter()
                    .map(|&u| Name::Unknown(u))
                    .zip(lowering.graph.gradient(value, &unknowns))
                    .collect()
            }
        };
        let Lowering { mut graph, inputs, .. } = lowering;
        graph.check().map(|()| Self { graph, unknowns, inputs: inputs.into_iter().collect(), equations })
    }

    pub fn residual(&self) -> Vec<Value> {
        self.equations.iter().map(|equation| equation.1).collect()
    }

    pub(super) fn degrees(&self) -> Option<Vec<u32>> {
        self.graph.degrees(&self.residual(), &self.unknowns)
    }
}

/// The residual and the Jacobian on one tape.
pub(super) struct Flat {
    pub names: Vec<Name>,
    pub degrees: Option<Vec<u32>>,
    /// Its outputs are the residual, then the entries of the Jacobian by rows.
    pub tape: Tape,
    wires: Vec<Wire>,
    columns: Vec<Vec<usize>>,
}

impl Flat {
    pub fn new(mut flat: FlatGraph, knowns: &mut Knowns) -> Result<Self> {
        let (degrees, mut outputs) = (flat.degrees(), flat.residual());
        let rows = flat.graph.jacobian(&outputs, &flat.unknowns);
        outputs.extend(rows.iter().flatten().map(|entry| entry.1));
        let (wires, inputs): (_, Vec<Value>) =
            flat.inputs.iter().map(|&(symbol, input)| (knowns.wire(symbol), input)).unzip();
        Ok(Self {
            names: flat.equations.iter().map(|equation| equation.0).collect(),
            degrees,
            tape: flat.graph.compile(&inputs, &outputs)?,
            wires,
            columns: rows.iter().map(|row| row.iter().map(|entry| entry.0).collect()).collect(),
        })
    }

    pub fn linearise<T: Number>(&self, machine: &mut Machine<T>, x: &[T], knowns: &[T], linear: &mut Linear<T>) {
        machine.inputs().iter_mut().zip(&self.wires).for_each(|(input, wire)| *input = wire.read(x, knowns).clone());
        machine.run(1);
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
