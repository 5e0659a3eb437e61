//! `heal`: what it does at each kind of gap, and what it leaves alone.

use std::f64::consts::PI;

use serde_json::Value;

use crate::common::*;
use crate::drawings::*;

/// A square of side 100 whose corner at the origin is made of these two lines' ends.
fn square(first: [f64; 2], last: [f64; 2]) -> String {
    lines(&[first, [100.0, 0.0], [100.0, 100.0], [0.0, 100.0], last])
}

#[test]
fn straight_edges_are_brought_to_their_corner() {
    for (first, last, kind) in [
        ([1e-4, 0.0], [0.0, 0.0], "snap"),
        ([3.0, 0.0], [0.0, 5.0], "corner"),
        ([0.0, 0.0], [0.0, 5.0], "corner"),
        ([-3.0, 0.0], [0.0, -5.0], "trim"),
        ([-0.4, 0.0], [0.0, 0.0], "trim"),
        ([-3.0, 0.0], [0.0, 4.0], "trim"),
    ] {
        let healed = heal(r2000(&square(first, last)), &[]);
        assert_eq!(healed.kinds(), [kind], "{first:?} {last:?}");
        assert_eq!((healed.count("closed_before"), healed.count("closed_after")), (0, 1));
        assert_eq!(healed.ends(0), [vector(&first), vector(&last)]);
        assert_eq!(geometry(&healed.text()), geometry(&r2000(&square([0.0; 2], [0.0; 2]))), "{first:?} {last:?}");
    }
}

#[test]
fn no_width_falls_between_a_snap_and_a_trim() {
    for step in 1..=8 {
        let slip = 0.01 * f64::from(step);
        let overlapping =
            lines(&[[40.0 - slip, 0.0], [100.0, 0.0], [100.0, 100.0], [0.0, 100.0], [0.0, 0.0], [40.0, 0.0]]);
        for entities in [overlapping, square([-slip, 0.0], [0.0, -slip]), square([-slip, 0.0], [0.0, slip])] {
            assert_eq!(heal(r2000(&entities), &[]).count("closed_after"), 1, "{entities}");
        }
    }
}

#[test]
fn collinear_edges_get_a_line_or_lose_their_overlap() {
    let broken =
        |from: f64| r2000(&lines(&[[from, 0.0], [100.0, 0.0], [100.0, 60.0], [0.0, 60.0], [0.0, 0.0], [40.0, 0.0]]));
    let healed = heal(broken(47.0), &[]);
    assert_eq!(healed.kinds(), ["line"]);
    assert_eq!(entities(&healed.text())[5].numbers(&[10, 20, 11, 21]), [47.0, 0.0, 40.0, 0.0]);
    let healed = heal(broken(36.0), &[]);
    assert_eq!((healed.kinds(), healed.count("closed_after")), (vec!["trim"], 1));
}

#[test]
fn a_broken_circle_is_continued_and_so_is_a_flattened_one() {
    let vertices: String =
        (0..=32).map(|k| heading(f64::from(k) * PI / 18.0) * 10.0).map(|p| format!("10 {} 20 {} ", p.x, p.y)).collect();
    let healed = heal(r2000(&format!("0 LWPOLYLINE 90 33 {vertices}")), &[]);
    let written = entities(&healed.text())[1].spline();
    assert_eq!((healed.kinds(), written.degree()), (vec!["curve"], 3));
    assert!(samples(&written, 100).iter().all(|p| (p.norm() - 10.0).abs() < 0.01));

    let healed = heal(r2000("0 ARC 10 0 20 0 40 10 50 0 51 320"), &[]);
    assert_eq!(entities(&healed.text()), entities(&r2000("0 CIRCLE 10 0 20 0 40 10")));
    assert!(samples(&json_curve(&healed.report["gaps"][0]), 100).iter().all(|p| (p.norm() - 10.0).abs() < 1e-5));
}

