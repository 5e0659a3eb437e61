//! L as an outer function of its totals: the sums, products and integrals of many like terms.

use super::wires::{Wire, Wiring};
use crate::algebra::expr::{Arena, Fold, Id, Node, Scalar, Series, Traits};
use crate::algebra::tape::{Graph, Lowering, Value};
use crate::base::error::Result;
use crate::base::lists::groups_by_key;
use crate::calculus::formulation::{GaussSum, Quadrature};

/// What the terms of a total run over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Domain {
    GaussNodes,
    Indices(Series),
}

impl Domain {
    pub fn fold(self) -> Fold {
        match self {
            Self::GaussNodes => Fold::Sum,
            Self::Indices(series) => series.fold,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Total {
    pub id: Id,
    pub domain: Domain,
    pub body: Scalar,
}

impl Total {
    /// `None` unless the node is made of many like terms. A series or an integral that holds
    /// another, or names a point, is not.
    pub fn of(arena: &Arena, id: Id) -> Option<Self> {
        let (domain, body) = match *arena.node(id) {
            Node::Series(series, body) if !arena.has(id, Traits::ALONG) => (Domain::Indices(series), body),
            Node::Integral(body) if !arena.has(id, Traits::RUNNING) => (Domain::GaussNodes, body),
            _ => return None,
        };
        let is_plain = !arena.has(body.0, Traits::SERIES | Traits::INTEGRAL | Traits::EXPLICIT);
        (is_plain && arena.has(id, Traits::VARIABLE)).then_some(Self { id, domain, body })
    }
}

/// L as a graph in its totals, and in the coordinates and inputs that stand outside them.
pub(super) struct Outer {
    pub graph: Graph,
    pub value: Value,
    pub totals: Vec<Total>,
    /// The inputs of the graph, which start with the totals, and where each comes from.
    pub inputs: Vec<Value>,
    pub wires: Vec<Wire>,
}

impl Outer {
    /// Only series of the given `folds` become totals. All other series and integrals are written out.
    pub fn new(
        arena: &mut Arena,
        objective: Scalar,
        folds: &[Fold],
        quadrature: &Quadrature,
        wiring: Wiring,
    ) -> Result<Self> {
        let found = arena.reachable([objective.0], |_| true).into_iter().filter_map(|id| Total::of(arena, id));
        let totals: Vec<Total> = found.filter(|total| folds.contains(&total.domain.fold())).collect();
        let mut gauss_sum = GaussSum::in_symbols(quadrature.clone(), totals.iter().map(|total| total.id));
        let outer = Scalar(gauss_sum.apply(arena, objective.0));
        arena.check()?;

        let mut lowering = Lowering::new(arena);
        let mut inputs = Vec::new();
        for total in &totals {
            let input = lowering.graph.input();
            lowering.bind(total.id, &[input]);
            inputs.push(input);
        }
        let value = lowering.scalar(outer);

        let mut wires: Vec<Wire> = (0..totals.len()).map(Wire::Total).collect();
        wires.extend(wiring.by_points(lowering.inputs.keys())?);
        inputs.extend(lowering.inputs.values());
        Ok(Self { graph: lowering.graph, value, totals, inputs, wires })
    }

    /// The numbers of the totals over each domain. Those share one tape, and so their common parts.
    pub fn by_domain(&self) -> Vec<(Domain, Vec<usize>)> {
        groups_by_key(self.totals.iter().enumerate().map(|(number, total)| (total.domain, number)).collect())
    }
}
