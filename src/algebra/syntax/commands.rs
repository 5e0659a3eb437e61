//! What LaTeX's commands stand for.

use super::characters::{is_letter, name_length};
use super::token::{BarEnd, Bracket, Lexeme, TokenKind};
use crate::algebra::expr::Fold;

/// They change the look of a name, and leave its meaning.
const FONTS: [&str; 19] = [
    "mathbf",
    "mathrm",
    "mathit",
    "mathsf",
    "mathcal",
    "mathscr",
    "mathfrak",
    "mathbfit",
    "symbf",
    "boldsymbol",
    "bm",
    "vec",
    "operatorname",
    "text",
    "textbf",
    "textrm",
    "rm",
    "bf",
    "cal",
];
/// They are no part of a formula, and neither is their argument.
pub(super) const ASIDES: [&str; 5] = ["label", "tag", "hspace", "phantom", "vphantom"];
const SPACING: [&str; 12] = [
    "quad",
    "qquad",
    "hfill",
    "eqno",
    "displaystyle",
    "textstyle",
    "limits",
    "nolimits",
    "nonumber",
    "notag",
    "thinspace",
    "enspace",
];
const DISPLAYS: [&str; 10] =
    ["align", "aligned", "equation", "split", "multline", "gather", "gathered", "eqnarray", "displaymath", "dmath"];
/// A digit after one of these is its argument. After any other command it goes on with the name.
const BEFORE_DIGITS: [&str; 10] = ["frac", "dfrac", "tfrac", "sqrt", "sin", "cos", "tan", "exp", "ln", "log"];
/// In bytes. The end of an argument is not looked for further, so that reading stays linear.
const LONGEST_ARGUMENT: usize = 200;

/// The command at the head of a text. Those that only set spacing or size give no token.
pub(super) fn command(text: &str) -> Lexeme {
    let letters = text[1..].bytes().take_while(u8::is_ascii_alphabetic).count();
    let len =
        1 + if letters > 0 { letters } else { usize::from(text[1..].starts_with([',', ';', ':', '!', '|', '\\'])) };
    let word = &text[1..len];
    let kind = match word {
        "cdot" | "bullet" => TokenKind::Dot,
        "le" | "leq" | "leqslant" => TokenKind::AtMost,
        "ge" | "geq" | "geqslant" => TokenKind::AtLeast,
        "times" | "wedge" => TokenKind::Cross,
        "over" => TokenKind::Over,
        "dots" | "ldots" => TokenKind::Ellipsis,
        "prime" => TokenKind::Prime,
        "top" | "intercal" => TokenKind::Transpose,
        "bot" => TokenKind::Perp,
        "perp" if !text[len..].trim_start().starts_with(['(', '{']) => TokenKind::Perp,
        "sum" => TokenKind::Series(Fold::Sum),
        "prod" => TokenKind::Series(Fold::Product),
        "int" | "oint" => TokenKind::Integral,
        "langle" => TokenKind::Open(Bracket::Angle),
        "rangle" => TokenKind::Close(Bracket::Angle),
        "|" | "Vert" | "vert" => TokenKind::Bar(BarEnd::Either),
        "lVert" | "lvert" => TokenKind::Bar(BarEnd::Opens),
        "rVert" | "rvert" => TokenKind::Bar(BarEnd::Closes),
        "begin" | "end" => return environment(text, len),
        _ if FONTS.contains(&word) => return styled_name(text, len),
        _ if ASIDES.contains(&word) => {
            return Lexeme::blank(len + argument(&text[len..]).map_or(0, |own| own.len() + 2));
        }
        _ if letters == 0 || SPACING.contains(&word) => return Lexeme::blank(len),
        _ if BEFORE_DIGITS.contains(&word) && text[len..].starts_with(|c: char| c.is_ascii_digit()) => TokenKind::Name,
        _ => return sized(text, len).unwrap_or_else(|| Lexeme::token(TokenKind::Name, 1 + name_length(&text[1..]))),
    };
    Lexeme::token(kind, len)
}

/// What stands in the braces at the head of a text, if no others do.
fn argument(text: &str) -> Option<&str> {
    let inner = text.strip_prefix('{')?;
    let end = inner.bytes().take(LONGEST_ARGUMENT).position(|byte| matches!(byte, b'{' | b'}'))?;
    inner[end..].starts_with('}').then(|| &inner[..end])
}

/// Whether this is one name, such as `I`, `\kappa` or `max\_load`.
fn is_word(text: &str) -> bool {
    let word = text.trim().replace("\\_", "_");
    let name = word.strip_prefix('\\').unwrap_or(&word);
    name.starts_with(is_letter) && name_length(name) == name.len()
}

/// `\mathbf{I}` is a name, and may go on with a subscript. A font around anything else means nothing.
fn styled_name(text: &str, len: usize) -> Lexeme {
    let start = len + usize::from(text[len..].starts_with(' '));
    match argument(&text[start..]) {
        Some(word) if is_word(word) => with_subscript(text, start + word.len() + 2),
        _ => Lexeme::blank(len),
    }
}

/// The same for `{\rm d}`.
pub(super) fn name_in_old_font(text: &str) -> Option<Lexeme> {
    let inner = argument(text)?;
    let (font, word) = inner.trim_start().strip_prefix('\\')?.split_once(' ')?;
    (FONTS.contains(&font) && is_word(word)).then(|| with_subscript(text, inner.len() + 2))
}

fn with_subscript(text: &str, len: usize) -> Lexeme {
    Lexeme::token(TokenKind::Name, len + if text[len..].starts_with('_') { name_length(&text[len..]) } else { 0 })
}

/// `\left`, `\Bigr` and their like. Before a bar they tell which end it is.
fn sized(text: &str, len: usize) -> Option<Lexeme> {
    let word = &text[1..len];
    let side = ["bigg", "Bigg", "big", "Big"].iter().find_map(|size| word.strip_prefix(size));
    let facing = match (word, side) {
        ("left", _) | (_, Some("l")) => BarEnd::Opens,
        ("right", _) | (_, Some("r")) => BarEnd::Closes,
        (_, Some("")) => BarEnd::Either,
        _ => return None,
    };
    let rest = &text[len..];
    let bar = ["\\|", "||", "|", "\\Vert", "\\vert"].into_iter().find(|bar| rest.starts_with(bar));
    Some(match bar {
        Some(bar) => Lexeme::token(TokenKind::Bar(facing), len + bar.len()),
        None => Lexeme::blank(len + usize::from(rest.starts_with('.'))),
    })
}

/// A display means nothing, and a matrix is a vector in brackets. Any other stays an unknown name.
fn environment(text: &str, len: usize) -> Lexeme {
    let name = argument(&text[len..]).unwrap_or_default();
    let whole = len + name.len() + 2;
    match name.trim_end_matches('*') {
        "pmatrix" | "bmatrix" if text.starts_with("\\begin") => Lexeme::token(TokenKind::Open(Bracket::Round), whole),
        "pmatrix" | "bmatrix" => Lexeme::token(TokenKind::Close(Bracket::Round), whole),
        name if DISPLAYS.contains(&name) => Lexeme::blank(whole),
        _ => Lexeme::token(TokenKind::Name, 1 + name_length(&text[1..])),
    }
}
