//! Giving a gear its teeth back: the fill that continues the pattern of the contours at a gap.

use super::fills::Fill;
use super::loose::{LooseEnd, inwards};
use super::mend::{MendKind, polyline};
use super::survey::Survey;
use crate::api::solve::{SolveOptions, solve};
use crate::base::geometry::{Bezier, Bounds, Curve, Ends};
use crate::base::monitor::SILENT;
use crate::fit::pattern::{Confidence, PatternFit, REACH, Repetition};
use crate::formats::{ItemEnd, Joint};

/// In widths of the gap: how closely the contours are followed.
const FLATNESS: f64 = 5e-5;
/// Within reach on one side, a smooth pattern is drawn with at least so many pieces, and a motif to copy with so many.
const FEWEST_PIECES: usize = 10;
const FEWEST_TO_COPY: usize = 3;
/// More are not looked at.
const MOST_PIECES: usize = 5000;
/// In widths of the gap: how far a motif is sought. A gap that hides one side of a tooth is far shorter than a period.
const REACH_TO_COPY: f64 = 4.0 * REACH;

/// `None` unless there is a pattern beyond doubt.
pub(super) fn patterned_fill(survey: &Survey, ends: [&LooseEnd; 2]) -> Option<Fill> {
    let width = (ends[1].point - ends[0].point).norm();
    let is_one_chain = survey.chain(ends[0].end) == survey.chain(ends[1].end);
    let room = if is_one_chain { survey.chain_length(ends[0].end) / 2.0 } else { f64::INFINITY };
    let within = |widths: f64| ends.map(|end| pieces_behind(survey, end.end, room.min(widths * width)));
    let pieces = within(REACH);
    let most = pieces[0].len().max(pieces[1].len());
    if most >= FEWEST_TO_COPY
        && let Some(copy) = Repetition::across(within(REACH_TO_COPY).map(Vec::into_iter), Confidence::Unasked)
    {
        // A gap within one straight edge needs no pattern.
        let curve = copy.curve().filter(|_| !copy.is_one_line())?;
        return Some(Fill {
            kind: MendKind::Curve,
            curve,
            remark: Some("it continues a pattern, by copies of its segments".into()),
        });
    }
    if most < FEWEST_PIECES { None } else { learnt_fill(survey, ends, &pieces) }
}

/// The spline of the Lagrangian that is learnt from these pieces.
fn learnt_fill(survey: &Survey, ends: [&LooseEnd; 2], pieces: &[Vec<Bezier>; 2]) -> Option<Fill> {
    let width = (ends[1].point - ends[0].point).norm();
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
