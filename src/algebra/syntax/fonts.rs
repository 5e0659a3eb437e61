//! Where print's x is a point, and not a coordinate: in bold, or between double bars.

use super::ast::{Ast, Construct, Family};
use super::bars::is_double;
use super::parser::Parser;
use super::readings::{Ambiguity, changed_reading, is_typeset};
use super::token::{Bracket, Token, TokenKind};
use crate::base::error::{Result, Span};
use crate::base::geometry::Axis;

const VECTOR_FONTS: [&str; 7] = ["\\mathbf", "\\boldsymbol", "\\bm", "\\vec", "\\symbf", "\\textbf", "\\bf"];
/// x, y and z in bold, upright and italic.
const BOLD_LETTERS: [char; 6] = ['𝐱', '𝐲', '𝐳', '𝒙', '𝒚', '𝒛'];
/// A font may stand so many tokens before its letter, as in `\mathbf{\dot{x}}`.
const TOKENS_TO_LETTER: usize = 3;

impl Parser<'_> {
    /// Whether the name with this number among the tokens is set as a vector.
    pub fn is_bold(&self, token: usize) -> bool {
        let is_wrapping =
            |own: &&Token| own.kind == TokenKind::Open(Bracket::Curly) || self.source_of(own).ends_with("dot");
        let wrapping = self.tokens[..token].iter().rev().take(TOKENS_TO_LETTER).take_while(is_wrapping).count();
        let start = (token - wrapping).checked_sub(1).map_or(self.tokens[0].range.start, |k| self.tokens[k].range.end);
        let span = self.span_of(start..self.tokens[token].range.end);
        // An earlier line may end in a comment.
        let text = span.text().rsplit(['\n', '\r']).next().unwrap_or_default();
        text.contains(BOLD_LETTERS) || VECTOR_FONTS.iter().any(|font| text.contains(font))
    }

    /// The family of an `x_i` that starts at this token and has just been read.
    pub fn family_in_font(&mut self, family: Family, token: usize, span: &Span) -> Result<Family> {
        let Family::Coordinate(axis) = family else { return Ok(family) };
        if !self.is_bold(token) {
            return Ok(family);
        }
        let (whole, coordinate) = (self.since(span), format!("{}_i", axis.name()));
        let ambiguity = Ambiguity { span: whole, by_the_rules: coordinate.clone(), in_print: "p_i".into() };
        if !self.survey().has_vectors || axis != Axis::X {
            return self.doubt(&ambiguity, self.survey().has_vectors).map(|()| family);
        }
        self.notes.push(changed_reading("\\mathbf{x}_i", "p_i", &coordinate));
        Ok(Family::Point)
    }

    /// Whether the entry has a sign for vectors, and no y to go with an x.
    pub fn may_take_x_for_a_vector(&self) -> bool {
        self.survey().has_vectors && !self.survey().has_y
    }

    /// `\|x_{i+1} - x_i\|`, which has just been read from this bar on.
    pub fn check_norm(&mut self, bar: &Span, inner: &Ast) -> Result<()> {
        let is_x = |ast: &Ast| matches!(ast.construct, Construct::Indexed(Family::Coordinate(Axis::X), _));
        let is_other = |ast: &Ast| match ast.construct {
            Construct::Indexed(..) => !is_x(ast),
            _ => matches!(ast.construct, Construct::Tuple(_) | Construct::Call(..)),
        };
        let is_own = |ast: &Ast| matches!(&ast.construct, Construct::Name(name) if self.declared.has(name));
        if !is_double(bar.text()) || !inner.any(&is_x) || inner.any(&is_other) {
            return Ok(());
        }
        let text = inner.span.text();
        let by_the_rules = format!("abs({text})");
        let in_print = format!("norm({})", text.replace("x_", "p_").replace("x[", "p["));
        // A name of the user's may be a vector, and then the x are its coefficients.
        self.doubt(
            &Ambiguity { span: self.since(bar), by_the_rules, in_print },
            is_typeset(bar.text()) && !inner.any(&is_own),
        )
    }
}
