//! Files for CAD programs and machines. `benches/run opens` has ezdxf and OpenCASCADE read them too.

use serde_json::Value;
use varicurve::{Curve, CurveFile, DxfVersion, OutputFormat, WriteOptions};

use crate::common::*;
use crate::drawings::*;
use crate::files::dxf;

const PART: &str = "0 LINE 10 -40 20 0 11 0 21 0 0 ARC 10 45 20 10 40 25 50 20 51 110";

/// The result, and the file of this name.
fn written(input: &str, name: &str, flags: &[&str]) -> (Value, String) {
    let folder = Folder::new();
    let run = folder.write("in", input).run(&[&["solve", "in", "--json", "-o", name], flags].concat());
    assert_eq!(run.code, 0, "{}", run.err);
    (run.json(), folder.read(name))
}

/// The tangent and the curvature vector at the start and at the end, by Bézier's formulas for a clamped spline.
fn joins(curve: &Curve) -> [[V; 2]; 2] {
    let (points, knots, d) = (polygon(curve), curve.knots(), curve.degree());
    let join = |p: [V; 3], spans: [f64; 2]| {
        let tangent = (p[1] - p[0]).normalize();
        let across = p[2] - p[1] - tangent * (p[2] - p[1]).dot(&tangent);
        [tangent, across * ((d - 1) as f64 / d as f64 * spans[0] / spans[1] / (p[1] - p[0]).norm_squared())]
    };
    let n = points.len();
    [
        join([0, 1, 2].map(|k| points[k]), [1, 2].map(|k| knots[d + k] - knots[0])),
        join([1, 2, 3].map(|k| points[n - k]), [1, 2].map(|k| knots[n] - knots[n - k])),
    ]
}

#[test]
fn the_gap_is_a_cubic_within_the_tolerance_that_keeps_its_joins() {
    let twisted = "0 LINE 10 -4 11 0 0 ARC 10 5 20 3 30 2 40 2 50 20 51 110";
    for (entities_in, tolerance) in [(PART, "1"), (PART, "1e-3"), (PART, "1e-6"), (twisted, "1e-4")] {
        let (result, file) = written(&dxf("", entities_in), "a.dxf", &["--tolerance", tolerance]);
        let (exact, cubic) = (json_curve(&result), entities(&file)[0].spline());
        assert_eq!((exact.degree(), cubic.degree()), (5, 3));
        assert!(apart(&samples(&exact, 3000), &samples(&cubic, 3000)) <= tolerance.parse::<f64>().unwrap());
        assert!(apart(joins(&exact).as_flattened(), joins(&cubic).as_flattened()) < 1e-9);
    }
    let (result, file) = written(&dxf("", PART), "a.dxf", &["--as", "exact"]);
    assert_eq!(polygon(&entities(&file)[0].spline()), json_points(&result["control_points"]));
}

#[test]
fn a_tiny_gap_keeps_its_curvature() {
    let (_, file) = written(&dxf("", "0 ARC 40 0.02 50 0 51 40 0 ARC 40 0.02 50 40.03 51 90"), "a.dxf", &[]);
    assert!(joins(&entities(&file)[0].spline()).iter().all(|[_, curvature]| (curvature.norm() - 50.0).abs() < 1e-3));
}

