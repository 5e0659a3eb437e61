//! The properties of an element, from its attributes, the style sheets and its `style`, and what it inherits.

use std::sync::Arc;

use roxmltree::{Document, Node};
use simplecss::{AttributeOperator, PseudoClass};

use super::css::{self, Declaration, Sheet, Unapplied};
use super::xml::{attribute, tag};
use crate::formats::item::{Paint, Usage};

const MARKERS: [&str; 3] = ["marker", "marker-start", "marker-end"];
/// Values that are compared with. CSS takes them in any case, and they are handed on in this one.
const KEYWORDS: [&str; 10] =
    ["none", "auto", "inherit", "unset", "initial", "visible", "hidden", "collapse", "view-box", "non-scaling-stroke"];
/// The properties that decide where a shape is, and whether it is drawn.
const SHAPING: [&str; 17] = [
    "cx",
    "cy",
    "d",
    "display",
    "height",
    "opacity",
    "r",
    "rotate",
    "rx",
    "ry",
    "scale",
    "transform",
    "translate",
    "visibility",
    "width",
    "x",
    "y",
];

/// The text of all the `<style>` elements that hold on a screen.
pub(super) fn sheet_text(document: &Document) -> String {
    let holds = |sheet: &Node| {
        attribute(*sheet, "media").is_none_or(css::is_for_screens)
            && attribute(*sheet, "type").is_none_or(|kind| kind.is_empty() || kind.eq_ignore_ascii_case("text/css"))
    };
    let sheets = document.descendants().filter(|&node| tag(node) == Some("style")).filter(holds);
    sheets.flat_map(|sheet| sheet.children().filter_map(|child| child.text().filter(|_| child.is_text()))).collect()
}

/// Whether a rule could have moved or hidden a shape.
pub(super) fn could_shape(rule: &Unapplied) -> bool {
    let mut names = rule.body.split([';', '{', '}']).filter_map(|part| Some(part.split_once(':')?.0.trim()));
    names.any(|name| SHAPING.iter().any(|known| name.eq_ignore_ascii_case(known)))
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
        attribute(self.0, name).is_some_and(|value| operator.matches(value))
    }

    fn pseudo_class_matches(&self, class: PseudoClass) -> bool {
        class == PseudoClass::FirstChild && self.prev_sibling_element().is_none()
    }
}

/// The properties that are set on one element.
pub(super) struct Declared<'a> {
    pub node: Node<'a, 'a>,
    /// A later one overrides an earlier one, and any overrides an attribute.
    declarations: Vec<Declaration<'a>>,
}

impl<'a> Declared<'a> {
    pub fn on(node: Node<'a, 'a>, sheet: &Sheet<'a>) -> Self {
        let rules = sheet.rules.iter().filter(|rule| rule.selector.matches(&Matched(node)));
        let mut declarations: Vec<_> = rules.flat_map(|rule| rule.declarations.iter().copied()).collect();
        declarations.extend(css::declarations(attribute(node, "style").unwrap_or_default()));
        declarations.sort_by_key(|declaration| declaration.is_important);
        Self { node, declarations }
    }

    /// `None` if it is left to be inherited.
    pub fn get(&self, name: &str) -> Option<&'a str> {
        let value = self.in_css(name).or_else(|| attribute(self.node, name).map(normalised));
        value.filter(|value| !matches!(*value, "inherit" | "unset"))
    }

    /// By a style sheet or `style`, and so whatever the attribute of this name says.
    pub fn in_css(&self, name: &str) -> Option<&'a str> {
        let last = self.declarations.iter().rfind(|declaration| declaration.name.eq_ignore_ascii_case(name));
        last.map(|declaration| normalised(declaration.value))
    }

    /// Whether the element's own attributes, and no style sheet, take it out of the drawing.
    pub fn is_switched_off(&self) -> bool {
        self.get("display") == Some("none") && Self::on(self.node, &Sheet::default()).get("display") == Some("none")
    }
}

fn normalised(value: &str) -> &str {
    let value = value.trim();
    KEYWORDS.into_iter().find(|keyword| value.eq_ignore_ascii_case(keyword)).unwrap_or(value)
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
        let is_clear = declared
            .get("opacity")
            .is_some_and(|opacity| opacity.trim_end_matches('%').parse().is_ok_and(|share: f64| share <= 0.0));
        let mut markers = MARKERS.into_iter().filter_map(|name| declared.get(name)).peekable();
        Self {
            paint,
            is_removed: self.is_removed || is_clear || declared.get("display") == Some("none"),
            is_invisible: match declared.get("visibility") {
                Some("hidden" | "collapse") => true,
                Some("visible" | "initial") => false,
                _ => self.is_invisible,
            },
            has_markers: if markers.peek().is_some() { markers.any(|value| value != "none") } else { self.has_markers },
            by_names: self.by_names.max(Usage::named(attribute(declared.node, "class").unwrap_or_default())),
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
