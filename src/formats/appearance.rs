//! How a curve is painted, in terms that carry over from one format to another. A laser takes its orders from these.

use super::colour::Colour;

/// With neither a stroke nor a fill, the writer chooses.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Appearance {
    pub stroke: Option<Stroke>,
    pub fill: Option<Fill>,
    /// That of its layer in DXF, which its stroke may override.
    pub layer_colour: Colour,
}

impl Appearance {
    /// For a format that gives a curve just one.
    pub fn colour(&self) -> Option<Colour> {
        self.stroke.map(|stroke| stroke.colour).or(self.fill.map(|fill| fill.colour))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stroke {
    pub colour: Colour,
    pub opacity: f32,
    /// In the units of the drawing. DXF has none that scales with it.
    pub width: Option<f32>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Fill {
    pub colour: Colour,
    pub opacity: f32,
    pub rule: FillRule,
    /// The same for all the curves that bound one area, such as an outline and its holes.
    pub region: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum FillRule {
    #[default]
    NonZero,
    EvenOdd,
}
