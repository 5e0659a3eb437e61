//! Closed curves, free ends, G3 joins, points to pass through, starts and sweeps.

use std::f64::consts::{PI, TAU};

use serde_json::{Value, json};
use varicurve::Curve;

use crate::common::*;

fn written(points: &[V]) -> String {
    points.iter().map(|p| format!("({}, {})", p.x, p.y)).collect::<Vec<_>>().join(" ")
}

fn through(points: &[V], flags: &[&str]) -> Curve {
    json_curve(&run(&[&["solve", "--json", "--through", &written(points)], flags].concat()).json())
}

/// For each point, the number of the nearest of many samples.
fn places(curve: &Curve, points: &[V]) -> Vec<usize> {
    let line = samples(curve, 20_000);
    assert!(farthest(points, &line) < 1e-5);
    let nearest = |p: &V| (0..line.len()).min_by(|&a, &b| (line[a] - p).norm().total_cmp(&(line[b] - p).norm()));
    points.iter().filter_map(nearest).collect()
}

#[test]
fn a_curve_passes_through_its_points_in_order() {
    let mut random = fastrand::Rng::with_seed(9);
    for count in [3, 4, 7, 12, 60] {
        let mut point = |k: usize| V::new(k as f64 + 0.6 * random.f64(), 1.5 * random.f64(), 0.0);
        let points: Vec<V> = (0..count).map(&mut point).collect();
        let curve = through(&points, &[]);
        assert!(curve.degree() >= 3 && places(&curve, &points).is_sorted(), "{count}");
        assert!(length(&samples(&curve, 2000)) < 1.6 * length(&points), "{count}");
    }
}

#[test]
fn points_on_a_circle_or_a_line_give_it() {
    let centre = V::new(30.0, -4.0, 0.0);
    let points = [0.0, 1.0, 1.7, 3.0, 4.4, 5.5].map(|angle| centre + 2.0 * heading(angle));
    for (count, flags) in [(6, &["--closed"][..]), (3, &["--closed"]), (4, &[])] {
        let line = samples(&through(&points[..count], flags), 2000);
        assert!(line.iter().all(|p| ((p - centre).norm() - 2.0).abs() < 1e-6), "{count}");
        assert!((length(&line) - if flags.is_empty() { 6.0 } else { 2.0 * TAU }).abs() < 1e-4);
    }
    let points = [0.0, 1.0, 3.0, 7.0].map(|along| along * heading(1.0));
    for count in [2, 4] {
        assert!((length(&samples(&through(&points[..count], &[]), 100)) - points[count - 1].norm()).abs() < 1e-9);
    }
}

#[test]
fn the_points_may_come_from_a_file_and_lie_between_two_curves() {
    let folder = Folder::new();
    folder.write("points.csv", "X;Y\r\n2,0;2,0\r\n3,0;1,5\r\n");
    let curves = ["--left", "(0,0) (1,1)", "--right", "(4,1) (5,0)"];
    let result = folder.run(&[&["solve", "--json", "--through", "points.csv"], &curves[..]].concat()).json();
    assert!(places(&json_curve(&result), &[V::new(2.0, 2.0, 0.0), V::new(3.0, 1.5, 0.0)]).is_sorted());
    assert!(["left", "right"].iter().all(|side| result["joins"][side]["curvature"].as_f64().unwrap() < 1e-9));
    assert_eq!(folder.run(&["solve", "--through", "points.csv", "-o", "points.csv"]).code, 2);
}

#[test]
fn the_indices_of_a_closed_polygon_wrap() {
    let text = "L = sum(i, norm2(I_<i,1>))\nconstraint sum(i, cross(p_i, p_<i+1>))/2 = 1\nclosed = true\ndegree = 1";
    for sides in [3.0, 12.0] {
        let outcome = solved(&problem(&format!("{text}\npieces = {sides}")));
        assert!((outcome.solution().unwrap().value() - 4.0 * (PI / sides).tan()).abs() < 1e-10);
    }
}

#[test]
fn a_closed_curve_is_reported_with_periodic_knots_and_written_closed() {
    let folder = Folder::new();
    let result = folder.run(&["solve", "circle", "--json", "-o", "c.dxf", "-o", "c.svg", "-o", "c.json"]).json();
    let points = json_points(&result["control_points"]);
    assert_eq!(
        (points.len(), &points[..5], &result["joins"]),
        (21, &points[16..], &json!({"left": null, "right": null}))
    );
    assert_eq!([&result["knots"][0], &result["knots"][5], &result["knots"][21]], [-5.0 / 16.0, 0.0, 1.0]);
    assert!((length(&samples(&json_curve(&result), 5000)) - TAU).abs() < 1e-5);
    for name in ["c.dxf", "c.svg", "c.json"] {
        assert!(folder.run(&["list", name]).out.contains("closed"), "{name}");
    }
}

#[test]
fn a_free_end_meets_its_natural_conditions() {
    // r'' = (3t, 3), with r(0) = 0 and r'(1) = (-1, 0).
    let l = "L = integral_dt(norm2(r_1)/2 + 3 t r_0.x + 3 r_0.y) + x_n\npieces = 3";
    let outcome = solved(&problem(&format!("{l}\ncontinuity = G0 free\nleft = (0,0)")));
    let exact = |k: usize| {
        let t = k as f64 / 10.0;
        V::new(0.5 * t.powi(3) - 2.5 * t, 1.5 * t * t - 3.0 * t, 0.0)
    };
    assert!(apart(&samples(outcome.solution().unwrap().curve(), 10), &(0..=10).map(exact).collect::<Vec<_>>()) < 1e-10);
}

