//! The equations of a problem: in invariants, in coordinates, and in the unknowns.

use rustc_hash::FxHashMap;

use super::adjoint::{Partials, paper};
use super::{Boundary, ExactEnds, Known};
use crate::error::Result;
use crate::expr::{Arena, Expander, Expr, Id, Invariant, Node, Num, Rewriter, Scalar, Symbol, Traits, Vector};
use crate::geometry::{Axis, Datum, Ends, Side, decimal};
use crate::language::{FrameKind, Instance, Scheme};
use crate::print::{Notation, symbol_name};
use crate::tape::{Machine, Quadrature};

/// What an equation belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Name {
    /// E_m, a vector.
    Point(i32),
    /// The derivative of L by a coordinate or another unknown.
    Unknown(Symbol),
    /// An equation of the paper's scheme.
    Invariant(Invariant),
}

impl Name {
    pub fn spelt(self, arena: &Arena, notation: Notation) -> String {
        let latex = notation == Notation::Latex;
        match self {
            Self::Point(m) if latex => format!("E_{{{m}}}"),
            Self::Point(m) => format!("E_{m}"),
            Self::Unknown(Symbol::Coordinate(m, axis)) if latex => format!("E_{{{m}}}^{{{}}}", axis.name()),
            Self::Unknown(Symbol::Coordinate(m, axis)) => format!("E_{m}.{}", axis.name()),
            Self::Unknown(symbol) if latex => format!("E_{{{}}}", symbol_name(arena, symbol, notation)),
            Self::Unknown(symbol) => format!("E_{}", symbol_name(arena, symbol, Notation::Text)),
            Self::Invariant(invariant) if latex => format!("E_{{{},{}}}", invariant.first(), invariant.order),
            Self::Invariant(invariant) => format!("E_<{},{}>", invariant.first(), invariant.order),
        }
    }
}

/// The equations in invariants, and the partial derivatives that they came from.
pub(crate) fn euler_lagrange(instance: &mut Instance) -> Result<(Partials, Vec<(Name, Expr)>)> {
    let n = instance.n();
    let Instance { arena, lagrangian, settings, span, .. } = instance;
    let mut equations = Vec::new();
    let partials = if settings.scheme == Scheme::Stationary {
        let partials = Partials::of(arena, *lagrangian, n);
        for m in 2..if arena.spend(n as usize) { n } else { 0 } {
            equations.push((Name::Point(m), Expr::Vector(partials.stationary(arena, m))));
        }
        partials
    } else {
        let unrolled = Arena::unroller().scalar(arena, *lagrangian);
        let partials = Partials::of(arena, unrolled, n);
        for (&invariant, g) in &partials.g {
            let equation = paper(arena, invariant.order, |arena, j| Vector(arena.shift(g.0, -j)));
            equations.push((Name::Invariant(invariant), Expr::Scalar(equation)));
        }
        partials
    };
    arena.check().map(|()| (partials, equations)).map_err(|error| error.at(&*span))
}

/// The expressions in coordinates alone: series are written out, and integrals become Gauss sums
/// whose weights are rounded to the precision of a float.
pub(crate) fn written_out(instance: &mut Instance, roots: &[Id]) -> Result<Vec<Id>> {
    let mut quadrature = Quadrature::new(instance.layout, instance.quadrature_nodes());
    let arena = &mut instance.arena;
    let mut orders = Vec::new();
    for id in arena.reachable(roots.iter().copied().filter(|&root| arena.has(root, Traits::INTEGRAL)), |_| true) {
        if let Node::Jet(order) | Node::Symbol(Symbol::Basis { order, .. }) = *arena.node(id) {
            orders.push(order);
        }
    }
    orders.sort_unstable();
    orders.dedup();
    let table = if orders.is_empty() { Vec::new() } else { Machine::<f64>::constants(&quadrature.table(&orders)?, 53) };
    let table = table.into_iter().map(|x| arena.numbers.intern(decimal::shortest(x))).collect();
    let mut sums = GaussSums { quadrature, orders, table, done: FxHashMap::default() };
    let (mut unroller, mut coordinates) = (Arena::unroller(), Arena::in_coordinates());
    let write = |&root: &Id| {
        let unrolled = unroller.apply(arena, root);
        let summed = sums.apply(arena, unrolled);
        coordinates.apply(arena, summed)
    };
    let written = roots.iter().map(write).collect();
    arena.check().map(|()| written)
}

