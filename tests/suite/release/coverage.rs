//! The recordings leave out no flag and no built-in Lagrangian.

use super::transcript::{Recording, Release};

/// `serve` does not end by itself, so only its help is recorded.
const COMMANDS: [&str; 7] = ["derive", "check", "solve", "batch", "heal", "smooth", "list"];
/// Those that are run on every built-in Lagrangian.
const ON_BUILT_INS: [&str; 3] = ["derive", "check", "solve"];
const BAD_INPUT: i32 = 2;

/// A list in the output of a command, or nothing if the release did not have the command.
fn listed(recordings: &[Recording], line: &str, key: &str) -> Vec<String> {
    let Some(recording) = recordings.iter().find(|recording| recording.case.line == line) else { return Vec::new() };
    let words: Vec<String> = serde_json::from_value(recording.observed["output"][key].clone()).unwrap();
    assert!(!words.is_empty(), "{line}");
    words
}

/// The flags and names that a release lists, and that none of the `recordings` uses.
fn unused(release: &Release, recordings: &[Recording]) -> Vec<String> {
    let own = release.every_recording();
    let mut unused = Vec::new();
    for command in COMMANDS {
        let mut words = listed(&own, &format!("{command} --help"), "flags");
        words.retain(|flag| flag != "-h");
        if ON_BUILT_INS.contains(&command) {
            words.extend(listed(&own, "list", "names"));
        }
        for word in words {
            let is_use = |Recording { case, observed, .. }: &Recording| {
                case.command() == command && case.has(&word) && observed["exit"] != BAD_INPUT
            };
            if !recordings.iter().any(is_use) {
                unused.push(format!("{command} {word}"));
            }
        }
    }
    unused
}

/// A release need not record again what an earlier one has, since that goes on being tested.
#[test]
fn every_flag_and_lagrangian_of_a_release_is_used_by_it_or_by_an_earlier_one() {
    let mut recordings = Vec::new();
    for release in Release::all() {
        recordings.extend(release.every_recording());
        assert_eq!(unused(&release, &recordings), [""; 0], "{}", release.name());
    }
}

#[test]
fn a_flag_or_a_lagrangian_with_no_recording_is_noticed() {
    let releases = Release::all();
    let mut recordings: Vec<_> = releases.iter().flat_map(Release::every_recording).collect();
    recordings.retain(|recording| !recording.case.has("--snap") && !recording.case.line.starts_with("check dido"));
    let unused = unused(releases.last().unwrap(), &recordings);
    assert!(unused.contains(&"heal --snap".into()) && unused.contains(&"check dido".into()), "{unused:?}");
}
