//! How integrals become sums: a rule on each piece, and the basis functions at its nodes.

use std::fmt;

use rustc_hash::FxHashMap;

use crate::algebra::expr::{Arena, Id, Node, Rewriter, Scalar, Symbol, Traits, Vector};
use crate::algebra::language::Spacing;
use crate::base::decimal;
use crate::base::geometry::{GaussNode, Layout, gauss_rule, precise_gauss_rule, rough_gauss_rule};
use crate::base::limits;
use crate::base::lists::distinct;
use crate::base::number::{DOUBLE_BITS, Double, FLOAT_BITS, Number, Real};

/// A curve of few pieces still gets this many nodes in all, since each piece may turn a long way.
const FEWEST_IN_ALL: usize = 32;
/// Grading triples the degree of a polynomial, so this many times the nodes lose nothing by it.
const GRADING_COST: usize = 3;

/// The nodes on each piece.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rule {
    pub nodes: usize,
    pub spacing: Spacing,
}

impl Rule {
    /// Where the user states none.
    pub fn usual(space: Layout) -> Self {
        Self { nodes: (space.degree + 3).max(FEWEST_IN_ALL.div_ceil(space.pieces)), spacing: Spacing::Gauss }
    }

    /// Rules so much better that the difference from them is the error of this one. They look between
    /// its nodes, and far nearer to the knots. A graded rule is for a hard integrand, on which one
    /// other rule may agree with it by chance, so it gets two.
    pub fn references(self, space: Layout) -> impl Iterator<Item = Self> {
        let nodes = self.nodes.max(Self::usual(space).nodes);
        let second = (self.spacing == Spacing::Graded).then_some((GRADING_COST + 1) * nodes + 1);
        std::iter::once(GRADING_COST * nodes).chain(second).map(|nodes| Self { nodes, spacing: Spacing::Graded })
    }

    /// The next rule to solve with if this one is too coarse. A user could state it too.
    pub fn finer(self) -> Option<Self> {
        let finer = Self { nodes: (GRADING_COST * self.nodes).min(limits::NODES), spacing: Spacing::Graded };
        (finer != self).then_some(finer)
    }

    /// The nodes on [0, 1]. `bits` is as for [`Number::from_float`].
    pub fn places<T: Number>(self, bits: u32) -> Vec<GaussNode<T>> {
        let nodes: Vec<GaussNode<T>> = if bits <= FLOAT_BITS {
            let widen =
                |node: GaussNode<f64>| GaussNode { place: T::from_f64(node.place), weight: T::from_f64(node.weight) };
            rough_gauss_rule(self.nodes).into_iter().map(widen).collect()
        } else if bits <= DOUBLE_BITS {
            let narrow =
                |node: GaussNode<Double>| GaussNode { place: node.place.narrowed(), weight: node.weight.narrowed() };
            gauss_rule(self.nodes).into_iter().map(narrow).collect()
        } else {
            let rule = precise_gauss_rule(self.nodes, bits).into_iter();
            rule.map(|node| GaussNode {
                place: T::from_float(&node.place.0, bits),
                weight: T::from_float(&node.weight.0, bits),
            })
            .collect()
        };
        match self.spacing {
            Spacing::Gauss => nodes,
            Spacing::Graded => nodes.into_iter().map(graded).collect(),
        }
    }
}

/// t = 3s² - 2s³, and dt = 6s(1 - s) ds.
fn graded<T: Number>(GaussNode { place: s, weight }: GaussNode<T>) -> GaussNode<T> {
    let rest = T::from_f64(1.0).minus(&s);
    GaussNode {
        place: s.times(&s).times(&rest.plus(&rest).plus(&T::from_f64(1.0))),
        weight: weight.times(&s).times(&rest).times(&T::from_f64(6.0)),
    }
}

impl fmt::Display for Rule {
    /// As the entries that state it.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`nodes = {}` and `quadrature = {}`", self.nodes, self.spacing.name())
    }
}

