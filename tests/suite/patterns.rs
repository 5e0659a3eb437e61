//! Gaps that hide whole periods of a curve that is known by a formula.

use std::f64::consts::TAU;

use nalgebra::Rotation3;
use serde_json::{Value, json};
use varicurve::{Curve, CurveFile, Problem, Solver};

use crate::common::*;
use crate::drawings::{entities, heal, lines, r2000};

/// The gap, in the parameter of each shape. A period is 2π.
const HIDDEN: [f64; 2] = [1.0, 12.0];
const STEP: f64 = TAU / 60.0;

type Shape = fn(f64) -> V;

fn wave(t: f64) -> V {
    V::new(t, 1.3 * (-0.02 * t).exp() * t.sin(), 0.0)
}

fn loops(t: f64) -> V {
    V::new(t - 1.8 * t.sin(), 1.5 * t.cos(), 0.0)
}

fn helix(t: f64) -> V {
    V::new(t.cos(), t.sin(), 0.4 * t)
}

fn sawtooth(t: f64) -> V {
    let phase = (t / TAU).rem_euclid(1.0);
    V::new(t, 2.0 * (phase / 0.75).min((1.0 - phase) / 0.25), 0.0)
}

fn along(shape: impl Fn(f64) -> V, from: f64, to: f64, step: f64) -> Vec<V> {
    let count = ((to - from) / step).ceil();
    (0..=count as usize).map(|k| shape(from + (to - from) * k as f64 / count)).collect()
}

/// Polylines, whose parameter is that of the shape.
fn sides(shape: impl Fn(f64) -> V, seen: [f64; 2], step: f64, dim: usize) -> [Curve; 2] {
    [[HIDDEN[0] - seen[0], HIDDEN[0]], [HIDDEN[1], HIDDEN[1] + seen[1]]].map(|[from, to]| {
        let points = along(&shape, from, to, step);
        let knots: Vec<f64> =
            [from].into_iter().chain(along(|t| V::x() * t, from, to, step).iter().map(|p| p.x)).chain([to]).collect();
        Curve::with_knots(&points.iter().map(|p| &p.as_slice()[..dim]).collect::<Vec<_>>(), &knots, None).unwrap()
    })
}

fn fill([left, right]: &[Curve; 2]) -> Curve {
    filled(&Problem::built_in("pattern").unwrap(), left, right)
}

/// The Hausdorff distance, as a share of the chord.
fn error(curve: &Curve, shape: Shape) -> f64 {
    let [ours, hidden] = [samples(curve, 800), along(shape, HIDDEN[0], HIDDEN[1], STEP / 8.0)];
    farthest(&ours, &hidden).max(farthest(&hidden, &ours)) / (hidden[hidden.len() - 1] - hidden[0]).norm()
}

fn entries(curves: &[Curve; 2]) -> String {
    let entry = |(name, curve): (&str, &Curve)| {
        format!(
            "{name} = {}\n{name}_knots = {}\n",
            json!(curve.control_points().collect::<Vec<_>>()),
            json!(curve.knots())
        )
    };
    ["left", "right"].into_iter().zip(curves).map(entry).collect()
}

fn on(source: &str, args: &[&str]) -> Run {
    Folder::new().write("a.lag", source).run(&[&args[..1], &["a.lag"], &args[1..]].concat())
}

#[test]
fn whole_periods_come_back_where_fair_is_far_off() {
    for (shape, dim, tolerance) in [(wave as Shape, 2, 2e-3), (loops, 2, 2e-3), (helix, 3, 3e-3), (sawtooth, 2, 6e-3)] {
        let curves = sides(shape, [22.0, 19.0], STEP / 4.0, dim);
        let curve = fill(&curves);
        assert!(error(&curve, shape) < tolerance, "{}", error(&curve, shape));
        assert!(curve.degree() == 3 && curve.control_points().len() < 160);
        assert!(error(&filled(&Problem::built_in("fair").unwrap(), &curves[0], &curves[1]), shape) > 0.08);
    }
}

