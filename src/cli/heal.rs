//! The `heal` command.

use std::path::Path;

use super::args::HealArgs;
use super::console::{Exit, note, print};
use super::save::{check_targets, save_all};
use super::ticker::with_progress;
use crate::base::error::{Result, usage};
use crate::{CurveFile, HealOptions, MendKind, OutputFormat, WriteOptions, Written};

pub(super) fn run(args: &HealArgs) -> Result<Exit> {
    let formats = args.output.iter().map(OutputFormat::of).collect::<Result<Vec<_>>>()?;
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
    let kinds = args.allow.iter().filter(|name| !name.eq_ignore_ascii_case("none")).map(|name| MendKind::named(name));
    let allow = (!args.allow.is_empty()).then(|| kinds.collect()).transpose()?;

    let mut healing = with_progress("healing", || {
        let file = CurveFile::read(&args.drawing)?;
        // Where only other formats are written, the options are for them, and fills keep the default precision.
        // Only joining must know the tolerance, since it makes the arcs itself.
        let is_kept = formats.is_empty() || formats.iter().any(|&format| file.can_keep(format, &write));
        let write = if is_kept {
            write
        } else {
            WriteOptions { tolerance: write.tolerance.filter(|_| args.join), ..WriteOptions::default() }
        };
        file.heal(&HealOptions {
            snap: args.snap,
            max_gap: args.max_gap,
            layers: args.layer.clone(),
            problem,
            write,
            allow,
            dedupe: args.dedupe,
            join: args.join,
        })
    })?;

    let mut files: Vec<(&Path, Vec<u8>)> = Vec::new();
    for (path, &format) in args.output.iter().zip(&formats) {
        let Written { bytes, notes } = healing.write(format, &write)?;
        healing.notes.extend(notes);
        files.push((path, bytes));
    }
    files.extend(args.plot.as_deref().map(|path| (path, healing.plot().into())));
    save_all(&files)?;

    if args.json { print(healing.to_json() + "\n") } else { print(&healing) }?;
    healing.notes.iter().for_each(|text| note(text));
    let is_changed = !(healing.mends.is_empty() && healing.removed.is_empty()) || healing.joined > 0;
    if args.output.is_empty() && is_changed && !args.json {
        note("Nothing was written. -o FILE writes the healed drawing.");
    }
    Ok(Exit::Done)
}
