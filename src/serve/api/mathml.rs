//! From LaTeX to MathML, as a tree. The page builds elements from it, and so never parses markup.

use std::collections::BTreeMap;

use pulldown_latex::{Parser, RenderConfig, Storage, push_mathml};
use serde::Serialize;

/// The elements and attributes that only set type. Nothing else gets to the page.
const TAGS: [&str; 17] = [
    "math",
    "mrow",
    "mi",
    "mn",
    "mo",
    "mtext",
    "mspace",
    "mfrac",
    "msqrt",
    "mroot",
    "msub",
    "msup",
    "msubsup",
    "munder",
    "mover",
    "munderover",
    "mstyle",
];
const ATTRIBUTES: [&str; 11] = [
    "displaystyle",
    "form",
    "largeop",
    "lspace",
    "mathvariant",
    "maxsize",
    "minsize",
    "rspace",
    "stretchy",
    "symmetric",
    "width",
];

#[derive(Debug, Serialize)]
#[serde(untagged)]
pub(super) enum MathNode {
    Text(String),
    Element { tag: &'static str, attributes: BTreeMap<&'static str, String>, children: Vec<MathNode> },
}

impl MathNode {
    /// What cannot be typeset stays LaTeX, as plain text.
    pub fn of(latex: &str) -> Self {
        converted(latex).unwrap_or_else(|| Self::Text(latex.into()))
    }
}

fn converted(latex: &str) -> Option<MathNode> {
    let storage = Storage::new();
    let mut markup = String::new();
    let display = format!("\\displaystyle {latex}");
    push_mathml(&mut markup, Parser::new(&display, &storage), RenderConfig::default()).ok()?;
    let markup = markup.replace("&nbsp;", "\u{a0}");
    tree(roxmltree::Document::parse(&markup).ok()?.root_element())
}

fn tree(node: roxmltree::Node) -> Option<MathNode> {
    if node.is_text() {
        return node.text().map(|text| MathNode::Text(text.into()));
    }
    let attribute = |name| Some((name, node.attribute(name)?.into()));
    Some(MathNode::Element {
        tag: TAGS.into_iter().find(|&tag| node.has_tag_name(tag))?,
        attributes: ATTRIBUTES.into_iter().filter_map(attribute).collect(),
        children: node.children().map(tree).collect::<Option<_>>()?,
    })
}
