//! From the arguments to a command, and from its end to the exit status.

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::error::{ContextKind, ContextValue};
use clap::{CommandFactory, Parser};

use super::args::{CheckArgs, Cli, Command};
use super::console::{Exit, print, print_json};
use super::entries::is_lagrangian;
use super::ticker::with_progress;
use super::{batch, derive, heal, list, smooth, solve};
use crate::builtin;
use crate::error::Result;
use crate::report::check_json;
use crate::roots::Verdict;

/// The whole of the `varicurve` program.
pub fn run() -> ExitCode {
    let result = match parse().command {
        Command::Derive(args) => derive::run(&args),
        Command::Check(args) => check(&args),
        Command::Solve(args) => solve::run(&args),
        Command::Batch(args) => batch::run(&args),
        Command::Heal(args) => heal::run(&args),
        Command::Smooth(args) => smooth::run(&args),
        Command::List { subject, columns } => list::run(subject.as_deref(), &columns),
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

/// A file or a built-in name in the place of the command gets a hint.
fn parse() -> Cli {
    Cli::try_parse().unwrap_or_else(|mut error| {
        if let Some(ContextValue::String(word)) = error.get(ContextKind::InvalidSubcommand)
            && (Path::new(word).extension().is_some() || Path::new(word).is_file() || builtin::text(word).is_some())
        {
            let commands = if is_lagrangian(Path::new(word)) { ["solve", "derive"] } else { ["solve", "heal"] };
            let [first, second] = commands.map(|command| format!("`varicurve {command} {word}`"));
            let tip = format!("a command comes first: {first} or {second}");
            error.remove(ContextKind::SuggestedSubcommand);
            error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
        }
        error.exit()
    })
}

fn check(args: &CheckArgs) -> Result<Exit> {
    let (problem, _) = args.input.load()?;
    let check = with_progress("counting", |progress| problem.check_with(progress))?;
    if args.json { print_json(&check_json(&check)) } else { print(&check) }?;
    Ok(if check.verdict == Verdict::Determined { Exit::Done } else { Exit::Refused })
}
