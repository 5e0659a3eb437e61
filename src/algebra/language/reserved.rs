//! The names that users cannot define.

use super::boundary::Handle;
use crate::algebra::syntax::{self, Ast, Construct, FUNCTIONS, OwnFunction};
use crate::base::error::{Error, ErrorKind, Result, Source, Span};
use crate::base::limits;

/// Files of format 1 may use the names of later handles, such as `alpha_3`, as their own.
const RESERVED_HANDLES: usize = 2;

/// The user's names hide built-in ones, except those that appear in printed equations.
pub(super) fn check_definable(name: &str, span: &Span) -> Result<()> {
    let is_plain = matches!(syntax::expression(&Source::new("", name)), Ok(Ast { construct: Construct::Name(_), .. }));
    let is_printed = ["n", "gap", "pi", "i"].contains(&name)
        || Handle::named(name).is_some_and(|handle| handle.steps <= RESERVED_HANDLES);
    let is_function = name.len() > 1 && FUNCTIONS.contains(&name);
    let is_end_data = ["left_", "right_"].iter().any(|side| name.starts_with(side));
    if is_plain && !is_printed && !is_function && !is_end_data && name.len() <= limits::NAME {
        return Ok(());
    }
    Err(Error::new(ErrorKind::Name, "this name is reserved, or too long")
        .with_hint(format!("choose another of up to {} letters, such as `w`", limits::NAME))
        .at(span))
}

/// A function may not hide one that appears in printed equations either. `others` is how many there are.
pub(super) fn check_function(function: &OwnFunction, others: usize) -> Result<()> {
    let OwnFunction { name, span, arguments, .. } = function;
    check_definable(name, span)?;
    if FUNCTIONS.contains(&name.as_str()) || ["at", "sum", "prod", "frac", "r", "t"].contains(&name.as_str()) {
        return Err(Error::new(ErrorKind::Name, "this name is reserved")
            .with_hint("choose another, such as `V`")
            .at(span));
    }
    if others >= limits::FUNCTIONS || arguments.len() > limits::ARGUMENTS {
        return Err(Error::new(ErrorKind::Limit, "there are too many functions or arguments")
            .with_hint(format!(
                "there may be {} functions, with {} arguments each",
                limits::FUNCTIONS,
                limits::ARGUMENTS
            ))
            .at(span));
    }
    if (1..arguments.len()).any(|k| arguments[..k].contains(&arguments[k])) {
        return Err(Error::new(ErrorKind::Name, "two arguments have one name")
            .with_hint("write function W(a, b)")
            .at(span));
    }
    arguments.iter().try_for_each(|argument| check_definable(argument, span))
}
