//! Mutation fuzzing of everything that reads text. A mutant may be refused, with a message. It must
//! not cause a panic, and whatever it is given as an answer must hold together.
//!
//! `VARICURVE_FUZZ_ROUNDS` sets how long it runs, and `VARICURVE_FUZZ_SEED` where it starts.

use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;
use serde_json::Value;
use varicurve::{Check, Curve, Error, Form, Outcome, Problem, SolveOptions, Status, Verdict};

use crate::common::*;
use crate::files::{dxf, stored_curves};

const PIECES: &[&str] = &[
    "(t)",
    "(s)",
    "(0)",
    "\\dot",
    "\\over",
    "\\qquad (3)",
    "\\tag*",
    "^{\\prime}",
    "\\gamma",
    "d/ds",
    "Σ",
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "<",
    ">",
    ",",
    ";",
    ".",
    "..",
    "=",
    "^",
    "-",
    "/",
    "*",
    "|",
    "\\",
    "\"",
    "#",
    "\n",
    "\t",
    " ",
    "_",
    "0",
    "1",
    "2",
    "7",
    "-1",
    "1e40",
    "1e-40",
    "1e308",
    "1e-320",
    "99999999999",
    "1/0",
    "0,5",
    "é",
    "−",
    "²",
    "×",
    "·",
    "α",
    "\u{feff}",
    "\\sum_{i=1}^{n-2}",
    "\\int_0^L",
    "\\mathrm{d}s",
    "\\frac1",
    "\\left\\|",
    "\\mathbf{",
    "\\langle",
    "\\sin^2",
    "₃",
    "⁻¹",
    "½",
    "√",
    "∑",
    "'",
    "kappa_ss",
    "\nfunction V\n",
    "\nfunction V(r) = r^2\n",
    "V'(",
    "\nlet e_i = I_<i,1>\n",
    "e_<i+1>",
    "I_<i,2>",
    "I_<0,0>",
    "I_<n,3>",
    "x_3",
    "z_2",
    "alpha",
    "gap",
    "n",
    "i",
    "length",
    "kappa",
    "tau",
    "r_9",
    "sum(i,",
    "prod(j,",
    "integral(",
    "sqrt(",
    "log(",
    "abs(",
    "norm(",
    "basis(1,1)",
    "\nconstraint ",
    "<=",
    ">=",
    "all(i,",
    "everywhere(",
    "at(1/2,",
    "t",
    "\nclosed = true",
    "\ncontinuity = free",
    "\ncontinuity = G3",
    "\nthrough = (1,1) (2,0) (3,2)",
    "\nstart = (0,0) (1,2) (3,0)",
    "\nparam w",
    "\nlet n",
    "\npieces = auto",
    "\npieces = 3",
    "\ndegree = 1",
    "\ncontinuity = G2",
    "\ncontinuity = G0",
    "\nframe = world",
    "\nscheme = paper",
    "\ndim = 3",
    "\nnodes = 1",
    "(0,0)",
    "\nleft_degree = 1",
    "\nright_weights = 1 1 1 1e30",
    "null",
    "NaN",
    "A1 1 0 1 1 0 0",
    "z",
    "\n0\nINSERT\n2\nb\n",
    "\n42\n1e9\n",
    "<use href='#a'/>",
];

fn mutated(random: &mut Rng, seeds: &[String]) -> String {
    let mut text: Vec<char> = seeds[random.usize(..seeds.len())].chars().collect();
    for _ in 0..random.usize(1..4) {
        let at = random.usize(..=text.len());
        let end = (at + [0, 0, 1, 1, 3, 12][random.usize(..6)]).min(text.len());
        let (other, from) = (&seeds[random.usize(..seeds.len())], random.usize(..200));
        let new: Vec<char> = match random.usize(..6) {
            0 => Vec::new(),
            1 => other.chars().skip(from).take(random.usize(..30)).collect(),
            _ => PIECES[random.usize(..PIECES.len())].chars().collect(),
        };
        text.splice(at..end, new);
    }
    text.into_iter().collect()
}

