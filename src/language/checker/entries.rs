//! The entries that hold expressions: L, the constraints and the curves.

use super::operators::{Checker, Context, type_error};
use crate::error::{Error, ErrorKind, Result, Span};
use crate::expr::{Expr, Node, Scalar, Traits, Vector};
use crate::geometry::{Curve, Shape, Side};
use crate::language::document::List;
use crate::language::settings::whole;
use crate::limits;
use crate::syntax::{Ast, Construct, Family, Key};

/// An equation between two scalars.
#[derive(Clone, Debug)]
pub(crate) struct Constraint {
    pub sides: [Scalar; 2],
    /// Where it was written, unless a builder made it.
    pub span: Option<Span>,
}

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

    pub fn constraints(&mut self) -> Result<Vec<Constraint>> {
        let read = |checker: &mut Self| {
            let mut constraints = Vec::new();
            for [left, right] in checker.document.constraints.iter().map(|sides| &**sides) {
                checker.make_room_for(left);
                let sides = [checker.scalar(left)?, checker.scalar(right)?];
                constraints.push(Constraint { sides, span: Some(left.span.to(&right.span)) });
            }
            Ok(constraints)
        };
        self.within(|scope| scope.context = Context::Constraint, read)
    }

    /// In `constraint x_3 = ...`, p_3 must be a free point, so the right end comes after it.
    fn make_room_for(&mut self, target: &Ast) {
        if let Construct::Indexed(Family::Coordinate(_), indices) = &target.construct
            && let Ok(index) = whole(&indices[0], 0..=limits::POINTS)
            && index > self.document.settings.continuity[0].points()
        {
            let needed = index + self.document.settings.continuity[1].points();
            self.reach.needed = self.reach.needed.max(needed as i32);
        }
    }

    pub fn curves(&mut self) -> Result<Option<[Curve; 2]>> {
        match [self.curve(Side::Left)?, self.curve(Side::Right)?] {
            [Some(left), Some(right)] => Ok(Some([left, right])),
            [None, None] => Ok(None),
            [left, _] => {
                let (given, missing) =
                    if left.is_some() { (Side::Left, Side::Right) } else { (Side::Right, Side::Left) };
                Err(Error::new(ErrorKind::Curve, format!("there is no {} curve", missing.name()))
                    .with_hint(format!("add `{0} = (x,y) (x,y) ...` or --{0}", missing.name()))
                    .at(self.document.lists.get(&Key::Points(given)).map(|list| &list.span)))
            }
        }
    }

    fn curve(&mut self, side: Side) -> Result<Option<Curve>> {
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
