//! Inputs that invite a misreading, each with what it means.

use std::f64::consts::PI;

use crate::common::*;
use crate::drawings::{r2000, svg};
use crate::files::neighbours;

/// The end of each line of `list`, from its degree on.
fn listed(name: &str, content: &str, flags: &[&str]) -> Vec<String> {
    let run = Folder::new().write(name, content).run(&[&["list", name], flags].concat());
    assert_eq!(run.code, 0, "{content}: {}", run.err);
    run.out.lines().filter_map(|line| Some(line[line.find("D, degree ")? + 3..].to_owned())).collect()
}

fn solve(content: &str, flags: &[&str]) -> Run {
    Folder::new().write("in", content).run(&[&["solve", "in", "--json"], flags].concat())
}

fn gap_ends(content: &str) -> [V; 2] {
    let points = json_points(&solve(content, &[]).json()["control_points"]);
    [points[0], points[points.len() - 1]]
}

#[test]
fn two_curves_are_told_apart_in_a_table() {
    for table in [
        "0 0\n1 2\n2 2\n\n6 1\n7 2",
        "Left side\n0 0\n1 2\n2 2\n\nRight side\n6 1\n7 2\n\nDrawn in 1998",
        "path,x,y\na,0,0\na,1,2\na,2,2\nb,6,1\nb,7,2",
        "id;x;y\n1;0;0\n1;1;2\n1;2;2\n2;6;1\n2;7;2",
        "Left,,Right,\nX,Y,X,Y\n0,0,6,1\n1,2,7,2\n2,2,,",
        "x1\ty1\tx2\ty2\n0\t0\t6\t1\n1\t2\t7\t2\n2\t2",
    ] {
        assert_eq!(
            listed("in", table, &[]),
            ["degree 2, 3 points, from (0, 0) to (2, 2)", "degree 1, 2 points, from (6, 1) to (7, 2)"],
            "{table}"
        );
    }
    // Where one curve is wanted, a blank row does not cut it short.
    let [left, _] =
        neighbours(Folder::new().write("in", "0 0\n1 2\n\n2 2\n3 1"), &["--left", "in", "--right", "(9,9) (9,8)"]);
    assert_eq!(polygon(&left).len(), 4);
}

#[test]
fn airfoil_files_are_read() {
    for title in ["E12 section", "NACA 0012", "63-215 MOD", "2032 AIRFOIL", "Blade\n-2 3 -2.5 3"] {
        let selig = format!("{title}\n 1.0 0.001\n 0.0 0.0\n 1.0 -0.001\n\nSmoothed by hand\n");
        assert_eq!(listed("in", &selig, &[]), ["degree 2, 3 points, from (1, 0.001) to (1, -0.001)"], "{title}");
    }
    assert_eq!(Folder::new().write("in", "1e308 2\n0 0").run(&["list", "in"]).code, 2);
    let lednicer = listed("in", "A\n 3. 2.\n\n0 0\n.5 .1\n1 0.01\n\n0 0\n1 -0.01\n", &[]);
    assert_eq!(
        lednicer,
        ["degree 2, 3 points, from (0, 0) to (1, 0.01)", "degree 1, 2 points, from (0, 0) to (1, -0.01)"]
    );
}

#[test]
fn columns_are_known_by_name_or_chosen() {
    for (table, flags) in [
        ("id,easting,northing\n1,5,6\n2,7,8", &[][..]),
        ("time,lat,lon,ele\n10:00,6,5,512\n10:01,8,7,513", &[]),
        ("No,a,b\n1,5,6\n2,7,8\nTotal,12,14", &[]),
        ("x,y,vel_x,vel_y\n5,6,0,0\n7,8,1,1", &[]),
        ("1 6 5 0 0\n2 8 7 0 0", &["--columns", "3,2"]),
        ("x,y,u,v\n0,0,5,6\n1,1,7,8", &["--columns", "U,v"]),
    ] {
        assert_eq!(listed("in", table, flags), ["degree 1, 2 points, from (5, 6) to (7, 8)"], "{table}");
        assert!(
            Folder::new().write("in", table).run(&[&["list", "in"], flags].concat()).err.contains("x is column"),
            "{table}"
        );
    }
}

