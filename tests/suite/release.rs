//! What earlier releases gave, this one gives. `tests/data/release-1/README.md` describes the
//! recordings, and what may differ from them.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::{Map, Value, json};

use crate::common::{Folder, Run, V};
use crate::oracle::{Rule, World};

const DATA: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data");
const PROGRAM: &str = env!("CARGO_BIN_EXE_varicurve");
const TOPICS: [&str; 5] = ["solve", "roots", "check", "derive", "flags"];

/// Relative to a number, or to 1 if that is more; no recorded curve is smaller than 1. It is well
/// above what another order of operations changes, and well below what another formula does.
const ROUNDING: f64 = 1e-8;
/// A thousand times finer than `ROUNDING`, and a third shorter than a full float.
const STORED_DIGITS: usize = 11;
/// A residual is rounding noise, so only its order of magnitude means anything.
const SMALL_RESIDUAL: f64 = 1e-9;
/// In bytes. A longer equation is stored as a hash.
const LONGEST_TEXT: usize = 100;
/// The keys of lists that a later release may add to.
const GROWING_LISTS: [&str; 3] = ["notes", "flags", "names"];

// Transcripts

/// One command of a transcript.
struct Case {
    line: String,
    args: Vec<String>,
    /// The file after `<`.
    stdin: Option<String>,
}

impl Case {
    /// Splits a line as a shell would, if it knew only spaces, single quotes and `<`.
    fn parse(line: &str) -> Self {
        let mut args: Vec<String> = Vec::new();
        for (k, part) in line.split('\'').enumerate() {
            let is_quoted = k % 2 == 1;
            if is_quoted {
                args.push(part.into());
            } else {
                args.extend(part.split_whitespace().map(String::from));
            }
        }
        let stdin = args.iter().position(|arg| arg == "<").map(|at| args.split_off(at).remove(1));
        Self { line: line.into(), args, stdin }
    }

    fn has(&self, word: &str) -> bool {
        self.args.iter().any(|arg| arg == word)
    }

    /// What follows each use of one of these flags.
    fn values<'a>(&'a self, flags: &'a [&str]) -> impl Iterator<Item = &'a str> {
        self.args.windows(2).filter(|pair| flags.contains(&pair[0].as_str())).map(|pair| pair[1].as_str())
    }
}

struct Recording {
    case: Case,
    observed: Value,
}

fn releases() -> Vec<PathBuf> {
    let is_release = |path: &PathBuf| path.file_name().unwrap().to_string_lossy().starts_with("release-");
    let releases: Vec<_> = fs::read_dir(DATA).unwrap().map(|entry| entry.unwrap().path()).filter(is_release).collect();
    assert!(!releases.is_empty());
    releases
}

fn transcript(release: &Path, topic: &str) -> String {
    fs::read_to_string(release.join(format!("{topic}.txt"))).unwrap()
}

fn recordings(release: &Path, topic: &str) -> Vec<Recording> {
    let text = transcript(release, topic);
    let mut lines = text.lines();
    let mut recordings = Vec::new();
    while let Some(line) = lines.next() {
        if let Some(command) = line.strip_prefix("$ ") {
            let observed = serde_json::from_str(lines.next().unwrap_or_default());
            let observed = observed.unwrap_or_else(|_| panic!("nothing is recorded for `{command}`"));
            recordings.push(Recording { case: Case::parse(command), observed });
        }
    }
    assert!(!recordings.is_empty(), "{topic}");
    recordings
}

fn copy_files(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap() {
        let entry = entry.unwrap();
        fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
    }
}

// What is pinned of a run

/// A program, and a fresh copy of a release's inputs to run it on.
struct Bench<'a> {
    program: &'a Path,
    folder: Folder,
}

impl<'a> Bench<'a> {
    fn new(program: &'a Path, release: &Path) -> Self {
        let folder = Folder::new();
        copy_files(&release.join("inputs"), &folder.path(""));
        Self { program, folder }
    }

