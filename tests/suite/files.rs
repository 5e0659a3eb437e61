//! Reading curves from files. Each is written back as JSON, and compared with known geometry.

use std::f64::consts::PI;

use varicurve::Curve;

use crate::common::*;

/// The two curves that the arguments give, as they were joined.
pub fn neighbours(folder: &Folder, args: &[&str]) -> [Curve; 2] {
    let straight =
        ["solve", "-L", "sum(i, norm2(I_<i,1>))", "--continuity", "G0", "-o", "read.json", "--with-neighbours"];
    let run = folder.run(&[&straight, args].concat());
    assert_eq!(run.code, 0, "{}", run.err);
    let [left, _, right] = stored_curves(&folder.read("read.json"));
    [left, right]
}

/// The left, gap and right curves in a JSON file that was written `--with-neighbours`.
pub fn stored_curves(text: &str) -> [Curve; 3] {
    let json: serde_json::Value = serde_json::from_str(text).unwrap();
    [0, 1, 2].map(|k| {
        let (spline, numbers) = (&json["shape"]["data"][k], |value: &serde_json::Value| {
            serde_json::from_value::<Vec<f64>>(value.clone()).ok()
        });
        let points: Vec<Vec<f64>> = serde_json::from_value(spline["control_points"]["points"].clone()).unwrap();
        Curve::with_knots(
            &points,
            &numbers(&spline["knotvector"]).unwrap(),
            numbers(&spline["control_points"]["weights"]).as_deref(),
        )
        .unwrap()
    })
}

/// Points along the one curve in a file.
fn read(content: &str) -> Vec<V> {
    let folder = Folder::new();
    let is_spatial = folder.write("in", content).run(&["list", "in"]).out.contains("3D");
    let far = if is_spatial { "(900,900,0) (901,900,0)" } else { "(900,900) (901,900)" };
    samples(&neighbours(&folder, &["--left", "in", "--right", far, "--ends", "end,start"])[0], 240)
}

fn svg(body: &str) -> Vec<V> {
    read(&format!(
        r#"<?xml version="1.0"?><svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink">{body}</svg>"#
    ))
}

/// Codes and values parted by spaces.
pub fn dxf(blocks: &str, entities: &str) -> String {
    let text = format!(
        "0 SECTION 2 HEADER 9 $INSUNITS 70 4 0 ENDSEC 0 SECTION 2 BLOCKS {blocks} 0 ENDSEC 0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF"
    );
    text.split_whitespace().map(|word| format!("{word}\n")).collect()
}

/// Whether the points go from `from` to `to` by way of `via`, all on a circle.
fn is_arc(points: &[V], centre: [f64; 3], [from, via, to]: [[f64; 3]; 3]) -> bool {
    let radius = (V::from(from) - V::from(centre)).norm();
    points.iter().all(|p| ((p - V::from(centre)).norm() - radius).abs() < 1e-9)
        && apart(&[points[0], points[points.len() - 1]], &[from.into(), to.into()]) < 1e-9
        && farthest(&[via.into()], points) < 1e-3
}

