//! The languages that expressions are written in.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    /// The `.lag` language. For scalars in coordinates this is plain infix.
    Text,
    Latex,
    /// For scalars in coordinates only, as is `Mathematica`.
    Sympy,
    Mathematica,
}
