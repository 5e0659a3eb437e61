//! The constraints of a formulation: those that have used up an unknown, and those that get multipliers.

use super::quadrature::{Quadrature, Rule};
use crate::algebra::expr::{Among, Arena, Index, Multiplier, Scalar, Symbol, Traits};
use crate::algebra::language::Extent;
use crate::algebra::syntax::Relation;
use crate::base::error::Span;
use crate::base::geometry::{Axis, Layout, Site};

/// An inequality along the curve starts with at least so many sites on a piece, and so many in all.
const SITES_ON_A_PIECE: usize = 4;
const SITES_IN_ALL: usize = 24;
/// On short pieces those would nearly follow from each other. So past this many in all, a piece gets fewer, down to two.
const MOST_SITES: usize = 256;
/// The sites of an equation are rounded to this many parts of a piece, so that floats hold them exactly.
const SITE_STEPS: f64 = 64.0;

/// A constraint as reports name it.
#[derive(Clone, Debug)]
pub(crate) struct Stated {
    /// `None` for a builder's own, which is not reported.
    pub text: Option<String>,
    pub span: Option<Span>,
}

/// A scalar constraint, or a family of like ones.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Condition {
    /// The number of the stated constraint that it belongs to, from 0.
    pub stated: usize,
    pub relation: Relation,
    pub extent: Extent,
    pub axis: Option<Axis>,
    /// Its left side less its right side, in points and inputs. That of a waypoint lacks the curve's point.
    pub excess: Scalar,
    /// The same, but without a value where the constraint as it was written has none.
    pub guarded: Scalar,
}

impl Condition {
    pub fn is_single(&self) -> bool {
        matches!(self.extent, Extent::Once | Extent::AtIndex(_))
    }

    /// Whether a solver moves its sites, so that it has no fixed list of multipliers.
    pub fn adapts(&self) -> bool {
        self.extent == Extent::Everywhere && self.relation != Relation::Equal
    }

    /// The factor that makes its excess positive where an inequality is slack.
    pub fn sense(&self) -> f64 {
        if self.relation == Relation::AtMost { -1.0 } else { 1.0 }
    }

    pub fn multiplier(&self, among: Among) -> Symbol {
        Symbol::Multiplier(Multiplier { constraint: self.stated as u16 + 1, among, axis: self.axis })
    }
}

/// An equation that has used up an unknown.
#[derive(Clone, Debug)]
pub(crate) struct Elimination {
    pub condition: Condition,
    pub unknown: Symbol,
    /// The coordinates that this unknown moved before, each with its rate, in points and inputs.
    pub moves: Vec<(Symbol, Scalar)>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Conditions {
    pub stated: Vec<Stated>,
    pub eliminations: Vec<Elimination>,
    /// Those with multipliers. Their rows stand in this order.
    pub imposed: Vec<Condition>,
    /// The points that the builder has tied to an end.
    pub tied: Vec<i32>,
}

impl Conditions {
    pub fn every(&self) -> impl Iterator<Item = &Condition> + Clone {
        self.imposed.iter().chain(self.eliminations.iter().map(|elimination| &elimination.condition))
    }

    pub fn has_integral(&self, arena: &Arena) -> bool {
        self.imposed.iter().any(|condition| arena.has(condition.guarded.0, Traits::INTEGRAL))
    }

    /// Whether one is an equation along the curve.
    pub fn has_collocation(&self) -> bool {
        self.imposed.iter().any(|own| own.relation == Relation::Equal && own.extent == Extent::Everywhere)
    }

    pub fn has_inequality(&self) -> bool {
        self.imposed.iter().any(|condition| condition.relation != Relation::Equal)
    }

    pub fn rewrite(&mut self, mut rewrite: impl FnMut(Scalar) -> Scalar) {
        for condition in &mut self.imposed {
            condition.excess = rewrite(condition.excess);
            condition.guarded = rewrite(condition.guarded);
        }
    }

    /// The multipliers of a condition, in the order of its rows.
    pub fn multipliers(&self, arena: &Arena, space: Layout, condition: &Condition) -> Vec<Symbol> {
        let numbered = |index: i32| condition.multiplier(Among::Numbered(Index::Fixed(index)));
        match condition.extent {
            Extent::Once | Extent::Waypoint(_) => vec![condition.multiplier(Among::Only)],
            Extent::AtIndex(index) => vec![numbered(index)],
            Extent::Indices(series) => series.range().map(numbered).collect(),
            Extent::Everywhere => (1..=self.sites(arena, space, condition).len() as i32).map(numbered).collect(),
        }
    }

    /// Where a condition along the curve is imposed, or first imposed.
    pub fn sites(&self, arena: &Arena, space: Layout, condition: &Condition) -> Vec<Site> {
        let order = Quadrature::new(arena, &[condition.guarded], space, Rule::usual(space)).highest_order();
        match condition.relation {
            Relation::Equal => self.collocation(space, order),
            _ => grid(space, order),
        }
    }

    /// As many sites as this derivative of the spline has coefficients, each where one has the most say.
    fn collocation(&self, space: Layout, order: usize) -> Vec<Site> {
        let derived = Layout { degree: space.degree - order, ..space };
        if derived.degree == 0 {
            return (0..space.pieces).map(|piece| Site { piece, fraction: 0.5 }).collect();
        }

        // A tied point already settles how the position leaves its end, and a site there would say it twice.
        let is_settled = |k: usize| order == 0 && self.tied.contains(&(k as i32 + 1));
        let site = |k: usize| {
            let along = (derived.greville(k) * space.pieces as f64 * SITE_STEPS).round() / SITE_STEPS;
            let along = if space.is_closed { along.rem_euclid(space.pieces as f64) } else { along };
            let piece = (along as usize).min(space.pieces - 1);
            Site { piece, fraction: along - piece as f64 }
        };
        let mut sites: Vec<Site> = (0..derived.points()).filter(|&k| !is_settled(k)).map(site).collect();
        sites.sort_by(|a, b| space.parameter(*a).total_cmp(&space.parameter(*b)));
        sites
    }
}

/// Even sites. A knot counts once, unless this derivative jumps there.
fn grid(space: Layout, order: usize) -> Vec<Site> {
    let each = SITES_IN_ALL
        .div_ceil(space.pieces)
        .max((MOST_SITES / space.pieces).clamp(2, SITES_ON_A_PIECE))
        .next_power_of_two();
    let on_piece = |piece: usize| {
        let has_end = order >= space.degree || (piece + 1 == space.pieces && !space.is_closed);
        (0..each + usize::from(has_end)).map(move |k| Site { piece, fraction: k as f64 / each as f64 })
    };
    (0..space.pieces).flat_map(on_piece).collect()
}
