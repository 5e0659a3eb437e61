//! The `smooth` command.

use super::args::SmoothArgs;
use super::console::{Exit, note, print};
use super::save::{check_targets, save_all};
use super::ticker::with_progress;
use crate::base::error::Result;
use crate::{CurveFile, OutputFormat, SmoothOptions, Smoothing, WriteOptions, Written};

pub(super) fn run(args: &SmoothArgs) -> Result<Exit> {
    let formats = args.output.iter().map(OutputFormat::of).collect::<Result<Vec<_>>>()?;
    check_targets(std::slice::from_ref(&args.file), &args.output, args.plot.as_deref())?;
    let file = CurveFile::read_columns(&args.file, &args.columns)?;
    // Notes are said at once, since they may explain an error.
    file.notes().iter().cloned().chain(file.drawing.skipped_summary()).for_each(|text| note(&text));
    let options = SmoothOptions {
        tolerance: args.tolerance,
        closed: args.closed,
        fix_ends: args.fix_ends,
        corner_angle: args.corner_angle,
        drop_outliers: args.drop_outliers,
        pick: args.pick.iter().flat_map(|labels| labels.split(',')).map(String::from).collect(),
    };
    let smoothing = with_progress("smoothing", || file.smooth(&options))?;
    let is_solved = smoothing.is_solved();

    let mut files = Vec::new();
    let mut remarks = Vec::new();
    if let Some(path) = &args.plot {
        files.extend(smoothing.plot(&args.plotting.options()).map(|svg| (path.as_path(), svg.into())));
    }
    let writing = WriteOptions { samples: args.samples.map(|count| count as usize), ..args.kinds.options() };
    for (path, &format) in args.output.iter().zip(&formats).filter(|_| is_solved) {
        let Written { bytes, notes } = smoothing.write(format, &writing)?;
        remarks.extend(notes);
        files.push((path, bytes));
    }
    save_all(&files)?;

    report(&smoothing, args.json)?;
    remarks.iter().for_each(|text| note(text));
    if !is_solved && !args.output.is_empty() {
        note("A curve is missing, so none was written.");
    } else if is_solved && args.output.is_empty() && !args.json {
        note("-o FILE writes the curve, and --json prints it.");
    }
    Ok(if is_solved { Exit::Done } else { Exit::Refused })
}

fn report(smoothing: &Smoothing, is_json: bool) -> Result<()> {
    let is_one = smoothing.outlines().len() == 1;
    for (number, outline) in (1..).zip(smoothing.outlines()) {
        let label = if is_one { String::new() } else { format!("Curve {number}: ") };
        outline.notes()[smoothing.notes().len()..].iter().for_each(|text| note(&format!("{label}{text}")));
        match (is_json, is_one) {
            (true, _) => print(outline.to_json() + "\n"),
            (false, true) => print(outline),
            (false, false) => print(format_args!("{:16}{number}\n{outline}\n", "curve")),
        }?;
    }
    Ok(())
}
