//! A user's drawing comes back with only the changes made.

use crate::common::*;
use crate::drawings::*;

const BRACKET: &str = include_str!("../../examples/drawing.dxf");

#[test]
fn only_the_ends_that_move_and_the_next_handle_change() {
    let healed = heal(BRACKET, &[]).text();
    assert_handles_hold(&healed);
    let (before, mut after) = (records(BRACKET), records(&healed));
    let end = before.iter().position(|record| record.kind == "TEXT").unwrap() + 1;
    let added: Vec<_> = after.drain(end..end + after.len() - before.len()).collect();
    assert_eq!(added.iter().map(|new| new.kind.as_str()).collect::<Vec<_>>(), ["LINE", "SPLINE"]);
    assert!(added.iter().all(|new| new.text(8) == Some("CUT") && new.text(330) == before[end - 1].text(330)));

    // The arc of the hole has become a circle, and lost the tags of an arc.
    let hole = after.iter().position(|record| record.text(5) == Some("3B")).unwrap();
    assert!(after[hole].kind == "CIRCLE" && before[hole].tags[..before[hole].tags.len() - 3] == after[hole].tags);
    let pairs = before.iter().zip(&after).flat_map(|(old, new)| old.tags.iter().zip(&new.tags));
    let changed: Vec<i32> = pairs.filter(|(old, new)| old != new).map(|(old, _)| old.0).collect();
    assert_eq!(changed, [5, 11, 20, 11, 20, 10]);
}

#[test]
fn a_fill_is_dressed_as_its_neighbour_and_blocks_stay() {
    let style = "8 0 6 DASHED 62 0 370 35";
    let sides = format!("0 LINE {style} 10 0 20 0 11 40 21 0 0 LINE {style} 10 42 20 0 11 80 21 0");
    let blocks = format!("0 SECTION 2 BLOCKS 0 BLOCK 2 part {sides} 0 ENDBLK 0 ENDSEC");
    let insert = "0 INSERT 102 {ACAD_REACTORS 330 AA 102 } 330 1F 8 Cut 62 3 2 part 10 5 20 5 50 90";
    let before = r2000(insert).replacen("0\nENDSEC\n", &tagged(&format!("0 ENDSEC {blocks}")), 1);
    let after = heal(&before, &["--max-gap", "3"]).text();
    assert!(after.starts_with(before.strip_suffix("0\nENDSEC\n0\nEOF\n").unwrap()));
    let fill = &entities(&after)[1];
    assert_eq!([330, 8, 6, 62, 370].map(|code| fill.text(code).unwrap()), ["1F", "Cut", "DASHED", "3", "35"]);
    assert!((vector(&fill.numbers(&[10, 20])) - V::new(5.0, 45.0, 0.0)).norm() < 1e-12);
}

#[test]
fn encodings_and_line_ends_stay() {
    let dxf = BRACKET.replace("BRACKET", "Größe");
    let svg = svg("\n<!-- Größe -->\n<path d=\"M0 0H50V50H0V3\"/>\n");
    let savings: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| encoding_rs::WINDOWS_1252.encode(text).0.into(),
    ];
    for text in [dxf, svg] {
        let healed = heal(&text, &[]).text();
        assert!(healed != text && savings.iter().all(|saved| heal(saved(&text), &[]).bytes == saved(&healed)));
    }
}

/// The same tags as binary DXF, with group codes of one byte or of two.
fn binary(text: &str, width: usize) -> Vec<u8> {
    let mut bytes = b"AutoCAD Binary DXF\r\n\x1a\0".to_vec();
    for pair in text.lines().collect::<Vec<_>>().chunks(2) {
        let code: u16 = pair[0].trim().parse().unwrap();
        bytes.extend(&code.to_le_bytes()[..width]);
        match code {
            10..=59 | 210..=239 => bytes.extend(pair[1].parse::<f64>().unwrap().to_le_bytes()),
            60..=79 => bytes.extend(pair[1].parse::<i16>().unwrap().to_le_bytes()),
            _ => bytes.extend(pair[1].replace('~', "\n").bytes().chain([0])),
        }
    }
    bytes
}

