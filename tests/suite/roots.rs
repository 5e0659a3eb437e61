//! All roots, proofs and digits, on systems whose answers are known in closed form.

use rug::Float;
use serde_json::Value;

use crate::common::*;
use crate::oracle::derivative;

/// A problem whose one unknown is y_2, with L as given.
fn in_one_unknown(l: &str, flags: &[&str]) -> Run {
    let text = format!("L = {l}\ncontinuity = G0\ndegree = 2\nconstraint x_2 = 1/2\nleft = (0,0)\nright = (1,0)");
    Folder::new().pipe(&[&["solve", "-", "--json"], flags].concat(), text.as_bytes())
}

fn listed(json: &Value) -> Vec<(f64, String, bool)> {
    let root = |root: &Value| {
        (root["unknowns"]["y_2"].as_f64().unwrap(), root["kind"].as_str().unwrap().into(), root["certified"] == true)
    };
    let mut roots: Vec<_> = json["roots"].as_array().unwrap().iter().map(root).collect();
    roots.sort_by(|a, b| a.0.total_cmp(&b.0));
    roots
}

#[test]
fn kinds_are_told_apart_and_minima_come_first() {
    let json = in_one_unknown("y_2^4/4 - y_2^3/3 - y_2^2", &["--all"]).json();
    assert_eq!(
        listed(&json),
        [(-1.0, "minimum".into(), true), (0.0, "maximum".into(), true), (2.0, "minimum".into(), true)]
    );
    assert_eq!(
        (&json["complete"], &json["kind"], &json["unknowns"]["y_2"]),
        (&true.into(), &"minimum".into(), &(-1.0).into())
    );
    assert_eq!(in_one_unknown("y_2^4/4 - y_2^3/3 - y_2^2", &["--root", "3"]).json()["kind"], "maximum");
    assert_eq!(in_one_unknown("y_2^2", &["--root", "2"]).code, 2);
}

#[test]
fn no_real_root_can_be_proved_too() {
    let run = in_one_unknown("y_2^3 + y_2", &["--all"]);
    assert_eq!(
        (run.code, &run.json()["status"], &run.json()["complete"], listed(&run.json()).len()),
        (1, &"no-root".into(), &true.into(), 0)
    );
}

#[test]
fn a_multiple_root_is_listed_but_not_certified() {
    let json = in_one_unknown("(y_2 - 1)^3", &["--all"]).json();
    let roots = listed(&json);
    assert!(
        roots.len() == 1 && (roots[0].0 - 1.0).abs() < 1e-6 && roots[0].1 == "degenerate" && !roots[0].2,
        "{roots:?}"
    );
    assert_eq!(json["complete"], false);
}

#[test]
fn a_singular_root_is_told_from_a_curve_or_a_surface_of_them() {
    /// A root of multiplicity m is found to about the m-th root of the precision, at worst.
    const SINGULAR: f64 = 1e-6;

    let all_roots = |l: &str| {
        let text = format!("L = {l}\ncontinuity = G0\ndegree = 2\nleft = (0,0)\nright = (1,0)");
        Folder::new().pipe(&["solve", "-", "--all", "--json"], text.as_bytes()).json()
    };
    let middle_points = |json: &Value| {
        let roots = json["roots"].as_array().unwrap();
        let mut points: Vec<V> = roots.iter().map(|root| json_points(&root["control_points"])[1]).collect();
        points.sort_by(|a, b| a.x.total_cmp(&b.x));
        points
    };
    for (l, root) in [
        ("(x_2 - 1/2)^4 + (y_2 - 1)^2", [0.5, 1.0]),
        ("((x_2 - 1/2)^2 + (y_2 - 1)^2)^2", [0.5, 1.0]),
        ("(x_2 - 1/2)^3 - 3 (x_2 - 1/2) (y_2 - 1)^2", [0.5, 1.0]),
        ("(y_2 - x_2^2)^2 + (x_2 - 1/2)^6", [0.5, 0.25]),
    ] {
        let json = all_roots(l);
        assert!(json["continuum"] == false && json["roots"][0]["certified"] == false, "{l}: {json}");
        assert!(apart(&middle_points(&json), &[vector(&root)]) < SINGULAR, "{l}: {json}");
    }

    let parabola = all_roots("(y_2 - x_2^2)^2 (1 + x_2^2)");
    assert!(parabola["continuum"] == true && parabola["status"] == "no-root", "{parabola}");
    assert!(middle_points(&parabola).is_empty(), "{parabola}");

    // Off the unit circle, this is stationary where y = 0 and x^2 + 6x = 1.
    let circle = all_roots("(x_2^2 + y_2^2 - 1)^3 exp(x_2)");
    let isolated = [-1.0, 1.0].map(|sign| V::x() * (sign * 10f64.sqrt() - 3.0));
    assert!(circle["continuum"] == true && apart(&middle_points(&circle), &isolated) < 1e-12, "{circle}");
    assert!(circle["roots"].as_array().unwrap().iter().all(|root| root["certified"] == true), "{circle}");
}

