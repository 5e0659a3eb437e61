//! A solver takes new values for its parameters.

use varicurve::{Curve, ErrorKind, Solver};

use crate::common::*;

fn curves() -> [Curve; 2] {
    [[[0.0, 0.0], [1.0, 1.0], [2.0, 1.5]], [[6.0, 1.5], [7.0, 1.0], [8.0, 0.5]]]
        .map(|points| Curve::new(&points).unwrap())
}

fn answer(solver: &Solver) -> Vec<V> {
    let [left, right] = curves();
    polygon(solver.solve(left, right).unwrap().solution().unwrap().curve())
}

#[test]
fn a_new_value_gives_what_a_new_solver_would() {
    let springs = "sum(i, norm2(I_<i,2>))";
    for (text, values) in [
        (format!("L = {springs} + w sum(i, y_i)/9\npieces = 4"), [0.5, 0.0, -0.25]),
        (format!("L = {springs} + v sum(i, y_i)\nparam v = w^2/40\npieces = 4"), [0.5, 0.0, 1.0]),
        (format!("L = {springs} + sum(i, norm2(I_<i,1>)^w)\npieces = 4"), [1.0, 1.5, 3.0]),
        (format!("L = {springs} + (y_<w> - 1)^2\npieces = 4"), [3.0, 5.0, 4.0]),
        (format!("L = {springs}\nconstraint y_4 = w x_4/9\npieces = 4"), [0.5, 0.0, 1.0]),
        ("L = integral_dt(norm2(r_2)) + 30 w length\npieces = 40".into(), [0.5, 0.0, 7.0]),
    ] {
        let with = |value: f64| Solver::new(&problem(&format!("param w = {value}\n{text}"))).unwrap();
        let mut solver = with(4.0);
        let mut before = answer(&solver);
        for value in values {
            solver.set_param("w", value).unwrap();
            let after = answer(&solver);
            assert!(apart(&after, &answer(&with(value))) < 1e-10, "{text} with {value}");
            assert!(apart(&after, &before) > 1e-4, "{text} with {value}");
            before = after;
        }
    }
}

#[test]
fn a_bad_value_leaves_the_solver_as_it_was() {
    let mut solver =
        Solver::new(&problem("L = sum(i, norm2(I_<i,2>)) + (y_<w> - 1)^2\nparam w = 3\npieces = 4")).unwrap();
    let before = answer(&solver);
    assert_eq!(solver.set_param("v", 1.0).unwrap_err().kind(), ErrorKind::Name);
    assert_eq!(solver.set_param("w", f64::NAN).unwrap_err().kind(), ErrorKind::Value);
    assert!(solver.set_param("w", 2.5).unwrap_err().to_string().contains("whole"));
    assert_eq!(answer(&solver), before);
}

#[test]
fn a_new_weight_is_not_compiled_and_a_new_exponent_is() {
    use varicurve::inspection::compiled_variants;
    let text = "L = sum(i, norm2(I_<i,1>)^k + w y_i)\nparam w = 1\nparam k = 2\npieces = 3";
    let mut solver = varicurve::Solver::new(&crate::common::problem(text)).unwrap();
    solver.set_param("w", 0.3).unwrap();
    assert_eq!(compiled_variants(&solver), 1);
    solver.set_param("k", 3.0).unwrap();
    assert_eq!(compiled_variants(&solver), 0);
}
