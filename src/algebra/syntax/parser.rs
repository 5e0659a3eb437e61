//! Tokens to syntax trees.
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = dot { ["*" | "/"] dot }                  no operator means "*"
//! dot     = cross { "·" cross }
//! cross   = signed { "×" signed }
//! signed  = ("-" | "+") signed | power
//! power   = atom { "." axis | "_" axis | "²" | "^T" | "^⊥" | suffix } ["^" signed]
//! atom    = number | named | "(" list ")" | "|" sum "|" | "⟨" sum "," sum "⟩" | "√" power
//!         | ("∑" | "∏") limits product | "∫" limits sum ("ds" | "dt")
//! ```
//! `names.rs` reads what starts with a name, `big_operators.rs` the last line, and `suffixes.rs` what follows an atom. After a `/`,
//! only the types tell how much of a `dot` divides, so that is left to the checker.

use std::cell::OnceCell;
use std::ops::Range;
use std::sync::Arc;

use super::ast::{Ast, Construct, Counting, Link, Operator, Variable};
use super::characters::unstyled;
use super::declared::DeclaredNames;
use super::lexer;
use super::readings::{Ambiguity, is_typeset};
use super::survey::Survey;
use super::token::{BarEnd, Bracket, Token, TokenKind};
use crate::base::decimal;
use crate::base::error::{Error, ErrorKind, Result, Source, Span};
use crate::base::limits;

/// An error quotes at most this many characters of a token, so that it fits a line.
const LONGEST_QUOTE: usize = 40;

/// The rules of the grammar that are chains of operators, from the loosest to the tightest.
#[derive(Clone, Copy)]
enum Precedence {
    Sum,
    Product,
    Dot,
    Cross,
}

/// An operator between two operands.
struct Infix {
    operator: Operator,
    /// False for the product in `2 a`.
    is_written: bool,
}

pub(super) struct Parser<'a> {
    source: &'a Arc<Source>,
    pub tokens: &'a [Token],
    pub next: usize,
    depth: usize,
    /// Directly between bars, a bar closes them and starts no factor.
    between_bars: bool,
    /// The number of the last bar that says that it closes. One that says that it opens is believed before that.
    last_closing_bar: Option<usize>,
    /// In an integrand, `ds` and `dt` end the formula.
    pub in_integral: bool,
    /// Whether what varies along the curve may stand here.
    pub in_integrand: bool,
    /// The variable of the `\int` around.
    pub measure: Option<Variable>,
    pub declared: &'a DeclaredNames,
    /// The counters of the series around, and the arguments of the function that is being defined.
    bound: Vec<String>,
    /// Whether the entry has LaTeX or a word processor's characters.
    pub is_typeset: bool,
    /// Made when it is first needed.
    survey: OnceCell<Survey>,
    /// For the user, on what has a second reading.
    pub notes: Vec<String>,
}

impl<'a> Parser<'a> {
    pub fn new(source: &'a Arc<Source>, tokens: &'a [Token], declared: &'a DeclaredNames) -> Self {
        let last_closing_bar = tokens.iter().rposition(|token| token.kind == TokenKind::Bar(BarEnd::Closes));
        let text = tokens
            .first()
            .zip(tokens.last())
            .map_or("", |(first, last)| &source.text[first.range.start..last.range.end]);
        Self {
            source,
            tokens,
            next: 0,
            depth: 0,
            between_bars: false,
            last_closing_bar,
            in_integral: false,
            in_integrand: false,
            measure: None,
            declared,
            bound: Vec::new(),
            is_typeset: is_typeset(text),
            survey: OnceCell::new(),
            notes: Vec::new(),
        }
    }

    /// Whether the user has given this name a meaning here.
    pub fn is_own(&self, name: &str) -> bool {
        self.declared.has(name) || self.bound.iter().any(|bound| bound == name)
    }

    /// Runs `inside` with these names bound.
    pub fn binding<T>(&mut self, names: impl IntoIterator<Item = String>, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.bound.len();
        self.bound.extend(names);
        let value = inside(self);
        self.bound.truncate(outer);
        value
    }

    /// Runs `inside` where what varies along the curve may stand. Only a `\int` has a `measure`.
    pub fn integrand<T>(&mut self, measure: Option<Variable>, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (std::mem::replace(&mut self.in_integrand, true), std::mem::replace(&mut self.measure, measure));
        let value = inside(self);
        (self.in_integrand, self.measure) = outer;
        value
    }

