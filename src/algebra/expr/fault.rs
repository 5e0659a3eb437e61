//! Why the arena stops building, and what the user is told.

use crate::base::error::{Error, ErrorKind};
use crate::base::limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    DivisionByZero,
    NotReal,
    Exponent,
    Number,
    Depth,
    Size,
}

impl Fault {
    pub fn error(self) -> Error {
        let limit = |message: &str, hint: String| Error::new(ErrorKind::Limit, message).with_hint(hint);
        match self {
            Self::DivisionByZero => Error::new(ErrorKind::Value, "division by zero")
                .with_hint("a denominator simplifies to 0 for every curve"),
            Self::NotReal => Error::new(ErrorKind::Value, "this is not a real number")
                .with_hint("roots need an argument of at least 0, and logarithms a positive one"),
            Self::Exponent => limit(
                "an exponent is too large",
                format!("the numerator and denominator of an exponent may reach {}", limits::EXPONENT),
            ),
            Self::Number => {
                limit("a number grows too large", format!("exact numbers may reach {} bits", limits::NUMBER_BITS))
            }
            Self::Depth => limit(
                "the expression is nested too deeply",
                format!("with names and constraints written out, it may be {} operations deep", limits::DEPTH),
            ),
            Self::Size => limit(
                "the expression grows too large",
                format!("the limit is {} steps of algebra; try fewer pieces or lower powers", limits::ALGEBRA_STEPS),
            ),
        }
    }
}
