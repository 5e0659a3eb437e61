//! The constraints of a problem.

use super::indices::CounterRange;
use super::operators::{Checker, Context, type_error};
use crate::algebra::expr::{Expr, Fold, Index, Scalar, Symbol, Traits};
use crate::algebra::language::constraint::{Comparison, Constraint, Extent};
use crate::algebra::language::settings::whole;
use crate::algebra::syntax::{Ast, Claim, Construct, Counting, Family, Quantifier, Relation};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::limits;

impl Checker<'_> {
    pub fn constraints(&mut self) -> Result<Vec<Constraint>> {
        let claims = &self.document.constraints;
        if let Some(claim) = claims.get(limits::CONSTRAINTS) {
            return Err(Error::new(ErrorKind::Limit, "there are too many constraints")
                .with_hint(format!("the limit is {}; all(i, ...) states many at once", limits::CONSTRAINTS))
                .at(&claim.span));
        }
        let read = |checker: &mut Self| claims.iter().map(|claim| checker.constraint(claim)).collect();
        self.within(|scope| scope.context = Context::Constraint, read)
    }

    fn constraint(&mut self, claim: &Claim) -> Result<Constraint> {
        let comparisons = match &claim.quantifier {
            Quantifier::Once => {
                self.make_room_for(&claim.sides[0]);
                self.comparisons(claim, Extent::Once)?
            }
            Quantifier::All(counting) => self.for_all(claim, counting)?,
            Quantifier::Everywhere => self.everywhere(claim)?,
        };
        self.arena.check().map_err(|error| error.at(&claim.span))?;
        let Claim { relation, text, span, .. } = claim;
        Ok(Constraint { relation: *relation, comparisons, text: Some(text.clone()), span: Some(span.clone()) })
    }

    /// In `constraint x_3 = ...`, p_3 must be a free point, so the right end comes after it.
    fn make_room_for(&mut self, target: &Ast) {
        let [left, right] = self.document.continuity().map(|continuity| continuity.points());
        if let Construct::Indexed(Family::Coordinate(_), indices) = &target.construct
            && let Ok(index) = whole(&indices[0], 0..=limits::POINTS)
            && index > left
        {
            self.reach.needed = self.reach.needed.max((index + right) as i32);
        }
    }

    /// One for scalars, and one for each axis for vectors.
    fn comparisons(&mut self, claim: &Claim, extent: Extent) -> Result<Vec<Comparison>> {
        let sides = [self.expression(&claim.sides[0])?, self.expression(&claim.sides[1])?];
        let domain = self.take_domain();
        match sides {
            [Expr::Scalar(a), Expr::Scalar(b)] => Ok(vec![Comparison { sides: [a, b], domain, extent, axis: None }]),
            _ if claim.relation != Relation::Equal => Err(type_error(
                format!("vectors cannot be compared with `{}`", claim.relation.sign()),
                "compare scalars: norm(v), dot(v, w) or a component such as v.y",
                &claim.span,
            )),
            [Expr::Vector(a), Expr::Vector(b)] => {
                let axes = self.arena.dim.axes();
                let component = |axis| {
                    let sides = [a, b].map(|side| self.arena.component(side, axis));
                    Comparison { sides, domain, extent, axis: Some(axis) }
                };
                Ok(axes.map(component).collect())
            }
            _ => Err(type_error(
                "a vector cannot equal a scalar",
                "write a vector such as (0, 0) on both sides, or take norm(v) or v.x",
                &claim.span,
            )),
        }
    }

    fn for_all(&mut self, claim: &Claim, Counting { counter, range }: &Counting) -> Result<Vec<Comparison>> {
        // As in L, and unlike a sum in a constraint, a range without indices asks for more points.
        let both = Ast { construct: Construct::Tuple(claim.sides.to_vec()), span: claim.span.clone() };
        let count = |checker: &mut Self| checker.counted(Fold::Sum, counter, range.as_deref(), &both, &claim.span);
        let CounterRange { series, stays_rolled } = self.within(|scope| scope.context = Context::ForAll, count)?;

        let mut comparisons = Vec::new();
        if stays_rolled && series.len() > 0 {
            let running = self.arena.symbol(Symbol::Counter);
            let rolled =
                self.with_counter(counter, running, |checker| checker.comparisons(claim, Extent::Indices(series)))?;
            if rolled.iter().all(|comparison| self.is_local(comparison)) {
                return Ok(rolled);
            }
            self.require_few(series.len(), claim)?;
            for i in series.range() {
                for comparison in &rolled {
                    let mut at_index = |s: Scalar| Scalar(self.arena.at_index(s.0, Index::Fixed(i)));
                    let sides = comparison.sides.map(&mut at_index);
                    let domain = at_index(comparison.domain);
                    comparisons.push(Comparison { sides, domain, extent: Extent::AtIndex(i), axis: comparison.axis });
                }
            }
            return Ok(comparisons);
        }

        self.require_few(series.len(), claim)?;
        for i in series.range() {
            let value = self.arena.integer(i.into());
            comparisons
                .extend(self.with_counter(counter, value, |checker| checker.comparisons(claim, Extent::AtIndex(i)))?);
        }
        Ok(comparisons)
    }

    fn require_few(&self, count: usize, claim: &Claim) -> Result<()> {
        if count <= limits::SINGLE_CONSTRAINTS {
            return Ok(());
        }
        Err(Error::new(ErrorKind::Limit, format!("this would be written out as {count} constraints"))
            .with_hint(format!(
                "the limit is {}, unless its indices are all i + b and it holds no sum, integral or fixed point",
                limits::SINGLE_CONSTRAINTS
            ))
            .at(&claim.span))
    }

    fn everywhere(&mut self, claim: &Claim) -> Result<Vec<Comparison>> {
        let read = |checker: &mut Self| checker.comparisons(claim, Extent::Everywhere);
        let comparisons = self.within(|scope| scope.context = Context::Integrand, read)?;
        let varies =
            |comparison: &Comparison| comparison.sides.iter().any(|side| self.arena.has(side.0, Traits::ALONG));
        if !comparisons.iter().any(varies) {
            let hint = "use r_0, kappa, speed or t in it; for control points write all(i, ...)";
            return Err(type_error("nothing here varies along the curve", hint, &claim.span));
        }
        if !comparisons.iter().all(|comparison| self.is_local(comparison)) {
            let hint = "state that quantity by itself, as in `constraint length = 3`, and use the number here";
            return Err(type_error(
                "`everywhere` cannot hold `length`, an integral, a sum or a control point",
                hint,
                &claim.span,
            ));
        }
        Ok(comparisons)
    }

    /// Whether it depends on the curve only around its own index or place.
    fn is_local(&self, comparison: &Comparison) -> bool {
        let parts = [comparison.sides[0].0, comparison.sides[1].0, comparison.domain.0];
        !parts.iter().any(|&part| self.arena.has(part, Traits::SERIES | Traits::INTEGRAL | Traits::EXPLICIT))
            && self.arena.symbols(parts).iter().all(|symbol| !matches!(symbol, Symbol::Auxiliary(_)))
    }
}
