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
