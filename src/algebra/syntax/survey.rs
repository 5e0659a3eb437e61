//! What stands anywhere in an entry, and tells what its x is.

use super::lexer;
use super::token::{Bracket, Token, TokenKind};

/// They take vectors. The value of a `let` may be one.
const VECTOR_WORDS: [&str; 9] = ["T", "norm", "norm2", "dot", "cross", "det", "angle", "perp", "let"];

#[derive(Clone, Copy)]
pub(super) struct Survey {
    /// Whether it has a sign or a word that goes with vectors.
    pub has_vectors: bool,
    pub has_y: bool,
}

impl Survey {
    pub fn of(text: &str, tokens: &[Token]) -> Self {
        let own = |token: &Token| &text[token.range.clone()];
        let tokens = match tokens {
            [sentence @ .., stop] if own(stop) == "." => sentence,
            _ => tokens,
        };
        let is_y = |token: &Token| matches!(lexer::name(own(token)).split('_').next(), Some("y" | "dy"));
        let is_for_vectors = |token: &Token| match token.kind {
            TokenKind::Bar(_) | TokenKind::Dot | TokenKind::Cross | TokenKind::Transpose => true,
            TokenKind::Open(Bracket::Angle) => own(token) != "<",
            _ => VECTOR_WORDS.contains(&&*lexer::name(own(token))) && own(token) != "\\dot",
        };
        Self { has_vectors: tokens.iter().any(is_for_vectors), has_y: tokens.iter().any(is_y) }
    }
}
