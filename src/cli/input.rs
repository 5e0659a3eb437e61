//! From SOURCE and the flags to a problem with its curves.

use std::path::Path;

use super::args::{Curves, Input};
use super::console::note;
use super::entries::{is_inline, set, usage};
use super::origin::Origin;
use super::polyline::straighten;
use crate::error::Result;
use crate::formats::{Drawing, Format, Joint, Rows, Tip};
use crate::geometry::{Curve, Side};
use crate::language::Statement;
use crate::problem::Problem;

impl Input {
    pub fn load(&self) -> Result<(Problem, Origin)> {
        let curves = &self.curves;
        if self.source.is_none()
            && self.entries.lagrangian.is_none()
            && curves.file.is_none()
            && curves.left.is_none()
            && curves.right.is_none()
            && curves.through.is_none()
        {
            return Err(usage(
                "there is nothing to work on",
                "give a .lag file, a built-in name such as `example-1`, -L 'expression', --curves FILE or --through POINTS",
            ));
        }
        let mut problem = self
            .entries
            .problem(self.source.as_deref(), if curves.through.is_some() { "fair-through" } else { "fair" })?;
        let mut origin = Origin { files: self.source.iter().cloned().collect(), ..Origin::default() };
        self.set_polylines(&mut problem, &mut origin)?;
        curves.apply(&mut problem, &mut origin)?;
        if self.source.is_none() && self.entries.lagrangian.is_none() {
            straighten(&mut problem)?;
        }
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
            let drawing = match (is_inline(value), self.fit) {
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
            None if Side::BOTH.into_iter().all(|side| problem.document.has_curve(side)) => {
                Statement::of(&problem.document)?.guides.pair()
            }
            None => None,
        };
        // With a free end or points to pass through, one curve is enough, and it stays as it is drawn.
        if curves.is_none() && self.ends.is_none() {
            return Ok(());
        }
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
