//! What a plot shows is measured on its SVG.

use roxmltree::{Document, Node};

use crate::common::*;

fn plot(args: &[&str]) -> String {
    let folder = Folder::new();
    let run = folder.run(&[&["solve", "--plot", "a.svg"], args].concat());
    assert_eq!(run.code, 0, "{}", run.err);
    folder.read("a.svg")
}

fn of_class<'a>(node: Node<'a, 'a>, class: &str) -> Vec<Node<'a, 'a>> {
    node.descendants().filter(|own| own.attribute("class") == Some(class)).collect()
}

/// The polylines of a path that has only `M` and `L`.
fn polylines(path: Node) -> Vec<Vec<V>> {
    let spot = |text: &str| vector(&text.split(' ').map(|number| number.parse().unwrap()).collect::<Vec<_>>());
    path.attribute("d").unwrap().split('M').skip(1).map(|line| line.split('L').map(spot).collect()).collect()
}

fn number_after(svg: &str, words: &str) -> f64 {
    svg.split(words).nth(1).unwrap().split([',', ';', '<']).next().unwrap().parse().unwrap()
}

/// Between these, `fair` gives a quarter of a circle of radius 4.
const ARCS: [&str; 8] = [
    "--left",
    "(0,-4) (4,-4) (4,0)",
    "--right",
    "(0,4) (-4,4) (-4,0)",
    "--left-weights",
    "1 0.7071067811865476 1",
    "--right-weights",
    "1 0.7071067811865476 1",
];

#[test]
fn the_title_and_the_scale_of_the_comb_are_those_of_a_circle() {
    let svg = plot(&ARCS);
    assert!((number_after(&svg, "length ") - std::f64::consts::TAU).abs() < 1e-3);
    assert!((number_after(&svg, "peak curvature ") - 0.25).abs() < 1e-3);

    let document = Document::parse(&svg).unwrap();
    let key = of_class(document.root(), "comb-scale")[0].attribute("d").unwrap();
    let key_length: f64 = key.strip_prefix("M0 0h").unwrap().split('m').next().unwrap().parse().unwrap();
    let teeth: Vec<_> =
        polylines(of_class(document.root(), "comb")[2]).into_iter().filter(|line| line.len() == 2).collect();
    assert!(teeth.len() > 100);
    for tooth in teeth {
        let curvature = length(&tooth) / key_length * number_after(&svg, "κ = ");
        assert!((curvature - 0.25).abs() < 2e-3, "{curvature}");
    }
}

#[test]
fn each_switch_leaves_out_its_part_alone() {
    let parts = [
        ("--no-labels", "</tspan>"),
        ("--no-grid", "class=\"grid\""),
        ("--no-comb", "class=\"comb\""),
        ("--no-polygon", "class=\"polygon\""),
        ("--no-legend", "class=\"legend\""),
        ("--no-title", "class=\"title\""),
    ];
    for (switch, _) in parts {
        let svg = plot(&["example-5", switch]);
        for (other, sign) in parts {
            let is_left_out = other == switch || (switch, other) == ("--no-polygon", "--no-labels");
            assert_eq!(svg.contains(sign), !is_left_out, "{switch} {other}");
        }
    }
}

#[test]
fn the_marks_of_many_control_points_leave_the_curve_in_view() {
    for pieces in ["30", "100", "1000"] {
        let svg = plot(&[&ARCS[..], &["--pieces", pieces]].concat());
        let document = Document::parse(&svg).unwrap();
        let centre =
            |node: Node| Some(vector(&[node.attribute("cx")?.parse().ok()?, node.attribute("cy")?.parse().ok()?]));
        let marks: Vec<V> = document.descendants().filter_map(centre).collect();
        assert!(marks.len() >= 5 && length(&marks) / marks.len() as f64 > 25.0, "{pieces}: {}", marks.len());
    }
}

#[test]
fn all_roots_are_drawn_at_one_scale_and_in_one_place() {
    let svg = plot(&["example-6", "--all"]);
    let document = Document::parse(&svg).unwrap();
    let neighbours: Vec<_> = of_class(document.root(), "neighbour").into_iter().map(polylines).collect();
    assert_eq!(neighbours.len(), 6);
    assert!(neighbours.iter().all(|own| apart(&own[0], &neighbours[0][0]) < 0.02));
}