struct GaussSums {
    quadrature: Quadrature,
    orders: Vec<u8>,
    table: Vec<Num>,
    done: FxHashMap<Id, Id>,
}

impl GaussSums {
    fn apply(&mut self, arena: &mut Arena, root: Id) -> Id {
        let rule = |arena: &mut Arena, id| match *arena.node(id) {
            _ if !arena.has(id, Traits::INTEGRAL) => Some(id),
            _ if self.done.contains_key(&id) => self.done.get(&id).copied(),
            Node::Integral(Scalar(body)) | Node::VectorIntegral(Vector(body)) => {
                let body = self.apply(arena, body);
                let terms = self.terms(arena, body);
                let sum = if matches!(arena.node(id), Node::Integral(_)) {
                    arena.linear(terms.into_iter().map(|(term, weight)| (Scalar(term), weight))).0
                } else {
                    let terms: Vec<_> =
                        terms.into_iter().map(|(term, weight)| (Vector(term), arena.number(weight))).collect();
                    arena.combine(terms).0
                };
                self.done.insert(id, sum);
                Some(sum)
            }
            _ => None,
        };
        Rewriter::new(rule).apply(arena, root)
    }

    fn terms(&self, arena: &mut Arena, body: Id) -> Vec<(Id, Num)> {
        let (layout, nodes) = (self.quadrature.layout, self.quadrature.nodes);
        let (span, mut terms) = (layout.degree + 1, Vec::new());
        for term in 0..if arena.spend(layout.pieces * nodes * 16) { layout.pieces * nodes } else { 0 } {
            let (first, width) = ((term / nodes + 1) as i32, 1 + span * self.orders.len());
            let row = &self.table[(layout.kind(term / nodes) * nodes + term % nodes) * width..][..width];
            let basis =
                |order| (first..).zip(row[1 + span * self.orders.partition_point(|&o| o < order)..][..span].to_vec());
            let rule = |arena: &mut Arena, id| match *arena.node(id) {
                Node::Jet(order) => Some(arena.combination_of_points(&basis(order).collect::<Vec<_>>()).0),
                Node::Symbol(Symbol::Basis { point, order }) => {
                    Some(arena.number(basis(order).find(|(m, _)| *m == point).map_or(Num::ZERO, |(_, value)| value)).0)
                }
                _ => None,
            };
            terms.push((Rewriter::new(rule).apply(arena, body), row[0]));
        }
        terms
    }
}

/// The values of all symbols but the unknowns: exact numbers, or without curves the coordinates
/// of the known points.
pub(crate) struct Substitution(FxHashMap<Symbol, Scalar>);

impl Substitution {
    /// Covers the symbols in `roots`, and the points of the gap.
    pub fn new(instance: &mut Instance, boundary: &Boundary, ends: Option<&Ends>, roots: &[Id]) -> Result<Self> {
        let (n, frame) = (instance.n(), instance.settings.frame);
        let exact = ends.map(|ends| ExactEnds::new(&mut instance.arena, ends, frame));
        let ties = boundary.dependent.values().map(|value| value.0);
        let mut symbols = instance.arena.symbols(roots.iter().copied().chain(ties));
        symbols.extend(instance.arena.dim.axes().flat_map(|axis| [1, n].map(|m| Symbol::Coordinate(m, axis))));
        let mut values = FxHashMap::default();
        symbols.retain(|symbol| !boundary.dependent.contains_key(symbol));
        let (symbols, knowns): (Vec<_>, Vec<_>) =
            symbols.into_iter().filter_map(|s| Some((s, Known::of(s, n)?))).unzip();
        ends.map(|ends| Known::check_all(&knowns, ends, instance)).transpose()?;
        for (symbol, known) in symbols.into_iter().zip(knowns) {
            let value = match &exact {
                Some(exact) => exact.value(&mut instance.arena, known),
                None => in_known_points(&mut instance.arena, boundary, known, n, frame),
            };
            values.extend(value.map(|value| (symbol, value)));
        }
        let mut substitution = Self(values);
        let ties = substitution.apply(&mut instance.arena, boundary.dependent.values().copied());
        substitution.0.extend(boundary.dependent.keys().copied().zip(ties));
        Ok(substitution)
    }

