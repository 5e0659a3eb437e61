//! The `batch` command.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::args::Batch;
use super::console::{Exit, note};
use super::ticker::with_progress;
use crate::base::error::{Result, usage};
use crate::formats::text;
use crate::{BatchCounts, BatchOptions, Solver};

pub(super) fn run(args: &Batch) -> Result<Exit> {
    let (source, gaps) = match &args.files[..] {
        [gaps] => (None, gaps),
        [source, gaps] if (source, gaps) != (&"-".into(), &"-".into()) => (Some(source.as_path()), gaps),
        _ => {
            return Err(usage(
                "batch takes a Lagrangian and one file of gaps",
                "only one of the two can be standard input",
            ));
        }
    };
    let problem = args.entries.problem(source, "fair")?;
    problem.notes().iter().for_each(|text| note(text));
    let solver = Solver::new(&problem)?;
    let mut options =
        BatchOptions { threads: args.threads.map(|n| n as usize), fit: args.fit, keys: args.keys.clone(), size: None };
    let mut input: Box<dyn Read> = if gaps == Path::new("-") {
        Box::new(io::stdin())
    } else {
        let file = File::open(gaps).map_err(|error| text::cannot_read(gaps.display(), &error))?;
        options.size = file.metadata().ok().filter(|data| data.is_file()).map(|data| data.len());
        Box::new(file)
    };

    let name = gaps.display().to_string();
    let BatchCounts { solved, refused, bad } =
        with_progress("solving", || solver.solve_lines(&name, &mut input, &mut io::stdout(), &options))?;
    if refused + bad == 0 {
        return Ok(Exit::Done);
    }
    note(&format!("{solved} solved, {refused} not solved, {bad} bad input."));
    Ok(if bad > 0 { Exit::BadInput } else { Exit::Refused })
}
