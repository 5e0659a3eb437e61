//! What the characters of a word processor stand for.

use unicode_normalization::char::decompose_compatible;

use super::token::{BarEnd, Bracket, TokenKind};
use crate::algebra::expr::Fold;

/// The names of the Greek letters from α on, as LaTeX spells them. It has no omicron.
const GREEK: [&str; 25] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu", "nu", "xi",
    "o", "pi", "rho", "varsigma", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega",
];

/// The other letters that LaTeX has a name for. The remaining capitals look like Latin ones.
const OTHER_LETTERS: [(char, &str); 12] = [
    ('Γ', "Gamma"),
    ('Δ', "Delta"),
    ('Θ', "Theta"),
    ('Λ', "Lambda"),
    ('Ξ', "Xi"),
    ('Π', "Pi"),
    ('Σ', "Sigma"),
    ('Υ', "Upsilon"),
    ('Φ', "Phi"),
    ('Ψ', "Psi"),
    ('Ω', "Omega"),
    ('ℓ', "ell"),
];

/// Whether LaTeX has a letter of this name.
pub(crate) fn is_latex_letter(word: &str) -> bool {
    word != "o" && GREEK.contains(&word) || OTHER_LETTERS.iter().any(|&(_, name)| name == word)
}

/// The name of a letter that is not Latin.
pub(super) fn letter_name(c: char) -> Option<&'static str> {
    let greek = (c as usize).checked_sub('α' as usize).and_then(|k| GREEK.get(k).copied());
    greek.or_else(|| OTHER_LETTERS.iter().find(|&&(letter, _)| letter == c).map(|&(_, name)| name))
}

/// The plain characters that Unicode gives for a styled, raised, lowered or compound one.
pub(super) fn unstyled(c: char) -> String {
    let mut plain = String::new();
    match c {
        'ℓ' => plain.push(c),
        'ᐟ' => plain.push('/'),
        _ => decompose_compatible(c, |part| plain.push(part)),
    }
    plain
}

/// The same if that is one character, as for `𝜅`, `ϕ` and `₃`.
pub(super) fn plain(c: char) -> char {
    if c.is_ascii() { c } else { unstyled(c).parse().unwrap_or(c) }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ScriptLevel {
    Raised,
    Lowered,
}

/// `None` for a character on the line.
pub(super) fn level(c: char) -> Option<ScriptLevel> {
    match c {
        '²' | '³' | '¹' | '⁰'..='ⁿ' | 'ʰ'..='ʸ' | 'ˡ'..='ˣ' | 'ᴬ'..='ᵡ' | 'ᶜ' | 'ᶠ' | 'ᶻ' | 'ᐟ' => {
            Some(ScriptLevel::Raised)
        }
        '₀'..='ₜ' | 'ᵢ'..='ᵪ' | 'ⱼ' => Some(ScriptLevel::Lowered),
        _ => None,
    }
}

/// A letter on the line. The marks of ordinals and degrees only look like raised letters.
pub(super) fn is_letter(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphabetic();
    }
    let own = plain(c);
    c.is_alphabetic()
        && !matches!(c, 'ª' | 'º')
        && level(c).is_none()
        && (own.is_ascii_alphabetic() || letter_name(own).is_some())
}

pub(super) fn is_minus(c: char) -> bool {
    matches!(c, '-' | '−' | '–' | '‐' | '‑' | '‒' | '—')
}

/// What only sets the formula: the marks of LaTeX's tables, and the invisible ones of equation editors.
pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace()
        || matches!(c, '$' | '&' | '~' | '▒' | '\u{feff}' | '\u{200b}' | '\u{1a}' | '\u{2061}'..='\u{2062}')
}

pub(super) fn punctuation(c: char) -> Option<TokenKind> {
    use Bracket::{Angle, Curly, Round, Square};
    Some(match c {
        '+' => TokenKind::Plus,
        '*' | '∗' => TokenKind::Star,
        '/' | '÷' | '⁄' | '∕' => TokenKind::Slash,
        '^' => TokenKind::Caret,
        '_' => TokenKind::Underscore,
        '\'' | '’' | '′' | '″' | '‴' | '⁗' => TokenKind::Prime,
        '⊥' | '⟂' => TokenKind::Perp,
        '⊤' => TokenKind::Transpose,
        '.' | '·' | '⋅' | '∙' | '•' => TokenKind::Dot,
        '×' | '⨯' => TokenKind::Cross,
        '¼'..='¾' | '⅐'..='⅞' => TokenKind::Fraction,
        '√' => TokenKind::Radical(2),
        '∛' => TokenKind::Radical(3),
        '∜' => TokenKind::Radical(4),
        '∑' => TokenKind::Series(Fold::Sum),
        '∏' => TokenKind::Series(Fold::Product),
        '∫' | '∮' => TokenKind::Integral,
        '∠' => TokenKind::Name,
        '…' => TokenKind::Ellipsis,
        '=' => TokenKind::Equals,
        '≤' | '⩽' => TokenKind::AtMost,
        '≥' | '⩾' => TokenKind::AtLeast,
        ',' => TokenKind::Comma,
        ';' => TokenKind::Semicolon,
        '|' | '‖' | '∥' | '∣' => TokenKind::Bar(BarEnd::Either),
        '(' => TokenKind::Open(Round),
        '[' => TokenKind::Open(Square),
        '{' | '〖' => TokenKind::Open(Curly),
        '<' | '⟨' | '\u{2329}' | '\u{3008}' => TokenKind::Open(Angle),
        ')' => TokenKind::Close(Round),
        ']' => TokenKind::Close(Square),
        '}' | '〗' => TokenKind::Close(Curly),
        '>' | '⟩' | '\u{232a}' | '\u{3009}' => TokenKind::Close(Angle),
        _ if is_minus(c) => TokenKind::Minus,
        _ => return None,
    })
}

/// The length in bytes of the letters, digits and underscores at the head of a text.
pub(super) fn name_length(text: &str) -> usize {
    text.find(|c: char| !(is_letter(c) || c.is_ascii_digit() || c == '_')).unwrap_or(text.len())
}
