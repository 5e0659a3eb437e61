//! `smooth`: the fairest curve within a tolerance. Figures are checked on dense polylines of the result.

use std::f64::consts::{PI, TAU};

use serde_json::Value;

use crate::common::*;
use crate::drawings::r2000;

fn smoothed(points: &[V], dim: usize, tolerance: f64, flags: &[&str]) -> Value {
    let folder = Folder::new();
    folder.write("in.csv", csv(points, dim));
    let run = folder.run(&[&["smooth", "in.csv", "--json", "--tolerance", &tolerance.to_string()], flags].concat());
    assert_eq!(run.code, 0, "{}", run.err);
    let json = run.json();
    let deviation = farthest(points, &dense(&json));
    assert!(deviation <= tolerance * 1.001, "{deviation}");
    assert!(
        (deviation - json["deviation"].as_f64().unwrap()).abs() < 0.01 * tolerance,
        "{deviation} {}",
        json["deviation"]
    );
    json
}

/// With the corners among its points.
fn dense(json: &Value) -> Vec<V> {
    let curve = json_curve(json);
    let mut places: Vec<f64> = (0..=3000).map(|k| f64::from(k) / 3000.0).collect();
    places.extend(curve.knots().windows(5).filter(|w| w[0] == w[4]).map(|w| w[0]));
    places.sort_by(f64::total_cmp);
    places.dedup_by(|a, b| *a - *b < 1e-9);
    places.into_iter().map(|t| curve.point_at(t).into()).collect()
}

fn around(count: i32, curve: impl Fn(f64) -> V) -> Vec<V> {
    (0..count).map(|k| curve(TAU * f64::from(k) / f64::from(count))).collect()
}

/// At equal steps along a polygon, from a little past its start.
fn along(vertices: &[V], step: f64) -> Vec<V> {
    let mut points = Vec::new();
    let mut ahead = 0.3 * step;
    for leg in vertices.windows(2) {
        while ahead < length(leg) {
            points.push(leg[0] + (leg[1] - leg[0]).normalize() * ahead);
            ahead += step;
        }
        ahead -= length(leg);
    }
    points
}

/// The vertices of a rectangle whose corners are arcs of 12 legs. Each side is one leg.
fn rounded_box(width: f64, height: f64, radius: f64) -> Vec<V> {
    let [x, y] = [width / 2.0 - radius, height / 2.0 - radius];
    let arc = |(quarter, [x, y]): (i32, [f64; 2])| {
        (0..=12).map(move |k| V::new(x, y, 0.0) + heading(PI * f64::from(12 * quarter + k) / 24.0) * radius)
    };
    (0..).zip([[x, y], [-x, y], [-x, -y], [x, -y]]).flat_map(arc).collect()
}

fn size(points: &[V]) -> V {
    points.iter().fold(points[0], |most, own| most.sup(own))
        - points.iter().fold(points[0], |least, own| least.inf(own))
}

/// How many pieces of the spline have their middle on their chord.
fn straight_sides(json: &Value) -> usize {
    let curve = json_curve(json);
    let is_straight = |knots: &&[f64]| {
        let [from, middle, to] = [knots[0], knots[0].midpoint(knots[1]), knots[1]].map(|t| V::from(curve.point_at(t)));
        farthest(&[middle], &[from, to]) < 1e-12 * (to - from).norm()
    };
    curve.knots().windows(2).filter(is_straight).count()
}

/// ∫κ_s² of a plane polyline, and how often its curvature changes sign.
fn variation_and_inflections(line: &[V]) -> (f64, usize) {
    let curvatures: Vec<f64> = line.windows(3).map(|w| bend(w).z).collect();
    let square = |(k, w): (usize, &[f64])| (w[1] - w[0]).powi(2) / (line[k + 2] - line[k + 1]).norm();
    // On a straight the curvature is rounding, and has no sign.
    let bent: Vec<f64> = curvatures.iter().copied().filter(|own| own.abs() > 1e-8).collect();
    (curvatures.windows(2).enumerate().map(square).sum(), bent.windows(2).filter(|w| w[0] * w[1] < 0.0).count())
}

