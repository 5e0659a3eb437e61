//! The visible curves, from the flags and the files that give them.

use std::path::Path;

use super::args::Curves;
use super::entries::{inline_points, set, usage};
use super::origin::{KeptDrawing, Origin};
use crate::error::Result;
use crate::formats::{Drawing, Format, ItemEnd, Joint, Opened, Picked, Tip};
use crate::geometry::{Curve, Side};
use crate::language::Statement;
use crate::problem::Problem;

fn pair<'a>(flag: &str, value: &'a str, example: &str) -> Result<[&'a str; 2]> {
    let parts: Vec<_> = value.split(',').map(str::trim).collect();
    parts.try_into().map_err(|_| usage(format!("{flag} takes two values"), format!("write {flag} {example}")))
}

/// A file, and the curves that are taken from it.
struct Taking {
    opened: Opened,
    picked: Picked,
}

impl Curves {
    pub(super) fn apply(&self, problem: &mut Problem, origin: &mut Origin) -> Result<()> {
        let mut takings = self.read(problem, origin)?;
        if self.fit
            && !takings
                .iter()
                .any(|taking| taking.picked.items.iter().any(|&k| taking.opened.drawing.items[k].is_list()))
        {
            return Err(usage(
                "--fit has no list of points to fit",
                "give the samples as CSV, text, a JSON list or polylines",
            ));
        } else if self.pick.is_some() && takings.is_empty() {
            return Err(usage("--pick has no file to pick from", "give one with --curves"));
        }
        self.set_shapes(problem)?;

        let drawings: Vec<&Drawing> = takings.iter().map(|taking| &taking.opened.drawing).collect();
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

        let both = takings.pop().filter(|_| self.file.is_some());
        let joint = self.joint(&curves, both.as_ref().map(|taking| &taking.picked), origin)?;
        let [left, right] = joint.orient(curves);
        problem.set_curves(left, right);
        origin.drawing = both.map(|Taking { opened, picked }| KeptDrawing {
            opened,
            ends: [0, 1].map(|k| ItemEnd { item: picked.items[k], tip: joint.0[k] }),
        });
        Ok(())
    }

    /// Gives the problem its curves as they are drawn.
    fn read(&self, problem: &mut Problem, origin: &mut Origin) -> Result<Vec<Taking>> {
        let labels = self.pick.as_deref().map(|pick| pair("--pick", pick, "1,2")).transpose()?;
        let mut takings = Vec::new();
        if let Some(path) = &self.file {
            origin.files.push(path.clone());
            let opened = Opened::read(path, &self.columns)?;
            takings.push(self.take(opened, &Side::BOTH, labels, problem, origin)?);
        }
        for (side, value) in Side::BOTH.into_iter().zip([&self.left, &self.right]) {
            let Some(value) = value else { continue };
            let opened = match inline_points(value) {
                Some(points) if self.fit => Opened::from_bytes(&format!("--{}", side.name()), points.into())?,
                Some(points) => {
                    set(problem, side.name(), Some(&points))?;
                    continue;
                }
                None => Opened::read(Path::new(value), &self.columns)?,
            };
            origin.files.push(value.into());
            takings.push(self.take(opened, &[side], labels, problem, origin)?);
        }
        Ok(takings)
    }

    fn take(
        &self,
        mut opened: Opened,
        sides: &[Side],
        labels: Option<[&str; 2]>,
        problem: &mut Problem,
        origin: &mut Origin,
    ) -> Result<Taking> {
        let drawing = &mut opened.drawing;
        let picked = match labels {
            Some(labels) => Picked {
                items: sides.iter().map(|&side| drawing.find(labels[side as usize])).collect::<Result<_>>()?,
                joint: None,
            },
            None => {
                if sides.len() == 1 {
                    drawing.join_blocks()?;
                }
                drawing.obvious(sides.len())?
            }
        };
        for (&side, &k) in sides.iter().zip(&picked.items) {
            let item = &drawing.items[k];
            let is_fitted = self.fit && item.is_list();
            origin.primitives[side as usize] = if is_fitted { Default::default() } else { item.about.primitive };
            let given = item.curve.clone();
            let arc = is_fitted.then(|| drawing.flattened_arc(k)).flatten();
            origin.is_sampled[side as usize] = is_fitted && arc.is_none();
            problem.document.set_curve(side, arc.unwrap_or(given));
        }
        if !self.fit {
            drawing.note_samples(&picked.items);
        }
        report_choice(drawing, &picked, labels.is_some(), origin);
        Ok(Taking { opened, picked })
    }

