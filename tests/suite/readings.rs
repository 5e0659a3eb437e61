//! A formula with two readings is read as print means it, or refused, or gets a note. None changes in silence.

use varicurve::{AlgebraSystem, Curve, DeriveOptions, Form, Problem, Solver};

use crate::common::*;
use crate::generator::Generator;
use crate::oracle::{Rule, World};
use crate::pasting::{derive, understood};

const NAMES: &str = "param w\nparam h\nlet u = r_1\npieces = 4\n";

fn with_names(lagrangian: &str) -> String {
    format!("{NAMES}L = {lagrangian}")
}

/// That of L on a curve in general position.
#[track_caller]
fn value(lagrangian: &str) -> f64 {
    let mut world = World { rule: Rule::Gauss(3), ..Generator::new(0).world() };
    // The oracle has no t. Each pair of integrands here is equal at any.
    world.names.extend([("w".into(), 0.75), ("h".into(), 1.6), ("t".into(), 0.4)]);
    *world.point(3) += V::new(-4.0, 5.0, 0.0) / 16.0;
    world.eval(&understood(&with_names(lagrangian))).scalar()
}

/// Gives the notes on the first.
#[track_caller]
fn assert_means(pasted: &str, plain: &str) -> String {
    let [ours, expected] = [pasted, plain].map(value);
    assert!((ours - expected).abs() <= 1e-9 * expected.abs(), "{pasted}: {ours}, and not {expected}");
    assert_eq!(problem(&with_names(plain)).notes(), [""; 0], "{plain}");
    problem(&with_names(pasted)).notes().join(" ")
}

#[test]
fn a_reading_that_has_changed_is_told_with_the_old_one() {
    for (pasted, plain, before) in [
        (r"1/2 \cdot \int \kappa^2 ds", "integral(kappa^2)/2", r"`1/(2 \cdot \int \kappa^2 ds)`"),
        ("w/h × x_3 · y_4", "w*x_3*y_4/h", "`w/(h × x_3 · y_4)`"),
        ("1/2 . p_3 . p_4", "dot(p_3, p_4)/2", "`1/(2 . p_3 . p_4)`"),
        ("1/p_3 . p_4 . w", "w/dot(p_3, p_4)", "`1/(p_3 . p_4 . w)`"),
        (r"\int_0^1 \|r''(t)\|^2 dt", "integral_dt(norm2(r_2))", "`r'' * (t)`"),
        ("integral(kappa^2(t) + u(t).x)", "integral(kappa^2 + r_1.x)", "`u * (t)`"),
        (r"\int \|r - r(1/2)\|^2 dt", "integral_dt(norm2(r - at(1/2, r)))", "`r * (1/2)`"),
        (r"\int \|r''\|^2 ds", "integral(kappa^2)", "`r_{2}`"),
        (r"\int \kappa^{(2)} ds", "integral(kappa_ss)", r"`\kappa^2`"),
        ("||y_3|-|x_4||", "abs(abs(y_3) - abs(x_4))", "`norm(y_3)-abs(x_4)`"),
        ("|2|y_3|-9|", "abs(2*abs(y_3) - 9)", "`abs(2)y_3 abs(-9)`"),
        (r"\sum_i \|\mathbf{x}_{i+1} - \vec x_i\|", "sum(i, norm(I_<i,1>))", "`x_i`"),
        (r"\prod_{i=2}^4 x_i / \prod_{i=2}^3 x_i", "x_4", r"(x_i / \prod_{i=2}^3 x_i)`"),
        (r"x_3^2 \qquad (3)", "x_3^2", "a factor"),
        (r"x_3^2. \quad \text{(2.1)}", "x_3^2", "a factor"),
        ("x_3^2\t(4)", "x_3^2", "a factor"),
        (r"(5) \qquad x_3 \qquad (6) \\ + x_4", "x_3 + x_4", "a factor"),
        (r"x_3 \tag*{3}", "x_3", "a factor"),
        (r"\left( \vphantom{\frac{1}{2}} x_3 \right)", "x_3", "a factor"),
    ] {
        let notes = assert_means(pasted, plain);
        assert!(notes.contains("Earlier releases") && notes.contains(before), "{pasted}: {notes}");
    }
}

