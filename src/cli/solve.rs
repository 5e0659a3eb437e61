//! The `solve` command.

use super::args::Solve;
use super::console::{Exit, note, print};
use super::input::Loaded;
use super::save::{check_targets, save_all};
use super::sweep;
use super::ticker::with_progress;
use crate::api::loading::nothing_to_keep;
use crate::base::error::Result;
use crate::{OutputFormat, Problem, SolveOptions, Status, WriteOptions, Written};

pub(super) fn run(args: &Solve) -> Result<Exit> {
    let formats = args.output.iter().map(OutputFormat::of).collect::<Result<Vec<_>>>()?;
    let Loaded { problem, paths } = args.input.load()?;
    check_targets(&paths, &args.output, args.plot.as_deref())?;
    let writing = write_options(args, &problem, &formats)?;
    let options =
        SolveOptions { all: args.all, root: args.root, digits: args.digits.map(|n| n as usize), ..Default::default() };
    if let Some(sweep) = &args.sweep {
        return sweep::run(args, sweep, &problem, &options);
    }

    let options = SolveOptions { exact: !args.json, advice: true, ..options };
    let outcome = with_progress("solving", || problem.solve_with(&options))?;
    if args.json { print(format_args!("{}\n", outcome.to_json())) } else { print(&outcome) }?;
    outcome.notes()[problem.notes().len()..].iter().for_each(|text| note(text));

    let is_solved = outcome.status() == Status::Solved;
    let mut files = Vec::new();
    if let Some(path) = &args.plot {
        files.extend(outcome.plot_with(&args.plotting.options()).map(|svg| (path.as_path(), svg.into())));
    }
    for ((path, &format), options) in args.output.iter().zip(&formats).zip(&writing).filter(|_| is_solved) {
        let Written { bytes, notes } = outcome.write(format, options)?;
        notes.iter().for_each(|text| note(text));
        files.push((path, bytes));
    }
    if files.len() < args.output.len() + args.plot.iter().len() {
        note("There is no curve, so none was written.");
    }
    save_all(&files)?;
    Ok(if is_solved { Exit::Done } else { Exit::Refused })
}

/// For each format. `--keep` applies to those that can hold the drawing, and there must be one.
fn write_options(args: &Solve, problem: &Problem, formats: &[OutputFormat]) -> Result<Vec<WriteOptions>> {
    let options = WriteOptions {
        samples: Some(args.samples as usize),
        with_neighbours: args.with_neighbours,
        ..args.writing.options()
    };
    let keeps = |&format: &OutputFormat| Ok(args.keep && problem.can_keep(format, &options)?);
    let kept = formats.iter().map(keeps).collect::<Result<Vec<bool>>>()?;
    if args.keep && !kept.contains(&true) {
        return Err(nothing_to_keep());
    }
    Ok(kept.into_iter().map(|keep| WriteOptions { keep, ..options }).collect())
}
