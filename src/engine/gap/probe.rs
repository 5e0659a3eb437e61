//! Evaluating parts of a formulation on made-up curves, to learn what they depend on.

use crate::algebra::expr::{Arena, Node, Scalar, Symbol};
use crate::algebra::language::EndComponent;
use crate::algebra::tape::{Lowering, Machine, Tape, Value};
use crate::base::geometry::Axis;
use crate::base::number::{DOUBLE_BITS, Number};

/// What a made-up curve must give a value.
#[derive(Clone, Copy)]
pub(super) enum Input {
    /// In a sum, the number of the point is its offset from the index.
    Point(i32, Axis),
    /// Of this order, by the parameter, under an integral.
    Derivative(u8, Axis),
    End(EndComponent),
    Other,
}

/// Some expressions, in which each sum, product and integral is replaced by one of its terms.
pub(super) struct Probe {
    tape: Tape,
    inputs: Vec<Input>,
    outputs: usize,
}

impl Probe {
    /// `None` if they are past a limit.
    pub fn new(arena: &Arena, expressions: &[Scalar]) -> Option<Self> {
        let mut nodes = arena.reachable(expressions.iter().map(|expression| expression.0), |_| true);
        nodes.sort();

        let mut lowering = Lowering::new(arena);
        let (mut inputs, mut values) = (Vec::new(), Vec::new());
        for id in nodes {
            let own = match *arena.node(id) {
                Node::Jet(order) => arena.dim.axes().map(|axis| Input::Derivative(order, axis)).collect(),
                Node::Symbol(Symbol::Counter) => vec![Input::Other],
                Node::Series(_, body) | Node::Integral(body) => {
                    let term = lowering.scalar(body);
                    lowering.bind(id, &[term]);
                    continue;
                }
                _ => continue,
            };
            let own_values: Vec<Value> = own.iter().map(|_| lowering.graph.input()).collect();
            lowering.bind(id, &own_values);
            inputs.extend(own);
            values.extend(own_values);
        }
        let outputs: Vec<Value> = expressions.iter().map(|&expression| lowering.scalar(expression)).collect();

        inputs.extend(lowering.inputs.keys().map(|&symbol| match symbol {
            Symbol::Coordinate(point, axis) => Input::Point(point, axis),
            other => EndComponent::of(other).map_or(Input::Other, Input::End),
        }));
        values.extend(lowering.inputs.values());
        Some(Self { tape: lowering.graph.compile(&values, &outputs).ok()?, inputs, outputs: outputs.len() })
    }

    /// The value of each expression.
    pub fn on<T: Number>(&self, curve: impl Fn(Input) -> T) -> Vec<T> {
        let mut machine = Machine::new(&self.tape, 1, DOUBLE_BITS);
        machine.inputs().iter_mut().zip(&self.inputs).for_each(|(value, &input)| *value = curve(input));
        machine.run(1);
        (0..self.outputs).map(|k| machine.output(k).clone()).collect()
    }
}
