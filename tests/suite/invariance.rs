//! Results move with the input.

use nalgebra::{Matrix3, Rotation3};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use varicurve::Problem;

use crate::common::*;

/// How far the result for the moved curves is from the moved result.
fn defect(problem: &Problem, [left, right]: &[Vec<V>; 2], dim: usize, map: Matrix3<f64>, shift: V) -> f64 {
    let moved = |points: &[V]| points.iter().map(|p| map * p + shift).collect::<Vec<_>>();
    let before = filled(problem, &curve(left, dim), &curve(right, dim));
    let after = filled(problem, &curve(&moved(left), dim), &curve(&moved(right), dim));
    apart(&moved(&polygon(&before)), &polygon(&after)) / map.norm()
}

fn curves(dim: usize) -> [Vec<V>; 2] {
    let left = [[0.0, 0.0, -2.0], [1.0, 4.0, -1.5], [2.0, 1.0, -1.0], [4.0, 3.0, -0.5]];
    let right = [[7.0, 2.0, 0.0], [8.0, 3.0, 0.5], [9.0, 1.0, 1.0], [10.0, 2.0, 1.5]];
    [left, right].map(|points| points.iter().map(|p| vector(&p[..dim])).collect())
}

fn motion(dim: usize, turn: [f64; 3], shift: [f64; 3]) -> (Matrix3<f64>, V) {
    let axis = if dim == 2 { V::z() * turn[2] } else { turn.into() };
    (Rotation3::new(axis).into(), vector(&shift[..dim]))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 12, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn both_schemes_move_rigidly(turn in [-3.0..3.0f64, -3.0..3.0f64, -3.0..3.0f64], shift in [-50.0..50.0f64, -50.0..50.0f64, -50.0..50.0f64]) {
        // The last is not invariant: the normalised frame alone makes it follow.
        let tilted = problem("L = sum(i, norm2(I_<i,2>)) + y_3/9\npieces = 3");
        let cases = [(built_in("example-1", &[]), 2), (built_in("example-6", &[]), 2), (built_in("example-3", &[]), 3)];
        let stationary = [2, 3].into_iter().flat_map(|dim| [(built_in("chain", &[]), dim), (tilted.clone(), dim)]);
        for (problem, dim) in cases.into_iter().chain(stationary) {
            let (map, shift) = motion(dim, turn, shift);
            prop_assert!(defect(&problem, &curves(dim), dim, map, shift) < 1e-9);
        }
    }

    #[test]
    fn the_frame_is_settled_when_tangents_lie_along_the_axis(turn in [-3.0..3.0f64, -3.0..3.0f64, -3.0..3.0f64]) {
        let tilted = problem("L = sum(i, norm2(I_<i,2>)) + y_3/4 + z_4/3\npieces = 3");
        let left = [[-3.0, 1.0, 2.0], [-1.0, 0.0, 0.0], [0.0, 0.0, 0.0]].map(V::from).to_vec();
        for second in [[6.0, 1.0, -1.0], [6.0, 0.0, 0.0]] {
            let (right, (map, shift)) = ([[5.0, 0.0, 0.0], second, [8.0, 2.0, 1.0]].map(V::from).to_vec(), motion(3, turn, [1.0, 2.0, 3.0]));
            prop_assert!(defect(&tilted, &[left.clone(), right], 3, map, shift) < 1e-9);
        }
    }

    #[test]
    fn fair_follows_scaling_mirroring_and_swapping(turn in [-3.0..3.0f64, -3.0..3.0f64, -3.0..3.0f64], power in -6.0..6.0f64) {
        for dim in [2, 3] {
            let (fair, [left, right], size) = (built_in("fair", &[]), curves(dim), 10f64.powf(power));
            let (map, shift) = motion(dim, turn, [size; 3]);
            let mirror = Matrix3::from_diagonal(&V::new(-size, size, size));
            prop_assert!(defect(&fair, &curves(dim), dim, map * mirror, shift) < 1e-8);
            let backwards = |points: &[V]| points.iter().rev().copied().collect::<Vec<_>>();
            let there = filled(&fair, &curve(&left, dim), &curve(&right, dim));
            let back = filled(&fair, &curve(&backwards(&right), dim), &curve(&backwards(&left), dim));
            prop_assert!(apart(&polygon(&there), &backwards(&polygon(&back))) < 1e-8);
        }
    }
}

#[test]
fn coplanar_curves_in_space_get_the_plane_s_answer() {
    let (fair, [left, right]) = (built_in("fair", &[]), curves(2));
    let flat = polygon(&filled(&fair, &curve(&left, 2), &curve(&right, 2)));
    for turn in [[0.0; 3], [0.4, -1.0, 2.0], [3.0, 0.1, 0.2]] {
        let (map, shift) = motion(3, turn, [5.0, -7.0, 9.0]);
        let moved = |points: &[V]| points.iter().map(|p| map * p + shift).collect::<Vec<_>>();
        assert!(
            apart(&polygon(&filled(&fair, &curve(&moved(&left), 3), &curve(&moved(&right), 3))), &moved(&flat)) < 1e-8
        );
    }
}

#[test]
fn the_checker_sees_that_a_world_frame_does_not_follow() {
    let (map, shift) = motion(2, [0.0, 0.0, 1.0], [0.0; 3]);
    assert!(
        defect(&problem("L = sum(i, norm2(I_<i,2>)) + y_3/9\npieces = 3\nframe = world"), &curves(2), 2, map, shift)
            > 0.001
    );
}
