//! A bracket after a name, which is a factor by the rules and an argument in print: `\kappa(s)`, `r(0)` and `w(t)`.

use super::ast::{Ast, Construct, Family};
use super::big_operators::WHOLE_LENGTH;
use super::parser::Parser;
use super::readings::{Ambiguity, changed_reading, is_typeset};
use super::token::{Bracket, TokenKind, group_length};
use crate::base::error::Result;
use crate::base::geometry::Axis;

/// The usual names of counters.
const INDICES: [&str; 3] = ["i", "j", "k"];

impl Parser<'_> {
    /// Whether the bracket after a quantity is where it is taken. In an integrand it may be a factor, so there only a number is.
    pub fn is_place(&self, quantity: &Ast) -> bool {
        let Some(length) = group_length(self.rest()) else { return false };
        let kinds: Vec<TokenKind> = self.rest()[1..length - 1].iter().map(|token| token.kind).collect();
        let number = |steps: usize| self.text(steps).parse::<f64>().unwrap_or(f64::INFINITY);
        let is_attached = self.touches() || is_typeset(quantity.span.to(&self.here()).text());
        match kinds[..] {
            _ if !self.in_integrand => true,
            [TokenKind::Number] => is_attached && number(1) <= 1.0,
            [TokenKind::Number, TokenKind::Slash, TokenKind::Number] => is_attached && number(1) <= number(3),
            [TokenKind::Name] => self.name_ahead(1).is_some_and(|name| self.is_far_end(&name)),
            _ => false,
        }
    }

    fn is_far_end(&self, name: &str) -> bool {
        WHOLE_LENGTH.contains(&name) && name != "length" && !self.is_own(name)
    }

    pub fn with_argument(&mut self, ast: Ast) -> Result<Construct> {
        let is_variable = self.argument_ahead(0).is_some();
        let name = self.name_ahead(1).filter(|_| self.ahead(2) == Some(TokenKind::Close(Bracket::Round)));
        let mut argument = self.atom()?;
        let (text, whole) = (ast.span.text(), self.since(&ast.span));
        let had_value = name.as_ref().is_none_or(|name| name == "t" || self.is_own(name));
        if name.is_some_and(|name| self.is_far_end(&name)) {
            argument = Ast::whole(1, &argument.span);
        }
        if had_value && self.in_integrand && self.was_readable(&ast) {
            let bracket = argument.span.text();
            let place = bracket.strip_prefix('(').and_then(|inner| inner.strip_suffix(')')).unwrap_or(bracket);
            let now = if is_variable { text.into() } else { format!("at({place}, {text})") };
            self.notes.push(changed_reading(whole.text(), &now, &format!("{text} * {bracket}")));
        }
        Ok(if is_variable { ast.construct } else { Construct::Call("at".into(), vec![argument, ast]) })
    }

    /// Whether earlier releases knew this spelling of a quantity. Of the derivatives they had only those of r, by primes or a subscript.
    fn was_readable(&self, ast: &Ast) -> bool {
        let text = ast.span.text();
        let is_new = ["dot", "prime", "gamma", "γ", "frac", "/"].iter().any(|mark| text.contains(mark));
        match &ast.construct {
            Construct::Rate { .. } | Construct::Indexed(Family::Jet, _) => {
                text.contains(['r', '𝑟', '𝐫', '𝒓']) && !is_new
            }
            Construct::Name(name) if Axis::named(name).is_some() => self.is_own(name),
            _ => ast.children().into_iter().all(|child| self.was_readable(child)),
        }
    }

    /// `\kappa(1 - t)` or `r(w)` in an integrand, where the bracket is a factor by the rules.
    pub fn check_place(&mut self, head: &Ast, factor: &Ast) -> Result<()> {
        let argument = factor.base();
        let is_lone = matches!(argument.construct, Construct::Name(_) | Construct::Number(_));
        let is_attached = head.span.range.end == argument.span.range.start && argument.span.text().starts_with('(');
        if !is_attached
            || !self.is_quantity(head)
            || self.varies(argument)
            || !is_lone && !self.names_variable(argument)
        {
            return Ok(());
        }
        let (text, bracket) = (head.span.text(), argument.span.text());
        let ambiguity = Ambiguity {
            span: head.span.to(&argument.span),
            by_the_rules: format!("{text} * {bracket}"),
            in_print: if is_lone { format!("at({bracket}, {text})") } else { format!("at(a fixed t, {text})") },
        };
        self.doubt(&ambiguity, self.measure.is_some() && !matches!(head.construct, Construct::Power(_)))
    }

    /// `w(t)`, where w is not known to vary along the curve.
    pub fn check_argument(&mut self, head: &Ast, factor: &Ast) -> Result<()> {
        let (name, argument) = (head.base(), factor.base());
        let is_named = matches!(name.construct, Construct::Name(_) | Construct::Indexed(..) | Construct::Member(..));
        let is_variable = matches!(&argument.construct, Construct::Name(name) if self.variable_named(name).is_some());
        if !is_named || !is_variable || !argument.span.text().starts_with('(') {
            return Ok(());
        }
        let is_declared = !matches!(&name.construct, Construct::Name(name) if !self.declared.has(name));
        let [head_text, variable] = [head.span.text(), argument.span.text()];
        let ambiguity = Ambiguity {
            span: head.span.to(&argument.span),
            by_the_rules: format!("{head_text} * {variable}"),
            in_print: head_text.into(),
        };
        self.doubt(&ambiguity, is_declared && self.measure.is_some())
    }

    /// `theta(i)` in a series, which may mean a member of a family.
    pub fn check_index(&mut self, head: &Ast, factor: &Ast) -> Result<()> {
        let (Construct::Name(name), Construct::Name(counter)) = (&head.construct, &factor.base().construct) else {
            return Ok(());
        };
        let bracket = &factor.base().span;
        let is_attached = head.span.range.end == bracket.range.start && bracket.text().starts_with(['(', '[']);
        if !is_attached || !self.declared.has(name) || !INDICES.contains(&&**counter) || self.declared.has(counter) {
            return Ok(());
        }
        let text = head.span.text();
        let [by_the_rules, in_print] = [format!("{text} * {counter}"), format!("{text}_{{{counter}}}")];
        self.doubt(&Ambiguity { span: head.span.to(bracket), by_the_rules, in_print }, self.is_typeset)
    }
}
