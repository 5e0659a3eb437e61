//! Bad input: the messages, and the limits.

use varicurve::{ErrorKind, Form, Problem};

use crate::common::*;

#[test]
fn messages_point_at_the_place() {
    let cases = [
        format!("L = nrom(I_<1,2>)\n{CURVES}"),
        format!("L = 2 + I_<1,2> * I_<2,2>\n{CURVES}"),
        format!("L = I_<1,2> + I_<2,2>\n{CURVES}"),
        format!("L = norm2(I_<1,2>) + norm2(I_<-4,2>)\n{CURVES}"),
        format!("L = sum(i = 1..n+2, norm2(I_<i,2>))\n{CURVES}"),
        format!("L = I_<1,2> × I_<2,2> . I_<3,2>\n{CURVES}"),
        "L = length\nleft = (0,0) (1,1)\nright = (2,2,2) (3,3,3)".into(),
        "L = length\nleft = (0,0) (1,1,1)\nright = (2,2) (3,3)".into(),
        "L = length\nleft = (0,0) (1,1)\nright = (1,1) (3,3)".into(),
        "L = length\nleft = (1,1) (1,1)\nright = (2,1) (3,3)".into(),
        format!("L = length\nleft_knots = 0 1 2\n{CURVES}"),
        "L = (1 + norm2(I_<1,2>)\npieces = 2".into(),
        "L = kappa^2".into(),
        "L = norm2(I_<1,2>) +".into(),
        "L = norm2(I_<1,2>)\npeices = 2".into(),
        "My curve\nL = norm2(I_<1,2>)".into(),
        "L = w\nparam w = 0,5".into(),
        "L = a\nlet a = b\nlet b = a + 1".into(),
        "L = norm2(I_<1,2>)/(1 - 1)".into(),
        "L = length\nconstraint length < 2".into(),
        "L = length\nconstraint p_2 <= (1, 1)".into(),
        "L = length\nconstraint kappa <= 1".into(),
        "L = length\nconstraint everywhere(r_0.y <= length)".into(),
        "L = at(2, kappa)".into(),
        "L = length\nclosed = true\nleft = (0,0) (1,1)".into(),
        "L = length\nclosed = true\nthrough = (0,0) (1,1)".into(),
        format!("L = w norm2(I_<1,2>)\nparam w\n{CURVES}"),
        "L = length\nscheme = paper".into(),
    ];
    let message = |text: &String| {
        let run = Folder::new().write("gap.lag", text).run(&["solve", "gap.lag", "--json"]);
        assert_eq!((run.code, run.out.as_str()), (2, ""), "{text}");
        run.err.lines().map(|line| format!("{}\n", line.trim_end())).collect::<String>()
    };
    insta::assert_snapshot!(cases.iter().map(message).collect::<Vec<_>>().join("\n"));
}

#[test]
fn mistakes_in_flags_are_bad_input() {
    for (args, expected) in [
        (&["solve"][..], "nothing to work on"),
        (&["solve", "exampel-1"], "did you mean `example-1`"),
        (&["solve", "fair"], "no curves"),
        (&["solve", "kepler", "--param", "mas=2"], "did you mean `mass`"),
        (&["solve", "catenary", "--sweep", "tota=1..2"], "did you mean `total`"),
        (&["solve", "catenary", "--sweep", "total=1..2:99999"], "1 to 10000"),
        (&["solve", "catenary", "--min-radius", "0"], "positive"),
        (&["batch", "circle", "-"], "no ends"),
        (&["solve", "example-1", "--pieces", "0"], "whole number"),
        (&["solve", "example-1", "-o", "gap.pdf"], ".dxf"),
        (&["derive", "example-1", "--conserved"], "a sum"),
        (&["derive", "example-1", "--format", "c", "--form", "invariants"], "scalars"),
    ] {
        let run = run(args);
        assert!(run.code == 2 && run.err.contains(expected), "{args:?}: {}", run.err);
    }
}

/// Inputs past each limit. They run on a test thread, whose stack is small.
pub fn excessive() -> Vec<String> {
    let chain = |first: &str, step: &str, count| {
        let lets = (1..=count).map(|k| format!("let a{k} = {}\n", step.replace('a', &format!("a{}", k - 1))));
        format!("L = a{count}\nlet a0 = {first}\n{}", lets.collect::<String>())
    };
    vec![
        format!("L = {}x_2{}", "(".repeat(5000), ")".repeat(5000)),
        format!("L = {}x_2", "-".repeat(5000)),
        format!("L = {}x_2", "x_2^".repeat(5000)),
        format!("L = x_2{}", "²".repeat(5000)),
        format!("L = {}x_2", "\\frac{1}".repeat(5000)),
        format!("L = x_2 # {}", "x".repeat(5 << 20)),
        format!("L = {} x_2", "9".repeat(6000)),
        "L = 1e999999999 x_2".into(),
        "L = x_2^100000".into(),
        "L = (x_2^1000)^1000".into(),
        "L = ((9^999)^999)^999 x_2".into(),
        "L = norm2(I_<1,1000>)".into(),
        "L = norm2(I_<599999,1>)".into(),
        "L = sum(i, norm2(I_<i,2>)^40)\ndim = 3".into(),
        "L = sum(i, norm2(I_<i,2>))\npieces = 290000".into(),
        "L = sum(i, sum(j, sum(k, x_i y_j x_k)))\npieces = 900".into(),
        "L = integral(kappa_s^2)\npieces = 90000".into(),
        format!("L = length\n{}", (0..300).map(|k| format!("constraint length <= {k}\n")).collect::<String>()),
        format!("L = length\nthrough = {}", (0..3000).map(|k| format!("({k}, 0) ")).collect::<String>()),
        chain("x_2", "sin(a) + cos(a)", 60),
        chain("x_2", "a + 1", 5000),
        chain("3 x_2", "a * a", 40),
    ]
}

#[test]
fn input_past_a_limit_is_refused() {
    for text in excessive() {
        let error = Problem::parse(&text)
            .and_then(|problem| problem.derive(Form::Points))
            .map(drop)
            .expect_err(&text.chars().take(60).collect::<String>());
        assert_eq!(error.kind(), ErrorKind::Limit, "{}", error.render());
        assert!(error.hint().is_some() && error.render().len() < 1000);
    }
}

#[test]
fn input_just_inside_the_limits_works() {
    let deep = format!("L = sum(i, norm2(I_<i,1>)) + {}x_2{}\n{CURVES}", "sin(1 + 2*".repeat(95), ")/9".repeat(95));
    assert_eq!(problem(&deep).derive(Form::Invariants).unwrap().equations().len(), 2);
    assert_eq!(problem(&deep).check().unwrap().rank, 2);
    assert_eq!(problem("L = sum(i, norm2(I_<i,32>))").derive(Form::Points).unwrap().equations().len(), 62);
    assert_eq!(
        problem(&format!("L = x_2{}", " + y_2^2".repeat(50_000))).derive(Form::Points).unwrap().equations()[1].text,
        "100000*y_2"
    );
}
