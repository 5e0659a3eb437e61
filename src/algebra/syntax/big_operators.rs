//! Sums, products and integrals as print has them: `\sum_{i=1}^{n-2} ...` and `∫ ... ds`.

use super::ast::{Ast, Construct};
use super::parser::Parser;
use super::token::{Bracket, TokenKind};
use crate::algebra::expr::Fold;
use crate::base::error::{Error, ErrorKind, Result, Span};

const SERIES_HINT: &str = "write \\sum_{i=1}^{n-2}, \\sum_{1 \\le i \\le n-2}, or \\sum_i for every i that fits";
/// What the upper limit of an integral over the whole curve's arc length may be called.
const WHOLE_LENGTH: [&str; 5] = ["L", "l", "ell", "S", "length"];

/// `ds` or `dt`.
pub(super) struct Differential {
    is_arc_length: bool,
    tokens: usize,
}

/// What stands below a `∑`.
struct LowerLimit {
    counter: String,
    first: Option<Ast>,
    last: Option<Ast>,
}

impl Parser<'_> {
    /// What follows a `∑` or `∏`. It takes in the rest of its term.
    pub fn big_series(&mut self, fold: Fold, sign: &Span) -> Result<Construct> {
        let names_counter = matches!(self.ahead(2), Some(TokenKind::Comma | TokenKind::Semicolon | TokenKind::Equals));
        if self.peek() == Some(TokenKind::Open(Bracket::Round)) && names_counter {
            return self.series(fold);
        }
        let upper = self.upper_limit()?;
        let lower = match self.eat(TokenKind::Underscore) {
            true => self.lower_limit()?,
            false => LowerLimit { counter: "i".into(), first: None, last: None },
        };
        self.with_limits(fold, lower, upper, sign)
    }

    /// The same, from after the underscore.
    pub fn limited_series(&mut self, fold: Fold, sign: &Span) -> Result<Construct> {
        let lower = self.lower_limit()?;
        self.with_limits(fold, lower, None, sign)
    }

    fn with_limits(&mut self, fold: Fold, lower: LowerLimit, upper: Option<Ast>, sign: &Span) -> Result<Construct> {
        let upper = if upper.is_some() { upper } else { self.upper_limit()? };
        let range = match (lower.first, lower.last, upper) {
            (None, None, None) => None,
            (Some(first), Some(last), None) | (Some(first), None, Some(last)) => Some(Box::new([first, last])),
            _ => {
                return Err(Error::new(ErrorKind::Syntax, "this needs a first and a last index, or neither")
                    .with_hint(SERIES_HINT)
                    .at(&self.since(sign)));
            }
        };
        Ok(Construct::Series { fold, counter: lower.counter, range, body: Box::new(self.product()?) })
    }

    fn upper_limit(&mut self) -> Result<Option<Ast>> {
        self.descend()?;
        if self.eat(TokenKind::Caret) || self.eat(TokenKind::Raised) { self.atom().map(Some) } else { Ok(None) }
    }

    fn lower_limit(&mut self) -> Result<LowerLimit> {
        let counter =
            |parser: &mut Self| parser.name("the name of an index").map_err(|error| error.with_hint(SERIES_HINT));
        if !matches!(self.peek(), Some(TokenKind::Open(_))) {
            return Ok(LowerLimit { counter: counter(self)?.0, first: None, last: None });
        }
        self.bracketed(|parser| {
            if matches!(parser.ahead(1), Some(TokenKind::Equals | TokenKind::Close(_))) {
                let (counter, _) = counter(parser)?;
                let first = if parser.eat(TokenKind::Equals) { Some(parser.expression()?) } else { None };
                let last = if parser.eat(TokenKind::Ellipsis) { Some(parser.expression()?) } else { None };
                return Ok(LowerLimit { counter, first, last });
            }
            let at_most = |parser: &mut Self| match parser.eat(TokenKind::AtMost) {
                true => Ok(()),
                false => Err(parser.expected("`\\le`").with_hint(SERIES_HINT)),
            };
            let first = parser.expression()?;
            let (counter, _) = at_most(parser).and_then(|()| counter(parser))?;
            let last = at_most(parser).and_then(|()| parser.expression())?;
            Ok(LowerLimit { counter, first: Some(first), last: Some(last) })
        })
    }

    pub fn big_integral(&mut self) -> Result<Construct> {
        let sign = self.advance();
        let lower = if self.eat(TokenKind::Underscore) { Some(self.atom()?) } else { None };
        let upper = self.upper_limit()?;
        let head = self.since(&sign);

        let outer = std::mem::replace(&mut self.in_integral, true);
        let body = match self.differential() {
            Some(_) => Ast { construct: Construct::Number(1.into()), span: sign.clone() },
            None => self.expression()?,
        };
        let Some(Differential { is_arc_length, tokens }) = self.differential() else {
            return Err(self
                .expected("`ds` or `dt`")
                .with_hint("end an integral with ds for arc length, or dt for the parameter"));
        };
        self.next += tokens;
        self.in_integral = outer;

        let is = |limit: &Ast, value: i32| matches!(&limit.construct, Construct::Number(own) if *own == value);
        let is_whole = match (lower, upper) {
            (None, None) | (Some(Ast { construct: Construct::Name(_), .. }), None) => true,
            (Some(lower), Some(Ast { construct: Construct::Name(end), .. })) if is_arc_length => {
                is(&lower, 0) && WHOLE_LENGTH.contains(&&*end)
            }
            (Some(lower), Some(upper)) => !is_arc_length && is(&lower, 0) && is(&upper, 1),
            _ => false,
        };
        if !is_whole {
            return Err(Error::new(ErrorKind::Value, "an integral is over the whole curve")
                .with_hint("leave out the limits, or write \\int_0^L ... ds or \\int_0^1 ... dt")
                .at(&head));
        }
        Ok(Construct::Call(if is_arc_length { "integral" } else { "integral_dt" }.into(), vec![body]))
    }

    /// The one that follows in an integrand. A plain `d`, `ds` or `dt` that the user has defined is none.
    pub fn differential(&self) -> Option<Differential> {
        if !self.in_integral {
            return None;
        }
        let first = self.name_ahead(0)?;
        if self.declared.has(&first) && !self.text(0).contains('\\') {
            return None;
        }
        let (variable, tokens) = match first.strip_prefix('d')? {
            "" | "d" => (self.name_ahead(1)?, 2),
            variable => (variable.into(), 1),
        };
        matches!(&*variable, "s" | "t").then(|| Differential { is_arc_length: variable == "s", tokens })
    }
}
