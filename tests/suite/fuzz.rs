//! Mutation fuzzing of everything that reads text. Any error is fine; a panic is not.
//!
//! `VARICURVE_FUZZ_ROUNDS` sets how long it runs, and `VARICURVE_FUZZ_SEED` where it starts.

use fastrand::Rng;
use varicurve::{Form, Problem, SolveOptions};

use crate::common::*;
use crate::files::dxf;

const PIECES: &[&str] = &[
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
        let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| attempt(&text)));
        accepted += usize::from(result.unwrap_or_else(|_| panic!("on this input:\n{text}")));
    }
    assert!(
        accepted > count / 40 && accepted < count,
        "mutants should reach deep, and some should be refused: {accepted} of {count}"
    );
}

/// Whether the text gets as far as an outcome.
fn exercise(text: &str) -> bool {
    let mut options = SolveOptions::default();
    (options.all, options.digits) = (text.len().is_multiple_of(5), (text.len().is_multiple_of(7)).then_some(20));
    let outcome = Problem::parse(text).and_then(|problem| {
        problem.derive([Form::Invariants, Form::Points, Form::Unknowns][text.len() % 3])?.equations();
        problem.check()?;
        problem.solve_with(&options)
    });
    let shown = outcome
        .as_ref()
        .map_or_else(|error| error.render(), |outcome| format!("{outcome}{}{:?}", outcome.to_json(), outcome.plot()));
    assert!(!shown.is_empty());
    outcome.is_ok()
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
    rounds(&seeds, 1, exercise);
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
    let folder = Folder::new();
    rounds(&seeds, 5, |text| {
        let fit: &[&str] = if text.starts_with("Title") && text.len().is_multiple_of(2) { &["--fit"] } else { &[] };
        let solve =
            [&["solve", "--curves", "in", "-o", "a.svg", "-o", "a.dxf", "--with-neighbours", "--plot", "b.svg"], fit]
                .concat();
        folder
            .write("in", text)
            .run(if text.starts_with("{\"id") && text.len().is_multiple_of(2) {
                &["batch", "fair", "in"]
            } else {
                &solve
            })
            .code
            < 2
    });
}
