//! From a chunk of gaps to the lines of their answers.

use serde_json::value::RawValue;

use super::chunks::Chunk;
use super::options::{BatchCounts, BatchOptions};
use crate::error::{Error, ErrorKind, Result};
use crate::formats::GapLine;
use crate::limits;
use crate::outcome::Outcome;
use crate::report::Json;
use crate::solver::Solver;
use crate::verdict::Status;

/// An answer is about this many times as long as its gap.
const GROWTH: usize = 6;

/// What the answer to a line must carry.
struct GapId<'a> {
    /// Among the gaps of its chunk.
    place: usize,
    line: usize,
    id: Option<&'a RawValue>,
}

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

fn write_answer(text: &mut Vec<u8>, label: &GapId, result: &Result<Outcome>) {
    let mut json = Json(text);
    json.raw(r#"{"id":"#).raw(label.id.map_or("null", RawValue::get)).raw(",");
    match result {
        Ok(outcome) => json.outcome(outcome),
        Err(error) => {
            json.raw(r#""status":"error","line":"#).value(&label.line);
            json.raw(r#","error":"#).value(&error.to_string()).raw(r#","hint":"#).value(&error.hint())
        }
    }
    .raw("}\n");
}

pub(super) fn answer(solver: &Solver, options: &BatchOptions, chunk: &Chunk) -> Answers {
    let decoded = chunk.lines();
    let lines: Vec<_> = decoded
        .iter()
        .map(|(number, line)| (*number, line.trim_start_matches('\u{feff}').trim()))
        .filter(|(_, line)| !line.is_empty())
        .collect();

    // Gaps finish in any order. Each answer is written at once, and its place is noted.
    let mut unordered = Vec::with_capacity(GROWTH * chunk.bytes.len());
    let mut ranges = vec![0..0; lines.len()];
    let mut counts = BatchCounts::default();
    let mut write = |label: GapId, result: Result<Outcome>| {
        let start = unordered.len();
        write_answer(&mut unordered, &label, &result);
        ranges[label.place] = start..unordered.len();
        match result {
            Ok(outcome) if outcome.status() == Status::Solved => counts.solved += 1,
            Ok(_) => counts.refused += 1,
            Err(_) => counts.bad += 1,
        }
    };

    let mut gaps = Vec::with_capacity(lines.len());
    for (place, (line, text)) in lines.into_iter().enumerate() {
        let GapLine { id, curves, is_list } = parse(text);
        let label = GapId { place, line, id };
        match curves {
            Ok(curves) if options.fit => write(label, solver.solve_fitted(curves, is_list)),
            Ok(curves) => gaps.push((label, curves)),
            Err(error) => write(label, Err(error)),
        }
    }
    solver.solve_each(gaps.into_iter(), write);

    let mut text = Vec::with_capacity(unordered.len());
    ranges.into_iter().for_each(|range| text.extend_from_slice(&unordered[range]));
    Answers { text, counts, input_bytes: chunk.bytes.len() }
}