#[test]
fn a_row_with_a_spreadsheet_s_error_is_refused() {
    for row in ["#N/A,0.5", "#DIV/0!,#DIV/0!", "1, #VALUE!", "####,2", "n/a,n/a", "total,7"] {
        let run = Folder::new().write("in", format!("x,y\n# a comment, 1\n0,0\n1,2\n{row}\n")).run(&["list", "in"]);
        assert!(run.code == 2 && run.err.contains("line 5"), "{row}: {}", run.err);
    }
    let run = Folder::new().write("in", "1,2\n".repeat(300_001)).run(&["list", "in"]);
    assert!(run.code == 2 && run.err.contains("too many points"));
}

#[test]
fn points_may_be_spelt_as_other_programs_print_them() {
    let solved = |left: &str| run(&["solve", "--left", left, "--right", "(4,1) (5,0)", "--json"]).json();
    for left in [
        "[-1,0; 1,1]",
        "[-1 0; 1 1]",
        "-1,0 1,1",
        "-1 0, 1 1",
        "{{-1,0},{1,1}}",
        "[[-1. 0.] [1. 1.]]",
        "array([[-1., 0.],\n [1., 1.]])",
    ] {
        assert_eq!(solved(left), solved("(-1,0) (1,1)"), "{left}");
    }
    assert_eq!(listed("in", "[[0. 0.]\n [1. 1.]]\n", &[]), ["degree 1, 2 points, from (0, 0) to (1, 1)"]);
}

#[test]
fn other_programs_conventions_are_known() {
    let points = r#""control_points": [[0,0],[5,0],[5,5],[0,5],[-6,0]]"#;
    for knots in [r#""degree": 3, "knots": [0,0,0,1,2,2,2]"#, r#""knots": [0,0,0,1,2,2,2]"#] {
        assert_eq!(
            listed("in", &format!("{{{points}, {knots}}}"), &[]),
            ["degree 3, 5 points, from (0, 0) to (-6, 0)"]
        );
    }
    let weighted = format!("1,0,1\n{0},{0},{0}\n0,1,1", 0.5f64.sqrt());
    let [arc, _] = neighbours(Folder::new().write("a.cptw", weighted), &["--left", "a.cptw", "--right", "(9,9) (9,8)"]);
    assert!(samples(&arc, 20).iter().all(|p| (p.norm() - 1.0).abs() < 1e-12));
    for turn in ["6.28318531", "6.2832", "6.283185"] {
        assert!(
            listed("in", &r2000(&format!("0 ELLIPSE 11 10 40 0.5 41 0 42 {turn}")), &[])[0]
                .ends_with("9 points, closed at (10, 0)")
        );
    }
    let relative = svg(
        r##"<symbol id="s" viewBox="0 0 10 10"><path d="M0 5H5"/></symbol><use href="#s"/><line x1="60%" x2="90%" y2="5%"/>"##,
    );
    assert_eq!(
        listed("in", &relative, &[]),
        ["degree 1, 2 points, from (0, 50) to (50, 50)", "degree 1, 2 points, from (60, 0) to (90, 5)"]
    );
}