#[test]
fn no_point_of_a_continuum_is_listed_or_chosen() {
    // A product is stationary wherever both its factors are zero, so L is zero on the continuum.
    for (name, status, count) in [("example-5", "no-root", 0), ("example-6", "cusp", 4)] {
        let json = run(&["solve", name, "--scheme", "stationary", "--all", "--json"]).json();
        let roots = json["roots"].as_array().unwrap();
        assert!(json["continuum"] == true && json["kind"] != "degenerate", "{name}");
        assert!(json["status"] == status && roots.len() == count, "{json}");
        assert!(roots.iter().all(|root| root["certified"] == true), "{json}");
        assert!(roots.iter().all(|root| root["value"].as_f64().unwrap().abs() > 0.5), "{json}");
    }
}

#[test]
fn a_system_that_is_not_polynomial_is_certified_but_never_complete() {
    let json = in_one_unknown("sin(y_2) + y_2^2/8", &["--all"]).json();
    assert!(
        listed(&json).len() == 3
            && listed(&json).iter().all(|(y, _, certified)| *certified && (y.cos() + y / 4.0).abs() < 1e-14)
    );
    assert_eq!((&json["complete"], &json["method"]), (&false.into(), &"wide-search".into()));
    assert_eq!(
        run(&[
            "solve",
            "fair",
            "--left",
            "(0,0) (1,1) (2,1)",
            "--right",
            "(5,0) (6,0) (7,1)",
            "--digits",
            "30",
            "--json"
        ])
        .json()["certified"],
        true
    );
}

#[test]
fn a_slope_that_only_fades_and_a_far_root_are_not_solved() {
    assert_eq!(in_one_unknown("exp(-y_2)", &[]).json()["status"], "no-root");
    assert_eq!(in_one_unknown("1/sqrt(1 + (y_2 - 3)^2) + y_2^2/10^12", &[]).json()["kind"], "maximum");
    assert_eq!(in_one_unknown("(y_2 - 5000)^2", &[]).json()["status"], "runaway");
    assert_eq!(in_one_unknown("(y_2 - 5000)^2", &["--max-length", "1e4"]).json()["status"], "solved");
}

#[test]
fn a_pole_or_a_kink_is_no_root_however_large_the_jacobian() {
    for l in ["1/(y_2 - 1/7)", "-1/(y_2 - 1/7)^2", "log(abs(y_2 - 1/7))", "sqrt(abs(y_2 - 1/7))"] {
        assert_eq!(in_one_unknown(l, &[]).json()["status"], "no-root", "{l}");
    }
}

/// The action of a pendulum whose steps of time are free. It falls without bound as one goes through zero.
const ACTION: &str = "sum(i, I_<i,1>.y^2/(2 I_<i,1>.x) + I_<i,1>.x cos((y_i + y_<i+1>)/2))";

/// The largest slope of [`ACTION`] by an inner point, from a formula of its own.
fn steepest_slope_of_action(points: &[V]) -> f64 {
    let of_step = |from: V, to: V| {
        let step = to - from;
        step.y * step.y / (2.0 * step.x) + step.x * ((from.y + to.y) / 2.0).cos()
    };
    let slope = |w: &[V], axis: V| derivative(|h| of_step(w[0], w[1] + axis * h) + of_step(w[1] + axis * h, w[2]));
    let slopes = points.windows(3).flat_map(|w| [slope(w, V::x()).abs(), slope(w, V::y()).abs()]);
    slopes.max_by(f64::total_cmp).unwrap()
}

#[test]
fn an_action_with_poles_gives_a_true_root() {
    /// Above the error of the finite differences.
    const LEVEL: f64 = 1e-8;

    let solve = |pieces: &str| {
        run(&[
            "solve",
            "pendulum",
            "-L",
            ACTION,
            "--pieces",
            pieces,
            "--right",
            "(1.2, 0.9)",
            "--digits",
            "20",
            "--json",
        ])
    };
    // A long first step would jump over a pole, and miss the minimum beside the start.
    for pieces in ["4", "24"] {
        let root = solve(pieces).json();
        assert!(root["status"] == "solved" && root["kind"] == "minimum" && root["certified"] == true, "{root}");
        let mut points = json_points(&root["control_points"]);
        assert!(steepest_slope_of_action(&points) < LEVEL, "{root}");
        assert!(points.is_sorted_by(|a, b| a.x < b.x), "{root}");
        points[2].y += 1e-5;
        assert!(steepest_slope_of_action(&points) > LEVEL);
    }
}

