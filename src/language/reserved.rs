//! The names that users cannot define.

use crate::error::{Error, ErrorKind, Result, Source, Span};
use crate::expr::Symbol;
use crate::geometry::Side;
use crate::limits;
use crate::syntax::{self, Ast, Construct, FUNCTIONS};

pub(super) const UNKNOWNS: [(&str, Symbol); 4] = [
    ("alpha", Symbol::Handle(Side::Left)),
    ("beta", Symbol::Handle(Side::Right)),
    ("alpha_2", Symbol::SecondHandle(Side::Left)),
    ("beta_2", Symbol::SecondHandle(Side::Right)),
];

/// Files of format 1 may use these as names of their own.
pub(super) const LATER_UNKNOWNS: [(&str, Symbol); 2] =
    [("alpha_3", Symbol::ThirdHandle(Side::Left)), ("beta_3", Symbol::ThirdHandle(Side::Right))];

/// The user's names hide built-in ones, except those that appear in printed equations.
pub(super) fn check_definable(name: &str, span: &Span) -> Result<()> {
    let is_plain = matches!(syntax::expression(&Source::new("", name)), Ok(Ast { construct: Construct::Name(_), .. }));
    let is_printed = ["n", "gap", "pi", "i"].contains(&name) || UNKNOWNS.iter().any(|(unknown, _)| *unknown == name);
    let is_function = name.len() > 1 && FUNCTIONS.contains(&name);
    let is_end_data = ["left_", "right_"].iter().any(|side| name.starts_with(side));
    if is_plain && !is_printed && !is_function && !is_end_data && name.len() <= limits::NAME {
        return Ok(());
    }
    Err(Error::new(ErrorKind::Name, "this name is reserved, or too long")
        .with_hint(format!("choose another of up to {} letters, such as `w`", limits::NAME))
        .at(span))
}