#[test]
fn svg_paths_in_any_spelling_are_one_curve() {
    let plain = svg(r#"<path d="M 0.5 0.5 L 1.5 0.5 C 2 0.5 3 1 3 2 C 3 3 4 4 5 4 Q 6 4 6 5 Q 6 6 7 6 L 7 8"/>"#);
    for same in [
        r#"<path d="m.5.5h1c.5 0 1.5.5 1.5 1.5s1 2 2 2q1 0 1 1t1 1v0 2"/>"#,
        r#"<g transform="translate(.5,.5)"><path transform="scale(.5)" d="M0 0H2C3 0 5 1 5 3S7 7 9 7Q11 7 11 9T13 11V15"/></g>"#,
        r##"<defs><path id="a" d="m0 0h1c.5 0 1.5.5 1.5 1.5s1 2 2 2q1 0 1 1t1 1v2"/></defs><g transform="rotate(90) matrix(0 -1 1 0 0 0)"><use xlink:href="#a" x=".5" y=".5"/></g>"##,
        r#"<svg x=".5" y=".5" width="10" height="5" viewBox="0 0 10 10" preserveAspectRatio="xMinYMid"><path d="M0 0H2C3 0 5 1 5 3S7 7 9 7Q11 7 11 9T13 11V15"/></svg>"#,
    ] {
        assert!(apart(&svg(same), &plain) < 1e-12, "{same}");
    }
}

#[test]
fn svg_arcs_are_exact_with_packed_flags() {
    assert!(is_arc(
        &svg(r#"<path d="M1 0a1 1 0 01-1 1"/>"#),
        [0.0; 3],
        [[1.0, 0.0, 0.0], [0.6, 0.8, 0.0], [0.0, 1.0, 0.0]]
    ));
    assert!(is_arc(
        &svg(r#"<path d="M1 0A1 1 0 100 1"/>"#),
        [0.0; 3],
        [[1.0, 0.0, 0.0], [-1.0, 0.0, 0.0], [0.0, 1.0, 0.0]]
    ));
    // Radii that are too small grow until the arc fits.
    assert!(is_arc(
        &svg(r#"<path d="M-2 0A1 1 0 0 0 2 0"/>"#),
        [0.0; 3],
        [[-2.0, 0.0, 0.0], [0.0, 2.0, 0.0], [2.0, 0.0, 0.0]]
    ));
    let mixed = svg(r#"<path d="M2 -3C2 -2 2 -1 2 0A1 2 90 0 1 0 1"/>"#);
    assert!(mixed[120..].iter().all(|p| (p.x * p.x / 4.0 + p.y * p.y - 1.0).abs() < 1e-12));
    assert!(is_arc(
        &svg(r#"<circle cx="1" r="2"/>"#),
        [1.0, 0.0, 0.0],
        [[3.0, 0.0, 0.0], [-1.0, 0.0, 0.0], [3.0, 0.0, 0.0]]
    ));
    assert!((length(&svg(r#"<rect width="4" height="3" rx="1"/>"#)) - 6.0 - 2.0 * PI).abs() < 1e-3);
}

#[test]
fn dxf_arcs_polylines_and_blocks_land_where_they_are_drawn() {
    let quarter = [[1.0, 0.0, 0.0], [0.6, 0.8, 0.0], [0.0, 1.0, 0.0]];
    let bulge = (PI / 8.0).tan();
    for entity in [
        "0 ARC 10 0 20 0 40 1 50 360 51 90".into(),
        "0 ELLIPSE 10 0 20 0 11 0 21 -1 40 1 41 1.5707963267948966 42 3.141592653589793".into(),
        format!("0 LWPOLYLINE 90 2 10 1 20 0 42 {bulge} 10 0 20 1"),
        format!("0 POLYLINE 66 1 0 VERTEX 10 1 20 0 42 {bulge} 0 VERTEX 10 0 20 1 0 SEQEND"),
        format!("0 LWPOLYLINE 10 -1 20 0 42 -{bulge} 10 0 20 1 210 0 220 0 230 -1"),
        // The flags say closed, periodic and not rational, and the counts and the degree are wrong.
        format!(
            "0 SPLINE 70 3 71 3 72 9 73 1 40 0 40 0 40 0 40 1 40 1 40 1 41 1 41 {} 41 1 10 1 20 0 10 1 20 1 10 0 20 1",
            0.5f64.sqrt()
        ),
    ] {
        assert!(is_arc(&read(&dxf("", &entity)), [0.0; 3], quarter), "{entity}");
    }
    let blocks = "0 BLOCK 2 inner 10 1 20 0 0 ARC 10 0 20 0 40 1 50 0 51 90 0 ENDBLK 0 BLOCK 2 outer 0 INSERT 2 INNER 41 2 42 2 0 ENDBLK";
    let placed = read(&dxf(blocks, "0 INSERT 2 outer 10 5 20 5 30 7 50 90"));
    assert!(is_arc(&placed, [5.0, 3.0, 7.0], [[5.0, 5.0, 7.0], [3.4, 4.2, 7.0], [3.0, 3.0, 7.0]]));
}

#[test]
fn dxf_splines_may_be_unclamped_or_have_fit_points_only() {
    let unclamped = read(&dxf(
        "",
        "0 SPLINE 71 3 40 0 40 1 40 2 40 3 40 4 40 5 40 6 40 7 10 0 20 0 10 6 20 6 10 12 20 6 10 18 20 0",
    ));
    assert!(
        apart(
            &[unclamped[0], unclamped[120], unclamped[240]],
            &[[6.0, 5.0], [9.0, 5.75], [12.0, 5.0]].map(|p| vector(&p))
        ) < 1e-12
    );
    // The natural spline through (-1,0), (0,1), (1,0) is y = 1 - 3x²/2 + |x|³/2.
    let natural = read(&dxf("", "0 SPLINE 71 3 11 -1 21 0 11 0 21 1 11 1 21 0"));
    assert!(natural.iter().all(|p| (p.y - 1.0 + 1.5 * p.x * p.x - 0.5 * p.x.abs().powi(3)).abs() < 1e-12));
    let steered = read(&dxf("", "0 SPLINE 71 3 12 0 22 1 13 0 23 -1 11 -1 21 0 11 0 21 1 11 1 21 0"));
    assert!((steered[1] - steered[0]).normalize().y > 0.999 && (steered[120] - V::y()).norm() < 1e-12);
}

#[test]
fn nothing_is_dropped_silently() {
    let folder = Folder::new();
    let lines = "0 LINE 5 A1 10 0 20 0 11 1 21 0 0 LINE 5 B2 8 cut 10 3 20 1 11 4 21 2";
    folder.write(
        "a.dxf",
        dxf(
            "0 BLOCK 2 spare 0 LINE 11 1 0 ENDBLK",
            &format!("{lines} 0 CIRCLE 40 1 0 HATCH 0 WIDGET 0 INSERT 2 lost 0 SPLINE 40 0 10 0 10 1"),
        ),
    );
    folder.write("a.svg", r#"<svg><text>a</text><path id="bad" d="M0 0L1 oops"/><g display="none"/><line x2="1"/><polyline id="b" points="3,1 4,2"/></svg>"#);
    let [from_dxf, from_svg] =
        ["a.dxf", "a.svg"].map(|name| folder.run(&["list", name]).out + &folder.run(&["solve", "--curves", name]).err);
    insta::assert_snapshot!(from_dxf + &from_svg);
}

#[test]
fn files_that_nest_or_multiply_without_end_are_refused() {
    let doubling = (1..40).map(|k| format!(r##"<g id="a{k}"><use href="#a{0}"/><use href="#a{0}"/></g>"##, k - 1));
    for text in [
        format!("<svg>{}", "<g>".repeat(100_000)),
        format!("<svg>{}", "<g><!-- </g> --><![CDATA[</g>]]><?a </g> ?>".repeat(100_000)),
        r##"<svg><g id="a"><use href="#a"/></g></svg>"##.into(),
        format!(r#"<svg><g id="a0"/>{}</svg>"#, doubling.collect::<String>()),
        dxf("0 BLOCK 2 a 0 INSERT 2 a 0 ENDBLK", "0 INSERT 2 a"),
        dxf("0 BLOCK 2 a 0 ENDBLK", "0 INSERT 2 a 70 99999 71 99999"),
    ] {
        let run = Folder::new().write("in", &text).run(&["list", "in"]);
        assert!(run.code == 2 && (run.err.contains("nested") || run.err.contains("too many")), "{}", run.err);
    }
}

#[test]
fn curves_are_picked_and_joined_at_their_nearest_ends() {
    let folder = Folder::new();
    let joint =
        |args: &[&str]| neighbours(&folder, args).map(|curve| polygon(&curve).iter().map(|p| p.x).collect::<Vec<_>>());
    for (first, second) in
        [("0 0 1 0", "3 1 5 2"), ("1 0 0 0", "3 1 5 2"), ("0 0 1 0", "5 2 3 1"), ("1 0 0 0", "5 2 3 1")]
    {
        folder.write("a.svg", format!(r#"<svg><path d="M{first}"/><path d="M{second}"/></svg>"#));
        assert_eq!(joint(&["--curves", "a.svg"]), [[0.0, 1.0], [3.0, 5.0]]);
    }
    assert_eq!(joint(&["--curves", "a.svg", "--ends", "end,start"]), [[1.0, 0.0], [5.0, 3.0]]);
    folder.write("b.svg", r#"<svg><path d="M0 0 1 0M3 1 5 2"/><path id="top" d="M7 7 9 9"/></svg>"#);
    assert_eq!(joint(&["--curves", "b.svg", "--pick", "top,1"]), [[9.0, 7.0], [1.0, 0.0]]);
    for pick in [&[][..], &["--pick", "1,4"]] {
        let run = folder.run(&[&["solve", "--curves", "b.svg"], pick].concat());
        assert!(run.code == 2 && run.err.contains("--pick"), "{}", run.err);
    }
}

#[test]
fn geomdl_json_keeps_its_weights() {
    let spline = format!(
        r#""degree": 2, "knotvector": [0,0,0,1,1,1], "control_points": {{"points": [[1,0],[1,1],[0,1]], "weights": [1,{},1]}}"#,
        0.5f64.sqrt()
    );
    let points = read(&format!(
        r#"{{"shape": {{"type": "curve", "count": 1, "data": [{{"type": "spline", "rational": false, {spline}}}]}}}}"#
    ));
    assert!(is_arc(&points, [0.0; 3], [[1.0, 0.0, 0.0], [0.6, 0.8, 0.0], [0.0, 1.0, 0.0]]));
}

#[test]
fn a_fit_sees_through_noise() {
    let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(3));
    for (name, from) in [("a.csv", 0.0), ("b.csv", 3.0)] {
        let mut sample =
            |k: i32| heading(from + f64::from(k) / 100.0) * 10.0 + V::from_fn(|_, _| 0.1 * (random.f64() - 0.5));
        folder.write(name, (0..=200).map(&mut sample).map(|p| format!("{},{}\n", p.x, p.y)).collect::<String>());
    }
    let error = |flags: &[&str]| {
        let json = folder.run(&[&["solve", "--left", "a.csv", "--right", "b.csv", "--json"], flags].concat()).json();
        samples(&json_curve(&json), 100).iter().map(|p| (p.norm() - 10.0).abs()).fold(0.0, f64::max)
    };
    assert!(error(&["--fit"]) < 0.15, "{}", error(&["--fit"]));
    assert!(error(&[]) > 0.3);
}
