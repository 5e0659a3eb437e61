//! Factors side by side that print reads otherwise than the grammar does: `1/2\pi`, `2\frac{1}{2}` and `√2x`.

use super::ast::{Ast, Construct, Family, Link, Operator};
use super::parser::Parser;
use super::readings::{Ambiguity, is_typeset};
use super::token::TokenKind;
use crate::base::error::Result;

impl Parser<'_> {
    /// Looks at a product whose last factor has just been read, with no sign before it.
    pub fn check_juxtaposition(&mut self, first: &Ast, links: &[Link]) -> Result<()> {
        let [earlier @ .., (_, _, factor)] = links else { return Ok(()) };
        let operand = |k: Option<usize>| k.map_or(first, |k| &earlier[k].2);
        let previous = operand(earlier.len().checked_sub(1));
        self.check_mixed_number(previous.last_factor(), factor.first_factor())?;
        self.check_argument(previous.last_factor(), factor.first_factor())?;
        self.check_index(previous.last_factor(), factor.first_factor())?;
        self.check_place(previous.last_factor(), factor.first_factor())?;
        match earlier.last() {
            Some((Operator::Over, ..)) if !previous.is_bare_product() => {
                self.check_divisor(operand(earlier.len().checked_sub(2)), previous, factor)
            }
            _ => Ok(()),
        }
    }

    /// A whole number before a proper fraction.
    fn check_mixed_number(&self, whole: &Ast, fraction: &Ast) -> Result<()> {
        let whole = whole.unsigned();
        let Construct::Chain(top, links) = &fraction.construct else { return Ok(()) };
        let [(Operator::Over, bar, bottom)] = &links[..] else { return Ok(()) };
        let is_bracketed = |ast: &Ast| ast.span.text().starts_with(['(', '[']);
        let is_stacked = bar.text().ends_with(char::is_alphabetic) && !is_bracketed(fraction) && !is_bracketed(whole);
        match [whole, top, bottom].map(|ast| ast.number().filter(|number| number.is_integer())) {
            [Some(units), Some(top), Some(bottom)] if is_stacked && top < bottom => Err(Ambiguity {
                span: whole.span.to(&fraction.span),
                by_the_rules: format!("{units} * {top}/{bottom}"),
                in_print: format!("({units} + {top}/{bottom})"),
            }
            .refusal()),
            _ => Ok(()),
        }
    }

    /// By the rules `a/b c` is (a/b) c. In print it is often a/(b c), the more so the closer c stands.
    fn check_divisor(&mut self, dividend: &Ast, divisor: &Ast, factor: &Ast) -> Result<()> {
        let next = factor.first_factor();
        let is_bars = |ast: &Ast| matches!(ast.base().construct, Construct::Bars(_));
        let is_enclosed = is_bars(next) || next.span.text().starts_with(['(', '[']);
        let is_fraction = divisor.number().is_some() && dividend.last_factor().unsigned().number().is_some();
        let never_divides = match &next.construct {
            Construct::Series { .. } | Construct::Tuple(_) => true,
            Construct::Indexed(family, _) => !matches!(family, Family::Coordinate(_)),
            Construct::Call(name, _) if name.starts_with("integral") => true,
            _ => is_fraction && is_enclosed,
        };
        if never_divides {
            return Ok(());
        }

        let quotient = dividend.last_factor().span.to(&next.span);
        let gap = &quotient.source.text[divisor.span.range.end..next.span.range.start];
        let is_print = is_typeset(quotient.text());
        // The space after a command only ends its name.
        let ends_in_command = divisor.span.text().trim_end_matches(char::is_alphabetic).ends_with('\\');
        let is_close = matches!(gap, "" | "\\left") || ends_in_command && gap == " ";
        // As in w/2 κ², where a coefficient is more likely than not.
        let is_weighted = divisor.number().is_some()
            && (is_enclosed || self.varies(next) || matches!(next.base().construct, Construct::Indexed(..)));
        let is_pi = matches!(&next.base().construct, Construct::Name(name) if name == "pi");
        let is_pasted = match is_close {
            _ if is_bars(divisor) && is_bars(next) => is_print || is_close,
            true => is_print && !is_weighted,
            false if is_print && !is_weighted && (is_pi || !is_fraction) => false,
            false => return Ok(()),
        };
        let [top, bottom, rest] = [dividend, divisor, next].map(|ast| ast.span.text());
        let ambiguity = Ambiguity {
            span: dividend.span.to(&next.span),
            by_the_rules: format!("{top}/{bottom} * {rest}"),
            in_print: format!("{top}/({bottom} {rest})"),
        };
        self.doubt(&ambiguity, is_pasted)
    }

    /// `a^1/2` and a pasted `(1 + a)^3/2`, whose exponents may have lost their brackets.
    pub fn check_exponent(&mut self, dividend: &Ast, divisor: &Ast) {
        let power = dividend.last_factor().unsigned();
        let Construct::Power(pair) = &power.construct else { return };
        let [base, exponent] = &**pair;
        let span = power.span.to(&divisor.span);
        let [base_text, top, bottom] = [base, exponent, divisor].map(|ast| ast.span.text());
        let is_plain_ratio = span.text().ends_with(&format!("^{top}/{bottom}")) && !top.starts_with(['(', '{']);
        let is_likely = exponent.unsigned().number().zip(divisor.number()).is_some_and(|(top, bottom)| {
            *top == 1 || *top == 3 && *bottom == 2 && base_text.starts_with('(') && is_typeset(base_text)
        });
        if is_plain_ratio && is_likely {
            let [by_the_rules, in_print] =
                [format!("({base_text}^{top})/{bottom}"), format!("{base_text}^({top}/{bottom})")];
            self.notes.push(Ambiguity { span, by_the_rules, in_print }.note());
        }
    }

    /// In `a/2 \times 10^3` the divisor is one number, as if in brackets.
    pub fn with_power_of_ten(&mut self, dividend: &Ast, divisor: Ast) -> Ast {
        let Construct::Chain(digits, links) = &divisor.construct else { return divisor };
        let [(_, sign, power)] = &links[..] else { return divisor };
        let is_ten =
            matches!(&power.construct, Construct::Power(pair) if pair[0].number().is_some_and(|base| *base == 10));
        if !divisor.is_bare_product() || digits.number().is_none() || !is_ten {
            return divisor;
        }
        let [top, bottom, first, second] = [dividend, &divisor, digits, power].map(|ast| ast.span.text());
        let ambiguity = Ambiguity {
            span: dividend.span.to(&divisor.span),
            by_the_rules: format!("{top}/({bottom})"),
            in_print: format!("{top}/{first} * {second}"),
        };
        self.notes.push(ambiguity.note());
        let construct = Construct::Chain(digits.clone(), vec![(Operator::Times, sign.clone(), power.clone())]);
        Ast { construct, span: divisor.span }
    }

    /// A root that is copied from a page loses the line over its radicand. Nobody writes √1, or the root of a lone square.
    pub fn check_radicand(&mut self, root: &Ast, radicand: &Ast) -> Result<()> {
        let text = radicand.span.text();
        let is_idle = radicand.number().is_some_and(|number| *number == 1)
            || matches!(&radicand.construct, Construct::Power(pair) if pair[1].number().is_some_and(|power| *power == 2));
        let is_cut = is_idle && matches!(self.peek(), Some(TokenKind::Plus | TokenKind::Minus));
        let goes_on = self.touches() && self.starts_factor() && !matches!(self.peek(), Some(TokenKind::Radical(_)));
        if text.starts_with(['(', '[', '{', '〖']) || !is_cut && !goes_on {
            return Ok(());
        }
        let (sign, next) = (root.span.text(), self.text(0));
        let ambiguity = Ambiguity {
            span: root.span.to(&self.here()),
            by_the_rules: format!("{sign}({text}) {next}"),
            in_print: format!("{sign}({text} {next} ...)"),
        };
        self.doubt(&ambiguity, is_cut)
    }
}
