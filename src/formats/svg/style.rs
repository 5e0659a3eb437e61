//! The properties of an element, from its attributes, the style sheets and its `style`, and what it inherits.

use std::sync::Arc;

use roxmltree::{Document, Node};
use simplecss::{AttributeOperator, Declaration, DeclarationTokenizer, PseudoClass, StyleSheet};

use crate::formats::item::{Paint, Usage};

const MARKERS: [&str; 3] = ["marker", "marker-start", "marker-end"];

/// The text of all the `<style>` elements.
pub(super) fn sheet_text(document: &Document) -> String {
    let sheets = document.descendants().filter(|node| node.tag_name().name() == "style");
    sheets.flat_map(|sheet| sheet.children().filter_map(|child| child.text().filter(|_| child.is_text()))).collect()
}

#[derive(Clone, Copy)]
struct Matched<'a, 'input>(Node<'a, 'input>);

impl simplecss::Element for Matched<'_, '_> {
    fn parent_element(&self) -> Option<Self> {
        self.0.parent_element().map(Self)
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.0.prev_sibling_element().map(Self)
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.0.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator) -> bool {
        self.0.attribute(name).is_some_and(|value| operator.matches(value))
    }

    fn pseudo_class_matches(&self, class: PseudoClass) -> bool {
        class == PseudoClass::FirstChild && self.prev_sibling_element().is_none()
    }
}

/// The properties that are set on one element.
pub(super) struct Declared<'a> {
    node: Node<'a, 'a>,
    /// A later one overrides an earlier one, and any overrides an attribute.
    declarations: Vec<Declaration<'a>>,
}

impl<'a> Declared<'a> {
    pub fn on(node: Node<'a, 'a>, sheet: &StyleSheet<'a>) -> Self {
        let rules = sheet.rules.iter().filter(|rule| rule.selector.matches(&Matched(node)));
        let mut declarations: Vec<_> = rules.flat_map(|rule| rule.declarations.iter().copied()).collect();
        // One at a time, since the tokenizer stops at the first that it does not understand.
        let inline = node.attribute("style").unwrap_or_default().split(';');
        declarations.extend(inline.filter_map(|part| DeclarationTokenizer::from(part).next()));
        declarations.sort_by_key(|declaration| declaration.important);
        Self { node, declarations }
    }

    pub fn get(&self, name: &str) -> Option<&'a str> {
        let last = self.declarations.iter().rfind(|declaration| declaration.name.eq_ignore_ascii_case(name));
        last.map(|declaration| declaration.value)
            .or(self.node.attribute(name))
            .map(str::trim)
            .filter(|&value| value != "inherit")
    }

    /// Whether the element's own attributes, and no style sheet, take it out of the drawing.
    pub fn is_switched_off(&self) -> bool {
        Self::on(self.node, &StyleSheet::new()).get("display") == Some("none") && self.get("display") == Some("none")
    }
}

/// What passes from an element to those inside it.
#[derive(Clone, Default)]
pub(super) struct Inherited {
    pub paint: Paint,
    /// By `display` or `opacity`, which nothing inside can undo.
    is_removed: bool,
    is_invisible: bool,
    has_markers: bool,
    by_names: Usage,
}

impl Inherited {
    pub fn with(&self, declared: &Declared) -> Self {
        let own = |name, outer: &Option<Arc<str>>| declared.get(name).map(Arc::from).or_else(|| outer.clone());
        let paint = Paint {
            fill: own("fill", &self.paint.fill),
            stroke: own("stroke", &self.paint.stroke),
            stroke_width: own("stroke-width", &self.paint.stroke_width),
            dashes: own("stroke-dasharray", &self.paint.dashes),
        };
        let is_clear = declared.get("opacity").is_some_and(|opacity| opacity.parse() == Ok(0.0));
        let mut markers = MARKERS.into_iter().filter_map(|name| declared.get(name)).peekable();
        Self {
            paint,
            is_removed: self.is_removed || is_clear || declared.get("display") == Some("none"),
            is_invisible: declared.get("visibility").map_or(self.is_invisible, |value| value != "visible"),
            has_markers: if markers.peek().is_some() { markers.any(|value| value != "none") } else { self.has_markers },
            by_names: self.by_names.max(Usage::named(declared.node.attribute("class").unwrap_or_default())),
        }
    }

    pub fn usage(&self) -> Usage {
        let lengths = |dashes: &Arc<str>| dashes.split([' ', ',']).filter(|length| !length.is_empty()).count();
        if self.is_removed || self.is_invisible {
            Usage::Hidden
        } else if self.has_markers {
            Usage::Guide
        } else if self.paint.dashes.as_ref().is_some_and(|dashes| lengths(dashes) > 2) {
            self.by_names.max(Usage::DashDot)
        } else {
            self.by_names
        }
    }

    pub fn is_painted(&self) -> bool {
        self.paint.fill.as_deref() != Some("none")
            || self.paint.stroke.as_deref().is_some_and(|stroke| stroke != "none")
    }
}