    /// Refuses what `is_pasted` from print. What may have been written to the rules keeps their reading, with a note.
    pub fn doubt(&mut self, ambiguity: &Ambiguity, is_pasted: bool) -> Result<()> {
        if is_pasted {
            return Err(ambiguity.refusal());
        }
        self.notes.push(ambiguity.note());
        Ok(())
    }

    pub fn survey(&self) -> Survey {
        *self.survey.get_or_init(|| Survey::of(&self.source.text, self.tokens))
    }

    pub fn span_of(&self, range: Range<usize>) -> Span {
        Span { source: self.source.clone(), range }
    }

    /// What the lexer has passed over before the token so many ahead.
    pub fn gap(&self, steps: usize) -> &'a str {
        match self.tokens.get((self.next + steps).saturating_sub(1)..=self.next + steps) {
            Some([before, after]) => &self.source.text[before.range.end..after.range.start],
            _ => "",
        }
    }

    /// The tokens that have not been read.
    pub fn rest(&self) -> &'a [Token] {
        self.tokens.get(self.next..).unwrap_or_default()
    }

    pub fn peek(&self) -> Option<TokenKind> {
        self.ahead(0)
    }

    pub fn ahead(&self, steps: usize) -> Option<TokenKind> {
        self.tokens.get(self.next + steps).map(|token| token.kind)
    }

    /// The name that stands so many tokens ahead, in ASCII.
    pub fn name_ahead(&self, steps: usize) -> Option<String> {
        (self.ahead(steps) == Some(TokenKind::Name)).then(|| lexer::name(self.text(steps)))
    }

    /// The next token, or the place just after the last.
    pub fn here(&self) -> Span {
        let end = self.tokens.last().map_or(0, |token| token.range.end);
        let range = self.tokens.get(self.next).map_or(end..end, |token| token.range.clone());
        Span { source: self.source.clone(), range }
    }

    pub fn advance(&mut self) -> Span {
        let span = self.here();
        self.next += 1;
        span
    }

    pub fn eat(&mut self, kind: TokenKind) -> bool {
        let found = self.peek() == Some(kind);
        self.next += usize::from(found);
        found
    }

    pub fn since(&self, start: &Span) -> Span {
        let last = self.tokens.get(self.next.saturating_sub(1)).map_or(0, |token| token.range.end);
        Span { source: self.source.clone(), range: start.range.start..last.max(start.range.start) }
    }

    pub fn text(&self, ahead: usize) -> &'a str {
        self.tokens.get(self.next + ahead).map_or("", |token| self.source_of(token))
    }

    pub fn source_of(&self, token: &Token) -> &'a str {
        &self.source.text[token.range.clone()]
    }

    /// Whether no space stands before the next token.
    pub fn touches(&self) -> bool {
        let around = self.tokens.get(self.next.saturating_sub(1)..=self.next);
        matches!(around, Some([before, after]) if before.range.end == after.range.start)
    }

    pub fn expected(&self, what: &str) -> Error {
        let found = match self.peek() {
            Some(_) => format!("`{}`", self.text(0).chars().take(LONGEST_QUOTE).collect::<String>()),
            None => "the end of the entry".into(),
        };
        Error::new(ErrorKind::Syntax, format!("expected {what}, found {found}")).at(&self.here())
    }

    pub fn name(&mut self, what: &str) -> Result<(String, Span)> {
        if self.peek() != Some(TokenKind::Name) {
            return Err(self.expected(what));
        }
        let span = self.advance();
        Ok((lexer::name(span.text()), span))
    }

    /// Accepts the punctuation that ends a sentence of LaTeX, and nothing else.
    pub fn finish(&mut self) -> Result<()> {
        if self.next + 1 == self.tokens.len()
            && [TokenKind::Comma, TokenKind::Semicolon].into_iter().any(|k| self.eat(k))
        {
            return Ok(());
        }
        let hint = match self.peek() {
            None => return Ok(()),
            Some(TokenKind::Comma) => "write decimals with a point, as in 0.5, and vectors in brackets, as in (1, 2)",
            Some(TokenKind::Close(_)) => "this bracket was never opened",
            Some(TokenKind::AtMost | TokenKind::AtLeast) => "an inequality is an entry of its own: constraint a <= b",
            _ => "each entry starts on a line of its own",
        };
        Err(self.expected("the end of the entry").with_hint(hint))
    }

    pub fn expression(&mut self) -> Result<Ast> {
        let top = self.chain(Precedence::Sum)?;
        if self.peek() != Some(TokenKind::Over) {
            return Ok(top);
        }
        let bar = self.advance();
        let mut bottom = self.chain(Precedence::Sum)?;
        // It is all below the bar, as if in brackets that start there.
        bottom.span = bar.to(&bottom.span);
        Ok(Ast {
            span: top.span.to(&bottom.span),
            construct: Construct::Chain(Box::new(top), vec![(Operator::Over, bar, bottom)]),
        })
    }

    pub fn product(&mut self) -> Result<Ast> {
        self.chain(Precedence::Product)
    }

    /// Whether what follows is a factor, with no sign needed before it.
    pub fn starts_factor(&self) -> bool {
        match self.peek() {
            Some(TokenKind::Name) => self.differential().is_none(),
            // `<` is a comparison.
            Some(TokenKind::Open(Bracket::Angle)) => self.text(0) != "<",
            Some(TokenKind::Open(_) | TokenKind::Radical(_) | TokenKind::Series(_) | TokenKind::Integral) => true,
            Some(TokenKind::Bar(BarEnd::Opens)) if self.last_closing_bar > Some(self.next) => true,
            Some(TokenKind::Bar(_)) => !self.between_bars,
            _ => false,
        }
    }

    fn operator(&self, level: Precedence) -> Option<Infix> {
        let operator = match (level, self.peek()?) {
            (Precedence::Sum, TokenKind::Plus) => Operator::Plus,
            (Precedence::Sum, TokenKind::Minus) => Operator::Minus,
            (Precedence::Product, TokenKind::Star) => Operator::Times,
            (Precedence::Product, TokenKind::Slash) => Operator::Over,
            (Precedence::Product, _) if self.starts_factor() => {
                return Some(Infix { operator: Operator::Times, is_written: false });
            }
            (Precedence::Dot, TokenKind::Dot) => Operator::Dot,
            (Precedence::Cross, TokenKind::Cross) => Operator::Cross,
            _ => return None,
        };
        Some(Infix { operator, is_written: true })
    }

    fn chain(&mut self, level: Precedence) -> Result<Ast> {
        let operand = |parser: &mut Self| match level {
            Precedence::Sum => parser.chain(Precedence::Product),
            Precedence::Product => parser.chain(Precedence::Dot),
            Precedence::Dot => parser.chain(Precedence::Cross),
            Precedence::Cross => parser.signed().and_then(|ast| parser.skip_equation_number().map(|()| ast)),
        };
        let first = operand(self)?;
        let mut rest = Vec::new();
        while let Some(Infix { operator, is_written }) = self.operator(level) {
            let span = if is_written { self.advance() } else { self.here() };
            // A full stop may end the entry.
            if operator == Operator::Dot && self.peek().is_none() && span.text() == "." {
                break;
            }
            if operator == Operator::Minus && self.peek() == Some(TokenKind::Minus) && self.gap(0).contains("\\\\") {
                // Some books repeat the sign at which a line is broken.
                let [by_the_rules, in_print] = ["+", "-"].map(String::from);
                return Err(Ambiguity { span: span.to(&self.here()), by_the_rules, in_print }.refusal());
            }
            let mut next = operand(self)?;
            if operator == Operator::Over {
                let dividend = rest.last().map_or(&first, |link: &Link| &link.2);
                self.check_exponent(dividend, &next);
                next = self.with_power_of_ten(dividend, next);
            }
            rest.push((operator, span, next));
            if !is_written {
                self.check_juxtaposition(&first, &rest)?;
            }
        }
        Ok(match rest.last() {
            Some((.., last)) => {
                Ast { span: first.span.to(&last.span), construct: Construct::Chain(Box::new(first), rest) }
            }
            None => first,
        })
    }

    pub fn descend(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth > limits::NESTING { Err(too_deep().at(&self.here())) } else { Ok(()) }
    }

    pub fn signed(&mut self) -> Result<Ast> {
        let start = self.here();
        let depth = self.depth;
        self.descend()?;
        let ast = if self.eat(TokenKind::Minus) {
            let construct = Construct::Negative(Box::new(self.signed()?));
            Ast { construct, span: self.since(&start) }
        } else if self.eat(TokenKind::Plus) {
            self.signed()?
        } else {
            let atom = self.atom()?;
            self.suffixes(atom)?
        };
        self.depth = depth;
        Ok(ast)
    }

    pub fn atom(&mut self) -> Result<Ast> {
        let start = self.here();
        let construct = match self.peek() {
            Some(TokenKind::Number) => self.number()?,
            Some(TokenKind::Fraction) => {
                let parts = self.advance().text().chars().map(unstyled).collect::<String>().replace('⁄', "/");
                Construct::Number(parts.parse().map_err(|_| self.expected("a fraction"))?)
            }
            Some(TokenKind::Name) => self.named()?,
            Some(TokenKind::Open(Bracket::Angle)) => Construct::Call("dot".into(), self.list()?),
            Some(TokenKind::Open(_)) => {
                let mut list = self.list()?;
                if list.len() == 1 { list.swap_remove(0).construct } else { Construct::Tuple(list) }
            }
            Some(TokenKind::Bar(_)) => self.bars()?,
            Some(TokenKind::Radical(index)) => {
                let exponent = Ast { construct: Construct::Number((1, index).into()), span: self.advance() };
                let radicand = self.signed()?;
                self.check_radicand(&exponent, &radicand)?;
                Construct::Power(Box::new([radicand, exponent]))
            }
            Some(TokenKind::Series(fold)) => {
                self.next += 1;
                self.big_series(fold, &start)?
            }
            Some(TokenKind::Integral) => self.big_integral()?,
            _ => return Err(self.expected("a number, a name or a bracket").with_hint("an operand is missing here")),
        };
        Ok(Ast { construct, span: self.since(&start) })
    }

    fn bars(&mut self) -> Result<Construct> {
        let bar = self.advance();
        let outer = std::mem::replace(&mut self.between_bars, true);
        let inner = self.expression()?;
        self.between_bars = outer;
        if !matches!(self.peek(), Some(TokenKind::Bar(_))) {
            return Err(self.expected("a closing bar"));
        }
        self.next += 1;
        self.check_norm(&bar, &inner)?;
        Ok(if matches!(inner.construct, Construct::Bars(_)) {
            inner.construct
        } else {
            Construct::Bars(Box::new(inner))
        })
    }

    fn number(&mut self) -> Result<Construct> {
        let span = self.advance();
        decimal::parse(&lexer::number(span.text())).map(Construct::Number).ok_or_else(|| {
            let hint = format!(
                "a number has one decimal mark, and its digits and exponent may reach {}",
                limits::NUMBER_DIGITS
            );
            Error::new(ErrorKind::Limit, "this number is too long, or malformed").with_hint(hint).at(&span)
        })
    }

    /// The head of a series, with the comma after it.
    pub fn counting(&mut self, hint: &str) -> Result<Counting> {
        let (counter, _) = self.name("the name of an index").map_err(|error| error.with_hint(hint))?;
        let mut range = None;
        if self.eat(TokenKind::Equals) {
            let first = self.expression()?;
            if !self.eat(TokenKind::Ellipsis) {
                return Err(self.expected("`..`").with_hint(hint));
            }
            range = Some(Box::new([first, self.expression()?]));
        }
        if !self.separator() {
            return Err(self.expected("a comma").with_hint(hint));
        }
        Ok(Counting { counter, range })
    }

    pub fn separator(&mut self) -> bool {
        self.eat(TokenKind::Comma) || self.eat(TokenKind::Semicolon)
    }

    pub fn list(&mut self) -> Result<Vec<Ast>> {
        self.bracketed(|parser| {
            let mut items = vec![parser.expression()?];
            while parser.separator() {
                items.push(parser.expression()?);
            }
            Ok(items)
        })
    }

    pub fn bracketed<T>(&mut self, inside: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let Some(TokenKind::Open(bracket)) = self.peek() else { return Err(self.expected("a bracket")) };
        let open = self.advance();
        let outer = std::mem::take(&mut self.between_bars);
        let value = inside(self)?;
        self.between_bars = outer;
        let closer = bracket.closer();
        match self.peek() {
            _ if self.eat(TokenKind::Close(bracket)) => Ok(value),
            Some(TokenKind::AtMost | TokenKind::AtLeast) => Err(self
                .expected(&format!("`{closer}`"))
                .with_hint("an inequality stands in `constraint a <= b`, or in its all(i, ...) or everywhere(...)")),
            None => Err(Error::new(ErrorKind::Syntax, "this bracket is never closed")
                .with_hint(format!("add `{closer}`"))
                .at(&open)),
            _ => Err(self.expected(&format!("`{closer}`")).with_hint("items in a bracket are parted by commas")),
        }
    }
}

pub(crate) fn too_deep() -> Error {
    Error::new(ErrorKind::Limit, "the expression is nested too deeply")
        .with_hint(format!("brackets, signs, powers and names may be nested {} deep", limits::NESTING))
}

/// Reads a text that holds one expression.
pub(crate) fn expression(source: &Arc<Source>) -> Result<Ast> {
    let tokens = lexer::tokens(source)?;
    let declared = DeclaredNames::default();
    let mut parser = Parser::new(source, &tokens, &declared);
    let ast = parser.expression()?;
    parser.finish().map(|()| ast)
}
