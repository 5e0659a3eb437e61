//! From a statement to the f of ∫ f(κ, κ_s, ..., τ, τ_s, ...) ds, or to the reason why there is none.

use super::rates::integrals_with_rates;
use super::smooth::{Frenet, in_normal_form};
use crate::algebra::expr::{
    Among, Arena, Id, Intrinsic, Multiplier, Node, Quantity, Rewriter, Scalar, Symbol, Traits, Vector,
};
use crate::algebra::language::{Constraint, Extent, Statement};
use crate::algebra::simplify::{Rewrites, Simplifier};
use crate::algebra::syntax::Relation;
use crate::base::error::{Error, ErrorKind, Result};

pub(crate) struct Density {
    /// Its integral has the first variation of L with the constraints taken off. Other integrals in it are constants.
    pub f: Scalar,
    /// L at even speed, in integrals over arc length.
    pub lagrangian: Scalar,
    pub multipliers: Vec<Symbol>,
    /// The side of each constraint with a multiplier that is zero. For an inequality that is times the multiplier.
    pub constraints: Vec<Scalar>,
    /// Whether L has terms that only ask for even speed. They vanish there, and so does their variation.
    pub has_gauge: bool,
    /// Whether the curve is held at single places, where the equations need not hold.
    pub is_pinned: bool,
}

fn misfit(reason: &str, form: &str) -> Error {
    Error::new(ErrorKind::Value, format!("there is no smooth form: {reason}")).with_hint(format!(
        "it is for integrals of kappa, tau and their derivatives, such as integral(kappa^2); {form}"
    ))
}

const USE_COMPACT: &str = "use --form compact";

impl Density {
    /// The statement must be in the intrinsic vocabulary.
    pub fn of(statement: &mut Statement) -> Result<Self> {
        let Statement { arena, parameters, .. } = statement;
        let mut specialise = parameters.substitution();
        let lagrangian = specialise.scalar(arena, statement.lagrangian);
        if statement.writes_out_series || statement.names_places || arena.has(lagrangian.0, Traits::SERIES) {
            return Err(misfit("L is written in control points, or names a place on the curve", USE_COMPACT));
        }
        if !arena.has(lagrangian.0, Traits::INTEGRAL) {
            return Err(misfit("L has no integral", USE_COMPACT));
        }
        require_shape_alone(arena, lagrangian, "L", USE_COMPACT)?;

        let mut density = Self {
            f: Scalar::ZERO,
            lagrangian,
            multipliers: Vec::new(),
            constraints: Vec::new(),
            has_gauge: false,
            is_pinned: statement.guides.waypoints.is_some(),
        };
        let mut terms = vec![lagrangian];
        for (number, constraint) in (1..).zip(&statement.constraints) {
            let term = density.adjoin(arena, number, constraint, statement.is_refinable);
            let term = term.map_err(|error| error.at(constraint.span.as_ref()))?;
            terms.push(specialise.scalar(arena, term));
        }
        let whole = arena.sum(terms);

        density.f = density.integrand(arena, whole)?;
        for value in density.constraints.iter_mut().chain([&mut density.lagrangian]) {
            let specialised = specialise.scalar(arena, *value);
            let converted = in_frenet_frame(arena, specialised);
            *value = at_even_speed(arena, converted);
        }
        arena.check().map(|()| density)
    }

    /// The term -λ (a - b) that a constraint adds to L.
    fn adjoin(
        &mut self,
        arena: &mut Arena,
        number: u16,
        constraint: &Constraint,
        is_refinable: bool,
    ) -> Result<Scalar> {
        const DROP_IT: &str = "use --form compact, or --constraint none";
        let mut terms = Vec::new();
        for comparison in &constraint.comparisons {
            let excess = arena.sub(comparison.sides[0], comparison.sides[1]);
            let is_global = arena.has(excess.0, Traits::INTEGRAL) && !arena.has(excess.0, Traits::SERIES);
            let multiplier = match comparison.extent {
                Extent::Everywhere => Symbol::Intrinsic(Intrinsic { of: Quantity::Multiplier(number), order: 0 }),
                Extent::Once if is_global && is_refinable => {
                    Symbol::Multiplier(Multiplier { constraint: number, among: Among::Only, axis: comparison.axis })
                }
                Extent::Once if is_refinable && !arena.has(excess.0, Traits::SERIES) => {
                    self.is_pinned = true;
                    continue;
                }
                _ => return Err(misfit("a constraint is written in control points", DROP_IT)),
            };
            let factor = arena.symbol(multiplier);
            let product = arena.mul(factor, excess);
            let term = if comparison.extent == Extent::Everywhere {
                let velocity = arena.jet(1);
                let speed = arena.norm(velocity);
                let integrand = arena.mul(product, speed);
                arena.integral(integrand)
            } else {
                product
            };
            require_shape_alone(arena, term, "a constraint", DROP_IT)?;
            self.multipliers.push(multiplier);
            self.constraints.push(if constraint.relation == Relation::Equal { excess } else { product });
            terms.push(arena.neg(term));
        }
        Ok(arena.sum(terms))
    }

