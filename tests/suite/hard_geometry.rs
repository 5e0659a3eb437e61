//! Ends that trip other tools.

use std::f64::consts::PI;

use varicurve::{Curve, Kind, Outcome, Problem, Solver, Status};

use crate::common::*;

fn ray(point: V, angle: f64, step: f64) -> Curve {
    osculating(point, heading(angle), V::zeros(), step, 2)
}

#[test]
fn a_handle_on_its_anchor_takes_the_tangent_from_the_next_point() {
    let svg = r#"<svg><path d="M-100,-60 L-40,-50"/><path d="M0,0 C0,0 50,100 100,0"/></svg>"#;
    let run = Folder::new().write("a.svg", svg).run(&["solve", "--curves", "a.svg", "--json"]);
    let points = json_points(&run.json()["control_points"]);
    let direction = (points[points.len() - 1] - points[points.len() - 2]).normalize();
    assert!((direction - V::new(1.0, 2.0, 0.0) / 5f64.sqrt()).norm() < 1e-12);
    assert!(run.err.contains("that join is G1"), "{}", run.err);
    let repeated = solved(&built_in(
        "example-2",
        &["scheme = stationary", "L = sum(i, norm2(I_<i,2>))", "left = (2,1) (4,3) (4,3)"],
    ));
    let legs = polygon(repeated.solution().unwrap().curve());
    assert!(((legs[1] - legs[0]).normalize() - heading(PI / 4.0)).norm() < 1e-12);
}

/// Asserts that the curve leaves the origin and reaches `end`, with these headings.
#[track_caller]
fn assert_joins(curve: &Curve, end: V, [leaving, arriving]: [f64; 2]) {
    /// Above the noise that the tests put into their ends.
    const MISMATCH: f64 = 1e-10;

    let points = polygon(curve);
    let last = points.len() - 1;
    let tangents = [points[1] - points[0], points[last] - points[last - 1]].map(|leg| leg.normalize());
    assert!(apart(&[points[0], points[last]], &[V::zeros(), end]) < MISMATCH, "{points:?}");
    assert!(apart(&tangents, &[heading(leaving), heading(arriving)]) < MISMATCH, "{points:?}");
}

/// The outcomes for a target 3 straight behind, with more and more noise in the last digits.
fn straight_behind(name: &str) -> [Outcome; 6] {
    let mut random = fastrand::Rng::with_seed(0);
    let solver = Solver::new(&Problem::built_in(name).unwrap()).unwrap();
    [0.0, 1e-16, 1e-15, 1e-14, 1e-13, 1e-12].map(|noise| {
        let mut wobble = || noise * (2.0 * random.f64() - 1.0);
        solver.solve(ray(V::zeros(), wobble(), -1.0), ray(V::new(-3.0, wobble(), 0.0), wobble(), 1.0)).unwrap()
    })
}

#[test]
fn a_target_straight_behind_gets_one_bounded_answer_whatever_the_last_digits() {
    for (name, expected_length) in [("fair", 5.926), ("bending", 8.33), ("elastica", 11.39)] {
        let curves = straight_behind(name).map(|outcome| {
            let root = outcome.solution().unwrap_or_else(|| panic!("{name}: {outcome}"));
            assert_eq!(root.kind(), Kind::Minimum, "{name}");
            root.curve().clone()
        });
        for curve in &curves {
            assert_joins(curve, V::x() * -3.0, [0.0, 0.0]);
            assert!(apart(&polygon(curve), &polygon(&curves[0])) < 1e-6, "{name}");
        }
        let measured = length(&samples(&curves[0], 2000));
        assert!((measured - expected_length).abs() < 0.01, "{name}: {measured}");
    }
}

#[test]
fn a_lagrangian_that_cannot_turn_round_refuses_alike_whatever_the_last_digits() {
    // `minimum-variation` hides its turn between the Gauss nodes, and the springs of `chain` fold flat.
    for (name, status) in [("minimum-variation", Status::Unresolved), ("chain", Status::Cusp)] {
        assert_eq!(straight_behind(name).map(|outcome| outcome.status()), [status; 6], "{name}");
    }
}

