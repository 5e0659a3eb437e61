//! What varies along the curve, as print writes it, with primes, dots or d/ds for its derivatives.
//!
//! ```text
//! marked   = "\dot" head | "\frac{" d ["^" order] head "}{" d variable ["^" order] "}" | d head "/" d variable
//! suffix   = primes | "^{(" order ")}" | "(" variable ")" | "(" place ")"
//! ```
//! A derivative is by the variable of its argument, or else by that of the `\int` around it. `arguments.rs` reads the argument.

use super::ast::{Ast, Construct, Family, Variable};
use super::characters::unstyled;
use super::parser::Parser;
use super::readings::{Ambiguity, changed_reading};
use super::token::{Bracket, TokenKind, group_length};
use crate::base::error::{Error, ErrorKind, Result, Span};
use crate::base::geometry::Axis;

/// By the order of the derivative, from 1.
const DOTS: [&str; 4] = ["\\dot", "\\ddot", "\\dddot", "\\ddddot"];
/// An argument is looked for so many tokens after a derivative, as far as in `{\dot r}^{2}(s)`.
const TOKENS_TO_ARGUMENT: usize = 8;

const OPEN_BRACE: Option<TokenKind> = Some(TokenKind::Open(Bracket::Curly));
const CLOSE_BRACE: Option<TokenKind> = Some(TokenKind::Close(Bracket::Curly));

/// Whether a built-in of this name varies along the curve. `t` does too, but takes no argument.
pub(super) fn is_quantity_name(name: &str) -> bool {
    let (stem, marks) = name.split_once('_').unwrap_or((name, ""));
    matches!(name, "r" | "speed" | "variation")
        || matches!(stem, "kappa" | "tau") && marks.bytes().all(|mark| mark == b's')
}

fn position(span: &Span) -> Ast {
    Ast { construct: Construct::Indexed(Family::Jet, vec![Ast::whole(0, span)]), span: span.clone() }
}

fn is_position(ast: &Ast) -> bool {
    match &ast.construct {
        Construct::Name(name) => name == "r",
        Construct::Indexed(Family::Jet, order) => {
            matches!(&order[..], [order] if order.number().is_some_and(|k| *k == 0))
        }
        _ => false,
    }
}

