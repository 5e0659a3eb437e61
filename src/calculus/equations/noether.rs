//! Noether's theorem for a sum: a rigid motion that leaves the summand unchanged gives a quantity
//! Q_i with Q_i = Q_i-1 wherever the general equation holds and E_i = 0.

use super::Summand;
use crate::algebra::expr::{Arena, Expr, Index, Invariant, Node, Scalar, Symbol, Traits, Vector};
use crate::algebra::tape::{Lowering, Machine};
use crate::base::error::Result;
use crate::base::geometry::{Axis, Dim};
use crate::base::number::{DOUBLE_BITS, Double, Moving, Number};

/// The sizes of the random curves on which a symmetry is tried. The summand may have a value only
/// on small ones, or only on large ones.
const SIZES: [f64; 3] = [1.0, 0.1, 5.0];
const TRIES_OF_EACH_SIZE: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Motion {
    Translation,
    /// About the origin of the frame.
    Rotation,
}

impl Motion {
    pub const BOTH: [Self; 2] = [Self::Translation, Self::Rotation];

    /// The axes to move along or turn about.
    pub fn axes(self, dim: Dim) -> Vec<Axis> {
        if (self, dim) == (Self::Rotation, Dim::Two) { vec![Axis::Z] } else { dim.axes().collect() }
    }

    /// A point with its velocity under the motion along or about `axis`.
    pub fn of_point(self, axis: Axis, point: [f64; 3]) -> [Moving; 3] {
        let [next, last] = [1, 2].map(|steps| (axis as usize + steps) % 3);
        let mut velocity = [0.0; 3];
        match self {
            Self::Translation => velocity[axis as usize] = 1.0,
            Self::Rotation => {
                velocity[next] = -point[last];
                velocity[last] = point[next];
            }
        }
        std::array::from_fn(|k| Moving::new(Double::from_f64(point[k]), Double::from_f64(velocity[k])))
    }

    /// The change in `g · I` under the motion, for each axis: a scalar if there is one axis.
    fn pair(self, arena: &mut Arena, invariant: Invariant, g: Vector) -> Expr {
        let vector = arena.invariant(invariant);
        match self {
            Self::Translation => Expr::Vector(if invariant.order == 0 { g } else { Vector::ZERO }),
            Self::Rotation => arena.wedge(vector, g),
        }
    }
}

/// A conserved quantity.
pub(crate) struct Law {
    /// `None` if it stands for all the axes of its motion.
    pub axis: Option<Axis>,
    pub quantity: Expr,
}

/// The conserved quantities of a motion: one for all its axes, or one for each axis that is a
/// symmetry if only some are.
pub(crate) fn conserved(arena: &mut Arena, summand: &Summand, motion: Motion) -> Result<Vec<Law>> {
    let axes = motion.axes(arena.dim);
    let mut symmetries = Vec::new();
    for &axis in &axes {
        if is_symmetry(arena, summand, motion, axis)? {
            symmetries.push(axis);
        }
    }

    let quantity = quantity(arena, summand, motion);
    let component = |axis| {
        let value = match quantity {
            Expr::Scalar(s) => s,
            Expr::Vector(v) => arena.component(v, axis),
        };
        Law { axis: Some(axis), quantity: Expr::Scalar(value) }
    };
    let laws = match symmetries == axes {
        true => vec![Law { axis: None, quantity }],
        false => symmetries.into_iter().map(component).collect(),
    };
    arena.check().map(|()| laws)
}

/// Summing by parts leaves Σ_r (motion of I_<i+1,r-1>) · P_i^r. An invariant at an offset from its
/// term's index also leaves that term's change at each index in between.
fn quantity(arena: &mut Arena, summand: &Summand, motion: Motion) -> Expr {
    let mut terms = Vec::new();
    for r in 1..=summand.orders().last().copied().unwrap_or(0) {
        let momentum = summand.momentum(arena, r);
        let paired = motion.pair(arena, Invariant { index: Index::Running(1), order: r - 1 }, momentum);
        terms.push((paired.id(), 1));
    }
    for (&invariant, &g) in &summand.partials {
        let offset = invariant.first();
        if !arena.spend(16 * offset.unsigned_abs() as usize) {
            break;
        }
        let change = motion.pair(arena, invariant, g);
        for j in offset.min(0)..offset.max(0) {
            terms.push((arena.at_index(change.id(), Index::Running(-j)), i64::from(offset.signum())));
        }
    }

    if motion.axes(arena.dim).len() == 1 {
        let terms: Vec<_> = terms.into_iter().map(|(id, sign)| (Scalar(id), arena.numbers.integer(sign))).collect();
        Expr::Scalar(arena.linear(terms))
    } else {
        let terms: Vec<_> = terms.into_iter().map(|(id, sign)| (Vector(id), arena.integer(sign))).collect();
        Expr::Vector(arena.combine(terms))
    }
}

/// Whether the weighted terms at one index keep their sum when the points of that index move. All
/// else is held still at random values: the totals in the weights, the index, and named points.
fn is_symmetry(arena: &mut Arena, summand: &Summand, motion: Motion, axis: Axis) -> Result<bool> {
    let expressions = summand.parts.iter().flat_map(|part| [part.weight, part.body]);
    let expressions: Vec<Scalar> = expressions.map(|s| Scalar(arena.with_generic_functions(s.0))).collect();
    let arena = &*arena;
    let mut lowering = Lowering::new(arena);
    let mut held = Vec::new();
    for id in arena.reachable(expressions.iter().map(|s| s.0), |node| !matches!(node, Node::Series(..))) {
        let count = match arena.node(id) {
            Node::Series(..) | Node::Symbol(Symbol::Counter) => 1,
            Node::Invariant(_) if arena.has(id, Traits::EXPLICIT) => arena.dim.count(),
            _ => continue,
        };
        let inputs: Vec<_> = (0..count).map(|_| lowering.graph.input()).collect();
        lowering.bind(id, &inputs);
        held.extend(inputs);
    }
    let outputs: Vec<_> = expressions.iter().map(|&s| lowering.scalar(s)).collect();
    let inputs: Vec<_> = lowering.inputs.values().copied().chain(held).collect();
    let tape = lowering.graph.compile(&inputs, &outputs)?;

    let mut machine = Machine::<Moving>::new(&tape, 1, DOUBLE_BITS);
    let mut random = fastrand::Rng::with_seed(0);
    let mut is_ever_defined = false;
    for size in SIZES.repeat(TRIES_OF_EACH_SIZE) {
        let draw = |random: &mut fastrand::Rng| size * (random.f64() * 1.5 - 0.5);
        machine.inputs().fill_with(|| Moving::from_f64(draw(&mut random)));
        let seed = random.u64(..);
        for (input, symbol) in machine.inputs().iter_mut().zip(lowering.inputs.keys()) {
            if let Symbol::Coordinate(m, own) = *symbol {
                let mut of_point = fastrand::Rng::with_seed(seed.wrapping_add_signed(m.into()));
                *input = motion.of_point(axis, [(); 3].map(|()| draw(&mut of_point)))[own as usize];
            }
        }
        machine.run(1);

        let term = |k: usize| Moving::at_rest(machine.output(2 * k).value()).times(machine.output(2 * k + 1));
        match (0..summand.parts.len()).fold(Moving::zero(), |sum, k| sum.plus(&term(k))).is_still() {
            Some(false) => return Ok(false),
            Some(true) => is_ever_defined = true,
            None => {}
        }
    }
    Ok(is_ever_defined)
}
