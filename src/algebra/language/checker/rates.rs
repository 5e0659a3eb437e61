//! Derivatives along the curve, by arc length or by the parameter.

use super::operators::Checker;
use crate::algebra::expr::{Arena, Expr, Node, Rewriter, Scalar, Symbol, Vector};
use crate::algebra::syntax::{Ast, Variable};
use crate::base::error::{Error, ErrorKind, Result, Span};
use crate::base::limits;

impl Checker<'_> {
    pub fn rate(&mut self, of: &Ast, by: Variable, order: &Ast, span: &Span) -> Result<Expr> {
        self.require_integrand(span)?;
        let order = self.order(order)?;
        let value = self.expression(of)?;
        let mut value = value.with(self.arena.released(value.id(), |_, _| true));
        if self.arena.has_basis(value.id()) {
            return Err(Error::new(ErrorKind::Value, "a basis function has its own derivatives")
                .with_hint("write basis(m, k) for the k-th")
                .at(span));
        }
        for _ in 0..order {
            let is_highest = |node: &Node| matches!(*node, Node::Jet(own) if usize::from(own) >= limits::ORDER);
            if self.arena.any_node([value.id()], is_highest) {
                return Err(Error::new(ErrorKind::Limit, "this order is out of range")
                    .with_hint(format!("the curve has derivatives up to order {}", limits::ORDER))
                    .at(span));
            }
            value = match value {
                Expr::Scalar(s) => Expr::Scalar(scalar_rate(&mut self.arena, s, by)),
                Expr::Vector(v) => Expr::Vector(vector_rate(&mut self.arena, v, by)),
            };
        }
        Ok(value)
    }
}

fn scalar_rate(arena: &mut Arena, s: Scalar, by: Variable) -> Scalar {
    if let Node::Component(v, axis) = *arena.node(s.0)
        && matches!(arena.node(v.0), Node::Jet(_))
    {
        let rate = vector_rate(arena, v, by);
        return arena.component(rate, axis);
    }
    let gradient = arena.local_gradient(s);
    let symbols = &gradient.symbols;
    let explicit = by_t_alone(arena, s);
    let velocity = arena.jet(1);
    let speed = arena.norm(velocity);
    let mut terms = Vec::new();
    match by {
        Variable::ArcLength => terms.extend([arena.along_arc(s), arena.div(explicit, speed)]),
        Variable::Parameter if symbols.keys().any(|symbol| matches!(symbol, Symbol::Intrinsic(_))) => {
            let by_arc = arena.along_arc(s);
            terms.extend([arena.mul(by_arc, speed), explicit]);
        }
        // This has a value also where the curve is at rest.
        Variable::Parameter => {
            for (order, slope) in gradient.jets {
                let next = arena.jet(order + 1);
                terms.push(arena.dot(slope, next));
            }
            terms.push(explicit);
        }
    }
    arena.sum(terms)
}

/// ∂/∂t with the spline's derivatives held. To the algebra t is a constant, so a variable stands in for it.
fn by_t_alone(arena: &mut Arena, s: Scalar) -> Scalar {
    const STAND_IN: Symbol = Symbol::Argument(u8::MAX);
    let [t, stand_in] = [Symbol::Along, STAND_IN].map(|symbol| arena.symbol(symbol));
    let rule = |arena: &mut Arena, id| match arena.node(id) {
        Node::Integral(_) => Some(id),
        _ => (id == t.0).then_some(stand_in.0),
    };
    let varying = Scalar(Rewriter::new(rule).apply(arena, s.0));
    let slope = arena.partial(varying, STAND_IN);
    Arena::substitution(|_, symbol| (symbol == STAND_IN).then_some(t)).scalar(arena, slope)
}

/// A combination of the spline's derivatives stays one. Any other vector is taken by components.
fn vector_rate(arena: &mut Arena, v: Vector, by: Variable) -> Vector {
    match arena.node(v.0).clone() {
        Node::Jet(order) => {
            let [velocity, next] = [1, order + 1].map(|order| arena.jet(order));
            let pace = if by == Variable::ArcLength { arena.norm(velocity) } else { Scalar::ONE };
            let factor = arena.div(Scalar::ONE, pace);
            arena.scale(factor, next)
        }
        Node::Combination(terms) => {
            let mut rates = Vec::new();
            for (vector, coefficient) in terms {
                rates.push((vector_rate(arena, vector, by), coefficient));
                rates.push((vector, scalar_rate(arena, coefficient, by)));
            }
            arena.combine(rates)
        }
        _ => arena.literal_from(|arena, axis| {
            let component = arena.component(v, axis);
            scalar_rate(arena, component, by)
        }),
    }
}
