//! The `smooth` command.

use super::args::SmoothArgs;
use super::console::{Exit, note, print};
use super::origin::Origin;
use super::save::{check_targets, save_all};
use super::ticker::with_progress;
use crate::error::Result;
use crate::formats::{Drawing, Opened, Output, OutputFormat, Primitive, Rendering, Trace, Usage, Written};
use crate::plot::plot_smoothed;
use crate::sampled::FairingOptions;
use crate::smoothing::{SmoothOptions, Smoothed, smooth};

/// Of the tolerance: what a file may add to it with cubics, which the fair curve leaves room for, and with arcs or lines.
const CUBIC_SHARE: f64 = 0.002;
const MACHINE_SHARE: f64 = 0.05;
/// CSV has so many points to a control point, and at least as many as `solve` writes.
const SAMPLES_OF_POINT: usize = 4;
const FEWEST_SAMPLES: usize = 201;

pub(super) fn run(args: &SmoothArgs) -> Result<Exit> {
    let formats = args.output.iter().map(|path| OutputFormat::of(path)).collect::<Result<Vec<_>>>()?;
    check_targets(std::slice::from_ref(&args.file), &args.output, args.plot.as_deref())?;
    let drawing = Opened::read(&args.file, &args.columns)?.drawing;
    let mut origin = Origin::default();
    origin.adopt(&[&drawing]);
    drawing.notes.iter().cloned().chain(drawing.skipped_summary()).for_each(|text| origin.note(text));

    let fairing = FairingOptions {
        tolerance: args.tolerance,
        corner_angle: args.corner_angle.to_radians(),
        holds_ends: args.fix_ends,
    };
    let (members, options) = (members(args, &drawing)?, SmoothOptions { fairing, closes: args.closed });
    let mut results = with_progress("smoothing", |progress| smooth(&drawing.items, &members, options, progress))
        .map_err(|error| error.about(&drawing.name))?;
    let is_solved = results.iter().all(|result| result.fair.is_some());

    let mut files = Vec::new();
    let mut remarks = Vec::new();
    if let Some(path) = &args.plot {
        files.extend(plot_smoothed(&results, origin.upright).map(|svg| (path.as_path(), svg.into())));
    }
    for (path, &format) in args.output.iter().zip(&formats).filter(|_| is_solved) {
        let Written { bytes, notes } = output(args, format, &results, &origin).write(format)?;
        remarks.extend(notes);
        files.push((path, bytes));
    }
    save_all(&files)?;

    let is_one = results.len() == 1;
    for (k, result) in results.iter_mut().enumerate() {
        let label = if is_one { String::new() } else { format!("Curve {}: ", k + 1) };
        result.notes.iter().for_each(|text| note(&format!("{label}{text}")));
        result.notes.splice(..0, origin.notes.iter().cloned());
        match (args.json, is_one) {
            (true, _) => print(result.to_json() + "\n"),
            (false, true) => print(result),
            (false, false) => print(format_args!("{:16}{}\n{result}\n", "curve", k + 1)),
        }?;
    }
    remarks.iter().for_each(|text| note(text));
    if !is_solved && !args.output.is_empty() {
        note("A curve is missing, so none was written.");
    } else if is_solved && args.output.is_empty() && !args.json {
        note("-o FILE writes the curve, and --json prints it.");
    }
    Ok(if is_solved { Exit::Done } else { Exit::Refused })
}

fn members(args: &SmoothArgs, drawing: &Drawing) -> Result<Vec<usize>> {
    match &args.pick {
        Some(labels) => labels.split(',').map(|label| drawing.find(label.trim())).collect(),
        None => Ok(drawing.such(|item| item.usage() < Usage::Guide)),
    }
}

fn output(args: &SmoothArgs, format: OutputFormat, results: &[Smoothed], origin: &Origin) -> Output {
    let curves = || results.iter().filter_map(|result| result.fair.as_ref());
    let name = |k: usize| {
        if results.len() == 1 || format == OutputFormat::Dxf { "smooth".into() } else { format!("smooth{}", k + 1) }
    };
    let mut options = args.kinds.options(None);
    let is_for_machines = matches!(options.rendering_in(format), Rendering::Arcs | Rendering::Polyline);
    options.tolerance = Some(args.tolerance * if is_for_machines { MACHINE_SHARE } else { CUBIC_SHARE });
    let most_points = curves().map(|fair| fair.curve.points().len()).max().unwrap_or(0);
    Output {
        traces: (0..)
            .zip(curves())
            .map(|(k, fair)| Trace { curve: fair.curve.clone(), primitive: Primitive::Spline, layer: name(k) })
            .collect(),
        units: origin.units,
        options,
        length: curves().map(|fair| fair.figures.length).sum(),
        samples: args.samples.map_or((SAMPLES_OF_POINT * most_points).max(FEWEST_SAMPLES), |count| count as usize),
        report: if let [only] = results { only.to_json() } else { r#"{"format":1}"#.into() },
    }
}