fn rounds(seeds: &[String], share: usize, mut attempt: impl FnMut(&str) -> bool) {
    let setting = |name, default| std::env::var(name).map_or(default, |value| value.parse().unwrap());
    let (count, mut random) =
        (setting("VARICURVE_FUZZ_ROUNDS", 1500) / share, Rng::with_seed(setting("VARICURVE_FUZZ_SEED", 0) as u64));
    let mut accepted = 0;
    for _ in 0..count {
        let text = mutated(&mut random, seeds);
        let result = catch_unwind(AssertUnwindSafe(|| attempt(&text)));
        accepted += usize::from(result.unwrap_or_else(|_| panic!("on this input:\n{text}")));
    }
    assert!(
        accepted > count / 40 && accepted < count,
        "mutants should reach deep, and some should be refused: {accepted} of {count}"
    );
}

/// Relative to the largest coordinate: far above rounding, and far below a wrong end.
const MISMATCH: f64 = 1e-9;

/// The first and last points of a curve.
fn ends(curve: &Curve) -> [V; 2] {
    let domain = curve.domain();
    [*domain.start(), *domain.end()].map(|t| curve.point_at(t).into())
}

fn size(curve: &Curve) -> f64 {
    polygon(curve).iter().map(|point| point.amax()).fold(0.0, f64::max)
}

fn assert_meets(gap: &Curve, left: &Curve, right: &Curve) {
    let wanted = [ends(left)[1], ends(right)[0]];
    let size = size(gap).max(size(left)).max(size(right));
    assert!(apart(&ends(gap), &wanted) <= MISMATCH * size, "{:?} is not {wanted:?}", ends(gap));
}

fn assert_is_svg(text: &str) {
    let document = roxmltree::Document::parse(text).unwrap();
    assert!(document.root_element().has_tag_name("svg"));
    assert!(document.descendants().any(|node| node.has_tag_name("path")));
    for attribute in document.descendants().flat_map(|node| node.attributes()) {
        assert!(!attribute.value().contains("NaN") && !attribute.value().contains("inf"), "{attribute:?}");
    }
}

/// A result of `solve --json` has a finite curve, or else says why it has none.
fn assert_result_is_sound(result: &Value) {
    const REFUSALS: [&str; 8] =
        ["infeasible", "underdetermined", "overdetermined", "inconsistent", "no-root", "cusp", "runaway", "unresolved"];

    if result["status"] != "solved" {
        assert!(REFUSALS.iter().any(|status| result["status"] == *status), "{result}");
        assert!(result["control_points"].is_null() && result["notes"][0].is_string(), "{result}");
        return;
    }
    // JSON has null for a number that is not finite.
    let number = |value: &Value| value.as_f64().unwrap_or_else(|| panic!("a number is not finite: {result}"));
    for value in result["unknowns"].as_object().unwrap().values().chain([&result["value"], &result["residual"]]) {
        number(value);
    }
    let curve = json_curve(result);
    let slack = MISMATCH * size(&curve);
    assert_eq!(result["degree"], curve.degree());
    let mut joins = ["left", "right"].map(|side| &result["joins"][side]).into_iter().filter(|join| !join.is_null());
    assert!(joins.all(|join| number(&join["distance"]) <= slack), "{result}");
    for constraint in result["constraints"].as_array().unwrap() {
        number(&constraint["violation"]);
    }

    // A spline is no shorter than its chord, and no longer than its control polygon.
    let [start, end] = ends(&curve);
    let possible = (end - start).norm() - slack..=length(&polygon(&curve)) + slack;
    assert!(possible.contains(&number(&result["length"])), "{result}");
}

fn assert_outcome_is_sound(outcome: &Outcome) {
    let result: Value = serde_json::from_str(&outcome.to_json()).unwrap();
    let status = outcome.status();
    assert_result_is_sound(&result);
    assert_eq!(result["status"], status.name());
    assert_eq!(outcome.to_string().split_whitespace().nth(1), Some(status.name()));
    assert_eq!(outcome.solution().is_some(), status == Status::Solved);
    if let Some(root) = outcome.solution() {
        // A closed curve is reported with periodic knots, and the library's curves are clamped.
        let reported = json_curve(&result);
        assert!(apart(&polygon(&reported), &polygon(root.curve())) <= MISMATCH * size(&reported));
        assert!(root.is_smooth(), "{result}");
    }
    match outcome.plot() {
        Some(plot) => assert_is_svg(&plot),
        None => assert_ne!(status, Status::Solved),
    }
}

