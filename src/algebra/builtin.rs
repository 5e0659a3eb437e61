//! The Lagrangians of `lagrangians/`, embedded so that they work outside a checkout.

use crate::base::error::closest;

macro_rules! embedded {
    ($($name:literal),* $(,)?) => { &[$(($name, include_str!(concat!("../../lagrangians/", $name, ".lag")))),*] };
}

/// Each name with the text of its file. The first line of a file says what it is.
const BUILT_IN: &[(&str, &str)] = embedded![
    "fair",
    "fair-through",
    "pattern",
    "outline",
    "bending",
    "elastica",
    "minimum-variation",
    "example-1",
    "example-2",
    "example-3",
    "example-4",
    "example-5",
    "example-5-quartic",
    "example-6",
    "example-6-quartic",
    "product",
    "chain",
    "hanging-chain",
    "pendulum",
    "kepler",
    "catenary",
    "links",
    "dido",
    "brachistochrone",
    "catenoid",
    "buckling",
    "discrete-elastica",
    "circle",
    "figure-eight",
    "geodesic",
    "cantilever",
    "around-disc",
    "dubins",
    "horn",
];

/// A Lagrangian that comes with the library.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct BuiltIn {
    /// What [`Problem::built_in`](crate::Problem::built_in) takes.
    pub name: &'static str,
    /// What it is, in one line.
    pub summary: &'static str,
    /// Its `.lag` file.
    pub text: &'static str,
}

pub(crate) fn all() -> impl Iterator<Item = BuiltIn> {
    BUILT_IN.iter().map(|&(name, text)| {
        let summary = text.lines().next().unwrap_or_default().trim_start_matches("# ");
        BuiltIn { name, summary, text }
    })
}

pub(crate) fn text(name: &str) -> Option<&'static str> {
    BUILT_IN.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, text)| *text)
}

pub(crate) fn hint(name: &str) -> String {
    match closest(name, BUILT_IN.iter().map(|(known, _)| *known)) {
        Some(near) => format!("did you mean `{near}`?"),
        None => "`varicurve list` shows the built-in Lagrangians".into(),
    }
}
