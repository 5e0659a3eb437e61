//! `at(1/2, e)`: what varies along the curve, at one parameter.

use super::operators::{Checker, Context};
use crate::algebra::expr::{Expr, Scalar, Vector};
use crate::algebra::language::Vocabulary;
use crate::algebra::language::evaluation::ExactSite;
use crate::algebra::syntax::Ast;
use crate::base::error::{Error, ErrorKind, Result};

impl Checker<'_> {
    pub fn at(&mut self, parameter: &Ast, body: &Ast) -> Result<Expr> {
        let value = self.structural(parameter)?;
        let number = self.arena.as_number(value).map(|number| self.arena.numbers.value(number).into_owned());
        let t = number.filter(|t| (0..=1).contains(t)).ok_or_else(|| {
            Error::new(ErrorKind::Value, "`at` needs a parameter from 0 to 1")
                .with_hint("write a decimal or a fraction, as in at(1/2, kappa); 0 and 1 are the ends")
                .at(&parameter.span)
        })?;
        self.names_parameter |= t != 0 && t != 1;

        let guards = self.guards.len();
        // The curvature at one place is a formula in control points, in any vocabulary.
        let vocabulary = std::mem::replace(&mut self.vocabulary, Vocabulary::Plain);
        let value = self.within(|scope| scope.context = Context::Integrand, |checker| checker.expression(body));
        self.vocabulary = vocabulary;
        let value = value?;
        let site = ExactSite::new(self.layout, &t);
        self.reach.note(site.first_point(), site.first_point() + self.layout.degree as i32, &body.span);
        self.total_guards(guards, |arena, guard| Scalar(site.evaluate(arena, guard.0)));
        let id = site.evaluate(&mut self.arena, value.id());
        Ok(match value {
            Expr::Scalar(_) => Expr::Scalar(Scalar(id)),
            Expr::Vector(_) => Expr::Vector(Vector(id)),
        })
    }
}