impl Parser<'_> {
    /// `s` and `t`, unless the user has such a name and no `\int` around is by it.
    pub fn variable_named(&self, name: &str) -> Option<Variable> {
        Variable::named(name).filter(|&variable| self.measure == Some(variable) || !self.is_own(name))
    }

    pub fn names_variable(&self, ast: &Ast) -> bool {
        ast.any(&|part| matches!(&part.construct, Construct::Name(name) if self.variable_named(name).is_some()))
    }

    /// The variable that stands alone in round brackets, so many tokens ahead.
    pub fn argument_ahead(&self, steps: usize) -> Option<Variable> {
        let is_bracketed = self.ahead(steps) == Some(TokenKind::Open(Bracket::Round))
            && self.ahead(steps + 2) == Some(TokenKind::Close(Bracket::Round));
        is_bracketed.then(|| self.variable_named(&self.name_ahead(steps + 1)?))?
    }

    /// One quantity, perhaps raised to a power or between bars.
    pub fn is_quantity(&self, ast: &Ast) -> bool {
        match &ast.construct {
            Construct::Name(name) if self.is_own(name) => self.declared.varying.contains(name),
            Construct::Name(name) => is_quantity_name(name) || self.measure.is_some() && Axis::named(name).is_some(),
            Construct::Indexed(family, _) => *family == Family::Jet,
            Construct::Call(name, _) => name == "basis",
            Construct::Rate { .. } => true,
            Construct::Power(pair) => self.is_quantity(&pair[0]),
            Construct::Component(inner, _) | Construct::Bars(inner) => self.is_quantity(inner),
            _ => false,
        }
    }

    pub fn varies(&self, ast: &Ast) -> bool {
        let is_total =
            matches!(&ast.construct, Construct::Call(name, _) if name.starts_with("integral") || name == "at");
        self.is_quantity(ast) || !is_total && ast.children().into_iter().any(|child| self.varies(child))
    }

    /// A derivative whose marks stand before its name, or a name that print has for the curve or a coordinate.
    pub fn marked_quantity(&mut self) -> Result<Option<Construct>> {
        let start = self.next;
        let span = self.here();
        if let Some(dots) = DOTS.iter().position(|dots| *dots == self.text(0)) {
            self.next += 1;
            if let Some(of) = self.head()? {
                let by = self.implied_variable().unwrap_or(Variable::Parameter);
                return Ok(Some(self.rate(of, by, Ast::whole(dots + 1, &span))));
            }
        } else if let Some(rate) = self.differential_quotient()? {
            return Ok(Some(rate));
        }
        self.next = start;

        // With a bracket after it, `x` is otherwise the function that gives a component.
        let is_bracketed = matches!(self.ahead(1), Some(TokenKind::Open(Bracket::Round)));
        let is_place =
            is_bracketed && self.ahead(2) == Some(TokenKind::Number) && group_length(&self.rest()[1..]) == Some(3);
        let has_primes = self.ahead(1) == Some(TokenKind::Prime) || self.raised_primes(1).is_some();
        let is_marked = has_primes || is_place || self.argument_ahead(1).is_some();
        let is_bare = !matches!(self.ahead(1), Some(TokenKind::Open(_) | TokenKind::Underscore));
        let name = self.name_ahead(0).unwrap_or_default();
        if is_marked || is_bare && self.measure.is_some() && name != "gamma" {
            // The checker knows a bare coordinate, and whether a flag has since given its name another meaning.
            let alias = self.alias(&name)?.filter(|ast| is_marked || is_position(ast));
            self.next += usize::from(alias.is_some());
            return Ok(alias.map(|ast| ast.construct));
        }
        Ok(None)
    }

    /// What the next token stands for if it has this name: γ and a bold x are the position, and x, y and z its coordinates.
    fn alias(&self, name: &str) -> Result<Option<Ast>> {
        let span = self.here();
        let axis = match Axis::named(name) {
            _ if self.is_own(name) => return Ok(None),
            None => return Ok((name == "gamma").then(|| position(&span))),
            Some(axis) if self.is_bold(self.next) => return Ok((axis == Axis::X).then(|| position(&span))),
            Some(axis) => axis,
        };
        if axis == Axis::X && self.may_take_x_for_a_vector() {
            return Err(Ambiguity { span, by_the_rules: "r.x".into(), in_print: "r".into() }.refusal());
        }
        Ok(Some(Ast { construct: Construct::Component(Box::new(position(&span)), axis), span }))
    }

    /// The name under a dot or after a d, perhaps in braces. `None` if it is no quantity.
    fn head(&mut self) -> Result<Option<Ast>> {
        let mut braces = 0;
        while self.eat(TokenKind::Open(Bracket::Curly)) {
            braces += 1;
        }
        let Some(name) = self.name_ahead(0) else { return Ok(None) };
        let head = self.quantity_named(&name)?;
        Ok(head.filter(|_| (0..braces).all(|_| self.eat(TokenKind::Close(Bracket::Curly)))))
    }

    /// Takes the next token for this name.
    fn quantity_named(&mut self, name: &str) -> Result<Option<Ast>> {
        let named = Ast { construct: Construct::Name(name.into()), span: self.here() };
        let quantity = self.alias(name)?.or(self.is_quantity(&named).then_some(named));
        self.next += 1;
        Ok(quantity)
    }

    /// dκ/ds or d²r/dt², stacked or on the line.
    fn differential_quotient(&mut self) -> Result<Option<Construct>> {
        let span = self.here();
        let is_stacked = matches!(self.text(0), "\\frac" | "\\dfrac" | "\\tfrac") && self.ahead(1) == OPEN_BRACE;
        self.next += 2 * usize::from(is_stacked);
        let Some(joined) = self.differential_sign() else { return Ok(None) };
        let order = if joined.is_empty() { self.small_exponent() } else { 1 };
        let of = if joined.is_empty() { self.head()? } else { self.quantity_named(&joined)? };
        let Some(of) = of else { return Ok(None) };
        self.next += 3 * usize::from(self.argument_ahead(0).is_some());

        let has_bar = match is_stacked {
            true => self.eat(TokenKind::Close(Bracket::Curly)) && self.eat(TokenKind::Open(Bracket::Curly)),
            false => self.eat(TokenKind::Slash),
        };
        let Some(joined) = has_bar.then(|| self.differential_sign()).flatten() else { return Ok(None) };
        let name = if joined.is_empty() { self.name_ahead(0).unwrap_or_default() } else { joined };
        self.next += 1;
        let is_whole = (order == 1 || self.small_exponent() == order)
            && (!is_stacked || self.eat(TokenKind::Close(Bracket::Curly)));
        Ok(Variable::named(&name).filter(|_| is_whole).map(|by| self.rate(of, by, Ast::whole(order, &span))))
    }

    /// Passes a lone d or ∂. Where it is joined to a name, as in `dx`, it gives that name and stays before it.
    fn differential_sign(&mut self) -> Option<String> {
        let name = self.name_ahead(0).filter(|name| !self.is_own(name))?;
        let joined = if name == "partial" { "" } else { name.strip_prefix('d')? };
        self.next += usize::from(joined.is_empty());
        Some(joined.into())
    }

    /// Takes an exponent that is a whole number. Without one it is 1.
    fn small_exponent(&mut self) -> usize {
        let braces = usize::from(self.ahead(1) == OPEN_BRACE && self.ahead(3) == CLOSE_BRACE);
        let digits: String = self.text(1 + braces).chars().map(unstyled).collect();
        match (self.peek(), digits.parse()) {
            (Some(TokenKind::Caret | TokenKind::Raised), Ok(exponent)) => {
                self.next += 2 + 2 * braces;
                exponent
            }
            _ => 1,
        }
    }

    /// That of the argument that follows, or else that of the `\int` around.
    fn implied_variable(&self) -> Option<Variable> {
        self.stated_variable().or(self.measure)
    }

    fn stated_variable(&self) -> Option<Variable> {
        use TokenKind::{Caret, Close, Number, Open, Raised};
        let is_passed = |steps: &usize| {
            matches!(self.ahead(*steps), Some(Caret | Raised | Number | Open(Bracket::Curly) | Close(Bracket::Curly)))
        };
        self.argument_ahead((0..TOKENS_TO_ARGUMENT).take_while(is_passed).count())
    }

    fn rate(&self, of: Ast, by: Variable, order: Ast) -> Construct {
        match by {
            Variable::Parameter if is_position(&of) => Construct::Indexed(Family::Jet, vec![order]),
            _ => Construct::Rate { of: Box::new(of), by, order: Box::new(order) },
        }
    }

    /// `r''` or `r^{(4)}`, whose marks have been read. Outside a `\int` it is by t.
    pub fn derivative_of_curve(&mut self, order: Ast, start: &Span) -> Construct {
        let span = self.since(start);
        let by = self.implied_variable().unwrap_or(Variable::Parameter);
        if by == Variable::ArcLength && (self.stated_variable().is_none() || self.is_own("s")) {
            let text = span.text();
            let before = order.number().map_or_else(|| order.span.text().into(), |k| k.to_string());
            self.notes.push(changed_reading(text, &format!("{text}(s)"), &format!("r_{{{before}}}")));
        }
        self.rate(position(&span), by, order)
    }

    /// The number of tokens of a `^\prime` or `^{\prime\prime}` that starts so many ahead.
    fn raised_primes(&self, steps: usize) -> Option<usize> {
        let is_braced = self.ahead(steps + 1) == OPEN_BRACE;
        let first = steps + 1 + usize::from(is_braced);
        let count = (first..).take_while(|&k| self.ahead(k) == Some(TokenKind::Prime)).count();
        let is_whole =
            self.ahead(steps) == Some(TokenKind::Caret) && (!is_braced || self.ahead(first + count) == CLOSE_BRACE);
        (is_whole && count > 0).then_some(1 + count + 2 * usize::from(is_braced))
    }

    /// Whether what follows an operand is a derivative's mark or an argument, which `quantity_suffix` reads.
    pub fn has_quantity_suffix(&self, ast: &Ast) -> bool {
        match self.peek() {
            Some(TokenKind::Prime) => self.varies(ast),
            Some(TokenKind::Caret) if self.raised_primes(0).is_some() => self.varies(ast),
            // In plain text `kappa^(2)` is a power.
            Some(TokenKind::Caret | TokenKind::Raised) => {
                let is_order = self.ahead(1) == OPEN_BRACE
                    && self.ahead(2) == Some(TokenKind::Open(Bracket::Round))
                    && self.ahead(3) == Some(TokenKind::Number)
                    && group_length(&self.rest()[1..]) == Some(5);
                is_order && self.is_quantity(ast)
            }
            Some(TokenKind::Open(Bracket::Round)) if self.argument_ahead(0).is_some() => self.varies(ast),
            Some(TokenKind::Open(Bracket::Round)) => {
                self.is_quantity(ast) && !self.stands_apart() && self.is_place(ast)
            }
            _ => false,
        }
    }

    pub fn quantity_suffix(&mut self, ast: Ast) -> Result<Construct> {
        if self.peek() == Some(TokenKind::Open(Bracket::Round)) {
            return self.with_argument(ast);
        }
        let start = self.here();
        let is_order = self.peek() != Some(TokenKind::Prime) && self.raised_primes(0).is_none();
        let order = if is_order {
            self.next += 1;
            self.atom()?
        } else {
            let end = self.raised_primes(0).map(|length| self.next + length);
            while self.peek() != Some(TokenKind::Prime) {
                self.next += 1;
            }
            let construct = self.primes();
            self.next = end.unwrap_or(self.next);
            Ast { construct, span: self.since(&start) }
        };

        let whole = self.since(&ast.span);
        let curve = if let Construct::Component(vector, _) = &ast.construct { vector } else { &ast };
        let Some(by) = self.implied_variable().or(is_position(curve).then_some(Variable::Parameter)) else {
            let text = whole.text();
            let power = if is_order { ", or for a power leave out the round brackets" } else { "" };
            return Err(Error::new(ErrorKind::Syntax, "this could be a derivative by s or by t")
                .with_hint(format!("write {text}(s) or {text}(t){power}"))
                .at(&whole));
        };
        if let Some(k) = order.number().filter(|_| is_order && matches!(ast.construct, Construct::Name(_))) {
            let (name, by) = (ast.span.text(), by.name());
            self.notes.push(changed_reading(whole.text(), &format!("d^{k} {name}/d{by}^{k}"), &format!("{name}^{k}")));
        }
        Ok(self.rate(ast, by, order))
    }
}