#[test]
fn one_long_side_is_enough_and_noise_does_little_harm() {
    for seen in [[28.0, 0.5], [0.5, 28.0]] {
        assert!(error(&fill(&sides(loops, seen, STEP / 4.0, 2)), loops) < 1e-2, "{seen:?}");
    }
    let noisy = |t: f64| {
        let mut random = fastrand::Rng::with_seed(t.to_bits());
        wave(t) + V::new(random.f64() - 0.5, random.f64() - 0.5, 0.0) * 0.013 * 12f64.sqrt()
    };
    assert!(error(&fill(&sides(noisy, [22.0, 19.0], 2.0 * STEP, 2)), wave) < 3e-2);
}

#[test]
fn the_curve_follows_rigid_motions_scaling_and_swapping() {
    let curves = sides(helix, [22.0, 19.0], STEP, 3);
    let own = polygon(&fill(&curves));
    let moved = |p: V| Rotation3::from_euler_angles(0.4, -1.1, 2.0) * p * 350.0 + V::new(1e3, -20.0, 7.0);
    let other = polygon(&fill(&sides(|t| moved(helix(t)), [22.0, 19.0], STEP, 3)));
    assert!(apart(&own.iter().copied().map(moved).collect::<Vec<_>>(), &other) < 350.0 * 1e-5);

    let mut back = polygon(&fill(&sides(|t| helix(HIDDEN[0] + HIDDEN[1] - t), [19.0, 22.0], STEP, 3)));
    back.reverse();
    assert!(apart(&own, &back) < 1e-5);
}

#[test]
fn what_derive_prints_is_a_file_that_solves_to_the_same_curve_with_g2_joins() {
    let curves = [[-22.0, HIDDEN[0]], [HIDDEN[1], 30.0]].map(|[from, to]| curve(&along(loops, from, to, STEP), 2));
    let source = run(&["list", "pattern"]).out + &entries(&curves);
    let result = on(&source, &["solve", "--json"]).json();
    assert!(result["pattern"]["found"] == true && result["pattern"]["error"].as_f64().unwrap() < 1e-2, "{result}");
    for side in ["left", "right"] {
        assert!(
            ["distance", "angle", "curvature"].iter().all(|key| result["joins"][side][key].as_f64().unwrap() < 1e-8),
            "{result}"
        );
    }

    let printed = on(&source, &["derive"]).out;
    assert!(printed.contains("\nL = sum(i = ") && printed.contains("\n# E_4 = "), "{printed}");
    let again = on(&printed, &["solve", "--json"]).json();
    assert!(apart(&json_points(&again["control_points"]), &json_points(&result["control_points"])) < 1e-9);
    assert_eq!(again["kind"], "minimum");
    assert_eq!(on(&source, &["check", "--json"]).json()["verdict"], "determined");

    let fair = Folder::new().write("c.json", json!({ "left": curves[0].control_points().collect::<Vec<_>>(), "right": curves[1].control_points().collect::<Vec<_>>() }).to_string()).run(&["solve", "c.json"]);
    assert!(fair.err.contains("`pattern` would continue"), "{}", fair.err);
}

#[test]
fn without_a_pattern_it_is_fair_and_says_so() {
    let mut random = fastrand::Rng::with_seed(5);
    let [pattern, fair] = ["pattern", "fair"].map(|name| Solver::new(&Problem::built_in(name).unwrap()).unwrap());
    let mut tested = 0;
    for round in 0..30 {
        let count = [4, 12, 40][round % 3];
        let mut side = |first: f64| {
            curve(&(0..count).map(|k| V::new(first + f64::from(k), 2.0 * random.f64(), 0.0)).collect::<Vec<_>>(), 2)
        };
        let [left, right] = [side(-f64::from(count)), side(6.0)];
        let [ours, expected]: [Value; 2] = [&pattern, &fair]
            .map(|solver| serde_json::from_str(&solver.solve(left.clone(), right.clone()).unwrap().to_json()).unwrap());
        assert!(
            ours["pattern"]["found"] == false && ours["notes"][0].as_str().unwrap().contains("no pattern"),
            "{ours}"
        );
        assert_eq!(ours["control_points"], expected["control_points"]);
        tested += usize::from(ours["pattern"]["error"].is_number());
    }
    assert!(tested > 0, "some should get as far as the test");
}

