//! From SOURCE and the flags to a problem with its curves.

use std::path::{Path, PathBuf};

use super::args::{Curves, Input};
use super::console::note;
use super::entries::is_lagrangian;
use crate::Problem;
use crate::base::error::{Result, usage};

pub(super) struct Loaded {
    pub problem: Problem,
    /// The files that were read, which must not be written over.
    pub paths: Vec<PathBuf>,
}

impl Input {
    pub fn load(&self) -> Result<Loaded> {
        let (source, curves) = self.sorted()?;
        let has_lagrangian = source.is_some() || self.entries.lagrangian.is_some();
        if !has_lagrangian
            && curves.file.is_none()
            && [&curves.left, &curves.right, &curves.through].iter().all(|flag| flag.is_none())
        {
            return Err(usage(
                "there is nothing to work on",
                "give a .lag file, a built-in name such as `example-1`, -L 'expression', a file of curves or --through POINTS",
            ));
        }
        let mut problem =
            self.entries.problem(source, if curves.through.is_some() { "fair-through" } else { "fair" })?;
        if curves.through.is_some() && self.entries.pieces.is_none() {
            problem.allow_more_pieces();
        }
        let mut paths = source.iter().map(PathBuf::from).collect();
        let files = curves.files(&mut problem, &mut paths)?;
        // Notes are said at once, since they may explain an error.
        let loaded = problem.load(files);
        problem.notes().iter().for_each(|text| note(text));
        loaded?;
        if !has_lagrangian {
            problem.prefer_line()?;
        }
        Ok(Loaded { problem, paths })
    }

    /// The Lagrangian among the arguments, if there is one. One more is `--curves`, and two are `--left` and `--right`.
    fn sorted(&self) -> Result<(Option<&Path>, Curves)> {
        let (source, files) = match &self.arguments[..] {
            [first, files @ ..] if is_lagrangian(first) => (Some(first.as_path()), files),
            [files @ .., last] if is_lagrangian(last) && (last.exists() || last.extension().is_none()) => {
                (Some(last.as_path()), files)
            }
            files => (None, files),
        };
        let mut curves = self.curves.clone();
        let has_flags = curves.file.is_some() || curves.left.is_some() || curves.right.is_some();
        match files {
            [] => {}
            [first, ..] if has_flags => {
                return Err(usage(
                    format!("{} is not a Lagrangian, and flags already give the curves", first.display()),
                    "give the curves in one way",
                ));
            }
            [both] => curves.file = Some(both.clone()),
            [left, right] => {
                [curves.left, curves.right] = [left, right].map(|path| Some(path.to_string_lossy().into()))
            }
            _ => return Err(usage("there are three files of curves", "give one with both curves, or one for each")),
        }
        Ok((source, curves))
    }
}
