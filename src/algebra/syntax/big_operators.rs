//! Sums, products and integrals as print has them: `\sum_{i=1}^{n-2} ...` and `∫ ... ds`.

use super::ast::{Ast, Construct, Link, Operator, Variable};
use super::parser::Parser;
use super::readings::{Ambiguity, changed_reading, quoted};
use super::token::{Bracket, TokenKind};
use crate::algebra::expr::Fold;
use crate::base::error::{Error, ErrorKind, Result, Span};

const SERIES_HINT: &str = "write \\sum_{i=1}^{n-2}, \\sum_{1 \\le i \\le n-2}, or \\sum_i for every i that fits";
/// What the upper limit of an integral over the whole curve's arc length may be called.
pub(super) const WHOLE_LENGTH: [&str; 5] = ["L", "l", "ell", "S", "length"];

/// `ds` or `dt`.
pub(super) struct Differential {
    variable: Variable,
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
        let LowerLimit { counter, .. } = lower;
        let mut body = self.binding([counter.clone()], Self::product)?;
        let later = if fold == Fold::Product { split_at_total(&mut body, &counter) } else { Vec::new() };
        let span = sign.to(&body.span);
        let factor = body.span.text().to_owned();
        let series = Construct::Series { fold, counter, range, body: Box::new(body) };
        if later.is_empty() {
            return Ok(series);
        }
        let (own, whole) = (span.text(), self.since(sign));
        let (head, rest) = (&own[..own.len() - factor.len()], &whole.text()[own.len()..]);
        self.notes.push(changed_reading(whole.text(), &format!("({own}){rest}"), &format!("{head}({factor}{rest})")));
        Ok(Construct::Chain(Box::new(Ast { construct: series, span }), later))
    }

    fn upper_limit(&mut self) -> Result<Option<Ast>> {
        self.descend()?;
        if !self.eat(TokenKind::Caret) && !self.eat(TokenKind::Raised) {
            return Ok(None);
        }
        let limit = self.atom()?;
        let (text, next) = (limit.span.text(), self.text(1));
        let goes_on = matches!(self.peek(), Some(TokenKind::Plus | TokenKind::Minus))
            && self.ahead(1) == Some(TokenKind::Number)
            && self.touches();
        if goes_on && text.starts_with(char::is_alphabetic) {
            let sign = self.text(0);
            let [by_the_rules, in_print] = [format!("{{{text}}} {sign}{next}"), format!("{{{text}{sign}{next}}}")];
            self.next += 2;
            return Err(Ambiguity { span: self.since(&limit.span), by_the_rules, in_print }.refusal());
        }
        Ok(Some(limit))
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
        let is_lone_operand = self.is_lone_operand();
        let sign = self.advance();
        let upper = self.upper_limit()?;
        let lower = if self.eat(TokenKind::Underscore) { Some(self.atom()?) } else { None };
        let upper = if upper.is_some() { upper } else { self.upper_limit()? };
        let head = self.since(&sign);

        let outer = std::mem::replace(&mut self.in_integral, true);
        let mut body = match self.differential() {
            Some(_) => None,
            None => Some(self.integrand(self.measure_ahead(), Self::expression)?),
        };
        let Some(Differential { variable, tokens }) = self.differential() else {
            return Err(self
                .expected("`ds` or `dt`")
                .with_hint("end an integral with ds for arc length, or dt for the parameter"));
        };
        self.next += tokens;
        self.in_integral = outer;
        // Physicists write the differential first.
        if body.is_none()
            && !outer
            && !is_lone_operand
            && self.starts_factor()
            && self.peek() != Some(TokenKind::Integral)
            && !self.stands_apart()
        {
            let differential = self.since(&sign);
            let integrand = self.integrand(Some(variable), Self::product)?;
            // Only here could it vary, and yet stand outside the integral.
            if self.in_integrand && (self.varies(&integrand) || self.names_variable(&integrand)) {
                let [own, rest] = [&differential, &integrand.span].map(Span::text);
                let now = format!("{} {rest} d{}", head.text(), variable.name());
                self.notes.push(changed_reading(self.since(&sign).text(), &now, &format!("({own}) * {rest}")));
            }
            body = Some(integrand);
        }

        self.check_limits(lower, upper, variable, &head)?;
        let name = if variable == Variable::ArcLength { "integral" } else { "integral_dt" };
        Ok(Construct::Call(name.into(), vec![body.unwrap_or_else(|| Ast::whole(1, &sign))]))
    }

    /// Whether what starts here is a divisor, an exponent or a radicand, which takes in no further factor.
    fn is_lone_operand(&self) -> bool {
        let mut earlier = self.tokens[..self.next].iter().rev();
        earlier.find(|token| !matches!(token.kind, TokenKind::Plus | TokenKind::Minus)).is_some_and(|token| {
            matches!(token.kind, TokenKind::Slash | TokenKind::Caret | TokenKind::Radical(_))
                || self.source_of(token).ends_with("sqrt")
        })
    }

    /// They must be those of the whole curve, or a name for it.
    fn check_limits(&mut self, lower: Option<Ast>, upper: Option<Ast>, variable: Variable, head: &Span) -> Result<()> {
        let is = |limit: &Ast, value: i32| limit.number().is_some_and(|own| *own == value);
        let name = match (lower, upper, variable) {
            (None, None, _) => return Ok(()),
            (Some(lower), Some(upper), Variable::Parameter) if is(&lower, 0) && is(&upper, 1) => return Ok(()),
            (Some(Ast { construct: Construct::Name(curve), .. }), None, _) => curve,
            (Some(lower), Some(Ast { construct: Construct::Name(end), .. }), Variable::ArcLength)
                if is(&lower, 0) && WHOLE_LENGTH.contains(&&*end) =>
            {
                end
            }
            _ => {
                return Err(Error::new(ErrorKind::Value, "an integral is over the whole curve")
                    .with_hint("leave out the limits, or write \\int_0^L ... ds or \\int_0^1 ... dt")
                    .at(head));
            }
        };
        if self.is_own(&name) {
            self.notes
                .push(format!("{} is read as over the whole curve, whatever your `{name}` is.", quoted(head.text())));
        }
        Ok(())
    }

    /// The variable of the integral whose integrand starts here.
    fn measure_ahead(&self) -> Option<Variable> {
        let mut brackets = 0usize;
        let mut integrals = 0usize;
        for (steps, token) in self.rest().iter().enumerate() {
            let is_divisor = steps > 0 && self.ahead(steps - 1) == Some(TokenKind::Slash);
            match token.kind {
                TokenKind::Open(_) => brackets += 1,
                TokenKind::Close(_) => brackets = brackets.checked_sub(1)?,
                TokenKind::Integral if brackets == 0 => integrals += 1,
                TokenKind::Name if brackets == 0 && !is_divisor => match self.differential_ahead(steps) {
                    Some(own) if integrals == 0 => return Some(own.variable),
                    Some(_) => integrals -= 1,
                    None => {}
                },
                _ => {}
            }
        }
        None
    }

    /// The one that follows in an integrand.
    pub fn differential(&self) -> Option<Differential> {
        self.in_integral.then(|| self.differential_ahead(0))?
    }

    /// A plain `d`, `ds` or `dt` that the user has defined is none.
    fn differential_ahead(&self, steps: usize) -> Option<Differential> {
        let first = self.name_ahead(steps)?;
        if self.declared.has(&first) && !self.text(steps).contains('\\') {
            return None;
        }
        let (variable, tokens) = match first.strip_prefix('d')? {
            "" | "d" => (self.name_ahead(steps + 1)?, 2),
            variable => (variable.into(), 1),
        };
        Variable::named(&variable).map(|variable| Differential { variable, tokens })
    }
}

/// Takes off the factors from the next series with this counter on, which stands beside a product and not in it.
fn split_at_total(body: &mut Ast, counter: &str) -> Vec<Link> {
    let Construct::Chain(first, links) = &mut body.construct else { return Vec::new() };
    let is_total = |link: &Link| matches!(&link.2.construct, Construct::Series { counter: own, .. } if own == counter);
    let is_bare =
        first.span.range.start == body.span.range.start && !matches!(links[0].0, Operator::Plus | Operator::Minus);
    let Some(place) = links.iter().position(is_total).filter(|_| is_bare) else { return Vec::new() };
    let later = links.split_off(place);
    match links.last() {
        Some((.., last)) => body.span = first.span.to(&last.span),
        None => *body = (**first).clone(),
    }
    later
}
