//! Whether a problem is about the shape of its curve, or about a motion along it.
//!
//! Where the speed is zero a curve has no tangent. That is a cusp if a join, L or a constraint needs the tangent, and
//! otherwise only a moment of rest.

use super::setting::Setting;
use crate::algebra::expr::{Arena, Id, Node, Num, Scalar, Symbol};
use crate::algebra::language::Continuity;
use crate::algebra::tape::{Lowering, Machine, Value};
use crate::base::geometry::Vec3;
use crate::base::number::{FLOAT_BITS, Function};
use crate::calculus::formulation::Formulation;

/// A value for all that is not the velocity. It is special in no way, and its sums with whole numbers are exact.
const GENERIC: f64 = 0.703_125;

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
        let has_heading = setting.continuity.iter().any(|&continuity| continuity > Continuity::G0);
        if has_heading || formulation.gauge.is_some() || is_singular_at_rest() { Self::Shape } else { Self::Motion }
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

/// Whether one of them lies at rest, and at no steady motion along an axis. `None` if they cannot be compiled.
fn is_any_at_rest(arena: &Arena, singularities: &[Singularity]) -> Option<bool> {
    let arguments = singularities.iter().flat_map(|singularity| singularity.0);
    let is_total = |node: &Node| matches!(node, Node::Series(..) | Node::Integral(_) | Node::VectorIntegral(_));

    // The inputs are the velocity, then what does not depend on that, and then the symbols.
    let mut lowering = Lowering::new(arena);
    let mut inputs: Vec<Value> = (0..3).map(|_| lowering.graph.input()).collect();
    for id in arena.reachable(arguments.clone().map(|argument| argument.0), |node| !is_total(node)) {
        match arena.node(id) {
            Node::Jet(1) => lowering.bind(id, &inputs[..arena.dim.count()]),
            node if is_total(node) || matches!(node, Node::Jet(_) | Node::Symbol(Symbol::Counter)) => {
                let count = if node.is_vector() { arena.dim.count() } else { 1 };
                let own: Vec<Value> = (0..count).map(|_| lowering.graph.input()).collect();
                lowering.bind(id, &own);
                inputs.extend(own);
            }
            _ => {}
        }
    }
    let outputs: Vec<Value> = arguments.map(|argument| lowering.scalar(argument)).collect();
    let first_symbol = inputs.len();
    inputs.extend(lowering.inputs.values());
    let tape = lowering.graph.compile(&inputs, &outputs).ok()?;

    let mut machine = Machine::<f64>::new(&tape, 1, FLOAT_BITS);
    let mut met_with = |velocity: Vec3| -> Vec<bool> {
        machine.inputs().fill(GENERIC);
        machine.inputs()[..3].copy_from_slice(velocity.as_slice());
        for (input, symbol) in machine.inputs()[first_symbol..].iter_mut().zip(lowering.inputs.keys()) {
            if let Symbol::Coordinate(point, axis) = *symbol {
                *input += f64::from(point) * velocity[axis as usize];
            }
        }
        machine.run(1);
        (0..singularities.len()).map(|k| *machine.output(2 * k) == 0.0 && *machine.output(2 * k + 1) == 0.0).collect()
    };
    let at_rest = met_with(Vec3::zeros());
    let in_motion: Vec<_> = arena.dim.axes().map(|axis| met_with(Vec3::ith(axis as usize, 1.0))).collect();
    Some((0..singularities.len()).any(|k| at_rest[k] && in_motion.iter().all(|met| !met[k])))
}
