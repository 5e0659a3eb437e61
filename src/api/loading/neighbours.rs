//! The visible curves: which of a file's they are, and which of their ends face the gap.

use std::sync::Arc;

use super::origin::{KeptDrawing, Origin};
use super::request::{JoinedEnds, NamedEntry};
use crate::algebra::language::{Document, Statement};
use crate::base::error::{Result, usage};
use crate::base::geometry::{Curve, Side};
use crate::formats::{CurveFile, Drawing, Format, ItemEnd, Joint, Picked};

/// A file, and the curves that are taken from it.
struct Taking {
    opened: CurveFile,
    picked: Picked,
}

impl Taking {
    fn has_list(&self) -> bool {
        self.picked.items.iter().any(|&k| self.opened.drawing.items[k].is_list())
    }
}

/// The options are those of [`CurveFiles`](super::CurveFiles).
pub(super) struct NeighbourChoice<'a> {
    pub document: &'a mut Document,
    pub origin: &'a mut Origin,
    pub pick: Option<[String; 2]>,
    pub ends: Option<JoinedEnds>,
    pub fit: bool,
    /// Whether the control points of each curve are samples, which are still to be fitted.
    pub is_sampled: [bool; 2],
}

impl NeighbourChoice<'_> {
    /// Each file comes with the sides that it gives.
    pub fn apply(&mut self, files: Vec<(CurveFile, &[Side])>, shapes: &[NamedEntry]) -> Result<()> {
        let mut takings = files.into_iter().map(|(file, sides)| self.take(file, sides)).collect::<Result<Vec<_>>>()?;
        if self.fit && !takings.iter().any(Taking::has_list) {
            return Err(usage(
                "--fit has no list of points to fit",
                "give the samples as CSV, text, a JSON list or polylines",
            ));
        } else if self.pick.is_some() && takings.is_empty() {
            return Err(usage("--pick has no file to pick from", "give one with --curves"));
        }
        shapes.iter().try_for_each(|entry| self.document.set(&entry.name, &entry.text))?;

        let drawings: Vec<&Drawing> = takings.iter().map(|taking| &taking.opened.drawing).collect();
        self.origin.adopt(&drawings);
        if drawings.is_empty() && self.ends.is_none() {
            return Ok(());
        }
        // A drawing has no dimension of its own: a flat curve in it may meet one in space.
        if drawings.iter().any(|drawing| matches!(drawing.format, Format::Dxf | Format::Svg)) {
            self.document.lift_flat_curve();
        }
        // Entries may give the curves their knots and weights.
        let curves = match self.document.given_curves() {
            Some(curves) => Some(curves),
            None if Side::BOTH.into_iter().all(|side| self.document.has_curve(side)) => {
                Statement::of(self.document)?.guides.pair()
            }
            None => None,
        };
        // With a free end or points to pass through, one curve is enough, and it stays as it is drawn.
        if curves.is_none() && self.ends.is_none() {
            return Ok(());
        }
        let curves = curves
            .ok_or_else(|| usage("--ends has no curves to turn", "give them with --curves, or --left and --right"))?;

        let both = takings.pop().filter(|taking| taking.picked.items.len() == 2);
        let joint = self.joint(&curves, both.as_ref().map(|taking| &taking.picked))?;
        for (side, curve) in Side::BOTH.into_iter().zip(joint.orient(curves)) {
            self.document.set_curve(side, curve);
        }
        self.origin.drawing = both.map(|Taking { opened, picked }| {
            Arc::new(KeptDrawing { opened, ends: [0, 1].map(|k| ItemEnd { item: picked.items[k], tip: joint.0[k] }) })
        });
        Ok(())
    }

    /// Gives the problem these curves as they are drawn.
    fn take(&mut self, mut opened: CurveFile, sides: &[Side]) -> Result<Taking> {
        let drawing = &mut opened.drawing;
        let picked = match &self.pick {
            Some(labels) => Picked {
                items: sides.iter().map(|&side| drawing.find(&labels[side as usize])).collect::<Result<_>>()?,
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
            self.origin.primitives[side as usize] = if is_fitted { Default::default() } else { item.about.primitive };
            let given = item.curve.clone();
            let arc = is_fitted.then(|| drawing.flattened_arc(k)).flatten();
            self.is_sampled[side as usize] = is_fitted && arc.is_none();
            self.document.set_curve(side, arc.unwrap_or(given));
        }
        if !self.fit {
            drawing.note_samples(&picked.items);
        }
        report_choice(drawing, &picked, self.pick.is_some(), self.origin);
        Ok(Taking { opened, picked })
    }

    /// `both` is the choice of the two curves, if they are from one file.
    fn joint(&mut self, curves: &[Curve; 2], both: Option<&Picked>) -> Result<Joint> {
        let is_one_curve = both.is_some_and(|picked| picked.items[0] == picked.items[1]);
        let settled = both.and_then(|picked| picked.joint).or(is_one_curve.then_some(Joint::AS_DRAWN));
        let nearest = settled.or_else(|| Joint::nearest(curves.each_ref()));
        match self.ends {
            Some(JoinedEnds::Given(left, right)) => Ok(Joint([left, right])),
            None if both.is_none() => {
                if let Some(nearest) = nearest.filter(|&nearest| nearest != Joint::AS_DRAWN) {
                    self.origin.note(format!("The left curve's end is joined to the right curve's start, but other ends are nearer: --ends {nearest}."));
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
                    self.origin.note("The curves touch at one end, so their other ends are joined.".into());
                }
                Ok(joint)
            }
        }
    }
}

fn report_choice(drawing: &Drawing, picked: &Picked, was_named: bool, origin: &mut Origin) {
    origin.note_reading(drawing);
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
