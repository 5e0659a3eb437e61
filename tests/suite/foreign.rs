//! A file that cannot be read is refused with the reason, and is never taken for something else.

use crate::common::*;

#[track_caller]
fn assert_refused(name: &str, content: &[u8], reason: &str) {
    for command in ["list", "solve"] {
        let run = Folder::new().write(name, content).run(&[command, name]);
        assert!(run.code == 2 && run.err.contains(reason), "{command} for {reason}: {}", run.err);
    }
}

#[test]
fn well_known_formats_are_refused_by_name() {
    let folder = Folder::new();
    folder.run(&["solve", "example-1", "-o", "a.igs", "-o", "a.stp"]);
    let mesh = [&[b' '; 80][..], &1u32.to_le_bytes(), &[0; 50]].concat();
    for (content, name) in [
        (folder.read("a.igs").as_bytes(), "IGES"),
        (format!("\u{feff}\r\n{}", folder.read("a.stp")).as_bytes(), "STEP"),
        (b"<?xml version='1.0'?><!-- <a> --><gpx><trk/></gpx>", "GPX"),
        (b"<k:kml xmlns:k='urn:k'/>", "KML"),
        (b"<!doctype html><HTML><br>", "HTML"),
        (br#"{"type":"LineString","coordinates":[[0,0],[1,1]]}"#, "GeoJSON"),
        (b"LINESTRING (0 0, 1 1, 2 0)", "WKT"),
        (b"solid a\n facet normal 0 0 1\n  outer loop\n   vertex 0 0 0\n   vertex 1 0 0\n", "STL"),
        (&mesh, "STL"),
        (b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", "OBJ"),
        (b"%\nG21\nN10 g01 x1.5 Y-2 (cut)\n", "G-code"),
        (b"IN;PU0,0;PD10,0,10,10;\n", "HPGL"),
        (b"%!PS-Adobe-3.0 EPSF-3.0\n0 0 moveto\n1 1 lineto\n", "EPS"),
        (b"\x89PNG\r\n\x1a\n\0\0", "PNG"),
    ] {
        assert_refused("in", content, name);
    }
}

#[test]
fn tables_that_resemble_them_are_read() {
    for table in [
        "Polygon (3 points, closed)\n0,0\n1,1\n2,0\n",
        "G1,0,5\nG2,1,1\nG3,4,0\n",
        "PD1;0;5;\nPD2;1;1;\nPD3;4;0;\n",
        "# a\n[[0,0],[1,1]]",
    ] {
        let run = Folder::new().write("in", table).run(&["list", "in"]);
        assert!(run.out.starts_with("1 curve"), "{table}: {}", run.err);
    }
}

#[test]
fn a_comment_in_json_and_an_empty_file_are_named() {
    for (content, reason) in [
        ("// a gap\n{\"left\": [[0,0],[1,1]]}", "line 1 has a comment"),
        ("/* a\ngap */ [\n[0,0],\n[1,1]\n]", "line 1 has a comment"),
        ("{\"left\": [[0,0],\n[1,1]] # a gap\n}", "line 2 has a comment"),
        ("[[0,0],[1,1]]\n\n// the end", "line 3 has a comment"),
        ("\u{feff} \r\n", "is empty"),
    ] {
        assert_refused("a.json", content.as_bytes(), reason);
    }
    ["a.json", "a.dxf", "a.txt", "a.lag"].into_iter().for_each(|name| assert_refused(name, b"", "is empty"));
}
