//! The `batch` command: one thread cuts the input into chunks of lines, a pool solves them, and
//! another thread writes them in order. Only a few chunks are under way at once, so memory does not
//! grow with the input.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;
use std::sync::mpsc::{Receiver, sync_channel};

use encoding_rs_io::DecodeReaderBytesBuilder;
use serde_json::value::RawValue;

use super::args::Batch;
use super::console::{Exit, note, written};
use super::entries::usage;
use super::ticker::with_progress;
use crate::error::{Error, ErrorKind, Result};
use crate::formats::{GapLine, text};
use crate::limits;
use crate::outcome::Outcome;
use crate::progress::{Progress, Stage};
use crate::report::Json;
use crate::solver::Solver;
use crate::verdict::Status;

/// A file is shared out among the threads, but in parts of at least this many bytes.
const LEAST_SHARE: usize = 1 << 13;
/// An answer is about this many times as long as its gap.
const GROWTH: usize = 6;

/// Whole lines of the input.
struct Chunk {
    first_line: usize,
    bytes: Vec<u8>,
}

/// How much of the input one task takes at most.
#[derive(Clone, Copy)]
struct ChunkSize {
    lines: usize,
    bytes: usize,
}

#[derive(Clone, Copy, Default)]
struct Counts {
    solved: usize,
    refused: usize,
    bad: usize,
}

impl Counts {
    fn count(&mut self, result: &Result<Outcome>) {
        match result {
            Ok(outcome) if outcome.status() == Status::Solved => self.solved += 1,
            Ok(_) => self.refused += 1,
            Err(_) => self.bad += 1,
        }
    }

    fn add(&mut self, other: Self) {
        self.solved += other.solved;
        self.refused += other.refused;
        self.bad += other.bad;
    }
}

/// What the answer to a line must carry.
struct GapId<'a> {
    /// Among the gaps of its chunk.
    place: usize,
    line: usize,
    id: Option<&'a RawValue>,
}

/// The lines of output for one chunk.
struct Answers {
    text: Vec<u8>,
    counts: Counts,
    input_bytes: usize,
}

pub(super) fn run(args: &Batch) -> Result<Exit> {
    let (source, gaps) = match &args.files[..] {
        [gaps] => (None, gaps),
        [source, gaps] if (source, gaps) != (&"-".into(), &"-".into()) => (Some(source.as_path()), gaps),
        _ => {
            return Err(usage(
                "batch takes a Lagrangian and one file of gaps",
                "only one of the two can be standard input",
            ));
        }
    };
    let solver = Solver::new(&args.entries.problem(source, "fair")?)?;
    let cannot_read = |error: io::Error| text::cannot_read(gaps.display(), &error);
    let (mut input, size) = open(gaps).map_err(cannot_read)?;
    let threads =
        args.threads.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), |n| n as usize);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let pool =
        pool.map_err(|error| Error::new(ErrorKind::Limit, format!("cannot start {threads} threads: {error}")))?;

    let share = size.map_or(usize::MAX, |size| (size as usize / threads + 1).max(LEAST_SHARE));
    let most = ChunkSize { lines: if args.fit { 1 } else { solver.gaps_per_task() }, bytes: share };
    let (queue, pending) = sync_channel::<Receiver<Answers>>(4 * threads);
    let (read, counts) = std::thread::scope(|scope| {
        let writer = scope.spawn(move || write_in_order(pending, size));
        let read = pool.in_place_scope_fifo(|workers| {
            let mut line = 1;
            while let Some(chunk) = next_chunk(&mut input, &mut line, most)? {
                let ((sender, receiver), solver) = (sync_channel(1), &solver);
                if queue.send(receiver).is_err() {
                    break;
                }
                workers.spawn_fifo(move |_| drop(sender.send(answer(solver, args.fit, &chunk))));
            }
            Ok(())
        });
        drop(queue);
        (read, writer.join().unwrap_or_else(|_| Err(io::ErrorKind::Other.into())))
    });
    read.map_err(cannot_read)?;

    match counts {
        Ok(Counts { refused: 0, bad: 0, .. }) => Ok(Exit::Done),
        Ok(Counts { solved, refused, bad }) => {
            note(&format!("{solved} solved, {refused} not solved, {bad} bad input."));
            Ok(if bad > 0 { Exit::BadInput } else { Exit::Refused })
        }
        Err(error) => written(Err(error)).map(|()| Exit::Done),
    }
}

