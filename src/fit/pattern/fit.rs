//! Whether two visible curves have a pattern, and if so its problem.

use super::joins::VisibleEnd;
use super::lagrangian::{curve_entries, polygon_text, text};
use super::repetition::Repetition;
use super::search::{Confidence, Scales, best_trial};
use super::trail::{Pace, Trail};
use super::trial::Trails;
use crate::algebra::language::{Document, Statement};
use crate::algebra::syntax::Key;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::geometry::{Bezier, Curve, Ends, Side};

/// In chords of the gap: a pattern strays no more than this in its test, and no more than this share of what a plain curve does.
const LARGEST_ERROR: f64 = 0.12;
const SHARE_OF_PLAIN: f64 = 0.25;
/// Lengths that differ by less than this share are equal, and something else decides which side leads.
const TIED: f64 = 1e-6;
/// In chords of the gap: how closely a polygon follows the curved segments of a motif.
const FLATNESS: f64 = 1e-4;

/// What `solve` reports of the search for a pattern.
#[derive(Clone, Copy, Debug, Default, serde::Serialize)]
pub(crate) struct PatternReport {
    #[serde(rename = "found")]
    pub is_found: bool,
    /// In chords of the gap, on a visible stretch that was hidden for the test. `None` if nothing repeats.
    pub error: Option<f64>,
    /// The same for a plain curve.
    pub plain_error: Option<f64>,
    /// Whether the fill is a copy of visible segments. `error` is then how far those are from being copies themselves.
    #[serde(rename = "copied")]
    pub is_copied: bool,
}

pub(crate) struct PatternFit {
    pub report: PatternReport,
    /// The learnt problem without its curves, if there is a pattern.
    text: Option<String>,
    ends: Ends,
}

impl PatternFit {
    pub fn of(ends: Ends, confidence: Confidence) -> Self {
        if let Some(copied) = Self::copied(&ends, confidence) {
            return copied;
        }
        let contours = ends.curves.clone();
        Self::along(ends, &contours, confidence)
    }

    /// The polygon that repeats a motif of lines, arcs or corners, at which a smooth spline would ring.
    fn copied(ends: &Ends, confidence: Confidence) -> Option<Self> {
        let [left, right] = &ends.curves;
        let outwards: [Box<dyn Iterator<Item = Bezier>>; 2] =
            [Box::new(left.beziers().rev().map(Bezier::reversed)), Box::new(right.beziers())];
        let repetition = Repetition::across(outwards, confidence)?;
        let vertices: Vec<_> = repetition.curve()?.vertices(FLATNESS * ends.gap).collect();
        let error = Some(repetition.error / ends.gap);
        let report = PatternReport { is_found: true, error, plain_error: None, is_copied: true };
        Some(Self { report, text: Some(polygon_text(vertices, ends)), ends: ends.clone() })
    }

    /// It is learnt from the contours, which run as the curves of `ends` do and may reach further.
    pub fn along(ends: Ends, contours: &[Curve; 2], confidence: Confidence) -> Self {
        let mut fit = Self { report: PatternReport::default(), text: None, ends };
        let ends = &fit.ends;
        let mut both =
            Side::BOTH.map(|side| Trail::new(&contours[side as usize], side, ends.curves[0].end(), ends.gap));
        let lead = leading_side(&both, ends);
        let mut tips = Side::BOTH.map(|side| VisibleEnd::of(ends, side));
        both.swap(0, lead as usize);
        tips.swap(0, lead as usize);
        let mut trails = Trails { both, tips, dim: ends.dim().count() };

        let has_tangents = Side::BOTH.into_iter().all(|side| ends.has_tangent(side));
        let Some(scales) = Scales::of(&trails, ends.gap, confidence).filter(|_| has_tangents) else { return fit };
        Trail::mark_advance(&mut trails.both);
        let Some(trial) = best_trial(&trails, &scales) else { return fit };
        if trial.error <= (LARGEST_ERROR * ends.gap).min(SHARE_OF_PLAIN * trial.plain_error) {
            fit.text = Some(text(&trial, lead, ends));
        }
        let [error, plain_error] = [trial.error, trial.plain_error].map(|own| Some(own / ends.gap));
        fit.report = PatternReport { is_found: fit.text.is_some(), error, plain_error, is_copied: false };
        fit
    }

    /// The learnt problem, with the same curves.
    pub fn document(&self) -> Result<Option<Document>> {
        let Some(text) = &self.text else { return Ok(None) };
        let mut document = Document::parse("the learnt Lagrangian", text)?;
        document.set("the learnt Lagrangian", "frame = normalised")?;
        for (side, curve) in Side::BOTH.into_iter().zip(&self.ends.curves) {
            document.set_curve(side, curve.clone());
        }
        Ok(Some(document))
    }

    /// The same as a `.lag` file.
    pub fn file(&self) -> Option<String> {
        Some(format!("{}\n{}", self.text.as_ref()?, curve_entries(&self.ends.curves, self.ends.dim())))
    }
}

impl PatternReport {
    /// The test in words, as a sentence without its full stop.
    pub fn test(&self) -> Option<String> {
        if self.is_copied {
            return Some(format!("Their segments are copies of each other, to {:.2}% of the gap", 100.0 * self.error?));
        }
        let [error, plain] = [self.error?, self.plain_error?].map(|share| 100.0 * share);
        Some(format!(
            "On a visible stretch that it had not seen it strays by {error:.2}% of the gap, and a plain curve by {plain:.1}%"
        ))
    }

    pub fn note(&self) -> String {
        match (self.is_found, self.test()) {
            (true, Some(test)) => format!("L is learnt from the pattern of the visible curves. {test}."),
            (_, Some(test)) => format!(
                "The visible curves have no pattern to trust, so L is as stated, which in `pattern` is `fair`. The best that was learnt failed its test. {test}."
            ),
            (_, None) => "The visible curves have no pattern, so L is as stated, which in `pattern` is `fair`.".into(),
        }
    }
}

/// The longer one, so that swapping the sides changes nothing.
fn leading_side(trails: &[Trail; 2], ends: &Ends) -> Side {
    let [left, right] = trails.each_ref().map(|trail| trail.extent(Pace::ArcLength));
    let middle = (ends.curves[1].start() - ends.curves[0].end()) / 2.0;
    let [left, right] = if (left - right).abs() > TIED * left {
        [left, right]
    } else {
        trails.each_ref().map(|trail| (trail.far_end() - middle).norm())
    };
    if left >= right { Side::Left } else { Side::Right }
}

/// What a document that asks for a pattern finds. `None` if it does not ask, or has no curves to learn from.
pub(crate) fn learnt(document: &Document) -> Result<Option<PatternFit>> {
    if !document.settings.learns_pattern {
        return Ok(None);
    }
    if document.has_constraints() || document.has_polyline(Key::Through) {
        return Err(Error::new(ErrorKind::Value, "a pattern cannot be learnt under constraints")
            .with_hint("save the problem that `derive pattern` prints, and add them to that")
            .at(document.settings.span(Key::Pattern)));
    }
    let curves = Statement::of(document)?.guides.pair();
    curves.map(|curves| Ends::new(curves).map(|ends| PatternFit::of(ends, Confidence::Asked))).transpose()
}
