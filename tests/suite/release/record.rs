//! Writing the transcripts of a release.

use std::fs;
use std::path::PathBuf;

use serde_json::{Value, json};

use super::bench::Bench;
use super::case::Case;
use super::transcript::{Release, Topic};

/// A thousand times finer than the finest tolerance, and a third shorter than a full float.
const STORED_DIGITS: usize = 11;

fn round_floats(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(round_floats),
        Value::Object(entries) => entries.values_mut().for_each(round_floats),
        Value::Number(number) if number.is_f64() => {
            let rounded = format!("{:.*e}", STORED_DIGITS - 1, number.as_f64().unwrap());
            *value = json!(rounded.parse::<f64>().unwrap());
        }
        _ => {}
    }
}

#[test]
#[ignore = "writes the recordings of a release: see tests/data/README.md"]
fn record() {
    let setting = |name: &str| PathBuf::from(std::env::var_os(name).unwrap_or_else(|| panic!("set {name}")));
    let program = setting("VARICURVE_RECORD_PROGRAM").canonicalize().unwrap();
    let release = Release { folder: setting("VARICURVE_RECORD_INTO") };
    let latest = Release::all().pop().unwrap();
    let source = if release.folder.exists() {
        &release
    } else {
        latest.copy_inputs(&release.folder.join("inputs"));
        &latest
    };
    for topic in Topic::ALL {
        let Some(transcript) = source.transcript(topic) else { continue };
        let mut text = String::new();
        for line in transcript.lines() {
            if let Some(command) = line.strip_prefix("$ ") {
                let mut observed = Bench::new(&program, &release).observe(&Case::parse(command));
                round_floats(&mut observed);
                text += &format!("{line}\n{observed}\n\n");
            } else if line.starts_with('~') {
                text += &format!("{line}\n");
            } else if line.starts_with('#') {
                text += &format!("{line}\n\n");
            }
        }
        fs::write(release.transcript_path(topic), text.trim_end().to_owned() + "\n").unwrap();
    }
}
