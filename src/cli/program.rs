//! From the arguments to a command, and from its end to the exit status.

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use super::args::{CheckArgs, Cli, Command};
use super::console::{Exit, print, print_json};
use super::ticker::with_progress;
use super::{batch, derive, list, solve};
use crate::check::Check;
use crate::error::Result;
use crate::report::check_json;
use crate::roots::Verdict;

/// The whole of the `varicurve` program.
pub fn run() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Derive(args) => derive::run(&args),
        Command::Check(args) => check(&args),
        Command::Solve(args) => solve::run(&args),
        Command::Batch(args) => batch::run(&args),
        Command::List { subject } => list::run(subject.as_deref()),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "varicurve", &mut script);
            print(String::from_utf8_lossy(&script)).map(|()| Exit::Done)
        }
    };
    let exit = result.unwrap_or_else(|error| {
        let _ = writeln!(io::stderr(), "{}", error.render());
        Exit::BadInput
    });
    ExitCode::from(exit as u8)
}

fn check(args: &CheckArgs) -> Result<Exit> {
    let (problem, _) = args.input.load()?;
    let check = with_progress("counting", |progress| Check::of(&problem.document, progress))?;
    if args.json { print_json(&check_json(&check)) } else { print(&check) }?;
    Ok(if check.verdict == Verdict::Determined { Exit::Done } else { Exit::Refused })
}
