//! The recording of a small model gives each lane the floats that an evaluator gives.

use varicurve::{Problem, inspection};

use crate::generator::{Generator, curves};

/// Adding zero takes the sign off a zero.
fn bits(floats: Vec<f64>) -> Vec<u64> {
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
        let problem = Problem::parse(&(text.clone() + &curves(&world))).unwrap();
        let lanes = inspection::lanes(&problem, &mut || 0.2 * generator.random.f64()).unwrap();
        recorded += usize::from(!lanes.is_empty());
        for lane in lanes {
            assert_eq!(bits(lane.replayed), bits(lane.evaluated), "seed {seed}\n{text}");
        }
    }
    assert!(recorded > 60, "only {recorded} were small enough");
}