#[test]
fn a_noisy_circle_becomes_a_circle_and_a_noisy_line_a_line() {
    let json = smoothed(&noisy(around(300, |t| heading(t) * 5.0), 0.02, 2, 1), 2, 0.1, &["--closed"]);
    let line = dense(&json);
    let curvature = TAU / length(&line);
    assert!(line.windows(3).all(|w| (bend(w).z / curvature - 1.0).abs() < 1e-3));
    assert!((curvature.recip() - 5.0).abs() < 0.02 && (line[0] - line[3000]).norm() < 1e-14, "{curvature}");
    assert!(json["closed"] == true && json["corners"] == serde_json::json!([]));

    let points = noisy(along(&[V::zeros(), V::new(3.0, 1.0, 2.0)], 0.04), 0.005, 3, 2);
    let line = dense(&smoothed(&points, 3, 0.03, &[]));
    assert!(farthest(&line, &[line[0], line[3000]]) < 1e-12 && line[0] != points[0]);
    let held = dense(&smoothed(&points, 3, 0.03, &["--fix-ends"]));
    assert!(apart(&[held[0], held[3000]], &[points[0], points[points.len() - 1]]) < 1e-14);
}

#[test]
fn lumps_go_and_the_curve_is_fairer_than_the_one_beneath_them() {
    let beneath = |t: f64| heading(t) * (1.0 + 0.3 * (3.0 * t).cos());
    let lumpy = around(400, |t| beneath(t) * (1.0 + 0.008 * (23.0 * t).sin()));
    let json = smoothed(&lumpy, 2, 0.015, &["--closed"]);
    let line = dense(&json);
    let (variation, inflections) = variation_and_inflections(&line);
    assert!(variation < variation_and_inflections(&around(3000, beneath)).0);
    assert!((variation / json["value"].as_f64().unwrap() - 1.0).abs() < 0.01, "{variation}");
    assert!(inflections == 6 && json["inflections"] == 6);
    assert!((length(&line) / json["length"].as_f64().unwrap() - 1.0).abs() < 1e-5);
    let stray = farthest(&line, &[&lumpy[..], &lumpy[..1]].concat());
    assert!(stray < 0.015 && (stray - json["stray"].as_f64().unwrap()).abs() < 1e-4);
}

#[test]
fn a_convex_outline_gets_no_inflection_though_swinging_out_would_be_fairer() {
    let squarish = |t: f64| heading(t) / (t.cos().powi(10) + t.sin().powi(10)).powf(0.1);
    let json = smoothed(&around(200, squarish), 2, 0.01, &["--closed"]);
    assert_eq!(variation_and_inflections(&dense(&json)).1, 0);
    assert!(json["value"].as_f64().unwrap() < variation_and_inflections(&around(3000, squarish)).0);
    assert!((size(&dense(&json)) - V::new(2.0, 2.0, 0.0)).amax() < 1e-4);
}

#[test]
fn straight_sides_stay_where_they_are_and_the_curvature_does_not_jump() {
    for (width, height, radius, sides) in [(100.0, 50.0, 5.0, 4), (20.0, 14.0, 5.0, 4), (60.0, 20.0, 10.0, 2)] {
        for (angle, scale) in [(0.0, 1.0), (0.5, 1e-3), (2.0, 1e3)] {
            let turn = nalgebra::Rotation3::new(V::z() * angle);
            let points: Vec<V> = rounded_box(width, height, radius).iter().map(|point| turn * point * scale).collect();
            let json = smoothed(&points, 2, 0.5 * scale, &["--closed"]);
            let line: Vec<V> = dense(&json).iter().map(|point| turn.inverse() * point / scale).collect();
            assert!((size(&line) - V::new(width, height, 0.0)).amax() < 0.05, "{width} {angle}: {}", size(&line));
            assert!(straight_sides(&json) == sides && json["inflections"] == 0, "{width} {angle}");
            let curve = json_curve(&json);
            let jump = |t: f64| (curve.curvature_at(t - 1e-9)[2] - curve.curvature_at(t + 1e-9)[2]).abs() * scale;
            assert!(curve.knots().iter().all(|&t| jump(t.clamp(0.001, 0.999)) < 1e-5));
        }
    }
}