    fn set_shapes(&self, problem: &mut Problem) -> Result<()> {
        let shapes = [
            ("knots", [&self.left_knots, &self.right_knots]),
            ("degree", [&self.left_degree, &self.right_degree]),
            ("weights", [&self.left_weights, &self.right_weights]),
        ];
        for (part, values) in shapes {
            for (side, value) in Side::BOTH.into_iter().zip(values) {
                set(problem, &format!("{}_{part}", side.name()), value.as_ref())?;
            }
        }
        Ok(())
    }

    /// `both` is the choice of the two curves, if they are from one file.
    fn joint(&self, curves: &[Curve; 2], both: Option<&Picked>, origin: &mut Origin) -> Result<Joint> {
        let is_one_curve = both.is_some_and(|picked| picked.items[0] == picked.items[1]);
        let settled = both.and_then(|picked| picked.joint).or(is_one_curve.then_some(Joint::AS_DRAWN));
        let nearest = settled.or_else(|| Joint::nearest(curves.each_ref()));
        let tip = |word: &str| match word.to_ascii_lowercase().as_str() {
            "start" => Ok(Tip::Start),
            "end" => Ok(Tip::End),
            _ => Err(usage(
                format!("`{word}` is not an end"),
                "write --ends nearest, or start or end for each curve, as in --ends end,start",
            )),
        };
        match self.ends.as_deref() {
            Some(ends) if ends != "nearest" => {
                pair("--ends", ends, "end,start").and_then(|[first, second]| Ok(Joint([tip(first)?, tip(second)?])))
            }
            None if both.is_none() => {
                if let Some(nearest) = nearest.filter(|&nearest| nearest != Joint::AS_DRAWN) {
                    origin.note(format!("The left curve's end is joined to the right curve's start, but other ends are nearer: --ends {nearest}."));
                }
                Ok(Joint::AS_DRAWN)
            }
            _ => {
                let touching = Joint::touching(curves.each_ref());
                let is_closed = is_one_curve && touching.contains(&Joint::AS_DRAWN);
                let joint = nearest.filter(|_| !is_closed).ok_or_else(|| {
                    usage("the ends touch, so there is no gap to fill", "`varicurve heal` snaps ends that are off by rounding, and --ends end,start joins them as they are")
                })?;
                if settled.is_none() && !touching.is_empty() {
                    origin.note("The curves touch at one end, so their other ends are joined.".into());
                }
                Ok(joint)
            }
        }
    }
}

fn report_choice(drawing: &Drawing, picked: &Picked, was_named: bool, origin: &mut Origin) {
    drawing.notes.iter().cloned().chain(drawing.skipped_summary()).for_each(|text| origin.note(text));
    let name = &drawing.name;
    let count = drawing.items.len();
    let mut chosen = picked.items.clone();
    chosen.dedup();
    let numbers: Vec<_> = chosen.iter().map(|k| (k + 1).to_string()).collect();
    if count > chosen.len() && !was_named {
        let others = if picked.joint.is_some() { "have no open end" } else { "are closed or not drawn" };
        origin.note(format!("{name}: of {count} curves, took {}; the others {others}.", numbers.join(" and ")));
    }
    if chosen.len() < picked.items.len() && !was_named {
        origin.note(format!(
            "{name} holds one {}curve, so its end is joined to its start.",
            if count > 1 { "open " } else { "" }
        ));
    }
    for k in chosen.iter().filter(|&&k| drawing.items[k].is_closed()) {
        origin.note(format!("{name}: curve {} is closed, so it is joined at its seam.", k + 1));
    }
}
