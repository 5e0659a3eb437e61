//! The entries that hold expressions: L, the curves and the lists of points.

use super::operators::{Checker, type_error};
use crate::algebra::expr::{Expr, Node, Scalar, Traits, Vector};
use crate::algebra::language::document::List;
use crate::algebra::language::settings::whole;
use crate::algebra::syntax::{Ast, Construct, Key};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::geometry::{Curve, Shape, Side};
use crate::base::limits;

impl Checker<'_> {
    pub fn lagrangian(&mut self, ast: &Ast) -> Result<Scalar> {
        match self.expression(ast)? {
            Expr::Scalar(s) => Ok(s),
            Expr::Vector(v) => {
                Err(type_error("L is a vector, but a Lagrangian must be a scalar", self.why_not_a_vector(v), &ast.span))
            }
        }
    }

    fn why_not_a_vector(&self, v: Vector) -> String {
        const REMEDY: &str = "Make it a scalar with norm2(...) or a dot product, as in I_<1,2> . I_<2,2>";
        let is_invariant = |v: Vector| matches!(self.arena.node(v.0), Node::Invariant(_));
        match self.arena.node(v.0) {
            Node::Combination(terms)
                if terms.len() > 1
                    && terms.iter().all(|&(v, c)| is_invariant(v) && !self.arena.has(c.0, Traits::VARIABLE)) =>
            {
                format!(
                    "a vector has no least value. Taking it by components does not help: it is linear, so its\n\
                     derivative by each invariant is a constant, the unknowns drop out, and it gives no two\n\
                     independent equations.\n{REMEDY}"
                )
            }
            _ => format!("a vector has no least value. {REMEDY}"),
        }
    }

    /// The points of `through` or of `start`.
    pub fn polyline(&mut self, key: Key) -> Result<Option<Curve>> {
        let Some(List { items, span }) = self.document.lists.get(&key) else {
            return Ok(self.document.polylines.get(&key).cloned());
        };
        let rows = items.iter().map(|point| self.point(point)).collect::<Result<Vec<_>>>()?;
        let shape = Shape { degree: Some(usize::from(rows.len() > 1)), ..Shape::default() };
        Curve::from_exact(&rows, shape).map(Some).map_err(|error| error.at(span))
    }

    pub fn curve(&mut self, side: Side) -> Result<Option<Curve>> {
        let lists = &self.document.lists;
        let [knots, degree, weights] =
            [Key::Knots(side), Key::CurveDegree(side), Key::Weights(side)].map(|k| lists.get(&k));
        let shaped = knots.or(degree).or(weights).map(|list| &list.span);
        let (rows, span) = match (lists.get(&Key::Points(side)), &self.document.curves[side as usize], shaped) {
            (Some(List { items: points, span }), ..) => {
                (points.iter().map(|point| self.point(point)).collect::<Result<Vec<_>>>()?, span)
            }
            (None, curve, None) => return Ok(curve.clone()),
            (None, Some(curve), Some(span)) => {
                (curve.exact().points.into_iter().map(|p| p[..curve.dimension()].to_vec()).collect(), span)
            }
            (None, None, Some(span)) => {
                let message = format!("there is no {} curve for this to describe", side.name());
                return Err(Error::new(ErrorKind::Curve, message).with_hint("give its control points too").at(span));
            }
        };

        let degree = match degree {
            Some(List { items, .. }) if items.len() == 1 => Some(whole(&items[0], 1..=limits::DEGREE)?),
            Some(List { span, .. }) => {
                return Err(Error::new(ErrorKind::Value, "a degree is one whole number").at(span));
            }
            None => None,
        };
        let mut numbers = |list: Option<&List>| {
            list.map(|list| list.items.iter().map(|item| self.rational(item)).collect::<Result<Vec<_>>>()).transpose()
        };
        let shape = Shape { degree, knots: numbers(knots)?, weights: numbers(weights)? };
        Curve::from_exact(&rows, shape).map(Some).map_err(|error| error.at(shaped.unwrap_or(span)))
    }

    fn point(&mut self, ast: &Ast) -> Result<Vec<rug::Rational>> {
        let dim = self.arena.dim;
        match &ast.construct {
            Construct::Tuple(coordinates) if coordinates.len() == dim.count() => {
                coordinates.iter().map(|c| self.rational(c)).collect()
            }
            Construct::Tuple(coordinates) => Err(type_error(
                format!(
                    "mixed dimensions: this point has {} coordinates, but the problem is in {dim}",
                    coordinates.len()
                ),
                "give every point the same number of coordinates; with decimal commas, part them by semicolons",
                &ast.span,
            )),
            _ => Err(type_error("expected a point", "write points in brackets: (0,0) (1,4)", &ast.span)),
        }
    }
}
