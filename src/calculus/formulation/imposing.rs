//! Putting constraints on the unknowns that a builder offers.

use super::conditions::{Condition, Conditions, Elimination, Stated};
use super::unknowns::{Parametrisation, Solved, Unknowns};
use crate::algebra::expr::{Arena, Invariant, Node, Scalar, Symbol, Traits};
use crate::algebra::language::{Comparison, Constraint, Extent, Parameters, Scheme};
use crate::algebra::syntax::Relation;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::geometry::Layout;
use crate::base::limits;

/// Solving a longer sum for one unknown would fill the Hessian. It gets a multiplier instead.
const LONGEST_ELIMINATED_SUM: usize = 1000;

pub(crate) struct Imposer<'a> {
    pub arena: &'a mut Arena,
    pub space: Layout,
    pub scheme: Scheme,
    pub parameters: &'a Parameters,
}

impl Imposer<'_> {
    /// An equation that is linear in an unknown eliminates it. Any other constraint gets multipliers.
    pub fn impose(&mut self, offered: Parametrisation, constraints: &[Constraint]) -> Result<(Unknowns, Conditions)> {
        let mut unknowns = Unknowns::offered(offered, self.space.points() as i32);
        let before = (!constraints.is_empty()).then(|| unknowns.clone());
        let tied = unknowns.auxiliaries().iter().map(|auxiliary| auxiliary.point).collect();
        let mut conditions = Conditions { tied, ..Conditions::default() };
        for (constraint, before) in constraints.iter().zip(before.iter().cycle()) {
            for comparison in &constraint.comparisons {
                self.add(&mut unknowns, before, &mut conditions, constraint, comparison)
                    .map_err(|error| error.at(constraint.span.as_ref()))?;
            }
            conditions.stated.push(Stated { text: constraint.text.clone(), span: constraint.span.clone() });
        }
        unknowns.finish(self.arena, conditions.eliminations.iter().map(|elimination| elimination.unknown))?;
        self.check_size(&conditions)?;
        Ok((unknowns, conditions))
    }

    fn add(
        &mut self,
        unknowns: &mut Unknowns,
        before: &Unknowns,
        conditions: &mut Conditions,
        constraint: &Constraint,
        comparison: &Comparison,
    ) -> Result<()> {
        let Comparison { sides, domain, extent, axis } = *comparison;
        let difference = self.arena.sub(sides[0], sides[1]);
        let excess = self.in_points(before, difference);
        let guard = self.in_points(before, domain);
        let guarded = self.arena.sum([excess, guard]);
        let relation = constraint.relation;
        if extent == Extent::Everywhere {
            self.require_derivatives(guarded)?;
        }
        let condition = Condition { stated: conditions.stated.len(), relation, extent, axis, excess, guarded };

        let may_eliminate = relation == Relation::Equal && extent == Extent::Once && self.is_short(difference);
        let solved = if may_eliminate { Some(unknowns.eliminate(self.arena, sides, self.parameters)?) } else { None };
        match solved {
            Some(Solved::For(unknown)) => {
                let moves = self.moves(before, unknown);
                conditions.eliminations.push(Elimination { condition, unknown, moves });
            }
            _ if self.scheme == Scheme::Paper => return Err(not_for_paper(solved)),
            _ => conditions.imposed.push(condition),
        }
        Ok(())
    }

    /// A derivative above the degree is zero on each piece, and all that it stands for happens at the knots.
    fn require_derivatives(&self, s: Scalar) -> Result<()> {
        let order = |id| if let Node::Jet(order) = *self.arena.node(id) { usize::from(order) } else { 0 };
        let needed = self.arena.reachable([s.0], |_| true).into_iter().map(order).max().unwrap_or(0);
        let Layout { degree, pieces, .. } = self.space;
        if needed <= degree || pieces == 1 {
            return Ok(());
        }
        let turns =
            if degree == 1 { ", or bound the turns with all(i, abs(angle(I_<i,1>, I_<i+1,1>)) <= ...)" } else { "" };
        let message = format!(
            "this needs derivative {needed} of the curve, which a spline of degree {degree} lacks at its knots"
        );
        Err(Error::new(ErrorKind::Value, message).with_hint(format!("use `degree = {needed}` or more{turns}")))
    }

    fn is_short(&self, s: Scalar) -> bool {
        let is_long =
            |id| matches!(self.arena.node(id), Node::Series(series, _) if series.len() > LONGEST_ELIMINATED_SUM);
        let has_long_sum = || self.arena.reachable([s.0], |_| true).into_iter().any(is_long);
        !self.arena.has(s.0, Traits::INTEGRAL) && (self.scheme == Scheme::Paper || !has_long_sum())
    }

    /// Writes each coordinate and each auxiliary unknown in the points.
    fn in_points(&mut self, offered: &Unknowns, s: Scalar) -> Scalar {
        let in_points = |arena: &mut Arena, symbol: Symbol| match symbol {
            Symbol::Coordinate(m, axis) => {
                let point = arena.invariant(Invariant::point(m));
                Some(arena.component(point, axis))
            }
            _ => offered.auxiliary(symbol).map(|auxiliary| auxiliary.in_points),
        };
        Arena::substitution(in_points).scalar(self.arena, s)
    }

    fn moves(&mut self, offered: &Unknowns, unknown: Symbol) -> Vec<(Symbol, Scalar)> {
        let mut moves = Vec::new();
        moves.extend(matches!(unknown, Symbol::Coordinate(..)).then_some((unknown, Scalar::ONE)));
        for (coordinate, _) in offered.dependent() {
            for slope in offered.slopes(self.arena, coordinate) {
                if offered.symbols()[slope.unknown] == unknown {
                    moves.push((coordinate, self.in_points(offered, slope.value)));
                }
            }
        }
        moves
    }

    fn check_size(&self, conditions: &Conditions) -> Result<()> {
        let mut counts = [
            (0, limits::SINGLE_CONSTRAINTS, "constraints that get a multiplier each"),
            (0, limits::GLOBAL_CONSTRAINTS, "constraints that hold a sum or an integral"),
            (0, limits::ROWS, "constraints in all, with each index and each place along the curve counted"),
        ];
        for condition in &conditions.imposed {
            counts[0].0 += usize::from(!matches!(condition.extent, Extent::Waypoint(_)));
            counts[1].0 += usize::from(self.arena.has(condition.guarded.0, Traits::SERIES | Traits::INTEGRAL));
            counts[2].0 += match condition.extent {
                Extent::Indices(series) => series.len(),
                Extent::Everywhere => conditions.sites(self.arena, self.space, condition).len(),
                _ => 1,
            };
            if let Some((_, limit, what)) = counts.iter().find(|(count, limit, _)| count > limit) {
                return Err(Error::new(ErrorKind::Limit, format!("there are too many {what}"))
                    .with_hint(format!("the limit is {limit}"))
                    .at(conditions.stated[condition.stated].span.as_ref()));
            }
        }
        Ok(())
    }
}

/// The paper's equations are no gradient, so a multiplier has no place in them.
fn not_for_paper(solved: Option<Solved>) -> Error {
    match solved {
        Some(Solved::NoUnknown) => Error::new(ErrorKind::Value, "this constraint has no unknown left to eliminate")
            .with_hint(
                "the ends are fixed, and each earlier constraint has used up one unknown; more pieces give more",
            ),
        _ => Error::new(ErrorKind::Value, "under the paper's scheme a constraint must be solved for an unknown")
            .with_hint("put one unknown alone on the left, as in x_3 = (x_2 + x_4)/2, or use --scheme stationary"),
    }
}
