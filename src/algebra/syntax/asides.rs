//! What stands beside a formula and is no part of it: its number, and the arguments of `\tag` and its like.

use super::commands::ASIDES;
use super::parser::Parser;
use super::readings::{Ambiguity, quoted};
use super::token::{Bracket, Token, TokenKind, group_length};
use crate::base::error::{Result, Span};

/// LaTeX's ways to set a number apart from its formula.
const WIDE_SPACES: [&str; 5] = ["\\quad", "\\qquad", "\\hspace", "\\hfill", "\\eqno"];
/// So many blanks, or a tab, do that in a word processor.
const WIDE_BLANKS: usize = 3;

/// The lexer drops `\tag{3}`. This drops `\tag*{3}`, `\tag {3}` and `\vphantom{\frac{1}{2}}`, whose arguments it has read.
pub(super) fn without_asides(text: &str, tokens: &[Token], notes: &mut Vec<String>) -> Vec<Token> {
    let mut kept = Vec::with_capacity(tokens.len());
    let mut next = 0;
    while let Some(token) = tokens.get(next) {
        let gap_start = if next == 0 { token.range.start } else { tokens[next - 1].range.end };
        let gap = text[gap_start..token.range.start].trim_end_matches(' ');
        let command = gap.rsplit_once('\\').filter(|(_, word)| ASIDES.contains(word) && !gap.contains(['#', '%']));
        let star = usize::from(token.kind == TokenKind::Star);
        let is_braced = tokens.get(next + star).is_some_and(|open| open.kind == TokenKind::Open(Bracket::Curly));
        match command.filter(|_| is_braced).and_then(|(lead, _)| Some((lead, group_length(&tokens[next + star..])?))) {
            Some((lead, length)) => {
                next += star + length;
                let aside = quoted(&text[gap_start + lead.len()..tokens[next - 1].range.end]);
                notes.push(format!("{aside} is left out. Earlier releases read what is in its braces as a factor."));
            }
            None => {
                kept.push(token.clone());
                next += 1;
            }
        }
    }
    kept
}

/// How far a number in brackets stands from the formula.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Distance {
    Touching,
    Space,
    Blanks,
    Command,
}

impl Distance {
    fn of(gap: &str) -> Self {
        let blanks =
            gap.rsplit(['\n', '\r']).next().unwrap_or_default().chars().filter(|c| matches!(c, ' ' | '~' | '\u{a0}'));
        match gap {
            "" | "\\left" => Self::Touching,
            _ if WIDE_SPACES.iter().any(|command| gap.contains(command)) => Self::Command,
            _ if gap.contains(['\n', '\r']) => Self::Space,
            _ if gap.contains(['\t', '\u{2003}']) || blanks.count() >= WIDE_BLANKS => Self::Blanks,
            _ => Self::Space,
        }
    }
}

/// `(3)`, `(2.1)` or `[4]`, among the tokens ahead.
struct Label {
    span: Span,
    tokens: usize,
    /// Whether it could be a factor, as `(2.1.3)` could not.
    is_number: bool,
}

impl Parser<'_> {
    /// Whether the next token is set apart as the number of an equation is.
    pub fn stands_apart(&self) -> bool {
        Distance::of(self.gap(0)) >= Distance::Blanks
    }

    /// Passes the number of an equation, if that follows an operand and perhaps a full stop or a comma.
    pub fn skip_equation_number(&mut self) -> Result<()> {
        let is_stop = self.peek() == Some(TokenKind::Dot) && self.text(0) == ".";
        let is_comma = matches!(self.peek(), Some(TokenKind::Comma | TokenKind::Semicolon));
        let mark = usize::from(is_stop || is_comma);
        if !matches!(self.ahead(mark), Some(TokenKind::Open(_))) {
            return Ok(());
        }
        let distance = Distance::of(self.gap(mark));
        let Some(label) = self.label(mark, distance) else { return Ok(()) };
        let after = &self.rest()[mark + label.tokens..];
        let ends_entry = match after {
            [last] => matches!(self.source_of(last), "." | "," | ";"),
            _ => after.is_empty(),
        };
        let ends_line = after.first().is_some_and(|next| {
            next.starts_line
                || matches!(next.kind, TokenKind::Close(Bracket::Curly))
                || self.gap(mark + label.tokens).contains("\\\\")
        });
        let ends_sentence = is_comma || is_stop && (self.touches() || self.gap(0).contains('\\'));
        let is_apart = match distance {
            Distance::Touching => return Ok(()),
            Distance::Space => ends_entry && ends_sentence,
            Distance::Blanks => ends_entry,
            Distance::Command => ends_entry || ends_line && !is_comma,
        };

        if is_apart {
            self.next += mark;
            self.leave_out(&label, label.is_number && !is_comma);
        } else if ends_entry && mark == 0 && label.is_number {
            let number = label.span.text().trim_matches(['(', ')', '[', ']', '{', '}', ' ']);
            let [by_the_rules, in_print] = [format!("* {number}"), format!("\\tag{{{number}}}")];
            self.doubt(&Ambiguity { span: label.span, by_the_rules, in_print }, self.is_typeset)?;
        }
        Ok(())
    }

    /// Passes a number that stands to the left of the formula.
    pub fn skip_leading_number(&mut self) {
        let is_apart = |label: &Label| {
            let is_operand = !matches!(self.ahead(label.tokens), None | Some(TokenKind::Plus | TokenKind::Minus));
            is_operand && Distance::of(self.gap(label.tokens)) == Distance::Command
        };
        if let Some(label) = self.label(0, Distance::Space).filter(is_apart) {
            self.leave_out(&label, label.is_number);
        }
    }

    fn leave_out(&mut self, label: &Label, was_factor: bool) {
        self.next += label.tokens;
        let before = if was_factor { " Earlier releases read it as a factor." } else { "" };
        self.notes.push(format!(
            "{} is read as the number of the equation, and left out.{before}",
            quoted(label.span.text())
        ));
    }

    /// Only after a command for a wide space may it have a letter or a dash, as `(3a)`, `(A.1)` and `(2-1)` do.
    fn label(&self, steps: usize, distance: Distance) -> Option<Label> {
        let rest = self.rest().get(steps..)?;
        let tokens = group_length(rest)?;
        let span = self.span_of(rest[0].range.start..rest[tokens - 1].range.end);
        let bare = span.text().trim_matches(['{', '}', ' ']).replace("\\left", "").replace("\\right", "");
        let inner = bare.strip_prefix(['(', '['])?.strip_suffix([')', ']'])?.trim();
        let is_figures = |text: &str| text.split(['.', '-']).all(|part| part.parse::<u16>().is_ok());
        let is_plain = is_figures(inner) && !inner.contains('-') && !inner.starts_with(['0', '+']);
        let figures = inner.strip_suffix(|c: char| c.is_ascii_lowercase() || c == '\'').unwrap_or(inner);
        let figures =
            figures.strip_prefix(|c: char| c.is_ascii_uppercase()).map_or(figures, |rest| rest.trim_start_matches('.'));
        let is_number = figures == inner && inner.matches('.').count() <= 1;
        (is_plain || distance == Distance::Command && is_figures(figures)).then_some(Label { span, tokens, is_number })
    }
}
