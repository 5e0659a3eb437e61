//! The ways to read one text, for the forms that keep more of what was written.

use crate::algebra::expr::Expr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Vocabulary {
    /// Every name is replaced by its meaning.
    Plain,
    /// The value of each `let` and `param` is held in one piece.
    OwnNames,
    /// κ, τ and their derivatives are symbols, and not formulas in the spline.
    Intrinsic,
}

/// A `let` or `param`, with what it stands for. That has a running index if it mentions the `i` of a sum.
#[derive(Clone, Debug)]
pub(crate) struct OwnName {
    pub name: String,
    pub value: Expr,
}
