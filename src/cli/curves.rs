//! The flags that give curves and lists of points.

use std::path::{Path, PathBuf};

use super::args::Curves;
use super::entries::{entry, inline_points, set};
use crate::base::error::{Result, usage};
use crate::{CurveFile, CurveFiles, JoinedEnds, Problem, Tip};

impl Curves {
    /// Opens the files, and adds their paths to the list. Points that a flag spells out go straight into the problem.
    pub(super) fn files(&self, problem: &mut Problem, paths: &mut Vec<PathBuf>) -> Result<CurveFiles> {
        let mut open = |path: &Path| {
            paths.push(path.into());
            CurveFile::read_columns(path, &self.columns)
        };
        let both = self.file.as_deref().map(&mut open).transpose()?;
        let mut given = |key: &str, value: &Option<String>, are_samples: bool| {
            let Some(value) = value else { return Ok(None) };
            match inline_points(value) {
                Some(points) if are_samples => CurveFile::from_bytes(&format!("--{key}"), points.into()).map(Some),
                Some(points) => set(problem, key, Some(&points)).map(|()| None),
                None => open(Path::new(value)).map(Some),
            }
        };
        let shapes = [
            ("left_knots", &self.left_knots),
            ("right_knots", &self.right_knots),
            ("left_degree", &self.left_degree),
            ("right_degree", &self.right_degree),
            ("left_weights", &self.left_weights),
            ("right_weights", &self.right_weights),
        ];
        Ok(CurveFiles {
            both,
            through: given("through", &self.through, false)?,
            start: given("start", &self.start, false)?,
            left: given("left", &self.left, self.fit)?,
            right: given("right", &self.right, self.fit)?,
            pick: self.pick.as_deref().map(|pick| pair("--pick", pick, "1,2")).transpose()?,
            ends: self.ends.as_deref().map(joined_ends).transpose()?,
            fit: self.fit,
            shapes: shapes.into_iter().filter_map(|(key, value)| Some(entry(key, value.as_ref()?))).collect(),
        })
    }
}

fn pair(flag: &str, value: &str, example: &str) -> Result<[String; 2]> {
    let parts: Vec<String> = value.split(',').map(|part| part.trim().into()).collect();
    parts.try_into().map_err(|_| usage(format!("{flag} takes two values"), format!("write {flag} {example}")))
}

fn joined_ends(value: &str) -> Result<JoinedEnds> {
    if value == "nearest" {
        return Ok(JoinedEnds::Nearest);
    }
    let tip = |word: &str| match word.to_ascii_lowercase().as_str() {
        "start" => Ok(Tip::Start),
        "end" => Ok(Tip::End),
        _ => Err(usage(
            format!("`{word}` is not an end"),
            "write --ends nearest, or start or end for each curve, as in --ends end,start",
        )),
    };
    let [left, right] = pair("--ends", value, "end,start")?;
    Ok(JoinedEnds::Given(tip(&left)?, tip(&right)?))
}
