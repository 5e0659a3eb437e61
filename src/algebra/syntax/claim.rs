//! What follows the word `constraint`.
//!
//! ```text
//! claim      = comparison | "all" "(" name ["=" sum ".." sum] "," comparison ")" | "everywhere" "(" comparison ")"
//! comparison = sum ("=" | "<=" | ">=") sum [("<=" | ">=") sum]
//! ```

use super::ast::{Ast, Counting};
use super::parser::Parser;
use super::readings::on_one_line;
use super::token::{Bracket, TokenKind};
use crate::base::error::{Error, ErrorKind, Result, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Equal,
    AtMost,
    AtLeast,
}

impl Relation {
    pub fn sign(self) -> &'static str {
        match self {
            Self::Equal => "=",
            Self::AtMost => "<=",
            Self::AtLeast => ">=",
        }
    }
}

/// Where a comparison is to hold.
#[derive(Clone, Debug)]
pub(crate) enum Quantifier {
    Once,
    All(Counting),
    Everywhere,
}

#[derive(Clone, Debug)]
pub(crate) struct Claim {
    pub quantifier: Quantifier,
    pub sides: [Ast; 2],
    pub relation: Relation,
    /// As it was written, on one line and without comments.
    pub text: String,
    pub span: Span,
}

/// One claim, or the two of a <= b <= c.
pub(super) fn claims(parser: &mut Parser) -> Result<Vec<Claim>> {
    let start = parser.here();
    let word = parser.text(0);
    let mut claims = if ["all", "everywhere"].contains(&word) && brackets_a_comparison(parser) {
        parser.advance();
        parser.bracketed(|parser| match word {
            "all" => {
                let counting = parser.counting("write all(i, a = b) or all(i = first..last, a <= b)")?;
                let counter = counting.counter.clone();
                parser.binding([counter], |parser| comparisons(parser, &Quantifier::All(counting)))
            }
            _ => parser.integrand(None, |parser| comparisons(parser, &Quantifier::Everywhere)),
        })?
    } else {
        comparisons(parser, &Quantifier::Once)?
    };

    // Each link of a chain keeps what stands around the chain.
    let whole = parser.since(&start);
    let chain = claims[0].span.to(&claims[claims.len() - 1].span).range;
    let source = &whole.source.text;
    for claim in &mut claims {
        let parts = [&source[whole.range.start..chain.start], claim.span.text(), &source[chain.end..whole.range.end]];
        claim.text = on_one_line(&parts.concat());
    }
    Ok(claims)
}

/// Whether the bracket after the next word holds a comparison. If not, that word may be a name of the user's.
fn brackets_a_comparison(parser: &Parser) -> bool {
    let mut depth = 0;
    let mut after_name = false;
    for token in &parser.rest()[1..] {
        match token.kind {
            TokenKind::Open(Bracket::Angle) if after_name || parser.source_of(token) != "<" => depth += 1,
            TokenKind::Equals | TokenKind::AtMost | TokenKind::AtLeast if depth == 1 => return true,
            TokenKind::Open(Bracket::Angle) | TokenKind::Close(Bracket::Angle) if depth == 1 => return true,
            TokenKind::Open(_) => depth += 1,
            TokenKind::Close(_) => depth -= 1,
            _ => {}
        }
        if depth <= 0 {
            return false;
        }
        after_name = parser.source_of(token).ends_with('_');
    }
    false
}

fn comparisons(parser: &mut Parser, quantifier: &Quantifier) -> Result<Vec<Claim>> {
    let mut claims: Vec<Claim> = Vec::new();
    let mut left = parser.expression()?;
    while let Some(relation) = relation(parser)? {
        let sign = parser.advance();
        if claims
            .first()
            .is_some_and(|first| claims.len() > 1 || first.relation != relation || relation == Relation::Equal)
        {
            return Err(Error::new(ErrorKind::Syntax, "this comparison does not go with the one before")
                .with_hint("write a <= b <= c, or give each its own `constraint`")
                .at(&sign));
        }
        let right = parser.expression()?;
        let span = left.span.to(&right.span);
        let sides = [std::mem::replace(&mut left, right.clone()), right];
        claims.push(Claim { quantifier: quantifier.clone(), sides, relation, text: String::new(), span });
    }
    if claims.is_empty() {
        return Err(parser
            .expected("`=`, `<=` or `>=`")
            .with_hint("write constraint a = b, constraint all(i, a <= b) or constraint everywhere(a >= b)"));
    }
    Ok(claims)
}

fn relation(parser: &Parser) -> Result<Option<Relation>> {
    let strict = |sign: &str| {
        Error::new(ErrorKind::Syntax, "a strict inequality has no least curve on its edge")
            .with_hint(format!("write `{sign}`"))
            .at(&parser.here())
    };
    match parser.peek() {
        Some(TokenKind::Equals) => Ok(Some(Relation::Equal)),
        Some(TokenKind::AtMost) => Ok(Some(Relation::AtMost)),
        Some(TokenKind::AtLeast) => Ok(Some(Relation::AtLeast)),
        Some(TokenKind::Open(Bracket::Angle)) => Err(strict("<=")),
        Some(TokenKind::Close(Bracket::Angle)) => Err(strict(">=")),
        _ => Ok(None),
    }
}
