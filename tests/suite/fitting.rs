//! `--fit`: gaps between lists of samples.

use serde_json::{Value, json};

use crate::common::*;
use crate::files::stored_curves;

fn fitted(left: &[V], right: &[V], dim: usize, flags: &[&str]) -> (Value, Folder) {
    let folder = Folder::new();
    folder.write("a.csv", csv(left, dim)).write("b.csv", csv(right, dim));
    let run = folder.run(&[&["solve", "a.csv", "b.csv", "--fit", "--json"], flags].concat());
    assert_eq!(run.code, 0, "{}", run.err);
    (run.json(), folder)
}

fn gap(left: &[V], right: &[V], dim: usize) -> Vec<V> {
    samples(&json_curve(&fitted(left, right, dim, &[]).0), 50)
}

fn steps(range: std::ops::Range<i32>, curve: impl Fn(f64) -> V) -> Vec<V> {
    range.map(f64::from).map(curve).collect()
}

#[test]
fn exact_samples_of_a_circle_give_the_circle_however_few() {
    for (count, limit) in [(15, 1e-4), (4, 1e-3), (2, 2e-2)] {
        let side = |from: f64| steps(0..count, |k| heading(from + k / f64::from(count - 1)) * 3.0);
        let worst = gap(&side(0.0), &side(2.0), 2).iter().map(|p| (p.norm() - 3.0).abs()).fold(0.0, f64::max);
        assert!(worst < limit, "{count}: {worst}");
    }
}

#[test]
fn the_noise_is_estimated_and_seen_through() {
    let helix = |k: f64| V::new((k / 25.0).cos() * 1.5, (k / 25.0).sin(), k / 200.0);
    for (dim, truth) in [(2, &(|k| helix(k).xy().push(0.0)) as &dyn Fn(f64) -> V), (3, &helix)] {
        let [left, right] =
            [(0..45, 1), (80..125, 2)].map(|(range, seed)| noisy(steps(range, truth), 0.005, dim, seed));
        let (json, _) = fitted(&left, &right, dim, &[]);
        let off = farthest(&samples(&json_curve(&json), 50), &steps(30..95, truth));
        assert!(off < 0.02, "{dim}: {off}");
        for side in ["left", "right"] {
            let fit = &json["fit"][side];
            assert!((fit["noise"].as_f64().unwrap() / 0.005 - 1.0).abs() < 0.25 && fit["warning"].is_null(), "{fit}");
        }
    }
}

#[test]
fn a_straight_between_digitised_bends_stays_nearly_straight() {
    // A stadium, with samples only where it bends. The last two of each bend and the straight are hidden.
    let bend =
        |centre: f64, from: f64| steps(0..13, |k| V::x() * centre + heading(from + k * std::f64::consts::PI / 12.0));
    let [first, second] = [bend(10.0, -std::f64::consts::FRAC_PI_2), bend(0.0, std::f64::consts::FRAC_PI_2)];
    let left = [&second[6..], &first[..11]].concat();
    let right = [&second[2..], &first[..6]].concat();
    let highest = gap(&left, &right, 2).iter().map(|p| p.y).fold(0.0, f64::max);
    // A circular arc with the same tangents rises to 2.3.
    assert!((1.0..1.8).contains(&highest), "{highest}");
}

#[test]
fn the_fit_follows_rigid_motions_scaling_and_swapping() {
    let wave = |k: f64| V::new(k / 8.0, (k / 8.0).sin(), 0.0);
    let [left, right] = [(0..25, 1), (35..60, 2)].map(|(range, seed)| noisy(steps(range, wave), 0.003, 2, seed));
    let motion = |p: &V| nalgebra::Rotation3::new(V::z() * 0.8) * p * 700.0 + V::new(4e5, -3e5, 0.0);
    let moved_back = |points: &[V]| points.iter().rev().map(motion).collect::<Vec<_>>();
    let there = gap(&moved_back(&right), &moved_back(&left), 2);
    assert!(apart(&there, &moved_back(&gap(&left, &right, 2))) < 700.0 * 1e-3);
}

#[test]
fn a_stray_sample_is_passed_over_with_a_warning_and_counts_in_the_rms() {
    let side = |from: f64, seed| noisy(steps(0..40, |k| heading(from + k / 40.0) * 10.0), 0.01, 2, seed);
    let mut left = side(0.0, 1);
    left[35] *= 1.1;
    let (json, folder) = fitted(&left, &side(2.0, 2), 2, &["-o", "all.json", "--with-neighbours", "--plot", "p.svg"]);
    assert!(samples(&json_curve(&json), 50).iter().all(|p| (p.norm() - 10.0).abs() < 0.05));
    assert!(json["notes"][0].as_str().unwrap().starts_with("Warning: the left curve is a poor fit"), "{json}");
    assert!(json["fit"]["right"]["warning"].is_null());

    let curve = samples(&stored_curves(&folder.read("all.json"))[0], 4000);
    let rms = (left.iter().map(|p| farthest(&[*p], &curve).powi(2)).sum::<f64>() / 40.0).sqrt();
    assert!((json["fit"]["left"]["rms"].as_f64().unwrap() / rms - 1.0).abs() < 1e-3);
    let plot = folder.read("p.svg");
    assert_eq!(plot.lines().find(|line| line.contains("class=\"samples\"")).unwrap().matches('M').count(), 80);
}

#[test]
fn samples_out_of_order_are_warned_of() {
    let mut left = steps(0..30, |k| heading(k / 30.0));
    fastrand::Rng::with_seed(1).shuffle(&mut left[..29]);
    let folder = Folder::new();
    folder.write("a.csv", csv(&left, 2)).write("b.csv", csv(&steps(60..90, |k| heading(k / 30.0)), 2));
    assert!(folder.run(&["solve", "a.csv", "b.csv", "--fit"]).err.contains("in their order"));
}

#[test]
fn batch_fits_lists_as_solve_does_and_leaves_splines_alone() {
    let side = |from: f64, seed| noisy(steps(0..12, |k| heading(from + k / 12.0)), 0.002, 2, seed);
    let (left, right) = (side(0.0, 1), side(2.0, 2));
    let rows = |points: &[V]| json!(points.iter().map(|p| [p.x, p.y]).collect::<Vec<_>>());
    let lines = [
        json!({"left": rows(&left), "right": rows(&right)}),
        json!({"left": rows(&left), "right": rows(&right), "right_degree": 3}),
        json!({"left": [[0, 0], [0, 0]], "right": rows(&right)}),
    ];
    let run =
        Folder::new().pipe(&["batch", "fair", "--fit", "-"], lines.map(|line| format!("{line}\n")).concat().as_bytes());
    let results: Vec<Value> = run.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let (alone, _) = fitted(&left, &right, 2, &[]);
    assert!(["control_points", "fit", "notes"].iter().all(|key| results[0][key] == alone[key]));
    assert!(results[1]["fit"]["right"].is_null() && results[1]["fit"]["left"]["samples"] == 12);
    assert_eq!(json_points(&results[1]["control_points"]).last(), right.first());
    assert!(results[2]["error"].as_str().unwrap().contains("two distinct samples"));
}
