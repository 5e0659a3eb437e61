//! From our LaTeX to MathML, as a tree. The page builds elements from it, and so never parses markup.
//!
//! pulldown-latex reads the formula. Its own writer gives a string, and leaves spacing to the browser, which pads
//! every bracket that may grow and every sign in a subscript. Here the spaces are TeX's.

use std::collections::BTreeMap;
use std::iter::Peekable;

use pulldown_latex::event::{
    Content, DelimiterSize, DelimiterType, Event, Font, Grouping, ScriptPosition, ScriptType, StateChange, Visual,
};
use pulldown_latex::{Parser, Storage};
use serde::Serialize;

const NO_SPACE: &str = "0";
const THIN_SPACE: &str = "0.167em";
const SIGN_SPACE: &str = "0.222em";
const RELATION_SPACE: &str = "0.278em";

/// One to four of them, each as one character.
const PRIMES: [&str; 4] = ["′", "″", "‴", "⁗"];

#[derive(Debug, Serialize)]
#[serde(untagged)]
pub(super) enum MathNode {
    Text(String),
    Element { tag: &'static str, attributes: BTreeMap<&'static str, String>, children: Vec<MathNode> },
}

impl MathNode {
    /// What cannot be typeset stays LaTeX, as plain text.
    pub fn of(latex: &str) -> Self {
        let storage = Storage::new();
        let events = Parser::new(latex, &storage).collect::<Result<Vec<_>, _>>();
        let row = events.ok().and_then(|events| Compositor(events.into_iter().peekable()).row(TypeStyle::default()));
        row.map_or_else(|| Self::Text(latex.into()), |row| Self::element("math", row))
    }

    fn element(tag: &'static str, children: Vec<Self>) -> Self {
        Self::Element { tag, attributes: BTreeMap::new(), children }
    }

    fn token(tag: &'static str, text: impl Into<String>) -> Self {
        Self::element(tag, vec![Self::Text(text.into())])
    }

    fn operator(text: impl Into<String>, before: &str, after: &str) -> Self {
        Self::token("mo", text).with("lspace", before).with("rspace", after)
    }

    fn bracket(sign: char, stretches: bool) -> Self {
        Self::operator(sign, NO_SPACE, NO_SPACE).with("stretchy", &stretches.to_string()).with("symmetric", "true")
    }

    fn with(mut self, name: &'static str, value: &str) -> Self {
        if let Self::Element { attributes, .. } = &mut self {
            attributes.insert(name, value.into());
        }
        self
    }

    /// The text of a name or a number.
    fn letters(&self) -> Option<&str> {
        match self {
            Self::Element { tag: "mi" | "mn", children, .. } => children.first()?.letters(),
            Self::Element { .. } => None,
            Self::Text(text) => Some(text),
        }
    }

    /// Whether a bracket has to grow to enclose it.
    fn is_tall(&self) -> bool {
        let Self::Element { tag, attributes, children } = self else { return false };
        *tag == "mfrac" || attributes.contains_key("largeop") || children.iter().any(Self::is_tall)
    }
}

#[derive(Clone, Copy, Default)]
struct TypeStyle {
    is_upright: bool,
    is_script: bool,
    /// Whether a sign here has nothing to its left, as in `-x`.
    awaits_operand: bool,
}

/// Its methods give `None` for what our printer never writes.
struct Compositor<'a>(Peekable<std::vec::IntoIter<Event<'a>>>);