fn assert_check_is_sound(check: &Check) {
    assert!(check.rank <= check.equations.min(check.unknowns), "{check}");
    match check.verdict {
        Verdict::Determined => assert!(check.rank == check.unknowns && check.free.is_empty(), "{check}"),
        Verdict::Underdetermined => assert!(check.rank < check.unknowns && !check.free.is_empty(), "{check}"),
        Verdict::Overdetermined => assert!(!check.surplus.is_empty(), "{check}"),
        _ => assert!(!check.impossible.is_empty(), "{check}"),
    }
}

fn assert_has_message(error: &Error) {
    let message = error.to_string();
    let first_word = message.split_whitespace().next().expect("a message");
    let rendered = error.render();
    assert!(rendered.starts_with("error: ") && rendered.contains(first_word), "{rendered}");
    assert_ne!(error.hint(), Some(""));
}

/// Takes the text through each stage, as far as it goes.
fn derive_check_and_solve(text: &str) -> Result<(), Error> {
    let mut problem = Problem::parse(text)?;
    let form = [Form::Invariants, Form::Points, Form::Unknowns, Form::Compact, Form::Smooth][text.len() % 5];
    for equation in problem.derive(form)?.equations() {
        assert!(equation.name.starts_with(['E', 'C']) && !equation.text.is_empty() && !equation.latex.is_empty());
    }
    assert_check_is_sound(&problem.check()?);

    let mut options = SolveOptions::default();
    options.all = text.len().is_multiple_of(5);
    options.digits = text.len().is_multiple_of(7).then_some(20);
    let outcome = problem.solve_with(&options)?;
    assert_outcome_is_sound(&outcome);

    // Only the crate knows where a mutant's curves end. So solve again, between ends that are known here.
    if let Some(root) = outcome.solution().filter(|_| !text.to_lowercase().contains("closed")) {
        let dim = root.curve().dimension();
        let left = osculating(V::new(1.0, 2.0, 0.5), heading(0.6), V::zeros(), -1.0, dim);
        let right = osculating(V::new(5.0, 1.0, 1.5), heading(-0.9), V::zeros(), 1.0, dim);
        problem.set_curves(left.clone(), right.clone());
        let outcome = problem.solve()?;
        assert_outcome_is_sound(&outcome);
        if let Some(root) = outcome.solution().filter(|_| !text.to_lowercase().contains("free")) {
            assert_meets(root.curve(), &left, &right);
        }
    }
    Ok(())
}

/// Whether the text gets as far as an outcome.
fn exercise(text: &str) -> bool {
    derive_check_and_solve(text).inspect_err(assert_has_message).is_ok()
}

/// Solves between the curves of a file. Returns whether they were read.
fn exercise_curve_file(text: &str) -> bool {
    const OUTPUTS: [&str; 4] = ["a.svg", "a.dxf", "a.json", "plot.svg"];

    let mut args = vec!["solve", "--curves", "in", "--json", "--with-neighbours"];
    args.extend(["-o", "a.svg", "-o", "a.dxf", "-o", "a.json", "--plot", "plot.svg"]);
    if text.starts_with("Title") && text.len().is_multiple_of(2) {
        args.push("--fit");
    }
    let folder = Folder::new();
    let run = folder.write("in", text).run(&args);
    assert_eq!(OUTPUTS.map(|name| folder.path(name).exists()), [run.code == 0; 4], "{}", run.err);
    if run.code == 2 {
        assert!(run.err.contains("error: "), "{}", run.err);
        // The result is printed before its files are written, and writing may yet fail.
        if !run.out.is_empty() {
            assert_result_is_sound(&run.json());
        }
        return false;
    }
    assert_result_is_sound(&run.json());
    assert_eq!(run.json()["status"] == "solved", run.code == 0);
    if run.code == 0 {
        assert_is_svg(&folder.read("a.svg"));
        assert_is_svg(&folder.read("plot.svg"));
        assert_eq!(folder.read("a.dxf").split_whitespace().last(), Some("EOF"));
        let [left, gap, right] = stored_curves(&folder.read("a.json"));
        assert_meets(&gap, &left, &right);
    }
    true
}

