//! The user's functions, with and without a formula, and names with an index.

use crate::common::*;
use crate::generator::Generator;

const VERLET: &str = "L = sum(i, norm2(I_<i,1>)/2 - V(norm(p_i)))\npieces = 4\n";

fn on(source: &str, args: &[&str]) -> Run {
    Folder::new().pipe(&[&args[..1], &["-"], &args[1..]].concat(), source.as_bytes())
}

#[test]
fn any_potential_gives_verlet_s_scheme_and_keeps_angular_momentum() {
    let result = on(&format!("{VERLET}function V"), &["derive", "--conserved", "--json"]).json();
    assert_eq!(result["general"][0]["text"], "-V'(norm(I_<i,0>))*I_<i,0>/norm(I_<i,0>) - I_<i-1,2>");
    assert!(result["general"][0]["latex"].as_str().unwrap().contains(r"V'\left(\left\|I_{i,0}\right\|\right)"));
    assert_eq!(result["conserved"].as_array().unwrap().len(), 1);
    assert_eq!(result["conserved"][0]["text"], "cross(I_<i+1,0>, I_<i,1>)");

    let smooth = on("function V\nL = integral(V(kappa))", &["derive", "--form", "smooth", "--json"]).json();
    assert_eq!(
        smooth["equations"][0]["text"],
        "kappa_ss*V''(kappa) + kappa_s^2*V'''(kappa) + kappa^2*V'(kappa) - kappa*V(kappa)"
    );
    assert_eq!(on(&format!("{VERLET}function V"), &["check", "--json"]).json()["verdict"], "determined");
}

#[test]
fn a_formula_put_in_afterwards_gives_the_finite_differences() {
    let lagrangian = "sum(i = 1..5, V(norm(I_<i,1>))*W(x_i, V'(y_i)^2)) + V^(4)(x_3)";
    let by_hand = "sum(i = 1..5, sin(2*norm(I_<i,1>))*(x_i^2*exp(4*cos(2*y_i)^2))) + 16*sin(2*x_3)";
    let formulas = "function V(u) = sin(2 u)\nfunction W(a, b) = a^2 exp(b)\npieces = 4";
    let world = Generator::new(0).world();
    for form in ["invariants", "points"] {
        let result =
            on(&format!("function V, W\nL = {lagrangian}\npieces = 4"), &["derive", "--form", form, "--json"]).json();
        let (place, part) = if form == "points" { (2, "") } else { (1, ".x") };
        for notation in ["text", "latex"] {
            let equation = result["equations"][place][notation].as_str().unwrap();
            let again = on(&format!("{formulas}\nL = ({equation}){part}"), &["derive", "--json"]).json();
            let [ours, expected] =
                [world.eval(again["lagrangian"]["text"].as_str().unwrap()).scalar(), world.slope(by_hand, 3).x];
            assert!((ours - expected).abs() < 1e-7 * expected.abs(), "{equation}");
        }
    }
}

#[test]
fn solving_needs_a_formula() {
    let source = format!("{VERLET}function V\n{CURVES}");
    let refused = on(&source, &["solve"]);
    assert!(refused.code == 2 && refused.err.contains("`V` has no formula"), "{}", refused.err);
    let given = on(&source, &["solve", "--function", "V(r) = -r^2/50", "--json"]).json();
    let by_hand = on(&source, &["solve", "-L", "sum(i, norm2(I_<i,1>)/2 + norm2(p_i)/50)", "--json"]).json();
    assert_eq!(given["status"], "solved");
    assert!(apart(&json_points(&given["control_points"]), &json_points(&by_hand["control_points"])) < 1e-12);
}

#[test]
fn a_name_with_an_index_is_its_definition_there() {
    let names = "let e_i = I_<i,1>\nlet turn = angle(e_<i-1>, e_i)\n";
    for (named, plain) in [
        ("sum(i, (turn_<i+1> - turn)^2)", "sum(i, (angle(I_<i,1>, I_<i+1,1>) - angle(I_<i-1,1>, I_<i,1>))^2)"),
        ("sum(j, e_j . e_{2j})", "sum(j, I_<j,1> . I_<2 j,1>)"),
        (
            "turn_8 + sum(i = 1..2, sum(j = 1..2, e_<i+j>.x^i))",
            "angle(I_<7,1>, I_<8,1>) + sum(i = 1..2, sum(j = 1..2, I_<i+j,1>.x^i))",
        ),
    ] {
        let [ours, expected] = [named, plain].map(|text| on(&format!("{names}L = {text}"), &["derive"]));
        assert!(ours.code == 0 && ours.out == expected.out, "{named}: {}{}", ours.out, ours.err);
    }
}

#[test]
fn mistakes_are_named() {
    for (source, words) in [
        ("function V\nL = V(x_3) + V(x_3, y_3)", "takes 1 argument, not 2"),
        ("function V\nL = V(p_3)", "expected a scalar"),
        ("function V\nL = V x_3", "is a function"),
        ("function W\nL = W'(x_3, y_3)", "one order for each"),
        ("function V\nparam V = 2\nL = x_3", "given twice"),
        ("function sin\nL = x_3", "reserved"),
        ("function V(a, a) = a\nL = x_3", "one name"),
        ("function V = 2\nL = x_3", "the arguments"),
        ("function V(a) = V(a) + 1\nL = V(x_3)", "in terms of itself"),
        ("let a_i = a_<i-1> + x_i\nL = sum(i, a_<i+1>)", "in terms of itself"),
        ("let a_i = x_i\nL = a_<1/2>", "whole number"),
        ("L = V(x_3)", "function V"),
    ] {
        let run = on(source, &["derive"]);
        assert!(run.code == 2 && run.err.contains(words), "{source}: {}", run.err);
    }
}
