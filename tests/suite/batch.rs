//! Many gaps at once.

use std::io::{BufRead, BufReader, Write};

use serde_json::{Value, json};

use crate::common::*;

fn gaps(count: usize) -> Vec<Value> {
    let mut random = fastrand::Rng::with_seed(2);
    let mut gap = |id: usize| {
        let mut point = |x: f64| {
            json!([x + random.f64() * 0.6, 2.0 * random.f64(), random.f64()][..2 + usize::from(id.is_multiple_of(5))])
        };
        json!({ "id": id, "left": [point(-3.0), point(-2.0), point(-1.0), point(0.0)], "right": [point(7.0), point(8.0), point(9.0)] })
    };
    (0..count).map(&mut gap).collect()
}

fn lines(gaps: &[Value]) -> String {
    gaps.iter().map(|gap| format!("{gap}\n")).collect()
}

fn results(run: &Run) -> Vec<Value> {
    run.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// Whether the result starts and ends where the gap does, along the last and first legs of its neighbours.
fn fills(result: &Value, gap: &Value) -> bool {
    /// Rounding, with room for the short legs that magnify it.
    const MISMATCH: f64 = 1e-9;

    let start = |points: &[V]| [points[0], (points[1] - points[0]).normalize()];
    let end =
        |points: &[V]| [points[points.len() - 1], (points[points.len() - 1] - points[points.len() - 2]).normalize()];
    let points = json_points(&result["control_points"]);
    apart(&start(&points), &end(&json_points(&gap["left"]))) < MISMATCH
        && apart(&end(&points), &start(&json_points(&gap["right"]))) < MISMATCH
}

#[test]
fn answers_are_in_order_and_exactly_those_of_solve_on_any_number_of_threads() {
    /// The L of `chain` is convex, so it has one root. In these gaps a handle of that root points backwards.
    const CHAIN_CUSPS: &[usize] = &[153, 413, 1068, 1182, 1224];

    for (name, count, cusps) in [("chain", 1500, CHAIN_CUSPS), ("fair", 100, &[]), ("example-1", 20, &[])] {
        let (folder, gaps) = (Folder::new(), gaps(count));
        let [one, three] =
            ["1", "3"].map(|threads| folder.pipe(&["batch", name, "-", "--threads", threads], lines(&gaps).as_bytes()));
        assert!(one.out == three.out, "{name}");
        assert_eq!([one.code, three.code], [i32::from(!cusps.is_empty()); 2], "{name}: {}", one.err);
        let results = results(&one);
        for (id, (result, gap)) in results.iter().zip(&gaps).enumerate() {
            if cusps.contains(&id) {
                let points_back = |handle: &&str| result["unknowns"][handle].as_f64().unwrap() < 0.0;
                assert!(result["status"] == "cusp" && ["alpha", "beta"].iter().any(points_back), "{name}: {result}");
            } else {
                assert!(result["status"] == "solved" && fills(result, gap), "{name}: {gap} gave {result}");
            }
        }
        assert!(!fills(&results[1], &gaps[2]));
        assert!(results.iter().map(|result| &result["id"]).eq(gaps.iter().map(|gap| &gap["id"])));
        for (gap, mut result) in gaps.iter().zip(results).step_by(count / 9) {
            result.as_object_mut().unwrap().remove("id");
            let alone = folder.run(&[
                "solve",
                name,
                "--left",
                &gap["left"].to_string(),
                "--right",
                &gap["right"].to_string(),
                "--json",
            ]);
            assert_eq!(result, alone.json(), "{name}");
        }
    }
}

#[test]
fn a_bad_line_gives_an_error_object_and_the_rest_go_on() {
    let good = r#""left": [[0,0],[1,1]], "right": [[4,1],[5,0]]"#;
    let input = [
        format!(r#"{{"ID": "é", {good}, "colour": "red"}}"#),
        "not json".into(),
        String::new(),
        r#"{"id": 4, "left": [[0,0],[1,1]], "right": [[1,1],[5,0]]}"#.into(),
        r#"{"left": [[0,0],[1,"x"]], "id": [5]}"#.into(),
        format!(r#"{{"id": 6, {good}, "left_knot": [0,0,1,1]}}"#),
        format!(r#"{{"id": 7, {good}, "right_knots": [0,1]}}"#),
        format!(r#"{{"id": "{}"}}"#, "x".repeat(5 << 20)),
        format!(r#"{{"id": 12345678901234567890123, {good}}}"#),
    ];
    let run = Folder::new().pipe(&["batch", "fair", "-"], input.join("\r\n").as_bytes());
    let summary = |r: &Value| format!("{} {} {}", r["id"], r["status"].as_str().unwrap(), r["line"]);
    let expected =
        ["\"é\" solved null", "null error 2", "4 error 4", "[5] error 5", "6 error 6", "7 error 7", "null error 8"];
    assert_eq!(results(&run)[..7].iter().map(summary).collect::<Vec<_>>(), expected);
    assert!(
        run.out.lines().nth(7).unwrap().starts_with(r#"{"id":12345678901234567890123,"format":1,"status":"solved""#)
    );
    assert!(run.code == 2 && run.err.contains("2 solved, 0 not solved, 6 bad input"));
}

#[test]
fn answers_come_while_the_input_is_open_and_a_closed_pipe_stops_it_quietly() {
    let folder = Folder::new();
    let mut child = folder.command(&["batch", "chain", "-"]).spawn().unwrap();
    let (mut input, line) = (child.stdin.take().unwrap(), lines(&gaps(1)));
    input.write_all(line.as_bytes()).unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    assert_eq!(serde_json::from_str::<Value>(&first).unwrap()["status"], "solved");
    assert!((0..10_000_000).any(|_| input.write_all(line.as_bytes()).is_err()), "it stops reading");
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

/// Gaps of the chain from tame to wild, so that some curves are plainly sound, some must be measured, and some have a flaw.
fn wild_gaps(count: usize) -> Vec<Value> {
    let mut random = fastrand::Rng::with_seed(5);
    let mut gap = |id: usize| {
        let spread = 0.2 + 4.0 * id as f64 / count as f64;
        let mut point = |x: f64| {
            let near = [x, 0.0, 0.0].map(|centre| centre + spread * (2.0 * random.f64() - 1.0));
            json!(near[..2 + usize::from(id.is_multiple_of(7))])
        };
        json!({ "id": id, "left": [point(-1.0), point(0.0)], "right": [point(7.0), point(8.0)] })
    };
    (0..count).map(&mut gap).collect()
}

#[test]
fn fewer_keys_have_exactly_the_values_of_all_keys() {
    let input = lines(&wild_gaps(120)) + "{\"id\": \"bad\", \"left\": [[0,0]]}\n";
    let problems: [&[&str]; 5] = [
        &["chain"],
        &["chain", "--max-length", "1.02"],
        &["chain", "--degree", "7", "--pieces", "2", "--frame", "world", "--continuity", "G2"],
        &["-L", "sum(i, norm(I_<i,1>)^3 + y_i)", "--degree", "1", "--pieces", "6", "--continuity", "G0"],
        &["fair"],
    ];
    let mut statuses = std::collections::BTreeSet::new();
    for problem in problems {
        let batch =
            |flags: &[&str]| Folder::new().pipe(&[&["batch"], problem, &["-"], flags].concat(), input.as_bytes());
        let whole = batch(&[]);
        for keys in ["status,control_points,value,degree,knots,format", "length,status,notes"] {
            let brief = batch(&["--keys", keys]);
            assert_eq!((brief.code, &brief.err), (whole.code, &whole.err));
            assert_eq!(results(&brief).len(), 121);
            for (brief, mut whole) in results(&brief).into_iter().zip(results(&whole)) {
                statuses.insert(whole["status"].to_string());
                if whole["status"] != "error" {
                    whole
                        .as_object_mut()
                        .unwrap()
                        .retain(|key, _| key == "id" || keys.split(',').any(|own| own == key));
                }
                assert_eq!(brief, whole, "{problem:?}");
            }
        }
    }
    assert!(
        ["solved", "cusp", "runaway", "error"].iter().all(|own| statuses.contains(&format!("{own:?}"))),
        "{statuses:?}"
    );
}

#[test]
fn every_key_of_an_answer_can_be_asked_for_and_no_other() {
    let input = lines(&gaps(2)[1..]);
    let batch =
        |flags: &[&str]| Folder::new().pipe(&[&["batch", "fair", "-", "--fit"], flags].concat(), input.as_bytes());
    let whole = batch(&[]).json();
    let keys: Vec<&str> = whole.as_object().unwrap().keys().map(String::as_str).collect();
    assert_eq!(batch(&["--keys", &keys.join(",")]).json(), whole);
    let slip = batch(&["--keys", "status,lenght"]);
    assert!(slip.code == 2 && slip.out.is_empty() && slip.err.contains("did you mean `length`?"), "{}", slip.err);
}