/// Heals the text, and writes it in every format. Returns whether it was read.
fn exercise_drawing(text: &str) -> bool {
    let folder = Folder::new();
    let mut args =
        vec!["heal", "in", "--json", "-o", "a.svg", "-o", "a.dxf", "-o", "a.step", "-o", "a.igs", "--plot", "plot.svg"];
    args.extend([&[][..], &["--as", "arcs"], &["--as", "polyline"], &["--max-gap", "9"]][text.len() % 4]);
    let run = folder.write("in", text).run(&args);
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), if run.code == 0 { 6 } else { 1 }, "{}", run.err);
    assert!(!run.err.contains("the healed drawing") && !run.err.contains("not settled"), "{}", run.err);
    if run.code == 0 {
        // A number that is not finite is written as null, and so fails to read as one.
        let report = run.json();
        let gaps = report["gaps"].as_array().unwrap();
        assert!(gaps.iter().all(|gap| json_curve(gap).degree() > 0) && report["max_gap"].is_f64(), "{report}");
        assert_eq!(json_points(&report["open_ends"]).len(), report["open_reasons"].as_array().unwrap().len());
        assert_is_svg(&folder.read("plot.svg"));
    }
    run.code == 0
}

/// Solves the text as a batch. Returns whether every line was read.
fn exercise_batch(text: &str) -> bool {
    let run = Folder::new().write("in", text).run(&["batch", "fair", "in"]);
    assert_eq!(run.out.lines().count(), text.lines().filter(|line| !line.trim().is_empty()).count());
    let mut worst = 0;
    for line in run.out.lines() {
        let result: Value = serde_json::from_str(line).unwrap();
        if result["status"] == "error" {
            assert!(
                result["error"].as_str().is_some_and(|error| !error.is_empty()) && result["line"].is_u64(),
                "{line}"
            );
            worst = 2;
        } else {
            assert_result_is_sound(&result);
            worst = worst.max(i32::from(result["status"] != "solved"));
        }
    }
    assert_eq!(run.code, worst, "{}", run.err);
    run.code < 2
}

