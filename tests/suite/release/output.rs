//! What is pinned of standard output.

use std::collections::BTreeSet;

use serde_json::{Map, Value, json};

use super::case::Case;
use super::equations;
use crate::common::Run;

pub fn pinned(case: &Case, run: &Run) -> Value {
    let text = run.out.as_str();
    if case.has("--help") || case.has("-h") || case.has("help") {
        return json!({ "flags": flags_in_help(text) });
    }
    match case.command() {
        "--version" | "-V" => json!(text.split_whitespace().next()),
        "completions" => json!({ "knows_the_flags": text.contains("with-neighbours") }),
        "list" if case.args.len() == 1 => {
            json!({ "names": text.lines().map(|line| line.split(' ').next()).collect::<Vec<_>>() })
        }
        "list" => text.lines().filter(|line| !line.starts_with('#')).collect(),
        "batch" => text.lines().map(json_line).collect(),
        "derive" => equations::pinned(case, run),
        "solve" if case.has("--sweep") => text.lines().map(json_line).collect(),
        "smooth" if case.has("--json") => text.lines().map(json_line).collect(),
        "heal" if !case.has("--json") => healing_report(text),
        _ if case.has("--json") => run.json(),
        _ => report(text),
    }
}

fn flags_in_help(help: &str) -> BTreeSet<&str> {
    let entries = help.lines().map(str::trim_start).filter(|line| line.starts_with('-'));
    let flags = entries.flat_map(|line| line.split_whitespace().take_while(|word| word.starts_with('-')));
    flags.filter_map(|flag| flag.split([',', '[']).next()).filter(|flag| *flag != "-").collect()
}

/// The wording of an error is free to improve.
fn json_line(line: &str) -> Value {
    let mut result: Value = serde_json::from_str(line).unwrap();
    for key in ["error", "hint"] {
        if result[key].as_str().is_some_and(|text| !text.is_empty()) {
            result[key] = json!("(a message)");
        }
    }
    result
}

/// The labels of a text report, with those values that rounding cannot change.
fn report(text: &str) -> Value {
    const LABEL_WIDTH: usize = 16;
    const STABLE: [&str; 11] = [
        "status",
        "scheme",
        "spline",
        "root",
        "kind",
        "inflections",
        "knots",
        "verdict",
        "equations",
        "unknowns",
        "rank",
    ];

    let mut report = Map::new();
    for (label, value) in text.lines().filter_map(|line| line.split_at_checked(LABEL_WIDTH)) {
        let label = label.trim();
        if !label.is_empty() {
            report.insert(label.into(), json!(if STABLE.contains(&label) { value } else { "..." }));
        }
    }
    report.into()
}

/// The first word of each line, which is the kind of a change or a label, and the summary.
fn healing_report(text: &str) -> Value {
    let starts: Vec<_> = text.lines().filter_map(|line| line.split_whitespace().next()).collect();
    json!({ "starts": starts, "result": text.lines().find_map(|line| line.strip_prefix("result")).map(str::trim) })
}
