//! The paper's second algorithm.

use std::f64::consts::PI;

use nalgebra::Rotation3;
use serde_json::Value;
use varicurve::Problem;

use crate::common::*;

/// Close to y = 0.3 sin(π x / half + phase), between two values of x.
fn wave(from: f64, to: f64, half: f64, phase: f64) -> Vec<V> {
    (0..=120)
        .map(|k| from + (to - from) * f64::from(k) / 120.0)
        .map(|x| V::new(x, 0.3 * (PI * x / half + phase).sin(), 0.0))
        .collect()
}

fn grown(problem: &Problem, left: &[V], right: &[V], dim: usize) -> Value {
    // On uniform knots the spline follows its points right up to its ends.
    let uniform = |points: &[V]| {
        let rows: Vec<_> = points.iter().map(|p| &p.as_slice()[..dim]).collect();
        varicurve::Curve::with_knots(&rows, &(0..points.len() + 4).map(|k| k as f64).collect::<Vec<_>>(), None).unwrap()
    };
    let mut problem = problem.clone();
    problem.set_curves(uniform(left), uniform(right));
    serde_json::from_str(&solved(&problem).to_json()).unwrap()
}

fn inflections(result: &Value) -> usize {
    let signs: Vec<bool> = samples(&json_curve(result), 3000).windows(3).map(|w| bend(w).z > 0.0).collect();
    signs.windows(2).filter(|w| w[0] != w[1]).count()
}

/// The height from each crest or trough to the next.
fn swings(points: &[V]) -> Vec<f64> {
    let is_extreme = |w: &&[V]| (w[1].y - w[0].y) * (w[2].y - w[1].y) < 0.0;
    let extremes: Vec<f64> = points.windows(3).filter(is_extreme).map(|w| w[1].y).collect();
    extremes.windows(2).map(|w| (w[1] - w[0]).abs()).collect()
}

/// A gap in a wave, and how well it is filled.
struct WavyGap {
    width: f64,
    phase: f64,
    inflections: usize,
    /// How far the mean swing may be from the neighbours', and how far any one swing may be. Each is
    /// the worst that was measured, rounded up. The ends of the gap cut the wave anywhere, and the
    /// count of inflections is fixed, so the swings cannot all be right.
    mean_error: f64,
    worst_error: f64,
}

#[test]
fn wavy_neighbours_get_more_of_the_same_wave() {
    /// Twice the amplitude of [`wave`].
    const SWING: f64 = 0.6;
    const GAPS: [WavyGap; 5] = [
        WavyGap { width: 4.0, phase: 0.3, inflections: 4, mean_error: 0.02, worst_error: 0.065 },
        WavyGap { width: 7.0, phase: 1.0, inflections: 4, mean_error: 0.035, worst_error: 0.115 },
        WavyGap { width: 10.0, phase: 2.0, inflections: 7, mean_error: 0.02, worst_error: 0.06 },
        WavyGap { width: 13.0, phase: 0.7, inflections: 8, mean_error: 0.01, worst_error: 0.045 },
        WavyGap { width: 16.0, phase: 1.4, inflections: 10, mean_error: 0.015, worst_error: 0.095 },
    ];

    let bending = "L = sum(i, norm2(I_<i,2>))\n";
    let problems = [
        built_in("product", &[]),
        problem(&format!("{bending}pieces = auto")),
        problem(&format!("{bending}degree = auto")),
    ];
    for gap in GAPS {
        let left = wave(-1.2 * gap.width, 0.0, 1.5, gap.phase);
        let right = wave(gap.width, 2.2 * gap.width, 1.5, gap.phase);
        for problem in &problems {
            let result = grown(problem, &left, &right, 2);
            let auto = &result["auto"];
            let points = samples(&json_curve(&result), 2000);

            // Each neighbour has an inflection for each half wave within a chord's length of the gap.
            let counts = [0, 1].map(|k| auto["counts"][k].as_f64().unwrap());
            let halves = (points[2000] - points[0]).norm() / length(&wave(0.0, 1.5, 1.5, 0.0));
            assert!(counts.iter().all(|count| (count - halves).abs() < 1.0), "{auto}");
            let target = ((counts[0] + counts[1]) / 2.0) as usize;
            let goal = target + usize::from(target % 2 != auto["case"].as_u64().unwrap() as usize % 2);
            assert_eq!([goal, inflections(&result)], [gap.inflections; 2], "{auto}");
            assert!(auto["reached"] == true && auto["goal"] == goal && result["inflections"] == goal, "{auto}");

            assert!(points.windows(2).all(|w| w[1].x > w[0].x), "it never turns back");
            let swings = swings(&points);
            let mean = swings.iter().sum::<f64>() / swings.len() as f64;
            assert!((mean - SWING).abs() < gap.mean_error, "width {}: {swings:?}", gap.width);
            assert!(
                swings.iter().all(|swing| (swing - SWING).abs() < gap.worst_error),
                "width {}: {swings:?}",
                gap.width
            );
        }
    }
}

