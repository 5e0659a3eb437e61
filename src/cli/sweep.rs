//! `solve --sweep`: a line of JSON for each value, and a picture of the family.

use std::io::{self, Write};
use std::path::Path;

use super::console::{Exit, note, written};
use super::save::save_all;
use super::ticker::with_progress;
use crate::error::{Error, Result};
use crate::language::Document;
use crate::outcome::Outcome;
use crate::plot::{FamilyMember, Upright, plot_family};
use crate::report::Json;
use crate::solving::SolveOptions;
use crate::sweep::ParameterSweep;
use crate::verdict::Status;

/// A picture shows at most about so many of the curves.
const MOST_DRAWN: usize = 100;

/// The lines that have been printed, and the curves that are kept for a picture.
#[derive(Default)]
struct Tally {
    solved: usize,
    refused: usize,
    /// The lines of errors wait until a value is well posed. If none is, the fault is in the problem.
    waiting: Vec<u8>,
    errors: Vec<Error>,
    drawn: Vec<FamilyMember>,
}

pub(super) fn run(
    sweep: &ParameterSweep,
    document: &Document,
    options: &SolveOptions,
    plot: Option<&Path>,
    upright: Upright,
) -> Result<Exit> {
    let mut tally = Tally::default();
    let mut printed = Ok(());
    let every = sweep.count.div_ceil(MOST_DRAWN);
    let mut step = 0;
    with_progress("sweeping", |progress| {
        sweep.run(document, options, progress, |value, outcome| {
            step += 1;
            let is_drawn = plot.is_some() && ((step - 1) % every == 0 || step == sweep.count);
            printed = tally.print(&sweep.name, value, outcome, is_drawn);
            printed.is_ok()
        })
    })?;
    written(printed)?;

    let Tally { solved, refused, mut errors, drawn, .. } = tally;
    if solved + refused == 0 {
        return Err(errors.swap_remove(0));
    }
    match plot.zip(plot_family(&sweep.name, &drawn, upright)) {
        Some((path, picture)) => save_all(&[(path, picture.into())])?,
        None if plot.is_some() => note("There is no curve, so none was written."),
        None => {}
    }
    if refused + errors.len() == 0 {
        return Ok(Exit::Done);
    }
    note(&format!("{solved} solved, {refused} not solved, {} bad input.", errors.len()));
    Ok(if errors.is_empty() { Exit::Refused } else { Exit::BadInput })
}

impl Tally {
    fn print(&mut self, name: &str, value: f64, outcome: Result<Outcome>, is_drawn: bool) -> io::Result<()> {
        let mut json = Json(&mut self.waiting);
        json.raw(r#"{"param":{"#).value(&name).raw(":").value(&value).raw("},");
        match outcome {
            Ok(outcome) => {
                json.outcome(&outcome).raw("}\n");
                let is_solved = outcome.status() == Status::Solved;
                *(if is_solved { &mut self.solved } else { &mut self.refused }) += 1;
                self.drawn.extend((is_solved && is_drawn).then_some(FamilyMember { value, outcome }));
            }
            Err(error) => {
                json.raw(r#""status":"error","error":"#)
                    .value(&error.to_string())
                    .raw(r#","hint":"#)
                    .value(&error.hint())
                    .raw("}\n");
                self.errors.push(error);
            }
        }
        if self.solved + self.refused == 0 {
            return Ok(());
        }
        io::stdout().lock().write_all(&std::mem::take(&mut self.waiting))
    }
}
