//! The neighbours' curvature in a Lagrangian, and `outline`, which uses it.

use varicurve::Curve;

use crate::common::*;

/// The piece of a cubic between two parameters.
fn cubic(at: impl Fn(f64) -> V, from: f64, to: f64, dim: usize) -> Curve {
    let [a, b, c, d] = [0.0, 1.0, 2.0, 3.0].map(|k| at(from + (to - from) * k / 3.0));
    curve(&[a, (b * 18.0 - a * 5.0 - c * 9.0 + d * 2.0) / 6.0, (c * 18.0 - d * 5.0 - b * 9.0 + a * 2.0) / 6.0, d], dim)
}

fn twisted(t: f64) -> V {
    V::new(t, t * t, t * t * t / 2.0)
}

#[test]
fn the_names_are_the_curvature_vector_and_its_rate_across_the_curve() {
    // By differences along the curve itself.
    let curvature = |t: f64| {
        bend(&[t - 1e-3, t, t + 1e-3].map(twisted)).cross(&(twisted(t + 1e-3) - twisted(t - 1e-3)).normalize())
    };
    let rate = |t: f64| {
        let step = twisted(t + 1e-3) - twisted(t - 1e-3);
        let change = (curvature(t + 1e-3) - curvature(t - 1e-3)) / step.norm();
        change - step * change.dot(&step) / step.norm_squared()
    };
    let (left, right) = (cubic(twisted, -1.0, -0.3, 3), cubic(twisted, 0.5, 0.9, 3));
    for (name, expected) in [
        ("left_curvature", curvature(-0.3)),
        ("right_curvature", curvature(0.5)),
        ("left_curvature_rate", rate(-0.3)),
        ("right_curvature_rate", rate(0.5)),
    ] {
        let value = |term: &str| {
            let mut problem =
                problem(&format!("L = sum(i, norm2(I_<i,1>)) + {term}\nframe = world\ncontinuity = G1\npieces = 2"));
            problem.set_curves(left.clone(), right.clone());
            solved(&problem).solution().unwrap().value()
        };
        let found = V::from(
            ["(1, 0, 0)", "(0, 1, 0)", "(0, 0, 1)"].map(|axis| value(&format!("{name} . {axis}")) - value("0")),
        );
        assert!((found - expected).norm() < 1e-4, "{name}: {found} {expected}");
    }
}

#[test]
fn they_need_a_join_with_a_tangent() {
    let error =
        problem(&format!("L = integral(norm2(r_2 - left_curvature))\ncontinuity = G0\n{CURVES}")).solve().unwrap_err();
    assert!(error.to_string().contains("needs a curve on the left"), "{error}");
}

#[test]
fn outline_recovers_a_drawn_cubic_better_than_fair() {
    let drawn = |t: f64| V::new(t + t * t / 3.0, t * t - t * t * t / 2.0, 0.0);
    let (left, right) = (cubic(drawn, -0.9, -0.4, 2), cubic(drawn, 0.5, 1.0, 2));
    let hidden = samples(&cubic(drawn, -0.4, 0.5, 2), 2000);
    let [fair, outline] =
        ["fair", "outline"].map(|name| farthest(&samples(&filled(&built_in(name, &[]), &left, &right), 100), &hidden));
    assert!(outline < fair / 3.0, "{outline} {fair}");
}

#[test]
fn outline_continues_a_circle_and_follows_motions_and_swapping() {
    let arc = |from: f64| {
        let points = [heading(from), heading(from + 0.3) / 0.3f64.cos(), heading(from + 0.6)].map(|p| [p.x, p.y]);
        Curve::with_knots(&points, &[0.0, 0.0, 0.0, 1.0, 1.0, 1.0], Some(&[1.0, 0.3f64.cos(), 1.0])).unwrap()
    };
    let outline = built_in("outline", &[]);
    assert!(samples(&filled(&outline, &arc(-0.6), &arc(1.5)), 50).iter().all(|p| (p.norm() - 1.0).abs() < 2e-5));

    let motion = |p: V| nalgebra::Rotation3::new(V::new(0.4, 1.0, -0.2)) * p * 30.0 + V::x();
    let moved = |t: f64| motion(twisted(t));
    let here = filled(&outline, &cubic(twisted, -1.0, -0.3, 3), &cubic(twisted, 0.5, 0.9, 3));
    let there = filled(&outline, &cubic(moved, 0.9, 0.5, 3), &cubic(moved, -0.3, -1.0, 3));
    assert!(apart(&polygon(&there), &polygon(&here).into_iter().rev().map(motion).collect::<Vec<_>>()) < 1e-6);
}
