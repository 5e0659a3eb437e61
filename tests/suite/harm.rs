//! `heal` changes only what plainly mends a contour, and the rest is drawn as before.

use std::f64::consts::TAU;

use serde_json::Value;

use crate::common::*;
use crate::drawings::*;

const FRAME: &str = r#"<path d="M10 10H110V70H10Z"/>"#;

fn suggestions(healed: &Healed) -> &[Value] {
    healed.report["suggestions"].as_array().unwrap()
}

fn has_note(healed: &Healed, words: &str) -> bool {
    healed.report["notes"].as_array().unwrap().iter().any(|note| note.as_str().unwrap().contains(words))
}

#[test]
fn what_closes_no_contour_is_left_as_it_is() {
    for body in [
        // A hinge, the slits of a snap fit, a comb, and a letter with its stem.
        format!(r#"{FRAME}<path d="M56 10V38M56 42V70M58 13V24M58 27V53M58 56V67M60 10V38M60 42V70"/>"#),
        r#"<path d="M40 30H10V70H110V30H50"/><path d="M40 45V15H50V45"/>"#.into(),
        r#"<path d="M10 20H60M15 20V32M20 20V32M25 20V32M55 20V32"/>"#.into(),
        format!(r#"{FRAME}<path d="M25 20V32M25 27H29V20H25"/>"#),
        // A track on its pad, and a bold icon.
        r#"<path d="M10 40H30" stroke-width="10"/><path d="M25 40H100"/>"#.into(),
        r#"<path stroke-width="2" d="M9 4H4V20H20V4H14"/>"#.into(),
    ] {
        let before = cut_file(&body);
        assert_eq!(heal(&before, &[]).text(), before);
    }
}

#[test]
fn a_hinge_does_not_keep_its_frame_from_being_mended() {
    let slits = r#"<path d="M56 14V38M56 42V66M58 14V38M58 42V66M60 14V38M60 42V66"/>"#;
    let healed = heal(cut_file(&format!(r#"<path d="M20 10H110V70H10V10H17"/>{slits}"#)), &[]);
    assert_eq!((healed.kinds(), healed.count("closed_after"), suggestions(&healed).len()), (vec!["line"], 1, 3));
    assert!(healed.text().contains(slits));
}

#[test]
fn an_end_that_rests_on_a_curve_trims_it_at_no_distance() {
    let before = cut_file(r#"<path d="M40 30H10V70H110V30H50"/><path d="M40 45V15H50V45"/>"#);
    assert_eq!(heal(&before, &["--max-gap", "30"]).text(), before);
}

#[test]
fn each_doubt_has_its_reason_and_flags_that_overrule_it() {
    let square = |first: [f64; 2], last: [f64; 2]| lines(&[first, [100.0, 0.0], [100.0, 90.0], [0.0, 90.0], last]);
    let tabbed = |k: i32| {
        lines(
            &[[0.5, 0.0], [40.0, 0.0], [40.0, 30.0], [0.0, 30.0], [0.0, 0.0]]
                .map(|[x, y]| [x + 50.0 * f64::from(k), y]),
        )
    };
    let raised = "0 LINE 10 0 20 0 11 90 21 0 0 LINE 10 90 20 0 11 90 21 50 0 LINE 10 90 20 50 30 3 11 0 21 0 31 3";
    let top = lines(&[[0.0, 0.0], [0.0, 90.0], [100.0, 90.0], [100.0, 0.0], [52.0, 0.0]]);
    for (entities, reason) in [
        ("0 ARC 10 0 20 0 40 20 50 1 51 179 0 ARC 10 0 20 0 40 20 50 181 51 359".into(), "row of equal gaps"),
        ((0..3).map(tabbed).collect(), "row of equal gaps"),
        (lines(&[[0.0, 0.0], [48.0, 0.0]]) + &lines(&[[52.0, 0.0], [99.0, 0.0]]), "closes no contour"),
        (top.clone() + "0 LINE 8 SCORE 10 0 20 0 11 48 21 0", "layer or look"),
        (top + "0 LINE 370 50 10 0 20 0 11 48 21 0", "layer or look"),
        (square([20.0, 0.0], [0.0, 20.0]), "large for its contour"),
        ("0 LWPOLYLINE 90 4 10 150 20 0 10 0 20 0 42 -1 10 0 20 10 10 150 20 10".into(), "do not lead to each other"),
        (square([4.0, 0.0], [0.0, 4.0]) + &lines(&[[-60.0, 58.5], [58.5, -60.0]]), "open curve"),
        (square([-2.0, 0.0], [0.0, 0.0]), "rests on the other"),
        (square([0.0; 2], [0.0; 2]) + &lines(&[[50.0, 0.3], [50.0, 89.6]]), "stops short"),
        (raised.into(), "differ in z"),
    ] {
        let before = r2000(&entities);
        let cautious = heal(&before, &[]);
        assert!(cautious.text() == before && !suggestions(&cautious).is_empty(), "{entities}");
        for own in suggestions(&cautious) {
            assert!(own["reason"].as_str().unwrap().contains(reason), "{own}");
            let told = heal(&before, &own["flags"].as_str().unwrap().split(' ').collect::<Vec<_>>());
            let is_made = |gap: &Value| ["kind", "from", "to"].iter().all(|key| gap[key] == own[key]);
            assert!(told.report["gaps"].as_array().unwrap().iter().any(is_made), "{own}");
            assert_eq!(has_note(&told, "tabs or a hinge"), reason.contains("row"));
        }
        assert_eq!(has_note(&cautious, "z runs from 0 to 3"), reason.contains("in z"));
    }
}

#[test]
fn beside_a_row_of_tabs_other_breaks_of_that_size_stay() {
    let plate = |x: f64, [low, high]: [f64; 2]| {
        format!(r#"<path d="M{} 0H{}V30H{}M{x} 30h-20V0H{x}"/>"#, x + low, x + 20.0, x + high)
    };
    let uneven = plate(90.0, [0.3, 0.9]);
    assert_eq!(heal(cut_file(&uneven), &[]).kinds(), ["line"; 2]);
    assert!(heal(cut_file(&(plate(20.0, [0.5, 0.5]) + &uneven)), &[]).kinds().is_empty());
}

#[test]
fn a_tail_that_winds_is_measured_along_its_length() {
    let before = cut_file(r#"<path d="M-1 0H60V60H0V-1c0-14 14-14 14-8s-8 7-13.5 7.5"/>"#);
    assert_eq!(heal(&before, &[]).text(), before);
    let told = heal(&before, &["--max-gap", "60"]);
    assert!(told.kinds() == ["trim"] && told.report["gaps"][0]["remark"].as_str().unwrap().contains("cuts off"));
}

#[test]
fn only_the_kinds_that_are_allowed_are_made() {
    let bracket = include_str!("../../examples/drawing.dxf");
    let healed = heal(bracket, &["--allow", "snap,trim"]);
    assert_eq!(healed.kinds(), ["trim", "snap"]);
    assert_eq!(suggestions(&healed)[0]["flags"], "--allow snap,line,trim");
    assert_eq!(heal(bracket, &["--allow", "none"]).text(), bracket);
    assert_eq!(Folder::new().write("in", bracket).run(&["heal", "in", "--allow", "lines"]).code, 2);
}

#[test]
fn a_filled_shape_keeps_its_area() {
    for paint in [r#"fill="red" stroke="none""#, r#"fill="red""#] {
        let before = svg(&format!(r#"<path {paint} d="M30 10H90V60H10V25"/>"#));
        assert_eq!(heal(&before, &[]).text(), before);
        assert!(heal(&before, &["--max-gap", "30"]).text().contains("M30 10 L90 10 L90 60 L10 60 L10 25 Z"));
    }
    let halves = r#"<path fill="red" d="M25 10H10V90H25"/><path fill="red" d="M26 90H90V10H28"/>"#;
    let healed = heal(svg(halves), &[]);
    assert!(healed.count("closed_after") == 1 && halves.split_inclusive('>').all(|half| healed.text().contains(half)));
}

#[test]
fn merged_strokes_are_drawn_as_before() {
    let sides = r#"<line x1="45" x2="0"/><line y2="80"/><line y1="80" x2="80" y2="80"/><path d="M80 80V0H50"/>"#;
    let unfilled = sides.replace("<path", r#"<path fill="none""#);
    let healed = heal(svg(&format!(r#"<g fill="black">{unfilled}</g>"#)), &[]).text();
    assert!(healed.contains(r#"<path style="fill:none;" d="M45 0 L0 0 L0 80 L80 80 L80 0 L50 0 Z"/>"#), "{healed}");

    let sheet = "<style>line{stroke-opacity:.2} path{stroke-width:4}</style>";
    let lines =
        sides.replace(r#"<path d="M80 80V0H50"/>"#, r#"<line x1="80" y1="80" x2="80"/><line x1="80" x2="50"/>"#);
    let healed = heal(svg(&format!("{sheet}{lines}")), &[]).text();
    assert!(healed.contains(r#"style="stroke-opacity:.2;stroke-width:inherit;fill:none;""#), "{healed}");

    for first in
        [r#"<path transform="scale(10)" d="M4.5 1H1V9H4.5"/>"#, r#"<path clip-path="url(#c)" d="M45 10H10V90H45"/>"#]
    {
        let second = r#"<path d="M50 90H90V10H51"/>"#;
        let healed = heal(cut_file(&format!("{first}{second}")), &["--max-gap", "7"]);
        assert!(healed.count("closed_after") == 1 && [first, second].iter().all(|own| healed.text().contains(own)));
    }
}

#[test]
fn a_snapped_arc_stays_circular() {
    let healed = heal(
        cut_file(
            r#"<path d="M10 50A40 40 0 0 1 90 50"/><path d="M90.01 50.005A40 40 0 0 1 50 90A40 40 0 0 1 10 50"/>"#,
        ),
        &[],
    )
    .text();
    let radii: Vec<Vec<&str>> = healed.split('A').skip(1).map(|arc| arc.split(' ').take(2).collect()).collect();
    assert!(healed.contains('Z') && radii.iter().all(|own| own[0] == own[1]), "{healed}");
}

#[test]
fn a_bridge_has_the_body_and_the_space_of_its_neighbour() {
    let frame = |tags: &str| {
        r2000(&format!("0 LWPOLYLINE 90 6 {tags} 10 45 20 0 10 0 20 0 10 0 20 50 10 99 20 50 10 99 20 0 10 50 20 0"))
    };
    assert_eq!(entities(&heal(frame("43 2"), &[]).text())[1].numbers(&[43, 90]), [2.0, 2.0]);
    assert_eq!(entities(&heal(frame("39 5 230 -1"), &[]).text())[1].numbers(&[39]), [-5.0]);
    assert!(has_note(&heal(frame("").replace("0\nENDSEC\n0\nEOF", "0\nHATCH\n0\nENDSEC\n0\nEOF"), &[]), "hatch"));

    let folder = Folder::new();
    folder.write("a.dxf", r2000("0 LINE 67 1 10 0 20 0 11 10 21 0 0 LINE 67 1 10 15 20 3 11 25 21 3"));
    folder.run(&["solve", "a.dxf", "--pick", "1,2", "--keep", "-o", "b.dxf"]);
    assert_eq!(entities(&folder.read("b.dxf"))[2].text(67), Some("1"));
}

#[test]
fn a_new_tag_parts_no_point_and_a_height_ends_no_vertex() {
    let vertices = ["0 20 0", "99 20 0", "99 20 50", "0 20 50", "0 20 0.01"];
    let heavy: String = vertices.map(|own| format!("0 VERTEX 10 {own} ")).concat();
    let healed = heal(r2000(&format!("0 POLYLINE 66 1 10 0 20 0 {heavy} 0 SEQEND")), &[]).text();
    assert_eq!(entities(&healed)[0].tags.iter().map(|tag| tag.0).collect::<Vec<_>>(), [66, 70, 10, 20]);

    let trimmed = |height: &str| {
        let polyline =
            format!("0 LWPOLYLINE 90 3 10 10 20 0 {height} 10 10 20 50 {height} 42 0.5 10 -12 20 -3 {height}");
        let healed = heal(r2000(&format!("{polyline} 0 LINE 10 10 20 0 11 -20 21 0")), &["--max-gap", "12"]);
        [10, 20, 42].map(|code| entities(&healed.text())[0].all(code))
    };
    assert_eq!((trimmed("30 0"), trimmed("")[0].len()), (trimmed(""), 3));
}

#[test]
fn rounding_in_a_block_is_mended_there_and_adds_no_sliver() {
    let sides = lines(&[[0.0, 0.0], [100.0, 0.0], [100.0, 60.0], [0.0, 60.0], [0.0, 1e-5]]);
    let blocks = tagged(&format!("0 ENDSEC 0 SECTION 2 BLOCKS 0 BLOCK 2 part {sides} 0 ENDBLK 0 ENDSEC"));
    for (second, closed) in [("50 30", 2), ("41 2 42 2", 0)] {
        let before =
            r2000(&format!("0 INSERT 2 part 0 INSERT 2 part 10 300 20 0 {second}")).replacen("0\nENDSEC\n", &blocks, 1);
        let healed = heal(&before, &[]);
        assert_eq!((healed.count("closed_after"), records(&healed.text()).len()), (closed, records(&before).len()));
    }
}

#[test]
fn narrow_gaps_at_arcs_are_corners() {
    let sides = lines(&[[99.5, 0.0], [0.0, 0.0], [0.0, 60.0], [99.3, 60.0]]);
    let healed = heal(r2000(&format!("{sides} 0 ARC 10 60 20 30 40 50 50 -36.3 51 36.1")), &[]);
    let after = entities(&healed.text());
    assert_eq!((healed.kinds(), after.len()), (vec!["corner"; 2], 4));
    assert!(
        (after[0].all(10)[0] - 100.0).abs() < 1e-9 && (after[3].all(51)[0] - 0.75f64.atan().to_degrees()).abs() < 1e-9
    );

    // The chord across the neck of a lobe is no rival to them.
    let sides = lines(&[[100.0, 36.5], [90.0, 80.0], [0.0, 80.0], [0.0, 0.0], [105.0, 0.0], [102.0, 23.6]]);
    let healed = heal(r2000(&format!("{sides} 0 ARC 10 111 20 31.6 40 12 50 221 51 157.2")), &[]);
    assert!(healed.count("closed_after") == 1 && (0..2).all(|k| (healed.ends(k)[1] - healed.ends(k)[0]).norm() < 0.3));
}

#[test]
fn moving_an_end_neither_swings_a_spline_nor_turns_an_arc_inside_out() {
    for entities in [
        "0 SPLINE 71 3 11 10 21 -0.001 11 0 21 0.001 11 0.001 21 0.001 0 SPLINE 71 3 11 20 21 10 11 20 21 20 11 -0.001 21 0.001",
        "0 ARC 10 20 20 0 40 10 50 90 51 87 0 ARC 10 30 20 10 40 10 50 0 51 274",
    ] {
        let [before, after] =
            [r2000(entities), heal(r2000(entities), &["--max-gap", "12"]).text()].map(|text| first_curve(&text));
        assert!(farthest(&samples(&before, 50), &samples(&after, 6000)) < 0.01, "{entities}");
    }
}

#[test]
fn a_path_there_and_back_is_no_contour() {
    assert_eq!(heal(cut_file(r#"<path d="M0 0H40M40 0H15M15 0H0"/>"#), &[]).count("closed_before"), 0);
    let zigzag = cut_file(r#"<path d="M0 0H22M22 0H20M20 0H40V30H0V0"/>"#);
    assert_eq!(heal(&zigzag, &[]).text(), zigzag);
    let healed = heal(cut_file(r#"<path d="m10 10 0 40z"/>"#), &[]);
    assert!(healed.count("closed_before") == 0 && has_note(&healed, "there and back"));
}

#[test]
fn curves_that_only_rest_on_each_other_are_reported() {
    let healed = heal(cut_file(r#"<path d="M60 0H0V50H60"/><path stroke="blue" d="M30 0H90V50H30"/>"#), &[]);
    assert_eq!((healed.count("closed_after"), healed.report["open_ends"].as_array().unwrap().len()), (0, 4));
}

type Side = [V; 2];

/// The sides of a polygon. Some are drawn twice, wholly or in part, some are two that overlap, and all ends are rounded.
fn sloppy_polygon(random: &mut fastrand::Rng) -> Vec<Side> {
    let count = random.u32(4..10);
    let corner =
        |k: u32| heading((f64::from(k) + 0.5 * random.f64()) * TAU / f64::from(count)) * (30.0 + 20.0 * random.f64());
    let corners: Vec<V> = (0..count).map(corner).collect();
    let mut sides = Vec::new();
    for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
        let spans: &[[f64; 2]] = match random.u8(..8) {
            0 => &[[0.0, 1.0], [0.0, 1.0]],
            1 => &[[0.0, 1.0], [1.0, 0.0], [0.0, 1.0]],
            2 => &[[0.0, 0.8], [0.2, 1.0]],
            3 => &[[0.0, 1.0], [1.0, 0.5]],
            4 => &[[0.0, 0.4], [0.4, 0.7], [0.3, 0.6], [0.6, 1.0]],
            _ => &[[0.0, 1.0]],
        };
        let mut rounding = || {
            V::new(f64::from(random.i8(-2..=2)), f64::from(random.i8(-2..=2)), 0.0) * f64::from(random.u8(..2)) * 1e-3
        };
        sides.extend(spans.iter().map(|span| span.map(|share| from.lerp(to, share) + rounding())));
    }
    random.shuffle(&mut sides);
    sides
}

/// Those of a drawing of straight lines, by a reading of our own.
fn sides_of(text: &str) -> Vec<Side> {
    let strung = |mut points: Vec<V>, is_closed: bool| {
        points.extend(is_closed.then_some(points[0]));
        points.windows(2).map(|pair| [pair[0], pair[1]]).collect::<Vec<_>>()
    };
    let of_subpath = |data: &str| {
        let numbers: Vec<f64> = data.split([' ', 'L', 'Z']).filter_map(|word| word.parse().ok()).collect();
        strung(numbers.chunks(2).map(vector).collect(), data.contains('Z'))
    };
    let of_entity = |own: &Entity| {
        let [x, y] = [10, 20].map(|code| [own.all(code), own.all(code + 1)].concat());
        strung(x.iter().zip(y).map(|(&x, y)| vector(&[x, y])).collect(), own.all(70) == [1.0])
    };
    match text.starts_with('<') {
        true => text
            .split(" d=\"")
            .skip(1)
            .flat_map(|rest| rest[..rest.find('"').unwrap()].split('M').skip(1))
            .flat_map(of_subpath)
            .collect(),
        false => entities(text).iter().flat_map(of_entity).collect(),
    }
}

/// The farthest that a point of the first lies from the second.
fn strays(ours: &[Side], theirs: &[Side]) -> f64 {
    let distance = |point: V, [from, to]: &Side| {
        (from.lerp(to, ((point - from).dot(&(to - from)) / (to - from).norm_squared()).clamp(0.0, 1.0)) - point).norm()
    };
    let points = ours.iter().flat_map(|[from, to]| (0..=20).map(move |k| from.lerp(to, f64::from(k) / 20.0)));
    points.map(|point| theirs.iter().map(|side| distance(point, side)).fold(f64::MAX, f64::min)).fold(0.0, f64::max)
}

#[test]
fn sloppy_contours_close_and_lose_nothing() {
    let rounds = std::env::var("VARICURVE_HEAL_ROUNDS").map_or(24, |rounds| rounds.parse().unwrap());
    for seed in 0..rounds {
        let sides = sloppy_polygon(&mut fastrand::Rng::with_seed(seed));
        let before = match seed % 2 {
            0 => r2000(&sides.iter().map(|side| lines(&side.map(|end| [end.x, end.y]))).collect::<String>()),
            _ => cut_file(
                &sides
                    .iter()
                    .map(|[a, b]| format!(r#"<path d="M{} {} L{} {}"/>"#, a.x, a.y, b.x, b.y))
                    .collect::<String>(),
            ),
        };
        for flags in [&[][..], &["--dedupe", "--join"]] {
            let healed = heal(&before, flags);
            let after = sides_of(&healed.text());
            assert!(strays(&sides, &after).max(strays(&after, &sides)) < 0.02, "seed {seed} {flags:?}");
            assert_eq!(
                (healed.count("closed_after"), &healed.report["open_ends"]),
                (1, &Value::Array(Vec::new())),
                "seed {seed} {flags:?}"
            );
            let is_one_loop = after.iter().zip(after.iter().cycle().skip(1)).all(|(own, next)| own[1] == next[0]);
            assert!(flags.is_empty() || is_one_loop, "seed {seed}");
        }
    }
}
