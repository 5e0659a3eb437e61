//! Chains of `*` and `/`, of `·`, or of `×`. Next to a scalar, `·` and `×` are plain products.

use super::operators::{Checker, type_error};
use crate::algebra::expr::{Expr, Num, Vector};
use crate::algebra::syntax::{Ast, Construct, Link, Operator, changed_reading};
use crate::base::error::{Result, Span};
use crate::base::geometry::Dim;

struct Factor<'t> {
    operator: Operator,
    /// Of the operator.
    sign: &'t Span,
    ast: &'t Ast,
    value: Expr,
}

/// What a `/` divides by.
struct Divisor<'t> {
    value: Expr,
    span: Span,
    /// The rest of the chain after the `/`, which multiplies.
    rest: Vec<&'t Link>,
}

impl Checker<'_> {
    pub fn factors(&mut self, first: &Ast, rest: &[Link]) -> Result<Expr> {
        let mut factors =
            vec![Factor { operator: Operator::Times, sign: &first.span, ast: first, value: self.expression(first)? }];
        let mut previous = first;
        for link in rest {
            match link {
                (Operator::Over, sign, chain) if chain.is_bare_product() => {
                    factors.extend(self.divided(previous, sign, chain)?)
                }
                _ => factors.push(self.factor(link)?),
            }
            previous = &link.2;
        }
        self.multiplied(&factors, matches!(rest[0].0, Operator::Dot | Operator::Cross))
    }

    fn factor<'t>(&mut self, (operator, sign, ast): &'t Link) -> Result<Factor<'t>> {
        Ok(Factor { operator: *operator, sign, ast, value: self.expression(ast)? })
    }

    /// The factors that a chain of `·` or `×` makes after a `/`. So `1/2 · a` is a/2, and `1/u · v` of vectors is 1/(u · v).
    fn divided<'t>(&mut self, dividend: &Ast, sign: &'t Span, chain: &'t Ast) -> Result<Vec<Factor<'t>>> {
        let Divisor { value, span, rest } = self.divisor(chain)?;
        let mut factors = vec![Factor { operator: Operator::Over, sign, ast: chain, value }];
        for link in rest {
            factors.push(self.factor(link)?);
        }

        // Earlier releases divided by the whole chain, which they could if it is a scalar.
        let ends_as_vector = factors.iter().fold(false, |is_vector, factor| match factor.value {
            Expr::Scalar(_) => is_vector,
            Expr::Vector(_) => !is_vector || factor.operator == Operator::Cross && self.arena.dim == Dim::Three,
        });
        if factors.len() > 1 && !ends_as_vector {
            let [top, bottom, below] = [&dividend.span, &span, &chain.span].map(Span::text);
            let now = format!("({top}/{bottom}){}", &below[bottom.len()..]);
            let note = changed_reading(dividend.span.to(&chain.span).text(), &now, &format!("{top}/({below})"));
            self.notes.insert(note);
        }
        Ok(factors)
    }

    /// The fewest factors at the head of a chain that make a scalar.
    fn divisor<'t>(&mut self, ast: &'t Ast) -> Result<Divisor<'t>> {
        let (Construct::Chain(first, links), true) = (&ast.construct, ast.is_bare_product()) else {
            return Ok(Divisor { value: self.expression(ast)?, span: ast.span.clone(), rest: Vec::new() });
        };
        let mut divisor = self.divisor(first)?;
        for link in links {
            let Expr::Vector(vector) = divisor.value else {
                divisor.rest.push(link);
                continue;
            };
            let factor = self.factor(link)?;
            divisor.span = divisor.span.to(&factor.ast.span);
            divisor.value = match factor.value {
                Expr::Scalar(s) => Expr::Vector(self.arena.scale(s, vector)),
                Expr::Vector(other) => self.of_two_vectors(vector, other, &factor)?,
            };
        }
        Ok(divisor)
    }

    fn of_two_vectors(&mut self, a: Vector, b: Vector, second: &Factor) -> Result<Expr> {
        match second.operator {
            Operator::Dot => Ok(Expr::Scalar(self.arena.dot(a, b))),
            Operator::Cross => Ok(self.arena.wedge(a, b)),
            _ => {
                let hint = "write a . b or dot(a, b) for the dot product, a × b or cross(a, b) for the cross product";
                Err(type_error("two vectors cannot be multiplied with `*` or side by side", hint, second.sign))
            }
        }
    }

    /// `is_of_vectors` if the signs are `·` or `×`, where a cross product among the factors is meant as a vector.
    fn multiplied(&mut self, factors: &[Factor], is_of_vectors: bool) -> Result<Expr> {
        let mut scalars = Vec::new();
        let mut vector = None;
        for factor in factors {
            let is_divisor = factor.operator == Operator::Over;
            let product = match factor.value {
                Expr::Scalar(_) => factor.value,
                Expr::Vector(_) if is_divisor => {
                    return Err(type_error(
                        "cannot divide by a vector",
                        "divide by norm(v) or norm2(v)",
                        &factor.ast.span,
                    ));
                }
                Expr::Vector(b) => match vector.take() {
                    Some(a) => self.of_two_vectors(a, b, factor)?,
                    None => factor.value,
                },
            };
            match product {
                Expr::Scalar(s) => scalars.push((s, if is_divisor { Num::MINUS_ONE } else { Num::ONE })),
                Expr::Vector(v) => vector = Some(v),
            }
        }

        let has_vector = factors.iter().any(|factor| matches!(factor.value, Expr::Vector(_)));
        if let Some(cross) =
            factors.iter().find(|factor| is_of_vectors && has_vector && self.is_planar_cross(factor.ast))
        {
            return Err(self.planar_cross(&cross.ast.span));
        }
        let scalar = self.arena.monomial(scalars.iter().copied());
        self.guard_lost_roots(scalars.into_iter().map(|(factor, _)| factor), scalar);
        Ok(vector.map_or(Expr::Scalar(scalar), |v| Expr::Vector(self.arena.scale(scalar, v))))
    }
}