#[test]
fn a_new_dxf_is_whole_and_neighbours_keep_their_type() {
    for (neighbour, codes) in [
        ("0 ARC 10 45 20 10 40 25 50 20 51 110", &[10, 20, 40, 50, 51][..]),
        ("0 ELLIPSE 10 45 20 10 11 8 21 6 40 0.5 41 0.25 42 3", &[10, 20, 40]),
        ("0 LWPOLYLINE 90 3 10 30 20 9 42 0.5 10 20 20 9 10 10 20 5", &[90]),
    ] {
        let input = dxf("", &format!("0 LINE 10 -40 20 0 11 0 21 0 {neighbour}"))
            .replace("$INSUNITS\n70\n4", "$INSUNITS\n70\n4\n9\n$MEASUREMENT\n70\n0");
        let (_, file) = written(&input, "a.dxf", &["--with-neighbours"]);
        let (old, new) = (entities(&input), entities(&file));
        assert_eq!([&new[0].kind, &new[1].kind, &new[2].kind], ["LINE", "SPLINE", &old[1].kind]);
        assert_eq!(new[2].numbers(codes), old[1].numbers(codes));
        assert!(new[1].text(12).is_none() && file.contains("$INSUNITS\n 70\n4\n  9\n$MEASUREMENT\n 70\n0\n"));

        assert_handles_hold(&file);
        let all = records(&file);
        let sections: Vec<_> =
            all.iter().filter(|record| record.kind == "SECTION").map(|record| record.text(2).unwrap()).collect();
        assert_eq!(sections, ["HEADER", "CLASSES", "TABLES", "BLOCKS", "ENTITIES", "OBJECTS"]);
        assert!(
            new.iter().all(|entity| all.iter().any(|layer| layer.kind == "LAYER" && layer.text(2) == entity.text(8)))
        );
    }
}

#[test]
fn arcs_are_tangent_and_within_the_tolerance() {
    for (version, tolerance) in [("R12", 0.05), ("R2000", 1e-4)] {
        let (result, file) = written(
            &dxf("", PART),
            "a.dxf",
            &["--as", "arcs", "--dxf-version", version, "--tolerance", &tolerance.to_string()],
        );
        let exact = json_curve(&result);
        let mut path = vec![polygon(&exact)[0]];
        let mut ahead = joins(&exact)[0][0];
        for arc in entities(&file) {
            let [x, y, radius, from, to] = arc.numbers(&[10, 20, 40, 50, 51])[..] else { unreachable!() };
            let mut angles: Vec<_> =
                (0..=200).map(|k| (from + (to - from).rem_euclid(360.0) * f64::from(k) / 200.0).to_radians()).collect();
            let at = |angle: f64| V::new(x, y, 0.0) + heading(angle) * radius;
            let sense = if (at(angles[0]) - path[path.len() - 1]).norm() < 1e-8 { 1.0 } else { -1.0 };
            angles.sort_by(|a, b| (sense * a).total_cmp(&(sense * b)));
            let tangent = |angle: f64| V::z().cross(&heading(angle)) * sense;
            assert!((at(angles[0]) - path[path.len() - 1]).norm() < 1e-8 && (tangent(angles[0]) - ahead).norm() < 1e-9);
            ahead = tangent(angles[200]);
            path.extend(angles[1..].iter().map(|&angle| at(angle)));
        }
        let off = farthest(&samples(&exact, 1000), &path);
        assert!(off < tolerance && off > 0.3 * tolerance && (ahead + joins(&exact)[1][0]).norm() < 1e-9, "{off}");
    }
}

#[test]
fn a_polyline_is_within_the_tolerance() {
    let (result, light) = written(&dxf("", PART), "a.dxf", &["--as", "polyline", "--tolerance", "0.01"]);
    let (_, old) =
        written(&dxf("", PART), "a.dxf", &["--as", "polyline", "--tolerance", "0.01", "--dxf-version", "12"]);
    let light = &entities(&light)[0];
    let vertices: Vec<V> = light.all(10).into_iter().zip(light.all(20)).map(|(x, y)| V::new(x, y, 0.0)).collect();
    assert!((0.005..0.01).contains(&farthest(&samples(&json_curve(&result), 3000), &vertices)));
    let old: Vec<V> = entities(&old)
        .iter()
        .filter(|part| part.kind == "VERTEX")
        .map(|part| vector(&part.numbers(&[10, 20])))
        .collect();
    assert_eq!(old, vertices);
}