#[test]
fn binary_dxf_is_read_and_stays_binary() {
    let text = r2000(
        "0 TEXT 1 two~lines 0 ARC 62 -3 10 0.1 20 0 40 10 50 0 51 330 0 ELLIPSE 10 50 20 0 11 10 21 0 40 0.8 41 0 42 6",
    );
    let healed = heal(&text, &[]).text();
    for width in [1, 2] {
        assert_eq!(heal(binary(&text, width), &[]).bytes, binary(&healed, width));
    }
    let run = Folder::new().write("in", &binary(&text, 2)[..200]).run(&["list", "in"]);
    assert!(run.code == 2 && run.err.contains("cut short"), "{}", run.err);
}

#[test]
fn r12_gets_arcs_and_no_splines() {
    let text = r2000("0 LINE 10 -40 20 0 11 0 21 0 0 LINE 10 9 20 3 11 50 21 3").replace("AC1015", "AC1009");
    let healed = heal(&text, &["--max-gap", "10"]).text();
    assert!(entities(&healed).len() > 2);
    assert!(entities(&healed)[2..].iter().all(|new| new.kind == "ARC") && !healed.contains("AcDb"));
    assert_eq!(Folder::new().write("in", text).run(&["heal", "in", "-o", "a.dxf", "--as", "cubic"]).code, 2);
}

#[test]
fn in_svg_the_pieces_of_a_contour_become_one_closed_path() {
    for (before, after) in [
        (
            r#"<path id="a" d="M3 0H50V50"/><text>t</text><g transform="scale(2)" stroke-width=".5"><polyline points="0,2 0,25 25,25"><title>b</title></polyline></g>"#,
            r#"<path id="a" d="M0 0 L50 0 L50 50 L0 50 Z"><title>b</title></path><text>t</text><g transform="scale(2)" stroke-width=".5"></g>"#,
        ),
        (
            r#"<line class="k" x2="50"/><path d="m50 0v50l-48 -48m60 0l1 1 -1 1z"/>"#,
            r#"<path class="k" style="fill:none;" d="M0 0 L50 0 L50 50 Z"/><path d="M2 2m60 0l1 1 -1 1z"/>"#,
        ),
        (
            r#"<path d='M3 0H40A10 10 0 0 1 50 10Q50 50 9 50H0V-2'/>"#,
            r#"<path d='M0 0 L40 0 A10 10 0 0 1 50 10 Q50 50 9 50 L0 50 Z'/>"#,
        ),
    ] {
        assert_eq!(heal(svg(before), &[]).text(), svg(after));
    }
}

#[test]
fn in_svg_what_others_depend_on_keeps_its_bytes() {
    let shape = r##"<path id="a" stroke="&quot;&lt;" d="M0 0H40V40H0V3"/>"##;
    let healed = heal(svg(&format!(r##"{shape}<use href="#a" x="50"/>"##)), &[]);
    assert_eq!(healed.count("closed_after"), 2);
    let text = healed.text();
    assert!(
        text.contains(shape)
            && text.contains(r##"<use href="#a" x="50"/>"##)
            && roxmltree::Document::parse(&text).is_ok()
    );

    for left_alone in
        [r#"marker-end="url(#arrow)""#, r#"class="dimension""#, r#"visibility="hidden""#, r#"opacity="0""#]
    {
        let before = svg(&format!(r#"<g {left_alone}><path d="M0 0H40V40H0V3"/></g>"#));
        assert_eq!(heal(&before, &[]).text(), before);
    }
}

#[test]
fn solve_keeps_the_drawing_on_request() {
    let folder = Folder::new();
    let run =
        folder.write("a.dxf", BRACKET).run(&["solve", "a.dxf", "--pick", "4,5", "--keep", "-o", "b.dxf", "--json"]);
    let kept = folder.read("b.dxf");
    assert_handles_hold(&kept);
    let mut after = entities(&kept);
    assert!(farthest(&samples(&after.pop().unwrap().spline(), 50), &samples(&json_curve(&run.json()), 5000)) < 1e-4);
    assert_eq!(after, entities(BRACKET));
    assert_eq!(folder.run(&["solve", "a.dxf", "--pick", "4,5", "--keep", "-o", "b.svg"]).code, 2);
}

#[test]
fn another_format_gets_the_outlines_upright() {
    let folder = Folder::new();
    folder
        .write("a.svg", svg(r#"<path d="M10 10H60V30L12 10.8"/><text>t</text>"#))
        .run(&["heal", "a.svg", "-o", "a.dxf"]);
    let outline = &entities(&folder.read("a.dxf"))[0];
    assert_eq!((outline.all(20), outline.all(70)), (vec![90.0, 90.0, 70.0], vec![1.0]));
}
