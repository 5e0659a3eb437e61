//! The Gauss rule on each piece of the gap, and the basis functions at its nodes.

use rug::Rational;
use rustc_hash::FxHashMap;

use super::Tape;
use super::graph::{Constant, Graph, Value};
use crate::error::Result;
use crate::geometry::Layout;

#[derive(Clone, Debug)]
pub(crate) struct Quadrature {
    pub layout: Layout,
    /// On each piece.
    pub nodes: usize,
    /// By kind of piece and order: the Bézier coefficients of that derivative of each basis function.
    coefficients: FxHashMap<(usize, u8), Vec<Vec<Rational>>>,
}

impl Quadrature {
    pub fn new(layout: Layout, nodes: usize) -> Self {
        Self { layout, nodes, coefficients: FxHashMap::default() }
    }

    /// For each kind of piece and each node: the weight, then the basis functions of each order.
    pub fn table(&mut self, orders: &[u8]) -> Result<Tape> {
        let (mut graph, mut values) = (Graph::default(), Vec::new());
        for kind in 0..self.layout.kinds() {
            for node in 0..self.nodes {
                values.push(self.weight(&mut graph, node));
                for &order in orders {
                    values.extend(self.basis(&mut graph, kind, node, order));
                }
            }
        }
        graph.compile(&[], &values)
    }

    pub(super) fn weight(&self, graph: &mut Graph, node: usize) -> Value {
        let weight = graph.constant(Constant::GaussWeight { count: self.nodes as u8, k: node as u8 });
        let width = graph.numbers.ratio(1, self.layout.pieces as i64);
        graph.scaled(width, weight)
    }

    /// A derivative of the degree + 1 basis functions that live on a piece of this kind.
    pub(super) fn basis(&mut self, graph: &mut Graph, kind: usize, node: usize, order: u8) -> Vec<Value> {
        let Layout { degree, pieces } = self.layout;
        let mut values = vec![Value::ZERO; degree + 1];
        if !graph.spend(degree * degree) {
            return values;
        }
        let rows = self.coefficients.entry((kind, order)).or_insert_with(|| {
            graph.spend(2 * degree.pow(3));
            let mut rows = self.layout.extraction::<Rational>(kind);
            for _ in 0..order {
                let factor = rows.len().saturating_sub(1) * pieces;
                let slope = |pair: &[Vec<Rational>]| {
                    pair[0].iter().zip(&pair[1]).map(|(a, b)| Rational::from(b - a) * factor).collect()
                };
                rows = rows.windows(2).map(slope).collect();
            }
            rows
        });
        let t = graph.constant(Constant::GaussNode { count: self.nodes as u8, k: node as u8 });
        let (rest, mut binomial) = (graph.sub(Value::ONE, t), 1);
        for (j, row) in rows.iter().enumerate() {
            let remaining = rows.len() - 1 - j;
            let powers = [graph.whole_power(t, j as i32), graph.whole_power(rest, remaining as i32)];
            let bernstein = graph.mul(powers[0], powers[1]);
            for (value, coefficient) in values.iter_mut().zip(row).filter(|(_, c)| **c != 0) {
                let coefficient = graph.numbers.intern(coefficient.clone() * binomial);
                *value = graph.add_product(*value, graph.number(coefficient), bernstein);
            }
            binomial = binomial * remaining / (j + 1);
        }
        values
    }
}
