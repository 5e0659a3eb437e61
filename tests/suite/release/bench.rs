//! Running a recorded command.

use std::fs::File;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use super::case::Case;
use super::transcript::Release;
use super::{files, output};
use crate::common::{Folder, Run};

/// A program, and a fresh copy of a release's inputs to run it on.
pub struct Bench<'a> {
    program: &'a Path,
    folder: Folder,
}

impl<'a> Bench<'a> {
    pub fn new(program: &'a Path, release: &Release) -> Self {
        let folder = Folder::new();
        release.copy_inputs(&folder.path(""));
        Self { program, folder }
    }

    pub fn of_this_build(release: &Release) -> Self {
        Self::new(Path::new(env!("CARGO_BIN_EXE_varicurve")), release)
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

    /// What is pinned of a run.
    pub fn observe(&self, case: &Case) -> Value {
        let run = self.run(case);
        if run.code != 0 && run.out.is_empty() {
            return json!({ "exit": run.code, "has_message": !run.err.trim().is_empty() });
        }
        let mut observed = json!({ "exit": run.code, "output": output::pinned(case, &run) });
        for name in case.values(&["-o", "--output"]) {
            let text = self.folder.read(name);
            match name.rsplit('.').next().unwrap() {
                "json" => observed["files"][name] = serde_json::from_str(&text).unwrap(),
                "csv" => observed["files"][name] = files::table(&text),
                "step" | "stp" => observed["files"][name] = files::step_curves(&text),
                "iges" | "igs" => observed["files"][name] = files::iges_curves(&text),
                "svg" => observed["files"][name] = files::listed_from("degree", &self.listing(name)),
                "dxf" => {
                    let listing = self.listing(name);
                    observed["files"][name] = files::listed_from("from", &listing);
                    observed["details"][name] = files::dxf_details(&text, &listing);
                }
                other => panic!("nothing is pinned of a .{other} file"),
            }
        }
        for name in case.values(&["--plot"]) {
            observed["files"][name] = files::plot_parts(&self.folder.read(name));
        }
        observed
    }

    fn listing(&self, name: &str) -> String {
        self.run(&Case::parse(&format!("list {name}"))).out
    }
}
