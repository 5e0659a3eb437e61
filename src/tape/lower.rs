//! Expressions of the arena to values of a graph: vectors by components, series and integrals
//! term by term unless the caller has bound them to something else.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::graph::{Constant, Graph, Value};
use super::quadrature::Quadrature;
use crate::expr::{Arena, Fold, Id, Index, Invariant, Node, Num, Scalar, Series, Symbol, Traits};
use crate::geometry::Axis;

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
    quadrature: Quadrature,
    /// What is known for good, for the current term of a series, and for the current Gauss node.
    memos: [FxHashMap<Id, Triple>; 3],
    counter: i32,
    /// The current piece and Gauss node.
    place: (usize, usize),
}

impl<'a> Lowering<'a> {
    pub fn new(arena: &'a Arena, quadrature: &Quadrature) -> Self {
        Self {
            arena,
            graph: Graph::default(),
            inputs: BTreeMap::new(),
            values: FxHashMap::default(),
            quadrature: quadrature.clone(),
            memos: Default::default(),
            counter: 0,
            place: (0, 0),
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
        let (running, along) = (self.arena.has(id, Traits::RUNNING), self.arena.has(id, Traits::ALONG));
        &mut self.memos[if running { 1 } else { 2 * usize::from(along) }]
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
            Node::Integral(Scalar(body)) | Node::VectorIntegral(crate::expr::Vector(body)) => {
                vec![self.integral(*body)]
            }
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
            Node::Symbol(Symbol::Basis { point, order }) => {
                let local = usize::try_from(point - 1 - self.place.0 as i32).unwrap_or(usize::MAX);
                self.basis(order).get(local).copied().unwrap_or(Value::ZERO)
            }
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
            Node::Dot(..) => graph.dot(&operands[0], &operands[1]),
            Node::Component(_, axis) => operands[0][axis as usize],
            Node::Series(..) | Node::Integral(_) | Node::VectorIntegral(_) => return operands[0],
            Node::Invariant(invariant) => return self.invariant(invariant),
            Node::Jet(order) => {
                let weights = self.basis(order);
                return self.combination((self.place.0 as i32 + 1..).zip(weights));
            }
            Node::Literal(_) => return [0, 1, 2].map(|k| operands[k][0]),
            Node::Perp(_) => return [graph.neg(operands[0][1]), operands[0][0], Value::ZERO],
            Node::Cross(..) => {
                let (a, b) = (operands[0], operands[1]);
                return [(1, 2), (2, 0), (0, 1)].map(|(j, k)| {
                    let (plus, minus) = (graph.mul(a[j], b[k]), graph.mul(a[k], b[j]));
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

    fn basis(&mut self, order: u8) -> Vec<Value> {
        let kind = self.quadrature.layout.kind(self.place.0);
        self.quadrature.basis(&mut self.graph, kind, self.place.1, order)
    }

    fn invariant(&mut self, invariant: Invariant) -> Triple {
        let start = if matches!(invariant.index, Index::Running(_)) { self.counter } else { 0 };
        let weights: Vec<_> = invariant.stencil().map(|(m, weight)| (start + m, self.graph.integer(weight))).collect();
        self.combination(weights.into_iter())
    }

    /// Σ weight × p_m.
    fn combination(&mut self, weights: impl Iterator<Item = (i32, Value)>) -> Triple {
        let mut sum = lone(Value::ZERO);
        for (m, weight) in weights {
            for (entry, &axis) in sum.iter_mut().zip(&Axis::ALL[..self.arena.dim.count()]) {
                let coordinate = self.symbol(Symbol::Coordinate(m, axis));
                *entry = self.graph.add_product(*entry, weight, coordinate);
            }
        }
        sum
    }

    fn series(&mut self, series: Series, body: Scalar) -> Value {
        let outer = (self.counter, std::mem::take(&mut self.memos[1]));
        let mut total = if series.fold == Fold::Sum { Value::ZERO } else { Value::ONE };
        for i in series.range() {
            if !self.graph.spend(1) {
                break;
            }
            self.counter = i;
            self.memos[1].clear();
            let term = self.scalar(body);
            total = if series.fold == Fold::Sum { self.graph.add(total, term) } else { self.graph.mul(total, term) };
        }
        (self.counter, self.memos[1]) = outer;
        total
    }

    fn integral(&mut self, body: Id) -> Triple {
        let outer = (self.place, std::mem::take(&mut self.memos[2]));
        let (mut total, nodes) = (lone(Value::ZERO), self.quadrature.nodes);
        for term in 0..self.quadrature.layout.pieces * nodes {
            if !self.graph.spend(1) {
                break;
            }
            self.place = (term / nodes, term % nodes);
            self.memos[2].clear();
            let (value, weight) = (self.lower(body), self.quadrature.weight(&mut self.graph, term % nodes));
            total = [0, 1, 2].map(|k| self.graph.add_product(total[k], weight, value[k]));
        }
        (self.place, self.memos[2]) = outer;
        total
    }
}
