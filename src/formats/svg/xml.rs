//! Parsing the XML of an SVG file, within limits.

use roxmltree::{Attribute, Document, Node, ParsingOptions};

use crate::base::error::{Error, ErrorKind, Result};
use crate::base::limits;
use crate::formats::failure::unreadable;
use crate::formats::text::printable;

const SVG: &str = "http://www.w3.org/2000/svg";
const XLINK: &str = "http://www.w3.org/1999/xlink";

pub(super) fn parse(text: &str) -> Result<Document<'_>> {
    if deepest(text) > limits::NESTING {
        return Err(too_deep());
    }
    let options =
        ParsingOptions { allow_dtd: true, nodes_limit: limits::DRAWING_PARTS as u32, ..ParsingOptions::default() };
    let document = Document::parse_with_options(text, options)
        .map_err(|error| unreadable(format!("this is not valid XML: {error}")))?;
    let root = document.root_element().tag_name().name();
    if !root.eq_ignore_ascii_case("svg") {
        return Err(unreadable(format!("this is XML, but not SVG: it starts with <{}>", printable(root.into()))));
    }
    Ok(document)
}

/// The name of an element, unless it belongs to another language. A file may leave out SVG's namespace altogether.
pub(super) fn tag<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    let (name, root) = (node.tag_name(), || node.document().root_element().tag_name());
    (node.is_element() && (name.namespace() == Some(SVG) || name.namespace() == root().namespace()))
        .then(|| name.name())
}

/// The id that an element refers to.
pub(super) fn link<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    attribute(node, "href").or(node.attribute((XLINK, "href")))?.trim().strip_prefix('#')
}

/// SVG's own attribute of this name. roxmltree's look-ups would also take `sodipodi:cx` for `cx`.
pub(super) fn attribute_node<'a, 'input>(node: Node<'a, 'input>, name: &str) -> Option<Attribute<'a, 'input>> {
    node.attributes().find(|attribute| attribute.name() == name && attribute.namespace().is_none())
}

/// The value of the [`attribute_node`].
pub(super) fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    attribute_node(node, name).map(|attribute| attribute.value())
}

/// Text as the value of an attribute, in any encoding.
pub(super) fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        ' '..='~' if !"<>&\"'".contains(c) => c.to_string(),
        _ if c.is_control() => " ".into(),
        _ => format!("&#{};", u32::from(c)),
    };
    text.chars().map(escape).collect()
}

pub(super) fn too_deep() -> Error {
    Error::new(
        ErrorKind::Limit,
        format!("elements are nested more than {} deep, or a <use> refers to itself", limits::NESTING),
    )
}

/// A bound on the nesting of elements, taken before the XML parser recurses into them.
fn deepest(text: &str) -> usize {
    let mut closer = None;
    let depths = text.split('<').skip(1).scan(0usize, |depth, tag| {
        // What looks like a tag inside a comment, a CDATA section or an instruction is none.
        let opened =
            [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")].into_iter().find(|(opener, _)| tag.starts_with(opener));
        if let Some((start, end)) = closer.map(|closer| ("", closer)).or(opened) {
            closer = (!tag[start.len()..].contains(end)).then_some(end);
            return Some(*depth);
        }
        let mut quote = None;
        let end = tag.find(|c| {
            quote = if quote == Some(c) { None } else { quote.or(matches!(c, '"' | '\'').then_some(c)) };
            c == '>' && quote.is_none()
        });
        match tag.as_bytes().first() {
            Some(b'/') => *depth = depth.saturating_sub(1),
            Some(b'!') => {}
            _ => *depth += usize::from(!end.is_some_and(|end| tag[..end].ends_with('/'))),
        }
        Some(*depth)
    });
    depths.max().unwrap_or(0)
}
