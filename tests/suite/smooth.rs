//! Integral Lagrangians and G2 joins against curves that are known in closed form.

use std::f64::consts::PI;

use varicurve::{Curve, Form};

use crate::common::*;

/// A plane curve from the origin, by small steps of θ' = κ and κ' = `change(κ, s)`.
/// Returns its points, and parabolas that continue it at both ends.
fn traced(length: f64, mut angle: f64, mut kappa: f64, change: impl Fn(f64, f64) -> f64) -> (Vec<V>, [Curve; 2]) {
    let (steps, mut points) = (4000, vec![V::zeros()]);
    let end = |point, angle, kappa, step| osculating(point, heading(angle), heading(angle + PI / 2.0) * kappa, step, 2);
    let (h, left) = (length / f64::from(steps), end(V::zeros(), angle, kappa, -0.1));
    for k in 0..steps {
        let rate = change(kappa, (f64::from(k) + 0.5) * h);
        points.push(points[k as usize] + heading(angle + 0.5 * h * kappa) * h);
        angle += h * (kappa + 0.5 * h * rate);
        kappa += h * rate;
    }
    let right = end(points[steps as usize], angle, kappa, 0.1);
    (points, [left, right])
}

#[test]
fn a_circular_arc_is_continued() {
    for (name, turn, tolerance) in
        [("bending", 2.0, 1e-5), ("minimum-variation", 2.0, 1e-5), ("fair", 1.5, 1e-5), ("fair", PI, 1e-3)]
    {
        let (_, [left, right]) = traced(turn, 0.0, 1.0, |_, _| 0.0);
        let radii = samples(&filled(&built_in(name, &[]), &left, &right), 100).into_iter().map(|p| (p - V::y()).norm());
        assert!(radii.map(|r| (r - 1.0).abs()).fold(0.0, f64::max) < tolerance, "{name}");
    }
}

#[test]
fn the_elastica_is_euler_s() {
    // κ = 2k cn(s) solves 2κ'' + κ³ = λκ with λ = 4k² - 2. Between two points it is a pendulum's swing.
    let (k, h) = (0.9f64, 2.0 / 4000.0);
    let slope = std::cell::Cell::new(0.0);
    let pendulum = |kappa: f64, s: f64| {
        slope.set(slope.get() + if s < h { 0.5 * h } else { h } * 0.5 * ((4.0 * k * k - 2.0) * kappa - kappa.powi(3)));
        slope.get()
    };
    let (exact, [left, right]) = traced(2.0, 0.0, 2.0 * k, pendulum);
    let tension = (4.0 * k * k - 2.0) * exact[4000].norm_squared();
    let error = |tension: f64| {
        let problem = built_in("elastica", &[&format!("param tension = {tension}"), "pieces = 8"]);
        farthest(&samples(&filled(&problem, &left, &right), 100), &exact)
    };
    assert!(error(tension) < 1e-5, "{}", error(tension));
    assert!(error(2.0 * tension) > 1e-3);
}

#[test]
fn a_clothoid_minimises_the_variation_of_curvature_at_its_own_length() {
    let (exact, [left, right]) = traced(2.0, 0.0, -0.5, |_, _| 1.0);
    let text = "L = integral(kappa_s^2) + 10^6 (length - 2)^2 + integral((r_1 . r_2)^2/speed^5)\ncontinuity = G2\ndegree = 5\npieces = 5";
    let mut problem = problem(text);
    problem.set_curves(left, right);
    let outcome = solved(&problem);
    let root = outcome.solution().unwrap();
    assert!(farthest(&samples(root.curve(), 100), &exact) < 1e-5);
    assert!((root.value() - 2.0).abs() < 1e-4 && root.inflections() == 1, "{}", root.value());
}

#[test]
fn a_helix_has_constant_curvature_and_torsion() {
    // Radius 1 and pitch 1/2 give κ = 4/5 and τ = 2/5.
    let point = |t: f64| V::new(t.cos(), t.sin(), 0.5 * t);
    let end =
        |t: f64, step| osculating(point(t), V::new(-t.sin(), t.cos(), 0.5).normalize(), -heading(t) * 0.8, step, 3);
    let exact: Vec<V> = (0..=2000).map(|k| point(f64::from(k) / 1000.0)).collect();
    for energy in [
        "(kappa - 4/5)^2 + (tau - 2/5)^2",
        "kappa_s^2 + (tau - 2/5)^2",
        "(variation - (8/25)^2)^2 + (kappa - 4/5)^2 + (tau - 2/5)^2",
    ] {
        let problem = problem(&format!(
            "L = integral({energy} + (r_1 . r_2)^2/speed^5)\ncontinuity = G2\ndegree = 5\npieces = 4"
        ));
        assert!(farthest(&samples(&filled(&problem, &end(0.0, -0.1), &end(2.0, 0.1)), 100), &exact) < 1e-5, "{energy}");
    }
}