#[test]
fn straight_sides_are_found_under_noise_and_are_written_as_lines() {
    let mut drawn = rounded_box(100.0, 50.0, 5.0);
    drawn.push(drawn[0]);
    let points = noisy(along(&drawn, 0.5), 0.1, 2, 7);
    let json = smoothed(&points, 2, 0.5, &["--closed"]);
    assert!(straight_sides(&json) == 4 && farthest(&dense(&json), &drawn) < 0.2);

    let folder = Folder::new();
    folder.write("in.csv", csv(&points, 2));
    folder.run(&["smooth", "in.csv", "--closed", "--tolerance", "0.5", "--as", "arcs", "-o", "out.dxf"]);
    assert_eq!(folder.run(&["list", "out.dxf"]).out.matches("LINE on").count(), 4);
}

#[test]
fn a_fair_outline_keeps_its_size_and_gets_no_straight() {
    for (a, b, count) in [(20.0, 20.0, 64), (50.0, 30.0, 200), (50.0, 30.0, 16), (80.0, 25.0, 500)] {
        let ellipse = |t: f64| V::new(a * t.cos(), b * t.sin(), 0.0);
        let json = smoothed(&around(count, ellipse), 2, 0.5, &["--closed"]);
        let moved = farthest(&dense(&json), &[around(2000, ellipse), vec![ellipse(0.0)]].concat());
        assert!(moved < 0.1 && straight_sides(&json) == 0, "{a} {count}: {moved}");
    }
}

#[test]
fn the_facets_of_a_curve_are_no_straights() {
    let mut facets = around(24, |t| heading(t) * 20.0);
    facets.push(facets[0]);
    let json = smoothed(&along(&facets, 0.2), 2, 0.15, &["--closed"]);
    assert!(straight_sides(&json) == 0 && json["peak_curvature"].as_f64().unwrap() < 1.01 / 19.8);
}

#[test]
fn an_svg_keeps_its_paint_and_its_hole_in_few_segments() {
    let path = "M0 20C0 5 10 0 25 0S50 5 50 20 40 40 25 40 0 35 0 20Z M15 20A10 6 0 0 1 35 20A10 6 0 0 1 15 20Z";
    let folder = Folder::new();
    folder.write(
        "in.svg",
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg"><path d="{path}" fill="#ff8000" fill-rule="evenodd"/></svg>"##
        ),
    );
    let run = folder.run(&["smooth", "in.svg", "--tolerance", "0.3", "--pick", "2,1", "-o", "out.svg"]);
    assert_eq!(run.code, 0, "{}", run.err);
    let svg = folder.read("out.svg");
    let document = roxmltree::Document::parse(&svg).unwrap();
    let [shape] = document.descendants().filter(|node| node.has_tag_name("path")).collect::<Vec<_>>()[..] else {
        panic!("{svg}")
    };
    assert_eq!(
        ["fill", "fill-rule", "stroke"].map(|name| shape.attribute(name)),
        [Some("#ff8000"), Some("evenodd"), None]
    );
    let data = shape.attribute("d").unwrap();
    assert!(data.matches('Z').count() == 2 && data.matches('C').count() <= 16, "{data}");

    // The cubics of the hole, evaluated here, against the ellipse that it was drawn as.
    let numbers: Vec<f64> = data.rsplit('M').next().unwrap().split([' ', 'C', 'Z']).flat_map(str::parse).collect();
    let controls: Vec<V> = numbers.chunks(2).map(|pair| V::new(pair[0], pair[1], 0.0)).collect();
    let cubic = |w: &[V], s: f64| {
        (0..4).map(|k| w[k as usize] * [1.0, 3.0, 3.0, 1.0][k as usize] * s.powi(k) * (1.0 - s).powi(3 - k)).sum()
    };
    let written: Vec<V> =
        controls.windows(4).step_by(3).flat_map(|w| (0..=50).map(move |k| cubic(w, f64::from(k) / 50.0))).collect();
    let hole = around(2000, |t| V::new(25.0 + 10.0 * t.cos(), 20.0 + 6.0 * t.sin(), 0.0));
    assert!(farthest(&written, &hole) < 0.1 && farthest(&hole, &written) < 0.1);
}

