//! The `solve` command.

use std::path::Path;

use super::args::Solve;
use super::console::{Exit, note, print};
use super::entries::usage;
use super::origin::Origin;
use super::sweep;
use super::ticker::with_progress;
use crate::error::Result;
use crate::formats::{Output, OutputFormat, save_all};
use crate::outcome::Outcome;
use crate::solving::{SolveOptions, solve};
use crate::verdict::Status;

pub(super) fn run(args: &Solve) -> Result<Exit> {
    let formats = args.output.iter().map(|path| OutputFormat::of(path)).collect::<Result<Vec<_>>>()?;
    let (problem, origin) = args.input.load()?;
    check_targets(args, &origin)?;
    let options =
        SolveOptions { all: args.all, root: args.root, digits: args.digits.map(|n| n as usize), exact: !args.json };
    if let Some(sweep) = &args.sweep {
        return sweep::run(
            sweep,
            &problem.document,
            &SolveOptions { exact: false, ..options },
            args.plot.as_deref(),
            origin.upright,
        );
    }
    let outcome = with_progress("solving", |progress| solve(&problem.document, &options, progress))?;
    if args.json { print(outcome.to_json() + "\n") } else { print(&outcome) }?;
    outcome.notes().iter().for_each(|text| note(text));
    write_files(args, &formats, &outcome, &origin)?;
    Ok(if outcome.status() == Status::Solved { Exit::Done } else { Exit::Refused })
}

/// The output holds less than the input does, so writing over that would lose the rest.
fn check_targets(args: &Solve, origin: &Origin) -> Result<()> {
    if args
        .plot
        .as_ref()
        .and_then(|path| path.extension())
        .is_some_and(|extension| !extension.eq_ignore_ascii_case("svg"))
    {
        return Err(usage("a plot is an SVG file", "end its name with .svg"));
    }
    let resolved = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
    let mut taken: Vec<_> = origin.files.iter().map(|path| resolved(path)).collect();
    for target in args.output.iter().chain(&args.plot) {
        if taken.contains(&resolved(target)) {
            return Err(usage(
                format!("{} is already an input or an output of this run", target.display()),
                "choose another name",
            ));
        }
        taken.push(resolved(target));
    }
    Ok(())
}

fn write_files(args: &Solve, formats: &[OutputFormat], outcome: &Outcome, origin: &Origin) -> Result<()> {
    let mut files = Vec::new();
    if let Some(path) = &args.plot {
        files.extend(outcome.plot_upright(origin.upright).map(|svg| (path.as_path(), svg)));
    }
    if let Some(root) = outcome.solution() {
        let [left, right] = &outcome.neighbours;
        let named = [("left", left.as_ref()), ("gap", Some(root.curve())), ("right", right.as_ref())];
        let mut curves: Vec<_> = named.into_iter().filter_map(|(name, curve)| Some((name, curve?))).collect();
        curves.retain(|(name, _)| args.with_neighbours || *name == "gap");
        let rounding = 64.0
            * f64::EPSILON
            * curves.iter().flat_map(|(_, curve)| curve.points()).fold(0.0, |size, p| p.coords.amax().max(size));
        let tolerance = args.tolerance.unwrap_or(rounding.max(1e-6 * root.length()));
        let output = Output { outcome, curves, units: origin.units, tolerance, samples: args.samples as usize };
        for (path, &format) in args.output.iter().zip(formats) {
            let (content, remark) = output.render(format)?;
            remark.iter().for_each(|text| note(text));
            files.push((path, content));
        }
    }
    if files.len() < args.output.len() + args.plot.iter().len() {
        note("There is no curve, so none was written.");
    }
    save_all(&files)
}
