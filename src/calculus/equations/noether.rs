//! Noether's theorem for a sum: a rigid motion that leaves the summand unchanged gives a quantity
//! Q_i with Q_i = Q_i-1 wherever the general equation holds and E_i = 0.

use super::Summand;
use crate::algebra::expr::{Arena, Expr, Index, Invariant, Node, Scalar, Symbol, Traits, Vector};
use crate::algebra::tape::{Lowering, Machine};
use crate::base::error::Result;
use crate::base::geometry::Axis;
use crate::base::number::{DOUBLE_BITS, Moving, Number};
use crate::calculus::generator::Generator;

/// The sizes of the random curves on which a symmetry is tried. The summand may have a value only
/// on small ones, or only on large ones.
const SIZES: [f64; 3] = [1.0, 0.1, 5.0];
const TRIES_OF_EACH_SIZE: usize = 8;

/// A conserved quantity.
pub(crate) struct Law {
    /// `None` if it stands for a whole family of generators.
    pub axis: Option<Axis>,
    pub quantity: Expr,
}

/// The conserved quantities of a family of generators, such as the translations: one for them all, or one for each that
/// is a symmetry if only some are.
pub(crate) fn conserved(arena: &mut Arena, summand: &Summand, family: &[Generator]) -> Result<Vec<Law>> {
    let mut symmetries = Vec::new();
    for &generator in family {
        if is_symmetry(arena, summand, generator)? {
            symmetries.push(generator);
        }
    }

    let quantity = quantity(arena, summand, family);
    let own_law = |own: Generator| Law { axis: own.axis(), quantity: Expr::Scalar(own.own_part(arena, quantity)) };
    let laws = match symmetries == family {
        true => vec![Law { axis: None, quantity }],
        false => symmetries.into_iter().map(own_law).collect(),
    };
    arena.check().map(|()| laws)
}

/// Summing by parts leaves Σ_r (motion of I_<i+1,r-1>) · P_i^r. An invariant at an offset from its
/// term's index also leaves that term's change at each index in between.
fn quantity(arena: &mut Arena, summand: &Summand, family: &[Generator]) -> Expr {
    let mut terms = Vec::new();
    for r in 1..=summand.orders().last().copied().unwrap_or(0) {
        let momentum = summand.momentum(arena, r);
        let paired = family[0].rates_of_family(arena, Invariant { index: Index::Running(1), order: r - 1 }, momentum);
        terms.push((paired.id(), 1));
    }
    for (&invariant, &g) in &summand.partials {
        let offset = invariant.first();
        if !arena.spend(16 * offset.unsigned_abs() as usize) {
            break;
        }
        let change = family[0].rates_of_family(arena, invariant, g);
        for j in offset.min(0)..offset.max(0) {
            terms.push((arena.at_index(change.id(), Index::Running(-j)), i64::from(offset.signum())));
        }
    }

    if family.len() == 1 {
        let terms: Vec<_> = terms.into_iter().map(|(id, sign)| (Scalar(id), arena.numbers.integer(sign))).collect();
        Expr::Scalar(arena.linear(terms))
    } else {
        let terms: Vec<_> = terms.into_iter().map(|(id, sign)| (Vector(id), arena.integer(sign))).collect();
        Expr::Vector(arena.combine(terms))
    }
}

/// Whether the weighted terms at one index keep their sum when the points of that index move. All
/// else is held still at random values: the totals in the weights, the index, and named points.
fn is_symmetry(arena: &mut Arena, summand: &Summand, generator: Generator) -> Result<bool> {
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
                *input = generator.moving([(); 3].map(|()| draw(&mut of_point)))[own as usize];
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
