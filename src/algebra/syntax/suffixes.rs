//! What follows an operand and binds to it: a component, a subscript, an exponent or a transpose.

use super::ast::{Ast, Construct};
use super::lexer;
use super::parser::Parser;
use super::token::{Bracket, TokenKind};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::geometry::Axis;

impl Parser<'_> {
    pub fn suffixes(&mut self, mut ast: Ast) -> Result<Ast> {
        loop {
            let start = ast.span.clone();
            let construct = match (self.peek(), Axis::named(self.text(1))) {
                (Some(TokenKind::Dot), Some(axis)) if self.text(0) == "." && self.touches() => {
                    self.next += 2;
                    Construct::Component(Box::new(ast), axis)
                }
                _ if self.has_quantity_suffix(&ast) => self.quantity_suffix(ast)?,
                // In `\|a\|^2_2` the subscript is not the exponent's.
                (Some(TokenKind::Underscore), _) if ast.number().is_some() && Self::is_exponent(&ast) => {
                    return Ok(ast);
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

    fn is_exponent(ast: &Ast) -> bool {
        ast.span.source.text[..ast.span.range.start].trim_end().ends_with('^')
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
        if matches!(ast.base().construct, Construct::Bars(_)) && self.eat_mark(|_, text| text == "2") {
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
}
