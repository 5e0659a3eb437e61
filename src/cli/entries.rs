//! SOURCE, and the flags that override its entries.

use std::path::Path;

use super::args::Entries;
use crate::algebra::builtin;
use crate::api::loading::NamedEntry;
use crate::base::error::{Error, ErrorKind, Result, Source};
use crate::base::limits;
use crate::formats::{respelt_flag, text};
use crate::{CurveFile, Problem};

const CURVE_EXTENSIONS: [&str; 10] = ["svg", "dxf", "dwg", "json", "csv", "tsv", "dat", "xyz", "cpt", "cptw"];

/// The text of SOURCE, with what errors call it.
pub(super) fn read_text(source: &Path) -> Result<Source> {
    let name = source.display().to_string();
    let (name, bytes) = if name == "-" {
        ("standard input".into(), text::read_all(std::io::stdin(), "standard input", limits::SOURCE_BYTES)?)
    } else if let Some(text) = builtin::text(&name).filter(|_| !source.is_file()) {
        (name, text.into())
    } else if source.exists() {
        (name, text::read_file(source, limits::SOURCE_BYTES)?)
    } else {
        let hint = if name.contains("I_") { "pass an expression with -L".into() } else { builtin::hint(&name) };
        let message = format!("there is no file or built-in Lagrangian `{name}`");
        return Err(Error::new(ErrorKind::File, message).with_hint(hint));
    };
    Ok(Source { text: text::decode(&bytes).map_err(|error| error.about(&name))?, name })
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
            (Some(source), lagrangian) => {
                let Source { name, text } = read_text(source)?;
                if text.trim().is_empty() && lagrangian.is_none() {
                    return Err(text::empty_file().about(&name));
                }
                Problem::parse_named(&name, &text)?
            }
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
    let holds_curves = || {
        has(&CURVE_EXTENSIONS)
            || CurveFile::read(path).map_or_else(|_| CurveFile::is_recognised(path), |file| file.curves().len() > 0)
    };
    // A file of nothing but comments is a valid problem too, but its name says more.
    let has_entries = |text: &str| text.lines().map(str::trim).any(|line| !line.is_empty() && !line.starts_with('#'));
    let states_problem = |Source { name, text }| has_entries(&text) && Problem::parse_named(&name, &text).is_ok();
    read_text(path).is_ok_and(states_problem) || !holds_curves()
}
