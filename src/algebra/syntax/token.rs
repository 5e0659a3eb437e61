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
    /// TeX's `\over`, which parts all that stands in its braces.
    Over,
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

/// What is looked ahead for, such as a limit or a label, is no longer than this. So reading stays linear.
const LONGEST_GROUP: usize = 64;

/// The number of tokens of the short bracket that these start with, if they do.
pub(super) fn group_length(tokens: &[Token]) -> Option<usize> {
    let mut depth = 0usize;
    for (k, token) in tokens.iter().take(LONGEST_GROUP).enumerate() {
        match token.kind {
            TokenKind::Open(_) => depth += 1,
            _ if depth == 0 => return None,
            TokenKind::Close(_) if depth == 1 => return Some(k + 1),
            TokenKind::Close(_) => depth -= 1,
            _ => {}
        }
    }
    None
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
