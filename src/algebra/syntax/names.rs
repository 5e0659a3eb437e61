//! What starts with a name.
//!
//! ```text
//! named     = name [subscript] | "r" primes | "N" subscript "^(" order ")" | "\frac" atom atom | "\sqrt[" sum "]" atom
//!           | function ["^" atom] ("(" list ")" | power) | own function [primes | "^(" list ")"] "(" list ")"
//!           | ("sum" | "prod") "(" name ["=" sum ".." sum] "," sum ")"
//! subscript = "_" (word | "<" list ">" | "{" list "}")
//! ```

use super::ast::{Ast, Construct, Counting, Family, Operator};
use super::characters::{is_latex_letter, unstyled};
use super::lexer;
use super::parser::Parser;
use super::token::{Bracket, TokenKind};
use crate::algebra::expr::Fold;
use crate::base::error::{Error, ErrorKind, Result, Span};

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

/// Those that print sets without brackets, as in sin θ.
const ELEMENTARY: [&str; 13] =
    ["sqrt", "exp", "log", "ln", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"];
/// LaTeX's names for ours.
const SYNONYMS: [(&str, &str); 4] = [("arcsin", "asin"), ("arccos", "acos"), ("arctan", "atan"), ("sgn", "sign")];

pub(super) fn is_elementary(name: &str) -> bool {
    ELEMENTARY.contains(&name)
}

impl Parser<'_> {
    #[inline(never)]
    pub fn named(&mut self) -> Result<Construct> {
        if let Some(construct) = self.marked_quantity()? {
            return Ok(construct);
        }
        let token = self.next;
        let (name, span) = self.name("a name")?;
        let mut name = self.in_our_spelling(name);
        if self.peek() == Some(TokenKind::Underscore) && !name.ends_with('_') {
            self.next += 1;
            name.push('_');
        }
        match self.built_in_family(&name, &span)? {
            Some(Construct::Indexed(family, indices)) => {
                return Ok(Construct::Indexed(self.family_in_font(family, token, &span)?, indices));
            }
            Some(construct) => return Ok(construct),
            None => {}
        }

        // The subscript is part of the name, or an index.
        if name.ends_with('_') && !self.declared.has(&name) {
            let start = self.next;
            let whole = self.spelt_subscript().map(|subscript| format!("{name}{subscript}"));
            if whole.as_ref().is_none_or(|whole| !self.declared.has(whole)) {
                let end = std::mem::replace(&mut self.next, start);
                if let Some(construct) = self.with_index(&name, &span)? {
                    return Ok(construct);
                }
                self.next = end;
            }
            name = whole.unwrap_or(name);
        }
        self.plain_name(name, span)
    }

    /// `\varphi` is `phi`, and `\arctan` is `atan`, unless the user has such a name.
    fn in_our_spelling(&self, name: String) -> String {
        let letter = name.split('_').next().unwrap_or_default();
        let is_variant = letter.strip_prefix("var").is_some_and(is_latex_letter) && !is_latex_letter(letter);
        match SYNONYMS.iter().find(|(theirs, _)| *theirs == name) {
            _ if self.declares_stem(letter) => name,
            Some((_, ours)) if self.starts_factor() => (*ours).into(),
            _ if is_variant && self.declares_stem(&letter[3..]) => name[3..].into(),
            _ => name,
        }
    }

    /// Whether the user has this name, with or without a subscript.
    fn declares_stem(&self, stem: &str) -> bool {
        let prefix = format!("{stem}_");
        let subscripted = self.declared.values.range(prefix.clone()..).next();
        self.declared.has(stem) || subscripted.is_some_and(|name| name.starts_with(&prefix))
    }

    /// The name that an entry defines, which may have a subscript in braces.
    pub fn defined_name(&mut self) -> Result<(String, Span)> {
        let (mut name, span) = self.name("a name")?;
        if self.eat(TokenKind::Underscore) {
            name.push('_');
        }
        if name.ends_with('_') {
            name.extend(self.spelt_subscript());
        }
        Ok((name, self.since(&span)))
    }

    /// Takes a subscript that is only words, as in `\kappa_{ss}` and `\lambda_{1,2}`, and joins them.
    fn spelt_subscript(&mut self) -> Option<String> {
        let is_word = |kind| matches!(kind, TokenKind::Name | TokenKind::Number | TokenKind::Comma);
        let (bracket, inner) = self.rest().split_first()?;
        let TokenKind::Open(bracket @ (Bracket::Curly | Bracket::Angle)) = bracket.kind else { return None };
        let count = inner.iter().position(|token| !is_word(token.kind))?;
        if inner[count].kind != TokenKind::Close(bracket) {
            return None;
        }
        self.next += count + 2;
        Some(inner[..count].iter().map(|token| lexer::name(self.source_of(token)).replace(',', "_")).collect())
    }

    /// An invariant, a point, a coordinate or a derivative of the spline.
    fn built_in_family(&mut self, name: &str, span: &Span) -> Result<Option<Construct>> {
        let (letter, subscript) = name.split_once('_').unwrap_or((name, ""));
        let Some(family) = Family::named(letter) else { return Ok(None) };
        let number = |parser: &Self, construct| vec![Ast { construct, span: parser.since(span) }];
        let indices = match (name.len(), self.peek()) {
            (1, Some(TokenKind::Open(Bracket::Square))) => self.list()?,
            (1, Some(TokenKind::Prime)) if family == Family::Jet => {
                let order = Ast { construct: self.primes(), span: self.since(span) };
                return Ok(Some(self.derivative_of_curve(order, span)));
            }
            (1, _) if family == Family::Jet && !self.declared.has(name) && self.has_derivative_orders() => {
                match <[Ast; 1]>::try_from(self.derivative_orders()?) {
                    Ok([order]) => return Ok(Some(self.derivative_of_curve(order, span))),
                    Err(orders) => orders,
                }
            }
            (2, Some(TokenKind::Open(_))) => {
                // `x_{max}` may be the user's.
                let start = self.next;
                let is_own = self.spelt_subscript().is_some_and(|rest| self.declared.has(&format!("{name}{rest}")));
                self.next = start;
                if is_own {
                    return Ok(None);
                }
                self.subscripts()?
            }
            (2.., _) if family != Family::Invariant => match self.plain_subscript(subscript) {
                Some(index) => number(self, index),
                None => return Ok(None),
            },
            _ => return Ok(None),
        };
        Ok(Some(Construct::Indexed(family, indices)))
    }

    /// The items of a subscript. A second bracket around them all changes nothing: `I_{⟨1,2⟩}`.
    fn subscripts(&mut self) -> Result<Vec<Ast>> {
        if self.ahead(1) == Some(TokenKind::Open(Bracket::Angle)) {
            return self.bracketed(Self::list);
        }
        let mut list = self.list()?;
        if let [Ast { construct: Construct::Tuple(inner), .. }] = &mut list[..] {
            return Ok(std::mem::take(inner));
        }
        Ok(list)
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

    /// What a name that ends in `_` makes with the bracket after it, if it takes an index.
    fn with_index(&mut self, name: &str, span: &Span) -> Result<Option<Construct>> {
        if !matches!(self.peek(), Some(TokenKind::Open(_))) {
            return Ok(None);
        }
        // In `lambda_<2,i-1>` the number of the constraint belongs to the name.
        let stem = &name[..name.len() - 1];
        let is_numbered = self.ahead(1) == Some(TokenKind::Number) && self.ahead(2) == Some(TokenKind::Comma);
        let family = self.declared.family(&if is_numbered { format!("{name}{}", self.text(1)) } else { stem.into() });
        match (family, stem) {
            (Some(family), _) => {
                let mut indices = self.subscripts()?;
                match indices.pop() {
                    Some(index) if indices.len() == usize::from(is_numbered) => {
                        Ok(Some(Construct::Member(family, Box::new(index))))
                    }
                    _ => Err(Error::new(ErrorKind::Syntax, format!("`{stem}` takes one index")).at(&self.since(span))),
                }
            }
            (None, "sum" | "Sigma") => self.limited_series(Fold::Sum, span).map(Some),
            (None, "prod" | "Pi") => self.limited_series(Fold::Product, span).map(Some),
            (None, "N") => {
                let mut arguments = self.subscripts()?;
                if !self.has_derivative_orders() {
                    return Err(self
                        .expected("the order of the basis function")
                        .with_hint("write N_{2}^{(1)} or basis(2, 1)"));
                }
                arguments.extend(self.derivative_orders()?);
                Ok(Some(Construct::Call("basis".into(), arguments)))
            }
            _ => Ok(None),
        }
    }

    /// A series, a fraction, a call, or a name with nothing after it.
    fn plain_name(&mut self, name: String, span: Span) -> Result<Construct> {
        let bracket = if let Some(TokenKind::Open(bracket)) = self.peek() { Some(bracket) } else { None };
        let is_own = self.declared.values.contains(&name);
        let is_command = span.text().starts_with('\\');
        match (name.as_str(), bracket) {
            _ if self.declared.functions.contains(&name) => self.application(name),
            ("sum", Some(Bracket::Round)) => self.series(Fold::Sum),
            ("prod", Some(Bracket::Round)) => self.series(Fold::Product),
            // The Greek letter is often typed for the sign.
            ("Sigma" | "Sigma_i", _)
                if span.text().starts_with('Σ') && !self.declares_stem("Sigma") && self.starts_factor() =>
            {
                self.big_series(Fold::Sum, &span)
            }
            ("frac" | "dfrac" | "tfrac", _) if is_command || bracket == Some(Bracket::Curly) => {
                self.descend()?;
                Ok(Construct::Chain(Box::new(self.atom()?), vec![(Operator::Over, span, self.atom()?)]))
            }
            ("sqrt", Some(Bracket::Square)) => {
                let one = Box::new(Ast { construct: Construct::Number(1.into()), span: span.clone() });
                self.descend()?;
                let exponent = Construct::Chain(one, vec![(Operator::Over, span.clone(), self.atom()?)]);
                Ok(Construct::Power(Box::new([self.atom()?, Ast { construct: exponent, span }])))
            }
            ("at", Some(Bracket::Round)) | ("integral" | "integral_dt", Some(Bracket::Round | Bracket::Curly))
                if !is_own =>
            {
                Ok(Construct::Call(name, self.integrand(None, Self::list)?))
            }
            // Our own LaTeX sets such a name upright.
            ("s" | "t", _) if is_own && !is_command && self.variable_named(&name).is_some() => {
                self.notes.push(format!(
                    "In an integral by d{name}, `{name}` is read as your own `{name}`, and not as the variable."
                ));
                Ok(Construct::Name(name))
            }
            // With a space between, the user's `x` is a factor of the bracket.
            (_, Some(_)) if is_own && !self.touches() => Ok(Construct::Name(name)),
            (_, Some(Bracket::Round | Bracket::Curly)) if FUNCTIONS.contains(&&*name) => {
                Ok(Construct::Call(name, self.list()?))
            }
            _ if ELEMENTARY.contains(&&*name) && self.peek().is_some() => self.elementary(name, &span),
            _ if is_own => Ok(Construct::Name(name)),
            _ => Ok(self.member(&name, &span).unwrap_or(Construct::Name(name))),
        }
    }

    /// `theta_3` or `theta_j`, if `theta_i` is defined.
    fn member(&mut self, name: &str, span: &Span) -> Option<Construct> {
        let (stem, subscript) = name.rsplit_once('_')?;
        let family = self.declared.family(stem)?;
        let construct = self.plain_subscript(subscript)?;
        Some(Construct::Member(family, Box::new(Ast { construct, span: self.since(span) })))
    }

    /// `sin^2(x)`, `\sin\theta` or `\cos 2\theta`.
    fn elementary(&mut self, name: String, span: &Span) -> Result<Construct> {
        self.descend()?;
        let exponent =
            if self.eat(TokenKind::Caret) || self.eat(TokenKind::Raised) { Some(self.atom()?) } else { None };
        if let Some(exponent) = exponent.as_ref().filter(|own| matches!(own.construct, Construct::Negative(_))) {
            return Err(Error::new(ErrorKind::Syntax, "this could be the inverse function or the reciprocal")
                .with_hint(format!("write asin(x), acos(x) or atan(x), or else 1/{name}(x)"))
                .at(&exponent.span));
        }
        let arguments = match self.peek() {
            Some(TokenKind::Open(Bracket::Round | Bracket::Curly | Bracket::Square)) => self.list()?,
            Some(TokenKind::Number) if name == "sqrt" => vec![self.atom()?],
            _ if exponent.is_none() && !self.starts_factor() && self.peek() != Some(TokenKind::Number) => {
                return Ok(Construct::Name(name));
            }
            _ => vec![self.bare_argument(&name)?],
        };
        let call = Construct::Call(name, arguments);
        Ok(match exponent {
            Some(exponent) => Construct::Power(Box::new([Ast { construct: call, span: self.since(span) }, exponent])),
            None => call,
        })
    }

    /// One factor, perhaps after a number. Where it ends must be beyond doubt.
    fn bare_argument(&mut self, function: &str) -> Result<Ast> {
        let is_multiple = self.peek() == Some(TokenKind::Number);
        let mut argument = self.signed()?;
        let goes_on = |parser: &Self| {
            parser.starts_factor() && !parser.name_ahead(0).is_some_and(|name| ELEMENTARY.contains(&&*name))
        };
        if is_multiple && goes_on(self) {
            let sign = self.here();
            let factor = self.signed()?;
            let span = argument.span.to(&factor.span);
            argument =
                Ast { construct: Construct::Chain(Box::new(argument), vec![(Operator::Times, sign, factor)]), span };
        }
        if function != "sqrt" && (goes_on(self) || self.peek() == Some(TokenKind::Slash)) {
            return Err(Error::new(
                ErrorKind::Syntax,
                format!("it is not clear where the argument of `{function}` ends"),
            )
            .with_hint("put it in brackets")
            .at(&self.here()));
        }
        Ok(argument)
    }

    /// `V(x)`, `V''(x)` or `W^(1,0)(x, y)`.
    fn application(&mut self, function: String) -> Result<Construct> {
        let start = self.here();
        let orders = match self.peek() {
            Some(TokenKind::Prime) => vec![Ast { construct: self.primes(), span: self.since(&start) }],
            _ if self.has_derivative_orders() => self.derivative_orders()?,
            _ => Vec::new(),
        };
        if !matches!(self.peek(), Some(TokenKind::Open(Bracket::Round | Bracket::Square))) {
            let hint = format!("`{function}` is a function: write {function}(...), and for a power {function}(...)^2");
            return Err(self.expected("`(`").with_hint(hint));
        }
        Ok(Construct::Application { function, orders, arguments: self.list()? })
    }

    /// How many there are. `″` is two.
    pub fn primes(&mut self) -> Construct {
        let mut count = 0;
        while self.peek() == Some(TokenKind::Prime) {
            let first = self.advance().text().chars().next();
            count += first.map_or(1, |prime| unstyled(prime).chars().count());
        }
        Construct::Number(count.into())
    }

    /// Whether `^(` or `^{(` follows.
    fn has_derivative_orders(&self) -> bool {
        let is_braced = self.ahead(1) == Some(TokenKind::Open(Bracket::Curly));
        matches!(self.peek(), Some(TokenKind::Caret | TokenKind::Raised))
            && self.ahead(1 + usize::from(is_braced)) == Some(TokenKind::Open(Bracket::Round))
    }

    fn derivative_orders(&mut self) -> Result<Vec<Ast>> {
        self.next += 1;
        if self.peek() == Some(TokenKind::Open(Bracket::Curly)) { self.bracketed(Self::list) } else { self.list() }
    }

    pub fn series(&mut self, fold: Fold) -> Result<Construct> {
        self.bracketed(|parser| {
            let Counting { counter, range } =
                parser.counting("write sum(i, expression) or sum(i = first..last, expression)")?;
            let body = Box::new(parser.binding([counter.clone()], Self::expression)?);
            Ok(Construct::Series { fold, counter, range, body })
        })
    }
}
