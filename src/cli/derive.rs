//! The `derive` command.

use super::args::{Derive, FormArg, FormatArg};
use super::console::{Exit, print, print_json};
use super::entries::usage;
use super::ticker::with_progress;
use crate::derivation::{Additions, Form, Wrapping};
use crate::error::Result;
use crate::print::Notation;
use crate::tape::Language;

pub(super) fn run(args: &Derive) -> Result<Exit> {
    let form = form(args)?;
    let (problem, _) = args.input.load()?;
    let additions = Additions { steps: args.steps, conserved: args.conserved };
    let derivation = || with_progress("deriving", |progress| problem.derive_with(form, additions, progress));
    let code = |language| with_progress("deriving", |progress| problem.code(language, progress));
    let wrapping = if args.standalone { Wrapping::Document } else { Wrapping::Fragment };

    match if args.json { FormatArg::Json } else { args.format } {
        FormatArg::Text => print(derivation()?),
        FormatArg::Latex => print(derivation()?.latex(wrapping)),
        FormatArg::Json => print_json(&derivation()?.json()),
        FormatArg::Sympy => print(derivation()?.script(Notation::Sympy)),
        FormatArg::Mathematica => print(derivation()?.script(Notation::Mathematica)),
        FormatArg::C => print(code(Language::C)?),
        FormatArg::Rust => print(code(Language::Rust)?),
    }?;
    Ok(Exit::Done)
}

/// The form that the flags ask for, if they go together.
fn form(args: &Derive) -> Result<Form> {
    let is_code = matches!(args.format, FormatArg::C | FormatArg::Rust);
    let is_export = is_code || matches!(args.format, FormatArg::Sympy | FormatArg::Mathematica);
    let form = match args.form {
        Some(FormArg::Points) if is_code => return Err(usage("generated code is in the unknowns", "leave out --form")),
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
    }
    if args.standalone && args.format != FormatArg::Latex {
        return Err(usage("--standalone is for LaTeX", "add --format latex"));
    }
    Ok(form)
}