/// The terms of the Gauss sum of a formulation, piece by piece and node by node, and the table of
/// their coefficients. Pieces of one kind share their rows. A row holds the weight, and then for
/// each order the derivatives of the degree + 1 basis functions that live on the piece, and if
/// the parameter occurs, the node's place on the piece.
#[derive(Clone, Debug)]
pub(crate) struct Quadrature {
    pub space: Layout,
    pub rule: Rule,
    /// The derivatives of the spline that occur, rising.
    orders: Vec<u8>,
    pub has_parameter: bool,
    has_integral: bool,
}

impl Quadrature {
    /// For the integrals in these expressions, or for their values at single places.
    pub fn new(arena: &Arena, expressions: &[Scalar], space: Layout, rule: Rule) -> Self {
        let roots = expressions.iter().map(|s| s.0).filter(|&id| arena.has(id, Traits::INTEGRAL | Traits::ALONG));
        let nodes = arena.reachable(roots, |_| true);
        let order = |&id| match *arena.node(id) {
            Node::Jet(order) | Node::Symbol(Symbol::Basis { order, .. }) => Some(order),
            _ => None,
        };
        let orders: Vec<u8> = distinct(nodes.iter().filter_map(order));
        let has_parameter = nodes.iter().any(|&id| *arena.node(id) == Node::Symbol(Symbol::Along));
        Self { space, rule, orders, has_parameter, has_integral: !nodes.is_empty() }
    }

    pub fn orders(&self) -> &[u8] {
        &self.orders
    }

    /// The highest derivative of the spline that occurs and is not zero.
    pub fn highest_order(&self) -> usize {
        self.orders.last().map_or(0, |&order| usize::from(order).min(self.space.degree))
    }

    pub fn columns(&self) -> usize {
        1 + self.orders.len() * (self.space.degree + 1) + usize::from(self.has_parameter)
    }

    /// The column of the first basis function of an order that occurs.
    pub fn column(&self, order: u8) -> usize {
        1 + self.orders.partition_point(|&other| other < order) * (self.space.degree + 1)
    }

    /// Where the row of a node starts in the table.
    #[inline(always)]
    pub fn row(&self, piece: usize, node: usize) -> usize {
        (self.space.kind(piece) * self.rule.nodes + node) * self.columns()
    }

    /// About how many operations the table takes.
    pub fn table_cost(&self) -> usize {
        self.space.kinds() * self.rule.nodes * self.columns() * (self.space.degree + 1)
    }

    pub fn table<T: Number>(&self, bits: u32) -> Vec<T> {
        if !self.has_integral {
            return Vec::new();
        }
        let nodes = self.rule.places::<T>(bits);
        let width = T::from_float(&rug::Float::with_val(bits + 32, self.space.pieces).recip(), bits);
        let mut table = Vec::new();
        for kind in 0..self.space.kinds() {
            for node in &nodes {
                self.push_row(&mut table, kind, &node.place, node.weight.times(&width));
            }
        }
        table
    }

    /// Adds the row of a place on a piece of this kind.
    pub fn push_row<T: Number>(&self, table: &mut Vec<T>, kind: usize, place: &T, weight: T) {
        table.push(weight);
        for &order in &self.orders {
            table.extend(self.space.basis(kind, place, order.into()));
        }
        table.extend(self.has_parameter.then(|| place.clone()));
    }
}

/// Writes integrals out as sums in the coordinates of the points.
pub(crate) struct GaussSum {
    quadrature: Quadrature,
    /// What stands for each entry of the table.
    entries: Vec<Scalar>,
    done: FxHashMap<Id, Id>,
}

impl GaussSum {
    /// With the entries as decimals of the precision of a float, for people and other programs.
    pub fn in_decimals(arena: &mut Arena, quadrature: Quadrature) -> Self {
        let table = if arena.spend(quadrature.table_cost() / 16) {
            quadrature.table::<Double>(DOUBLE_BITS)
        } else {
            Vec::new()
        };
        let entries = table.iter().map(|entry| arena.rational(decimal::shortest(entry.to_f64()))).collect();
        Self { quadrature, entries, done: FxHashMap::default() }
    }

