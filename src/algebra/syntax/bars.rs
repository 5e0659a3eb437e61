//! Which bars open and which close, where the nearest partner is the wrong one, as in `||a| - |b||`.
//!
//! The parser closes a pair at the first bar that can. Where that pairs a single bar with a double one, leaves a bar over,
//! or goes against the spacing, a search finds a pairing that does not, and marks each bar with its end.

use std::ops::Range;

use super::lexer;
use super::names::is_elementary;
use super::readings::{changed_reading, quoted};
use super::token::{BarEnd, Token, TokenKind, group_length};

/// How often the search may go back, within one pair of brackets.
const MOST_RETREATS: usize = 1000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Width {
    Single,
    Double,
}

/// What stands on one side of a bar.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Neighbour {
    Operand,
    /// A `+` or `-` that follows, which may start an operand or join two.
    Sign,
    Bar,
    Other,
}

#[derive(Clone)]
struct Bar {
    /// Its number among the tokens.
    token: usize,
    range: Range<usize>,
    width: Width,
    /// By `\left` or `\rvert`.
    stated: BarEnd,
    /// By a space on one side alone.
    suggested: BarEnd,
    before: Neighbour,
    after: Neighbour,
}

/// Whether a pairing must also look right: agree with the spacing, and have no product such as `a|-b|`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Demand {
    Natural,
    Possible,
}

impl Bar {
    /// `previous` is the end of the bar before it.
    fn follows_operand(&self, previous: Option<BarEnd>) -> bool {
        self.before == Neighbour::Operand || self.before == Neighbour::Bar && previous == Some(BarEnd::Closes)
    }

    fn can_be(&self, end: BarEnd, previous: Option<BarEnd>, demand: Demand) -> bool {
        let allows = |own: BarEnd| own == end || own == BarEnd::Either;
        let follows_operand = self.follows_operand(previous);
        let fits = if end == BarEnd::Closes { follows_operand } else { self.after != Neighbour::Other };
        let is_signed_factor = end == BarEnd::Opens && follows_operand && self.after == Neighbour::Sign;
        let is_natural = self.stated == end || self.suggested == end || allows(self.suggested) && !is_signed_factor;
        fits && allows(self.stated) && (is_natural || demand == Demand::Possible)
    }
}

pub(super) fn is_double(bar: &str) -> bool {
    ["||", "\\|", "Vert", "‖", "∥"].iter().any(|double| bar.contains(double))
}

/// The tokens of one entry, with the end of each bar stated where the parser needs that.
pub(super) fn with_bars_paired(text: &str, tokens: Vec<Token>, notes: &mut Vec<String>) -> Vec<Token> {
    if !tokens.iter().any(|token| matches!(token.kind, TokenKind::Bar(_))) {
        return tokens;
    }
    let mut marked: Vec<Vec<Token>> = vec![Vec::new(); tokens.len()];
    for bars in by_bracket(text, &tokens) {
        let nearest = nearest_partners(&bars);
        if nearest.as_ref().is_some_and(|ends| is_pairing(&bars, ends, Demand::Natural)) {
            continue;
        }
        let pieces: Vec<Bar> = bars.iter().flat_map(|bar| pieces(text, bar)).collect();
        let is_sound = nearest.as_ref().is_some_and(|ends| is_pairing(&bars, ends, Demand::Possible));
        let found =
            search(&pieces, Demand::Natural).or_else(|| search(&pieces, Demand::Possible).filter(|_| !is_sound));
        let whole = &text[bars[0].range.start..bars[bars.len() - 1].range.end];
        let before = nearest.map(|ends| spelt_out(text, &bars, &ends));
        let Some(ends) = found else {
            let unequal =
                |now: String| format!("The bars of {} do not match. It is read as {}.", quoted(whole), quoted(&now));
            notes.extend(before.filter(|_| !is_sound).map(unequal));
            continue;
        };
        notes.extend(before.map(|before| changed_reading(whole, &spelt_out(text, &pieces, &ends), &before)));
        for (bar, end) in pieces.into_iter().zip(ends) {
            marked[bar.token].push(Token { kind: TokenKind::Bar(end), range: bar.range, ..tokens[bar.token] });
        }
    }
    tokens.into_iter().zip(marked).flat_map(|(token, bars)| if bars.is_empty() { vec![token] } else { bars }).collect()
}

