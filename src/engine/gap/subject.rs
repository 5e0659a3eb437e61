//! Whether a problem is about the shape of its curve, or about a motion along it.
//!
//! Where the speed is zero a curve has no tangent. That is a cusp if a join, L or a constraint needs the tangent, and
//! otherwise only a moment of rest.

use super::probe::{Input, Probe};
use super::setting::Setting;
use crate::algebra::expr::{Arena, Id, Node, Num, Scalar};
use crate::base::geometry::Vec3;
use crate::base::number::Function;
use crate::calculus::formulation::Formulation;

/// A place, and a value for all that is neither place nor velocity. They are special in no way, and their sums with whole
/// numbers are exact.
const PLACE: [f64; 3] = [0.703_125, 0.328_125, 0.546_875];
const GENERIC: f64 = 0.859_375;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Subject {
    Shape,
    Motion,
}

impl Subject {
    /// It is the shape if a join has a direction, if L does not care about the parameter, if L has no derivative at rest,
    /// or if a constraint has no value there. So a bound on the speed leaves a motion one, and a bound on curvature does not.
    pub fn of(formulation: &Formulation, setting: &Setting) -> Self {
        let arena = &formulation.arena;
        let is_singular_at_rest = || {
            let constraints = formulation.conditions.every().map(|condition| condition.excess.0);
            let mut singularities = Singularity::all(arena, [formulation.objective.0], Num::ONE);
            singularities.extend(Singularity::all(arena, constraints, Num::ZERO));
            !singularities.is_empty() && is_any_at_rest(arena, &singularities).unwrap_or(true)
        };
        if setting.has_heading() || formulation.gauge.is_some() || is_singular_at_rest() {
            Self::Shape
        } else {
            Self::Motion
        }
    }
}

/// A formula is singular where both of these are zero.
struct Singularity([Scalar; 2]);

impl Singularity {
    /// Those of angles, of logarithms, and of powers whose exponent is below the `least`.
    fn all(arena: &Arena, roots: impl IntoIterator<Item = Id>, least: Num) -> Vec<Self> {
        let mut all = Vec::new();
        for id in arena.reachable(roots, |_| true) {
            match *arena.node(id) {
                Node::Product(ref factors) => {
                    let singular = factors.iter().filter(|(_, exponent)| arena.numbers.cmp(*exponent, least).is_lt());
                    all.extend(singular.map(|&(base, _)| Self([base, Scalar::ZERO])));
                }
                Node::Call(Function::Log, argument) | Node::Power(argument, _) => {
                    all.push(Self([argument, Scalar::ZERO]))
                }
                Node::Atan2(y, x) => all.push(Self([y, x])),
                _ => {}
            }
        }
        all
    }
}

/// Whether one of them lies at rest, and not at every steady motion along an axis, as that of |r''| does. `None` if they cannot be compiled.
fn is_any_at_rest(arena: &Arena, singularities: &[Singularity]) -> Option<bool> {
    let probe = Probe::new(arena, &singularities.iter().flat_map(|singularity| singularity.0).collect::<Vec<_>>())?;
    let met_with = |velocity: Vec3| -> Vec<bool> {
        let values = probe.on(|input| match input {
            Input::Point(point, axis) => PLACE[axis as usize] + f64::from(point) * velocity[axis as usize],
            Input::Derivative(0, axis) => PLACE[axis as usize],
            Input::Derivative(1, axis) => velocity[axis as usize],
            _ => GENERIC,
        });
        values.chunks_exact(2).map(|pair| pair == [0.0; 2]).collect()
    };
    let at_rest = met_with(Vec3::zeros());
    let in_motion: Vec<_> = arena.dim.axes().map(|axis| met_with(Vec3::ith(axis as usize, 1.0))).collect();
    Some((0..singularities.len()).any(|k| at_rest[k] && in_motion.iter().any(|met| !met[k])))
}