    fn integrand(&mut self, arena: &mut Arena, whole: Scalar) -> Result<Scalar> {
        let rated = integrals_with_rates(arena, whole);
        let terms: Vec<_> = rated.iter().map(|integral| arena.mul(integral.rate, integral.integrand)).collect();
        let by_parameter = arena.sum(terms);
        if arena.has(by_parameter.0, Traits::EXPLICIT) {
            return Err(misfit("an end point stands in L other than in a term of its own", USE_COMPACT));
        }
        let f = by_arc_length(arena, by_parameter);

        // The speed must have no say, to first order, where it is even.
        let mut simplifier = Simplifier::new(Rewrites::All);
        for (symbol, slope) in arena.local_gradient(f).symbols {
            let Symbol::Intrinsic(Intrinsic { of: Quantity::Speed, order }) = symbol else { continue };
            let slope = with_constant_speed(arena, slope, None);
            let slope = in_normal_form(arena, slope);
            let slope = simplifier.scalar(arena, slope);
            if slope != Scalar::ZERO {
                arena.check()?;
                return Err(misfit(
                    "L depends on how the curve is parametrised, and not on its shape alone",
                    USE_COMPACT,
                ));
            }
            self.has_gauge |= order > 0;
        }
        Ok(with_constant_speed(arena, f, Some(Scalar::ONE)))
    }
}

/// Refuses integrands that can tell where the curve lies, or which way it faces.
fn require_shape_alone(arena: &Arena, s: Scalar, subject: &str, remedy: &str) -> Result<()> {
    let integrals =
        arena.reachable([s.0], |_| true).into_iter().filter(|&id| matches!(arena.node(id), Node::Integral(_)));
    for id in arena.reachable(integrals, |_| true) {
        let what = match arena.node(id) {
            Node::Symbol(Symbol::Along | Symbol::Basis { .. }) => "the spline's parameter",
            Node::Jet(0) | Node::Invariant(_) => "the position of the curve",
            Node::Component(..) | Node::Literal(_) => "a direction in space",
            _ => continue,
        };
        return Err(misfit(&format!("{subject} depends on {what}"), remedy));
    }
    Ok(())
}

/// An integrand over t as one over s, in κ, τ and the speed.
fn by_arc_length(arena: &mut Arena, integrand: Scalar) -> Scalar {
    let converted = in_frenet_frame(arena, integrand);
    let speed = arena.intrinsic(Quantity::Speed, 0);
    let ratio = arena.div(converted, speed);
    in_normal_form(arena, ratio)
}

/// Writes each derivative of the spline by its parts in the Frenet frame, and each integral over arc length.
fn in_frenet_frame(arena: &mut Arena, s: Scalar) -> Scalar {
    let rule = |arena: &mut Arena, id: Id| match *arena.node(id) {
        Node::Jet(order) => Some(jet(arena, order).0),
        Node::Integral(integrand) => {
            let f = by_arc_length(arena, integrand);
            let f = at_even_speed(arena, f);
            Some(arena.arc_integral(f).0)
        }
        _ => None,
    };
    Rewriter::new(rule).scalar(arena, s)
}

/// r_1 is the speed times T, and each further derivative by t is the speed times that by s.
fn jet(arena: &mut Arena, order: u8) -> Vector {
    let speed = arena.intrinsic(Quantity::Speed, 0);
    let mut parts = Frenet([speed, Scalar::ZERO, Scalar::ZERO]);
    for _ in 1..order {
        parts = parts.derivative(arena).scaled(arena, speed);
    }
    arena.literal(parts.0)
}

/// The parameter runs from 0 to 1, so an even speed is the length.
fn at_even_speed(arena: &mut Arena, s: Scalar) -> Scalar {
    let length = arena.arc_integral(Scalar::ONE);
    with_constant_speed(arena, s, Some(length))
}

/// Without a `value` the speed stays a symbol.
fn with_constant_speed(arena: &mut Arena, s: Scalar, value: Option<Scalar>) -> Scalar {
    let mut substitution = Arena::substitution(|_, symbol| match symbol {
        Symbol::Intrinsic(Intrinsic { of: Quantity::Speed, order: 0 }) => value,
        Symbol::Intrinsic(Intrinsic { of: Quantity::Speed, .. }) => Some(Scalar::ZERO),
        _ => None,
    });
    substitution.scalar(arena, s)
}
