//! From a chunk of gaps to the lines of their answers.

use super::answer::{Answer, Detail};
use super::chunks::Chunk;
use super::keys::KeyChoice;
use super::options::BatchCounts;
use super::solver::Solver;
use crate::api::json::Json;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::geometry::{Curve, Side};
use crate::base::limits;
use crate::engine::status::Status;
use crate::formats::{GapLine, GivenCurve};

/// An answer is about so many times as long as its gap, with all its keys and with few.
const GROWTH: usize = 6;
const BRIEF_GROWTH: usize = 2;

/// The lines of output for one chunk.
pub(super) struct Answers {
    pub text: Vec<u8>,
    pub counts: BatchCounts,
    pub input_bytes: usize,
}

fn parse(line: &str) -> GapLine<'_> {
    if line.len() > limits::SOURCE_BYTES {
        let message = format!("the line is over {} MB long", limits::SOURCE_BYTES >> 20);
        return GapLine::bad(None, Error::new(ErrorKind::Limit, message));
    }
    GapLine::parse(line)
}

fn write_answer(text: &mut Vec<u8>, line: usize, id: Option<&str>, keys: &KeyChoice, result: &Result<Answer>) {
    let mut json = Json(text);
    json.raw(r#"{"id":"#).raw(id.unwrap_or("null"));
    match result {
        Ok(answer) => keys.write(&mut json, answer),
        Err(error) => {
            json.raw(r#","status":"error","line":"#).value(&line);
            json.raw(r#","error":"#).value(&error.to_string()).raw(r#","hint":"#).value(&error.hint());
        }
    }
    json.raw("}\n");
}

/// With `fits`, lists of points are samples.
pub(super) fn answer(solver: &Solver, keys: &KeyChoice, fits: bool, chunk: &Chunk) -> Answers {
    let decoded = chunk.lines();
    let trimmed = decoded.iter().map(|(number, line)| (*number, line.trim_start_matches('\u{feff}').trim()));
    let (lines, gaps): (Vec<usize>, Vec<GapLine>) =
        trimmed.filter(|(_, line)| !line.is_empty()).map(|(number, line)| (number, parse(line))).unzip();
    let mut supply = |number: usize, [left, right]: &mut [Curve; 2]| {
        let given = gaps[number].curves.as_ref().map_err(Error::clone)?;
        given[0].replace(Side::Left, left).and_then(|()| given[1].replace(Side::Right, right))
    };

    // Gaps finish in any order. Each answer is written at once, and its place is noted.
    let growth = if keys.detail() == Detail::Brief { BRIEF_GROWTH } else { GROWTH };
    let mut unordered = Vec::with_capacity(growth * chunk.bytes.len());
    let mut ranges = vec![0..0; gaps.len()];
    let mut counts = BatchCounts::default();
    let mut write = |number: usize, result: Result<Answer>| {
        let start = unordered.len();
        write_answer(&mut unordered, lines[number], gaps[number].id, keys, &result);
        ranges[number] = start..unordered.len();
        match result {
            Ok(answer) if answer.brief().status == Status::Solved => counts.solved += 1,
            Ok(_) => counts.refused += 1,
            Err(_) => counts.bad += 1,
        }
    };
    if fits {
        for (number, gap) in gaps.iter().enumerate() {
            let is_list = [0, 1].map(|k| gap.curves.as_ref().is_ok_and(|own| matches!(own[k], GivenCurve::List(..))));
            let mut curves = [Curve::placeholder(), Curve::placeholder()];
            let outcome = supply(number, &mut curves).and_then(|()| solver.solve_fitted(curves, is_list));
            write(number, outcome.map(|outcome| Answer::Whole(outcome.into())));
        }
    } else {
        solver.solve_each(gaps.len(), &mut supply, keys.detail(), &mut write);
    }

    let mut text = Vec::with_capacity(unordered.len());
    ranges.into_iter().for_each(|range| text.extend_from_slice(&unordered[range]));
    Answers { text, counts, input_bytes: chunk.bytes.len() }
}
