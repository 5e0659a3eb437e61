//! What may differ between a recording and a later answer.

use serde_json::{Map, Value, json};

use super::case::Case;
use super::corrections::corrected_keys;
use super::tolerance::Tolerance;
use super::transcript::Recording;

/// The keys of lists that a later release may add to.
const GROWING_LISTS: [&str; 3] = ["notes", "flags", "names"];

/// The terms on which one command is compared.
#[derive(Default)]
pub struct Comparison {
    tolerance: Tolerance,
    corrected_keys: Vec<&'static str>,
}

impl Comparison {
    pub fn of(recording: &Recording) -> Self {
        Self { tolerance: recording.tolerance, corrected_keys: corrected_keys(&recording.case) }
    }

    /// Each way in which `now` breaks the promise of `then`, with its path from `path`.
    pub fn differences(&self, path: &str, then: &Value, now: &Value) -> Vec<String> {
        let key = path.rsplit('/').next().unwrap();
        match (then, now) {
            _ if self.corrected_keys.contains(&key) => Vec::new(),
            (Value::Object(then), Value::Object(now)) => self.of_entries(path, then, now),
            (Value::Array(then), Value::Array(now)) if GROWING_LISTS.contains(&key) => {
                let lost = then.iter().filter(|then| !now.iter().any(|now| self.allows(path, then, now)));
                lost.map(|item| format!("{path} has lost {item}")).collect()
            }
            (Value::Array(then), Value::Array(now)) if then.len() == now.len() => {
                (0..then.len()).flat_map(|k| self.differences(&format!("{path}/{k}"), &then[k], &now[k])).collect()
            }
            _ if self.allows(path, then, now) => Vec::new(),
            _ => vec![format!("{path} was {then}, and is {now}")],
        }
    }

    fn of_entries(&self, path: &str, then: &Map<String, Value>, now: &Map<String, Value>) -> Vec<String> {
        // An equation that has become shorter has another text. Its value is still compared.
        let bytes = [then, now].map(|object| object.get("bytes").and_then(Value::as_u64));
        let is_simplified = matches!(bytes, [Some(then), Some(now)] if now < then) && then.contains_key("value");
        let of_entry = |(key, then): (&String, &Value)| match now.get(key) {
            Some(_) if is_simplified && ["text", "latex", "bytes"].contains(&key.as_str()) => Vec::new(),
            Some(now) => self.differences(&format!("{path}/{key}"), then, now),
            None => vec![format!("{path}/{key} is missing")],
        };
        then.iter().flat_map(of_entry).collect()
    }

    fn allows(&self, path: &str, then: &Value, now: &Value) -> bool {
        match (then, now) {
            (Value::String(then), Value::String(now)) => self.tolerance.allows_text(path, then, now),
            (Value::Number(then), Value::Number(now)) if then.is_f64() && now.is_f64() => {
                self.tolerance.allows_number(path, then.as_f64().unwrap(), now.as_f64().unwrap())
            }
            _ => then == now,
        }
    }
}

fn strictly(then: &Value, now: &Value) -> Vec<String> {
    Comparison::default().differences("", then, now)
}

#[test]
fn the_comparer_allows_additions_and_rounding_and_nothing_else() {
    let then = json!({
        "status": "solved", "degree": 3, "points": [[4.0, 0.0], [650.0, 5.5]], "value": -74.0,
        "residual": 1e-17, "notes": ["a"], "auto": { "goal": 2 }, "digits": null,
    });
    let with = |key: &str, value: Value| {
        let mut now = then.clone();
        now[key] = value;
        strictly(&then, &now)
    };
    for (key, allowed) in [
        ("new", json!(1)),
        ("auto", json!({ "goal": 2, "new": 1 })),
        ("notes", json!(["b", "a"])),
        ("points", json!([[4.0, 1e-12], [650.000_000_1, 5.5]])),
        ("residual", json!(1e-13)),
    ] {
        assert_eq!(with(key, allowed), [""; 0]);
    }
    for (key, changed) in [
        ("status", json!("cusp")),
        ("degree", json!(4)),
        ("degree", json!(3.0)),
        ("points", json!([[4.0, 1e-7], [650.0, 5.5]])),
        ("points", json!([[4.0, 0.0]])),
        ("points", json!([[4.0, 0.0], [650.0, 5.5], [0.0, 0.0]])),
        ("value", json!(-74.000_01)),
        ("value", Value::Null),
        ("residual", json!(1e-6)),
        ("notes", json!(["b"])),
        ("auto", json!({})),
        ("digits", json!({})),
    ] {
        let found = with(key, changed);
        assert!(found.len() == 1 && found[0].starts_with(&format!("/{key}")), "{key}: {found:?}");
    }
    for key in then.as_object().unwrap().keys() {
        let mut now = then.clone();
        now.as_object_mut().unwrap().remove(key);
        assert_eq!(strictly(&then, &now), [format!("/{key} is missing")]);
    }
}

