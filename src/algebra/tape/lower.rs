//! Expressions of the arena to values of a graph: vectors by components, and series term by term
//! unless the caller has bound them to something else. Integrals must be bound, or written out first.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::graph::{Callee, Constant, Graph, OpaqueCall, Value};
use crate::algebra::expr::{
    Among, Arena, Fold, Id, Index, Invariant, Multiplier, Node, Num, Scalar, Series, Symbol, Traits,
};

/// A vector, or a scalar followed by zeros.
type Triple = [Value; 3];

fn lone(value: Value) -> Triple {
    [value, Value::ZERO, Value::ZERO]
}

pub(crate) struct Lowering<'a> {
    arena: &'a Arena,
    pub graph: Graph,
    /// The symbols that were met without a value, each with the input made for it.
    pub inputs: BTreeMap<Symbol, Value>,
    values: FxHashMap<Symbol, Value>,
    /// The values that hold for good.
    settled: FxHashMap<Id, Triple>,
    /// The values that hold for the current term of a series.
    running: FxHashMap<Id, Triple>,
    counter: i32,
}

impl<'a> Lowering<'a> {
    pub fn new(arena: &'a Arena) -> Self {
        Self {
            arena,
            graph: Graph::default(),
            inputs: BTreeMap::new(),
            values: FxHashMap::default(),
            settled: FxHashMap::default(),
            running: FxHashMap::default(),
            counter: 0,
        }
    }

    /// Gives a node its value, in place of the one that would be worked out.
    pub fn bind(&mut self, id: Id, components: &[Value]) {
        let triple = std::array::from_fn(|k| components.get(k).copied().unwrap_or(Value::ZERO));
        self.memo(id).insert(id, triple);
    }

    pub fn bind_symbol(&mut self, symbol: Symbol, value: Value) {
        self.values.insert(symbol, value);
    }

    pub fn symbol(&mut self, symbol: Symbol) -> Value {
        match self.values.get(&symbol) {
            Some(&value) => value,
            None => *self.inputs.entry(symbol).or_insert_with(|| self.graph.input()),
        }
    }

    pub fn scalar(&mut self, s: Scalar) -> Value {
        self.lower(s.0)[0]
    }

    fn memo(&mut self, id: Id) -> &mut FxHashMap<Id, Triple> {
        if self.arena.has(id, Traits::RUNNING) { &mut self.running } else { &mut self.settled }
    }

    fn number(&mut self, value: Num) -> Value {
        let value = if value.small().is_some() {
            value
        } else {
            self.graph.numbers.intern(self.arena.numbers.value(value).into_owned())
        };
        self.graph.number(value)
    }

    fn lower(&mut self, id: Id) -> Triple {
        if let Some(&known) = self.memo(id).get(&id) {
            return known;
        }
        if !self.graph.spend(1) {
            return lone(Value::ZERO);
        }
        let operands = match self.arena.node(id) {
            &Node::Series(series, body) => vec![lone(self.series(series, body))],
            Node::Integral(_) | Node::VectorIntegral(_) => Vec::new(),
            node => node.operands().into_iter().map(|operand| self.lower(operand)).collect(),
        };
        let value = self.operation(id, &operands);
        self.memo(id).insert(id, value);
        value
    }

    #[inline(never)]
    fn operation(&mut self, id: Id, operands: &[Triple]) -> Triple {
        let arena = self.arena;
        let graph = &mut self.graph;
        lone(match *arena.node(id) {
            Node::Number(value) => self.number(value),
            Node::Symbol(Symbol::Pi) => graph.constant(Constant::Pi),
            Node::Symbol(Symbol::Counter) => graph.integer(self.counter.into()),
            Node::Symbol(Symbol::Multiplier(
                own @ Multiplier { among: Among::Numbered(Index::Running(offset)), .. },
            )) => self.symbol(Symbol::Multiplier(Multiplier {
                among: Among::Numbered(Index::Fixed(self.counter + offset)),
                ..own
            })),
            Node::Symbol(symbol) => self.symbol(symbol),

            Node::Sum(ref terms) => terms.iter().zip(operands).fold(Value::ZERO, |sum, (term, value)| {
                let coefficient = self.number(term.1);
                self.graph.add_product(sum, coefficient, value[0])
            }),
            Node::Product(ref factors) => factors.iter().zip(operands).fold(Value::ONE, |product, (factor, base)| {
                let exponent = self.number(factor.1);
                let power = self.graph.pow(base[0], exponent);
                self.graph.mul(product, power)
            }),
            Node::Power(..) => graph.pow(operands[0][0], operands[1][0]),
            Node::Call(function, _) => graph.call(function, operands[0][0]),
            Node::Atan2(..) => graph.atan2(operands[0][0], operands[1][0]),
            Node::Opaque(function, ref arguments) => graph.opaque(OpaqueCall {
                callee: Callee { function, orders: arguments.iter().map(|argument| argument.order).collect() },
                arguments: operands.iter().map(|operand| operand[0]).collect(),
            }),
            Node::Dot(..) => graph.dot(&operands[0], &operands[1]),
            Node::Component(_, axis) => operands[0][axis as usize],

            Node::Series(..) | Node::Held(..) => return operands[0],
            // The caller has broken the rule above. The result has no value, so it cannot pass for right.
            Node::Integral(_)
            | Node::ArcIntegral(_)
            | Node::VectorIntegral(_)
            | Node::Jet(_)
            | Node::VectorLabel(_) => graph.recip(Value::ZERO),
            Node::Invariant(invariant) => return self.invariant(invariant),
            Node::Literal(_) => return [0, 1, 2].map(|k| operands[k][0]),
            Node::Perp(_) => return [graph.neg(operands[0][1]), operands[0][0], Value::ZERO],
            Node::Cross(..) => {
                let [a, b] = [operands[0], operands[1]];
                return [(1, 2), (2, 0), (0, 1)].map(|(j, k)| {
                    let plus = graph.mul(a[j], b[k]);
                    let minus = graph.mul(a[k], b[j]);
                    graph.sub(plus, minus)
                });
            }
            Node::Combination(_) => {
                return [0, 1, 2].map(|k| {
                    operands.chunks(2).fold(Value::ZERO, |sum, term| graph.add_product(sum, term[0][k], term[1][0]))
                });
            }
        })
    }

    fn invariant(&mut self, invariant: Invariant) -> Triple {
        let start = if matches!(invariant.index, Index::Running(_)) { self.counter } else { 0 };
        let mut sum = lone(Value::ZERO);
        for (m, weight) in invariant.stencil() {
            let weight = self.graph.integer(weight);
            for (entry, axis) in sum.iter_mut().zip(self.arena.dim.axes()) {
                let coordinate = self.symbol(Symbol::Coordinate(start + m, axis));
                *entry = self.graph.add_product(*entry, weight, coordinate);
            }
        }
        sum
    }

    fn series(&mut self, series: Series, body: Scalar) -> Value {
        let outer_counter = self.counter;
        let outer_values = std::mem::take(&mut self.running);
        let mut total = if series.fold == Fold::Sum { Value::ZERO } else { Value::ONE };
        for i in series.range() {
            if !self.graph.spend(1) {
                break;
            }
            self.counter = i;
            self.running.clear();
            let term = self.scalar(body);
            total = if series.fold == Fold::Sum { self.graph.add(total, term) } else { self.graph.mul(total, term) };
        }
        self.counter = outer_counter;
        self.running = outer_values;
        total
    }
}
