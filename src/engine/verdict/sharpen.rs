//! Showing that a point which floats have proposed is a root, in as many digits as that takes.

use super::{Regularity, Support};
use crate::algebra::expr::Node;
use crate::base::number::{Big, DOUBLE_BITS, Double, Number, Real, widened};
use crate::engine::case::Case;
use crate::engine::model::{Evaluator, System};
use crate::numerics::{Limit, LimitSeeker, Newton, Quadratic, polish};

/// A polished root that is this near to the end of a descent is the same to all the digits of a report.
const UNMOVED: f64 = 1e-12;
/// From a point that floats have converged on, a regular root is two or three steps away.
const POLISH_STEPS: usize = 5;

/// How far the true root may be, relative to each unknown's size plus scale: floats blur a multiple
/// root widely, and one at a corner only by the square root of their rounding.
const SINGULAR_RADIUS: f64 = 0.05;
const CORNER_RADIUS: f64 = 1e-4;
/// The operations for Newton's method in big floats, and the steps that it gets in any case.
const LIMIT_BUDGET: usize = 30_000_000;
const FEWEST_LIMIT_STEPS: usize = 12;
/// What is left of an unknown that is zero at the limit, in its scale.
const LEFT_OF_ZERO: f64 = 1e-25;

/// A root in more digits than floats have.
pub(super) struct Sharpened<'a> {
    pub x: Vec<Double>,
    pub regularity: Regularity,
    /// The derivatives there, if they need still more digits than that.
    pub quadratic: Option<Quadratic<'a, Double>>,
}

impl Sharpened<'_> {
    pub fn at(x: &[f64], regularity: Regularity) -> Self {
        Self { x: widened(x), regularity, quadratic: None }
    }
}

pub(super) fn derivatives<'a>(case: Case<'a>, x: &[Double]) -> Evaluator<'a, Double> {
    let mut evaluator = Evaluator::new(case.model, case.rounded_inputs(), DOUBLE_BITS);
    evaluator.evaluate(x);
    evaluator
}

/// Shows that there is a root at `x` or very near it, by the cheapest means that can.
pub(super) fn sharpen<'a>(case: Case<'a>, x: &[f64], support: &Support, is_smooth: bool) -> Option<Sharpened<'a>> {
    let scales = &case.instance.scales;
    match support {
        Support::Regular if is_smooth => return Some(Sharpened::at(x, Regularity::Regular)),
        Support::Descent(_) if is_smooth => {
            if let Some(polished) = polish(&mut case.precise_system(DOUBLE_BITS).ok()?, x, scales, POLISH_STEPS) {
                let root = if case.instance.distance(x, &polished) < UNMOVED { x } else { &polished };
                return Some(Sharpened::at(root, Regularity::Regular));
            }
        }
        _ => {}
    }

    if let Some(root) = limit(case, x, if is_smooth { SINGULAR_RADIUS } else { CORNER_RADIUS }) {
        return Some(root);
    }

    // Exactly on a corner the equations hold by sign(0) = 0, and any change of digits leaves it.
    let is_on_corner = !is_smooth && !matches!(support, Support::Doubtful);
    (is_on_corner && !Newton { equations: &mut case.system(), scales }.is_pole(x))
        .then(|| Sharpened::at(x, Regularity::Regular))
}

/// The root within `radius` of `x`, by Newton's method in big floats.
fn limit<'a>(case: Case<'a>, x: &[f64], radius: f64) -> Option<Sharpened<'a>> {
    let mut seeker = seeker(case)?;
    let Limit { x: big, is_regular } = seeker.seek(x, radius, limit_steps(case))?;

    let quadratic = if case.model.formulation.is_stationary() && case.selection.is_none() {
        let mut evaluator = Evaluator::new(case.model, case.precise_inputs(seeker.bits()).ok()?, seeker.bits());
        Some(rounded(evaluator.evaluate(&big)))
    } else {
        None
    };
    let cleaned = |(x, scale): (&Big, &f64)| {
        if x.to_f64().abs() < LEFT_OF_ZERO * scale { Double::zero() } else { Double::rounded(x) }
    };
    let x = big.iter().zip(&case.instance.scales).map(cleaned).collect();
    Some(Sharpened { x, regularity: if is_regular { Regularity::Regular } else { Regularity::Singular }, quadratic })
}

fn seeker<'a>(case: Case<'a>) -> Option<LimitSeeker<'a, System<'a, Big>>> {
    let formulation = &case.model.formulation;
    let arena = &formulation.arena;
    let bits = |id| match arena.node(id) {
        Node::Number(value) => arena.numbers.bits(*value),
        Node::Sum(terms) => terms.iter().map(|&(_, coefficient)| arena.numbers.bits(coefficient)).max().unwrap_or(0),
        _ => 0,
    };
    let longest = arena.reachable([formulation.objective.0], |_| true).into_iter().map(bits).max().unwrap_or(0);
    LimitSeeker::new(&case.instance.scales, longest.max(case.inputs.parameters().bits()), |bits| {
        case.precise_system(bits).ok()
    })
}

fn limit_steps(case: Case) -> usize {
    (LIMIT_BUDGET / case.model.cost()).max(FEWEST_LIMIT_STEPS)
}

fn rounded<'a>(q: &Quadratic<'a, Big>) -> Quadratic<'a, Double> {
    let vector = |v: &Vec<Big>| v.iter().map(Double::rounded).collect::<Vec<_>>();
    Quadratic {
        profile: q.profile,
        value: Double::rounded(&q.value),
        gradient: vector(&q.gradient),
        hessian: vector(&q.hessian),
        pairs: q.pairs.iter().map(|pair| pair.each_ref().map(vector)).collect(),
    }
}
