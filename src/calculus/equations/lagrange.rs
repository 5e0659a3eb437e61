//! Constraints in the equations: L becomes Λ = L - Σ λ (a - b), and each constraint adds an equation.

use rug::Rational;

use super::name::{EquationName, Named};
use crate::algebra::expr::{Among, Arena, Fold, Id, Index, Invariant, Node, Rewriter, Scalar, Series, Symbol};
use crate::algebra::language::{ExactSite, Extent, basis_polynomials};
use crate::algebra::syntax::Relation;
use crate::base::decimal;
use crate::base::error::Result;
use crate::base::geometry::{Axis, Layout};
use crate::base::number::Function;
use crate::calculus::formulation::{Condition, Formulation};

/// How a constraint along the curve is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum AlongCurve {
    /// With a multiplier that is a function of t.
    Everywhere,
    /// With a multiplier for each of the sites at which it is first imposed.
    AtSites,
}

/// What the constraints add to the equations of the points.
#[derive(Clone, Debug, Default)]
pub(crate) struct Adjoined {
    /// The derivatives of Λ by the parameters of the waypoints.
    pub passages: Vec<Named<Scalar>>,
    /// One for each multiplier: a - b, or for an inequality the multiplier times that.
    pub constraints: Vec<Named<Scalar>>,
    /// The same for each family, at a general index.
    pub general: Vec<(Series, Named<Scalar>)>,
}

impl Adjoined {
    /// Makes Λ the formulation's objective.
    pub fn to(formulation: &mut Formulation, along: AlongCurve) -> Result<Self> {
        let mut adjoined = Self::default();
        if formulation.conditions.imposed.is_empty() {
            return Ok(adjoined);
        }
        let mut terms = Vec::new();
        for condition in formulation.conditions.imposed.clone() {
            terms.push(adjoined.add(formulation, &condition, along));
        }
        let arena = &mut formulation.arena;
        let sum = arena.sum(terms);
        formulation.objective = arena.sub(formulation.objective, sum);
        formulation.guarded_objective = arena.sub(formulation.guarded_objective, sum);
        arena.check().map(|()| adjoined)
    }

    pub fn multipliers(&self) -> impl Iterator<Item = Symbol> {
        self.constraints.iter().filter_map(|equation| equation.name.multiplier())
    }

    /// Adds the equations of one condition, and gives its Σ λ (a - b).
    fn add(&mut self, formulation: &mut Formulation, condition: &Condition, along: AlongCurve) -> Scalar {
        let space = formulation.space;
        let multipliers = formulation.conditions.multipliers(&formulation.arena, space, condition);
        let sites = match condition.extent {
            Extent::Everywhere => formulation.conditions.sites(&formulation.arena, space, condition),
            _ => Vec::new(),
        };
        let arena = &mut formulation.arena;
        let excess = condition.excess;

        match condition.extent {
            Extent::Once | Extent::AtIndex(_) => self.push(arena, condition, multipliers[0], excess),
            Extent::Indices(series) => {
                for (i, multiplier) in series.range().zip(multipliers) {
                    let own = Scalar(arena.at_index(excess.0, Index::Fixed(i)));
                    self.push(arena, condition, multiplier, own);
                }
                let term =
                    self.push(arena, condition, condition.multiplier(Among::Numbered(Index::Running(0))), excess);
                self.general.extend(self.constraints.pop().map(|equation| (series, equation)));
                arena.series(Series { fold: Fold::Sum, ..series }, term)
            }
            Extent::Everywhere if along == AlongCurve::Everywhere => {
                let term = self.push(arena, condition, condition.multiplier(Among::Along), excess);
                arena.integral(term)
            }
            Extent::Everywhere => {
                let mut terms = Vec::new();
                for (site, multiplier) in sites.into_iter().zip(multipliers) {
                    let own = ExactSite::on_piece(space, site.piece, decimal::shortest(site.fraction))
                        .evaluate(arena, excess.0);
                    terms.push(self.push(arena, condition, multiplier, Scalar(own)));
                }
                arena.sum(terms)
            }
            Extent::Waypoint(waypoint) => {
                let is_unknown = formulation.unknowns.position(Symbol::Passage(waypoint)).is_some();
                let axis = condition.axis.unwrap_or(Axis::X);
                let [place, rate] =
                    [0, 1].map(|order| at_passage(arena, space, is_unknown.then_some(waypoint), order, axis));
                if is_unknown {
                    self.add_to_passage(arena, waypoint, multipliers[0], rate);
                }
                let excess = arena.sum([place, excess]);
                self.push(arena, condition, multipliers[0], excess)
            }
        }
    }