#[test]
fn fair_fills_every_pair_of_headings() {
    let headings = || (-6..6).map(|k| f64::from(k) * PI / 6.0);
    let pairs: Vec<[f64; 2]> = headings().flat_map(|a| headings().map(move |b| [a, b])).collect();
    let gaps = pairs.iter().map(|&[a, b]| (ray(V::zeros(), a, -1.0), ray(V::x(), b, 1.0)));
    let outcomes = Solver::new(&built_in("fair", &[])).unwrap().solve_many(gaps);
    assert_eq!(outcomes.len(), pairs.len());
    for (outcome, pair) in outcomes.into_iter().zip(pairs) {
        let outcome = outcome.unwrap();
        let root = outcome.solution().unwrap_or_else(|| panic!("{outcome}"));
        assert_joins(root.curve(), V::x(), pair);
        assert!(root.length() < 5.0 && root.peak_curvature() < 40.0, "{outcome}");
    }
}

#[test]
fn u_turns_and_offsets_are_symmetric_and_a_line_meets_an_arc() {
    let fair = built_in("fair", &[]);
    let turn = samples(&filled(&fair, &ray(V::zeros(), 0.0, -1.0), &ray(V::y(), PI, 1.0)), 50);
    assert!(apart(&turn, &turn.iter().rev().map(|p| V::new(p.x, 1.0 - p.y, 0.0)).collect::<Vec<_>>()) < 1e-8);
    assert!(turn.windows(3).all(|w| bend(w).z > 0.0) && length(&turn) < 3.0);
    let far = V::new(3.0, 1.0, 0.0);
    let offset = samples(&filled(&fair, &ray(V::zeros(), 0.0, -1.0), &ray(far, 0.0, 1.0)), 50);
    assert!(apart(&offset, &offset.iter().rev().map(|p| far - p).collect::<Vec<_>>()) < 1e-8);
    assert!(offset.windows(2).all(|w| w[1].y > w[0].y));
    let arc = Curve::with_knots(
        &[[3.0, 1.0], [4.0, 2.0], [3.0, 3.0]],
        &[0.0, 0.0, 0.0, 1.0, 1.0, 1.0],
        Some(&[1.0, 0.5f64.sqrt(), 1.0]),
    );
    let blend = samples(&filled(&fair, &ray(V::zeros(), 0.0, -1.0), &arc.unwrap()), 10_000);
    assert!(bend(&blend[..3]).norm() < 1e-3 && (bend(&blend[9998..]).z - 0.5f64.sqrt()).abs() < 1e-3);
}

#[test]
fn a_tiny_gap_and_a_far_origin_change_nothing() {
    let (left, right) = (
        [[0.0, 0.0], [1.0, 1.0], [2.0, 1.5]].map(|p| vector(&p)),
        [[5.0, 1.0], [6.0, 0.25], [7.0, 0.0]].map(|p| vector(&p)),
    );
    for name in ["fair", "elastica"] {
        let fill = |size: f64, origin: f64| {
            let [left, right] = [left, right].map(|points| curve(&points.map(|p| (p * size).add_scalar(origin)), 2));
            polygon(&filled(&built_in(name, &[]), &left, &right))
                .iter()
                .map(|p| (p - V::new(origin, origin, 0.0)) / size)
                .collect::<Vec<_>>()
        };
        assert!(apart(&fill(1e-6 / 3.0, 0.0), &fill(1.0, 0.0)) < 1e-9, "{name}");
        assert!(apart(&fill(1.0, 1e7), &fill(1.0, 0.0)) < 1e-8, "{name}");
    }
    // The gap is a millionth of its neighbours' size.
    let speck = filled(&built_in("fair", &[]), &ray(V::x(), 0.3, -1.0), &ray(V::x() * (1.0 + 1e-6), -0.2, 1.0));
    assert!((1e-6..1.1e-6).contains(&length(&samples(&speck, 100))));
}

#[test]
fn an_unclamped_cubic_is_joined_at_knots_3_and_4() {
    let arch = "(0,0) (6,6) (12,6) (18,0)";
    let knots = "0 1 2 3 4 5 6 7";
    let args = [
        "solve",
        "--left",
        arch,
        "--left-knots",
        knots,
        "--right",
        "(24,0) (30,6) (36,6) (42,0)",
        "--right-knots",
        knots,
        "--json",
    ];
    let points = json_points(&run(&args).json()["control_points"]);
    assert!(apart(&[points[0], points[points.len() - 1]], &[V::new(12.0, 5.0, 0.0), V::new(30.0, 5.0, 0.0)]) < 1e-12);
    assert!(((points[1] - points[0]).normalize() - V::new(2.0, -1.0, 0.0).normalize()).norm() < 1e-12);
}
