//! What the user is told where a text has, or had, a second reading.

use crate::base::error::{Error, ErrorKind, Span};

/// In characters. A longer formula is quoted without its middle.
const LONGEST_QUOTE: usize = 72;

/// The note on a text that an earlier release read in another way.
pub(crate) fn changed_reading(text: &str, now: &str, before: &str) -> String {
    let [text, now, before] = [text, now, before].map(quoted);
    format!("{text} is read as {now}. Earlier releases read it as {before}.")
}

/// A text that can be read in two ways, each written so that it cannot.
pub(super) struct Ambiguity {
    pub span: Span,
    /// What the rules of the language make of it.
    pub by_the_rules: String,
    /// What it often means in print.
    pub in_print: String,
}

impl Ambiguity {
    pub fn refusal(&self) -> Error {
        let [text, first, second] = [self.span.text(), &self.by_the_rules, &self.in_print].map(quoted);
        Error::new(ErrorKind::Syntax, format!("{text} can be read in two ways"))
            .with_hint(format!("write {first} or {second}"))
            .at(&self.span)
    }

    /// For a text that keeps the reading of the rules.
    pub fn note(&self) -> String {
        let [text, first, second] = [self.span.text(), &self.by_the_rules, &self.in_print].map(quoted);
        format!("{text} is read as {first}. If you mean {second}, write that.")
    }
}

/// Whether this has LaTeX or a word processor's characters, and so was hardly written to the rules of the language.
pub(super) fn is_typeset(text: &str) -> bool {
    text.contains(|c: char| c == '\\' || !c.is_ascii())
}

/// Without comments and line breaks.
pub(super) fn on_one_line(text: &str) -> String {
    let lines = text.split(['\n', '\r']).map(|line| line.split('#').next().unwrap_or_default());
    lines.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

pub(super) fn quoted(text: &str) -> String {
    let mut characters: Vec<char> = on_one_line(text).chars().collect();
    if characters.len() > LONGEST_QUOTE {
        characters.splice(LONGEST_QUOTE / 2..characters.len() - LONGEST_QUOTE / 3, " ... ".chars());
    }
    format!("`{}`", String::from_iter(characters))
}
