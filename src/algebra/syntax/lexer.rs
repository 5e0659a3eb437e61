//! Text to tokens. Plain text, Unicode and LaTeX spellings of one thing give one token.

use std::sync::Arc;

use super::characters::{
    ScriptLevel, is_blank, is_letter, is_minus, letter_name, level, name_length, plain, punctuation,
};
use super::commands::{command, name_in_old_font};
use super::token::{BarEnd, Bracket, Lexeme, Token, TokenKind};
use crate::base::error::{Error, ErrorKind, Result, Source, Span};

/// A name token in ASCII: `\kappa_s`, `κ_s` and `\boldsymbol{\kappa}_s` are all `kappa_s`.
pub(super) fn name(text: &str) -> String {
    // The first word of a name with braces is its font.
    let is_styled = text.contains('{');
    let words = text.split(['\\', '{', '}', ' ']).filter(|word| !word.is_empty()).skip(usize::from(is_styled));
    let mut name = String::new();
    for c in words.flat_map(str::chars).map(plain) {
        match letter_name(c) {
            Some(letter) => name.push_str(letter),
            None if c == '∠' => name.push_str("angle"),
            None => name.push(c),
        }
    }
    name
}

/// A number token in ASCII, with a decimal point.
pub(super) fn number(text: &str) -> String {
    let ascii = |c| match plain(c) {
        ',' => '.',
        c if is_minus(c) => '-',
        c => c,
    };
    text.chars().map(ascii).collect()
}

pub(super) fn tokens(source: &Arc<Source>) -> Result<Vec<Token>> {
    let mut lexer = Lexer { source, at: 0, tokens: Vec::new(), starts_line: true, open: Open::default() };
    while let Some(c) = lexer.rest().chars().next() {
        match level(c) {
            Some(level) => lexer.script(level)?,
            None => {
                let lexeme = lexer.lexeme(c)?;
                lexer.push(lexeme);
                lexer.starts_line |= matches!(c, '\n' | '\r');
            }
        }
    }
    Ok(if source.text.contains(';') { join_decimal_commas(lexer.tokens) } else { lexer.tokens })
}

struct Lexer<'a> {
    source: &'a Arc<Source>,
    at: usize,
    tokens: Vec<Token>,
    starts_line: bool,
    open: Open,
}

