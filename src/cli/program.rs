//! From the arguments to a command, and from its end to the exit status.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::error::{ContextKind, ContextValue};
use clap::{CommandFactory, Parser};

use super::args::{CheckArgs, Cli, Command};
use super::console::{Exit, print};
use super::entries::is_lagrangian;
use super::ticker::with_progress;
use super::{batch, derive, heal, list, smooth, solve};
use crate::Verdict;
use crate::algebra::builtin;
use crate::base::error::Result;

/// The whole of the `varicurve` program.
pub fn run() -> ExitCode {
    ExitCode::from(run_with(std::env::args_os().collect()))
}

/// The same with these arguments, of which the first is the program's name. It returns the exit status.
pub fn run_with(arguments: Vec<OsString>) -> u8 {
    let command = match parse(arguments) {
        Ok(cli) => cli.command,
        Err(error) => {
            let _ = error.print();
            return error.exit_code() as u8;
        }
    };
    let result = match command {
        Command::Derive(args) => derive::run(&args),
        Command::Check(args) => check(&args),
        Command::Solve(args) => solve::run(&args),
        Command::Batch(args) => batch::run(&args),
        Command::Heal(args) => heal::run(&args),
        Command::Smooth(args) => smooth::run(&args),
        #[cfg(feature = "page")]
        Command::Serve(args) => super::serve::run(&args),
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
    let _ = io::stdout().flush();
    exit as u8
}

/// A file or a built-in name in the place of the command gets a hint.
fn parse(arguments: Vec<OsString>) -> Result<Cli, clap::Error> {
    Cli::try_parse_from(arguments).map_err(|mut error| {
        if let Some(ContextValue::String(word)) = error.get(ContextKind::InvalidSubcommand)
            && (Path::new(word).extension().is_some() || Path::new(word).is_file() || builtin::text(word).is_some())
        {
            let commands = if is_lagrangian(Path::new(word)) { ["solve", "derive"] } else { ["solve", "heal"] };
            let [first, second] = commands.map(|command| format!("`varicurve {command} {word}`"));
            let tip = format!("a command comes first: {first} or {second}");
            error.remove(ContextKind::SuggestedSubcommand);
            error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
        }
        error
    })
}

fn check(args: &CheckArgs) -> Result<Exit> {
    let problem = args.input.load()?.problem;
    let check = with_progress("counting", || problem.check())?;
    if args.json { print(check.to_json() + "\n") } else { print(&check) }?;
    Ok(if check.verdict == Verdict::Determined { Exit::Done } else { Exit::Refused })
}
