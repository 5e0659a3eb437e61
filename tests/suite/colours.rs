//! Colours, which tell a laser what to do, carry over when a drawing is written in another format.

use varicurve::{CurveFile, DxfVersion, OutputFormat, WriteOptions};

use crate::drawings::*;

fn converted(text: &str, format: OutputFormat, version: Option<DxfVersion>) -> String {
    let mut options = WriteOptions::default();
    options.dxf_version = version;
    let file = CurveFile::from_bytes("in", text.into()).unwrap();
    String::from_utf8(file.write(format, &options).unwrap().bytes).unwrap()
}

fn strokes(svg: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    document.descendants().filter_map(|node| node.attribute("stroke")).map(String::from).collect()
}

/// Lines with every kind of colour: none, an index, a true colour, by layer, and by block through two inserts.
fn coloured() -> String {
    tagged(
        "0 SECTION 2 HEADER 9 $ACADVER 1 AC1018 0 ENDSEC \
         0 SECTION 2 TABLES 0 LAYER 2 CUT 62 1 0 LAYER 2 MARK 62 3 420 66051 0 ENDSEC \
         0 SECTION 2 BLOCKS 0 BLOCK 2 INNER 0 LINE 62 0 11 7 0 LINE 11 8 0 ENDBLK \
         0 BLOCK 2 OUTER 0 INSERT 2 INNER 62 0 0 ENDBLK 0 ENDSEC \
         0 SECTION 2 ENTITIES 0 LINE 11 1 21 1 0 LINE 62 5 11 2 0 LINE 8 CUT 62 30 11 3 0 LINE 62 1 420 16384010 11 4 \
         0 LINE 8 CUT 62 256 11 5 0 LINE 8 MARK 11 6 0 INSERT 2 OUTER 8 CUT 62 4 0 ENDSEC 0 EOF",
    )
}

#[test]
fn dxf_colours_become_strokes() {
    let expected = ["#000000", "#0000ff", "#ff7f00", "#fa000a", "#ff0000", "#010203", "#00ffff", "#ff0000"];
    assert_eq!(strokes(&converted(&coloured(), OutputFormat::Svg, None)), expected);
}

#[test]
fn another_version_of_dxf_keeps_the_colours_of_entities_and_layers() {
    let old = converted(&coloured(), OutputFormat::Dxf, Some(DxfVersion::R12));
    let lines = entities(&old);
    let own: Vec<_> = lines.iter().map(|line| line.text(62).unwrap_or("layer")).collect();
    assert_eq!(own, ["layer", "5", "30", "1", "layer", "layer", "4", "layer"]);
    assert!(lines.iter().all(|line| line.text(420).is_none()));
    let is_red = |layer: &Entity| layer.text(2) == Some("CUT") && layer.text(62) == Some("1");
    assert!(records(&old).iter().any(is_red));
}

#[test]
fn svg_colours_go_into_dxf_and_come_back() {
    let drawing = svg(r##"<style>.a { stroke: RED }</style><path class="a" d="M0 0H1"/><path d="M0 1H2"/>
        <g color="#00f" stroke="currentColor"><path d="M0 2H3"/><path color="RGB(18,52,86)" d="M0 3H4"/></g>
        <rect width="5" height="5" stroke="none" fill="lime"/>"##);
    let dxf = converted(&drawing, OutputFormat::Dxf, None);
    let lines = entities(&dxf);
    let tags = [0, 1, 2, 4].map(|k| (lines[k].text(62), lines[k].text(420)));
    assert_eq!(tags, [(Some("1"), None), (None, None), (Some("5"), None), (Some("3"), None)]);
    let expected = ["#ff0000", "#000000", "#0000ff", "#123456", "#00ff00"];
    assert_eq!(strokes(&converted(&dxf, OutputFormat::Svg, None)), expected);
}

#[test]
fn layers_stay_apart_even_if_their_names_cannot_be_written() {
    let drawing = r2000("0 LINE 8 a.b 11 1 0 LINE 8 a+b 11 2 0 LINE 8 a.b 11 3");
    let lines = entities(&converted(&drawing, OutputFormat::Dxf, Some(DxfVersion::R12)));
    assert!(lines[0].text(8) != lines[1].text(8) && lines[0].text(8) == lines[2].text(8));
}
