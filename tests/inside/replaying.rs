//! The recording of a small model gives each lane the floats that an evaluator gives.

use super::generator::{Generator, curves};
use crate::Problem;
use crate::base::number::{DOUBLE_BITS, Lanes, Wide, widened};
use crate::engine::gap::{Filler, GapProblem};
use crate::engine::model::{Evaluator, Replay};

/// All that an evaluation leaves in one lane. Adding zero takes the sign off a zero.
fn bits<T: Lanes>(evaluator: &Evaluator<T>, lane: usize) -> Vec<u64> {
    let q = &evaluator.quadratic;
    let derivatives = q.gradient.iter().chain(&q.hessian).chain(q.pairs.iter().flatten().flatten());
    let mut floats: Vec<f64> = derivatives.chain([&q.value]).map(|x| x.lane(lane)).collect();
    floats.extend(evaluator.polygon(lane).iter().flat_map(|point| point.iter().copied()));
    floats.into_iter().map(|x| if x.is_nan() { u64::MAX } else { (x + 0.0).to_bits() }).collect()
}

#[test]
fn on_random_lagrangians() {
    let mut recorded = 0;
    for seed in 0..120 {
        let mut generator = Generator::new(seed);
        let world = generator.world();
        let [sum, other] = [generator.series(1), generator.series(0)];
        let l = match seed / 2 % 4 {
            0 => sum,
            1 => format!("{sum} + {}", generator.scalar(1)),
            2 => format!("({sum})*({other})"),
            _ => format!("{other} + integral(norm2(r_1)^2)"),
        };
        let continuity = ["G1", "G2", "G0 G1"][seed as usize % 3];
        let text = format!("L = {l}\nparam w = 3/4\npieces = 4\nnodes = 2\ncontinuity = {continuity}\n");
        let posed = GapProblem::new(&Problem::parse(&(text.clone() + &curves(&world))).unwrap().document).unwrap();
        let ends = posed.ends.clone().unwrap();
        let filler = Filler::new(posed).unwrap();
        let instance = filler.gap(ends).unwrap().instance;
        let Some(mut replay) = Replay::<Wide>::new(&filler.model) else { continue };
        recorded += 1;

        let moved = |x: &f64| Wide(std::array::from_fn(|_| x + 0.2 * generator.random.f64()));
        let x: Vec<Wide> = instance.start.iter().map(moved).collect();
        let mut wide = Evaluator::new(&filler.model, widened(&instance.inputs), DOUBLE_BITS);
        replay.evaluate(&mut wide, &x);
        let mut single = Evaluator::new(&filler.model, instance.inputs.clone(), DOUBLE_BITS);
        for lane in 0..Wide::WIDTH {
            single.evaluate(&x.iter().map(|x| x.lane(lane)).collect::<Vec<_>>());
            assert_eq!(bits(&wide, lane), bits(&single, 0), "seed {seed}\n{text}");
        }
    }
    assert!(recorded > 60, "only {recorded} were small enough");
}
