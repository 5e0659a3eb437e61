//! `solve --sweep`: a line of JSON for each value, and a picture of the family.

use std::io::{self, Write};

use super::args::Solve;
use super::console::{Exit, note, written};
use super::save::save_all;
use super::ticker::with_progress;
use crate::api::json::Json;
use crate::base::error::{Error, Result};
use crate::{ParameterSweep, Problem, SolveOptions, Status, SweepStep};

/// A picture shows at most about so many of the curves.
const MOST_DRAWN: usize = 100;

/// The lines that have been printed.
#[derive(Default)]
struct Tally {
    solved: usize,
    refused: usize,
    /// The lines of errors wait until a value is well posed. If none is, the fault is in the problem.
    waiting: Vec<u8>,
    errors: Vec<Error>,
}

pub(super) fn run(args: &Solve, sweep: &ParameterSweep, problem: &Problem, options: &SolveOptions) -> Result<Exit> {
    let mut tally = Tally::default();
    let mut drawn = Vec::new();
    with_progress("sweeping", || {
        let steps = problem.sweep(sweep, options)?;
        let count = steps.len();
        for (k, step) in steps.enumerate() {
            if let Err(error) = tally.print(sweep.name(), &step) {
                return written(Err(error));
            }
            if args.plot.is_some() && (k % count.div_ceil(MOST_DRAWN) == 0 || k + 1 == count) {
                drawn.push(step);
            }
        }
        Ok(())
    })?;

    let Tally { solved, refused, mut errors, .. } = tally;
    if solved + refused == 0 {
        return Err(errors.swap_remove(0));
    }
    match args.plot.as_deref().zip(sweep.plot(&drawn, &args.plotting.options())) {
        Some((path, picture)) => save_all(&[(path, picture.into())])?,
        None if args.plot.is_some() => note("There is no curve, so none was written."),
        None => {}
    }
    if refused + errors.len() == 0 {
        return Ok(Exit::Done);
    }
    note(&format!("{solved} solved, {refused} not solved, {} bad input.", errors.len()));
    Ok(if errors.is_empty() { Exit::Refused } else { Exit::BadInput })
}

impl Tally {
    fn print(&mut self, name: &str, SweepStep { value, outcome }: &SweepStep) -> io::Result<()> {
        let mut json = Json(&mut self.waiting);
        json.raw(r#"{"param":{"#).value(&name).raw(":").value(&value).raw("},");
        match outcome {
            Ok(outcome) => {
                json.outcome(outcome).raw("}\n");
                let is_solved = outcome.status() == Status::Solved;
                *(if is_solved { &mut self.solved } else { &mut self.refused }) += 1;
            }
            Err(error) => {
                json.raw(r#""status":"error","error":"#)
                    .value(&error.to_string())
                    .raw(r#","hint":"#)
                    .value(&error.hint())
                    .raw("}\n");
                self.errors.push(error.clone());
            }
        }
        if self.solved + self.refused == 0 {
            return Ok(());
        }
        io::stdout().lock().write_all(&std::mem::take(&mut self.waiting))
    }
}