/// What has begun and not yet ended, where that changes what a character means.
#[derive(Default)]
struct Open {
    /// In `x_<3>=1` the `>` closes a subscript, and is no part of `>=`.
    subscripts: usize,
    /// In a matrix `\\` and `&` part the entries.
    matrices: usize,
    /// A `\[` that stands around a whole entry.
    is_display: bool,
    /// How many arguments LaTeX waits for. One without braces is a single character, as in `\frac12`.
    arguments: u8,
    /// The same outside each open brace.
    outer_arguments: Vec<u8>,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.source.text[self.at..]
    }

    fn lexeme(&mut self, c: char) -> Result<Lexeme> {
        let rest = self.rest();
        let starts_number = rest.strip_prefix('.').unwrap_or(rest).starts_with(|c: char| c.is_ascii_digit());
        Ok(match c {
            '0'..='9' if self.open.arguments > 0 => Lexeme::token(TokenKind::Number, 1),
            _ if self.open.arguments > 0 && is_letter(c) => Lexeme::token(TokenKind::Name, c.len_utf8()),
            _ if starts_number => Lexeme::token(TokenKind::Number, number_length(rest)),
            _ if is_letter(c) => Lexeme::token(TokenKind::Name, name_length(rest)),
            '#' | '%' if c == '#' || self.starts_line => Lexeme::blank(rest.find(['\n', '\r']).unwrap_or(rest.len())),
            '&' if self.open.matrices > 0 => Lexeme::token(TokenKind::Comma, 1),
            _ if is_blank(c) => Lexeme::blank(c.len_utf8()),
            '\\' => self.after_backslash(rest),
            '{' if rest.starts_with("{}") && self.open.arguments == 0 => Lexeme::blank(2),
            '.' if rest.starts_with("..") => Lexeme::token(TokenKind::Ellipsis, 2),
            '*' if rest.starts_with("**") => Lexeme::token(TokenKind::Caret, 2),
            '<' if rest.starts_with("<=") => Lexeme::token(TokenKind::AtMost, 2),
            '>' if rest.starts_with(">=") && self.open.subscripts == 0 => Lexeme::token(TokenKind::AtLeast, 2),
            '=' if rest.starts_with("==") => Lexeme::token(TokenKind::Equals, 2),
            '|' if rest.starts_with("||") => Lexeme::token(TokenKind::Bar(BarEnd::Either), 2),
            _ => match name_in_old_font(rest) {
                Some(name) => name,
                None => Lexeme::token(punctuation(c).ok_or_else(|| self.stray(c))?, c.len_utf8()),
            },
        })
    }

    fn after_backslash(&mut self, rest: &str) -> Lexeme {
        let is_head = |text: &str| ["L", "\\mathcal"].iter().any(|head| text.trim_start().starts_with(head));
        if rest.starts_with("\\\\") && self.open.matrices > 0 {
            Lexeme::token(TokenKind::Comma, 2)
        } else if rest.starts_with("\\[") && is_head(&rest[2..]) && !self.open.is_display {
            self.open.is_display = true;
            Lexeme::blank(2)
        } else if rest.starts_with("\\]") && self.open.is_display {
            self.open.is_display = false;
            Lexeme::blank(2)
        } else {
            command(rest)
        }
    }

    fn push(&mut self, Lexeme { kind, len }: Lexeme) {
        let text = &self.rest()[..len];
        let range = self.at..self.at + len;
        self.at += len;
        let Some(kind) = kind else { return };
        self.tokens.push(Token { kind, range, starts_line: std::mem::take(&mut self.starts_line) });

        let open = &mut self.open;
        let awaited = std::mem::take(&mut open.arguments).saturating_sub(1);
        match kind {
            TokenKind::Open(Bracket::Angle) => open.subscripts += 1,
            TokenKind::Close(Bracket::Angle) => open.subscripts = open.subscripts.saturating_sub(1),
            TokenKind::Open(Bracket::Curly) => open.outer_arguments.push(awaited),
            TokenKind::Close(Bracket::Curly) => open.arguments = open.outer_arguments.pop().unwrap_or(0),
            TokenKind::Open(_) if text.starts_with('\\') => open.matrices += 1,
            TokenKind::Close(_) if text.starts_with('\\') => open.matrices = open.matrices.saturating_sub(1),
            TokenKind::Name if matches!(text, "\\frac" | "\\dfrac" | "\\tfrac") => open.arguments = 2,
            TokenKind::Underscore => open.arguments = 1,
            TokenKind::Name if text == "\\sqrt" => open.arguments = 1,
            TokenKind::Number | TokenKind::Name => open.arguments = awaited,
            _ => {}
        }
    }

    /// A run of raised or lowered characters is one exponent or subscript, as if it stood in braces.
    fn script(&mut self, own: ScriptLevel) -> Result<()> {
        let is_own = |c: char| level(c) == Some(own);
        if self.rest().starts_with('ᵀ') {
            self.push(Lexeme::token(TokenKind::Caret, 0));
            self.push(Lexeme::token(TokenKind::Transpose, 'ᵀ'.len_utf8()));
            return Ok(());
        }
        self.push(Lexeme::token(if own == ScriptLevel::Raised { TokenKind::Raised } else { TokenKind::Underscore }, 0));
        self.push(Lexeme::token(TokenKind::Open(Bracket::Curly), 0));
        loop {
            let rest = self.rest();
            let run = |test: fn(char) -> bool| rest.find(|c| !(is_own(c) && test(plain(c)))).unwrap_or(rest.len());
            let lexeme = match rest.chars().next() {
                Some(',') if rest[1..].starts_with(is_own) => Lexeme::token(TokenKind::Comma, 1),
                Some(c) if is_own(c) && plain(c).is_ascii_digit() => {
                    Lexeme::token(TokenKind::Number, run(|c| c.is_ascii_digit()))
                }
                Some(c) if is_own(c) && is_letter(plain(c)) => Lexeme::token(TokenKind::Name, run(is_letter)),
                Some(c) if is_own(c) => {
                    Lexeme::token(punctuation(plain(c)).ok_or_else(|| self.stray(c))?, c.len_utf8())
                }
                _ => break,
            };
            self.push(lexeme);
        }
        self.push(Lexeme::token(TokenKind::Close(Bracket::Curly), 0));
        Ok(())
    }

    fn stray(&self, c: char) -> Error {
        Error::new(ErrorKind::Syntax, format!("the character {c:?} has no meaning here"))
            .with_hint("comments start with #, and names are made of Latin or Greek letters, digits and _")
            .at(&Span { source: self.source.clone(), range: self.at..self.at + c.len_utf8() })
    }
}

fn number_length(text: &str) -> usize {
    let digits = |from: usize| from + text[from..].bytes().take_while(u8::is_ascii_digit).count();
    let mut end = digits(0);
    if text[end..].starts_with('.') && !text[end..].starts_with("..") {
        end = digits(end + 1);
    }
    if let Some(exponent) = text[end..].strip_prefix(['e', 'E']) {
        let start = text.len() - exponent.strip_prefix(|c| c == '+' || is_minus(c)).unwrap_or(exponent).len();
        if digits(start) > start {
            end = digits(start);
        }
    }
    end
}

/// Where semicolons part the items of a bracket or of a line, as in `(0,5; 1,25)`, a comma between
/// digits is a decimal comma.
fn join_decimal_commas(tokens: Vec<Token>) -> Vec<Token> {
    // Find the group of each token, and which groups semicolons part. A bracket is numbered by its
    // opening token, and a line by its first token plus the count of all tokens.
    let mut groups = Vec::new();
    let mut open = vec![0];
    let mut parted = vec![false; 2 * tokens.len() + 1];
    for (k, token) in tokens.iter().enumerate() {
        match token.kind {
            _ if token.starts_line && open.len() == 1 => open[0] = tokens.len() + k,
            TokenKind::Close(_) if open.len() > 1 => drop(open.pop()),
            _ => {}
        }
        let group = open[open.len() - 1];
        groups.push(group);
        parted[group] |= token.kind == TokenKind::Semicolon && tokens.get(k + 1).is_some_and(|next| !next.starts_line);
        if matches!(token.kind, TokenKind::Open(_)) {
            open.push(k);
        }
    }

    // In those groups, join number, comma, number where no space parts them.
    let mut joined: Vec<Token> = Vec::with_capacity(tokens.len());
    for (token, group) in tokens.into_iter().zip(groups) {
        if let [.., whole, comma] = &mut joined[..]
            && parted[group]
            && [whole.kind, comma.kind, token.kind] == [TokenKind::Number, TokenKind::Comma, TokenKind::Number]
            && whole.range.end + 1 == token.range.start
        {
            whole.range.end = token.range.end;
            joined.pop();
        } else {
            joined.push(token);
        }
    }
    joined
}