#[test]
fn iges_and_step_hold_every_digit() {
    let (result, iges) = written(&dxf("", PART), "a.igs", &[]);
    let curve = json_curve(&result);
    let coordinates: Vec<f64> = polygon(&curve).iter().flat_map(|p| [p.x, p.y, p.z]).collect();
    assert!(iges.lines().all(|line| line.len() == 80) && iges.contains(",2,2HMM,"));
    let parameters: String = iges.lines().filter(|line| &line[72..73] == "P").map(|line| line[..64].trim()).collect();
    let numbers: Vec<f64> = parameters.split_terminator([',', ';']).map(|field| field.parse().unwrap()).collect();
    let head = [126.0, 7.0, 5.0, 1.0, 0.0, 1.0, 0.0];
    assert_eq!(numbers, [&head, curve.knots(), &[1.0; 8], &coordinates, &[0.0, 1.0, 0.0, 0.0, 1.0]].concat());

    let (_, step) = written(&dxf("", PART), "a.step", &[]);
    let points = step.lines().filter_map(|line| line.split_once("CARTESIAN_POINT('',(")?.1.strip_suffix("));"));
    assert_eq!(
        points.flat_map(|point| point.split(',')).map(|x| x.parse::<f64>().unwrap()).collect::<Vec<_>>(),
        coordinates
    );
    assert!(step.contains("(6,1,1,6)") && step.contains("SI_UNIT(.MILLI.,.METRE.)"));
}