/// The input as UTF-8, and its size if that is known.
fn open(path: &Path) -> io::Result<(impl BufRead, Option<u64>)> {
    let (raw, size): (Box<dyn Read>, _) = if path == Path::new("-") {
        (Box::new(io::stdin()), None)
    } else {
        let file = File::open(path)?;
        let size = file.metadata().ok().filter(|data| data.is_file()).map(|data| data.len());
        (Box::new(file), size)
    };
    let mut raw = BufReader::new(raw);
    let encoding = text::sniff(raw.fill_buf()?).filter(|&encoding| encoding != encoding_rs::UTF_8);
    let decoded = DecodeReaderBytesBuilder::new().encoding(encoding).utf8_passthru(true).strip_bom(true).build(raw);
    Ok((BufReader::with_capacity(1 << 18, decoded), size.filter(|_| encoding.is_none())))
}

/// No more lines than have arrived, so that a slow pipe gets its answers at once. Of a line that is
/// too long, just enough is kept to show that it is.
fn next_chunk(input: &mut impl BufRead, line: &mut usize, most: ChunkSize) -> io::Result<Option<Chunk>> {
    let first_line = *line;
    let buffer = input.fill_buf()?;
    let mut count = 0;
    let mut end = 0;
    for at in memchr::memchr_iter(b'\n', buffer).take(most.lines) {
        count += 1;
        end = at + 1;
        if end >= most.bytes {
            break;
        }
    }

    let mut bytes = buffer[..end].to_vec();
    input.consume(end);
    if count == 0
        && input.by_ref().take(limits::SOURCE_BYTES as u64 + 1).read_until(b'\n', &mut bytes)? > limits::SOURCE_BYTES
        && bytes.last() != Some(&b'\n')
    {
        input.skip_until(b'\n')?;
    }
    *line += count.max(1);
    Ok((!bytes.is_empty()).then_some(Chunk { first_line, bytes }))
}

impl Chunk {
    /// Each line with its number. One that is not UTF-8 is taken as Windows-1252, by itself, so that
    /// its neighbours keep their ids.
    fn lines(&self) -> Vec<(usize, Cow<'_, str>)> {
        let decode = |line| {
            std::str::from_utf8(line)
                .map_or_else(|_| encoding_rs::WINDOWS_1252.decode_without_bom_handling(line).0, Into::into)
        };
        let mut lines = Vec::new();
        let mut number = self.first_line;
        let mut start = 0;
        for end in memchr::memchr2_iter(b'\n', b'\r', &self.bytes).chain([self.bytes.len()]) {
            lines.push((number, decode(&self.bytes[start..end])));
            number += usize::from(self.bytes.get(end) == Some(&b'\n'));
            start = end + 1;
        }
        lines
    }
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

/// With `fits`, lists of points are samples.
fn answer(solver: &Solver, fits: bool, chunk: &Chunk) -> Answers {
    let decoded = chunk.lines();
    let lines: Vec<_> = decoded
        .iter()
        .map(|(number, line)| (*number, line.trim_start_matches('\u{feff}').trim()))
        .filter(|(_, line)| !line.is_empty())
        .collect();

    // Gaps finish in any order. Each answer is written at once, and its place is noted.
    let mut unordered = Vec::with_capacity(GROWTH * chunk.bytes.len());
    let mut ranges = vec![0..0; lines.len()];
    let mut counts = Counts::default();
    let mut write = |label: GapId, result: Result<Outcome>| {
        let start = unordered.len();
        write_answer(&mut unordered, &label, &result);
        ranges[label.place] = start..unordered.len();
        counts.count(&result);
    };

    let mut gaps = Vec::with_capacity(lines.len());
    for (place, (line, text)) in lines.into_iter().enumerate() {
        let GapLine { id, curves, is_list } = parse(text);
        let label = GapId { place, line, id };
        match curves {
            Ok(curves) if fits => write(label, solver.solve_fitted(curves, is_list)),
            Ok(curves) => gaps.push((label, curves)),
            Err(error) => write(label, Err(error)),
        }
    }
    solver.solve_each(gaps.into_iter(), write);

    let mut text = Vec::with_capacity(unordered.len());
    ranges.into_iter().for_each(|range| text.extend_from_slice(&unordered[range]));
    Answers { text, counts, input_bytes: chunk.bytes.len() }
}

fn write_in_order(pending: Receiver<Receiver<Answers>>, size: Option<u64>) -> io::Result<Counts> {
    let write = |progress: Progress| {
        let mut out = io::stdout().lock();
        let mut counts = Counts::default();
        let mut position = 0;
        for answers in pending.into_iter().filter_map(|receiver| receiver.recv().ok()) {
            out.write_all(&answers.text)?;
            counts.add(answers.counts);
            position += answers.input_bytes as u64;
            progress(match size {
                Some(size) => {
                    Stage { name: "percent of the gaps", done: (100 * position / size.max(1)) as usize, total: 0 }
                }
                None => Stage { name: "gaps", done: counts.solved + counts.refused + counts.bad, total: 0 },
            });
        }
        out.flush().map(|()| counts)
    };
    with_progress("solving", write)
}
