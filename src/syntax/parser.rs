//! Tokens to syntax trees.
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = dot { ["*" | "/"] dot }                  no operator means "*"
//! dot     = cross { "·" cross }
//! cross   = signed { "×" signed }
//! signed  = ("-" | "+") signed | power
//! power   = atom { "." axis | "²" | "^T" } ["^" signed]
//! atom    = number | name | letter "_" "<" list ">" | function "(" list ")"
//!         | ("sum" | "prod") "(" name ["=" sum ".." sum] "," sum ")"
//!         | "(" list ")" | "|" sum "|" | "\frac" atom atom
//! ```

use std::sync::Arc;

use super::ast::{Ast, Construct, Counting, Family, Operator};
use super::lexer::{self, Bracket, Token, TokenKind};
use crate::error::{Error, ErrorKind, Result, Source, Span};
use crate::expr::Fold;
use crate::geometry::{Axis, decimal};
use crate::limits;

/// The names that are calls when a bracket follows. Any other name is a factor: `w(a + b)`.
pub(crate) const FUNCTIONS: [&str; 29] = [
    "dot",
    "cross",
    "norm",
    "norm2",
    "det",
    "angle",
    "perp",
    "x",
    "y",
    "z",
    "sqrt",
    "exp",
    "log",
    "ln",
    "sin",
    "cos",
    "tan",
    "asin",
    "acos",
    "atan",
    "atan2",
    "sinh",
    "cosh",
    "tanh",
    "abs",
    "sign",
    "integral",
    "integral_dt",
    "basis",
];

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
    next: usize,
    depth: usize,
    /// Directly between bars, a bar closes them and starts no factor.
    between_bars: bool,
    at: AtMeans,
}

/// What `at` before a bracket is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum AtMeans {
    Function,
    /// The user has defined that name, so it is a factor.
    OwnName,
}

impl<'a> Parser<'a> {
    pub fn new(source: &'a Arc<Source>, tokens: &'a [Token], at: AtMeans) -> Self {
        Self { source, tokens, next: 0, depth: 0, between_bars: false, at }
    }

