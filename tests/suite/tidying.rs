//! `heal --dedupe` and `heal --join`.

use std::f64::consts::PI;

use crate::drawings::*;

fn rectangle(x: f64, y: f64, width: f64, height: f64) -> [[f64; 2]; 5] {
    [[x, y], [x + width, y], [x + width, y + height], [x, y + height], [x, y]]
}

fn closed(corners: &[[f64; 2]; 5]) -> String {
    format!(
        "0 LWPOLYLINE 90 4 70 1 {}",
        corners[..4].iter().map(|[x, y]| format!("10 {x} 20 {y} ")).collect::<String>()
    )
}

fn removed_length(healed: &Healed) -> f64 {
    healed.report["removed"].as_array().unwrap().iter().map(|own| own["length"].as_f64().unwrap()).sum()
}

#[test]
fn duplicates_are_counted_and_removed_on_request() {
    let frame = lines(&rectangle(0.0, 0.0, 100.0, 60.0));
    let before = r2000(&frame.repeat(2));
    let counted = heal(&before, &[]);
    assert!(counted.text() == before && counted.report["notes"][0].as_str().unwrap().contains("4 curves drawn twice"));
    let healed = heal(&before, &["--dedupe"]);
    assert_eq!((healed.text(), removed_length(&healed)), (r2000(&frame), 320.0));
}