/// The bars that stand directly within each pair of brackets, and those outside all. No list is empty.
fn by_bracket(text: &str, tokens: &[Token]) -> Vec<Vec<Bar>> {
    let mut lists = Vec::new();
    let mut open = vec![Vec::new()];
    // Where the operand of the last ∑, ∫ or sin starts. What stands before that is a limit or an exponent.
    let mut operand_start = 0;
    for (k, token) in tokens.iter().enumerate() {
        match token.kind {
            TokenKind::Open(_) => open.push(Vec::new()),
            TokenKind::Close(_) if open.len() > 1 => lists.extend(open.pop()),
            TokenKind::Series(_) | TokenKind::Integral => operand_start = after_scripts(tokens, k + 1),
            TokenKind::Name if is_elementary(&lexer::name(&text[token.range.clone()])) => {
                operand_start = after_scripts(tokens, k + 1);
            }
            TokenKind::Bar(stated) => {
                let own = &text[token.range.clone()];
                let before = if k == operand_start { Neighbour::Other } else { ending(tokens[k - 1].kind) };
                let after = tokens.get(k + 1).map_or(Neighbour::Other, |next| beginning(next.kind));
                let width = if is_double(own) { Width::Double } else { Width::Single };
                let suggested = by_spacing(text, &token.range);
                let bar = Bar { token: k, range: token.range.clone(), width, stated, suggested, before, after };
                let innermost = open.len() - 1;
                open[innermost].push(bar);
            }
            _ => {}
        }
    }
    lists.into_iter().chain(open).filter(|bars| !bars.is_empty()).collect()
}

/// The token after the subscript and the superscript that may start at this one.
fn after_scripts(tokens: &[Token], mut next: usize) -> usize {
    for _ in 0..2 {
        let kind = tokens.get(next).map(|token| token.kind);
        if matches!(kind, Some(TokenKind::Underscore | TokenKind::Caret | TokenKind::Raised)) {
            next += 1 + group_length(&tokens[next + 1..]).unwrap_or(1);
        }
    }
    next
}

fn ending(kind: TokenKind) -> Neighbour {
    use TokenKind::{Close, Fraction, Name, Number, Perp, Prime, Transpose};
    match kind {
        Number | Fraction | Name | Close(_) | Prime | Perp | Transpose => Neighbour::Operand,
        TokenKind::Bar(_) => Neighbour::Bar,
        _ => Neighbour::Other,
    }
}

fn beginning(kind: TokenKind) -> Neighbour {
    use TokenKind::{Fraction, Integral, Name, Number, Open, Radical, Series};
    match kind {
        Number | Fraction | Name | Open(_) | Radical(_) | Series(_) | Integral => Neighbour::Operand,
        TokenKind::Plus | TokenKind::Minus => Neighbour::Sign,
        TokenKind::Bar(_) => Neighbour::Bar,
        _ => Neighbour::Other,
    }
}

/// A command such as `\vert` needs the space after it, which then says nothing.
fn by_spacing(text: &str, bar: &Range<usize>) -> BarEnd {
    match (text[..bar.start].ends_with(char::is_whitespace), text[bar.end..].starts_with(char::is_whitespace)) {
        _ if text[bar.clone()].ends_with(char::is_alphabetic) => BarEnd::Either,
        (true, false) => BarEnd::Opens,
        (false, true) => BarEnd::Closes,
        _ => BarEnd::Either,
    }
}

