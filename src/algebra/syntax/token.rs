//! The words and signs of the language, whichever way they are spelt.

use std::ops::Range;

use crate::algebra::expr::Fold;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bracket {
    Round,
    Square,
    Curly,
    Angle,
}

impl Bracket {
    pub fn closer(self) -> char {
        [')', ']', '}', '>'][self as usize]
    }
}

/// Which end of a pair of bars one says that it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum BarEnd {
    Opens,
    Closes,
    Either,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TokenKind {
    Number,
    /// One character such as `½`.
    Fraction,
    Name,
    Plus,
    Minus,
    Star,
    Slash,
    Caret,
    /// Stands before a run such as `⁻¹`, which follows as if in braces.
    Raised,
    /// One that is no part of a name. A run such as `₁₂` follows one as if in braces.
    Underscore,
    Prime,
    Perp,
    Transpose,
    Dot,
    Cross,
    /// `√`, `∛` or `∜`, with its index.
    Radical(u8),
    /// `∑` or `∏`.
    Series(Fold),
    Integral,
    Ellipsis,
    Equals,
    AtMost,
    AtLeast,
    Comma,
    Semicolon,
    Bar(BarEnd),
    Open(Bracket),
    Close(Bracket),
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: TokenKind,
    pub range: Range<usize>,
    pub starts_line: bool,
}

/// The `len` bytes at the head of a text, and the token that they make, if any.
pub(super) struct Lexeme {
    pub kind: Option<TokenKind>,
    pub len: usize,
}

impl Lexeme {
    pub fn token(kind: TokenKind, len: usize) -> Self {
        Self { kind: Some(kind), len }
    }

    pub fn blank(len: usize) -> Self {
        Self { kind: None, len }
    }
}