/// The curvature times the binormal at the start of a clamped spline, from its derivatives' formulas.
fn bend_at_start(points: &[V], knots: &[f64], d: usize) -> V {
    let [first, second] = [0, 1].map(|k| (points[k + 1] - points[k]) * d as f64 / (knots[d + 1 + k] - knots[0]).abs());
    first.cross(&((second - first) * (d - 1) as f64 / (knots[d + 1] - knots[0]).abs())) / first.norm().powi(3)
}

#[test]
fn g2_is_met_to_rounding_error_at_the_ends_that_ask_for_it() {
    let bends = |curve: &Curve| {
        let (mut points, mut knots) = (polygon(curve), curve.knots().to_vec());
        let start = bend_at_start(&points, &knots, curve.degree());
        points.reverse();
        knots.reverse();
        [start, -bend_at_start(&points, &knots, curve.degree())]
    };
    let left = [[0.0, 0.0, -1.0], [1.0, 1.0, -0.5], [2.0, 1.0, 0.0], [3.0, 1.6, 0.1], [4.0, 2.0, 0.3]].map(V::from);
    let right = [[8.0, 2.0, 0.0], [9.0, 1.5, 0.5], [10.0, 1.4, 0.5], [11.0, 2.0, 1.5]].map(V::from);
    for dim in [2, 3] {
        let (left, right) = (curve(&left, dim), curve(&right, dim));
        for (continuity, matched) in [("G2", [true, true]), ("G2 G1", [true, false]), ("G1 G2", [false, true])] {
            for layout in ["degree = 5\npieces = 1", "degree = 3\npieces = 4", "degree = 4\npieces = 2"] {
                let mixed = problem(&format!(
                    "L = integral(kappa^2) + sum(i, norm2(I_<i,2>))\ncontinuity = {continuity}\n{layout}"
                ));
                let gap = bends(&filled(&mixed, &left, &right));
                let mismatch = [(gap[0] - bends(&left)[1]).norm(), (gap[1] - bends(&right)[0]).norm()];
                assert_eq!(mismatch.map(|m| m < 1e-12), matched, "{dim} {continuity} {layout}: {mismatch:?}");
            }
        }
    }
}

#[test]
fn the_value_of_an_integral_is_that_of_dense_sampling() {
    // `length` inside an integrand takes the road on which integrals are written out.
    for l in [
        "length^2 * integral(kappa^2) + length^2",
        "integral((kappa length)^2) + length^2",
        "integral(sqrt(1 + (kappa length)^2)^2 - 1 + length)",
    ] {
        let outcome = solved(&problem(&format!("L = {l} + sum(i, norm2(I_<i,2>))\npieces = 2\nnodes = 40\n{CURVES}")));
        let root = outcome.solution().unwrap();
        let (points, legs) = (samples(root.curve(), 20_000), polygon(root.curve()));
        let bending: f64 = points.windows(3).map(|w| bend(w).norm_squared() * (w[2] - w[0]).norm() / 2.0).sum();
        let expected = length(&points).powi(2) * (bending + 1.0)
            + legs.windows(3).map(|w| (w[2] - 2.0 * w[1] + w[0]).norm_squared()).sum::<f64>();
        assert!((root.value() / expected - 1.0).abs() < 1e-4, "{l}: {} {expected}", root.value());
    }
}

#[test]
fn the_printed_equations_of_an_integral_vanish_at_the_solved_root() {
    let problem =
        problem(&format!("L = integral(kappa^2) + length^2 + integral(sin(length/9) speed)\nnodes = 8\n{CURVES}"));
    let mut world = crate::oracle::World::new(2, 1, Vec::new());
    world.names.extend(solved(&problem).solution().unwrap().unknowns().map(|(name, x)| (name.to_owned(), x)));
    let equations = problem.derive(Form::Unknowns).unwrap().equations();
    assert!(equations.iter().all(|equation| world.eval(&equation.text).scalar().abs() < 1e-9));
    *world.names.get_mut("alpha").unwrap() += 0.01;
    assert!(world.eval(&equations[0].text).scalar().abs() > 1e-3);
}