#[test]
fn a_shared_edge_is_cut_once() {
    let before = r2000(&(closed(&rectangle(0.0, 0.0, 40.0, 30.0)) + &closed(&rectangle(40.0, 10.0, 20.0, 40.0))));
    let healed = heal(&before, &["--dedupe"]);
    let after = entities(&healed.text());
    assert_eq!((&after[0], after.len(), removed_length(&healed)), (&entities(&before)[0], 2, 20.0));
    assert_eq!(
        [10, 20].map(|code| after[1].all(code)),
        [[40.0, 60.0, 60.0, 40.0, 40.0], [10.0, 10.0, 50.0, 50.0, 30.0]]
    );

    let healed =
        heal(cut_file(r#"<rect width="40" height="30"/><rect id="b" x="40" width="20" height="30"/>"#), &["--dedupe"]);
    assert_eq!(
        healed.text(),
        cut_file(r#"<rect width="40" height="30"/><path id="b" d="M40 0 L60 0 L60 30 L40 30"/>"#)
    );
}

#[test]
fn a_stroke_gives_way_to_the_contour_that_it_lies_on() {
    let frame = lines(&rectangle(0.0, 0.0, 120.0, 100.0));
    let cross = |reach: f64| lines(&[[-2.5, 0.0], [reach, 0.0]]) + &lines(&[[0.0, -2.5], [0.0, reach]]);
    let healed = heal(r2000(&(cross(2.5) + &frame)), &["--dedupe"]);
    assert_eq!(geometry(&healed.text()), geometry(&r2000(&(cross(0.0) + &frame))));
}

#[test]
fn an_arc_that_lies_on_another_in_part_stays_an_arc() {
    let healed = heal(
        r2000(
            "0 ARC 10 0 20 0 40 10 50 0 51 100 0 ARC 10 0 20 0 40 10 50 30 51 200 62 256 0 ARC 10 0 20 0 40 10 50 120 51 140",
        ),
        &["--dedupe"],
    );
    let sweeps: Vec<f64> = entities(&healed.text()).iter().map(|arc| arc.all(51)[0] - arc.all(50)[0]).collect();
    assert!(sweeps.len() == 2 && (sweeps[0] + sweeps[1] - 200.0).abs() < 1e-9, "{sweeps:?}");
    assert!((removed_length(&healed) - 10.0 * PI / 2.0).abs() < 1e-3);
}

#[test]
fn what_only_resembles_a_duplicate_stays() {
    let long = lines(&[[0.0, 0.0], [2000.0, 0.0]]);
    for before in [
        // Another layer, a kerf away, and mirror images with the same ends and the same mean.
        r2000(&format!("{long} 0 LINE 8 SCORE 10 0 20 0 11 2000 21 0")),
        r2000(&format!("{long} {}", lines(&[[0.0, 0.2], [2000.0, 0.2]]))),
        cut_file(r#"<path d="M0 0C10 9 20 -9 30 0"/><path d="M0 0C10 -9 20 9 30 0"/>"#),
        // A sliver that only lies on itself.
        r2000(&format!("{long} 0 LWPOLYLINE 90 3 70 1 10 5 20 9 10 5 20 9.016 10 5 20 9.03")),
        // Areas, and an entity that a hatch refers to.
        svg(r#"<g fill="red"><rect width="40" height="30"/><rect x="40" width="20" height="30"/></g>"#),
        r2000(&format!("{long} 0 LINE 102 {{ACAD_REACTORS 330 A 102 }} 10 0 20 0 11 2000 21 0")),
    ] {
        assert_eq!(heal(&before, &["--dedupe"]).text(), before);
    }
}

#[test]
fn a_contour_becomes_one_closed_polyline_with_its_arcs() {
    let sides = lines(&[[0.0, 0.0], [95.0, 0.0]]) + &lines(&[[0.0, 0.0], [0.0, 60.0], [100.0, 60.0], [100.0, 5.0]]);
    let before = r2000(
        &format!("{sides} 0 ARC 10 95 20 5 40 5 50 270 51 360").replace("LINE", "LINE 62 3").replace("ARC", "ARC 62 3"),
    );
    let healed = heal(&before, &["--join"]);
    let [joined] = &entities(&healed.text())[..] else { panic!("{}", healed.text()) };
    assert_eq!((joined.numbers(&[70, 62]), joined.all(10)), (vec![1.0, 3.0], vec![0.0, 95.0, 100.0, 100.0, 0.0]));
    assert!(joined.all(42).len() == 1 && (joined.all(42)[0] - (PI / 8.0).tan()).abs() < 1e-12);

    let old = entities(&heal(before.replace("AC1015", "AC1009"), &["--join"]).text());
    assert_eq!((old[0].kind.as_str(), old[0].all(70), old.len()), ("POLYLINE", vec![1.0], 7));

    let healed = heal(
        cut_file(r#"<path id="a" d="M0 0H9"/><path d="M0 0C0 5 2 9 5 9"/><path d="M9 0V5A4 4 0 0 1 5 9"/>"#),
        &["--join"],
    );
    assert_eq!(healed.text(), cut_file(r#"<path id="a" d="M0 0 L9 0 L9 5 A4 4 0 0 1 5 9 C2 9 0 5 0 0 Z"/>"#));
}

#[test]
fn a_healed_drawing_is_joined_with_its_splines_as_arcs() {
    let healed = heal(include_str!("../../examples/drawing.dxf"), &["--join"]);
    assert_handles_hold(&healed.text());
    assert_eq!((entities(&healed.text())[0].text(5), healed.count("joined")), (Some("33"), 10));
    let kinds: Vec<String> = entities(&healed.text()).into_iter().map(|own| own.kind).collect();
    assert_eq!(kinds, ["LWPOLYLINE", "CIRCLE", "CIRCLE", "LINE", "LINE", "LINE", "TEXT"]);
    assert!(healed.count("closed_after") == 3 && healed.report["notes"].to_string().contains("to within"));
}

#[test]
fn contours_that_touch_are_joined_each_by_itself() {
    let cells: String =
        (0..6).map(|k| lines(&rectangle(f64::from(k % 3) * 10.0, f64::from(k / 3) * 10.0, 10.0, 10.0))).collect();
    let spur = lines(&[[0.0, 0.0], [-5.0, -5.0]]);
    let after = entities(&heal(r2000(&(cells + &spur)), &["--join"]).text());
    let squares = after.iter().filter(|own| own.kind == "LWPOLYLINE" && own.numbers(&[70, 90]) == [1.0, 4.0]);
    assert_eq!((squares.count(), after.len()), (6, 7));
}

#[test]
fn what_joining_would_draw_differently_is_not_joined() {
    for look in [r#"stroke-dasharray="4 2""#, r#"filter="url(#f)""#] {
        let before = cut_file(&format!(r#"<path {look} d="M0 0H9"/><path {look} d="M9 0V9"/>"#));
        assert_eq!(heal(&before, &["--join"]).text(), before);
    }
    let before = r2000(&(lines(&[[0.0, 0.0], [9.0, 0.0]]) + "0 LINE 62 1 10 9 20 0 11 9 21 9"));
    assert_eq!(heal(&before, &["--join"]).text(), before);
}
