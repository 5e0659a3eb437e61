//! Files as people save them, and files that were stored with earlier releases.

use crate::common::*;
use crate::files::{dxf, neighbours};

/// The text in each encoding and with each kind of line end.
fn encodings(text: &str) -> Vec<Vec<u8>> {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let (marked, windows) = (format!("\u{feff}{text}"), text.replace('\n', "\r\n"));
    vec![
        marked.clone().into(),
        text.replace('\n', "\r").into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&windows, u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(&windows).0.into(),
    ]
}

#[test]
fn every_kind_of_file_reads_the_same_in_every_encoding() {
    let gap = "{\"id\": \"é\", \"left\": [[0,0],[1,1]], \"right\": [[4,1],[5,0]]}\n";
    for (text, args) in [
        (format!("# é\nL = I_<1,2> · I_<2,2> + 0 × 1\nscheme = paper\n{CURVES}"), &["solve", "in"][..]),
        ("x,y,curve\n0,0,é\n1,1,é\n4,1,b\n5,0,b\n".into(), &["solve", "--curves", "in"]),
        ("<svg>\n<!-- é --><path d=\"M0 0 1 1M4 1 5 0\"/>\n</svg>".into(), &["solve", "--curves", "in"]),
        (dxf("", "0 LINE 8 é 11 1 21 1 0 LINE 10 4 20 1 11 5"), &["solve", "--curves", "in"]),
        (gap.into(), &["solve", "--curves", "in"]),
        (gap.repeat(3), &["batch", "fair", "in"]),
    ] {
        let folder = Folder::new();
        let clean = folder.write("in", &text).run(args);
        assert_eq!(clean.code, 0, "{}", clean.err);
        for (k, bytes) in encodings(&text).into_iter().enumerate() {
            assert_eq!(folder.write("in", bytes).run(args).out, clean.out, "{text} in encoding {k}");
        }
    }
}

#[test]
fn a_lag_file_may_have_typographic_signs_and_decimal_commas() {
    let clean = "L = sum(i, norm2(I_<i,2>)) - x_2/10\nleft = (-1.5,-1) (0,0.25)\nright = (4,1) (5,0) (6,1)\nright_weights = 1 0.5 1";
    let typed = "l\u{a0}= sum(i, norm2(I_<i,2>)) − x_2 * 1e−1\n\n\tLEFT = (−1,5; –1) (0; 0,25)\nRight = (4,1); (5,0); (6,1);\nright_weights = 1; 0,5; 1";
    assert_eq!(solved(&problem(typed)).to_json(), solved(&problem(clean)).to_json());
}

#[test]
fn lists_of_points_are_read_as_they_were_meant() {
    let expected = [[-1.5, 0.0], [1200.25, 2.0], [3.0, 0.125]].map(|p| vector(&p));
    for text in [
        "-1.5,0\n1200.25,2\n3,0.125",
        "Profile 7, rev. 2\n\nY (mm),name,X (mm)\n0,a,−1.5\n,,\n2,\"b, c\",1200.25\n0.125,d,3\n\n",
        "sep=;\nx;y;\n-1,5;0;\n1.200,25;2;\n3;0,125;\n",
        "\"x\",\"y\"\n\"-1,5\",0\n\"1200,25\",2\n3,\"0,125\"",
        "-1.5,0\n\"1,200.25\",2\n3,.125",
        "# points\n  -1.5   0\n+1.20025E+03 2 # the middle\n3 0.125",
        "-1,5\t0\n1 200,25\t2\n3\t0,125",
        "(-1.5, 0) (1200.25, 2)\n(3, 0.125)",
        "Curve 1\nx y\nmm mm\n－１.５ ０\n1200.25 2\n3 0.125",
        "[[-1.5, 0], [1200.25, 2], [3, 0.125]]",
    ] {
        let [left, _] = neighbours(
            Folder::new().write("in", text),
            &["--left", "in", "--right", "(9,9) (9,8)", "--ends", "end,start"],
        );
        assert_eq!(polygon(&left), expected, "{text}");
    }
}

#[test]
fn what_is_ambiguous_or_broken_is_refused_with_its_line() {
    for (text, expected) in [
        ("1,5 2,5\n3,5 4,5", "line 1: in `1,5` the comma may be a decimal mark"),
        ("0\t0\n1,250\t2", "line 2: in `1,250` the comma may be a decimal mark, or may part thousands"),
        ("0;0.5\n1,5;2", "line 2: `1,5` has a decimal comma, but `0.5` has a decimal point"),
        ("1,5,2,5\n3,5,4,5", "line 1: a point has 2 or 3 coordinates, not 4"),
        ("0,0\n1,5,2\n3,4", "line 2: this row has 3 fields"),
        ("0,0\n1,\n3,4", "line 2: column 2 is missing"),
        ("0,O\n1,1\n3,4", "line 1: a point has 2 or 3 coordinates, not 1"),
        ("x,y\nn/a,0\n1,1\n3,4", "line 2: `n/a` is not a number"),
        ("x,y\n,0\n1,1\n3,4", "line 2: column 1 is missing"),
        ("0,0\n1,NaN\n3,4", "line 2: `NaN` is not a number"),
        ("0\nSECTION\n2\nENTITIES\n0\nLINE\n10\n1", "cut short"),
        ("", "is empty"),
        ("a title", "no points"),
    ] {
        let run = Folder::new().write("in", text).run(&["list", "in"]);
        assert!(run.code == 2 && run.err.contains(expected), "{text}: {}", run.err);
    }
}

/// These files must never change. A new version of a format gets new files beside them.
#[test]
fn files_of_format_1_open_whole() {
    let (lag, stored) = (include_str!("../data/format-1.lag"), include_str!("../data/format-1.json"));
    let (folder, then): (_, serde_json::Value) = (Folder::new(), serde_json::from_str(stored).unwrap());
    let now = folder.write("a.lag", lag).write("a.json", stored).run(&["solve", "a.lag", "--json"]).json();
    assert!(apart(&json_points(&now["control_points"]), &json_points(&then["control_points"])) < 1e-9);
    assert!(then.as_object().unwrap().keys().all(|key| key == "shape" || now.get(key).is_some()));
    let [gap, left] = neighbours(&folder, &["--curves", "a.json", "--pick", "gap,left", "--ends", "end,start"]);
    assert_eq!(
        (polygon(&gap), gap.degree(), left.weights()),
        (json_points(&then["control_points"]), 4, Some(&[1.0, 0.5, 2.0, 1.0][..]))
    );
}
