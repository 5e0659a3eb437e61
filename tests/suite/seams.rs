//! On a closed curve, a formula at a general index is claimed only where it holds.

use serde_json::Value;

use crate::oracle::{V, World};
use crate::pasting::derive;

const POINTS: i32 = 9;
/// Both sides are exact but for rounding.
const TOLERANCE: f64 = 1e-9;

fn closed_world() -> World {
    let mut random = fastrand::Rng::with_seed(3);
    let round: Vec<V> = (0..POINTS).map(|_| V::new(random.f64(), random.f64(), 0.0)).collect();
    let points = (-POINTS..3 * POINTS).map(|m| round[m.rem_euclid(POINTS) as usize]).collect();
    World { n: POINTS, ..World::new(2, -POINTS, points) }
}

fn at_index(world: &World, item: &Value, i: i32) -> V {
    let mut world = world.clone();
    world.names.insert("i".into(), i.into());
    world.eval(item["text"].as_str().unwrap()).components()
}

fn claimed(item: &Value) -> Vec<i32> {
    let ranges: Vec<[i32; 2]> = serde_json::from_value(item["ranges"].clone()).unwrap();
    ranges.into_iter().flat_map(|[first, last]| first..=last).collect()
}

#[test]
fn the_general_equation_and_the_laws_are_claimed_only_where_they_hold() {
    let world = closed_world();
    for (lagrangian, expected) in [
        ("sum(i, norm(I_<i,2>))", vec![1, 2, 3, 4, 5, 6, 7, 8, 9]),
        ("sum(i = 0..n-1, norm(I_<i,1>))", vec![1, 2, 3, 4, 5, 6, 7, 8, 9]),
        ("sum(i, i*norm2(I_<i,1>))", vec![2, 3, 4, 5, 6, 7, 8, 9]),
        ("sum(i, i^2*norm(I_<i-1,2>))", vec![2, 3, 4, 5, 6, 7, 8]),
        ("sum(i, norm(I_<i,3>)) + sum(i, sin(i)*norm(I_<i+2,1>))", vec![4, 5, 6, 7, 8, 9]),
        ("sum(i, (norm(I_<i,1>) - h_i)^2)\nlet h_i = i/n", vec![2, 3, 4, 5, 6, 7, 8, 9]),
        ("prod(i, 1 + norm2(I_<i,1>)/(i + 1))", vec![2, 3, 4, 5, 6, 7, 8, 9]),
        ("sum(i = 3..6, norm(I_<i,1>))", vec![4, 5, 6]),
        ("sum(i = 1..n+2, norm(I_<i,1>))", vec![4, 5, 6, 7, 8, 9]),
        ("sum(i, norm(I_<i,1>)) + norm2(I_<n,1>)", vec![2, 3, 4, 5, 6, 7, 8]),
    ] {
        let source = format!("L = {lagrangian}\nclosed = true\ndegree = 1\npieces = {POINTS}");
        let result = derive(&source, &["--json", "--conserved"]).json();
        let general = &result["general"][0];
        let explicit = |i: i32| at_index(&world, &result["equations"][i as usize - 1], i);
        let holds = |&i: &i32| (at_index(&world, general, i) - explicit(i)).norm() < TOLERANCE;

        let indices = claimed(general);
        assert!(indices.iter().all(holds), "{lagrangian}: {indices:?}");
        assert_eq!(indices, expected, "{lagrangian}");
        assert_eq!(expected.len() == POINTS as usize, (1..=POINTS).all(|i| holds(&i)), "{lagrangian}");

        let momentum = &result["conserved"][0];
        assert_eq!(claimed(momentum), indices, "{lagrangian}");
        for i in indices {
            let jump = at_index(&world, momentum, i - 1) - at_index(&world, momentum, i);
            assert!((jump - explicit(i)).norm() < TOLERANCE, "{lagrangian} at {i}");
        }
    }
}

#[test]
fn a_sum_without_laws_is_refused_for_the_true_reason() {
    for (lagrangian, reason) in [
        ("sum(i, norm2(I_<i,1>)) + sum(i, y_<n+1-i>^2)", "do not move in step"),
        ("sum(i, norm2(I_<i,1>)) + integral(kappa^2)", "has an integral"),
        ("norm2(I_<2,1>)", "that is a sum"),
    ] {
        let run = derive(&format!("L = {lagrangian}\npieces = 6"), &["--conserved"]);
        assert!(run.code == 2 && run.err.contains(reason), "{lagrangian}: {}", run.err);
    }
}