impl Compositor<'_> {
    /// Up to the end of the group, or of the formula.
    fn row(&mut self, mut style: TypeStyle) -> Option<Vec<MathNode>> {
        let mut row: Vec<MathNode> = Vec::new();
        style.awaits_operand = true;
        while let Some(event) = self.0.next().filter(|event| *event != Event::End) {
            if event == Event::StateChange(StateChange::Font(Some(Font::UpRight))) {
                style.is_upright = true;
                continue;
            }
            let is_opening = matches!(
                event,
                Event::Content(
                    Content::Relation { .. }
                        | Content::BinaryOp { .. }
                        | Content::Punctuation(_)
                        | Content::Delimiter { ty: DelimiterType::Open, .. }
                )
            );
            let node = self.node(event, style)?;
            style.awaits_operand = is_opening;
            match row.last().and_then(|last| merged(last, &node, style)) {
                Some(word) => *row.last_mut()? = word,
                None => row.push(node),
            }
        }
        Some(row)
    }

    fn operand(&mut self, style: TypeStyle) -> Option<MathNode> {
        let event = self.0.next()?;
        self.node(event, style)
    }

    fn node(&mut self, event: Event, style: TypeStyle) -> Option<MathNode> {
        Some(match event {
            Event::Content(content) => self.content(content, style),
            Event::Begin(Grouping::Normal) => MathNode::element("mrow", self.row(style)?),
            Event::Begin(Grouping::LeftRight(Some(open), Some(close))) => {
                let inner = MathNode::element("mrow", self.row(style)?);
                let [open, close] = [open, close].map(|sign| MathNode::bracket(sign, inner.is_tall()));
                MathNode::element("mrow", vec![open, inner, close])
            }
            Event::Visual(Visual::SquareRoot) => MathNode::element("msqrt", vec![self.operand(style)?]),
            Event::Visual(Visual::Fraction(None)) => {
                MathNode::element("mfrac", vec![self.operand(style)?, self.operand(style)?])
            }
            Event::Script { ty, position } => self.scripted(ty, position, style)?,
            Event::Space { width: Some(width), .. } => {
                MathNode::element("mspace", Vec::new()).with("width", &width.to_string())
            }
            _ => return None,
        })
    }

    fn scripted(&mut self, kind: ScriptType, position: ScriptPosition, style: TypeStyle) -> Option<MathNode> {
        let [beside, around] = match kind {
            ScriptType::Subscript => ["msub", "munder"],
            ScriptType::Superscript => ["msup", "mover"],
            ScriptType::SubSuperscript => ["msubsup", "munderover"],
        };
        let small = TypeStyle { is_script: true, ..style };
        let mut children = vec![self.operand(style)?, self.operand(small)?];
        if kind == ScriptType::SubSuperscript {
            children.push(self.operand(small)?);
        }
        Some(MathNode::element(if position == ScriptPosition::Right { beside } else { around }, children))
    }

    fn content(&mut self, content: Content, style: TypeStyle) -> MathNode {
        let room = |space| if style.is_script { NO_SPACE } else { space };
        match content {
            Content::Text(text) => MathNode::token("mtext", text),
            Content::Number(digits) => MathNode::token("mn", digits),
            Content::Ordinary { content, .. } if style.is_upright => upright(content),
            Content::Ordinary { content, .. } => MathNode::token("mi", content),
            Content::Function(name) => {
                let is_bracketed = matches!(self.0.peek(), Some(Event::Begin(Grouping::LeftRight(..))));
                let before = if style.awaits_operand { NO_SPACE } else { THIN_SPACE };
                MathNode::operator(name, before, if is_bracketed { NO_SPACE } else { THIN_SPACE })
            }
            Content::LargeOp { content, .. } => {
                MathNode::operator(content, NO_SPACE, THIN_SPACE).with("largeop", "true")
            }
            Content::BinaryOp { content, .. } => {
                let space = if style.awaits_operand { NO_SPACE } else { room(SIGN_SPACE) };
                MathNode::operator(content, space, space)
            }
            Content::Relation { content, .. } => {
                let sign = String::from_utf8_lossy(content.encode_utf8_to_buf(&mut [0; 8])).into_owned();
                MathNode::operator(sign, room(RELATION_SPACE), room(RELATION_SPACE))
            }
            Content::Punctuation(sign) => MathNode::operator(sign, NO_SPACE, room(THIN_SPACE)),
            Content::Delimiter { content, size: None, .. } => MathNode::bracket(content, false),
            Content::Delimiter { content, size: Some(size), .. } => {
                let height = if size == DelimiterSize::Big { "1.2em" } else { "2.4em" };
                let bracket = MathNode::bracket(content, true).with("minsize", height).with("maxsize", height);
                // Chromium does not stretch a bracket that is by itself the base of a script.
                MathNode::element("mrow", vec![bracket, MathNode::element("mn", Vec::new())])
            }
        }
    }
}

fn upright(name: impl Into<String>) -> MathNode {
    MathNode::token("mi", name).with("mathvariant", "normal")
}

/// The letters of an upright name are one word, and primes are one mark.
fn merged(last: &MathNode, next: &MathNode, style: TypeStyle) -> Option<MathNode> {
    let [last, next] = [last.letters()?, next.letters()?];
    if style.is_upright {
        return Some(upright([last, next].concat()));
    }
    let more = PRIMES.windows(2).find(|pair| pair[0] == last && next == PRIMES[0])?;
    Some(MathNode::token("mi", more[1]))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The tags and the text, with a `*` on each bracket that grows.
    fn outline(node: &MathNode) -> String {
        match node {
            MathNode::Text(text) => text.clone(),
            MathNode::Element { tag, attributes, children } => {
                let inner = children.iter().map(outline).collect::<Vec<_>>().join(" ").trim().to_owned();
                match *tag {
                    "mo" if attributes.get("stretchy").is_some_and(|value| value == "true") => inner + "*",
                    "mi" | "mn" | "mo" | "mrow" | "math" => inner,
                    _ => format!("{tag}[{inner}]"),
                }
            }
        }
    }

    #[test]
    fn formulas_keep_their_structure() {
        for (latex, expected) in [
            (r"\mathrm{gap}^{2} {r'''} - \kappa_{ss}", "msup[gap 2] r ‴ − msub[κ s s]"),
            (r"\left(a\right) \left(\frac{1}{\sqrt{b}}\right)", "( a ) (* mfrac[1 msqrt[b]] )*"),
            (r"\sum_{i=1}^{9} \int_0^1 \biggl(x", "munderover[∑ i = 1 9] msubsup[∫ 0 1] (* x"),
            (r"\frac{1}", r"\frac{1}"),
        ] {
            assert_eq!(outline(&MathNode::of(latex)), expected);
        }
    }
}