#[test]
fn wild_samples_are_named_and_can_be_dropped() {
    let wave = |k: i32| V::new(5.0 * f64::from(k), 20.0 * (f64::from(k) / 15.0).sin(), 0.0);
    let sound = noisy((0..60).map(wave), 0.5, 2, 8);
    for wild in [&[][..], &[31], &[1], &[60], &[2], &[12, 13, 40]] {
        let mut points = sound.clone();
        wild.iter().for_each(|number| points[number - 1].y += 60.0);
        let folder = Folder::new();
        folder.write("in.csv", csv(&points, 2));
        let run = |flags: &[&str]| folder.run(&[&["smooth", "in.csv", "--tolerance", "3", "--json"], flags].concat());
        let [kept, dropped] = [run(&[]), run(&["--drop-outliers"])];
        for notes in [&kept.err, &dropped.err] {
            assert_eq!(notes.matches("sample ").count(), wild.len(), "{notes}");
            assert!(wild.iter().all(|number| notes.contains(&format!("sample {number} "))), "{notes}");
        }
        assert_eq!(kept.err.contains("--drop-outliers"), !wild.is_empty());
        assert!(farthest(&points, &dense(&kept.json())) < 3.01);
        assert!(json_points(&dropped.json()["corners"]).is_empty());
        assert!(farthest(&dense(&dropped.json()), &(-1..61).map(wave).collect::<Vec<_>>()) < 1.5, "{wild:?}");
    }

    // Neither the corners of a sampled polygon nor a notch or a tab are wild.
    let notched =
        [[0, 0], [20, 0], [21, 3], [22, 0], [40, 0], [40, 9], [30, 9], [30, 20], [10, 20], [10, 9], [0, 9], [0, 0]];
    let notched = notched.map(|[x, y]| V::new(x.into(), y.into(), 0.0));
    for points in [notched.to_vec(), along(&notched, 0.4)] {
        let run = Folder::new().write("in.csv", csv(&points, 2)).run(&["smooth", "in.csv", "--tolerance", "0.05"]);
        assert!(run.code == 0 && !run.err.contains("Far off"), "{}", run.err);
    }
}

#[test]
fn a_sparse_round_nose_is_no_corner_and_a_sharp_one_is() {
    let stations = [0.0, 0.0125, 0.025, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1.0];
    let corners = |half: &dyn Fn(f64) -> f64| {
        let point = |x: f64, side: f64| V::new(x, 0.1 * x * (1.0 - x) + side * half(x), 0.0);
        let upper = stations.iter().rev().map(|&x| point(x, 1.0));
        let points: Vec<V> = upper.chain(stations[1..].iter().map(|&x| point(x, -1.0))).collect();
        json_points(&smoothed(&points, 2, 0.001, &[])["corners"])
    };
    for thickness in [0.03, 0.06, 0.12] {
        assert_eq!(corners(&|x| 1.3 * thickness * x.sqrt() * (1.0 - x)), [V::x()]);
        assert_eq!(corners(&|x| 2.0 * thickness * x * (1.0 - x)), [V::x(), V::zeros()]);
    }
}

#[test]
fn a_small_ellipse_of_pixels_has_no_corner_and_a_pentagon_has_five() {
    // The middles of the edges between the pixels inside a convex shape and those outside, as marching squares gives.
    let traced = |is_inside: &dyn Fn(V) -> bool| {
        let pixels =
            (-50..50).flat_map(|x| (-50..50).map(move |y| V::new(f64::from(x) + 0.3, f64::from(y) + 0.1, 0.0)));
        let edges = pixels.flat_map(|pixel| [V::x(), V::y()].map(|step| [pixel, pixel + step]));
        let mut points: Vec<V> =
            edges.filter(|&[a, b]| is_inside(a) != is_inside(b)).map(|[a, b]| (a + b) / 2.0).collect();
        points.sort_by(|a, b| a.y.atan2(a.x).total_cmp(&b.y.atan2(b.x)));
        json_points(&smoothed(&points, 2, 0.8, &["--closed"])["corners"]).len()
    };
    for (a, b, angle) in [(13.0, 8.0, 1.1), (9.0, 7.0, 0.3), (7.0, 7.0, 0.0), (20.0, 11.0, 2.0), (40.0, 25.0, 0.0)] {
        let is_inside = |p: V| (p.dot(&heading(angle)) / a).hypot(p.dot(&heading(angle + PI / 2.0)) / b) < 1.0;
        assert_eq!(traced(&is_inside), 0, "{a} {b}");
    }
    assert_eq!(traced(&|p| around(5, |t| heading(t + 0.2)).iter().all(|normal| p.dot(normal) < 25.0)), 5);
}