#[test]
fn what_has_one_reading_gets_no_note() {
    for (pasted, plain) in [
        ("1/2 w x_3^2 + w/2 h + 1/2(x_3 + 1)", "w*x_3^2/2 + w*h/2 + (x_3 + 1)/2"),
        (r"1/w \int -1/2 \kappa^2 ds + 1/2\|p_3\|^2", "norm2(p_3)/2 - integral(kappa^2)/(2*w)"),
        ("1/p_3 . p_4 + 1/(w · h)", "1/dot(p_3, p_4) + 1/(w*h)"),
        (r"p_3/|p_3| \cdot p_4/|p_4|", "cos(angle(p_3, p_4))"),
        (r"{w \over 2 \cdot h} e^{-x_3}", "w*exp(-x_3)/(2*h)"),
        (r"2\frac{3}{2} x_3^2\frac12 + 2\left(\frac12\right)", "3*x_3^2/2 + 1"),
        (r"\int \kappa(s)^2 + \kappa^2(s) \kappa'(s) ds", "integral(kappa^2 + kappa^2*kappa_s)"),
        (r"\int \left(\frac{d\kappa}{ds}\right)^2 + d^2κ/ds^2 \, ds", "integral(kappa_s^2 + kappa_ss)"),
        (r"\int \kappa'(t) dt", "integral(kappa_s)"),
        (r"\int \|\dddot\gamma(s)\|^2 ds", "integral(kappa_s^2 + kappa^4)"),
        (r"\int \|\dot\gamma(t)\| + \ddot{\mathbf{x}} \cdot \dot u \, dt", "length + integral_dt(norm2(r_2))"),
        (r"\int {\dot {x}}^{2}(t) - y^{\prime\prime}(t) y \, dt", "integral_dt(r_1.x^2 - r_2.y*r_0.y)"),
        (r"\int (t^2 \kappa)' dt", "integral_dt(2*t*kappa + t^2*kappa_s*speed)"),
        (r"\int^{L}_0 ds \, \kappa^2", "integral(kappa^2)"),
        (r"r(1/2) \cdot r'(1) + \kappa(L)", "dot(at(1/2, r), at(1, r_1)) + at(1, kappa)"),
        (r"\int t(1 - t) \kappa(1 + w) dt", "integral_dt(t*(1 - t)*kappa*(1 + w))"),
        (
            "|x_3|-2|y_3| + ||p_3|| ||p_4|| + |x_3 - 9|y_3||",
            "abs(x_3) - 2*abs(y_3) + norm(p_3)*norm(p_4) + abs(x_3 - 9*abs(y_3))",
        ),
        (r"|\sum_i|y_i|-9| + \|p_3\|^2_2", "abs(sum(i, abs(y_i)) - 9) + norm2(p_3)"),
        ("Σ |p_{i+1} − p_i|²", "sum(i, norm2(I_<i,1>))"),
        ("sqrt   (2) x_3(2)", "2*sqrt(2)*x_3"),
    ] {
        assert_eq!(assert_means(pasted, plain), "", "{pasted}");
    }
}

#[test]
fn plain_text_keeps_the_reading_of_the_rules_with_a_note() {
    for (text, plain, other) in [
        ("x_3^2/2w", "w*x_3^2/2", "`x_3^2/(2 w)`"),
        (r"\int 1/2\kappa^2 ds", "integral(kappa^2)/2", r"`1/(2 \kappa^2)`"),
        (r"x_3/2 \times 10^3", "x_3/2000", "`x_3/2 * 10^3`"),
        (r"\mathbf{x}_3 + 1", "x_3 + 1", "`p_i`"),
        (r"x_3/\int ds \, w", "w*x_3/length", r"`x_3/(\int ds w)`"),
        ("x_3^1/2", "x_3/2", "`x_3^(1/2)`"),
        ("x_3 (3)", "3*x_3", r"`\tag{3}`"),
        ("integral(w(t))", "w*integral(t)", "`w`"),
        ("integral(kappa(w))", "w*integral(kappa)", "`at((w), kappa)`"),
        ("√2x_3", "sqrt(2)*x_3", "`√(2 x_3 ...)`"),
        (r"\int_w ds", "length", "whole curve"),
        (r"\|p_3|", "norm(p_3)", "do not match"),
    ] {
        let notes = assert_means(text, plain);
        assert!(notes.contains(other) && !notes.contains("Earlier"), "{text}: {notes}");
    }
}

#[test]
fn what_print_leaves_open_is_refused_with_both_readings() {
    for (pasted, first, second) in [
        (r"x_3/2\pi", r"x_3/2 * \pi", r"x_3/(2 \pi)"),
        (r"\|p_3\|^2/2w", r"\|p_3\|^2/2 * w", r"\|p_3\|^2/(2 w)"),
        (r"1/\pi w", r"1/\pi * w", r"1/(\pi w)"),
        (r"w/\|p_3\| \|p_4\|", r"w/\|p_3\| * \|p_4\|", r"w/(\|p_3\| \|p_4\|)"),
        ("w/|p_3||p_4|", "w/|p_3| * |p_4|", "w/(|p_3| |p_4|)"),
        (r"2\frac{1}{2} x_3", "2 * 1/2", "(2 + 1/2)"),
        (r"-3 \tfrac34", "3 * 3/4", "(3 + 3/4)"),
        (r"\frac{x_3}{2} (3)", "* 3", r"\tag{3}"),
        (r"\|x_3 - x_2\|", "abs(x_3 - x_2)", "norm(p_3 - p_2)"),
        (r"\int \|\dot x\|^2 dt", "r.x", "r"),
        (r"\sum_i w(i) x_i", "w * i", "w_{i}"),
        (r"\int w(t) dt", "w * (t)", "w"),
        (r"\sum_{i=1}^n-1 x_i", "{n} -1", "{n-1}"),
        ("√1+x_3²", "√(1) +", "√(1 + ...)"),
        (r"x_3 - \\ - x_4", "+", "-"),
    ] {
        let error = Problem::parse(&with_names(pasted)).expect_err(pasted);
        assert_eq!(error.hint(), Some(&*format!("write `{first}` or `{second}`")), "{pasted}");
    }
}

