//! What the text of a `.lag` file means.

use varicurve::Form;

use crate::common::*;

/// The expanded equations, which are the same for any two spellings of one Lagrangian.
fn meaning(text: &str) -> Vec<String> {
    let derivation = problem(text).derive(Form::Points).unwrap_or_else(|error| panic!("{}", error.render()));
    let equations: Vec<String> = derivation.equations().into_iter().map(|equation| equation.text).collect();
    assert!(equations.iter().any(|equation| equation != "0"), "`{text}` would agree with any constant");
    equations
}

#[test]
fn spellings_of_one_lagrangian_agree() {
    let plain = "dot(I_<1,2>, I_<2,2>)";
    let triple = "dot(cross(I_<1,2>, I_<2,2>), I_<3,2>) + dot(I_<1,3>, I_<2,3>)";
    for (spelling, expected) in [
        (r"I_{1,2}\cdot I_{2,2}", plain),
        (r"$\left(I_{1,2}\cdot I_{2,2}\right)$.", plain),
        ("I[1,2] · I[2,2]", plain),
        ("I_<1,2>.I_<2,2>", plain),
        ("(p_3 − 2 p_2 + p_1) . (I_<3,1> - I_<2,1>)", plain),
        ("x(I_<1,2>) I_<2,2>.x + (y_3 - 2y_2 + y_1) * I_<2,2>.y", plain),
        (r"(I_{1,2}\times I_{2,2})\cdot I_{3,2}+I_{1,3}\cdot I_{2,3}", triple),
        ("I_<1,2> × I_<2,2> . I_<3,2> + I_<1,3> . I_<2,3>", triple),
        ("det(I_<1,2>, I_<2,2>, I_<3,2>) + I_<1,3> . I_<2,3>", triple),
        (r"(I_{1,2}\cdot I_{2,2})(I_{2,2}\cdot I_{3,2})", "I_<1,2> . I_<2,2> * I_<2,2> . I_<3,2>"),
        (r"(1,1)^T\cdot I_{2,2}", "I_<2,2>.x + I_<2,2>.y"),
        (r"\frac{1}{2}\|I_{1,2}\|^{2}", "0.5 norm2(I_<1,2>)"),
        ("I_<1,1> × I_<2,1>", "x(I_<1,1>) y(I_<2,1>) - y(I_<1,1>) x(I_<2,1>)"),
        ("-x_2^2", "0 - (x_2 * x_2)"),
        ("2^3^2 x_2", "512 x_2"),
        ("x_2 - y_2 - x_3", "x_2 - (y_2 + x_3)"),
        ("x_2/2/5", "0.1 x_2"),
        ("sqrt(8) sqrt(2) |-3| x_2² + 1e-1 y_2", "12 x_2**2 + y_2/10"),
        ("sqrt(x_2^2)", "abs(x_2)"),
    ] {
        assert_eq!(meaning(&format!("L = {spelling}")), meaning(&format!("L = {expected}")), "{spelling}");
    }
    assert_ne!(meaning("L = sqrt(x_2^2)"), meaning("L = x_2"));
}

#[test]
fn sums_and_products_run_over_the_right_indices() {
    for (series, written) in [
        ("sum(i, I_<i,2> . I_<i+1,1>)", "I_<1,2> . I_<2,1> + I_<2,2> . I_<3,1> + I_<3,2> . I_<4,1>"),
        ("sum(k, norm2(I_<k-1,3>))", "norm2(I_<1,3>) + norm2(I_<2,3>)"),
        ("sum(i = 0..n-3, i norm2(I_<i,2>))", "norm2(I_<1,2>) + 2 norm2(I_<2,2>)"),
        ("prod(i, I_<i,2> . I_<i+1,2>)", "(I_<1,2> . I_<2,2>) (I_<2,2> . I_<3,2>)"),
        ("sum(i, x_<2i>^2)", "x_2^2 + x_4^2"),
        ("sum(i, x_i y_<n+1-i>)", "x_1 y_5 + x_2 y_4 + x_3 y_3 + x_4 y_2 + x_5 y_1"),
        ("sum(i = 2..3, sum(j = i+1..4, x_i y_j))", "x_2 y_3 + x_2 y_4 + x_3 y_4"),
        ("sum(i = 2..3, (x_i - sum(j = 2..3, y_j))^2)", "(x_2 - y_2 - y_3)^2 + (x_3 - y_2 - y_3)^2"),
        ("sum(k = 1..2, norm2(I_<2,k>))", "norm2(I_<2,1>) + norm2(I_<2,2>)"),
        ("norm2(sum(i = 1..2, I_<i,1>))", "norm2(p_3 - p_1)"),
        ("sum(i, u)\nlet u = w(x_i + 1)^2\nparam w = 1/2", "sum(i = 1..5, (x_i + 1)^2/2)"),
    ] {
        assert_eq!(
            meaning(&format!("pieces = 2\nL = {series}")),
            meaning(&format!("pieces = 2\nL = {written}")),
            "{series}"
        );
    }
}

