//! Noether's theorem for a sum: a rigid motion that leaves the summand unchanged gives a quantity
//! Q_i with Q_i = Q_i-1 wherever E_i = 0.

use super::Summand;
use crate::error::Result;
use crate::expr::{Arena, Expr, Index, Invariant, Node, Scalar, Traits, Vector};
use crate::geometry::{Axis, Dim};
use crate::numeric::{Double, Number, Real};
use crate::tape::{Lowering, Machine, Quadrature};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Motion {
    Translation,
    /// About the origin of the frame.
    Rotation,
}

impl Motion {
    /// The axes to move along or turn about.
    pub fn axes(self, dim: Dim) -> Vec<Axis> {
        if (self, dim) == (Self::Rotation, Dim::Two) { vec![Axis::Z] } else { dim.axes().collect() }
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

fn total(arena: &mut Arena, terms: &[(Expr, i64)]) -> Expr {
    if let Some((Expr::Scalar(_), _)) = terms.first() {
        let terms: Vec<_> =
            terms.iter().map(|&(term, sign)| (Scalar(term.id()), arena.numbers.integer(sign))).collect();
        return Expr::Scalar(arena.linear(terms));
    }
    let terms: Vec<_> = terms.iter().map(|&(term, sign)| (Vector(term.id()), arena.integer(sign))).collect();
    Expr::Vector(arena.combine(terms))
}

fn along(arena: &mut Arena, value: Expr, axis: Axis) -> Scalar {
    match value {
        Expr::Scalar(s) => s,
        Expr::Vector(v) => arena.component(v, axis),
    }
}

impl Summand {
    /// The conserved quantities of a motion: one for all its axes, or one for each axis that is a
    /// symmetry if only some are.
    pub fn conserved(
        &self,
        arena: &mut Arena,
        quadrature: &Quadrature,
        motion: Motion,
    ) -> Result<Vec<(Option<Axis>, Expr)>> {
        let changes: Vec<_> =
            self.partials.iter().map(|(&invariant, &g)| (invariant, motion.pair(arena, invariant, g))).collect();
        let (axes, mut symmetries) = (motion.axes(arena.dim), Vec::new());
        for &axis in &axes {
            let terms: Vec<_> = changes.iter().map(|&(_, change)| along(arena, change, axis)).collect();
            if cancel(arena, quadrature, &terms)? {
                symmetries.push(axis);
            }
        }
        // Summing by parts leaves Σ_r (motion of I_<i+1,r-1>) · P_i^r. An invariant at an offset
        // from its term's index leaves that term's change at each index in between.
        let mut terms = Vec::new();
        for r in 1..=self.orders().last().copied().unwrap_or(0) {
            let momentum = self.momentum(arena, r);
            terms.push((motion.pair(arena, Invariant { index: Index::Running(1), order: r - 1 }, momentum), 1));
        }
        for (invariant, change) in changes {
            let offset = invariant.first();
            for j in (offset.min(0)..offset.max(0)).take(if arena.spend(16 * offset.unsigned_abs() as usize) {
                usize::MAX
            } else {
                0
            }) {
                let moved = arena.at_index(change.id(), Index::Running(-j));
                let moved = if matches!(change, Expr::Scalar(_)) {
                    Expr::Scalar(Scalar(moved))
                } else {
                    Expr::Vector(Vector(moved))
                };
                terms.push((moved, offset.signum().into()));
            }
        }
        let quantity = total(arena, &terms);
        let found = match symmetries == axes {
            true => vec![(None, quantity)],
            false => {
                symmetries.into_iter().map(|axis| (Some(axis), Expr::Scalar(along(arena, quantity, axis)))).collect()
            }
        };
        arena.check().map(|()| found)
    }
}

/// Whether the terms add up to zero identically, judged to 20 digits at several random points.
fn cancel(arena: &Arena, quadrature: &Quadrature, terms: &[Scalar]) -> Result<bool> {
    let mut lowering = Lowering::new(arena, quadrature);
    let mut inputs = Vec::new();
    for id in arena.reachable(terms.iter().map(|term| term.0), |node| !matches!(node, Node::Series(..))) {
        if matches!(arena.node(id), Node::Series(..) | Node::Symbol(_))
            && arena.has(id, Traits::SERIES | Traits::RUNNING)
        {
            inputs.push(lowering.graph.input());
            lowering.bind(id, &inputs[inputs.len() - 1..]);
        }
    }
    let values: Vec<_> = terms.iter().map(|&term| lowering.scalar(term)).collect();
    inputs.extend(lowering.inputs.values());
    let tape = lowering.graph.compile(&inputs, &values)?;
    let (mut machine, mut random, mut defined) =
        (Machine::<Double>::new(&tape, 1, 106), fastrand::Rng::with_seed(0), 0);
    for size in [1.0, 0.1, 5.0].repeat(8) {
        machine.inputs().fill_with(|| Double::from_f64(size * (random.f64() * 1.5 - 0.5)));
        machine.run(1);
        let outputs = (0..terms.len()).map(|k| machine.output(k));
        let (sum, size) = outputs.fold((Double::zero(), 0.0), |(sum, size), x| (sum.plus(x), size + x.to_f64().abs()));
        if sum.to_f64().abs() > 1e-20 * size.max(1e-6) {
            return Ok(false);
        }
        defined += usize::from(size.is_finite());
    }
    Ok(defined > 0)
}
