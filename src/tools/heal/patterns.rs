//! Giving a gear its teeth back: the fill that continues the pattern of the contours at a gap.

use super::fills::Fill;
use super::loose::{LooseEnd, inwards};
use super::mend::{MendKind, polyline};
use super::survey::Survey;
use crate::api::solve::{SolveOptions, solve};
use crate::base::geometry::{Bezier, Bounds, Curve, Ends};
use crate::base::monitor::SILENT;
use crate::fit::pattern::{Confidence, PatternFit, REACH};
use crate::formats::{ItemEnd, Joint};

/// In widths of the gap: how closely the contours are followed.
const FLATNESS: f64 = 5e-5;
/// A pattern is drawn with at least so many pieces on one side. More than the other number are not looked at.
const FEWEST_PIECES: usize = 10;
const MOST_PIECES: usize = 5000;

/// `None` unless there is a pattern beyond doubt.
pub(super) fn patterned_fill(survey: &Survey, ends: [&LooseEnd; 2]) -> Option<Fill> {
    let width = (ends[1].point - ends[0].point).norm();
    let is_one_chain = survey.chain(ends[0].end) == survey.chain(ends[1].end);
    let reach = if is_one_chain { (REACH * width).min(survey.chain_length(ends[0].end) / 2.0) } else { REACH * width };
    let pieces = ends.map(|end| pieces_behind(survey, end.end, reach));
    if pieces.iter().all(|own| own.len() < FEWEST_PIECES) {
        return None;
    }
    let [left, right] = [0, 1].map(|k| {
        let mut chords = Vec::new();
        for piece in &pieces[k] {
            piece.flatten(FLATNESS * width, &Bounds::of(piece.points()), &mut chords);
        }
        polyline(&[ends[k].point].into_iter().chain(chords.iter().map(|chord| chord.at(1.0))).collect::<Vec<_>>())
    });

    let curves = Joint(ends.map(|end| end.end.tip)).orient(ends.map(|end| survey.curve(end.end).clone()));
    let contours = [left?.reversed(), right?];
    let is_flat = contours.iter().chain(&curves).all(|curve| curve.dimension() == 2);
    let joined = Ends::new(if is_flat { curves } else { curves.map(Curve::in_space) }).ok()?;
    let fit = PatternFit::along(joined, &contours, Confidence::Unasked);
    let outcome = solve(&fit.document().ok()??, &SolveOptions::default(), SILENT).ok()?;
    let remark =
        format!("it continues a pattern, which strays by {:.2}% of the gap in its test", 100.0 * fit.report.error?);
    Some(Fill { kind: MendKind::Curve, curve: outcome.solution()?.curve().clone(), remark: Some(remark) })
}

/// From a loose end along its contour, through each place where just two curves meet.
fn pieces_behind(survey: &Survey, mut end: ItemEnd, reach: f64) -> Vec<Bezier> {
    let mut pieces = Vec::new();
    let mut length = 0.0;
    for _ in 0..MOST_PIECES {
        for piece in inwards(survey.curve(end), end.tip) {
            length += piece.chord().step().norm();
            pieces.push(piece);
            if length > reach || pieces.len() == MOST_PIECES {
                return pieces;
            }
        }
        let Some(next) = survey.network.partner(end.other()) else { break };
        end = next;
    }
    pieces
}
