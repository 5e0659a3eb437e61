//! From SOURCE and the flags to a problem.

use std::path::{Path, PathBuf};

use super::args::{Curves, Entries, Input};
use super::console::note;
use crate::error::{Error, ErrorKind, Result};
use crate::formats::{Drawing, Format, Joint, Rows, Tip, Units, text};
use crate::geometry::{Curve, Side};
use crate::language::{Document, Statement};
use crate::plot::Upright;
use crate::problem::Problem;
use crate::{builtin, limits};

/// What the output must know of the input.
#[derive(Default)]
pub(super) struct Origin {
    pub units: Units,
    pub upright: Upright,
    /// The files that were read, which must not be written over.
    pub files: Vec<PathBuf>,
}

pub(super) fn usage(message: impl Into<String>, hint: impl Into<String>) -> Error {
    Error::new(ErrorKind::Value, message).with_hint(hint)
}

fn read_source(source: &Path) -> Result<Problem> {
    let name = source.display().to_string();
    let (name, bytes) = if name == "-" {
        ("standard input".into(), text::read_all(std::io::stdin(), "standard input", limits::SOURCE_BYTES)?)
    } else if builtin::text(&name).is_some() && !source.is_file() {
        return Problem::built_in(&name);
    } else if source.exists() {
        (name, text::read_file(source, limits::SOURCE_BYTES)?)
    } else {
        let hint = if name.contains("I_") { "pass an expression with -L".into() } else { builtin::hint(&name) };
        return Err(
            Error::new(ErrorKind::File, format!("there is no file or built-in Lagrangian `{name}`")).with_hint(hint)
        );
    };
    let is_drawing = source
        .extension()
        .is_some_and(|e| ["svg", "dxf", "json", "csv"].iter().any(|known| e.eq_ignore_ascii_case(known)));
    let text = text::decode(&bytes).map_err(|error| error.about(&name))?;
    Document::parse(&name, &text).map(|document| Problem { document }).map_err(|error| {
        if is_drawing { error.with_hint("SOURCE is a Lagrangian; pass a file of curves with --curves") } else { error }
    })
}

fn set(problem: &mut Problem, key: &str, value: Option<&String>) -> Result<()> {
    value.map_or(Ok(()), |value| {
        problem.document.set(&format!("--{}", key.replace('_', "-")), &format!("{key} = {value}"))
    })
}

impl Entries {
    /// Without SOURCE or -L, the Lagrangian is `fair`.
    pub fn problem(&self, source: Option<&Path>) -> Result<Problem> {
        let mut problem = match (source, &self.lagrangian) {
            (Some(source), _) => read_source(source)?,
            (None, Some(_)) => Problem::default(),
            (None, None) => Problem::built_in("fair")?,
        };
        if let Some(expression) = &self.lagrangian {
            let is_entry = expression.split_once('=').is_some_and(|(key, _)| key.trim_matches([' ', '$']) == "L");
            problem.document.set("-L", &if is_entry { expression.clone() } else { format!("L = {expression}") })?;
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
        ];
        for (key, value) in settings {
            set(&mut problem, key, value.as_ref())?;
        }

        // Constraints name particular points, so they do not carry over to a layout that `auto` chooses.
        if !self.constraint.is_empty()
            || [&self.degree, &self.pieces].into_iter().flatten().any(|count| count.eq_ignore_ascii_case("auto"))
        {
            problem.document.clear_constraints();
        }
        for (key, values) in [("param", &self.param), ("let", &self.lets), ("constraint", &self.constraint)] {
            for value in values.iter().filter(|value| key != "constraint" || *value != "none") {
                problem.document.set(&format!("--{key}"), &format!("{key} {value}"))?;
            }
        }
        Ok(problem)
    }
}

impl Input {
    pub fn load(&self) -> Result<(Problem, Origin)> {
        let curves = &self.curves;
        if self.source.is_none()
            && self.entries.lagrangian.is_none()
            && curves.file.is_none()
            && curves.left.is_none()
            && curves.right.is_none()
        {
            return Err(usage(
                "there is nothing to work on",
                "give a .lag file, a built-in name such as `example-1`, -L 'expression', or --curves FILE",
            ));
        }
        let mut problem = self.entries.problem(self.source.as_deref())?;
        let mut origin = Origin { files: self.source.iter().cloned().collect(), ..Origin::default() };
        curves.apply(&mut problem, &mut origin)?;
        Ok((problem, origin))
    }
}

fn pair<'a>(flag: &str, value: &'a str, example: &str) -> Result<[&'a str; 2]> {
    let parts: Vec<_> = value.split(',').map(str::trim).collect();
    parts.try_into().map_err(|_| usage(format!("{flag} takes two values"), format!("write {flag} {example}")))
}

impl Curves {
    fn rows(&self) -> Rows {
        if self.fit { Rows::Samples } else { Rows::ControlPoints }
    }