#[test]
fn at_gives_the_value_at_a_parameter() {
    let ends = "continuity = G0\nframe = world\nleft = (0,0)\nright = (2,0)\npieces = 4";
    let outcome = solved(&problem(&format!("L = integral_dt(norm2(r_2))\nconstraint at(1/2, r_0) = (1, 1)\n{ends}")));

    // It is the natural cubic spline through three points.
    let root = outcome.solution().unwrap();
    assert!((V::from(root.curve().point_at(0.25)) - V::new(0.5, 11.0 / 16.0, 0.0)).norm() < 1e-12);
    let multiplier = outcome.constraints().next().unwrap().multiplier;
    assert!((root.value() - 48.0).abs() < 1e-9 && multiplier[0].abs() < 1e-9 && (multiplier[1] - 96.0).abs() < 1e-9);
}

#[test]
fn a_g3_join_continues_the_rate_of_curvature_and_the_torsion() {
    let left = curve(&[[0.0, 0.0, 0.0], [1.0, 1.0, 0.0], [2.0, 1.0, 1.0], [3.0, 0.0, 1.0]].map(V::from), 3);
    let right = curve(&[[6.0, 1.0, 0.0], [7.0, 0.0, 1.0], [8.0, 0.0, 0.0], [9.0, 2.0, 1.0]].map(V::from), 3);

    // The derivative by arc length of the curvature times the binormal, which is κ_s B - κτ N, from inside a curve.
    let rate = |curve: &Curve, end: f64, step: f64| {
        let at = |k: f64| V::from(curve.point_at(end + k * step));
        let rate = |k: f64| {
            let line = [0.0, 1.0, 2.0, 3.0].map(|j| at(k + j));
            (bend(&line[1..]) - bend(&line[..3])) / (line[2] - line[1]).norm()
        };
        2.5 * rate(0.0) - 1.5 * rate(1.0)
    };
    let mismatch = |continuity: &str| {
        let gap = filled(&built_in("fair", &[continuity, "degree = 7"]), &left, &right);
        let at_left = rate(&left, 1.0, -5e-4) - rate(&gap, 0.0, 2e-4);
        at_left.norm().max((rate(&gap, 1.0, -2e-4) - rate(&right, 0.0, 5e-4)).norm())
    };
    assert!(mismatch("continuity = G3") < 2e-3 && mismatch("continuity = G2") > 0.1);
}

#[test]
fn a_start_picks_among_minima() {
    for side in [1.0, -1.0] {
        for name in ["buckling", "around-disc"] {
            let outcome = solved(&built_in(name, &[&format!("start = (0, {}) (0.5, {})", 0.1 * side, 1.5 * side)]));
            assert!(side * outcome.solution().unwrap().curve().point_at(0.5)[1] > 0.2, "{name}");
        }
    }
}

#[test]
fn a_sweep_keeps_to_its_branch_and_goes_on_past_a_failure() {
    let folder = Folder::new();
    let args =
        ["solve", "buckling", "--start", "(0,0) (0.5,-0.3) (1,0)", "--sweep", "rod=1.5..0.9:4", "--plot", "a.svg"];
    let sweep = folder.run(&args);
    let lines: Vec<Value> = sweep.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!((sweep.code, lines.len(), &lines[3]["status"]), (1, 4, &json!("infeasible")));
    for (line, rod) in lines.iter().zip([1.5, 1.3, 1.1]) {
        let curve = json_curve(line);
        assert_eq!(line["param"], json!({"rod": rod}));
        assert!((length(&samples(&curve, 5000)) - rod).abs() < 1e-5 && curve.point_at(0.5)[1] < -0.1);
    }
    assert!([">1.5<", ">1.1<", "3 curves"].iter().all(|label| folder.read("a.svg").contains(label)));
}

#[test]
fn the_steps_and_the_result_say_that_there_is_a_gauge() {
    assert!(run(&["derive", "catenoid", "--pieces", "2", "--steps"]).out.contains("\ngauge = "));
    assert!(!run(&["derive", "fair", "--steps"]).out.contains("gauge"));
    let result = run(&["solve", "catenoid", "--pieces", "64", "--json"]).json();
    assert!(result["gauge"]["weight"].as_f64().unwrap() > 0.0 && result["gauge"]["term"].as_f64().unwrap() < 1e-10);

    // A cable from one nail to another below it must fold, which no gauge can hide.
    let folded = built_in("catenary", &["left = (0,0)", "right = (0,-1)"]).solve().unwrap();
    assert!(folded.solution().is_none() || folded.notes().iter().any(|note| note.contains("corner")));
}

#[test]
fn the_new_words_stay_free_as_names() {
    let names = "param t = 2\nparam at = 3\nparam all = 5\nparam start = 7\nlet closed = 1\nlet through = 1\nparam lambda_1 = 1";
    let l =
        "L = t at all start closed through lambda_1 sum(i, norm2(I_<i,1>))\ncontinuity = G0\ndegree = 1\npieces = 2";
    let outcome = solved(&problem(&format!("{l}\n{names}\nleft = (0,0)\nright = (2,0)")));
    assert!((outcome.solution().unwrap().value() - 420.0).abs() < 1e-9);
}

#[test]
fn a_curve_that_shrinks_to_a_point_is_no_answer() {
    for space in ["closed = true\npieces = 5", "continuity = G0 free\nleft = (1,1)", "continuity = free\ndegree = 1"] {
        let outcome = problem(&format!("L = sum(i, norm2(I_<i,1>))\n{space}")).solve().unwrap();
        assert!(outcome.solution().is_none(), "{space}");
        assert!(!outcome.plot().unwrap_or_default().contains("NaN"), "{space}");
    }
}