    /// The tokens that have not been read.
    pub fn rest(&self) -> &'a [Token] {
        self.tokens.get(self.next..).unwrap_or_default()
    }

    pub fn peek(&self) -> Option<TokenKind> {
        self.tokens.get(self.next).map(|token| token.kind)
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
    fn touches(&self) -> bool {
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

    fn operator(&self, level: Precedence) -> Option<Infix> {
        const IMPLIED: Infix = Infix { operator: Operator::Times, is_written: false };
        let operator = match (level, self.peek()?) {
            (Precedence::Sum, TokenKind::Plus) => Operator::Plus,
            (Precedence::Sum, TokenKind::Minus) => Operator::Minus,
            (Precedence::Product, TokenKind::Star) => Operator::Times,
            (Precedence::Product, TokenKind::Slash) => Operator::Over,
            (
                Precedence::Product,
                TokenKind::Name | TokenKind::Open(Bracket::Round | Bracket::Curly | Bracket::Square),
            ) => {
                return Some(IMPLIED);
            }
            (Precedence::Product, TokenKind::Bar) if !self.between_bars => return Some(IMPLIED),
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

    fn descend(&mut self) -> Result<()> {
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
                (Some(TokenKind::Superscript(k)), _) => Construct::Power(Box::new([
                    ast,
                    Ast { construct: Construct::Number(k.into()), span: self.advance() },
                ])),
                (Some(TokenKind::Caret), _) if self.text(1) == "T" && matches!(ast.construct, Construct::Tuple(_)) => {
                    self.next += 2;
                    continue;
                }
                (Some(TokenKind::Caret), _) => {
                    self.next += 1;
                    Construct::Power(Box::new([ast, self.signed()?]))
                }
                _ => return Ok(ast),
            };
            self.descend()?;
            ast = Ast { construct, span: self.since(&start) };
        }
    }

    pub fn atom(&mut self) -> Result<Ast> {
        let start = self.here();
        let construct = match self.peek() {
            Some(TokenKind::Number) => self.number()?,
            Some(TokenKind::Name) => self.named()?,
            Some(TokenKind::Open(Bracket::Round | Bracket::Curly | Bracket::Square)) => {
                let mut list = self.list()?;
                if list.len() == 1 { list.swap_remove(0).construct } else { Construct::Tuple(list) }
            }
            Some(TokenKind::Bar) => {
                self.next += 1;
                let outer = std::mem::replace(&mut self.between_bars, true);
                let inner = self.expression()?;
                self.between_bars = outer;
                if !self.eat(TokenKind::Bar) {
                    return Err(self.expected("a closing bar"));
                }
                Construct::Bars(Box::new(inner))
            }
            _ => return Err(self.expected("a number, a name or a bracket").with_hint("an operand is missing here")),
        };
        Ok(Ast { construct, span: self.since(&start) })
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

    #[inline(never)]
    fn named(&mut self) -> Result<Construct> {
        let (name, span) = self.name("a name")?;
        let bracket = if let Some(TokenKind::Open(bracket)) = self.peek() { Some(bracket) } else { None };

        // A letter with a subscript.
        let (letter, subscript) = name.split_once('_').unwrap_or((&name, ""));
        match (Family::named(letter), bracket) {
            (Some(family), Some(_)) if name.len() == 2 && subscript.is_empty() => {
                return Ok(Construct::Indexed(family, self.list()?));
            }
            (Some(family), Some(Bracket::Square)) if name.len() == 1 => {
                return Ok(Construct::Indexed(family, self.list()?));
            }
            (Some(family), _) if name.len() > 1 && family != Family::Invariant => {
                if let Some(construct) = self.plain_subscript(subscript) {
                    return Ok(Construct::Indexed(family, vec![Ast { construct, span: self.since(&span) }]));
                }
            }
            _ => {}
        }

        // A series, a fraction, a call or a plain name.
        match (name.as_str(), bracket) {
            ("sum", Some(Bracket::Round)) => self.series(Fold::Sum),
            ("prod", Some(Bracket::Round)) => self.series(Fold::Product),
            ("frac" | "dfrac" | "tfrac", Some(Bracket::Curly)) => {
                self.descend()?;
                Ok(Construct::Chain(Box::new(self.atom()?), vec![(Operator::Over, span, self.atom()?)]))
            }
            ("at", Some(Bracket::Round)) if self.at == AtMeans::Function => Ok(Construct::Call(name, self.list()?)),
            (_, Some(Bracket::Round | Bracket::Curly)) if FUNCTIONS.contains(&&*name) => {
                Ok(Construct::Call(name, self.list()?))
            }
            _ => Ok(Construct::Name(name)),
        }
    }

    /// The subscript of `x_3`, `x_i`, `x_m1` or `x_-1`; the last two are the same.
    fn plain_subscript(&mut self, subscript: &str) -> Option<Construct> {
        let number = |text: &str, sign: i32| {
            Some(Construct::Number((sign * i32::try_from(text.parse::<u32>().ok()?).ok()?).into()))
        };
        if subscript.is_empty() && self.peek() == Some(TokenKind::Minus) {
            return number(self.text(1), -1).inspect(|_| self.next += 2);
        }
        number(subscript, 1)
            .or_else(|| number(subscript.strip_prefix('m')?, -1))
            .or_else(|| matches!(subscript, "i" | "j" | "k" | "m" | "n").then(|| Construct::Name(subscript.into())))
    }

    fn series(&mut self, fold: Fold) -> Result<Construct> {
        self.bracketed(|parser| {
            let Counting { counter, range } =
                parser.counting("write sum(i, expression) or sum(i = first..last, expression)")?;
            Ok(Construct::Series { fold, counter, range, body: Box::new(parser.expression()?) })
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

    fn list(&mut self) -> Result<Vec<Ast>> {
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
    let mut parser = Parser::new(source, &tokens, AtMeans::Function);
    let ast = parser.expression()?;
    parser.finish().map(|()| ast)
}
