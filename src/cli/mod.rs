//! The command line. Results go to standard output, and everything else to standard error.

mod args;
mod batch;
mod input;
mod list;
mod solve;

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use args::{Cli, Command, FormArg, FormatArg};
use clap::{CommandFactory, Parser};
use input::usage;

use crate::completion::Verdict;
use crate::derivation::{Additions, Form, Wrapping, generate_code};
use crate::error::{Error, ErrorKind, Result};
use crate::print::Notation;
use crate::report::check_json;
use crate::tape::Language;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    #[default]
    Done,
    /// The mathematics says no.
    Refused,
    BadInput,
}

/// The whole of the `varicurve` program.
pub fn run() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Derive(args) => derive(&args),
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

fn note(text: &str) {
    let _ = writeln!(io::stderr(), "note: {text}");
}

/// A reader that has gone away, as `head` does, is no error.
fn written(result: io::Result<()>) -> Result<()> {
    match result {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(ErrorKind::File, format!("cannot write the output: {error}")))
        }
        _ => Ok(()),
    }
}

fn emit(write: impl FnOnce(&mut io::BufWriter<io::StdoutLock>) -> io::Result<()>) -> Result<()> {
    let mut out = io::BufWriter::with_capacity(1 << 16, io::stdout().lock());
    written(write(&mut out).and_then(|()| out.flush()))
}

fn print(text: impl Display) -> Result<()> {
    emit(|out| write!(out, "{text}"))
}

fn print_json(value: &impl serde::Serialize) -> Result<()> {
    emit(|out| serde_json::to_writer(&mut *out, value).map_err(io::Error::from).and_then(|()| writeln!(out)))
}

fn derive(args: &args::Derive) -> Result<Exit> {
    use FormatArg::{C, Json, Latex, Mathematica, Rust, Sympy, Text};
    let is_export = matches!(args.format, Sympy | Mathematica | C | Rust);
    let form = match args.form {
        Some(FormArg::Points) if matches!(args.format, C | Rust) => {
            return Err(usage("generated code is in the unknowns", "leave out --form"));
        }
        Some(FormArg::Invariants) if is_export => {
            return Err(usage("exports are in scalars, not in invariants", "use --form unknowns or --form points"));
        }
        Some(FormArg::Points) => Form::Points,
        Some(FormArg::Unknowns) => Form::Unknowns,
        _ if is_export => Form::Unknowns,
        _ => Form::Invariants,
    };
    if is_export && (args.steps || args.conserved || args.json) {
        return Err(usage(
            "an export holds the equations alone",
            "--steps, --conserved and --json go with text or LaTeX",
        ));
    } else if args.standalone && args.format != Latex {
        return Err(usage("--standalone is for LaTeX", "add --format latex"));
    }
    let (problem, _) = args.input.load()?;
    let derivation = || problem.derive_with(form, Additions { steps: args.steps, conserved: args.conserved });
    match if args.json { Json } else { args.format } {
        Text => print(derivation()?),
        Latex => print(derivation()?.latex(if args.standalone { Wrapping::Document } else { Wrapping::Fragment })),
        Json => print_json(&derivation()?.json()),
        Sympy => print(derivation()?.script(Notation::Sympy)),
        Mathematica => print(derivation()?.script(Notation::Mathematica)),
        C => print(generate_code(&problem, Language::C)?),
        Rust => print(generate_code(&problem, Language::Rust)?),
    }
    .map(|()| Exit::Done)
}

fn check(args: &args::Check) -> Result<Exit> {
    let check = args.input.load()?.0.check()?;
    if args.json { print_json(&check_json(&check)) } else { print(&check) }?;
    Ok(if check.verdict == Verdict::Determined { Exit::Done } else { Exit::Refused })
}
