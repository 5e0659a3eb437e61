//! Generated C and Rust are compiled and run, and their values compared with the printed equations.

use std::process::Command;

use crate::common::*;
use crate::oracle::{World, derivative};

const C_MAIN: &str = r#"
#include <stdio.h>
int main(void) {
    double x[UNKNOWNS], p[PARAMETERS + 1], r[EQUATIONS], j[EQUATIONS * UNKNOWNS];
    for (int k = 0; k < UNKNOWNS; k++) x[k] = 0.5 + 0.125 * k;
    for (int k = 0; k < PARAMETERS; k++) p[k] = 0.75 + 0.25 * k * k;
    residual(x, p, r);
    jacobian(x, p, j);
    for (int k = 0; k < EQUATIONS; k++) printf("%.17g\n", r[k]);
    for (int k = 0; k < EQUATIONS * UNKNOWNS; k++) printf("%.17g\n", j[k]);
}
"#;

const RUST_MAIN: &str = r#"
fn main() {
    let x: Vec<f64> = (0..UNKNOWNS).map(|k| 0.5 + 0.125 * k as f64).collect();
    let p: Vec<f64> = (0..PARAMETERS).map(|k| 0.75 + 0.25 * (k * k) as f64).collect();
    let (mut r, mut j) = ([f64::NAN; EQUATIONS], [f64::NAN; EQUATIONS * UNKNOWNS]);
    residual(&x, &p, &mut r);
    jacobian(&x, &p, &mut j);
    r.iter().chain(&j).for_each(|value| println!("{value}"));
}
"#;

fn compiled_values(language: &str, code: &str) -> Vec<f64> {
    let (folder, is_c) = (Folder::new(), language == "c");
    let (name, main, compiler) = if is_c { ("a.c", C_MAIN, "cc") } else { ("a.rs", RUST_MAIN, "rustc") };
    let flags: &[&str] = if is_c { &["-std=c99", "-Wall", "-Wextra", "-Werror", "-lm"] } else { &["-D", "warnings"] };
    folder.write(name, format!("{code}{main}"));
    let build =
        Command::new(compiler).arg(folder.path(name)).arg("-o").arg(folder.path("a.exe")).args(flags).output().unwrap();
    assert!(build.status.success(), "{}", String::from_utf8_lossy(&build.stderr));
    let output = Command::new(folder.path("a.exe")).output().unwrap();
    String::from_utf8(output.stdout).unwrap().lines().map(|line| line.parse().unwrap()).collect()
}

#[test]
fn c_and_rust_give_the_residual_and_its_derivatives() {
    let wild = "sum(i, int*atan2(I_<i,1>.y, 2 + abs(x_i)) + exp(-norm(I_<i,2>)) + log(2 + sin(y_i))^(2/3) + tan(x_i/9)^2 cos(pi gap))";
    for args in [
        &["example-6"][..],
        &["example-3"],
        &["links", "--pieces", "3"],
        &["-L", wild, "--param", "int", "--pieces", "2"],
    ] {
        let derive = |flags: &[&str]| run(&[&["derive"], args, flags].concat());
        let equations = derive(&["--form", "unknowns", "--json"]).json()["equations"].as_array().unwrap().clone();
        assert!(equations.len() >= 3, "{args:?}");
        for language in ["c", "rust"] {
            let (code, mut world) = (derive(&["--format", language]).out, World::new(2, 1, Vec::new()));
            let names = |array: &str| {
                code.lines().find_map(|line| line.strip_prefix(array)).unwrap().split(' ').map(String::from).zip(0..)
            };
            world.names.extend(names("// x: ").map(|(name, k)| (name, 0.5 + 0.125 * f64::from(k))));
            world.names.extend(names("// p: ").map(|(name, k)| (name, 0.75 + 0.25 * f64::from(k * k))));
            let value = |equation: &serde_json::Value, name: &str, h: f64| {
                let mut moved = world.clone();
                moved.names.entry(name.into()).and_modify(|x| *x += h);
                moved.eval(equation["text"].as_str().unwrap()).scalar()
            };
            let slopes =
                equations.iter().flat_map(|e| names("// x: ").map(move |(name, _)| derivative(|h| value(e, &name, h))));
            let expected: Vec<f64> = equations.iter().map(|e| value(e, "", 0.0)).chain(slopes).collect();
            let values = compiled_values(language, &code);
            assert_eq!(values.len(), expected.len());
            assert!(
                values.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 1e-7 * (1.0 + b.abs())),
                "{args:?} {language}"
            );
        }
    }
}

#[test]
fn code_calls_the_functions_that_the_user_supplies() {
    let lagrangian = "sum(i, norm2(I_<i,1>)/2 - V(norm(p_i)) + W(x_i, 2 y_i) W(y_i, V(x_i)))";
    let code = |functions: &[&str], language| {
        run(&[&["derive", "-L", lagrangian, "--pieces", "2", "--format", language], functions].concat()).out
    };
    let supplied = [
        ("d0_V", "a*a*a"),
        ("d1_V", "3.0*a*a"),
        ("d2_V", "6.0*a"),
        ("d0_0_W", "a*a*b*b*b"),
        ("d1_0_W", "2.0*a*b*b*b"),
        ("d0_1_W", "3.0*a*a*b*b"),
        ("d2_0_W", "2.0*b*b*b + 0.0*a"),
        ("d1_1_W", "6.0*a*b*b"),
        ("d0_2_W", "6.0*a*a*b"),
    ];
    for language in ["c", "rust"] {
        let define = |(name, value): (&str, &str)| match (language, name.ends_with('V')) {
            ("c", true) => format!("double {name}(double a) {{ return {value}; }}\n"),
            ("c", false) => format!("double {name}(double a, double b) {{ return {value}; }}\n"),
            (_, true) => format!("fn {name}(a: f64) -> f64 {{ {value} }}\n"),
            (_, false) => format!("fn {name}(a: f64, b: f64) -> f64 {{ {value} }}\n"),
        };
        let general = code(&["--function", "V, W"], language);
        let definitions = supplied.map(define).concat();
        let whole = match language {
            "c" => general + &definitions,
            _ => format!(
                "mod general {{ {general} }}\nuse general::{{EQUATIONS, PARAMETERS, UNKNOWNS}};\nstruct Own;\n\
                 impl general::Functions for Own {{ {definitions} }}\n\
                 fn residual(x: &[f64], p: &[f64], r: &mut [f64]) {{ general::residual::<Own>(x, p, r) }}\n\
                 fn jacobian(x: &[f64], p: &[f64], j: &mut [f64]) {{ general::jacobian::<Own>(x, p, j) }}\n"
            ),
        };
        let explicit = code(&["--function", "V(a) = a^3", "--function", "W(a, b) = a^2 b^3"], language);
        let [ours, expected] = [whole, explicit].map(|code| compiled_values(language, &code));
        assert!(
            ours.len() == 20 && ours.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 1e-9 * (1.0 + b.abs())),
            "{language}"
        );
    }
}

#[test]
fn scripts_keep_the_user_s_names_apart_from_the_other_system_s() {
    let script = |format| {
        run(&[
            "derive",
            "example-1",
            "-L",
            "lambda norm(I_<2,1>) + E/3 y_2^2",
            "--scheme",
            "stationary",
            "--param",
            "lambda",
            "--param",
            "E",
            "--format",
            format,
        ])
        .out
    };
    insta::assert_snapshot!(script("sympy") + &script("mathematica"));
}