#[test]
fn the_defaults_are_the_fewest_points_and_the_dimension_that_l_needs() {
    for (text, unknowns) in [
        ("L = norm2(I_<1,1>)", "alpha beta"),
        ("L = norm2(I_<3,2>)", "alpha beta x_3 y_3"),
        ("L = norm2(I_<n,2>) + norm2(I_<-2,1>)", "alpha beta"),
        ("L = sum(i, norm2(I_<i,4>))", "alpha beta x_3 y_3"),
        ("L = norm2(I_<3,2>)\ndegree = 5", "alpha beta x_3 y_3 x_4 y_4"),
        ("L = I_<3,2>.z", "alpha beta x_3 y_3 z_3"),
        ("L = norm2(I_<1,1>)\nconstraint y_3 = 1", "alpha beta x_3"),
        ("L = norm2(I_<3,2>)\nconstraint x_3 + y_3 = gap\nconstraint beta = 2 alpha", "alpha x_3"),
        ("L = length\ncontinuity = G2", "alpha beta alpha_2 beta_2"),
        ("L = length\ncontinuity = G0, G2", "beta beta_2"),
    ] {
        assert_eq!(problem(text).derive(Form::Invariants).unwrap().unknowns().join(" "), unknowns, "{text}");
    }
}

#[test]
fn entries_come_in_any_order_and_may_span_lines() {
    let text = "right = (7,2) (8,3)\n  (9,1) (10,2) # the rest\nL = dot(I_<1,2>,\n\n  I_<2,2>)\n  + w\nSCHEME = Paper\nparam w = 3\nleft = [(0,0), (1,4), (2,1), (4,3)]";
    let points = |problem| polygon(solved(&problem).solution().unwrap().curve());
    assert_eq!(points(problem(text)), points(built_in("example-1", &[])));
}

#[test]
fn flags_override_the_file() {
    let folder = Folder::new();
    folder.write("a.lag", format!("L = (y_3 - w)^2 + norm2(I_<1,1> - (1,1)) + norm2(I_<4,1> - (1,1))\nparam w = 1\nconstraint x_3 = 1\n{CURVES}left_knots = 0 0 0 0 1 1 1 1"));
    let json = folder
        .run(&[
            "solve",
            "a.lag",
            "--param",
            "w=-0.5",
            "--constraint",
            "x_3 = 2",
            "--left",
            "(3,2) (4,3)",
            "--degree",
            "4",
            "--json",
        ])
        .json();
    assert_eq!((json["degree"].as_u64(), json["unknowns"]["y_3"].as_f64()), (Some(4), Some(-0.5)));
    let p_3 = json_points(&json["control_points"])[2];
    assert!(((p_3 - V::new(4.0, 3.0, 0.0)).dot(&V::new(3.0, -1.0, 0.0).normalize()) - 2.0).abs() < 1e-12);
}

#[test]
fn every_file_in_the_lagrangians_folder_is_built_in_and_determined() {
    let listing = run(&["list"]).out;
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/lagrangians")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        assert!(listing.lines().any(|line| line.starts_with(&format!("{name} "))), "{name}");
        assert_eq!(run(&["list", name]).out, std::fs::read_to_string(&path).unwrap());
        assert_eq!(run(&["check", name]).code, 0, "{name}");
    }
}
