//! The attributes by which an element is drawn only by some programs, or for some readers.

use roxmltree::Node;

use super::xml::{attribute, tag};

/// What a `<switch>` can choose from. It passes over titles, definitions and the like.
const BRANCHES: [&str; 15] = [
    "a",
    "circle",
    "ellipse",
    "foreignObject",
    "g",
    "image",
    "line",
    "path",
    "polygon",
    "polyline",
    "rect",
    "svg",
    "switch",
    "text",
    "use",
];

/// Why an element is not drawn by a browser that is set to English and has no extensions.
pub(super) fn unmet_condition(node: Node) -> Option<&'static str> {
    let is_english =
        |language: &str| language.trim().split('-').next().is_some_and(|own| own.eq_ignore_ascii_case("en"));
    if attribute(node, "requiredExtensions").is_some() {
        Some("it requires an extension")
    } else if attribute(node, "systemLanguage").is_some_and(|languages| !languages.split(',').any(is_english)) {
        Some("it is for another language than English")
    } else {
        None
    }
}

pub(super) fn is_branch(node: Node) -> bool {
    tag(node).is_some_and(|tag| BRANCHES.contains(&tag))
}