#[test]
fn a_thousand_digits_come_from_the_exact_input() {
    let digits =
        |json: &Value, name: &str| Float::with_val(4000, Float::parse(json["digits"][name].as_str().unwrap()).unwrap());
    let is_right = |ours: Float, exact: Float| {
        ((ours - &exact) / exact).abs() < Float::with_val(64, Float::parse("1e-999").unwrap())
    };
    let json = in_one_unknown("exp(y_2) - 2.1 y_2", &["--digits", "1000"]).json();
    assert!(is_right(digits(&json, "y_2"), (Float::with_val(4000, 21) / 10u8).ln()));
    assert!(!is_right(digits(&json, "y_2"), Float::with_val(4000, 2.1).ln()));
    assert_eq!((json["digits"]["y_2"].as_str().unwrap().len(), &json["certified"]), (1002, &true.into()));
    let json = run(&["solve", "example-6", "--root", "6", "--digits", "1000", "--json"]).json();
    assert!(is_right(digits(&json, "x_3"), Float::with_val(4000, 10).sqrt()));
    // With the left handle a tenth as long, alpha is ten times 1/6.
    let json = run(&[
        "solve",
        "example-1",
        "--scheme",
        "stationary",
        "--left",
        "(3.8,2.8) (4,3)",
        "--digits",
        "1000",
        "--json",
    ])
    .json();
    assert!(is_right(digits(&json, "alpha"), Float::with_val(4000, 5) / 3u8));
}

#[test]
fn a_linear_root_keeps_its_square_roots() {
    let text = Folder::new()
        .pipe(&["solve", "-"], format!("L = sum(i, norm2(I_<i,1>))\ncontinuity = G0\n{CURVES}").as_bytes())
        .out;
    assert!(text.contains("x_2 = sqrt(10)/3 = 1.054") && text.contains("y_2 = 0\n"), "{text}");
}

#[test]
fn the_chain_has_its_reference_values_at_any_length() {
    for (pieces, alpha, value) in [("5", 0.60964573, 10.6390464183), ("9997", 0.61715493, 10001.0794883)] {
        let json = run(&["solve", "chain", "--pieces", pieces, "--json"]).json();
        assert!((json["unknowns"]["alpha"].as_f64().unwrap() - alpha).abs() < 1e-8);
        assert!((json["value"].as_f64().unwrap() / value - 1.0).abs() < 1e-11);
    }
    let longest = built_in("chain", &["pieces = 99997"]);
    let outcome = solved(&longest);
    assert!((outcome.solution().unwrap().unknowns().next().unwrap().1 - 0.61715).abs() < 1e-4);
    assert_eq!(longest.check().unwrap().rank, 199_994);
}

#[test]
fn a_system_too_ill_conditioned_for_floats_still_gets_its_true_root() {
    // The third differences vanish on a parabola, whatever the number of points.
    for pieces in [60, 4000] {
        let (order, n) = (if pieces == 60 { 9 } else { 3 }, f64::from(pieces + 3));
        let point = |m: f64| V::new(m, (m - 1.0) * (n - m) / n, 0.0);
        let l = problem(&format!(
            "L = sum(i = {}..n-1, norm2(I_<i,{order}>))\npieces = {pieces}\ncontinuity = G0",
            2 - order
        ));
        let [left, right] =
            [-8.0, n].map(|first| curve(&(0..10).map(|k| point(first + f64::from(k))).collect::<Vec<_>>(), 2));
        let exact: Vec<V> = (1..=pieces + 3).map(|m| point(m.into())).collect();
        assert!(apart(&polygon(&filled(&l, &left, &right)), &exact) < 1e-6 * n, "{pieces}");
    }
}

#[test]
fn a_long_saddle_is_found_without_dense_matrices() {
    let l = "sum(i, I_<i,1>.x^2 - I_<i,1>.y^2)";
    let json = run(&[
        "solve",
        "chain",
        "-L",
        l,
        "--pieces",
        "400",
        "--continuity",
        "G0",
        "--frame",
        "world",
        "--right",
        "(9,3)",
        "--json",
    ])
    .json();
    let even: Vec<V> = (0..403).map(|k| V::new(9.0, 3.0, 0.0) * f64::from(k) / 402.0).collect();
    assert!(json["kind"] == "saddle" && apart(&json_points(&json["control_points"]), &even) < 1e-10);
}