#[test]
fn the_comparer_allows_a_new_text_only_if_it_is_shorter_and_has_the_same_value() {
    let equation = |text: &str, value: f64| json!({ "text": text, "bytes": text.len(), "value": [value] });
    let then = equation("a*b + a*c", 2.5);
    assert_eq!(strictly(&then, &equation("a*(b+c)", 2.5)), [""; 0]);
    for changed in [equation("a*(b-c)", 2.4), equation("a*c + a*b", 2.5), equation("a*(b + c + 0)", 2.5)] {
        assert_ne!(strictly(&then, &changed), [""; 0]);
    }
}

#[test]
fn a_search_may_stop_elsewhere_but_not_find_another_curve() {
    let then = json!({
        "control_points": [[1.0]], "value": 2.0, "inflections": 1, "text": "beta = 0.835760392",
        "notes": ["From 7 starts, it misses by 0.25."],
    });
    let passes = |tolerance, key: &str, value: Value| {
        let mut now = then.clone();
        now[key] = value;
        Comparison { tolerance, ..Comparison::default() }.differences("", &then, &now).is_empty()
    };
    for (key, near) in [
        ("control_points", json!([[1.000_01]])),
        ("text", json!("beta = 0.835760401")),
        ("notes", json!(["From 9 starts, it misses by 0.26."])),
    ] {
        assert!(passes(Tolerance::Search, key, near.clone()) && !passes(Tolerance::Rounding, key, near), "{key}");
    }
    let slid = json!([[1.001]]);
    assert!(
        passes(Tolerance::Sliding, "control_points", slid.clone())
            && !passes(Tolerance::Search, "control_points", slid)
    );
    for (key, changed) in [
        ("control_points", json!([[1.01]])),
        ("value", json!(2.001)),
        ("inflections", json!(2)),
        ("text", json!("beta = 0.836")),
        ("text", json!("alpha = 0.835760392")),
        ("notes", json!(["From 7 starts, it misses."])),
    ] {
        assert!(!passes(Tolerance::Search, key, changed.clone()) && !passes(Tolerance::Sliding, key, changed), "{key}");
    }
}

#[test]
fn a_correction_frees_only_the_value_of_its_key_in_its_command() {
    let then = json!({ "peak_curvature": 0.0, "inflections": 0, "roots": [{ "peak_curvature": 0.0 }] });
    let faults = |line: &str, now: &Value| {
        let corrected_keys = corrected_keys(&Case::parse(line));
        Comparison { corrected_keys, ..Comparison::default() }.differences("", &then, now).len()
    };
    let corrected = json!({ "peak_curvature": null, "inflections": 0, "roots": [{ "peak_curvature": 2.5 }] });
    assert_eq!(faults("solve pendulum --all --json", &corrected), 0);
    assert_eq!(faults("solve pendulum-2 --json", &corrected), 2);
    assert_eq!(faults("solve dubins --json", &corrected), 2);
    assert_eq!(faults("solve pendulum --json", &json!({ "inflections": 1, "roots": [{}] })), 3);
}

#[test]
fn the_points_in_a_listing_may_be_rounded_otherwise_and_an_equation_may_not() {
    let then = json!("degree 3, 7 points, from (-1.3e-15, 0) to (4, 1.26794919)");
    assert_eq!(strictly(&then, &json!("degree 3, 7 points, from (0, 0) to (4, 1.26794919)")), [""; 0]);
    assert_ne!(strictly(&then, &json!("degree 3, 8 points, from (0, 0) to (4, 1.26794919)")), [""; 0]);
    assert_ne!(strictly(&then, &json!("degree 3, 7 points, from (0, 0) to (4, 1.2679493)")), [""; 0]);
    assert_ne!(strictly(&json!("x_2 - 1000000000"), &json!("x_2 - 1000000001")), [""; 0]);
}
