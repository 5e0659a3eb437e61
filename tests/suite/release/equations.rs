//! What is pinned of the output of `derive`.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::case::Case;
use crate::common::{Run, V};
use crate::oracle::{Rule, World};

/// In bytes. A longer equation is stored as a hash.
const LONGEST_TEXT: usize = 100;

pub fn pinned(case: &Case, run: &Run) -> Value {
    let format = case.values(&["--format"]).next().unwrap_or(if case.has("--json") { "json" } else { "text" });
    let lines = run.out.lines().filter(|line| !line.is_empty());
    match format.to_lowercase().as_str() {
        "json" if run.json()["source"].is_string() => without_formulas(run.json()),
        "json" => derivation_object(case, run.json()),
        "c" | "rust" => {
            let interface = ["// x:", "// p:", "// r:", "// j:", "enum ", "void ", "pub "];
            lines.filter(|line| interface.iter().any(|start| line.starts_with(start))).collect()
        }
        "latex" => lines.filter(|line| line.starts_with('\\') || line.contains('&')).map(abridged).collect(),
        _ => lines.filter(|line| !line.starts_with('#') && !line.starts_with("(*")).map(abridged).collect(),
    }
}

/// A learnt problem has its fitted coefficients, to the last digit, in every formula.
fn without_formulas(mut value: Value) -> Value {
    match &mut value {
        Value::Array(items) => items.iter_mut().for_each(|item| *item = without_formulas(item.take())),
        Value::Object(entries) => {
            for (key, entry) in entries {
                let is_formula = ["source", "text", "latex"].contains(&key.as_str()) && entry.is_string();
                *entry = if is_formula { json!("(a formula)") } else { without_formulas(entry.take()) };
            }
        }
        _ => {}
    }
    value
}

fn derivation_object(case: &Case, mut object: Value) -> Value {
    // Every recorded Gauss sum sets its nodes, to stay small.
    let is_gauss_sum = case.has("--nodes") && object["form"] != "invariants";
    let is_in_invariants = object["form"] == "invariants";
    let has_z = object["unknowns"]
        .as_array()
        .is_some_and(|names| names.iter().any(|name| name.as_str().unwrap().starts_with("z_")));
    let dim = if has_z || case.values(&["--dim"]).any(|dim| dim == "3") { 3 } else { 2 };
    let point = generic_point();
    for list in ["equations", "general", "conserved", "steps", "where"] {
        for item in object.get_mut(list).and_then(Value::as_array_mut).into_iter().flatten() {
            let text = item["text"].as_str().unwrap().to_owned();
            let latex = item["latex"].as_str().unwrap().to_owned();
            let is_along_the_curve = item["name"].as_str().unwrap().ends_with("_t");
            if is_gauss_sum {
                let value = point.eval(&text).scalar();
                assert!(value.is_finite(), "{}", case.line);
                item["text"] = json!(value);
                item["latex"] = json!(!latex.is_empty());
            } else {
                if is_in_invariants
                    && list != "steps"
                    && !is_along_the_curve
                    && let Some(value) = value_in_invariants(&text, dim)
                {
                    item["value"] = json!(value.as_slice());
                    item["bytes"] = json!(text.len());
                }
                item["text"] = json!(abridged(&text));
                item["latex"] = json!(abridged(&latex));
            }
        }
    }
    for key in ["text", "latex"] {
        if let Some(Value::String(text)) = object.get_mut("lagrangian").and_then(|item| item.get_mut(key)) {
            *text = abridged(text);
        }
    }
    object
}

/// Values for p_-2 to p_12 and for the other names in a Gauss sum, with no symmetry to hide an error.
fn generic_point() -> World {
    let points = (-2..=12).map(f64::from).map(|m| V::new(m + 0.2 * m.cos(), (0.9 * m).sin(), (0.7 * m).cos()));
    let mut world = World::new(3, -2, points.collect());
    let names = ["alpha", "beta", "alpha_2", "beta_2", "left_kx", "left_ky", "right_kx", "right_ky"];
    let values = [0.7, 0.6, 0.3, 0.2, 0.1, -0.25, 0.15, 0.35];
    world.names.extend(names.map(String::from).into_iter().zip(values));
    // Those that mention the gap have six points.
    let chord = *world.point(6) - *world.point(1);
    world.names.insert("gap".into(), chord.norm());
    world
}

/// The value of a formula on one long curve with no symmetry, if it has one there that the oracle can work out.
fn value_in_invariants(text: &str, dim: usize) -> Option<V> {
    /// `lambda_` is what stands before the index in `lambda_<1,i>`. The inputs call their functions V and W.
    const BEYOND_THE_ORACLE: [&str; 5] = ["at", "t", "lambda_", "V", "W"];
    /// The starts of the names of multipliers, of points to pass through, and of what the neighbours supply.
    const SYMBOLS: [&str; 4] = ["lambda_", "q_", "left_", "right_"];

    let names: BTreeSet<_> = text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').collect();
    if BEYOND_THE_ORACLE.iter().any(|name| names.contains(name)) {
        return None;
    }
    let point = |m: f64| V::new(m + 0.2 * m.cos(), 2.0 + (0.9 * m).sin(), if dim == 3 { (0.7 * m).cos() } else { 0.0 });
    let mut world = World {
        n: 12,
        degree: 5,
        rule: Rule::Gauss(3),
        ..World::new(dim, -5, (-5..50).map(f64::from).map(point).collect())
    };
    world.names.insert("i".into(), 5.0);
    for name in names.into_iter().filter(|name| SYMBOLS.iter().any(|start| name.starts_with(start))) {
        world.names.insert(name.into(), 0.5 + (hash(name) % 1000) as f64 / 1000.0);
    }
    let value = world.eval(text).components();
    value.iter().all(|x| x.is_finite()).then_some(value)
}

/// The text, or if it is long, its length and its hash.
fn abridged(text: &str) -> String {
    if text.len() <= LONGEST_TEXT { text.into() } else { format!("{} bytes #{:016x}", text.len(), hash(text)) }
}

/// FNV-1a, which unlike the hash of `std` is the same in every version.
fn hash(text: &str) -> u64 {
    const OFFSET: u64 = 0xcbf2_9ce4_8422_2325;
    const PRIME: u64 = 0x0100_0000_01b3;

    text.bytes().fold(OFFSET, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(PRIME))
}