#[test]
fn an_arc_that_stops_short_of_its_tangent_is_extended() {
    let (sin, cos) = 70f64.to_radians().sin_cos();
    let [x, y] = [40.0 + 10.0 * cos, 40.0 + 10.0 * sin];
    let rest = [[40.0, 50.0], [0.0, 50.0], [0.0, 0.0], [50.0, 0.0], [50.0, 40.0]];
    let healed = heal(r2000(&(lines(&rest) + "0 ARC 10 40 20 40 40 10 50 0 51 70")), &[]);
    assert_eq!(entities(&healed.text()).pop().unwrap().numbers(&[40, 50, 51]), [10.0, 0.0, 90.0]);

    let vertices: String = rest.iter().map(|[x, y]| format!("10 {x} 20 {y} ")).collect();
    let bulge = (70f64.to_radians() / 4.0).tan();
    let healed = heal(r2000(&format!("0 LWPOLYLINE 90 6 70 0 {vertices} 42 {bulge} 10 {x} 20 {y}")), &[]);
    let [polyline] = &entities(&healed.text())[..] else { panic!("{}", healed.text()) };
    assert!(polyline.all(70) == [1.0] && (polyline.all(42)[0] - (PI / 8.0).tan()).abs() < 1e-12);

    let healed = heal(cut_file(&format!(r#"<path d="M40 50H0V0H50V40A10 10 0 0 1 {x} {y}"/>"#)), &[]);
    assert!(healed.text().contains("L50 40 A10 10 0 0 1 40 50 Z"), "{}", healed.text());
}

#[test]
fn a_slot_gets_its_cap() {
    let slot = r2000("0 LWPOLYLINE 90 4 10 50 20 0 10 0 20 0 42 -1 10 0 20 10 10 50 20 10");
    let healed = heal(slot, &["--max-gap", "11"]);
    assert_eq!((healed.kinds(), healed.count("closed_after")), (vec!["curve"], 1));
}

#[test]
fn a_fine_polygon_is_a_curve_but_a_gap_in_one_side_is_a_line() {
    let polygon = |points: Vec<V>| r2000(&lines(&points.iter().map(|p| [p.x, p.y]).collect::<Vec<_>>()));
    let fine = heal(polygon((0..3700).map(|k| heading(f64::from(k) * PI / 2000.0)).collect()), &[]);
    assert!(samples(&json_curve(&fine.report["gaps"][0]), 50).iter().all(|p| (p.norm() - 1.0).abs() < 1e-5));

    let mut corners: Vec<V> = (1..=16).map(|k| heading(f64::from(k) * PI / 8.0)).collect();
    let [from, to] = [0.4, 0.6].map(|share| corners[15].lerp(&corners[0], share));
    corners.insert(0, to);
    corners.push(from);
    assert_eq!(heal(polygon(corners), &[]).kinds(), ["line"]);
}

#[test]
fn every_kind_of_entity_is_trimmed_where_it_crosses() {
    let chord = "0 LINE 10 -12 20 0 11 12 21 0";
    let [x, y] = [10.0 * 0.2f64.cos(), -10.0 * 0.2f64.sin()];
    let bulge = ((PI + 0.4) / 4.0).tan();
    for entity in [
        "0 ARC 10 0 20 0 40 10 50 -10 51 190".into(),
        "0 ARC 10 0 20 0 40 10 50 -10 51 190 210 0 220 0 230 -1".into(),
        "0 ELLIPSE 10 0 20 0 11 10 21 0 40 0.8 41 -0.2 42 3.3".into(),
        format!("0 LWPOLYLINE 90 2 10 {x} 20 {y} 42 {bulge} 10 -{x} 20 {y}"),
        "0 LWPOLYLINE 90 6 10 10 20 -2 10 10 20 -1 10 10 20 9 10 -10 20 9 10 -10 20 -1 10 -10 20 -2".into(),
        "0 POLYLINE 66 1 0 VERTEX 10 10 20 -2 0 VERTEX 10 10 20 9 0 VERTEX 10 -10 20 9 0 VERTEX 10 -10 20 -2 0 SEQEND"
            .into(),
        "0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 1 10 12 20 -4.4 10 0 20 24.4 10 -12 20 -4.4".into(),
    ] {
        let before = r2000(&format!("{entity} {chord}"));
        let healed = heal(&before, &["--max-gap", "6"]);
        assert_eq!((healed.kinds(), healed.count("closed_after")), (vec!["trim"; 2], 1), "{entity}");
        let after = entities(&healed.text());
        assert_eq!(after[0].kind, entities(&before)[0].kind);
        let ends = after.last().unwrap().numbers(&[10, 11]);
        assert!((ends[0] + 10.0).abs() + (ends[1] - 10.0).abs() < 1e-9, "{entity}: {ends:?}");

        // What is left lies on what was there.
        let [old, new] = [&before, &healed.text()].map(|text| first_curve(text));
        assert!(farthest(&samples(&new, 50), &samples(&old, 6000)) < 1e-5, "{entity}");
    }
}

#[test]
fn a_polyline_that_meets_itself_is_marked_closed() {
    for flags in ["70 0", ""] {
        let healed =
            heal(r2000(&format!("0 LWPOLYLINE 90 4 {flags} 10 0 20 0 40 2 10 9 20 0 10 9 20 9 10 0.0001 20 0")), &[]);
        assert_eq!(entities(&healed.text())[0].numbers(&[90, 70, 40]), [3.0, 1.0, 2.0]);
    }
}

#[test]
fn arcs_that_miss_by_rounding_stay_arcs() {
    let healed = heal(r2000("0 ARC 10 0 20 0 40 8 50 0 51 180 0 ARC 10 0.0003 20 0.0001 40 8.0001 50 180 51 360"), &[]);
    let arcs = entities(&healed.text());
    assert_eq!((healed.kinds(), arcs.len(), healed.count("closed_after")), (vec!["snap"; 2], 2, 1));
    assert!(arcs.iter().all(|arc| arc.kind == "ARC" && (arc.numbers(&[40])[0] - 8.0).abs() < 1e-3));
}

#[test]
fn what_is_meant_to_be_open_is_left_alone() {
    let broken = |tags: &str| format!("0 LINE {tags} 10 0 20 -9 11 50 21 -9 0 LINE {tags} 10 51 20 -9 11 99 21 -9");
    let frame = square([0.0; 2], [0.0; 2]);
    for entities in [
        broken("8 FROZEN"),
        broken("8 OFF"),
        broken("8 LOCKED"),
        broken("8 A-Dims"),
        broken("6 CENTER2"),
        broken("6 DASHDOT"),
        broken("60 1"),
        broken("67 1"),
        // Ribs that end on the frame, a cross, strokes side by side, and an open bracket.
        lines(&[[40.0, 0.0], [40.0, 100.0]]) + &lines(&[[42.0, 0.0], [42.0, 100.0]]),
        lines(&[[45.0, 50.0], [55.0, 50.0]]) + &lines(&[[50.0, 45.0], [50.0, 55.0]]),
        lines(&[[20.0, 50.0], [50.0, 52.0], [80.0, 50.0]]) + &lines(&[[20.0, 51.0], [50.0, 53.0], [80.0, 51.0]]),
        lines(&[[20.0, 20.0], [20.0, 40.0], [40.0, 40.0], [40.0, 20.0]]),
    ] {
        let before = r2000(&format!("{frame} {entities}"));
        assert_eq!(heal(&before, &[]).text(), before, "{entities}");
    }
    let both = r2000(&format!("{} {}", square([3.0, 0.0], [0.0, 5.0]), broken("8 FROZEN")));
    assert_eq!(heal(&both, &["--layer", "frozen", "--max-gap", "9"]).kinds(), ["line"]);
    let paths_written = |flags: &[&str]| {
        let folder = Folder::new();
        folder.write("a.dxf", &both).run(&[&["heal", "a.dxf", "-o", "a.svg"], flags].concat());
        std::fs::read_to_string(folder.path("a.svg")).unwrap_or_default().matches("<path").count()
    };
    assert!(paths_written(&["--layer", "frozen"]) > paths_written(&[]));
    let run = Folder::new().write("a.dxf", both).run(&["heal", "a.dxf", "--layer", "frozn"]);
    assert!(run.code == 2 && run.err.contains("`FROZEN`"), "{}", run.err);
}

#[test]
fn a_fill_crosses_a_centre_line_but_no_outline() {
    let drawing = |tags: &str| {
        r2000(&format!(
            "{} {} 0 CIRCLE {tags} 10 42 20 40 40 40.5",
            lines(&[[0.0, 0.0], [30.0, 0.0]]),
            lines(&[[40.0, 0.0], [41.0, 0.0]])
        ))
    };
    assert_eq!(heal(drawing("6 CENTER"), &["--max-gap", "10.5"]).kinds(), ["line"]);
    let blocked = heal(drawing(""), &["--max-gap", "10.5"]);
    assert!(blocked.kinds().is_empty() && blocked.report["open_reasons"][1].as_str().unwrap().contains("cross"));
}

#[test]
fn ends_pair_by_their_course_and_not_by_distance() {
    // A scratch across thin strokes: each end is nearest to its neighbour on the same side.
    let row = |k: i32| {
        [[0.0, 30.0], [40.0, 70.0]].map(|[from, to]| lines(&[[from, f64::from(k)], [to, f64::from(k)]])).concat()
    };
    let report = heal(r2000(&(0..6).map(row).collect::<String>()), &[]).report;
    let pairs = report["suggestions"].as_array().unwrap();
    assert!(pairs.len() == 6 && pairs.iter().all(|own| own["kind"] == "line" && own["from"][1] == own["to"][1]));
}

#[test]
fn a_branch_is_not_cut_off_but_close_parts_stay_apart() {
    // An arm whose junction with the stem is hidden.
    let stem = r#"<path d="M20 38V0H0V100H20V62"/>"#;
    let branched = heal(svg(&format!(r#"{stem}<path d="M30 45H70V55H30"/>"#)), &["--max-gap", "40"]);
    assert_eq!(branched.count("closed_after"), 1);
    let apart = heal(svg(&format!(r#"{stem}<path d="M23 38V0H50V100H23V62"/>"#)), &["--max-gap", "40"]);
    assert_eq!((apart.kinds(), apart.count("closed_after")), (vec!["line"; 2], 2));
}

#[test]
fn a_drawn_over_line_does_not_hide_a_gap() {
    let healed = heal(r2000(&(square([3.0, 0.0], [0.0, 5.0]) + &lines(&[[100.0, 0.0], [3.0, 0.0]]))), &[]);
    assert_eq!(healed.kinds(), ["corner"]);
    let nearly = heal(r2000(&(square([3.0, 0.0], [0.0, 5.0]) + &lines(&[[100.0, 0.0], [3.0001, 0.0]]))), &[]);
    assert_eq!(nearly.kinds(), ["corner"]);
    assert_eq!(nearly.count("closed_after"), 1);
}

#[test]
fn the_user_s_lagrangian_gives_the_curve_that_solve_gives() {
    let drawing = r2000("0 LINE 10 -40 20 0 11 0 21 0 0 LINE 10 9 20 3 11 50 21 3");
    for flags in [&["-L", "sum(i, norm2(I_<i,2>))", "--pieces", "3"][..], &["--min-radius", "6"]] {
        let solved =
            Folder::new().write("a.dxf", &drawing).run(&[&["solve", "a.dxf", "--json"], flags].concat()).json();
        let healed = heal(&drawing, &[flags, &["--max-gap", "10"]].concat());
        assert!(
            apart(&json_points(&healed.report["gaps"][0]["control_points"]), &json_points(&solved["control_points"]))
                < 1e-9
        );
    }
    let refused = heal(&drawing, &["--with", "bending", "--length", "2"]);
    assert!(refused.text() == drawing && refused.report["open_reasons"][1].as_str().unwrap().contains("infeasible"));
}

#[test]
fn gaps_are_closed_in_any_plane() {
    let corners = [[3.0, 0.0], [100.0, 0.0], [100.0, 100.0], [0.0, 100.0], [0.0, 5.0]];
    let line =
        |w: &[[f64; 2]]| format!("0 LINE 10 7 20 {} 30 {} 11 7 21 {} 31 {} ", w[0][0], w[0][1], w[1][0], w[1][1]);
    let raised = "0 ARC 10 300 20 0 30 4 40 30 50 0 51 340";
    let healed = heal(r2000(&(corners.windows(2).map(line).collect::<String>() + raised)), &[]);
    assert_eq!((healed.kinds(), healed.count("closed_after")), (vec!["corner", "curve"], 2));
    assert!(json_points(&healed.report["gaps"][1]["control_points"]).iter().all(|p| p.z == 4.0));
}

#[test]
fn crowded_ends_meet_the_limit() {
    let spoke = |k: i32| heading(f64::from(k) * PI / 750.0).xy().into();
    let star: String =
        (0..1500).map(spoke).map(|[x, y]: [f64; 2]| lines(&[[x * 1e-3, y * 1e-3], [x * 900.0, y * 900.0]])).collect();
    let report = heal(r2000(&star), &["--snap", "0.01", "--max-gap", "0.1"]).report;
    assert!(
        report["gaps"] == Value::Array(Vec::new()) && report["notes"][0].as_str().unwrap().starts_with("1500 ends"),
        "{}",
        report["notes"]
    );
}

/// [`heal`] itself holds that a second run changes nothing.
#[test]
fn random_scribbles_settle_and_every_end_is_accounted_for() {
    let rounds = std::env::var("VARICURVE_HEAL_ROUNDS").map_or(12, |rounds| rounds.parse().unwrap());
    for seed in 0..rounds {
        let mut random = fastrand::Rng::with_seed(seed);
        let grid = [1.0, 0.37, 1e-4][seed as usize % 3];
        let mut number = |most: f64| (random.f64() * most / grid).round() * grid;
        let mut entity = |k: usize| {
            let [x, y] = [number(30.0), number(30.0)];
            let [a, b, c, d] = [x, y, x, y].map(|start| start + 0.5 + number(12.0) - 6.0);
            match (seed % 2, k % 4) {
                (0, 0) => lines(&[[x, y], [a, b]]),
                (0, 1) => format!(
                    "0 ARC 10 {x} 20 {y} 40 {} 50 {} 51 {} ",
                    1.0 + number(4.0),
                    number(170.0),
                    180.0 + number(170.0)
                ),
                (0, 2) => format!("0 LWPOLYLINE 90 3 10 {x} 20 {y} 42 0.3 10 {a} 20 {b} 10 {c} 20 {d} "),
                (0, _) => format!("0 SPLINE 71 3 11 {x} 21 {y} 11 {a} 21 {b} 11 {c} 21 {d} "),
                (_, 0) => format!(r#"<line x1="{x}" y1="{y}" x2="{a}" y2="{b}"/>"#),
                (_, 1) => format!(r#"<path d="M{x} {y}A4 3 20 0 1 {a} {b}m1 1l2 0"/>"#),
                (_, 2) => format!(r#"<polyline transform="rotate(90 15 15)" points="{x},{y} {a},{b} {c},{d}"/>"#),
                (_, _) => format!(r#"<path d="M{x} {y}C{x} {y} {a} {b} {c} {d}"/>"#),
            }
        };
        let body: String = (0..20).map(&mut entity).collect();
        let drawing = if seed % 2 == 0 { r2000(&body) } else { svg(&body) };
        let healed = heal(&drawing, &["--max-gap", "5"]);
        assert!(healed.kinds().len() > 3, "seed {seed}");
        assert!(healed.count("closed_after") >= healed.count("closed_before"), "seed {seed}");
        if grid < 1e-3 {
            let left = ["open_ends", "resting_ends"].map(|key| healed.report[key].as_array().unwrap().len());
            // An end that lands on the middle of a curve is in a change of its own, and is still an end there.
            let gaps = healed.report["gaps"].as_array().unwrap();
            let unhealed = heal(&drawing, &["--allow", "none"]).report;
            let mut known = ["open_ends", "resting_ends"].map(|key| json_points(&unhealed[key])).concat();
            let mut landed = 0;
            for [_, to] in (0..gaps.len()).map(|gap| healed.ends(gap)) {
                landed += usize::from(known.iter().all(|end| (end - to).norm() > 1e-9));
                known.push(to);
            }
            assert_eq!(
                2 * (gaps.len() - landed) + left[0] + left[1],
                if seed % 2 == 0 { 40 } else { 50 },
                "seed {seed}"
            );
        }
    }
}

#[test]
fn the_report_and_the_plot_show_every_change() {
    let folder = Folder::new();
    let run =
        folder.write("a.dxf", include_bytes!("../../examples/drawing.dxf")).run(&["heal", "a.dxf", "--plot", "a.svg"]);
    insta::assert_snapshot!(run.out + &run.err);
    let plot = folder.read("a.svg");
    let count = |class: &str| plot.matches(&format!("class=\"{class}\"")).count();
    assert_eq!(["snap", "line", "corner", "trim", "curve", "open"].map(count), [1, 1, 1, 1, 2, 1]);
}

#[test]
fn an_arc_with_a_huge_angle_is_the_one_with_its_remainder() {
    let listed = |from: &str| {
        let drawing = r2000(&format!("0 ARC 10 0 20 0 40 5 50 {from} 51 200"));
        Folder::new().write("a.dxf", drawing).run(&["list", "a.dxf"]).out
    };
    assert!(listed("170").contains("from (-4.92403877, 0.868240888)"));
    assert_eq!(listed("-9999999999910"), listed("170"));
}