    fn run(&self, case: &Case) -> Run {
        let stdin = match &case.stdin {
            Some(name) => File::open(self.folder.path(name)).unwrap().into(),
            None => Stdio::null(),
        };
        let mut command = Command::new(self.program);
        let output = command.args(&case.args).current_dir(self.folder.path("")).stdin(stdin).output().unwrap();
        Run {
            code: output.status.code().unwrap_or_else(|| panic!("`{}` was killed", case.line)),
            out: String::from_utf8(output.stdout).unwrap(),
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }

    fn observe(&self, case: &Case) -> Value {
        let run = self.run(case);
        if run.code != 0 && run.out.is_empty() {
            return json!({ "exit": run.code, "has_message": !run.err.trim().is_empty() });
        }
        let mut observed = json!({ "exit": run.code, "output": output(case, &run) });
        for name in case.values(&["-o", "--output"]) {
            observed["files"][name] = self.curve_file(name);
        }
        for name in case.values(&["--plot"]) {
            observed["files"][name] = plot_parts(&self.folder.read(name));
        }
        observed
    }

    fn curve_file(&self, name: &str) -> Value {
        let text = self.folder.read(name);
        if name.ends_with(".json") {
            return serde_json::from_str(&text).unwrap();
        }
        if name.ends_with(".csv") {
            let field = |field: &str| field.parse::<f64>().map_or_else(|_| json!(field), |number| json!(number));
            return text.lines().map(|row| row.split(',').map(field).collect::<Value>()).collect();
        }
        // The count of points in an SVG path shows `--tolerance`. DXF may take any entity that fits.
        let start = if name.ends_with(".svg") { "degree" } else { "from" };
        let listing = self.run(&Case::parse(&format!("list {name}"))).out;
        listing.lines().filter_map(|line| line.find(start).map(|at| &line[at..])).collect()
    }
}

fn output(case: &Case, run: &Run) -> Value {
    let text = run.out.as_str();
    if case.has("--help") || case.has("-h") || case.has("help") {
        return json!({ "flags": flags_in_help(text) });
    }
    match case.args[0].as_str() {
        "--version" | "-V" => json!(text.split_whitespace().next()),
        "completions" => json!({ "knows_the_flags": text.contains("with-neighbours") }),
        "list" if case.args.len() == 1 => {
            json!({ "names": text.lines().map(|line| line.split(' ').next()).collect::<Vec<_>>() })
        }
        "list" => text.lines().filter(|line| !line.starts_with('#')).collect(),
        "batch" => text.lines().map(batch_line).collect(),
        "derive" => derivation(case, run),
        _ if case.has("--json") => run.json(),
        _ => report(text),
    }
}

fn flags_in_help(help: &str) -> BTreeSet<&str> {
    let entries = help.lines().map(str::trim_start).filter(|line| line.starts_with('-'));
    let flags = entries.flat_map(|line| line.split_whitespace().take_while(|word| word.starts_with('-')));
    flags.map(|flag| flag.trim_end_matches(',')).filter(|flag| *flag != "-").collect()
}

/// The wording of an error is free to improve.
fn batch_line(line: &str) -> Value {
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

fn derivation(case: &Case, run: &Run) -> Value {
    let format = case.values(&["--format"]).next().unwrap_or(if case.has("--json") { "json" } else { "text" });
    let lines = run.out.lines().filter(|line| !line.is_empty());
    match format.to_lowercase().as_str() {
        "json" => derivation_object(case, run.json()),
        "c" | "rust" => {
            let interface = ["// x:", "// p:", "// r:", "// j:", "enum ", "void ", "pub "];
            lines.filter(|line| interface.iter().any(|start| line.starts_with(start))).collect()
        }
        "latex" => lines.filter(|line| line.starts_with('\\') || line.contains('&')).map(abridged).collect(),
        _ => lines.filter(|line| !line.starts_with('#') && !line.starts_with("(*")).map(abridged).collect(),
    }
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
    for list in ["equations", "general", "conserved", "steps"] {
        for item in object.get_mut(list).and_then(Value::as_array_mut).into_iter().flatten() {
            let text = item["text"].as_str().unwrap().to_owned();
            let latex = item["latex"].as_str().unwrap().to_owned();
            if is_gauss_sum {
                let value = point.eval(&text).scalar();
                assert!(value.is_finite(), "{}", case.line);
                item["text"] = json!(value);
                item["latex"] = json!(!latex.is_empty());
            } else {
                if is_in_invariants && list != "steps" {
                    item["value"] = json!(value_in_invariants(&text, dim).as_slice());
                    item["bytes"] = json!(text.len());
                }
                item["text"] = json!(abridged(&text));
                item["latex"] = json!(abridged(&latex));
            }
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

/// The value of a formula on one long curve with no symmetry.
fn value_in_invariants(text: &str, dim: usize) -> V {
    let point = |m: f64| V::new(m + 0.2 * m.cos(), 2.0 + (0.9 * m).sin(), if dim == 3 { (0.7 * m).cos() } else { 0.0 });
    let mut world = World {
        n: 12,
        degree: 5,
        rule: Rule::Gauss(3),
        ..World::new(dim, -5, (-5..50).map(f64::from).map(point).collect())
    };
    world.names.insert("i".into(), 5.0);
    let value = world.eval(text).components();
    assert!(value.iter().all(|x| x.is_finite()), "{text}");
    value
}

/// The text, or if it is long, its length and 64-bit FNV-1a hash.
fn abridged(text: &str) -> String {
    const OFFSET: u64 = 0xcbf2_9ce4_8422_2325;
    const PRIME: u64 = 0x0100_0000_01b3;

    if text.len() <= LONGEST_TEXT {
        return text.into();
    }
    let hash = text.bytes().fold(OFFSET, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(PRIME));
    format!("{} bytes #{hash:016x}", text.len())
}

fn plot_parts(svg: &str) -> Value {
    let document = roxmltree::Document::parse(svg).unwrap();
    let count = |class| document.descendants().filter(|node| node.attribute("class") == Some(class)).count();
    ["neighbour", "piece", "polygon", "comb"].into_iter().map(|class| (class, count(class))).collect()
}

// Comparing

/// Each way in which `now` breaks the promise of `then`, with its path from `path`.
fn differences(path: &str, then: &Value, now: &Value) -> Vec<String> {
    let key = path.rsplit('/').next().unwrap();
    match (then, now) {
        (Value::Object(then), Value::Object(now)) => {
            // An equation that has become shorter has another text. Its value is still compared.
            let bytes = [then, now].map(|object| object.get("bytes").and_then(Value::as_u64));
            let is_simplified = matches!(bytes, [Some(then), Some(now)] if now < then) && then.contains_key("value");
            let of_entry = |(key, then): (&String, &Value)| match now.get(key) {
                Some(_) if is_simplified && ["text", "latex", "bytes"].contains(&key.as_str()) => Vec::new(),
                Some(now) => differences(&format!("{path}/{key}"), then, now),
                None => vec![format!("{path}/{key} is missing")],
            };
            then.iter().flat_map(of_entry).collect()
        }
        (Value::Array(then), Value::Array(now)) if GROWING_LISTS.contains(&key) => {
            let lost = then.iter().filter(|item| !now.contains(item));
            lost.map(|item| format!("{path} has lost {item}")).collect()
        }
        (Value::Array(then), Value::Array(now)) if then.len() == now.len() => {
            (0..then.len()).flat_map(|k| differences(&format!("{path}/{k}"), &then[k], &now[k])).collect()
        }
        _ if then == now || is_rounding(key, then, now) => Vec::new(),
        _ => vec![format!("{path} was {then}, and is {now}")],
    }
}

fn is_rounding(key: &str, then: &Value, now: &Value) -> bool {
    if !then.is_f64() || !now.is_f64() {
        return false;
    }
    let then = then.as_f64().unwrap();
    let now = now.as_f64().unwrap();
    if key == "residual" {
        return (0.0..=SMALL_RESIDUAL.max(10.0 * then)).contains(&now);
    }
    (now - then).abs() <= ROUNDING * then.abs().max(1.0)
}

fn assert_unchanged(topic: &str) {
    let mut failures = Vec::new();
    for release in releases() {
        for Recording { case, observed } in recordings(&release, topic) {
            let now = Bench::new(Path::new(PROGRAM), &release).observe(&case);
            let found = differences("", &observed, &now);
            if !found.is_empty() {
                failures.push(format!("$ {}\n  {}", case.line, found.join("\n  ")));
            }
        }
    }
    assert!(failures.is_empty(), "{} commands have changed:\n{}", failures.len(), failures.join("\n"));
}

#[test]
fn solve_gives_the_same_curves() {
    assert_unchanged("solve");
}

#[test]
fn the_roots_and_their_digits_are_the_same() {
    assert_unchanged("roots");
}

#[test]
fn check_gives_the_same_verdicts() {
    assert_unchanged("check");
}

#[test]
fn derive_gives_the_same_equations() {
    assert_unchanged("derive");
}

#[test]
fn every_flag_does_the_same() {
    assert_unchanged("flags");
}

#[test]
fn the_recordings_use_every_flag_and_lagrangian_of_their_release() {
    for release in releases() {
        let all: Vec<Recording> = TOPICS.iter().flat_map(|topic| recordings(&release, topic)).collect();
        let listed = |line: &str, key: &str| -> Vec<String> {
            let recording = all.iter().find(|recording| recording.case.line == line).unwrap();
            serde_json::from_value(recording.observed["output"][key].clone()).unwrap()
        };
        for command in ["derive", "check", "solve", "batch"] {
            let mut words = listed(&format!("{command} --help"), "flags");
            assert!(words.contains(&"--pieces".into()), "{command}: {words:?}");
            words.retain(|flag| flag != "-h");
            if command != "batch" {
                words.extend(listed("list", "names"));
            }
            for word in words {
                let is_use = |recording: &Recording| {
                    recording.case.args[0] == command && recording.case.has(&word) && recording.observed["exit"] != 2
                };
                assert!(all.iter().any(is_use), "{command} {word}");
            }
        }
    }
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
        differences("", &then, &now)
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
        assert_eq!(differences("", &then, &now), [format!("/{key} is missing")]);
    }
}

#[test]
fn a_slightly_different_lagrangian_does_not_pass_for_the_recorded_one() {
    let release = Path::new(DATA).join("release-1");
    for (topic, line, change, place) in [
        ("solve", "solve kepler --json", "--param mass=1.00001", "/output/control_points/"),
        ("derive", "derive bending --json", "--param evenness=1/11", "/output/equations/0/value"),
        (
            "derive",
            "derive bending --pieces 1 --nodes 2 --form unknowns --json",
            "--param evenness=0.1001",
            "/output/equations/0/text",
        ),
    ] {
        let recorded = recordings(&release, topic).into_iter().find(|recording| recording.case.line == line).unwrap();
        let now = Bench::new(Path::new(PROGRAM), &release).observe(&Case::parse(&format!("{line} {change}")));
        let found = differences("", &recorded.observed, &now);
        assert!(found.iter().any(|difference| difference.starts_with(place)), "{line}: {found:?}");
    }
}

// Recording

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
#[ignore = "writes the recordings of a release: see tests/data/release-1/README.md"]
fn record() {
    let setting = |name: &str| PathBuf::from(std::env::var_os(name).unwrap_or_else(|| panic!("set {name}")));
    let program = setting("VARICURVE_RECORD_PROGRAM").canonicalize().unwrap();
    let release = setting("VARICURVE_RECORD_INTO");
    let source = if release.exists() { release.clone() } else { Path::new(DATA).join("release-1") };
    if source != release {
        copy_files(&source.join("inputs"), &release.join("inputs"));
    }
    for topic in TOPICS {
        let mut paragraphs = Vec::new();
        for line in transcript(&source, topic).lines() {
            if let Some(command) = line.strip_prefix("$ ") {
                let mut observed = Bench::new(&program, &release).observe(&Case::parse(command));
                round_floats(&mut observed);
                paragraphs.push(format!("{line}\n{observed}\n"));
            } else if line.starts_with('#') {
                paragraphs.push(format!("{line}\n"));
            }
        }
        fs::write(release.join(format!("{topic}.txt")), paragraphs.join("\n")).unwrap();
    }
}

#[test]
fn the_comparer_allows_a_new_text_only_if_it_is_shorter_and_has_the_same_value() {
    let equation = |text: &str, value: f64| json!({ "text": text, "bytes": text.len(), "value": [value] });
    let then = equation("a*b + a*c", 2.5);
    assert_eq!(differences("", &then, &equation("a*(b+c)", 2.5)), [""; 0]);
    for changed in [equation("a*(b-c)", 2.4), equation("a*c + a*b", 2.5), equation("a*(b + c + 0)", 2.5)] {
        assert_ne!(differences("", &then, &changed), [""; 0]);
    }
}
