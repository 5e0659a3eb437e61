//! Tokens to syntax trees.
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = dot { ["*" | "/"] dot }                  no operator means "*"
//! dot     = cross { "·" cross }
//! cross   = signed { "×" signed }
//! signed  = ("-" | "+") signed | power
//! power   = atom { "." axis | "_" axis | "²" | "^T" | "^⊥" } ["^" signed]
//! atom    = number | named | "(" list ")" | "|" sum "|" | "⟨" sum "," sum "⟩" | "√" power
//!         | ("∑" | "∏") limits product | "∫" limits sum ("ds" | "dt")
//! ```
//! `names.rs` reads what starts with a name, and `big_operators.rs` the last line.

use std::sync::Arc;

use super::ast::{Ast, Construct, Counting, Operator};
use super::characters::unstyled;
use super::declared::DeclaredNames;
use super::lexer;
use super::token::{BarEnd, Bracket, Token, TokenKind};
use crate::base::decimal;
use crate::base::error::{Error, ErrorKind, Result, Source, Span};
use crate::base::geometry::Axis;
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
    tokens: &'a [Token],
    pub next: usize,
    depth: usize,
    /// Directly between bars, a bar closes them and starts no factor.
    between_bars: bool,
    /// The number of the last bar that says that it closes. One that says that it opens is believed before that.
    last_closing_bar: Option<usize>,
    /// In an integrand, `ds` and `dt` end the formula.
    pub in_integral: bool,
    pub declared: &'a DeclaredNames,
}

impl<'a> Parser<'a> {
    pub fn new(source: &'a Arc<Source>, tokens: &'a [Token], declared: &'a DeclaredNames) -> Self {
        let last_closing_bar = tokens.iter().rposition(|token| token.kind == TokenKind::Bar(BarEnd::Closes));
        Self { source, tokens, next: 0, depth: 0, between_bars: false, last_closing_bar, in_integral: false, declared }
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
        self.chain(Precedence::Sum)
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
            Precedence::Cross => parser.signed(),
        };
        let first = operand(self)?;
        let mut rest = Vec::new();
        while let Some(Infix { operator, is_written }) = self.operator(level) {
            let span = if is_written { self.advance() } else { self.here() };
            // A full stop may end the entry.
            if operator == Operator::Dot && self.peek().is_none() && span.text() == "." {
                break;
            }
            rest.push((operator, span, operand(self)?));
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

    fn suffixes(&mut self, mut ast: Ast) -> Result<Ast> {
        loop {
            let start = ast.span.clone();
            let construct = match (self.peek(), Axis::named(self.text(1))) {
                (Some(TokenKind::Dot), Some(axis)) if self.text(0) == "." && self.touches() => {
                    self.next += 2;
                    Construct::Component(Box::new(ast), axis)
                }
                (Some(TokenKind::Underscore), _) => self.subscripted(ast)?,
                (Some(TokenKind::Raised), _) => {
                    self.next += 1;
                    Construct::Power(Box::new([ast, self.atom()?]))
                }
                (Some(TokenKind::Caret), _) => {
                    self.next += 1;
                    self.superscripted(ast)?
                }
                _ => return Ok(ast),
            };
            self.descend()?;
            ast = Ast { construct, span: self.since(&start) };
        }
    }

    /// Takes one token that passes the test, with or without braces around it.
    fn eat_mark(&mut self, test: impl Fn(TokenKind, &str) -> bool) -> bool {
        let is_braced = self.peek() == Some(TokenKind::Open(Bracket::Curly))
            && self.ahead(2) == Some(TokenKind::Close(Bracket::Curly));
        let place = usize::from(is_braced);
        let found = self.ahead(place).is_some_and(|kind| test(kind, &lexer::name(self.text(place))));
        self.next += usize::from(found) * (1 + 2 * place);
        found
    }

    /// A component, or the 2 that names the Euclidean norm.
    fn subscripted(&mut self, ast: Ast) -> Result<Construct> {
        let span = self.advance();
        if matches!(ast.construct, Construct::Bars(_)) && self.eat_mark(|_, text| text == "2") {
            return Ok(ast.construct);
        }
        match Axis::ALL.into_iter().find(|axis| self.eat_mark(|_, text| text == axis.name())) {
            Some(axis) => Ok(Construct::Component(Box::new(ast), axis)),
            None => Err(Error::new(ErrorKind::Syntax, "this subscript has no meaning")
                .with_hint("a name takes an index, a vector x, y or z, and a norm 2")
                .at(&span)),
        }
    }

    /// What follows a caret: a quarter turn, a transpose or an exponent.
    fn superscripted(&mut self, ast: Ast) -> Result<Construct> {
        if self.eat_mark(|kind, _| kind == TokenKind::Perp) {
            return Ok(Construct::Call("perp".into(), vec![ast]));
        }
        // A literal is transposed to make a column of it, and any other vector for a dot product.
        let is_literal = matches!(ast.construct, Construct::Tuple(_));
        let is_free = is_literal || !self.declared.has("T");
        if self.eat_mark(|kind, text| kind == TokenKind::Transpose || (text == "T" && is_free)) {
            return Ok(match is_literal {
                true => ast.construct,
                false => Construct::Call("dot".into(), vec![ast, self.signed()?]),
            });
        }
        Ok(Construct::Power(Box::new([ast, self.signed()?])))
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
                Construct::Power(Box::new([self.signed()?, exponent]))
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
        self.next += 1;
        let outer = std::mem::replace(&mut self.between_bars, true);
        let inner = self.expression()?;
        self.between_bars = outer;
        if !matches!(self.peek(), Some(TokenKind::Bar(_))) {
            return Err(self.expected("a closing bar"));
        }
        self.next += 1;
        Ok(Construct::Bars(Box::new(inner)))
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
