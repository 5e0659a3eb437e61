//! The `solve` command.

use super::args::Solve;
use super::console::{Exit, note, print};
use super::entries::usage;
use super::origin::{KeptDrawing, Origin};
use super::save::{check_targets, save_all};
use super::sweep;
use super::ticker::with_progress;
use crate::error::Result;
use crate::formats::{Item, Network, Output, OutputFormat, Primitive, Splice, Trace, WriteOptions, Written};
use crate::geometry::Ends;
use crate::outcome::{Outcome, Root};
use crate::pattern::{Confidence, PatternFinding};
use crate::solving::{SolveOptions, solve};
use crate::verdict::Status;

pub(super) fn run(args: &Solve) -> Result<Exit> {
    let formats = args.output.iter().map(|path| OutputFormat::of(path)).collect::<Result<Vec<_>>>()?;
    let (problem, origin) = args.input.load()?;
    check_targets(&origin.files, &args.output, args.plot.as_deref())?;
    let kept = args.keep.then(|| drawing_to_keep(&origin, &formats, &args.writing.options())).transpose()?;
    let options =
        SolveOptions { all: args.all, root: args.root, digits: args.digits.map(|n| n as usize), exact: !args.json };
    if let Some(sweep) = &args.sweep {
        if problem.document.settings.learns_pattern {
            return Err(usage(
                "a learnt Lagrangian cannot be swept",
                "save what `derive pattern` prints, and sweep that",
            ));
        }
        return sweep::run(
            sweep,
            &problem.document,
            &SolveOptions { exact: false, ..options },
            args.plot.as_deref(),
            origin.upright,
        );
    }

    let mut outcome = with_progress("solving", |progress| solve(&problem.document, &options, progress))?;
    if problem.document.is_built_in("fair") && !problem.document.has_constraints() {
        outcome.notes.extend(pattern_hint(&outcome));
    }
    outcome.extras.get_or_insert_default().fit.clone_from(&origin.fit);
    outcome.notes.splice(..0, origin.notes.iter().cloned());
    if args.json { print(outcome.to_json() + "\n") } else { print(&outcome) }?;
    outcome.notes()[origin.notes.len()..].iter().for_each(|text| note(text));
    write_files(args, &formats, &outcome, &origin, kept)?;
    Ok(if outcome.status() == Status::Solved { Exit::Done } else { Exit::Refused })
}

fn pattern_hint(outcome: &Outcome) -> Option<String> {
    let [left, right] = outcome.neighbours.clone();
    let report = PatternFinding::of(Ends::new([left?, right?]).ok()?, Confidence::Unasked).report;
    let test = report.test().filter(|_| report.is_found)?;
    Some(format!("The visible curves repeat, and the Lagrangian `pattern` would continue them. {test}."))
}

fn drawing_to_keep<'a>(
    origin: &'a Origin,
    formats: &[OutputFormat],
    options: &WriteOptions,
) -> Result<&'a KeptDrawing> {
    let kept =
        origin.drawing.as_ref().filter(|kept| formats.iter().any(|&format| kept.opened.can_keep(format, options)));
    let kept = kept.ok_or_else(|| {
        usage(
            "--keep has no drawing to keep",
            "read both curves from one DXF or SVG file, and write the same format and version",
        )
    })?;
    kept.opened.check_rendering(options).map(|()| kept)
}

fn write_files(
    args: &Solve,
    formats: &[OutputFormat],
    outcome: &Outcome,
    origin: &Origin,
    kept: Option<&KeptDrawing>,
) -> Result<()> {
    let mut files = Vec::new();
    if let Some(path) = &args.plot {
        files.extend(outcome.plot_upright(origin.upright).map(|svg| (path.as_path(), svg.into())));
    }
    if let Some(root) = outcome.solution().filter(|_| !formats.is_empty()) {
        let output = output(args, outcome, root, origin);
        for (path, &format) in args.output.iter().zip(formats) {
            let Written { bytes, notes } = match kept.filter(|kept| kept.opened.can_keep(format, &output.options)) {
                Some(kept) => with_gap(kept, root, &output.options)?,
                None => output.write(format)?,
            };
            notes.iter().for_each(|text| note(text));
            files.push((path, bytes));
        }
    }
    if files.len() < args.output.len() + args.plot.iter().len() {
        note("There is no curve, so none was written.");
    }
    save_all(&files)
}

fn gap(root: Root) -> Trace {
    Trace { curve: root.curve().clone(), primitive: Primitive::Spline, layer: "gap".into() }
}

fn output(args: &Solve, outcome: &Outcome, root: Root, origin: &Origin) -> Output {
    let neighbour = |k: usize, name: &str| {
        let curve = outcome.neighbours[k].clone().filter(|_| args.with_neighbours)?;
        Some(Trace { curve, primitive: origin.primitives[k], layer: name.into() })
    };
    Output {
        traces: [neighbour(0, "left"), Some(gap(root)), neighbour(1, "right")].into_iter().flatten().collect(),
        units: origin.units,
        options: args.writing.options(),
        length: root.length(),
        samples: args.samples as usize,
        report: outcome.to_json(),
    }
}

/// The user's drawing, with the gap's curve in it.
fn with_gap(KeptDrawing { opened, ends }: &KeptDrawing, root: Root, options: &WriteOptions) -> Result<Written> {
    let items = &opened.drawing.items;
    let network = Network::new(items, &opened.drawing.such(Item::is_drawn));
    let tips = [root.curve().start(), root.curve().end()];
    if ends.iter().zip(tips).any(|(end, tip)| (items[end.item].tip(end.tip) - tip).norm() > network.tolerance) {
        return Err(usage(
            "the curve does not end on those of the drawing, so --keep cannot join it in",
            "leave out --keep",
        ));
    }
    let splice = opened.rendered(Splice { ends: *ends, moves: [None; 2], bridge: Some(gap(root)) }, options)?;
    opened.spliced(&[splice], &network)
}