#[test]
fn the_user_s_names_are_not_taken_for_the_curve_s() {
    let own = "param r = 2\nparam gamma = 3\nparam e = 5\nparam x = 7\nfunction V(kappa) = kappa(1 - kappa)\n";
    let text = format!(r"{own}L = r(1) gamma(1) e^2 V(x_3) \int x \, dt");
    assert_eq!(understood(&text), understood("L = 2*3*25*7*x_3*(1 - x_3)"));
    let flagged = derive(r"L = e^2 \int y \, dt x_3", &["--json", "--param", "e=2", "--param", "y=3"]).json();
    assert_eq!(flagged["lagrangian"]["text"], understood("L = 12 x_3"));
}

#[test]
fn every_command_gives_the_note_and_it_goes_with_its_entry() {
    let text = "L = \\int_0^1 \\|r''(t)\\|^2 dt\nleft = (0,0) (1,1)\nright = (4,1) (5,0)";
    let mut stored = problem(text);
    let [note] = stored.notes().to_vec().try_into().unwrap();
    let outcome = solved(&stored);
    // The cubic with control points (1,1), (7/4,7/4), (13/4,7/4), (4,1).
    assert!((outcome.solution().unwrap().value() - 27.0).abs() < 1e-9);
    assert_eq!(outcome.notes(), [&*note]);
    let [left, right] = [[[0.0, 0.0], [1.0, 1.0]], [[4.0, 1.0], [5.0, 0.0]]].map(|points| Curve::new(&points).unwrap());
    assert_eq!(Solver::new(&stored).unwrap().solve(left, right).unwrap().notes(), [&*note]);
    let derivation = stored.derive(Form::Invariants).unwrap();
    assert!(derivation.to_string().contains(&note) && derivation.latex(&Default::default()).contains(&note));
    for command in ["derive", "check", "solve"] {
        let run = Folder::new().pipe(&[command, "-", "--json"], text.as_bytes());
        assert_eq!(run.err.matches(&note).count(), 1, "{command}: {}", run.err);
        assert_eq!(run.json()["notes"][0], note, "{command}");
    }

    stored.set("constraint length = 8/2 · 1").unwrap();
    assert_eq!(stored.notes().len(), 2);
    stored.set("L = integral_dt(norm2(r_2))").unwrap();
    stored.clear_constraints();
    assert_eq!(stored.notes(), [""; 0]);
}

#[test]
fn a_made_up_name_is_never_one_of_the_user_s() {
    let sympy = |text: &str, form| problem(text).derive(form).unwrap().script(AlgebraSystem::Sympy).unwrap();
    for (text, form) in [
        ("param s\nparam s_\nL = integral(kappa^2 + s + s_^2)", Form::Smooth),
        (
            "function s, lambda_1\nL = integral(s(kappa) + lambda_1(kappa))\nconstraint everywhere(kappa <= 2)",
            Form::Smooth,
        ),
        ("param alpha_3\nL = alpha_3 norm2(I_<3,2>)\ncontinuity = G3\ndegree = 5", Form::Unknowns),
        (
            "param lambda_1\nL = lambda_1 sum(i, norm2(I_<i,2>))\nconstraint sum(i, y_i^2) = 1\npieces = 2",
            Form::Unknowns,
        ),
    ] {
        let script = sympy(text, form);
        let declared = script.lines().filter(|line| !line.contains(".diff("));
        let mut names: Vec<&str> = declared.filter_map(|line| line.split('"').nth(1)).collect();
        names.sort();
        assert!(names.len() >= 4 && names.windows(2).all(|pair| pair[0] != pair[1]), "{text}: {names:?}");
    }

    let rod = problem("param J\nparam H\nparam s\nL = integral(H kappa^2 + J tau^2 + s)");
    let mut options = DeriveOptions::default();
    (options.steps, options.conserved) = (true, true);
    let derivation = rod.derive_with(Form::Smooth, &options).unwrap();
    let names: Vec<String> =
        [derivation.steps(), derivation.conserved()].concat().into_iter().map(|own| own.name).collect();
    assert_eq!(names, ["f", "E_kappa", "E_tau", "H1", "F", "J1", "norm2(F)", "dot(F, J1)"]);
    assert!(derivation.equations()[0].latex.contains(r"\mathrm{s}"));
    assert!(problem("function kappa\nL = integral(kappa(kappa_s) + variation)").derive(Form::Smooth).is_err());
}