#[test]
fn a_list_is_refused_past_the_length_that_the_manual_gives() {
    let manual = include_str!("../../docs/limits.md");
    let row = manual.lines().find(|line| line.starts_with("| points in one list")).unwrap();
    let most: usize = row.split('|').nth(2).unwrap().trim().replace(',', "").parse().unwrap();
    let folder = Folder::new();
    for (count, code) in [(most, 0), (most + 1, 2)] {
        folder.write("in.csv", (0..count).map(|k| k.to_string() + ",1\n").collect::<String>());
        let run = folder.run(&["smooth", "in.csv", "--tolerance", "0.5"]);
        assert!(run.code == code && (code == 0 || run.err.contains(&most.to_string())), "{}", run.err);
    }
}

#[test]
fn corners_are_kept_on_samples_between_them_and_under_noise() {
    let vertices = [V::zeros(), V::new(2.0, 0.0, 0.0), V::new(2.6, 1.0, 0.0), V::new(0.0, 1.5, 0.0), V::zeros()];
    for (step, noise, limit) in [(0.11, 0.0, 0.015), (0.13, 0.0, 0.015), (0.02, 0.003, 0.015), (0.002, 0.003, 0.005)] {
        let json = smoothed(&noisy(along(&vertices, step), noise, 2, 3), 2, 0.015, &["--closed"]);
        let corners = json_points(&json["corners"]);
        assert_eq!(corners.len(), 4, "{step}: {corners:?}");
        assert!(
            vertices.iter().all(|vertex| corners.iter().any(|corner| (corner - vertex).norm() < limit)),
            "{corners:?}"
        );
    }
    assert_eq!(json_points(&smoothed(&vertices, 2, 0.01, &[])["corners"]), vertices[..4]);
    let rounded = smoothed(&along(&vertices, 0.02), 2, 0.03, &["--closed", "--corner-angle", "180"]);
    // The sides stay, so even a circular fillet that cuts the sharpest corner by the tolerance has this curvature.
    let turn = (vertices[2] - vertices[1]).angle(&(vertices[3] - vertices[2]));
    let of_fillet = ((turn / 2.0).cos().recip() - 1.0) / 0.03;
    assert!(
        json_points(&rounded["corners"]).is_empty() && rounded["peak_curvature"].as_f64().unwrap() < 2.5 * of_fillet
    );
    assert!(straight_sides(&rounded) == 4 && rounded["inflections"] == 0);
}

#[test]
fn a_corner_between_curved_sides_is_kept() {
    let scan = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/scan.csv");
    let corners = json_points(&run(&["smooth", scan, "--closed", "--tolerance", "0.8", "--json"]).json()["corners"]);
    let drawn = [V::new(0.0, -60.0, 0.0), V::new(42.0, 40.0, 0.0), V::new(-42.0, 40.0, 0.0)];
    assert_eq!(corners.len(), 3);
    assert!(drawn.iter().all(|own| corners.iter().any(|corner| (corner - own).norm() < 0.8)), "{corners:?}");
}

#[test]
fn steps_of_pixels_are_no_corners() {
    let pixels = around(2000, |t| V::new(60.0 * t.cos(), 35.0 * t.sin(), 0.0).map(f64::round));
    let json = smoothed(&pixels, 2, 1.0, &[]);
    assert!(json["closed"] == true && json["inflections"] == 0 && json_points(&json["corners"]).is_empty());
}

#[test]
fn it_follows_rigid_motions_and_scaling() {
    let points = noisy(around(150, |t| V::new(t.cos(), t.sin(), t * t / 20.0)), 0.004, 3, 4);
    let motion = |p: &V| nalgebra::Rotation3::new(V::new(0.3, -1.0, 0.5)) * p * 1e3 + V::new(5e6, 4e6, 0.0);
    let moved = |points: &[V]| points.iter().map(motion).collect::<Vec<_>>();
    let there = dense(&smoothed(&moved(&points), 3, 20.0, &[]));
    assert!(apart(&there, &moved(&dense(&smoothed(&points, 3, 0.02, &[])))) < 0.2);
}