#[test]
fn a_gear_gets_its_teeth_back() {
    let corner = |k: usize| {
        let (share, radius) = [(0.0, 50.0), (0.3, 50.0), (0.45, 56.0), (0.8, 56.0)][k % 4];
        heading(TAU * ((k / 4) as f64 + share) / 24.0) * radius
    };
    let outline: Vec<[f64; 2]> = (18..=96 + 9).map(|k| corner(k).xy().into()).collect();
    let report = Folder::new().write("a.dxf", r2000(&lines(&outline))).run(&["heal", "a.dxf", "--json"]).json();
    let [ours, hidden] = [samples(&json_curve(&report["gaps"][0]), 800), (9..=18).map(corner).collect()];
    assert!(farthest(&ours, &hidden).max(farthest(&hidden, &ours)) < 0.2, "{report}");
}

/// The corners of a finger joint, whose fingers are 10 wide and 3 high.
fn finger(k: i32) -> V {
    V::new(f64::from(10 * ((k + 1) / 2)), f64::from(3 * (k / 2 % 2)), 0.0)
}

fn polyline(points: &[V], dim: usize) -> Curve {
    let knots: Vec<f64> = [0].into_iter().chain(0..points.len()).chain([points.len() - 1]).map(|k| k as f64).collect();
    Curve::with_knots(&points.iter().map(|p| &p.as_slice()[..dim]).collect::<Vec<_>>(), &knots, None).unwrap()
}

/// Both sides and what is hidden, of the polygon with these corners. It is cut at two places, counted in corners.
fn cut(corner: impl Fn(i32) -> V, last: i32, gap: [f64; 2]) -> [Vec<V>; 3] {
    let at = |place: f64| corner(place as i32).lerp(&corner(place as i32 + 1), place.fract());
    [[0.0, gap[0]], [gap[1], f64::from(last)], gap].map(|[from, to]| {
        [at(from)].into_iter().chain((from as i32 + 1..to.ceil() as i32).map(&corner)).chain([at(to)]).collect()
    })
}

#[test]
fn straight_segments_come_back_exactly_wherever_the_gap_cuts_them() {
    let tilted = |k| Rotation3::from_euler_angles(0.4, -1.1, 2.0) * finger(k) + V::new(1e3, -20.0, 7.0);
    let star = |k: i32| heading(f64::from(k) * TAU / 60.0) * [50.0, 58.0][k as usize % 2];
    let uneven = |k: i32| finger(k) + V::y() * if matches!(k % 12, 2 | 3) { 2.0 } else { 0.0 };
    let shapes: [(&dyn Fn(i32) -> V, usize); 4] = [(&finger, 2), (&tilted, 3), (&star, 2), (&uneven, 2)];
    for (number, (corner, dim)) in shapes.into_iter().enumerate() {
        for gap in [[20.5, 28.5], [21.0, 32.0], [19.25, 21.0], [20.1, 21.9], [30.5, 47.7], [0.5, 9.5]] {
            let [left, right, hidden] = cut(corner, 48, gap);
            let curve = fill(&[polyline(&left, dim), polyline(&right, dim)]);
            assert!(curve.degree() == 1 && apart(&polygon(&curve), &hidden) < 1e-8, "{number}: {gap:?}");
        }
    }
    let [left, right, _] = cut(finger, 48, [20.1, 20.9]);
    assert!((length(&polygon(&fill(&[polyline(&left, 2), polyline(&right, 2)]))) - 8.0).abs() < 1e-9);
}

