//! SVG is read as a browser draws it, and what cannot be is named.

use varicurve::{CurveFile, OutputFormat, WriteOptions};

use crate::drawings::*;

fn read(body: &str) -> CurveFile {
    let spaces = r#"<svg xmlns:x="urn:other" xmlns:xlink="http://www.w3.org/1999/xlink" "#;
    CurveFile::from_bytes("in", svg(body).replacen("<svg ", spaces, 1).into()).unwrap()
}

/// Where each curve that shows ends.
fn ends(body: &str) -> Vec<[f64; 2]> {
    let file = read(body);
    let shown = file.curves().filter(|own| !own.description.contains("hidden"));
    shown.map(|own| own.curve.control_points().last().unwrap().try_into().unwrap()).collect()
}

#[test]
fn each_of_these_draws_one_curve_that_ends_at_the_same_point() {
    for body in [
        r#"<circle x:cx="5" x:r="2" x:transform="scale(2)" x:style="display:none" cx="4" r="5" rx="1"/>"#,
        r#"<x:path d="M0 0H1"/><x:g><path d="M0 0H2"/></x:g><x:style>path{display:none}</x:style><path x:d="M0 0H3" d="M0 0H9"/>"#,
        r##"<defs><path x:id="a" d="M0 0H1"/><path id="a" d="M0 0H9"/><path id="a" d="M0 0H2"/></defs><use href="#a"/>"##,
        r##"<defs><path id="a" d="M0 0H9"/><path id="b" d="M0 0H2"/></defs><use x:href="#b" xlink:href="#b" href="#a"/>"##,
        r#"<switch><title/><g requiredExtensions="urn:a"/><path systemLanguage="de" d="M0 0H1"/><path d="M0 0H9"/><path d="M0 0H2"/></switch>"#,
        r#"<path systemLanguage="fr, en-GB" d="M0 0H9"/><path systemLanguage="" d="M0 0H1"/>"#,
        r#"<circle r="1" cy="7" style="R:5PX;cx:4px;cy:0"/>"#,
        r#"<style>.a { --b: ; d: path("M0 0H9") }</style><path class="a" d="M0 0H1"/>"#,
        r#"<ellipse cx="4" rx="1" ry="5" style="rx:auto"/><circle r="-1"/><rect width="3"/>"#,
        r#"<line x2="9" style="x2:1px"/><path d="M0 0H1" opacity="0%"/><path d="M0 0H2" style="display:NONE"/>"#,
        r#"<g visibility="Hidden"><path d="M0 0H9" style="visibility:VISIBLE"/><path d="M0 0H1" visibility="unset"/></g>"#,
        r#"<path d="M0 0H9" style="font-family:'a;display:none;b'"/><path d="M0 0H1" style="/* a;b */display:/**/none ! IMPORTANT;display:block"/>"#,
        r#"<style media="print">path{display:none}</style><style>@import 'a'; @media screen { #b { display: none } }</style>
           <path d="M0 0H9"/><path id="b" d="M0 0H1"/>"#,
        r#"<path d="M0 0H4" style="transform:translate(5px,0);transform-box:fill-box;transform-origin:center"/>"#,
    ] {
        assert_eq!(ends(body), [[9.0, 0.0]], "{body}");
    }
}

#[test]
fn what_cannot_be_applied_is_named() {
    for (body, name) in [
        (r#"<rect width="1" height="1" style="transform:rotate(45deg);transform-box:fill-box"/>"#, "transform-box"),
        (r#"<path d="M0 0H1" style="rotate:45deg"/>"#, "rotate"),
        (r#"<circle r="1" style="r:calc(1px + 2px)"/>"#, "its r"),
        ("<style>path:not(.a) { display: none }</style>", "path:not(.a)"),
        ("<style>@media (min-width: 9px) { path { transform: scale(2) } }</style>", "@media"),
    ] {
        let file = read(body);
        assert!(file.curves().len() == 0 && file.skipped().any(|(what, _)| what.contains(name)), "{body}");
    }
}

#[test]
fn a_shape_from_css_or_in_a_switch_is_not_edited() {
    for shape in [
        r#"<path d="M0 0H1" style="d:path('M41 0H80V80H0V0H40')"/>"#,
        r#"<switch><path d="M41 0H80V80H0V0H40"/><path d="M0 0H1"/></switch>"#,
    ] {
        let healed = heal(svg(shape), &["--max-gap", "2"]);
        assert!(healed.text().contains(shape) && healed.count("closed_after") == 1, "{}", healed.text());
    }
}

#[test]
fn a_page_that_stretches_the_drawing_does_so_in_cad_too() {
    let stretched = r#"<svg width="200mm" height="100mm" viewBox="0 0 100 100" preserveAspectRatio="none">
        <path d="M10 10L90 90"/><circle cx="50" cy="50" r="10"/></svg>"#;
    let file = CurveFile::from_bytes("in", stretched.into()).unwrap();
    let dxf = String::from_utf8(file.write(OutputFormat::Dxf, &WriteOptions::default()).unwrap().bytes).unwrap();
    let [line, ellipse] = &entities(&dxf)[..] else { panic!("{dxf}") };
    let found = [line.numbers(&[10, 20, 11, 21]), ellipse.numbers(&[10, 20, 40])].concat();
    let expected = [20.0, 90.0, 180.0, 10.0, 100.0, 50.0, 0.5];
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-9), "{found:?}");
}