#[test]
fn entities_that_meet_are_one_outline_and_its_ends_stay() {
    // A line, a half circle and a line, out of order and one reversed, and a circle beside them.
    let entities = "0 ARC 10 10 20 5 40 5 50 270 51 90 0 LINE 10 0 20 10 11 10 21 10 0 CIRCLE 10 30 20 5 40 2 0 LINE 10 0 20 0 11 10 21 0";
    let folder = Folder::new();
    folder.write("in.dxf", r2000(entities));
    let run = folder.run(&[
        "smooth",
        "in.dxf",
        "--tolerance",
        "0.05",
        "--json",
        "-o",
        "a.dxf",
        "-o",
        "a.svg",
        "--plot",
        "p.svg",
    ]);
    let results: Vec<Value> = run.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(results.len() == 2 && results[1]["closed"] == true, "{}", run.err);

    let arc = (0..=500).map(|k| V::new(10.0, 5.0, 0.0) + heading(PI * (f64::from(k) / 500.0 - 0.5)) * 5.0);
    let drawn: Vec<V> = [V::zeros()].into_iter().chain(arc).chain([V::y() * 10.0]).collect();
    let line = dense(&results[0]);
    assert!(farthest(&line, &drawn) < 0.05 && farthest(&drawn, &line) < 0.05);
    assert!(apart(&[line[0], line[line.len() - 1]], &[drawn[0], drawn[502]]) < 1e-14);
    for file in ["a.dxf", "a.svg"] {
        assert_eq!(folder.run(&["smooth", file, "--tolerance", "0.05", "--json"]).out.lines().count(), 2);
    }
    assert_eq!(folder.read("p.svg").matches("class=\"piece\"").count(), 2);
}

#[test]
fn a_tolerance_within_dense_noise_is_refused_and_writes_nothing() {
    let folder = Folder::new();
    folder
        .write("in.csv", csv(&noisy(along(&[V::zeros(), V::x() * 0.1], 1e-4), 0.01, 2, 5), 2))
        .write("out.svg", "old");
    let run = folder.run(&["smooth", "in.csv", "--tolerance", "0.01", "--json", "-o", "out.svg"]);
    assert!(
        run.code == 1 && run.json()["control_points"].is_null() && run.err.contains("a tolerance of about 0.0"),
        "{}",
        run.err
    );
    assert_eq!(folder.read("out.svg"), "old");
}

#[test]
fn bad_input_is_an_error_and_odd_input_no_panic() {
    let folder = Folder::new();
    for (text, tolerance, words) in [
        ("1,1\n1,1\n", "1", "no curve"),
        ("0,0\n1,1\n", "1e-20", "too small"),
        ("0,0\n1,1\n", "0", "positive"),
        ("0,0\n1,1\n", "nan", "positive"),
    ] {
        let run = folder.write("in.csv", text).run(&["smooth", "in.csv", "--tolerance", tolerance]);
        assert!(run.code == 2 && run.err.contains(words), "{}", run.err);
    }

    let mut random = fastrand::Rng::with_seed(6);
    for round in 0..60 {
        let dim = 2 + round % 2;
        let count = random.usize(2..9);
        let mut point = |_| V::from_fn(|axis, _| if axis < dim { f64::from(random.i32(0..4)) } else { 0.0 });
        let points: Vec<V> = (0..count).map(&mut point).collect();
        let tolerance = [1e-3, 0.3, 50.0][round % 3];
        let flags: &[&str] =
            [&[][..], &["--closed"], &["--corner-angle", "180"], &["--closed", "--corner-angle", "180"]][round / 2 % 4];
        let run = folder
            .write("in.csv", csv(&points, dim))
            .run(&[&["smooth", "in.csv", "--json", "--tolerance", &tolerance.to_string()], flags].concat());
        assert!(run.code <= 2 && !run.err.contains("panicked"), "{points:?} {}", run.err);
        if run.code == 0 {
            assert!(farthest(&points, &dense(&run.json())) < tolerance + 1e-3, "{points:?} {flags:?}");
        }
    }
}