    /// Adds one equation, and gives its λ (a - b).
    fn push(&mut self, arena: &mut Arena, condition: &Condition, multiplier: Symbol, excess: Scalar) -> Scalar {
        let symbol = arena.symbol(multiplier);
        let term = arena.mul(symbol, excess);
        let value = if condition.relation == Relation::Equal { excess } else { term };
        self.constraints.push(Named { name: EquationName::Unknown(multiplier), value });
        term
    }

    fn add_to_passage(&mut self, arena: &mut Arena, waypoint: u32, multiplier: Symbol, rate: Scalar) {
        let name = EquationName::Unknown(Symbol::Passage(waypoint));
        let so_far =
            self.passages.pop_if(|equation| equation.name == name).map_or(Scalar::ZERO, |equation| equation.value);
        let multiplier = arena.symbol(multiplier);
        let term = arena.mul(multiplier, rate);
        self.passages.push(Named { name, value: arena.sub(so_far, term) });
    }
}

/// One coordinate of a derivative of the curve where it meets this waypoint, or else at 0.
fn at_passage(arena: &mut Arena, space: Layout, waypoint: Option<u32>, order: u8, axis: Axis) -> Scalar {
    let Some(waypoint) = waypoint else {
        let jet = arena.jet(order);
        let coordinate = arena.component(jet, axis);
        return Scalar(ExactSite::new(space, &Rational::new()).evaluate(arena, coordinate.0));
    };
    let mut terms = Vec::new();
    for point in 1..=space.points() as i32 {
        if !arena.spend(1) {
            break;
        }
        let share = arena.symbol(Symbol::BasisAtPassage { waypoint, point, order });
        let position = arena.invariant(Invariant::point(point));
        let coordinate = arena.component(position, axis);
        terms.push(arena.mul(share, coordinate));
    }
    arena.sum(terms)
}

/// Writes each basis function at a passage as a polynomial on each piece, with `sign` to choose among them.
pub(super) fn piecewise(space: Layout) -> Rewriter<impl FnMut(&mut Arena, Id) -> Option<Id>> {
    Rewriter::new(move |arena: &mut Arena, id| {
        let Node::Symbol(Symbol::BasisAtPassage { waypoint, point, order }) = *arena.node(id) else { return None };
        let parameter = arena.symbol(Symbol::Passage(waypoint));
        let pieces = arena.numbers.integer(space.pieces as i64);
        let along = arena.times(pieces, parameter);
        let past = |arena: &mut Arena, knot: usize| {
            let knot = arena.integer(knot as i64);
            arena.sub(along, knot)
        };
        let side = |arena: &mut Arena, knot: usize| match knot {
            0 => Scalar::ONE,
            _ if knot == space.pieces => arena.integer(-1),
            _ => {
                let distance = past(arena, knot);
                arena.call(Function::Sign, distance)
            }
        };

        let mut terms = Vec::new();
        for k in 0..=space.degree {
            let Some(piece) =
                usize::try_from(space.wrapped(point - k as i32) - 1).ok().filter(|&piece| piece < space.pieces)
            else {
                continue;
            };
            let fraction = past(arena, piece);
            let polynomial = basis_polynomials(arena, space, piece, fraction, order)[k];
            let [after_start, after_end] = [piece, piece + 1].map(|knot| side(arena, knot));
            let twice_within = arena.sub(after_start, after_end);
            terms.push((arena.mul(twice_within, polynomial), arena.numbers.ratio(1, 2)));
        }
        Some(arena.linear(terms).0)
    })
}