/// `||` may be two bars. If it is one, two pairs mean the same.
fn pieces(text: &str, bar: &Bar) -> Vec<Bar> {
    if &text[bar.range.clone()] != "||" {
        return vec![bar.clone()];
    }
    let single = |start: usize| Bar { range: start..start + 1, width: Width::Single, ..bar.clone() };
    let start = bar.range.start;
    vec![Bar { after: Neighbour::Bar, ..single(start) }, Bar { before: Neighbour::Bar, ..single(start + 1) }]
}

/// The ends that the parser takes them for, if it can read them at all.
fn nearest_partners(bars: &[Bar]) -> Option<Vec<BarEnd>> {
    let mut ends: Vec<BarEnd> = Vec::new();
    let mut depth = 0usize;
    for bar in bars {
        let closes = depth > 0 && bar.stated != BarEnd::Opens && bar.follows_operand(ends.last().copied());
        if !closes && bar.after == Neighbour::Other {
            return None;
        }
        depth = if closes { depth - 1 } else { depth + 1 };
        ends.push(if closes { BarEnd::Closes } else { BarEnd::Opens });
    }
    (depth == 0).then_some(ends)
}

/// The ends of the first few bars, and the widths of those that are still open.
#[derive(Default)]
struct Pairing {
    ends: Vec<BarEnd>,
    open: Vec<Width>,
}

impl Pairing {
    /// Gives the next bar this end, if it can have it.
    fn extend(&mut self, bar: &Bar, end: BarEnd, demand: Demand) -> bool {
        let has_partner = end == BarEnd::Opens || self.open.last() == Some(&bar.width);
        if !has_partner || !bar.can_be(end, self.ends.last().copied(), demand) {
            return false;
        }
        match end {
            BarEnd::Opens => self.open.push(bar.width),
            _ => drop(self.open.pop()),
        }
        self.ends.push(end);
        true
    }

    /// Takes back the end of the last bar that has one.
    fn retreat(&mut self, bars: &[Bar]) -> Option<BarEnd> {
        let end = self.ends.pop()?;
        match end {
            BarEnd::Opens => drop(self.open.pop()),
            _ => self.open.push(bars[self.ends.len()].width),
        }
        Some(end)
    }
}

fn is_pairing(bars: &[Bar], ends: &[BarEnd], demand: Demand) -> bool {
    let mut pairing = Pairing::default();
    bars.iter().zip(ends).all(|(bar, &end)| pairing.extend(bar, end, demand))
}

/// Of all pairings, the one that closes each pair soonest.
fn search(bars: &[Bar], demand: Demand) -> Option<Vec<BarEnd>> {
    let mut pairing = Pairing::default();
    let mut untried: &[BarEnd] = &[BarEnd::Closes, BarEnd::Opens];
    let mut retreats = 0;
    while retreats < MOST_RETREATS {
        untried = match bars.get(pairing.ends.len()) {
            None if pairing.open.is_empty() => return Some(pairing.ends),
            Some(bar) if untried.iter().any(|&end| pairing.extend(bar, end, demand)) => {
                &[BarEnd::Closes, BarEnd::Opens]
            }
            _ => {
                retreats += 1;
                if pairing.retreat(bars)? == BarEnd::Closes { &[BarEnd::Opens] } else { &[] }
            }
        };
    }
    None
}

/// The text from the first bar to the last, with `abs` or `norm` for each pair.
fn spelt_out(text: &str, bars: &[Bar], ends: &[BarEnd]) -> String {
    let mut out = String::new();
    let mut done = bars[0].range.start;
    for (bar, &end) in bars.iter().zip(ends) {
        out += &text[done..bar.range.start];
        if end == BarEnd::Opens && out.ends_with(char::is_alphanumeric) {
            out.push(' ');
        }
        out += match (end, bar.width) {
            (BarEnd::Opens, Width::Single) => "abs(",
            (BarEnd::Opens, Width::Double) => "norm(",
            _ => ")",
        };
        done = bar.range.end;
    }
    out
}