    /// With the entries as symbols, which a tape reads from the table in its own precision. The
    /// integrals in `kept` stay as they are.
    pub fn in_symbols(quadrature: Quadrature, kept: impl IntoIterator<Item = Id>) -> Self {
        Self { quadrature, entries: Vec::new(), done: kept.into_iter().map(|id| (id, id)).collect() }
    }

    pub fn apply(&mut self, arena: &mut Arena, root: Id) -> Id {
        let rule = |arena: &mut Arena, id| {
            if !arena.has(id, Traits::INTEGRAL) {
                return Some(id);
            }
            if !self.done.contains_key(&id) {
                let sum = self.written_out(arena, id)?;
                self.done.insert(id, sum);
            }
            Some(self.done[&id])
        };
        Rewriter::new(rule).apply(arena, root)
    }

    /// `None` if the node is not itself an integral.
    fn written_out(&mut self, arena: &mut Arena, integral: Id) -> Option<Id> {
        let (Node::Integral(Scalar(body)) | Node::VectorIntegral(Vector(body))) = *arena.node(integral) else {
            return None;
        };
        let body = self.apply(arena, body);
        let Quadrature { space, rule, .. } = self.quadrature;

        let mut terms = Vec::new();
        for piece in 0..space.pieces {
            if !arena.spend(16 * rule.nodes) {
                break;
            }
            for node in 0..rule.nodes {
                let row = self.quadrature.row(piece, node);
                terms.push((self.at_node(arena, body, piece, row), self.entry(arena, row)));
            }
        }

        Some(if matches!(arena.node(integral), Node::Integral(_)) {
            let terms: Vec<_> = terms.into_iter().map(|(term, weight)| arena.mul(weight, Scalar(term))).collect();
            arena.sum(terms).0
        } else {
            arena.combine(terms.into_iter().map(|(term, weight)| (Vector(term), weight))).0
        })
    }

    fn entry(&self, arena: &mut Arena, k: usize) -> Scalar {
        self.entries.get(k).copied().unwrap_or_else(|| arena.symbol(Symbol::Tabulated(k as u32)))
    }

    /// The integrand at the node of this piece that has this row.
    fn at_node(&self, arena: &mut Arena, body: Id, piece: usize, row: usize) -> Id {
        let space = self.quadrature.space;
        let live = (0..=space.degree).map(|k| (k, space.wrapped((piece + k + 1) as i32)));
        let share = |arena: &mut Arena, k: usize, order: u8| self.entry(arena, row + self.quadrature.column(order) + k);
        let basis = |arena: &mut Arena, point: i32, order: u8| {
            let own: Vec<_> =
                live.clone().filter(|live| live.1 == point).map(|(k, _)| share(arena, k, order)).collect();
            arena.sum(own)
        };
        let jet = |arena: &mut Arena, order: u8| {
            arena.literal_from(|arena, axis| {
                let term = |(k, point)| {
                    let share = share(arena, k, order);
                    let coordinate = arena.symbol(Symbol::Coordinate(point, axis));
                    arena.mul(share, coordinate)
                };
                let terms: Vec<_> = live.clone().map(term).collect();
                arena.sum(terms)
            })
        };
        let parameter = |arena: &mut Arena| {
            let along = [arena.integer(piece as i64), self.entry(arena, row + self.quadrature.columns() - 1)];
            let width = arena.numbers.ratio(1, space.pieces as i64);
            arena.linear(along.map(|part| (part, width)))
        };
        let rule = |arena: &mut Arena, id| match *arena.node(id) {
            _ if !arena.has(id, Traits::ALONG) => Some(id),
            Node::Jet(order) => Some(jet(arena, order).0),
            Node::Symbol(Symbol::Along) => Some(parameter(arena).0),
            Node::Symbol(Symbol::Basis { point, order }) => Some(basis(arena, point, order).0),
            _ => None,
        };
        Rewriter::new(rule).apply(arena, body)
    }
}