#[test]
fn the_output_overlays_an_svg_at_its_true_size() {
    let page = |attributes: &str| format!(r#"<svg {attributes}><path d="M0 10H30"/><path d="M50 20H80"/></svg>"#);
    let wide = r#"viewBox="0 0 100 100" width="20cm" height="100mm" preserveAspectRatio="xMinYMax slice""#;
    assert!(written(&page(wide), "a.svg", &[]).1.contains(wide));
    for (attributes, code, start) in [
        (r#"viewBox="0 0 100 100" width="200mm" height="100mm""#, 4, 30.0),
        (r#"viewBox="0 0 100 100" height="100in""#, 1, 30.0),
        (r#"viewBox="0 0 144 144" width="144pt" height="144pt""#, 4, 30.0 * 25.4 / 72.0),
    ] {
        let (_, file) = written(&page(attributes), "a.dxf", &[]);
        assert!(
            file.contains(&format!("$INSUNITS\n 70\n{code}\n"))
                && (entities(&file)[0].all(10)[0] - start).abs() < 1e-12,
            "{attributes}"
        );
    }
}

#[cfg(unix)]
#[test]
fn an_interrupted_run_leaves_no_file_behind() {
    let folder = Folder::new();
    let outputs = (0..8).flat_map(|k| ["-o".into(), format!("{k}.csv")]).collect::<Vec<String>>();
    let mut child = folder.command(&["solve", "example-1", "--samples", "200000"]).args(outputs).spawn().unwrap();
    let names =
        || std::fs::read_dir(folder.path("")).unwrap().map(|entry| entry.unwrap().file_name()).collect::<Vec<_>>();
    while names().is_empty() && child.try_wait().unwrap().is_none() {}
    std::process::Command::new("sh").args(["-c", &format!("kill -TERM {}", child.id())]).status().unwrap();
    child.wait().unwrap();

    // The signal may come too late, and then all are there.
    let left = names();
    assert!(
        left.is_empty() || (left.len() == 8 && left.iter().all(|name| name.to_string_lossy().ends_with(".csv"))),
        "{left:?}"
    );
    assert!(folder.run(&["solve", "example-1", "-o", "nowhere/a.dxf"]).err.contains("no such folder"));
}

/// The drawing in another format.
fn converted(drawing: &str, format: OutputFormat) -> String {
    let file = CurveFile::from_bytes("in", drawing.into()).unwrap();
    String::from_utf8(file.write(format, &WriteOptions::default()).unwrap().bytes).unwrap()
}

#[test]
fn a_periodic_spline_is_written_as_closed_and_iges_has_all_its_global_fields() {
    let knots: String = (0..11).map(|k| format!("40 {k} ")).collect();
    let points = "10 0.1 20 0 10 7 20 0.3 10 9 20 5 10 1 20 11 10 0.1 20 0 10 7 20 0.3 10 9 20 5";
    let ring = dxf("", &format!("0 SPLINE 70 11 71 3 {knots}{points}"));
    let iges = converted(&ring, OutputFormat::Iges);
    let section = |letter: &str| -> String {
        iges.lines().filter(|line| &line[72..73] == letter).map(|line| line[..72].trim_end()).collect()
    };
    assert_eq!(section("G").strip_prefix("1H,,1H;,").unwrap().split(',').count(), 25 - 2);
    assert_eq!(section("P").split(',').nth(4), Some("1"));
    assert!(converted(&ring, OutputFormat::Step).contains(".UNSPECIFIED.,.T.,"));
    assert!(converted(&ring, OutputFormat::Svg).contains(" Z\""));
}

#[test]
fn survey_units_have_their_lengths() {
    for (code, millimetres) in [(21, 304.800_609_6), (22, 25.400_050_8), (23, 914.401_828_8), (24, 1_609_347.218_694)] {
        let drawing = dxf("", "0 LINE 11 1").replace("$INSUNITS\n70\n4", &format!("$INSUNITS\n70\n{code}"));
        let step = converted(&drawing, OutputFormat::Step);
        let x: f64 = step.rsplit_once("CARTESIAN_POINT('',(").unwrap().1.split(',').next().unwrap().parse().unwrap();
        assert!((x / millimetres - 1.0).abs() < 1e-9 && step.contains(".MILLI."), "{code}: {x}");
    }
}

#[test]
fn an_arc_between_equal_angles_is_no_circle() {
    let count = |entity: &str| {
        CurveFile::from_bytes("in", dxf("", entity).into()).unwrap().curves().filter(|own| own.is_closed).count()
    };
    for nothing in [
        "0 ARC 40 1 50 30 51 30",
        "0 ARC 40 1 50 0 51 0",
        "0 ARC 40 1 50 30 51 29.99999999999999",
        "0 ELLIPSE 11 2 40 0.5 41 1 42 1",
    ] {
        assert_eq!(count(nothing), 0, "{nothing}");
    }
    for whole in [
        "0 ARC 40 1 50 0 51 360",
        "0 ARC 40 1 50 360 51 0",
        "0 ARC 40 1 50 30 51 750",
        "0 CIRCLE 40 1",
        "0 ELLIPSE 11 2 40 0.5 41 0 42 6.283",
    ] {
        assert_eq!(count(whole), 1, "{whole}");
    }
}

#[test]
fn layers_are_named_in_the_code_page_of_the_header() {
    for (page, bytes, name) in [
        ("DOS866", &b"\x8b\xa8\xad\xa7\xa0"[..], "Линза"),
        ("dos850", b"Gr\x94\xe1e", "Größe"),
        ("DOS852", b"\x9duk", "Łuk"),
        ("DOS932", b"\x90\xd8", "切"),
        ("ISO8859-2", b"\xa3uk", "Łuk"),
        ("ANSI_1252", b"\\M+190D8\\U+0141", "切Ł"),
        ("unknown", b"a\xa0", "a\u{a0}"),
    ] {
        let drawing = tagged(&format!(
            "0 SECTION 2 HEADER 9 $DWGCODEPAGE 3 {page} 0 ENDSEC 0 SECTION 2 ENTITIES \
             0 POLYLINE 8 @ 0 VERTEX 10 41 0 VERTEX 10 80 0 VERTEX 10 0 20 80 0 VERTEX 10 0 0 VERTEX 10 40 0 SEQEND 0 ENDSEC 0 EOF"
        ));
        let drawing = drawing.split('@').map(str::as_bytes).collect::<Vec<_>>().join(bytes);
        let healed = heal(drawing, &["--layer", name, "--max-gap", "2"]);
        let layers = healed.bytes.split(|&byte| byte == b'\n').collect::<Vec<_>>();
        let mut layers = layers.chunks_exact(2).filter(|tag| tag[0].trim_ascii() == b"8");
        assert!(healed.count("closed_after") == 1 && layers.all(|tag| tag[1] == bytes), "{page}");
    }
    let mut options = WriteOptions::default();
    options.dxf_version = Some(DxfVersion::R12);
    let old =
        CurveFile::from_bytes("in", r2000("0 LINE 8 Łuk 11 1").into()).unwrap().write(OutputFormat::Dxf, &options);
    assert_eq!(entities(&String::from_utf8(old.unwrap().bytes).unwrap())[0].text(8), Some("\\U+0141UK"));
}
