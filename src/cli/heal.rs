//! The `heal` command.

use std::path::Path;

use super::args::HealArgs;
use super::console::{Exit, note, print};
use super::entries::usage;
use super::save::{check_targets, save_all};
use super::ticker::with_progress;
use crate::error::Result;
use crate::formats::{Format, Opened, OutputFormat, WriteOptions, Written};
use crate::heal::{HealOptions, Healing, heal};
use crate::plot::Upright;

pub(super) fn run(args: &HealArgs) -> Result<Exit> {
    let formats = args.output.iter().map(|path| OutputFormat::of(path)).collect::<Result<Vec<_>>>()?;
    if formats.iter().any(|format| matches!(format, OutputFormat::Json | OutputFormat::Csv)) {
        return Err(usage(
            "a healed drawing is written as DXF, SVG, STEP or IGES",
            "for the list of changes, use --json",
        ));
    }
    let inputs: Vec<_> = [args.drawing.clone()].into_iter().chain(args.with.clone()).collect();
    check_targets(&inputs, &args.output, args.plot.as_deref())?;
    let has_own_problem = args.with.is_some() || args.entries.has_any();
    let problem = has_own_problem.then(|| args.entries.problem(args.with.as_deref(), "fair")).transpose()?;
    let write = args.writing.options();

    let healing = with_progress("healing", |progress| {
        let opened = Opened::read(&args.drawing, &[])?;
        if opened.own_format().is_none() {
            let message = format!("{} holds lists of points, and heal takes a DXF or SVG drawing", opened.drawing.name);
            return Err(usage(message, "fill the gap between two lists with `varicurve solve`"));
        }
        // Where only other formats are written, the options are for them, and fills keep the default precision.
        let is_kept = formats.is_empty() || formats.iter().any(|&format| opened.can_keep(format, &write));
        let own_write = if is_kept { write } else { WriteOptions::default() };
        opened.check_rendering(&own_write)?;
        heal(
            opened,
            &HealOptions {
                snap: args.snap,
                max_gap: args.max_gap,
                layers: args.layer.clone(),
                problem,
                write: own_write,
            },
            progress,
        )
    })?;

    let mut files: Vec<(&Path, Vec<u8>)> = Vec::new();
    let mut notes = Vec::new();
    for (path, &format) in args.output.iter().zip(&formats) {
        let Written { bytes, notes: remarks } = content(&healing, format, write, &args.layer)?;
        notes.extend(remarks);
        files.push((path, bytes));
    }
    let upright = if healing.result.drawing.format == Format::Svg { Upright::YDown } else { Upright::YUp };
    files.extend(args.plot.as_deref().map(|path| (path, healing.plot(upright).into())));
    save_all(&files)?;

    let healing = Healing { notes: [healing.notes, notes].concat(), ..healing };
    if args.json { print(healing.to_json() + "\n") } else { print(&healing) }?;
    healing.notes.iter().for_each(|text| note(text));
    if args.output.is_empty() && !healing.mends.is_empty() && !args.json {
        note("Nothing was written. -o FILE writes the healed drawing.");
    }
    Ok(Exit::Done)
}

fn content(healing: &Healing, format: OutputFormat, write: WriteOptions, layers: &[String]) -> Result<Written> {
    let result = &healing.result;
    if result.can_keep(format, &write) { result.unchanged() } else { result.drawing.exported(format, write, layers) }
}
