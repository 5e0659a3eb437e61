//! SOURCE, and the flags that override its entries.

use std::path::Path;

use super::args::Entries;
use crate::error::{Error, ErrorKind, Result};
use crate::formats::{respelt_flag, text};
use crate::loading::NamedEntry;
use crate::{CurveFile, Problem, builtin, limits};

const CURVE_EXTENSIONS: [&str; 10] = ["svg", "dxf", "dwg", "json", "csv", "tsv", "dat", "xyz", "cpt", "cptw"];

fn read_source(source: &Path) -> Result<Problem> {
    let name = source.display().to_string();
    if name == "-" {
        Problem::decode("standard input", &text::read_all(std::io::stdin(), "standard input", limits::SOURCE_BYTES)?)
    } else if builtin::text(&name).is_some() && !source.is_file() {
        Problem::built_in(&name)
    } else if source.exists() {
        Problem::read(source)
    } else {
        let hint = if name.contains("I_") { "pass an expression with -L".into() } else { builtin::hint(&name) };
        Err(Error::new(ErrorKind::File, format!("there is no file or built-in Lagrangian `{name}`")).with_hint(hint))
    }
}

/// The entry that the flag of this key stands for.
pub(super) fn entry(key: &str, value: &str) -> NamedEntry {
    NamedEntry { name: format!("--{}", key.replace('_', "-")), text: format!("{key} = {value}") }
}

pub(super) fn set(problem: &mut Problem, key: &str, value: Option<&String>) -> Result<()> {
    value.map(|value| entry(key, value)).map_or(Ok(()), |entry| problem.set_named(&entry.name, &entry.text))
}

impl Entries {
    pub fn has_any(&self) -> bool {
        *self != Self::default()
    }

    /// Without SOURCE or -L, the Lagrangian is the built-in `otherwise`.
    pub fn problem(&self, source: Option<&Path>, otherwise: &str) -> Result<Problem> {
        let mut problem = match (source, &self.lagrangian) {
            (Some(source), _) => read_source(source)?,
            (None, Some(_)) => Problem::default(),
            (None, None) => Problem::built_in(otherwise)?,
        };
        // Names come first, since one of them may hide a function.
        for (key, values) in [("function", &self.function), ("param", &self.param), ("let", &self.lets)] {
            values.iter().try_for_each(|value| problem.set_named(&format!("--{key}"), &format!("{key} {value}")))?;
        }
        if let Some(expression) = &self.lagrangian {
            let is_entry = expression.split_once('=').is_some_and(|(key, _)| key.trim_matches([' ', '$']) == "L");
            problem.set_named("-L", &if is_entry { expression.clone() } else { format!("L = {expression}") })?;
        }

        let settings = [
            ("scheme", &self.scheme),
            ("degree", &self.degree),
            ("pieces", &self.pieces),
            ("dim", &self.dim),
            ("frame", &self.frame),
            ("continuity", &self.continuity),
            ("nodes", &self.nodes),
            ("quadrature", &self.quadrature),
            ("max_length", &self.max_length),
            ("closed", &self.closed),
        ];
        for (key, value) in settings {
            set(&mut problem, key, value.as_ref())?;
        }

        // Constraints name particular points, so they do not carry over to a layout that `auto` chooses.
        if !self.constraint.is_empty()
            || [&self.degree, &self.pieces].into_iter().flatten().any(|count| count.eq_ignore_ascii_case("auto"))
        {
            problem.clear_constraints();
        }
        for value in self.constraint.iter().filter(|value| *value != "none") {
            problem.set_named("--constraint", &format!("constraint {value}"))?;
        }
        self.min_radius.map_or(Ok(()), |radius| problem.limit_radius(radius))?;
        self.length.map_or(Ok(()), |length| problem.fix_length(length))?;
        if self.min_radius.or(self.length).is_some() && self.pieces.is_none() {
            problem.allow_more_pieces();
        }
        Ok(problem)
    }
}

/// The points that a flag spells out, as an entry has them. `None` if it names a file.
pub(super) fn inline_points(value: &str) -> Option<String> {
    if Path::new(value).exists() {
        return None;
    }
    let is_bracketed = value.trim_start().starts_with(['(', '[']);
    respelt_flag(value).or(is_bracketed.then(|| value.into()))
}

/// Whether an argument is meant as a Lagrangian, and not as a file of curves.
pub(super) fn is_lagrangian(path: &Path) -> bool {
    let has = |extensions: &[&str]| {
        path.extension().is_some_and(|own| extensions.iter().any(|known| own.eq_ignore_ascii_case(known)))
    };
    if !path.is_file() || has(&["lag"]) {
        return !has(&CURVE_EXTENSIONS);
    }
    let holds_curves = || has(&CURVE_EXTENSIONS) || CurveFile::read(path).is_ok_and(|file| file.curves().len() > 0);
    read_source(path).is_ok() || !holds_curves()
}