#[test]
fn only_what_is_drawn_and_open_is_joined() {
    let arch = r#"<path d="M10 50C20 10 80 10 90 50"/>"#;
    for other in [
        r#"<rect width="100%" height="100%"/>"#,
        r#"<style>g > .off { display: none }</style><g><path class="a off" d="M10 90H90"/></g>"#,
        r#"<style>#b { visibility: hidden !important }</style><path id="b" style="visibility:visible" d="M10 90H90"/>"#,
        r#"<path fill="none" stroke="none" d="M10 90H90"/>"#,
    ] {
        assert_eq!(
            gap_ends(&svg(&format!("{arch}{other}"))),
            [V::new(90.0, 50.0, 0.0), V::new(10.0, 50.0, 0.0)],
            "{other}"
        );
    }
    let frozen = r2000("0 LINE 8 frozen 10 11 11 19 0 LINE 11 10 0 LINE 10 20 20 5 11 30 21 5");
    assert_eq!(gap_ends(&frozen), [V::new(10.0, 0.0, 0.0), V::new(20.0, 5.0, 0.0)]);
}

#[test]
fn ends_that_touch_are_no_gap() {
    let halves = solve(&r2000("0 ARC 40 10 50 20 51 180 0 ARC 40 10 50 180 51 340"), &[]).json();
    assert!((halves["length"].as_f64().unwrap() - 20.0 * PI / 9.0).abs() < 1e-5);
    for end in ["7.071068", "7.071"] {
        let ends = gap_ends(&r2000(&format!("0 ARC 40 10 50 45 51 270 0 LINE 10 {end} 20 {end} 11 14 21 0.142")));
        assert!(apart(&ends, &[V::new(0.0, -10.0, 0.0), V::new(14.0, 0.142, 0.0)]) < 1e-9);
    }
    let chain = r2000("0 LINE 10 0 11 9 0 LINE 10 9 11 9 21 9 0 LINE 10 9 20 9 11 0 21 9");
    assert_eq!(gap_ends(&chain), [V::zeros(), V::new(0.0, 9.0, 0.0)]);
    assert!(solve(&r2000("0 ARC 40 10 50 0 51 180 0 ARC 40 10.000001 50 180 51 360"), &[]).err.contains("no gap"));
}