#[test]
fn the_checkers_reject_what_is_unsound() {
    let rejects = |check: &dyn Fn()| catch_unwind(AssertUnwindSafe(check)).is_err();
    let sound = run(&["solve", "example-1", "--json"]).json();
    assert_result_is_sound(&sound);
    for (key, wrong) in [("value", Value::Null), ("length", 3.0.into()), ("status", "cusp".into())] {
        let mut result = sound.clone();
        result[key] = wrong;
        assert!(rejects(&|| assert_result_is_sound(&result)), "{key}");
    }
    let gap = json_curve(&sound);
    assert!(rejects(&|| assert_meets(&gap, &gap, &gap)));
    assert!(rejects(&|| assert_is_svg(r#"<svg><path d="M0 NaN"/></svg>"#)));
    assert!(rejects(&|| assert_is_svg(r#"<svg><path d="M0 0"></svg>"#)));
}

#[test]
fn lag_files() {
    let bare = |name: &str| {
        run(&["list", name]).out.lines().filter(|line| !line.starts_with('#')).map(|line| format!("{line}\n")).collect()
    };
    let mut seeds: Vec<String> = ["example-1", "example-3", "example-5", "chain"].map(bare).into();
    seeds.push(format!("L = integral(kappa^2) + length\nnodes = 6\n{CURVES}left_knots = 0 1 2 3 4 5 6 7"));
    seeds.push(format!(
        "L = \\frac{{1}}{{2}} |I_{{1,2}}|^2 + w u\nparam w = 2\nlet u = sum(i = 1..n-1, exp(-I[i,1].x))\n{CURVES}"
    ));
    seeds.push(format!("L = sum(i, norm2(I_<i,1>) - abs(y_i)/9) - log(y_3 - 1)\npieces = 2\n{CURVES}"));
    rounds(&seeds, 1, exercise);
}

#[test]
fn lag_files_with_constraints() {
    let springs = "L = sum(i, norm2(I_<i,1>) + y_i)\ndegree = 1\npieces = 3\n";
    let seeds = [
        format!("{springs}constraint all(i, 1 <= norm(I_<i,1>) <= 2)\ncontinuity = G0\n{CURVES}"),
        format!("{springs}constraint sum(i, y_i) = 0\nconstraint sum(i, cross(p_i, p_<i+1>)) = 1\nclosed = true"),
        format!("L = length\nconstraint everywhere(r_0.y >= t (1 - t))\npieces = 2\nnodes = 4\n{CURVES}"),
        "L = integral_dt(norm2(r_2)) + at(1, speed)\nthrough = (0,0) (1,1) (2,0)\npieces = 2\nnodes = 4".into(),
    ];
    rounds(&seeds, 3, exercise);
}

#[test]
fn curve_files_and_batches() {
    let blocks = "0 BLOCK 2 b 10 1 0 LWPOLYLINE 10 0 20 0 42 1 10 1 20 1 0 ENDBLK";
    let seeds = [
        r##"<svg viewBox="0 0 9 9" width="9mm"><g transform="rotate(9)"><path id="a" d="M0 0c1 1 2 0 3 1s1 1 2 2a1 2 3 01.5.5"/></g><use href="#a" y="7"/></svg>"##.into(),
        dxf(blocks, "0 INSERT 2 b 41 2 50 9 70 1 0 SPLINE 71 2 40 0 40 1 40 2 40 3 40 4 40 5 41 1 41 2 41 1 10 5 20 5 10 6 20 7 10 8 20 7"),
        dxf("", "0 SPLINE 70 0 11 0 21 0 11 1 21 1 11 2 21 0 0 ELLIPSE 10 9 11 2 40 0.5 41 0 42 2 210 0 230 1"),
        "Title\nx;y;curve\n0;0;a\n1,5;1;a\n2;1;a\n3;2;a\n5;2;b\n6;1;b\n\"7\";1;b\n".into(),
        r#"{"id": 1, "left": [[0,0],[1,1],[2,1]], "left_knots": [0,0,0,1,1,1], "right": [[4,1],[5,0]], "right_weights": [1,2]}"#.into(),
        r#"{"shape": {"data": [{"degree": 2, "knotvector": [0,0,0,1,1,1], "control_points": {"points": [[1,0],[1,1],[0,1]]}}]}}"#.into(),
    ];
    rounds(&seeds, 5, |text| {
        let is_batch = text.starts_with("{\"id") && text.len().is_multiple_of(2);
        if is_batch { exercise_batch(text) } else { exercise_curve_file(text) }
    });
}

#[test]
fn drawings_to_heal() {
    let block = "0 BLOCK 2 b 0 LWPOLYLINE 10 0 20 0 42 2 10 1 20 1 0 ENDBLK";
    let seeds = [
        r##"<svg viewBox="0 0 9 9"><style>.a{fill:none;stroke:red}</style><line class="a" x1="-1" x2="9"/><g transform="scale(2)"><path d="M0 -1V5a2 2 0 0 0 3 1m1 -1Q5 3 4.5 0.0001"/></g><path id="b" d="M20 0h5v5h-5v-4"/><use href="#b" y="7"/></svg>"##.into(),
        dxf(block, "0 INSERT 2 b 10 30 0 ARC 5 A 40 5 50 -10 51 170 0 LWPOLYLINE 90 3 10 6 20 0 42 -0.2 10 0 20 -1 10 -5 20 0"),
        dxf("", "0 SPLINE 11 0 21 0 11 4 21 5 11 9 21 0.0001 0 POLYLINE 0 VERTEX 10 9 0 VERTEX 10 4 20 -3 0 VERTEX 10 -1 20 1 0 SEQEND 0 ELLIPSE 10 20 11 2 40 0.5 42 6"),
    ];
    rounds(&seeds, 5, exercise_drawing);
}
