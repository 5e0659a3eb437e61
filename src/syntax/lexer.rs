//! Text to tokens. Plain text, Unicode and LaTeX spellings of one thing give one token.

use std::ops::Range;
use std::sync::Arc;

use crate::error::{Error, ErrorKind, Result, Source, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bracket {
    Round,
    Square,
    Curly,
    Angle,
}

impl Bracket {
    pub fn closer(self) -> char {
        [')', ']', '}', '>'][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TokenKind {
    Number,
    Name,
    Plus,
    Minus,
    Star,
    Slash,
    Caret,
    /// `²` or `³`.
    Superscript(u8),
    Dot,
    Cross,
    Ellipsis,
    Equals,
    AtMost,
    AtLeast,
    Comma,
    Semicolon,
    Bar,
    Open(Bracket),
    Close(Bracket),
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: TokenKind,
    pub range: Range<usize>,
    pub starts_line: bool,
}

/// The names of the Greek letters from α on, as LaTeX spells them. It has no omicron.
pub(crate) const GREEK: [&str; 25] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu", "nu", "xi",
    "o", "pi", "rho", "varsigma", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega",
];

fn greek(c: char) -> Option<&'static str> {
    GREEK.get((c as usize).checked_sub('α' as usize)?).copied()
}

fn is_minus(c: char) -> bool {
    matches!(c, '-' | '−' | '–' | '‐' | '‑' | '‒' | '—')
}

/// A name token in ASCII: `\kappa_s` and `κ_s` are both `kappa_s`.
pub(super) fn name(text: &str) -> String {
    let mut name = String::new();
    for c in text.trim_start_matches('\\').chars() {
        match greek(c) {
            Some(letter) => name.push_str(letter),
            None => name.push(c),
        }
    }
    name
}

/// A number token in ASCII, with a decimal point.
pub(super) fn number(text: &str) -> String {
    text.replace(',', ".").replace(is_minus, "-")
}

/// The `len` bytes at the head of a text, and the token that they make, if any.
struct Lexeme {
    kind: Option<TokenKind>,
    len: usize,
}

impl Lexeme {
    fn token(kind: TokenKind, len: usize) -> Self {
        Self { kind: Some(kind), len }
    }

    fn blank(len: usize) -> Self {
        Self { kind: None, len }
    }
}

pub(super) fn tokens(source: &Arc<Source>) -> Result<Vec<Token>> {
    let text = &source.text;
    let mut tokens = Vec::new();
    let mut at = 0;
    let mut starts_line = true;
    // In `x_<3>=1` the `>` closes a subscript, and is no part of `>=`.
    let mut open_subscripts = 0usize;
    while let Some(c) = text[at..].chars().next() {
        let rest = &text[at..];
        let Lexeme { kind, len } = match c {
            '#' => Lexeme::blank(rest.find(['\n', '\r']).unwrap_or(rest.len())),
            '$' | '&' | '~' | '\u{feff}' | '\u{200b}' | '\u{1a}' => Lexeme::blank(c.len_utf8()),
            _ if c.is_whitespace() => Lexeme::blank(c.len_utf8()),
            '\\' => command(rest),
            '.' if rest.starts_with("..") => Lexeme::token(TokenKind::Ellipsis, 2),
            '*' if rest.starts_with("**") => Lexeme::token(TokenKind::Caret, 2),
            '<' if rest.starts_with("<=") => Lexeme::token(TokenKind::AtMost, 2),
            '>' if rest.starts_with(">=") && open_subscripts == 0 => Lexeme::token(TokenKind::AtLeast, 2),
            '=' if rest.starts_with("==") => Lexeme::token(TokenKind::Equals, 2),
            '|' if rest.starts_with("||") => Lexeme::token(TokenKind::Bar, 2),
            _ if rest.strip_prefix('.').unwrap_or(rest).starts_with(|c: char| c.is_ascii_digit()) => {
                Lexeme::token(TokenKind::Number, number_length(rest))
            }
            _ if c.is_ascii_alphabetic() || greek(c).is_some() => Lexeme::token(TokenKind::Name, name_length(rest)),
            _ => {
                let span = || Span { source: source.clone(), range: at..at + c.len_utf8() };
                Lexeme::token(punctuation(c).ok_or_else(|| stray(c).at(&span()))?, c.len_utf8())
            }
        };
        if let Some(kind) = kind {
            tokens.push(Token { kind, range: at..at + len, starts_line });
        }
        match kind {
            Some(TokenKind::Open(Bracket::Angle)) => open_subscripts += 1,
            Some(TokenKind::Close(Bracket::Angle)) => open_subscripts = open_subscripts.saturating_sub(1),
            _ => {}
        }
        starts_line = kind.is_none() && (starts_line || matches!(c, '\n' | '\r'));
        at += len;
    }
    Ok(if text.contains(';') { join_decimal_commas(tokens) } else { tokens })
}

fn stray(c: char) -> Error {
    Error::new(ErrorKind::Syntax, format!("the character {c:?} has no meaning here"))
        .with_hint("comments start with #, and names are made of Latin or Greek letters, digits and _")
}

fn punctuation(c: char) -> Option<TokenKind> {
    use Bracket::{Angle, Curly, Round, Square};
    Some(match c {
        '+' => TokenKind::Plus,
        '*' | '∗' => TokenKind::Star,
        '/' | '÷' => TokenKind::Slash,
        '^' => TokenKind::Caret,
        '²' => TokenKind::Superscript(2),
        '³' => TokenKind::Superscript(3),
        '.' | '·' | '⋅' | '∙' | '•' => TokenKind::Dot,
        '×' | '⨯' => TokenKind::Cross,
        '…' => TokenKind::Ellipsis,
        '=' => TokenKind::Equals,
        '≤' | '⩽' => TokenKind::AtMost,
        '≥' | '⩾' => TokenKind::AtLeast,
        ',' => TokenKind::Comma,
        ';' => TokenKind::Semicolon,
        '|' | '‖' => TokenKind::Bar,
        '(' => TokenKind::Open(Round),
        '[' => TokenKind::Open(Square),
        '{' => TokenKind::Open(Curly),
        '<' | '⟨' => TokenKind::Open(Angle),
        ')' => TokenKind::Close(Round),
        ']' => TokenKind::Close(Square),
        '}' => TokenKind::Close(Curly),
        '>' | '⟩' => TokenKind::Close(Angle),
        _ if is_minus(c) => TokenKind::Minus,
        _ => return None,
    })
}

/// A LaTeX command. Those that only set spacing or size give no token.
fn command(text: &str) -> Lexeme {
    let letters = text[1..].bytes().take_while(u8::is_ascii_alphabetic).count();
    let len =
        1 + if letters > 0 { letters } else { usize::from(text[1..].starts_with([',', ';', ':', '!', '|', '\\'])) };
    match &text[1..len] {
        "cdot" => Lexeme::token(TokenKind::Dot, len),
        "le" | "leq" | "leqslant" => Lexeme::token(TokenKind::AtMost, len),
        "ge" | "geq" | "geqslant" => Lexeme::token(TokenKind::AtLeast, len),
        "times" => Lexeme::token(TokenKind::Cross, len),
        "|" | "lVert" | "rVert" | "Vert" | "lvert" | "rvert" => Lexeme::token(TokenKind::Bar, len),
        "left" | "right" | "big" | "bigl" | "bigr" | "Big" | "Bigl" | "Bigr" | "quad" | "qquad" | "displaystyle" => {
            Lexeme::blank(len)
        }
        _ if letters == 0 => Lexeme::blank(len),
        _ => Lexeme::token(TokenKind::Name, 1 + name_length(&text[1..])),
    }
}

fn name_length(text: &str) -> usize {
    text.find(|c: char| !(c.is_ascii_alphanumeric() || c == '_' || greek(c).is_some())).unwrap_or(text.len())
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