    fn apply(&self, problem: &mut Problem, origin: &mut Origin) -> Result<()> {
        let picks = self.pick.as_deref().map(|pick| pair("--pick", pick, "1,2")).transpose()?;
        let mut drawings = Vec::new();
        let mut is_one_curve = false;

        if let Some(path) = &self.file {
            let drawing = Drawing::read(path, self.rows())?;
            let chosen = picks.map_or_else(
                || drawing.obvious(2),
                |labels| labels.iter().map(|label| drawing.find(label)).collect(),
            )?;
            Side::BOTH
                .into_iter()
                .zip(&chosen)
                .for_each(|(side, &k)| problem.document.set_curve(side, drawing.items[k].curve.clone()));
            report_choice(&drawing, &chosen, picks.is_some());
            origin.files.push(path.clone());
            is_one_curve = chosen[0] == chosen[1];
            drawings.push(drawing);
        }

        for (side, value) in Side::BOTH
            .into_iter()
            .zip([&self.left, &self.right])
            .filter_map(|(side, value)| Some((side, value.as_ref()?)))
        {
            let is_inline = value.trim_start().starts_with(['(', '[']) && !Path::new(value).exists();
            let drawing = match (is_inline, self.fit) {
                (true, false) => {
                    set(problem, side.name(), Some(value))?;
                    continue;
                }
                (true, true) => Drawing::from_bytes(&format!("--{}", side.name()), value.as_bytes(), Rows::Samples)?,
                _ => Drawing::read(Path::new(value), self.rows())?,
            };
            let chosen = picks.map_or_else(
                || drawing.obvious(1).map(|found| found[0]),
                |labels| drawing.find(labels[side as usize]),
            )?;
            problem.document.set_curve(side, drawing.items[chosen].curve.clone());
            report_choice(&drawing, &[chosen], picks.is_some());
            origin.files.push(value.into());
            drawings.push(drawing);
        }

        if self.fit && !drawings.iter().any(|drawing| drawing.has_fit) {
            return Err(usage(
                "--fit has no list of points to fit",
                "give the samples with --left and --right, as CSV, text or a JSON list",
            ));
        } else if picks.is_some() && drawings.is_empty() {
            return Err(usage("--pick has no file to pick from", "give one with --curves"));
        }

        let shapes = [
            ("knots", [&self.left_knots, &self.right_knots]),
            ("degree", [&self.left_degree, &self.right_degree]),
            ("weights", [&self.left_weights, &self.right_weights]),
        ];
        for (part, values) in shapes {
            Side::BOTH
                .into_iter()
                .zip(values)
                .try_for_each(|(side, value)| set(problem, &format!("{}_{part}", side.name()), value.as_ref()))?;
        }

        origin.adopt(&drawings);
        if drawings.is_empty() && self.ends.is_none() {
            return Ok(());
        }
        // A drawing has no dimension of its own: a flat curve in it may meet one in space.
        if drawings.iter().any(|drawing| matches!(drawing.format, Format::Dxf | Format::Svg)) {
            problem.document.lift_flat_curve();
        }
        // Entries may give the curves their knots and weights.
        let curves = match problem.document.given_curves() {
            Some(curves) => Some(curves),
            None => Statement::of(&problem.document)?.curves,
        };
        let curves = curves
            .ok_or_else(|| usage("--ends has no curves to turn", "give them with --curves, or --left and --right"))?;
        let [left, right] = self.joint(&curves, is_one_curve)?.orient(curves);
        problem.set_curves(left, right);
        Ok(())
    }

    fn joint(&self, curves: &[Curve; 2], is_one_curve: bool) -> Result<Joint> {
        let (nearest, drawn) = (if is_one_curve { Joint::AS_DRAWN } else { Joint::nearest(curves) }, Joint::AS_DRAWN);
        let tip = |word: &str| match word.to_ascii_lowercase().as_str() {
            "start" => Ok(Tip::Start),
            "end" => Ok(Tip::End),
            _ => Err(usage(
                format!("`{word}` is not an end"),
                "write --ends nearest, or start or end for each curve, as in --ends end,start",
            )),
        };
        match self.ends.as_deref() {
            Some("nearest") => Ok(nearest),
            Some(ends) => {
                pair("--ends", ends, "end,start").and_then(|[first, second]| Ok(Joint([tip(first)?, tip(second)?])))
            }
            None if self.file.is_some() => Ok(nearest),
            None => {
                if nearest != drawn {
                    note(&format!(
                        "The left curve's end is joined to the right curve's start, but other ends are nearer: --ends {nearest}."
                    ));
                }
                Ok(drawn)
            }
        }
    }
}

impl Origin {
    fn adopt(&mut self, drawings: &[Drawing]) {
        let sizes: Vec<f64> = drawings.iter().filter_map(|drawing| drawing.units.millimetres).collect();
        if sizes.iter().any(|size| (size / sizes[0] - 1.0).abs() > 1e-6) {
            note(
                "The two files state different units. Their coordinates are used as they stand, in the units of the first.",
            );
        }
        self.units =
            Units { millimetres: sizes.first().copied(), page: drawings.iter().find_map(|drawing| drawing.units.page) };
        if drawings.iter().any(|drawing| drawing.format == Format::Svg) {
            self.upright = Upright::YDown;
        }
    }
}

fn report_choice(drawing: &Drawing, chosen: &[usize], was_picked: bool) {
    drawing.notes.iter().chain(&drawing.skipped_summary()).for_each(|text| note(text));
    let (name, numbers) = (&drawing.name, chosen.iter().map(|k| (k + 1).to_string()).collect::<Vec<_>>());
    if drawing.items.len() > chosen.len() && !was_picked {
        note(&format!(
            "{name}: of {} curves, took {}; the others are closed or not drawn.",
            drawing.items.len(),
            numbers.join(" and ")
        ));
    } else if drawing.items.len() < chosen.len() {
        note(&format!("{name} holds one curve, so its end is joined to its start."));
    }
    for k in chosen.iter().filter(|&&k| drawing.items[k].is_closed()) {
        note(&format!("{name}: curve {} is closed, so it is joined at its seam.", k + 1));
    }
}
