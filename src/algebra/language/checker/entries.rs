//! The entries that hold expressions: L, the curves and the lists of points.

use super::operators::{Checker, type_error};
use crate::algebra::expr::{Expr, Node, Scalar, Traits, Vector};
use crate::algebra::language::document::List;
use crate::algebra::language::settings::whole;
use crate::algebra::syntax::{Ast, Construct, Key};
use crate::algebra::tape::{Lowering, Machine};
use crate::base::decimal;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::geometry::{Curve, Shape, Side};
use crate::base::limits;
use crate::base::number::{Big, Real};

/// An irrational constant is worked out in both of these precisions.
const CONSTANT_BITS: [u32; 2] = [128, 256];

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
            list.map(|list| list.items.iter().map(|item| self.number(item)).collect::<Result<Vec<_>>>()).transpose()
        };
        let shape = Shape { degree, knots: numbers(knots)?, weights: numbers(weights)? };
        Curve::from_exact(&rows, shape).map(Some).map_err(|error| error.at(shaped.unwrap_or(span)))
    }

    fn point(&mut self, ast: &Ast) -> Result<Vec<rug::Rational>> {
        let dim = self.arena.dim;
        match &ast.construct {
            Construct::Tuple(coordinates) if coordinates.len() == dim.count() => {
                coordinates.iter().map(|c| self.number(c)).collect()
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

    /// A coordinate, a knot or a weight. One that is not rational is rounded to a float, and noted as such.
    fn number(&mut self, ast: &Ast) -> Result<rug::Rational> {
        match &ast.construct {
            Construct::Number(value) => return Ok(value.clone()),
            Construct::Negative(inner) => return self.number(inner).map(|value| -value),
            _ => {}
        }
        let value = self.structural(ast)?;
        if let Some(number) = self.arena.as_number(value) {
            return Ok(self.arena.numbers.value(number).into_owned());
        }
        let refusal = |hint: &str| Error::new(ErrorKind::Value, "expected a number").with_hint(hint).at(&ast.span);
        if self.arena.has(value.0, Traits::VARIABLE | Traits::INTEGRAL) {
            return Err(refusal("a curve cannot depend on the gap's points"));
        }
        let nearest = self
            .nearest_float(value)
            .ok_or_else(|| refusal("it must have a finite value; n, pi and parameters with values may appear"))?;
        self.rounded.get_or_insert_with(|| ast.span.clone());
        Ok(decimal::shortest(nearest))
    }

    /// `None` unless it is a finite constant.
    fn nearest_float(&self, value: Scalar) -> Option<f64> {
        if self
            .arena
            .reachable([value.0], |_| true)
            .into_iter()
            .any(|id| matches!(self.arena.node(id), Node::Opaque(..)))
        {
            return None;
        }
        let mut lowering = Lowering::new(&self.arena);
        let value = lowering.scalar(value);
        let tape = lowering.inputs.is_empty().then(|| lowering.graph.compile(&[], &[value]).ok())??;
        let [coarse, fine] = CONSTANT_BITS.map(|bits| Machine::<Big>::constants(&tape, bits)[0].to_f64());
        // What shrinks as the digits grow is the rounding of a zero, such as sin(pi).
        Some(if fine.abs() < f64::EPSILON * coarse.abs() { 0.0 } else { fine }).filter(|x| x.is_finite())
    }
}
