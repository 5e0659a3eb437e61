//! The `derive` command.

use super::args::{Derive, FormArg, FormatArg};
use super::console::{Exit, print};
use super::ticker::with_progress;
use crate::base::error::{Result, usage};
use crate::{AlgebraSystem, CodeLanguage, DeriveOptions, Form, LatexOptions};

pub(super) fn run(args: &Derive) -> Result<Exit> {
    let form = form(args)?;
    let problem = args.input.load()?.problem;
    let options = DeriveOptions { steps: args.steps, conserved: args.conserved };
    let derivation = || with_progress("deriving", || problem.derive_with(form, &options));
    let code = |language| with_progress("deriving", || problem.code(language));
    let latex =
        LatexOptions { standalone: args.standalone, width: args.width.unwrap_or(LatexOptions::default().width) };

    match if args.json { FormatArg::Json } else { args.format } {
        FormatArg::Text => print(derivation()?),
        FormatArg::Latex => print(derivation()?.latex(&latex)),
        FormatArg::Json => print(derivation()?.to_json() + "\n"),
        FormatArg::Sympy => print(derivation()?.script(AlgebraSystem::Sympy)?),
        FormatArg::Mathematica => print(derivation()?.script(AlgebraSystem::Mathematica)?),
        FormatArg::C => print(code(CodeLanguage::C)?),
        FormatArg::Rust => print(code(CodeLanguage::Rust)?),
    }?;
    Ok(Exit::Done)
}

/// The form that the flags ask for, if they go together.
fn form(args: &Derive) -> Result<Form> {
    let is_code = matches!(args.format, FormatArg::C | FormatArg::Rust);
    let is_export = is_code || matches!(args.format, FormatArg::Sympy | FormatArg::Mathematica);
    let form = match args.form {
        Some(FormArg::Points | FormArg::Smooth) if is_code => {
            return Err(usage("generated code is in the unknowns", "leave out --form"));
        }
        Some(FormArg::Invariants | FormArg::Compact) if is_export => {
            return Err(usage("exports are in scalars, not in invariants", "use --form unknowns or --form points"));
        }
        Some(FormArg::Compact) => Form::Compact,
        Some(FormArg::Smooth) => Form::Smooth,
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
    if (args.standalone || args.width.is_some()) && args.format != FormatArg::Latex {
        let flag = if args.standalone { "--standalone" } else { "--width" };
        return Err(usage(format!("{flag} is for LaTeX"), "add --format latex"));
    }
    Ok(form)
}