#[test]
fn rounded_and_divided_segments_are_copied_too() {
    let rounded = |k| (Rotation3::from_euler_angles(0.0, 0.0, 0.5) * finger(k)).map(|x| (x * 1e3).round() / 1e3);
    let [mut left, right, hidden] = cut(rounded, 48, [20.0, 33.0]);
    left.insert(15, left[14].lerp(&left[15], 0.3));
    assert!(apart(&polygon(&fill(&[polyline(&left, 2), polyline(&right, 2)])), &hidden) < 5e-3);
}

#[test]
fn a_copied_polygon_is_written_as_lines_and_derives_to_a_file_that_solves_to_it() {
    let [left, right, hidden] = cut(finger, 40, [20.5, 28.5]);
    let source = run(&["list", "pattern"]).out + &entries(&[polyline(&left, 2), polyline(&right, 2)]);
    let folder = Folder::new();
    let result = folder.write("a.lag", &source).run(&["solve", "a.lag", "--json", "-o", "a.dxf"]).json();
    assert!(
        result["pattern"]["copied"] == true && (result["length"].as_f64().unwrap() - 52.0).abs() < 1e-9,
        "{result}"
    );
    assert_eq!(entities(&folder.read("a.dxf"))[0].kind, "LWPOLYLINE");
    let again = on(&on(&source, &["derive"]).out, &["solve", "--json"]).json();
    assert!(apart(&json_points(&again["control_points"]), &hidden) < 1e-9);
}

#[test]
fn heal_copies_fingers_and_scallops() {
    let [left, right, hidden] = cut(finger, 39, [20.5, 24.5]);
    let plate = [right, vec![V::new(200.0, 50.0, 0.0), V::new(0.0, 50.0, 0.0)], left].concat();
    let outline: Vec<[f64; 2]> = plate.iter().map(|point| point.xy().into()).collect();
    let report = heal(r2000(&lines(&outline)), &["--max-gap", "60"]).report;
    let mut found = polygon(&json_curve(&report["gaps"][0]));
    if found[0] != hidden[0] {
        found.reverse();
    }
    assert_eq!(found, hidden);

    // Half circles of radius 5, of which the gap hides two and a quarter circle.
    let arc = |k: i32, to: i32| format!("0 ARC 10 {} 40 5 50 0 51 {to} ", 10 * k);
    let arcs: String = (0..5).chain(8..13).map(|k| arc(k, 180)).chain([arc(7, 90)]).collect();
    let frame = lines(&[[125.0, 0.0], [125.0, -40.0], [-5.0, -40.0], [-5.0, 0.0]]);
    let healed = heal(r2000(&(arcs + &frame)), &["--max-gap", "60"]);
    let file = CurveFile::from_bytes("healed", healed.bytes).unwrap();
    let added: Vec<Vec<V>> = file.curves().skip(14).map(|own| samples(own.curve, 1000)).collect();
    let off = |point: &V| ((point - V::x() * 10.0 * (point.x / 10.0).round()).norm() - 5.0).abs();
    assert!(added.iter().flatten().all(|point| off(point) < 1e-9));
    assert!((added.iter().map(|points| length(points)).sum::<f64>() - 1.25 * TAU * 5.0).abs() < 1e-3);
}

#[test]
fn a_member_with_a_definition_of_its_own_holds_in_sums() {
    let [ours, expected] = ["let d_i = x_i\nlet d_3 = 7\nL = sum(i = 1..3, d_<i+1>^2)", "L = x_2^2 + 49 + x_4^2"]
        .map(|source| on(&format!("{source}\npieces = 3"), &["derive", "--json"]).json()["lagrangian"].clone());
    assert_eq!(ours, expected);
}
