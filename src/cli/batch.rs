//! The `batch` command: one thread cuts the input into chunks of lines, a pool solves them, and
//! another thread writes them in order. Only a few chunks are under way at once, so memory does not
//! grow with the input.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;
use std::sync::mpsc::{Receiver, sync_channel};
use std::time::Instant;

use encoding_rs_io::DecodeReaderBytesBuilder;
use serde_json::value::RawValue;

use super::args::Batch;
use super::input::usage;
use super::solve::{PATIENCE, progress_bar};
use super::{Exit, note, written};
use crate::completion::{Outcome, Solver, Status};
use crate::error::{Error, ErrorKind, Result};
use crate::formats::{GapLine, text};
use crate::limits;
use crate::report::Json;

/// Whole lines of the input.
struct Chunk {
    first_line: usize,
    bytes: Vec<u8>,
}

#[derive(Default)]
struct Answers {
    text: Vec<u8>,
    /// How many gaps were solved, were refused, and were bad input.
    counts: [usize; 3],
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
    let solver = Solver::new(&args.entries.problem(source)?)?;
    let cannot_read = |error: io::Error| text::cannot_read(gaps.display(), &error);
    let (mut input, size) = open(gaps).map_err(cannot_read)?;
    let threads =
        args.threads.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), |n| n as usize);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let pool =
        pool.map_err(|error| Error::new(ErrorKind::Limit, format!("cannot start {threads} threads: {error}")))?;
    let (queue, pending) = sync_channel::<Receiver<Answers>>(4 * threads);
    let (read, counts) = std::thread::scope(|scope| {
        let writer = scope.spawn(move || write_in_order(pending, size));
        let read = pool.in_place_scope_fifo(|workers| {
            let mut line = 1;
            while let Some(chunk) = next_chunk(&mut input, &mut line, solver.gaps_per_task())? {
                let ((sender, receiver), solver) = (sync_channel(1), &solver);
                if queue.send(receiver).is_err() {
                    break;
                }
                workers.spawn_fifo(move |_| drop(sender.send(answer(solver, &chunk))));
            }
            Ok(())
        });
        drop(queue);
        (read, writer.join().unwrap_or_else(|_| Err(io::ErrorKind::Other.into())))
    });
    read.map_err(cannot_read)?;
    match counts {
        Ok([_, 0, 0]) => Ok(Exit::Done),
        Ok([solved, refused, bad]) => {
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

/// Up to `most` lines, but no more than have arrived, so that a slow pipe gets its answers at once.
/// Of a line that is too long, just enough is kept to show that it is.
fn next_chunk(input: &mut impl BufRead, line: &mut usize, most: usize) -> io::Result<Option<Chunk>> {
    let (buffer, first_line) = (input.fill_buf()?, *line);
    let (count, end) =
        (1..).zip(memchr::memchr_iter(b'\n', buffer)).take(most).last().map_or((0, 0), |(count, at)| (count, at + 1));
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

fn answer(solver: &Solver, chunk: &Chunk) -> Answers {
    // A line that is not UTF-8 is taken as Windows-1252, by itself, so that its neighbours keep their ids.
    let decode = |line| {
        std::str::from_utf8(line)
            .map_or_else(|_| encoding_rs::WINDOWS_1252.decode_without_bom_handling(line).0, Into::into)
    };
    let ends = memchr::memchr2_iter(b'\n', b'\r', &chunk.bytes).chain([chunk.bytes.len()]);
    let numbered = ends.scan((chunk.first_line, 0), |(number, start), end| {
        let line = (*number, decode(&chunk.bytes[std::mem::replace(start, end + 1)..end]));
        *number += usize::from(chunk.bytes.get(end) == Some(&b'\n'));
        Some(line)
    });
    let decoded: Vec<_> = numbered.collect();
    let lines = decoded
        .iter()
        .map(|(number, line)| (*number, line.trim_start_matches('\u{feff}').trim()))
        .filter(|(_, line)| !line.is_empty());
    let (mut unordered, mut places, mut counts, mut gaps) =
        (Vec::with_capacity(6 * chunk.bytes.len()), Vec::new(), [0; 3], Vec::new());
    let mut write = |(k, line, id): (usize, usize, Option<&RawValue>), result: Result<Outcome>| {
        let (start, mut json) = (unordered.len(), Json(&mut unordered));
        json.raw(r#"{"id":"#).raw(id.map_or("null", RawValue::get)).raw(",");
        match &result {
            Ok(outcome) => json.outcome(outcome),
            Err(error) => {
                json.raw(r#""status":"error","line":"#).value(&line);
                json.raw(r#","error":"#).value(&error.to_string()).raw(r#","hint":"#).value(&error.hint())
            }
        }
        .raw("}\n");
        places.push((k, start..unordered.len()));
        counts[result.map_or(2, |outcome| usize::from(outcome.status() != Status::Solved))] += 1;
    };
    for (k, (number, line)) in lines.enumerate() {
        let too_long = || GapLine {
            id: None,
            curves: Err(Error::new(
                ErrorKind::Limit,
                format!("the line is over {} MB long", limits::SOURCE_BYTES >> 20),
            )),
        };
        match if line.len() > limits::SOURCE_BYTES { too_long() } else { GapLine::parse(line) } {
            GapLine { id, curves: Ok(curves) } => gaps.push(((k, number, id), curves)),
            GapLine { id, curves: Err(error) } => write((k, number, id), Err(error)),
        }
    }
    solver.solve_each(gaps.into_iter(), write);
    places.sort_unstable_by_key(|place| place.0);
    let mut text = Vec::with_capacity(unordered.len());
    places.into_iter().for_each(|(_, range)| text.extend_from_slice(&unordered[range]));
    Answers { text, counts, input_bytes: chunk.bytes.len() }
}

fn write_in_order(pending: Receiver<Receiver<Answers>>, size: Option<u64>) -> io::Result<[usize; 3]> {
    let bar = progress_bar(if size.is_some() { "{msg} gaps {wide_bar} {percent}%, {eta} left" } else { "{msg} gaps" });
    let (mut out, start, mut counts, mut position) = (io::stdout().lock(), Instant::now(), [0; 3], 0);
    for answers in pending.into_iter().filter_map(|receiver| receiver.recv().ok()) {
        out.write_all(&answers.text)?;
        counts = [0, 1, 2].map(|k| counts[k] + answers.counts[k]);
        position += answers.input_bytes as u64;
        if start.elapsed() > PATIENCE {
            bar.set_length(size.unwrap_or(position));
            bar.set_position(position);
            bar.set_message(counts.iter().sum::<usize>().to_string());
        }
    }
    out.flush().map(|()| counts)
}