#[test]
fn the_paper_s_scheme_reaches_its_target_too() {
    for (gap, phase, goal) in [(4.0, 0.3, 4), (13.0, 0.7, 8)] {
        let result = grown(
            &built_in("product", &["scheme = paper"]),
            &wave(-1.2 * gap, 0.0, 1.5, phase),
            &wave(gap, 2.2 * gap, 1.5, phase),
            2,
        );
        assert_eq!(inflections(&result), goal);
        assert!(result["auto"]["goal"] == goal && result["auto"]["reached"] == true, "{}", result["auto"]);
        assert_eq!(result["kind"], "not-stationary");
    }
}

#[test]
fn one_added_point_has_the_paper_s_constraint() {
    let json = run(&[
        "solve",
        "example-6",
        "-L",
        "prod(i, I_<i,2> . I_<i+1,2>)",
        "--pieces",
        "auto",
        "--right",
        "(8,2) (9,1) (10,3) (11,2)",
        "--json",
    ])
    .json();
    assert_eq!((&json["auto"]["case"], &json["auto"]["goal"], inflections(&json)), (&2.into(), &2.into(), 2));
    assert_eq!(json["auto"]["constraints"], serde_json::json!(["y_3 = -(y_2 + y_4)/2"]));
    let plain = run(&[
        "solve",
        "product",
        "--scheme",
        "paper",
        "--left",
        "(0,0) (1,4) (2,1) (4,3)",
        "--right",
        "(7,2) (8,3) (9,1) (10,2)",
        "--json",
    ])
    .json();
    assert_eq!((&plain["auto"]["case"], plain["control_points"].as_array().unwrap().len()), (&1.into(), 4));
    assert!((plain["unknowns"]["alpha"].as_f64().unwrap() - 1.25).abs() < 1e-12);
}

#[test]
fn either_side_may_be_the_wavy_one() {
    let (busy, calm) = (wave(-12.0, 0.0, 1.0, 0.4), wave(8.0, 20.0, 30.0, 0.0));
    let mirrored = |points: &[V]| points.iter().rev().map(|p| V::new(-p.x, p.y, 0.0)).collect::<Vec<_>>();
    let product = built_in("product", &[]);
    let (there, back) = (grown(&product, &busy, &calm, 2), grown(&product, &mirrored(&calm), &mirrored(&busy), 2));
    assert_eq!((&there["auto"]["counts"][0], &there["auto"]["counts"][1]), (&back["auto"]["counts"][1], &0.into()));
    assert!(inflections(&there) == inflections(&back) && inflections(&there) >= 3);
}

#[test]
fn in_space_the_curves_must_be_coplanar() {
    let (turn, mut product) = (Rotation3::new(V::new(0.3, -1.0, 0.5)), built_in("product", &[]));
    let [left, right] = [wave(-8.0, 0.0, 1.5, 1.0), wave(7.0, 15.0, 1.5, 1.0)];
    let [tilted_left, mut tilted_right] =
        [&left, &right].map(|points| points.iter().map(|p| turn * p).collect::<Vec<_>>());
    let (flat, tilted) = (grown(&product, &left, &right, 2), grown(&product, &tilted_left, &tilted_right, 3));
    let expected: Vec<V> = json_points(&flat["control_points"]).iter().map(|p| turn * p).collect();
    assert!(
        apart(&json_points(&tilted["control_points"]), &expected) < 1e-6
            && flat["inflections"] == tilted["inflections"]
    );
    tilted_right[40].z += 0.1;
    product.set_curves(curve(&tilted_left, 3), curve(&tilted_right, 3));
    assert!(product.solve().unwrap_err().hint().unwrap().contains("not coplanar"));
}

#[test]
fn a_missed_target_is_reported() {
    // Two orders give more equations than unknowns, whatever the number of points.
    let run = run(&[
        "solve",
        "product",
        "-L",
        "sum(i, norm2(I_<i,1>)^2) + sum(i, norm2(I_<i,2>))",
        "--scheme",
        "paper",
        "--json",
    ]);
    assert!(run.code == 1 && run.json()["auto"]["reached"] == false && run.err.contains("was missed"), "{}", run.err);
}
