//! What the test suite must see of the inside. It is no part of the API, and may change in any release.
//!
//! A unit test could see the same, but all that it reaches would be compiled a second time.

use super::batch::Solver;
use super::outcome::Header;
use super::problem::Problem;
use crate::algebra::language::{Scheme, Statement};
use crate::algebra::print::{Notation, Printer};
use crate::algebra::simplify::{Lengths, Rewrites, Simplifier};
use crate::base::error::Result;
use crate::base::number::{DOUBLE_BITS, Lanes, Wide, widened};
use crate::engine::gap::{Filler, Gap, GapProblem, no_curves};
use crate::engine::model::{Evaluator, Replay};

/// The solver's equations at one point.
pub struct Residuals {
    /// The name and the value of each unknown.
    pub point: Vec<(String, f64)>,
    /// In the order of the printed equations.
    pub values: Vec<f64>,
}

/// At the start, with a number from `shift` added to each unknown.
pub fn residuals(problem: &Problem, shift: &mut dyn FnMut() -> f64) -> Result<Residuals> {
    let (filler, gap) = compiled(problem)?;
    let header = Header::of(&filler.model.formulation);
    let x: Vec<f64> = gap.instance.start.iter().map(|x| x + shift()).collect();
    let point = header.names().map(String::from).zip(header.order.iter().map(|&k| x[k])).collect();
    let residuals = filler.with_case(&gap, |case| case.system().take_linear(&x).residual);
    let values = match header.scheme {
        Scheme::Stationary => header.order.iter().map(|&k| residuals[k]).collect(),
        Scheme::Paper => residuals,
    };
    Ok(Residuals { point, values })
}

/// L, its derivatives and the control points at one point, by two means.
pub struct Lane {
    pub replayed: Vec<f64>,
    pub evaluated: Vec<f64>,
}

/// Each lane is shifted from the start in its own way. There are none if the model is too large to be recorded.
pub fn lanes(problem: &Problem, shift: &mut dyn FnMut() -> f64) -> Result<Vec<Lane>> {
    let (Filler { model, .. }, Gap { instance, .. }) = compiled(problem)?;
    let Some(mut replay) = Replay::<Wide>::new(&model) else { return Ok(Vec::new()) };
    let x: Vec<Wide> = instance.start.iter().map(|x| Wide(std::array::from_fn(|_| x + shift()))).collect();
    let mut wide = Evaluator::new(&model, widened(&instance.inputs), DOUBLE_BITS);
    replay.evaluate(&mut wide, &x);

    let mut single = Evaluator::new(&model, instance.inputs, DOUBLE_BITS);
    let lane = |lane| {
        single.evaluate(&x.iter().map(|x| x.lane(lane)).collect::<Vec<_>>());
        Lane { replayed: floats(&wide, lane), evaluated: floats(&single, 0) }
    };
    Ok((0..Wide::WIDTH).map(lane).collect())
}

fn floats<T: Lanes>(evaluator: &Evaluator<T>, lane: usize) -> Vec<f64> {
    let q = &evaluator.quadratic;
    let derivatives = q.gradient.iter().chain(&q.hessian).chain(q.pairs.iter().flatten().flatten());
    let mut floats: Vec<f64> = derivatives.chain([&q.value]).map(|x| x.lane(lane)).collect();
    floats.extend(evaluator.polygon(lane).iter().flat_map(|point| point.iter().copied()));
    floats
}

fn compiled(problem: &Problem) -> Result<(Filler, Gap)> {
    let mut stated = GapProblem::new(&problem.document)?;
    let ends = stated.ends.take().ok_or_else(no_curves)?;
    let filler = Filler::new(stated)?;
    let gap = filler.gap(ends)?;
    Ok((filler, gap))
}

/// An expression as text, and its length as the simplifier counts it.
pub struct Spelt {
    pub text: String,
    pub length: usize,
}

/// L as the algebra holds it, and simplified.
pub fn before_and_after_simplifying(problem: &Problem) -> Result<[Spelt; 2]> {
    let Statement { mut arena, lagrangian, .. } = Statement::of(&problem.document)?;
    let simplified = Simplifier::new(Rewrites::All).scalar(&mut arena, lagrangian);
    Ok([lagrangian, simplified].map(|s| Spelt {
        text: Printer::string(&arena, Notation::Text, s.0),
        length: Lengths::default().of(&arena, s.0),
    }))
}

/// For how many kinds of gap it has tapes.
pub fn compiled_variants(solver: &Solver) -> usize {
    solver.compiled_count()
}
