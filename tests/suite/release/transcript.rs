//! The folders of the releases, and the transcripts in them.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::case::Case;
use super::tolerance::Tolerance;

const DATA: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data");

/// Each has a transcript of its name in lower case, and a test.
#[derive(Clone, Copy, Debug)]
pub enum Topic {
    Solve,
    Constraints,
    Roots,
    Check,
    Derive,
    Flags,
    Heal,
    Smooth,
    Stored,
}

impl Topic {
    pub const ALL: [Self; 9] = [
        Self::Solve,
        Self::Constraints,
        Self::Roots,
        Self::Check,
        Self::Derive,
        Self::Flags,
        Self::Heal,
        Self::Smooth,
        Self::Stored,
    ];

    fn file_name(self) -> String {
        format!("{self:?}.txt").to_lowercase()
    }
}

pub struct Recording {
    pub case: Case,
    pub tolerance: Tolerance,
    pub observed: Value,
}

pub struct Release {
    pub folder: PathBuf,
}

impl Release {
    /// The oldest comes first.
    pub fn all() -> Vec<Self> {
        let folders = (1..).map(|number| Path::new(DATA).join(format!("release-{number}")));
        let releases: Vec<_> = folders.take_while(|folder| folder.exists()).map(|folder| Self { folder }).collect();
        assert!(!releases.is_empty());
        releases
    }

    pub fn name(&self) -> String {
        self.folder.file_name().unwrap().to_string_lossy().into()
    }

    pub fn inputs(&self) -> Vec<PathBuf> {
        fs::read_dir(self.folder.join("inputs")).unwrap().map(|entry| entry.unwrap().path()).collect()
    }

    pub fn copy_inputs(&self, into: &Path) {
        fs::create_dir_all(into).unwrap();
        for input in self.inputs() {
            fs::copy(&input, into.join(input.file_name().unwrap())).unwrap();
        }
    }

    pub fn transcript_path(&self, topic: Topic) -> PathBuf {
        self.folder.join(topic.file_name())
    }

    /// A release has none for a topic that came after it.
    pub fn transcript(&self, topic: Topic) -> Option<String> {
        let path = self.transcript_path(topic);
        path.exists().then(|| fs::read_to_string(path).unwrap())
    }

    pub fn recordings(&self, topic: Topic) -> Vec<Recording> {
        let text = self.transcript(topic).unwrap_or_default();
        let mut lines = text.lines();
        let mut recordings = Vec::new();
        let mut tolerance = None;
        while let Some(line) = lines.next() {
            if let Some(name) = line.strip_prefix("~ ") {
                tolerance = Some(Tolerance::named(name));
            } else if let Some(command) = line.strip_prefix("$ ") {
                let observed = serde_json::from_str(lines.next().unwrap_or_default());
                let observed = observed.unwrap_or_else(|_| panic!("nothing is recorded for `{command}`"));
                let tolerance = tolerance.take().unwrap_or_default();
                recordings.push(Recording { case: Case::parse(command), tolerance, observed });
            }
        }
        recordings
    }

    pub fn every_recording(&self) -> Vec<Recording> {
        Topic::ALL.into_iter().flat_map(|topic| self.recordings(topic)).collect()
    }
}

#[test]
fn every_transcript_is_read_and_the_latest_release_has_them_all() {
    let releases = Release::all();
    for release in &releases {
        for entry in fs::read_dir(&release.folder).unwrap() {
            let name = entry.unwrap().file_name().into_string().unwrap();
            assert!(!name.ends_with(".txt") || Topic::ALL.map(Topic::file_name).contains(&name), "{name}");
        }
    }
    for topic in Topic::ALL {
        assert!(!releases.last().unwrap().recordings(topic).is_empty(), "{topic:?}");
    }
}