#[test]
fn a_short_handle_gives_a_g1_join_with_a_note() {
    for handle in [29.9, 29.99, 29.9999] {
        let result = solve(
            &svg(&format!(r#"<path d="M0 0C10 20 {handle} 25 30 25"/><path d="M50 25C55 25 70 20 80 0"/>"#)),
            &[],
        )
        .json();
        assert!(
            result["notes"].to_string().contains("G1") && result["peak_curvature"].as_f64().unwrap() < 0.2,
            "{result}"
        );
        assert!(result["joins"]["right"]["curvature"].as_f64().unwrap() < 1e-9);
        let line =
            format!(r#"{{"left": [[0,0],[10,20],[{handle},25],[30,25]], "right": [[50,25],[55,25],[70,20],[80,0]]}}"#);
        assert_eq!(
            Folder::new().pipe(&["batch", "-"], line.as_bytes()).json()["control_points"],
            result["control_points"]
        );
    }
}

#[test]
fn polylines_are_samples_too() {
    let arc = |from: i32| {
        let vertices = (from..from + 13).map(|k| heading(f64::from(k) * PI / 36.0) * 50.0);
        format!("0 LWPOLYLINE {}", vertices.map(|p| format!("10 {:.6} 20 {:.6} ", p.x, p.y)).collect::<String>())
    };
    let drawing = r2000(&(arc(0) + &arc(24)));
    assert!(
        samples(&json_curve(&solve(&drawing, &["--fit"]).json()), 50).iter().all(|p| (p.norm() - 50.0).abs() < 1e-3)
    );
    assert!(solve(&drawing, &[]).err.contains("--fit"));
}

/// For a curve along which x increases, by narrowing down around the place with the same x.
fn distance_to_graph(curve: &varicurve::Curve, point: &V) -> f64 {
    let (from, to) = curve.domain().into_inner();
    let distance = |t: f64| (V::from(curve.point_at(t)) - point).norm();
    let level = (0..50).fold([from, to], |[a, b], _| {
        let middle = (a + b) / 2.0;
        if curve.point_at(middle)[0] < point.x { [middle, b] } else { [a, middle] }
    })[0];
    let nearest = (0..80).fold([level - (to - from) / 500.0, level + (to - from) / 500.0], |[a, b], _| {
        let [near, far] = [a + (b - a) / 3.0, b - (b - a) / 3.0];
        if distance(near) < distance(far) { [a, far] } else { [near, b] }
    })[0];
    distance(nearest)
}

#[test]
fn many_waves_are_fitted_and_the_rms_is_the_true_one() {
    for (count, noise) in [(241, 0.0), (20_000, 0.05)] {
        let mut random = fastrand::Rng::with_seed(1);
        let wave = |k: i32| 24.0 * PI * f64::from(k) / f64::from(count - 1);
        let points: Vec<V> =
            (0..count).map(wave).map(|x| V::new(x, x.sin() + noise * (random.f64() - 0.5), 0.0)).collect();
        let folder = Folder::new();
        folder.write("in", points.iter().map(|p| format!("{},{}\n", p.x, p.y)).collect::<String>());
        let args = ["--left", "in", "--right", "(80,0) (81,0)", "--fit"];
        let [curve, _] = neighbours(&folder, &args);
        let fitted = samples(&curve, 3000);
        assert!(fitted.iter().all(|p| (p.y - p.x.sin()).abs() < 0.015), "{count}");

        let some = points.iter().step_by(points.len().div_ceil(1500));
        let rms =
            (some.clone().map(|p| distance_to_graph(&curve, p).powi(2)).sum::<f64>() / some.count() as f64).sqrt();
        let notes = folder.run(&[&["solve"], &args[..]].concat()).err;
        let reported: f64 = notes.split("which lie ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
        assert!((reported / rms - 1.0).abs() < 0.05, "{reported} {rms}");
    }
}

#[test]
fn files_of_curves_need_no_flag() {
    let folder = Folder::new();
    folder
        .write("a.csv", "0,0\n1,1")
        .write("b.txt", "4 1\n5 0")
        .write("both.dxf", r2000("0 LINE 11 1 21 1 0 LINE 10 4 20 1 11 5"));
    let points = |args: &[&str]| folder.run(&[&["solve", "--json"], args].concat()).json()["control_points"].clone();
    for args in [
        &["a.csv", "b.txt"][..],
        &["both.dxf"],
        &["fair", "both.dxf"],
        &["both.dxf", "fair"],
        &["fair", "a.csv", "b.txt"],
    ] {
        assert_eq!(points(args), points(&["--curves", "both.dxf"]), "{args:?}");
    }
    assert_ne!(points(&["bending", "both.dxf"]), points(&["both.dxf"]));
    assert!(folder.run(&["mine.lag"]).err.contains("`varicurve solve mine.lag`"));
}

#[test]
fn every_command_in_the_readme_runs() {
    let lines = include_str!("../../README.md").lines().filter(|line| line.starts_with("    "));
    let commands = lines
        .map(|line| line.trim_start_matches([' ', '$']))
        .filter_map(|line| line.strip_prefix("varicurve ").or_else(|| line.strip_prefix("cargo run --release -- ")));
    let examples = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/");
    let lagrangians = concat!(env!("CARGO_MANIFEST_DIR"), "/lagrangians/");
    // `serve` never ends, and has tests of its own.
    for command in commands.filter(|&command| command != "serve") {
        let parts = command.split(" > ").next().unwrap().split('\'').enumerate();
        let words: Vec<String> = parts
            .flat_map(|(k, part)| if k % 2 == 1 { vec![part] } else { part.split_whitespace().collect() })
            .map(|word| word.replace("examples/", examples).replace("lagrangians/", lagrangians))
            .collect();
        let run = run(&words.iter().map(String::as_str).collect::<Vec<_>>());
        assert!(run.code == 0 || (run.code == 1 && words[0] == "check"), "{command}: {}", run.err);
    }
}
