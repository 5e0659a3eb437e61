//! The rules and declarations of CSS. As in a browser, one that is not understood does not spoil those after it.
//! simplecss matches the selectors, but its own parser gives up a whole rule at such a one.

use simplecss::Selector;

#[derive(Clone, Copy)]
pub(super) struct Declaration<'a> {
    pub name: &'a str,
    pub value: &'a str,
    pub is_important: bool,
}

pub(super) struct Rule<'a> {
    pub selector: Selector<'a>,
    pub declarations: Vec<Declaration<'a>>,
}

/// A rule or an at-rule that cannot be applied.
pub(super) struct Unapplied<'a> {
    pub head: &'a str,
    pub body: &'a str,
}

#[derive(Default)]
pub(super) struct Sheet<'a> {
    /// A later one overrides an earlier one.
    pub rules: Vec<Rule<'a>>,
    pub unapplied: Vec<Unapplied<'a>>,
}

impl<'a> Sheet<'a> {
    pub fn parse(text: &'a str) -> Self {
        let mut sheet = Self::default();
        for (head, body) in blocks(text) {
            match head.split_at_checked("@media".len()) {
                Some((keyword, media)) if keyword.eq_ignore_ascii_case("@media") && is_for_screens(media) => {
                    blocks(body).for_each(|(head, body)| sheet.add(head, body));
                }
                _ => sheet.add(head, body),
            }
        }
        sheet.rules.sort_by_cached_key(|rule| rule.selector.specificity());
        sheet
    }

    fn add(&mut self, head: &'a str, body: &'a str) {
        if head.starts_with('@') {
            return self.unapplied.push(Unapplied { head, body });
        }
        let declarations: Vec<_> = declarations(body).collect();
        for head in parts(head, b',').map(trimmed) {
            match Selector::parse(head) {
                Some(selector) => self.rules.push(Rule { selector, declarations: declarations.clone() }),
                None => self.unapplied.push(Unapplied { head, body }),
            }
        }
    }
}

/// Whether a list of media holds on every screen.
pub(super) fn is_for_screens(media: &str) -> bool {
    media.split(',').any(|medium| ["", "all", "screen"].iter().any(|known| medium.trim().eq_ignore_ascii_case(known)))
}

/// Those of a rule, or of a `style` attribute.
pub(super) fn declarations(text: &str) -> impl Iterator<Item = Declaration<'_>> {
    parts(text, b';').filter_map(|part| {
        let (name, value) = split(part, b':');
        let (value, mark) = split(value?, b'!');
        let is_important = mark.is_some_and(|mark| trimmed(mark).eq_ignore_ascii_case("important"));
        Some(Declaration { name: trimmed(name), value: trimmed(value), is_important })
            .filter(|own| !own.value.is_empty())
    })
}

/// What stands before each pair of braces, and what stands in it.
fn blocks(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let (before, after) = split(rest?, b'{');
        let body;
        (body, rest) = split(after?, b'}');
        // Statements such as `@import` have no block.
        Some((trimmed(parts(before, b';').last()?), body))
    })
}

fn parts(text: &str, mark: u8) -> impl Iterator<Item = &str> {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let part;
        (part, rest) = split(rest?, mark);
        Some(part)
    })
}

/// Before and after the first mark that is in no comment, string or brackets.
fn split(text: &str, mark: u8) -> (&str, Option<&str>) {
    let bytes = text.as_bytes();
    let mut depth = 0usize;
    let mut quote = None;
    let mut at = 0;
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'\\' => at += 1,
            _ if quote.is_some() => quote = quote.filter(|&own| own != byte),
            _ if byte == mark && depth == 0 => return (&text[..at], Some(&text[at + 1..])),
            b'"' | b'\'' => quote = Some(byte),
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth = depth.saturating_sub(1),
            b'/' if bytes.get(at + 1) == Some(&b'*') => {
                at += text[at + 2..].find("*/").map_or(text.len(), |end| end + 3)
            }
            _ => {}
        }
        at += 1;
    }
    (text, None)
}

/// Without the space and the comments around it.
fn trimmed(mut text: &str) -> &str {
    loop {
        text = text.trim();
        if let Some(comment) = text.strip_prefix("/*") {
            text = comment.split_once("*/").map_or("", |(_, after)| after);
        } else if let Some((before, _)) = text.strip_suffix("*/").and_then(|rest| rest.rsplit_once("/*")) {
            text = before;
        } else {
            return text;
        }
    }
}