    /// Each symbol that it replaces, with its value.
    pub fn into_values(self) -> impl Iterator<Item = (Symbol, Scalar)> {
        self.0.into_iter()
    }

    pub fn apply(&self, arena: &mut Arena, scalars: impl IntoIterator<Item = Scalar>) -> Vec<Scalar> {
        let mut rewriter = Arena::substitution(|_, symbol| self.0.get(&symbol).copied());
        scalars.into_iter().map(|s| rewriter.scalar(arena, s)).collect()
    }
}

fn in_known_points(arena: &mut Arena, boundary: &Boundary, known: Known, n: i32, frame: FrameKind) -> Option<Scalar> {
    let mut point = |m| {
        arena.literal_from(|arena, axis| {
            let symbol = Symbol::Coordinate(m, axis);
            boundary.dependent.get(&symbol).copied().unwrap_or_else(|| arena.symbol(symbol))
        })
    };
    let (from, to) = match known {
        Known::Gap => (point(1), point(n)),
        Known::Component(Datum::Tangent(Side::Left), _) => (point(0), point(1)),
        Known::Component(Datum::Tangent(Side::Right), _) => (point(n + 1), point(n)),
        _ => return None,
    };
    let difference = arena.sub_vectors(to, from);
    Some(match known {
        Known::Component(_, axis) => arena.component(difference, axis),
        _ if frame == FrameKind::Normalised => arena.component(difference, Axis::X),
        _ => arena.norm(difference),
    })
}

/// The system that is solved, in the order of reports.
pub(crate) fn in_unknowns(
    instance: &mut Instance,
    boundary: &Boundary,
    ends: Option<&Ends>,
    equations: &[(Name, Expr)],
) -> Result<Vec<(Name, Scalar)>> {
    let written = written_out(instance, &equations.iter().map(|(_, e)| e.id()).collect::<Vec<_>>())?;
    let system: Vec<(Name, Scalar)> = match instance.settings.scheme {
        Scheme::Stationary => chain_rule(instance, boundary, &written),
        Scheme::Paper => equations.iter().zip(&written).map(|((name, _), &id)| (*name, Scalar(id))).collect(),
    };
    let roots: Vec<_> = system.iter().map(|(_, s)| s.0).collect();
    let substitution = Substitution::new(instance, boundary, ends, &roots)?;
    let (expands, mut expander) = (!instance.has_integral(), Expander::default());
    let arena = &mut instance.arena;
    let values = substitution.apply(arena, roots.into_iter().map(Scalar));
    let finish =
        |((name, _), s): (&(Name, Scalar), Scalar)| (*name, if expands { expander.expand(arena, s) } else { s });
    let system = system.iter().zip(values).map(finish).collect();
    arena.check().map(|()| system)
}

/// ∂L/∂u = Σ_m E_m · ∂p_m/∂u for each unknown u. `e` holds E_2..E_n-1.
fn chain_rule(instance: &mut Instance, boundary: &Boundary, e: &[Id]) -> Vec<(Name, Scalar)> {
    let n = instance.n();
    let arena = &mut instance.arena;
    let mut terms = vec![Vec::new(); boundary.unknowns.len()];
    for (m, &e_m) in (2..).zip(e) {
        for axis in arena.dim.axes() {
            let (symbol, component) = (Symbol::Coordinate(m, axis), arena.component(Vector(e_m), axis));
            let value = boundary.dependent.get(&symbol).copied().unwrap_or_else(|| arena.symbol(symbol));
            for (unknown, slope) in arena.gradient(value, n).symbols {
                if let Some(k) = boundary.position(unknown) {
                    terms[k].push(arena.mul(component, slope));
                }
            }
        }
    }
    let equation = |k: usize| (Name::Unknown(boundary.unknowns[k]), arena.sum(std::mem::take(&mut terms[k])));
    boundary.report_order().into_iter().map(equation).collect()
}
