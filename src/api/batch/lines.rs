//! A batch of JSON lines: one thread cuts the input into chunks, a pool solves them, and another thread writes
//! them in order. Only a few chunks are under way at once, so memory does not grow with the input.

use std::io::{self, Read, Write};
use std::sync::mpsc::{Receiver, sync_channel};

use super::chunks::{ChunkSize, decoded, next_chunk};
use super::keys::KeyChoice;
use super::options::{BatchCounts, BatchOptions, thread_pool};
use super::replies::{Answers, answer};
use super::solver::Solver;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::monitor::{MONITORED, Stage, Supervision, checkpoint};
use crate::formats::text;

/// A file is shared out among the threads, but in parts of at least this many bytes.
const LEAST_SHARE: usize = 1 << 13;
/// So many chunks for each thread may wait to be solved or written.
const CHUNKS_OF_THREAD: usize = 4;

impl Solver {
    /// Does what `varicurve batch` does: it reads a JSON object with two curves from each line, and writes a line with each
    /// answer, in the same order. A bad line gets a line with its error. Errors call the input by this name.
    ///
    /// If the output is a pipe whose reader has gone, the batch ends early and counts nothing.
    pub fn solve_lines(
        &self,
        name: &str,
        input: &mut dyn Read,
        output: &mut (dyn Write + Send),
        options: &BatchOptions,
    ) -> Result<BatchCounts> {
        let keys = &KeyChoice::new(&options.keys)?;
        let cannot_read = |error: io::Error| text::cannot_read(name, &error);
        let (mut input, size) = decoded(input, options.size).map_err(cannot_read)?;
        let pool = thread_pool(options.threads)?;
        let threads = pool.current_num_threads();
        let share = size.map_or(usize::MAX, |size| (size as usize / threads + 1).max(LEAST_SHARE));
        let most = ChunkSize { lines: if options.fit { 1 } else { self.gaps_per_task() }, bytes: share };

        let supervision = &Supervision::of_this_thread();
        let (read, counts) = std::thread::scope(|scope| {
            let (queue, pending) = sync_channel::<Receiver<Answers>>(CHUNKS_OF_THREAD * threads);
            let writer = scope.spawn(move || supervision.over(|| write_in_order(pending, output, size)));
            let read = pool.in_place_scope_fifo(|workers| {
                let mut line = 1;
                while let Some(chunk) = next_chunk(&mut input, &mut line, most)? {
                    let (sender, receiver) = sync_channel(1);
                    if queue.send(receiver).is_err() {
                        break;
                    }
                    workers.spawn_fifo(move |_| {
                        drop(sender.send(supervision.over(|| answer(self, keys, options.fit, &chunk))))
                    });
                    checkpoint();
                }
                Ok(())
            });
            drop(queue);
            (read, writer.join().unwrap_or_else(|payload| std::panic::resume_unwind(payload)))
        });
        read.map_err(cannot_read)?;
        match counts {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(BatchCounts::default()),
            _ => counts.map_err(|error| Error::new(ErrorKind::File, format!("cannot write the output: {error}"))),
        }
    }
}

fn write_in_order(
    pending: Receiver<Receiver<Answers>>,
    output: &mut dyn Write,
    size: Option<u64>,
) -> io::Result<BatchCounts> {
    let mut counts = BatchCounts::default();
    let mut position = 0;
    // No answers come from work that is cancelled, and then no later ones are written.
    for answers in pending.into_iter().map_while(|receiver| receiver.recv().ok()) {
        output.write_all(&answers.text)?;
        counts.add(answers.counts);
        position += answers.input_bytes as u64;
        MONITORED(match size {
            Some(size) => {
                Stage { name: "percent of the gaps", done: (100 * position / size.max(1)) as usize, total: 0 }
            }
            None => Stage { name: "gaps", done: counts.solved + counts.refused + counts.bad, total: 0 },
        });
    }
    output.flush().map(|()| counts)
}
